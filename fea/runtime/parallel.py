"""Sharing array work among the cores. NumPy and SciPy release the interpreter lock for it."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ContextDecorator
from functools import cache
from typing import Any, TypeVar

from fea.runtime.machine import cores

Item = TypeVar("Item")
Value = TypeVar("Value")

# Sparse products are bound by memory long before they run out of cores.
_MOST_THREADS = 8


def thread_count() -> int:
    """One for each core; `OMP_NUM_THREADS` lowers it."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores(), _MOST_THREADS, int(asked) if asked.isdigit() else _MOST_THREADS))


@cache
def _pool(process: int, count: int) -> ThreadPoolExecutor:
    """Keyed by process, since a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(count, thread_name_prefix=f"fea-{process}")


def in_parallel(work: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[Value]:
    """`work` on each item, in order, with only a few results in memory at once."""
    count = thread_count()
    if count == 1:
        yield from map(work, items)
        return
    pending: deque[Future[Value]] = deque()
    for item in items:
        pending.append(_pool(os.getpid(), count).submit(work, item))
        if len(pending) > count:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


class _OneBlasThread(ContextDecorator):
    """BLAS's idle threads spin against ours, and cost a quarter of a solve.

    The limit is the whole process's, so of several threads' runs the last to end lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._runs = threading.Lock(), 0
        self._limits: Any = None

    def __enter__(self) -> None:
        from threadpoolctl import threadpool_limits

        with self._lock:
            if not self._runs:
                self._limits = threadpool_limits(1, "blas")
            self._runs += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._runs -= 1
            if not self._runs:
                self._limits.restore_original_limits()


one_blas_thread = _OneBlasThread()
