"""The worker process: pickled requests on standard input, and replies on standard output."""

import contextlib
import os
import pickle
import queue
import shutil
import signal
import sys
import tempfile
import threading
import time
import traceback
from pathlib import Path
from typing import IO, Any

from fea.case.problem import Problem
from fea.errors import AnalysisError, FeaError
from fea.study.design.inputs import unpack
from fea.study.design.workers.batch import Moved, Work

# Time to unwind, which a long call into a library does not do.
_GRACE_SECONDS = 3.0


class _Parent:
    """The end of its requests means stop, whether it was interrupted or killed."""

    def __init__(self, scratch: Path) -> None:
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._scratch = scratch
        self._replies = os.fdopen(os.dup(1), "wb")
        requests = os.fdopen(os.dup(0), "rb")
        # Whatever a library prints or reads must stay out of the conversation.
        os.dup2(2, 1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self._listen, args=(requests,), daemon=True).start()

    def ask(self, kind: str, value: object) -> Any:
        self._replies.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        self._replies.flush()
        return self.request()

    def request(self) -> Any:
        while True:
            with contextlib.suppress(queue.Empty):
                return self._requests.get(timeout=0.2)

    def _listen(self, requests: IO[bytes]) -> None:
        try:
            while True:
                self._requests.put(pickle.load(requests))
        except (EOFError, OSError, pickle.UnpicklingError):
            pass
        except Exception:
            traceback.print_exc()
        signal.raise_signal(signal.SIGTERM)
        time.sleep(_GRACE_SECONDS)
        _leave(self._scratch)


def _leave(scratch: Path) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


def _attempt(work: Work, problem: Problem, moved: Moved, parent: _Parent) -> Any:
    name = problem.origin or problem.name
    try:
        return work(problem, moved, lambda text: parent.ask("said", text))
    except FeaError as error:
        # A subclass may not survive pickling, and only the message and the exit status matter now.
        return next(kind for kind in type(error).__mro__ if kind.__module__ == FeaError.__module__)(
            str(error)
        )
    except MemoryError:
        return AnalysisError(f"{name}: memory ran out. Lower `max_dofs` under [mesh], or use fewer --jobs.")
    except BrokenPipeError:
        raise
    except Exception:
        return AnalysisError(
            f"{name}: {traceback.format_exc()}This is a fault in fea. Please report it with the case file."
        )


def _serve(scratch: Path) -> None:
    parent = _Parent(scratch)
    request = parent.request()
    while True:
        fresh, problem = request
        if fresh:
            work, moved = fresh[0], unpack(fresh[1], Path(tempfile.mkdtemp()))
        request = parent.ask("ended", _attempt(work, problem, moved, parent))


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _serve(Path(sys.argv[1]))
    except (KeyboardInterrupt, BrokenPipeError):
        _leave(Path(sys.argv[1]))
