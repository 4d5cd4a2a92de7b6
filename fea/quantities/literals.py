"""Reading one number with its unit out of a formula, and refusing what could be read two ways."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass
from decimal import Decimal

from fea.errors import InputError
from fea.quantities.kinds import FORCE, LENGTH, familiar, label, one_of, unit_names
from fea.quantities.numerals import MAX_EXPONENT, NUMERAL, read_digits
from fea.quantities.spelling import Factor, product, read_unit, scan_unit
from fea.quantities.tree import Number
from fea.quantities.units import NAMES, Quantity, quantity

_FRACTION = re.compile(
    r"(?:(\d{1,6})([ -]))?(\d{1,6})/([1-9]\d{0,5})(?![\d^]|[.,]\d|\*\*|[eE][-+]?\d)", re.ASCII
)
_POWER_OF_TEN = r"10 ?(?:\^|\*\*) ?(?:([-+]?\d+)(?![\d.,])|\(([-+]?\d+)\))"
_TIMES_TEN = re.compile(rf" ?[x*·] ?{_POWER_OF_TEN}(?! ?\^| ?\*\*)", re.ASCII)
_BARE_TEN = re.compile(_POWER_OF_TEN, re.ASCII)
_BRACKETED = re.compile(r" ?\[([^\]]*)\]")
_PER = {"K", "degC", "degF", "s", "min"}


@dataclass(frozen=True)
class Vocabulary:
    """What a formula's reader must know of its case.

    `peek` gives a parameter's value, or None if that value rests on the formula being read.
    """

    parameters: Container[str] = ()
    peek: Callable[[str], Quantity | None] = lambda name: None
    decimal: str | None = None


def scan_number(
    text: str, start: int, words: Vocabulary, *, leading: bool, in_call: bool
) -> tuple[Number, int]:
    """The number at `start` and its end. `leading` says that it begins a product."""
    if found := _fraction(text, start, words, leading) or _power_of_ten(text, start, words):
        return found
    digits, end = _digits(text, start, words.decimal, in_call)
    if leading and (scaled := _TIMES_TEN.match(text, end)):
        digits, end = _shifted(digits, scaled[1] or scaled[2]), scaled.end()
    unit, end = _unit(text, end, words)
    step = float(Decimal(1).scaleb(int(digits.as_tuple().exponent)))
    shown = f"{digits:f}" if 1e-5 <= step <= 1 else str(digits)
    return Number(float(digits) * unit, step, shown), end


def _digits(text: str, start: int, decimal: str | None, in_call: bool) -> tuple[Decimal, int]:
    match = NUMERAL.match(text, start)
    assert match, "the parser has seen a digit here"
    if in_call and "," in match["digits"] and decimal != ",":
        if decimal is None or re.search(r",\d{3}(?!\d)", match["digits"]):
            raise InputError(
                f"the comma in {match['digits']} could be part of a number or separate two arguments. "
                "Put a space after a comma that separates, and use a point for decimals."
            )
        match = NUMERAL.match(text, start, text.index(",", start)) or match
    return _shifted(read_digits(match["digits"], decimal), match["exponent"] or "0"), match.end()


def _shifted(digits: Decimal, exponent: str) -> Decimal:
    if abs(int(exponent)) > MAX_EXPONENT:
        raise InputError(f"the exponent {exponent[:12]} is past the limit of ±{MAX_EXPONENT}.")
    return digits.scaleb(int(exponent))


def _power_of_ten(text: str, start: int, words: Vocabulary) -> tuple[Number, int] | None:
    """`10^5 MPa`, whose unit does not belong to the exponent."""
    if not (match := _BARE_TEN.match(text, start)):
        return None
    unit, end = _unit(text, match.end(), words)
    if end == match.end():
        return None
    size = _shifted(Decimal(1), match[1] or match[2])
    return Number(float(size) * unit, float(size), str(size)), end


def _fraction(text: str, start: int, words: Vocabulary, leading: bool) -> tuple[Number, int] | None:
    """`1 1/2 in` and `3/8 in`, whose unit does not belong to the divisor."""
    if not (match := _FRACTION.match(text, start)) or text[:start].rstrip().endswith(("^", "**")):
        return None
    whole, gap, above, below = int(match[1] or 0), match[2], int(match[3]), int(match[4])
    unit, end = _unit(text, match.end(), words)
    proper, has_unit = above < below, end > match.end()
    if gap == "-" and not (has_unit and leading and proper):
        return None
    if gap == " " and not proper:
        return None
    if not gap and (not has_unit or text[match.end() :].lstrip().startswith("/")):
        return None
    simple = (
        leading and proper and (LENGTH.describes(unit) or FORCE.describes(unit) or "hp" in unit_names(unit))
    )
    if len(match[3]) == 3 if gap == " " else not simple:
        raise InputError(
            f"{text[start:end]} could be read in two ways. Write it as a decimal number, or put brackets "
            "round the divisor."
        )
    size = whole + above / below
    return Number(size * unit, 1 / below, f"{size:.10g}"), end


def _unit(text: str, position: int, words: Vocabulary) -> tuple[Quantity, int]:
    if bracketed := _BRACKETED.match(text, position):
        return read_unit(bracketed[1]), bracketed.end()
    start = position + (text[position : position + 1] == " ")
    factors = scan_unit(text, start)[:8]
    if factors and text[start] == "/" and not _is_per_unit(factors[0], words):
        factors = []
    factors = _without_parameters(factors, words)
    if factors and text[factors[-1].end :].lstrip().startswith(("^", "**")):
        raise InputError(
            f"the power after {factors[-1].word} could apply to the unit or to the whole quantity. "
            f"Write it tight, as in 2 mm^2, or use brackets, as in (2 mm)^2."
        )
    return (product(factors), factors[-1].end) if factors else (quantity(1.0), position)


def _is_per_unit(factor: Factor, words: Vocabulary) -> bool:
    """Whether the word after a number and a slash is a unit, as in `12e-6/K`."""
    return factor.word not in words.parameters and unit_names(factor.unit) <= _PER


def _without_parameters(factors: list[Factor], words: Vocabulary) -> list[Factor]:
    """The factors that are the unit, where a later word of it also names a parameter.

    `20 kg*g` makes no sense as a unit, nor `7850 kg/m^3` with a mass for m. Either reading gives
    its own dimension, so a wrong choice cannot pass unseen. Where both make sense, we refuse.
    """
    shared = [f for f in factors[1:] if f.word in words.parameters and f.joiner not in (" ", ".")]
    if not shared:
        return factors
    if not familiar(product(factors)) or not _is_likely_unit(shared[0], factors[0]):
        return factors[: factors.index(shared[0])]
    spaced = any(" " in factor.joiner for factor in shared)
    if spaced or _makes_sense_with_parameters(factors, shared, words):
        word, sign = shared[0].word, shared[0].joiner.strip()
        head = label(product(factors[: factors.index(shared[0])]))
        raise InputError(
            f'"{word}" could be the unit or your parameter {word}. For the unit write '
            f"2 [{label(product(factors))}]; for the parameter, (2 {head}){sign}{word}."
        )
    return factors


def _is_likely_unit(factor: Factor, first: Factor) -> bool:
    """Litres, tonnes, grams and hours hardly ever continue a unit, but for km/h and its like."""
    if factor.word == "h":
        return "/" in factor.joiner and first.word in ("km", "m")
    return (factor.word in NAMES and factor.word not in ("L", "t", "g")) or factor.word == "in"


def _makes_sense_with_parameters(factors: list[Factor], shared: list[Factor], words: Vocabulary) -> bool:
    reading = product(factor for factor in factors if factor not in shared)
    for factor in shared:
        value = words.peek(factor.word)
        if value is None:
            return False
        if factor.joiner == "-":
            return value.dimensionality == reading.dimensionality
        reading = reading * one_of(value) ** (-factor.power if "/" in factor.joiner else factor.power)
    return familiar(reading) is not None
