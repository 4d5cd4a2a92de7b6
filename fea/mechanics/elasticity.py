"""Hooke's law, and the properties of each element. Tensors are xx, yy, zz, xy, yz, xz."""

from dataclasses import dataclass

import numpy as np
from skfem.models.elasticity import lame_parameters

from fea.arrays import Floats, Indices
from fea.case.problem import Problem
from fea.meshing.mesh import Mesh

_ROWS, _COLUMNS = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)
_AS_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
_TRACE = np.array([1.0, 1, 1, 0, 0, 0])
TIMES_IN_TENSOR = np.array([1.0, 1, 1, 2, 2, 2])


def as_matrix(tensor: Floats) -> Floats:
    return tensor[..., _AS_MATRIX]


@dataclass(frozen=True, eq=False)
class Properties:
    """One value for each element. A density or expansion that was not given is zero."""

    lam: Floats
    mu: Floats
    density: Floats
    expansion: Floats

    @classmethod
    def of(cls, problem: Problem, mesh: Mesh) -> "Properties":
        rows = [
            (*lame_parameters(m.E, m.nu), m.density or 0.0, m.expansion or 0.0) for m in problem.materials
        ]
        return cls(*np.array(rows)[mesh.material].T)

    def stress(self, elements: Indices, gradient: Floats, rise: Floats | None = None) -> Floats:
        """σ = λ tr(ε) I + 2 μ ε − (3λ + 2μ) α ΔT I, from ∇u as (elements, points, 3, 3)."""
        lam, mu = self.lam[elements, None], self.mu[elements, None]
        stress = mu[..., None] * (gradient[..., _ROWS, _COLUMNS] + gradient[..., _COLUMNS, _ROWS])
        mean = lam * np.trace(gradient, axis1=-2, axis2=-1)
        if rise is not None:
            mean = mean - (3 * lam + 2 * mu) * self.expansion[elements, None] * rise
        stress[..., :3] += mean[..., None]
        return np.asarray(stress)

    def work_density(self, first: Floats, second: Floats) -> Floats:
        """σ₁ : C⁻¹ : σ₂, for stresses as (all elements, points, 6)."""
        lam, mu = self.lam[:, None], self.mu[:, None]
        traces = (first @ _TRACE) * (second @ _TRACE)
        return np.asarray(((first * second) @ TIMES_IN_TENSOR - lam / (3 * lam + 2 * mu) * traces) / (2 * mu))
