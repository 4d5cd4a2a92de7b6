"""Textbook formulas, sections and materials.

Each formula is an attribute of this package, loaded on first use:

>>> from fea import handbook
>>> round(handbook.tube_inertia("40 mm", "40 mm", "2 mm").m_as("mm^4"))
73365
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fea.handbook.formula import Formula


def __getattr__(name: str) -> "Formula":
    # `from fea.handbook import beams` asks here first, and must fall through to the import system.
    from importlib.util import find_spec

    if name.isidentifier() and not name.startswith("_") and not find_spec(f"{__name__}.{name}"):
        from fea.handbook.registry import FUNCTIONS

        if name in FUNCTIONS:
            return FUNCTIONS[name]
    raise AttributeError(f"the handbook has no function {name!r}; dir(fea.handbook) lists them")


def __dir__() -> list[str]:
    from fea.handbook.registry import FUNCTIONS

    return sorted(FUNCTIONS)
