"""The bender's frame as beams in PyNite, beside the solid: `python benchmarks/frame_joints.py`.

It prints the table of docs/frame-joints.md.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from Pynite import FEModel3D

from fea import handbook
from fea.case.reader import load
from fea.quantities.units import quantity, to_engine
from fea.study.adapt.adaptive import verify
from fea.study.results import CheckResult

CASE = load("frame")
SIZES = {p.name: to_engine(quantity(p.value, p.unit)) for p in CASE.problem.parameters}
STEEL = CASE.problem.materials[0]
G = STEEL.E / (2 * (1 + STEEL.nu))


@dataclass(frozen=True)
class Place:
    """A moment or a sag at `x` on the front rail whose height is the parameter `level`."""

    name: str
    level: str
    x: float
    sag: bool = False


# A tube's width from the leg's face, clear of the joint itself.
BY_THE_LEG = SIZES["length"] - 2 * SIZES["B"]
MIDDLE = SIZES["length"] / 2
PLACES = (
    Place("Lower rail, moment at mid-span, N·mm", "z_low", MIDDLE),
    Place("Lower rail, moment by the right leg, N·mm", "z_low", BY_THE_LEG),
    Place("Top rail, moment at mid-span, N·mm", "z_top", MIDDLE),
    Place("Top rail, moment by the right leg, N·mm", "z_top", BY_THE_LEG),
    Place("Lower rail, sag at mid-span, mm", "z_low", MIDDLE, sag=True),
    Place("Top rail, sag at mid-span, mm", "z_top", MIDDLE, sag=True),
)


def _empty_model() -> Any:
    model = FEModel3D()
    model.add_material("steel", STEEL.E, G, STEEL.nu, 0)
    tube, angle = ([f"{SIZES[name]} mm" for name in ("B", "B", wall)] for wall in ("t", "t_angle"))
    I, J = handbook.tube_inertia(*tube).m, handbook.tube_torsion_constant(*tube).m
    model.add_section("tube", handbook.tube_area(*tube).m, I, I, J)
    A, I = handbook.angle_area(*angle).m, handbook.angle_inertia(*angle).m
    model.add_section("angle", A, I, I, A * SIZES["t_angle"] ** 2 / 3)
    return model


def _join(model: Any, name: str, ends: list[tuple[str, str, str]], section: str = "tube") -> None:
    """A member between two points, each named by three parameters. PyNite's upright axis is Y."""
    nodes = [" ".join(end) for end in ends]
    for node, (x, y, z) in zip(nodes, ends, strict=True):
        if node not in model.nodes:
            model.add_node(node, SIZES[x], SIZES.get(z, 0.0), -SIZES[y])
    model.add_member(name, *nodes, "steel", section)


def beam_model(hinged: bool = False) -> Any:
    """The frame on its centre lines, with rigid joints or with the long rails hinged to the legs."""
    model = _empty_model()
    for x, y in product(("x0", "x1"), ("y0", "y1")):
        _join(model, f"leg {x} {y}", [(x, y, "floor"), (x, y, "z_top")])
        model.def_support(f"{x} {y} floor", *[True] * 6)
    for side, z in product("01", ("z_low", "z_top")):
        _join(model, f"short {side} {z}", [(f"x{side}", "y0", z), (f"x{side}", "y1", z)])
        _join(model, f"long {side} {z}", [("x0", f"y{side}", z), ("x1", f"y{side}", z)])
        model.def_releases(f"long {side} {z}", Rzi=hinged, Rzj=hinged)
    for x in ("x_left", "x_right"):
        _join(model, x, [(x, "y0", "z_low"), (x, "y1", "z_low")], "angle")
        model.add_member_pt_load(x, "FY", -SIZES["W_motor"] / 2, (SIZES["y1"] - SIZES["y0"]) / 2)
    for side in "01":
        _load_rails(model, f"long {side} z_low", f"long {side} z_top")
    model.analyze_linear()
    return model


def _load_rails(model: Any, low: str, top: str) -> None:
    x0, w = SIZES["x0"], -SIZES["W_board"] / 2 / (SIZES["length"] - 2 * SIZES["B"])
    model.add_member_pt_load(low, "FY", -SIZES["W_shaft"] / 2, SIZES["x_shaft"] - x0)
    model.add_member_pt_load(top, "FY", -SIZES["W_former"] / 2, SIZES["x_former"] - x0)
    model.add_member_dist_load(top, "FY", w, w, x0, SIZES["L"] - x0)


def in_beams(model: Any, place: Place) -> float:
    rail, along = model.members[f"long 0 {place.level}"], place.x - SIZES["x0"]
    return float(abs(rail.deflection("dy", along) if place.sag else rail.moment("Mz", along)))


def shear_sag(model: Any, place: Place) -> float:
    """What shear in the two webs adds, which PyNite leaves out: the moment above its chord over G A."""
    rail, along = model.members[f"long 0 {place.level}"], place.x - SIZES["x0"]
    left, here, right = (rail.moment("Mz", x) for x in (0, along, rail.L()))
    webs = 2 * SIZES["t"] * (SIZES["B"] - SIZES["t"])
    return float(abs(here - left - (right - left) * along / rail.L()) / (G * webs))


def as_check(place: Place) -> dict[str, Any]:
    section = {"x": place.x, "y": [0, "B"], "z": [f"{place.level} - B", f"{place.level} + B"]}
    return {
        "section": section,
        **({"measure": "uz", "take": "mean"} if place.sag else {"measure": "bending_moment"}),
    }


def in_solid() -> tuple[CheckResult, ...]:
    checks = (replace(CASE.resolve_measure(**as_check(place)), name=place.name) for place in PLACES)
    return verify(replace(CASE.problem, checks=tuple(checks))).checks


def main() -> None:
    rigid, hinged = beam_model(), beam_model(hinged=True)
    print("| Quantity | Rigid joints | With shear | Hinged rails | Solid ± error |\n|---|---|---|---|---|")
    for place, result in zip(PLACES, in_solid(), strict=True):
        form = ".4f" if place.sag else ",.0f"
        stiff, loose = in_beams(rigid, place), in_beams(hinged, place)
        sheared = f"{stiff + shear_sag(rigid, place):{form}}" if place.sag else ""
        solid = f"{abs(result.fe or 0):{form}} ± {result.error:{form}}"
        print(f"| {place.name} | {stiff:{form}} | {sheared} | {loose:{form}} | {solid} |")


if __name__ == "__main__":
    main()
