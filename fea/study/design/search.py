"""Finding the smallest value at which every utilisation is at most 1, in few trials.

Stresses and deflections go roughly as powers of a dimension, so a secant on logarithms lands close.
A bracket keeps it safe where they do not.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

# For each limit, the share of it that is used: infinite where that is unknown.
Utilisations = Callable[[float], Sequence[float]]

# A solid model's error bar is worth about this much of a dimension.
RESOLUTION = 0.005
_MOST_PROBES, _MOST_SECANTS = 5, 8


@dataclass(frozen=True)
class Steps:
    """The round values in a range. With `exact`, the answer is found to its last digit."""

    low: float
    high: float
    whole: bool = False
    exact: bool = False

    def up(self, value: float) -> float:
        step = Decimal(1).scaleb(self._place(value))
        rounded = (Decimal(f"{value:.12g}") / step).to_integral_value(ROUND_CEILING) * step
        return min(max(float(rounded), self.low), self.high)

    def after(self, value: float) -> float:
        return self.up(value + 10.0 ** self._place(value) / 100)

    def slack(self, value: float) -> float:
        """How far below `value` a failing trial may lie, and still show that it is the smallest."""
        return 10.0 ** self._place(value) if self.exact or self.whole else self._resolution(value)

    def _resolution(self, value: float) -> float:
        span = self.high - self.low
        size = abs(value) if self.low > 0 or self.high < 0 else max(abs(value), span / 1000)
        return max(min(RESOLUTION * size, span / 20), 1e-8 * size)

    def _place(self, value: float) -> int:
        return 0 if self.whole else math.floor(math.log10(self._resolution(value)))


class Search:
    """`tried` holds the utilisations at each value, in the order of the trials."""

    def __init__(self, utilisations: Utilisations, steps: Steps) -> None:
        self._utilisations, self._steps = utilisations, steps
        self.tried: dict[float, Sequence[float]] = {}

    def smallest(self, guess: float | None = None, scan: int = 0) -> float | None:
        """None if no value tried will do. `scan` spreads that many trials first, where they are cheap.

        The limits that fail at the low end are met first. One that has failed by then has grown
        worse on the way, and the search starts again from there.
        """
        start: float | None = self._steps.low
        for share in range(1, scan + 1):
            self._try(self._steps.up(_between(self._steps.low, self._steps.high, share / scan)))
        while start is not None and (unmet := [k for k, used in enumerate(self._try(start)) if used > 1]):
            start, guess = self._first_meeting(unmet, start, guess), None
        return start

    def _try(self, value: float) -> Sequence[float]:
        if value not in self.tried:
            self.tried[value] = self._utilisations(value)
        return self.tried[value]

    def _worst(self, value: float, limits: Collection[int]) -> float:
        return max(self._try(value)[k] for k in limits)

    def _first_meeting(self, limits: list[int], start: float, guess: float | None) -> float | None:
        widths: list[float] = []
        probes = 0
        while True:
            values = sorted(value for value in self.tried if value >= start)
            above = next((value for value in values if self._worst(value, limits) <= 1), None)
            if above is not None:
                below = values[values.index(above) - 1]
                widths.append(above - below)
                if (value := self._narrow(limits, below, above, widths)) is None:
                    return above
            elif values[-1] < self._steps.high:
                value = self._advance(limits, values, guess)
            elif (probes := probes + 1) > _MOST_PROBES or (value := self._probe(limits, values)) is None:
                return None
            self._try(value)

    def _advance(self, limits: list[int], values: list[float], guess: float | None) -> float:
        """While nothing has passed: the guess, then secants beyond it, and soon the high end."""
        last, aim = values[-1], guess
        if len(values) > 1:
            aim = self._root(limits, *values[-2:]) if len(values) < 5 else None
        if aim is None or aim <= last or math.isinf(self._worst(last, limits)):
            return self._steps.high
        return max(self._steps.up(min(aim, self._steps.high)), self._just_above(last))

    def _narrow(self, limits: list[int], below: float, above: float, widths: list[float]) -> float | None:
        """The next trial within a bracket; None once it is closed."""
        steps = self._steps
        if above - below <= steps.slack(above) * (1 + 1e-9) or steps.after(below) >= above:
            return None
        aim = self._aim(limits, below, above, widths)
        closing = steps.up(above - steps.slack(above))
        value = min(max(steps.up(aim), self._just_above(below)), closing)
        return value if below < value < above else steps.after(below)

    def _aim(self, limits: list[int], below: float, above: float, widths: list[float]) -> float:
        """A secant, while the bracket's `widths` so far show that secants serve."""
        middle, (before, latest) = _between(below, above, 0.5), list(self.tried)[-2:]
        roots = (self._root(limits, before, latest), self._root(limits, below, above))
        inside = [root for root in roots if root is not None and below <= root <= above]
        if not inside or len(widths) > _MOST_SECANTS:
            return middle
        if len(widths) > 3 and widths[-1] > widths[-4] / 2:  # They creep up from one side: stride out.
            stride = 2 * abs(latest - before)
            return min(max(middle, latest - stride), latest + stride)
        return inside[0]

    def _just_above(self, value: float) -> float:
        """Far enough that the noise between meshes does not make the search creep."""
        return self._steps.up(value + self._steps.slack(value) / 3)

    def _probe(self, limits: list[int], values: list[float]) -> float | None:
        """Both ends fail: look for a valley between them, beside the best trial so far."""
        worst = [self._worst(value, limits) for value in values]
        best = worst.index(min(worst))
        if len(values) < 2 or math.isinf(worst[best]) or (len(values) > 2 and best in (0, len(values) - 1)):
            return None
        gaps = [(values[k], values[k + 1]) for k in (best - 1, best) if 0 <= k < len(values) - 1]
        value = self._steps.up(_between(*max(gaps, key=lambda gap: gap[1] - gap[0]), 0.5))
        return None if value in self.tried else value

    def _root(self, limits: list[int], first: float, second: float) -> float | None:
        """Where the last of the limits that improve is met, by a secant through two trials."""
        roots = []
        for limit in limits:
            (x0, u0), (x1, u1) = sorted((value, self.tried[value][limit]) for value in (first, second))
            if u1 < u0 < math.inf:
                share = math.log(u0) / math.log(u0 / u1) if u1 > 0 and u0 / u1 > 1 else (u0 - 1) / (u0 - u1)
                roots.append(_between(x0, x1, share))
        return max(roots, default=None)


def _between(low: float, high: float, share: float) -> float:
    """On a logarithmic scale where there is one."""
    if low > 0:
        return low * math.exp(max(-200.0, min(200.0, share * math.log(high / low))))
    return low + share * (high - low)
