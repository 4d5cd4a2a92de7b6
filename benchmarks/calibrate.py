"""Do the error bars hold? Runs random problems with known answers, and corners of known kind.

    python benchmarks/calibrate.py [--seed N] [--rounds N] [--write] [STUDY...]

The studies are bars, structural, joints, fatigue, review, corners and fillet; by default, all.

With --write, the figures go into docs/calibration.md. Seeds 1 to 9 were used for tuning.
Each run is logged as error/bar in percent, with ! where the bar misses and ? where it does not decide.
"""

import argparse
import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from calibration import awkward, corners, exact, fatigue, fillet, joints, omissions, structural
from pages import fill

import fea

TOLERANCE = 0.02
# A hand value this close to the tolerance is at its limit: a bar of the usual width cannot decide it.
AT_LIMIT = 0.005
MAX_DOFS = 300_000


def build(tables, checks):
    named = [{"name": f"check {number}", **check} for number, check in enumerate(checks)]
    # Through JSON, so that NumPy's numbers become plain ones.
    return fea.Case(**json.loads(json.dumps({**tables, "check": named})))


def bar_trial(job):
    """Each hand value is off by a random share, on either side of the tolerance."""
    family, seed, which = job
    rng = np.random.default_rng(seed)
    tables, values = family(rng)
    offsets = rng.uniform(-2.5, 2.5, len(values))[which] * TOLERANCE
    # Among several checks, one at its limit would refine the mesh for all, and flatter their bars.
    if len(offsets) > 1:
        offsets += (
            np.sign(offsets)
            * np.sign(abs(offsets) - TOLERANCE)
            * AT_LIMIT
            * (abs(abs(offsets) - TOLERANCE) < AT_LIMIT)
        )
    # A closed form has no uncertainty of its own.
    values = [(*each, 0.0)[:3] for each in values[which]]
    # A life has a wider tolerance, and is counted in terms of its stress.
    levers = [float(check.get("tolerance", "2%")[:-1]) / 100 / TOLERANCE for check, _, _ in values]
    checks = [
        {**check, "hand": true * (1 + lever * off)}
        for (check, true, _), off, lever in zip(values, offsets, levers, strict=True)
    ]
    result = fea.verify(build({**tables, "mesh": {"max_dofs": MAX_DOFS}}, checks), review=False)
    rows = []
    for found, (_, true, doubt), offset, lever in zip(
        result.checks.values(), values, offsets, levers, strict=True
    ):
        right = ("disagrees",) if abs(offset) > TOLERANCE else ()
        from_limit = abs(abs(offset) - TOLERANCE)
        rows.append(
            {
                "family": family.__name__,
                "error": max(abs((found.fe or np.nan) - true) - doubt, 0.0) / abs(true) / lever,
                "bar": (found.error or np.nan) / abs(true) / lever,
                "clear": from_limit > AT_LIMIT,
                "undecided": found.findings == ("inconclusive",),
                "false": found.findings not in (right, ("inconclusive",)) and from_limit > doubt / abs(true),
            }
        )
    return rows


def corner_trial(job):
    family, smooth, seed = job
    tables, check = family(np.random.default_rng(seed), smooth)
    (found,) = fea.verify(build({"material": corners.STEEL, **tables}, [check]), review=False).checks.values()
    return family.__name__, smooth, found.findings == (() if smooth else ("singular",))


def bar_jobs(seed, rounds):
    """In the first round a check is alone, with no other's refinement to help it.

    The closed forms are quick, and have fewer checks each, so they get two more rounds.
    """
    jobs = []
    for r in range(rounds + 2):
        for k, family in enumerate((*exact.FAMILIES, *(awkward.FAMILIES if r < rounds else ()))):
            jobs.append((family, [seed, k, r], slice(None if r else 1)))
    return jobs


def logged_trial(job):
    started, rows = time.perf_counter(), bar_trial(job)
    shares = " ".join(
        f"{100 * row['error']:.2f}/{100 * row['bar']:.2f}"
        + "!" * int(not row["error"] <= row["bar"])
        + "?" * int(row["undecided"] and row["clear"])
        + " FALSE" * int(row["false"])
        for row in rows
    )
    print(f"{job[0].__name__} {job[1]} {time.perf_counter() - started:.0f} s: {shares}", file=sys.stderr)
    return rows


def tally(rows):
    """A value with no bar is not covered, and counts as inconclusive too."""
    errors, bars = (np.array([row[key] for row in rows]) for key in ("error", "bar"))
    return {
        "covered": int((errors <= bars).sum()),
        "median": np.nanmedian(bars),
        "worst": np.nanmax(errors / bars),
        "clear": sum(row["clear"] for row in rows),
        "undecided": sum(row["undecided"] and row["clear"] for row in rows),
        "false": sum(row["false"] for row in rows),
    }


def whole_jobs(families, seed, rounds):
    return [(family, [seed, k, r], slice(None)) for r in range(rounds) for k, family in enumerate(families)]


def bars_report(jobs, pool, seed, rounds):
    rows = [row for trial in pool.map(logged_trial, jobs(seed, rounds)) for row in trial]
    groups = {
        name: [row for row in rows if row["family"] == name] for name in (row["family"] for row in rows)
    }

    def line(name, some):
        of = tally(some)
        cells = [len(some), f"{of['covered']} ({of['covered'] / len(some):.1%})", f"{of['median']:.2%}"]
        cells += [f"{of['worst']:.2f}", f"{of['undecided']} of {of['clear']}", of["false"]]
        return f"| {name} | " + " | ".join(map(str, cells)) + " |"

    lines = [
        "| Problem | Values | Truth within bar | Median bar | Worst error / bar | Inconclusive | False |",
        "|---|--:|--:|--:|--:|--:|--:|",
        *(line(name.replace("_", " "), some) for name, some in groups.items()),
        line(f"**All, seed {seed}**", rows),
    ]
    of = tally(rows)
    covers = of["covered"] >= 0.99 * len(rows) and all(
        tally(some)["covered"] >= 0.95 * len(some) for some in groups.values()
    )
    decides = of["median"] <= 0.005 and of["undecided"] < 0.05 * of["clear"] and not of["false"]
    return lines, covers and decides and of["worst"] <= 3


def corners_report(pool, seed, rounds):
    families = list(enumerate(corners.FAMILIES))
    jobs = [
        (f, smooth, [seed, k, r]) for r in range(rounds // 2) for k, f in families for smooth in (False, True)
    ]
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


def review_trial(job):
    """Whether the review is right, and for a planted omission whether its bar meets the formula's bounds."""
    family, seed = job
    tables, checks, *planted = family(np.random.default_rng(seed))
    result = fea.verify(build(tables, checks))
    alarms = [each for each in result.review if each.needs_attention(1.0)]
    print(
        family.__name__,
        seed,
        [(e.mode, e.factor, e.error) for e in result.review],
        planted,
        len(alarms),
        file=sys.stderr,
    )
    if not planted:
        return family, not alarms, None
    mode, (low, high) = planted
    found = [each for each in alarms if each.mode == mode and each.missed]
    return family, bool(found), any(low - (e.error or 0) <= e.factor <= high + (e.error or 0) for e in found)


def review_report(pool, seed, rounds):
    """At the usual number of rounds, there are over 100 parts of each sort."""
    counts = {
        family: -(-17 * rounds // len(group))
        for group in (omissions.PLANTED, omissions.SOUND)
        for family in group
    }
    jobs = [
        (f, [seed, k, r]) for r in range(max(counts.values())) for k, f in enumerate(counts) if r < counts[f]
    ]
    rows = list(pool.map(review_trial, jobs))
    lines, shares = ["| Part | Parts | Found, or quiet | Bar meets the formula |", "|---|--:|--:|--:|"], []
    for name, group in (("Planted", omissions.PLANTED), ("Sound", omissions.SOUND)):
        for label, some in (
            *((f.__name__.replace("_", " "), [f]) for f in group),
            (f"**{name}, seed {seed}**", group),
        ):
            own = [row for row in rows if row[0] in some]
            meets = sum(row[2] for row in own) if name == "Planted" else ""
            lines.append(f"| {label} | {len(own)} | {sum(row[1] for row in own)} | {meets} |")
        shares.append(np.mean([row[1] for row in own]))
    return lines, shares[0] >= 0.99 and shares[1] > 0.95


def main():
    studies = {
        "bars": partial(bars_report, bar_jobs),
        "structural": partial(bars_report, partial(whole_jobs, structural.FAMILIES)),
        "joints": partial(bars_report, partial(whole_jobs, joints.FAMILIES)),
        "fatigue": partial(bars_report, partial(whole_jobs, fatigue.FAMILIES)),
        "corners": corners_report,
        "review": review_report,
        "fillet": lambda *_: fillet.report(),
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("studies", nargs="*")
    parser.add_argument("--seed", type=int, default=8589869056)
    parser.add_argument("--rounds", type=int, default=6)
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
