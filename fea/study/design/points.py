"""A case at other values of its parameters, and which such problems can share their meshes."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fea.case.problem import Problem
from fea.case.spec import Case
from fea.errors import AnalysisError, FeaError, InputError
from fea.study.design.axes import Axis
from fea.study.results import Outcome
from fea.study.series import Progress
from fea.study.verify import Solved, verify


@dataclass(frozen=True)
class Point:
    """`values` has one for each axis. `problem` is the error, where they make no valid case."""

    values: tuple[float, ...]
    label: str
    problem: Problem | InputError


def grid(case: Case, axes: Sequence[Axis]) -> list[Point]:
    """Every combination, the last axis changing fastest."""
    return [point_at(case, axes, values) for values in itertools.product(*(axis.values for axis in axes))]


def point_at(case: Case, axes: Sequence[Axis], values: tuple[float, ...]) -> Point:
    pairs = list(zip(axes, values, strict=True))
    label = ", ".join(axis.text(value) for axis, value in pairs)
    try:
        varied = case.with_parameters({axis.name: axis.quantity(value) for axis, value in pairs})
        problem = _without_record(varied).problem
    except InputError as error:
        return Point(values, label, error)
    changed = tuple(dict.fromkeys((*case.problem.changed, *(axis.name for axis in axes))))
    return Point(values, label, replace(problem, changed=changed))


def _without_record(case: Case) -> Case:
    """At its own values a case keeps `stated` and `expect`, but a study treats all its points alike."""
    if not any(check.stated is not None or check.expect for check in case.checks):
        return case
    checks = [
        check.model_copy(update={"name": resolved.name, "stated": None, "expect": None})
        for check, resolved in zip(case.checks, case.problem.checks, strict=True)
        if check.hand is not None or check.measure
    ]
    return case.model_copy(update={"checks": checks})


def at_point(label: str, error: FeaError) -> FeaError:
    kind = InputError if isinstance(error, InputError) else AnalysisError
    return kind(f"At {label}: {error}")


def structure(problem: Problem) -> tuple[object, ...]:
    """What meshes and factorisations depend on: everything but loads and hand values."""
    supports = [replace(support, origin="") for support in problem.supports]
    solids = [replace(solid, origin="") for solid in problem.solids]
    measures = [replace(check.measure, origin="") for check in problem.checks if check.measure]
    settings = (problem.size, problem.accuracy, problem.max_dofs)
    return (*map(tuple, (solids, problem.materials, supports, problem.regions, measures)), settings)


class Replay:
    """Verifies problems of one structure on the series of meshes that `first` asks for.

    So a result depends on `first`, and never on what else this object has solved, or in what order.
    """

    def __init__(self, first: Problem, allow_scripts: bool) -> None:
        self.first, self._allow_scripts = first, allow_scripts
        self._series: Solved | None = None

    def verify(self, problem: Problem, progress: Progress | None = None) -> Outcome:
        if self._series is None:
            self._series, series = [], Solved()
            try:
                outcome = verify(
                    self.first, allow_scripts=self._allow_scripts, progress=progress, shared=series
                )
            except FeaError:
                if problem == self.first:
                    raise
            else:
                self._series = series
                if problem == self.first:
                    return outcome
        shared = self._series or None
        return verify(problem, allow_scripts=self._allow_scripts, progress=progress, shared=shared)
