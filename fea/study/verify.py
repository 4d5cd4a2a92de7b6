"""The main job: refine until every check is accurate and decided."""

from dataclasses import replace

from fea.case.problem import DEFAULT_MAX_DOFS, Problem
from fea.errors import InputError
from fea.mechanics.memory import available_bytes
from fea.mechanics.system import System
from fea.meshing.mesh import Mesh, Sizing
from fea.meshing.mesher import Mesher, TooManyUnknowns
from fea.study.bars import LEAST_MESHES
from fea.study.hands import hand_only
from fea.study.results import Outcome
from fea.study.series import Progress, Series
from fea.study.sizing import Refinement
from fea.study.stage import prepare

_MOST_MESHES = 12
_MOST_GROWTH, _LEAST_GROWTH = 4.0, 1.08
# The first meshes are also a little finer everywhere, so that no two share their errors.
_EVERYWHERE, _LATER = 1.08, 1.02

_MOST_ASKED, _BYTES_PER_UNKNOWN = 2_000_000, 5000

Solved = list[tuple[Sizing, System]]


def verify(
    problem: Problem,
    *,
    allow_scripts: bool = False,
    progress: Progress | None = None,
    shared: Solved | None = None,
) -> Outcome:
    """Problems that differ only in their loads' sizes may pass one list as `shared`.

    The first run fills it with its meshes and factorisations, and the others start from those.
    """
    if not problem.solids:
        return hand_only(problem, "verify")
    if shared:
        series = Series(problem, shared[0][1].geometry, "verify", progress)
        for sizing, system in shared:
            series.add(system, sizing.size)
        if series.settled:
            return series.outcome()
    with Mesher(problem, allow_scripts=allow_scripts) as mesher:
        if shared:
            return _refine(series, mesher, sizing, None)
        series = Series(problem, mesher.geometry, "verify", progress)
        series.say("meshing")
        sizing, mesh = first_mesh(problem, mesher, problem.max_dofs / 2.5)
        _add(series, sizing, mesh, shared)
        return _refine(series, mesher, sizing, shared)


def first_mesh(
    problem: Problem, mesher: Mesher, room: float, size: float | None = None
) -> tuple[Sizing, Mesh]:
    """At the size asked for; or else at the part's own, made coarser until it fits in `room`."""
    if asked := size or problem.size:
        return Sizing(asked), mesh_as_asked(problem, mesher, Sizing(asked))
    sizing = Sizing(mesher.geometry.first_size)
    limit = max(problem.max_dofs, DEFAULT_MAX_DOFS)
    mesh = mesher.mesh(sizing, limit)
    while mesh.dofs > room and not mesher.geometry.faceted and mesh.dofs < 100_000:
        coarser = Sizing(1.5 * sizing.size, max(6.0, sizing.per_turn / 1.3))
        fewer = mesher.mesh(coarser, limit)
        if fewer.dofs > 0.9 * mesh.dofs:
            break
        sizing, mesh = coarser, fewer
    return sizing, mesh


def mesh_as_asked(problem: Problem, mesher: Mesher, sizing: Sizing) -> Mesh:
    """The default `max_dofs` is a budget for refinement: a size that was asked for may use the memory."""
    limit = problem.max_dofs
    if limit == DEFAULT_MAX_DOFS:
        limit = max(limit, min(_MOST_ASKED, available_bytes() // _BYTES_PER_UNKNOWN))
    try:
        return mesher.mesh(sizing, limit)
    except TooManyUnknowns as error:
        raise InputError(
            f"{problem.origin or problem.name}: a mesh size of {sizing.size:g} mm gives about {error.dofs:,} "
            f"unknowns, over the limit of {limit:,}. Use a larger size (about "
            f"{mesher.geometry.first_size:.3g} mm suits this part), or raise `max_dofs` under [mesh]."
        ) from None


def _add(series: Series, sizing: Sizing, mesh: Mesh, shared: Solved | None) -> None:
    system = prepare(series.problem, mesh, series.geometry)
    series.add(system, sizing.size)
    if shared is not None:
        shared.append((sizing, system))


def _refine(series: Series, mesher: Mesher, sizing: Sizing, shared: Solved | None) -> Outcome:
    while not series.settled:
        if len(series.meshes) >= _MOST_MESHES:
            return series.outcome(f"Refinement stopped after {_MOST_MESHES} meshes.")
        series.say("meshing")
        finer = _finer_mesh(series, mesher, sizing)
        if finer is None:
            limit = series.problem.max_dofs
            return series.outcome(
                f"A finer mesh would pass max_dofs = {limit:,}; raise that under [mesh] to go on."
            )
        sizing, mesh = finer
        _add(series, sizing, mesh, shared)
    return series.outcome()


def _finer_mesh(series: Series, mesher: Mesher, sizing: Sizing) -> tuple[Sizing, Mesh] | None:
    """As much of the refinement wished for as leaves room for the meshes that an error bar needs."""
    observer, limit = series.observer, series.problem.max_dofs
    to_come = max(1, LEAST_MESHES - len(series.meshes))
    growth = min(_MOST_GROWTH, (0.95 * limit / observer.mesh.dofs) ** (1 / to_come))
    everywhere = _EVERYWHERE if len(series.meshes) < LEAST_MESHES else _LATER
    refinement = Refinement(observer.mesh, observer.sizes, series.wishes, everywhere)
    strength = refinement.strength_for(growth)
    for _ in range(4):
        if strength < 1 and refinement.growth(strength) < _LEAST_GROWTH:
            return None
        finer = replace(sizing, size=sizing.size / everywhere**strength, field=refinement.field(strength))
        try:
            mesh = mesher.mesh(finer, limit)
        except TooManyUnknowns:
            strength *= 0.55
            continue
        if mesh.dofs > observer.mesh.dofs:
            return finer, mesh
        everywhere *= _EVERYWHERE
        refinement = Refinement(observer.mesh, observer.sizes, series.wishes, everywhere)
    return None
