"""The surface and its fields, packed small for the report's 3D view."""

import base64
import zlib
from typing import Any

import numpy as np

from fea.arrays import Flags, Floats, Indices
from fea.case import measures
from fea.mechanics.solution import Solution
from fea.output import describe, numbers
from fea.output.scene import camera, scale
from fea.output.scene.scale import Scale
from fea.output.scene.skin import creases, face_sites
from fea.study.results import Outcome

VERTEX_BUDGET = 50_000
_LEVELS = 32_000
_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])


def view_data(outcome: Outcome, budget: int = VERTEX_BUDGET) -> dict[str, Any]:
    """What viewer.js reads. Past the `budget`, the plainest faces lose their mid-side nodes."""
    solution = outcome.solution
    assert solution is not None
    mesh = solution.mesh
    detailed = _detailed(solution, budget)
    # A vertex for each smooth face that a site lies on, so that shading stops at edges.
    keys = face_sites(solution).astype(np.int64) + mesh.patch[:, None].astype(np.int64) * len(solution.stress)
    triangles = np.vstack([keys[~detailed, :3], keys[detailed][:, _QUARTERS].reshape(-1, 3)])
    used = np.unique(triangles)
    sites = used % len(solution.stress)
    nodes = solution.site_nodes[sites]
    middle = (mesh.points.min(axis=0) + mesh.points.max(axis=0)) / 2
    singular = scale.singular_sites(outcome)
    modes = scale.mode_shapes(solution)
    arrays = {
        "triangles": _packed(np.searchsorted(used, triangles), 1.0),
        "edges": _packed(np.searchsorted(used, _edges(keys, creases(mesh), detailed)), 1.0),
        "points": _packed(mesh.points[nodes] - middle),
        "displacement": _packed(solution.displacement[nodes]),
        "stress": _packed(solution.stress[sites]),
        "singular": _packed(singular[sites, None], 1.0),
        **{name: _packed(shape[nodes], 1e-3) for name, shape in modes.items()},
    }
    size = float(np.linalg.norm(np.ptp(mesh.points, axis=0)))
    return {
        "arrays": arrays,
        "fields": [
            *(_field(solution, name, singular) for name in scale.FIELDS),
            *(_mode(name, size) for name in modes),
        ],
        "axes": camera.viewpoints(mesh.points, outcome.problem)[0].tolist(),
        "middle": middle.tolist(),
        "size": size,
        "simplified": not detailed.all(),
    }


def _detailed(solution: Solution, budget: int) -> Flags:
    """The faces whose mid-side nodes tell most about the shape or the stress."""
    mesh = solution.mesh
    count = len(mesh.faces)
    affordable = max(budget // 12, int((budget - 0.6 * count) / 2))
    if affordable >= count:
        return np.ones(count, bool)
    points = mesh.points[mesh.faces]
    stress = scale.site_values(solution, "von_mises")[face_sites(solution)][..., None]
    lengths = np.linalg.norm(points[:, 0] - points[:, 1], axis=1)
    worth = 10 * _bulge(points) / lengths + _bulge(stress) / (stress.max() or 1.0)
    return np.asarray(np.argsort(np.argsort(-worth)) < affordable)


def _bulge(nodal: Floats) -> Floats:
    straight = (nodal[:, :3] + nodal[:, [1, 2, 0]]) / 2
    return np.asarray(np.linalg.norm(nodal[:, 3:] - straight, axis=2).max(axis=1))


def _edges(keys: Indices, sharp: Flags, detailed: Flags) -> Indices:
    start, end, middle = keys[:, :3], keys[:, [1, 2, 0]], keys[:, 3:]
    plain, curved = sharp & ~detailed[:, None], sharp & detailed[:, None]
    pieces = ((start, end, plain), (start, middle, curved), (middle, end, curved))
    return np.vstack([np.column_stack([a[which], b[which]]) for a, b, which in pieces])


def _packed(values: Floats, step: float | None = None) -> dict[str, Any]:
    """Whole multiples of `step`: column by column as zigzag differences, split into byte planes, deflated."""
    step = step or float(np.abs(values).max()) / _LEVELS or 1.0
    steps: Indices = np.diff(np.round(values.T.ravel() / step).astype(np.int64), prepend=0)
    planes = ((steps << 1) ^ (steps >> 63)).astype("<u4").view(np.uint8).reshape(-1, 4).T
    data = base64.b64encode(zlib.compress(planes.tobytes(), 4)).decode()
    return {"columns": values.shape[1], "step": step, "data": data}


def _field(solution: Solution, name: str, singular: Flags) -> dict[str, Any]:
    return {
        "name": name,
        "label": describe.capital(describe.quantity(name)),
        "unit": measures.DEFAULT_UNITS[name],
        "isStress": name in measures.STRESSES,
        "motion": "displacement",
        "magnification": scale.magnification(solution.mesh.points, solution.displacement),
        **_colours(scale.fit(name, scale.site_values(solution, name), singular)),
    }


def _mode(name: str, size: float) -> dict[str, Any]:
    shape = {"name": name, "label": describe.capital(name), "unit": "", "isStress": False, "motion": name}
    return {**shape, "magnification": 0.08 * size, **_colours(Scale(0.0, 1.0))}


def _colours(colours: Scale) -> dict[str, Any]:
    span = colours.high - colours.low
    ticks = [
        ((tick - colours.low) / span, numbers.number(tick * (abs(tick) > 1e-4 * span), 3))
        for tick in colours.ticks()
    ]
    clipped = {"clippedLow": colours.clipped_low, "clippedHigh": colours.clipped_high}
    return {
        "low": colours.low,
        "high": colours.high,
        "colours": colours.colours(64).tolist(),
        "ticks": ticks,
        **clipped,
    }
