"""The pictures of `fea show`, drawn without solving."""

from collections.abc import Sequence
from pathlib import Path

from fea.case.problem import Problem
from fea.meshing.mesh import Face, Mesh
from fea.output.drawing.renderer import rendering, section_cuts
from fea.output.folder import replacing
from fea.output.store import Saved
from fea.output.table import main_faces


def draw_survey(problem: Problem, faces: Sequence[Face], mesh: Mesh, folder: Path | str) -> Saved:
    """Write `show-*.png` into `folder`, beside any result that is stored there."""
    messages: list[str] = []
    job = (problem, mesh, main_faces(faces), section_cuts(problem, mesh))
    with replacing(Path(folder), "show", messages) as fresh, rendering(job, fresh, messages) as finish:
        finish()
    return Saved(Path(folder), tuple(messages))
