import numpy as np
import parts
import pytest
from parts import CORNER, WALL, E, bar, box, rod, solved

import fea

PUSH = {"force": [0, 0, -100], "on": {"x": 100}}


def test_patch_test_passes_to_round_off():
    pulls = [{"pressure": -p, "on": {axis: 20}} for axis, p in zip("xyz", (30, -50, 70), strict=True)]
    result = solved([box((0, 0, 0), (20, 20, 20))], [CORNER], pulls, size=8)
    stress = np.array([30, -50, 70])
    strain = (1.3 * stress - 0.3 * stress.sum()) / E
    assert np.abs(result.stress - [*stress, 0, 0, 0]).max() < 1e-9
    assert np.abs(result.displacement - result.points * strain).max() < 1e-14


def test_an_unsupported_part_that_is_driven_names_its_motion():
    with pytest.raises(fea.InputError, match=r'body "beam" is free to slide along z.*loads drive'):
        solved([{**bar(), "name": "beam"}], [], [PUSH])


def test_a_pin_alone_lets_a_cantilever_turn():
    with pytest.raises(fea.InputError, match=r"free to turn about y through \(0, 0, 0\)"):
        solved([bar()], [{"type": "pinned", "on": {"x": 0}}], [PUSH])


def test_a_large_load_does_not_hide_a_small_one_that_drives():
    rollers = [{"type": "pinned", "directions": ["y", "z"], "on": {"x": x}} for x in (0, 100)]
    with pytest.raises(fea.InputError, match="slide along x"):
        solved([bar()], rollers, [{"force": [1, 0, -1e5], "on": {"z": 10}}])


def test_only_the_loose_body_is_named():
    loose = box((0, 30, 0), (20, 50, 20), name="loose")
    with pytest.raises(fea.InputError, match='"loose"') as error:
        solved(
            [{**bar(), "name": "beam"}, loose],
            [{**WALL, "on": {"x": 100}}],
            [{"gravity": [0, 0, "-9.81 m/s^2"]}],
        )
    assert "beam" not in str(error.value)


def test_a_ring_under_pressure_needs_no_support():
    result = solved([rod(10, 60, bore=40)], [], [{"pressure": 10, "on": {"near": [5, 20, 0]}}], size=6)
    assert "held at zero" in " ".join(result.notes)
    # Lamé in plane stress; 0.5% is this mesh's error.
    assert result.measure("uy", at=[5, 20, 0]) == pytest.approx(10 * 20 / E * (2.6 + 0.3), rel=5e-3)


def test_a_round_seat_holds_the_radius_but_not_the_spin():
    seat = {"type": "sliding", "on": [{"x": [0, 30]}, {"x": 0}]}
    squeezed = solved([rod(30)], [seat], [{"pressure": 70, "on": {"x": 30}}])
    # Uniaxial strain. Curved elements reproduce it to their geometric error.
    assert squeezed.measure("syy", at=[15, 3, 4]) == pytest.approx(-70 * 0.3 / 0.7, rel=2e-3)
    with pytest.raises(fea.InputError, match="turn about x"):
        solved([rod(30)], [seat], [{"moment": [1000, 0, 0], "on": {"x": 30}}])


def test_redundant_pins_share_a_load_as_beam_theory_says():
    supports = [parts.HELD, {"name": "prop", "type": "pinned", "directions": ["z"], "on": {"x": 300}}]
    result = solved([bar(300, 10, 10)], supports, [{"pressure": 0.1, "on": {"z": 5}}])
    # 3wL/8; shear deformation adds 0.03% at this slenderness.
    assert result.reactions["prop"].force[2] == pytest.approx(3 * 300 / 8, rel=1e-3)


def test_a_prescribed_displacement_stretches_a_bar():
    pull = {
        "name": "pull",
        "type": "fixed",
        "directions": ["x"],
        "displacement": [0.1, 0, 0],
        "on": {"x": 100},
    }
    result = solved([box((0, 0, 0), (100, 10, 10))], [CORNER, pull])
    assert result.reactions["pull"].force == pytest.approx((E * 100 * 0.001, 0, 0), abs=1e-6)


def test_a_bed_of_springs_sinks_by_force_over_stiffness():
    bed = {"name": "bed", "type": "elastic", "stiffness": 500, "on": {"z": 0}}
    result = solved([box((0, 0, 0), (20, 20, 10))], [bed], [{"force": [0, 0, -100], "on": {"z": 10}}])
    assert result.measure("uz", on={"z": 0}, take="mean") == pytest.approx(-0.2, rel=1e-9)
    assert result.reactions["bed"].force[2] == pytest.approx(100, rel=1e-9)


@pytest.mark.parametrize(
    "supports",
    [
        [WALL, {"type": "fixed", "displacement": [0, 0, 1], "on": {"z": 10}}],
        [parts.HELD, {"type": "pinned", "on": {"x": 0}}],
    ],
)
def test_conflicting_supports_are_refused(supports):
    with pytest.raises(fea.InputError, match="conflicts with"):
        solved([bar()], supports, [PUSH])


def test_stress_is_not_averaged_across_materials():
    soft = box((0, 10, 0), (40, 20, 10), material={"E": E / 4, "nu": 0.3})
    pull = {"type": "fixed", "directions": ["x"], "displacement": [0.04, 0, 0], "on": {"x": 40}}
    result = solved([box((0, 0, 0), (40, 10, 10)), soft], [CORNER, pull])
    on_joint = result.field("sxx")[np.isclose(result.points[:, 1], 10)]
    assert set(np.round(on_joint, 6)) == {50.0, 200.0}
