"""Safety factors, in states of stress that statics gives exactly, so to the solver's round-off."""

import numpy as np
import parts
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parts import CORNER, HELD, bar, box, rod

import fea
from fea.measure.thickness import thickest
from fea.model.strength import usage
from fea.model.structure import ElasticMaterial

EXACT = 1e-4


def cube(material, stresses, checks, side=10):
    loads = [
        {"pressure": -stress, "on": {axis: side}}
        for axis, stress in zip("xyz", stresses, strict=True)
        if stress
    ]
    return fea.solve(
        parts.case([box((0, 0, 0), (side,) * 3)], [CORNER], loads, checks, material=material), side / 2
    )


def factors(result):
    return [check.safety_factor for check in result.checks.values()]


LOCAL = [{"measure": name} for name in ("von_mises", "max_shear", "sxx")] + [
    {"measure": "sxx", "at": [5, 5, 5]}
]


@pytest.mark.parametrize(
    ("material", "stresses", "factor"),
    [
        ("grey iron", (150, 120, 100), 200 / 150),
        ("grey iron", (-300, 0, 0), 720 / 300),
        ("grey iron", (-300, 100, 0), 200 / 100),
        ("D2", (-800, 0, 0), 1650 / 800),
        ({"name": "D2", "tensile_strength": 1000}, (800, 0, 0), 1000 / 800),
        ({"E": 7e4, "nu": 0.2, "tensile_strength": 50}, (-25, 0, 0), 2),
        ("S235", (100, -100, 0), 235 / 100 / 3**0.5),
    ],
)
def test_a_local_factor_is_of_the_whole_stress_by_the_materials_own_criterion(material, stresses, factor):
    assert factors(cube(material, stresses, LOCAL)) == pytest.approx([factor] * 4, rel=EXACT)


def test_tool_steel_has_no_factor_in_tension_and_says_why():
    pull = {"pressure": -800, "on": {"x": 10}}
    checks = [{"measure": "s1"}, {"measure": "axial_stress", "section": {"x": 5}}]
    result = fea.verify(
        parts.case([box((0, 0, 0), (10, 10, 10))], [CORNER], [pull], checks, material="D2"), review=False
    )
    assert factors(result) == [None, None]
    assert all("has no tensile_strength" in check.reason for check in result.checks.values())


def test_a_brittle_material_is_warned_of_by_its_principal_stress():
    assert not any("strength" in text for text in cube("grey iron", (-300, 0, 0), []).warnings)
    assert any(
        "principal tension reaches about 250" in text
        for text in cube("grey iron", (250, 250, 250), []).warnings
    )


def test_the_weaker_material_governs_though_it_has_less_stress():
    sleeve = {"E": 70e3, "nu": 0.3, "yield_strength": 50}
    solids = [box((0, 0, 0), (40, 10, 10), material="S355"), box((0, 10, 0), (40, 15, 10), material=sleeve)]
    stretch = {"type": "fixed", "on": {"x": 40}, "directions": ["x"], "displacement": 0.024}
    checks = [{"measure": "von_mises"}, {"measure": "axial_stress", "section": {"x": 20}}]
    checks += [{"measure": "sxx", "section": {"x": 20}, "take": "mean"}]
    result = parts.solved(solids, [CORNER, stretch], [], checks, size=5)
    assert result.checks["check 1"].fe == pytest.approx(126, rel=EXACT)
    assert factors(result)[1:] == pytest.approx([50 / 42] * 2, rel=EXACT)
    verified = fea.verify(parts.case(solids, [CORNER, stretch], [], checks[:1]), review=False)
    assert factors(verified) == pytest.approx([50 / 42], rel=EXACT)


@pytest.mark.parametrize(("below", "above"), [(1, 1), (1, 3), (0, 2)])
def test_a_section_of_several_materials_is_transformed(below, above):
    layers = [(-10 - below, -10, 210e3, 235), (-10, 10, 10e3, 8), (10, 10 + above, 210e3, 235)][not below :]
    solids = [
        box((0, -5, a), (80, 5, b), material={"E": E, "nu": 0, "yield_strength": S}) for a, b, E, S in layers
    ]
    low, high, E, strength = np.array(layers).T
    neutral = (E * (high**2 - low**2) / 2).sum() / (E * (high - low)).sum()
    rigidity = 10 * (E * ((high - neutral) ** 3 - (low - neutral) ** 3) / 3).sum()
    stresses = 1e4 * E * np.maximum(abs(high - neutral), abs(low - neutral)) / rigidity
    # A pull through the neutral axis bends nothing.
    loads = [{"moment": [0, 1e4, 0], "force": [500, 0, 0], "at": [80, 0, neutral], "on": {"x": 80}}]
    check = parts.solved(solids, [HELD], loads, [{"measure": "bending_stress", "section": {"x": 40}}]).checks[
        "check 1"
    ]
    assert (check.fe, check.safety_factor) == pytest.approx(
        (stresses.max(), (strength / stresses).min()), rel=EXACT
    )


@pytest.mark.parametrize(
    ("material", "side", "strength"),
    [
        ("S235", 16, 235),
        ("S235", 17, 225),
        ("S355", 70, 325),
        ("SS400", 120, 205),
        ({"name": "S355", "yield_strength": 360}, 70, 360),
        ({"name": "S355", "tensile_strength": 500}, 70, 325),
    ],
)
def test_a_thick_product_has_its_standards_lower_strength(material, side, strength):
    result = cube(material, (100, 0, 0), [{"measure": "sxx"}], side)
    assert factors(result) == pytest.approx([strength / 100], rel=EXACT)
    assert any("mm thick" in note for note in result.notes) == (strength not in (235, 360))


@pytest.mark.parametrize(
    ("solids", "thickness"),
    [
        ([bar(300, 200, 12)], 12),
        ([rod(200, 45)], 45),
        ([rod(100, 90, bore=50)], 20),
        ([bar(300, 100, 5), box((0, -25, 0), (60, 25, 70))], 50),
    ],
)
def test_the_thickest_place_is_found(solids, thickness):
    """Chords cut 1% off a round bar."""
    mesh, _ = parts.meshed(parts.case(solids, checks=[{"measure": "volume"}]), 25)
    assert thickest(mesh, 0) == pytest.approx(thickness, rel=0.015)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.floats(-300, 300), min_size=6, max_size=6), st.floats(0.1, 10))
def test_usage_is_in_proportion_to_stress_and_the_same_in_any_axes(stress, times):
    stress, iron = (
        np.array(stress),
        ElasticMaterial("iron", 1e5, 0.26, None, None, 200, compressive_strength=720),
    )
    turned = stress[[1, 2, 0, 4, 5, 3]]
    assert usage(iron, times * turned) == pytest.approx(times * usage(iron, stress), rel=1e-6, abs=1e-6)


SAG = {"force": [0, 0, -1000], "on": {"x": 100}}


def test_an_allowable_holds_on_both_sides():
    """F L³ / 3 E I is 0.25 mm, to which shear adds 3%."""
    checks = [
        {"measure": "uz", "allowable": 0.1},
        {"measure": "uz", "allowable": 0.3},
        {"measure": "uz", "allowable": 0.1, "hand": 0, "tolerance": "0.01 mm"},
        {"measure": "uz", "allowable": 0.1, "take": "max"},
    ]
    over, within, with_hand, one_side = fea.verify(
        parts.case([bar()], [parts.WALL], [SAG], checks, mesh={"accuracy": "10%"}), review=False
    ).checks.values()
    assert (over.findings, over.fe) == (["exceeded"], pytest.approx(-0.256, rel=0.02))
    assert (with_hand.findings, with_hand.fe) == (["exceeded"], pytest.approx(0, abs=0.01))
    assert not within.findings and not one_side.findings


@pytest.mark.slow
def test_a_shoulder_that_yields_is_found_though_the_checked_stress_peaks_at_another():
    """Von Mises is 364 MPa there, by a separate Fourier model of the section that is good to 0.2%."""
    outline = [[0, 0], [0, 22], [40, 22], [40, 15, 0.4], [55, 15], [65, 15], [80, 15], [80, 11, 2], [120, 11]]
    shaft = {"shape": "revolve", "axis": "x", "outline": [*outline, [120, 0]]}
    loads = [
        {"force": [0, 1500, 0], "moment": [100_000, 0, 0], "on": {"x": 120}},
        {"force": [-36_000, 0, 0], "on": {"x": [55, 65]}},
    ]
    check = {"measure": "s1", "on": {"x": [15, 110]}, "allowable": 200}
    material = {"E": 210_000, "nu": 0.3, "yield_strength": 355}
    result = fea.verify(parts.case([shaft], [parts.WALL], loads, [check], material=material), review=False)
    # The stress there is refined to about 1% and taken that much higher, and a noisy peak reads high.
    assert 0.97 < factors(result)[0] / (355 / 364) < 1.002
    assert "The check passed. But a safety factor is only 0.9" in str(result)


@pytest.mark.parametrize(("stress", "told"), [(300, True), (200, False)])
def test_the_last_line_tells_of_a_factor_under_one(stress, told):
    result = cube("S235", (-stress, 0, 0), [{"measure": "sxx", "take": "min"}])
    assert ("But a safety factor is only 0.78." in str(result)) is told
