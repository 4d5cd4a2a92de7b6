import numpy as np
import parts
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parts import HELD, WALL, bar, box, rod, solved

import fea

W = parts.DENSITY * 9810 * 200 + 0.01 * 10
EXACT = 1e-8


@pytest.fixture(scope="module")
def beam():
    loads = [
        {"gravity": [0, 0, "-9.81 m/s^2"]},
        {"pressure": 0.01, "on": {"z": 10}},
        {"force": [40, 0, 0], "moment": [500, 0, 0], "on": {"x": 100}},
    ]
    return solved([bar()], [WALL], loads, size=9)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0.01, 99.99))
def test_resultants_are_exact_on_a_coarse_mesh_anywhere(beam, x):
    section, left = {"x": x}, 100 - x
    # The plane is nudged off the nodes by 1e-5 mm, which shows in the loads that it passes.
    assert beam.measure("shear_force", section=section) == pytest.approx(W * left, abs=1e-5)
    assert beam.measure("bending_moment", section=section) == pytest.approx(W * left**2 / 2, abs=1e-5)
    assert beam.measure("axial_force", section=section) == pytest.approx(40, rel=1e-6)
    assert beam.measure("torque", section=section) == pytest.approx(500, rel=1e-6)


@pytest.mark.parametrize("x", [0, 100])
def test_an_end_face_is_a_section(beam, x):
    assert beam.measure("area", section={"x": x}) == pytest.approx(200, rel=EXACT)
    assert beam.measure("torque", section={"x": x}) == pytest.approx(500, rel=1e-6)


def test_second_moments(beam):
    found = [
        beam.measure(name, section={"x": 31}) for name in ("inertia_y", "inertia_z", "inertia_x", "inertia")
    ]
    assert found == pytest.approx([20000 / 3, 5000 / 3, 25000 / 3, 5000 / 3], rel=EXACT)


def test_an_oblique_cut(beam):
    section = {"point": [50, 0, 0], "normal": [1, 1, 0], "radius": 30}
    assert beam.measure("area", section=section) == pytest.approx(200 * 2**0.5, rel=EXACT)
    assert beam.measure("axial_force", section=section) == pytest.approx(40 / 2**0.5, rel=1e-6)


@pytest.mark.parametrize("section", [{"x": 101}, {"x": 50, "y": [6, 9]}])
def test_a_section_that_misses_says_where_the_part_is(beam, section):
    with pytest.raises(fea.InputError, match=r"does not cut the part.*\(100, 5, 10\)"):
        beam.measure("area", section=section)


def test_pure_bending_has_no_membrane_part_and_half_a_section_carries_half():
    bent = solved([bar()], [HELD], [{"moment": [0, 2e4, 0], "on": {"x": 100}}])
    assert bent.measure("axial_stress", section={"x": 43}) == pytest.approx(0, abs=1e-8)
    assert bent.measure("bending_stress", section={"x": 43}) == pytest.approx(30, rel=EXACT)
    # A window's edge has a margin of 1e-4 mm.
    assert bent.measure("axial_force", section={"x": 43, "z": [0, 10]}) == pytest.approx(1500, rel=1e-6)
    assert bent.measure("ry", on={"x": 100}) == pytest.approx(2e4 * 100 / (parts.E * 20000 / 3), rel=EXACT)


def test_an_angle_bends_about_its_principal_axes():
    outline = [[0, 0], [30, 0], [30, 5], [5, 5], [5, 30], [0, 30]]
    bent = solved(
        [{"shape": "extrude", "outline": outline, "x": [0, 60]}],
        [HELD],
        [{"moment": [0, 1e4, 0], "on": {"x": 60}}],
    )
    centre = (150 * 15 + 125 * 2.5) / 275
    I = 5 * 30**3 / 3 + 25 * 5**3 / 3 - 275 * centre**2
    product = 150 * 15 * 2.5 + 125 * 2.5 * 17.5 - 275 * centre**2
    y, z = (np.array(outline) - centre).T
    expected = np.abs(1e4 * (I * z - product * y) / (I**2 - product**2)).max()
    assert bent.measure("bending_stress", section={"x": 29}) == pytest.approx(expected, rel=EXACT)


def test_ranges_pick_out_one_member_of_two():
    prongs = [box((0, y, 0), (50, y + 10, 10)) for y in (0, 20)]
    loads = [{"force": [0, 0, f], "on": {"x": 50, "y": [y, y + 10]}} for y, f in ((0, 10), (20, 30))]
    fork = solved(prongs, [WALL], loads)
    assert fork.measure("bending_moment", section={"x": 20, "y": [20, 30]}) == pytest.approx(900, rel=EXACT)
    assert fork.measure("shear_force", section={"x": 20}) == pytest.approx(40, rel=EXACT)


def test_a_section_at_a_shoulder_is_of_the_smaller_shaft():
    shaft = solved([rod(60, 20), rod(30, 40)], [WALL], [{"force": [0, 60, 80], "on": {"x": 60}}])
    # Twelve curved elements to a turn hold a circle's modulus to 4e-4.
    assert shaft.measure("bending_stress", section={"x": 30}) == pytest.approx(
        3000 * 32 / (np.pi * 8000), rel=5e-4
    )
    assert shaft.measure("area", section={"x": 29.99}) == pytest.approx(np.pi * 400, rel=5e-4)
