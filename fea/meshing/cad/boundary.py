"""Questions about the faces and curves that bound the part."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import gmsh
import numpy as np

from fea.arrays import Floats
from fea.meshing.cad import kernel
from fea.meshing.cad.kernel import occ
from fea.meshing.topology import components, distance_to_chain, unit

model = gmsh.model


class Curve:
    def __init__(self, tag: int) -> None:
        self.tag = tag
        (low,), (high,) = model.getParametrizationBounds(1, tag)
        self.parameters = np.linspace(low, high, 9)
        self.points: Floats = model.getValue(1, tag, self.parameters).reshape(-1, 3)
        self.length = float(np.linalg.norm(np.diff(self.points, axis=0), axis=1).sum())

    def chain(self, count: int) -> Floats:
        return self.at(np.linspace(self.parameters[0], self.parameters[-1], count))

    def at(self, parameters: Floats) -> Floats:
        return np.asarray(model.getValue(1, self.tag, parameters)).reshape(-1, 3)

    @cached_property
    def leaving(self) -> Floats:
        """The directions in which it leaves its two ends."""
        tangents = model.getDerivative(1, self.tag, self.parameters[[0, -1]]).reshape(2, 3)
        return unit(tangents * [[1], [-1]])

    @cached_property
    def curvature(self) -> float:
        """A high value along the curve, passing over a spline's wiggles at its very ends."""
        if self.length < 1e-7:
            return 0.0
        return float(np.sort(np.nan_to_num(model.getCurvature(1, self.tag, self.parameters[1:-1])))[-2])


class Surface:
    """One face of the CAD model."""

    def __init__(self, tag: int, curves: list[Curve]) -> None:
        self.tag = tag
        self.curves = curves
        self.area = kernel.mass([tag], 2)
        self.box = kernel.loose_box([tag], 2)

    @cached_property
    def rim(self) -> Floats:
        """The parameters of points round the edge."""
        found = [model.reparametrizeOnSurface(1, c.tag, c.parameters[1::2], self.tag) for c in self.curves]
        return np.concatenate([[], *found]).reshape(-1, 2)

    @cached_property
    def inner(self) -> Floats:
        """The parameters of some points inside the face, the farthest from its edge first."""
        low, high = np.array(model.getParametrizationBounds(2, self.tag))
        steps = (np.arange(5) + 0.5) / 5
        grid = low + (high - low) * np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        candidates = np.vstack([grid, self._across_narrows()])
        inside = [uv for uv in candidates if model.isInside(2, self.tag, uv, parametric=True)]
        found = np.array(inside or [(low + high) / 2])
        points = self.at(found)
        clearance = np.min([distance_to_chain(points, curve.chain(33)) for curve in self.curves], axis=0)
        return found[np.argsort(-clearance.round(6), kind="stable")]

    def _across_narrows(self) -> Floats:
        """Points half the mean width in from the edge, and as far out, for faces that a grid misses."""
        width = self.area / max(sum(curve.length for curve in self.curves), self.area**0.5)
        found = []
        for curve in sorted(self.curves, key=lambda curve: -curve.length)[:4]:
            middle = curve.parameters[4:5]
            uv = model.reparametrizeOnSurface(1, curve.tag, middle, self.tag)
            across = width * unit(np.cross(self.normals(uv)[0], model.getDerivative(1, curve.tag, middle)))
            step = np.nan_to_num(across) @ self._dual(uv)[0]
            found += [uv + step, uv - step]
        return np.array(found)

    def at(self, parameters: Floats) -> Floats:
        return np.asarray(model.getValue(2, self.tag, np.ravel(parameters))).reshape(-1, 3)

    def normals(self, parameters: Floats) -> Floats:
        """Unit normals, to one side or the other."""
        return np.asarray(model.getNormal(self.tag, np.ravel(parameters))).reshape(-1, 3)

    def _dual(self, parameters: Floats) -> Floats:
        """The gradients of the two parameters along the surface: (points, 3, 2)."""
        return np.linalg.pinv(np.nan_to_num(model.getDerivative(2, self.tag, parameters).reshape(-1, 2, 3)))

    def bending(self, parameters: Floats) -> Floats:
        """The curvature tensors (points, 3, 3), signed with `normals`."""
        flat = np.ravel(parameters)
        second = model.getSecondDerivative(2, self.tag, flat).reshape(-1, 3, 3)
        form = np.einsum("pki,pi->pk", second, self.normals(flat))[:, [[0, 2], [2, 1]]]
        dual = self._dual(flat)
        return np.asarray(np.nan_to_num(dual @ form @ dual.transpose(0, 2, 1)))

    @cached_property
    def samples(self) -> Floats:
        """Parameters that stand for the whole face."""
        plane = model.getType(2, self.tag) == "Plane"
        return self.rim[:1] if plane else np.vstack([self.inner, self.rim])

    @cached_property
    def points(self) -> Floats:
        return np.vstack([self.at(self.samples), *(curve.points for curve in self.curves)])

    @cached_property
    def curvature(self) -> float:
        """A high value on the face, passing over the tip of a cone."""
        greatest = np.abs(np.linalg.eigvalsh(self.bending(self.samples))).max(axis=1)
        return float(np.quantile(greatest, 0.7))

    @cached_property
    def spread(self) -> float:
        """The widest angle between two of its normals."""
        normals = self.normals(self.samples)
        return float(2 * np.arcsin(min(np.linalg.norm(normals[:, None] - normals, axis=2).max() / 2, 1)))

    def flat_axis(self, tolerance: float) -> int | None:
        """The coordinate that is constant on the face, if one is."""
        axis = int(np.argmax(np.abs(self.normals(self.samples[:1])[0])))
        return axis if self.spread < 1e-3 and np.ptp(self.points[:, axis]) <= tolerance else None


class Boundary:
    """The faces of some volumes, as they are now: any change to the model outdates it.

    Volumes are not bonded across the faces that are `parted`.
    """

    def __init__(self, volumes: Iterable[int]) -> None:
        occ.synchronize()
        self.volumes, self.parted = list(volumes), set[int]()
        self.owners: dict[int, list[int]] = defaultdict(list)
        for volume in self.volumes:
            for face in _parts(3, volume):
                self.owners[face].append(volume)
        edges = {
            face: _parts(2, face) + kernel.only(1, model.mesh.getEmbedded(2, face)) for face in self.owners
        }
        self.curves = {tag: Curve(tag) for tag in sorted({tag for tags in edges.values() for tag in tags})}
        self.all_faces = {tag: Surface(tag, [self.curves[c] for c in edges[tag]]) for tag in sorted(edges)}
        self.faces = {tag: face for tag, face in self.all_faces.items() if len(self.owners[tag]) == 1}
        self.beside: dict[int, list[int]] = defaultdict(list)
        for tag in self.faces:
            for curve in edges[tag]:
                self.beside[curve].append(tag)

    @cached_property
    def body(self) -> dict[int, int]:
        """Each volume's body: volumes that are bonded over a face are one."""
        return self._joined_by(set(self.owners) - self.parted)

    @cached_property
    def assembly(self) -> dict[int, int]:
        """The same through joints too."""
        return self._joined_by(set(self.owners))

    def _joined_by(self, faces: set[int]) -> dict[int, int]:
        pairs = [
            list(map(self.volumes.index, self.owners[tag])) for tag in faces if len(self.owners[tag]) == 2
        ]
        return dict(zip(self.volumes, components(len(self.volumes), np.array(pairs)).tolist(), strict=True))

    @cached_property
    def whole(self) -> dict[int, int]:
        """A number for each face, shared by those that carry on one surface, as the halves of a bore do."""
        row = {tag: index for index, tag in enumerate(self.faces)}
        pairs = [
            (row[two[0]], row[two[1]])
            for curve, two in self.beside.items()
            if len(two) == 2 and self._continues(two[0], two[1], self.curves[curve])
        ]
        return dict(zip(self.faces, components(len(row), np.array(pairs)).tolist(), strict=True))

    def whole_face(self, tag: int) -> list[int]:
        return [other for other, number in self.whole.items() if number == self.whole[tag]]

    def _continues(self, first: int, second: int, curve: Curve) -> bool:
        """Whether two faces of one volume have the same slope and curvature along their common curve."""
        if self.owners[first] != self.owners[second] or curve.length < 1e-7:
            return False
        a, b = self.faces[first], self.faces[second]
        at_a, at_b = (
            model.reparametrizeOnSurface(1, curve.tag, curve.parameters[2:7:2], f.tag) for f in (a, b)
        )
        facing = (a.normals(at_a) * b.normals(at_b)).sum(axis=1)
        if np.abs(facing).min() < 1 - 1e-6:
            return False
        bend_a, bend_b = a.bending(at_a), b.bending(at_b) * np.sign(facing)[:, None, None]
        allowed = 0.02 * np.abs(bend_a).max() + 1e-4 / np.linalg.norm(np.ptp(a.box, axis=0))
        return bool(np.abs(bend_a - bend_b).max() <= allowed)

    def bounds(self, volumes: Iterable[int]) -> Floats:
        """The tight box round the volumes. OpenCASCADE's own is loose on curved faces."""
        wanted = set(volumes)
        faces = [face for tag, face in self.all_faces.items() if wanted.intersection(self.owners[tag])]
        loose = np.array(
            [np.min([f.box[0] for f in faces], axis=0), np.max([f.box[1] for f in faces], axis=0)]
        )
        return np.array([[_reach(faces, loose, axis, side) for axis in range(3)] for side in (0, 1)])


def _parts(dim: int, tag: int) -> list[int]:
    return sorted({int(part) for part in model.getAdjacencies(dim, tag)[1]})


def _reach(faces: list[Surface], loose: Floats, axis: int, side: int) -> float:
    sign, span = 2 * side - 1, float(np.ptp(loose, axis=0).max())
    best = max(float((sign * face.points[:, axis]).max()) for face in faces)
    for face in sorted(faces, key=lambda face: -sign * face.box[side, axis])[:12]:
        if sign * face.box[side, axis] > best + 1e-5 * span:
            # Seen from very far away, the nearest point is the outermost one.
            afar = face.box.mean(axis=0) + sign * 1e4 * span * np.eye(3)[axis]
            gap, point = kernel.distance(2, face.tag, afar)
            best = max(best, sign * point[axis]) if np.isfinite(gap) else best
    return round(sign * best, 9) + 0.0
