"""Which faces between the parts are joints, and not bonds."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from fea.errors import InputError
from fea.figures import listed, number
from fea.guesses import choose_from
from fea.meshing.cad import bolts, gaps, kernel
from fea.meshing.cad.boundary import Boundary, Surface
from fea.meshing.cad.parts import Construction, Part
from fea.meshing.mesh import Joint
from fea.meshing.topology import is_flat
from fea.model.joints import BOLTED_FRICTION, Contact, Fastener, Role
from fea.model.structure import Structure


class Parting(NamedTuple):
    """One face of a joint. Its first side is on `first_part`, and `gap` is as drawn."""

    joint: Joint
    first_part: int
    gap: float = 0.0


def refuse_unknown(contacts: Sequence[Contact], known: Sequence[str]) -> None:
    for contact in contacts:
        for name in (name for name in contact.between if name not in known):
            remedy = choose_from(name, list(dict.fromkeys(known)))
            raise InputError(f'{contact.origin}: no solid or imported body has the name "{name}". {remedy}')


def declared(contacts: Sequence[Contact], one: Part, other: Part) -> Contact | None:
    for contact in contacts:
        for a, b in (contact.between, contact.between[::-1]):
            if one.is_called(a) and other.is_called(b):
                return contact
    return None


class Joints:
    """Making it puts the bolts into the construction, whose parts must not be bonded yet."""

    def __init__(self, construction: Construction, structure: Structure) -> None:
        self._construction, self._contacts = construction, structure.contacts
        self._bolts: dict[int, tuple[Fastener, int]] = {}
        self._clamps: dict[frozenset[int], list[str]] = {}
        self._facing = {pair: found for contact in self._contacts for pair, found in self._facing_of(contact)}
        volumes = list(construction.part)
        for bolt in structure.bolts:
            for copy in range(len(bolt.places)):
                clamped = {construction.part[tag] for tag in bolts.clamped_by(bolt, copy, volumes)}
                for pair in combinations(clamped, 2):
                    if len({construction.parts[part][1:] for part in pair}) == 2:
                        self._clamps.setdefault(frozenset(pair), []).append(bolt.name)
        for bolt in structure.bolts:
            for copy in range(len(bolt.places)):
                self._bolts[bolts.add_bolt(construction, bolt, copy)] = bolt, copy
        named = [set(contact.between) for contact in self._contacts]
        named += [{construction.parts[part].name for part in pair} for pair in self._clamps]
        construction.seats = [seat for seat in construction.seats if set(seat.names) not in named]

    def _facing_of(self, contact: Contact) -> Iterator[tuple[frozenset[int], list[gaps.Facing]]]:
        for pair, parts in self._pairs(contact):
            yield pair, list(gaps.facing(*map(self._construction.of, parts)))

    @property
    def widest_gap(self) -> float:
        """Of those that the solids' faces are to be joined across."""
        return max((each.gap for found in self._facing.values() for each in found), default=0.0)

    def partings(self, boundary: Boundary, part: dict[int, int]) -> dict[int, Parting]:
        found = {}
        for tag, owners in boundary.owners.items():
            pair = sorted({part[volume] for volume in owners})
            if len(pair) == 2 and (parting := self._parting(boundary.all_faces[tag], *pair)):
                found[tag] = parting
        return found

    def _parting(self, face: Surface, one: int, other: int) -> Parting | None:
        for own in (one, other):
            if own in self._bolts:
                bolt, copy = self._bolts[own]
                role = _role(face, bolt, copy)
                return Parting(Joint((bolt.name,), role, copy), own) if role else None
        parts, pair = self._construction.parts, frozenset((one, other))
        contact, clamps = declared(self._contacts, parts[one], parts[other]), self._clamps.get(pair, [])
        if contact is None:
            return Parting(Joint(tuple(dict.fromkeys(clamps))), one) if clamps else None
        first = one if parts[one].is_called(contact.between[0]) else other
        joint = Joint((contact.name, *dict.fromkeys(clamps)))
        return None if contact.bonded else Parting(joint, first, self._drawn_gap(face, pair))

    def _drawn_gap(self, face: Surface, pair: frozenset[int]) -> float:
        found, inner = self._facing.get(pair, []), face.inner[:1]
        nearest = min(
            found, key=lambda each: each.misfit(face.at(inner)[0], face.normals(inner)[0]), default=None
        )
        if nearest and nearest.gap:
            return nearest.gap
        # An overlap is on the round faces, if there are any.
        is_round = not all(is_flat(each.normals) for each in found)
        return -self._construction.overlaps.get(pair, 0.0) * (face.spread > 1e-3 or not is_round)

    def check(self, boundary: Boundary) -> list[str]:
        """Refuses a contact that has no faces. Gives notes on what was decided."""
        construction, notes = self._construction, []
        touching = {
            frozenset(construction.part[tag] for tag in owners) for owners in boundary.owners.values()
        }
        for contact in self._contacts:
            pairs = {pair for pair, _ in self._pairs(contact)} & touching
            if not pairs:
                raise InputError(f"{contact.origin}: {self._apart(contact)}")
            drawn = {each.gap for pair in pairs for each in self._facing[pair] if each.gap}
            drawn |= {-construction.overlaps[pair] for pair in pairs if pair in construction.overlaps}
            notes += [_drawn_note(contact, max(drawn, key=abs))] if drawn else []
        for pair, names in self._clamps.items():
            one, other = (construction.parts[part] for part in sorted(pair))
            if pair in touching and not declared(self._contacts, one, other):
                notes.append(
                    f'"{one.name}" and "{other.name}" are clamped by "{names[0]}", and are taken to be in '
                    f"contact with a friction of {BOLTED_FRICTION}. A [[contact]] between them can give "
                    "another."
                )
        return list(dict.fromkeys(notes))

    def _pairs(self, contact: Contact) -> Iterator[tuple[frozenset[int], tuple[int, int]]]:
        for a, b in product(*map(self._construction.called, contact.between)):
            if a != b:
                yield frozenset((a, b)), (a, b)

    def _apart(self, contact: Contact) -> str:
        construction, (first, second) = self._construction, contact.between
        found = [
            kernel.occ.getDistance(3, one, 3, other)
            for _, (a, b) in self._pairs(contact)
            for one, other in product(construction.of(a), construction.of(b))
        ]
        if not found:
            return (
                f'nothing is left of "{first}" or of "{second}": where solids overlap, the later one holds.'
            )
        gap, *ends = min(found)
        place = listed(np.round(ends[:3], 6), 4)
        if gap > 1e-5:
            return (
                f'"{first}" and "{second}" do not touch: they are {number(gap, 3)} mm apart near {place}. '
                "Draw them touching over an area, and give any clearance as `gap`."
            )
        return (
            f'"{first}" and "{second}" touch only in a line or a point, near {place}, and contact needs an '
            "area. Check that by hand, with hertz_cylinder_pressure or hertz_sphere_pressure. For a loose "
            "pin, draw it as large as its hole, and give the clearance as `gap`."
        )


def _drawn_note(contact: Contact, gap: float) -> str:
    state = f"{number(gap, 3)} mm apart" if gap > 0 else f"{number(-gap, 3)} mm into each other"
    if contact.bonded:
        effect = "and are bonded all the same"
    elif contact.fit or contact.gap is not None or contact.interference is not None:
        effect = "but the contact's own size is used in place of that"
    else:
        effect = f"which is taken as their {'gap' if gap > 0 else 'interference'}"
    return f'"{contact.between[0]}" and "{contact.between[1]}" are drawn {state}, {effect}.'


def _role(face: Surface, bolt: Fastener, copy: int) -> Role | None:
    """None for its thread, which is bonded."""
    start, axis, grip = bolt.line(copy)
    depths, slack = (face.points - start) @ axis, 1e-4 * bolt.diameter
    if np.abs(depths).max() < slack:
        return "head"
    if bolt.tapped:
        return None if depths.min() > grip - slack else "shank"
    return "nut" if np.abs(depths - grip).max() < slack else "shank"
