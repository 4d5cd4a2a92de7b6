"""A small library of materials, in MPa, tonnes per mm³ and strain per kelvin.

All values are nominal, for room temperature, and quoted second-hand from the source that each entry
names. Where a grade is sold in several conditions, its plain name means the weaker one.
"""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from fea.errors import InputError

KG_PER_M3 = 1e-12
NOMINAL = "Nominal values, quoted second-hand: "


@dataclass(frozen=True)
class Entry:
    name: str
    E: float
    nu: float
    density: float
    yield_strength: float | None
    tensile_strength: float | None
    expansion: float
    source: str
    aliases: tuple[str, ...] = ()


def _steel(name: str, E: float, strengths: tuple[float, float], source: str, *aliases: str) -> Entry:
    """A carbon steel, whose density, Poisson's ratio and expansion hardly depend on its grade."""
    cited = f"{NOMINAL}strengths from {source}; other properties typical of carbon steel."
    return Entry(name, E, 0.3, 7850 * KG_PER_M3, *strengths, 12e-6, cited, aliases)


_SHIGLEY = "Shigley's Mechanical Engineering Design, Table A-20"

# fmt: off
LIBRARY = (
    _steel("ASTM A36", 200e3, (250, 400), "the minima of ASTM A36"),
    _steel("AISI 1018", 205e3, (220, 400), f"{_SHIGLEY}, hot-rolled", "1018 HR", "1018 hot-rolled"),
    _steel("AISI 1018 cold-drawn", 205e3, (370, 440), f"{_SHIGLEY}, cold-drawn", "1018 CD"),
    _steel("AISI 1045", 205e3, (310, 570), f"{_SHIGLEY}, hot-rolled", "1045 HR", "1045 hot-rolled"),
    _steel("AISI 1045 cold-drawn", 205e3, (530, 630), f"{_SHIGLEY}, cold-drawn", "1045 CD"),
    _steel("S25C", 205e3, (265, 440), "the reference values of JIS G 4051, normalised"),
    _steel("S45C", 205e3, (345, 570), "the reference values of JIS G 4051, normalised"),
    _steel("SS400", 205e3, (245, 400), "the minima of JIS G 3101, up to 16 mm thick", "SS41", "SS41/SS400"),
    _steel("ST 37", 210e3, (235, 360), "the minima of DIN 17100, up to 16 mm thick", "St 37-2"),
    _steel("ST 60", 210e3, (335, 570), "the minima of DIN 17100, up to 16 mm thick", "St 60-2", "E335"),
    _steel("S235", 210e3, (235, 360), "the minima of EN 10025-2, up to 16 mm thick",
           "S235JR", "S235J0", "S235J2"),
    _steel("S355", 210e3, (355, 470), "the minima of EN 10025-2, up to 16 mm thick",
           "S355JR", "S355J0", "S355J2"),
    Entry("SKD11", 210e3, 0.3, 7700 * KG_PER_M3, 1650, None, 11e-6,
          f"{NOMINAL}tool-steel makers' data sheets. The yield strength is in compression, hardened to "
          "50 HRC or more; the steel is brittle in tension, and far softer as delivered.",
          ("D2", "1.2379")),
    Entry("AISI 304", 193e3, 0.29, 8000 * KG_PER_M3, 205, 515, 17.3e-6,
          f"{NOMINAL}strengths from the minima of ASTM A240, annealed; other properties typical.",
          ("SUS304", "SS304", "1.4301")),
    Entry("6061-T6", 68.9e3, 0.33, 2700 * KG_PER_M3, 240, 260, 23.6e-6,
          f"{NOMINAL}strengths from the minima of ASTM B221, unwelded; other properties typical.",
          ("Al 6061-T6", "AA6061-T6", "A6061-T6")),
    Entry("grey iron", 100e3, 0.26, 7200 * KG_PER_M3, None, 200, 11e-6,
          f"{NOMINAL}grade EN-GJL-200 of EN 1561. It is brittle and has no yield strength: "
          "compare the largest principal stress with the tensile strength.",
          ("gray iron", "grey cast iron", "gray cast iron", "EN-GJL-200", "FC200", "GG20")),
)
# fmt: on

_FILLERS = re.compile(r"^(astm|aisi|sae|jis|din|en|type|grade)+|stainless|steel|alumini?um|alloy")


def _key(name: str) -> str:
    """What is left of a name without case, spacing, punctuation and the words that name no grade."""
    letters = re.sub(r"[\W_]+", "", name.casefold())
    return _FILLERS.sub("", _FILLERS.sub("", letters))


_BY_KEY = {_key(name): entry for entry in LIBRARY for name in (entry.name, *entry.aliases)}


def find(name: str) -> Entry:
    """The library's entry by that name, however it is spaced or capitalised."""
    if entry := _BY_KEY.get(_key(name)):
        return entry
    nearest = dict.fromkeys(_BY_KEY[key].name for key in get_close_matches(_key(name), _BY_KEY))
    guess = f" Nearest: {', '.join(nearest)}." if nearest else ""
    known = ", ".join(entry.name for entry in LIBRARY)
    raise InputError(
        f'unknown material "{name}".{guess} The library has {known}. '
        "For any other, leave out `name` and give `E` and `nu`."
    )
