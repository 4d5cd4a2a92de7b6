"""What each kind of support does to the mesh: constraints on nodes or on averages, and springs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Indices
from fea.errors import InputError
from fea.figures import spell
from fea.mechanics import element
from fea.mechanics.constraints import rigid
from fea.mechanics.facets import FacetQuadrature
from fea.meshing.mesh import Selection, TetMesh
from fea.meshing.topology import is_flat
from fea.model.structure import Restraint

MOTIONS = ("x", "y", "z", "rx", "ry", "rz")
# Directions less than about 5° apart are one direction: tangent faces must not lock their seam.
_DISTINCT = 2e-3
# A face from a mesh file may be this far from flat, in its normals.
_FLAT = 1e-2


@dataclass(frozen=True, eq=False)
class DirichletConstraint:
    """A fixed or sliding support: for each of `nodes`, the projector onto the held directions."""

    support: Restraint
    facets: FacetQuadrature
    nodes: Indices
    held: Floats


@dataclass(frozen=True, eq=False)
class AverageConstraint:
    """One average that a pinned support holds: the work of the unit `traction`, or of `forces`."""

    support: Restraint
    facets: FacetQuadrature
    traction: Floats
    forces: Floats


@dataclass(frozen=True, eq=False)
class WinklerFoundation:
    """An elastic support, with its stiffness on unit area along each axis."""

    support: Restraint
    facets: FacetQuadrature
    modulus: Floats


@dataclass(frozen=True, eq=False)
class Constraints:
    """All supports together. Each of `nodes` is `held` in some directions, at `prescribed`.

    `sharing` divides a node's reaction among the holds that meet there.
    """

    dirichlet: tuple[DirichletConstraint, ...]
    averages: tuple[AverageConstraint, ...]
    foundations: tuple[WinklerFoundation, ...]
    nodes: Indices
    held: Floats
    sharing: Floats
    prescribed: Floats

    def free_part(self, vectors: Floats) -> Floats:
        """(nodes, 3, ...) vectors without their held components."""
        free = vectors.copy()
        free[self.nodes] -= np.einsum("nij,nj...->ni...", self.held, vectors[self.nodes])
        return free


def constraints_of(supports: Sequence[Restraint], mesh: TetMesh, faceted: bool = False) -> Constraints:
    def of_type(*kinds: str) -> list[tuple[Restraint, FacetQuadrature]]:
        return [(s, FacetQuadrature.over(mesh, mesh.regions[s.on])) for s in supports if s.type in kinds]

    holds = [_fixed(*pair) for pair in of_type("fixed")] + _sliding(
        mesh, of_type("sliding", "symmetry"), faceted
    )
    pins = [
        pin
        for support, facets in of_type("pinned")
        for seat in (facets.separate() if support.each else [facets])
        for pin in _pins(support, seat)
    ]
    beds = [
        WinklerFoundation(s, facets, np.array(s.stiffness) / facets.size) for s, facets in of_type("elastic")
    ]
    return Constraints(tuple(holds), tuple(pins), tuple(beds), *_combined(holds, mesh))


def _fixed(support: Restraint, facets: FacetQuadrature) -> DirichletConstraint:
    nodes = np.unique(facets.cells)
    held = np.diag([float(axis in support.directions) for axis in "xyz"])
    return DirichletConstraint(support, facets, nodes, np.tile(held, (len(nodes), 1, 1)))


def _sliding(
    mesh: TetMesh, seats: list[tuple[Restraint, FacetQuadrature]], faceted: bool
) -> list[DirichletConstraint]:
    normals = mesh.normals.copy()
    for support, facets in seats:
        if facets.is_edge:
            raise InputError(
                f"{support.origin}: an edge has no normal to slide along. Choose a face, or use "
                'type = "fixed" with `directions`.'
            )
        if support.type == "symmetry":
            _require_flat(support, facets)
    if seats:
        faces = np.unique(np.concatenate([facets.faces for _, facets in seats]))
        bodies = mesh.body[mesh.owner[faces]]
        for body in np.unique(bodies):
            own = faces[bodies == body]
            points = mesh.points[mesh.faces[own]].reshape(-1, 3)
            trued = rigid.true_normals(points, normals[own].reshape(-1, 3), 0.15 if faceted else 1e-3)
            normals[own] = trued.reshape(-1, 6, 3)
    return [
        _seat(support, FacetQuadrature.over(mesh, Selection(faces, faces[:0])), normals[faces])
        for support, facets in seats
        for faces in _by_face(mesh, facets.faces)
    ]


def _require_flat(support: Restraint, facets: FacetQuadrature) -> None:
    for faces in _by_face(facets.mesh, facets.faces):
        if not is_flat(facets.mesh.normals[faces], _FLAT):
            point = facets.mesh.points[facets.mesh.faces[faces[0], 0]]
            raise InputError(
                f"{support.origin}: a plane of symmetry is flat, and the face at {spell(point, digits=4)} is "
                'curved. Choose the cut face alone, or use type = "sliding".'
            )


def _by_face(mesh: TetMesh, triangles: Indices) -> list[Indices]:
    """Each smooth face is a hold of its own, so that at a shared edge each takes its own normal force."""
    return [triangles[mesh.patch[triangles] == patch] for patch in np.unique(mesh.patch[triangles])]


def _seat(support: Restraint, facets: FacetQuadrature, normals: Floats) -> DirichletConstraint:
    nodes, index = np.unique(facets.cells.ravel(), return_inverse=True)
    outer = np.einsum("cai,caj->caij", normals, normals).reshape(-1, 9)
    held, _ = _span(element.scatter(index, outer, len(nodes)).reshape(-1, 3, 3))
    return DirichletConstraint(support, facets, nodes, held)


def _span(sums: Floats) -> tuple[Floats, Floats]:
    """For sums of projectors: the projector onto all that they span, and the pseudo-inverse."""
    values, vectors = np.linalg.eigh(sums)
    kept = values > _DISTINCT * values[:, -1:]
    inverse = kept / np.where(kept, values, 1.0)
    back = vectors.transpose(0, 2, 1)
    return (vectors * kept[:, None]) @ back, (vectors * inverse[:, None]) @ back


def _pins(support: Restraint, facets: FacetQuadrature) -> list[AverageConstraint]:
    pins = []
    for motion in support.directions:
        axis = np.eye(3)[MOTIONS.index(motion) % 3]
        traction = facets.couple(axis, support.origin) if motion.startswith("r") else facets.even(axis)
        pins.append(AverageConstraint(support, facets, traction, facets.nodal(traction)))
    return pins


def _combined(holds: list[DirichletConstraint], mesh: TetMesh) -> tuple[Indices, Floats, Floats, Floats]:
    nodes = np.unique(np.concatenate([np.zeros(0, dtype=int), *(hold.nodes for hold in holds)]))
    sums, wanted = np.zeros((len(nodes), 3, 3)), np.zeros((len(nodes), 3))
    for hold in holds:
        rows = np.searchsorted(nodes, hold.nodes)
        sums[rows] += hold.held
        wanted[rows] += hold.held @ np.array(hold.support.displacement)
    held, sharing = _span(sums)
    prescribed = np.einsum("nij,nj->ni", sharing, wanted)
    for hold in holds:
        _refuse_conflict(hold, holds, prescribed[np.searchsorted(nodes, hold.nodes)], mesh)
    return nodes, held, sharing, prescribed


def _refuse_conflict(
    hold: DirichletConstraint, holds: list[DirichletConstraint], prescribed: Floats, mesh: TetMesh
) -> None:
    miss = np.abs(np.einsum("nij,nj->ni", hold.held, prescribed - hold.support.displacement)).max(axis=1)
    if miss.max() <= 1e-6 * max(np.abs(other.support.displacement).max() for other in holds):
        return
    node = hold.nodes[miss.argmax()]
    others = ", ".join(
        {f'"{h.support.name}"' for h in holds if h.support is not hold.support and node in h.nodes}
    )
    raise InputError(
        f"{hold.support.origin}: conflicts with support {others}. Both hold the point "
        f"{spell(mesh.points[node])}, at different displacements. Keep their regions apart, or "
        "give them different `directions`."
    )
