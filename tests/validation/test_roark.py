"""Roark's rectangular plates under pressure."""

import pytest
from known_answers import assert_met, cases


@pytest.mark.parametrize("path", cases("roark", quick=[]))
def test_case_meets_its_targets(path):
    assert_met(path)
