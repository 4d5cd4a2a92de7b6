"""Putting measured tables into the docs."""

from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def fill(page, name, lines):
    """Replace what stands between `<!-- name -->` and the next `<!-- end -->`."""
    start, end = f"<!-- {name} -->\n", "<!-- end -->"
    before, rest = (DOCS / page).read_text(encoding="utf-8").split(start)
    (DOCS / page).write_text(
        before + start + "\n".join(lines) + "\n" + rest[rest.index(end) :], encoding="utf-8"
    )
