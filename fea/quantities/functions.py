"""Arithmetic with dimensions, and the usual functions. Magnitudes may be NumPy arrays."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from fea.errors import InputError
from fea.quantities.kinds import describe, one_of, tidy
from fea.quantities.rotation import check_alike, rate_family
from fea.quantities.units import Quantity, in_base_units, powers, quantity

TRIGONOMETRIC = ("sin", "cos", "tan")
RATE_READERS = ("revs", "angular")


def in_one_unit(values: Sequence[Quantity], verb: str) -> tuple[list[Any], Quantity]:
    """The magnitudes of like quantities, and one of their unit. A plain zero is like anything."""
    real = [value for value in values if not (not powers(value) and _is_zero(value))] or values
    for other in real:
        if other.dimensionality != real[0].dimensionality:
            raise InputError(
                f"cannot {verb} {describe(real[0])} and {describe(other)}. Give each term its unit."
            )
    check_alike(real)
    unit = one_of(real[0])
    return [value.m_as(unit.units) if any(value is r for r in real) else 0.0 for value in values], unit


def _is_zero(value: Quantity) -> bool:
    return not np.ndim(value.magnitude) and value.magnitude == 0


def plain(value: Quantity, what: str) -> Any:
    """The magnitude of a pure number; an angle's is in radians."""
    if not value.dimensionless:
        raise InputError(f"{what} must be a plain number, but is {describe(value)}.")
    return value.m_as("")


def power(base: Quantity, exponent: Quantity) -> Quantity:
    size = plain(exponent, "an exponent")
    if not powers(base):
        return quantity(np.power(base.magnitude, size))
    if np.ndim(size) or abs(size) > 24:
        raise InputError("the exponent of a quantity with a unit must be a fixed number between -24 and 24.")
    base = base if size == round(size) else in_base_units(base)
    raised = {name: round(float(own * size), 9) for name, own in powers(base).items()}
    if any(abs(own) > 24 for own in raised.values()):
        raise InputError("it raises a unit past the 24th power. Check the exponents.")
    unit = "*".join(f"{name}^{own:.9f}" for name, own in raised.items() if own)
    return quantity(np.power(base.magnitude, size), unit)


def _of_number(name: str, function: Callable[[Any], Any], unit: str = "") -> Callable[[Quantity], Quantity]:
    return lambda x: quantity(function(plain(x, f"the argument of {name}")), unit)


def _extreme(pick: Callable[[Any, Any], Any], verb: str) -> Callable[..., Quantity]:
    def extreme(a: Quantity, b: Quantity, *more: Quantity) -> Quantity:
        sizes, unit = in_one_unit((a, b, *more), verb)
        return unit * reduce(pick, sizes)  # type: ignore[no-any-return]

    return extreme


def _atan2(y: Quantity, x: Quantity) -> Quantity:
    return quantity(np.arctan2(*in_one_unit((y, x), "compare")[0]), "rad")


def _abs(x: Quantity) -> Quantity:
    return type(x)(abs(x.magnitude), x.units)


def _cbrt(x: Quantity) -> Quantity:
    return power(_abs(x), quantity(1 / 3)) * np.sign(x.magnitude)  # type: ignore[no-any-return]


def _log(x: Quantity) -> Quantity:
    raise InputError("log could be to base e or to base 10. Write ln or log10.")


def _radians_per_second(n: Quantity) -> Any:
    family = rate_family(n)
    if family in (None, "unnamed"):
        raise InputError(f"revs and angular take a speed in rpm, rad/s or Hz, but got {tidy(n):g}.")
    return n.m_as("1/s") * (2 * math.pi if family == "cycles" else 1)


USUAL: Mapping[str, Callable[..., Quantity]] = {
    "sqrt": lambda x: power(x, quantity(0.5)),
    "cbrt": _cbrt,
    "abs": _abs,
    "min": _extreme(np.minimum, "compare"),
    "max": _extreme(np.maximum, "compare"),
    "hypot": _extreme(np.hypot, "combine"),
    "atan2": _atan2,
    "log": _log,
    "ln": _of_number("ln", np.log),
    "round": _of_number("round", lambda x: np.sign(x) * np.floor(np.abs(x) + 0.5)),
    "revs": lambda n: quantity(_radians_per_second(n) / (2 * math.pi), "Hz"),
    "angular": lambda n: quantity(_radians_per_second(n), "rad/s"),
    **{name: _of_number(name, getattr(np, "arc" + name[1:]), "rad") for name in ("asin", "acos", "atan")},
    **{
        name: _of_number(name, getattr(np, name))
        for name in (*TRIGONOMETRIC, "sinh", "cosh", "tanh", "exp", "log10", "log2", "floor", "ceil")
    },
}
