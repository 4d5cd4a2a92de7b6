"""Finding regions on the CAD model, and cutting their edges into its faces."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fea.arrays import Floats
from fea.case.problem import Patch, Region
from fea.errors import AnalysisError
from fea.meshing import conditions
from fea.meshing.cad import kernel
from fea.meshing.cad.assembly import Assembly
from fea.meshing.cad.clipping import Clipper
from fea.meshing.cad.kernel import Entity, occ
from fea.meshing.cad.skin import Curve, Skin, model
from fea.meshing.conditions import Conditions, wants_nearest_edge


@dataclass(frozen=True)
class Marked:
    """The part with its regions cut in. `patch` numbers the whole faces that the new ones are parts of."""

    material: dict[int, int]
    skin: Skin
    patch: dict[int, int]
    faces: dict[Region, list[int]]
    curves: dict[Region, list[int]]


@dataclass(frozen=True)
class _Plan:
    """A patch before cutting: the faces where it may lie, and its `pieces` as (dimension, tag)."""

    rules: Conditions
    hosts: list[int]
    pieces: list[Entity]


class Marker:
    """Marks regions on one assembly, once."""

    def __init__(self, assembly: Assembly, skin: Skin, bounds: Floats) -> None:
        self.assembly, self.skin, self.bounds = assembly, skin, bounds
        self.diagonal = float(np.linalg.norm(np.ptp(bounds, axis=0)))
        self.tolerance = conditions.TOLERANCE * self.diagonal
        self.clipper = Clipper(skin, bounds)
        axes = ((face.flat_axis(self.tolerance), face.points) for face in skin.faces.values())
        self.flats = [
            (axis, np.array([p.min(axis=0), p.max(axis=0)])) for axis, p in axes if axis is not None
        ]

    def mark(self, regions: dict[Region, str]) -> Marked:
        origins: dict[Patch, str] = {}
        for region, origin in regions.items():
            conditions.check_region(region, origin, list(self.assembly.groups))
            origins = dict.fromkeys(region, origin) | origins
        plans = {patch: self._plan(patch, origin) for patch, origin in origins.items()}
        whole = self.skin.whole
        images = self._imprint([piece for plan in plans.values() for piece in plan.pieces])
        material = {tag: index for old, index in self.assembly.material.items() for tag in images[3, old]}
        guides = {patch: self._guide(patch) for patch in plans}
        kernel.keep_only(material)
        skin = Skin(material)
        patches = {new: number for old, number in whole.items() for new in images[2, old]}
        if set(patches) != set(skin.faces):
            raise AnalysisError("The regions' edges could not be cut into the part. Move them slightly.")
        found = {}
        for patch, plan in plans.items():
            faces = {new for dim, tag in plan.pieces if dim == 2 for new in images[2, tag]} & set(skin.faces)
            hosts = {new for old in plan.hosts for new in images[2, old]}
            found[patch] = (
                self._lines(patch, plan.rules, skin, faces, hosts, guides[patch], origins[patch])
                if plan.rules.edge
                else faces
            )
            if not found[patch]:
                raise self._empty(patch, origins[patch])
        union = {region: sorted(set().union(*(found[patch] for patch in region))) for region in regions}
        edges = {region: union.pop(region) for region in regions if plans[region[0]].rules.edge}
        return Marked(material, skin, patches, union, edges)

    def _group(self, patch: Patch, dim: int) -> list[int]:
        return kernel.only(dim, self.assembly.groups[patch.group]) if patch.group is not None else []

    def _guide(self, patch: Patch) -> Floats | None:
        """The middles of the curves in the patch's group, where it is a group of curves."""
        occ.synchronize()
        curves = self._group(patch, 1)
        return np.array([occ.getCenterOfMass(1, tag) for tag in curves]) if curves else None

    def _plan(self, patch: Patch, origin: str) -> _Plan:
        rules = self.clipper.snapped(Conditions.of(patch, self.tolerance))
        if self._group(patch, 1):
            rules = replace(rules, edge=True)
        hosts = [tag for tag, face in self.skin.faces.items() if self.clipper.may_hold(face, rules)]
        if patch.near is not None and not wants_nearest_edge(patch):
            hosts = self._nearest_face(patch, origin, hosts)
        if wants_nearest_edge(patch) or (self._group(patch, 1) and not rules.planes):
            return _Plan(rules, hosts, [])
        if len(rules.planes) == 2:
            return _Plan(rules, hosts, kernel.tagged(1, self.clipper.line(hosts, rules)))
        pieces = [
            p for tag in hosts for p in self.clipper.clip(self.skin.faces[tag], rules, self._group(patch, 2))
        ]
        if not pieces and not rules.edge:
            raise self._empty(patch, origin)
        return _Plan(rules, hosts, kernel.tagged(2, pieces))

    def _nearest_face(self, patch: Patch, origin: str, hosts: list[int]) -> list[int]:
        """The whole face nearest the point. The other conditions only settle a tie."""
        boxes = {tag: face.box for tag, face in self.skin.faces.items()}
        tied = self._closest(2, boxes, np.array(patch.near))
        wholes = {tuple(self.skin.whole_face(tag)): tag for tag in tied}
        choices = {whole: tag for whole, tag in wholes.items() if set(whole) & set(hosts)}
        if not choices:
            raise self._empty(patch, origin)
        faces = [self.skin.faces[tag] for tag in choices.values()]
        found = [(tied[face.tag], face.at(face.inner[:1])[0]) for face in faces]
        conditions.check_nearest(patch, origin, found, self.diagonal)
        return [tag for tag in next(iter(choices)) if tag in hosts]

    def _closest(self, dim: int, boxes: dict[int, Floats], point: Floats) -> dict[int, float]:
        """The distance to each of the entities that are tied for nearest."""
        at_least = {tag: float(np.linalg.norm(point - np.clip(point, *box))) for tag, box in boxes.items()}
        gaps: dict[int, float] = {}
        for tag in sorted(boxes, key=at_least.__getitem__):
            if at_least[tag] > min(gaps.values(), default=np.inf) + self.tolerance:
                break
            gaps[tag] = kernel.distance(dim, tag, point)[0]
        return {tag: gap for tag, gap in gaps.items() if gap <= min(gaps.values()) + self.tolerance}

    def _imprint(self, pieces: Sequence[Entity]) -> dict[Entity, list[int]]:
        """Splits the faces along the pieces, and gives what became of each volume, face and piece."""
        volumes, faces = kernel.tagged(3, self.assembly.material), kernel.tagged(2, self.skin.faces)
        tools = list(dict.fromkeys([*faces, *pieces]))
        if len(tools) == len(faces):
            return {entity: [entity[1]] for entity in volumes + faces}
        before = kernel.mass(self.assembly.material)
        marks = {entity: _signature(*entity) for entity in volumes + tools if entity[0] > 1}
        made, images = occ.fragment(volumes, tools)
        found = {old: kernel.only(old[0], new) for old, new in zip(volumes + tools, images, strict=True)}
        _follow_unsplit(found, marks, kernel.only(3, made))
        if not np.isclose(kernel.mass(tag for old in volumes for tag in found[old]), before, rtol=1e-3):
            raise AnalysisError("Cutting the regions' edges into the part damaged it. Move them slightly.")
        return found

    def _lines(
        self,
        patch: Patch,
        rules: Conditions,
        skin: Skin,
        faces: set[int],
        hosts: set[int],
        guide: Floats | None,
        origin: str,
    ) -> set[int]:
        if wants_nearest_edge(patch):
            return self._nearest_edge(patch, origin, skin)
        if rules.planes or guide is not None:
            tags = {curve.tag for face in hosts for curve in skin.faces[face].curves}
        else:
            uses = Counter(curve.tag for face in faces for curve in skin.faces[face].curves)
            tags = {tag for tag, count in uses.items() if count < len(skin.beside[tag])}
        curves = [skin.curves[tag] for tag in tags if skin.curves[tag].length > self.tolerance]
        if guide is not None:
            curves = [
                c
                for c in curves
                if np.abs(guide - occ.getCenterOfMass(1, c.tag)).max(axis=1).min() < self.tolerance
            ]
        elif len(rules.planes) == 1:
            curves = [
                curve for curve in curves if rules.center is not None or not _within_plane(curve, skin, rules)
            ]
        return {curve.tag for curve in curves if rules.on_line(curve.points).all()}

    def _nearest_edge(self, patch: Patch, origin: str, skin: Skin) -> set[int]:
        """The nearest edge between two faces, with the curves that carry it on."""
        edges = {tag: two for tag, two in skin.beside.items() if len({skin.whole[face] for face in two}) > 1}
        if not edges:
            raise self._empty(patch, origin)
        tied = self._closest(1, {tag: kernel.loose_box([tag], 1) for tag in edges}, np.array(patch.near))
        choices = {}
        for tag, gap in tied.items():
            first, second = (set(skin.whole_face(face)) for face in edges[tag][:2])
            between = [skin.curves[c] for c, two in edges.items() if first & set(two) and second & set(two)]
            choices[_chain(skin.curves[tag], between, self.tolerance)] = (gap, skin.curves[tag].points[4])
        conditions.check_nearest(patch, origin, list(choices.values()), self.diagonal)
        return set(next(iter(choices)))

    def _empty(self, patch: Patch, origin: str) -> Exception:
        rules = Conditions.of(patch, self.tolerance)
        as_edge = replace(rules, edge=True)
        crosses = bool(rules.planes) and not rules.edge and rules.center is None
        crosses = crosses and any(self.clipper.may_hold(face, as_edge) for face in self.skin.faces.values())
        return conditions.refusal(
            origin, patch, conditions.nothing_there(patch, self.bounds, self.flats, crosses)
        )


def _follow_unsplit(images: dict[Entity, list[int]], marks: dict[Entity, Floats], volumes: list[int]) -> None:
    """gmsh renumbers what it does not split, and may then report the old tag or none."""
    occ.synchronize()
    faces = kernel.only(2, model.getBoundary(kernel.tagged(3, volumes), combined=False, oriented=False))
    for dim, tags in ((3, volumes), (2, faces)):
        table = np.array([_signature(dim, tag) for tag in tags])
        for old in marks:
            if old[0] == dim and len(images[old]) < 2:
                images[old] = [tags[np.argmin(np.abs(table - marks[old]).sum(axis=1))]]


def _signature(dim: int, tag: int) -> Floats:
    """Lengths that tell one entity from another, whatever its tag."""
    size = abs(kernel.mass([tag], dim)) ** (1 / dim)
    return np.array([size, *occ.getCenterOfMass(dim, tag), *occ.getBoundingBox(dim, tag)])


def _within_plane(curve: Curve, skin: Skin, rules: Conditions) -> bool:
    """Whether the curve only divides a face that lies in the plane."""
    return all(rules.on_planes(skin.faces[tag].points).all() for tag in skin.beside[curve.tag])


def _chain(start: Curve, curves: list[Curve], tolerance: float) -> frozenset[int]:
    """The curves that carry `start` on without a corner."""

    def joins(a: Curve, b: Curve) -> bool:
        ends = [(c.points[[0, -1]], c.leaving) for c in (a, b)]
        meet = np.linalg.norm(ends[0][0][:, None] - ends[1][0], axis=2) < tolerance
        return bool((meet & (ends[0][1] @ ends[1][1].T < -0.999)).any())

    chain = [start]
    for link in chain:
        chain += [curve for curve in curves if curve not in chain and joins(link, curve)]
    return frozenset(curve.tag for curve in chain)
