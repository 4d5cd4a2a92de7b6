"""The look that all graphs share. Figures are made without pyplot, so that any thread may draw one."""

import textwrap
import warnings
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

FE = "#155eb2"
HAND = "#c8500a"
LIMIT = "#444b55"
DPI = 130


def new_figure(width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), dpi=DPI, facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def add_axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Any:
    """Placed in inches: fixed places are several times as quick as a layout engine."""
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.grid(color="#e4e7eb", linewidth=0.7)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 7))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    return axes


def heading(figure: Figure, left: float, top: float, text: str, letters: int) -> None:
    """One line of the user's text, which is never read as mathematics."""
    shown = textwrap.shorten(text, letters, placeholder=" …") if " " in text[:letters] else text[:letters]
    place = figure.dpi_scale_trans
    figure.text(left, top, shown, transform=place, va="top", weight="bold", parse_math=False, usetex=False)


def save(figure: Figure, path: Path) -> str:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(path, dpi=DPI, bbox_inches=figure.bbox_inches, pil_kwargs={"compress_level": 3})
    return path.name
