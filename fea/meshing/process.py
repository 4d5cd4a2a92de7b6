"""The child process in which gmsh runs, since gmsh can hang, abort and print."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterator
from typing import IO, Any

from fea.errors import AnalysisError


class Lost(AnalysisError):
    """The child crashed or ran out of time, and is gone."""

    def __init__(self, message: str, timed_out: bool = False) -> None:
        super().__init__(message)
        self.timed_out = timed_out


class Child:
    """Calls methods of a `fea.meshing.cad.model.Model` that lives in another process."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fea.meshing.cad.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=_environment(),
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process.stdout, self._replies), daemon=True).start()
        self._stop = weakref.finalize(self, _kill, self._process, os.getpid())

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._stop.alive and self._process.poll() is None

    def close(self) -> None:
        self._stop()

    def call(self, method: str, *arguments: object, seconds: float) -> Any:
        """The method's result or error. `seconds` limits each step that the child announces."""
        try:
            self._send((method, arguments))
            kind, value = self._await(seconds)
        except BaseException:
            self.close()
            raise
        if kind == "error":
            raise value
        return value

    def _send(self, request: object) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # A dead child shows as the end of its replies.
            pickle.dump(request, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def _await(self, seconds: float) -> tuple[str, Any]:
        step = "starting"
        while True:
            try:
                kind, value = self._replies.get(timeout=seconds)
            except queue.Empty:
                raise Lost(f"gmsh was stopped after {seconds:.0f} s of {step}", timed_out=True) from None
            if kind == "end":
                raise Lost(f"gmsh crashed while {step}")
            if kind != "step":
                return kind, value
            step = value


_spares: list[Child] = []


@contextlib.contextmanager
def started_early() -> Iterator[None]:
    """Start the next child now, so that it loads gmsh while this process loads its own libraries."""
    _spares.append(Child())
    try:
        yield
    finally:
        while _spares:
            _spares.pop().close()


def fresh_child() -> Child:
    return _spares.pop() if _spares else Child()


def _environment() -> dict[str, str]:
    """The child finds the same packages as its parent. One thread keeps meshes repeatable."""
    path = os.pathsep.join(entry or os.curdir for entry in sys.path)
    return {**os.environ, "PYTHONPATH": path, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def _listen(pipe: IO[bytes], replies: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(("end", None))


def _kill(process: "subprocess.Popen[bytes]", parent: int) -> None:
    if os.getpid() != parent:  # A fork does not own its parent's child.
        return
    if process.poll() is None:
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):  # The group includes whatever a script has started.
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
    process.wait()
    assert process.stdin is not None
    with contextlib.suppress(OSError):
        process.stdin.close()
