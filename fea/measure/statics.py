"""Whether statics alone fixes what a section carries."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fea.measure.section import Cut
from fea.mechanics.state import State


def frees_an_end(cut: Cut, state: State) -> bool:
    """Whether all on one side of the cut is joined to the rest there alone, and has no support.

    The loads on that side then give the cut's force and moment, whatever the part's stiffness. A weight
    or a pressure does not count, since its total depends on how well the mesh follows the part.
    """
    mesh, part = cut.mesh, state.part
    if not cut.whole or state.contact or part.rigid:
        return False
    if state.actions.acceleration is not None or state.actions.pressure.any():
        return False
    above, count = cut.level(mesh.points) > 0, len(mesh.points)
    kept = np.delete(mesh.tets[:, :4], cut.elements, axis=0)
    pairs = [np.column_stack([np.repeat(kept[:, 0], 3), kept[:, 1:].ravel()])]
    corners = np.unique(mesh.tets[cut.elements, :4])
    sides = corners[above[corners]], corners[~above[corners]]
    pairs += [np.column_stack([side[:-1], side[1:]]) for side in sides]
    first, second = np.vstack(pairs).T
    links = sparse.coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    piece = connected_components(links, directed=False)[1]
    regions = [mesh.regions[each.on] for each in part.supports]
    held = {k for each in regions for k in piece[np.append(mesh.faces[each.faces], each.lines)].tolist()}
    ends = {int(piece[side[0]]) for side in sides if len(side)}
    return len(ends) == 2 and not ends <= held
