"""Running a `.geo` script, which the user has allowed, and taking over its solids and groups."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import gmsh
import numpy as np

from fea.errors import InputError
from fea.meshing.cad import kernel
from fea.meshing.cad.kernel import occ

Entities = list[tuple[int, int]]


def run(
    path: Path, parameters: Sequence[tuple[str, float]], scale: float
) -> tuple[list[int], dict[str, Entities]]:
    """The script's solids, and for each physical group a spare copy of its faces or curves."""
    with tempfile.TemporaryDirectory() as folder:
        with kernel.scratch_model():
            _execute(path, parameters)
            parts = [gmsh.model.getEntities(3), *(groups := _groups()).values()]
            if not parts[0]:
                raise InputError(f'"{path.name}" makes no volume. Add a Volume to the script.')
            files = _export(parts, Path(folder))
        solids, *copies = (kernel.import_shapes(file, "brep", scale) for file in files)
    marked = zip(groups.items(), copies, strict=True)
    return kernel.only(3, solids), {
        name: [e for e in copy if e[0] == old[0][0]] for (name, old), copy in marked
    }


def _execute(path: Path, parameters: Sequence[tuple[str, float]]) -> None:
    gmsh.parser.clear()
    for name, value in parameters:
        gmsh.parser.setNumber(name, [value])
    try:
        gmsh.parser.parse(str(path))
    except Exception as error:  # gmsh raises nothing more specific.
        raise InputError(f'"{path.name}" stopped with an error: {error}. Try it in gmsh itself.') from None
    finally:
        kernel.reset_options()
    occ.synchronize()
    gmsh.model.geo.synchronize()


def _groups() -> dict[str, Entities]:
    """A group of volumes stands for their faces. A group with no name goes by its number."""
    groups = {}
    for dim in (1, 3, 2):
        for _, tag in gmsh.model.getPhysicalGroups(dim):
            entities = kernel.tagged(dim, gmsh.model.getEntitiesForPhysicalGroup(dim, tag))
            entities = gmsh.model.getBoundary(entities, oriented=False) if dim == 3 else entities
            if entities:
                groups[gmsh.model.getPhysicalName(dim, tag) or str(tag)] = entities
    return groups


def _export(parts: list[Entities], folder: Path) -> list[Path]:
    native = set(occ.getEntities())
    rebuilt = _Rebuilt()
    parts = [[e if e in native else (e[0], rebuilt.entity(*e)) for e in part] for part in parts]
    files = [folder / f"{index}.brep" for index in range(len(parts))]
    for part, file in zip(parts, files, strict=True):
        kernel.export(part, file)
    return files


class _Rebuilt:
    """OpenCASCADE copies of entities of gmsh's built-in kernel, which cannot cut regions into a face."""

    def __init__(self) -> None:
        self._made: dict[tuple[int, int], int] = {}
        for dim in range(4):
            occ.setMaxTag(dim, max([0, *kernel.only(dim, gmsh.model.getEntities(dim))]))

    def entity(self, dim: int, tag: int) -> int:
        if (dim, tag) not in self._made:
            self._made[dim, tag] = (self._point, self._curve, self._face, self._volume)[dim](tag)
        return self._made[dim, tag]

    def _point(self, tag: int) -> int:
        return int(occ.addPoint(*gmsh.model.getValue(0, tag, [])))

    def _curve(self, tag: int) -> int:
        ends = [self.entity(0, point) for point in _parts(1, tag)]
        kind = gmsh.model.getType(1, tag)
        (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)
        if kind == "Line":
            return int(occ.addLine(*ends))
        steps = np.linspace(low, high, 3 if kind == "Circle" else 65)[1:-1]
        inner = [occ.addPoint(*point) for point in gmsh.model.getValue(1, tag, steps).reshape(-1, 3)]
        if kind == "Circle":
            return int(occ.addCircleArc(ends[0], inner[0], ends[-1], center=False))
        return int(occ.addSpline([ends[0], *inner, ends[-1]]))

    def _face(self, tag: int) -> int:
        loops = [occ.addCurveLoop([self.entity(1, c) for c in loop]) for loop in _loops(2, tag)]
        if gmsh.model.getType(2, tag) == "Plane":
            return int(occ.addPlaneSurface(loops))
        steps = np.linspace(0.06, 0.94, 9)
        grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        if len(_parts(2, tag)) == 3:
            grid = grid[grid[:, 1] < grid[:, 0]]
        size = _extent(2, [tag])
        inner = [occ.addPoint(*point) for point in gmsh.model.getValue(2, tag, grid.ravel()).reshape(-1, 3)]
        return int(
            occ.addSurfaceFilling(
                loops[0], pointTags=inner, degree=3, numPointsOnCurves=25, tol3d=1e-6 * size, maxSegments=30
            )
        )

    def _volume(self, tag: int) -> int:
        shells = [[self.entity(2, face) for face in shell] for shell in _loops(3, tag)]
        return int(occ.addVolume([occ.addSurfaceLoop(shell, sewing=True) for shell in shells]))


def _parts(dim: int, tag: int) -> list[int]:
    return [abs(part) for _, part in gmsh.model.getBoundary([(dim, tag)], combined=False)]


def _loops(dim: int, tag: int) -> list[list[int]]:
    """The closed loops of curves or faces that bound an entity, the outer one first."""
    left, loops = _parts(dim, tag), []
    while left:
        loop = [left.pop(0)]
        while True:
            reach = {part for item in (loop[-1:] if dim == 2 else loop) for part in _parts(dim - 1, item)}
            following = next((item for item in left if reach & set(_parts(dim - 1, item))), None)
            if following is None:
                break
            left.remove(following)
            loop.append(following)
        loops.append(loop)
    return sorted(loops, key=lambda loop: -_extent(dim - 1, loop))


def _extent(dim: int, tags: list[int]) -> float:
    corners = np.reshape([gmsh.model.getBoundingBox(dim, tag) for tag in tags], (-1, 3))
    return float(np.linalg.norm(np.ptp(corners, axis=0)))
