"""Starting the process that renders, and collecting what it drew."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fea.arrays import Floats
from fea.case.problem import Problem, Section
from fea.meshing.mesh import Mesh
from fea.output import archive
from fea.output.picture import Picture

LOG = "pictures.jsonl"
TIME_LIMIT = 600
NO_OPENGL = (
    "The part was not drawn, because OpenGL does not work here. On Debian or Ubuntu, run "
    "`sudo apt-get install libegl1 libgl1-mesa-dri libosmesa6`; elsewhere install Mesa's EGL or OSMesa. "
    "The numbers are not affected."
)


def child_environment() -> dict[str, str]:
    """One in which a child imports what this process would."""
    path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    package = str(Path(__file__).parents[3])
    return {**os.environ, "PYTHONPATH": os.pathsep.join([path, package]), "MPLBACKEND": "agg"}


def section_cuts(problem: Problem, mesh: Mesh) -> dict[Section, Floats]:
    """The triangles of each section. Cutting them here spares the child from importing SciPy."""
    from fea.measure.section import cut

    origins = {m.section: m.origin for check in problem.checks if (m := check.measure) and m.section}
    return {section: cut(mesh, section, origin).triangles for section, origin in origins.items()}


@contextmanager
def rendering(
    job: tuple[object, ...], folder: Path, messages: list[str]
) -> Iterator[Callable[[], list[Picture]]]:
    """Render in the background. The function given waits, and moves the pictures into `folder`."""
    with tempfile.TemporaryDirectory(dir=folder.absolute(), ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        archive.write(scratch / "job.npz", job)
        command = [sys.executable, "-P", "-m", "fea.output.drawing.worker", str(scratch / "job.npz"), name]
        with (scratch / "output.txt").open("wb") as output:
            child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=child_environment()
            )
        try:
            yield lambda: _collect(child, scratch, folder, messages)
        finally:
            child.kill()
            child.wait()


def _collect(
    child: subprocess.Popen[bytes], scratch: Path, folder: Path, messages: list[str]
) -> list[Picture]:
    try:
        stopped = _last_words(scratch) if child.wait(TIME_LIMIT) else ""
    except subprocess.TimeoutExpired:
        stopped = f"drawing took over {TIME_LIMIT} s"
    if not (scratch / LOG).exists():
        messages.append(f"The part was not drawn ({stopped})." if "ModuleNotFound" in stopped else NO_OPENGL)
        return []
    entries = [json.loads(line) for line in (scratch / LOG).read_text(encoding="utf-8").splitlines()]
    drawn = [entry["picture"] for entry in entries if "picture" in entry]
    pictures = [Picture(**{**fields, "checks": tuple(fields["checks"])}) for fields in drawn]
    for picture in pictures:
        (scratch / picture.file).rename(folder / picture.file)
    reason = next((entry["failure"] for entry in entries if "failure" in entry), stopped)
    if reason:
        messages.append(f"Some pictures could not be drawn ({reason}). The numbers are not affected.")
    return pictures


def _last_words(scratch: Path) -> str:
    said = (scratch / "output.txt").read_text(encoding="utf-8", errors="replace").strip()
    return said.rpartition("\n")[2][:300] or "the renderer stopped"
