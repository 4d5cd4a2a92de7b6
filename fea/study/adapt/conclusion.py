"""What a check comes to on its last mesh: its result, with the reason and any warnings."""

import math
from dataclasses import replace

from fea.measure.contact import MOST_GRIP
from fea.measure.sharp_edges import Cause
from fea.model.measures import FATIGUE_FACTOR, WELD_STRESS, Family
from fea.model.vectors import as_vector
from fea.study.adapt.track import Track
from fea.study.estimate import singularity
from fea.study.estimate.observation import Observation
from fea.study.estimate.peaks import Spot
from fea.study.estimate.solved_mesh import SolvedMesh
from fea.study.results import CheckResult
from fea.study.verdict import fatigue, findings
from fea.study.verdict.findings import Verdict
from fea.study.verdict.instead import in_words, substitutes


class Conclusion:
    def __init__(self, track: Track, solved: SolvedMesh) -> None:
        self._track, self._solved, self._last = track, solved, track.last
        self._check, self._measure, self._envelope = track.check, track.measure, track.envelope

    def in_each_load_case(self) -> dict[str, float | None]:
        """Those that the check does not look at are there too, but for modes."""
        values = {each.load_case: trace.values[-1] for each, trace in self._envelope.traces.items()}
        values = {} if self._measure.take == "abs" else values
        if (
            self._measure.kind.needs_load
            and self._measure.kind.family is not Family.MODE
            and not self._measure.cycle
        ):
            names = self._solved.analysis.solution.states
            values = {
                n: values[n] if n in values else self._solved.reader.read(self._measure, n).value
                for n in names
            }
        return {name: self._shown(value) for name, value in values.items() if name}

    def _shown(self, value: float | None) -> float | None:
        """In the check's unit. An unlimited life has none."""
        rated = math.inf if value is None else self._track.rating.of(value)
        return float(rated / self._check.scale) if math.isfinite(rated) else None

    def result(self, stopped: str) -> CheckResult:
        """`stopped` says why there is no finer mesh."""
        last, bar, singular = self._last, self._envelope.bar, self._envelope.trace.singular_at
        if missed := self._missed_modes():
            why = f"A count shows {missed} lower modes than the search found. Ask for a higher `mode` too."
            judged = findings.joined(findings.slip(self._check), Verdict(("inconclusive",), why))
            return self._result(judged, replace(last, value=None), None)
        if singular and singular.edge:
            return self._unbounded(singular, singular.edge)
        if last.unstable:
            return self._result(findings.buckled(self._check, last.remark), replace(last, value=None), None)
        if self._track.doubt:
            judged = findings.joined(
                findings.slip(self._check), Verdict(("inconclusive",), self._track.doubt)
            )
            return self._result(judged, last, None)
        if last.value is None and not last.locked:
            return self._result(findings.without_mode(self._check, self._no_mode), last, None)
        judged = self._track.verdict()
        if self._track.too_close_to_call:
            stopped = "The value is too close to that limit to call; a smaller `accuracy` would look closer."
        elif last.wall and not last.locked:
            stopped = f"Much of its error comes from {last.wall}. {stopped}"
        judged = findings.joined(
            judged,
            Verdict((), "" if judged.settled else stopped),
            self._edge_remark(),
            Verdict((), self._track.safety.remark),
        )
        result = self._result(judged, last, bar.width if bar else None)
        return self._with_first_cycle(result) if self._track.is_rated else result

    def _unbounded(self, seen: Observation, spot: Spot) -> CheckResult:
        """With the finite stresses that stand in for it."""
        size, governing = self._solved.extent, self._envelope.governing
        why = singularity.explanation(spot, self._measure.kind, size)
        if self._measure.cycle and spot.cause is Cause.CORNER:
            where = self._where(spot)
            why = f"It lies on {where}, where stress is unbounded. {fatigue.AT_CORNER}"
        instead = substitutes(governing.on(self._solved), governing.measure, self._check, spot)
        judged = findings.joined(
            findings.slip(self._check),
            Verdict(("singular",), why),
            Verdict((), in_words(instead, self._check, size)),
        )
        result = self._result(judged, replace(seen, value=None, location=spot.point), None)
        return replace(result, instead=instead)

    def _with_first_cycle(self, result: CheckResult) -> CheckResult:
        """The safety factor of a fatigue factor is the lesser of itself and that against yield."""
        factors = [
            fatigue.first_cycle(each.on(self._solved), self._measure) for each in self._envelope.traces
        ]
        yields_at = min(filter(None, factors), default=None)
        basis = fatigue.basis(
            self._envelope.governing.on(self._solved), self._measure, self._check, yields_at
        )
        judged = findings.joined(Verdict(result.findings, result.reason), basis)
        is_factor = self._measure.quantity == FATIGUE_FACTOR.name and result.fe and result.error is not None
        least = min((result.fe or 0.0) * self._check.scale, yields_at or math.inf) if is_factor else None
        return replace(result, findings=judged.findings, reason=judged.reason, safety_factor=least)

    def _missed_modes(self) -> int:
        if self._measure.kind.family is not Family.MODE:
            return 0
        governing = self._envelope.governing
        return governing.on(self._solved).missed_modes(governing.measure)

    def warnings(self, stopped: str) -> list[str]:
        """What a reader must know of a check that may otherwise look like a plain verdict."""
        last, name, excluded = self._last, self._check.name, self._envelope.excluded_edge
        if self._envelope.trace.singular_at or last.value is None or last.unstable or self._track.doubt:
            return []
        if "inconclusive" in self._track.verdict().findings:
            return []
        found = []
        if self._track.is_rated:
            loaded = self._envelope.governing.on(self._solved)
            found += fatigue.warnings(
                self._solved.reader,
                loaded.state.part,
                self._measure,
                self._check,
                loaded.reading(self._measure),
            )
        elif self._measure.kind is WELD_STRESS and self._measure.take == "mean":
            end = self._solved.reader.read(
                replace(self._measure, take="max"), self._envelope.governing.load_case
            ).value
            if end and end > 1.5 * last.value:
                found.append(
                    f'"{name}" is a mean, and the weld is bent: its end carries {end:.3g} MPa. Remove `take`.'
                )
        elif last.other_side is not None:
            other = f"{last.other_side / self._check.scale:.3g} {self._check.unit}"
            sides = "parts" if self._track.problem.has_contact else "materials"
            found.append(f'"{name}" is on the joint between two {sides}; the other has about {other}.')
        if not self._track.value_is_settled:
            found.append(f'"{name}" was judged before it had converged to `accuracy`. {stopped}')
        if self._track.safety.factor is None and self._track.safety.remark:
            found.append(f'"{name}": {self._track.safety.remark}')
        if edge := self._track.on_edge:
            found.append(f'"{name}" lies on {self._where(edge)}. Its stress may be singular.')
        elif excluded and excluded.cause in (Cause.CORNER, Cause.JUNCTION):
            where = self._where(excluded)
            found.append(f'"{name}" leaves out {where}. The real stress there may be higher.')
        return found

    def unjudged(self) -> CheckResult:
        """From one mesh, which can judge only the arithmetic."""
        last = replace(self._last, value=None) if self._last.unstable else self._last
        why = self._no_mode if last.value is None else "One mesh gives no error bar, so no verdict."
        judged = findings.joined(findings.slip(self._check), Verdict((), why), self._edge_remark())
        check = replace(
            self._check, expect=tuple(finding for finding in self._check.expect if finding == "slip")
        )
        result = replace(self._result(judged, last, None), check=check)
        return result if last.edge else replace(result, safety_factor=self._safety_factor(last, 0.0))

    @property
    def _no_mode(self) -> str:
        if self._measure.kind.is_margin and not self._last.remark:
            return f"Friction carries next to nothing here: the grip factor is over {MOST_GRIP:g}."
        return self._last.remark or f"The part has fewer than {self._measure.mode} buckling modes."

    def _where(self, spot: Spot) -> str:
        return singularity.place(spot, self._solved.extent)

    def _edge_remark(self) -> Verdict:
        if edge := self._track.on_edge:
            return Verdict(
                (),
                f"It lies on {self._where(edge)}, where stress can be singular.",
            )
        if edge := self._envelope.excluded_edge:
            where = self._where(edge)
            return Verdict((), f"It leaves out {where}, where elastic stress may have no finite peak.")
        return Verdict((), "")

    def _result(self, judged: Verdict, seen: Observation, error: float | None) -> CheckResult:
        envelope, fe = self._envelope, self._shown(seen.value)
        width = (
            fatigue.shown(self._track.rating, seen.value or 0.0, error)[1]
            if self._track.is_rated and error
            else error
        )
        return CheckResult(
            check=self._check,
            fe=fe,
            error=None if width is None or fe is None else float(width / self._check.scale),
            history=tuple(map(self._shown, envelope.trace.values)),
            findings=judged.findings,
            safety_factor=None if error is None else self._safety_factor(seen, error),
            location=None if seen.location is None else as_vector(seen.location),
            reason=judged.reason,
            load_case=envelope.governing.load_case or None,
        )

    def _safety_factor(self, seen: Observation, error: float) -> float | None:
        # Of a value that may be zero, the factor is noise, unless it is from another stress.
        if seen.value is None or (
            abs(seen.value) <= max(error, seen.floor) and not self._track.safety.remark
        ):
            return None
        return self._track.safety.factor
