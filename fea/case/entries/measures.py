"""The part of a `[[check]]` that says what to measure in the solid model, and where."""

from fea.case.entries.cycles import CYCLE_KEYS, with_cycle
from fea.case.entries.entry import Entry
from fea.case.entries.load_cases import read_load_cases
from fea.case.entries.regions import read_region, read_section
from fea.guesses import choose_from
from fea.model.checks import Measure
from fea.model.measures import BUCKLING_FACTOR, MEASURES, PLACED_BY, WELD_STRESS, Family, MeasureKind
from fea.model.problem import Problem
from fea.model.shapes import Vector
from fea.model.vectors import ZERO, coincide

MAX_MODE = 50
PLACE_KEYS = (
    "at",
    "on",
    "section",
    "line",
    "toward",
    "axis",
    "center",
    "take",
    "support",
    "contact",
    "bolt",
    "mode",
)
_EXAMPLES = {
    "at": "[100, 0, 10]",
    "on": "{ x = 100 }",
    "section": "{ x = 100 }",
    "support": '"a support\'s name"',
    "bolt": '"a bolt\'s name"',
}


def read_measure(entry: Entry, problem: Problem) -> Measure | None:
    if "measure" not in entry:
        entry.forbid(PLACE_KEYS, "it places a measure, and this check has no measure key.")
        entry.forbid(["load_case", *CYCLE_KEYS], "only a measure has one, and this check has no measure key.")
        return None
    name, bolts = entry.get("measure"), [bolt.name for bolt in problem.bolts]
    parted = [contact for contact in problem.contacts if not contact.bonded]
    if entry.get("contact") in (contact.name for contact in problem.contacts if contact.bonded):
        entry.refuse("contact", "it is bonded, and so one piece. Check a `section` there.")
    _check_keys(entry, MEASURES[name])
    if not entry.reading.data.get("solid") and entry.reading.is_sound("solid"):
        entry.refuse("measure", "the case has no part to measure. Add a [[solid]], or remove the measure.")
    if MEASURES[name] is BUCKLING_FACTOR and problem.has_contact:
        entry.refuse(
            "measure",
            "a joint that can open or slip has no one buckling factor. Check the member by itself, with "
            "supports for its joints; the review gives a rough factor for the whole.",
        )
    measure = Measure(
        name,
        at=entry.vector("at") if "at" in entry else None,
        on=read_region(entry) if "on" in entry else None,
        section=read_section(entry.child("section"), problem.solids) if "section" in entry else None,
        take="max" if MEASURES[name].family is Family.FATIGUE else entry.get("take", "max"),
        support=_name(entry, "support", [support.name for support in problem.supports]),
        mode=entry.count("mode", MAX_MODE, 1),
        origin=entry.origin,
        load_cases=read_load_cases(entry, problem),
        line=_line(entry) if "line" in entry else None,
        toward=entry.direction("toward") if "toward" in entry else None,
        axis=entry.direction("axis") if "axis" in entry else None,
        center=entry.vector("center") if "center" in entry else ZERO,
        contact=_name(entry, "contact", [each.name for each in parted] + bolts),
        bolt=_name(entry, "bolt", bolts),
    )
    if measure.kind.family is Family.CONTACT:
        _check_contact(entry, measure, problem)
    if measure.kind is WELD_STRESS and "throat" not in entry.child("section"):
        entry.refuse(
            "section", 'weld_stress is on the throat of a weld. Write section = { throat = "its name" }.'
        )
    return with_cycle(entry, measure, problem)


def _check_contact(entry: Entry, measure: Measure, problem: Problem) -> None:
    support = next((each for each in problem.supports if each.name == measure.support), None)
    if not entry.among(("contact", "support")):
        entry.refuse("measure", f'{measure.quantity} needs a place. Add contact = "a name", or support.')
    elif support and support.type != "resting":
        entry.refuse("support", f'it is {support.type}, and only a support of type = "resting" is a contact.')
    joint = support or next((each for each in problem.contacts if each.name == measure.contact), None)
    if measure.kind.is_margin and joint and joint.friction == 0:
        entry.refuse("measure", f'"{joint.name}" has no friction, and so no grip. Give it one, such as 0.15.')


def _check_keys(entry: Entry, kind: MeasureKind) -> None:
    if kind.family.is_geometric:
        entry.forbid(["load_case"], f"{kind.name} is the same under any load.")
    needed = PLACED_BY.get(kind.family)
    if needed and needed not in entry:
        entry.refuse("measure", f"{kind.name} needs a place. Add {needed} = {_EXAMPLES[needed]}.")
    allowed = _placing_keys(entry, kind)
    beside = (
        f" beside {allowed[0]}"
        if allowed and allowed != [needed] and kind.family not in (Family.MODE, Family.ROTATION)
        else ""
    )
    if kind.family is Family.HOT_SPOT:
        allowed.append("toward")
        if "toward" not in entry:
            entry.refuse(
                "measure", 'it needs the way along the surface, away from the toe. Add toward = "+x".'
            )
    if kind.cylindrical:
        allowed += ["axis", "center"]
        if "axis" not in entry:
            entry.refuse(
                "measure",
                f'{kind.name} is about an axis. Add axis = "z", and a center if it misses the origin.',
            )
    entry.forbid([key for key in PLACE_KEYS if key not in allowed], f"{kind.name} has no use for it{beside}.")


def _placing_keys(entry: Entry, kind: MeasureKind) -> list[str]:
    """Those that this kind of measure can use. Of several that each give a place, only the first."""
    needed = PLACED_BY.get(kind.family)
    allowed = [needed] if needed else ["mode"] if kind.family is Family.MODE else []
    if kind.cycled and "bolt" in entry:
        allowed = ["bolt"]
    elif kind.family is Family.FATIGUE:
        allowed = entry.among(("at", "on", "section", "contact"))[:1] + ["toward"] * ("fat" in entry)
        allowed += ["take"] * (entry.get("take") == "min")
    elif kind is WELD_STRESS:
        allowed += ["take"] * (entry.get("take") in ("mean", "max"))
    elif kind.family.is_field:
        place = (entry.among(("at", "on", "section", "contact")) or ["take"])[0]
        allowed = ["at"] if place == "at" else [place, "take"]
    elif kind.family is Family.CONTACT:
        allowed = entry.among(("contact", "support"))[:1] + entry.among(("at", "take"))[: kind.over_faces]
    elif kind.family is Family.ROTATION and entry.get("take") == "mean":
        allowed.append("take")
    elif kind.family is Family.WALL_STRESS:
        allowed = entry.among(("line", "at", "on"))[:1] + ["take"] * (entry.get("take") in ("max", "abs"))
    return allowed


def _line(entry: Entry) -> tuple[Vector, Vector]:
    ends = entry.child("line")
    start, end = ends.vector("from"), ends.vector("to")
    if all(map(coincide, start, end)):
        entry.fault("line", "its two ends are the same. Give a point on each side of the wall.")
    return start, end


def _name(entry: Entry, key: str, names: list[str]) -> str | None:
    name: str | None = entry.get(key)
    lost = entry.reading.lost(key, "name") or (key != "support" and not entry.reading.is_sound("bolt"))
    if name is not None and name.strip() not in names and not lost:
        remedy = choose_from(name, names) if names else f"Add a [[{key}]] with that name."
        (entry.fault if key == "support" else entry.refuse)(key, f"no {key} has this name. {remedy}")
    return name and name.strip()
