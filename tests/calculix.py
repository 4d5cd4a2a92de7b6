"""Running CalculiX on a deck, and reading what it prints."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

needs_ccx = pytest.mark.skipif(
    shutil.which("ccx") is None, reason="CalculiX is not installed (Debian: calculix-ccx)"
)


def run(deck):
    """The text of the .dat file. ccx exits with 0 after many errors, so its output is read too."""
    done = subprocess.run(
        ["ccx", "-i", deck.stem],
        cwd=deck.parent,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        errors="replace",
        timeout=300,
    )
    assert "Job finished" in done.stdout, done.stdout[-2000:] + done.stderr
    assert not re.search(r"\*(ERROR|WARNING)", done.stdout), done.stdout
    return deck.with_suffix(".dat").read_text()


def table(printed, heading):
    """The first rows of numbers under a heading, whose spaces do not count."""
    lines = printed.splitlines()
    start = next(n for n, line in enumerate(lines) if heading.replace(" ", "") in line.replace(" ", ""))
    rows = []
    for line in lines[start + 1 :]:
        if re.match(r"\s*\d+\s+-?\d\.\d+E", line):
            rows.append([float(word) for word in line.split()])
        elif rows:
            break
    return np.array(rows)


def displacements(printed):
    return table(printed, "displacements (vx,vy,vz)")[:, 1:]


def buckling_factors(printed):
    return table(printed, "BUCKLING FACTOR OUTPUT")[:, 1]


def frequencies(printed):
    return table(printed, "EIGENVALUE OUTPUT")[:, 3]
