"""Whether curved elements are valid.

A ten-node element's Jacobian determinant is a cubic. It lies between the least and the greatest of
its twenty Bernstein coefficients, so positive coefficients prove it positive at every point.
"""

from itertools import combinations_with_replacement

import numpy as np

from fea.arrays import Floats, Indices
from fea.meshing.topology import EDGES, volumes

# The least determinant that a mesh may have, as a fraction of the straight-sided element's.
VALID = 0.02


# The exponents of the four barycentric weights in each Bernstein polynomial of degree 3.
_POWERS = np.array([np.bincount(each, minlength=4) for each in combinations_with_replacement(range(4), 3)])
_WEIGHTS = _POWERS / 3


def _gradients() -> Floats:
    """The shape functions' derivatives at the twenty points that fix a cubic: (direction, point, node)."""
    by_weight = np.zeros((4, 20, 10))
    by_weight[range(4), :, range(4)] = 4 * _WEIGHTS.T - 1
    for node, (a, b) in enumerate(EDGES, start=4):
        by_weight[[a, b], :, node] = 4 * _WEIGHTS.T[[b, a]]
    return by_weight[1:] - by_weight[:1]


_GRADIENTS = _gradients().reshape(60, 10)
_TO_BERNSTEIN = np.linalg.inv(
    (_WEIGHTS[:, None] ** _POWERS).prod(axis=2) * 6 / np.array([1, 1, 2, 6])[_POWERS].prod(axis=1)
)
# So many elements' arrays fit in the cache.
_CHUNK = 500


def _columns(nodes: Floats) -> Floats:
    """The Jacobians' columns at those points: (direction, 3, point, element)."""
    arms = np.ascontiguousarray((nodes - nodes[:, :1]).transpose(2, 1, 0))
    return np.asarray((_GRADIENTS @ arms).reshape(3, 3, 20, -1).swapaxes(0, 1))


def _cross(a: Floats, b: Floats) -> Floats:
    """Along the first axis, where NumPy's own is slow."""
    return np.array([a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)])


def coefficients(nodes: Floats) -> Floats:
    """The determinant's Bernstein coefficients (elements, 20) from nodes (elements, 10, 3)."""
    found = np.empty((len(nodes), 20))
    for start in range(0, len(nodes), _CHUNK):
        a, b, c = _columns(nodes[start : start + _CHUNK])
        found[start : start + _CHUNK] = (_TO_BERNSTEIN @ (_cross(a, b) * c).sum(axis=0)).T
    return found


def validity(points: Floats, tets: Indices) -> Floats:
    """A lower bound on each element's determinant, as a fraction of the straight-sided element's."""
    straight = 6 * volumes(points, tets)
    length = np.linalg.norm(points[tets[:, 1:4]] - points[tets[:, :1]], axis=2).max(axis=1)
    solid = straight > 1e-12 * length**3
    ratio = solid.astype(float)
    bend = np.abs(points[tets[:, 4:]] - (points[tets[:, EDGES[:, 0]]] + points[tets[:, EDGES[:, 1]]]) / 2)
    curved = np.flatnonzero(solid & bend.any(axis=(1, 2)))
    ratio[curved] = coefficients(points[tets[curved]]).min(axis=1) / straight[curved]
    return np.asarray(ratio)


def middles(points: Floats, tets: Indices) -> Floats:
    """The points with every edge straightened."""
    ends = np.repeat(np.arange(len(points))[:, None], 2, axis=1)
    ends[tets[:, 4:]] = tets[:, EDGES]
    return np.asarray((points[ends[:, 0]] + points[ends[:, 1]]) / 2)


def weighted_gradient(nodes: Floats, weights: Floats) -> Floats:
    """The derivative of the weighted sum of coefficients with respect to the nodes."""
    a, b, c = _columns(nodes)
    cofactors = np.stack([_cross(b, c), _cross(c, a), _cross(a, b)], axis=1) * (weights @ _TO_BERNSTEIN).T
    return np.asarray((_GRADIENTS.T @ cofactors.reshape(3, 60, -1)).transpose(2, 1, 0))


def curved_volumes(points: Floats, tets: Indices) -> Floats:
    """The elements' exact volumes: a polynomial's mean is that of its Bernstein coefficients."""
    return np.asarray(coefficients(points[tets]).mean(axis=1) / 6)
