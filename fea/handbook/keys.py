"""Parallel keys of width `b`, height `h` and bearing length `L`, sunk half-way into a shaft `d`.

Stresses are means. Past 2 d the shaft's twist unloads the far end, so a longer key is refused.
"""

from fea.handbook.formula import KHURMI, formula, require_within
from fea.handbook.kinds import Length, Moment, Strength, Stress

SOURCE = f"{KHURMI}, strength of a sunk key"


def _force(T: float, d: float, side: float) -> float:
    require_within("the key's side over d", side / d, 0, 0.5, "Give the shaft's diameter first.")
    return 2 * T / d


def _effective(L: float, d: float) -> float:
    require_within("the key's length over d", L / d, 0, 2, "Use a larger shaft, two keys or a spline.")
    return L


@formula("2 T/(d b L)", SOURCE)
def key_shear(T: Moment, d: Length, b: Length, L: Length) -> Stress:
    """Shear across the key."""
    return _force(T, d, b) / (b * _effective(L, d))


@formula("4 T/(d h L)", SOURCE)
def key_crushing(T: Moment, d: Length, h: Length, L: Length) -> Stress:
    """Bearing stress on the key's side."""
    return _force(T, d, h) / (h / 2 * _effective(L, d))


@formula("max(2 T/(d b τ), 4 T/(d h σ))", SOURCE)
def key_length(T: Moment, d: Length, b: Length, h: Length, tau: Strength, sigma: Strength) -> Length:
    """Shortest key for an allowable shear stress tau and bearing stress sigma."""
    return _effective(_force(abs(T), d, max(b, h)) / min(b * tau, h / 2 * sigma), d)
