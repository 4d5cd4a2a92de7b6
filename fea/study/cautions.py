"""Where a result leaves the assumptions of linear elasticity, and which stresses can be believed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.arrays import Floats
from fea.case.shapes import Vector
from fea.measure.edges import Cause
from fea.measure.fields import stress_value
from fea.mechanics import element
from fea.mechanics.rigid import spell
from fea.mechanics.stress import displacement_gradients
from fea.meshing.mesh import Geometry
from fea.study.observe import Observer

# At 0.05 rad, taking sin θ for θ and 1 for cos θ begins to show in the third digit.
_SMALL_ROTATION = 0.05
_LEAST_SIZE, _GREATEST_SIZE = 0.5, 100_000.0


def size_warnings(geometry: Geometry) -> list[str]:
    across = float(np.ptp(geometry.bounds, axis=0).max())
    if _LEAST_SIZE <= across <= _GREATEST_SIZE:
        return []
    return [
        f"The part is {across:.4g} mm across, which is unusual for a machine part. Bare numbers are in mm, "
        "and a mesh file in other units needs `unit`."
    ]


@dataclass(frozen=True, eq=False)
class Cautions:
    observer: Observer

    @cached_property
    def _von_mises(self) -> Floats:
        return stress_value("von_mises", self.observer.solution.stress)

    @cached_property
    def _points(self) -> Floats:
        return np.asarray(self.observer.mesh.points[self.observer.solution.site_nodes])

    @cached_property
    def _distance(self) -> Floats:
        strong = self.observer.edges.only(Cause.LINE, Cause.CORNER, Cause.SUPPORT, Cause.JUNCTION)
        return strong.distance(self._points)

    @cached_property
    def _trusted(self) -> Floats:
        """Von Mises stress, but zero beside sharp edges: within about a quarter of the wall."""
        geometry, mesh = self.observer.geometry, self.observer.mesh
        local = np.zeros(len(mesh.points))
        local[mesh.tets] = self.observer.sizes[mesh.tets[:, :4]].mean(axis=1, keepdims=True)
        reach = np.maximum(
            0.7 * local[self.observer.solution.site_nodes], 0.5 * geometry.volume / geometry.area
        )
        clear = self._distance > reach
        return np.asarray(self._von_mises * (clear if clear.any() else self._distance > 0))

    @property
    def trusted_peak(self) -> float:
        return float(self._trusted.max())

    def singular_spots(self) -> tuple[Vector, ...]:
        corners = self.observer.solution.site_nodes < self.observer.mesh.corner_count
        spots = np.flatnonzero(corners & (self._distance == 0) & (self._von_mises > self.trusted_peak))
        return tuple(
            (x, y, z) for x, y, z in self._points[spots[np.argsort(-self._von_mises[spots])]].tolist()
        )

    def warnings(self) -> list[str]:
        return [*self._past_yield(), *self._large_rotation(), *self._buckling()]

    @cached_property
    def _usage(self) -> tuple[float, int, int]:
        """The highest share of its strength that a material reaches, with that material and site."""
        solution = self.observer.solution
        material = np.zeros(len(solution.stress), dtype=int)
        material[solution.sites] = solution.mesh.material[:, None]
        strengths = np.array(
            [m.yield_strength or m.tensile_strength or np.inf for m in solution.problem.materials]
        )
        shares = self._trusted / strengths[material]
        site = int(shares.argmax())
        return float(shares[site]), int(material[site]), site

    def _past_yield(self) -> list[str]:
        share, index, site = self._usage
        if share <= 1:
            return []
        material = self.observer.solution.problem.materials[index]
        limit = "yield" if material.yield_strength else "tensile"
        return [
            f"Von Mises stress reaches about {self._trusted[site]:,.0f} MPa near "
            f"{spell(np.round(self._points[site], 2))} mm, past the {limit} strength of {material.name} "
            f"({material.yield_strength or material.tensile_strength:,.0f} MPa). The analysis stays elastic; "
            "the real part would not."
        ]

    def _large_rotation(self) -> list[str]:
        mesh, recovery = self.observer.mesh, self.observer.static.recovery
        turns = []
        for some in element.chunks(np.arange(len(mesh.tets))):
            gradient = displacement_gradients(
                mesh, self.observer.solution.displacement, some, element.rule(3, 1)
            )
            turns.append(
                np.linalg.norm(gradient - gradient.transpose(0, 1, 3, 2), axis=(2, 3))[:, 0] / 8**0.5
            )
        turn = np.concatenate(turns)
        # Slivers at a singular corner turn further than anything real, and hold no volume.
        order = np.argsort(-turn)
        greatest = turn[
            order[np.searchsorted(np.cumsum(recovery.volumes[order]), 1e-3 * recovery.volumes.sum())]
        ]
        if greatest <= _SMALL_ROTATION:
            return []
        return [
            f"Rotations reach {greatest:.2g} rad ({np.degrees(greatest):.3g}°), which is not small. Linear "
            "theory ignores the change of shape, so deflections and stresses may be well off."
        ]

    def _buckling(self) -> list[str]:
        solution = self.observer.solution
        if solution.buckling is None or not len(solution.buckling.values):
            return []
        found = []
        factor, share = float(solution.buckling.values[0]), self._usage[0]
        if factor * share > 1:
            found.append(
                f"The part would yield first, at about {1 / share:.3g} times the load, before it buckles "
                f"elastically at {factor:.4g} times. Do not rely on that factor: use Johnson's formula, or "
                "the yield load."
            )
        if self._presses_around():
            found.append(
                "In buckling, a pressure keeps its direction and does not follow the surface. For a ring "
                "or a long tube under outside pressure, that overstates the factor by up to a third."
            )
        return found

    def _presses_around(self) -> bool:
        """Whether a pressure acts on more than one flat face."""
        mesh = self.observer.mesh
        regions = [load.on for load in self.observer.solution.problem.loads if load.pressure and load.on]
        return any(np.ptp(mesh.normals[mesh.regions[on].faces], axis=(0, 1)).max() > 0.1 for on in regions)
