"""A child's main loop: pickled requests on its standard input, and pickled replies on its output."""

import contextlib
import gc
import importlib
import os
import pickle
import queue
import shutil
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NoReturn

from fea.errors import FeaError


def send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def receive(pipe: IO[bytes], messages: "queue.SimpleQueue[Any]") -> None:
    """Until the other end closes the pipe, or dies."""
    with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))


def clear_away(pid: int | None, scratch: Path) -> None:
    """Kill a process with all that it started, and remove its temporary files. It may be this one."""
    import psutil

    family = []
    with contextlib.suppress(psutil.Error):
        family = [*psutil.Process(pid).children(recursive=True), psutil.Process(pid)] if pid else []
    others = [process for process in family if process.pid != os.getpid()]
    for process in others:
        with contextlib.suppress(psutil.Error):
            process.kill()
    shutil.rmtree(scratch, ignore_errors=True)


def collect_seldom() -> None:
    """For a process of our own. Libraries make a million objects as they load, and none is garbage."""
    gc.set_threshold(20_000)


def _serve(service: str, scratch: Path) -> NoReturn:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a library prints or reads must stay out of the conversation.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def report(value: object) -> None:
        send(outgoing, ("report", value))
        requests.get()

    def leave_after(wait: Callable[[], None]) -> None:
        try:
            wait()
        except Exception:
            traceback.print_exc()
        clear_away(os.getpid(), scratch)
        os._exit(0)

    def in_background(wait: Callable[[], None]) -> None:
        threading.Thread(target=leave_after, args=(wait,), daemon=True).start()

    in_background(_outlive_parent)
    collect_seldom()
    module, _, name = service.partition(":")
    with contextlib.suppress(Exception):  # The first request reports it.
        importlib.import_module(module)
    # Only now, since reading a request imports modules too, and would race with that import.
    in_background(lambda: receive(incoming, requests))
    instance = None
    while True:
        method, arguments = requests.get()
        try:
            instance = instance or getattr(importlib.import_module(module), name)(report)
            send(outgoing, ("result", getattr(instance, method)(*arguments)))
        except FeaError as error:
            send(outgoing, ("error", error))
        except Exception as error:
            summary = f"{type(error).__name__}: {error}".removeprefix("Exception: ")
            send(outgoing, ("raised", (summary, traceback.format_exc(), module not in sys.modules)))


def _outlive_parent() -> None:
    """A fork of the parent can hold the pipe open after the parent itself has died."""
    parent = os.getppid()
    while os.getppid() == parent:
        time.sleep(0.5)


if __name__ == "__main__":
    try:
        _serve(sys.argv[1], Path(sys.argv[2]))
    finally:
        clear_away(os.getpid(), Path(sys.argv[2]))
