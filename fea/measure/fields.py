"""Named displacement and stress quantities, at nodes or anywhere between them."""

import numpy as np

from fea.arrays import Floats
from fea.case.measures import DISPLACEMENTS, STRESS_COMPONENTS
from fea.measure.places import Places, locate
from fea.mechanics.elasticity import as_matrix
from fea.mechanics.solution import Solution


def stress_value(name: str, stress: Floats) -> Floats:
    if name in STRESS_COMPONENTS:
        return stress[..., STRESS_COMPONENTS.index(name)]
    if name == "von_mises":
        differences = stress[..., :3] - stress[..., [1, 2, 0]]
        return np.asarray(
            np.sqrt(0.5 * (differences**2).sum(axis=-1) + 3 * (stress[..., 3:] ** 2).sum(axis=-1))
        )
    principal = np.linalg.eigvalsh(as_matrix(stress))
    least, greatest = principal[..., 0], principal[..., 2]
    return np.asarray({"s1": greatest, "s3": least, "max_shear": (greatest - least) / 2}[name])


def displacement_value(name: str, displacement: Floats) -> Floats:
    if name == "displacement":
        return np.asarray(np.linalg.norm(displacement, axis=-1))
    return displacement[..., DISPLACEMENTS.index(name)]


def value_of(name: str, state: Floats) -> Floats:
    """The quantity `name` of displacement vectors or stress tensors, whichever it is made from."""
    return displacement_value(name, state) if name in DISPLACEMENTS else stress_value(name, state)


def state_at(solution: Solution, name: str, places: Places) -> Floats:
    """The displacement or stress from which `name` is made."""
    if name in DISPLACEMENTS:
        return places.interpolate(solution.mesh.tets, solution.displacement)
    return places.interpolate(solution.sites, solution.stress)


def sample(solution: Solution, name: str, points: Floats) -> Floats:
    """The quantity at each of `points`; NaN outside the part."""
    index, places = locate(solution.mesh, points)
    values = np.full(len(points), np.nan)
    values[index] = value_of(name, state_at(solution, name, places))
    return values
