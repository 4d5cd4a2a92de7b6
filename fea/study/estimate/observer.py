"""Observing a measure on one mesh: its value, its error, and where to refine for it."""

from dataclasses import replace

import numpy as np

from fea.arrays import Floats
from fea.measure.endurance import SUPPORT
from fea.measure.samples import Reading
from fea.model.checks import Measure
from fea.model.cycles import instants_of
from fea.model.measures import Family
from fea.model.tensors import von_mises
from fea.study import tuning
from fea.study.estimate import global_values, joint_values, point_stress, structural_stress
from fea.study.estimate.from_afar import from_afar
from fea.study.estimate.locking import with_walls
from fea.study.estimate.observation import Observation, RefinementIndicator
from fea.study.estimate.solved_mesh import LoadedMesh


def glance(loaded: LoadedMesh, measure: Measure) -> Observation:
    """The value with no estimate of its error."""
    reading = loaded.reading(measure)
    seen = _basics(loaded, measure, reading, _misfits(loaded, measure, reading))
    peak = point_stress.peak_of(loaded, measure, reading)
    return replace(seen, edge=peak.edge) if peak else seen


def observe(loaded: LoadedMesh, measure: Measure) -> tuple[Observation, RefinementIndicator]:
    reading = loaded.reading(measure)
    misfits = _misfits(loaded, measure, reading)
    seen = _basics(loaded, measure, reading, misfits)
    if seen.unstable or measure.kind.family is Family.WHOLE_PART:
        return replace(seen, estimate=0.0), RefinementIndicator()
    if reading.value is None or loaded.is_by_statics(measure):
        found = replace(seen, estimate=0.0), RefinementIndicator()
    elif measure.kind.family in (Family.CONTACT, Family.BOLT):
        found = joint_values.estimated(loaded, measure, reading, seen)
    elif reading.blend:
        found = point_stress.estimated(loaded, seen, *structural_stress.examined(loaded, measure, reading))
    elif (peak := point_stress.peak_of(loaded, measure, reading)) and reading.samples:
        afar = from_afar(loaded, measure, reading.samples, reading.chosen)
        found = point_stress.estimated(loaded, seen, peak, afar)
    else:
        found = global_values.estimated(loaded, measure, reading, seen)
    seen, wanted = found if loaded.is_by_statics(measure) else with_walls(loaded, measure, *found)
    return seen, replace(wanted, misfits=misfits)


def _basics(loaded: LoadedMesh, measure: Measure, reading: Reading, misfits: Floats) -> Observation:
    typical, value = loaded.typical(measure.kind), abs(reading.value or 0.0)
    scale = max(value, tuning.SMALL_VALUE * typical)
    modes = loaded.search(measure).modes if measure.kind.family is Family.MODE else None
    round_off = tuning.LINE_ROUND_OFF if reading.blend else tuning.ROUND_OFF
    contact, instability = loaded.state.contact, loaded.instability(measure)
    if (contact or loaded.state.part.rigid) and not measure.kind.family.is_geometric:
        round_off += tuning.JOINT_ROUND_OFF + loaded.solved.residual / 2
    # A cut lies a hair off its plane, and what it carries changes along the part.
    aside = abs(reading.cut.nudge) / loaded.on.extent * typical if reading.cut and reading.carried else 0.0
    return Observation(
        value=reading.value,
        location=reading.location,
        floor=round_off * scale + tuning.ASIDE * aside + float(misfits.sum()) + _of_cycle(measure, reading),
        negligible=(tuning.QUIET if reading.samples or modes or reading.on_joints else tuning.FIXED)
        * loaded.accuracy
        * scale,
        typical=typical,
        other_side=reading.other_side,
        unstable=bool(instability),
        remark=modes.remark if modes else instability,
        doubt=contact.doubt if contact and not measure.kind.family.is_geometric else "",
    )


def _of_cycle(measure: Measure, reading: Reading) -> float:
    """What refinement does not show: harmonics too high for the instants, and doubt in a stress gradient."""
    if not (measure.cycle and reading.samples) or reading.chosen is None:
        return 0.0
    stack = reading.samples.tensors[reading.chosen]
    stresses, credit = instants_of(stack), 0.0 if reading.blend else 1 - 1 / stack[SUPPORT]
    highest = np.fft.rfft(stresses, axis=0)[3:] * 2 / len(stresses)
    unseen = float(np.hypot(von_mises(highest.real), von_mises(highest.imag)).sum())
    return unseen + tuning.GRADIENT_DOUBT * credit * abs(reading.value or 0.0)


def _misfits(loaded: LoadedMesh, measure: Measure, reading: Reading) -> Floats:
    """What the mesh's departure from curved faces may cost the value, by triangle."""
    on, value = loaded.on, abs(reading.value or 0.0)
    if on.geometry.faceted:
        return np.zeros(len(on.mesh.faces))
    if measure.kind.family is Family.WHOLE_PART:
        # The solid's volume is the value, and the mesh's an independent check on it.
        return np.array([value * abs(on.volume_excess)])
    shares = [on.fit.of_section(reading.cut)] if reading.cut else []
    if not (shares and (measure.kind.family.is_geometric or loaded.is_by_statics(measure))):
        shares.append(on.fit.of_volume(on.geometry.volume))
    times = tuning.FIELD_MISFIT if reading.samples else tuning.NOMINAL_MISFIT
    return np.asarray(value * times * max(shares, key=np.sum))
