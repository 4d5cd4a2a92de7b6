"""Turns a plain function of floats into a handbook formula that checks its units and its range."""

import inspect
import math
from collections.abc import Callable
from numbers import Real
from typing import TypeAlias

import pint

from fea.errors import InputError
from fea.handbook.kinds import Kind
from fea.quantities.units import Quantity, quantity, to_engine
from fea.quantities.values import read, write

Argument: TypeAlias = Quantity | str | float

SHIGLEY = "Budynas and Nisbett, Shigley's Mechanical Engineering Design"
ROARK = "Young and Budynas, Roark's Formulas for Stress and Strain"
PETERSON = "Pilkey, Peterson's Stress Concentration Factors"
KHURMI = "Khurmi and Gupta, A Textbook of Machine Design"
TIMOSHENKO = "Timoshenko and Goodier, Theory of Elasticity"

# So that a value on a limit is not refused for the round-off of a unit conversion.
ROUND_OFF = 1e-9


def require(holds: bool, otherwise: str) -> None:
    """Refuse to go outside a formula's range. The message says what to use instead."""
    if not holds:
        raise InputError(otherwise)


def at_most(value: float, limit: float) -> bool:
    return value <= limit + ROUND_OFF * abs(limit)


def require_within(name: str, value: float, low: float, high: float, instead: str) -> None:
    inside = at_most(low, value) and at_most(value, high)
    require(inside, f"{name} is {value:.4g}, outside the range {low:.4g} to {high:.4g}. {instead}")


class Formula:
    """Call it with quantities, or with text such as `"20 mm"`; it returns a quantity."""

    def __init__(self, body: Callable[..., float], equation: str, source: str) -> None:
        self._body = body
        self.__signature__ = inspect.signature(body)
        self.name = self.__name__ = body.__name__
        self.summary = " ".join((body.__doc__ or "").split())
        self.equation = equation
        self.source = source
        self.arguments: dict[str, Kind] = {
            name: parameter.annotation.__metadata__[0]
            for name, parameter in self.__signature__.parameters.items()
        }
        self.result: Kind = self.__signature__.return_annotation.__metadata__[0]
        self.__doc__ = f"{self.usage} = {equation}\n\n{self.summary}\n\nSource: {source}."

    @property
    def usage(self) -> str:
        """How it is called, with the optional arguments in brackets."""
        names = [
            name if parameter.default is parameter.empty else f"[{name}]"
            for name, parameter in self.__signature__.parameters.items()
        ]
        return f"{self.name}({', '.join(names)})"

    def __repr__(self) -> str:
        return f"<{self.usage} = {self.equation}>"

    def __call__(self, *args: Argument, **kwargs: Argument) -> Quantity:
        try:
            value = self._evaluate(self._bind(args, kwargs))
        except InputError as error:
            raise InputError(f"{self.usage}: {error}") from None
        return quantity(value / to_engine(quantity(1.0, self.result.unit)), self.result.unit)

    def _bind(self, args: tuple[Argument, ...], kwargs: dict[str, Argument]) -> dict[str, float]:
        try:
            given = self.__signature__.bind(*args, **kwargs).arguments
        except TypeError as error:
            raise InputError(f"{error}; it was given {len(args) + len(kwargs)}.") from None
        return {name: _convert(name, value, self.arguments[name]) for name, value in given.items()}

    def _evaluate(self, values: dict[str, float]) -> float:
        try:
            value = self._body(**values)
        except (OverflowError, ZeroDivisionError):
            value = math.inf
        require(math.isfinite(value), "the arguments are too large or too small. Check their units.")
        return value


def formula(equation: str, source: str) -> Callable[[Callable[..., float]], Formula]:
    return lambda body: Formula(body, equation, source)


def _as_quantity(name: str, value: object) -> Quantity:
    if isinstance(value, str):
        return read(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return quantity(float(value))
    if isinstance(value, pint.Quantity) and isinstance(value.magnitude, Real):
        return value if isinstance(value, type(quantity(1))) else read(write(value))
    raise InputError(f'{name} is {value!r}. Give one value, as text such as "20 mm".')


def _convert(name: str, value: Argument, kind: Kind) -> float:
    given = _as_quantity(name, value)
    number = to_engine(given)
    shown = f"{given.magnitude:g} {given.units:C}".removesuffix(" dimensionless")
    bare_zero = number == 0 and given.dimensionless
    if not (bare_zero or _fits(given, kind)):
        raise InputError(f"{name} is {shown}, but must be {_wanted(given, kind)}.")
    require(math.isfinite(number), f"{name} is {shown}, but must be finite.")
    allowed = {"positive": number > 0, "zero or more": number >= 0, "any": True}[kind.sign]
    require(allowed, f"{name} is {shown}, but must be {kind.sign}.")
    return number


def _fits(given: Quantity, kind: Kind) -> bool:
    wanted = quantity(1.0, kind.unit)
    if kind.turning or not kind.unit:
        return bool(given.to_root_units().units == wanted.to_root_units().units)
    return bool(given.dimensionality == wanted.dimensionality)


def _wanted(given: Quantity, kind: Kind) -> str:
    if not kind.unit:
        return kind.noun
    weight = ". For a weight, write kgf" if _fits(given * quantity(1.0, "m/s^2"), kind) else ""
    return f"{kind.noun}, in a unit such as {'deg' if kind.unit == 'rad' else kind.unit}{weight}"
