"""Thin walls on stout parts, against plate theory and CalculiX on twenty-node bricks."""

import numpy as np
import parts
import pytest
from parts import box

import fea
from fea.meshing.mesh import Sizing
from fea.meshing.mesher import Mesher
from fea.study import tuning
from fea.study.estimate.walls import Walls

# Timoshenko's sag of a clamped square plate, 400 × 400 × 1 under 1 kPa.
SAG = 0.00126532 * 1e-3 * 400**4 * 12 * (1 - parts.NU**2) / parts.E
PLATE = [box((0, 0, 0), (400, 400, 1))]
EDGES = {"type": "fixed", "on": [{"x": 0}, {"x": 400}, {"y": 0}, {"y": 400}]}
POCKET = [box((-40, -40, -30), (440, 440, 1)), box((0, 0, -31), (400, 400, 0), cut=True)]
PRESSURE = {"pressure": 1e-3, "on": {"z": 0}}
TABLE = [
    box((0, 0, 300), (600, 600, 340)),
    box((40, 40, 299), (560, 560, 339), cut=True),
    box(
        (0, 0, 0),
        (40, 40, 300),
        repeat=[{"count": 2, "step": [560, 0, 0]}, {"count": 2, "step": [0, 560, 0]}],
    ),
]
FLOOR = {"type": "fixed", "on": {"z": 0}}


@pytest.mark.parametrize(
    ("solids", "support"), [(PLATE, EDGES), (POCKET, {"type": "fixed", "on": {"z": -30}})]
)
def test_matched_sides_hardly_lock_and_what_is_left_is_known(solids, support):
    """Meshed apart, the sides give under a tenth of the sag. ℓ is good to a factor of two."""
    result = parts.solved(solids, [support], [PRESSURE], [{"measure": "displacement"}], size=25)
    locking = SAG / result.checks["check 1"].fe - 1
    assert 0 < locking < 0.25
    assert Walls(result._outcome.solution.mesh).worst == pytest.approx(locking, abs=locking)


def test_the_edges_inside_a_tube_take_the_nodes_of_those_outside():
    """A stub cuts the outer edges in two. Their nodes would drift from those of the whole inner ones."""
    tube = [box((0, 0, 0), (500, 40, 40)), box((-1, 2, 2), (501, 38, 38), cut=True)]
    stub = box((130, 0, 40), (170, 40, 90))
    mesh, _ = parts.meshed(parts.case([*tube, stub], checks=[{"measure": "volume"}]), 21)
    x, y, z = mesh.points[: mesh.corner_count].T
    outer, inner = (x[np.hypot(y - at, z - (40 - at)) < 1e-6] for at in (0, 2))
    assert len(outer) > 20
    assert np.abs(outer[:, None] - inner).min(axis=1).max() < 1e-6


def test_a_very_thin_tube_starts_coarse_enough_to_leave_room_for_more_meshes():
    tube = [box((0, 0, 0), (400, 90, 45)), box((-1, 0.3, 0.3), (401, 89.7, 44.7), cut=True)]
    case = parts.case(tube, checks=[{"measure": "volume"}])
    with Mesher(case.problem) as mesher:
        mesh = mesher.mesh(Sizing(mesher.geometry.first_size))
    # Eleven walls' length would give 430,000.
    assert mesh.dofs < 100_000 and Walls(mesh).worst < tuning.LOCKED_AT_FIRST


def test_one_mesh_warns_of_a_locked_wall():
    result = parts.solved(PLATE, [EDGES], [PRESSURE], [{"measure": "displacement"}], size=80)
    assert any("too long for the 1 mm wall near" in text for text in result.warnings)


@pytest.mark.parametrize("solids", [[parts.bar()], [parts.rod()], [parts.rod(60, 50, bore=30)]])
def test_a_stout_part_has_no_locked_wall(solids):
    assert not Walls(parts.meshed(parts.case(solids, checks=[{"measure": "volume"}]))[0]).walls


def test_a_narrow_gap_is_no_wall():
    blocks = [box((0, 0, 0), (200, 200, 100)), box((10, -1, 49.9), (201, 201, 50.1), cut=True)]
    walls = Walls(parts.meshed(parts.case(blocks, checks=[{"measure": "volume"}]), 50)[0]).walls
    # The 10 mm left at the root of the slit may count; the slit of 0.2 mm may not.
    assert all(wall.thickness > 9 for wall in walls)


def test_two_blocks_a_hair_apart_have_no_wall():
    blocks = [box((0, 0, 0), (200, 200, 49.9)), box((0, 0, 50.1), (200, 200, 100))]
    assert not Walls(parts.meshed(parts.case(blocks, checks=[{"measure": "volume"}]), 50)[0]).walls


@pytest.mark.parametrize("measure", ["frequency", "displacement"])
def test_a_wall_that_the_budget_cannot_resolve_is_named(measure):
    foil = [box((-40, -40, -30), (440, 440, 0.05)), POCKET[1]]
    check = {"measure": measure, "required" if measure == "frequency" else "allowable": 1}
    loads = [{"force": [1000, 0, 0], "on": {"x": -40}}]
    result = fea.verify(
        parts.case(foil, [{"type": "fixed", "on": {"z": -30}}], loads, [check], mesh={"max_dofs": 15_000}),
        review=False,
    )
    found = result.checks["check 1"]
    assert (found.findings, found.error) == (["inconclusive"], None)
    assert "the 0.05 mm wall near" in found.reason


@pytest.mark.slow
def test_a_clamped_disc():
    """3 (1 + ν) p R² / 8 t², which shear changes by under 0.01%."""
    disc = {"shape": "cylinder", "from": [0, 0, 0], "to": [0, 0, 1], "diameter": 400}
    rim, check = {"type": "fixed", "on": {"near": [200, 0, 0.5]}}, {"measure": "sxx", "at": [0, 0, 0]}
    found = fea.verify(
        parts.case([disc], [rim], [{"pressure": 0.002, "on": {"z": 1}}], [check]), review=False
    ).checks["check 1"]
    assert abs(found.fe - 39) <= found.error <= 0.39


def near(found, truth):
    """The truths from CalculiX are good to 0.5%."""
    return abs(found.fe - truth) <= found.error + 0.005 * truth


@pytest.mark.slow
def test_a_tables_thin_top_has_the_first_frequency():
    case = parts.case(
        TABLE,
        [FLOOR],
        [],
        [{"measure": "frequency", "required": 50}],
        material="S235",
        mesh={"accuracy": "3%"},
    )
    found = fea.verify(case, review=False).checks["check 1"]
    assert found.findings == ["exceeded"] and near(found, 33.05)


@pytest.mark.slow
def test_the_tops_sag_overtakes_the_tables_sway():
    loads = [{"gravity": [0, 0, "-9.81 m/s^2"]}, {"force": [5000, 0, 0], "on": {"x": 0, "z": [300, 340]}}]
    checks = [{"measure": "displacement", "allowable": 0.2}]
    found = fea.verify(
        parts.case(TABLE, [FLOOR], loads, checks, material="S235", mesh={"accuracy": "8%"}), review=False
    ).checks["check 1"]
    assert found.findings == ["exceeded"] and found.fe + found.error > 0.375 and found.fe < 0.39
    assert np.allclose(found.location[:2], 300, atol=60)


@pytest.mark.slow
def test_a_pockets_floor_gets_its_error_from_afar():
    solids = [
        box((0, -25, 0), (50, 25, 12)),
        box((10, -15, 0.4), (40, 15, 13), cut=True),
        box((50, -5, 0), (130, 5, 12)),
    ]
    held = {"type": "fixed", "on": [{"x": 0}, {"y": 25}, {"y": -25}]}
    loads = [{"pressure": 0.1, "on": {"z": 0.4}}, {"moment": [0, -12000, 0], "on": {"x": 130}}]
    checks = [{"measure": "sxx", "at": [25.63, 0, 0]}]
    found = fea.verify(
        parts.case(solids, [held], loads, checks, material="S235", mesh={"accuracy": "3%"}), review=False
    ).checks["check 1"]
    assert near(found, 95.2)
