"""Stress from displacement: raw within elements, recovered at nodes, and the gap between the two."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fea.arrays import Floats, Indices
from fea.mechanics import element
from fea.mechanics.elasticity import Properties
from fea.mechanics.smoothing import smoothed_on_surface
from fea.mechanics.threads import in_parallel
from fea.meshing.mesh import Mesh

_GAUSS = element.GAUSS


def _linear(where: Floats) -> Floats:
    return np.column_stack([np.ones(len(where)), where])


GAUSS_TO_NODES = _linear(element.NODE_POSITIONS) @ np.linalg.inv(_linear(_GAUSS.where))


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

    def recovered(self, sampled: Floats) -> Floats:
        """The stress that is reported: averaged, and on the surface also smoothed."""
        return smoothed_on_surface(self.mesh, self.sites, self.site_nodes, self.averaged(sampled))

    @cached_property
    def volumes(self) -> Floats:
        return element.element_volumes(self.mesh)

    @cached_property
    def _averager(self) -> sparse.csr_array:
        sites = self.sites.ravel()
        weights = np.repeat(self.volumes, 10)
        weights /= np.bincount(sites, weights)[sites]
        return sparse.csc_array((weights, sites, np.arange(len(sites) + 1))).tocsr()
