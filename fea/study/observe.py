"""What one mesh says about one measure: its value, how wrong that may be, and where to refine."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fea.arrays import Floats
from fea.case import measures
from fea.case.problem import Measure, Section
from fea.measure.accuracy import SurfaceFit
from fea.measure.edges import Cause, SharpEdges, sharp_edges
from fea.measure.places import extent
from fea.measure.reading import Reading, read, unit_couple
from fea.measure.section import Cut
from fea.mechanics.statics import Static
from fea.meshing.topology import corner_sizes
from fea.study.influence import Influence, Influences
from fea.study.peaks import Peak, Spot, examine
from fea.study.sizing import Wish

# The calibration study sets these: the error of a recovered stress against its elements' scatter,
# and of a value against its net influence estimate.
SCATTER_SHARE = 0.8
MEAN_SHARE = 0.1
NET_SHARE = 1.5
# Elements' bounds add up to far more than the error, since their true parts mostly cancel.
_BOUND_SHARE = 0.1
# On a sharp corner the errors do not cancel: averaging loses stress on every side of it.
_SHARP_SHARE = 1.0
# A surface that is tilted from the true one nearby raises or lowers stress in proportion.
_TILT_SHARE = 0.5
# Errors far below `accuracy` are left unrefined and unseen, so a stress's bar keeps this share of it.
_NOISE = 0.06
_ROUND_OFF = 1e-6
# Changes below these shares of `accuracy` are negligible: with an estimate that agrees, and without.
_QUIET, _FIXED = 0.2, 0.03


@dataclass(frozen=True, eq=False)
class Observation:
    """In the engine's units.

    `roughness` falls in step with the value's error from mesh to mesh, on a scale of its own.
    `estimate` is this mesh's own guess at the error, where it has one. `floor` covers geometry and
    round-off, `negligible` is a change too small to matter, and `typical` is the size of such values
    in this model.
    """

    value: float | None
    location: Floats | None = None
    roughness: float = 0.0
    estimate: float | None = None
    floor: float = 0.0
    negligible: float = 0.0
    typical: float = 0.0
    materials: tuple[int, ...] = ()
    size: float = 0.0
    edge: Spot | None = None
    lurking: Spot | None = None
    chasing: bool = False
    other_side: float | None = None


class Observer:
    """Observes any number of measures on one solved mesh, sharing the work among them."""

    def __init__(self, static: Static) -> None:
        self.static, self.solution = static, static.solution
        self.mesh, self.geometry = static.system.mesh, static.system.geometry
        self.influences = Influences(static)
        self._cuts: dict[Section, Cut] = {}

    @cached_property
    def edges(self) -> SharpEdges:
        return sharp_edges(self.solution)

    @cached_property
    def sizes(self) -> Floats:
        return corner_sizes(self.mesh.points, self.mesh.tets, self.mesh.faces[:, :3])

    def glance(self, measure: Measure) -> Observation:
        """The value alone, for a run that gives no error bars."""
        reading = read(self.solution, self.geometry, measure, self._cuts)
        seen = self._basics(measure, reading)
        peak = self._peak(measure, reading)
        return replace(seen, edge=peak.edge) if peak else seen

    def observe(self, measure: Measure) -> tuple[Observation, Wish]:
        reading = read(self.solution, self.geometry, measure, self._cuts)
        seen = self._basics(measure, reading)
        if reading.value is None or measure.quantity in measures.WHOLE_PART:
            return replace(seen, estimate=0.0), Wish()
        if peak := self._peak(measure, reading):
            return self._local_stress(measure, reading, seen, peak)
        influence, scale = self._influence(measure, reading)
        estimate = None if scale is None else NET_SHARE * scale * influence.net
        seen = replace(seen, roughness=float(influence.shares.sum()), estimate=estimate)
        return self._with_line_loads(measure, seen), Wish(influence.shares)

    def _basics(self, measure: Measure, reading: Reading) -> Observation:
        typical, value = self._typical(measure.quantity), abs(reading.value or 0.0)
        quiet = _QUIET if reading.samples or measure.quantity in measures.MODAL else _FIXED
        if reading.cut:
            elements = reading.cut.elements
        elif reading.samples:
            elements = reading.samples.places.elements[reading.chosen if reading.chosen is not None else ...]
        else:
            elements = np.zeros(0, dtype=int)
        return Observation(
            value=reading.value,
            location=reading.location,
            floor=_ROUND_OFF * max(value, 0.01 * typical) + value * self._misshapen(measure, reading),
            negligible=quiet * self.solution.problem.accuracy * max(value, 0.01 * typical),
            typical=typical,
            other_side=reading.other_side,
            materials=tuple(np.unique(self.mesh.material[elements]).tolist()),
        )

    def _misshapen(self, measure: Measure, reading: Reading) -> float:
        """The share of the value that the mesh's departure from curved faces may cost."""
        if self.geometry.faceted:
            return 0.0
        if measure.quantity in measures.WHOLE_PART:
            # The CAD kernel's volume is the value, and the mesh's an independent check on it.
            return abs(float(self.static.recovery.volumes.sum()) / self.geometry.volume - 1)
        local = self._fit.of_section(reading.cut) if reading.cut else 0.0
        # Second moments go with the square of the area, and a field near a curved face feels it more.
        return (4 if reading.samples else 2) * max(local, self._fit.of_volume(self.geometry.volume))

    @cached_property
    def _fit(self) -> SurfaceFit:
        return SurfaceFit(self.mesh)

    def _typical(self, name: str) -> float:
        if name in (*measures.GEOMETRIC, *measures.MODAL):
            return 0.0
        unit, size = measures.DEFAULT_UNITS[name], extent(self.mesh)
        if unit in ("mm", "rad"):
            return float(np.abs(self.solution.displacement).max()) / (size if unit == "rad" else 1.0)
        if unit == "MPa":
            return self._typical_stress
        force = self._typical_stress * self.geometry.volume / size
        carried = max((np.linalg.norm(r.force) for r in self.solution.reactions.values()), default=0.0)
        return float(max(carried, 0.01 * force)) * (size if unit == "N*mm" else 1.0)

    @cached_property
    def _typical_stress(self) -> float:
        """The root mean square over the volume, which no singular corner can raise."""
        volumes = self.static.recovery.volumes
        stress = float(np.sqrt((self.static.sampled**2).sum(axis=2).mean(axis=1) @ volumes / volumes.sum()))
        # A part that only moves or swells has no stress but the mesh's error.
        properties, rise = self.static.system.properties, self.static.rise
        strain = 1e-3 * np.abs(self.solution.displacement).max() / extent(self.mesh)
        if rise is not None:
            # Times μ, this is about the stress of a bar that is kept from growing.
            strain = max(strain, 2 * np.abs(rise).mean() * properties.expansion.min())
        return max(stress, float(strain * properties.mu.min()))

    def _peak(self, measure: Measure, reading: Reading) -> Peak | None:
        if measure.quantity not in measures.STRESSES or reading.samples is None or reading.chosen is None:
            return None
        # Where there is no stress to speak of, no edge makes it singular.
        edges = self.edges if abs(reading.value or 0.0) > 1e-3 * self._typical_stress else self.edges.only()
        return examine(self.static, measure, reading.samples, reading.chosen, edges, self.sizes)

    def _local_stress(
        self, measure: Measure, reading: Reading, seen: Observation, peak: Peak
    ) -> tuple[Observation, Wish]:
        assert reading.samples is not None
        corners = self.solution.sites[:, :4]
        around = np.flatnonzero(np.isin(corners, corners[peak.places.elements[0]]).any(axis=1))
        afar = self.influences.on_stress(measure.quantity, reading.samples.states[reading.chosen], around)
        local = SCATTER_SHARE * peak.doubt
        tilt = (
            0.0
            if self.geometry.faceted
            else self._fit.tilts[np.isin(self.mesh.owner, around)].max(initial=0.0)
        )
        noise = min(_NOISE * self.solution.problem.accuracy * abs(seen.value or 0.0), 10 * local)
        seen = replace(
            seen,
            roughness=local + _BOUND_SHARE * float(afar.shares.sum()),
            estimate=local + NET_SHARE * afar.net + 0.7 * _BOUND_SHARE * float(afar.shares.sum()),
            floor=seen.floor + noise + _TILT_SHARE * float(tilt) * abs(seen.value or 0.0),
            size=peak.size,
            edge=peak.edge,
            lurking=peak.lurking,
            chasing=peak.chasing,
        )
        shares = None if peak.edge else _BOUND_SHARE * afar.shares
        return seen, Wish(shares, peak.places, SCATTER_SHARE * peak.scatter)

    def _influence(self, measure: Measure, reading: Reading) -> tuple[Influence, float | None]:
        """With the factor that turns its `net` into the value's units, if there is one."""
        name = measure.quantity
        if name in measures.MODAL:
            modes, power = self.static.all_modes[name], 2 if name == "frequency" else 1
            later = slice(measure.mode - 1, None)
            on_mode = self.influences.on_lowest(modes.values[later] ** power, modes.shapes[later])
            return on_mode, abs(reading.value or 0.0) / power
        if name in measures.ROTATIONS:
            return self.influences.on_work_of(unit_couple(self.mesh, measure)[0]), 1.0
        if name in measures.DISPLACEMENTS and reading.samples:
            return self.influences.on_displacement(name, reading.samples, reading.chosen), 1.0
        if name in measures.SECTION_PROPERTIES and reading.cut:
            shares = np.zeros(len(self.mesh.tets))
            np.add.at(shares, reading.cut.rim.elements, self._fit.gaps[reading.cut.rim.tags])
            return Influence(shares, 0.0), 0.0
        if reading.samples and reading.samples.weights is not None:
            return self._on_mean(reading.samples.places.elements, reading.samples.weights), 1.0
        if reading.cut and not reading.cut.whole:
            cut = reading.cut
            arm = float(np.linalg.norm(cut.outline - cut.centroid, axis=1).max())
            scale = {"MPa": 1.0, "N": cut.area, "N*mm": cut.area * arm}[measures.DEFAULT_UNITS[name]]
            # A fibre's stress weighs the section's edge three times as much as the mean does.
            scale *= 3 if name == "bending_stress" else 1
            return self._on_mean(cut.places.elements, cut.weights / cut.area), scale
        return self.influences.on_energy, None

    def _on_mean(self, elements: Floats, weights: Floats) -> Influence:
        """For an integral of the recovered stress: the errors under it, beside those of the whole."""
        weights = np.bincount(elements, weights, len(self.mesh.tets))
        errors = np.sqrt((self.influences.errors**2).sum(axis=2).mean(axis=1))
        stress = np.sqrt((self.static.sampled**2).sum(axis=2).mean(axis=1))
        sharp = np.isin(self.mesh.tets[:, :4], self.edges.only(Cause.CORNER, Cause.LINE).lines).any(axis=1)
        doubts = weights * errors * np.where(sharp, _SHARP_SHARE, MEAN_SHARE)
        shares = doubts / max(MEAN_SHARE * weights @ stress, 1e-300) + self.influences.on_energy.shares
        return Influence(shares, float(doubts.sum()))

    def _with_line_loads(self, measure: Measure, seen: Observation) -> Observation:
        """A force on an edge sinks into it without end, and takes displacements with it."""
        if measure.quantity not in (*measures.DISPLACEMENTS, *measures.ROTATIONS):
            return seen
        lines = self.edges.only(Cause.LINE).lines
        if not len(lines):
            return seen
        finest = lines[self.sizes[lines[:, 0]].argmin(), 0]
        size = float(np.exp(np.log(self.sizes[lines[:, :2]]).mean()))
        return replace(seen, edge=Spot(Cause.LINE, self.mesh.points[finest]), size=size)
