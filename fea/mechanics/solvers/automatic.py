"""Choosing between the two solvers, and falling back from one to the other."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from scipy import linalg, sparse

from fea.arrays import Floats, Indices
from fea.mechanics.solvers.direct import Factor, Inaccurate, TooLarge, factorise
from fea.mechanics.solvers.products import MANY_COLUMNS, ParallelProduct
from fea.mechanics.solvers.two_level import Levels, Stalled, TwoLevel, block_diagonal, diagonal_blocks
from fea.meshing.interfaces import twins
from fea.meshing.mesh import TET_EDGES, TetMesh
from fea.meshing.topology import quality

Method: TypeAlias = Literal["auto", "direct", "iterative", "iterative first"]

TIGHT = 1e-8
# About what the search for modes costs, in solves.
MODAL_SOLVES = 12
_ALWAYS_DIRECT = 20_000
# Surface triangles to an element: about 0.2 in a bulky part, and 0.65 in a wall one element thick.
_THIN = 0.42
# A quarter of the elements are under this quality where they are much longer than a wall is thick.
_FLAT = 0.62
_PATIENCE, _LAST_RESORT_PATIENCE = 150, 5000
# The residual of the roughest solves that are asked for. Statics corrects its own, and asks far more.
_WORST_FACTOR = 3e-3
# More columns at once gain no speed, and take memory.
_MOST_COLUMNS = 16


def is_thin(mesh: TetMesh) -> bool:
    return len(mesh.faces) > _THIN * len(mesh.tets)


def suits_direct(mesh: TetMesh, solves: int) -> bool:
    """Flat elements stall the cycle, and on thin walls a factor is cheap. Many solves repay one too."""
    if mesh.dofs < _ALWAYS_DIRECT * max(1.0, solves / 3):
        return True
    return is_thin(mesh) and (solves > 3 or np.percentile(quality(mesh.points, mesh.tets), 25) < _FLAT)


class Solver:
    """Solves with `matrix`, in which `nodes` are uncoupled in their `held` directions.

    If it is another matrix with springs added, `sprung` gives that one's levels, and the springs.
    """

    def __init__(
        self,
        matrix: sparse.bsr_array,
        mesh: TetMesh,
        nodes: Indices,
        held: Floats,
        method: Method,
        solves: int,
        sprung: tuple[Callable[[], Levels], sparse.csr_array] | None = None,
    ) -> None:
        self._sprung = sprung
        self._matrix, self._mesh, self._nodes, self._held = matrix, mesh, nodes, held
        self.product = ParallelProduct(matrix)
        self._factor: Factor | None = None
        self._cycle: TwoLevel | None = None
        self._patience = _LAST_RESORT_PATIENCE if method == "iterative" else _PATIENCE
        if method == "direct" or (method == "auto" and suits_direct(mesh, solves)):
            self.try_direct()

    @property
    def name(self) -> str:
        return "direct" if self.is_direct else "two-level CG"

    @property
    def is_direct(self) -> bool:
        return self._factor is not None

    @property
    def steps(self) -> int:
        """Of the last iteration."""
        return self._cycle.steps if self._cycle else 0

    @property
    def notes(self) -> tuple[str, ...]:
        factor = self._factor or (self._cycle.coarse if self._cycle else None)
        if factor is None or not factor.failure:
            return ()
        return (f"rslab failed ({factor.failure}), so SciPy's far slower SuperLU solved the equations.",)

    def solve(self, loads: Floats, tolerance: float = TIGHT) -> Floats:
        """The response to each column of `loads`. A factor ignores `tolerance`."""
        if self._factor:
            return self._checked(loads, self._factor.solve(loads))
        self._cycle = self._cycle or self._new_cycle()
        try:
            return self._iterated(self._cycle, loads, tolerance)
        except Stalled:
            if self._patience == _LAST_RESORT_PATIENCE:
                raise
            self._cycle = None
            self.try_direct()
            return self.solve(loads, tolerance)

    def _new_cycle(self) -> TwoLevel:
        if self._sprung:
            return TwoLevel(self.product, self._matrix, self._sprung[0](), self._sprung[1])
        return TwoLevel(
            self.product, self._matrix, levels_of(self._matrix, self._mesh, self._nodes, self._held)
        )

    def _iterated(self, cycle: TwoLevel, loads: Floats, tolerance: float) -> Floats:
        """Load cases on one region are often multiples or sums of one another, and need no solve."""
        count = loads.shape[1]
        chosen, mix = (
            _independent(loads)
            if count > 1 and tolerance <= TIGHT and loads.any()
            else (np.arange(count), None)
        )
        if len(chosen) < MANY_COLUMNS:
            solved = np.stack(
                [cycle.solve(loads[:, k].copy(), tolerance, self._patience) for k in chosen], axis=1
            )
        else:
            groups = np.array_split(chosen, -(-len(chosen) // _MOST_COLUMNS))
            solved = np.hstack(
                [cycle.solve(np.take(loads, g, axis=1), tolerance, self._patience) for g in groups]
            )
        return solved if mix is None else solved @ mix

    def _checked(self, loads: Floats, response: Floats) -> Floats:
        """rslab factorises a nearly singular matrix without complaint."""
        left = np.linalg.norm(loads - self.product(response), axis=0)
        residual = float((left / np.maximum(np.linalg.norm(loads, axis=0), 1e-300)).max(initial=0.0))
        if not residual < _WORST_FACTOR:
            raise Inaccurate(residual)
        return response

    def try_direct(self) -> None:
        try:
            self._factor = factorise(self._matrix, is_thin(self._mesh))
        except (TooLarge, MemoryError):
            self._patience = _LAST_RESORT_PATIENCE


def _independent(loads: Floats) -> tuple[Indices, Floats]:
    """Columns that span all the others to round-off, and the matrix that makes every column from them."""
    sizes = np.maximum(np.linalg.norm(loads, axis=0), 1e-300)
    triangle, order = linalg.qr(np.linalg.qr(loads[loads.any(axis=1)] / sizes, "r"), mode="r", pivoting=True)
    rank = int((np.abs(np.diag(triangle)) > 1e-12).sum())
    mix = linalg.solve_triangular(triangle[:rank, :rank], triangle[:rank])[:, np.argsort(order)]
    return order[:rank], mix * sizes / sizes[order[:rank], None]


def levels_of(matrix: sparse.bsr_array, mesh: TetMesh, nodes: Indices, at_nodes: Floats) -> Levels:
    """Linear interpolation from the corners, kept out of the directions that are held `at_nodes`."""
    count, corners = len(mesh.points), mesh.corner_count
    parents = np.repeat(np.arange(count, dtype=np.int32)[:, None], 2, axis=1)
    parents[mesh.tets[:, 4:]] = mesh.tets[:, TET_EDGES]
    held = np.zeros((count, 3, 3))
    held[nodes] = at_nodes
    free = np.eye(3) - held
    blocks = (0.5 * free[:, None] @ free[parents]).reshape(-1, 3, 3)
    starts = np.arange(0, 2 * count + 1, 2, dtype=np.int32)
    prolongation = sparse.bsr_array((blocks, parents.ravel(), starts), shape=(3 * count, 3 * corners))
    scale = np.trace(diagonal_blocks(matrix)[:corners], axis1=1, axis2=2)
    return Levels(matrix, prolongation, block_diagonal(held[:corners] * scale[:, None, None]), twins(mesh))
