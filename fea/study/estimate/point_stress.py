"""The error of a stress at a point or a peak: the scatter at the place, and what comes from afar."""

from dataclasses import replace

import numpy as np

from fea.measure.samples import Reading
from fea.model.checks import Measure
from fea.model.measures import Family
from fea.study import tuning
from fea.study.estimate.adjoint import ElementErrors
from fea.study.estimate.observation import Observation, RefinementIndicator
from fea.study.estimate.peaks import Peak, examine
from fea.study.estimate.solved_mesh import LoadedMesh


def peak_of(loaded: LoadedMesh, measure: Measure, reading: Reading) -> Peak | None:
    """None for any other value."""
    if measure.kind.family is not Family.STRESS or reading.samples is None or reading.chosen is None:
        return None
    size, stretches = abs(reading.value or 0.0), loaded.stretches.get(measure)
    # Where there is no stress to speak of, no edge makes it singular.
    edges = (
        loaded.edges_for(measure) if size > tuning.NO_STRESS * loaded.typical_stress else loaded.edges.only()
    )
    headroom = stretches.headroom - tuning.BAND_BIAS * loaded.accuracy * size if stretches else None
    peak = examine(loaded.solved, measure, reading.samples, reading.chosen, edges, loaded.on.sizes, headroom)
    return replace(peak, elsewhere=stretches.elsewhere) if stretches else peak


def estimated(
    loaded: LoadedMesh, seen: Observation, peak: Peak, afar: ElementErrors
) -> tuple[Observation, RefinementIndicator]:
    size, corners = abs(seen.value or 0.0), loaded.state.part.sites[:, :4]
    local, bound = tuning.SCATTER_SHARE * peak.local_error, tuning.BOUND_SHARE * float(afar.shares.sum())
    # Errors all of one sign, as in a thin wall, add up to most of their bound.
    distant = max(bound, tuning.NET_SHARE * afar.net)
    around = np.isin(corners[loaded.mesh.owner], corners[peak.places.elements[0]]).any(axis=1)
    tilt = 0.0 if loaded.geometry.faceted else float(loaded.on.fit.tilts[around].max(initial=0.0))
    noise = min(tuning.NOISE * loaded.accuracy * size, tuning.NOISE_OVER_LOCAL * local)
    seen = replace(
        seen,
        indicator=local + distant,
        local=local,
        estimate=local + tuning.NET_SHARE * afar.net + tuning.BOUND_IN_ESTIMATE * bound,
        fleeting=tuning.SCATTER_SHARE * peak.fleeting,
        floor=seen.floor + max(noise, peak.elsewhere) + tuning.TILT_SHARE * tilt * size,
        size=peak.size,
        edge=peak.edge,
        excluded_edge=peak.excluded_edge,
        chasing=peak.chasing,
        on_corner=peak.at_corner is not None and bool(peak.at_corner[0]),
    )
    shares = None if peak.edge else afar.shares * distant / max(afar.shares.sum(), 1e-300)
    return seen, RefinementIndicator(
        shares, peak.places, tuning.SCATTER_SHARE * peak.scatter, at_corner=peak.at_corner, slack=peak.slack
    )
