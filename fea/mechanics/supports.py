"""What each kind of support does to the mesh: holds on nodes, holds on averages, and springs."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Indices
from fea.case.problem import Problem, Support
from fea.errors import InputError
from fea.mechanics import element, rigid
from fea.mechanics.spread import Spread
from fea.meshing.mesh import Mesh, Selection

MOTIONS = ("x", "y", "z", "rx", "ry", "rz")
# Directions less than about 5° apart are one direction: tangent faces must not lock their seam.
_DISTINCT = 2e-3


@dataclass(frozen=True, eq=False)
class Hold:
    """A fixed or sliding support: for each of `nodes`, the projector onto the held directions."""

    support: Support
    spread: Spread
    nodes: Indices
    held: Floats


@dataclass(frozen=True, eq=False)
class Pin:
    """One average that a pinned support holds: the work of the unit `traction`, or of `forces`."""

    support: Support
    spread: Spread
    traction: Floats
    forces: Floats


@dataclass(frozen=True, eq=False)
class Bed:
    """An elastic support, with its stiffness on unit area along each axis."""

    support: Support
    spread: Spread
    modulus: Floats


@dataclass(frozen=True, eq=False)
class Restraints:
    """All supports together. Each of `nodes` is `held` in some directions, at `prescribed`.

    `sharing` divides a node's reaction among the holds that meet there.
    """

    holds: tuple[Hold, ...]
    pins: tuple[Pin, ...]
    beds: tuple[Bed, ...]
    nodes: Indices
    held: Floats
    sharing: Floats
    prescribed: Floats

    def free_part(self, vectors: Floats) -> Floats:
        """(nodes, 3, ...) vectors without their held components."""
        free = vectors.copy()
        free[self.nodes] -= np.einsum("nij,nj...->ni...", self.held, vectors[self.nodes])
        return free


def restraints(problem: Problem, mesh: Mesh, faceted: bool = False) -> Restraints:
    def of_type(kind: str) -> list[tuple[Support, Spread]]:
        return [(s, Spread.over(mesh, mesh.regions[s.on])) for s in problem.supports if s.type == kind]

    holds = [_fixed(*pair) for pair in of_type("fixed")] + _sliding(mesh, of_type("sliding"), faceted)
    pins = [pin for pair in of_type("pinned") for pin in _pins(*pair)]
    beds = [Bed(s, spread, np.array(s.stiffness) / spread.size) for s, spread in of_type("elastic")]
    return Restraints(tuple(holds), tuple(pins), tuple(beds), *_combined(holds, mesh))


def _fixed(support: Support, spread: Spread) -> Hold:
    nodes = np.unique(spread.cells)
    held = np.diag([float(axis in support.directions) for axis in "xyz"])
    return Hold(support, spread, nodes, np.tile(held, (len(nodes), 1, 1)))


def _sliding(mesh: Mesh, seats: list[tuple[Support, Spread]], faceted: bool) -> list[Hold]:
    normals = mesh.normals.copy()
    for support, spread in seats:
        if spread.is_edge:
            raise InputError(
                f"{support.origin}: an edge has no normal to slide along. Choose a face, or use "
                'type = "fixed" with `directions`.'
            )
    if seats:
        faces = np.unique(np.concatenate([spread.faces for _, spread in seats]))
        bodies = mesh.body[mesh.owner[faces]]
        for body in np.unique(bodies):
            own = faces[bodies == body]
            points = mesh.points[mesh.faces[own]].reshape(-1, 3)
            trued = rigid.true_normals(points, normals[own].reshape(-1, 3), 0.15 if faceted else 1e-3)
            normals[own] = trued.reshape(-1, 6, 3)
    return [
        _seat(support, Spread.over(mesh, Selection(faces, faces[:0])), normals[faces])
        for support, spread in seats
        for faces in _by_face(mesh, spread.faces)
    ]


def _by_face(mesh: Mesh, triangles: Indices) -> list[Indices]:
    """Each smooth face is a hold of its own, so that at a shared edge each takes its own normal force."""
    return [triangles[mesh.patch[triangles] == patch] for patch in np.unique(mesh.patch[triangles])]


def _seat(support: Support, spread: Spread, normals: Floats) -> Hold:
    nodes, index = np.unique(spread.cells.ravel(), return_inverse=True)
    outer = np.einsum("cai,caj->caij", normals, normals).reshape(-1, 9)
    held, _ = _span(element.scatter(index, outer, len(nodes)).reshape(-1, 3, 3))
    return Hold(support, spread, nodes, held)


def _span(sums: Floats) -> tuple[Floats, Floats]:
    """For sums of projectors: the projector onto all that they span, and the pseudo-inverse."""
    values, vectors = np.linalg.eigh(sums)
    kept = values > _DISTINCT * values[:, -1:]
    inverse = kept / np.where(kept, values, 1.0)
    back = vectors.transpose(0, 2, 1)
    return (vectors * kept[:, None]) @ back, (vectors * inverse[:, None]) @ back


def _pins(support: Support, spread: Spread) -> list[Pin]:
    pins = []
    for motion in support.directions:
        axis = np.eye(3)[MOTIONS.index(motion) % 3]
        traction = spread.couple(axis, support.origin) if motion.startswith("r") else spread.even(axis)
        pins.append(Pin(support, spread, traction, spread.nodal(traction)))
    return pins


def _combined(holds: list[Hold], mesh: Mesh) -> tuple[Indices, Floats, Floats, Floats]:
    nodes = np.unique(np.concatenate([np.zeros(0, dtype=int), *(hold.nodes for hold in holds)]))
    sums, wishes = np.zeros((len(nodes), 3, 3)), np.zeros((len(nodes), 3))
    for hold in holds:
        rows = np.searchsorted(nodes, hold.nodes)
        sums[rows] += hold.held
        wishes[rows] += hold.held @ np.array(hold.support.displacement)
    held, sharing = _span(sums)
    prescribed = np.einsum("nij,nj->ni", sharing, wishes)
    for hold in holds:
        _refuse_conflict(hold, holds, prescribed[np.searchsorted(nodes, hold.nodes)], mesh)
    return nodes, held, sharing, prescribed


def _refuse_conflict(hold: Hold, holds: list[Hold], prescribed: Floats, mesh: Mesh) -> None:
    miss = np.abs(np.einsum("nij,nj->ni", hold.held, prescribed - hold.support.displacement)).max(axis=1)
    if miss.max() <= 1e-6 * max(np.abs(other.support.displacement).max() for other in holds):
        return
    node = hold.nodes[miss.argmax()]
    others = ", ".join(
        {f'"{h.support.name}"' for h in holds if h.support is not hold.support and node in h.nodes}
    )
    raise InputError(
        f"{hold.support.origin}: conflicts with support {others}. Both hold the point "
        f"{rigid.spell(mesh.points[node])}, at different displacements. Keep their regions apart, or "
        "give them different `directions`."
    )
