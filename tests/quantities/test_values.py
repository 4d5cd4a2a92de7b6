import contextlib
import math
import re

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fea.errors import InputError
from fea.quantities.units import NAMES, quantity, to_engine
from fea.quantities.values import read, write

TYPED = {"m": "20 kg", "g": "9.81 m/s^2", "h": "20 mm", "t": "2 mm", "L": "0.1 m", "N": "4", "σ_b": "5 MPa"}
PARAMETERS = {name: read(text) for name, text in TYPED.items()}
LBF = 0.45359237 * 9.80665


@pytest.mark.parametrize(
    ("text", "size", "unit"),
    [
        ("34,48 Mpa", 34.48, "MPa"),
        ("35.430,4 N", 35430.4, "N"),
        ("1,234,567.5 N", 1234567.5, "N"),
        ("1.038.743 mm3", 1038743, "mm^3"),
        ("1\u202f500,250\u00a0N", 1500.25, "N"),
        ("1'500 N", 1500, "N"),
        ("0,125mm", 0.125, "mm"),
        ("1.449 N", 1.449, "N"),
        ("8.58 Nm", 8580, "N*mm"),
        ("5 N.mm", 5, "N*mm"),
        ("5 Nmm", 5, "N*mm"),
        ("2 kN m", 2e6, "N*mm"),
        ("3 N/mm2", 3, "MPa"),
        ("3 N/mm²", 3, "MPa"),
        ("2 KN", 2000, "N"),
        ("100 kgf/cm2", 9.80665, "MPa"),
        ("1 1/2 in", 38.1, "mm"),
        ('1-1/2"', 38.1, "mm"),
        ("1½ in", 38.1, "mm"),
        ("-3/8 in", -9.525, "mm"),
        ("36 ksi", 36000 * LBF / 25.4**2, "MPa"),
        ("5 ft-lbf", 5 * LBF * 304.8, "N*mm"),
        ("−5 mm", -5, "mm"),
        ("2,1 x 10^5 MPa", 210000, "MPa"),
        ("h*10^3 N", 20000, "N*mm"),
        ("12e-6/K", 12e-6, "1/K"),
        ("5e-6 1/°F", 9e-6, "1/K"),
        ("7.85 g/cm³", 7850, "kg/m^3"),
        ("7850 kg/m^3", 7850, "kg/m^3"),
        ("m*g", 196.2, "N"),
        ("20 kg*g", 196.2, "N"),
        ("N*2 N", 8, "N"),
        ("5 N*L", 500, "N*mm"),
        ("100 N/t", 50, "N/mm"),
        ("10 mm-t", 8, "mm"),
        ("50%*h", 10, "mm"),
        ("2 t", 2000, "kg"),
        ("2 [m*N]", 2000, "N*mm"),
        ("2·σ_b", 10, "MPa"),
        ("-2^2", -4, ""),
        ("2**3^2", 512, ""),
        ("8/2/2 - 1 - 1", 0, ""),
        ("(h*L^2)^(1/3)", 200000 ** (1 / 3), "mm"),
        ("sqrt(h*L)", math.sqrt(2000), "mm"),
        ("max(h, L, 0)", 100, "mm"),
        ("min(h; 1 in)", 20, "mm"),
        ("round(L/h)", 5, ""),
        ("atan2(L, 100 mm)", 45, "deg"),
        ("cos(90 deg - 30°)", 0.5, ""),
        ("sin(30*pi/180)", 0.5, ""),
    ],
)
def test_reads_values_as_people_type_them(text, size, unit):
    assert read(text, names=PARAMETERS).m_as(unit) == pytest.approx(size, rel=1e-12)  # round-off


@pytest.mark.parametrize(
    ("text", "decimal", "size"),
    [
        ("1,449", ",", 1.449),
        ("1.449", ",", 1449),
        ("1,449", ".", 1449),
        ("1.449", ".", 1.449),
        ("0.449", ",", 0.449),
        ("1863.9", ",", 1863.9),
        ("max(1,5, 1)", ",", 1.5),
        ("max(1,5)", ".", 5),
    ],
)
def test_the_decimal_mark_settles_what_is_ambiguous(text, decimal, size):
    assert read(text, decimal=decimal).magnitude == size


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,449 N", "could be 1.449 or 1449"),
        ("2 ton", "tf (1000 kgf)"),
        ("1.2.3", "one decimal mark"),
        ("max(1,5)", "separate two arguments"),
        ("2 mm*N", "could be the unit or your parameter N"),
        ("5 N * m", "could be the unit or your parameter m"),
        ("100/50 mm", "two ways"),
        ("2 mm ^ 2", "(2 mm)^2"),
        ("2 Mpaa", "Did you mean MPa"),
        ("2 x 3", "Write * to multiply"),
        ("h + 2", "cannot add a length and a plain number"),
        ("H", 'Did you mean "h"'),
        ("h*mm", "straight after a number"),
        ("sqr(4)", 'Did you mean "sqrt"'),
        ("sqrt(4, 5)", "sqrt(x)"),
        ("log(10)", "ln or log10"),
        ("2^h", "exponent must be a plain number"),
        ("1/(h - h)", "divides by zero"),
        ("sqrt(-1)", "no real value"),
        ("9^9^9", "past the limit"),
        ("1e999999999", "past the limit"),
        ("(" * 100 + "1" + ")" * 100, "nested deeper"),
        ("1+" * 3000 + "1", "longer than the limit"),
        ("(1", "left open"),
        (" ", "empty"),
        ("h.real", "cannot read"),
        (math.nan, "finite"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read(text, names=PARAMETERS)


def test_units_equal_those_of_pints_own_registry():
    stock = pint.UnitRegistry()
    renamed = {"PS": "metric_horsepower", "Msi": "megapsi", "psf": "lbf/ft**2", "rev": "turn"}
    renamed |= {"degC": "delta_degC", "degF": "delta_degF"}
    for name in NAMES:
        theirs = read(write(stock.Quantity(1.0, renamed.get(name, name)).to_root_units()))
        assert theirs.dimensionality == quantity(1, name).dimensionality, name
        assert to_engine(theirs) == pytest.approx(to_engine(quantity(1, name)), rel=1e-12, abs=0), name
    assert read(write(stock("3 furlong"))).m_as("m") == pytest.approx(603.5, rel=1e-5)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.floats(1e-30, 1e30) | st.integers(-99999, 99999).map(lambda n: n / 1000),
    st.sampled_from(["", "mm", "N*m", "kg/m^3", "1/K", "inch", "percent", "rpm", "MPa^0.125"]),
    st.sampled_from([None, ",", "."]),
)
def test_a_written_quantity_reads_back_the_same(size, unit, decimal):
    back = read(write(quantity(size, unit)), names=PARAMETERS, decimal=decimal)
    assert back.m_as(unit) == pytest.approx(size, rel=1e-12, abs=0)


PIECES = [
    *"0129.,+-*/^() ;[]%°²½e",
    "**",
    " mm",
    " N",
    " rpm",
    " deg",
    "1e99",
    "max(",
    "sqrt(",
    "sin(",
    "pi",
    *TYPED,
]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.floats())
def test_any_value_is_read_or_refused(text):
    with contextlib.suppress(InputError):
        assert math.isfinite(read(text, names=PARAMETERS).magnitude)
