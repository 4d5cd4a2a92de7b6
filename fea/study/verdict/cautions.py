"""Where a result leaves the assumptions of linear elasticity, and which stresses can be believed."""

from collections.abc import Sequence

import numpy as np

from fea.arrays import Flags, Floats
from fea.figures import spell
from fea.measure.bolts import at_bolts
from fea.measure.edge_zones import hollow_radii
from fea.mechanics import element
from fea.mechanics.analyses.modal import spin_gradient
from fea.meshing.mesh import Geometry, TetMesh
from fea.meshing.topology import is_flat
from fea.model.load_cases import in_load_case
from fea.model.loads import Pressure
from fea.model.measures import BUCKLING_FACTOR, FREQUENCY
from fea.model.problem import Problem
from fea.model.strength import criterion
from fea.model.tensors import von_mises
from fea.model.vectors import as_vector
from fea.study.estimate.solved_mesh import LoadedMesh, SolvedMesh
from fea.study.estimate.walls import Walls
from fea.study.results import TrustedStress
from fea.study.verdict.safety import site_usage

# At 0.05 rad, taking sin θ for θ and 1 for cos θ begins to show in the third digit.
_SMALL_ROTATION = 0.05
# Curved elements follow a sound solid to about 0.1%.
_VOLUMES_APART = 0.005
_LEAST_SIZE, _GREATEST_SIZE = 0.5, 100_000.0
_SMALL_VIBRATION = (
    "Frequencies are of vibrations too small to open or slip a joint: what is closed under the loads stays "
    "closed, and sticks if it has friction. A joint that rattles has lower ones."
)


def size_warnings(geometry: Geometry) -> list[str]:
    across = float(np.ptp(geometry.bounds, axis=0).max())
    if _LEAST_SIZE <= across <= _GREATEST_SIZE:
        return list(geometry.warnings)
    return [
        *geometry.warnings,
        f"The part is {across:.4g} mm across, which is unusual for a machine part. Bare numbers are in mm, "
        "and a mesh file in other units needs `unit`.",
    ]


def volume_warnings(solved: SolvedMesh) -> list[str]:
    if abs(solved.volume_excess) <= _VOLUMES_APART:
        return []
    solid = solved.geometry.volume
    meshed = solid * (1 + solved.volume_excess)
    return [
        f"The last mesh holds {meshed:.5g} mm³, and the solid {solid:.5g} mm³. The mesh is too coarse for "
        "its curved faces, or the solid's do not close. Compare the volume with your CAD program's."
    ]


def wall_warnings(walls: Walls) -> list[str]:
    """For one mesh alone, which has no error bar to show it."""
    return [
        f"The elements are too long for {wall}: in bending it may be about {1 + wall.locking:.2g} times too "
        "stiff. Use `fea verify`, or a smaller size."
        for wall in walls.walls[:1]
    ]


class Cautions:
    """Of one load case."""

    def __init__(self, loaded: LoadedMesh) -> None:
        self.on, self.load_case, self.state = loaded.on, loaded.load_case, loaded.state
        part = self.state.part
        self._von_mises, self._points = von_mises(self.state.stress), part.site_points
        self._distance = loaded.on.distance_to(loaded.strong_edges)
        self._clear = self._clear_of_edges()
        self._trusted = self._von_mises * self._clear
        usage = self._usage_of(self.state.stress)
        self.usage = float(usage.max())

    def _usage_of(self, stress: Floats) -> Floats:
        """The share of its material's strength that each site uses; none beside a sharp edge."""
        return np.asarray(np.nan_to_num(site_usage(self.state.part, stress)) * self._clear)

    def _clear_of_edges(self) -> Flags:
        mesh = self.on.mesh
        local = np.zeros(len(mesh.points))
        local[mesh.tets] = self.on.sizes[mesh.tets[:, :4]].mean(axis=1, keepdims=True)
        clear = self._distance > self.on.edge_reach(local[self.state.part.site_nodes])
        clear &= ~at_bolts(self.state.part)[self.state.part.site_nodes]
        return np.asarray(clear if clear.any() else self._distance > 0)

    def trusted_stress(self) -> TrustedStress:
        peak = float(self._trusted.max())
        corners = self.state.part.site_nodes < self.on.mesh.corner_count
        spots = np.flatnonzero(corners & (self._distance == 0) & (self._von_mises > peak))
        return TrustedStress(
            peak, tuple(map(as_vector, self._points[spots[np.argsort(-self._von_mises[spots])]]))
        )

    def past_yield(self) -> list[str]:
        if self.usage <= 1 or self.state.failure:
            return []
        # Within a sharp edge's zone the stress is the corner's, and the review judges it through the wall.
        radii = hollow_radii(self.on.mesh)[self.state.part.site_nodes]
        cornered = self.on.reader.structural.walls.zones.hold(self._points, radii)
        usage = self._usage_of(self.state.stress) * ~cornered
        part, site = self.state.part, int(usage.argmax())
        if usage[site] <= 1:
            return []
        material = part.materials[part.site_materials[site]]
        stress, limit, value = criterion(material, self.state.stress[site])
        name = "the material" if material.name == "material" else material.name
        return [
            f"{stress} reaches about {usage[site] * value:,.0f} MPa near "
            f"{spell(np.round(self._points[site], 2))} mm, past the {limit} strength of {name} "
            f"({value:,.0f} MPa). The analysis stays elastic; the real part would not."
        ]

    def joints(self) -> list[str]:
        """Contact is between the nodes that were drawn together, so it holds for slips well under an
        element."""
        found = []
        for touch in (each for each in self.state.touches if len(each.others) and not self.state.failure):
            slips = np.linalg.norm(touch.slip, axis=2) * (touch.pressure > 0)
            width = np.ptp(self.on.mesh.points[self.on.mesh.faces[touch.faces]], axis=(0, 1)).max()
            if slips.max() > _SMALL_ROTATION * width:
                found.append(
                    f'"{touch.joint.names[0]}" slides by {slips.max():.3g} mm, which is not small. The '
                    "analysis keeps the faces where they were drawn, so its pressures may be well off."
                )
        return list(dict.fromkeys(found))

    def buckling(self) -> list[str]:
        analysis = self.on.analysis
        modes = analysis.solution.modes.get((BUCKLING_FACTOR.name, self.load_case))
        if modes is None or not len(modes.values):
            return []
        varied, held = analysis.buckling_loads(self.load_case)

        def usage(factor: float) -> float:
            stress = factor * varied.state.stress + (held.state.stress if held else 0.0)
            return float(self._usage_of(stress).max())

        found, factor = [], float(modes.values[0])
        if usage(factor) > 1:
            from scipy.optimize import brentq

            yielding = brentq(lambda each: usage(each) - 1, 0, factor, rtol=1e-4) if usage(0) < 1 else 0.0
            found.append(
                f"The part would yield first, at about {yielding:.3g} times the load, before it "
                f"buckles elastically at {factor:.4g} times. Do not rely on that factor: use Johnson's "
                "formula, or the yield load."
            )
        if presses_around(self.on.mesh, self.on.analysis.problem, self.load_case):
            found.append(
                "In buckling, a pressure keeps its direction and does not follow the surface. For a ring "
                "or a long tube under outside pressure, that overstates the factor by up to a third."
            )
        return found

    def vibration(self) -> list[str]:
        if not self.load_case or (FREQUENCY.name, self.load_case) not in self.on.analysis.solution.modes:
            return []
        found = []
        if presses_around(self.on.mesh, self.on.analysis.problem, self.load_case):
            found.append(
                "A pressure keeps its direction as the part vibrates, and does not follow the surface. For a "
                "pipe or a vessel under inside pressure, that overstates the frequency."
            )
        if spin_gradient(self.state) is not None:
            found.append(
                "Frequencies under a spin are as seen turning with the part, and leave out Coriolis forces. "
                "That suits a blade or a disc. For a shaft's critical speed, leave the spin out."
            )
        return found


def presses_around(mesh: TetMesh, problem: Problem, load_case: str) -> bool:
    """Whether a pressure acts on more than one flat face."""
    regions = [
        load.on for load, _ in problem.loads_in(load_case) if isinstance(load, Pressure) and not load.is_zero
    ]
    return not all(is_flat(mesh.normals[mesh.regions[on].faces], 0.1) for on in regions)


def model_warnings(judged: Sequence[Cautions]) -> list[str]:
    """Of yield and of rotation, only the worst load case is told."""
    stressed, turns = max(judged, key=lambda each: each.usage), _rotations(judged)
    found = [(stressed, text) for text in stressed.past_yield()]
    if (greatest := turns.max()) > _SMALL_ROTATION:
        text = (
            f"Rotations reach {greatest:.2g} rad ({np.degrees(greatest):.3g}°), which is not small. Linear "
            "theory ignores the change of shape, so deflections and stresses may be well off."
        )
        found.append((judged[int(turns.argmax())], text))
    found += [
        (each, text) for each in judged for text in (*each.joints(), *each.buckling(), *each.vibration())
    ]
    problem = judged[0].on.analysis.problem
    small = [_SMALL_VIBRATION] * (
        problem.has_contact and any(each.kind is FREQUENCY for each in problem.measures)
    )
    return [in_load_case(each.load_case, text) for each, text in found] + small


def _rotations(judged: Sequence[Cautions]) -> Floats:
    """The greatest in each load case."""
    recovery = judged[0].on.system.recovery
    turns = np.zeros((len(judged), len(recovery.volumes)))
    for some in element.chunks(np.arange(len(recovery.volumes))):
        slopes = recovery.kernels.slopes((some, element.rule(3, 1)))
        for turn, each in zip(turns, judged, strict=True):
            gradient = recovery.kernels.gradient(some, each.state.displacement, slopes)[:, 0]
            turn[some] = np.linalg.norm(gradient - gradient.transpose(0, 2, 1), axis=(1, 2)) / 8**0.5
    # Slivers at a singular corner turn further than anything real, and hold no volume.
    return np.array(
        [np.quantile(turn, 0.999, weights=recovery.volumes, method="inverted_cdf") for turn in turns]
    )
