"""Stress from displacement: raw within elements, recovered at nodes, and the gap between the two."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fea.arrays import Floats, Indices
from fea.mechanics import element
from fea.mechanics.elasticity import Properties
from fea.mechanics.threads import in_parallel
from fea.meshing.mesh import TET_EDGES, Mesh

_GAUSS = element.GAUSS


def _linear(where: Floats) -> Floats:
    return np.column_stack([np.ones(len(where)), where])


GAUSS_TO_NODES = _linear(element.NODE_POSITIONS) @ np.linalg.inv(_linear(_GAUSS.where))
_PAIRS = np.triu_indices(3)
RIDGE = 1e-3


def displacement_gradients(
    mesh: Mesh, displacement: Floats, elements: Indices, quadrature: element.Rule
) -> Floats:
    """∂u_i/∂x_j as (elements, points, i, j)."""
    tets = mesh.tets[elements]
    slopes, _ = element.gradients(mesh.points[tets], quadrature)
    return np.asarray(displacement[tets].transpose(0, 2, 1)[:, None] @ slopes)


def raw_stress(
    mesh: Mesh,
    properties: Properties,
    displacement: Floats,
    rise: Floats | None,
    batch: tuple[Indices, element.Rule],
) -> Floats:
    """(elements, points, 6), straight from each element's own displacement."""
    elements, quadrature = batch
    local_rise = None if rise is None else rise[mesh.tets[elements]] @ quadrature.values.T
    return properties.stress(elements, displacement_gradients(mesh, displacement, *batch), local_rise)


class Recovery:
    """Smooths stress within each material, never across two."""

    def __init__(self, mesh: Mesh, properties: Properties) -> None:
        self.mesh, self.properties = mesh, properties
        self._all = np.arange(len(mesh.tets))
        if np.ptp(mesh.material) == 0:
            self.sites, self.site_nodes = mesh.tets, np.arange(len(mesh.points))
        else:
            kinds = int(mesh.material.max()) + 1
            keys, sites = np.unique(
                mesh.tets.astype(np.int64) * kinds + mesh.material[:, None], return_inverse=True
            )
            self.sites, self.site_nodes = sites.reshape(mesh.tets.shape), keys // kinds

    def sampled(self, displacement: Floats, rise: Floats | None = None) -> Floats:
        """Raw stress at the four Gauss points of every element."""

        def some(elements: Indices) -> Floats:
            return raw_stress(self.mesh, self.properties, displacement, rise, (elements, _GAUSS))

        return np.concatenate(list(in_parallel(some, element.chunks(self._all))))

    def averaged(self, sampled: Floats) -> Floats:
        """At each site, the mean of its elements' own linear fields."""
        return np.asarray(self._averager @ (GAUSS_TO_NODES @ sampled).reshape(-1, 6))

    def errors(self, sampled: Floats) -> Floats:
        """Zienkiewicz and Zhu's estimate of the error at the Gauss points: smoothed − raw."""
        return np.asarray(_GAUSS.values @ self.averaged(sampled)[self.sites] - sampled)

    def work(self, first: Floats, second: Floats) -> Floats:
        """∫ σ₁ : C⁻¹ : σ₂ over each element, for two fields at the Gauss points."""
        return np.asarray(self.properties.work_density(first, second).mean(axis=1) * self.volumes)

    def fitted(self, sampled: Floats) -> Floats:
        """At each site, from quadratics fitted to the Gauss points around each corner."""
        corners = self.sites[:, :4]
        count = int(corners.max()) + 1
        places = self.mesh.points[self.site_nodes]
        gauss = _GAUSS.values @ self.mesh.points[self.mesh.tets]
        order = np.argsort(corners.ravel(), kind="stable") // 4
        sizes = np.bincount(corners.ravel(), minlength=count)
        starts = np.cumsum(sizes) - sizes
        frames, centres, fits = np.zeros((count, 3, 3)), np.zeros((count, 3)), np.zeros((count, 10, 6))

        def fit(patches: Indices) -> None:
            around = order[starts[patches, None] + np.arange(sizes[patches[0]])]
            centres[patches], frames[patches], fits[patches] = _fit_patches(
                gauss[around].reshape(len(patches), -1, 3), sampled[around].reshape(len(patches), -1, 6)
            )

        alike = (some for size in np.unique(sizes) for some in element.chunks(np.flatnonzero(sizes == size)))
        list(in_parallel(fit, alike))
        parents = np.repeat(np.arange(len(places))[:, None], 2, axis=1)
        parents[self.sites[:, 4:]] = self.sites[:, TET_EDGES]

        def read(some: Indices) -> Floats:
            patches = parents[some]
            local = (places[some, None] - centres[patches])[:, :, None] @ frames[patches]
            weights = sizes[patches] / sizes[patches].sum(axis=1, keepdims=True)
            return np.asarray(((_quadratic(local) @ fits[patches])[:, :, 0] * weights[..., None]).sum(axis=1))

        return np.concatenate([read(some) for some in element.chunks(np.arange(len(places)))])

    @cached_property
    def volumes(self) -> Floats:
        return element.element_volumes(self.mesh)

    @cached_property
    def _averager(self) -> sparse.csr_array:
        sites = self.sites.ravel()
        weights = np.repeat(self.volumes, 10)
        weights /= np.bincount(sites, weights)[sites]
        return sparse.csc_array((weights, sites, np.arange(len(sites) + 1))).tocsr()


def _quadratic(local: Floats) -> Floats:
    products = local[..., _PAIRS[0]] * local[..., _PAIRS[1]]
    return np.concatenate([np.ones((*local.shape[:-1], 1)), local, products], axis=-1)


def _fit_patches(points: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Least squares in coordinates that make each patch round, so that thin ones fit as well."""
    centres = points.mean(axis=1)
    arms = points - centres[:, None]
    spread = arms.transpose(0, 2, 1) @ arms / points.shape[1]
    frames = np.linalg.inv(np.linalg.cholesky(spread)).transpose(0, 2, 1)
    basis = _quadratic(arms @ frames)
    normal = basis.transpose(0, 2, 1) @ basis
    # A patch of few elements cannot fix its curvature: there the fit falls back toward a linear one.
    normal += np.diag([0.0] * 4 + [RIDGE * 100.0] * 6)
    return centres, frames, np.linalg.solve(normal, basis.transpose(0, 2, 1) @ values)
