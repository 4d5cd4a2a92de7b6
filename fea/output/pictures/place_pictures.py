"""Pictures that say where: the faces of a part, its mesh, and the places of its checks."""

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from fea.arrays import Floats, Indices
from fea.measure.places import region_of
from fea.measure.section import cut
from fea.meshing.mesh import Face, Selection
from fea.model.checks import Measure
from fea.model.shapes import Vector
from fea.output.pictures.part_scene import SMALL, WIDE, PartScene
from fea.output.pictures.picture import Picture
from fea.output.pictures.plotter import METAL, lines, surface
from fea.output.pictures.sheet import OVERSAMPLING, Label, compose
from fea.output.text import describe

PLACE = (176, 74, 0)
_FILL = (255, 160, 40)
_MOST_PLACES = 14
_TINTS = [(141, 211, 199), (255, 237, 111), (190, 186, 218), (251, 128, 114), (128, 177, 211), (253, 180, 98)]
_TINTS += [(179, 222, 105), (252, 205, 229), (188, 128, 189), (204, 235, 197), (229, 196, 148)]


def draw_mesh(scene: PartScene) -> Picture:
    skin, mesh, view = scene.skin, scene.mesh, scene.view(WIDE)
    scene.add_part(view)
    scene.plotter.add_lines(lines(skin.points[skin.element_edges]), (70, 90, 125), 0.5)
    note = f"{len(mesh.tets):,} ten-node tetrahedra, {mesh.dofs:,} unknowns."
    image = compose(scene.shoot(view), view, "Mesh", notes=[note])
    return Picture(scene.save(image, "mesh.png"), "mesh", "The last mesh.")


def draw_faces(scene: PartScene, faces: Sequence[Face], viewpoint: int, name: str) -> Picture:
    """Each face that shows from the viewpoint, tinted, with its number in `faces` counted from 1."""
    view, skin, plotter = scene.view(WIDE, viewpoint, margin=45), scene.skin, scene.plotter
    numbers = np.zeros(len(scene.mesh.faces), np.uint8)
    for number, face in enumerate(faces, 1):
        numbers[np.isin(scene.mesh.patch, face.patches)] = number
    numbers = np.repeat(numbers, len(scene.triangles) // len(numbers))
    plotter.add_tinted(surface(skin.points, scene.triangles), np.column_stack([numbers] * 3), lit=False)
    marks = _face_labels(np.asarray(scene.shoot(view))[::OVERSAMPLING, ::OVERSAMPLING, 0], len(faces))
    tints = np.array([METAL, *islice(cycle(_TINTS), len(faces))], np.uint8)
    plotter.add_tinted(surface(skin.points, scene.triangles, skin.normals), tints[numbers])
    plotter.add_outline(skin, view)
    title = f"Faces, from {'above and in front' if viewpoint == 0 else 'below and behind'}"
    note = "Numbered as in the printed list. A face that is hidden from here has no number."
    image = compose(scene.shoot(view), view, title, notes=[note], marks=marks, shyness=25)
    return Picture(scene.save(image, name), "setup", title)


def _face_labels(numbers: Indices, count: int) -> list[Label]:
    """Each number at the pixel deepest inside its face, in an image of face numbers."""
    from scipy import ndimage

    inside = ndimage.minimum_filter(numbers, 2) == ndimage.maximum_filter(numbers, 2)
    depth = ndimage.distance_transform_edt(inside)
    seen = [number for number in range(1, count + 1) if inside[numbers == number].any()]
    deepest = ndimage.maximum_position(depth, numbers.astype(int), seen) if seen else []
    return [
        Label(str(number), np.array(pixel[::-1], float)) for number, pixel in zip(seen, deepest, strict=True)
    ]


def draw_place(
    scene: PartScene, measure: Measure, name: str, checks: tuple[int, ...], marked: Vector | None = None
) -> Picture:
    """The label points at `marked`, or else anywhere in the place."""
    view = scene.view(SMALL)
    scene.add_ghost(view)
    anchor = _add_place(scene, measure)
    anchor = anchor if marked is None else np.array(marked)
    text = (
        describe.place(measure, scene.units).removeprefix("on the ").removeprefix("at ").removeprefix("on ")
    )
    marks = [] if anchor is None else [Label(text, view.project(anchor), PLACE)]
    image = compose(scene.shoot(view), view, "Where it is measured", marks=marks)
    return Picture(
        scene.save(image, name), "place", f"Measured {describe.place(measure, scene.units)}.", checks
    )


def draw_all_places(scene: PartScene, name: str) -> Picture:
    view = scene.view(WIDE, margin=75)
    scene.add_ghost(view)
    names: dict[str, list[str]] = {}
    anchors: dict[str, Floats | None] = {}
    for check in scene.problem.checks:
        if check.measure and has_place(check.measure):
            place = describe.place(check.measure, scene.units)
            names.setdefault(place, []).append(check.name)
            if place not in anchors:
                anchors[place] = _add_place(scene, check.measure)
    marks = [Label(_listed(names[p]), view.project(a), PLACE) for p, a in anchors.items() if a is not None]
    notes = [f"{_MOST_PLACES} of the {len(marks)} are labelled."] if len(marks) > _MOST_PLACES else []
    image = compose(
        scene.shoot(view), view, "Where the checks measure", notes=notes, marks=marks[:_MOST_PLACES]
    )
    return Picture(scene.save(image, name), "place", "Where the checks measure.")


def has_place(measure: Measure) -> bool:
    return bool(
        measure.at or measure.line or measure.has_region or measure.section or measure.support or measure.bolt
    )


def bolt_faces(scene: PartScene, name: str) -> Selection:
    mesh = scene.mesh
    parts = [
        mesh.part[mesh.owner[each.faces[0]]]
        for each in mesh.interfaces
        if (each.joint.names, each.joint.role) == ((name,), "head")
    ]
    return Selection(np.flatnonzero(np.isin(mesh.part[mesh.owner], parts)), mesh.faces[:0, :3])


def _listed(names: list[str]) -> str:
    return "\n".join(names if len(names) <= 2 else [names[0], f"and {len(names) - 1} more"])


def _add_place(scene: PartScene, measure: Measure) -> Floats | None:
    """Colour the place, and return a point of it."""
    if measure.at is not None:
        return np.array(measure.at)
    if measure.line:
        scene.plotter.add_lines(lines(np.array([measure.line])), PLACE, 3.5)
        return np.array(measure.line[0])
    if measure.section:
        # Moved toward the eye, which shifts nothing on the page, so that an end face does not flicker.
        corners = cut(scene.mesh, measure.section, measure.origin).triangles
        corners = corners + 2e-3 * scene.skin.size * scene.viewpoints[0][2]
        points = corners.reshape(-1, 3)
        scene.plotter.add_patch(surface(points, np.arange(len(points)).reshape(-1, 3)), _FILL)
        # A thin wall would otherwise be less than a pixel wide.
        scene.plotter.add_lines(lines(corners[:: len(corners) // 1500 + 1]), _FILL, 2.5)
        middles = corners.mean(axis=1)
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        return np.asarray(middles[np.argmin(np.linalg.norm(middles - centre, axis=1))])
    if measure.contact or measure.bolt:
        faces = region_of(scene.mesh, measure) if measure.contact else bolt_faces(scene, measure.bolt or "")
        scene.add_region(faces, _FILL)
        return np.asarray(scene.spots(faces)[0][0])
    region = measure.on or next((s.on for s in scene.problem.supports if s.name == measure.support), None)
    if region is None:
        return None
    scene.add_region(scene.mesh.regions[region], _FILL)
    return np.asarray(scene.spots(scene.mesh.regions[region])[0][0])
