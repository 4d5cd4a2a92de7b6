"""The Ansys Verification Manual: VM15 and VM25."""

import pytest
from known_answers import assert_met, cases


@pytest.mark.parametrize("path", cases("ansys", quick=["vm25"]))
def test_case_meets_its_targets(path):
    assert_met(path)
