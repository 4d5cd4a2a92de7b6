"""Times whole commands beside an earlier commit's, in turn, on the cases that the commit shipped.

    python benchmarks/whole_commands.py [--commit HASH] [--rounds N] [--parts FOLDER] [--write] [NAME...]

The parts that are not shipped are read from FOLDER. Nothing else should run meanwhile.
With --write, the figures go into docs/performance.md.
"""

import argparse
import compileall
import json
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from pages import fill
from speed.contenders import ROOT, earlier_tree, timed

BARE = ("--no-pictures", "--no-review")
PARTS = ("shoulder", "wall-arm", "motor-shaft")
# The earlier commit left these undecided or wrong, so its time says nothing.
NEW_PARTS = ("sharp-shoulder", "table-sag", "table-frequency")


class Work(NamedTuple):
    label: str
    cases: list[Path]
    options: tuple[str, ...]


def works(then, parts):
    shipped = {path.stem: path for path in sorted(then.glob("geometries/*/*.toml"))}
    return {
        **{name: Work(f"`{name}`", [shipped[name]], BARE) for name in ("frame", "dividing-plate")},
        **{name: Work(f"`{name}.toml`", [parts / f"{name}.toml"], BARE) for name in PARTS + NEW_PARTS},
        "all": Work(f"All {len(shipped)} cases, now with the review", [*shipped.values()], BARE[:1]),
        "clamp-arm": Work("`clamp-arm`, with pictures, now with the review", [shipped["clamp-arm"]], ()),
    }


def run(tree, work):
    """With the records of its results."""
    has_review = (tree / "fea" / "study" / "review").is_dir()
    options = [each for each in work.options if has_review or each != "--no-review"]
    command = [
        # Each version then chooses its threads, as it does for a user.
        *("env", "-u", "OPENBLAS_NUM_THREADS"),
        f"PYTHONPATH={tree}",
        sys.executable,
        "-P",
        "-m",
        "fea",
        "verify",
        *work.cases,
        *options,
    ]
    with tempfile.TemporaryDirectory() as folder:
        whole = timed(command, folder, statuses=(0, 1))
        return whole, [json.loads(path.read_bytes()) for path in Path(folder).glob("results/*/result.json")]


def ending(records):
    unknowns = sum(record["meshes"][-1]["dofs"] for record in records if record["meshes"])
    undecided = any("inconclusive" in check["findings"] for record in records for check in record["checks"])
    return f"{unknowns / 1000:,.0f}k" + " (inconclusive)" * undecided


def row(work, then, rounds):
    if work.cases[0].stem in NEW_PARTS:
        whole, records = run(ROOT, work)
        cells = f"{work.label} | - | {whole.seconds:.1f} | - | {whole.megabytes:,.0f} | {ending(records)}"
        print(cells, file=sys.stderr)
        return f"| {cells} |"
    turns = [[run(tree, work) for tree in (then, ROOT)] for _ in range(rounds)]
    before, now = ([whole for whole, _ in side] for side in zip(*turns, strict=True))
    cells = [
        work.label,
        *(f"{median(each.seconds for each in side):.1f}" for side in (before, now)),
        f"{median(a.seconds / b.seconds for a, b in zip(before, now, strict=True)):.2f}",
        " → ".join(f"{max(each.megabytes for each in side):,.0f}" for side in (before, now)),
        " → ".join(ending(records) for _, records in turns[0]),
    ]
    print(*cells, sep=" | ", file=sys.stderr)
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--commit", default="dd5f0c3")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--parts", type=Path, default=ROOT.parent / "shared" / "faults")
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    lines = [
        f"| `fea verify` | At {arguments.commit}, s | Now, s | Times as fast | Peak MB | Last unknowns |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    with earlier_tree(arguments.commit) as then:
        # As installing does. Otherwise each process may compile the source again.
        for tree in (then, ROOT):
            compileall.compile_dir(tree / "fea", quiet=1)
        every = works(then, arguments.parts.resolve())
        chosen = [every[name] for name in arguments.names or every]
        lines += [row(work, then, arguments.rounds) for work in chosen if all(map(Path.exists, work.cases))]
    print(*lines, sep="\n")
    if arguments.write:
        fill("performance.md", "commands", lines)


if __name__ == "__main__":
    main()
