"""One solved mesh, and each load case on it: what estimates have in common, worked out once."""

import math
import weakref
from dataclasses import replace
from functools import cached_property

import numpy as np

from fea.arrays import Flags, Floats
from fea.measure.cycles import instant_names
from fea.measure.places import Places, extent
from fea.measure.reading import Reader, mode_reading
from fea.measure.samples import Reading
from fea.measure.sharp_edges import SharpEdges
from fea.measure.statics import frees_an_end
from fea.measure.surface_fit import SurfaceFit
from fea.mechanics import element
from fea.mechanics.analyses.analysis import Analysis, modes_wanted
from fea.mechanics.analyses.modal import ModeSearch
from fea.mechanics.analyses.static import Equilibrium
from fea.meshing.topology import corner_sizes
from fea.model.checks import Measure, Probe
from fea.model.measures import Dimension, Family, MeasureKind
from fea.study import tuning
from fea.study.estimate.adjoint import Adjoints, ElementErrors
from fea.study.estimate.cycle_adjoints import CycleAdjoints
from fea.study.estimate.peaks import at_corners
from fea.study.estimate.stretches import Bands, Stretches, applies_to, compared
from fea.study.estimate.walls import Walls


class SolvedMesh:
    """What is the same in every load case."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.system = analysis, analysis.system
        self.mesh, self.geometry = analysis.system.mesh, analysis.system.geometry
        self.reader = Reader(analysis.solution, self.geometry)
        self._distances: dict[bytes, Floats] = {}
        self._loaded: dict[object, LoadedMesh] = {}

    def under(self, load_case: str, measure: Measure | None = None) -> "LoadedMesh":
        """That load case; or the cycle on it, if the measure is of one."""
        key = (load_case, measure.cycle, measure.endurance) if measure and measure.cycle else load_case
        if key not in self._loaded:
            # By proxy, so that no loop of references keeps a mesh's matrices alive.
            proxy = weakref.proxy(self)
            cycled = CycledMesh(proxy, load_case, measure) if measure and measure.cycle else None
            self._loaded[key] = cycled or LoadedMesh(proxy, load_case)
        return self._loaded[key]

    @cached_property
    def sizes(self) -> Floats:
        return corner_sizes(self.mesh.points, self.mesh.tets, self.mesh.faces[:, :3])

    @cached_property
    def walls(self) -> Walls:
        return Walls(self.mesh)

    @cached_property
    def bands(self) -> Bands:
        return Bands(self.analysis.solution.part, self.sizes, self.geometry.wall)

    @cached_property
    def fit(self) -> SurfaceFit:
        return SurfaceFit(self.mesh)

    def distance_to(self, edges: SharpEdges) -> Floats:
        """From each site. Most load cases have the same edges."""
        if (key := edges.lines.tobytes()) not in self._distances:
            self._distances[key] = edges.distance(self.analysis.solution.part.site_points)
        return self._distances[key]

    def size_at(self, places: Places) -> Floats:
        return at_corners(self.mesh.tets, places, self.sizes)

    def edge_reach(self, sizes: Floats) -> Floats:
        """How far a sharp edge spoils the stress: as far as its elements reach, and a quarter of the wall."""
        return np.maximum(0.7 * sizes, self.geometry.wall / 4)

    @cached_property
    def volume_excess(self) -> float:
        """The share by which the mesh is larger than the solid."""
        return float(self.system.recovery.volumes.sum()) / self.geometry.volume - 1

    @cached_property
    def extent(self) -> float:
        return extent(self.mesh)


class LoadedMesh:
    """A solved mesh under one load case. `stretches` has each search that has been read along a fillet."""

    def __init__(self, on: SolvedMesh, load_case: str) -> None:
        self.on, self.load_case = on, load_case
        self.mesh, self.geometry = on.mesh, on.geometry
        equilibria = on.analysis.equilibria
        self._name = load_case or next(iter(equilibria))
        self.solved = equilibria[self._name]
        self.state = self.solved.state
        self.accuracy = on.analysis.problem.accuracy
        self.stretches: dict[Measure, Stretches] = {}
        self._mode_errors: dict[ModeSearch, list[ElementErrors]] = {}
        self._missed: dict[ModeSearch, int] = {}
        self._by_statics: dict[Measure, bool] = {}
        self._readings: dict[Measure, Reading] = {}

    @cached_property
    def adjoints(self) -> Adjoints:
        return Adjoints(self.on.analysis.response(self._name), self.solved, self.on.walls.locking)

    @cached_property
    def edges(self) -> SharpEdges:
        return self.on.reader.find_edges(self.state)

    @cached_property
    def strong_edges(self) -> SharpEdges:
        return self.on.reader.find_edges.strong(self.state)

    def edges_for(self, measure: Measure) -> SharpEdges:
        """A probe is read on too few meshes for a logarithm to grow."""
        return self.strong_edges if isinstance(measure, Probe) else self.edges

    def clear_of_edges(self, places: Places, points: Floats) -> Flags:
        return self.strong_edges.distance(points) > self.on.edge_reach(self.on.size_at(places))

    def search(self, measure: Measure) -> ModeSearch:
        """A check's own, or else one for a probe, which the solution does not keep."""
        analysis, key = self.on.analysis, (measure.quantity, self.load_case)
        if key not in analysis.searches and isinstance(measure, Probe):
            analysis.searches[key] = analysis.search(*key, measure.mode, measure.highest)
        return analysis.searches[key]

    def instability(self, measure: Measure) -> str:
        """Why the part has no such value, if it has buckled or moved off already."""
        if measure.kind.family is Family.MODE:
            return self.search(measure).modes.remark * self.search(measure).modes.unstable
        return self.state.failure * measure.kind.needs_load

    def missed_modes(self, measure: Measure) -> int:
        """Below the one that it asks for. One count, to the highest that any check asks for, serves all."""
        search = self.search(measure)
        if search not in self._missed:
            self._missed[search] = search.missed(
                modes_wanted(self.on.analysis.problem)[measure.quantity, self.load_case]
            )
        return self._missed[search] and search.missed(measure.mode)

    def mode_errors(self, search: ModeSearch) -> list[ElementErrors]:
        if search not in self._mode_errors:
            shapes = search.modes.shapes
            self._mode_errors[search] = [self.adjoints.on_mode(shape, search.stiffness) for shape in shapes]
        return self._mode_errors[search]

    def reading(self, measure: Measure) -> Reading:
        if measure.kind.family is Family.MODE:
            return mode_reading(self.search(measure).modes, measure.mode)
        if measure not in self._readings:
            self._readings[measure] = self._along_bands(measure, self.on.reader.read(measure, self.load_case))
        return self._readings[measure]

    def is_by_statics(self, measure: Measure) -> bool:
        """Whether the value is the same whatever the stiffness of the mesh."""
        if measure.kind.family is not Family.SECTION_RESULTANT or measure.cycle:
            return False
        if measure not in self._by_statics:
            cut = self.reading(measure).cut
            self._by_statics[measure] = cut is not None and frees_an_end(cut, self.state)
        return self._by_statics[measure]

    def _along_bands(self, measure: Measure, reading: Reading) -> Reading:
        samples = reading.samples
        if not (samples and applies_to(measure)):
            return reading
        if not (found := compared(self.on.bands, self.solved, measure, samples, self.edges_for(measure))):
            return reading
        self.stretches[measure], best = found, found.chosen
        return replace(reading, value=float(samples.values[best]), location=samples.points[best], chosen=best)

    def typical(self, kind: MeasureKind) -> float:
        """The size of such values in this model."""
        size = self.on.extent
        match kind.dimension:
            case Dimension.LENGTH | Dimension.ANGLE:
                largest = float(np.abs(self.state.displacement).max())
                return largest / size if kind.dimension is Dimension.ANGLE else largest
            case Dimension.STRESS:
                return self.typical_stress
            case Dimension.FORCE | Dimension.MOMENT:
                carried = max((math.hypot(*r.force) for r in self.state.reactions.values()), default=0.0)
                force = max(carried, tuning.SMALL_VALUE * self.typical_stress * self.geometry.volume / size)
                return force * size if kind.dimension is Dimension.MOMENT else force
        return 0.0

    @cached_property
    def typical_stress(self) -> float:
        """The root mean square over the volume, which no singular corner can raise."""
        volumes, sampled = self.on.system.recovery.volumes, self.solved.sampled
        stress = float(np.sqrt(np.einsum("eqi,eqi->e", sampled, sampled) @ volumes / 4 / volumes.sum()))
        # A part that only moves or swells has no stress but the mesh's error.
        properties, rise = self.on.system.properties, self.state.actions.rise
        strain = tuning.NO_STRESS * np.abs(self.state.displacement).max() / self.on.extent
        if rise is not None:
            # Times μ, this is about the stress of a bar that is kept from growing.
            strain = max(strain, 2 * np.abs(rise).mean() * properties.expansion.min())
        return max(stress, float(strain * properties.mu.min()))


class CycledMesh(LoadedMesh):
    """A solved mesh under a cycle, whose stresses are stacks."""

    def __init__(self, on: SolvedMesh, load_case: str, measure: Measure) -> None:
        super().__init__(on, load_case)
        self._instants = [on.under(name) for name in instant_names(on.analysis.solution, measure, load_case)]
        self.state = on.reader.state(measure, load_case)
        solved = [each.solved for each in self._instants]
        endured = (
            element.corner_weights(element.GAUSS.where)
            @ self.state.stress[:, -3:][self.state.part.sites[:, :4]]
        )
        sampled = np.concatenate([*(each.sampled for each in solved), endured], axis=-1)
        self.solved = Equilibrium(self.state, sampled, max(each.residual for each in solved), ())

    @cached_property
    def adjoints(self) -> Adjoints:
        return CycleAdjoints(
            self.on.analysis.response(self._name),
            [each.solved for each in self._instants],
            [each.adjoints for each in self._instants],
            self.on.walls.locking,
        )

    @cached_property
    def edges(self) -> SharpEdges:
        return SharpEdges.joined([each.edges for each in self._instants])

    @cached_property
    def strong_edges(self) -> SharpEdges:
        return SharpEdges.joined([each.strong_edges for each in self._instants])

    @cached_property
    def typical_stress(self) -> float:
        return max(each.typical_stress for each in self._instants)
