"""Punching and blanking sheet with a flat-faced punch."""

from math import pi

from fea.handbook.formula import formula, require_within
from fea.handbook.kinds import Distance, Force, Length, Number, Strength

SOURCE = "Groover, Fundamentals of Modern Manufacturing, sheet-metal cutting"


@formula("2 (b + h) − (8 − 2π) r", "Plane geometry")
def rounded_perimeter(b: Length, h: Length, r: Distance) -> Length:
    """Perimeter of a rectangle, b × h overall, with its corners rounded to r."""
    require_within("r, in mm,", r, 0, min(b, h) / 2, "Give the overall sizes, not the straight parts.")
    return 2 * (b + h) - (8 - 2 * pi) * r


@formula("k Rm U t", SOURCE)
def cutting_force(U: Length, t: Length, Rm: Strength, k: Number = 0.8) -> Force:
    """Force to cut a length U of sheet t thick, of tensile strength Rm. k is the shear strength over
    Rm, from 0.5 to 1; the default, 0.8, is at the safe end of the usual 0.7 to 0.8."""
    require_within("k", k, 0.5, 1, "Give the shear strength as a fraction of the tensile strength.")
    require_within("t/U", t / U, 0, 1, "Give the length of the cut first, then the thickness.")
    return k * Rm * U * t
