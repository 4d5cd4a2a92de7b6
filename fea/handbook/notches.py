"""Stress concentration factors: the largest principal stress over the net section's nominal stress.

They are curve fits, good to about 2% for the hole and 10 to 15% for the shoulder, where they tend to be
low: in tension, at D/d = 1.5 and r/d = 0.1, the fit gives 1.86 and a solid 2.12.
"""

from math import sqrt

from fea.handbook.formula import PETERSON, formula, require, require_within
from fea.handbook.kinds import Length, Number

SHOULDER = f"{PETERSON}, shoulder fillet in a round bar"
POLYNOMIAL = "C₁ + C₂y + C₃y² + C₄y³, y = 2h/D, each C fitted in h/r"
INSTEAD = "Model the notch as a solid and measure `s1` on it."

Fit = tuple[tuple[float, float, float], ...]

# Each row is one C = a + b √(h/r) + c h/r. Tension and bending change fits at h/r = 2.
_TENSION: tuple[Fit, Fit] = (
    ((0.926, 1.157, -0.099), (0.012, -3.036, 0.961), (-0.302, 3.977, -1.744), (0.365, -2.098, 0.878)),
    ((1.200, 0.860, -0.022), (-1.805, -0.346, -0.038), (2.198, -0.486, 0.165), (-0.593, -0.028, -0.106)),
)
_BENDING: tuple[Fit, Fit] = (
    ((0.947, 1.206, -0.131), (0.022, -3.405, 0.915), (0.869, 1.777, -0.555), (-0.810, 0.422, -0.260)),
    ((1.232, 0.832, -0.008), (-3.813, 0.968, -0.260), (7.423, -4.868, 0.869), (-3.839, 3.070, -0.600)),
)
_TORSION: Fit = (
    (0.905, 0.783, -0.075), (-0.437, -1.969, 0.553), (1.557, 1.073, -0.578), (-1.061, 0.171, 0.086),
)  # fmt: skip


def _sharpness(D: float, d: float, r: float, low: float, high: float) -> float:
    require(d < D, f"D is {D:g} mm, but must exceed d, {d:g} mm. Give the larger diameter first.")
    require_within("D/d", D / d, 1, 3, INSTEAD)
    q = (D - d) / (2 * r)
    require_within("h/r, with h = (D − d)/2,", q, low, high, INSTEAD)
    return q


def _fitted(fit: Fit, q: float, y: float) -> float:
    kt = sum((a + b * sqrt(q) + c * q) * y**power for power, (a, b, c) in enumerate(fit))
    require(kt > 1, f"the fit gives {kt:.3g}, under 1: the fillet is too large for it. {INSTEAD}")
    return kt


@formula("2 + 0.284u − 0.6u² + 1.32u³, u = 1 − d/W", f"{PETERSON}, circular hole in a strip")
def kt_hole(W: Length, d: Length) -> Number:
    """A central hole d in a thin strip of width W, in tension, on F/((W − d) t). For d/W up to 0.9."""
    require_within("d/W", d / W, 0, 0.9, f"Give the width first. {INSTEAD}")
    u = 1 - d / W
    return 2 + 0.284 * u - 0.6 * u**2 + 1.32 * u**3


@formula(POLYNOMIAL, SHOULDER)
def kt_shoulder_tension(D: Length, d: Length, r: Length) -> Number:
    """A shaft stepped from D to d with fillet r, in tension. For D/d up to 3 and h/r from 0.1 to 20,
    where h = (D − d)/2."""
    q = _sharpness(D, d, r, 0.1, 20)
    return _fitted(_TENSION[q > 2], q, 1 - d / D)


@formula(POLYNOMIAL, SHOULDER)
def kt_shoulder_bending(D: Length, d: Length, r: Length) -> Number:
    """The same shoulder in bending, over the same range."""
    q = _sharpness(D, d, r, 0.1, 20)
    return _fitted(_BENDING[q > 2], q, 1 - d / D)


@formula(POLYNOMIAL, SHOULDER)
def kt_shoulder_torsion(D: Length, d: Length, r: Length) -> Number:
    """The same shoulder in torsion, for h/r from 0.25 to 4."""
    q = _sharpness(D, d, r, 0.25, 4)
    return _fitted(_TORSION, q, 1 - d / D)
