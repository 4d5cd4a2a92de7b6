"""Peaks that have no finite value, and the same corner with a fillet."""

import numpy as np
import pytest
from known_answers import FOLDER, assert_met


def peak(name):
    return assert_met(FOLDER / "corners" / f"{name}.toml").checks["peak stress"]


def test_a_sharp_corner_is_singular_and_gets_no_number():
    found = peak("sharp")
    assert (found.findings, found.fe, found.error, found.safety_factor) == (("singular",), None, None, None)
    assert found.location[:2] == pytest.approx((20, 20))


@pytest.mark.slow
def test_the_edge_of_a_fixed_face_is_singular():
    found = peak("clamped")
    assert found.findings == ("singular",)
    assert (found.location[0], max(found.location[1:])) == pytest.approx((0, 10), abs=1e-6)


@pytest.mark.slow
def test_the_same_corner_converges_with_a_fillet():
    found = peak("filleted")
    assert found.error <= 0.01 * found.fe
    assert np.hypot(found.location[0] - 22, found.location[1] - 22) == pytest.approx(2, abs=0.01)
