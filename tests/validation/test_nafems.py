"""The NAFEMS benchmarks LE1, LE10, LE11 and FV42."""

import numpy as np
import pytest
from known_answers import FOLDER, assert_met, cases
from scipy.optimize import brentq
from scipy.special import spherical_jn, spherical_yn

import fea


@pytest.mark.parametrize("path", cases("nafems", quick=["le11", "fv42"]))
def test_case_meets_its_targets(path):
    assert_met(path)


def test_the_root_in_fv42_frees_both_faces_of_the_sphere():
    """With u = f₁(kr), the radial stress goes as f₁′ + 2ν/(1 − ν) f₁/kr."""
    given = {p.name: p.value for p in fea.load(FOLDER / "nafems" / "fv42.toml").problem.parameters}
    nu, bore = given["nu"], given["a"] / given["b"]

    def determinant(kb):
        faces = np.array([bore * kb, kb])
        stresses = [
            f(1, faces, True) + 2 * nu / (1 - nu) * f(1, faces) / faces for f in (spherical_jn, spherical_yn)
        ]
        return np.linalg.det(stresses)

    assert given["root"] == pytest.approx(brentq(determinant, 0.5, 3), abs=1e-8)
