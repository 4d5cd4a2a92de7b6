"""Sparse factorisation: rslab's LDLᵀ, with SciPy's SuperLU as the last resort."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from fea.arrays import Floats
from fea.errors import AnalysisError
from fea.mechanics.memory import available_bytes
from fea.mechanics.threads import thread_count

Solve = Callable[[Floats], Floats]


class TooLarge(AnalysisError):
    """The factor would not fit in memory."""


def factorise(matrix: sparse.bsr_array, thin: bool = False, rough: bool = False) -> Solve:
    """A function that solves for right-hand sides (unknowns, cases).

    `thin` is for a thin-walled part. A `rough` factor is in single precision.
    """
    lower = _lower_triangle(matrix)
    try:
        return _ldlt(lower, thin, rough)
    except (ImportError, RuntimeError):
        return superlu(matrix)


def _lower_triangle(matrix: sparse.bsr_array) -> sparse.csc_matrix:
    """The upper block rows of a symmetric matrix, read as columns."""
    matrix.sort_indices()
    rows = np.repeat(np.arange(len(matrix.indptr) - 1, dtype=np.int32), np.diff(matrix.indptr))
    upper = matrix.indices >= rows
    starts = np.concatenate([[0], np.cumsum(upper)])[matrix.indptr].astype(matrix.indptr.dtype)
    half = sparse.bsr_array((matrix.data[upper], matrix.indices[upper], starts), shape=matrix.shape).tocsr()
    lower = sparse.csc_matrix((half.data, half.indices, half.indptr), shape=matrix.shape)
    lower.has_canonical_format = True
    return lower


def _ldlt(lower: sparse.csc_matrix, thin: bool, rough: bool) -> Solve:
    import rslab

    stop = rslab.Interrupt()
    # Nested dissection repays its own cost only where the factor is dense.
    ordering = "amf" if lower.shape[0] < (300_000 if thin else 15_000) else "metis"
    analysis = rslab.analyze(lower, path="ldlt", ordering=ordering, threads=thread_count())
    needed = (7 if rough else 12) * analysis.factor_nnz
    if needed > available_bytes():
        raise TooLarge(
            f"Factorising {lower.shape[0]:,} unknowns needs about {needed / 1e9:.1f} GB, more than is "
            "free. Lower `max_dofs` under [mesh], or model less of the part by symmetry."
        )
    precision = "float32" if rough else None
    factor = _interruptible(
        lambda: analysis.factor(lower, interrupt=stop, factor_dtype=precision), stop.cancel
    )
    return lambda loads: np.asarray(factor.solve_many(np.ascontiguousarray(loads)))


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
