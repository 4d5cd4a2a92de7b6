"""From a problem's loads to nodal forces."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Indices
from fea.case.problem import Field, Load, Problem
from fea.errors import InputError
from fea.mechanics import element
from fea.mechanics.elasticity import Properties, as_matrix
from fea.mechanics.solution import Resultant
from fea.mechanics.spread import Spread, face_forces
from fea.meshing.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Loading:
    """`forces` (nodes, 3) are the real ones; `thermal` stand for the expansion, and sum to nothing.

    `traction` and `pressure` are on every surface triangle's nodes, and `rise` on every node.
    """

    forces: Floats
    thermal: Floats
    traction: Floats
    pressure: Floats
    rise: Floats | None


def loading(problem: Problem, mesh: Mesh) -> Loading:
    properties = Properties.of(problem, mesh)
    forces = _body_forces(problem, mesh, properties)
    traction, pressure = np.zeros((*mesh.faces.shape, 3)), np.zeros(mesh.faces.shape)
    for load in problem.loads:
        if load.on is None:
            continue
        spread = Spread.over(mesh, mesh.regions[load.on])
        pull, push = _surface_load(load, spread)
        if spread.is_edge:
            forces += spread.nodal(pull)
        else:
            traction[spread.faces] += pull
            pressure[spread.faces] += push
            forces += element.scatter(spread.cells, face_forces(mesh, spread.faces, pull, push), len(forces))
    rise = temperature_rise(problem, mesh.points)
    return Loading(forces, _thermal_forces(mesh, properties, rise), traction, pressure, rise)


def resultant(mesh: Mesh, forces: Floats) -> Resultant:
    fx, fy, fz = forces.sum(axis=0).tolist()
    mx, my, mz = np.cross(mesh.points, forces).sum(axis=0).tolist()
    return Resultant((fx, fy, fz), (mx, my, mz))


def _surface_load(load: Load, spread: Spread) -> tuple[Floats, Floats]:
    """Traction and pressure at the nodes of the region's cells."""
    if spread.is_edge and (load.pressure is not None or load.bearing is not None):
        raise InputError(f"{load.origin}: `on` is an edge, which has no area to press on. Choose a face.")
    if load.bearing is not None:
        return _bearing(np.array(load.bearing), spread, load.origin)
    force, moment = np.array(load.force or (0.0, 0.0, 0.0)), np.array(load.moment or (0.0, 0.0, 0.0))
    if load.at is not None:
        arm = load.at - spread.centroid
        arm[np.abs(arm) < 1e-10 * np.abs(spread.arms).max()] = 0.0
        moment = moment + np.cross(arm, force)
    traction = spread.even(force) + spread.couple(moment, load.origin)
    return traction, np.full(spread.cells.shape, load.pressure or 0.0)


def _bearing(force: Floats, spread: Spread, origin: str) -> tuple[Floats, Floats]:
    """A cosine pressure on the half of the bore that faces the force."""
    mesh, still = spread.mesh, spread.even(np.zeros(3))
    facing = -mesh.normals[spread.faces]
    magnitude = float(np.linalg.norm(force))
    if magnitude == 0:
        return still, np.zeros(spread.cells.shape)

    def carried(pressure: Floats) -> Floats:
        return np.asarray(face_forces(mesh, spread.faces, still, pressure).sum(axis=(0, 1)))

    pressure = np.maximum(facing @ force, 0.0) / magnitude
    along = float(carried(pressure) @ force) / magnitude
    pressure *= magnitude / max(along, 1e-9 * spread.size)
    # The mesh is not quite symmetric about the force: an even traction makes up the difference.
    missing = force - carried(pressure)
    if np.linalg.norm(missing) > 0.03 * magnitude:
        raise InputError(
            f"{origin}: a pin pressing on `on` cannot give the force {force.tolist()} N. Choose a bore "
            "whose axis is square to it, and give any part along the axis as a `force`."
        )
    return spread.even(missing), pressure


def has_body_forces(problem: Problem) -> bool:
    return any(load.gravity or load.spin for load in problem.loads)


def acceleration(problem: Problem, points: Floats) -> Floats:
    """The force on unit mass at `points`, from gravity and spin."""
    total = np.zeros_like(points)
    for load in problem.loads:
        if load.gravity is not None:
            total += load.gravity
        if load.spin is not None:
            total -= np.cross(load.spin, np.cross(load.spin, points))
    return total


def element_body_forces(problem: Problem, mesh: Mesh, properties: Properties, elements: Indices) -> Floats:
    """(elements, 10, 3) nodal forces from gravity and spin."""
    masses = element.point_volumes(mesh, elements) * properties.density[elements, None]
    pulls = acceleration(problem, element.FINE.values @ mesh.points[mesh.tets[elements]])
    return np.asarray(element.FINE.values.T @ (masses[..., None] * pulls))


def _body_forces(problem: Problem, mesh: Mesh, properties: Properties) -> Floats:
    if not has_body_forces(problem):
        return np.zeros_like(mesh.points)
    everything = element.chunks(np.arange(len(mesh.tets)))
    shares = np.concatenate([element_body_forces(problem, mesh, properties, some) for some in everything])
    return element.scatter(mesh.tets, shares, len(mesh.points))


def temperature_rise(problem: Problem, points: Floats) -> Floats | None:
    rises = [load.temperature for load in problem.loads if load.temperature is not None]
    if not rises:
        return None
    from fea.case.fields import evaluate

    total = np.zeros(len(points))
    for rise in rises:
        total += evaluate(rise, points) if isinstance(rise, Field) else rise
    return total


def internal_forces(mesh: Mesh, elements: Indices, quadrature: element.Rule, stress: Floats) -> Floats:
    """∫ σ · ∇N, as (elements, 10, 3), for stress at the rule's points."""
    slopes, volumes = element.gradients(mesh.points[mesh.tets[elements]], quadrature)
    return np.asarray((slopes @ (as_matrix(stress) * volumes[..., None, None])).sum(axis=1))


def _thermal_forces(mesh: Mesh, properties: Properties, rise: Floats | None) -> Floats:
    if rise is None:
        return np.zeros_like(mesh.points)
    shares = np.zeros((*mesh.tets.shape, 3))
    for elements, quadrature in element.batches(mesh):
        local_rise = rise[mesh.tets[elements]] @ quadrature.values.T
        blocked = properties.stress(elements, np.zeros((*local_rise.shape, 3, 3)), local_rise)
        shares[elements] = -internal_forces(mesh, elements, quadrature, blocked)
    return element.scatter(mesh.tets, shares, len(mesh.points))
