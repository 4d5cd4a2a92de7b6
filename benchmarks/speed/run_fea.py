"""Our run, from a mesh in memory to nodal stresses: python run_fea.py FOLDER"""

import pickle
import sys
import time
from pathlib import Path

import numpy as np
import rslab  # noqa: F401 (no contender's imports are timed)

from fea.mechanics.analyses.analysis import Analysis, prepare
from fea.runtime.parallel import one_blas_thread

folder = Path(sys.argv[1])
problem, mesh, geometry = pickle.loads((folder / "model.pickle").read_bytes())
started = time.perf_counter()
with one_blas_thread:
    solution = Analysis(problem, prepare(problem, mesh, geometry)).solution.first
seconds = time.perf_counter() - started
np.savez(folder / "answer.npz", seconds=seconds, displacement=solution.displacement[: mesh.corner_count])
