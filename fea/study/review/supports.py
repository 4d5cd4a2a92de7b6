"""Supports that do what the real ones could not."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.spatial import ConvexHull

from fea.arrays import Floats
from fea.figures import number
from fea.measure.section import natural_axes
from fea.mechanics.facets import FacetQuadrature
from fea.mechanics.state import State
from fea.meshing import topology
from fea.meshing.mesh import Selection, TetMesh
from fea.meshing.topology import is_flat
from fea.model.load_cases import in_load_case
from fea.model.structure import Restraint
from fea.model.vectors import AXES, as_vector
from fea.study.estimate.solved_mesh import SolvedMesh
from fea.study.results import Outcome, ReviewEntry
from fea.study.review.factors import reviewed_load_cases

# A plate on a floor lifts a little at its edges. Past this share of its push, the pull changes the stresses.
_PULL = 0.08
# A support that carries under this share of the largest force is idle.
_IDLE = 0.02
# Seats that move apart by this share of the part's greatest movement are not each held.
_SEE_SAW = 0.02


def doubts(solved: SolvedMesh, outcome: Outcome) -> Iterator[ReviewEntry]:
    states = solved.analysis.solution.states
    for support in outcome.problem.supports:
        examine = {"sliding": _pulling, "pinned": _see_saw}.get(support.type)
        for name in reviewed_load_cases(solved) if examine and not support.each else ():
            if examine and (found := examine(states[name], support)):
                why, place = found
                yield ReviewEntry(
                    "support", in_load_case(name, why), location=as_vector(place), load_case=name or None
                )
                break


def _planes(mesh: TetMesh, support: Restraint) -> list[FacetQuadrature]:
    """Its flat faces, those in one plane together."""
    faces, planes = mesh.regions[support.on].faces, defaultdict(list)
    for patch in np.unique(mesh.patch[faces]):
        own = faces[mesh.patch[faces] == patch]
        if is_flat(normals := mesh.normals[own]):
            level = mesh.points[mesh.faces[own[0], 0]] @ normals[0, 0]
            planes[tuple(np.append(normals[0, 0], level).round(3) + 0.0)].append(own)
    return [
        FacetQuadrature.over(mesh, Selection(np.concatenate(each), faces[:0])) for each in planes.values()
    ]


def _pulling(state: State, support: Restraint) -> tuple[str, Floats] | None:
    """In a round seat or between two guides, a pull on one side stands for a push on the other."""
    mesh, everywhere = (
        state.mesh,
        FacetQuadrature.over(state.mesh, Selection(np.arange(len(state.mesh.faces)), state.mesh.owner[:0])),
    )
    forces = (everywhere.weights @ everywhere.values)[..., None] * state.actions.traction
    largest = np.linalg.norm(forces.sum(axis=1), axis=1).sum() / 2
    guides = [
        plane for each in state.part.supports if each.type == "sliding" for plane in _planes(mesh, each)
    ]
    for plane in _planes(mesh, support):
        normal, middles = plane.normals[0, 0], plane.arms[:, 3:].mean(axis=1)
        pulls = forces[plane.faces].sum(axis=1) @ normal
        pull, push = pulls[pulls > 0].sum(), -pulls[pulls < 0].sum()
        if pull <= max(_PULL * push, _IDLE * largest) or any(_faces(plane, other) for other in guides):
            continue
        axes = natural_axes(normal).T
        hull = ConvexHull(plane.arms.reshape(-1, 3) @ axes).equations
        centre = pulls @ middles @ axes / min(pull - push, -1e-300)
        tips = pull >= push or (hull[:, :2] @ centre + hull[:, 2] > 0).any()
        effect = (
            "the part would lift off or tip over"
            if tips
            else "part of it would lift, and the rest carry more"
        )
        return (
            f'The sliding support "{support.name}" pulls on the part with {number(pull, 3)} N. If the part '
            f'only rests there, {effect}: write `type = "resting"`, and model what holds it down. '
            'If that face is a plane of symmetry, write `type = "symmetry"`.'
        ), plane.centroid + middles[(pulls / plane.weights.sum(axis=1)).argmax()]
    return None


def _faces(plane: FacetQuadrature, other: FacetQuadrature) -> bool:
    """Whether the two hold opposite sides of the part, one over the other."""
    normal, apart = plane.normals[0, 0], other.centroid - plane.centroid
    return bool(
        normal @ other.normals[0, 0] < -0.999
        and np.linalg.norm(np.cross(apart, normal)) < 0.25 * plane.size**0.5
    )


def _see_saw(state: State, support: Restraint) -> tuple[str, Floats] | None:
    seats = FacetQuadrature.over(state.mesh, state.mesh.regions[support.on]).separate()
    held = [axis in support.directions for axis in AXES]
    moves = np.array([seat.mean(state.displacement[seat.cells]) for seat in seats]) * held
    # Seats that only draw apart along the line between them, as the part strains, tip nothing.
    arms = topology.unit(
        np.array([seat.centroid for seat in seats]) - np.mean([seat.centroid for seat in seats], axis=0)
    )
    sizes = np.linalg.norm(moves - arms * (moves * arms).sum(axis=1, keepdims=True), axis=1)
    if len(seats) < 2 or sizes.max() <= _SEE_SAW * np.linalg.norm(state.displacement, axis=1).max():
        return None
    return (
        f'The pinned support "{support.name}" holds only the average of its {len(seats)} separate patches, '
        f"as one pin under a see-saw would: one of them moves by {number(sizes.max(), 2)} mm. If each has a "
        "support of its own, add `each = true`."
    ), seats[int(sizes.argmax())].centroid
