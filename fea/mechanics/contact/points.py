"""The points at which contact is enforced, and the rows B that give their gaps and slips.

An even pressure gives a six-node triangle no force at its corners, so its nodes cannot be constrained as
they are. In the shifted basis Ñ_corner = N_corner + α ΣN_mid, Ñ_mid = (1 − 2α) N_mid, every node has a
positive weight w = ∫Ñ, and the coefficient of a mid-side is (g_mid − α (g_a + g_b))/(1 − 2α). On matching
faces, dual mortar contact is the constraint that these coefficients of the gap be positive, each with a
force λ = p w. See Popp, Wohlmuth, Gee and Wall, SIAM J. Sci. Comput. 34 (2012) B421.

Gaps are along the CAD's normals. A bed is no constraint, but springs at the points of a Gauss rule.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fea.arrays import Flags, Floats, Indices
from fea.errors import InputError
from fea.figures import number
from fea.handbook.limits_and_fits import interferences
from fea.mechanics import element
from fea.mechanics.constraints import rigid
from fea.mechanics.facets import SURFACE_RULE, FacetQuadrature
from fea.meshing import topology
from fea.meshing.interfaces import across
from fea.meshing.mesh import Interface, Joint, Selection, TetMesh
from fea.model.joints import BOLTED_FRICTION, Contact
from fea.model.structure import Restraint, Structure
from fea.model.tensors import square_to_any

_ALPHA = 0.2
# Ñ = N @ SHIFTED.
SHIFTED = np.eye(6)
SHIFTED[3:] = _ALPHA * np.array([[1, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0], [1, 0, 1, 0, 0, 0]])
SHIFTED[3:, 3:] = (1 - 2 * _ALPHA) * np.eye(3)
_COEFFICIENTS = np.linalg.inv(SHIFTED)
_BED_RULE = element.rule(2, 4)
# An interference above this share of its seat's radius is past any metal's yield.
_MOST_INTERFERENCE = 0.05


@dataclass(frozen=True, eq=False)
class Mating:
    """The triangles of one joint, and the (triangles, 6) nodes `across` it, of which a support has none.

    `gaps` are (2, triangles): at the tightest fit and at the loosest. `modulus` is a bed's.
    """

    joint: Joint
    facets: FacetQuadrature
    others: Indices
    across: Indices | None
    normals: Floats
    gaps: Floats
    friction: float
    modulus: float = 0.0


class ContactPoints:
    """Arrays have a row for each point, and `rows` has three: its gap, and its slip along two tangents.

    A point's force acts on the far side along `frames`, whose first is the near side's outward normal.
    `of_nodes` has each mating's (triangles, 6) points.
    """

    def __init__(self, mesh: TetMesh, matings: list[Mating]) -> None:
        self.mesh, self.matings = mesh, matings
        made = [(_on_bed if each.modulus else _at_nodes)(mesh, each) for each in matings]
        counts = [len(each.weights) for each in made]
        self.of_nodes = [
            each.of_nodes + start for each, start in zip(made, np.cumsum([0, *counts]), strict=False)
        ]
        self.mating = np.repeat(np.arange(len(made)), counts)
        self.rows = sparse.vstack([each.rows for each in made], "csr")
        self.weights = np.concatenate([each.weights for each in made])
        self.frames = np.concatenate([each.frames for each in made])
        self.nodes = np.concatenate([each.nodes for each in made])
        self.places = np.concatenate([each.places for each in made])
        self.gaps = np.zeros((2, len(self.weights)))
        for each, points in zip(matings, self.of_nodes, strict=True):
            self.gaps[:, points] = each.gaps[..., None]
        self.friction = np.array([each.friction for each in matings])[self.mating]
        self.modulus = np.array([each.modulus for each in matings])[self.mating]

    @cached_property
    def closed_rows(self) -> sparse.csr_array:
        """Those that hold when every joint is closed, and friction holds."""
        return self.rows[np.column_stack([self.weights, self.friction, self.friction]).ravel() > 0]

    def where(self, chosen: list[bool]) -> Flags:
        """The points of the chosen matings."""
        return np.asarray(np.array(chosen)[self.mating])


def contact_points(structure: Structure, mesh: TetMesh, faceted: bool) -> ContactPoints | None:
    _refuse_halved_bolts(structure, mesh)
    matings = [_between_parts(structure, mesh, each) for each in mesh.interfaces]
    matings += [_resting(mesh, each, faceted) for each in structure.supports if each.type == "resting"]
    return ContactPoints(mesh, matings) if matings else None


def _refuse_halved_bolts(structure: Structure, mesh: TetMesh) -> None:
    for support in (each for each in structure.supports if each.type == "symmetry"):
        faces = mesh.regions[support.on].faces
        for bolt in structure.bolts if len(faces) else ():
            for start in np.array(bolt.places)[:, 0]:
                arms = start - mesh.points[mesh.faces[faces, 0]]
                near = np.linalg.norm(arms, axis=1) < 2 * bolt.diameter
                along = np.abs(mesh.normals[faces, 0] @ bolt.line(0)[1]) < 0.5
                if (
                    near & along & (np.abs((arms * mesh.normals[faces, 0]).sum(axis=1)) < bolt.diameter / 2)
                ).any():
                    raise InputError(
                        f'{bolt.origin}: the plane of symmetry "{support.name}" passes through a bolt, and '
                        "bolts are whole. Put the plane between two bolts, or model the whole joint."
                    )


def _true_normals(mesh: TetMesh, faces: Indices, faceted: bool = False) -> Floats:
    normals, patch = mesh.normals[faces], mesh.patch[faces]
    for own in (patch == each for each in np.unique(patch)):
        if not topology.is_flat(normals[own], 1e-12):
            points = mesh.points[mesh.faces[faces[own]]].reshape(-1, 3)
            trued = rigid.true_normals(points, normals[own].reshape(-1, 3), 0.15 if faceted else 1e-3)
            normals[own] = trued.reshape(-1, 6, 3)
    # The two halves of a bore must allow the same turn.
    points = mesh.points[mesh.faces[faces]].reshape(-1, 3)
    return rigid.true_normals(points, normals.reshape(-1, 3), 0.15 if faceted else 1e-3).reshape(-1, 6, 3)


def _between_parts(structure: Structure, mesh: TetMesh, interface: Interface) -> Mating:
    joint, faces = interface.joint, interface.faces
    contact = next((each for each in structure.contacts if each.name == joint.names[0]), None)
    friction = contact.friction if contact else BOLTED_FRICTION * (joint.role != "shank")
    gaps = np.tile(interface.gaps, (2, 1))
    return Mating(
        joint,
        FacetQuadrature.over(mesh, Selection(faces, faces[:0])),
        interface.others,
        across(mesh, faces, interface.others),
        _true_normals(mesh, faces),
        _given_gaps(mesh, faces, contact, gaps) if contact else gaps,
        friction,
    )


def _given_gaps(mesh: TetMesh, faces: Indices, contact: Contact, drawn: Floats) -> Floats:
    if contact.gap is not None:
        return np.full_like(drawn, contact.gap)
    if contact.interference is None and not contact.fit:
        return drawn
    diameters = seat_diameters(mesh, faces)
    if np.isinf(diameters).all():
        raise InputError(
            f"{contact.origin}: a fit needs a round seat, and these faces are flat. For an interference "
            "between flat faces, give a negative `gap`."
        )
    gaps = drawn.copy()
    for diameter in np.unique(diameters[np.isfinite(diameters)]):
        try:
            sizes = (
                interferences(contact.fit, diameter)
                if contact.fit
                else (2 * (contact.interference or 0.0),) * 2
            )
        except InputError as error:
            raise InputError(f'{contact.origin}: fit = "{contact.fit}": {error}') from None
        if sizes[0] > _MOST_INTERFERENCE * diameter:
            raise InputError(
                f"{contact.origin}: {number(sizes[0], 3)} mm on a diameter of {number(diameter, 4)} mm is no "
                'fit. Check its unit: a bare number is in mm, and "20 um" is 0.02 mm.'
            )
        gaps[:, diameters == diameter] = -np.array(sizes)[:, None] / 2
    return gaps


def seat_diameters(mesh: TetMesh, faces: Indices) -> Floats:
    """Of the CAD face on which each triangle lies; infinite for a flat one. A taper's is its mean."""
    found, patch = np.full(len(faces), np.inf), mesh.patch[faces]
    for own in (patch == each for each in np.unique(patch)):
        normals, points = (
            each[faces[own], :3].reshape(-1, 3) for each in (mesh.normals, mesh.points[mesh.faces])
        )
        normals = normals - normals.mean(axis=0)
        if np.abs(normals).max() > 1e-3:
            radius = np.sum((points - points.mean(axis=0)) * normals) / np.sum(normals**2)
            found[own] = float(f"{2 * abs(radius):.5g}")
    return found


def _resting(mesh: TetMesh, support: Restraint, faceted: bool) -> Mating:
    facets = FacetQuadrature.over(mesh, mesh.regions[support.on])
    if facets.is_edge:
        raise InputError(
            f"{support.origin}: `on` is an edge, and contact needs an area. Choose a narrow face, and check "
            "the pressure under a real edge or roller by hand, with hertz_cylinder_pressure."
        )
    return Mating(
        Joint((support.name,), "rest"),
        facets,
        facets.faces[:0],
        None,
        _true_normals(mesh, facets.faces, faceted),
        np.zeros((2, len(facets.faces))),
        support.friction,
        (support.bed or 0.0) / facets.size,
    )


@dataclass(frozen=True, eq=False)
class _Points:
    """Of one mating. `nodes` has a node of each side that is at or beside each point."""

    of_nodes: Indices
    rows: sparse.csr_array
    weights: Floats
    frames: Floats
    nodes: Indices
    places: Floats


def _frames(normals: Floats) -> Floats:
    first = square_to_any(normals)
    return np.stack([normals, first, np.cross(normals, first)], axis=-2)


def _rows(mesh: TetMesh, mating: Mating, of_nodes: Indices, entries: Floats) -> sparse.csr_array:
    """From (triangles, point, direction, node, axis) `entries` on the far side's motion less the near's."""
    kept = np.nonzero(np.abs(entries) > 1e-11)
    triangle, point, direction, node, axis = kept
    rows, shape = 3 * of_nodes[triangle, point] + direction, (3 * int(of_nodes.max()) + 3, mesh.dofs)

    def side(nodes: Indices) -> sparse.csr_array:
        return sparse.csr_array((entries[kept], (rows, 3 * nodes[triangle, node] + axis)), shape=shape)

    near = side(mating.facets.cells)
    return -near if mating.across is None else side(mating.across) - near


def _at_nodes(mesh: TetMesh, mating: Mating) -> _Points:
    """A node on a crease is a point of each face that meets there."""
    facets, normals = mating.facets, mating.normals
    keys = mesh.patch[facets.faces, None].astype(np.int64) * len(mesh.points) + facets.cells
    _, first, of_nodes = np.unique(keys, return_index=True, return_inverse=True)
    shares = facets.weights @ SURFACE_RULE.values @ SHIFTED
    weights = np.bincount(of_nodes.ravel(), shares.ravel())
    frames = _frames(normals.reshape(-1, 3)[first])
    # Each point's frame is carried to its neighbours' normals, so that a shaft turns freely in its seat.
    own, there = frames[of_nodes][:, :, :, None], normals[:, None, None]
    halfway = own[:, :, :1] + there
    carried = own - halfway * (own * there).sum(axis=-1, keepdims=True) / (halfway * there).sum(
        axis=-1, keepdims=True
    )
    carried[:, :, 0] = normals[:, None]
    entries = ((shares / weights[of_nodes])[..., None] * _COEFFICIENTS)[:, :, None, :, None] * carried
    if topology.turning(normals).max() > 1e-12:
        entries[:, :, 0] = _mortar(facets, normals, shares) / weights[of_nodes][..., None, None]
    far = facets.cells if mating.across is None else mating.across
    nodes = np.column_stack([facets.cells.ravel()[first], far.ravel()[first]])
    return _Points(
        of_nodes, _rows(mesh, mating, of_nodes, entries), weights, frames, nodes, mesh.points[nodes[:, 0]]
    )


def _mortar(facets: FacetQuadrature, normals: Floats, shares: Floats) -> Floats:
    """∫ ψᵢ Nⱼ n on each triangle, with ψ dual to Ñ. On a flat one it is the shift of the basis."""
    values, shifted = SURFACE_RULE.values, SURFACE_RULE.values @ SHIFTED
    overlaps = np.einsum("tq,qi,qj->tij", facets.weights, shifted, shifted)
    dual = shares[..., None] * np.linalg.solve(overlaps, shifted.T[None])
    rows = np.einsum("tiq,tq,qj,tqk->tijk", dual, facets.weights, values, values @ normals, optimize=True)
    # Between its nodes, a triangle of a taper would resist the turn that the true face allows.
    basis = rigid.motions(facets.arms.reshape(-1, 3) / np.abs(facets.arms).max())
    allowed = rigid.null_space(np.einsum("ni,nik->nk", normals.reshape(-1, 3), basis), 1e-6)
    paths, own = (basis @ allowed).reshape(len(rows), 6, 3, -1), np.arange(6)
    if allowed.size:
        leaks = np.einsum("tijk,tjkm->tim", rows, paths)
        rows[:, own, own] -= np.einsum("tim,timk->tik", leaks, np.linalg.pinv(paths, rcond=1e-6))
    return np.asarray(rows)


def _on_bed(mesh: TetMesh, mating: Mating) -> _Points:
    cells, values = mating.facets.cells, _BED_RULE.values
    areas = np.linalg.norm(element.area_vectors(mesh.points[cells], _BED_RULE.slopes), axis=-1)
    of_nodes = np.arange(areas.size).reshape(areas.shape)
    frames = _frames(topology.unit(values @ mating.normals))
    entries = values[None, :, None, :, None] * frames[:, :, :, None]
    entries[:, :, 0] = values[None, :, :, None] * mating.normals[:, None]
    nodes = np.repeat(cells[:, values.argmax(axis=1)].reshape(-1, 1), 2, axis=1)
    return _Points(
        of_nodes,
        _rows(mesh, mating, of_nodes, entries),
        (areas * _BED_RULE.weights).ravel(),
        frames.reshape(-1, 3, 3),
        nodes,
        (values @ mesh.points[cells]).reshape(-1, 3),
    )
