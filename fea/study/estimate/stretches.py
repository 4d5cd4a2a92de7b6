"""A search for a stress along a fillet passes over the coarse stretches that a finer one speaks for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from fea.arrays import Floats
from fea.measure.samples import Samples
from fea.measure.sharp_edges import SharpEdges
from fea.mechanics.analyses.static import Equilibrium
from fea.mechanics.state import MeshedPart
from fea.meshing import topology
from fea.meshing.mesh import TetMesh
from fea.model.checks import Measure
from fea.model.cycles import Cycle
from fea.model.measures import Family
from fea.study import tuning
from fea.study.estimate.bands import Band
from fea.study.estimate.peaks import at_corners, possible_rise, scatter_at


@dataclass(frozen=True, eq=False)
class Stretches:
    """The `chosen` sample holds the peak, and each other can pass it by no more than its `headroom`.

    `elsewhere` is how much higher another stretch may be, whatever the chosen one's own error.
    """

    chosen: int
    headroom: Floats
    elsewhere: float


def _least_radii(mesh: TetMesh, wall: float) -> dict[int, float]:
    """Of the ball, on each curved face that is long for its width.

    A coarse stretch is too stiff and draws load to itself, which a larger ball feels less. One that is
    wider than the part's `wall` would not feel it bend.
    """
    areas, rims = topology.patch_areas_and_rims(mesh.points, mesh.faces, mesh.patch)
    turns = np.zeros(len(areas))
    np.maximum.at(turns, mesh.patch, topology.turning(mesh.normals))
    long = np.flatnonzero((rims**2 > 4 * tuning.BAND_LENGTH * areas) & (turns > 1e-3))
    widths, lengths = 2 * areas[long] / rims[long], rims[long] / 2
    radii = np.maximum(1.5 * widths, np.minimum(tuning.BAND_SHARE * lengths, wall / 2))
    return dict(zip(long.tolist(), radii.tolist(), strict=True))


class Bands:
    """Those of one mesh, each made when a search first needs it."""

    def __init__(self, part: MeshedPart, sizes: Floats, wall: float) -> None:
        radii = _least_radii(part.mesh, wall)
        self._part, self._sizes, self._radii = part, sizes, radii
        self._band = cache(lambda patch: Band(part, patch, radii[patch], sizes))

    def ceilings(
        self,
        solved: Equilibrium,
        value: Callable[[Floats], Floats],
        samples: Samples,
        edges: SharpEdges,
        cycle: Cycle | None = None,
    ) -> Floats | None:
        """For a search for the greatest `value`: the most that each sample can be, or infinity."""
        if not self._radii:
            return None
        mesh, values = self._part.mesh, value(samples.tensors)
        rows = np.flatnonzero(np.isin(mesh.patch, list(self._radii)))
        highest = np.full(int(mesh.patch.max()) + 1, -np.inf)
        on_faces = value(solved.state.stress[mesh.on_faces(self._part.sites)[rows, 3:]])
        np.maximum.at(highest, mesh.patch[rows], on_faces.max(axis=1))
        top, below = values.max(), (1 - tuning.HIDDEN_RIVAL) * abs(values.max())
        patches = [int(k) for k in np.argsort(-highest)[: tuning.MOST_BANDS] if highest[k] > top - below]
        index = np.flatnonzero(values >= top - tuning.BAND_REACH * below) if patches else rows[:0]
        sizes = at_corners(mesh.tets, samples.places[index], self._sizes)
        clear = edges.distance(samples.points[index]) > sizes
        index, sizes, found = index[clear], sizes[clear], np.full(len(values), np.inf)
        if not len(index):
            return None
        points = samples.points[index]
        nearest = np.argmin([self._band(patch).gaps(points) for patch in patches], axis=0)
        for number, patch in enumerate(patches):
            own = nearest == number
            tensors = samples.tensors[index[own]]
            if cover := self._band(patch).cover(
                solved.sampled, value, points[own], tensors, sizes[own], cycle
            ):
                found[index[own][cover.samples]] = cover.ceilings
        found[index] = _believed(found[index], values[index], points, sizes, 2 * tuning.BAND_KEPT * abs(top))
        return found


def _believed(ceilings: Floats, values: Floats, points: Floats, sizes: Floats, overshoot: float) -> Floats:
    """Without the ceilings that their samples pass by more than a coarse mesh can `overshoot`.

    There the comparison has missed something, unless the element also spans a face with a higher ceiling.
    """
    believed, covered = ceilings.copy(), np.flatnonzero(np.isfinite(ceilings))
    if len(over := np.flatnonzero(values > ceilings + overshoot)):
        spanned = KDTree(points[covered]).query_ball_point(points[over], sizes[over])
        believed[over] = [ceilings[covered[rows]].max() for rows in spanned]
    return np.where(values > believed + overshoot, np.inf, believed)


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
