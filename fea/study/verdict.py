"""Judging a check: its findings, and the reason for them in plain words. Numbers are in its unit."""

from dataclasses import dataclass
from typing import Literal

from fea.case import measures
from fea.case.problem import Check, Finding, Material

State = Literal["within", "past", "across"]

_SLIP = 0.005
# A value whose bar holds zero is accurate once the bar is this share of `accuracy` of a typical one.
_NEAR_ZERO = 0.3


@dataclass(frozen=True)
class Verdict:
    """`settled` if a finer mesh has nothing to add."""

    findings: tuple[Finding, ...]
    reason: str
    settled: bool = True


def claimed(check: Check) -> float | None:
    return check.hand if check.hand is not None else check.stated


def _show(value: float, check: Check) -> str:
    text = f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"
    return f"{text} {check.unit}".strip()


def slip(check: Check) -> Verdict:
    if check.stated is None or check.hand is None:
        return Verdict((), "")
    if abs(check.stated - check.hand) <= max(_SLIP * abs(check.hand), check.last_digit * (1 + 1e-9)):
        return Verdict((), "")
    return Verdict(
        ("slip",),
        f"The formula gives {_show(check.hand, check)}, not the stated {_show(check.stated, check)}.",
    )


def joined(*verdicts: Verdict) -> Verdict:
    findings = tuple(dict.fromkeys(finding for verdict in verdicts for finding in verdict.findings))
    reason = " ".join(verdict.reason for verdict in verdicts if verdict.reason)
    return Verdict(findings, reason, all(verdict.settled for verdict in verdicts))


def by_hand(check: Check) -> Verdict:
    """For a check that measures nothing."""
    value = claimed(check)
    arithmetic = slip(check)
    if not arithmetic.findings and check.stated is not None and check.hand is not None:
        arithmetic = Verdict((), "The formula gives the stated value.")
    return joined(arithmetic, *([] if value is None else _limits(check, value, 0.0)))


def target_error(check: Check, fe: float, error: float, accuracy: float, typical: float) -> float:
    """The widest bar that counts as accurate."""
    near_zero = _NEAR_ZERO * accuracy * typical if abs(fe) <= error or claimed(check) == 0 else 0.0
    return max(
        accuracy * abs(fe),
        near_zero,
        check.tolerance / 4 if check.absolute and abs(fe) <= check.tolerance else 0.0,
    )


def by_solid(check: Check, fe: float, error: float, target: float) -> Verdict:
    """`target` is the widest accurate bar."""
    comparisons = [*_agreement(check, fe, error, target), *_limits(check, fe, error)]
    if error <= target:
        return joined(slip(check), *comparisons)
    wide = "The error bar is wider than the accuracy asked for."
    return joined(slip(check), *comparisons, Verdict(() if comparisons else ("inconclusive",), wide, False))


def without_mode(check: Check, why: str) -> Verdict:
    """For a buckling factor that does not exist: it meets any lower limit, and matches no number."""
    findings: list[Finding] = ["disagrees"] if claimed(check) is not None else []
    if check.allowable is not None:
        findings.append("exceeded")
    return joined(slip(check), Verdict(tuple(findings), why))


def _state(excess: float, error: float) -> State:
    return "past" if excess > error else "within" if excess + error <= 0 else "across"


def _agreement(check: Check, fe: float, error: float, target: float) -> list[Verdict]:
    value = claimed(check)
    if value is None:
        return []
    name = "hand" if check.hand is not None else "stated"
    both_zero = f"The {name} value and the solid model's are both zero, to the accuracy asked for."
    if not check.absolute and max(abs(fe), abs(value)) <= error <= target:
        return [Verdict((), both_zero)]
    # A share of nothing is no tolerance, so against zero the accuracy stands in for it.
    if not check.absolute and value == 0 and abs(fe) - error <= target and abs(fe) > error:
        close = abs(fe) + error <= target
        return [Verdict((), both_zero) if close else Verdict(("inconclusive",), "It may be zero.", False)]
    allowed = check.tolerance * (1.0 if check.absolute else abs(fe))
    tolerance = _show(check.tolerance, check) if check.absolute else f"{100 * check.tolerance:.3g}%"
    state = _state(abs(value - fe) - allowed, error)
    if state == "within":
        return [
            Verdict((), f"The {name} value is within {tolerance} of the solid model's, error bar included.")
        ]
    pair = f"{_show(value, check)} against the solid model's {_show(fe, check)}"
    if state == "past":
        return [
            Verdict(
                ("disagrees",), f"The {name} value is {pair}: further apart than the {tolerance} allowed."
            )
        ]
    reason = f"The {name} value is {pair}: the error bar lies across the {tolerance} tolerance."
    return [Verdict(("inconclusive",), reason, False)]


def _limits(check: Check, value: float, error: float) -> list[Verdict]:
    verdicts = []
    if check.allowable is not None:
        state = _state(abs(value) - check.allowable * (1 + 1e-12), error)
        verdicts.append(
            _limit(state, f"the allowable {_show(check.allowable, check)}", "is within", "is above")
        )
    if check.required is not None:
        state = _state(check.required - value - 1e-12 * abs(value), error)
        verdicts.append(_limit(state, f"the required {_show(check.required, check)}", "meets", "is below"))
    return verdicts


def _limit(state: State, limit: str, good: str, bad: str) -> Verdict:
    if state == "across":
        return Verdict(("inconclusive",), f"The error bar lies across {limit}.", False)
    return (
        Verdict((), f"It {good} {limit}.")
        if state == "within"
        else Verdict(("exceeded",), f"It {bad} {limit}.")
    )


def strength(quantity: str, material: Material) -> float | None:
    """In MPa, the value of a stress measure at which the material yields, or breaks if it is brittle."""
    normal = material.yield_strength or material.tensile_strength
    if normal is None or quantity not in (*measures.STRESSES, *measures.SECTION_STRESSES):
        return None
    if quantity == "max_shear":
        return normal / 2
    return float(normal / 3**0.5) if quantity in ("sxy", "syz", "sxz", "shear_stress") else normal
