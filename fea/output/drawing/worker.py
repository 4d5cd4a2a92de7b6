"""The process that renders: `python -m fea.output.drawing.worker JOB FOLDER`.

Without OpenGL, VTK takes the whole process down. So it runs here, and logs each picture as it is finished.
"""

import dataclasses
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

from fea.case import measures
from fea.meshing.mesh import Face
from fea.output import archive, describe
from fea.output.drawing import places
from fea.output.drawing.fields import FieldPainter
from fea.output.drawing.loading import draw_setup
from fea.output.drawing.renderer import LOG
from fea.output.drawing.stage import Stage
from fea.output.drawing.studio import Studio
from fea.output.picture import Picture, file_name
from fea.study.results import Outcome

Task: TypeAlias = Callable[[], Picture | None]


def result_tasks(stage: Stage, outcome: Outcome, fields: Sequence[str]) -> Iterator[Task]:
    painter = FieldPainter(stage, outcome)
    yield partial(draw_setup, stage, "setup.png")
    yield partial(places.draw_mesh, stage)
    for name in dict.fromkeys(("von_mises", *fields)):
        yield partial(painter.field, name)
    yield painter.deformed
    yield painter.safety
    yield from _check_tasks(painter)


def _check_tasks(painter: FieldPainter) -> Iterator[Task]:
    """Checks that measure at one place, or one mode, share a picture."""
    results, solution = painter.outcome.checks, painter.solution
    at_place: dict[str, list[int]] = {}
    at_point: dict[str, list[int]] = {}
    of_mode: dict[tuple[str, int], list[int]] = {}
    for index, result in enumerate(results):
        measure = result.check.measure
        if measure is None:
            continue
        is_field = measure.quantity in (*measures.STRESSES, *measures.DISPLACEMENTS)
        if measure.quantity in measures.MODAL:
            of_mode.setdefault((measure.quantity, measure.mode), []).append(index)
        elif is_field and result.location and (measure.at is not None or measure.take != "mean"):
            at_point.setdefault(describe.measure(measure), []).append(index)
        elif places.has_place(measure):
            at_place.setdefault(describe.place(measure), []).append(index)
    for indices in at_point.values():
        yield partial(painter.check, tuple(indices))
    for first, *others in at_place.values():
        measure = results[first].check.measure
        assert measure is not None
        name = file_name("check", first, results[first].name)
        yield partial(places.draw_place, painter.stage, measure, name, (first, *others))
    for (quantity, mode), indices in of_mode.items():
        modes = solution.buckling if quantity == "buckling_factor" else solution.vibration
        if modes and mode <= len(modes.values):
            yield partial(painter.mode, quantity, mode, tuple(indices))


def survey_tasks(stage: Stage, faces: Sequence[Face]) -> Iterator[Task]:
    problem = stage.problem
    yield partial(places.draw_faces, stage, faces, 0, "show-faces.png")
    yield partial(places.draw_faces, stage, faces, len(stage.viewpoints) - 1, "show-faces-behind.png")
    if problem.supports or problem.loads:
        yield partial(draw_setup, stage, "show-setup.png")
    if any(check.measure and places.has_place(check.measure) for check in problem.checks):
        yield partial(places.draw_all_places, stage, "show-checks.png")


def main(job: Path, folder: Path) -> None:
    studio = Studio()
    with (folder / LOG).open("w", encoding="utf-8") as log:
        for task in _tasks(studio, job, folder):
            try:
                picture = task()
                entry: dict[str, object] = {"picture": dataclasses.asdict(picture)} if picture else {}
            except Exception as error:  # One picture's trouble must not cost the others.
                studio.clear()
                entry = {"failure": f"{type(error).__name__}: {error}"}
            print(json.dumps(entry), file=log, flush=True)


def _tasks(studio: Studio, job: Path, folder: Path) -> Iterator[Task]:
    match archive.read(job):
        case (Outcome() as outcome, fields, cuts):
            assert outcome.solution is not None
            stage = Stage(studio, outcome.problem, outcome.solution.mesh, cuts, folder)
            return result_tasks(stage, outcome, fields)
        case (problem, mesh, faces, cuts):
            return survey_tasks(Stage(studio, problem, mesh, cuts, folder), faces)
    raise ValueError(f"{job} is not a drawing job")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
