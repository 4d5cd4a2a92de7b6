"""NGSolve's run, from a mesh in memory to nodal stresses: python run_ngsolve.py FOLDER cholesky|bddc"""

import sys
import time
from pathlib import Path

import netgen.meshing
import ngsolve as ng
import numpy as np
from ngsolve.krylovspace import CGSolver

folder, method = Path(sys.argv[1]), sys.argv[2]
given = np.load(folder / "model.npz")
raw = netgen.meshing.Mesh(dim=3)
raw.AddPoints(given["points"])
raw.AddElements(
    dim=3, index=raw.AddRegion("steel", dim=3), data=given["tets"][:, [0, 2, 1, 3]].copy(), base=0
)
for name in ("fixed", "loaded"):
    raw.AddElements(dim=2, index=raw.AddRegion(name, dim=2), data=given[name], base=0)
mesh = ng.Mesh(raw)
lam, mu = given["lame"].tolist()


def stress(u):
    strain = ng.Sym(ng.Grad(u))
    return 2 * mu * strain + lam * ng.Trace(strain) * ng.Id(3)


ng.SetNumThreads(2)
started = time.perf_counter()
with ng.TaskManager():
    space = ng.VectorH1(mesh, order=2, dirichlet="fixed", wb_withedges=False)
    u, v = space.TnT()
    stiffness = ng.BilinearForm(space, symmetric=True)
    stiffness += ng.InnerProduct(stress(u), ng.Sym(ng.Grad(v))).Compile() * ng.dx
    bddc = ng.Preconditioner(stiffness, "bddc", inverse="sparsecholesky") if method == "bddc" else None
    stiffness.Assemble()
    load = ng.LinearForm(ng.CF(tuple(given["traction"])) * v * ng.ds("loaded")).Assemble()
    if bddc is None:
        inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    else:
        inverse = CGSolver(stiffness.mat, bddc.mat, tol=1e-8, maxiter=2000)
    displacement = ng.GridFunction(space)
    displacement.vec.data = inverse * load.vec
    full = stress(displacement)
    nodal = ng.GridFunction(ng.H1(mesh, order=2, dim=6))
    nodal.Set(ng.CF(tuple(full[i, j] for i in range(3) for j in range(i, 3))).Compile())
seconds = time.perf_counter() - started
at_corners = displacement.vec.FV().NumPy().reshape(3, -1)[:, : mesh.nv].T
np.savez(folder / "answer.npz", seconds=seconds, displacement=at_corners)
