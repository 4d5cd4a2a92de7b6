import numpy as np
import parts
import pytest
from parts import CORNER, WALL, bar, box, rod, solved

import fea

LUG = [box((0, -20, 0), (60, 20, 10)), {**rod(), "from": [40, 0, 0], "to": [40, 0, 10], "cut": True}]
BORE = {"near": [50, 0, 5]}


def test_a_force_acts_through_its_point_beside_a_couple():
    force, at, couple = np.array([10.0, -20, 30]), np.array([150.0, 40, -25]), np.array([700.0, 800, -900])
    load = {
        "force": list(force),
        "at": list(at),
        "moment": list(couple),
        "on": [{"x": 100}, {"z": 10, "x": [70, 90]}],
    }
    result = solved([bar()], [WALL], [load])
    assert result.applied.force == pytest.approx(force, rel=1e-10)
    assert result.applied.moment == pytest.approx(np.cross(at, force) + couple, rel=1e-10)
    assert result.reactions["wall"].moment == pytest.approx(-np.array(result.applied.moment), rel=1e-7)


def test_a_bearing_load_presses_half_of_the_bore_as_a_cosine():
    result = solved(LUG, [WALL], [{"bearing": [1000, 0, 0], "on": BORE}], size=5)
    assert result.applied.force == pytest.approx((1000, 0, 0), abs=1e-8)
    # The share beyond a plane at 30° either side of the load: (π/3 + sin 60°)/π. The pressure's
    # kink is not on a mesh line, which costs a few parts in a thousand.
    beyond = result.measure("axial_force", section={"x": 40 + 10 * np.cos(np.pi / 6)})
    assert beyond == pytest.approx(1000 * (1 / 3 + np.sin(np.pi / 3) / np.pi), rel=5e-3)
    assert result.measure("axial_force", section={"x": 35}) == pytest.approx(1000, rel=1e-3)


def test_a_bearing_load_along_the_bore_is_refused():
    with pytest.raises(fea.InputError, match="cannot give the force"):
        solved(LUG, [WALL], [{"bearing": [100, 0, 100], "on": BORE}])


def test_a_free_part_grows_without_stress_and_a_held_one_does_not_grow():
    cube, heat = box((0, 0, 0), (20, 20, 20)), {"temperature": "50 K"}
    free = solved([cube], [CORNER], [heat])
    assert np.abs(free.stress).max() < 1e-9
    assert free.measure("ux", at=[20, 5, 5]) == pytest.approx(20 * 6e-4, rel=1e-10)
    held = solved([cube], [CORNER, {"type": "sliding", "on": {"x": 20}}], [heat])
    assert held.measure("axial_stress", section={"x": 7}) == pytest.approx(-parts.E * 6e-4, rel=1e-10)


def test_a_spinning_bar_pulls_on_its_root():
    result = solved([bar()], [WALL], [{"spin": "100 rad/s", "axis": "z"}])
    # A section is nudged off the nodes by 1e-7 of the part's diagonal, and passes that much load.
    x = 37 + 1e-7 * np.linalg.norm([100, 10, 20])
    pull = parts.DENSITY * 200 * 100**2 * (100**2 - x**2) / 2
    assert result.measure("axial_force", section={"x": 37}) == pytest.approx(pull, rel=1e-8)
