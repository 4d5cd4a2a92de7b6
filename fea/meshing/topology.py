"""Edges, sides and connected pieces of tetrahedral meshes, as whole-array operations."""

import numpy as np

from fea.arrays import Flags, Floats, Indices
from fea.meshing.limits import MAX_CORNERS
from fea.meshing.mesh import TET_EDGES, TET_FACES

EDGES = np.array(TET_EDGES)
SIDES = np.array(TET_FACES)
# A six-node triangle's edges as (end, end, middle).
TRIANGLE_LINES = np.array([(0, 1, 3), (1, 2, 4), (2, 0, 5)])
# The same triangle as four flat ones, and its nodes' weights at its middle.
TRIANGLE_QUARTERS = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)])
TRIANGLE_MIDDLE = np.array([-1, -1, -1, 4, 4, 4]) / 9
_MIRRORED = np.array([0, 2, 1, 3, 6, 5, 4, 7, 9, 8])
# A size means what it does to gmsh, whose edges are this much longer inside a volume and on its surface.
_INNER_EXCESS, _SURFACE_EXCESS = 1.48, 0.97


def keys(corners: Indices) -> Indices:
    """One integer for each pair or triple of corners on the last axis, whatever their order."""
    ordered = np.sort(corners, axis=-1).astype(np.int64)
    key: Indices = ordered[..., 0]
    for column in range(1, ordered.shape[-1]):
        key = key * MAX_CORNERS + ordered[..., column]
    return key


def lookup(table: Indices, wanted: Indices) -> Indices:
    """Where each of `wanted` is in `table`, or -1."""
    if not len(table):
        return np.full(wanted.shape, -1)
    order = np.argsort(table)
    found = order[np.searchsorted(table, wanted, sorter=order).clip(max=len(table) - 1)]
    return np.where(table[found] == wanted, found, -1)


def edges(tets: Indices) -> tuple[Indices, Indices]:
    """The distinct edges' ends, and each element's six rows of them."""
    distinct, rows = np.unique(keys(tets[:, EDGES]), return_inverse=True)
    return np.column_stack(np.divmod(distinct, MAX_CORNERS)), rows.reshape(-1, 6)


def promote(points: Floats, tets: Indices) -> tuple[Floats, Indices]:
    """Ten-node elements from four-node ones, with a node in the middle of each edge."""
    ends, rows = edges(tets)
    return np.vstack([points, points[ends].mean(axis=1)]), np.hstack([tets, rows + len(points)])


def volumes(points: Floats, tets: Indices) -> Floats:
    """Signed volumes of the straight-sided elements."""
    a, b, c = (points[tets[:, corner]] - points[tets[:, 0]] for corner in (1, 2, 3))
    return np.asarray(np.einsum("ei,ei->e", np.cross(a, b), c) / 6)


def edge_lengths(points: Floats, tets: Indices) -> Floats:
    """Each element's six chords."""
    ends = points[tets[:, EDGES]]
    return np.asarray(np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2))


def quality(points: Floats, tets: Indices) -> Floats:
    """Each element's mean ratio: 1 for a regular tetrahedron, 0 for a flat one."""
    squares = (edge_lengths(points, tets) ** 2).sum(axis=1)
    return np.asarray(12 * (3 * np.abs(volumes(points, tets))) ** (2 / 3) / squares)


def corner_sizes(points: Floats, tets: Indices, triangles: Indices) -> Floats:
    """At each corner, the size that would give about this mesh again.

    A corner of the outer `triangles` is judged by its edges there alone.
    """
    ends, _ = edges(tets)
    outer = np.isin(keys(ends), keys(triangles[:, EDGES[:3]]))
    counted = outer[:, None] | ~np.isin(ends, triangles)
    lengths = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
    squares = counted * (lengths / np.where(outer, _SURFACE_EXCESS, _INNER_EXCESS))[:, None] ** 2
    return np.asarray(
        np.sqrt(np.bincount(ends.ravel(), squares.ravel()) / np.bincount(ends.ravel(), counted.ravel()))
    )


def side_lengths(nodes: Floats) -> Floats:
    """The three chords of each triangle."""
    return np.asarray(np.linalg.norm(nodes[:, :3] - nodes[:, [1, 2, 0]], axis=2))


def flat_areas(nodes: Floats) -> Floats:
    return np.asarray(
        np.linalg.norm(np.cross(nodes[:, 1] - nodes[:, 0], nodes[:, 2] - nodes[:, 0]), axis=1) / 2
    )


def patch_areas_and_rims(points: Floats, faces: Indices, patch: Indices) -> tuple[Floats, Floats]:
    """For each patch of six-node triangles, taken as flat: its area, and the length of its outline."""
    nodes = points[faces[:, :3]]
    sides = faces[:, 3:].astype(np.int64) * (int(patch.max()) + 1) + patch[:, None]
    _, side, uses = np.unique(sides, return_inverse=True, return_counts=True)
    outline = (side_lengths(nodes) * (uses[side] == 1)).sum(axis=1)
    return np.bincount(patch, flat_areas(nodes)), np.bincount(patch, outline)


def right_handed(points: Floats, tets: Indices) -> Indices:
    return np.where(volumes(points, tets)[:, None] < 0, tets[:, _MIRRORED[: tets.shape[1]]], tets)


def corners_first(tets: Indices) -> tuple[Indices, Indices]:
    """The nodes in use, corners first and otherwise in order; and the elements in those numbers."""
    used = np.concatenate([np.unique(tets[:, :4]), np.unique(tets[:, 4:])])
    number = np.full(tets.max() + 1, -1)
    number[used] = np.arange(len(used))
    return used, number[tets]


def pair_up(values: Indices) -> tuple[Indices, Indices]:
    """The positions of values that occur once, and pairs of positions with equal values."""
    order = np.argsort(values, kind="stable")
    repeats = np.flatnonzero(np.diff(values[order]) == 0)
    pairs = np.column_stack([order[repeats], order[repeats + 1]])
    single: Flags = np.ones(len(values), dtype=bool)
    single[pairs] = False
    return np.flatnonzero(single), pairs


def sides(tets: Indices) -> tuple[Indices, Indices, Indices]:
    """The owner and side number of each outer triangle, and the pairs of elements that share a side."""
    outer, shared = pair_up(keys(tets[:, SIDES[:, :3]]).ravel())
    return outer // 4, outer % 4, shared // 4


def components(count: int, pairs: Indices) -> Indices:
    """A label for each of `count` things joined in `pairs`, numbered in order of first appearance."""
    root = np.arange(count)
    first, second = np.asarray(pairs, dtype=int).reshape(-1, 2).T
    while (apart := root[first] != root[second]).any():
        first, second = first[apart], second[apart]
        a, b = root[first], root[second]
        np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
        while (root != root[root]).any():
            root = root[root]
    return np.unique(root, return_inverse=True)[1]


def unit(vectors: Floats) -> Floats:
    """The vectors on the last axis scaled to length one; zero stays zero."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))


def turning(normals: Floats) -> Floats:
    """About the angle through which each set of unit normals turns, as (..., normals, 3)."""
    return np.asarray(np.ptp(normals, axis=-2).max(axis=-1))


def is_flat(normals: Floats, angle: float = 1e-3) -> bool:
    """Whether all these unit normals point one way, to about that angle."""
    return bool(turning(normals.reshape(-1, 3)) <= angle)


def closest_on_segments(point: Floats, start: Floats, end: Floats) -> Floats:
    along = end - start
    fraction = ((point - start) * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-300)
    return np.asarray(start + fraction.clip(0, 1)[..., None] * along)


def distance_to_chain(points: Floats, chain: Floats) -> Floats:
    nearest = closest_on_segments(points[:, None], chain[:-1], chain[1:])
    return np.asarray(np.linalg.norm(nearest - points[:, None], axis=2).min(axis=1))


def quadratic_shapes(weights: Floats) -> Floats:
    """The shape functions of a six-node triangle or ten-node element at barycentric `weights`."""
    first, second = EDGES[: 3 if weights.shape[-1] == 3 else 6].T
    return np.concatenate(
        [weights * (2 * weights - 1), 4 * weights[..., first] * weights[..., second]], axis=-1
    )


def z_order(points: Floats) -> Indices:
    """The order of the points along Morton's space-filling curve."""
    cells = ((points - points.min(axis=0)) / np.ptp(points, axis=0).max() * (2**20 - 1)).astype(np.int64)
    codes = np.zeros(len(points), dtype=np.int64)
    for bit in range(20):
        codes |= (((cells >> bit) & 1) @ [1, 2, 4]) << (3 * bit)
    return np.argsort(codes, kind="stable")
