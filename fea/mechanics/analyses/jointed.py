"""Everything that a problem with contact needs solved on one mesh."""

import math

import numpy as np

from fea.errors import InputError
from fea.mechanics.analyses.analysis import Analysis, balanced_load_cases
from fea.mechanics.analyses.contact import ContactSolver, Loaded, Memory
from fea.mechanics.analyses.modal import ModeSearch, buckling, no_modes, vibration
from fea.mechanics.analyses.response import ContactResponse, Response
from fea.mechanics.analyses.static import Equilibrium, superposed
from fea.mechanics.loading import loading
from fea.mechanics.solvers.davidson import Stiffness
from fea.mechanics.system import System
from fea.meshing.topology import is_flat
from fea.model.load_cases import Factored, factored
from fea.model.measures import BUCKLING_FACTOR
from fea.model.problem import Problem


def analyse(problem: Problem, system: System, memory: Memory, with_modes: bool = True) -> Analysis:
    """`memory` is handed from one mesh of a series to the next."""
    if system.contact:
        return JointedAnalysis(problem, system, memory, with_modes)
    return Analysis(problem, system, with_modes)


class JointedAnalysis(Analysis):
    """Modes are of motions too small to open, close or slide any joint."""

    def __init__(self, problem: Problem, system: System, memory: Memory, with_modes: bool) -> None:
        self._solver = ContactSolver(system, memory)
        self._loaded: dict[str, Loaded] = {}
        super().__init__(problem, system, with_modes)

    def _solve_load_cases(self) -> list[str]:
        problem, system = self.problem, self.system
        names, notes = balanced_load_cases(
            problem, system, lambda name: loading(problem.loads_in(name), system.integrals).forces
        )
        instants = problem.further_instants(self._on_the_way)
        for name, loads in ({name: problem.loads_in(name) for name in names} | instants).items():
            if loaded := self._solver.solve(name, loads, name in (*problem.borne_load_cases, *instants)):
                self._loaded[name], self.equilibria[name] = loaded, loaded.equilibrium
            else:
                notes.append(f'"{name}" by itself would set the part moving, so it has no result of its own.')
        self.residual = max(each.residual for each in self.equilibria.values())
        return notes

    def _on_the_way(
        self, first: list[Factored], second: list[Factored], rest: list[Factored]
    ) -> list[list[Factored]]:
        """Two instants between the ends of a cycle, since a joint that is rocked is least loaded between
        them.

        One is where the loads' resultant is least. The other is at rest, unless the ends are loads of one
        sense.
        """
        mesh, size = self.system.mesh, float(np.ptp(self.system.mesh.points, axis=0).max())
        loadings = [loading(each, self.system.integrals) for each in (first, second, rest)]
        arms = (mesh.points - mesh.points.mean(axis=0)) / size
        start, end, _ = (
            np.append(each.forces.sum(axis=0), np.cross(arms, each.forces).sum(axis=0)) for each in loadings
        )
        noise = 1e-6 * max(np.abs(each.forces).sum() for each in loadings)
        least = start @ (start - end) / max((start - end) @ (start - end), noise**2, 1e-300)
        one, other, held = ((each.forces + each.thermal).ravel() for each in loadings)
        alike = (one - held) @ (other - held) >= 0.5 * np.linalg.norm(one - held) * np.linalg.norm(
            other - held
        )

        def at(share: float) -> list[Factored]:
            return [
                (load, k * factor)
                for k, loads in ((1 - share, first), (share, second))
                for load, factor in loads
            ]

        return [at(float(least) if 0.02 < least < 0.98 else 1 / 3), at(2 / 3) if alike else rest]

    @property
    def solver_name(self) -> str:
        return self._solver.iteration.solver_name

    def response(self, name: str) -> Response:
        return ContactResponse(self._solver, self._loaded[name])

    def buckling_loads(self, name: str) -> tuple[Equilibrium, Equilibrium | None]:
        """All but the fits and preloads are multiplied."""
        loaded = self._loaded[name]
        held = loaded.assembly.equilibrium
        return superposed([(1.0, loaded.equilibrium), *([(-1.0, held)] if held else [])]), held

    def search(self, quantity: str, name: str, count: int, highest: float = math.inf) -> ModeSearch:
        solver, points = self._solver, self._solver.points
        loaded = self._loaded.get(name) or solver.solve(name, factored(self.problem.loads, None))
        assert loaded is not None
        if failure := loaded.equilibrium.state.failure:
            return no_modes(self.system, failure, unstable=True)
        closed, gripped = loaded.tangent.closed, loaded.tangent.closed & (points.friction > 0)
        if quantity == BUCKLING_FACTOR.name:
            # Friction that a pin's load alone gives it is no clamp to rely on.
            firm = points.where([is_flat(each.normals) for each in points.matings])
            system = solver.iteration.locked(
                closed, gripped & (firm | (loaded.assembly.solved.forces[:, 0] > 0))
            )
            system.expect_modes()
            return buckling(system, self.buckling_loads(name)[0], lambda: Stiffness(system), count, highest)
        for touch in loaded.equilibrium.state.touches:
            if touch.joint.role in ("contact", "rest") and not any(
                other.pressure.any()
                for other in loaded.equilibrium.state.touches
                if other.joint == touch.joint
            ):
                raise InputError(
                    f'{self.problem.label}: nothing presses "{touch.joint.names[0]}" together, so it would '
                    "rattle, and the part has no natural frequency. Give it a load, a fit or gravity; or "
                    "bond it."
                )
        system = solver.iteration.locked(closed, gripped)
        if system.free_motions.shape[1] > self.system.free_motions.shape[1]:
            raise InputError(
                f"{self.problem.label}: the joints that are closed leave a body loose, so it has no natural "
                "frequency. Give it a load that seats it, or a support."
            )
        return vibration(system, loaded.equilibrium if name else None, count)
