"""What a shaft or a member carries along its length, from a series of cuts through the solid."""

from dataclasses import dataclass, replace

import numpy as np

from fea.arrays import Flags, Floats
from fea.case import measures
from fea.case.problem import Problem, Section
from fea.case.shapes import Member
from fea.errors import FeaError
from fea.measure.resultants import resultants
from fea.measure.section import cut
from fea.mechanics.solution import Solution
from fea.meshing.conditions import vector
from fea.meshing.mesh import Mesh
from fea.output import describe
from fea.output.graphs.across import natural_axes

_STATIONS = 19
_MOST_RUNS = 3
_SLENDER = 2.5
_GAP = (np.nan,) * 8


@dataclass(frozen=True)
class Run:
    """A section to be moved along its normal, between two values of point · normal."""

    section: Section
    span: tuple[float, float]
    name: str

    @property
    def windowed(self) -> bool:
        return bool(self.section.limits or self.section.radius)


@dataclass(frozen=True, eq=False)
class Diagram:
    """Values at each station, NaN where there is no clean cut.

    `shear` and `moment` have a row for each of the two directions `across`. With that direction as up,
    a sagging moment is positive, and the shear is its slope.
    """

    stations: Floats
    across: Floats
    shear: Floats
    moment: Floats
    torque: Floats
    axial: Floats
    fibre: Floats


def runs(problem: Problem, points: Floats) -> list[Run]:
    """The lines that the section checks lie on, or else the length of a slender part."""
    checked = [check.measure for check in problem.checks if check.measure]
    sections = [m.section for m in checked if m.section and m.quantity in measures.SECTION_RESULTANTS]
    extent = np.ptp(points, axis=0)
    if np.sort(extent)[1] * _SLENDER <= extent.max():
        lengthwise = Section(vector(points[0]), vector(np.eye(3)[np.argmax(extent)]))
        sections = sections or [lengthwise]
    found: dict[object, Run] = {}
    for section in sections:
        if run := _run_through(section, problem, points):
            found.setdefault(_line_of(run), run)
    return list(found.values())[:_MOST_RUNS]


def diagram(solution: Solution, run: Run) -> Diagram:
    stations, across = _stations(solution.problem, run), natural_axes(np.array(run.section.normal))
    heights = (solution.mesh.points @ run.section.normal)[solution.mesh.tets]
    slack = 1e-4 * (run.span[1] - run.span[0])
    low, high = heights.min(axis=1) - slack, heights.max(axis=1) + slack
    rows = np.full((len(stations), len(_GAP)), np.nan)
    for row, station in zip(rows, stations, strict=True):
        if (crossed := (low <= station) & (station <= high)).any():
            row[:] = _at(_part_of(solution, crossed), run.section, station, across)
    if run.windowed and np.isfinite(rows).any():
        # In a joint the window also cuts other members, and what crosses it is not only ours.
        rows[np.abs(rows[:, 0] / np.nanmedian(rows[:, 0]) - 1) > 0.03] = np.nan
    return Diagram(stations, across, rows.T[1:3], rows.T[3:5], *rows.T[5:])


def _run_through(section: Section, problem: Problem, points: Floats) -> Run | None:
    normal = np.array(section.normal)
    normal *= np.sign(normal[np.argmax(np.abs(normal))])
    section = replace(section, normal=vector(normal))
    local = points[_within(section, points)] @ np.vstack([normal, natural_axes(normal)]).T
    if not len(local):
        return None
    run, (length, *sides) = (
        Run(section, (local[:, 0].min(), local[:, 0].max()), "the part"),
        np.ptp(local, axis=0),
    )
    if not run.windowed:
        return run if length >= _SLENDER * min(sides) else None
    for solid in problem.solids:
        if isinstance(solid.shape, Member) and not solid.cut and (span := _span_of(solid.shape, section)):
            return Run(section, span, f"member “{solid.name}”, through {describe.section(section)}")
    slender = length >= _SLENDER * max(sides)
    return replace(run, name=f"the member through {describe.section(section)}") if slender else None


def _line_of(run: Run) -> object:
    """The same for all sections that pick out one member."""
    section = run.section
    centre = natural_axes(np.array(section.normal)) @ section.point if section.radius else np.zeros(2)
    return section.normal, section.limits, tuple(centre.round(3)), run.span


def _span_of(member: Member, section: Section) -> tuple[float, float] | None:
    """Where the member starts and ends, if the section picks it out."""
    ends = np.array([member.start, member.end])
    low, high = np.sort(ends @ section.normal)
    parallel = high - low > 0.999 * np.linalg.norm(ends[1] - ends[0])
    crossed = low <= np.dot(section.point, section.normal) <= high
    return (low, high) if parallel and crossed and _within(section, ends).all() else None


def _within(section: Section, points: Floats) -> Flags:
    """Which points the section's window would keep, were it moved to them."""
    offsets = points - section.point
    offsets = offsets - np.outer(offsets @ section.normal, section.normal)
    kept = np.linalg.norm(offsets, axis=1) <= (section.radius or np.inf)
    for direction, bound in section.limits:
        kept &= (offsets + section.point) @ direction <= bound + 1e-9
    return np.asarray(kept)


def _stations(problem: Problem, run: Run) -> Floats:
    """Even steps, and the diagrams' corners: where checks cut, and supports and loads start and end."""
    normal, (start, end) = np.array(run.section.normal), run.span
    beside, axis = 3e-4 * (end - start), int(np.argmax(normal))
    corners = []
    for patch in (patch for region in problem.regions for patch in region if normal[axis] > 0.999):
        condition = (patch.x, patch.y, patch.z)[axis]
        if isinstance(condition, tuple):
            corners += [*condition, sum(condition) / 2]
        elif condition is not None:
            corners += [condition - beside, condition + beside]
    checked = [normal @ m.section.point for check in problem.checks if (m := check.measure) and m.section]
    corners += [place for place in checked if all(abs(place - other) > 1.5 * beside for other in corners)]
    inside = [place for place in dict.fromkeys(corners) if start + beside < place < end - beside]
    return np.unique([*np.linspace(start + beside, end - beside, _STATIONS), *inside[:_STATIONS]])


def _part_of(solution: Solution, kept: Flags) -> Solution:
    """Only the `kept` elements. A cut needs no others, and is then quick on a mesh of any size."""
    mesh, on = solution.mesh, kept[solution.mesh.owner]
    nodes, tets = np.unique(mesh.tets[kept], return_inverse=True)
    elements = (tets.reshape(-1, 10), mesh.material[kept], mesh.body[kept])
    faces = (np.searchsorted(nodes, mesh.faces[on]), (np.cumsum(kept) - 1)[mesh.owner[on]], mesh.side[on])
    return replace(
        solution,
        mesh=Mesh(mesh.points[nodes], *elements, *faces, mesh.patch[on], mesh.normals[on], {}),
        displacement=solution.displacement[nodes],
        sites=solution.sites[kept],
        traction=solution.traction[on],
        pressure=solution.pressure[on],
    )


def _at(solution: Solution, section: Section, station: float, across: Floats) -> tuple[float, ...]:
    """The area, and then a `Diagram`'s values."""
    normal = np.array(section.normal)
    moved = replace(section, point=vector(section.point + (station - normal @ section.point) * normal))
    try:
        sliced = cut(solution.mesh, moved, divisions=2)
    except FeaError:
        return _GAP
    if not sliced.whole:
        return _GAP
    forces = resultants(solution, sliced)
    shear, moment = -across @ forces.force, -across @ np.cross(normal, forces.moment)
    fibre = np.abs(forces.axial_stress + (sliced.outline - sliced.centroid) @ forces.gradient).max()
    return sliced.area, *shear, *moment, forces.moment @ normal, forces.axial_force, fibre
