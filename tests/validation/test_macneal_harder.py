"""MacNeal and Harder's straight and curved cantilevers."""

import pytest
from known_answers import assert_met, cases


@pytest.mark.parametrize("path", cases("macneal-harder", quick=[]))
def test_case_meets_its_targets(path):
    assert_met(path)
