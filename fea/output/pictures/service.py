"""The process that renders. Without OpenGL, VTK takes its whole process down, so it has one to itself."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from operator import methodcaller
from pathlib import Path
from typing import TypeAlias

import numpy as np

from fea.arrays import Floats
from fea.mechanics.state import State
from fea.meshing.mesh import Face, TetMesh
from fea.model.checks import Measure
from fea.model.load_cases import UNNAMED
from fea.model.measures import FIELDS, Family
from fea.model.problem import Problem
from fea.output.pictures import place_pictures
from fea.output.pictures.field_pictures import FieldPainter
from fea.output.pictures.joint_pictures import JointPainter
from fea.output.pictures.part_scene import SMALL, PartScene
from fea.output.pictures.picture import Picture, file_name, load_case_file
from fea.output.pictures.plotter import OffscreenPlotter
from fea.output.pictures.setup_picture import draw_setup
from fea.output.scene import scale
from fea.output.text import describe, fatigue_tables
from fea.study.results import Outcome
from fea.study.verdict.safety import site_usage

Task: TypeAlias = Callable[[], Picture | None]


# Past this many, a load case is left to the 3D view.
_MOST_LOAD_CASES, _MOST_JOINTED = 12, 4


def result_tasks(scene: PartScene, outcome: Outcome, fields: Sequence[str]) -> Iterator[Task]:
    """Each picture of the whole part is of the load case in which it is worst."""
    assert outcome.solution is not None
    states, problem = outcome.solution.states, outcome.problem
    painter = cache(lambda name: FieldPainter(scene, outcome, name or next(iter(states))))

    def worst(size: Callable[[State], Floats]) -> FieldPainter:
        return painter(max(problem.judged_load_cases, key=lambda name: np.abs(size(states[name])).max()))

    stressed = painter(scale.most_stressed(outcome))
    yield partial(draw_setup, scene, "setup.png")
    yield partial(place_pictures.draw_mesh, scene)
    yield partial(stressed.field, "von_mises")
    for name in dict.fromkeys(name for name in fields if name != "von_mises"):
        yield partial(worst(methodcaller("field", FIELDS[name])).field, name)
    yield worst(methodcaller("field", FIELDS["displacement"])).deformed
    yield painter(max(problem.judged_load_cases, key=partial(_usage, outcome))).safety
    for name in problem.judged_load_cases[:_MOST_JOINTED] if problem.has_contact else ():
        joints = JointPainter(scene, states[name], name)
        yield from (joints.pressure, joints.status)
    cycles = {
        name: Measure("stress_amplitude", cycle=cycle, endurance=problem.fatigue)
        for cycle, name in problem.cycles
    }
    if worst_cycle := fatigue_tables.least_safe(outcome):
        yield lambda: FieldPainter(scene, outcome, *worst_cycle).fatigue(worst_cycle[1])
    yield from _check_tasks(scene, outcome, painter)
    for index, entry in enumerate(outcome.review.entries if outcome.review else ()):
        if entry.location and (entry in outcome.alarms or entry.mode == "strength"):
            name = entry.load_case or UNNAMED
            own = (
                FieldPainter(scene, outcome, name, cycles[name]) if entry.mode == "fatigue" else painter(name)
            )
            yield partial(own.review, index, entry)
    for name in list(filter(None, states))[:_MOST_LOAD_CASES]:
        yield _of_load_case(partial(draw_setup, scene, load_case_file("setup", problem, name), name))
        yield _of_load_case(
            partial(painter(name).field, "von_mises", load_case_file("von-mises", problem, name), SMALL)
        )


def _usage(outcome: Outcome, load_case: str) -> float:
    """The greatest share of its strength that a material uses, outside the singular places."""
    assert outcome.solution is not None
    state = outcome.solution.states[load_case]
    usage = np.nan_to_num(site_usage(state.part, state.stress))
    return float(usage[~scale.singular_sites(outcome, load_case)].max(initial=0.0))


def _of_load_case(draw: Callable[[], Picture]) -> Task:
    return lambda: replace(draw(), role="load case")


def _check_tasks(
    scene: PartScene, outcome: Outcome, painter: Callable[[str], FieldPainter]
) -> Iterator[Task]:
    """Checks that measure at one place, or one mode, share a picture."""
    results, solution = outcome.checks, outcome.solution
    assert solution is not None
    at_place: dict[str, list[int]] = {}
    at_point: dict[tuple[str, str], list[int]] = {}
    of_mode: dict[tuple[str, str, int], list[int]] = {}
    for index, result in enumerate(results):
        measure, load_case = result.check.measure, result.load_case or UNNAMED
        if measure is None:
            continue
        if measure.kind.family is Family.MODE:
            of_mode.setdefault((measure.quantity, load_case, measure.mode), []).append(index)
        elif (
            (measure.kind.family.is_field or measure.kind.family.is_structural or measure.cycle)
            and not measure.bolt
            and result.location
            and (measure.at is not None or measure.take != "mean")
        ):
            at_point.setdefault((load_case, describe.measure(measure, scene.units)), []).append(index)
        elif place_pictures.has_place(measure):
            at_place.setdefault(describe.place(measure, scene.units), []).append(index)
    for (load_case, _), indices in at_point.items():
        measure = results[indices[0]].check.measure
        own = (
            FieldPainter(scene, outcome, load_case, measure)
            if measure and measure.cycle
            else painter(load_case)
        )
        yield partial(own.check, tuple(indices))
    for first, *others in at_place.values():
        measure = results[first].check.measure
        assert measure is not None
        name = file_name("check", first, results[first].name)
        worst_bolt = results[first].location if measure.bolt else None
        yield partial(place_pictures.draw_place, scene, measure, name, (first, *others), worst_bolt)
    for (quantity, load_case, mode), indices in of_mode.items():
        modes = solution.modes.get((quantity, load_case))
        if modes and mode <= len(modes.values):
            yield partial(painter(load_case).mode, quantity, load_case, mode, tuple(indices))


def survey_tasks(scene: PartScene, faces: Sequence[Face]) -> Iterator[Task]:
    problem = scene.problem
    yield partial(place_pictures.draw_faces, scene, faces, 0, "show-faces.png")
    yield partial(place_pictures.draw_faces, scene, faces, len(scene.viewpoints) - 1, "show-faces-behind.png")
    if problem.supports or problem.loads or problem.contacts or problem.bolts or problem.masses:
        yield partial(draw_setup, scene, "show-setup.png")
    for name in list(filter(None, problem.load_cases))[:_MOST_LOAD_CASES]:
        yield partial(draw_setup, scene, load_case_file("show-setup", problem, name), name)
    if any(map(place_pictures.has_place, problem.measures)):
        yield partial(place_pictures.draw_all_places, scene, "show-checks.png")


class Renderer:
    """Reports each picture as it is finished, or why it could not be."""

    def __init__(self, report: Callable[[Picture | str], None]) -> None:
        self._report = report

    def load(self) -> None:
        """Returns once the libraries have loaded."""

    def open(self) -> bool:
        """Start OpenGL, and say whether it is that of a display."""
        self._plotter = OffscreenPlotter()
        return self._plotter.has_display

    def result(self, folder: Path, outcome: Outcome, fields: Sequence[str]) -> None:
        assert outcome.solution is not None
        scene = PartScene(self._plotter, outcome.problem, outcome.solution.mesh, folder)
        self._run(result_tasks(scene, outcome, fields))

    def survey(self, folder: Path, problem: Problem, mesh: TetMesh, faces: Sequence[Face]) -> None:
        self._run(survey_tasks(PartScene(self._plotter, problem, mesh, folder), faces))

    def _run(self, tasks: Iterator[Task]) -> None:
        for task in tasks:
            try:
                if picture := task():
                    self._report(picture)
            except Exception as error:  # One picture's trouble must not cost the others.
                self._plotter.clear()
                self._report(f"{type(error).__name__}: {error}")
