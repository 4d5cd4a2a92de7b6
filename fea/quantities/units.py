"""The units that `fea` knows, and conversion to the engine's: mm, N, MPa, tonne, s, rad, K.

pint does the dimensions and the conversions. Its stock registry is slow to build and holds
names that mislead (`Nm` is a yarn count there), so this one is built from a short list.
Temperatures are rises, so no unit has an offset.
"""

from typing import Any, TypeAlias

import pint

Quantity: TypeAlias = pint.Quantity[Any]

# The base units are the engine's, so that a value in base units is ready for the engine.
_BASE = {"mm": "[length]", "t": "[mass]", "s": "[time]", "K": "[temperature]", "rad": "[]"}
_DERIVED = {
    "nm": "1e-6 mm", "um": "1e-3 mm", "cm": "10 mm", "dm": "100 mm", "m": "1000 mm", "km": "1e6 mm",
    "inch": "25.4 mm", "thou": "0.0254 mm", "ft": "304.8 mm", "yd": "914.4 mm",
    "L": "1e6 mm**3", "mL": "1000 mm**3",
    "mg": "1e-9 t", "g": "1e-6 t", "kg": "1e-3 t", "lb": "0.45359237 kg", "oz": "lb / 16",
    "ms": "1e-3 s", "min": "60 s", "h": "3600 s",
    "N": "t * mm / s**2", "mN": "1e-3 N", "daN": "10 N", "kN": "1000 N", "MN": "1e6 N",
    "gf": "9.80665e-3 N", "kgf": "9.80665 N", "tf": "9806.65 N",
    "lbf": "4.4482216152605 N", "ozf": "lbf / 16", "kip": "1000 lbf",
    "MPa": "N / mm**2", "Pa": "1e-6 MPa", "hPa": "1e-4 MPa", "kPa": "1e-3 MPa", "GPa": "1000 MPa",
    "bar": "0.1 MPa", "mbar": "1e-4 MPa", "atm": "0.101325 MPa",
    "psi": "lbf / inch**2", "ksi": "1000 psi", "Msi": "1e6 psi", "psf": "lbf / ft**2",
    "J": "N * m", "kJ": "1000 J", "MJ": "1e6 J",
    "W": "J / s", "kW": "1000 W", "MW": "1e6 W", "hp": "550 ft * lbf / s", "PS": "75 kgf * m / s",
    "mrad": "1e-3 rad", "deg": "0.017453292519943295 rad", "arcmin": "deg / 60",
    "rev": "6.283185307179586 rad", "rpm": "rev / min", "rps": "rev / s",
    "Hz": "1 / s", "kHz": "1000 Hz",
    "degC": "K", "degF": "5 / 9 * K",
    "percent": "0.01", "ppm": "1e-6",
}  # fmt: skip

NAMES = (*_BASE, *_DERIVED)

registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
registry.load_definitions([f"{name} = {value}" for name, value in (_BASE | _DERIVED).items()])


def quantity(value: float, unit: str = "") -> Quantity:
    """`value` in a unit written with `NAMES`, such as `"N*mm"` or `"kg/m^3"`; `""` is a pure number."""
    return registry.Quantity(value, unit)


def powers(value: Quantity) -> dict[str, float]:
    """Each name in a value's unit, with its exponent."""
    items: Any = value.unit_items()
    return dict(items)


def in_base_units(value: Quantity) -> Quantity:
    return value.to_root_units()  # type: ignore[return-value]


def to_engine(value: Quantity) -> float:
    """The magnitude in the engine's units. A speed of rotation becomes rad/s."""
    return float(in_base_units(value).magnitude)
