"""The static solution, with its residual and equilibrium checked."""

from dataclasses import dataclass, field

import numpy as np

from fea.arrays import Floats
from fea.case.problem import Problem
from fea.errors import AnalysisError, InputError
from fea.mechanics import element, rigid
from fea.mechanics.loads import Loading, loading, resultant
from fea.mechanics.solution import Modes, Solution
from fea.mechanics.stress import Recovery
from fea.mechanics.system import System

_GOOD_RESIDUAL, _WORST_RESIDUAL = 1e-6, 1e-4
_WORST_IMBALANCE = 1e-5
# Loads typed to four digits balance to about this share of themselves.
_ROUNDED_LOADS = 1e-3


@dataclass(frozen=True, eq=False)
class Static:
    """A solution, with what error estimates and buckling need of its making.

    `all_modes`, by the quantity that they give, include the spares that the solution leaves out.
    """

    solution: Solution
    system: System
    recovery: Recovery
    sampled: Floats
    rise: Floats | None
    residual: float
    all_modes: dict[str, Modes] = field(default_factory=dict)


def solve_static(problem: Problem, system: System) -> Static:
    mesh = system.mesh
    loads = loading(problem, mesh)
    notes = free_motion_notes(problem, system, loads.forces)
    displacement, multipliers, residual = _displacement(system, loads)
    reactions, traction = _reactions(system, loads, displacement, multipliers)
    _check_equilibrium(system, loads, list(reactions.values()), multipliers)
    recovery = Recovery(mesh, system.properties)
    sampled = recovery.sampled(displacement, loads.rise)
    solution = Solution(
        problem=problem,
        mesh=mesh,
        displacement=displacement,
        stress=recovery.recovered(sampled),
        sites=recovery.sites,
        site_nodes=recovery.site_nodes,
        traction=traction,
        pressure=loads.pressure,
        applied=resultant(mesh, loads.forces),
        reactions={s.name: resultant(mesh, reactions.get(s.name, 0 * mesh.points)) for s in problem.supports},
        notes=notes,
    )
    return Static(solution, system, recovery, sampled, loads.rise, residual)


def motion_words(system: System, motions: Floats) -> str:
    """As in: the part is free to slide along y and turn about x."""
    bodies = system.geometry.bodies
    described = rigid.describe(system.mesh, motions.reshape(len(system.mesh.points), 3, -1))
    return "; ".join(
        f'body "{bodies[body].name}" is free to {_listed(words)}' for body, words in described.items()
    )


def _listed(words: list[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def free_motion_notes(problem: Problem, system: System, forces: Floats) -> tuple[str, ...]:
    free = system.free_motions
    if not free.size:
        return ()
    _refuse_driven(problem, system, forces, free)
    return (
        f"The {motion_words(system, free)}. The loads do not drive that, so its average is held at zero.",
    )


def _refuse_driven(problem: Problem, system: System, forces: Floats, free: Floats) -> None:
    """Each plain motion of each body is tried alone, so that a large load cannot hide a small one."""
    mesh = system.mesh
    # A mesh's areas and centroids are a little off where the part is curved.
    noise = 2e-4 if element.curved(mesh).any() or system.geometry.faceted else 1e-9
    driven = []
    for motion in rigid.plain_motions(mesh, free.reshape(len(mesh.points), 3, -1)):
        works = (forces * motion).sum(axis=1)
        most = np.linalg.norm(forces, axis=1) @ np.linalg.norm(motion, axis=1)
        if abs(works.sum()) > _ROUNDED_LOADS * np.abs(works).sum() + noise * most:
            driven.append(motion.ravel())
    if driven:
        raise InputError(
            f"{problem.origin or problem.name}: {motion_words(system, np.stack(driven, axis=1))}, and the "
            "loads drive that motion. Add a support that stops it, or add it to a pinned support's "
            "`directions`."
        )


def _displacement(system: System, loads: Loading) -> tuple[Floats, Floats, float]:
    """Displacement, the pins' multipliers, and the residual as a share of the load."""
    restraints = system.restraints
    prescribed = np.zeros_like(system.mesh.points)
    prescribed[restraints.nodes] = restraints.prescribed
    total = (loads.forces + loads.thermal).ravel() - system.held_rows.T @ restraints.prescribed.ravel()
    load = system.free_part(total[:, None])
    gaps = -system.rows @ prescribed.reshape(-1, 1)
    if not load.any() and not gaps.any():
        return prescribed, np.zeros(len(system.rows)), 0.0
    motion, multipliers = system.solve(load, gaps)
    for _ in range(3):
        pinning = system.rows.T @ multipliers
        left = load - system.free_part(system.stiffness_times(motion) + pinning)
        residual = float(np.linalg.norm(left) / max(np.linalg.norm(load), np.linalg.norm(pinning)))
        if not residual > _GOOD_RESIDUAL:
            break
        correction, extra = system.solve(left, tolerance=1e-4)
        motion, multipliers = motion + correction, multipliers + extra
    if not residual < _WORST_RESIDUAL:
        raise AnalysisError(
            f"The equations could not be solved accurately (residual {residual:.1e}). The part is close to "
            "a mechanism: look for a very thin link, a very soft support, or stiffnesses far apart."
        )
    return prescribed + motion.reshape(-1, 3), multipliers[:, 0], residual


def _reactions(
    system: System, loads: Loading, displacement: Floats, multipliers: Floats
) -> tuple[dict[str, Floats], Floats]:
    """Each support's nodal forces on the body, and the surface traction with theirs added."""
    restraints = system.restraints
    forces: dict[str, Floats] = {}
    traction = loads.traction.copy()
    pinned = [
        (p.support, p.spread, p.traction * size)
        for p, size in zip(system.pins, system.pin_loads(multipliers), strict=True)
    ]
    sprung = [(b.support, b.spread, -b.modulus * displacement[b.spread.cells]) for b in restraints.beds]
    for support, spread, pull in pinned + sprung:
        forces[support.name] = forces.get(support.name, 0.0) + spread.nodal(pull)
        if not spread.is_edge:
            traction[spread.faces] += pull
    outside = loads.forces + loads.thermal - (system.rows.T @ multipliers).reshape(-1, 3)
    unbalanced = (system.held_rows @ displacement.ravel()).reshape(-1, 3) - outside[restraints.nodes]
    shared = np.einsum("nij,nj->ni", restraints.sharing, unbalanced)
    for hold in restraints.holds:
        own = np.zeros_like(displacement)
        own[hold.nodes] = np.einsum(
            "nij,nj->ni", hold.held, shared[np.searchsorted(restraints.nodes, hold.nodes)]
        )
        forces[hold.support.name] = forces.get(hold.support.name, 0.0) + own
        if not hold.spread.is_edge:
            traction[hold.spread.faces] += hold.spread.traction(own)
    return forces, traction


def _check_equilibrium(system: System, loads: Loading, reactions: list[Floats], multipliers: Floats) -> None:
    count = len(system.pins)
    steadying = -(system.rows[count:].T @ multipliers[count:]).reshape(-1, 3)
    parts = [loads.forces, steadying, *reactions]
    arms = system.mesh.points - system.mesh.points.mean(axis=0)
    net = np.sum(parts, axis=0)
    miss = (
        np.linalg.norm(net.sum(axis=0)) + np.linalg.norm(np.cross(arms, net).sum(axis=0)) / np.abs(arms).max()
    )
    moved = system.held_rows.T @ system.restraints.prescribed.ravel()
    scale = sum(np.abs(part).sum() for part in (*parts, loads.thermal)) + 1e-3 * np.abs(moved).sum()
    if not miss <= _WORST_IMBALANCE * scale:
        raise AnalysisError(
            f"The reactions miss the loads by {miss / scale:.1e} of their size, so the solution is not "
            "trusted. Look for a very thin link, a very soft support, or stiffnesses far apart."
        )
