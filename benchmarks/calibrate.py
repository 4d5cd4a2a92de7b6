"""Do the error bars hold? Runs random problems with exact answers, and corners of known kind.

    python benchmarks/calibrate.py [--seed N] [--rounds N] [--write] [bars] [corners] [fillet]

With --write, the figures go into docs/calibration.md. Seeds 1 to 9 were used for tuning.
"""

import argparse
import json
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from calibration import corners, exact, fillet
from pages import fill

import fea

TOLERANCE = 0.02


def build(tables, checks):
    named = [{"name": f"check {number}", **check} for number, check in enumerate(checks)]
    # Through JSON, so that NumPy's numbers become plain ones.
    return fea.Case(**json.loads(json.dumps({**tables, "check": named})))


def bar_trial(job):
    """Each hand value is off by a random share, on either side of the tolerance."""
    family, seed, which = job
    rng = np.random.default_rng(seed)
    tables, pairs = family(rng)
    offsets = rng.uniform(-2.5, 2.5, len(pairs))[which] * TOLERANCE
    pairs = pairs[which]
    checks = [
        {**check, "hand": value * (1 + off)} for (check, value), off in zip(pairs, offsets, strict=True)
    ]
    result = fea.verify(build({**tables, "mesh": {"max_dofs": 200_000}}, checks))
    rows = []
    for found, (_, value), offset in zip(result.checks.values(), pairs, offsets, strict=True):
        right = ("disagrees",) if abs(offset) > TOLERANCE else ()
        rows.append(
            {
                "family": family.__name__,
                "error": abs((found.fe or np.nan) / value - 1),
                "bar": (found.error or np.nan) / abs(value),
                "undecided": found.findings == ("inconclusive",),
                "false": found.findings not in (right, ("inconclusive",)),
            }
        )
    return rows


def corner_trial(job):
    family, smooth, seed = job
    tables, check = family(np.random.default_rng(seed), smooth)
    (found,) = fea.verify(build({"material": corners.STEEL, **tables}, [check])).checks.values()
    return family.__name__, smooth, found.findings == (() if smooth else ("singular",))


def bars_report(pool, seed, rounds):
    jobs = []
    for k, family in enumerate(exact.FAMILIES):
        # In the first round each check is alone, with no other's refinement to help it.
        count = len(family(np.random.default_rng(0))[1])
        jobs += [(family, [seed, k, 0], slice(n, n + 1)) for n in range(count)]
        jobs += [(family, [seed, k, r], slice(None)) for r in range(1, rounds)]
    rows = [row for trial in pool.map(bar_trial, jobs) for row in trial]

    def line(name, some):
        errors, bars = (np.array([row[key] for row in some]) for key in ("error", "bar"))
        covered = int((errors <= bars).sum())
        cells = [len(some), f"{covered} ({covered / len(some):.1%})", f"{np.nanmedian(bars):.2%}"]
        cells += [
            f"{np.nanmax(errors):.2%}",
            *(sum(row[key] for row in some) for key in ("undecided", "false")),
        ]
        return f"| {name} | " + " | ".join(map(str, cells)) + " |"

    names = dict.fromkeys(row["family"] for row in rows)
    lines = [
        "| Problem | Values | Truth within bar | Median bar | Worst error | Inconclusive | False verdicts |",
        "|---|--:|--:|--:|--:|--:|--:|",
        *(line(name.replace("_", " "), [row for row in rows if row["family"] == name]) for name in names),
        line(f"**All, seed {seed}**", rows),
    ]
    covered = np.mean([row["error"] <= row["bar"] for row in rows])
    narrow = np.nanmedian([row["bar"] for row in rows]) <= 0.01
    return lines, covered >= 0.95 and narrow and not any(row["false"] for row in rows)


def corners_report(pool, seed, rounds):
    families = list(enumerate(corners.FAMILIES))
    jobs = [(f, smooth, [seed, k, r]) for r in range(rounds) for k, f in families for smooth in (False, True)]
    rows = list(pool.map(corner_trial, jobs))

    def line(name, some):
        counts = [[right for _, smooth, right in some if smooth == kind] for kind in (False, True)]
        return f"| {name} | " + " | ".join(f"{sum(count)} of {len(count)}" for count in counts) + " |"

    lines = [
        "| Corner | Sharp: found singular | Smooth: converged |",
        "|---|--:|--:|",
        *(line(f.__name__, [row for row in rows if row[0] == f.__name__]) for f in corners.FAMILIES),
        line(f"**All, seed {seed}**", rows),
    ]
    return lines, all(right for _, _, right in rows)


def main():
    studies = {"bars": bars_report, "corners": corners_report, "fillet": lambda *_: fillet.report()}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("studies", nargs="*")
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    passed = True
    with ProcessPoolExecutor() as pool:
        for name in arguments.studies or studies:
            lines, good = studies[name](pool, arguments.seed, arguments.rounds)
            passed &= bool(good)
            print(*lines, "", sep="\n", flush=True)
            if arguments.write:
                fill("calibration.md", name, lines)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
