"""Running a sweep or a search for a size, and reporting it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fea.case.problem import Problem
from fea.case.spec import Case
from fea.cli import console
from fea.cli.pools import Where, endings
from fea.errors import FeaError, InputError
from fea.meshing.formats import is_mesh_file
from fea.output import record, store, wording
from fea.output.sweeps import files, sizing, table
from fea.output.sweeps.points import PointStore
from fea.study.design.axes import Axis
from fea.study.design.points import Point, at_point, grid
from fea.study.design.size import size
from fea.study.design.sweep import Answer, Plan, Sweep


@dataclass(frozen=True)
class Reporting:
    out: Path
    pictures: bool
    as_json: bool

    def folder(self, case: Case) -> Path:
        folder = store.result_folder(self.out, case.name)
        store.check_writable(folder)
        return folder

    def write(self, command: str, sweep: Sweep, folder: Path, listed: list[dict[str, Any]]) -> None:
        name = files.stem(command, sweep.axes)
        saved = files.save(sweep, folder, name, listed, self.pictures)
        console.tell(*saved.messages, f"Results: {folder / name}.csv, and the files named like it")


def run_sweep(
    case: Case, axes: tuple[Axis, ...], allow_scripts: bool, where: Where, report: Reporting
) -> int:
    folder, points = report.folder(case), grid(case, axes)
    _refuse_hopeless(points, allow_scripts)
    console.tell(*(f"Note: {axis.remark}" for axis in axes if axis.remark))
    stored = PointStore(folder / "sweep-points")
    sweep = Sweep(case.problem, axes, tuple(points), _solve(points, stored, allow_scripts, where))
    listed = files.records(sweep)
    if sweep.outcomes:
        report.write("sweep", sweep, folder, listed)
    if report.as_json:
        print(files.json_text(listed))
    else:
        table.print_sweep(sweep, console.results_console())
    for failure in sweep.failures:
        console.complain(str(failure))
    return console.status_of_all(sweep.failures, all(outcome.ok for outcome in sweep.outcomes))


def run_size(case: Case, axis: Axis, allow_scripts: bool, report: Reporting) -> int:
    folder = report.folder(case)
    with console.progress(case.name) as say:
        sized = size(case, axis, record.to_json, allow_scripts=allow_scripts, progress=say)
    listed = [sizing.to_json(sized)]
    report.write("size", sizing.as_sweep(sized), folder, listed)
    if report.as_json:
        print(files.json_text(listed))
    else:
        sizing.print_sized(sized, console.results_console())
    return console.AS_EXPECTED if sized.chosen else console.UNEXPECTED


def _refuse_hopeless(points: Sequence[Point], allow_scripts: bool) -> None:
    """A fault that every point shares is told once, before anything runs."""
    valid = next((point.problem for point in points if isinstance(point.problem, Problem)), None)
    if valid is None:
        assert isinstance(points[0].problem, InputError)
        raise at_point(points[0].label, points[0].problem)
    if not valid.checks:
        raise InputError(
            f"{valid.origin or valid.name}: there is nothing to follow in a sweep. Add a [[check]] with a "
            "`hand` or a `measure`: a `stated` value describes one design only."
        )
    is_mesh_file(valid.solids, allow_scripts)


def _solve(
    points: Sequence[Point], stored: PointStore, allow_scripts: bool, where: Where
) -> tuple[Answer | FeaError, ...]:
    problems = {k: point.problem for k, point in enumerate(points) if isinstance(point.problem, Problem)}
    plan = Plan(problems)
    ended: dict[int, Any] = {k: point.problem for k, point in enumerate(points) if k not in problems}
    ended |= {k: found for k, problem in problems.items() if (found := stored.load(plan.hashes[k], problem))}
    wanted = problems.keys() - ended.keys()
    if kept := len(problems) - len(wanted):
        console.tell(f"{kept} of {wording.counted(len(points), 'point')} already stored in {stored.folder}.")
    with where.pool() as pool:
        batches = plan.batches(wanted, pool.lanes, record.to_json, allow_scripts)
        for ending in endings(pool, batches, {k: point.label for k, point in enumerate(points)}):
            ended[ending.number] = ending.value
            if isinstance(ending.value, Answer):
                stored.save(plan.hashes[ending.number], ending.value)
    return tuple(
        at_point(point.label, ended[k]) if isinstance(ended[k], FeaError) else ended[k]
        for k, point in enumerate(points)
    )
