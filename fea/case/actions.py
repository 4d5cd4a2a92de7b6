"""`[[support]]` and `[[load]]` tables to what holds the part and what acts on it."""

import math
from dataclasses import replace

from fea.case import vectors
from fea.case.entry import Entry
from fea.case.fields import read_temperature
from fea.case.places import read_region
from fea.case.problem import Load, Motion, Support
from fea.case.shapes import Vector
from fea.case.vectors import AXES
from fea.quantities.kinds import ACCELERATION, FORCE, LENGTH, MOMENT, SPIN, STIFFNESS, STRESS, Kind

_MOTIONS: tuple[Motion, ...] = ("x", "y", "z", "rx", "ry", "rz")
_ON_SURFACE = ("force", "moment", "pressure", "bearing")
_ON_BODIES = ("gravity", "spin", "temperature")
_VECTORS = {"force": FORCE, "at": LENGTH, "moment": MOMENT, "bearing": FORCE, "gravity": ACCELERATION}


def read_support(entry: Entry, name: str) -> Support:
    kind = entry.get("type")
    support = Support(name, kind, read_region(entry), _directions(entry), origin=entry.origin)
    if kind != "fixed":
        entry.forbid(["displacement"], "only a fixed support can be moved.")
    if kind != "elastic":
        entry.forbid(["stiffness"], "only an elastic support has springs.")
    if kind == "elastic":
        return _with_springs(entry, support)
    if kind == "fixed" and "displacement" in entry:
        if len(support.directions) > 1 and not isinstance(entry.get("displacement"), list):
            entry.refuse(
                "displacement", "it has no direction. Give [x, y, z], or a single one in directions."
            )
        return replace(support, displacement=_along(entry, "displacement", LENGTH, support.directions))
    return support


def _directions(entry: Entry) -> tuple[Motion, ...]:
    if "directions" not in entry:
        return AXES
    given = tuple(motion for motion in _MOTIONS if motion in entry.words("directions"))
    if entry.get("type") == "sliding":
        entry.forbid(["directions"], "a sliding support holds along the surface's normal.")
    elif not given:
        entry.refuse("directions", 'it holds nothing. Name at least one of "x", "y" and "z".')
    elif entry.get("type") != "pinned" and set(given) - set(AXES):
        entry.refuse("directions", 'only a pinned support takes rx, ry and rz. Use "x", "y" and "z" here.')
    return given


def _with_springs(entry: Entry, support: Support) -> Support:
    stiffness = _along(entry, "stiffness", STIFFNESS, support.directions)
    if min(stiffness) < 0 or not any(stiffness):
        entry.refuse(
            "stiffness", "a spring cannot be negative, nor all of them zero. Make it greater than zero."
        )
    sprung = tuple(axis for axis, spring in zip(AXES, stiffness, strict=True) if spring)
    return replace(support, stiffness=stiffness, directions=sprung)


def _along(entry: Entry, key: str, kind: Kind, directions: tuple[Motion, ...]) -> Vector:
    """Three values, or one for each of the directions."""
    if not isinstance(entry.get(key), list):
        size = entry.number(key, kind)
        x, y, z = (size if axis in directions else 0.0 for axis in AXES)
        return x, y, z
    vector = entry.vector(key, kind)
    for axis, size in zip(AXES, vector, strict=True):
        if size and axis not in directions:
            entry.refuse(
                key, f"it acts in {axis}, which directions leaves free. Add {axis} there, or put 0 here."
            )
    return vector


def read_load(entry: Entry, name: str) -> Load:
    given = {key: entry.vector(key, _VECTORS[key]) for key in entry.among(_VECTORS)}
    load = Load(
        name,
        on=read_region(entry) if entry.among(_ON_SURFACE) else None,
        pressure=entry.number("pressure", STRESS) if "pressure" in entry else None,
        spin=_spin(entry) if "spin" in entry else None,
        temperature=read_temperature(entry) if "temperature" in entry else None,
        origin=entry.origin,
        **given,
    )
    _check_combination(entry)
    return load


def is_zero(load: Load) -> bool:
    parts = (load.force, load.moment, load.bearing, load.gravity, load.spin)
    return not (load.pressure or load.temperature or any(any(part) for part in parts if part))


def _spin(entry: Entry) -> Vector:
    speed = entry.number("spin", SPIN)
    if "axis" not in entry:
        entry.refuse("axis", 'this key is missing. Name the axis of the spin: "x", "y" or "z".')
        return math.nan, math.nan, math.nan
    return vectors.scaled(entry.direction("axis"), speed)


def _check_combination(entry: Entry) -> None:
    kinds = entry.among((*_ON_SURFACE, *_ON_BODIES))
    if not kinds:
        entry.refuse(None, f"it holds no load. Give one of {', '.join((*_ON_SURFACE, *_ON_BODIES))}.")
    elif len(kinds) > 1 and kinds != ["force", "moment"]:
        entry.refuse(kinds[-1], f"it cannot share a table with {kinds[0]}. Give each its own [[load]].")
    elif kinds[0] in _ON_BODIES:
        entry.forbid(["on"], f"{kinds[0]} acts on all bodies.")
    if "force" not in kinds:
        entry.forbid(["at"], "only a force acts through a point.")
    if "spin" not in kinds:
        entry.forbid(["axis"], "only a spin has an axis.")
