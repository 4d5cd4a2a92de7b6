"""A solved mesh, as plain arrays: all that measuring and drawing need."""

from dataclasses import dataclass

from fea.arrays import Floats, Indices
from fea.case.problem import Problem
from fea.case.shapes import Vector
from fea.meshing.mesh import Mesh


@dataclass(frozen=True)
class Resultant:
    """A force, and its moment about the origin."""

    force: Vector
    moment: Vector


@dataclass(frozen=True, eq=False)
class Modes:
    """Buckling factors or frequencies in Hz, lowest first, and (modes, nodes, 3) shapes of peak 1."""

    values: Floats
    shapes: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """The static response of `problem` on `mesh`.

    displacement: (nodes, 3).
    stress: (sites, 6) as xx, yy, zz, xy, yz, xz. A site is a node within one material, so that
        stress may jump between materials.
    sites, site_nodes: the (elements, 10) sites of each element, and the (sites,) node of each site.
    traction, pressure: (triangles, 6, 3) and (triangles, 6), all that loads and supports put on
        the surface.
    """

    problem: Problem
    mesh: Mesh
    displacement: Floats
    stress: Floats
    sites: Indices
    site_nodes: Indices
    traction: Floats
    pressure: Floats
    applied: Resultant
    reactions: dict[str, Resultant]
    buckling: Modes | None = None
    vibration: Modes | None = None
    notes: tuple[str, ...] = ()
