import numpy as np
import parts
import pytest
from parts import HELD, E, bar, solved

import fea

COLUMN, I = bar(400, 10, 10), 10**4 / 12
EULER = np.pi**2 * E * I / 400**2
PRESS = {"force": [-1, 0, 0], "on": {"x": 400}}
BUCKLING = [{"name": str(mode), "measure": "buckling_factor", "mode": mode} for mode in (1, 2, 3)]
ENDS = [{"type": "pinned", "on": {"x": 0}}, {"type": "pinned", "directions": ["y", "z"], "on": {"x": 400}}]


def test_a_pinned_square_column_has_each_mode_twice():
    result = solved([COLUMN], ENDS, [PRESS], BUCKLING)
    # Shear lowers the second Euler load by 0.6%.
    assert [check.fe for check in result.checks.values()] == pytest.approx(
        [EULER, EULER, 4 * EULER], rel=0.01
    )


def test_a_column_on_springs_topples_at_their_turning_stiffness_over_its_height():
    bed = {"type": "elastic", "stiffness": 100, "on": {"x": 0}}
    result = solved([COLUMN], [bed], [PRESS], BUCKLING[:1])
    # The column itself is a thousand times stiffer than the bed.
    assert result.checks["1"].fe == pytest.approx(100 * I / 100 / 400, rel=2e-3)


def test_a_column_free_to_topple_is_refused():
    with pytest.raises(fea.InputError, match="topple"):
        solved([COLUMN], ENDS[:1], [PRESS], BUCKLING[:1])


def test_a_tie_buckles_only_under_the_reversed_load():
    (check,) = solved([COLUMN], [parts.WALL], [{**PRESS, "force": [1, 0, 0]}], BUCKLING[:1]).checks.values()
    assert check.fe is None
    assert "reversed load" in check.reason


def test_a_stubby_column_is_said_to_yield_first():
    stub = solved([bar(60, 10, 10)], [HELD], [{**PRESS, "on": {"x": 60}}], BUCKLING[:1])
    assert any("yield first" in warning for warning in stub.warnings)
    assert not solved([COLUMN], [HELD], [PRESS], BUCKLING[:1]).warnings


def test_a_free_bar_rings_at_its_first_elastic_mode():
    (check,) = solved([COLUMN], checks=[{"measure": "frequency"}]).checks.values()
    beam = 4.73004**2 / (2 * np.pi * 400**2) * np.sqrt(E * I / (parts.DENSITY * 100))
    assert check.fe == pytest.approx(beam, rel=5e-3)  # Shear and rotary inertia take 0.2%.
