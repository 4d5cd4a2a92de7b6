"""A deck's steps and their loads. CalculiX's own cards are used wherever they mean the same as ours."""

from dataclasses import replace

import numpy as np

from fea.case.problem import Load, Problem
from fea.mechanics.loads import loading, temperature_rise
from fea.meshing.mesh import Mesh
from fea.output.export.cards import Lines, comment, dof, number, numbers
from fea.study.stage import modes_wanted

# CalculiX's default accuracy for buckling factors is 1%.
_BUCKLING_ACCURACY = 1e-8


def steps(problem: Problem, mesh: Mesh, preloads: dict[int, float]) -> Lines:
    loads = [
        *_nodal_loads(problem, mesh, preloads),
        *_distributed_loads(problem, mesh),
        *_temperatures(problem, mesh),
    ]
    yield from ("*STEP", "*STATIC", *loads, "*NODE PRINT,NSET=NALL", "U")
    yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")
    # Buckling goes first, because a frequency step sets prescribed displacements to zero.
    if (count := modes_wanted(problem, "buckling_factor")) and not _cannot_buckle(problem):
        yield from ("*STEP", "*BUCKLE", f"{count},{number(_BUCKLING_ACCURACY)}", *loads)
        yield from ("*NODE FILE", "U", "*END STEP")
    if count := modes_wanted(problem, "frequency"):
        yield from ("*STEP", "*FREQUENCY", str(count), "*NODE FILE", "U", "*END STEP")


def buckling_notes(problem: Problem) -> tuple[str, ...]:
    if not modes_wanted(problem, "buckling_factor"):
        return ()
    if why := _cannot_buckle(problem):
        return (f"The deck has no *BUCKLE step, because in one CalculiX {why}.",)
    return (
        "CalculiX looks for buckling factors near 1, and misses those well below it. "
        "If the part may buckle under these loads, scale them down first.",
    )


def _cannot_buckle(problem: Problem) -> str:
    if any(load.temperature is not None for load in problem.loads):
        return "refuses a temperature"
    if any(support.type == "elastic" for support in problem.supports):
        return "stiffens the springs of an elastic support along with the load, and gives wrong factors"
    return ""


def _native(problem: Problem) -> list[Load]:
    """Pressures, gravity and one spin: CalculiX gives an element only one."""
    spins = [load for load in problem.loads if load.spin and any(load.spin)]
    return [load for load in problem.loads if load.pressure is not None or load.gravity] + spins[:1]


def _nodal_loads(problem: Problem, mesh: Mesh, preloads: dict[int, float]) -> Lines:
    native = _native(problem)
    rest = tuple(
        load for load in problem.loads if load.temperature is None and not any(load is n for n in native)
    )
    forces = loading(replace(problem, loads=rest), mesh).forces.ravel()
    loaded = np.flatnonzero(np.abs(forces) > 1e-13 * np.abs(forces).max()).tolist()
    if loaded or preloads:
        yield from comment("Nodal forces for: " + ("; ".join(load.name for load in rest) or "the supports"))
        yield "*CLOAD,OP=NEW"
        yield from (f"{dof(unknown)},{number(forces[unknown])}" for unknown in loaded)
        yield from (f"{dof(unknown)},{number(force)}" for unknown, force in preloads.items())


def _distributed_loads(problem: Problem, mesh: Mesh) -> Lines:
    native = _native(problem)
    cards = [*_pressures(native, mesh), *_body_loads(native)]
    if cards:
        yield from comment("Distributed loads for: " + "; ".join(load.name for load in native))
        yield from ("*DLOAD,OP=NEW", *cards)


def _pressures(loads: list[Load], mesh: Mesh) -> Lines:
    pressure = np.zeros(len(mesh.faces))
    for load in loads:
        if load.on and load.pressure:
            pressure[mesh.regions[load.on].faces] += load.pressure
    for face in np.flatnonzero(pressure):
        yield f"{mesh.owner[face] + 1},P{mesh.side[face] + 1},{number(pressure[face])}"


def _body_loads(loads: list[Load]) -> Lines:
    gravity = np.sum([load.gravity for load in loads if load.gravity], axis=0)
    if size := float(np.linalg.norm(gravity)):
        yield f"EALL,GRAV,{numbers([size, *gravity / size])}"
    for spin in (np.array(load.spin) for load in loads if load.spin):
        speed = float(np.linalg.norm(spin))
        yield f"EALL,CENTRIF,{number(speed**2)},0.,0.,0.,{numbers(spin / speed)}"


def _temperatures(problem: Problem, mesh: Mesh) -> Lines:
    rise = temperature_rise(problem, mesh.points)
    if rise is None:
        return
    yield "*TEMPERATURE"
    if np.ptp(rise) == 0:
        yield f"NALL,{number(rise[0])}"
    else:
        yield from (f"{node},{number(value)}" for node, value in enumerate(rise, 1))
