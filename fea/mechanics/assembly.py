"""Global matrices, from batched products of the scalar shape functions' gradients."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import sparse

from fea.arrays import Floats, Indices
from fea.mechanics import element
from fea.mechanics.elasticity import Properties, as_matrix
from fea.mechanics.threads import in_parallel
from fea.meshing.mesh import Mesh

Batch = tuple[Indices, element.Rule]


class Pattern:
    """Which nodes share an element: the sparsity of every matrix on one mesh."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.size = len(mesh.points)
        starts = np.arange(0, mesh.tets.size + 1, 10, dtype=np.int32)
        ones = np.ones(mesh.tets.size, dtype=np.float32)
        incidence = sparse.csr_array(
            (ones, mesh.tets.ravel().astype(np.int32), starts), shape=(len(mesh.tets), self.size)
        )
        # Converting the symmetric product sorts its indices.
        graph = (incidence.T @ incidence).tocsr()
        graph.sort_indices()
        self.indices, self.indptr = graph.indices, graph.indptr
        numbers = np.arange(graph.nnz, dtype=np.int32)
        self._numbered = sparse.csr_array((numbers, self.indices, self.indptr), shape=graph.shape)

    def slots(self, cells: Indices) -> Indices:
        """Where each pair of each cell's nodes lies in the data, in the order (cell, a, b)."""
        width = cells.shape[1]
        cells = cells.astype(np.int32)
        return np.asarray(
            self._numbered[np.repeat(cells, width, axis=1).ravel(), np.tile(cells, width).ravel()]
        )

    def total(self, local: Callable[[Batch], Floats], batches: Iterable[Batch], width: int) -> Floats:
        """Sum `local`'s (elements, 10, 10, ...) values into (nonzeros, width)."""

        def condensed(batch: Batch) -> tuple[Indices, Floats]:
            slots, inverse = np.unique(self.slots(self.mesh.tets[batch[0]]), return_inverse=True)
            count = len(inverse)
            adder = sparse.csc_array(
                (np.ones(count), inverse, np.arange(count + 1)), shape=(len(slots), count)
            )
            return slots, adder @ local(batch).reshape(count, width)

        data = np.zeros((len(self.indices), width))
        for slots, values in in_parallel(condensed, batches):
            data[slots] += values
        return data

    def blocks(self, data: Floats) -> sparse.bsr_array:
        shape = (3 * self.size, 3 * self.size)
        return sparse.bsr_array((data.reshape(-1, 3, 3), self.indices, self.indptr), shape=shape)

    def scalars(self, data: Floats) -> sparse.csr_array:
        return sparse.csr_array((data.ravel(), self.indices, self.indptr), shape=(self.size, self.size))


def stiffness(pattern: Pattern, properties: Properties) -> sparse.bsr_array:
    """K[ai, bj] = λ H[ai, bj] + μ H[aj, bi] + μ δij H[ak, bk], with H[ai, bj] = ∫ ∂i Na ∂j Nb."""
    mesh = pattern.mesh

    def local(batch: Batch) -> Floats:
        elements, quadrature = batch
        slopes, volumes = element.gradients(mesh.points[mesh.tets[elements]], quadrature)
        flat = slopes.reshape(len(elements), -1, 30)
        H = (flat.transpose(0, 2, 1) @ (flat * volumes[..., None])).reshape(-1, 10, 3, 10, 3)
        by_pair = H.transpose(0, 1, 3, 2, 4).reshape(-1, 100, 9)
        return np.asarray(by_pair @ _hooke(properties.lam[elements], properties.mu[elements]))

    return pattern.blocks(pattern.total(local, element.batches(mesh), 9))


def _hooke(lam: Floats, mu: Floats) -> Floats:
    """The (elements, 9, 9) map from a node pair's H to its K."""
    same, identity = np.eye(9), np.eye(3).ravel()
    transposed = same[[0, 3, 6, 1, 4, 7, 2, 5, 8]]
    return lam[:, None, None] * same + mu[:, None, None] * (transposed + np.outer(identity, identity))


def mass(pattern: Pattern, properties: Properties) -> sparse.csr_array:
    """M[a, b] = ∫ ρ Na Nb, the same in each direction."""
    products = np.einsum("qa,qb->qab", element.FINE.values, element.FINE.values).reshape(-1, 100)

    def local(batch: Batch) -> Floats:
        masses = element.point_volumes(pattern.mesh, batch[0]) * properties.density[batch[0], None]
        return np.asarray(masses @ products)

    return pattern.scalars(pattern.total(local, element.batches(pattern.mesh), 1))


def stress_stiffness(pattern: Pattern, stress_at: Callable[[Batch], Floats]) -> sparse.csr_array:
    """Kσ[a, b] = ∫ ∇Na · σ · ∇Nb, the same in each direction."""
    mesh = pattern.mesh

    def local(batch: Batch) -> Floats:
        slopes, volumes = element.gradients(mesh.points[mesh.tets[batch[0]]], element.FINE)
        weighted = as_matrix(stress_at((batch[0], element.FINE))) * volumes[..., None, None]
        left = (slopes @ weighted).transpose(0, 2, 1, 3).reshape(len(slopes), 10, -1)
        return np.asarray(left @ slopes.transpose(0, 1, 3, 2).reshape(len(slopes), -1, 10))

    return pattern.scalars(pattern.total(local, element.batches(mesh), 1))
