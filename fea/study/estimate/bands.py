"""A long, narrow fillet or groove, of which only one stretch need be refined.

Along a band of constant shape, the stress in the notch is a linear function of the stress that reaches it,
and a mean over a ball a few elements wide gives that well on a coarse mesh. In the band's own axes the
stress across it and the shear along it do not couple, so each is a multiple of that at the fine stretch:

    σ(x) = R (λ₁ σ_across + λ₂ σ_along) Rᵀ,

with λ₁ and λ₂ fitted to the two means, and R the turn from one place's axes to the other's. What the fit
leaves over is added to the result. Only places with the same surroundings are compared: an end, a hole or a
load nearby is left to be refined as any other rival.

A cycle has such a stress for each instant. Those of a turning part are counted from each place's own angle,
so that they are alike all round a shoulder.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fea.arrays import Flags, Floats, Indices
from fea.mechanics import element
from fea.mechanics.recovery import gauss_to
from fea.mechanics.state import MeshedPart
from fea.meshing import topology
from fea.model.cycles import Cycle, at_angles, instants_of
from fea.model.tensors import COLUMNS, ROWS, TIMES_IN_TENSOR, as_matrix, square_to_any
from fea.study import tuning

# In a band's axes, of which the first runs along it: the shear along it.
_ALONG = np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]], dtype=bool)
_SURFACE_RULE = element.rule(2, 5)
# The kernel is nearly linear over a cube this many times smaller than its radius. A band's axes need more.
_LUMPS, _SURFACE_LUMPS = 10, 20
_SAME_AREAS, _SAME_VOLUME = 0.03, 0.02

# A reflection x → Q x + b, or a product of them.
_Image = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Cover:
    """The samples that a finer stretch speaks for, and the most that each can be in truth."""

    samples: Indices
    ceilings: Floats


class Band:
    """`sizes` are those at the mesh's corners. Its stations lie a quarter of a ball's radius apart."""

    def __init__(self, part: MeshedPart, patch: int, least_radius: float, sizes: Floats) -> None:
        mesh = self._mesh = part.mesh
        own = mesh.patch == patch
        self._nodes = KDTree(mesh.points[np.unique(mesh.faces[own])])
        coarse = np.average(sizes[mesh.faces[own, :3]].mean(axis=1), weights=sizes[mesh.faces[own, 0]] ** 2)
        self._radius = max(tuning.BAND_BALL * float(coarse), least_radius)
        near = np.flatnonzero(self._within(mesh.points[mesh.faces[:, :3]]))
        mirrors, self._images = _mirrors(part, near)
        spread = np.unique(np.floor(4 * self._nodes.data / self._radius), axis=0, return_index=True)[1]
        self._stations = KDTree(self._nodes.data[spread])
        self._centres, self._axes = self._centre_line(np.flatnonzero(own), self._stations.data)
        self._prepare_means(sizes)
        self._typical = self._alike(near[~np.isin(mesh.patch[near], mirrors)], patch)

    def _within(self, corners: Floats) -> Flags:
        """The cells that a ball may reach."""
        reach = self._radius + np.ptp(corners, axis=1).max(axis=1)
        gaps, _ = self._nodes.query(corners.mean(axis=1), distance_upper_bound=reach.max())
        return np.asarray(gaps < reach)

    def _kernel(self, centres: Floats, points: KDTree) -> sparse.coo_array:
        pairs = KDTree(centres).sparse_distance_matrix(points, self._radius, output_type="ndarray")
        weights = 1 - (pairs["v"] / self._radius) ** 2
        return sparse.coo_array(
            (weights * weights * weights, (pairs["i"], pairs["j"])), shape=(len(centres), points.n)
        )

    def _surface(self, faces: Indices) -> tuple[Floats, Floats]:
        """Quadrature points and their area vectors, with their mirror images."""
        nodes, rule = self._mesh.points[self._mesh.faces[faces]], _SURFACE_RULE
        points = (rule.values @ nodes).reshape(-1, 3)
        areas = (element.area_vectors(nodes, rule.slopes) * rule.weights[:, None]).reshape(-1, 3)
        return np.vstack([points @ Q.T + b for Q, b in self._images]), np.vstack(
            [areas @ Q.T for Q, _ in self._images]
        )

    def _centre_line(self, faces: Indices, centres: Floats) -> tuple[Floats, Floats]:
        """Each station moved across the band to its middle, and the axes there as rows."""
        points, vectors = self._surface(faces)
        origin = points.mean(axis=0)
        arms = points - origin
        moments = np.hstack([np.ones((len(arms), 1)), arms, arms[:, ROWS] * arms[:, COLUMNS]])
        areas = np.linalg.norm(vectors, axis=1)
        cloud, lumps = _lumped(points, areas, self._radius / _SURFACE_LUMPS)
        moments = lumps @ moments
        for _ in range(20):
            weights = self._kernel(centres, cloud)
            sums = weights @ moments
            sums /= np.maximum(sums[:, :1], 1e-300)
            middle = sums[:, 1:4]
            along = np.linalg.eigh(as_matrix(sums[:, 4:]) - middle[:, :, None] * middle[:, None])[1][..., 2]
            centres = centres + (step := _square_to(origin + middle - centres, along))
            if np.abs(step).max() < 1e-3 * self._radius:
                break
        outward = topology.unit(_square_to(weights @ (lumps @ topology.unit(vectors)), along))
        return centres, np.stack([along, outward, np.cross(along, outward)], axis=1)

    def _prepare_means(self, sizes: Floats) -> None:
        """The elements' Gauss points summed into lumps, and for each mirror image the lumps' weights in each
        station's mean."""
        mesh = self._mesh
        near = np.flatnonzero(self._within(mesh.points[mesh.tets[:, :4]]))
        large = sizes[mesh.tets[near, :4]].max(axis=1) > self._radius / 8
        self._elements, points, volumes, spreads = np.append(near[~large], near[large]), [], [], []
        for some, rule in ((near[~large], element.GAUSS), (near[large], element.FINE)):
            points.append((rule.values @ mesh.points[mesh.tets[some]]).reshape(-1, 3))
            volumes.append(element.point_volumes(mesh, some, rule).ravel())
            spreads.append(sparse.kron(sparse.eye_array(len(some)), gauss_to(rule.where), "csr"))
        cloud, lumps = _lumped(np.vstack(points), np.concatenate(volumes), self._radius / _LUMPS)
        self._spread = lumps @ sparse.block_diag(spreads, "csr")
        self._weights = [self._kernel((self._centres - b) @ Q, cloud) for Q, b in self._images]

    def _alike(self, faces: Indices, patch: int) -> Flags:
        """The stations with the usual area of each face and region about them, and volume of each part."""
        mesh = self._mesh
        points, vectors = self._surface(faces)
        patches = np.unique(mesh.patch[faces])
        held = [mesh.patch[faces] == each for each in (patch, *patches)]
        held += [np.isin(faces, region.faces) for region in mesh.regions.values()]
        labels = np.repeat(np.transpose(held), len(_SURFACE_RULE.weights), axis=0)
        labels = np.tile(labels, (len(self._images), 1)).astype(float)
        cloud, lumps = _lumped(points, np.linalg.norm(vectors, axis=1), self._radius / _SURFACE_LUMPS)
        areas = self._kernel(self._centres, cloud) @ (lumps @ labels)
        parts = np.repeat(mesh.part[self._elements, None] == np.unique(mesh.part), 4, axis=0).astype(float)
        volumes = sum(weights @ (self._spread @ parts) for weights in self._weights)
        self._volumes = np.maximum(np.sum(volumes, axis=1), 1e-300)

        def near_median(values: Floats, share: float) -> Flags:
            usual = np.median(values, axis=0)
            return np.asarray(np.abs(values - usual).sum(axis=1) < share * usual.sum())

        return np.asarray(
            (areas[:, np.median(areas, axis=0) == 0].sum(axis=1) <= 1e-4 * areas[:, 0])
            & near_median(areas[:, :1], _SAME_AREAS)
            & near_median(areas[:, 1:], _SAME_AREAS)
            & near_median(np.asarray(volumes), _SAME_VOLUME)
        )

    def _means(self, sampled: Floats) -> tuple[Floats, Floats]:
        """The mean stress about each station, as a matrix for each instant, and the root mean square about
        it."""
        raw = sampled[self._elements].reshape(-1, sampled.shape[-1])
        pairs = zip(self._images, self._weights, strict=True)
        squares = self._spread @ (instants_of(raw) ** 2 @ TIMES_IN_TENSOR).sum(axis=1)
        raw = self._spread @ raw
        means = sum(Q @ as_matrix(instants_of(w @ raw)) @ Q.T for (Q, _), w in pairs)
        means = means / self._volumes[:, None, None, None]
        variance = sum(w @ squares for w in self._weights) / self._volumes - (means**2).sum(axis=(1, 2, 3))
        return means, np.sqrt(np.maximum(variance, 0.0))

    def gaps(self, points: Floats) -> Floats:
        """To its nearest node."""
        return np.asarray(self._nodes.query(points)[0])

    def cover(
        self,
        sampled: Floats,
        value: Callable[[Floats], Floats],
        points: Floats,
        tensors: Floats,
        sizes: Floats,
        cycle: Cycle | None,
    ) -> Cover | None:
        """For the samples of a search for the greatest `value`, each with its element size."""
        gaps = self.gaps(points)
        station, values = self._stations.query(points)[1], value(tensors)
        beside = (gaps < sizes) & self._typical[station]
        on_band = np.flatnonzero(beside & (gaps < 1e-6 * sizes))
        if not len(on_band):
            return None
        means, spreads = self._means(sampled)
        shifts = _from_own_angle(cycle, self._centres, means.shape[1])
        means = np.einsum("skl,slij->skij", shifts, means)
        endured = tensors[on_band[values[on_band].argmax()], 6 * means.shape[1] :]

        def of_matrices(matrices: Floats) -> Floats:
            flat = matrices[..., ROWS, COLUMNS].reshape(*matrices.shape[:-3], -1)
            return value(
                np.concatenate([flat, np.broadcast_to(endured, (*flat.shape[:-1], len(endured)))], -1)
            )

        drive = of_matrices(means)[station[on_band]]
        coarser = np.maximum(sizes[on_band] / sizes[on_band].min(), tuning.BAND_UNEVEN)
        merit = drive / max(np.abs(drive).max(), 1e-300) - tuning.BAND_FINER * coarser
        lead = on_band[merit.argmax()]
        apart = points - points[lead]
        stretch = np.abs(apart @ self._axes[station[lead], 0]) < tuning.BAND_STRETCH * sizes[lead]
        stretch &= np.linalg.norm(apart, axis=1) < self._radius
        best = np.flatnonzero(stretch & beside)
        best = best[np.argsort(-values[best])[:16]]
        own = station[best[0]]
        # A thin wall's bending has no mean.
        if not np.linalg.norm(means[own]) > spreads[own]:
            return None
        peaks = as_matrix(_from_own_angle(cycle, points[best], means.shape[1]) @ instants_of(tensors[best]))
        ceilings = self._ceilings(of_matrices, means, spreads, own, self._local(peaks, station[best], own))
        ceilings += values[best[0]] - ceilings[own]
        covered = np.flatnonzero(beside & ~stretch)
        return Cover(covered, ceilings[station[covered]])

    def _local(self, matrices: Floats, stations: Indices, like: int) -> Floats:
        """In the stations' own axes, which run the same way along the band as those of `like`."""
        axes = self._axes[stations]
        axes[:, ::2] *= np.where(axes[:, 0] @ self._axes[like, 0] < 0, -1, 1)[:, None, None]
        return np.asarray(axes[:, None] @ matrices @ axes.swapaxes(1, 2)[:, None])

    def _ceilings(
        self, value: Callable[[Floats], Floats], means: Floats, spreads: Floats, own: int, peaks: Floats
    ) -> Floats:
        """At each station, the greatest value that the stresses `peaks` at station `own` stand for."""
        known = self._axes[own] @ means[own] @ self._axes[own].T
        size, ceilings, misfits = np.linalg.norm(known), [], []
        # Which way along the band and across it an axis points is chance, so each is tried.
        for along, across in itertools.product((1.0, -1.0), repeat=2):
            axes = self._axes * np.array([[along], [1], [across]])
            local = axes[:, None] @ means @ axes.swapaxes(1, 2)[:, None]
            factors = np.ones_like(local)
            for k, block in itertools.product(range(len(known)), (_ALONG, ~_ALONG)):
                # A stress that the fine stretch hardly carries says nothing of how the notch raises it.
                if np.linalg.norm(seen := known[k][block]) > 0.1 * size / len(known) ** 0.5:
                    factors[:, k, block] = (local[:, k, block] @ seen / (seen @ seen))[:, None]
            misfits.append(np.linalg.norm((local - factors * known).reshape(len(local), -1), axis=1) / size)
            unseen = np.maximum(spreads - spreads[own], 0.0) / size
            doubt = np.maximum(np.hypot(misfits[-1], unseen) - tuning.BAND_NOISE, 0.0)
            turned = axes.swapaxes(1, 2)[:, None, None] @ (factors[:, None] * peaks) @ axes[:, None, None]
            ceilings.append(value(turned).max(axis=1) + tuning.BAND_DOUBT * doubt * np.linalg.norm(peaks[0]))
        return np.asarray(np.choose(np.argmin(misfits, axis=0), ceilings))


def _lumped(points: Floats, volumes: Floats, side: float) -> tuple[KDTree, sparse.csr_array]:
    """The centroid of the points in each cube of that side, and the matrix that integrates over the cubes."""
    cubes = np.floor((points - points.min(axis=0)) / side).astype(np.int64)
    cube = np.unique(np.ravel_multi_index(cubes.T, cubes.max(axis=0) + 1), return_inverse=True)[1]
    lumps = sparse.csr_array((volumes, (cube, np.arange(len(cube)))))
    return KDTree(abs(lumps) @ points / np.maximum(abs(lumps).sum(axis=1), 1e-300)[:, None]), lumps


def _from_own_angle(cycle: Cycle | None, points: Floats, count: int) -> Floats:
    """For each point, the weights of the instants in those that start from its own angle about the axis."""
    if cycle is None or cycle.axis is None:
        return np.broadcast_to(np.eye(count), (len(points), count, count))
    arms, first = points - cycle.center, square_to_any(np.array(cycle.axis))
    angles = np.arctan2(arms @ np.cross(cycle.axis, first), arms @ first)
    return at_angles(angles[:, None] + 2 * np.pi * np.arange(count) / count, count)


def _square_to(vectors: Floats, axes: Floats) -> Floats:
    return np.asarray(vectors - axes * (vectors * axes).sum(axis=1, keepdims=True))


def _mirrors(part: MeshedPart, near: Indices) -> tuple[list[int], list[_Image]]:
    """The flat sliding faces among these triangles that bound the whole part, and its images in them."""
    mesh, patches = part.mesh, []
    images, planes = [(np.eye(3), np.zeros(3))], set[tuple[float, ...]]()
    faces = np.intersect1d(part.held_faces("sliding", "symmetry"), near)
    for patch in np.unique(mesh.patch[faces]):
        own = faces[mesh.patch[faces] == patch]
        normal = mesh.normals[own[0], 0]
        level, heights = mesh.points[mesh.faces[own[0], 0]] @ normal, mesh.points @ normal
        if not topology.is_flat(mesh.normals[own], 1e-6) or heights.max() > level + 1e-6 * np.ptp(heights):
            continue
        patches.append(int(patch))
        if (plane := tuple(normal.round(4) + 0.0)) not in planes and len(planes) < 3:
            planes.add(plane)
            flip = np.eye(3) - 2 * np.outer(normal, normal)
            images += [(flip @ Q, flip @ b + 2 * level * normal) for Q, b in images]
    return patches, images
