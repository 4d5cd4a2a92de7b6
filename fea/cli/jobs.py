"""One command on one case: in this process, or in a worker that hands its files back."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from fea.case.problem import Problem
from fea.output import record, store
from fea.output.folder import replacing
from fea.study import uniform
from fea.study.design.inputs import relocated
from fea.study.design.workers.batch import Moved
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
        return self.save(self.analyse(problem, say), case_text, say)

    def analyse(self, problem: Problem, say: Callable[[str], None]) -> Outcome:
        if self.command == "verify":
            return verify(problem, allow_scripts=self.allow_scripts, progress=say)
        if self.command == "solve":
            return uniform.solve(problem, *self.sizes, allow_scripts=self.allow_scripts, progress=say)
        return uniform.converge(problem, self.sizes, allow_scripts=self.allow_scripts, progress=say)

    def save(self, outcome: Outcome, case_text: str, say: Callable[[str], None]) -> Finished:
        say("writing the results")
        saved = store.save(outcome, self.out, case_text=case_text, pictures=self.pictures, fields=self.fields)
        return Finished(replace(outcome, solution=None), record.to_json(outcome), saved)


@dataclass(frozen=True)
class Parcel:
    """A result that a worker made, with the content of its files."""

    finished: Finished
    files: Mapping[str, bytes]

    def deliver(self, folder: Path) -> Finished:
        messages = list(self.finished.saved.messages)
        with replacing(folder, "result", messages) as fresh:
            for name, content in self.files.items():
                (fresh / Path(name).name).write_bytes(content)
        return replace(self.finished, saved=store.Saved(folder, tuple(messages)))


@dataclass(frozen=True)
class Errand:
    """A job for a worker. It never touches the result folder, so a worker may be killed at any moment."""

    job: Job
    case_text: str

    def __call__(self, problem: Problem, moved: Moved, say: Callable[[str], None]) -> Parcel:
        outcome = self.job.analyse(relocated(problem, moved), say)
        solution = outcome.solution and replace(outcome.solution, problem=problem)
        with tempfile.TemporaryDirectory() as scratch:
            job = replace(self.job, out=Path(scratch))
            finished = job.save(replace(outcome, problem=problem, solution=solution), self.case_text, say)
            paths = [path for path in finished.saved.folder.iterdir() if not path.name.startswith(".")]
            return Parcel(finished, {path.name: path.read_bytes() for path in paths})
