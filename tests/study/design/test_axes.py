import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import BY_HAND

from fea.case.reader import loads
from fea.errors import InputError
from fea.study.design.axes import read_axes, read_range
from fea.study.design.points import grid

CASE = loads(BY_HAND, name="part")
COMMA_CASE = loads('decimal = ","\n' + BY_HAND.replace("83.3", "83,3"), name="part")


def axis(text, case=CASE):
    return read_axes(case, [tuple(text.split("="))])[0]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("L=40mm,60mm", (40, 60)),
        ("L=40 mm, 6 cm", (40, 60)),
        ("L=40,60,80", (40, 60, 80)),
        ("L=20,10,30", (20, 10, 30)),
        ("L=1,2 in", (25.4, 50.8)),
        ("L=1.5,2.5", (1.5, 2.5)),
        ("L=1,5; 2,5 mm", (1.5, 2.5)),
        ("L=1 1/2 in; 2 in", (38.1, 50.8)),
        ("L=0, 1 in, 2 in", (0, 25.4, 50.8)),
        ("F=−1, 1 kN", (-1000, 1000)),
        ("h=10 mm:30 mm:5", (10, 15, 20, 25, 30)),
        ("h=3:1 cm:3", (30, 20, 10)),
        ("h=0,1:0,3:3", (0.1, 0.2, 0.3)),
        ("share=10, 20%", (0.1, 0.2)),
    ],
)
def test_values_are_read_in_the_parameters_own_unit(text, values):
    assert axis(text).values == values


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("h=1,5mm,2,5mm", "part of a number"),
        ("h=1,5, 2,5 mm", "part of a number"),
        ("h=1,5,2,7", "part of a number"),
        ("F=1,000,2,000 N", "part of a number"),
        ("h=0,5,1,5,2", "twice"),
        ("F=1,500; 2,500 N", "could be 1.500 or 1500"),
        ("h=1 in, 2, 3 mm", "some have none"),
        ("h=1 N, 2 N", "force"),
        ("F=10 kg, 20 kg", "kgf"),
        ("h=1,,2", "missing"),
        ("h=10:30", "whole number of values"),
        ("h=10:30:2.5", "whole number of values"),
        ("h=10:30:1", "from 2 to 1,000"),
        ("h=10:30:999999999", "from 2 to 1,000"),
        ("h=10:10:3", "same"),
        ("H=1, 2", "unknown parameter"),
    ],
)
def test_doubtful_or_wrong_values_are_refused(text, words):
    with pytest.raises(InputError, match=words) as refusal:
        axis(text)
    assert text in str(refusal.value)


def test_two_values_that_could_be_one_are_spelt_out():
    assert "read as 12 and 5 mm" in axis("h=12,5 mm").remark
    assert not axis("h=12, 5 mm").remark


def test_a_case_with_decimal_commas_needs_clear_separators_and_keeps_its_decimals():
    with pytest.raises(InputError, match="part of a number"):
        axis("h=10,20", COMMA_CASE)
    (point,) = grid(COMMA_CASE, [axis("h=12,345;", COMMA_CASE)])
    assert point.problem.checks[0].hand == pytest.approx(12000 / 12.345**2)


def test_a_grid_is_limited_and_names_each_parameter_once():
    with pytest.raises(InputError, match="1,600 points"):
        read_axes(CASE, [("h", "1:2:40"), ("L", "1:2:40")])
    with pytest.raises(InputError, match="twice"):
        read_axes(CASE, [("h", "1, 2"), ("h", "3, 4")])


def test_a_range_has_two_rising_ends():
    assert read_range(CASE, "h", "0,5 cm:1 in").values == (5, 25.4)
    for text in ("30:5", "5:30:4", "5"):
        with pytest.raises(InputError):
            read_range(CASE, "h", text)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.sampled_from([*"0125,,;:.- ", "mm", "in", "N", "e9", "%", "(", "/"]), max_size=9))
def test_any_text_gives_distinct_values_or_our_own_error(pieces):
    with contextlib.suppress(InputError):
        values = axis("h=" + "".join(pieces)).values
        assert len(set(values)) == len(values) > 0
