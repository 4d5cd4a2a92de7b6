"""Closed forms: torsion, columns, plates, beams, spin, heat and springs."""

import pytest
from known_answers import assert_met, cases


@pytest.mark.parametrize("path", cases("closed-forms", quick=["column", "torsion-rectangle"]))
def test_case_meets_its_targets(path):
    assert_met(path)
