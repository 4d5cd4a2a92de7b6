"""The stress across a section, sampled so that it can be set beside the hand formula's straight line."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fea.arrays import Floats
from fea.case import measures
from fea.case.problem import Check
from fea.measure.fields import sample_tensor, stress_value
from fea.measure.resultants import Resultants
from fea.measure.section import Cut
from fea.mechanics.solution import Solution
from fea.output import describe

_LEVELS = 41
_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
_KINDS = {
    **dict.fromkeys(("axial_force", "axial_stress", "bending_moment", "bending_stress"), "normal"),
    **dict.fromkeys(("shear_force", "shear_stress"), "shear"),
    "torque": "twist",
    **{name: name for name in measures.STRESSES},
}


@dataclass(frozen=True, eq=False)
class Profile:
    """`mean`, `low` and `high` are across the width at each of `levels`, from the centroid along `up`.

    For a twist the levels are radii. `values` are at the cut's (triangles, 3, 2) `corners` in (side, up).
    """

    kind: str
    name: str
    side: Floats
    up: Floats
    corners: Floats
    values: Floats
    levels: Floats
    mean: Floats
    low: Floats
    high: Floats


def kind_of(quantity: str) -> str | None:
    """Which stress shows what a measure of a section reads, if any does."""
    return _KINDS.get(quantity)


def profile(solution: Solution, cut: Cut, forces: Resultants, kind: str) -> Profile:
    side, up = _plane_axes(cut, forces, kind)
    corners = _divided((cut.triangles - cut.centroid) @ np.array([side, up]).T)
    name, read = _reader(cut, forces, kind, up)

    # Only the cut's own elements are searched, which is quicker and keeps to its side of a joint.
    mesh = replace(solution.mesh, tets=solution.mesh.tets[cut.elements])
    solution = replace(solution, mesh=mesh, sites=solution.sites[cut.elements])

    def sample(flat: Floats) -> Floats:
        offsets = flat @ np.array([side, up])
        return read(sample_tensor(solution, cut.centroid + offsets), offsets)

    # Drawn in a little, since a corner on a curved surface may lie just outside the mesh.
    inside = (0.97 * corners + 0.03 * corners.mean(axis=1, keepdims=True)).reshape(-1, 2)
    levels, level, points, widths = (_rings if kind == "twist" else _chords)(corners)
    values, along = np.split(sample(np.vstack([inside, points])), [len(inside)])
    return Profile(
        kind,
        name,
        side,
        up,
        corners,
        values.reshape(-1, 3),
        levels,
        *_gathered(len(levels), level, along, widths),
    )


def hand_line(check: Check, cut: Cut, forces: Resultants, shown: Profile) -> tuple[Floats, str] | None:
    """The stress at each level that the hand value stands for, and how it follows from that value."""
    claim = check.stated if check.hand is None else check.hand
    if claim is None or check.measure is None:
        return None
    value, levels = claim * check.scale, shown.levels
    source = "stated" if check.hand is None else "hand"
    match check.measure.quantity:
        case "bending_stress":
            slope, how = value / np.abs(shown.corners[..., 1]).max(), "value"
        case "bending_moment":
            slope, how = value / np.linalg.norm(cut.inertia @ shown.up), "M·y/I, with the model's I"
        case "torque":
            return value * levels / np.trace(cut.inertia), f"{source} T·r/J, as for a round bar"
        case "axial_force" | "shear_force":
            return np.full(len(levels), value / cut.area), f"{source} force over the area"
        case _:
            return np.full(len(levels), value), f"{source} value"
    if abs(forces.axial_stress) > 0.01 * abs(forces.bending_stress):
        return slope * levels + forces.axial_stress, f"{source} {how}, plus the mean"
    return slope * levels, f"{source} {how}"


def _plane_axes(cut: Cut, forces: Resultants, kind: str) -> tuple[Floats, Floats]:
    """Up is the way in which the stress varies: along the shear force, or toward the fibres in tension."""
    normal = np.asarray(cut.normal)
    lead = np.asarray(forces.force if kind == "shear" else forces.gradient)
    lead = lead - (lead @ normal) * normal
    strength = forces.shear_stress if kind == "shear" else forces.bending_stress
    if kind == "twist" or not lead.any() or abs(strength) < 0.005 * abs(forces.axial_stress):
        lead = np.eye(3)[2 - np.argmin(np.abs(normal[::-1]).round(6))]
        lead = lead - (lead @ normal) * normal
    up = lead / np.linalg.norm(lead)
    if np.abs(up).max() > 0.9999:
        up = up.round()
    return np.cross(up, normal), up


def _reader(
    cut: Cut, forces: Resultants, kind: str, up: Floats
) -> tuple[str, Callable[[Floats, Floats], Floats]]:
    normal = np.asarray(cut.normal)

    def twisting(stress: Floats, offsets: Floats) -> Floats:
        around = np.cross(normal, offsets) * np.copysign(1, np.asarray(forces.moment) @ normal)
        radii = np.maximum(np.linalg.norm(offsets, axis=1), 1e-30)
        return np.asarray(((stress[:, _TENSOR] @ normal) * around).sum(axis=1) / radii)

    if kind == "twist":
        return "shear stress around the centroid", twisting
    if kind in ("normal", "shear"):
        along = normal if kind == "normal" else up
        return f"{kind} stress", lambda stress, _: stress[:, _TENSOR] @ normal @ along
    return describe.quantity(kind), lambda stress, _: _named(kind, stress)


def _named(name: str, stress: Floats) -> Floats:
    return np.where(np.isnan(stress).any(axis=1), np.nan, stress_value(name, np.nan_to_num(stress)))


def _divided(corners: Floats) -> Floats:
    while 0 < len(corners) < 300:
        nodes = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
        corners = nodes[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3, 2)
    return corners


def _chords(corners: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Levels; and the level, middle and length of each piece in which a level crosses a triangle."""
    ordered = np.take_along_axis(corners, np.argsort(corners[..., 1], axis=1)[..., None], axis=1)
    bottom, top = corners[..., 1].min(), corners[..., 1].max()
    levels = bottom + (top - bottom) * np.linspace(0.002, 0.998, _LEVELS)
    level, triangle = np.nonzero((ordered[:, 0, 1] < levels[:, None]) & (levels[:, None] < ordered[:, 2, 1]))
    height, (low, middle, high) = levels[level], ordered[triangle].transpose(1, 0, 2)

    def crossing(a: Floats, b: Floats) -> Floats:
        return np.asarray(a[:, 0] + (b - a)[:, 0] * (height - a[:, 1]) / (b - a)[:, 1])

    end = np.where(np.less(height, middle[:, 1])[:, None], low, high)
    one, other = crossing(low, high), crossing(middle, end)
    return levels, level, np.column_stack([(one + other) / 2, height]), np.abs(one - other)


def _rings(corners: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Radii; and the ring, middle and area of each triangle."""
    middles, sides = corners.mean(axis=1), corners[:, 1:] - corners[:, :1]
    radii, areas = np.linalg.norm(middles, axis=1), np.abs(np.linalg.det(sides)) / 2 + 1e-30
    ring = np.unique(np.floor(radii / radii.max() * 11.999), return_inverse=True)[1]
    return np.bincount(ring, areas * radii) / np.bincount(ring, areas), ring, middles, areas


def _gathered(count: int, level: Floats, values: Floats, widths: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, least and greatest at each level; NaN where there is no material."""
    found = np.isfinite(values)
    level, values, widths = level[found], values[found], widths[found]
    low, high = np.full(count, np.nan), np.full(count, np.nan)
    np.fmin.at(low, level, values)
    np.fmax.at(high, level, values)
    total = np.bincount(level, widths, count)
    return np.bincount(level, widths * values, count) / np.where(total > 0, total, np.nan), low, high
