"""The true shape of a plane cut through the mesh."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fea.arrays import Flags, Floats, Indices
from fea.errors import InputError
from fea.figures import spell
from fea.measure.element_clipping import Level, Pieces
from fea.measure.places import Places, extent
from fea.mechanics import element
from fea.meshing.mesh import TET_EDGES, TetMesh
from fea.model.regions import SectionPlane

_RULE = element.rule(2, 4)
# The plane is moved off any nodes that lie in it, by this share of the part's size.
_NUDGE = 1e-7
# A window that leaves out less of a member than this takes all of it.
_SLIVER = 1e-3
_HALF_EDGES = np.array([(end, middle) for middle, edge in enumerate(TET_EDGES, start=4) for end in edge])


@dataclass(frozen=True, eq=False)
class Cut:
    """`surface` and `rim` are the cut and its outline; `elements` those that it passes through.

    It is `whole` if it severs every member that it enters, so that statics fixes what it carries.
    """

    mesh: TetMesh
    normal: Floats
    offset: float
    nudge: float
    elements: Indices
    surface: Pieces
    rim: Pieces
    whole: bool

    def level(self, points: Floats) -> Floats:
        """Height above the cut."""
        return np.asarray(points @ self.normal - self.offset - self.nudge)

    @cached_property
    def places(self) -> Places:
        return self.surface.places(_RULE.where)

    @cached_property
    def points(self) -> Floats:
        return self.flattened(self.surface.points(_RULE.where).reshape(-1, 3))

    @cached_property
    def weights(self) -> Floats:
        return _weights(self.surface, self.normal).ravel()

    @cached_property
    def area(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def centroid(self) -> Floats:
        return np.asarray(self.weights @ self.points / self.area)

    @cached_property
    def inertia(self) -> Floats:
        """∫ r rᵀ dA, from the centroid."""
        arms = self.points - self.centroid
        return np.asarray(arms.T @ (arms * self.weights[:, None]))

    @cached_property
    def triangles(self) -> Floats:
        return self.flattened(self.surface.points())

    @cached_property
    def outline(self) -> Floats:
        """Points along the cut's edge; the extreme fibres are among them."""
        rim = self.flattened(self.rim.points()).reshape(-1, 3)
        return rim if self.whole else np.vstack([rim, self.triangles.reshape(-1, 3)])

    def second_moment(self, axis: Floats | None = None) -> float:
        """About `axis` through the centroid (polar, for the normal), or the least of all."""
        if axis is None:
            return float(np.linalg.eigvalsh(self.inertia)[1])
        return float(np.trace(self.inertia) - axis @ self.inertia @ axis)

    def members(self) -> list["Cut"]:
        """Its separate pieces, but for slivers."""
        count, member = _member_of(self.mesh, self.elements, self.level(self.mesh.points) > 0)
        pieces = (
            replace(
                self,
                elements=own,
                surface=self.surface[np.isin(self.surface.elements, own)],
                rim=self.rim[np.isin(self.rim.elements, own)],
            )
            for own in (self.elements[member == k] for k in range(count))
        )
        return [each for each in pieces if each.area > _SLIVER * self.area]

    def flattened(self, points: Floats) -> Floats:
        return np.asarray(points - (points @ self.normal - self.offset)[..., None] * self.normal)


def cut(mesh: TetMesh, section: SectionPlane, origin: str = "section", divisions: int = 4) -> Cut:
    """In the plane of a face, the cut is on the side that has material, or at a step the smaller.

    Curved elements are cut in `divisions` steps along each edge.
    """
    size = extent(mesh)
    touches = np.abs((mesh.points - section.point) @ section.normal).min() < 2 * _NUDGE * size
    sides = [_cut(mesh, section, sign * _NUDGE * size, divisions) for sign in ((1, -1) if touches else (1,))]
    largest = max(side.area for side in sides)
    if largest < 1e-6 * _NUDGE * size**2 or (touches and largest < 10 * _NUDGE * size * _typical_edge(mesh)):
        raise InputError(
            f"{origin}: the section {section.label or spell(section.point)} does not cut the part, which "
            f"reaches from {spell(mesh.points.min(axis=0), size)} to {spell(mesh.points.max(axis=0), size)}. "
            "Move the plane, or widen its ranges or radius."
        )
    real = [side for side in sides if side.area > 1e-4 * largest]
    least = min(side.area for side in real)
    # A weld's throat ends on its root, and is severed only on the side of the gap.
    return max((side for side in real if side.area < (1 + _SLIVER) * least), key=lambda side: side.whole)


def _typical_edge(mesh: TetMesh) -> float:
    return float(
        np.median(np.linalg.norm(mesh.points[mesh.faces[:, 0]] - mesh.points[mesh.faces[:, 1]], axis=1))
    )


def _cut(mesh: TetMesh, section: SectionPlane, nudge: float, divisions: int) -> Cut:
    normal = np.array(section.normal)
    offset = float(normal @ section.point)

    def level(points: Floats) -> Floats:
        return np.asarray(points @ normal - offset - nudge)

    above = level(mesh.points) > 0
    elements = np.flatnonzero(_mixed(above[mesh.tets]))
    windows = _windows(section, 10 * abs(nudge))
    bent = element.curved(mesh, elements)
    surface = Pieces.of_elements(mesh, elements, np.where(bent | bool(section.radius), divisions, 1)).on(
        level
    )
    whole = True
    if windows and len(elements):
        inside = _within(surface, windows)
        elements, whole = _members(mesh, elements, above, surface, inside, normal)
        surface = surface[np.isin(surface.elements, elements)] if whole else inside
    faces = np.flatnonzero(_mixed(above[mesh.faces]) & np.isin(mesh.owner, elements))
    rim = Pieces.of_faces(mesh, faces, 12 if bent.any() else 1).on(level)
    return Cut(mesh, normal, offset, nudge, elements, surface, rim if whole else _within(rim, windows), whole)


def _mixed(flags: Flags) -> Flags:
    return np.asarray(flags.any(axis=-1) & ~flags.all(axis=-1))


def _weights(surface: Pieces, normal: Floats) -> Floats:
    return np.asarray(np.abs(surface.area_vectors(_RULE) @ normal))


def _windows(section: SectionPlane, margin: float) -> list[Level]:
    def half_space(direction: Floats, bound: float) -> Level:
        return lambda points: bound + margin - points @ direction

    windows = [half_space(np.array(direction), bound) for direction, bound in section.limits]
    if radius := section.radius:
        windows.append(lambda points: radius + margin - np.linalg.norm(points - section.point, axis=-1))
    return windows


def _within(pieces: Pieces, windows: list[Level]) -> Pieces:
    for window in windows:
        pieces = pieces.above(window)
    return pieces


def _member_of(mesh: TetMesh, elements: Indices, above: Flags) -> tuple[int, Indices]:
    """The number of separate pieces of a cut, and the piece of each of its elements."""
    halves = mesh.tets[elements][:, _HALF_EDGES].astype(np.int64)
    rows, columns = np.nonzero(_mixed(above[halves]))
    _, crossings = np.unique(halves[rows, columns] @ [len(mesh.points), 1], return_inverse=True)
    shares = sparse.csr_array((np.ones(len(rows)), (rows, crossings)), shape=(len(elements), len(rows)))
    count, member = connected_components(shares @ shares.T, directed=False)
    return count, member


def _members(
    mesh: TetMesh, elements: Indices, above: Flags, surface: Pieces, inside: Pieces, normal: Floats
) -> tuple[Indices, bool]:
    """The cut elements that the window picks, and whether they make up whole members."""
    count, member = _member_of(mesh, elements, above)

    def areas(pieces: Pieces) -> Floats:
        owners = member[np.searchsorted(elements, pieces.elements)]
        return np.bincount(owners, _weights(pieces, normal).sum(axis=1), count)

    share = areas(inside) / np.maximum(areas(surface), 1e-300)
    if ((share > _SLIVER / 10) & (share < 1 - _SLIVER)).any() or share.max() < 0.5:
        return np.unique(inside.elements), False
    return elements[share[member] > 0.5], True


def natural_axes(normal: Floats) -> Floats:
    """Two directions in a plane, running with the coordinate axes; the second is z if it can be."""
    up = np.eye(3)[2 - np.argmin(np.abs(normal[::-1]).round(6))]
    side = np.cross(up, normal)
    axes = np.array([side, np.cross(normal, side)]) / np.linalg.norm(side)
    return np.array([axis * np.sign(axis[np.argmax(np.abs(axis))]) for axis in axes])
