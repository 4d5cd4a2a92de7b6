"""The finished points of a case's sweeps, a file for each under the hash of its inputs."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from fea.case.problem import Problem
from fea.output import archive, record
from fea.output.folder import replacing_file, unwritable
from fea.study.design.sweep import Answer


@dataclass(frozen=True)
class PointStore:
    folder: Path

    def load(self, digest: str, problem: Problem) -> Answer | None:
        """None if the point is missing or damaged. The case may have moved since, so `problem` is today's."""
        try:
            stored_digest, outcome, text = archive.read(self._path(digest))
            outcome = replace(outcome, problem=problem)
            described = json.loads(text) | {"resolved_case": record.to_json(outcome)["resolved_case"]}
        except Exception:  # Damage to a zip file surfaces as errors of many kinds.
            return None
        return Answer(outcome, described) if stored_digest == digest else None

    def save(self, digest: str, answer: Answer) -> None:
        try:
            with replacing_file(self._path(digest)) as draft:
                archive.write(draft, (digest, answer.outcome, json.dumps(answer.record)))
        except OSError as error:
            raise unwritable(self.folder, error) from error

    def _path(self, digest: str) -> Path:
        return self.folder / f"{digest[:32]}.npz"
