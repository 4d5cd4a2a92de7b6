import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fea.study.design.search import RESOLUTION, Search, Steps

QUICK = settings(derandomize=True, max_examples=200, deadline=None)


def search(utilisations, low=1.0, high=100.0, guess=None, **options):
    found = Search(utilisations, Steps(low, high, **options))
    return found.smallest(guess), len(found.tried)


@QUICK
@given(st.floats(1.1, 99), st.floats(0.3, 4))
def test_a_power_law_takes_four_trials(root, power):
    value, trials = search(lambda x: [(root / x) ** power])
    assert 1 - 1e-9 <= value / root <= 1 + RESOLUTION + 1e-9
    assert trials <= 4 or value == pytest.approx(root, rel=1e-9)  # Round-off may fail the root itself.


@QUICK
@given(st.floats(2, 90), st.floats(0.7, 1.4))
def test_two_terms_noise_and_a_wrong_guess_take_a_few_more(root, error):
    def used(x):
        return [(0.6 * (root / x) ** 3 + 0.4 * root / x) * (1 + 0.004 * math.sin(1e3 * x))]

    value, trials = search(used, guess=root * error)
    assert used(value)[0] <= 1
    assert value == pytest.approx(root, rel=RESOLUTION + 0.004)
    assert trials <= 8


def test_a_right_guess_takes_three_trials():
    assert search(lambda x: [(10.504 / x) ** 2], guess=10.504) == (10.51, 3)


@QUICK
@given(st.floats(-49, 49))
def test_a_step_in_a_range_through_zero_is_bracketed(root):
    value, trials = search(lambda x: [math.inf if x < root else 0.0], -50.0, 50.0)
    assert root <= value <= root + RESOLUTION * max(abs(value), 0.1) * 1.001
    assert trials < 25


@pytest.mark.parametrize("root", [1.5, 30.0, 97.0])
@pytest.mark.parametrize("steep", [1e-6, 1e6])
def test_a_kink_that_misleads_the_secant_is_still_closed_in_on(root, steep):
    value, trials = search(lambda x: [1 + steep * (root - x) if x < root else (root / x) ** (1 / steep)])
    assert value == pytest.approx(root, rel=RESOLUTION)
    assert trials <= 21  # Both ends, eight secants, ten halvings to 0.5%, and one for rounding up.


def test_a_narrow_range_gets_more_digits():
    assert search(lambda x: [100.0432 / x], 100.0, 100.1, exact=True)[0] == 100.044


def test_whole_numbers_stay_whole():
    assert search(lambda n: [6.2 / n], 2.0, 20.0, whole=True)[0] == 7


def test_the_low_end_is_the_answer_when_it_passes():
    assert search(lambda x: [x / 50]) == (1.0, 1)


def test_a_limit_that_tightens_leaves_a_window_or_none():
    assert search(lambda x: [(19.99 / x) ** 2, x / 21])[0] == 19.99
    assert search(lambda x: [(19.99 / x) ** 2, x / 15])[0] is None


def test_a_valley_between_two_failing_ends_is_found():
    value, _ = search(lambda x: [10 / x + x / 50])
    assert value == pytest.approx(25 - math.sqrt(125), rel=RESOLUTION)


def test_a_range_that_holds_none_is_given_up_soon():
    assert search(lambda x: [200 / x]) == (None, 3)
    assert search(lambda x: [math.inf]) == (None, 2)
