"""Shear, moment and fibre stress along a shaft or a member, from a series of cuts through the solid."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fea.arrays import Flags, Floats
from fea.case import measures
from fea.case.problem import Problem, Section
from fea.case.shapes import Member, Vector
from fea.errors import FeaError
from fea.measure.resultants import resultants
from fea.measure.section import cut
from fea.mechanics.solution import Solution
from fea.meshing.mesh import Mesh
from fea.output import describe, numbers
from fea.output.graphs import style
from fea.output.picture import Picture
from fea.study.results import Outcome

_STATIONS = 25
_MOST_DIAGRAMS = 3
_SLENDER = 2.5
_PANELS = {
    "shear_force": "shear force, N",
    "bending_moment": "bending\nmoment, N·mm",
    "torque": "torque, N·mm",
    "axial_force": "axial force, N",
    "fibre": "nominal fibre\nstress, MPa",
}
_GAP = (np.nan,) * (len(_PANELS) + 1)


@dataclass(frozen=True)
class Run:
    """A section to be moved along its normal, between two values of point · normal."""

    section: Section
    span: tuple[float, float]
    name: str


def runs(problem: Problem, points: Floats) -> list[Run]:
    """The lines that the section checks lie on, or else the length of a slender part."""
    checked = [check.measure for check in problem.checks if check.measure]
    sections = [m.section for m in checked if m.section and m.quantity in measures.SECTION_RESULTANTS]
    found: list[Run] = []
    for section in sections:
        run = _run_through(section, problem, points)
        if run and not any(other.name == run.name for other in found):
            found.append(run)
    return found[:_MOST_DIAGRAMS] or _whole_length(problem, points)


def diagram(solution: Solution, run: Run) -> dict[str, Floats]:
    """The panels' quantities at each `station`; NaN where there is no clean cut."""
    start, end = run.span
    places = np.linspace(start, end, _STATIONS)
    places[[0, -1]] += np.array([1, -1]) * 2e-3 * (end - start)
    marked = [place for place in _turning_points(solution.problem, run) if places[0] < place < places[-1]]
    stations = np.unique([*places, *marked])
    heights = (solution.mesh.points @ run.section.normal)[solution.mesh.tets]
    low, high = heights.min(axis=1), heights.max(axis=1)
    slack = 1e-4 * (end - start)
    slabs = (_part_of(solution, (low - slack <= station) & (station <= high + slack)) for station in stations)
    rows = np.array([_at(slab, run.section, station) for slab, station in zip(slabs, stations, strict=True)])
    if run.section.limits or run.section.radius:
        # In a joint the window also cuts the other members, and what crosses it is not only ours.
        rows[~(np.abs(rows[:, 0] / np.nanmedian(rows[:, 0]) - 1) < 0.03)] = np.nan
    return {"station": stations, **dict(zip(_PANELS, rows.T[1:], strict=True))}


def draw_diagrams(outcome: Outcome, folder: Path) -> Iterator[Picture]:
    assert outcome.solution is not None
    for index, run in enumerate(runs(outcome.problem, outcome.solution.mesh.points), 1):
        curves = diagram(outcome.solution, run)
        if shown := _worth_showing(curves):
            file = _draw(run, curves, shown, folder / f"along-{index}.png")
            caption = (
                f"Along {run.name}, from cuts of the last mesh. Shear, moment and torque are magnitudes. "
                "The fibre stress is axial plus bending, without stress concentration."
            )
            yield Picture(file, "diagram", caption)


def _run_through(section: Section, problem: Problem, points: Floats) -> Run | None:
    normal = np.array(section.normal)
    normal *= np.sign(normal[np.argmax(np.abs(normal))])
    section = replace(section, normal=_vector(normal))
    windowed = bool(section.limits or section.radius)
    along = points[_within(section, points)] @ normal if windowed else points @ normal
    if not len(along):
        return None
    if not windowed:
        slim = np.sort(np.ptp(points, axis=0))[0] * _SLENDER <= np.ptp(along)
        return Run(section, (along.min(), along.max()), f"the part, {_direction(normal)}") if slim else None
    for solid in problem.solids:
        if isinstance(solid.shape, Member) and not solid.cut and (span := _span_of(solid.shape, section)):
            return Run(section, span, f"member “{solid.name}”")
    return Run(section, (along.min(), along.max()), f"the line of the section {describe.section(section)}")


def _span_of(member: Member, section: Section) -> tuple[float, float] | None:
    """Where the member starts and ends, if the section picks it out."""
    ends = np.array([member.start, member.end])
    low, high = np.sort(ends @ section.normal)
    parallel = high - low > 0.999 * np.linalg.norm(ends[1] - ends[0])
    crossed = low <= np.dot(section.point, section.normal) <= high
    return (low, high) if parallel and crossed and _within(section, ends).all() else None


def _within(section: Section, points: Floats) -> Floats:
    """Which points the section's window would keep, were it moved to them."""
    offsets = points - section.point
    offsets = offsets - np.outer(offsets @ section.normal, section.normal)
    kept = np.linalg.norm(offsets, axis=1) <= (section.radius or np.inf)
    for direction, bound in section.limits:
        kept &= (offsets + section.point) @ direction <= bound + 1e-9
    return np.asarray(kept)


def _whole_length(problem: Problem, points: Floats) -> list[Run]:
    extent = np.ptp(points, axis=0)
    if np.sort(extent)[1] * _SLENDER > extent.max():
        return []
    run = _run_through(Section(_vector(points[0]), _vector(np.eye(3)[np.argmax(extent)])), problem, points)
    return [run] if run else []


def _turning_points(problem: Problem, run: Run) -> list[float]:
    """Where checks cut, and the middles and ends of supports and loads: the corners of the diagrams."""
    normal = np.array(run.section.normal)
    places = [float(normal @ m.section.point) for c in problem.checks if (m := c.measure) and m.section]
    axis = int(np.argmax(normal))
    for region in problem.regions if normal[axis] > 0.999 else ():
        for patch in region:
            if isinstance(condition := (patch.x, patch.y, patch.z)[axis], tuple):
                places += [*condition, sum(condition) / 2]
    return places[:_STATIONS]


def _part_of(solution: Solution, kept: Flags) -> Solution | None:
    """Only the `kept` elements. A cut needs no others, and is then quick on a mesh of any size."""
    if not kept.any():
        return None
    mesh, on = solution.mesh, kept[solution.mesh.owner]
    nodes, tets = np.unique(mesh.tets[kept], return_inverse=True)
    elements = (tets.reshape(-1, 10), mesh.material[kept], mesh.body[kept])
    faces = (np.searchsorted(nodes, mesh.faces[on]), (np.cumsum(kept) - 1)[mesh.owner[on]], mesh.side[on])
    slab = Mesh(mesh.points[nodes], *elements, *faces, mesh.patch[on], mesh.normals[on], {})
    return replace(
        solution,
        mesh=slab,
        displacement=solution.displacement[nodes],
        sites=solution.sites[kept],
        traction=solution.traction[on],
        pressure=solution.pressure[on],
    )


def _at(solution: Solution | None, section: Section, station: float) -> tuple[float, ...]:
    if solution is None:
        return _GAP
    normal = np.array(section.normal)
    moved = replace(section, point=_vector(section.point + (station - normal @ section.point) * normal))
    try:
        sliced = cut(solution.mesh, moved)
    except FeaError:
        return _GAP
    forces = resultants(solution, sliced)
    fibre = np.abs(forces.axial_stress + (sliced.outline - sliced.centroid) @ forces.gradient).max()
    return sliced.area, forces.shear_force, forces.bending_moment, forces.torque, forces.axial_force, fibre


def _worth_showing(curves: dict[str, Floats]) -> list[str]:
    """The panels that hold more than noise beside the largest action."""
    if np.isfinite(curves["fibre"]).sum() < 5:
        return []
    length = np.ptp(curves["station"])
    arms = {"shear_force": 1, "axial_force": 1, "bending_moment": length / 4, "torque": length / 4}
    sizes = {name: np.nanmax(np.abs(curves[name])) / arm for name, arm in arms.items()}
    shown = [name for name in _PANELS if sizes.get(name, 0) > 0.01 * max(sizes.values())]
    return [*shown, "fibre"] if shown and np.nanmax(curves["fibre"]) > 1e-6 else []


def _draw(run: Run, curves: dict[str, Floats], shown: list[str], path: Path) -> str:
    height = 1.5 * len(shown) + 0.85
    figure = style.new_figure(9.2, height)
    style.heading(figure, 0.1, height - 0.08, f"Along {run.name}", 100)
    for row, name in enumerate(reversed(shown)):
        axes = style.add_axes(figure, 1.35, 0.55 + 1.5 * row, 7.6, 1.25)
        axes.fill_between(curves["station"], curves[name], color=style.FE, alpha=0.13, linewidth=0)
        axes.plot(curves["station"], curves[name], ".-", color=style.FE, markersize=4)
        axes.set_xlim(*run.span)
        axes.set_ylabel(_PANELS[name])
        axes.yaxis.set_label_coords(-0.115, 0.5)
        axes.tick_params(labelbottom=row == 0)
        gaps = " (left blank in joints and gaps)" * bool(np.isnan(curves[name]).any())
        axes.set_xlabel(
            "" if row else f"{_direction(np.array(run.section.normal)).removeprefix('in ')}, mm{gaps}"
        )
    return style.save(figure, path)


def _direction(normal: Floats) -> str:
    return (
        f"in {'xyz'[int(np.argmax(normal))]}"
        if normal.max() > 0.9999
        else f"toward {numbers.vector(normal, 3)}"
    )


def _vector(values: Floats) -> Vector:
    x, y, z = map(float, values)
    return x, y, z
