"""How much each element's error matters to one measured value.

The error in a value is the work of the solution's stress error on the stress error of its
influence field, the response to a unit load shaped like the measurement (Becker and Rannacher).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.arrays import Floats, Indices
from fea.measure.fields import value_of
from fea.measure.reading import Samples
from fea.mechanics import element
from fea.mechanics.elasticity import TIMES_IN_TENSOR, as_matrix
from fea.mechanics.loads import internal_forces
from fea.mechanics.statics import Static

# An influence field only weighs errors, so a rough one serves.
_ROUGH = 3e-3
# A badly resolved mode can be this many times further off than its own estimate says.
_UNDERCUT = 2.0


@dataclass(frozen=True, eq=False)
class Influence:
    """`shares` bound each element's part in the error; `net` lets them cancel, and estimates it."""

    shares: Floats
    net: float


class Influences:
    def __init__(self, static: Static) -> None:
        self._static, self._recovery, self._mesh = static, static.recovery, static.system.mesh

    @cached_property
    def errors(self) -> Floats:
        return self._recovery.errors(self._static.sampled)

    @cached_property
    def _error_energy(self) -> Floats:
        return np.maximum(self._recovery.work(self.errors, self.errors), 0.0)

    @cached_property
    def on_energy(self) -> Influence:
        """Relative, and the measure for values that depend on the whole part's stiffness."""
        total = self._recovery.work(self._static.sampled, self._static.sampled).sum()
        shares = self._error_energy / max(total, 1e-300)
        return Influence(shares, float(shares.sum()))

    def on_lowest(self, eigenvalues: Floats, shapes: Floats) -> Influence:
        """Relative, on the first of these eigenvalues, which a later one may yet undercut.

        A coarse mesh is far too stiff against a thin wall's wrinkling, and hardly at all against
        the bowing of the whole, so it can have them in the wrong order.
        """
        first, *others = (self._on_mode(shape) for shape in shapes)
        shares, net = first.shares, first.net
        for eigenvalue, other in zip(eigenvalues[1:], others, strict=True):
            reach = 1 - eigenvalue / (1 + _UNDERCUT * other.net) / eigenvalues[0]
            if reach > _UNDERCUT * first.net:
                shares, net = shares + other.shares * reach / other.net, max(net, reach)
        return Influence(shares, net)

    def _on_mode(self, shape: Floats) -> Influence:
        """Relative, on an eigenvalue."""
        stress = self._recovery.sampled(shape)
        errors = self._recovery.errors(stress)
        # With the springs' share: a part that sways on them has no strain energy of its own.
        energy = shape.ravel() @ self._static.system.stiffness_times(shape.reshape(-1, 1))[:, 0]
        shares = np.maximum(self._recovery.work(errors, errors), 0) / energy
        return Influence(shares, float(shares.sum()))

    def on_work_of(self, forces: Floats) -> Influence:
        """On the value Σ forces · u."""
        response, _ = self._static.system.solve(forces.reshape(-1, 1), tolerance=_ROUGH)
        errors = self._recovery.errors(self._recovery.sampled(response.reshape(-1, 3)))
        shares = np.sqrt(self._error_energy * np.maximum(self._recovery.work(errors, errors), 0.0))
        return Influence(shares, abs(float(self._recovery.work(self.errors, errors).sum())))

    def on_displacement(self, name: str, samples: Samples, chosen: int | None) -> Influence:
        which = np.arange(len(samples.values)) if chosen is None else np.array([chosen])
        weights = np.ones(1) if samples.weights is None else samples.weights
        places = samples.places[which]
        pulls = _slopes(name, samples.states[which]) * weights[:, None]
        shares = element.shape_functions(places.where)[0][..., None] * pulls[:, None]
        return self.on_work_of(
            element.scatter(self._mesh.tets[places.elements], shares, len(self._mesh.points))
        )

    def on_stress(self, name: str, state: Floats, elements: Indices) -> Influence:
        """On the mean of a stress over `elements`: the part of its error that comes from afar."""
        strain = (
            as_matrix(_slopes(name, state[None])[0] / TIMES_IN_TENSOR)
            / self._recovery.volumes[elements].sum()
        )
        gradient = np.broadcast_to(strain, (len(elements), 4, 3, 3))
        stress = self._recovery.properties.stress(elements, gradient)
        shares = internal_forces(self._mesh, elements, element.GAUSS, stress)
        return self.on_work_of(element.scatter(self._mesh.tets[elements], shares, len(self._mesh.points)))


def _slopes(name: str, states: Floats) -> Floats:
    """The derivative of a named quantity with respect to each component of its state."""
    step = 1e-6 * (np.abs(states).max() or 1.0)
    moved = states[:, None] + step * np.eye(states.shape[1])
    return np.asarray((value_of(name, moved) - value_of(name, states)[:, None]) / step)
