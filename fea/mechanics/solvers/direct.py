"""Sparse factorisation: rslab's LDLᵀ, with SciPy's SuperLU as the last resort."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fea.arrays import Floats
from fea.errors import AnalysisError
from fea.runtime.machine import available_bytes
from fea.runtime.parallel import in_parallel, thread_count

Solve = Callable[[Floats], Floats]

# SuperLU cannot tell its size beforehand. On a bulky part it takes about this times unknowns^(4/3).
_SUPERLU_BYTES = 700
# It gives a factor 1% larger than rslab's own settings do, and is quicker to find.
_QUICK_DISSECTION = {"ordering": "metis", "nd_init_trials": 1, "nd_fm_passes": 2, "nd_leaf_size": 1000}
_BAND = 2000


class TooLarge(AnalysisError):
    """The factor would not fit in memory."""


class Inaccurate(AnalysisError):
    """A solution does not satisfy its equations. `args` holds the residual, as a share of the load."""

    def __str__(self) -> str:
        return (
            f"The equations could not be solved accurately (residual {self.args[0]:.1e}). The part is close "
            "to a mechanism: look for a very thin link, a very soft support, or stiffnesses far apart."
        )


@dataclass(frozen=True)
class Factor:
    """`solve` takes right-hand sides as (unknowns, cases). `failure` says why rslab did not make it.

    `negatives` counts the matrix's negative eigenvalues, where the factorisation can.
    """

    solve: Callable[[Floats], Floats]
    negatives: int | None = None
    failure: str = ""


def factorise(matrix: sparse.bsr_array, thin: bool = False, rough: bool = False) -> Factor:
    """`thin` is for a thin-walled part. A `rough` factor is in single precision."""
    try:
        return _ldlt(_lower_triangle(matrix), thin, rough)
    except (ImportError, RuntimeError) as error:
        _require_memory(matrix.shape[0], _SUPERLU_BYTES * matrix.shape[0] ** (4 / 3))
        return Factor(superlu(matrix), failure=f"{type(error).__name__}: {error}")


def _require_memory(unknowns: int, needed: float) -> None:
    if needed > available_bytes():
        raise TooLarge(
            f"Factorising {unknowns:,} unknowns needs about {needed / 1e9:.1f} GB, more than is "
            "free. Lower `max_dofs` under [mesh], or model less of the part by symmetry."
        )


def _lower_triangle(matrix: sparse.bsr_array) -> sparse.csc_matrix:
    """The upper rows of a symmetric matrix, read as columns. A band at a time spares memory."""
    matrix.sort_indices()
    nodes = len(matrix.indptr) - 1
    rows = np.repeat(np.arange(nodes, dtype=np.int32), np.diff(matrix.indptr))
    upper = matrix.indices >= rows
    blocks = np.bincount(rows[upper], minlength=nodes)
    # Every node has a block on the diagonal, of which its second and third rows need less.
    starts = np.append(0, np.cumsum(3 * blocks[:, None] - np.arange(3)))
    data, indices = np.empty(starts[-1]), np.empty(starts[-1], dtype=np.int32)

    def fill(first: int) -> None:
        last = min(first + _BAND, nodes)
        kept = matrix.indptr[first] + np.flatnonzero(upper[matrix.indptr[first] : matrix.indptr[last]])
        band = sparse.bsr_array(
            (matrix.data[kept], matrix.indices[kept], np.append(0, np.cumsum(blocks[first:last]))),
            shape=(3 * (last - first), 3 * nodes),
        ).tocsr()
        wanted = np.ones(len(band.data), dtype=bool)
        wanted[band.indptr[1::3]] = wanted[band.indptr[2::3]] = wanted[band.indptr[2::3] + 1] = False
        span = slice(starts[3 * first], starts[3 * last])
        data[span], indices[span] = band.data[wanted], band.indices[wanted]

    list(in_parallel(fill, range(0, nodes, _BAND)))
    lower = sparse.csc_matrix((data, indices, starts), shape=matrix.shape)
    lower.has_canonical_format = True
    return lower


def _ldlt(lower: sparse.csc_matrix, thin: bool, rough: bool) -> Factor:
    import rslab

    stop, unknowns = rslab.Interrupt(), lower.shape[0]
    # Nested dissection repays its own cost only where the factor is dense.
    ordering = {"ordering": "amf"} if unknowns < (300_000 if thin else 15_000) else _QUICK_DISSECTION
    analysis = rslab.analyze(lower, path="ldlt", threads=thread_count(), **ordering)
    _require_memory(unknowns, (7 if rough else 12) * analysis.factor_nnz)
    precision = "float32" if rough else None
    factor = _interruptible(
        lambda: analysis.factor(lower.data, interrupt=stop, factor_dtype=precision), stop.cancel
    )
    return Factor(lambda loads: np.asarray(factor.solve_many(np.ascontiguousarray(loads))), factor.inertia[1])


def _interruptible(work: Callable[[], Any], cancel: Callable[[], None]) -> Any:
    """Run native code beside the main thread, so that Ctrl-C is still heard."""
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        thread.join()
    finally:
        cancel()
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]


def superlu(matrix: sparse.bsr_array) -> Solve:
    from scipy.sparse.linalg import splu

    try:
        factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise AnalysisError(
            "The stiffness matrix is singular: some of the part is a mechanism. Look for solids that "
            "meet only along an edge or at a point, and let them overlap."
        ) from error
    return lambda loads: np.asarray(factor.solve(loads))
