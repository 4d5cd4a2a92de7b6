from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from meshed_parts import least_determinant, volumes

from fea.meshing import jacobian, repair
from fea.meshing.subdivision import Division
from fea.meshing.surface import build_mesh

ONE = build_mesh(np.vstack([np.zeros(3), np.eye(3)]), np.array([[0, 2, 1, 3]]))


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.integers(0, 2**32 - 1))
def test_validity_is_a_lower_bound_on_the_determinant(seed):
    points = ONE.points.copy()
    points[4:] += np.random.default_rng(seed).normal(0, 0.1, (6, 3))
    mesh = replace(ONE, points=points)
    assert jacobian.validity(points, mesh.tets)[0] <= least_determinant(mesh) + 1e-12
    assert jacobian.curved_volumes(points, mesh.tets) == pytest.approx(volumes(mesh))


def test_an_inner_node_out_of_place_is_mended_without_moving_the_surface():
    mesh = Division.of(ONE).halved().halved().mesh()
    points = mesh.points.copy()
    points[np.setdiff1d(mesh.tets[:, 4:], mesh.faces)[0]] += 0.15
    assert least_determinant(replace(mesh, points=points)) < 0
    mended = repair.mended(replace(mesh, points=points))
    assert least_determinant(mended) > 0
    assert volumes(mended).sum() == pytest.approx(1 / 6)
    assert not mended.notes


def test_straightening_is_partial_and_noted():
    points = ONE.points.copy()
    points[4] += (0, 0.4, 0.4)
    assert least_determinant(replace(ONE, points=points)) < 0
    mesh = repair.straightened(replace(ONE, points=points))
    assert least_determinant(mesh) > 0
    assert mesh.points[4, 1] > 0
    assert "1 of 1 curved elements were partly straightened" in mesh.notes[0]
