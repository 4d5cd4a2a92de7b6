"""Reading a value (a number, a quantity or a formula), and getting it in the unit that is wanted."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import pint

from fea.errors import InputError
from fea.quantities import rotation
from fea.quantities.formula import Value, evaluate
from fea.quantities.functions import USUAL
from fea.quantities.kinds import (
    ACCELERATION,
    MOMENT,
    RATE,
    SPIN,
    Kind,
    describe,
    is_angle,
    label,
    radians_in,
    unit_names,
)
from fea.quantities.literals import Vocabulary
from fea.quantities.numerals import write_number
from fea.quantities.parser import parse
from fea.quantities.spelling import read_unit
from fea.quantities.tree import Negation, Node, Number, typed_number
from fea.quantities.units import Quantity, quantity, to_engine


class TypedFloat(float):
    """A float that remembers its digits, so that 2.50 is known to two places."""

    text: str

    def __new__(cls, text: str) -> "TypedFloat":
        number = super().__new__(cls, text)
        number.text = text
        return number


def read(
    given: str | float,
    *,
    names: Mapping[str, Quantity] | None = None,
    functions: Mapping[str, Callable[..., Quantity]] = USUAL,
    decimal: str | None = None,
) -> Quantity:
    """Work out a value. Whatever is wrong with it is an `InputError` that gives the remedy."""
    known = names or {}
    values = {name: Value(value, rotation.marks_of(value)) for name, value in known.items()}
    return evaluate(tree_of(given, Vocabulary(known, known.get, decimal)), values, functions).quantity


def tree_of(given: str | float, words: Vocabulary) -> Node:
    if isinstance(given, str):
        return parse(given, words)
    if not abs(given) < 1e100:
        raise InputError("it must be a finite number, below 1e100.")
    text = given.text if isinstance(given, TypedFloat) else repr(given)
    step = 10.0 ** max(-100, min(100, int(Decimal(text).as_tuple().exponent)))
    number = Number(quantity(abs(float(given))), step, repr(abs(given)))
    return Negation(number) if given < 0 else number


def is_bare(value: Value) -> bool:
    """Whether it is a number typed without a unit."""
    return bool(value.tree and typed_number(value.tree)) and not unit_names(value.quantity)


def as_kind(value: Value, kind: Kind) -> float:
    """The value in the engine's units, if it is of that kind."""
    unit = quantity(1.0, kind.unit)
    if is_bare(value) and kind.bare:
        return float(value.quantity.magnitude) * to_engine(unit)
    if kind is SPIN and rotation.rate_family(value.quantity) == "turns":
        return to_engine(value.quantity)
    return in_unit(value, unit, kind.name) * to_engine(unit)


def in_unit(value: Value, unit: Quantity, wanted: str | None = None) -> float:
    """How many of `unit` the value is. `wanted` names the unit's kind in a message."""
    given = value.quantity
    if given.unitless and given.magnitude == 0:
        return 0.0
    if given.dimensionality != unit.dimensionality or (is_angle(given) and not radians_in(unit)):
        raise InputError(
            f"it is {describe(given)}, where {wanted or describe(unit)} belongs. {_remedy(value, unit)}"
        )
    if RATE.describes(unit):
        return rotation.convert_rate(given, value.marks, unit)
    if radians_in(unit) == 1:
        rotation.check_radians(given, value.marks)
    return float(given.m_as(unit.units))


def write(value: Any) -> str:
    """A pint quantity, from any registry, as text that reads back the same in any case."""
    try:
        size = float(value.magnitude)
        unit = label(read_unit(_spelling(value)))
    except InputError:
        base = value.to_root_units()
        size, unit = float(base.magnitude), label(read_unit(_spelling(base)))
    except (TypeError, ValueError, pint.PintError):
        raise InputError("a quantity must hold one real number.") from None
    if not math.isfinite(size):
        raise InputError("a quantity must be finite.")
    # Brackets keep the later words of a unit from being taken for parameters.
    return (
        f"{write_number(size)} [{unit}]" if set(unit) & set("*/") else f"{write_number(size)} {unit}".strip()
    )


def _spelling(value: Any) -> str:
    symbols = [(value._REGISTRY.get_symbol(name), power) for name, power in value.unit_items()]
    return "*".join(f"{symbol.lstrip('Δ')}^{power:g}" for symbol, power in symbols)


def _remedy(value: Value, unit: Quantity) -> str:
    given, example = value.quantity, label(unit)
    if (given * quantity(1, ACCELERATION.unit)).dimensionality == unit.dimensionality:
        return "For a weight, write kgf in place of kg (lbf for lb, tf for t), or multiply by 9.81 m/s^2."
    if "nm" in unit_names(given) and MOMENT.describes(unit):
        return "nm is a nanometre: write Nm."
    if not example:
        return "Leave out the unit, or check the formula."
    if is_bare(value):
        return f'It needs a unit, as in "{given.magnitude:g} {"deg" if is_angle(unit) else example}".'
    if given.unitless:
        return f"Give its numbers and parameters their units, such as {example}."
    return f"Use a unit such as {example}, or check the formula."
