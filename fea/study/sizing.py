"""From what the checks want refined to the next mesh's size field."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from fea.arrays import Floats
from fea.measure.places import Places
from fea.meshing import topology
from fea.meshing.mesh import Mesh, SizeField
from fea.study.peaks import at_corners

# Each mesh should leave this share of the last one's error, so that the two really differ.
_ERROR_LEFT = 0.33
# Errors in energy fall as h⁴ where the field is smooth, and more slowly near corners.
_ORDER = 3.0
_LEAST_FOCUS, _MOST = 1.6, 2.2
# A focus is fine for this many elements around, so that all that its stress is averaged from is too.
_BALL = 2.0
# How fast sizes may grow with distance from a fine spot.
_GRADE = 0.5


@dataclass(frozen=True, eq=False)
class Wish:
    """`shares` of a value's error by element; and `focus` places, each with its own `errors`.

    `target` is the error to aim for, where the shares are in the value's units.
    """

    shares: Floats | None = None
    focus: Places | None = None
    errors: Floats | None = None
    target: float = 0.0


class Refinement:
    """How many times finer each corner of `mesh` should become."""

    def __init__(self, mesh: Mesh, sizes: Floats, wishes: list[Wish], everywhere: float) -> None:
        self._mesh, self._sizes = mesh, sizes
        self._points = mesh.points[: len(sizes)]
        ratios = np.ones(len(sizes))
        for wish in wishes:
            ratios = np.maximum(ratios, np.maximum(self._by_shares(wish), self._by_focus(wish)))
        self._ratios = np.maximum(self._graded(ratios), everywhere)

    def growth(self, strength: float = 1.0) -> float:
        """The factor by which the unknowns will grow, roughly."""
        return float((self._ratios[self._mesh.tets[:, :4]].prod(axis=1) ** (0.75 * strength)).mean())

    def strength_for(self, growth: float) -> float:
        """The power of the ratios, at most 1, that keeps within `growth`."""
        return next((float(s) for s in np.linspace(1, 0.05, 20) if self.growth(s) <= growth), 0.0)

    def field(self, strength: float) -> SizeField:
        return SizeField(self._points, self._mesh.tets[:, :4], self._sizes / self._ratios**strength)

    def _by_shares(self, wish: Wish) -> Floats:
        """The fewest elements that cut the error as planned: each new one then has an equal share."""
        unchanged = np.ones(len(self._sizes))
        if wish.shares is None or wish.shares.sum() <= 0.2 * wish.target:
            return unchanged
        corners = self._mesh.tets[:, :4].ravel()
        around = np.bincount(corners)
        shares = np.bincount(corners, np.repeat(wish.shares, 4)) / wish.shares.sum() / 4
        wanted = (shares / around) ** (1 / (_ORDER + 3))
        for scale in np.geomspace(1, 100, 120) / wanted.max():
            ratios = np.clip(scale * wanted, 1.0, _MOST)
            if shares @ ratios**-_ORDER <= _ERROR_LEFT:
                break
        return np.asarray(ratios)

    def _by_focus(self, wish: Wish) -> Floats:
        ratios = np.ones(len(self._sizes))
        if wish.focus is None or wish.errors is None:
            return ratios
        needed = wish.errors > 0.5 * wish.target
        needed[0] = True
        focus, tets = wish.focus[needed], self._mesh.tets
        local = at_corners(tets, focus, self._sizes)
        wanted = local / np.clip(
            np.sqrt(wish.errors[needed] / max(0.4 * wish.target, 1e-300)), _LEAST_FOCUS, _MOST
        )
        distance, nearest = KDTree(focus.points(self._mesh)).query(self._points)
        sizes = wanted[nearest] + _GRADE * np.maximum(distance - _BALL * wanted[nearest], 0)
        # The field is linear, so a place is as fine as it should be only if the corners around it are.
        rows, columns = np.nonzero(np.column_stack([1 - focus.where.sum(axis=1), focus.where]) > 0.05)
        np.minimum.at(sizes, tets[focus.elements[rows], columns], wanted[rows])
        return np.asarray(np.maximum(self._sizes / sizes, 1.0))

    def _graded(self, ratios: Floats) -> Floats:
        """Spread each refinement outward, so that sizes change gently."""
        ends, _ = topology.edges(self._mesh.tets)
        ends = np.vstack([ends, ends[:, ::-1]])
        rises = _GRADE * np.linalg.norm(self._points[ends[:, 0]] - self._points[ends[:, 1]], axis=1)
        sizes = self._sizes / ratios
        for _ in range(4):
            refined = sizes[ends[:, 0]] < 0.9 * self._sizes[ends[:, 0]]
            np.minimum.at(sizes, ends[refined, 1], sizes[ends[refined, 0]] + rises[refined])
        return np.asarray(np.minimum(self._sizes / sizes, np.maximum(ratios, _MOST)))


def aimed(wish: Wish, target: float) -> Wish:
    """Only a local stress has its shares in the value's units."""
    return replace(wish, target=target) if wish.focus is not None else wish
