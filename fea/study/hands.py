"""Checks that need no solid model, and so none of the heavy libraries."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from fea.case.problem import Check, Problem
from fea.study import verdict
from fea.study.hints import hints
from fea.study.results import CheckResult, Outcome


def by_hand(check: Check) -> CheckResult:
    judged = verdict.by_hand(check)
    return CheckResult(check, findings=judged.findings, reason=judged.reason)


def with_hints(results: Sequence[CheckResult], problem: Problem) -> tuple[CheckResult, ...]:
    return tuple(replace(result, hints=hints(result, results, problem)) for result in results)


def hand_only(problem: Problem, command: Literal["verify", "solve", "converge"]) -> Outcome:
    results = with_hints([by_hand(check) for check in problem.checks], problem)
    return Outcome(problem, command, results, warnings=problem.warnings)
