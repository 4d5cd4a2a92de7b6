"""What a section carries: force, moment, and the nominal stresses that follow from them."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats
from fea.measure.clipping import Pieces
from fea.measure.section import Cut
from fea.mechanics import element, loads
from fea.mechanics.elasticity import Properties, as_matrix
from fea.mechanics.solution import Solution
from fea.mechanics.spread import SURFACE_RULE, face_forces
from fea.mechanics.stress import raw_stress
from fea.meshing.mesh import TET_FACES

# Forces, and the points at which they act.
Forces = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Resultants:
    """What the side that the normal points to exerts on the other, about the centroid."""

    cut: Cut
    force: Floats
    moment: Floats

    @property
    def axial_force(self) -> float:
        return float(self.force @ self.cut.normal)

    @property
    def shear_force(self) -> float:
        return float(np.linalg.norm(np.cross(self.force, self.cut.normal)))

    @property
    def torque(self) -> float:
        return abs(float(self.moment @ self.cut.normal))

    @property
    def bending_moment(self) -> float:
        return float(np.linalg.norm(np.cross(self.moment, self.cut.normal)))

    @property
    def axial_stress(self) -> float:
        return self.axial_force / self.cut.area

    @property
    def shear_stress(self) -> float:
        return self.shear_force / self.cut.area

    @property
    def gradient(self) -> Floats:
        """g of the linear normal stress g · r that carries the bending moment, on any section."""
        normal, inertia = self.cut.normal, self.cut.inertia
        padded = inertia + np.trace(inertia) * np.outer(normal, normal)
        return np.asarray(np.linalg.solve(padded, np.cross(normal, self.moment)))

    @property
    def extreme_fibre(self) -> Floats:
        """Where the bending stress is greatest."""
        fibres = self.cut.outline
        return np.asarray(fibres[np.abs((fibres - self.cut.centroid) @ self.gradient).argmax()])

    @property
    def bending_stress(self) -> float:
        return abs(float((self.extreme_fibre - self.cut.centroid) @ self.gradient))


def resultants(solution: Solution, cut: Cut) -> Resultants:
    """From nodal forces where the cut severs whole members, which is in equilibrium on any mesh.

    Across only part of a member, the recovered stress is integrated instead.
    """
    if cut.whole:
        parts = [_nodal(solution, cut), *_surface_loads(solution, cut), *_body_loads(solution, cut)]
    else:
        stress = as_matrix(cut.places.interpolate(solution.sites, solution.stress))
        parts = [(stress @ cut.normal * cut.weights[:, None], cut.points)]
    forces, points = (np.vstack([part[k].reshape(-1, 3) for part in parts]) for k in (0, 1))
    return Resultants(cut, forces.sum(axis=0), np.cross(points - cut.centroid, forces).sum(axis=0))


def _beyond(cut: Cut, forces: Floats, points: Floats) -> Forces:
    beyond = cut.level(points) > 0
    return forces[beyond], points[beyond]


def _nodal(solution: Solution, cut: Cut) -> Forces:
    """The cut elements' internal forces on their nodes beyond the plane."""
    mesh = solution.mesh
    properties = Properties.of(solution.problem, mesh)
    rise = loads.temperature_rise(solution.problem, mesh.points)
    is_curved = element.needs_fine_rule(mesh, cut.elements)
    forces = np.zeros((len(cut.elements), 10, 3))
    for flags, quadrature in ((~is_curved, element.GAUSS), (is_curved, element.FINE)):
        some = cut.elements[flags]
        stress = raw_stress(mesh, properties, solution.displacement, rise, (some, quadrature))
        forces[flags] = loads.internal_forces(mesh, some, quadrature, stress)
    return _beyond(cut, forces, mesh.points[mesh.tets[cut.elements]])


def _surface_loads(solution: Solution, cut: Cut) -> list[Forces]:
    """Loads on the cut elements' faces: take off the nodes' shares, and add what really lies beyond."""
    mesh = solution.mesh
    loaded = solution.traction.any(axis=(1, 2)) | solution.pressure.any(axis=1)
    faces = np.flatnonzero(loaded & np.isin(mesh.owner, cut.elements))
    if not len(faces):
        return []
    shares = face_forces(mesh, faces, solution.traction[faces], solution.pressure[faces])
    pieces = Pieces.of_faces(mesh, faces, 4).above(cut.level)
    places = pieces.places(SURFACE_RULE.where)
    tags = np.repeat(pieces.tags, len(SURFACE_RULE.weights))
    weights = np.take_along_axis(
        element.shape_functions(places.where)[0], np.array(TET_FACES)[mesh.side[tags]], 1
    )
    areas = pieces.area_vectors(SURFACE_RULE).reshape(-1, 3)
    areas *= np.sign(np.einsum("pa,pai,pi->p", weights, mesh.normals[tags], areas))[:, None]
    pull = np.einsum("pa,pai->pi", weights, solution.traction[tags]) * np.linalg.norm(areas, axis=1)[:, None]
    push = np.einsum("pa,pa->p", weights, solution.pressure[tags])[:, None] * areas
    return [_beyond(cut, -shares, mesh.points[mesh.faces[faces]]), (pull - push, places.points(mesh))]


def _body_loads(solution: Solution, cut: Cut) -> list[Forces]:
    """The same for gravity and spin within the cut elements."""
    problem, mesh = solution.problem, solution.mesh
    if not loads.has_body_forces(problem):
        return []
    properties = Properties.of(problem, mesh)
    shares = loads.element_body_forces(problem, mesh, properties, cut.elements)
    pieces = Pieces.of_elements(mesh, cut.elements, np.full(len(cut.elements), 2)).above(cut.level)
    nodes = pieces.points(element.NODE_POSITIONS)
    volumes = np.abs(element.determinants(nodes, element.GAUSS.slopes)) * element.GAUSS.weights
    points = element.GAUSS.values @ nodes
    pulls = (volumes * properties.density[pieces.elements, None])[..., None] * loads.acceleration(
        problem, points
    )
    return [_beyond(cut, -shares, mesh.points[mesh.tets[cut.elements]]), (pulls, points)]
