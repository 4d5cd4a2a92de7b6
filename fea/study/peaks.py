"""The neighbourhood of a local stress: its own error, its rivals for the peak, and sharp edges."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Indices
from fea.case.problem import Measure
from fea.measure.edges import Cause, SharpEdges
from fea.measure.fields import stress_value
from fea.measure.places import Places
from fea.measure.reading import Samples
from fea.mechanics import element
from fea.mechanics.statics import Static
from fea.mechanics.stress import GAUSS_TO_NODES

# A sharp edge showing this share of the peak is refined, to see whether it overtakes it. Corners
# and joints are real; the edges of supports and loads are the model's own, and must come closer.
_CHASED = {
    Cause.CORNER: 0.55,
    Cause.JUNCTION: 0.75,
    Cause.SUPPORT: 0.9,
    Cause.LINE: 0.9,
    Cause.TRACTION: 0.97,
}
_RIVAL = 0.75
# Smoothing can move a singular peak this many element sizes off its edge.
_BESIDE = 1.6
_WORTH_A_MENTION = 0.2


@dataclass(frozen=True, eq=False)
class Spot:
    """A place on a sharp edge."""

    cause: Cause
    point: Floats


@dataclass(frozen=True, eq=False)
class Peak:
    """`places` are those that could hold the value, the chosen one first, each with its `scatter`.

    `doubt` is how far the scatter lets the value rise. `edge` is the sharp edge on which it lies,
    and `lurking` a sharp edge within the search that shows less; `chasing` if it is being refined.
    """

    places: Places
    scatter: Floats
    doubt: float
    size: float
    edge: Spot | None
    lurking: Spot | None
    chasing: bool


def at_corners(tets: Indices, places: Places, values: Floats) -> Floats:
    """A field known at corner nodes, at `places`."""
    weights = np.column_stack([1 - places.where.sum(axis=1), places.where])
    return np.asarray((weights * values[tets[places.elements, :4]]).sum(axis=1))


def examine(
    static: Static, measure: Measure, samples: Samples, chosen: int, edges: SharpEdges, sizes: Floats
) -> Peak:
    tets = static.system.mesh.tets
    size = float(at_corners(tets, samples.places[np.array([chosen])], sizes)[0])
    top = abs(samples.values[chosen])
    below = np.abs(samples.values - samples.values[chosen])
    notable = np.flatnonzero(below <= (1 - _WORTH_A_MENTION) * top)
    causes = edges.cause_at(samples.points[notable])
    on_edges, causes = notable[causes >= 0], causes[causes >= 0]

    def spot(among: Indices) -> Spot | None:
        if not len(among):
            return None
        best = among[np.lexsort((below[on_edges[among]], causes[among] == Cause.TRACTION))[0]]
        return Spot(Cause(causes[best]), samples.points[on_edges[best]])

    beside = np.linalg.norm(samples.points[on_edges] - samples.points[chosen], axis=1) <= _BESIDE * size
    edge = spot(np.flatnonzero(on_edges == chosen)) or spot(np.flatnonzero(beside))
    thresholds = np.array([_CHASED[Cause(cause)] for cause in range(len(Cause))])[causes]
    chased = np.flatnonzero(
        (below[on_edges] <= (1 - thresholds) * top) & (edge is None) & (measure.at is None)
    )
    chased = chased[np.argsort(below[on_edges[chased]])[:1]]
    rivals = np.flatnonzero((below <= (1 - _RIVAL) * top) & (edge is None) & (measure.at is None))
    rivals = rivals[edges.distance(samples.points[rivals]) > at_corners(tets, samples.places[rivals], sizes)]
    index = np.concatenate([[chosen], rivals])
    scatter = _scatter(static, measure.quantity, samples.places[index])
    reach = scatter - below[index]
    kept = np.concatenate([[chosen], on_edges[chased], rivals[reach[1:] > 0]])
    scatter = np.concatenate([scatter[:1], np.full(len(chased), np.inf), scatter[1:][reach[1:] > 0]])
    lurking = None if edge else spot(chased if len(chased) else np.flatnonzero(causes != Cause.TRACTION))
    return Peak(samples.places[kept], scatter, float(reach.max()), size, edge, lurking, len(chased) > 0)


def _scatter(static: Static, name: str, places: Places) -> Floats:
    """How far the elements around each place stray from the recovered stress, as a root mean square."""
    solution = static.solution
    corners = solution.sites[:, :4]
    wanted = np.zeros(len(solution.stress), dtype=bool)
    wanted[corners[places.elements]] = True
    around = np.flatnonzero(wanted[corners].any(axis=1))
    raw = stress_value(name, GAUSS_TO_NODES[:4] @ static.sampled[around])
    squares = (raw - stress_value(name, solution.stress[corners[around]])) ** 2
    sums = element.scatter(corners[around], np.stack([squares, np.ones_like(squares)], axis=-1), len(wanted))
    return at_corners(corners, places, np.sqrt(sums[:, 0] / np.maximum(sums[:, 1], 1)))
