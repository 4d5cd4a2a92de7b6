"""The commands by name, and the exit status for each way in which one can end."""

import io
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import nullcontext

from cyclopts import App, CycloptsError, Parameter

from fea.cli.commands import designing, inspecting, solving
from fea.cli.console import FAILED, INTERRUPTED, WRONG_INPUT, complain, status_of
from fea.errors import FeaError
from fea.meshing import cad
from fea.runtime.child import started_early
from fea.runtime.serve import collect_seldom

_HELP = """Check machine-design hand calculations with 3D finite elements.

CASE is a .toml file, a folder of them, or a name from `fea list`. Start with `fea verify clamp-arm`.

Exit status: 0 every check ended as expected; 1 one did not; 2 the input is wrong; 3 a valid case \
could not be meshed or solved."""


def _version() -> str:
    from importlib.metadata import version

    return version("fea-verify")


def _application() -> App:
    app = App(
        name="fea",
        help=_HELP,
        help_format="plaintext",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
    )
    commands: dict[str, Callable[..., int | None]] = {
        "verify": solving.verify,
        "solve": solving.solve,
        "converge": solving.converge,
        "sweep": designing.sweep,
        "size": designing.size,
        "show": inspecting.show,
        "view": inspecting.view,
        "new": inspecting.new,
        "list": inspecting.list_cases,
        "export": inspecting.export,
    }
    for order, (name, command) in enumerate(commands.items()):
        app.command(command, name=name, sort_key=order)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    # Our own threads do the parallel work, so BLAS need not even start its own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # Sent to a file on Windows, text is in a code page, which may lack a letter of a file's name.
        if isinstance(stream, io.TextIOWrapper) and stream.errors == "strict":
            stream.reconfigure(errors="backslashreplace")
    collect_seldom()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(sys.argv[1:] if arguments is None else list(arguments))
    except CycloptsError as error:
        complain(f"{error} See `fea --help`.")
        return WRONG_INPUT
    except FeaError as error:
        complain(str(error))
        return status_of(error)
    except KeyboardInterrupt:
        complain("Stopped. Results that were already complete are kept.", label="")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    except MemoryError:
        complain("Memory ran out. Lower `max_dofs` under [mesh], or model less of the part by symmetry.")
        return FAILED
    except Exception:
        # Python's own status, 1, would read as a check that failed.
        complain(f"{traceback.format_exc()}This is a fault in fea. Please report it with the case file.")
        return FAILED


def _run(arguments: list[str]) -> int:
    command, bound, _ = _application().parse_args(arguments, print_error=False, exit_on_error=False)
    meshes = command in (solving.verify, solving.solve, solving.converge, inspecting.show, inspecting.export)
    with started_early(cad.SERVICE) if meshes else nullcontext():
        return int(command(*bound.args, **bound.kwargs) or 0)
