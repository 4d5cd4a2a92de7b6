"""The child process's main loop: pickled requests on standard input, pickled replies on its output."""

import contextlib
import importlib
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn

from fea.errors import AnalysisError, FeaError

DEBIAN_PACKAGES = (
    "libglu1-mesa libgl1 libgomp1 libfontconfig1 libxcursor1 libxfixes3 libxft2 libxinerama1 libxrender1"
)


def main() -> NoReturn:
    reply = _private_output()
    threading.Thread(target=_follow_parent, args=(os.getppid(),), daemon=True).start()
    with contextlib.suppress(OSError, ImportError):  # The first request reports it.
        importlib.import_module("fea.meshing.cad.model")
    # Only now, since reading a request imports modules too, and would race with that import.
    requests = _private_input()
    model = None
    while True:
        method, arguments = requests.get()
        try:
            model = model or _start(lambda step: reply("step", step))
            reply("result", getattr(model, method)(*arguments))
        except FeaError as error:
            reply("error", error)
        except Exception as error:  # gmsh raises nothing more specific.
            reply("error", AnalysisError(_unexpected(error, model.step if model else "starting")))


def _unexpected(error: Exception, step: str) -> str:
    return (
        f"gmsh failed while {step}: {error or type(error).__name__}. Faces that almost coincide or "
        "only just touch are the usual cause: let solids overlap or stand clear of each other."
    )


def _start(announce: Callable[[str], None]) -> Any:
    try:
        from fea.meshing.cad.model import Model
    except (OSError, ImportError) as error:
        raise AnalysisError(
            f"gmsh could not be loaded ({error}). It needs some system libraries even without a window. "
            f"On Debian or Ubuntu: sudo apt-get install {DEBIAN_PACKAGES}"
        ) from None
    return Model(announce)


def _private_output() -> Callable[[str, object], None]:
    """Moves the reply pipe out of the way of gmsh's own printing."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    def reply(kind: str, value: object) -> None:
        pipe.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        pipe.flush()

    return reply


def _private_input() -> "queue.SimpleQueue[Any]":
    """Reads in a thread, so that a closed pipe ends the process even in the middle of meshing."""
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(pipe))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    return requests


def _follow_parent(parent: int) -> None:
    """A fork of the parent can hold the pipe open after the parent itself has died."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


if __name__ == "__main__":
    sys.exit(main())
