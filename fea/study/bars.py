"""An error bar from a series of meshes.

If the last mesh leaves a share ρ of an earlier one's error, its own error is about ρ/(1 − ρ) times
the change between them. ρ comes from each mesh's roughness where the value is measured, never from
the values, so meshes that agree by chance gain nothing, and nor do those refined elsewhere.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fea.measure.edges import Cause
from fea.study.observe import Observation

LEAST_MESHES = 3
SAFETY = 1.5
# A mesh with ρ below this is really coarser; one above it is a second sample of the same noise.
_COARSER = 0.7
_LEAST_GAIN, _MOST_GAIN = 0.15, 8.0
# One mesh's own estimate can be low by chance: it is not let fall faster than this.
_FASTEST_FALL = 0.3


@dataclass(frozen=True)
class Bar:
    """It is `firm` once two really coarser meshes stand behind it."""

    width: float
    firm: bool


def unmoved(series: Sequence[Observation]) -> bool:
    """Whether the last meshes give one value, and have no reason to doubt it."""
    last = series[-1]
    if last.value is None or any(seen.value is None for seen in series[-LEAST_MESHES:]):
        return False
    allowed = last.negligible + last.floor
    changes = [abs((seen.value or 0.0) - last.value) - seen.floor for seen in series[-LEAST_MESHES:]]
    return len(series) > 1 and max(*changes, last.estimate or 0.0) <= allowed


def error_bar(series: Sequence[Observation]) -> Bar | None:
    """None while the series cannot support one."""
    last = series[-1]
    earlier = [seen for seen in series[:-1] if seen.value is not None]
    if last.value is None or len(earlier) < LEAST_MESHES - 1:
        return None
    changes = [abs((seen.value or 0.0) - last.value) for seen in earlier]
    own = max(last.estimate or 0.0, _FASTEST_FALL * (earlier[-1].estimate or 0.0))
    if unmoved(series):
        return _bar(last, 2 * max(*changes[-2:], own), firm=True)
    left = [_error_left(seen, last) for seen in earlier]
    if min(left) > 0.85:
        return None
    coarser = [k for k, share in enumerate(left) if share <= _COARSER]
    firm = len(coarser) >= 2 and min(left) <= _COARSER**2
    first = coarser[-2] if firm else 0
    gains = [SAFETY if firm and share > _COARSER else _gain(share) for share in left]
    width = max(gain * change for gain, change in list(zip(gains, changes, strict=True))[first:])
    return _bar(last, max(width, own), firm)


def _bar(last: Observation, width: float, firm: bool) -> Bar:
    """The greatest of many errors is never zero, so a value within twice its bar of zero may be zero."""
    width, size = width + last.floor, abs(last.value or 0.0)
    return Bar(size if width < size <= 2 * width else width, firm)


def _error_left(earlier: Observation, last: Observation) -> float:
    share = last.roughness / earlier.roughness if earlier.roughness else 1.0
    if last.edge and earlier.size:
        # On a sharp edge nothing converges faster than the root of the size, if it does at all.
        slowest = (last.size / earlier.size) ** 0.5
        return float(slowest if last.edge.cause != Cause.LINE else max(share, slowest))
    # Scatter is itself noisy, so smaller elements at the place count as progress too.
    return float(min(share, (last.size / earlier.size) ** 1.2)) if last.size and earlier.size else share


def _gain(left: float) -> float:
    return min(max(SAFETY * left / max(1 - left, 1e-9), _LEAST_GAIN), _MOST_GAIN)
