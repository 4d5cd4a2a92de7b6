"""Numbers as people type them: `34,48`, `35.430,4`, `1 500`, `1 1/2`."""

import re
import unicodedata
from decimal import Decimal

from fea.errors import InputError

# Digits with marks between them, then an exponent. A space groups only exact threes.
NUMERAL = re.compile(
    r"(?P<digits>(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)|\d+)(?:[.,]\d+)*(?:\.(?![\w.]))?|\.\d+)"
    r"(?:[eE](?P<exponent>[-+]?\d+))?",
    re.ASCII,
)
MAX_EXPONENT = 100

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_LOOKALIKES = str.maketrans(
    {
        **dict.fromkeys("−–‐‑—", "-"),
        **dict.fromkeys("×∙•∗", "*"),
        **dict.fromkeys("÷⁄∕", "/"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("″”", '"'),
        **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", None),
        **{"⋅": "·", "’": "'", "µ": "μ", "℃": "°C", "℉": "°F"},
        **{chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # full-width forms
    }
)


def normalise(text: str) -> str:
    """Text from a word processor, with its signs, spaces, powers and fractions in plain form."""
    text = unicodedata.normalize("NFC", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
    return " ".join(text.translate(_LOOKALIKES).split())


def read_digits(digits: str, decimal: str | None) -> Decimal:
    """The number, with as many places as were typed. `decimal` settles `1,449` and `1.449`."""
    mark = _decimal_mark(digits, decimal)
    whole, _, places = digits.rpartition(mark) if mark else (digits, "", "")
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}([., '])\d{3}(\1\d{3})*", whole):
        raise InputError(
            f"cannot read the number {digits}. Use one decimal mark, and group thousands in threes "
            "or not at all."
        )
    return Decimal(re.sub(r"\D", "", whole) + "." + places)


def could_be_thousands(digits: str) -> bool:
    """Whether the one mark in a number may as well group thousands."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits))


def _decimal_mark(digits: str, decimal: str | None) -> str | None:
    marks: list[str] = re.findall(r"[.,]", digits)
    if not marks or marks.count(marks[-1]) > 1:
        return None
    if not could_be_thousands(digits):
        return marks[-1]
    if decimal is None and marks == [","]:
        small, large = digits.replace(",", "."), digits.replace(",", "")
        raise InputError(
            f"{digits} could be {small} or {large}. Write one of those, or put "
            'decimal = "," or decimal = "." at the top of the case to say which is the decimal mark.'
        )
    return marks[0] if marks[0] == (decimal or ".") else None


def write_number(number: float) -> str:
    """Text that reads back as exactly this number, whichever the decimal mark."""
    digits, e, exponent = repr(float(number)).removesuffix(".0").partition("e")
    return digits + ("0" if could_be_thousands(digits.lstrip("-")) else "") + e + exponent
