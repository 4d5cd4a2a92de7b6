"""An error bar from a series of meshes.

If the last mesh leaves a share ρ of an earlier one's error, its own error is about ρ/(1 − ρ) times
the change between them. ρ comes from each mesh's error indicator where the value is measured, never from
the values, so meshes that agree by chance gain nothing, and nor do those refined elsewhere.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fea.measure.sharp_edges import Cause
from fea.study import tuning
from fea.study.estimate.observation import Observation


@dataclass(frozen=True)
class ErrorBar:
    """It is `firm` once two really coarser meshes stand behind it."""

    width: float
    firm: bool


def unmoved(series: Sequence[Observation]) -> bool:
    """Whether the last meshes give one value, and no estimate speaks against it."""
    last = series[-1]
    if (
        last.value is None
        or last.locked
        or any(seen.value is None for seen in series[-tuning.LEAST_MESHES :])
    ):
        return False
    allowed = last.negligible + last.floor
    changes = [abs((seen.value or 0.0) - last.value) - seen.floor for seen in series[-tuning.LEAST_MESHES :]]
    return len(series) > 1 and max(*changes, last.estimate or 0.0) <= allowed


def error_bar(series: Sequence[Observation]) -> ErrorBar | None:
    """None while the series cannot support one."""
    last = series[-1]
    earlier = [seen for seen in series[:-1] if seen.value is not None]
    if last.value is None or last.locked or len(earlier) < tuning.LEAST_MESHES - 1:
        return None
    changes = [abs((seen.value or 0.0) - last.value) for seen in earlier]
    lasting = (earlier[-1].estimate or 0.0) - earlier[-1].fleeting
    own = max(last.estimate or 0.0, tuning.FASTEST_FALL * lasting)
    left = [error_left(seen, last) for seen in earlier]
    bar = _by_progress(last, left, changes, own)
    if not unmoved(series):
        return bar
    still = _bar(last, tuning.UNMOVED_MARGIN * max(*changes[-2:], own), firm=True)
    return bar if bar and bar.firm and last.estimate and bar.width < still.width else still


def _by_progress(last: Observation, left: list[float], changes: list[float], own: float) -> ErrorBar | None:
    """`left` has ρ for each earlier mesh, and `own` is the last mesh's estimate."""
    if min(left) > tuning.NO_PROGRESS:
        return None
    coarser = [k for k, share in enumerate(left) if share <= tuning.COARSER]
    firm = len(coarser) >= 2 and min(left) <= tuning.COARSER**2
    first = coarser[-2] if firm else 0
    gains = [tuning.SAFETY if firm and share > tuning.COARSER else gain(share) for share in left]
    width = max(times * change for times, change in list(zip(gains, changes, strict=True))[first:])
    return _bar(last, max(width, own), firm)


def _bar(last: Observation, width: float, firm: bool) -> ErrorBar:
    """A maximum over noisy nodes is biased upward, so a bar that nearly holds zero is widened to hold it."""
    width, size = width + last.floor, abs(last.value or 0.0)
    return ErrorBar(size if width < size <= 2 * width else width, firm)


def error_left(earlier: Observation, last: Observation) -> float:
    """ρ: the share of the earlier mesh's error that the last still has."""
    share = last.indicator / earlier.indicator if earlier.indicator else 1.0
    if last.edge and earlier.size:
        slowest = (last.size / earlier.size) ** tuning.EDGE_ORDER
        return float(slowest if last.edge.cause != Cause.LINE else max(share, slowest))
    if last.size and earlier.size and earlier.indicator:
        # Smaller elements at the place do nothing for the error that comes from afar.
        order = tuning.EDGE_ORDER if last.on_corner else tuning.LOCAL_ORDER
        local = min(last.local, earlier.local * (last.size / earlier.size) ** order)
        return float((last.indicator - last.local + local) / earlier.indicator)
    return share


def gain(left: float) -> float:
    """The error that is left, as a multiple of the change."""
    return min(max(tuning.SAFETY * left / max(1 - left, 1e-9), tuning.LEAST_GAIN), tuning.MOST_GAIN)
