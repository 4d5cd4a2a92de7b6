"""What the table and the report both say about checks and their verdicts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fea.figures import factor_text, number
from fea.meshing.mesh import Geometry
from fea.model.checks import ResolvedCheck
from fea.model.measures import Family
from fea.model.problem import Problem
from fea.model.shapes import Vector
from fea.output.text import numbers
from fea.output.text.units import Units
from fea.study.results import CheckResult, Outcome, ReviewEntry
from fea.study.review.reasons import factor_words

NO_ERROR_BARS = "One mesh was solved, so there are no error bars. Use `fea verify` for a verdict."
BY_LOAD_CASE = "Each load case on the last mesh, with no error bar: [governs], (not part of the check)."

MEANINGS = {
    "slip": "the printed value does not follow from its own formula",
    "disagrees": "the formula does not describe this part",
    "exceeded": "the value is past its limit",
    "singular": "the value grows without bound as the mesh is refined, and must not be used",
    "inconclusive": "the mesh could not be refined far enough to decide",
}
_DOUBTED = {
    "strength": "material",
    "fatigue": "sharp corners",
    "buckling": "stability",
    "joint": "joints",
    "support": "supports",
    "load": "loads",
    "section": "sections",
}


@dataclass(frozen=True)
class Group:
    name: str
    tests: str


NOMINAL = Group("Nominal values", "over a section: they test statics and section properties")
LOCAL = Group("Local values", "at a point or a face: they test whether the theory holds there")
WHOLE = Group("Whole-part values", "reactions, modes, volume and mass")
JOINTS = Group("Joints", "what contacts and bolts carry")
CYCLED = Group("Fatigue", "over a cycle of load")
HAND_ONLY = Group("Hand only", "the arithmetic is checked, with no model")


def group(check: ResolvedCheck) -> Group:
    if check.measure is None:
        return HAND_ONLY
    kind = check.measure.kind
    if kind.cycled:
        return CYCLED
    if kind.family in (Family.CONTACT, Family.BOLT):
        return JOINTS
    if kind.family.is_nominal:
        return NOMINAL
    if kind.family in (Family.REACTION, Family.MODE, Family.WHOLE_PART):
        return WHOLE
    if check.measure.section and check.measure.take == "mean":
        return NOMINAL
    return LOCAL


def by_group(results: Sequence[CheckResult]) -> dict[Group, list[CheckResult]]:
    """In the order in which the case first uses each group."""
    groups: dict[Group, list[CheckResult]] = {}
    for result in results:
        groups.setdefault(group(result.check), []).append(result)
    return groups


def finding_text(result: CheckResult, *, judged: bool = True, mark: str = " (expected)") -> str:
    """A value without an error bar is not `judged`, and so is never said to agree."""
    words = [name + (mark if name in result.expected else "") for name in result.findings]
    missing = [f"{name} expected" for name in result.expected if name not in result.findings]
    return ", ".join([*(words or [_no_finding(result, judged)]), *missing])


def _no_finding(result: CheckResult, judged: bool) -> str:
    if result.check.measure is None:
        compared = result.stated is not None and result.hand is not None
    elif not judged:
        return "not judged"
    else:
        compared = result.fe is not None and (result.stated is not None or result.hand is not None)
    if compared:
        return "agrees"
    limited = result.check.allowable is not None or result.check.required is not None
    return "in limit" if limited else "reported"


def tone(result: CheckResult) -> str:
    """A surprise is bad, expected findings are known, and the rest is good."""
    return "bad" if not result.ok else "known" if result.findings else "good"


def finding_tone(result: CheckResult, judged: bool) -> str:
    """As `tone`, but plain where nothing was tested: no finding is then no good news."""
    untested = tone(result) == "good" and _no_finding(result, judged) in ("not judged", "reported")
    return "plain" if untested else tone(result)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def tally(outcome: Outcome) -> str:
    """Such as "disagrees: 3, slip: 1"."""
    counts = Counter(name for result in outcome.checks for name in result.findings)
    return ", ".join(f"{name}: {count}" for name, count in counts.most_common())


def verdict(outcome: Outcome) -> str:
    """The whole run in a few sentences."""
    checks, review = _of_checks(outcome), _of_review(outcome)
    if (least := _unnoticed_factor(outcome)) is not None:
        checks += f" But a safety factor is only {factor_text(least)}."
    if not outcome.checks and outcome.review:
        return f"The case has no checks. {review or 'The review finds nothing amiss.'}"
    return f"{checks} {review}".strip()


def _unnoticed_factor(outcome: Outcome) -> float | None:
    """The least safety factor under 1, if neither a finding nor the review tells of a failure."""
    if any("exceeded" in each.findings for each in outcome.checks) or any(e.fails for e in outcome.alarms):
        return None
    factors = (each.safety_factor for each in outcome.checks if each.safety_factor is not None)
    return min((factor for factor in factors if factor < 1), default=None)


def _of_review(outcome: Outcome) -> str:
    required, found = outcome.review_limits.required, []
    for entry in outcome.alarms:
        if entry.factor is not None:
            effect = "fails" if entry.fails else "may fail" if entry.may_fail(required) else "the checks miss"
            kind = "safety" if entry.mode == "strength" else entry.mode
            found.append(f"a {kind} factor of {factor_words(entry)}, which {effect}")
    sentences = [f"The review finds {', and '.join(found)}."] * bool(found)
    sentences += [entry.reason for entry in outcome.alarms if entry.factor is None and entry.fails][:1]
    if doubts := list(
        dict.fromkeys(each.mode for each in outcome.alarms if each.factor is None and not each.fails)
    ):
        start = "It also" if found else "The review"
        sentences.append(f"{start} questions the model's {' and '.join(map(_DOUBTED.__getitem__, doubts))}.")
    if outcome.alarms and all(entry.mode in outcome.review_limits.expect for entry in outcome.alarms):
        sentences.append("The case expects that.")
    return " ".join(sentences)


def reviews(outcomes: Sequence[Outcome]) -> str:
    """Of several runs, in a sentence; or nothing."""
    count = sum(bool(outcome.alarms) for outcome in outcomes)
    failing = sum(any(entry.fails for entry in outcome.alarms) for outcome in outcomes)
    return (
        f"The review has more to say of {count}{f', and {failing} of those fail it' * bool(failing)}."
        * bool(count)
    )


def run_tone(outcome: Outcome) -> str:
    """As `tone`, for the whole run. A part that fails its review is bad, whatever the exit status."""
    if not outcome.ok or outcome.review_failures:
        return "bad"
    remarks = outcome.alarms or tally(outcome) or _unnoticed_factor(outcome) is not None
    return "known" if remarks or outcome.command == "solve" else "good"


def entry_label(entry: ReviewEntry, outcome: Outcome) -> str:
    """Such as "buckling: fails, missed"."""
    limits = outcome.review_limits
    words = ["fails" if entry.fails else "may fail"] * entry.may_fail(limits.required) + [
        "missed"
    ] * entry.missed
    expected = " (expected)" * (entry.mode in limits.expect)
    return f"{entry.mode}: {', '.join(words) or 'in doubt'}{expected}"


def entry_tone(entry: ReviewEntry, outcome: Outcome) -> str:
    return "bad" if entry in outcome.review_failures else "known"


def _of_checks(outcome: Outcome) -> str:
    """An expected finding is still a finding."""
    total = len(outcome.checks)
    found = sum(bool(result.findings) for result in outcome.checks)
    surprises = sum(not result.ok for result in outcome.checks)
    if not total:
        return "The case has no checks, so nothing was judged."
    if not found and (surprises or (outcome.command == "solve" and outcome.meshes)):
        start = "No check has a finding." if surprises else "The model's values were not judged."
    elif not found:
        start = "The check passed." if total == 1 else f"All {total} checks passed."
    else:
        start = f"{found} of {counted(total, 'check')} {'has a finding' if found == 1 else 'have findings'}"
        start += f" ({tally(outcome)})."
    if surprises:
        return f"{start} {counted(surprises, 'check')} did not end as expected."
    return f"{start} The case expects {'it' if found == 1 else 'them'}." if found else start


def series_text(outcome: Outcome) -> str:
    if not outcome.meshes:
        return ""
    last = outcome.meshes[-1]
    size = f"{last.dofs:,} unknowns in {last.elements:,} elements"
    return (
        f"One mesh of {size}."
        if len(outcome.meshes) == 1
        else f"{len(outcome.meshes)} meshes, the last of {size}."
    )


def title(problem: Problem) -> str:
    return f"{problem.name}: {problem.title}" if problem.title else problem.name


def graph_failure(error: Exception) -> str:
    return f"A graph could not be drawn ({type(error).__name__}: {error}). The numbers are not affected."


def changes(problem: Problem) -> str:
    changed = [parameter for parameter in problem.parameters if parameter.name in problem.changed]
    return ", ".join(f"{p.name} = {numbers.with_unit(number(p.value, 6), p.unit)}" for p in changed)


def extrapolation_text(result: CheckResult) -> str:
    study = result.extrapolation
    if study is None:
        return ""
    parts = []
    if study.order is not None:
        parts.append(f"observed order {study.order:.2f}")
    if study.value is not None:
        parts.append(f"extrapolated {numbers.with_unit(number(study.value, 6), result.unit)}")
    if study.gci is not None:
        parts.append(f"GCI {number(100 * study.gci, 2)}%")
    return "; ".join(filter(None, [", ".join(parts), study.remark]))


def all_warnings(outcome: Outcome) -> list[str]:
    return list(dict.fromkeys((*outcome.problem.warnings, *outcome.warnings)))


def mass(geometry: Geometry, problem: Problem) -> float | None:
    """In kg, with what it carries, where every material in use has a density."""
    pairs = zip(geometry.volumes, problem.materials, strict=False)
    used = [(volume, material.density) for volume, material in pairs if volume]
    if not used or any(density is None for _, density in used):
        return None
    carried = sum(each.mass for each in problem.masses)
    return 1000 * (carried + sum(volume * (density or 0.0) for volume, density in used))


def size_text(bounds: tuple[Vector, Vector], units: Units) -> str:
    sides = (units.length(high - low) for low, high in zip(*bounds, strict=True))
    return f"{' × '.join(sides)} {units.unit('mm')}"
