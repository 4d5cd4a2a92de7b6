"""Uniform meshes: one alone, or the classical refinement study."""

from collections.abc import Sequence
from dataclasses import replace

from fea.errors import InputError
from fea.meshing.mesh import Sizing, TetMesh
from fea.meshing.mesher import Mesher, TooManyUnknowns
from fea.model.problem import Problem
from fea.runtime.parallel import one_blas_thread
from fea.runtime.progress import Progress, silent
from fea.study import tuning
from fea.study.adapt.adaptive import first_mesh, mesh_as_asked
from fea.study.adapt.series import Series
from fea.study.estimate.richardson import extrapolate
from fea.study.options import USUAL_RUN, RunOptions
from fea.study.results import Outcome
from fea.study.verdict.hand_only import hand_only

_STEP, _MESHES = 1.5, 4
# A run with no refinement to follow starts finer than `verify` does, where that is cheap.
_SINGLE_DOFS = 30_000


@one_blas_thread
def solve(
    problem: Problem,
    size: float | None = None,
    *,
    options: RunOptions = USUAL_RUN,
    progress: Progress = silent,
) -> Outcome:
    if not problem.solids:
        return hand_only(problem, "solve")
    with Mesher(problem, allow_scripts=options.allow_scripts) as mesher:
        series = Series(problem, "solve", progress, options)
        series.say("meshing")
        sizing, mesh = single_mesh(problem, mesher, size)
    series.add(series.prepare(mesh, mesher.geometry), sizing.size)
    return series.outcome(
        notes=("This is one mesh, so there are no error bars and no verdicts. Use `fea verify` for those.",)
    )


def single_mesh(problem: Problem, mesher: Mesher, size: float | None = None) -> tuple[Sizing, TetMesh]:
    """The mesh that `solve` uses."""
    sizing, mesh = first_mesh(problem, mesher, problem.budget, size)
    finer = (min(_SINGLE_DOFS, problem.budget / 2) / mesh.dofs) ** (1 / 3)
    if size or problem.size or mesher.geometry.faceted or sizing.field or finer < 1.2:
        return sizing, mesh
    sizing = Sizing(sizing.size / finer, sizing.per_turn * finer)
    return sizing, mesh_as_asked(problem, mesher, sizing)


@one_blas_thread
def converge(
    problem: Problem,
    sizes: Sequence[float] | None = None,
    *,
    options: RunOptions = USUAL_RUN,
    progress: Progress = silent,
) -> Outcome:
    if not problem.solids:
        raise InputError(f"{problem.label}: there is no [[solid]] to mesh. Use `fea verify`.")
    with Mesher(problem, allow_scripts=options.allow_scripts) as mesher:
        series = Series(problem, "converge", progress, options)
        if sizes:
            _given_sizes(series, mesher, sorted(set(sizes), reverse=True))
        else:
            _own_sizes(series, mesher)
    outcome = series.outcome("Finer `--sizes`, or `fea verify`, would go on from here.")
    counts = [mesh.elements for mesh in outcome.meshes]
    checks = [
        replace(c, extrapolation=extrapolate(c, counts)) if c.check.measure else c for c in outcome.checks
    ]
    return replace(outcome, checks=tuple(checks))


def _given_sizes(series: Series, mesher: Mesher, sizes: list[float]) -> None:
    series.say("meshing")
    # The finest first, so that one past the limit is refused before any solving.
    meshes = [
        mesh_as_asked(series.problem, mesher, Sizing(size, Sizing.per_turn * sizes[0] / size))
        for size in sizes[::-1]
    ]
    for size in sizes:
        series.add(series.prepare(meshes.pop(), mesher.geometry), size)


def _own_sizes(series: Series, mesher: Mesher) -> None:
    problem = series.problem
    series.say("meshing")
    sizing, mesh = first_mesh(problem, mesher, problem.budget / _STEP**5)
    room = (0.8 * problem.budget / mesh.dofs) ** (1 / (3 * (tuning.LEAST_MESHES - 1)))
    step = 2.0 if mesher.geometry.faceted else min(_STEP, max(room, 1.15))
    while True:
        series.add(series.prepare(mesh, mesher.geometry), sizing.size)
        if len(series.meshes) == _MESHES:
            return
        series.say("meshing")
        sizing = Sizing(sizing.size / step, sizing.per_turn * step)
        try:
            mesh = mesher.mesh(sizing, problem.budget)
        except TooManyUnknowns:
            return
