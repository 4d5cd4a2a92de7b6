"""Formulas typeset as MathML, which browsers draw themselves."""

import re
from xml.etree.ElementTree import Element, fromstring, tostring

from latex2mathml.converter import convert
from markupsafe import Markup

_TAGS = {"mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup"}
_TAGS |= {"mover", "munder", "mstyle", "mpadded"}
_ATTRIBUTES = {"mathvariant", "stretchy", "fence", "form", "width", "accent"}
_BREAKS_BEFORE = {"+", "−", "-", "·", "⋅", "×"}
_SPELLED = {"mrow": "", "mfrac": "]/[", "msup": "]^[", "msqrt": "√["}
_WIDEST = 72


def typeset(latex: str, fallback: str) -> Markup:
    """In pieces, between which a long line may break. `fallback` is shown if the LaTeX cannot be read."""
    try:
        # The converter would set a lone upright letter, such as the unit N, in italics.
        root = fromstring(convert(re.sub(r"\\mathrm\{(\w)\}", r"\\text{\1}", latex)))
    except Exception:  # The converter's errors share no base class.
        return Markup("<code>{}</code>").format(fallback)
    pieces = [Element("math", displaystyle="true")]
    for element in (part for term in _terms(_cleaned(root)) for part in _narrowed(term)):
        operator = element.tag == "mo" and element.text in _BREAKS_BEFORE and len(pieces[-1]) > 1
        if operator:
            element.set("form", "infix")
        if operator or _width(pieces[-1]) + _width(element) > _WIDEST:
            pieces.append(Element("math", displaystyle="true"))
        pieces[-1].append(element)
    return Markup("<wbr>".join(tostring(piece, encoding="unicode", method="html") for piece in pieces))


def _terms(row: Element) -> list[Element]:
    return _terms(row[0]) if len(row) == 1 and row[0].tag == "mrow" else list(row)


def _narrowed(element: Element) -> list[Element]:
    """What is too wide for a page, spelled out as a row that can break: a fraction as [a] / [b]."""
    if _width(element) <= _WIDEST or element.tag not in _SPELLED:
        return [element]
    if element.tag in ("mfrac", "msup"):
        first, second = map(_narrowed, element)
        return [_sign("["), *first, *map(_sign, _SPELLED[element.tag]), *second, _sign("]")]
    for bracket in element.findall("mo"):
        bracket.set("stretchy", "false")
    inside = [part for child in element for part in _narrowed(child)]
    return [*map(_sign, _SPELLED["msqrt"]), *inside, _sign("]")] if element.tag == "msqrt" else inside


def _sign(text: str) -> Element:
    sign = Element("mo", stretchy="false")
    sign.text = text
    return sign


def _width(element: Element) -> float:
    """Roughly, in letters."""
    widths = [_width(child) for child in element]
    own = len(element.text or "") + 0.4 * (element.tag in ("mo", "mspace"))
    return own + (max(widths) if element.tag == "mfrac" else sum(widths))


def _cleaned(element: Element) -> Element:
    """A copy that holds only layout, whatever the names in the formula were."""
    tag = element.tag.rpartition("}")[2]
    copy = Element(tag if tag in _TAGS else "mrow", {k: v for k, v in element.items() if k in _ATTRIBUTES})
    copy.text = element.text
    copy.extend([_cleaned(child) for child in element])
    if copy.find(".//mfrac") is None:
        for bracket in copy.findall("mo"):
            bracket.set("stretchy", "false")
    return copy
