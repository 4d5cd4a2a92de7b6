import csv
import json
import os
import signal

import psutil
import pytest
from studies import BY_HAND, DEFLECTION, bar, numbers, read_until, running, start, write

from fea.cli import main


@pytest.fixture
def fea(tmp_path, capsys):
    def run(*arguments):
        status = main([*arguments, "--no-pictures", "--out", str(tmp_path / "out")])
        return status, *capsys.readouterr()

    return run


def test_a_grid_is_reported_and_stored_and_a_bad_point_loses_no_other(fea, tmp_path):
    case, folder = write(tmp_path, BY_HAND), tmp_path / "out/part"
    fea("verify", case)
    ordinary = (folder / "result.json").read_bytes()
    arguments = ["sweep", case, "--vary", "h=0, 8, 12", "--vary", "F=0.1:0.2 kN:2", "--set", "b=1 cm"]
    status, out, err = fea(*arguments, "--json")
    records = json.loads(out)
    assert status == 2 and "Error: At h = 0 mm, F = 100 N: " in err
    assert [each["ok"] for each in records] == [False, False, True, False, True, True]
    assert records[0]["error"] and records[3]["checks"][0]["findings"] == ["exceeded"]
    assert records[5]["varied"] == {"h": {"value": 12, "unit": "mm"}, "F": {"value": 200, "unit": "N"}}
    assert [(c["stated"], c["hand"]) for c in records[5]["checks"]] == [(None, pytest.approx(12000 / 144))]
    assert json.loads((folder / "sweep-h-F.json").read_text()) == records
    assert (folder / "result.json").read_bytes() == ordinary

    with (folder / "sweep-h-F.csv").open(encoding="utf-8-sig", newline="") as stream:
        header, *rows = csv.reader(stream)
    assert header[:3] == ["h [mm]", "F [N]", "'=stress, σ: hand [MPa]"]
    assert [float(cell) for cell in rows[3][:3]] == pytest.approx([8, 200, 187.5])

    status, out, err = fea(*arguments)
    assert "4 of 6 points already stored" in err
    assert "With F = 200 N: the value is past its limit at h = 8 mm." in out
    assert out.endswith("Of 6 points, 1 has a finding and 2 failed.\n")
    assert fea("sweep", case, "--vary", "h=8, 12", "--vary", "F=200", "--set", "b=1 cm")[0] == 1
    assert fea("sweep", case, "--vary", "h=8, 12", "--vary", "F=100", "--set", "b=1 cm")[0] == 0


def test_a_damaged_point_is_solved_again_to_the_same_numbers(fea, tmp_path):
    arguments = ["sweep", write(tmp_path, bar(checks=DEFLECTION)), "--vary", "F=100, 200", "--json"]
    status, out, _ = fea(*arguments)
    first = json.loads(out)
    assert status == 0
    # Statics fixes a section's stress on any mesh, to the solver's tolerance.
    assert [each["checks"][0]["fe"] for each in first] == pytest.approx([12, 24], rel=1e-6)
    assert first[1]["reactions"]["wall"]["force"][2] == pytest.approx(200)
    latest = max((tmp_path / "out/part/sweep-points").iterdir(), key=lambda path: path.stat().st_mtime_ns)
    content = bytearray(latest.read_bytes())
    content[len(content) // 2] ^= 1
    latest.write_bytes(content)
    _, out, err = fea(*arguments)
    assert "1 of 2 points already stored" in err and "F = 200 N: mesh" in err and "F = 100 N" not in err
    assert numbers(json.loads(out)) == numbers(first)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "h"], "not a name and a value"),
        (["--vary", "h=1, 2", "--set", "h=3 mm"], "both --set and --vary"),
        (["--vary", "h=0"], "At h = 0 mm"),
        (["--vary", "h=1, 2", "--jobs", "0"], "1 or more"),
        (["--vary", "h=1, 2", "--scheduler", ""], "--scheduler"),
        ([], "--vary"),
    ],
)
def test_wrong_input_gives_one_message_and_writes_nothing(fea, tmp_path, arguments, words):
    status, out, err = fea("sweep", write(tmp_path, BY_HAND), *arguments)
    assert (status, out, err.count("Error:")) == (2, "", 1) and words in err
    assert not (tmp_path / "out").exists()


def test_many_cases_are_reported_in_order_and_one_failure_stops_no_other(fea, tmp_path):
    (tmp_path / "part.geo").write_text("Point(1) = {0, 0, 0};")
    texts = {"a": BY_HAND, "b": bar('shape = "file"\npath = "part.geo"'), "c": bar()}
    status, out, err = fea(
        "verify", *(write(tmp_path, t, name) for name, t in texts.items()), "--json", "--jobs=1"
    )
    assert status == 2 and "--allow-scripts" in err
    assert [each["case"] for each in json.loads(out)] == ["a", "c"]
    assert json.loads((tmp_path / "out/c/result.json").read_text()) == json.loads(out)[1]
    assert {"report.html", "solution.vtu"} <= {path.name for path in (tmp_path / "out/c").iterdir()}
    assert "--allow-scripts" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_ctrl_c_leaves_nothing_behind_and_the_sweep_resumes_to_the_same_numbers(fea, tmp_path):
    arguments = ["sweep", write(tmp_path, bar(checks=DEFLECTION)), "--vary", "h=8:12:3", "--json"]
    (scratch := tmp_path / "scratch").mkdir()
    command = start(
        *arguments, "--jobs=1", "--out", tmp_path / "out", env={**os.environ, "TMPDIR": str(scratch)}
    )
    read_until(command.stderr, "1 of 3 done")
    family = psutil.Process(command.pid).children(recursive=True)
    command.send_signal(signal.SIGINT)
    _, err = command.communicate(timeout=60)
    assert command.returncode == 130 and "Traceback" not in err
    assert family and not running(family) and not list(scratch.iterdir())
    assert {path.suffix for path in (tmp_path / "out/part/sweep-points").iterdir()} == {".npz"}

    _, resumed, err = fea(*arguments, "--jobs=1")
    assert "already stored" in err
    afresh = start(*arguments, "--jobs=2", "--no-pictures", "--out", tmp_path / "other").communicate()[0]
    assert numbers(json.loads(resumed)) == numbers(json.loads(afresh))
