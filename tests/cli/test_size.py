import json

import pytest
from studies import BY_HAND, bar, write

from fea.cli import main

WEIGHT = '[[check]]\nname = "area"\nhand = "b*h"\nallowable = "{} mm^2"\n'


@pytest.fixture
def size(tmp_path, capsys):
    def run(text, vary, *more):
        out = ["--no-pictures", "--out", str(tmp_path / "out")]
        return main(["size", write(tmp_path, text), "--vary", vary, *out, *more]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("text", "vary", "more", "last"),
    [
        (BY_HAND, "h=5:30", [], "h = 10 mm"),
        (BY_HAND, "h=0.5:3 cm", ["--set", "F=300 N"], "h = 12.25 mm"),  # √150 = 12.247
        (BY_HAND + WEIGHT.format(100.5), "h=5:30", [], "h = 10 mm"),
        (BY_HAND + '[[check]]\nhand = "h/b"\nrequired = 1.7341', "h=5:30", [], "h = 17.35 mm"),
    ],
    ids=["on the limit", "rounded up", "narrow window", "required"],
)
def test_the_last_line_is_the_smallest_value(size, text, vary, more, last):
    status, out, _ = size(text, vary, *more)
    assert (status, out.splitlines()[-1]) == (0, last)


def test_it_says_when_the_low_end_already_passes(size):
    status, out, _ = size(BY_HAND, "F=10:1000")
    assert status == 0 and "already meets" in out and out.endswith("F = 10 N\n")


@pytest.mark.parametrize(
    ("text", "high"), [(BY_HAND, 9), (BY_HAND + WEIGHT.format(90), 30)], ids=["short", "clash"]
)
def test_it_says_when_the_range_holds_none(size, text, high):
    status, out, _ = size(text, f"h=5:{high}")
    assert (status, out.splitlines()[-1]) == (1, f"No value in h = 5 to {high} mm meets every limit.")


def test_a_case_without_limits_is_wrong_input(size):
    status, _, err = size(BY_HAND.replace('allowable = "120 MPa"', ""), "h=5:30")
    assert status == 2 and "no check has a limit" in err


def test_the_solid_model_decides_whatever_the_hand_formula_says(size):
    status, out, _ = size(bar().replace('hand = "3*', 'hand = "2*'), "h=4:12", "--json")
    (record,) = json.loads(out)
    exact, (check,) = (1200 / 30) ** 0.5, record["checks"]
    assert status == 0 and record["ok"]
    assert exact <= record["size"]["value"] <= 1.006 * exact  # The search's 0.5%, and the bar.
    assert record["varied"]["h"]["value"] == record["size"]["value"]
    assert check["fe"] + check["error"] <= check["allowable"] == 30
    assert len(record["size"]["trials"]) <= 4


def test_a_bar_across_the_limit_does_not_meet_it_and_is_not_refined(size):
    status, out, _ = size(bar(), "F=250:260", "--json")  # 250 N gives exactly the allowable 30 MPa.
    (record,) = json.loads(out)
    assert (status, record["size"]["value"], record["varied"]["F"]["value"]) == (1, None, 250)
    assert len(record["meshes"]) == 3


def test_a_singular_peak_is_explained_and_sizes_nothing(size):
    peak = '[[check]]\nname = "peak"\nmeasure = "von_mises"\nallowable = "1000 MPa"'
    status, out, _ = size(bar(checks=peak), "F=10:100")
    assert status == 1 and '"peak" is singular' in " ".join(out.split())
    assert out.endswith("can be shown to meet every limit.\n")
