import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fea


def cantilever():
    return fea.Case(
        title="Bar <1>",
        parameters={"F": "100 N", "L": "100 mm"},
        material=fea.Material(name="A36"),
        mesh=fea.Mesh(size=12),
        solids=[fea.Box(start=[0, -5, -10], end=["L", 5, 10])],
        supports=[fea.Support(name="wall", type="fixed", on={"x": 0})],
        loads=[fea.Load(force=[0, 0, "-F"], on={"x": "L"})],
        checks=[
            fea.Check(name="moment", hand=lambda F, L: F * L, measure="bending_moment", section={"x": 0})
        ],
    )


@pytest.fixture(scope="module")
def result():
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(fea.verify, cantilever().with_parameters(F="0.2 kN")).result()


def test_a_case_built_in_python_runs_in_a_thread(result):
    check = result.checks["moment"]
    assert (check.hand, check.fe, check.findings) == (pytest.approx(2e4), pytest.approx(2e4), ())
    assert result.ok


def test_arrays_and_grid_describe_one_mesh(result):
    grid = result.grid()
    assert np.array_equal(grid.points, result.points)
    assert np.array_equal(grid["von_mises"], result.field("von_mises"))
    assert grid.volume == pytest.approx(20000)
    with pytest.raises(ValueError, match="read-only"):
        result.stress[0] = 0


def test_a_further_measure_takes_formulas_and_units(result):
    assert result.measure("bending_moment", section={"x": "L/4"}, unit="N*m") == pytest.approx(15)
    # F L³/3EI + 1.2 F L/GA; the wall stiffens the root by about 1%.
    assert result.measure("uz", on={"x": "L"}, take="mean") == pytest.approx(-0.05156, rel=0.02)


def test_a_further_peak_on_a_fixed_edge_warns(result):
    with pytest.warns(UserWarning, match="may be singular"):
        result.measure("sxx", on={"x": 0})


def test_a_stored_result_loads_back_whole(result, tmp_path):
    again = fea.load_result(result.save(tmp_path, pictures=False))
    assert again.to_dict() == result.to_dict()
    assert np.array_equal(again.stress, result.stress)
    assert again.measure("shear_force", section={"x": "L/2"}) == pytest.approx(200)
    assert again.case.problem.checks[0].hand == pytest.approx(2e4)


def test_it_displays_as_text_and_html(result):
    assert "moment" in str(result)
    assert "Bar &lt;1&gt;" in result._repr_html_()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import fea\nprint(round(fea.solve('clamp-arm', 20).checks['bending stress'].fe, 2))\n")
    assert (
        subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
        == "34.48\n"
    )


def test_every_public_name_resolves():
    assert all(getattr(fea, name).__name__ == name for name in fea.__all__)
