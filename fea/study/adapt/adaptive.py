"""The main job: refine until every check is accurate and decided."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from fea.errors import InputError
from fea.mechanics.system import System
from fea.meshing.mesh import Sizing, TetMesh
from fea.meshing.mesher import Mesher, TooManyUnknowns
from fea.meshing.topology import corner_sizes
from fea.model.problem import DEFAULT_MAX_DOFS, Problem
from fea.runtime.machine import available_bytes
from fea.runtime.parallel import one_blas_thread
from fea.runtime.progress import Progress, silent
from fea.study import tuning
from fea.study.adapt.series import Series
from fea.study.adapt.size_field import Refinement, finer_mesh
from fea.study.estimate.observation import RefinementIndicator
from fea.study.estimate.walls import Walls
from fea.study.options import USUAL_RUN, RunOptions
from fea.study.results import Outcome
from fea.study.review.reviewer import Reviewer
from fea.study.verdict.hand_only import hand_only

_MOST_ASKED, _BYTES_PER_UNKNOWN = 2_000_000, 5000


@dataclass(frozen=True)
class Prepared:
    """A mesh of a series, with its factorisation."""

    sizing: Sizing
    system: System


@one_blas_thread
def verify(
    problem: Problem,
    *,
    options: RunOptions = USUAL_RUN,
    progress: Progress = silent,
    start: Sequence[Prepared] = (),
    on_mesh: Callable[[Prepared], None] = silent,
) -> Outcome:
    """The loads are first solved on the meshes in `start`, as one more load case of their structure.

    `on_mesh` is handed each new mesh, which is otherwise let go.
    """
    if not problem.solids:
        return hand_only(problem, "verify")
    series = Series(problem, "verify", progress, options)
    for each in start:
        series.add(each.system, each.sizing.size)
    if series.settled:
        return series.outcome()
    with Mesher(problem, allow_scripts=options.allow_scripts) as mesher:
        sizing, reviewer, stopped = start[-1].sizing if start else None, None, ""
        while not series.settled:
            if len(series.meshes) >= tuning.MOST_MESHES:
                stopped = f"Refinement stopped after {tuning.MOST_MESHES} meshes."
                break
            series.say("meshing")
            room = tuning.FIRST_SHARE * problem.budget
            made = next_mesh(series, mesher, sizing) if sizing else first_mesh(problem, mesher, room)
            if made is None:
                stopped = (
                    f"A finer mesh would pass max_dofs = {problem.budget:,}; raise that under [mesh] to go "
                    "on."
                )
                break
            sizing, mesh = made
            series.add(series.prepare(mesh, mesher.geometry), sizing.size)
            on_mesh(Prepared(sizing, series.last.system))
            if options.review and reviewer is None:
                reviewer = Reviewer(series.last, sizing)
        outcome = series.outcome(stopped)
        return reviewer.finish(series, mesher, sizing, outcome) if reviewer and sizing else outcome


def first_mesh(
    problem: Problem, mesher: Mesher, room: float, size: float | None = None
) -> tuple[Sizing, TetMesh]:
    """At the size asked for; or else at the part's own, made coarser until it fits in `room`."""
    if asked := size or problem.size:
        return Sizing(asked), mesh_as_asked(problem, mesher, Sizing(asked))
    sizing = Sizing(mesher.geometry.first_size)
    limit = max(problem.budget, DEFAULT_MAX_DOFS)
    mesh = mesher.mesh(sizing, limit)
    while mesh.dofs > room and not mesher.geometry.faceted and mesh.dofs < 100_000:
        coarser = Sizing(1.5 * sizing.size, max(6.0, sizing.per_turn / 1.3))
        fewer = mesher.mesh(coarser, limit)
        if fewer.dofs > 0.9 * mesh.dofs:
            break
        sizing, mesh = coarser, fewer
    return _unlocked(problem, mesher, room, sizing, mesh)


def _unlocked(
    problem: Problem, mesher: Mesher, room: float, sizing: Sizing, mesh: TetMesh
) -> tuple[Sizing, TetMesh]:
    """Finer on thin walls that would lock, as far as `room` lets it be: a solve on those shows nothing."""
    for _ in range(0 if all(measure.kind.family.is_geometric for measure in problem.measures) else 2):
        walls = Walls(mesh)
        if walls.worst <= tuning.LOCKED_AT_FIRST:
            break
        wanted = RefinementIndicator(finer=walls.finer_for(tuning.LOCKED_AT_FIRST))
        refinement = Refinement(mesh, corner_sizes(mesh.points, mesh.tets, mesh.faces[:, :3]), [wanted], 1.0)
        if not (strength := refinement.strength_for(room / mesh.dofs)):
            break
        finer = replace(sizing, field=refinement.field(strength))
        try:
            sizing, mesh = finer, mesher.mesh(finer, problem.budget)
        except TooManyUnknowns:
            break
    return sizing, mesh


def mesh_as_asked(problem: Problem, mesher: Mesher, sizing: Sizing) -> TetMesh:
    """The default `max_dofs` is a budget for refinement: a size that was asked for may use the memory."""
    room = min(_MOST_ASKED, available_bytes() // _BYTES_PER_UNKNOWN)
    limit = problem.max_dofs or max(DEFAULT_MAX_DOFS, room)
    try:
        return mesher.mesh(sizing, limit)
    except TooManyUnknowns as error:
        raise InputError(
            f"{problem.label}: a mesh size of {sizing.size:g} mm gives about {error.dofs:,} "
            f"unknowns, over the limit of {limit:,}. Use a larger size (about "
            f"{mesher.geometry.first_size:.3g} mm suits this part), or raise `max_dofs` under [mesh]."
        ) from None


def next_mesh(series: Series, mesher: Mesher, sizing: Sizing) -> tuple[Sizing, TetMesh] | None:
    refinement = partial(Refinement, series.last.mesh, series.last.sizes, series.indicators)
    return finer_mesh(
        mesher, sizing, refinement, series.problem.budget, tuning.LEAST_MESHES - len(series.meshes)
    )
