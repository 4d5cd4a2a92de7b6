"""Formulas typeset as MathML, which browsers draw themselves."""

import re
from xml.etree.ElementTree import Element, fromstring, tostring

from latex2mathml.converter import convert
from markupsafe import Markup

_TAGS = {"mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup"}
_TAGS |= {"mover", "munder", "mstyle", "mpadded"}
_ATTRIBUTES = {"mathvariant", "stretchy", "fence", "form", "width", "accent"}
_BREAKS_BEFORE = {"+", "−", "-", "·", "⋅", "×"}


def typeset(latex: str, fallback: str) -> Markup:
    """In pieces, between which a long line may break. `fallback` is shown if the LaTeX cannot be read."""
    try:
        # The converter would set a lone upright letter, such as the unit N, in italics.
        root = fromstring(convert(re.sub(r"\\mathrm\{(\w)\}", r"\\text{\1}", latex)))
    except Exception:  # The converter's errors share no base class.
        return Markup("<code>{}</code>").format(fallback)
    pieces = [Element("math", displaystyle="true")]
    for element in _terms(_cleaned(root)):
        if element.tag == "mo" and element.text in _BREAKS_BEFORE and len(pieces[-1]) > 1:
            element.set("form", "infix")
            pieces.append(Element("math", displaystyle="true"))
        pieces[-1].append(element)
    return Markup("<wbr>".join(tostring(piece, encoding="unicode", method="html") for piece in pieces))


def _terms(row: Element) -> list[Element]:
    return _terms(row[0]) if len(row) == 1 and row[0].tag == "mrow" else list(row)


def _cleaned(element: Element) -> Element:
    """A copy that holds only layout, whatever the names in the formula were."""
    tag = element.tag.rpartition("}")[2]
    copy = Element(tag if tag in _TAGS else "mrow", {k: v for k, v in element.items() if k in _ATTRIBUTES})
    copy.text = element.text
    copy.extend([_cleaned(child) for child in element])
    return copy
