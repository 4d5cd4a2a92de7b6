"""Everything that a problem needs solved on one mesh."""

from dataclasses import replace

from fea.case.problem import Measure, Problem
from fea.mechanics.modes import buckling, vibration
from fea.mechanics.solution import Modes
from fea.mechanics.solvers.automatic import Method
from fea.mechanics.statics import Static, solve_static
from fea.mechanics.system import System
from fea.meshing.mesh import Geometry, Mesh

# About what the search for modes costs, in solves.
_MODAL_SOLVES = 12


def measures_of(problem: Problem) -> list[Measure]:
    return [check.measure for check in problem.checks if check.measure]


def modes_wanted(problem: Problem, quantity: str) -> int:
    return max((m.mode for m in measures_of(problem) if m.quantity == quantity), default=0)


def prepare(problem: Problem, mesh: Mesh, geometry: Geometry, method: Method = "auto") -> System:
    modal = modes_wanted(problem, "buckling_factor") + modes_wanted(problem, "frequency")
    return System(problem, mesh, geometry, method, _MODAL_SOLVES if modal else 1)


def analyse(problem: Problem, system: System) -> Static:
    """The static solution, with the modes that its checks ask for."""
    static = solve_static(problem, system)
    solution, found = static.solution, {}
    if count := modes_wanted(problem, "buckling_factor"):
        found["buckling_factor"], notes = buckling(static, count)
        solution = replace(
            solution, buckling=_first(found["buckling_factor"], count), notes=solution.notes + notes
        )
    if count := modes_wanted(problem, "frequency"):
        found["frequency"] = vibration(system, count)
        solution = replace(solution, vibration=_first(found["frequency"], count))
    return replace(static, solution=solution, all_modes=found)


def _first(modes: Modes, count: int) -> Modes:
    return Modes(modes.values[:count], modes.shapes[:count])
