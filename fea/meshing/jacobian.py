"""Whether curved elements are valid.

A ten-node element's Jacobian determinant is a cubic. It lies between the least and the greatest of
its twenty Bernstein coefficients, so positive coefficients prove it positive at every point.
"""

from itertools import combinations_with_replacement, product

import numpy as np

from fea.arrays import Floats, Indices
from fea.meshing.topology import EDGES, volumes

# The least determinant that a mesh may have, as a fraction of the straight-sided element's.
VALID = 0.02


def _corner_gradients() -> Floats:
    """The shape functions' derivatives at the corners: (corner, direction, node)."""
    by_weight = np.zeros((4, 4, 10))
    for corner, weights in enumerate(np.eye(4)):
        by_weight[corner, range(4), range(4)] = 4 * weights - 1
        for node, (a, b) in enumerate(EDGES, start=4):
            by_weight[corner, [a, b], node] = 4 * weights[[b, a]]
    return by_weight[:, 1:] - by_weight[:, :1]


def _averaging() -> Floats:
    """Takes the 64 mixed determinants of the corners' Jacobian columns to the 20 coefficients."""
    triples = list(combinations_with_replacement(range(4), 3))
    table = np.array([[tuple(sorted(p)) == t for t in triples] for p in product(range(4), repeat=3)])
    return np.asarray(table / table.sum(axis=0))


_GRADIENTS = _corner_gradients()
_AVERAGING = _averaging()


def _columns(nodes: Floats) -> Floats:
    """The Jacobians' columns at the corners: (direction, element, corner, 3)."""
    return np.asarray(_GRADIENTS.transpose(1, 0, 2)[:, None] @ (nodes - nodes[:, :1]))


def coefficients(nodes: Floats) -> Floats:
    """The determinant's Bernstein coefficients (elements, 20) from nodes (elements, 10, 3)."""
    a, b, c = _columns(nodes)
    mixed = np.cross(a[:, :, None], b[:, None]).reshape(-1, 16, 3) @ c.transpose(0, 2, 1)
    return np.asarray(mixed.reshape(-1, 64) @ _AVERAGING)


def validity(points: Floats, tets: Indices) -> Floats:
    """A lower bound on each element's determinant, as a fraction of the straight-sided element's."""
    straight = 6 * volumes(points, tets)
    length = np.linalg.norm(points[tets[:, 1:4]] - points[tets[:, :1]], axis=2).max(axis=1)
    solid = straight > 1e-12 * length**3
    ratio = solid.astype(float)
    bend = np.abs(points[tets[:, 4:]] - (points[tets[:, EDGES[:, 0]]] + points[tets[:, EDGES[:, 1]]]) / 2)
    curved = np.flatnonzero(solid & bend.any(axis=(1, 2)))
    for start in range(0, len(curved), 20_000):
        rows = curved[start : start + 20_000]
        ratio[rows] = coefficients(points[tets[rows]]).min(axis=1) / straight[rows]
    return np.asarray(ratio)


def middles(points: Floats, tets: Indices) -> Floats:
    """The points with every edge straightened."""
    ends = np.repeat(np.arange(len(points))[:, None], 2, axis=1)
    ends[tets[:, 4:]] = tets[:, EDGES]
    return np.asarray((points[ends[:, 0]] + points[ends[:, 1]]) / 2)


def weighted_gradient(nodes: Floats, weights: Floats) -> Floats:
    """The derivative of the weighted sum of coefficients with respect to the nodes."""
    a, b, c = _columns(nodes)
    mixed = (weights @ _AVERAGING.T).reshape(-1, 4, 16)  # Symmetric in its three corner indices.
    pairs = ((b, c), (c, a), (a, b))
    by_column = np.array([mixed @ np.cross(p[:, :, None], q[:, None]).reshape(-1, 16, 3) for p, q in pairs])
    return np.asarray(np.einsum("cdn,decx->enx", _GRADIENTS, by_column, optimize=True))


def curved_volumes(points: Floats, tets: Indices) -> Floats:
    """The elements' exact volumes: a polynomial's mean is that of its Bernstein coefficients."""
    chunks = np.array_split(tets, len(tets) // 20_000 + 1)
    return np.concatenate([coefficients(points[chunk]).mean(axis=1) / 6 for chunk in chunks])
