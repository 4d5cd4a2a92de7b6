"""One worker process, seen from its parent. It is started when needed, and again after a crash."""

import contextlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import psutil

from fea.case.problem import Problem
from fea.errors import AnalysisError
from fea.study.design.workers.batch import Batch, Ended, Event, Said
from fea.study.design.workers.budget import WORKER_BYTES, Budget, bytes_needed

_GRACE_SECONDS = 1.0
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Process:
    """All its temporary files go in one folder, which is removed however it ends."""

    def __init__(self) -> None:
        self._scratch = tempfile.mkdtemp(prefix="fea-worker-")
        path = os.pathsep.join([*(entry or os.curdir for entry in sys.path), str(Path(__file__).parents[4])])
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "fea.study.design.workers.child", self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path, "TMPDIR": self._scratch},
            start_new_session=True,
        )

    def ask(self, request: object) -> tuple[str, Any]:
        assert self._child.stdin and self._child.stdout
        try:
            self._child.stdin.write(pickle.dumps(request, pickle.HIGHEST_PROTOCOL))
            self._child.stdin.flush()
            kind, value = pickle.load(self._child.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return "lost", None
        return kind, value

    def stop(self) -> int:
        """End it and all that it started, and give its exit status."""
        family: list[psutil.Process] = []
        with contextlib.suppress(psutil.Error):
            family = psutil.Process(self._child.pid).children(True) if self._child.poll() is None else []
        self._child.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(_GRACE_SECONDS)
        for process in (self._child, *family):
            with contextlib.suppress(psutil.Error):
                process.kill()
        status = self._child.wait()
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return status


class Worker:
    """One thread runs it, and any other may close it."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._process: _Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, batch: Batch, files: Mapping[str, bytes], tell: Callable[[Event], None]) -> None:
        """`files` are those that the problems name, where the worker cannot read them in place."""
        holder = None
        try:
            self._budget.claim(self, WORKER_BYTES)
            for number, problem in batch.problems.items():
                if not (process := self._running()):
                    return
                kind, value = process.ask((None if process is holder else (batch.work, files), problem))
                holder = process
                while kind == "said":
                    self._budget.claim(self, bytes_needed(value, batch.keeps_meshes))
                    tell(Said(number, value))
                    kind, value = process.ask("go on")
                tell(Ended(number, value if kind == "ended" else _crash(problem, self._stop())))
        finally:
            self._budget.release(self)

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _running(self) -> _Process | None:
        with self._lock:
            if self._process is None and not self._closed:
                self._process = _Process()
            return self._process

    def _stop(self) -> int:
        with self._lock:
            process, self._process = self._process, None
            return process.stop() if process else 0


def _crash(problem: Problem, status: int) -> AnalysisError:
    how = (signal.strsignal(-status) or f"signal {-status}").lower() if status < 0 else f"status {status}"
    return AnalysisError(
        f"{problem.origin or problem.name}: its worker process stopped ({how}). Run the command again. "
        "If memory ran out, use fewer --jobs or lower `max_dofs` under [mesh]."
    )
