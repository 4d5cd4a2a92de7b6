"""The validation manual of code_aster: SSLV04 and SSLV07."""

import pytest
from known_answers import FOLDER, assert_met, cases

import fea


@pytest.mark.parametrize("path", cases("code-aster", quick=["sslv07"]))
def test_case_meets_its_targets(path):
    assert_met(path)


def test_the_prism_stretches_by_the_printed_amount():
    checks = fea.solve(FOLDER / "code-aster" / "sslv07.toml", "400 mm").checks
    # The field is quadratic, so any mesh holds it: the tolerance is the printed digits.
    assert checks["top of the axis"].fe - checks["foot of the axis"].fe == pytest.approx(
        1.721655e-3, abs=1e-9
    )
