"""Safety factors: the least strength over stress in a check's place, material by material."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Indices
from fea.figures import spell
from fea.measure.places import Places
from fea.measure.samples import Reading, Samples
from fea.mechanics.state import MeshedPart
from fea.model import strength
from fea.model.checks import Measure
from fea.model.measures import BUCKLING_FACTOR, WELD_STRESS, Dimension, Family, MeasureKind
from fea.model.structure import ElasticMaterial
from fea.model.tensors import as_matrix, principal
from fea.study import tuning
from fea.study.estimate.peaks import scatter_at
from fea.study.estimate.solved_mesh import LoadedMesh

_TENSION, _SHEAR = np.eye(6)[0], np.eye(6)[3]


@dataclass(frozen=True, eq=False)
class Safety:
    """A `factor`, or None; `remark` says why there is none, or where it is if not at the checked value.

    `rough` is that other place, while its stress is not yet accurate.
    """

    factor: float | None = None
    remark: str = ""
    rough: Places | None = None

    @property
    def rank(self) -> float:
        """The least governs. A strength that is needed and unknown comes before any factor."""
        return self.factor or (0.0 if self.remark else np.inf)


def usage(materials: tuple[ElasticMaterial, ...], which: Indices, stress: Floats) -> Floats:
    """The share of strength that each stress uses in `materials[which]`; NaN where that is unknown."""
    used = np.full(which.shape, np.nan)
    for index, material in enumerate(materials):
        if strength.has_strength(material):
            used[which == index] = strength.usage(material, stress[which == index])
    return used


def site_usage(part: MeshedPart, stress: Floats) -> Floats:
    return usage(part.materials, part.site_materials, stress)


def safety(loaded: LoadedMesh, measure: Measure) -> Safety:
    """In one load case."""
    kind, materials = measure.kind, loaded.state.part.materials
    if measure.cycle or (kind is not BUCKLING_FACTOR and kind.dimension is not Dimension.STRESS):
        return Safety()
    reading = loaded.reading(measure)
    if kind is BUCKLING_FACTOR:
        return Safety(reading.value)
    if (
        not any(map(strength.has_strength, materials))
        or reading.value is None
        or kind.family is Family.CONTACT
    ):
        return Safety()
    if kind.family is Family.BOLT:
        bolt = next(each for each in loaded.state.part.bolts if each.name == measure.bolt)
        return Safety(
            (materials[bolt.material].yield_strength or 0.0) / reading.value if reading.value else None
        )
    if reading.samples and reading.blend:
        which = loaded.mesh.material[reading.samples.places.elements]
        return _least(materials, which, usage(materials, which, reading.samples.tensors))
    if reading.samples and reading.chosen is not None:
        return _local(loaded, measure, reading.samples, reading.chosen)
    which, stress = (
        _means(loaded, kind, reading.samples) if reading.samples else _nominal(loaded, kind, reading)
    )
    return _least(materials, which, usage(materials, which, stress))


def _least(materials: tuple[ElasticMaterial, ...], which: Indices, used: Floats) -> Safety:
    if not np.isnan(used).any():
        return Safety(float(1 / used.max()) if used.max() > 0 else None)
    material = materials[which[np.isnan(used).argmax()]]
    if strength.has_strength(material):
        why = f"{material.name} is brittle and in tension here, and has no tensile_strength"
    else:
        why = "one of the materials here has no strength"
    return Safety(None, f"There is no safety factor: {why}. Give one under its material.")


def _local(loaded: LoadedMesh, measure: Measure, samples: Samples, chosen: int) -> Safety:
    """At the value's own place, and at any other in the search that is clear of sharp edges."""
    materials, which = loaded.state.part.materials, loaded.mesh.material[samples.places.elements]
    used = usage(materials, which, samples.tensors)
    others = np.flatnonzero(~(used <= used[chosen]))
    if len(others) and not measure.at:
        others = others[loaded.clear_of_edges(samples.places[others], samples.points[others])]
        if len(others) and used[others].max() > (1 + 2 * loaded.accuracy) * used[chosen]:
            used[others] = np.minimum(used, _along_bands(loaded, measure, samples, which))[others]
    among = np.append(chosen, others)
    found = _least(materials, which[among], used[among])
    worst = among[used[among].argmax()]
    if found.factor is None or measure.at or used[worst] <= (1 + 2 * loaded.accuracy) * used[chosen]:
        return found
    material, place = materials[which[worst]], samples.places[np.array([worst])]
    scatter = scatter_at(loaded.solved, lambda stress, _: strength.known_usage(material, stress), place)[0]
    within = f" in {material.name}" if which[worst] != which[chosen] and material.name != "material" else ""
    remark = (
        f"The safety factor is least{within} near {spell(samples.points[worst], loaded.on.extent, 4)} mm."
    )
    # It has no error bar of its own, so the stress there is taken at the top of its likely range.
    error = float(tuning.SCATTER_SHARE * scatter / used[worst])
    return Safety(found.factor / (1 + error), remark, place if error > loaded.accuracy else None)


def _along_bands(loaded: LoadedMesh, measure: Measure, samples: Samples, which: Indices) -> Floats | float:
    """The most that each sample can use, on the coarse stretches of a fillet that a finer one speaks for."""
    if measure not in loaded.stretches or np.ptp(which):
        return np.inf
    material = loaded.state.part.materials[which[0]]
    found = loaded.on.bands.ceilings(
        loaded.solved, lambda stress: strength.known_usage(material, stress), samples, loaded.edges
    )
    return np.inf if found is None else found


def _means(loaded: LoadedMesh, kind: MeasureKind, samples: Samples) -> tuple[Indices, Floats]:
    """Each material's own mean, as the simple stress that it stands for."""
    assert samples.weights is not None
    materials, which = loaded.state.part.materials, loaded.mesh.material[samples.places.elements]
    present, stresses = np.unique(which), []
    for index in present:
        weights = samples.weights * (which == index) / samples.weights[which == index].sum()
        if materials[index].yield_strength:
            stresses.append(weights @ samples.values / (kind.strength or 1.0) * _TENSION)
        elif kind.signed:
            stresses.append(weights @ samples.values * (_TENSION if kind.strength == 1 else _SHEAR))
        else:
            least, _, greatest = weights @ principal(samples.tensors)
            stresses.append(greatest * _TENSION + least * np.eye(6)[1])
    return present, np.array(stresses)


def _nominal(loaded: LoadedMesh, kind: MeasureKind, reading: Reading) -> tuple[Indices, Floats]:
    """The fibres' bending stress on the transformed section, or each material's mean."""
    assert reading.cut is not None and reading.carried is not None
    cut, simple = reading.cut, _SHEAR if kind.profile == "shear" else _TENSION
    if kind is WELD_STRESS:
        present = np.unique(cut.mesh.material[cut.elements])
        return present, np.tile((reading.value or 0.0) * _TENSION, (len(present), 1))
    if kind.at_fibre:
        return reading.carried.fibres[1], reading.carried.bending_stresses[:, None] * simple
    which = cut.mesh.material[cut.places.elements]
    if len(present := np.unique(which)) == 1:
        return present, np.array([(reading.value or 0.0) * simple])
    pulls = as_matrix(cut.places.interpolate(loaded.state.part.sites, loaded.state.stress)) @ cut.normal
    means = np.array([np.average(pulls, axis=0, weights=cut.weights * (which == index)) for index in present])
    values = (
        np.linalg.norm(np.cross(means, cut.normal), axis=1) if kind.profile == "shear" else means @ cut.normal
    )
    return present, values[:, None] * simple
