"""Running the cases of benchmarks/validation, each check of which has a known answer."""

from pathlib import Path

import pytest

import fea

FOLDER = Path(__file__).parents[1] / "benchmarks" / "validation"


def cases(source, *, quick):
    """Every case from one source, as test parameters. All but the `quick` ones are slow."""
    paths = sorted((FOLDER / source).glob("*.toml"))
    assert set(quick) <= {path.stem for path in paths} and paths
    return [pytest.param(p, id=p.stem, marks=() if p.stem in quick else pytest.mark.slow) for p in paths]


def assert_met(path):
    """Each check ends as its case expects, and an exact answer lies within the error bar."""
    result = fea.verify(fea.load(path))
    for check in result.checks.values():
        seen = f"{check.name}: {check.history} ± {check.error}. {check.reason}"
        assert check.ok, seen
        if check.check.note.startswith("Exact."):
            assert abs(check.fe - check.hand) <= check.error <= 0.01 * abs(check.fe), seen
    return result
