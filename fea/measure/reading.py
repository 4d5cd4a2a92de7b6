"""One number from one solution, for any measure that a check can name."""

from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from fea.arrays import Floats, Indices
from fea.measure.bolts import BoltCycle, BoltLoads, loads_of
from fea.measure.contact import ContactReader
from fea.measure.cycles import instant_names, stacked
from fea.measure.endurance import Rating, rating
from fea.measure.linearisation import own_lines
from fea.measure.places import Places, holding, region_of
from fea.measure.rays import RayTracer
from fea.measure.resultants import resultants
from fea.measure.samples import Reading, Samples
from fea.measure.section import Cut, cut
from fea.measure.sharp_edges import EdgeFinder
from fea.measure.structural import StructuralReader
from fea.mechanics import element
from fea.mechanics.facets import FacetQuadrature
from fea.mechanics.state import MeshedPart, Modes, Resultant, Solution, State
from fea.meshing.mesh import Geometry, TetMesh
from fea.model.checks import Measure, Probe
from fea.model.measures import Dimension, Family, MeasureKind
from fea.model.regions import SectionPlane
from fea.model.vectors import as_vector


class Reader:
    """Reads any measure in any load case of one solution. Each place is found on the mesh once."""

    def __init__(self, solution: Solution, geometry: Geometry) -> None:
        self._solution, self._geometry = solution, geometry
        self._cuts: dict[SectionPlane, Cut] = {}
        self._stacks: dict[object, State] = {}
        self._places: dict[object, tuple[Places, Floats, Floats | None]] = {}

    @cached_property
    def find_edges(self) -> EdgeFinder:
        return EdgeFinder(self._solution.part)

    @cached_property
    def structural(self) -> StructuralReader:
        return StructuralReader(self._solution, self.find_edges, self._geometry.wall)

    def state(self, measure: Measure, load_case: str) -> State:
        """The load case's own; or for a measure of a cycle, the whole cycle as one."""
        if measure.cycle is None:
            return self._solution.state(load_case)
        if (key := (measure.cycle, measure.endurance, load_case)) not in self._stacks:
            self._stacks[key] = stacked(self._solution, measure, load_case)
        return self._stacks[key]

    def rating(self, measure: Measure) -> Rating:
        return rating(measure, self._solution.part)

    def read(self, measure: Measure, load_case: str) -> Reading:
        """Of a fatigue factor or a life, read its `rating`'s measure."""
        kind, state = measure.kind, self.state(measure, load_case)
        if state.failure and kind.needs_load:
            return Reading(None)
        match kind.family, self._cut(measure):
            case Family.CONTACT, _:
                return cast(Reading, kind.value(ContactReader(state, measure)))
            case Family.BOLT, _:
                readings: list[Reading] = list(map(kind.value, self._bolts(measure, load_case)))
                return max(readings, key=lambda each: each.value or 0.0)
            case Family.MODE, _:
                return mode_reading(self._solution.modes.get((measure.quantity, load_case)), measure.mode)
            case Family.WALL_STRESS | Family.HOT_SPOT, _:
                return self.structural.read(state, measure)
            case Family.WHOLE_PART, _:
                carried_mass = sum(each.mass for each in state.part.masses) * (
                    kind.dimension is Dimension.MASS
                )
                counts = [kind.value(material) or 0.0 for material in state.part.materials]
                return Reading(float(np.dot(counts, self._geometry.volumes) + carried_mass))
            case Family.REACTION, _:
                return Reading(float(kind.value(_about_centroid(state, measure.support or ""))))
            case Family.ROTATION, _:
                forces, centroid = unit_couple(state.mesh, measure)
                return Reading(float(np.sum(forces * state.displacement)), centroid)
            case Family.SECTION_PROPERTY, Cut() as section:
                return Reading(kind.value(section), section.centroid, cut=section)
            case Family.SECTION_RESULTANT, Cut() as section:
                carried = resultants(state, section)
                carried = replace(carried, moment=np.zeros(3)) if measure.take == "mean" else carried
                location = carried.extreme_fibre if kind.at_fibre else section.centroid
                return Reading(float(kind.value(carried)), location, cut=section, carried=carried)
        return self._field(state, measure)

    def _bolts(self, measure: Measure, load_case: str) -> list[BoltLoads] | list[BoltCycle]:
        names = instant_names(self._solution, measure, load_case) if measure.cycle else [load_case]
        instants = [loads_of(self._solution.state(name), measure.bolt or "") for name in names]
        return list(map(BoltCycle, zip(*instants, strict=True))) if measure.cycle else instants[0]

    def _cut(self, measure: Measure) -> Cut | None:
        if measure.section and measure.section not in self._cuts:
            self._cuts[measure.section] = cut(self._solution.mesh, measure.section, measure.origin)
        return self._cuts[measure.section] if measure.section else None

    def _sample_places(self, measure: Measure) -> tuple[Places, Floats, Floats | None]:
        """With their points, and their weights for a mean."""
        key, mesh = (
            (measure.at, measure.on, measure.contact, measure.section, measure.take == "mean"),
            self._solution.mesh,
        )
        if key not in self._places:
            weights = None
            if measure.at:
                places = holding(mesh, measure.at, "at", measure.origin)
            elif measure.take == "mean":
                places, weights = _quadrature(mesh, measure, self._cut(measure))
            else:
                places = _candidates(self._solution.part, measure, self._cut(measure))
            self._places[key] = places, places.points(mesh), weights
        return self._places[key]

    def _field(self, state: State, measure: Measure) -> Reading:
        places, points, weights = self._sample_places(measure)
        if measure.at or measure.has_region or measure.section or weights is not None:
            tensors = interpolated(state, measure.kind, places)
        else:  # The places are the sites themselves.
            tensors = state.tensors(measure.kind)
        if isinstance(measure, Probe):
            if not (kept := self.structural.clear(measure, places)).any():
                return Reading(None)
            places, points, tensors = places[kept], points[kept], tensors[kept]
        samples = Samples(places, points, tensors, measure.value(tensors, points), weights)
        if weights is not None:
            return Reading(float(weights @ samples.values), weights @ points, samples, cut=self._cut(measure))
        if measure.at:
            mesh, around = state.mesh, places.elements
            return _at_point(samples, bool(np.ptp(mesh.material[around]) or np.ptp(mesh.body[around])))
        values = np.abs(samples.values) if measure.take == "abs" else samples.values
        best = int(values.argmin() if measure.take == "min" else values.argmax())
        return Reading(float(samples.values[best]), points[best], samples, best, self._cut(measure))


def mode_reading(modes: Modes | None, mode: int) -> Reading:
    if modes and modes.unstable:
        return Reading(0.0)
    return Reading(float(modes.values[mode - 1]) if modes and len(modes.values) >= mode else None)


def _about_centroid(state: State, name: str) -> Resultant:
    region = next(support.on for support in state.part.supports if support.name == name)
    centroid, reaction = (
        FacetQuadrature.over(state.mesh, state.mesh.regions[region]).centroid,
        state.reactions[name],
    )
    return Resultant(reaction.force, as_vector(reaction.moment - np.cross(centroid, reaction.force)))


def check_place(mesh: TetMesh, measure: Measure) -> None:
    """Refuse a point or a section outside the part, before any time goes into solving."""
    if measure.section:
        cut(mesh, measure.section, measure.origin, divisions=1)
    if (measure.kind.family.is_structural and not measure.is_search) or measure.fat is not None:
        own_lines(RayTracer(mesh), measure)
    elif measure.at:
        holding(mesh, measure.at, "at", measure.origin)


def unit_couple(mesh: TetMesh, measure: Measure) -> tuple[Floats, Floats]:
    """The nodal forces whose work is the region's average rotation, and the region's centroid."""
    facets = FacetQuadrature.over(mesh, region_of(mesh, measure))
    axis = measure.kind.value(np.eye(3))
    return facets.nodal(facets.couple(axis, measure.origin)), facets.centroid


def _at_point(samples: Samples, two_sided: bool) -> Reading:
    """Between two materials a point has two stresses: the larger is given, or of near equals the tension."""
    values = samples.values
    best = int((np.abs(values) + 0.025 * values).argmax())
    other = float(values[np.abs(values - values[best]).argmax()])
    differs = two_sided and abs(other - values[best]) > 0.01 * abs(values[best])
    return Reading(
        float(values[best]), samples.points[best], samples, best, other_side=other if differs else None
    )


def _at_nodes(cells: Indices, wanted: Indices | None = None) -> Places:
    """One place for each node or site in `cells`, or for those in `wanted`."""
    flat = cells.ravel()
    first = np.zeros(int(flat.max()) + 1, dtype=int)
    first[flat] = np.arange(len(flat))
    first = first if wanted is None else first[wanted]
    return Places(first // 10, element.NODE_POSITIONS[first % 10])


def _candidates(part: MeshedPart, measure: Measure, section: Cut | None) -> Places:
    """Where a greatest or least value is looked for."""
    mesh = part.mesh
    if section:
        parts = [section.surface.places(element.TRIANGLE_NODES), section.rim.places()]
        return Places(np.concatenate([p.elements for p in parts]), np.vstack([p.where for p in parts]))
    if not measure.has_region:
        return _at_nodes(part.sites)
    region = region_of(mesh, measure)
    if len(region.faces):
        own = mesh.on_faces(part.sites)[region.faces]
        return _at_nodes(part.sites, np.unique(own))
    return _at_nodes(part.sites, np.flatnonzero(np.isin(part.site_nodes, region.lines)))


def _quadrature(mesh: TetMesh, measure: Measure, section: Cut | None) -> tuple[Places, Floats]:
    """Places and weights for a mean."""
    if section:
        return section.places, section.weights / section.area
    if not measure.has_region:
        everything = np.arange(len(mesh.tets))
        volumes = element.point_volumes(mesh, everything, element.GAUSS).ravel()
        places = Places(np.repeat(everything, 4), np.tile(element.GAUSS.where, (len(everything), 1)))
        return places, volumes / volumes.sum()
    facets = FacetQuadrature.over(mesh, region_of(mesh, measure))
    owners = _at_nodes(mesh.tets, facets.cells[:, 2]).elements if facets.is_edge else mesh.owner[facets.faces]
    local = (mesh.tets[owners][:, None] == facets.cells[..., None]).argmax(axis=2)
    where = facets.values @ element.NODE_POSITIONS[local]
    return Places(
        np.repeat(owners, where.shape[1]), where.reshape(-1, 3)
    ), facets.weights.ravel() / facets.size


def interpolated(state: State, kind: MeasureKind, places: Places) -> Floats:
    """The displacements or stresses from which that measure is made."""
    if kind.family is Family.DISPLACEMENT:
        return places.interpolate(state.mesh.tets, state.displacement)
    return places.interpolate(state.part.sites, state.stress)
