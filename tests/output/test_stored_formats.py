"""Results as earlier releases stored them. Never remake these files: add a folder for a new format."""

from pathlib import Path

import pytest

import fea
from fea.output.record import FORMAT

STORED = Path(__file__).parents[1] / "stored"


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_result_in_each_format_opens_whole(number):
    """1 kN on a bar of 10 × 10 × 20 mm with E = 200 GPa and ν = 0, which the elements hold exactly."""
    result = fea.load_result(STORED / f"format-{number}")
    assert result.checks["stress"].fe == pytest.approx(10, rel=1e-4)
    assert result.displacement[:, 0].max() == pytest.approx(10 * 20 / 200e3, rel=1e-4)
    assert result.measure("sxx", at=[5, 5, 5]) == pytest.approx(10, rel=1e-4)
