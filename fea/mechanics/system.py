"""The supported structure: its stiffness with every restraint applied, ready to be solved.

Held directions are uncoupled in the matrix. Pins are dense rows, and stay out of it: with the
rigid motions that the holds leave, they form a small problem of their own. A few springs make
the matrix definite meanwhile; they carry nothing, since only balanced loads are put on it.
"""

from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from fea.arrays import Floats
from fea.case.problem import Problem
from fea.errors import InputError
from fea.mechanics import assembly, element, rigid
from fea.mechanics.elasticity import Properties
from fea.mechanics.solvers.automatic import TIGHT, Method, Solver
from fea.mechanics.solvers.products import Product
from fea.mechanics.supports import Pin, restraints
from fea.meshing.mesh import Geometry, Mesh


class System:
    """Vectors are (3 × nodes, cases). It does not depend on the loads, so that it can be reused."""

    def __init__(
        self, problem: Problem, mesh: Mesh, geometry: Geometry, method: Method = "auto", solves: int = 1
    ) -> None:
        self.mesh, self.geometry = mesh, geometry
        self.properties = Properties.of(problem, mesh)
        self.restraints = restraints(problem, mesh, geometry.faceted)
        self._method, self._solves = method, solves
        self.pins = self._effective_pins()
        self._rigid = self._unheld_motions()
        pin_rows = np.array([pin.forces.ravel() for pin in self.pins]).reshape(-1, mesh.dofs)
        self._row_scales = 1 / np.abs(pin_rows).sum(axis=1)
        pin_rows *= self._row_scales[:, None]
        self.free_motions = self._rigid @ rigid.null_space(pin_rows @ self._rigid, 1e-6)
        self.rows = np.vstack([pin_rows, self._averages(self.free_motions)])
        seen = self.rows @ self._rigid
        self._settle = np.linalg.pinv(seen)
        self._redundant = np.linalg.svd(seen)[0][:, seen.shape[1] :] if seen.size else np.eye(len(seen))

    @cached_property
    def pattern(self) -> assembly.Pattern:
        return assembly.Pattern(self.mesh)

    @cached_property
    def solver(self) -> Solver:
        nodes, held = self.restraints.nodes, self.restraints.held
        return Solver(self._matrices[0], self.mesh, nodes, held, self._method, self._solves)

    @property
    def solver_name(self) -> str:
        return self.solver.name if "solver" in self.__dict__ else "none"

    @property
    def held_rows(self) -> sparse.bsr_array:
        """The rows of the unrestrained stiffness at the held nodes."""
        return self._matrices[1]

    def free_part(self, vectors: Floats) -> Floats:
        by_node = vectors.reshape(len(self.mesh.points), 3, vectors.shape[1])
        return self.restraints.free_part(by_node).reshape(vectors.shape)

    def stiffness_times(self, vectors: Floats) -> Floats:
        """K v, for motions that the holds allow."""
        return np.asarray(self._product(vectors) - self._matrices[2] @ vectors)

    def solve(
        self, loads: Floats, gaps: Floats | None = None, tolerance: float = TIGHT
    ) -> tuple[Floats, Floats]:
        """u and λ with K u + Cᵀ λ = loads and C u = gaps, C being `rows`."""
        gaps = np.zeros((len(self.rows), loads.shape[1])) if gaps is None else gaps
        multipliers = self._settle.T @ (self._rigid.T @ loads)
        motion = self.solver.solve(self.free_part(loads - self.rows.T @ multipliers), tolerance)
        if self._redundant.size:
            responses, flexibility = self._redundant_responses
            extra = np.linalg.solve(flexibility, self._redundant.T @ (self.rows @ motion - gaps))
            motion -= responses @ extra
            multipliers += self._redundant @ extra
        return self.free_part(
            motion + self._rigid @ (self._settle @ (gaps - self.rows @ motion))
        ), multipliers

    def pin_loads(self, multipliers: Floats) -> Floats:
        """The force or moment that each of `pins` puts on the body."""
        return np.asarray(-multipliers[: len(self.pins)] * self._row_scales)

    @cached_property
    def _product(self) -> Product:
        return Product(self._matrices[0])

    @cached_property
    def _redundant_responses(self) -> tuple[Floats, Floats]:
        """The response to each self-balanced set of pin forces: a determinate part has none."""
        forces = self.rows.T @ self._redundant
        responses = self.solver.solve(self.free_part(forces))
        return responses, forces.T @ responses

    @cached_property
    def _matrices(self) -> tuple[sparse.bsr_array, sparse.bsr_array, sparse.csr_array]:
        """The definite matrix, the original rows at held nodes, and the steadying springs."""
        matrix = assembly.stiffness(self.pattern, self.properties)
        for bed in self.restraints.beds:
            springs = bed.spread.overlaps().reshape(-1, 1, 1) * np.diag(bed.modulus)
            np.add.at(matrix.data, self.pattern.slots(bed.spread.cells), springs)
        diagonal = self.pattern.slots(np.arange(self.pattern.size)[:, None])
        scale = np.trace(matrix.data[diagonal], axis1=1, axis2=2) / 3
        held_rows = self._uncouple(matrix)
        nodes = self.restraints.nodes
        matrix.data[diagonal[nodes]] += self.restraints.held * scale[nodes, None, None]
        return matrix, held_rows, self._steady(matrix, diagonal, scale)

    def _uncouple(self, matrix: sparse.bsr_array) -> sparse.bsr_array:
        """Replace K by F K F, F projecting onto free directions, and return its old held rows."""
        nodes, free = self.restraints.nodes, np.eye(3) - self.restraints.held
        number = np.full(self.pattern.size, -1, dtype=np.int32)
        number[nodes] = np.arange(len(nodes))
        lengths = np.diff(matrix.indptr)
        rows, columns = np.repeat(number, lengths), number[matrix.indices]
        in_row, in_column = np.flatnonzero(rows >= 0), np.flatnonzero(columns >= 0)
        starts = np.concatenate([[0], np.cumsum(lengths[nodes])])
        shape = (3 * len(nodes), self.mesh.dofs)
        old = sparse.bsr_array(
            (matrix.data[in_row], matrix.indices[in_row], starts), shape=shape, blocksize=(3, 3)
        )
        matrix.data[in_row] = free[rows[in_row]] @ matrix.data[in_row]
        matrix.data[in_column] = matrix.data[in_column] @ free[columns[in_column]]
        return old

    def _steady(self, matrix: sparse.bsr_array, diagonal: Floats, scale: Floats) -> sparse.csr_array:
        """Add one spring for each rigid motion, at well-spread corners."""
        springs = sparse.csr_array(matrix.shape)
        count = self._rigid.shape[1]
        if not count:
            return springs
        _, order = linalg.qr(self._rigid[: 3 * self.mesh.corner_count].T, mode="r", pivoting=True)
        for dof in order[:count]:
            node, unit = dof // 3, np.zeros((self.mesh.dofs, 1))
            unit[dof] = np.sqrt(scale[node])
            along = self.free_part(unit)
            local = along[3 * node : 3 * node + 3]
            matrix.data[diagonal[node]] += local @ local.T
            column = sparse.csc_array(along)
            springs = springs + column @ column.T
        return springs

    def _unheld_motions(self) -> Floats:
        nodes, held = [self.restraints.nodes], [self.restraints.held]
        for bed in self.restraints.beds:
            nodes.append(np.unique(bed.spread.cells))
            held.append(np.tile(np.diag(bed.modulus > 0).astype(float), (len(nodes[-1]), 1, 1)))
        motions = rigid.unheld(self.mesh, np.concatenate(nodes), np.concatenate(held))
        return self.restraints.free_part(motions).reshape(self.mesh.dofs, -1)

    def _effective_pins(self) -> list[Pin]:
        """Without those that a hold already satisfies: the hold takes their reaction."""
        kept: list[Pin] = []
        basis: list[Floats] = []
        for pin in self.restraints.pins:
            row = self.restraints.free_part(pin.forces).ravel() / np.linalg.norm(pin.forces)
            idle = np.linalg.norm(row) < 1e-6
            moved = float(np.sum(pin.forces[self.restraints.nodes] * self.restraints.prescribed))
            if idle and abs(moved) <= 1e-9 * np.abs(self.restraints.prescribed).max(initial=0.0):
                continue
            for earlier in basis:
                row -= (earlier @ row) * earlier
            if np.linalg.norm(row) < 1e-6:
                raise InputError(
                    f"{pin.support.origin}: conflicts with another support, which already holds this "
                    "region in the same direction. Remove one, or give them different `directions`."
                )
            kept.append(pin)
            basis.append(row / np.linalg.norm(row))
        return kept

    def _averages(self, motions: Floats) -> Floats:
        """Rows that hold each motion's average at zero, weighted by mass where that is known."""
        if not motions.size:
            return np.zeros((0, self.mesh.dofs))
        density = self.properties.density if self.properties.density.all() else np.ones(len(self.mesh.tets))
        fields, values = motions.reshape(len(self.mesh.points), -1), element.FINE.values
        rows = np.zeros_like(fields)
        for some in element.chunks(np.arange(len(self.mesh.tets))):
            tets = self.mesh.tets[some]
            masses = element.point_volumes(self.mesh, some) * density[some, None]
            np.add.at(rows, tets, values.T @ (masses[..., None] * (values @ fields[tets])))
        columns = rows.reshape(motions.shape)
        return np.asarray((columns / np.abs(columns).sum(axis=0)).T)
