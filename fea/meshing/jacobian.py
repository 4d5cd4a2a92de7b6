"""Whether curved elements are valid, and moving nodes until they are.

A ten-node element's Jacobian determinant is a cubic. It lies between the least and the greatest of
its twenty Bernstein coefficients, so positive coefficients prove it positive at every point.
"""

from itertools import combinations_with_replacement, product

import numpy as np

from fea.arrays import Flags, Floats, Indices
from fea.meshing.topology import EDGES, volumes

# The least determinant that a mesh may have, as a fraction of the straight-sided element's.
VALID = 0.02
_AIM = 0.25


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
    return np.asarray(np.einsum("cdn,enx->decx", _GRADIENTS, nodes - nodes[:, :1], optimize=True))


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
    curved = np.flatnonzero(solid & bent(points, tets)[tets[:, 4:]].any(axis=1))
    for start in range(0, len(curved), 20_000):
        rows = curved[start : start + 20_000]
        ratio[rows] = coefficients(points[tets[rows]]).min(axis=1) / straight[rows]
    return ratio


def middles(points: Floats, tets: Indices) -> Floats:
    """The points with every edge straightened."""
    ends = np.repeat(np.arange(len(points))[:, None], 2, axis=1)
    ends[tets[:, 4:]] = tets[:, EDGES]
    return np.asarray((points[ends[:, 0]] + points[ends[:, 1]]) / 2)


def bent(points: Floats, tets: Indices) -> Flags:
    """The nodes that are off the middle of their edge."""
    return np.asarray((points != middles(points, tets)).any(axis=1))


def untangle(points: Floats, tets: Indices, fixed: Flags) -> Floats:
    """Bends the inner edges round badly shaped curved elements, leaving the `fixed` nodes alone."""
    poor = validity(points, tets) < _AIM / 2
    free = np.zeros(len(points), dtype=bool)
    free[tets[poor]] = True
    free[tets[free[tets[:, 4:]].any(axis=1), 4:]] = True
    free &= ~fixed
    if not free.any():
        return points
    around = tets[free[tets].any(axis=1)]
    moved = _descend(points, around, np.flatnonzero(free))
    # Edges that hardly moved go back to being exactly straight.
    moved = np.where(
        (free & ~bent(points, tets) & _nearly_straight(moved, tets))[:, None], middles(moved, tets), moved
    )
    before, after = (np.count_nonzero(validity(p, around) < VALID) for p in (points, moved))
    return moved if after <= before else points


def _nearly_straight(points: Floats, tets: Indices) -> Flags:
    length = np.zeros(len(points))
    length[tets[:, 4:]] = np.linalg.norm(points[tets[:, EDGES[:, 0]]] - points[tets[:, EDGES[:, 1]]], axis=2)
    return np.asarray(np.linalg.norm(points - middles(points, tets), axis=1) < 1e-6 * length)


def _descend(points: Floats, tets: Indices, free: Indices) -> Floats:
    """Minimises the squared shortfall of the coefficients below the aim."""
    from scipy.optimize import minimize

    used, local = np.unique(tets, return_inverse=True)
    start, rows = points[used], np.searchsorted(used, free)
    scale = np.maximum(6 * volumes(points, tets), 1e-30)[:, None]
    # Each node steps in units of the height of its flattest element.
    step = np.full(len(used), np.inf)
    np.minimum.at(step, local, scale / np.ptp(points[tets], axis=1).max(axis=1, keepdims=True) ** 2)

    def place(shift: Floats) -> Floats:
        placed = start.copy()
        placed[rows] += shift.reshape(-1, 3) * step[rows, None]
        return placed

    def shortfall(shift: Floats) -> tuple[float, Floats]:
        nodes = place(shift)[local]
        short = np.minimum(coefficients(nodes) / scale - _AIM, 0)
        active = short.any(axis=1)
        slope = np.zeros_like(start)
        np.add.at(slope, local[active], _pull(nodes[active], (2 * short / scale)[active]))
        return float((short**2).sum()), (slope[rows] * step[rows, None]).ravel()

    best = minimize(shortfall, np.zeros(3 * len(rows)), jac=True, method="L-BFGS-B", options={"maxiter": 80})
    moved = points.copy()
    moved[used] = place(best.x)
    return moved


def _pull(nodes: Floats, weights: Floats) -> Floats:
    """The derivative of the weighted sum of coefficients with respect to the nodes."""
    a, b, c = _columns(nodes)
    mixed = (weights @ _AVERAGING.T).reshape(-1, 4, 16)  # Symmetric in its three corner indices.
    pairs = ((b, c), (c, a), (a, b))
    by_column = np.array([mixed @ np.cross(p[:, :, None], q[:, None]).reshape(-1, 16, 3) for p, q in pairs])
    return np.asarray(np.einsum("cdn,decx->enx", _GRADIENTS, by_column, optimize=True))


def straighten(points: Floats, tets: Indices) -> tuple[Floats, Indices]:
    """Flattens the edges of invalid elements, no more than needed. Also gives those elements."""
    points, straight = points.copy(), middles(points, tets)
    touched = np.zeros(len(tets), dtype=bool)
    rows = np.arange(len(tets))
    for attempt in range(60):
        bad = rows[validity(points, tets[rows]) < VALID]
        if not len(bad):
            break
        touched[bad] = True
        nodes = np.unique(tets[bad, 4:])
        kept = 0.7 if attempt < 12 else 0.0
        points[nodes] = straight[nodes] + kept * (points[nodes] - straight[nodes])
        rows = np.flatnonzero(np.isin(tets[:, 4:], nodes).any(axis=1))
    return points, np.flatnonzero(touched)


def curved_volumes(points: Floats, tets: Indices) -> Floats:
    """The elements' exact volumes: a polynomial's mean is that of its Bernstein coefficients."""
    chunks = np.array_split(tets, len(tets) // 20_000 + 1)
    return np.concatenate([coefficients(points[chunk]).mean(axis=1) for chunk in chunks]) / 6
