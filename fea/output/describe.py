"""Solids, regions, supports, loads and measures in words."""

import math
from collections.abc import Iterable
from pathlib import PurePath

from fea.case import measures, shapes
from fea.case.problem import Check, Field, Load, Measure, Patch, Region, Section, Support
from fea.output.numbers import number, percent, vector, with_unit

_QUANTITIES = {
    "displacement": "displacement",
    **{f"u{axis}": f"displacement u{axis}" for axis in "xyz"},
    **{name: f"normal stress σ{name[1:]}" for name in ("sxx", "syy", "szz")},
    **{name: f"shear stress τ{name[1:]}" for name in ("sxy", "syz", "sxz")},
    "von_mises": "von Mises stress",
    "s1": "first principal stress σ1",
    "s3": "third principal stress σ3",
    "max_shear": "maximum shear stress",
    **{f"r{axis}": f"average rotation about {axis}" for axis in "xyz"},
    "inertia": "least second moment of area",
    **{f"inertia_{axis}": f"second moment of area about {axis}" for axis in "xyz"},
    "axial_stress": "mean normal stress",
    "shear_stress": "mean shear stress",
    **{f"reaction_{axis}": f"reaction along {axis}" for axis in "xyz"},
    "frequency": "natural frequency",
}
_TAKES = {"max": "highest", "min": "lowest", "mean": "mean"}


def quantity(name: str) -> str:
    return _QUANTITIES.get(name, name.replace("_", " "))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def direction(unit: Iterable[float]) -> str:
    """An axis by name, or else the components."""
    parts = list(unit)
    return next(
        (axis for axis, part in zip("xyz", parts, strict=True) if part > 0.999),
        vector(round(part, 2) for part in parts),
    )


def measure(what: Measure) -> str:
    name = quantity(what.quantity)
    if what.quantity in measures.MODAL:
        return f"{name} of mode {what.mode}"
    if what.quantity in (*measures.DISPLACEMENTS, *measures.STRESSES) and what.at is None:
        name = f"{_TAKES[what.take]} {name}"
    return f"{name} {place(what)}"


def place(what: Measure) -> str:
    if what.at is not None:
        return f"at {vector(what.at)}"
    if what.section:
        return f"on the section {section(what.section)}"
    if what.on:
        return f"on {region(what.on)}"
    return f"at support “{what.support}”" if what.support else "of the whole part"


def section(cut: Section) -> str:
    return cut.label or f"through {vector(cut.point)}, square to {vector(cut.normal, 3)}"


def region(patches: Region) -> str:
    return "; and ".join(map(_patch, patches))


def _patch(patch: Patch) -> str:
    parts = []
    for axis, condition in zip("xyz", (patch.x, patch.y, patch.z), strict=True):
        if isinstance(condition, tuple):
            parts.append(f"{axis} = {number(condition[0])} to {number(condition[1])}")
        elif condition is not None:
            parts.append(f"{axis} = {number(condition)}")
    if patch.center is not None:
        parts.append(f"within Ø{number(patch.diameter)} about {vector(patch.center)}")
    if patch.near is not None:
        parts.append(f"{'' if patch.edge else 'the face '}nearest {vector(patch.near)}")
    if patch.group is not None:
        parts.append(f"group {patch.group}")
    return ("the edge " if patch.edge else "") + ", ".join(parts)


def support(held: Support) -> str:
    if held.type == "sliding":
        return "sliding"
    if held.type == "elastic":
        return f"elastic, {vector(held.stiffness)} N/mm"
    moved = f", moved by {vector(held.displacement)} mm" if any(held.displacement) else ""
    return f"{held.type} in {', '.join(held.directions)}{moved}"


def load(applied: Load, between: str = ", ") -> str:
    parts = []
    if applied.force is not None:
        through = f" through {vector(applied.at)}" if applied.at is not None else ""
        parts.append(f"force {_directed(applied.force, 'N')}{through}")
    if applied.moment is not None:
        parts.append(f"moment {_directed(applied.moment, 'N·mm', 'about')}")
    if applied.pressure is not None:
        parts.append(f"pressure {number(applied.pressure)} MPa")
    if applied.bearing is not None:
        parts.append(f"bearing load {_directed(applied.bearing, 'N')}")
    if applied.gravity is not None:
        parts.append(f"gravity {_directed(applied.gravity, 'm/s²', factor=1e-3)}")
    if applied.spin is not None:
        parts.append(f"spin {_directed(applied.spin, 'rpm', 'about', 30 / math.pi)}")
    if isinstance(applied.temperature, Field):
        parts.append(f"temperature rise {applied.temperature.formula}")
    elif applied.temperature is not None:
        parts.append(f"temperature rise {number(applied.temperature)} K")
    return between.join(parts)


def _directed(values: shapes.Vector, unit: str, word: str = "along", factor: float = 1.0) -> str:
    used = [(axis, value) for axis, value in zip("xyz", values, strict=True) if value]
    if len(used) != 1:
        return f"{vector(value * factor for value in values)} {unit}"
    axis, value = used[0]
    return f"{number(abs(value) * factor)} {unit} {word} {'+' if value > 0 else '−'}{axis}"


def limits(check: Check) -> str:
    pairs = (("at most", check.allowable), ("at least", check.required))
    return ", ".join(f"{words} {with_unit(number(v), check.unit)}" for words, v in pairs if v is not None)


def tolerance(check: Check) -> str:
    return with_unit(number(check.tolerance), check.unit) if check.absolute else percent(check.tolerance)


def solid(step: shapes.Solid) -> str:
    copies = math.prod(pattern.count for pattern in step.patterns)
    return (
        ("cut away: " if step.cut else "")
        + _shape(step.shape)
        + (f"; {copies} of them" if copies > 1 else "")
    )


def _shape(shape: shapes.Shape) -> str:
    match shape:
        case shapes.Box():
            size = " × ".join(number(high - low) for low, high in zip(shape.low, shape.high, strict=True))
            return f"box {size} from {vector(shape.low)}"
        case shapes.Cylinder():
            bore = f", bore Ø{number(shape.bore)}," if shape.bore else ""
            return f"cylinder Ø{number(shape.diameter)}{bore} {_run(shape.start, shape.end)}"
        case shapes.Extrusion():
            span = f"{shape.axis} = {number(shape.span[0])} to {number(shape.span[1])}"
            return f"outline {_outline(shape.outline)} extruded over {span}"
        case shapes.Revolution():
            turn = f"{number(math.degrees(shape.angle))}° about {shape.axis}"
            return f"outline {_outline(shape.outline)} turned {turn}"
        case shapes.Member():
            return f"{_profile(shape.profile)} {_run(shape.start, shape.end)}"
        case shapes.Weld():
            legs = " and ".join(number(math.hypot(*leg)) for leg in shape.legs)
            return f"fillet weld with legs {legs} {_run(shape.start, shape.end)}"
        case shapes.Keyway():
            size = f"{number(shape.width)} wide, {number(shape.depth)} deep"
            return f"keyway {size}, {_run(shape.start, shape.end)}"
        case shapes.Imported():
            return f"file {PurePath(shape.path).name}"


def _run(start: shapes.Vector, end: shapes.Vector) -> str:
    return f"from {vector(start)} to {vector(end)}"


def _outline(corners: tuple[shapes.Corner, ...]) -> str:
    if len(corners) > 12:
        return f"of {len(corners)} points"
    return " ".join(
        vector(c.point, 4) + (f" R{number(c.rounding, 4)}" if c.rounding else "") for c in corners
    )


def _profile(profile: shapes.Profile) -> str:
    circular = profile.kind in ("round", "pipe")
    sizes = [profile.height, 0.0 if circular else profile.width, profile.thickness, profile.flange]
    return f"{profile.kind} {'Ø' * circular}" + " × ".join(number(size) for size in sizes if size)
