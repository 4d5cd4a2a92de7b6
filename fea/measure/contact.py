"""What a contact or a resting support carries, and how it has moved."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fea.arrays import Flags, Floats, Indices
from fea.errors import InputError
from fea.figures import spell
from fea.measure.element_clipping import lattice
from fea.measure.grip import grip
from fea.measure.places import Places, on_surface, region_of
from fea.measure.samples import Reading, Samples
from fea.mechanics import element
from fea.mechanics.constraints import rigid
from fea.mechanics.contact.points import SHIFTED
from fea.mechanics.facets import FacetQuadrature
from fea.mechanics.smoothing import smoothed_on_surface
from fea.mechanics.state import State, Touch
from fea.meshing import topology
from fea.meshing.interfaces import across
from fea.meshing.mesh import Selection, TetMesh
from fea.model.checks import Measure

# A grip above this is mostly the noise of a force that is zero.
MOST_GRIP = 100.0
_LATTICE, _CELLS = lattice(10)
_FINE = element.shape_functions(_LATTICE[_CELLS].mean(axis=1))[0]


def facets_of(mesh: TetMesh, touch: Touch) -> FacetQuadrature:
    return FacetQuadrature.over(mesh, Selection(touch.faces, touch.faces[:0]))


def touches_of(state: State, name: str, resting: bool) -> dict[int, Touch]:
    """Those of a resting support, or of a contact or a bolted joint, by their place among the state's."""
    role = "rest" if resting else "contact"
    return {
        k: each
        for k, each in enumerate(state.touches)
        if each.joint.role == role and name in each.joint.names
    }


def closed_shares(touch: Touch) -> Floats:
    """Of each triangle's area."""
    if touch.modulus:
        return np.asarray(((touch.gap - touch.pressure / touch.modulus) @ _FINE.T < 0).mean(axis=1))
    return np.asarray((touch.pressure > 0) @ np.repeat([2 / 15, 1 / 5], 3))


def pressures(mesh: TetMesh, touch: Touch) -> tuple[Floats, Floats]:
    """At each triangle's nodes: the pressure, and how far it was smoothed to be so."""
    if touch.modulus:
        return touch.pressure, np.zeros_like(touch.pressure)
    raw, faces = -(touch.traction * mesh.normals[touch.faces]).sum(axis=2), touch.faces
    smooth = np.zeros_like(raw)
    for own in (mesh.patch[faces] == patch for patch in np.unique(mesh.patch[faces])):
        keys = ("faces", "owner", "side", "patch", "normals")
        face = replace(mesh, **{key: getattr(mesh, key)[faces[own]] for key in keys})
        values = np.zeros((len(mesh.points), 1))
        values[face.faces, 0] = raw[own]
        smooth[own] = smoothed_on_surface(face, mesh.tets, np.arange(len(values)), values)[face.faces, 0]
    smooth = np.maximum(smooth, 0.0) * (touch.pressure > 0)
    noise = np.sqrt(((raw - smooth) ** 2).mean(axis=1, keepdims=True))
    return smooth, noise * touch.pressure.any(axis=1, keepdims=True) * np.ones(6)


def reader_of(state: State, name: str, resting: bool) -> "ContactReader":
    """For the greatest values of a resting support or a joint."""
    return ContactReader(
        state, Measure("opening", support=name) if resting else Measure("opening", contact=name)
    )


class ContactReader:
    """Each public method is the measure of its name."""

    def __init__(self, state: State, measure: Measure) -> None:
        self._mirrors = state.part.held_faces("symmetry", "sliding")
        self._state, self._mesh, self._measure = state, state.mesh, measure
        self.touches = touches_of(state, measure.contact or measure.support or "", measure.contact is None)
        if not self.touches:
            region_of(self._mesh, measure)  # It refuses a bolt that has no contact.
        self._facets = {k: facets_of(self._mesh, each) for k, each in self.touches.items()}
        self.area = sum(each.size for each in self._facets.values())
        self._centre = (
            np.sum([each.size * each.centroid for each in self._facets.values()], axis=0) / self.area
        )

    def _at_nodes(self, index: int, field: Floats) -> Floats:
        found = np.zeros_like(self._mesh.points)
        found[self._facets[index].cells] = field
        return found

    def _work(self, motions: dict[int, Floats]) -> Reading:
        """Of the contact forces, through a (triangles, 6, 3) motion of each touch."""
        value = sum(
            np.einsum("tab,tai,tbi->", self._facets[k].overlaps(), each, self.touches[k].traction)
            for k, each in motions.items()
        )
        return Reading(
            float(value), self._centre, on_joints={k: self._at_nodes(k, each) for k, each in motions.items()}
        )

    def _pressing(self, times: float = 1.0) -> Reading:
        return self._work({k: -times * each.normals for k, each in self._facets.items()})

    def contact_force(self) -> Reading:
        """The pressure's sum; but in a round seat with no interference, the force that passes through."""
        is_round = any(topology.turning(each.normals).max() > 1e-6 for each in self._facets.values())
        if not is_round or any(each.is_fitted for each in self.touches.values()):
            return self._pressing()
        net = sum(each.size * each.mean(self.touches[k].traction) for k, each in self._facets.items())
        # The mirror image cancels what pushes across a plane of symmetry.
        mirrors, seat = self._mirrors, np.concatenate([each.cells.ravel() for each in self._facets.values()])
        normals = self._mesh.normals[mirrors[np.isin(self._mesh.faces[mirrors], seat).any(axis=1)], 0]
        free = rigid.null_space(normals, 1e-3) if len(normals) else np.eye(3)
        net = free @ (free.T @ net)
        return self._work(
            {k: 0 * each.arms + topology.unit(np.asarray(net)) for k, each in self._facets.items()}
        )

    def contact_area(self) -> Reading:
        closed = sum(
            each.weights.sum(axis=1) @ closed_shares(self.touches[k]) for k, each in self._facets.items()
        )
        return Reading(float(closed), self._centre)

    def grip_factor(self) -> Reading:
        """The least among its pairs of bodies."""
        body, pairs = self._mesh.body[self._mesh.owner], dict[tuple[int, ...], list[int]]()
        for k, each in self.touches.items():
            pairs.setdefault(tuple(sorted(body[[each.faces[0], *each.others[:1]]])), []).append(k)
        found = [(keys, *grip([(self._facets[k], self.touches[k]) for k in keys])) for keys in pairs.values()]
        keys, value, slopes = min(found, key=lambda each: each[1])
        if value > MOST_GRIP:
            return Reading(None)
        return replace(
            self._work(dict(zip(keys, slopes, strict=True))),
            value=value,
            location=self._facets[keys[0]].centroid,
        )

    def contact_pressure(self) -> Reading:
        if self._measure.take == "mean":
            return self._pressing(1 / self.area)
        fields = {k: pressures(self._mesh, each) for k, each in self.touches.items()}
        reading, index, triangle, where = self._pick(lambda k: fields[k][0], lambda k: fields[k][1])
        # A mean about the nearest corners stands for the value at the point.
        facets, hat = self._facets[index], np.zeros(len(self._mesh.points))
        hat[facets.cells[triangle, :3]] = where
        corners = hat[facets.cells[:, :3]]
        weights = np.hstack([corners, (corners + np.roll(corners, -1, axis=1)) / 2])
        motion = -facets.normals * weights[..., None] / (facets.size * facets.mean(weights))
        return replace(reading, on_joints={index: self._at_nodes(index, motion)})

    def opening(self) -> Reading:
        return self._moved(lambda k: self.touches[k].gap, lambda k: self._facets[k].normals)

    def sliding_distance(self) -> Reading:
        """Where the joint is closed."""

        def slip(k: int) -> Floats:
            return np.asarray(
                self.touches[k].slip * ((self.touches[k].pressure > 0) * self.touches[k].sliding)[..., None]
            )

        return self._moved(lambda k: np.linalg.norm(slip(k), axis=2), lambda k: topology.unit(slip(k)))

    def _moved(self, field: Callable[[int], Floats], direction: Callable[[int], Floats]) -> Reading:
        if self._measure.take == "mean":
            shares = {k: each.weights @ each.values @ SHIFTED / self.area for k, each in self._facets.items()}
            reading = Reading(float(sum((each * field(k)).sum() for k, each in shares.items())), self._centre)
        else:
            reading, index, triangle, where = self._pick(field, lambda k: 0 * field(k))
            shares = {index: np.zeros_like(field(index))}
            shares[index][triangle] = topology.quadratic_shapes(where)
        forces = np.zeros_like(self._mesh.points)
        for k, each in shares.items():
            touch, pulls = self.touches[k], (each * (field(k) > 0))[..., None] * direction(k)
            forces -= element.scatter(self._facets[k].cells, pulls, len(forces))
            if len(touch.others):
                forces += element.scatter(across(self._mesh, touch.faces, touch.others), pulls, len(forces))
        return replace(reading, forces=forces)

    def _pick(
        self, field: Callable[[int], Floats], noise: Callable[[int], Floats]
    ) -> tuple[Reading, int, int, Floats]:
        """The value at the check's point, or the extreme; with its touch, its triangle and its place on
        that."""
        mesh, measure = self._mesh, self._measure
        index, triangle, where = map(np.concatenate, zip(*self._candidates(), strict=True))
        if not len(index):
            raise InputError(
                f"{measure.origin}: the point at = {spell(measure.at or ())} is not on the faces of "
                f'"{measure.contact or measure.support}". Move it onto them; `fea show` draws them.'
            )
        shapes, faces = topology.quadratic_shapes(where), np.zeros(len(index), dtype=int)
        values, scatter = np.zeros((2, len(index)))
        for k, own in ((k, index == k) for k in self.touches):
            faces[own] = self.touches[k].faces[triangle[own]]
            values[own], scatter[own] = (
                (shapes[own] * each(k)[triangle[own]]).sum(axis=1) for each in (field, noise)
            )
        corners = element.NODE_POSITIONS[topology.SIDES[mesh.side[faces], :3]]
        places = Places(mesh.owner[faces], np.einsum("pa,pai->pi", where, corners))
        values = np.maximum(values, 0.0)
        samples, best = (
            Samples(places, places.points(mesh), values[:, None], values),
            int((-values if measure.take == "min" else values).argmax()),
        )
        reading = Reading(float(values[best]), samples.points[best], samples, best, scatter=scatter)
        return reading, int(index[best]), int(triangle[best]), where[best]

    def _candidates(self) -> Iterator[tuple[Indices, Indices, Floats]]:
        mesh = self._mesh
        for k, touch in self.touches.items():
            if self._measure.at:
                faces, where = on_surface(mesh, np.array(self._measure.at), touch.faces)
                triangle, where = topology.lookup(touch.faces, faces[:1]), where[:1]
            else:
                keys = (
                    mesh.patch[touch.faces, None].astype(np.int64) * len(mesh.points)
                    + mesh.faces[touch.faces]
                )
                triangle, node = np.divmod(np.unique(keys, return_index=True)[1], 6)
                where = element.corner_weights(element.TRIANGLE_NODES)[node]
            yield np.full(len(triangle), k), triangle, where


def on_edge_of_contact(touch: Touch) -> Flags:
    """The triangles that are closed in part."""
    closed = touch.pressure > 0
    return np.asarray(closed.any(axis=1) & ~closed.all(axis=1))
