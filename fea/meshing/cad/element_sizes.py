"""How large the elements are: the first size, sizes on curved faces, and gmsh's fields for them."""

import math
from collections import defaultdict
from collections.abc import Sequence

import gmsh
import numpy as np

from fea.arrays import Floats
from fea.meshing import topology
from fea.meshing.cad import kernel
from fea.meshing.cad.boundary import Boundary, Curve, Surface
from fea.meshing.limits import estimate_dofs
from fea.meshing.mesh import SizeField, Sizing

# Away from a small feature, the size grows by this much for each unit of distance.
GROWTH = 0.7
_FIRST_DOFS, _THIN_DOFS = 6000, 40_000
# A wall is under twice too stiff while h² is less than this many times its thickness times its width.
_UNLOCKED = 4.0
_USUAL_PER_TURN = 12.0
# The unknowns that small curved faces may add to the first mesh of a small part.
_DETAIL_DOFS = 40_000

field = gmsh.model.mesh.field


def first_size(boundary: Boundary, volume: float) -> float:
    """A few thousand unknowns, but about two elements across a bar and at most 11 walls in length.

    Where that makes a large mesh of very thin walls, elements are as long as they can be without locking.
    """
    faces = boundary.faces.values()
    area = sum(face.area for face in faces)
    wall = 2 * volume / area
    width = sum(face.area * _width(face) for face in faces) / area

    def longest_for(dofs: int, sizes: Floats) -> float:
        fine_enough = (h for h in sizes if estimate_dofs(volume / h**3, area / h**2) >= dofs)
        return float(max(fine_enough, default=sizes[0]))

    size = longest_for(_FIRST_DOFS, wall * np.geomspace(0.05, 11, 200))
    unlocked = math.sqrt(_UNLOCKED * wall * width)
    size = longest_for(_THIN_DOFS, np.geomspace(size, max(size, unlocked), 50))
    return float(f"{min(size, max(wall, 0.6 * width)):.3g}")


def _width(face: Surface) -> float:
    return 2 * face.area / max(sum(curve.length for curve in face.curves), math.sqrt(face.area), 1e-30)


class Sizer:
    """Turns a `Sizing` into gmsh's size fields for one part."""

    def __init__(self, boundary: Boundary, volume: float, first: float) -> None:
        self.boundary, self.volume = boundary, volume
        self.area = sum(face.area for face in boundary.faces.values())
        self.wall = 2 * volume / self.area
        self.floor = first / 10
        budget = max(_DETAIL_DOFS, estimate_dofs(volume / first**3, self.area / first**2))
        while self.floor < first and self._detail_dofs(first) > budget:
            self.floor *= 1.2

    def _detail_dofs(self, size: float) -> float:
        """An estimate for the small faces, with the graded bands beside their edges."""
        faces, curves = self._local(Sizing(size, _USUAL_PER_TURN))
        squares = sum(self.boundary.all_faces[tag].area / h**2 for tag, h in faces.items())
        bands = sum(self.boundary.curves[tag].length * (1 / h - 1 / size) for tag, h in curves.items())
        return 30 * (squares + bands / GROWTH)

    def _turning(self, curvature: float, spread: float) -> float:
        """The size for that curvature at the usual number to a turn. `spread` is the angle turned."""
        if curvature < 1e-12:
            return math.inf
        radius = 1 / curvature
        # A thin curved wall needs chords that stay inside it.
        size = min(2 * math.pi * radius / _USUAL_PER_TURN, math.sqrt(3 * radius * self.wall))
        # Long elements will do on a small fillet, but would flatten a small hole or pin.
        return max(size, min(self.floor, (1.2 if spread > 2 else 12) * radius))

    def _face_size(self, face: Surface) -> float:
        breadth = face.area / max(1e-30, *(curve.length for curve in face.curves))
        return self._turning(face.curvature, min(face.spread, breadth * face.curvature))

    def _curve_size(self, curve: Curve) -> float:
        return self._turning(curve.curvature, curve.curvature * curve.length)

    def _local(self, sizing: Sizing) -> tuple[dict[int, float], dict[int, float]]:
        """The faces and curves that need less than the general size, with what they need."""
        scale = _USUAL_PER_TURN / sizing.per_turn if sizing.per_turn > 0 else math.inf
        faces = {tag: scale * self._face_size(face) for tag, face in self.boundary.all_faces.items()}
        curves = {tag: scale * self._curve_size(curve) for tag, curve in self.boundary.curves.items()}
        for tag, face in self.boundary.all_faces.items():
            small = max(float(np.linalg.norm(np.ptp(face.box, axis=0))), 2 * self.floor)
            for curve in face.curves:
                curves[curve.tag] = min(curves[curve.tag], faces[tag], small)
        return (
            {tag: h for tag, h in faces.items() if h < sizing.size},
            {
                tag: h
                for tag, h in curves.items()
                if h < sizing.size and self.boundary.curves[tag].length > 1e-7
            },
        )

    def estimate(self, sizing: Sizing) -> float:
        """Roughly how many unknowns the mesh will have, erring low."""
        faces, _ = self._local(sizing)
        squares = sum(
            face.area / faces.get(tag, sizing.size) ** 2 for tag, face in self.boundary.all_faces.items()
        )
        cubes = self.volume / sizing.size**3
        if sizing.field is not None:
            sizes = np.minimum(sizing.field.sizes[sizing.field.tets].mean(axis=1), sizing.size)
            volumes = np.abs(topology.volumes(sizing.field.points, sizing.field.tets))
            cubes = max(cubes, float((volumes / sizes**3).sum()))
        return estimate_dofs(cubes, squares)

    def apply(self, sizing: Sizing, spots: Sequence[tuple[Floats, float]] = ()) -> None:
        """Sets the fields. Each of `spots` is a place and the size wanted around it."""
        for tag in field.list():
            field.remove(tag)
        for tag in gmsh.view.getTags():
            gmsh.view.remove(tag)
        faces, curves = self._local(sizing)
        fields = [_add("Constant", VIn=h, SurfacesList=tags) for h, tags in _classes(faces, 1.05)]
        fields += [f for h, tags in _classes(curves, 1.3) for f in self._around(tags, h, sizing.size)]
        fields += [_spot(point, h, sizing.size) for point, h in spots]
        if sizing.field is not None:
            fields.append(_background(sizing.field))
        if faces:
            grown = _add(
                "Extend", SurfacesList=list(faces), DistMax=sizing.size / GROWTH, SizeMax=sizing.size
            )
            fields.append(
                _add("Restrict", InField=grown, VolumesList=self.boundary.volumes, IncludeBoundary=0)
            )
        fields.append(_add("Constant", VIn=sizing.size, VOut=sizing.size))
        field.setAsBackgroundMesh(_add("Min", FieldsList=fields))
        kernel.set_options({"Mesh.MeshSizeMax": sizing.size})

    def _around(self, curves: list[int], size: float, general: float) -> list[int]:
        """Fields that grow away from the curves. Each samples curves of a like length alike."""
        lengths = {tag: max(self.boundary.curves[tag].length, 8 * size) for tag in curves}
        fields = []
        for shortest, tags in _classes(lengths, 8):
            samples = min(int(2 * max(shortest, *(lengths[tag] for tag in tags)) / size) + 2, 5000)
            distance = _add("Distance", CurvesList=tags, Sampling=samples)
            far = size / 4 + (general - size) / GROWTH
            fields.append(
                _add(
                    "Threshold",
                    InField=distance,
                    SizeMin=size,
                    SizeMax=general,
                    DistMin=size / 4,
                    DistMax=far,
                )
            )
        return fields


def _classes(values: dict[int, float], ratio: float) -> list[tuple[float, list[int]]]:
    """The tags in classes whose values are within `ratio`, each with its least value."""
    classes: dict[float, list[int]] = defaultdict(list)
    least = 0.0
    for tag in sorted(values, key=values.__getitem__):
        least = values[tag] if values[tag] > ratio * least else least
        classes[least].append(tag)
    return list(classes.items())


def _add(kind: str, **settings: float | list[int]) -> int:
    tag = int(field.add(kind))
    for name, value in settings.items():
        (field.setNumbers if isinstance(value, list) else field.setNumber)(tag, name, value)
    return tag


def _spot(point: Floats, size: float, general: float) -> int:
    x, y, z = point
    reach = max(general - size, size) / GROWTH
    return _add("Ball", XCenter=x, YCenter=y, ZCenter=z, Radius=size, Thickness=reach, VIn=size, VOut=general)


def _background(wishes: SizeField) -> int:
    corners, sizes = wishes.points[wishes.tets], wishes.sizes[wishes.tets]
    # gmsh's octree loses an element whose centre is on the edge of a cell, as on a plane of symmetry.
    # Two stray elements at irregular distances keep the cells off any round coordinate.
    span = np.ptp(wishes.points, axis=0).max()
    low = wishes.points.min(axis=0) - span / np.sqrt([29, 31, 37])
    high = wishes.points.max(axis=0) + span / np.sqrt([41, 43, 47])
    strays = np.array([low, high])[:, None] + 1e-3 * span * np.eye(4, 3)
    corners, sizes = np.vstack([corners, strays]), np.vstack([sizes, np.full((2, 4), sizes.max())])
    view = gmsh.view.add("sizes")
    rows = np.hstack([corners.transpose(0, 2, 1).reshape(-1, 12), sizes])
    gmsh.view.addListData(view, "SS", len(rows), rows.ravel())
    return _add("PostView", ViewTag=view, UseClosest=1)
