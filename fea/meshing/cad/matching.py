"""Giving the two sides of a thin wall the same triangles.

Across a wall of thickness t, elements of length h interpolate the deflection on each side apart. Where
the two sides' triangles differ, the two errors differ, by about h³, and that strains the wall through its
thickness by h³/t: it locks. With the same triangles on both sides the errors cancel.

So straight edges, and then faces, are taken from the smallest up, and each takes over the nodes of those
across the wall that came before it.
"""

from collections import defaultdict

import gmsh
import numpy as np
from scipy.spatial import KDTree

from fea.arrays import Floats
from fea.meshing.cad import remeshing
from fea.meshing.cad.boundary import Boundary, Curve
from fea.meshing.cad.extraction import node_coordinates
from fea.meshing.opposite import opposite
from fea.meshing.topology import closest_on_segments, unit

# Elements shorter than this many thicknesses do not lock, and are left as gmsh made them.
_SLENDER = 1.5
# Edges across a wall are one thickness apart, and at a mitred corner √2.
_MITRE = 1.8
# A node gives way to one from across the wall that is within this share of its elements' size.
_ROOM_ON_CURVE, _ROOM_ON_FACE = 0.6, 0.75

# For each face: the faces across a thin wall from it, each with the wall's thickness.
Partners = dict[int, dict[int, float]]


def find_partners(boundary: Boundary, least: float) -> Partners:
    """From the triangles that gmsh has now, among the faces that are over `least` long."""
    coordinates = node_coordinates()
    blocks = {tag: coordinates[remeshing.triangles(tag)] for tag in boundary.all_faces}
    corners = np.concatenate(list(blocks.values()))
    faces = np.repeat(list(blocks), [len(block) for block in blocks.values()])
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    middles, sizes = (
        corners.mean(axis=1),
        np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1),
    )
    own, other, depth, _ = opposite(middles, unit(areas), sizes, np.arange(len(faces)), outward=False)
    # Lettering and the like make no wall, and matching their many edges is slow.
    marks = [tag for tag, face in boundary.all_faces.items() if np.ptp(face.box, axis=0).max() < least]
    plain = ~np.isin(faces[own], marks) & ~np.isin(faces[other], marks)
    thin = np.flatnonzero((_SLENDER * depth < sizes[own]) & (faces[other] != faces[own]) & plain)
    partners: Partners = defaultdict(dict)
    pairs = np.sort(np.column_stack([faces[own[thin]], faces[other[thin]]]), axis=1)
    for first, second in np.unique(pairs, axis=0).tolist():
        rows = thin[(pairs == (first, second)).all(axis=1)]
        if thickness := _wall_between(
            boundary, first, second, middles[own[rows[np.argsort(depth[rows])[len(rows) // 2]]]]
        ):
            partners[first][second] = partners[second][first] = thickness
    return dict(partners)


def _wall_between(boundary: Boundary, first: int, second: int, near: Floats) -> float | None:
    """The distance between two faces about there, if material fills it and they do not meet."""
    volumes = set(boundary.owners[first]) & set(boundary.owners[second])
    if not volumes or {*boundary.all_faces[first].curves} & {*boundary.all_faces[second].curves}:
        return None
    one = gmsh.model.getClosestPoint(2, first, near)[0]
    other = gmsh.model.getClosestPoint(2, second, one)[0]
    inside = any(gmsh.model.isInside(3, volume, (one + other) / 2) for volume in volumes)
    return float(np.linalg.norm(one - other)) if inside else None


def match_curves(boundary: Boundary, partners: Partners) -> None:
    """Once the curves are meshed, and before the faces are."""
    across: dict[int, dict[int, float]] = defaultdict(dict)
    for face, others in partners.items():
        for other, thickness in others.items():
            for curve in boundary.all_faces[face].curves:
                across[curve.tag] |= {each.tag: thickness for each in boundary.all_faces[other].curves}
    done: dict[int, Floats] = {}
    for curve in sorted(
        (boundary.curves[tag] for tag in across), key=lambda each: (round(each.length, 6), each.tag)
    ):
        # Nodes at the same angles on two arcs would invert the triangles between them.
        if curve.length < 1e-7 or curve.curvature * curve.length > 1e-3:
            continue
        own = remeshing.curve_parameters(curve)
        masters = [(done[tag], thickness) for tag, thickness in across[curve.tag].items() if tag in done]
        taken = _parameters_from(curve, own, masters)
        if taken is not None:
            remeshing.set_curve(curve, own := taken)
        done[curve.tag] = curve.at(own)


def _parameters_from(curve: Curve, own: Floats, masters: list[tuple[Floats, float]]) -> Floats | None:
    """A straight curve's nodes, with those of the chains that run beside it in place of its own."""
    points = curve.at(own)
    ends, parameters, matched = points[[0, -1]], np.zeros(0), np.zeros((0, 3))
    for chain, thickness in masters:
        if abs(unit(chain[-1] - chain[0]) @ unit(ends[1] - ends[0])) < 0.9:
            continue
        feet, spacing, reach = closest_on_segments(chain, *ends), _spacing(chain), _MITRE * thickness
        beside = (np.linalg.norm(feet - chain, axis=1) < reach) & (spacing > _SLENDER * thickness)
        if beside.sum() < 2:
            continue
        beside &= _distance(feet, matched) > _ROOM_ON_CURVE * spacing
        matched = np.vstack([matched, feet[beside]])
        # The curve's own end stands for a node that falls beside it.
        beside &= _distance(feet, ends) > np.minimum(reach, 0.4 * spacing)
        # gmsh's own search for the nearest point gives zero as its parameter.
        parameters = np.append(parameters, gmsh.model.getParametrization(1, curve.tag, feet[beside].ravel()))
    if not len(matched):
        return None
    kept = _distance(points, matched) > _ROOM_ON_CURVE * _spacing(points)
    kept[[0, -1]] = True
    return np.unique(np.append(own[kept], parameters.clip(own[0], own[-1])))


def _spacing(chain: Floats) -> Floats:
    """At each node, the longer of its two segments."""
    lengths = np.linalg.norm(np.diff(chain, axis=0), axis=1)
    return np.asarray(np.maximum(np.append(lengths[0], lengths), np.append(lengths, lengths[-1])))


def _distance(points: Floats, others: Floats) -> Floats:
    return np.asarray(KDTree(others).query(points)[0]) if len(others) else np.full(len(points), np.inf)


def match_faces(boundary: Boundary, partners: Partners) -> None:
    """Once the faces are meshed. One with a curve set into it keeps its triangles, and so goes first."""
    done: dict[int, remeshing.FaceMesh] = {}
    fixed = {tag for tag in partners if len(gmsh.model.mesh.getEmbedded(2, tag))}
    for tag in sorted(
        partners, key=lambda tag: (tag not in fixed, round(boundary.all_faces[tag].area, 6), tag)
    ):
        face = boundary.all_faces[tag]
        masters = [(done[other], thickness) for other, thickness in partners[tag].items() if other in done]
        if masters and tag not in fixed and (chart := remeshing.Chart.of(face)):
            _take_over(chart, masters)
        done[tag] = remeshing.FaceMesh.of(tag)


def _take_over(chart: remeshing.Chart, masters: list[tuple[remeshing.FaceMesh, float]]) -> None:
    own, rim = chart.mesh, chart.points[chart.rim_vertices]
    uv, matched, edges = chart.uv[chart.rim_vertices], np.zeros((0, 3)), [np.zeros((0, 2), dtype=int)]
    for master, thickness in masters:
        feet, at = chart.project(master.points)
        reach, sizes = _MITRE * thickness, master.sizes
        usable = (np.linalg.norm(feet - master.points, axis=1) < reach) & (sizes > _SLENDER * thickness)
        # A node of the rim stands for one that falls beside it.
        gap, nearest = KDTree(rim).query(feet)
        on_rim = usable & (gap < np.minimum(reach, 0.4 * sizes))
        inner = usable & ~on_rim & chart.holds(at) & (chart.clearance(feet) > np.minimum(reach, 0.25 * sizes))
        inner &= _distance(feet, matched) > 0.5 * sizes
        vertex = np.where(on_rim, nearest, -1)
        vertex[inner] = len(uv) + np.arange(inner.sum())
        uv, matched = np.vstack([uv, at[inner]]), np.vstack([matched, feet[inner | on_rim]])
        edges.append(vertex[master.edges][(vertex[master.edges] >= 0).all(axis=1)])
    if len(matched) > 2:
        kept = own.inner & (_distance(own.points, matched) > _ROOM_ON_FACE * own.sizes)
        chart.triangulate(np.vstack([uv, own.uv[kept]]), np.vstack(edges))
