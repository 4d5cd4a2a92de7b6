"""The smooth patches of a mesh as faces, each with a region that selects it."""

import numpy as np

from fea.arrays import Floats
from fea.meshing import conditions
from fea.meshing.mesh import Face, TetMesh
from fea.meshing.select import Finder
from fea.meshing.surface import areas
from fea.meshing.topology import is_flat, quadratic_shapes, unit
from fea.model.vectors import as_vector

_CENTER = quadratic_shapes(np.full(3, 1 / 3))


def survey(mesh: TetMesh) -> list[Face]:
    finder = Finder(mesh, "")
    flat, area, centers = finder.flat_patches(), areas(mesh.points, mesh.faces), _CENTER @ finder.nodes
    patches = np.split(np.argsort(mesh.patch, kind="stable"), np.cumsum(np.bincount(mesh.patch))[:-1])
    middles = [
        rows[np.linalg.norm(centers[rows] - centers[rows].mean(axis=0), axis=1).argmin()] for rows in patches
    ]
    axes = [flat[patch][0] if patch in flat else None for patch in range(len(patches))]
    regions = conditions.expressions(list(centers[middles]), axes, finder.tolerance)
    faces = []
    for patch, (rows, middle, region) in enumerate(zip(patches, middles, regions, strict=True)):
        kind, diameter = kind_of(finder.nodes[rows, :3].reshape(-1, 3), mesh.normals[rows, :3].reshape(-1, 3))
        point, normal = as_vector(centers[middle]), as_vector(unit(_CENTER @ mesh.normals[middle]))
        faces.append(Face(kind, float(area[rows].sum()), point, normal, region, (patch,), diameter))
    return sorted(faces, key=lambda face: -face.area)


def kind_of(points: Floats, normals: Floats) -> tuple[str, float | None]:
    offsets = points - points.mean(axis=0)
    least, _, most = np.linalg.eigvalsh(offsets.T @ offsets)
    # Where a fillet runs into a flat face, the normals along its rim lean.
    if is_flat(normals) or least < 1e-10 * most:
        return "plane", None
    spread, directions = np.linalg.eigh(normals.T @ normals / len(normals))
    across = (points - points.mean(axis=0)) @ directions[:, 1:]
    # The circle that fits the corners best, seen along the direction that no normal has.
    fit = np.linalg.lstsq(np.column_stack([2 * across, np.ones(len(across))]), (across**2).sum(axis=1))[0]
    radii = np.linalg.norm(across - fit[:2], axis=1)
    if spread[0] < 0.01 and np.ptp(radii) < 0.01 * min(radii.mean(), np.ptp(across, axis=0).max()):
        return "cylinder", float(f"{2 * radii.mean():.4g}")
    return "curved", None
