"""One check, followed from mesh to mesh until it is decided."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from fea.measure.endurance import Rating
from fea.model.checks import ResolvedCheck
from fea.model.measures import Dimension, Family
from fea.model.problem import Problem
from fea.study import tuning
from fea.study.adapt import sides
from fea.study.adapt.envelope import Envelope
from fea.study.adapt.trace import Trace
from fea.study.estimate.observation import Observation, RefinementIndicator
from fea.study.estimate.peaks import Spot
from fea.study.estimate.solved_mesh import SolvedMesh
from fea.study.verdict import fatigue, findings
from fea.study.verdict.findings import Verdict
from fea.study.verdict.safety import Safety, safety


class Track:
    """`measure` is that of the `rating`, which for a fatigue factor or a life is an equivalent stress."""

    def __init__(
        self, problem: Problem, check: ResolvedCheck, rating: Rating, accuracy_only: bool = False
    ) -> None:
        assert check.measure is not None
        self.problem, self.measure, self.rating = problem, rating.measure, rating
        self.is_rated = check.measure.kind.family is Family.FATIGUE
        self._as_read = ResolvedCheck(check.name, measure=self.measure) if self.is_rated else check
        self.envelope = Envelope(
            self._as_read, product(problem.load_cases_of(self.measure), sides.of(self.measure))
        )
        self.safety, self._rough_meshes = Safety(), 0
        # A limit that any value meets leaves `inconclusive` to mean that the bar bounds nothing.
        self.check = replace(check, hand=None, allowable=None, required=-math.inf) if accuracy_only else check

    def follow(self, solved: SolvedMesh, estimate: bool) -> list[RefinementIndicator]:
        """Read one more mesh, and say where the next should be finer."""
        indicators = self.envelope.follow(solved, estimate)
        self.safety = self._least_safety(solved)
        self._rough_meshes += self.safety.rough is not None
        if not indicators or self.settled:
            return []
        elsewhere = [RefinementIndicator(None, self.safety.rough, np.ones(1))] * self._safety_is_rough
        if self.value_is_settled:
            return elsewhere
        aim = self._aim
        wanted = (indicators[name] for name in self.envelope.to_refine(aim) if name in indicators)
        return [replace(each, target=aim, left=self._error_that_may_stay) for each in wanted] + elsewhere

    def _least_safety(self, solved: SolvedMesh) -> Safety:
        found = {each: safety(each.on(solved), each.measure) for each in self.envelope.traces}
        name, governing = min(found, key=lambda each: found[each].rank), self.envelope.governing
        if (
            name.load_case == governing.load_case
            or found[name].rank >= (1 - self.problem.accuracy) * found[governing].rank
        ):
            return found[name]
        remark = found[name].remark or "The safety factor is least."
        return replace(
            found[name], remark=f'{remark[:-1]} in "{name.load_case}".' if found[name].factor else remark
        )

    @property
    def last(self) -> Observation:
        return self.envelope.trace.last

    @property
    def _traces(self) -> list[Trace]:
        return [each for each in self.envelope.traces.values() if each.series]

    @property
    def doubt(self) -> str:
        """A load case whose contact did not settle may be the worst."""
        return next(filter(None, (each.last.doubt for each in self._traces)), "")

    @property
    def on_edge(self) -> Spot | None:
        return self.last.edge if self.measure.kind.dimension is Dimension.STRESS else None

    @property
    def _target(self) -> float:
        """The widest accurate bar, in the engine's units."""
        last, bar, check = self.last, self.envelope.bar, self._as_read if self.is_rated else self.check
        scale = check.scale
        error = bar.width if bar else last.estimate or 0.0
        fe = (last.value or 0.0) / scale
        return scale * findings.target_error(
            check, fe, error / scale, self.problem.accuracy, last.typical / scale
        )

    @property
    def _aim(self) -> float:
        """The error to refine toward: less than the target while a limit lies within the bar."""
        bar = self.envelope.bar
        return min(self._target, bar.width / 2) if bar else self._target

    @property
    def _error_that_may_stay(self) -> float | None:
        """Once the bar is firm and only a little too wide, one small step is enough."""
        bar, floor = self.envelope.bar, self.last.floor
        if bar is None or not bar.firm or bar.width <= max(self._target, floor):
            return None
        # Beside sharp corners a step gains about the square root of what was planned.
        return (tuning.LAST_STEP * max(self._target - floor, 0.0) / (bar.width - floor)) ** 2

    @property
    def _safety_is_rough(self) -> bool:
        """Whether the safety factor lies elsewhere than the value, at a place still worth refining."""
        trace = self.envelope.trace
        return (
            self.safety.rough is not None
            and self._rough_meshes <= tuning.CHASE_MESHES
            and not trace.singular_at
        )

    @property
    def settled(self) -> bool:
        return self.value_is_settled and not self._safety_is_rough

    @property
    def value_is_settled(self) -> bool:
        trace, bar = self.envelope.trace, self.envelope.bar
        # A mesh is too stiff, so a part that buckles on one does on any finer.
        if trace.singular_at or trace.last.unstable:
            return True
        if self.doubt:
            return len(trace.series) > 1 and any(
                each.series[-2].doubt for each in self._traces if len(each.series) > 1
            )
        if trace.last.value is None:
            return len(trace.series) >= tuning.LEAST_MESHES and not trace.last.locked
        if bar is None or not bar.firm or self.envelope.is_chasing:
            return False
        return self.verdict().settled or self.too_close_to_call

    @property
    def too_close_to_call(self) -> bool:
        """Whether the bar is already so narrow that only a value right on a limit is left undecided."""
        bar = self.envelope.bar
        return bar is not None and bar.width <= min(tuning.TOO_CLOSE * self.last.negligible, self._target)

    def verdict(self) -> Verdict:
        bar, scale = self.envelope.bar, self.check.scale
        if self.last.locked:
            why = f"The elements are too long for {self.last.wall}, which is far too stiff in the model."
        elif bar is None:
            why = "There is no error bar: that takes three meshes, refined where this value is measured."
        elif self.on_edge and bar.width > self._target:
            why = "It has not settled."  # It may yet prove singular, so its bar bounds nothing.
        elif self.is_rated:
            return fatigue.judged(self.check, self.rating, self.last.value or 0.0, bar.width, self._target)
        else:
            fe = (self.last.value or 0.0) / scale
            return findings.by_solid(self.check, fe, bar.width / scale, self._target / scale)
        return findings.joined(findings.slip(self.check), Verdict(("inconclusive",), why, False))
