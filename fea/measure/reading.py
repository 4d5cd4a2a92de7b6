"""One number from one solution, for any measure that a check can name."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Indices
from fea.case import measures
from fea.case.problem import Measure, Section
from fea.errors import InputError
from fea.measure.fields import state_at, value_of
from fea.measure.places import Places, extent, locate
from fea.measure.resultants import resultants
from fea.measure.section import Cut, cut
from fea.mechanics import element
from fea.mechanics.rigid import spell
from fea.mechanics.solution import Solution
from fea.mechanics.spread import Spread
from fea.meshing.mesh import Geometry, Mesh, Selection


@dataclass(frozen=True, eq=False)
class Samples:
    """The places at which a field was looked at. `weights` sum to one, where a mean was taken."""

    places: Places
    points: Floats
    states: Floats
    values: Floats
    weights: Floats | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """A value in the engine's units, or None for a mode that does not exist.

    `chosen` is which of `samples` gave it, unless it is their mean. `other_side` is the value in
    the other material, at a point between two.
    """

    value: float | None
    location: Floats | None = None
    samples: Samples | None = None
    chosen: int | None = None
    cut: Cut | None = None
    other_side: float | None = None


def read(
    solution: Solution, geometry: Geometry, measure: Measure, cuts: dict[Section, Cut] | None = None
) -> Reading:
    """`cuts` keeps the sections of this mesh for other measures."""
    name = measure.quantity
    if name in measures.WHOLE_PART:
        densities = [1.0 if name == "volume" else m.density or 0.0 for m in solution.problem.materials]
        return Reading(float(np.dot(densities, geometry.volumes)))
    if name in measures.REACTIONS:
        force = np.array(solution.reactions[measure.support or ""].force)
        return Reading(float(np.linalg.norm(force) if name == "reaction" else force["xyz".index(name[-1])]))
    if name in measures.MODAL:
        modes = solution.vibration if name == "frequency" else solution.buckling
        found = modes is not None and len(modes.values) >= measure.mode
        return Reading(float(modes.values[measure.mode - 1]) if modes and found else None)
    if name in measures.ROTATIONS:
        return _rotation(solution, measure)
    cuts = {} if cuts is None else cuts
    if measure.section and measure.section not in cuts:
        cuts[measure.section] = cut(solution.mesh, measure.section, measure.origin)
    section = cuts[measure.section] if measure.section else None
    if section and name in (*measures.SECTION_PROPERTIES, *measures.SECTION_RESULTANTS):
        return _nominal(solution, name, section)
    return _field(solution, measure, section)


def check_place(mesh: Mesh, measure: Measure) -> None:
    """Refuse a point or a section outside the part, before any time goes into solving."""
    if measure.section:
        cut(mesh, measure.section, measure.origin, divisions=1)
    if measure.at:
        _at(mesh, measure)


def _region_of(mesh: Mesh, measure: Measure) -> Selection:
    assert measure.on is not None
    if measure.on in mesh.regions:
        return mesh.regions[measure.on]
    from fea.meshing.select import select

    return select(mesh, measure.on, measure.origin)


def unit_couple(mesh: Mesh, measure: Measure) -> tuple[Floats, Floats]:
    """The nodal forces whose work is the region's average rotation, and the region's centroid."""
    spread = Spread.over(mesh, _region_of(mesh, measure))
    axis = np.eye(3)["xyz".index(measure.quantity[1])]
    return spread.nodal(spread.couple(axis, measure.origin)), spread.centroid


def _rotation(solution: Solution, measure: Measure) -> Reading:
    forces, centroid = unit_couple(solution.mesh, measure)
    return Reading(float(np.sum(forces * solution.displacement)), centroid)


def _nominal(solution: Solution, name: str, section: Cut) -> Reading:
    if name in measures.SECTION_RESULTANTS:
        carried = resultants(solution, section)
        location = carried.extreme_fibre if name == "bending_stress" else section.centroid
        return Reading(float(getattr(carried, name)), location, cut=section)
    if name == "area":
        return Reading(section.area, section.centroid, cut=section)
    axis = None if name == "inertia" else np.eye(3)["xyz".index(name[-1])]
    return Reading(section.second_moment(axis), section.centroid, cut=section)


def _field(solution: Solution, measure: Measure, section: Cut | None) -> Reading:
    mesh = solution.mesh
    weights = None
    if measure.at:
        places = _at(mesh, measure)
    elif measure.take == "mean":
        places, weights = _quadrature(mesh, measure, section)
    else:
        places = _candidates(solution, measure, section)
    states = state_at(solution, measure.quantity, places)
    samples = Samples(places, places.points(mesh), states, value_of(measure.quantity, states), weights)
    if weights is not None:
        return Reading(float(weights @ samples.values), weights @ samples.points, samples, cut=section)
    if measure.at:
        return _at_point(samples, two_sided=np.ptp(mesh.material[places.elements]) > 0)
    best = int(samples.values.argmin() if measure.take == "min" else samples.values.argmax())
    return Reading(float(samples.values[best]), samples.points[best], samples, best, section)


def _at_point(samples: Samples, two_sided: bool) -> Reading:
    """Between two materials a point has two stresses: the larger is given, or of near equals the tension."""
    values = samples.values
    best = int((np.abs(values) + 0.025 * values).argmax())
    other = float(values[np.abs(values - values[best]).argmax()])
    differs = two_sided and abs(other - values[best]) > 0.01 * abs(values[best])
    return Reading(
        float(values[best]), samples.points[best], samples, best, other_side=other if differs else None
    )


def _at(mesh: Mesh, measure: Measure) -> Places:
    point = np.array(measure.at)
    _, places = locate(mesh, point[None])
    if not len(places.elements):
        surface = mesh.points[np.unique(mesh.faces)]
        nearest = surface[np.linalg.norm(surface - point, axis=1).argmin()]
        raise InputError(
            f"{measure.origin}: the point at = {spell(point)} is outside the part, whose surface passes "
            f"through {spell(nearest, extent(mesh))}. Move the point onto or into the part."
        )
    return places


def _at_nodes(cells: Indices, wanted: Indices | None = None) -> Places:
    """One place for each node or site in `cells`, or for those in `wanted`."""
    flat = cells.ravel()
    first = np.zeros(int(flat.max()) + 1, dtype=int)
    first[flat] = np.arange(len(flat))
    first = first if wanted is None else first[wanted]
    return Places(first // 10, element.NODE_POSITIONS[first % 10])


def _candidates(solution: Solution, measure: Measure, section: Cut | None) -> Places:
    """Where a greatest or least value is looked for."""
    mesh = solution.mesh
    if section:
        parts = [section.surface.places(element.TRIANGLE_NODES), section.rim.places()]
        return Places(np.concatenate([p.elements for p in parts]), np.vstack([p.where for p in parts]))
    if not measure.on:
        return _at_nodes(solution.sites)
    region = _region_of(mesh, measure)
    if len(region.faces):
        own = mesh.on_faces(solution.sites)[region.faces]
        return _at_nodes(solution.sites, np.unique(own))
    return _at_nodes(solution.sites, np.flatnonzero(np.isin(solution.site_nodes, region.lines)))


def _quadrature(mesh: Mesh, measure: Measure, section: Cut | None) -> tuple[Places, Floats]:
    """Places and weights for a mean."""
    if section:
        return section.places, section.weights / section.area
    if not measure.on:
        everything = np.arange(len(mesh.tets))
        volumes = element.point_volumes(mesh, everything, element.GAUSS).ravel()
        places = Places(np.repeat(everything, 4), np.tile(element.GAUSS.where, (len(everything), 1)))
        return places, volumes / volumes.sum()
    spread = Spread.over(mesh, _region_of(mesh, measure))
    owners = _at_nodes(mesh.tets, spread.cells[:, 2]).elements if spread.is_edge else mesh.owner[spread.faces]
    local = (mesh.tets[owners][:, None] == spread.cells[..., None]).argmax(axis=2)
    where = spread.values @ element.NODE_POSITIONS[local]
    return Places(
        np.repeat(owners, where.shape[1]), where.reshape(-1, 3)
    ), spread.weights.ravel() / spread.size
