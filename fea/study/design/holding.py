"""Where along a parameter a hand formula holds."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

from fea.study.design.sweep import Sweep
from fea.study.results import CheckResult

Agreement = Literal["holds", "fails", "undecided", "singular", "unsolved"]
State = TypeVar("State")
Sample = tuple[float, CheckResult | None]


@dataclass(frozen=True)
class Line:
    """One check along one axis, in rising order. `label` gives the values of the other axes."""

    label: str
    samples: tuple[Sample, ...]


def lines(sweep: Sweep, check: str, along: int) -> list[Line]:
    found: dict[str, list[Sample]] = defaultdict(list)
    for point, result in zip(sweep.points, sweep.results(check), strict=True):
        pairs = enumerate(zip(sweep.axes, point.values, strict=True))
        label = ", ".join(axis.text(value) for k, (axis, value) in pairs if k != along)
        found[label].append((point.values[along], result))
    return [Line(label, tuple(sorted(samples, key=lambda each: each[0]))) for label, samples in found.items()]


def main_axis(sweep: Sweep) -> int:
    """The first of those with the most values."""
    return max(range(len(sweep.axes)), key=lambda k: len(sweep.axes[k].values))


def agreement(result: CheckResult | None) -> Agreement:
    if result is None:
        return "unsolved"
    if "singular" in result.findings:
        return "singular"
    if "disagrees" in result.findings:
        return "fails"
    return "undecided" if "inconclusive" in result.findings or result.error is None else "holds"


def stretches(
    samples: Sequence[Sample], state: Callable[[CheckResult | None], State]
) -> list[tuple[State, list[Sample]]]:
    """The runs of neighbouring samples that are in one state."""
    return [(key, list(run)) for key, run in itertools.groupby(samples, lambda sample: state(sample[1]))]


def crossings(samples: Sequence[Sample]) -> list[tuple[float, float]]:
    """The pairs of values between which the formula starts or stops holding."""
    judged = [(value, agreement(result)) for value, result in samples]
    decided = [(value, state) for value, state in judged if state in ("holds", "fails")]
    return [(low, high) for (low, before), (high, after) in itertools.pairwise(decided) if before != after]
