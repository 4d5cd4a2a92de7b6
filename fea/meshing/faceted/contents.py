"""What a mesh file holds, whatever its format."""

from dataclasses import dataclass, field

import numpy as np

from fea.arrays import Floats, Indices
from fea.errors import InputError
from fea.meshing.topology import lookup

# The corners of each kind of cell that can be used, by meshio's names.
CORNERS = {"vertex": 1, "line": 2, "line3": 2, "triangle": 3, "triangle6": 3, "tetra": 4, "tetra10": 4}


@dataclass
class Contents:
    """Cells are rows of `points`, ten-node ones in VTK's order.

    A group is a list of blocks of corners: one column for nodes, and up to four for elements.
    """

    points: Floats
    tets: list[Indices] = field(default_factory=list)
    groups: dict[str, list[Indices]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add_cells(self, kind: str, cells: Indices) -> None:
        if kind not in CORNERS:
            raise unsupported(kind)
        if CORNERS[kind] == 4 and len(cells):
            self.tets.append(np.asarray(cells, dtype=np.int64))

    def add_to_group(self, name: str, kind: str, cells: Indices) -> None:
        if len(cells):
            self.groups.setdefault(name, []).append(np.asarray(cells, dtype=np.int64)[:, : CORNERS[kind]])


def unsupported(kind: str) -> InputError:
    return InputError(
        f"holds elements of type {kind}, and only four- and ten-node tetrahedra can be used. "
        "Mesh the part with those, or import its CAD file."
    )


def rows_of(labels: Indices, wanted: Indices, what: str = "node") -> Indices:
    """The positions of things that a file refers to by label."""
    rows = lookup(labels, wanted)
    if (rows < 0).any():
        raise InputError(
            f"refers to {what} {wanted[rows < 0][0]}, which it does not define. Export it again."
        )
    return rows
