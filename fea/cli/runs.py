"""Running one command on each of several cases, and reporting as they finish."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from fea.case.problem import Problem
from fea.case.spec import Case
from fea.cli import console
from fea.errors import FeaError
from fea.output import record, store, table
from fea.study import uniform
from fea.study.results import Outcome
from fea.study.verify import verify


@dataclass(frozen=True)
class Finished:
    """A stored result. Its outcome leaves out the solution, which is large."""

    outcome: Outcome
    record: dict[str, object]
    saved: store.Saved


@dataclass(frozen=True)
class Job:
    command: Literal["verify", "solve", "converge"]
    out: Path
    pictures: bool
    allow_scripts: bool
    fields: tuple[str, ...] = ()
    sizes: tuple[float, ...] = ()

    def __call__(self, problem: Problem, case_text: str, say: Callable[[str], None]) -> Finished:
        if self.command == "verify":
            outcome = verify(problem, allow_scripts=self.allow_scripts, progress=say)
        elif self.command == "solve":
            outcome = uniform.solve(problem, *self.sizes, allow_scripts=self.allow_scripts, progress=say)
        else:
            outcome = uniform.converge(problem, self.sizes, allow_scripts=self.allow_scripts, progress=say)
        say("writing the results")
        saved = store.save(outcome, self.out, case_text=case_text, pictures=self.pictures, fields=self.fields)
        return Finished(replace(outcome, solution=None), record.to_json(outcome), saved)


def run(job: Job, cases: Sequence[Case], as_json: bool) -> int:
    """One case's failure does not stop the others."""
    for case in cases:
        store.check_writable(store.result_folder(job.out, case.problem.name))
    screen = console.results_console()
    finished: list[Finished] = []
    failures: dict[str, FeaError] = {}
    for case, ending in zip(cases, _endings(job, cases), strict=True):
        if isinstance(ending, FeaError):
            failures[case.name] = ending
            console.complain(str(ending))
            continue
        finished.append(ending)
        if not as_json:
            table.print_outcome(ending.outcome, screen)
        console.tell(*ending.saved.messages, f"Report: {ending.saved.folder / 'report.html'}")
    outcomes = [each.outcome for each in finished]
    if len(outcomes) > 1:
        console.tell(*store.write_index(job.out, outcomes).messages, f"Index: {job.out / 'index.html'}")
    if as_json:
        print(json.dumps([each.record for each in finished], indent=1, allow_nan=False))
    elif len(cases) > 1:
        table.print_summary(outcomes, {name: str(error) for name, error in failures.items()}, screen)
    if failures:
        return min(console.status_of(error) for error in failures.values())
    return console.AS_EXPECTED if all(outcome.ok for outcome in outcomes) else console.UNEXPECTED


def _endings(job: Job, cases: Sequence[Case]) -> Iterator[Finished | FeaError]:
    for case in cases:
        ending: Finished | FeaError
        try:
            with console.progress(case.name) as say:
                ending = job(case.problem, case.to_toml(), say)
        except FeaError as error:
            ending = error
        yield ending
