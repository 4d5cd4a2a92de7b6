"""Buckling factors and natural frequencies: the largest μ in A x = μ K x.

Asking for the largest μ = 1/λ needs no shift, so the size of the load cannot hide a mode.
"""

from functools import partial

import numpy as np
from scipy import linalg, sparse

from fea.arrays import Floats
from fea.errors import AnalysisError, InputError
from fea.mechanics import assembly
from fea.mechanics.solution import Modes
from fea.mechanics.statics import Static, motion_words
from fea.mechanics.stress import raw_stress
from fea.mechanics.system import System

# An eigenvalue's relative error is about the square of this.
_RESIDUAL = 2e-3
# A few modes past those asked for are found roughly: on a finer mesh one may come out lower.
_SPARE, _SPARE_RESIDUAL = 3, 5e-2
_MOST_STEPS = 200
# A mode that needs this strain is the material folding up, not the part buckling.
_ABSURD_STRAIN = 0.5


def vibration(system: System, count: int) -> Modes:
    """The lowest `count` elastic modes and some rough spares, with no load on the part."""
    values, shapes, _ = _largest(system, assembly.mass(system.pattern, system.properties), count, 0.0)
    return Modes(1 / (2 * np.pi * np.sqrt(values)), shapes)


def buckling(static: Static, count: int) -> tuple[Modes, tuple[str, ...]]:
    """Up to `count` of the lowest positive factors, some rough spares, and notes for the user."""
    system, solution = static.system, static.solution
    stress_at = partial(raw_stress, system.mesh, system.properties, solution.displacement, static.rise)
    softening = -assembly.stress_stiffness(system.pattern, stress_at)
    strain = float((np.abs(static.sampled).max(axis=(1, 2)) / (2.6 * system.properties.mu)).max())
    none = Modes(np.zeros(0), np.zeros((0, *system.mesh.points.shape)))
    if strain < 1e-14:
        return none, ("The loads leave the part unstressed, so it does not buckle.",)
    _refuse_toppling(static, softening)
    floor = strain / _ABSURD_STRAIN
    values, shapes, lowest = _largest(system, softening, count, floor)
    if len(values):
        return Modes(1 / values, shapes), ()
    reverse = _largest(system, -softening, 1, floor)[0] if lowest < -floor else values
    if len(reverse):
        return none, (f"Only the reversed load buckles the part, at a factor of about {1 / reverse[0]:.3g}.",)
    return none, ("The part does not buckle under these loads, in either direction.",)


def _times(matrix: sparse.csr_array, vectors: Floats) -> Floats:
    """A scalar matrix applied in each of the three directions."""
    return np.asarray((matrix @ vectors.reshape(matrix.shape[0], -1)).reshape(vectors.shape))


def _refuse_toppling(static: Static, softening: sparse.csr_array) -> None:
    """A free turn that compression drives has a factor of zero, which holding it would hide."""
    system = static.system
    free = system.free_motions
    if not free.size:
        return
    values, vectors = np.linalg.eigh(free.T @ _times(softening, free))
    size = np.linalg.norm(np.ptp(system.mesh.points, axis=0))
    stress = np.abs(static.sampled).max(axis=2).mean(axis=1) @ static.recovery.volumes
    toppling = values > 0.02 * stress / size**2
    if toppling.any():
        problem = static.solution.problem
        raise InputError(
            f"{problem.origin or problem.name}: {motion_words(system, free @ vectors[:, toppling])}, so "
            "it would topple under any load before it buckles. Add a support that stops that motion."
        )


def _largest(
    system: System, matrix: sparse.csr_array, count: int, floor: float
) -> tuple[Floats, Floats, float]:
    """The largest values above `floor`, their shapes, and the lowest value seen.

    Davidson's method: a block finds repeated values, and rough solves serve as well as exact ones.
    """
    width = count + _SPARE
    start = np.random.default_rng(0).standard_normal((system.mesh.dofs, width))
    space = _Space(system, matrix)
    space.extend(system.solve(_times(matrix, start), tolerance=1e-2)[0])
    for step in range(_MOST_STEPS):
        values, vectors = linalg.eigh(space.projected)
        top, mix = values[::-1][:width], vectors[:, ::-1][:, :width]
        residuals = space.soft @ mix - (space.stiff @ mix) * top
        corrections = system.solve(residuals, tolerance=3e-2)[0]
        errors = np.sqrt(np.abs(np.einsum("ij,ij->j", corrections, system.stiffness_times(corrections))))
        allowed = np.where(np.arange(len(top)) < count, _RESIDUAL, _SPARE_RESIDUAL) * top
        settled = (errors < allowed) | ((top + 2 * errors < floor) & (step >= 12))
        if step >= 2 and settled[: count if step >= 25 else width].all():
            wanted = np.flatnonzero((top > floor) & settled)
            return top[wanted], _shapes(space.basis @ mix[:, wanted]), float(values[0])
        if len(values) > max(40, 5 * width):
            space.keep(np.hstack([vectors[:, :width], vectors[:, -2 * width :]]))
        space.extend(corrections[:, errors > 0.1 * _RESIDUAL * np.abs(top)])
    raise AnalysisError(
        "The search for modes did not converge. Ask for a lower `mode`, or check the supports."
    )


def _shapes(vectors: Floats) -> Floats:
    shapes = vectors.T.reshape(vectors.shape[1], len(vectors) // 3, 3)
    for shape in shapes:
        shape /= np.linalg.norm(shape, axis=1).max() * np.sign(shape.flat[np.abs(shape).argmax()])
    return shapes


class _Space:
    """A K-orthonormal `basis`, with K times it (`stiff`) and A times it (`soft`)."""

    def __init__(self, system: System, matrix: sparse.csr_array) -> None:
        self._system, self._matrix = system, matrix
        self.basis = self.stiff = self.soft = np.zeros((system.mesh.dofs, 0))

    @property
    def projected(self) -> Floats:
        return np.asarray(self.basis.T @ self.soft)

    def keep(self, mix: Floats) -> None:
        self.basis, self.stiff, self.soft = self.basis @ mix, self.stiff @ mix, self.soft @ mix

    def extend(self, vectors: Floats) -> None:
        if not vectors.size:
            return
        vectors = vectors / np.linalg.norm(vectors, axis=0)
        for _ in range(2):
            vectors = vectors - self.basis @ (self.stiff.T @ vectors)
        stiff = self._system.stiffness_times(vectors)
        values, turns = np.linalg.eigh(vectors.T @ stiff)
        new = values > 1e-10 * values[-1]
        mix = turns[:, new] / np.sqrt(values[new])
        vectors = vectors @ mix
        self.basis = np.hstack([self.basis, vectors])
        self.stiff = np.hstack([self.stiff, stiff @ mix])
        self.soft = np.hstack([self.soft, _times(self._matrix, vectors)])
