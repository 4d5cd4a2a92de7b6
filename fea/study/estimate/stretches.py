"""A search for a stress along a fillet passes over the coarse stretches that a finer one speaks for."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats
from fea.measure.samples import Samples
from fea.measure.sharp_edges import SharpEdges
from fea.mechanics.analyses.static import Equilibrium
from fea.model.checks import Measure
from fea.model.measures import Family
from fea.study import tuning
from fea.study.estimate.bands import Bands
from fea.study.estimate.peaks import possible_rise, scatter_at


@dataclass(frozen=True, eq=False)
class Stretches:
    """The `chosen` sample holds the peak, and each other can pass it by no more than its `headroom`.

    `elsewhere` is how much higher another stretch may be, whatever the chosen one's own error.
    """

    chosen: int
    headroom: Floats
    elsewhere: float


def applies_to(measure: Measure) -> bool:
    is_local = measure.at or measure.section or measure.axis
    return measure.kind.family is Family.STRESS and measure.take in ("max", "min") and not is_local


def compared(
    bands: Bands, solved: Equilibrium, measure: Measure, samples: Samples, edges: SharpEdges
) -> Stretches | None:
    """None where no fillet comes near the peak."""
    sense = -1.0 if measure.take == "min" else 1.0
    ceilings = bands.ceilings(
        solved, lambda stress: sense * measure.kind.value(stress), samples, edges, measure.cycle
    )
    if ceilings is None:
        return None
    values = sense * samples.values
    clear = values[np.isinf(ceilings)].max()
    best = int(np.where(ceilings < clear + tuning.BAND_KEPT * abs(clear), -np.inf, values).argmax())
    # Another stretch that is higher by well over its own scatter is resolved, and holds the peak.
    higher = np.flatnonzero(values > values[best])
    margin = np.minimum(values[higher] - values[best], tuning.BAND_KEPT / 2 * abs(values[best]))
    sure = higher[tuning.BAND_SURE * scatter_at(solved, measure.value, samples.places[higher]) < margin]
    best = int(max(sure, key=values.__getitem__, default=best))
    headroom = ceilings - values[best]
    # One that is resolved speaks for itself, and may be lower than its ceiling.
    near = np.flatnonzero((headroom > 0) & (headroom < tuning.BAND_KEPT * abs(values[best])))
    rise = possible_rise(scatter_at(solved, measure.value, samples.places[near]), values[near])
    elsewhere = np.minimum(headroom[near], values[near] + rise - values[best]).max(initial=0.0)
    return Stretches(best, headroom, float(elsewhere))
