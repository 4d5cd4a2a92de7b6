import importlib
import sys
from pathlib import Path

import numpy as np
import parts
import pytest
from parts import HELD, WALL, bar

import fea

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
TIP = {"force": [0, 0, -100], "on": {"x": 100}}


def l_bracket(radius):
    outline = [[0, 0], [10, 0], [10, 30, radius], [40, 30], [40, 40], [0, 40]]
    solid = {"shape": "extrude", "outline": outline, "z": [0, 4]}
    load = {"force": [0, -100, 0], "on": {"x": 40}}
    return parts.case(
        [solid], [{**HELD, "on": {"y": 0}}], [load], [{"measure": "von_mises", "allowable": 500}]
    )


def test_a_sharp_corner_is_singular_and_gets_no_number():
    result = fea.verify(l_bracket(0), review=False)
    (check,) = result.checks.values()
    assert check.findings == ("singular",)
    assert (check.fe, check.error, check.safety_factor) == (None, None, None)
    assert check.location[:2] == pytest.approx((10, 30))
    assert "re-entrant corner" in check.reason and "fillet" in check.reason
    assert len(result.meshes) <= 5


@pytest.mark.slow
def test_the_same_corner_converges_with_a_fillet_of_a_fortieth():
    (check,) = fea.verify(l_bracket(0.25), review=False).checks.values()
    assert check.findings == ()
    assert check.error <= 0.01 * check.fe


def test_max_dofs_ends_in_inconclusive_and_is_kept():
    check = {"measure": "sxz", "at": [50, 5, 0]}
    result = fea.verify(
        parts.case([bar()], [WALL], [TIP], [check], mesh={"max_dofs": 4000, "accuracy": "0.05%"}),
        review=False,
    )
    (found,) = result.checks.values()
    assert found.findings == ("inconclusive",)
    assert "max_dofs" in found.reason
    assert max(mesh.dofs for mesh in result.meshes) <= 4000


def test_a_value_that_is_zero_agrees_with_zero():
    checks = [
        {"name": "fibre", "hand": "0 MPa", "measure": "sxx", "at": [50, 0, 0]},
        {"name": "force", "hand": "0 N", "measure": "axial_force", "section": {"x": 50}},
        {"name": "sideways", "hand": "0 mm", "measure": "uy", "on": {"x": 100}, "take": "mean"},
        {"name": "reaction", "hand": "0 N", "measure": "reaction_y", "support": "wall"},
    ]
    result = fea.verify(parts.case([bar()], [WALL], [TIP], checks), review=False)
    assert result.ok
    assert result.meshes[-1].dofs < 60_000


def test_leaving_the_assumptions_is_warned_of():
    warnings = " ".join(parts.solved([bar(100, 10, 4)], [WALL], [{**TIP, "force": [0, 0, -400]}]).warnings)
    assert "past the yield strength" in warnings and "not small" in warnings
    assert not parts.solved([bar()], [WALL], [TIP]).warnings


def test_a_part_microns_across_is_warned_of():
    speck = parts.solved([bar(0.1, 0.01, 0.02)], checks=[{"measure": "volume"}], size=0.01)
    assert "unusual for a machine part" in speck.warnings[0]


def test_one_mesh_gives_no_bar_and_no_verdict():
    check = {"hand": "99 MPa", "measure": "bending_stress", "section": {"x": 0}}
    (found,) = parts.solved([bar()], [WALL], [TIP], [check]).checks.values()
    assert (found.fe, found.error, found.findings) == (pytest.approx(15), None, ())
    assert "no verdict" in found.reason


def test_a_uniform_study_extrapolates_toward_the_exact_frequency():
    sleeve = {"type": "sliding", "on": [{"y": -5}, {"y": 5}, {"z": -5}, {"z": 5}]}
    given = parts.case([bar(100, 10, 10)], [sleeve, WALL], checks=[{"measure": "frequency", "mode": 4}])
    (check,) = fea.converge(given, [14, 7, 3.5]).checks.values()
    exact = 7 / 400 * np.sqrt(parts.E * 0.7 / (1.3 * 0.4) / parts.DENSITY)
    assert abs(check.extrapolation.value - exact) < abs(check.history[-1] - exact) <= check.error


@pytest.mark.slow
@pytest.mark.parametrize("family", ["hollow_sphere", "twisted_rectangle", "lined_cylinder"])
def test_calibration_sample(family, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(BENCHMARKS), *sys.path])
    import calibrate

    rows = calibrate.bar_trial((getattr(calibrate.exact, family), [4711], slice(None)))
    assert all(row["error"] <= row["bar"] and not row["false"] for row in rows)


def test_a_value_right_on_its_limit_is_given_up_early():
    check = {"measure": "bending_stress", "section": {"x": 0}, "allowable": "15 MPa"}
    result = fea.verify(parts.case([bar()], [WALL], [TIP], [check]), review=False)
    (found,) = result.checks.values()
    assert (found.findings, len(result.meshes)) == (("inconclusive",), 3)
    assert "too close" in found.reason


def test_a_verdict_on_an_unconverged_value_comes_with_a_warning():
    check = {
        "name": "shear",
        "hand": "0.75 MPa",
        "tolerance": "60%",
        "measure": "max_shear",
        "at": [50, 5, 0],
    }
    mesh = {"max_dofs": 9000, "accuracy": "0.05%"}
    result = fea.verify(parts.case([bar()], [WALL], [TIP], [check], mesh=mesh), review=False)
    assert result.ok
    assert '"shear" was judged before it had converged' in result.warnings[0]


def test_free_thermal_bending_has_no_stress():
    check = {"hand": "0 MPa", "measure": "von_mises"}
    result = fea.verify(
        parts.case([parts.rod(40)], [], [{"temperature": "50 K * x/(40 mm)"}], [check]), review=False
    )
    assert (result.ok, result.warnings) == (True, ())


def test_a_point_between_two_materials_gives_one_side_and_names_the_other():
    soft = parts.box((0, 10, 0), (40, 20, 10), material={"E": parts.E / 4, "nu": 0.3})
    pull = {"type": "fixed", "directions": ["x"], "displacement": [0.04, 0, 0], "on": {"x": 40}}
    check = {"measure": "sxx", "at": [20, 10, 5]}
    result = fea.verify(
        parts.case([parts.box((0, 0, 0), (40, 10, 10)), soft], [parts.CORNER, pull], [], [check]),
        review=False,
    )
    (found,) = result.checks.values()
    assert (found.fe, found.findings) == (pytest.approx(200), [])
    assert "the other has about 50 MPa" in result.warnings[0]


@pytest.mark.long
def test_a_thin_wall_s_wrinkling_is_found_below_the_column_s_own_mode():
    section = {"shape": "tube", "width": 40, "thickness": 1}
    tube = {"shape": "member", "from": [0, 0, 0], "to": [1400, 0, 0], "section": section}
    guide = {"type": "fixed", "directions": ["y", "z"], "on": {"x": 1400}}
    load, check = {"pressure": 1, "on": {"x": 1400}}, {"measure": "buckling_factor"}
    given = parts.case([tube], [WALL, guide], [load], [check], mesh={"accuracy": "5%"})
    (found,) = fea.verify(given, review=False).checks.values()
    # Each wall is a long plate on hinges, 39 wide; the solid corners stiffen it by up to 2%. The
    # column's own mode, which the first mesh puts lowest, is at 512.
    plate = 4 * np.pi**2 * parts.E / (12 * (1 - 0.3**2) * 39**2)
    assert abs(found.fe - plate) <= found.error + 0.02 * plate


def test_a_limit_that_was_typed_holds_even_if_it_equals_the_default():
    given = parts.case(
        [parts.bar()], [parts.WALL], [{"pressure": 1, "on": {"x": 100}}], mesh={"max_dofs": 600_000}
    )
    with pytest.raises(fea.InputError, match="over the limit of 600,000"):
        fea.solve(given, 0.6)


@pytest.mark.slow
def test_one_stretch_of_a_ring_of_equal_peaks_is_refined():
    outline = [[0, 0], [0, 10], [40, 10, 0.5], [40, 15], [80, 15], [80, 0]]
    shaft = {"shape": "revolve", "axis": "x", "outline": outline}
    pull = {"force": [10000, 0, 0], "on": {"x": 80}}
    case = parts.case([shaft], [parts.HELD], [pull], [{"measure": "s1"}], mesh={"accuracy": "4%"})
    result = fea.verify(case, review=False)
    (found,) = result.checks.values()
    # From an axisymmetric model. Refining the whole ring takes over 400,000 unknowns.
    assert abs(found.fe - 111.3) <= found.error <= 0.04 * found.fe
    assert result.meshes[-1].dofs < 120_000


@pytest.mark.slow
def test_the_bar_holds_a_peak_that_lies_beside_the_refined_stretch():
    outline = [[0, 0], [80, 0], [80, 10], [35, 10, 1.5], [35, 15], [0, 15]]
    shaft = {"shape": "revolve", "axis": "x", "outline": outline}
    load = {"force": [-500, 0, 0], "moment": [40000, 36000, 48000], "on": {"x": 80}}
    case = parts.case([shaft], [parts.HELD], [load], [{"measure": "von_mises"}], mesh={"accuracy": "2%"})
    (found,) = fea.verify(case, review=False).checks.values()
    # From an axisymmetric model with waves round it, which is good to 0.05 MPa.
    assert abs(found.fe - 154.23) <= found.error


@pytest.mark.slow
def test_a_short_straight_fillet_converges_though_its_stretches_differ():
    """Near its free ends the stretches cannot speak for one another, so each must be resolved."""
    outline = [[0, 0], [20, 0], [20, 76, 0.65], [96, 76], [96, 96], [0, 96]]
    solid, load = (
        {"shape": "extrude", "outline": outline, "z": [0, 14]},
        {"force": [0, -280, 0], "on": {"x": 96}},
    )
    case = parts.case([solid], [{**HELD, "on": {"y": 0}}], [load], [{"measure": "max_shear"}])
    (check,) = fea.verify(case, review=False).checks.values()
    assert check.findings == () and check.error <= 0.01 * check.fe


def test_a_rounded_tube_is_refined_at_its_section_and_statics_asks_for_no_more():
    section = {"shape": "tube", "width": 30, "thickness": 2, "radius": 4}
    tube = {"shape": "member", "from": [0, 0, 0], "to": [200, 0, 0], "section": section}
    check = {"measure": "bending_stress", "section": {"x": 100}}
    result = fea.verify(parts.case([tube], [WALL], [{**TIP, "on": {"x": 200}}], [check]), review=False)

    def rounded(width, r):
        corner = np.pi * r**4 / 16 + 2 * (width / 2 - r) * r**3 / 3 + (width / 2 - r) ** 2 * np.pi * r**2 / 4
        return ((width - 2 * r) * width**3 + 2 * r * (width - 2 * r) ** 3) / 12 + 4 * corner

    (found,) = result.checks.values()
    assert (
        abs(found.fe - 100 * 100 * 15 / (rounded(30, 4) - rounded(26, 2))) <= found.error <= 0.01 * found.fe
    )
    assert len(result.meshes) == 3


@pytest.mark.slow
def test_the_greatest_of_a_sphere_s_like_displacements_is_within_its_error_bar(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    calibrate = importlib.import_module("calibrate")
    rows = calibrate.bar_trial((calibrate.exact.hollow_sphere, [8128, 4, 3], slice(None)))
    assert all(row["error"] <= row["bar"] for row in rows)


@pytest.mark.long
def test_a_tiny_groove_keeps_one_fine_stretch_and_is_found_beside_a_large_one():
    """A separate axisymmetric model gives 237.1 MPa in it, to 0.2%, and 160 MPa in the large groove."""
    large = [[28.46, 15], [28.46, 12, 1.4], [31.54, 12, 1.4], [31.54, 15]]
    tiny = [[69.934, 15], [69.934, 14.6, 0.06], [70.066, 14.6, 0.06], [70.066, 15]]
    outline = [[0, 0], [0, 15], *large, *tiny, [100, 15], [100, 0]]
    quarter = {"shape": "revolve", "axis": "x", "angle": "90 deg", "outline": outline}
    load, check = {"force": [7500, 0, 0], "on": {"x": 100}}, {"measure": "von_mises", "on": {"x": [15, 90]}}
    case = parts.case([quarter], [parts.CORNER], [load], [check], mesh={"accuracy": "5%"})
    (found,) = fea.verify(case, review=False).checks.values()
    assert found.findings == () and abs(found.fe - 237.1) <= found.error
