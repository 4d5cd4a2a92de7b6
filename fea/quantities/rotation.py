"""Guards for angles and speeds of rotation, whose units dimensions cannot check.

An angle is in radians inside a formula, and `rpm` is an angular velocity. A formula written for
plain numbers holds its own conversion (2π/60, 180/π), and would convert twice.
"""

import math
from collections.abc import Iterable, Sequence

from fea.errors import InputError
from fea.quantities.kinds import RATE, is_angle, radians_in, unit_names
from fea.quantities.units import Quantity, quantity, to_engine

# Marks that a value carries from the numbers that went into it.
PI, SIXTY, DEGREES, POWER_RULE, MEASURED = "pi", "sixty", "degrees", "power rule", "measured"
HUNDRED = "hundred"
_CONSTANTS = {
    PI: (math.pi, 2 * math.pi, math.pi / 30, 30 / math.pi),
    SIXTY: (60,),
    HUNDRED: (100,),
    DEGREES: (180, 360, 180 / math.pi, 57, 32 * 180 / math.pi**2, math.pi / 180),
    POWER_RULE: (9549.3, 9.5493e6, 974, 9.74e5, 716.2, 71620, 5252, 63025, 4500),
}
_CHOICES = (
    "Write revs(n) for turns per second, as in pi*d*revs(n), or angular(n) for radians per second, as in "
    "T*angular(n)"
)


def marks_of(typed: Quantity) -> frozenset[str]:
    """What a typed number may stand for. Books round these constants to three digits."""
    if unit_names(typed):
        return frozenset({MEASURED})
    size = abs(typed.magnitude)
    return frozenset(
        mark
        for mark, constants in _CONSTANTS.items()
        if any(math.isclose(size, constant, rel_tol=1e-3) for constant in constants)
    )


def rate_family(value: Quantity) -> str | None:
    """Whether a rate counts "turns", "radians" or "cycles", or is "unnamed"."""
    if not RATE.describes(value):
        return None
    if radians_in(value):
        return "turns" if unit_names(value) & {"rpm", "rps", "rev"} else "radians"
    return "cycles" if unit_names(value) & {"Hz", "kHz"} else "unnamed"


def check_alike(values: Iterable[Quantity]) -> None:
    """Rates that are added, compared or divided must count the same thing."""
    families = set(map(rate_family, values))
    if (families & {"turns", "radians"} and "cycles" in families) or {"turns", "unnamed"} <= families:
        raise InputError(f"it mixes a speed of rotation with a frequency, and they differ by 2π. {_CHOICES}.")


def checked_product(result: Quantity, factors: Sequence[Quantity], marks: frozenset[str]) -> Quantity:
    """The product, unless its own constants (`marks`) convert what already has a unit."""
    check_alike(factors)
    families = set(map(rate_family, factors))
    # Dividing a speed by 60 to get a speed is as likely a gearbox.
    if "turns" in families and (marks & {PI, POWER_RULE} or (SIXTY in marks and not RATE.describes(result))):
        raise InputError(
            "a speed in rpm already holds its 2π/60, and this formula seems to convert it again. "
            f"{_CHOICES}, and leave out the 60."
        )
    if DEGREES in marks and any(is_angle(factor) and not _is_one(factor) for factor in factors):
        raise InputError(
            "an angle with a unit is converted by itself, and this formula seems to convert it again. "
            "Leave out the pi/180 or 180/pi, or give the 180 or 360 its unit: (360 deg)."
        )
    if families & {"radians", "cycles"} and PI in marks and RATE.describes(result):
        return quantity(to_engine(result), "1/s")  # ω/2π and 2πf have changed what they count
    return result


def check_result(result: Quantity) -> None:
    """A speed, a time or a flow from rpm is right for a radius, and 2π out for all else."""
    dimension = result.dimensionality
    if (
        unit_names(result) & {"rpm", "rps"}
        and radians_in(result) % 2
        and dimension.get("[time]", 0)
        and not dimension.get("[mass]", 0)
        and not RATE.describes(result)
    ):
        raise InputError(f"the speed in rpm could count turns or radians here. {_CHOICES}.")


def check_radians(value: Quantity, marks: frozenset[str]) -> None:
    """A value with no angle in its unit passes for radians only if it cannot be degrees."""
    if radians_in(value) or (not marks & {MEASURED, PI} and _is_zero(value)):
        return
    if not marks & {MEASURED, PI}:
        raise InputError('an angle needs a unit. Write, for example, "30 deg" or "0.5 rad".')
    if DEGREES in marks:
        raise InputError(
            "this angle could be in degrees or in radians. Leave out any 180/pi and let the unit convert "
            "it, or multiply by 1 deg or 1 rad to say which."
        )


def convert_rate(value: Quantity, marks: frozenset[str], unit: Quantity) -> float:
    """A rate in `unit`, with one turn to one cycle: 60 rpm is 1 Hz, and 2π rad/s."""
    source, target = rate_family(value), rate_family(unit)
    if {source, target} == {"turns", "unnamed"} or (source, target) == ("radians", "unnamed"):
        raise InputError(
            "a rate in 1/s could count turns or radians. Multiply it by 1 rev or by 1 rad to say which."
        )
    if source != target and {source, target} & {"turns"} and SIXTY in marks:
        raise InputError(f"the 60 could convert minutes or be a ratio. {_CHOICES}, and leave out the 60.")
    turn = {"turns": 2 * math.pi, "radians": 2 * math.pi}
    ratio = 1.0 if source == "unnamed" else turn.get(target or "", 1.0) / turn.get(source or "", 1.0)
    return to_engine(value) * ratio / to_engine(unit)


def _is_one(angle: Quantity) -> bool:
    """Whether it is the `1 deg` that names a formula's unit."""
    return isinstance(angle.magnitude, float) and angle.magnitude == 1


def _is_zero(value: Quantity) -> bool:
    return isinstance(value.magnitude, float) and value.magnitude == 0
