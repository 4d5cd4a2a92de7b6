"""All of a result's pictures: the part in a child process, and meanwhile the graphs in this one."""

from collections.abc import Sequence
from pathlib import Path

from fea.output import wording
from fea.output.drawing.renderer import rendering, section_cuts
from fea.output.picture import Picture
from fea.study.results import Outcome


def illustrate(outcome: Outcome, fields: Sequence[str], folder: Path, messages: list[str]) -> list[Picture]:
    """Write the pictures into `folder`. What cannot be drawn is told in `messages`, and costs no result."""
    assert outcome.solution is not None
    job = (outcome, tuple(fields), section_cuts(outcome.problem, outcome.solution.mesh))
    with rendering(job, folder, messages) as finish:
        graphs = _graphs(outcome, folder, messages)
        return finish() + graphs


def _graphs(outcome: Outcome, folder: Path, messages: list[str]) -> list[Picture]:
    from fea.output.graphs import convergence, diagrams, section

    pictures: list[Picture] = []
    for draw in (convergence.draw_convergence, section.draw_sections, diagrams.draw_diagrams):
        try:
            pictures.extend(draw(outcome, folder))
        except Exception as error:
            messages.append(wording.graph_failure(error))
    return pictures
