"""The part of a `[[check]]` that says what to measure in the solid model, and where."""

from collections.abc import Sequence

from fea.case import measures
from fea.case.entry import Entry
from fea.case.places import read_region, read_section
from fea.case.problem import Measure, Support
from fea.case.shapes import Solid
from fea.case.structure import choose_from

MAX_MODE = 50
PLACE_KEYS = ("at", "on", "section", "take", "support", "mode")
_FIELDS = (*measures.DISPLACEMENTS, *measures.STRESSES)
_SIGNED = ("ux", "uy", "uz", *measures.STRESS_COMPONENTS, "s3")
_NEEDED = {
    **dict.fromkeys(measures.ROTATIONS, "on"),
    **dict.fromkeys((*measures.SECTION_PROPERTIES, *measures.SECTION_RESULTANTS), "section"),
    **dict.fromkeys(measures.REACTIONS, "support"),
}
_EXAMPLES = {"on": "{ x = 100 }", "section": "{ x = 100 }", "support": '"a support\'s name"'}


def read_measure(entry: Entry, solids: Sequence[Solid], supports: Sequence[Support]) -> Measure | None:
    if "measure" not in entry:
        entry.forbid(PLACE_KEYS, "it places a measure, and this check has no measure key.")
        return None
    name = entry.get("measure")
    _check_keys(entry, name)
    if not entry.reading.data.get("solid") and entry.reading.is_sound("solid"):
        entry.refuse("measure", "the case has no part to measure. Add a [[solid]], or remove the measure.")
    _warn_of_one_sided_limit(entry, name)
    return Measure(
        name,
        at=entry.vector("at") if "at" in entry else None,
        on=read_region(entry) if "on" in entry else None,
        section=read_section(entry.child("section"), solids) if "section" in entry else None,
        take=entry.get("take", "max"),
        support=_support(entry, supports),
        mode=entry.count("mode", MAX_MODE, 1),
        origin=entry.origin,
    )


def _check_keys(entry: Entry, name: str) -> None:
    needed = _NEEDED.get(name)
    if needed and needed not in entry:
        entry.refuse("measure", f"{name} needs a place. Add {needed} = {_EXAMPLES[needed]}.")
    allowed = [needed] if needed else ["mode"] if name in measures.MODAL else []
    if name in _FIELDS:
        place = (entry.among(("at", "on", "section")) or ["take"])[0]
        allowed = ["at"] if place == "at" else [place, "take"]
    elif name in measures.ROTATIONS and entry.get("take") == "mean":
        allowed.append("take")
    beside = f" beside {allowed[0]}" if name in _FIELDS else ""
    entry.forbid([key for key in PLACE_KEYS if key not in allowed], f"{name} has no use for it{beside}.")


def _warn_of_one_sided_limit(entry: Entry, name: str) -> None:
    """The greatest uz of a beam that sags is about zero, which would meet any allowable."""
    if name in _SIGNED and "allowable" in entry and not entry.among(("at", "take")):
        entry.warn(
            "allowable",
            f"it is applied to the most positive {name} only, so a larger negative one would pass unseen. "
            'Add take = "min" to limit that side, or take = "max" to confirm this one.',
        )


def _support(entry: Entry, supports: Sequence[Support]) -> str | None:
    name: str | None = entry.get("support")
    names = [support.name for support in supports]
    if name is not None and name.strip() not in names and not entry.reading.lost("support", "name"):
        remedy = choose_from(name, names) if names else "Add a [[support]] with that name."
        entry.fault("support", f"no support has this name. {remedy}")
    return name and name.strip()
