"""Units as people type them: `Mpa`, `Nmm`, `N.mm`, `kgf/cm2`, `ft-lbf`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from fea.errors import InputError
from fea.quantities.kinds import FORCE, LENGTH, MASS
from fea.quantities.numerals import normalise
from fea.quantities.units import NAMES, Quantity, quantity

_ALIASES = {
    "mm": "millimetre millimeter millimetres millimeters",
    "cm": "centimetre centimeter centimetres centimeters",
    "m": "metre meter metres meters",
    "um": "μm micron microns",
    "inch": 'in inches "',
    "ft": "foot feet",
    "t": "tonne tonnes",
    "kg": "kilogram kilograms",
    "g": "gram grams",
    "lb": "lbs lbm",
    "s": "sec second seconds",
    "min": "minute minutes",
    "h": "hr hour hours",
    "N": "newton newtons",
    "kgf": "kp",
    "kip": "kips",
    "Msi": "Mpsi",
    "ksi": "kpsi",
    "W": "watt watts",
    "PS": "PK CV",
    "rad": "radian radians",
    "deg": "° degree degrees",
    "rev": "turn turns revolution revolutions",
    "K": "kelvin",
    "degC": "°C",
    "degF": "°F",
    "percent": "%",
}
_EXACT = {name: name for name in NAMES} | {
    alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()
}
# Capitals are forgiven except where they tell two units apart, and in single letters.
_CASE_MATTERS = {"nm", "mn", "mw", "mj", "mg", "ml", "ms"}
_ANY_CASE = {
    word.lower(): name for word, name in _EXACT.items() if len(word) > 1 and word.lower() not in _CASE_MATTERS
}
_LEVERS = {"mm", "cm", "m", "inch", "ft"}
_PULLS = {"N", "daN", "kN", "MN", "kgf", "tf", "lbf", "kip", "kg", "lb"}

_WORD = re.compile(r'°\s?[CF](?!\w)|[°%"]|[^\W\d]\w*')
_POWER = re.compile(r"(?:\^|\*\*)(?:([-+]?\d{1,2})(?![\d]|[.,]\d)|\(([-+]?\d{1,2})\))", re.ASCII)
_JOINER = re.compile(r" ?[*/·] ?|[-. ]")


@dataclass(frozen=True, eq=False)
class Factor:
    """One word of a unit. `joiner` is the sign before it, and `end` its end in the text."""

    word: str
    joiner: str
    unit: Quantity
    power: int
    end: int


def scan_unit(text: str, start: int) -> list[Factor]:
    """The longest run of unit words at `start`."""
    factors: list[Factor] = []
    joiner, position = "", start
    if reciprocal := re.compile(r"1? ?/ ?").match(text, start):
        joiner, position = "/", reciprocal.end()
    while factor := _factor(text, position, joiner):
        if joiner == "-" and not _make_a_moment(factors[-1].unit, factor.unit):
            break
        factors.append(factor)
        if not (joined := _JOINER.match(text, factor.end)):
            break
        joiner, position = joined[0], joined.end()
    return factors


def product(factors: Iterable[Factor]) -> Quantity:
    """One of the unit that the factors make up."""
    result = quantity(1.0)
    for factor in factors:
        result = result * factor.unit
    return result


def read_unit(text: str) -> Quantity:
    """One of a unit that stands by itself, as in `unit = "kgf/mm2"`."""
    text = normalise(text)
    if text in ("", "1", "-"):
        return quantity(1.0)
    factors = scan_unit(text, 0)
    rest = text[factors[-1].end if factors else 0 :]
    if rest or len(factors) > 8:
        raise unknown_unit(rest.lstrip(" */.·-") or text)
    return product(factors)


def is_unit(word: str) -> bool:
    return _spelt(word) is not None


def unknown_unit(word: str) -> InputError:
    if word.lower().rstrip("sf") == "ton":
        return InputError(
            f'"{word}" could be a mass or a force, metric or not. Write t (1000 kg), tf (1000 kgf), '
            "or the weight in kN, kip or lbf."
        )
    nearest = get_close_matches(word.lower(), _ANY_CASE, n=1) or [
        w for w in _EXACT if w.lower() == word.lower()
    ]
    guess = (
        f"Did you mean {_ANY_CASE.get(nearest[0], nearest[0])}?"
        if nearest
        else "Use one such as mm, N or MPa."
    )
    return InputError(f'unknown unit "{word}". {guess}')


def _factor(text: str, position: int, joiner: str) -> Factor | None:
    word = _WORD.match(text, position)
    if not word or text[word.end() : word.end() + 1] == "(":
        return None
    stem, power, end = word[0].replace(" ", ""), 1, word.end()
    if suffix := re.fullmatch(r"(\D{2,}|[ms])([2346])", stem):
        stem, power = suffix[1], int(suffix[2])
    elif raised := _POWER.match(text, end):
        power, end = int(raised[1] or raised[2]), raised.end()
    if not (names := _spelt(stem)):
        return None
    unit = quantity(1.0, "*".join(names[:-1])) * quantity(1.0, names[-1]) ** power
    return Factor(word[0], joiner, 1 / unit if "/" in joiner else unit, power, end)


def _spelt(word: str) -> tuple[str, ...] | None:
    """The unit that a word names, or the force and the length that it runs together."""
    if name := _single(word):
        return (name,)
    for cut in range(1, min(len(word), 5)):
        first, second = _single(word[:cut]), _single(word[cut:])
        if first and second and {first, second} & _PULLS and {first, second} & _LEVERS:
            return None if first == "m" else (first, second)  # mNm is no metre-newton
    return None


def _single(word: str) -> str | None:
    return None if word in ("mPa", "Mm") else _EXACT.get(word) or _ANY_CASE.get(word.lower())


def _make_a_moment(first: Quantity, second: Quantity) -> bool:
    pair = (first, second)
    return any(map(LENGTH.describes, pair)) and any(
        FORCE.describes(unit) or MASS.describes(unit) for unit in pair
    )
