"""Rebuilds results/gallery from the results of `fea verify --all`: one picture of each part."""

import json
import shutil
from itertools import groupby
from pathlib import Path

from PIL import Image

from fea.case.catalog import shipped

RESULTS = Path(__file__).parent.parent / "results"
GALLERY = RESULTS / "gallery"
WIDTH, COLUMNS, MOST_BYTES = 760, 2, 3_000_000


def cell(name):
    """Copies the case's picture, and returns its place in the page."""
    record = json.loads((RESULTS / name / "result.json").read_text(encoding="utf-8"))
    if record["model"] is None:
        return None
    picture = Image.open(RESULTS / name / "von-mises.png").convert("RGB")
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    # The usual palette has few of the colours that only the scale and the peak have.
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(GALLERY / f"{name}.png", optimize=True)
    return f"**{name}**<br>![Von Mises stress in {name}]({name}.png)"


def main():
    shutil.rmtree(GALLERY, ignore_errors=True)
    GALLERY.mkdir()
    lines = [
        "# Gallery",
        "",
        "Von Mises stress in each shipped part, made by `make gallery`. The checked values are in",
        "[the five machines](../../docs/machines.md).",
    ]
    for machine, entries in groupby(shipped(), key=lambda entry: entry.machine):
        cells = [text for entry in entries if (text := cell(entry.name))]
        lines += ["", f"## {machine.replace('-', ' ').capitalize()}", "", "| | |", "|---|---|"]
        lines += ["| " + " | ".join(cells[k : k + COLUMNS]) + " |" for k in range(0, len(cells), COLUMNS)]
    (GALLERY / "README.md").write_text("\n".join(lines) + "\n", encoding="utf-8")
    size = sum(path.stat().st_size for path in GALLERY.iterdir())
    if size > MOST_BYTES:
        raise SystemExit(f"The gallery is {size:,} bytes, over {MOST_BYTES:,}. Lower WIDTH.")


if __name__ == "__main__":
    main()
