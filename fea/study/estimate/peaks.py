"""The neighbourhood of a local stress: its own error, its rivals for the peak, and sharp edges."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fea.arrays import Flags, Floats, Indices
from fea.measure.places import Places
from fea.measure.samples import Samples
from fea.measure.sharp_edges import Cause, SharpEdges
from fea.mechanics import element
from fea.mechanics.analyses.static import Equilibrium
from fea.mechanics.recovery import GAUSS_TO_NODES
from fea.meshing.mesh import TetMesh
from fea.meshing.topology import turning
from fea.model.checks import Measure
from fea.study import tuning


@dataclass(frozen=True, eq=False)
class Spot:
    """A place on a sharp edge."""

    cause: Cause
    point: Floats


@dataclass(frozen=True, eq=False)
class Peak:
    """`places` are those that could hold the value, the chosen one first, each with its `scatter`.
    A rival's is its `possible_rise`.

    `local_error` is how far the scatter lets the value rise. `edge` is the sharp edge on which it lies,
    and `excluded_edge` one within the search that shows less; `chasing` if that is being refined.
    Of a structural stress, the places `at_corner` are where lines reach a sharp edge. `elsewhere`
    is how much higher another stretch of its fillet may be, whatever its own error. `slack` is how far each
    place lies below the chosen one. `fleeting` is the part of `local_error` that one step can remove
    outright, by bringing a rival's reach below the peak.
    """

    places: Places
    scatter: Floats
    local_error: float
    size: float
    edge: Spot | None
    excluded_edge: Spot | None
    chasing: bool
    at_corner: Flags | None = None
    elsewhere: float = 0.0
    slack: Floats | float = 0.0
    fleeting: float = 0.0


def at_corners(tets: Indices, places: Places, values: Floats) -> Floats:
    """A field known at corner nodes, at `places`."""
    weights = element.corner_weights(places.where)
    return np.asarray((weights * values[tets[places.elements, :4]]).sum(axis=1))


class _OnEdges:
    """The samples that lie on sharp edges, and show a notable share of the chosen one's value."""

    def __init__(self, samples: Samples, chosen: int, edges: SharpEdges) -> None:
        shortfall = np.abs(samples.values - samples.values[chosen]) / max(abs(samples.values[chosen]), 1e-300)
        notable = np.flatnonzero(shortfall <= 1 - tuning.WORTH_A_MENTION)
        causes = edges.cause_at(samples.points[notable])
        self.index, self.causes = notable[causes >= 0], causes[causes >= 0]
        self.points, self.shares = samples.points[self.index], 1 - shortfall[self.index]

    def highest(self, among: Flags) -> int | None:
        """A shear traction's edge is the weakest kind, and counts only where there is no other."""
        order = np.lexsort((-self.shares, self.causes == Cause.TRACTION))
        return next((int(k) for k in order[among[order]][:1]), None)

    def spot(self, among: Flags) -> Spot | None:
        best = self.highest(among)
        return None if best is None else Spot(Cause(self.causes[best]), self.points[best])

    @property
    def worth_chasing(self) -> Flags:
        return np.asarray(
            self.shares >= np.array([tuning.CHASED[cause.name] for cause in Cause])[self.causes]
        )


def examine(
    solved: Equilibrium,
    measure: Measure,
    samples: Samples,
    chosen: int,
    edges: SharpEdges,
    sizes: Floats,
    headroom: Floats | None = None,
    noise: Floats | None = None,
) -> Peak:
    """`headroom` is by how much each sample can pass the chosen one, and `noise` its scatter, where these
    are known in another way.
    """

    def scatter_of(index: Indices) -> Floats:
        return scatter_at(solved, measure.value, samples.places[index]) if noise is None else noise[index]

    own = samples.places[np.array([chosen])]
    size = float(at_corners(solved.state.mesh.tets, own, sizes)[0])
    scatter = scatter_of(np.array([chosen]))
    sharp = _OnEdges(samples, chosen, edges)
    beside = np.linalg.norm(sharp.points - samples.points[chosen], axis=1) <= tuning.BESIDE * size
    edge = sharp.spot(sharp.index == chosen) or sharp.spot(beside)
    if edge or measure.at:
        return Peak(own, scatter, float(scatter[0]), size, edge, None, False)
    rivals, rise, reach = _rivals(solved, scatter_of, samples, chosen, edges, sizes, headroom)
    highest = sharp.highest(sharp.worth_chasing)
    chased = sharp.index[[] if highest is None else [highest]]
    index = np.concatenate([[chosen], chased, rivals])
    slack = np.abs(samples.values[index] - samples.values[chosen])
    # It is a rival's rise that can fall no faster than this. How far it lies below the peak stays.
    lasting = reach - (1 / tuning.FASTEST_FALL - 1) * slack[len(index) - len(rivals) :]
    return Peak(
        places=samples.places[index],
        scatter=np.concatenate([scatter, np.full(len(chased), np.inf), rise]),
        local_error=float(reach.max(initial=scatter[0])),
        size=size,
        edge=None,
        excluded_edge=sharp.spot(sharp.worth_chasing) or sharp.spot(sharp.causes != Cause.TRACTION),
        chasing=highest is not None,
        # On a band, a coarse stretch reads low and may yet be as high.
        slack=slack if headroom is None else np.where(np.isinf(headroom[index]), slack, 0.0),
        fleeting=float(reach.max(initial=scatter[0]) - lasting.max(initial=scatter[0])),
    )


def _rivals(
    solved: Equilibrium,
    scatter_of: Callable[[Indices], Floats],
    samples: Samples,
    chosen: int,
    edges: SharpEdges,
    sizes: Floats,
    headroom: Floats | None,
) -> tuple[Indices, Floats, Floats]:
    """The samples clear of sharp edges that may pass the chosen one or nearly.

    With how far each may rise, and how far past the chosen one that reaches.
    """
    below = np.abs(samples.values - samples.values[chosen])
    index = np.flatnonzero(below <= (1 - tuning.HIDDEN_RIVAL) * abs(samples.values[chosen]))
    index = index if headroom is None else index[headroom[index] > 0]
    local = at_corners(solved.state.mesh.tets, samples.places[index], sizes)
    index = index[(edges.distance(samples.points[index]) > local) & (index != chosen)]
    scatter = scatter_of(index)
    values, below = samples.values[index], below[index]
    # Along the peak's own face, its refinement shows what a coarse mesh misses.
    same = _on_same_face(solved.state.mesh, samples.places[index], samples.places.elements[chosen])
    rise = np.where(same, scatter, possible_rise(scatter, values))
    reach = rise - below
    noisier = tuning.NEARLY_RIVAL * scatter
    kept = np.where(same, noisier, possible_rise(noisier, values)) > below
    if headroom is not None:
        # A coarse stretch of the peak's own fillet reads low, and is refined while it widens the error bar.
        covered = np.isfinite(headroom[index])
        kept |= covered & (tuning.UNRESOLVED_REACH * scatter > below)
        rise, reach = np.minimum(rise, headroom[index]), np.minimum(reach, headroom[index])
    return index[kept], rise[kept], reach[kept]


def possible_rise(scatter: Floats, values: Floats) -> Floats:
    """How much higher the true stresses may be: by their scatter, or far more where that is large."""
    return scatter * np.where(scatter > tuning.UNRESOLVED * np.abs(values), tuning.UNRESOLVED_REACH, 1.0)


def _on_same_face(mesh: TetMesh, places: Places, peak: int) -> Flags:
    """Whether they lie in elements that touch the most curved face beside the peak's element."""
    around = np.isin(mesh.faces[:, :3], mesh.tets[peak, :4]).any(axis=1)
    turns = turning(mesh.normals[around])
    if not around.any() or turns.max() < 1e-6:
        return np.zeros(len(places.elements), dtype=bool)
    corners = mesh.faces[mesh.patch == mesh.patch[around][turns.argmax()], :3]
    return np.asarray(np.isin(mesh.tets[places.elements, :4], corners).any(axis=1))


def scatter_at(solved: Equilibrium, value: Callable[[Floats, Floats], Floats], places: Places) -> Floats:
    """How far the elements around each place stray from the recovered stress, as a root mean square.

    It is that of the nearest corners, or of all the element's nodes: on an edge, a few may agree by chance.
    """
    stress, sites = solved.state.stress, solved.state.part.sites
    wanted = np.zeros(len(stress), dtype=bool)
    wanted[sites[places.elements, :4]] = True
    around = np.flatnonzero(wanted[sites[:, :4]].any(axis=1))
    used, rows = np.unique(sites[around], return_inverse=True)
    points = solved.state.mesh.points[solved.state.part.site_nodes[used]]
    raw = value(GAUSS_TO_NODES @ solved.sampled[around], points[rows])
    squares = (raw - value(stress[used], points)[rows]) ** 2
    sums = element.scatter(sites[around], np.stack([squares, np.ones_like(squares)], axis=-1), len(wanted))
    pooled = sums[sites[places.elements]].sum(axis=1)
    at_place = at_corners(sites, places, np.sqrt(sums[:, 0] / np.maximum(sums[:, 1], 1)))
    return np.asarray(np.maximum(at_place, np.sqrt(pooled[:, 0] / pooled[:, 1])))
