"""The `[fatigue]` table, and the keys of a check that make it one of a cycle."""

from dataclasses import replace
from functools import partial

from fea.case.entries.entry import Entry
from fea.case.entries.load_cases import known_load_cases, read_load_cases
from fea.handbook import stress_life
from fea.model.checks import Measure
from fea.model.cycles import Cycle, Endurance
from fea.model.measures import FATIGUE_FACTOR, LIFE, Family
from fea.model.problem import Problem
from fea.model.structure import ElasticMaterial
from fea.model.vectors import ZERO
from fea.quantities.kinds import NUMBER, STRESS

CYCLE_KEYS = ("cycle", "fat", "cycles")
_EXAMPLES = 'cycle = { rotating = "x" } or cycle = { between = ["up", "down"] }'


def read_fatigue(table: Entry, problem: Problem) -> Endurance:
    settings = Endurance(table.get("criterion", "goodman"), support=table.get("notch") == "gradient")
    if "endurance_limit" in table:
        table.forbid(
            ("finish", "reliability", "diameter", "edition"), "an endurance_limit is already corrected."
        )
        settings = replace(settings, limit=table.positive("endurance_limit", STRESS))
    elif "finish" not in table:
        table.refuse(None, 'it needs the surface, as in finish = "machined"; or an endurance_limit.')
    else:
        settings = replace(
            settings,
            finish=table.get("finish"),
            reliability=table.number("reliability", NUMBER, settings.reliability),
            diameter=table.positive("diameter") if "diameter" in table else None,
            edition=table.get("edition", settings.edition),
        )
        if table.is_sound:
            table.attempt("reliability", lambda: stress_life.reliability_factor(settings.reliability))
    for material in _rated(table, problem):
        if fault := _lacks(material, settings):
            table.refuse(None, fault)
    return settings


def _rated(entry: Entry, problem: Problem) -> list[ElasticMaterial]:
    sound = entry.is_sound and entry.reading.is_sound("material") and entry.reading.is_sound("solid")
    bolts = {bolt.material for bolt in problem.bolts}
    return [each for k, each in enumerate(problem.materials) if sound and k not in bolts]


def _lacks(material: ElasticMaterial, settings: Endurance) -> str | None:
    name, tensile = (
        "the material" if material.name == "material" else material.name,
        material.tensile_strength,
    )
    if settings.criterion in ("soderberg", "elliptic") and not material.yield_strength:
        return (
            f"the {settings.criterion} criterion needs the yield_strength of {name}. Give one, or "
            "choose another."
        )
    if not tensile and (settings.limit is None or settings.criterion in ("goodman", "gerber")):
        return f"it needs the tensile_strength of {name}. Give one under its material."
    if settings.limit is None and material.family == "other":
        return f"the endurance limit of {name} does not follow from its strength. Give an endurance_limit."
    if settings.support and (material.family != "steel" or not tensile):
        return (
            f"a notch's support is known for steel of a given tensile_strength, and {name} is not. "
            "Remove notch."
        )
    if settings.limit and tensile and settings.limit >= 0.75 * tensile:
        return (
            f"the endurance_limit is near or over the tensile strength of {name}, {tensile:g} "
            "MPa. Check both."
        )
    return None


def with_cycle(entry: Entry, measure: Measure, problem: Problem) -> Measure:
    kind = measure.kind
    if not kind.cycled:
        entry.forbid(
            CYCLE_KEYS, f"{kind.name} is of one load case. Over a cycle, measure a stress_amplitude."
        )
        return measure
    if "cycle" not in entry:
        entry.refuse("measure", f"{kind.name} is of a cycle of load. Add {_EXAMPLES}.")
        return measure
    measure = _read_cycle(entry, measure, problem)
    if measure.bolt and measure.kind is LIFE:
        entry.refuse("measure", "a bolt has a fatigue_factor, and no life. Check that.")
    if kind.family is not Family.FATIGUE or measure.bolt:
        entry.forbid(("fat", "cycles"), f"{'a bolt' if measure.bolt else kind.name} has no use for it.")
        return measure
    if kind is LIFE:
        entry.forbid(["cycles"], "the life is what is measured. Give the least that will do as `required`.")
    measure = replace(measure, **{key: entry.positive(key, NUMBER) for key in entry.among(("fat", "cycles"))})  # type: ignore[arg-type]
    if (measure.cycles or stress_life.LOW_CYCLES) < stress_life.LOW_CYCLES:
        entry.refuse("cycles", "the stress-life method starts at 1000 cycles. Check the static strength.")
    if measure.fat is not None:
        _check_weld(entry, measure)
        return measure
    _check_endurance(entry, measure, problem)
    return replace(measure, endurance=problem.fatigue)


def _check_weld(entry: Entry, measure: Measure) -> None:
    if not (measure.at and measure.toward):
        entry.refuse(
            "fat", 'a weld is judged at its toe. Give that as `at`, and the way from it, as in toward = "+x".'
        )
    if measure.kind is FATIGUE_FACTOR and measure.cycles is None:
        entry.refuse(
            "fat", "a weld has no endurance limit, so its factor needs a life. Add one, as in cycles = 2e6."
        )


def _check_endurance(entry: Entry, measure: Measure, problem: Problem) -> None:
    if problem.fatigue is None:
        entry.refuse(
            "measure", 'it needs an endurance limit. Add a [fatigue] table, with such as finish = "machined".'
        )
    for material in _rated(entry, problem) if measure.kind is LIFE or measure.cycles else ():
        if material.family == "other" or not material.tensile_strength:
            entry.refuse(
                "measure", "a finite life is known for steel, iron and aluminium of a given tensile_strength."
            )
        elif material.family == "steel" and (tensile := material.tensile_strength):
            entry.attempt("measure", partial(stress_life.strength_fraction, tensile))


def _read_cycle(check: Entry, measure: Measure, problem: Problem) -> Measure:
    table = check.child("cycle")
    if len(table.among(("rotating", "between"))) != 1:
        check.refuse("cycle", f"give one of rotating and between, as in {_EXAMPLES}.")
        return measure
    if "rotating" in table:
        if "load_case" in table:
            check.forbid(["load_case"], "its cycle names the load case.")
        cycle = Cycle(
            None, table.direction("rotating"), table.vector("center") if "center" in table else ZERO
        )
        return replace(measure, cycle=cycle, load_cases=read_load_cases(table, problem) or measure.load_cases)
    table.forbid(("load_case", "center"), "only a rotating cycle has one.")
    check.forbid(["load_case"], "its cycle names the load cases.")
    names = known_load_cases(table, "between", problem)
    if not 1 <= len(names) == len(table.words("between")) <= 2:
        table.refuse(
            "between",
            "give two load cases that differ; or one, for a cycle from the loads that are always there.",
        )
        return measure
    return replace(measure, cycle=Cycle(names[0] if len(names) == 2 else None), load_cases=names[-1:])
