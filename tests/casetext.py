"""A small sound case for the input tests to vary."""

import pytest

from fea.case.reader import loads
from fea.errors import InputError

BAR = """\
title = "Bar"

[parameters]
F = "2 kN"
L = "200 mm"
h = "20 mm"
Z = "h^3/6"

[material]
name = "A36"

[[solid]]
shape = "box"
from = [0, "-h/2", "-h/2"]
to = ["L", "h/2", "h/2"]

[[support]]
name = "wall"
type = "fixed"
on = { x = 0 }

[[load]]
force = [0, 0, "-F"]
on = { x = "L" }

[[check]]
name = "stress"
stated = "300.0 MPa"
hand = "F*L/Z"
measure = "bending_stress"
section = { x = 0 }
expect = ["disagrees"]
"""


def edited(*pairs):
    text = BAR
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def with_table(kind, keys):
    """The bar's text with one more table; `;` separates its lines."""
    return f"{BAR}\n[[{kind}]]\n" + keys.replace("; ", "\n")


def added(kind, keys):
    """That table, resolved."""
    return getattr(loads(with_table(kind, keys)).problem, f"{kind}s")[-1]


def refusal(text):
    with pytest.raises(InputError) as caught:
        loads(text, name="bar")
    return str(caught.value)


def only_fault(text):
    message = refusal(text)
    assert "\n" not in message, message
    return message
