"""Random corners, sharp and filleted. Each function returns a case's tables and a check's."""

import numpy as np

STEEL = {"E": 200e3, "nu": 0.3}
_ALL = ["x", "y", "z", "rx", "ry", "rz"]


def _rounding(rng, section, filleted):
    """From 1/40 of the section to 1/6 of it."""
    return section / rng.choice([40, 40, 20, 6]) if filleted else 0


def bracket(rng, filleted):
    t, arm = rng.uniform(8, 20), rng.uniform(3, 5)
    width, reach = t * rng.uniform(0.3, 1.2), arm * t
    outline = [
        [0, 0],
        [t, 0],
        [t, reach - t, _rounding(rng, t, filleted)],
        [reach, reach - t],
        [reach, reach],
        [0, reach],
    ]
    case = {
        "solid": [{"shape": "extrude", "outline": outline, "z": [0, width]}],
        "support": [{"type": "pinned", "directions": _ALL, "on": {"y": 0}}],
        "load": [{"force": [0, -20 * width, 0], "on": {"x": reach}}],
    }
    return case, {"measure": str(rng.choice(["von_mises", "max_shear"]))}


def shoulder(rng, filleted):
    d = rng.uniform(15, 40)
    D = d * rng.uniform(1.4, 2)
    outline = [
        [0, 0],
        [0, D / 2],
        [D, D / 2],
        [D, d / 2, _rounding(rng, d, filleted)],
        [3 * D, d / 2],
        [3 * D, 0],
    ]
    case = {
        "solid": [{"shape": "revolve", "axis": "x", "outline": outline}],
        "support": [{"type": "fixed", "on": {"x": 0}}],
        "load": [{"force": [0, 0, -d * d], "on": {"x": 3 * D}}],
    }
    return case, {"measure": "s1", "on": {"x": [0.9 * D, 1.5 * D]}}


def taper(rng, filleted):
    """A shallow kink, whose singularity is weak."""
    h = rng.uniform(10, 20)
    run = 0.6 * h / np.tan(np.radians(rng.uniform(20, 50)))
    rounding = _rounding(rng, h, filleted)
    end = 4 * h + run
    outline = [[0, 0], [end, 0], [end, h], [h + run, h, rounding], [h, 1.6 * h], [0, 1.6 * h]]
    case = {
        "solid": [{"shape": "extrude", "outline": outline, "z": [0, h / 3]}],
        "support": [{"type": "sliding", "on": [{"x": 0}, {"y": 0}, {"z": 0}]}],
        "load": [{"pressure": -50, "on": {"x": end}}],
    }
    return case, {"measure": "s1"}


def notch(rng, filleted):
    h = rng.uniform(15, 30)
    depth = h * rng.uniform(0.2, 0.35)
    half = depth * np.tan(np.radians(rng.uniform(30, 55)))
    root = [2 * h, h - depth, _rounding(rng, h, filleted)]
    outline = [[0, 0], [4 * h, 0], [4 * h, h], [2 * h + half, h], root, [2 * h - half, h], [0, h]]
    case = {
        "solid": [{"shape": "extrude", "outline": outline, "z": [0, h / 5]}],
        "support": [{"type": "sliding", "on": [{"x": 0}, {"z": 0}]}],
        "load": [{"moment": [0, 0, -(h**3)], "on": {"x": 4 * h}}],
    }
    return case, {"measure": "sxx"}


def wall(rng, filleted):
    """The edge of a fixed face; on a sliding one, the same edge is harmless."""
    h = rng.uniform(10, 30)
    b, length = h * rng.uniform(0.5, 2), h * rng.uniform(2, 5)
    case = {
        "solid": [{"shape": "box", "from": [0, 0, 0], "to": [length, b, h]}],
        "support": [{"type": "sliding" if filleted else "fixed", "on": {"x": 0}}],
        "load": [{"moment": [0, 10 * b * h * h, 0], "on": {"x": length}}],
    }
    return case, {"measure": "von_mises"}


def joint(rng, filleted):
    """A butt joint of steel to a softer material; or of two steels that differ only in strength."""
    d = rng.uniform(10, 30)
    other = {**STEEL, "yield_strength": 300} if filleted else {"E": rng.uniform(10e3, 70e3), "nu": 0.34}
    case = {
        "solid": [
            {"shape": "box", "from": [0, 0, 0], "to": [2 * d, d, d]},
            {"shape": "box", "from": [2 * d, 0, 0], "to": [4 * d, d, d], "material": other},
        ],
        "support": [{"type": "sliding", "on": [{"x": 0}, {"y": 0}, {"z": 0}]}],
        "load": [{"pressure": -50, "on": {"x": 4 * d}}],
    }
    return case, {"measure": "s1"}


FAMILIES = (bracket, shoulder, taper, notch, wall, joint)
