"""The mesh and sets of an Abaqus or CalculiX deck. meshio stops at surface elements and follows includes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fea.arrays import Indices
from fea.errors import InputError
from fea.meshing.faceted.contents import Contents, rows_of, unsupported
from fea.meshing.topology import lookup

# The flat and line elements are those that gmsh writes for its groups.
_KINDS = {
    r"C3D4[A-Z]*": ("tetra", 4),
    r"C3D10[A-Z]*": ("tetra10", 10),
    r"CPS3": ("triangle", 3),
    r"CPS6": ("triangle6", 6),
    r"T3D2": ("line", 2),
    r"T3D3": ("line3", 3),
}
_SIDES = {"S1": [0, 1, 2], "S2": [0, 3, 1], "S3": [1, 3, 2], "S4": [2, 3, 0]}
_MESH_MAKERS = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM"}
_MESH_WORDS = {"HEADING", "PREPRINT", "NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "PART", "ENDPART"}
_MESH_WORDS |= {"ASSEMBLY", "ENDASSEMBLY", "INSTANCE", "ENDINSTANCE"}


@dataclass(frozen=True)
class _Card:
    keyword: str
    options: dict[str, str]
    rows: list[list[str]]

    @property
    def words(self) -> list[str]:
        return [word for row in self.rows for word in row if word]


def read(text: str) -> Contents:
    cards = list(_cards(text))
    _refuse_indirect_meshes(cards)
    deck = _Deck([card for card in cards if card.keyword == "NODE"])
    for card in cards:
        deck.take(card)
    if any(card.keyword not in _MESH_WORDS for card in cards):
        deck.contents.notes.append(
            "Only the mesh and sets of the deck are read. Its materials, loads, supports and other "
            "constraints are ignored: those of the case apply."
        )
    return deck.contents


def _cards(text: str) -> Iterator[_Card]:
    text = re.sub(r"(?m)^[ \t]*\*\*.*$", "", text)
    for block in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        head, *lines = [line for line in block.splitlines() if line.strip()] or [""]
        while head.rstrip().endswith(",") and lines and "=" in lines[0]:
            head += lines.pop(0)
        keyword, *settings = head.split(",")
        options = {
            k.strip().upper(): v.strip().strip('"') for k, _, v in (s.partition("=") for s in settings)
        }
        rows = [[word.strip().strip('"') for word in line.split(",")] for line in lines]
        yield _Card("".join(keyword.split()).upper(), options, rows)


def _refuse_indirect_meshes(cards: list[_Card]) -> None:
    for card in cards:
        if card.keyword == "INCLUDE" or (card.keyword in _MESH_WORDS and "INPUT" in card.options):
            raise InputError(
                f'includes "{card.options.get("INPUT", "")}", and other files are never opened from a deck. '
                "Name the file that holds the mesh, or paste it in."
            )
        placed = card.keyword == "INSTANCE" and any(float(word) for word in card.words)
        if (
            card.keyword in _MESH_MAKERS
            or placed
            or (card.keyword == "NODE" and card.options.get("SYSTEM", "R") != "R")
        ):
            raise InputError(
                f"makes or moves nodes with *{card.keyword}. Write it as a flat deck of nodes and elements."
            )
    if max(sum(card.keyword == word for card in cards) for word in ("PART", "INSTANCE")) > 1:
        raise InputError("is an assembly of several parts. Write it as a flat deck, without parts.")


class _Deck:
    """Names of sets match whatever their case, as in the solvers, and keep their first spelling."""

    def __init__(self, node_cards: list[_Card]) -> None:
        rows = [[*row, "", "", ""][:4] for card in node_cards for row in card.rows]
        self.labels = np.array([int(row[0]) for row in rows], dtype=np.int64)
        if len(np.unique(self.labels)) < len(self.labels):
            raise InputError("gives two nodes the same number. Renumber them.")
        points = [[float(word.upper().replace("D", "E") or 0) for word in row[1:]] for row in rows]
        self.contents = Contents(np.array(points).reshape(-1, 3))
        self.blocks: list[tuple[str, Indices, Indices]] = []
        self.sets: dict[tuple[str, str], Indices] = {}
        self.spelling: dict[str, str] = {}

    def take(self, card: _Card) -> None:
        match card.keyword:
            case "NODE" if "NSET" in card.options:
                self._extend("NSET", card.options["NSET"], np.array([int(row[0]) for row in card.rows]))
            case "ELEMENT":
                self._elements(card)
            case "NSET" | "ELSET":
                self._extend(card.keyword, card.options[card.keyword], self._members(card))
            case "SURFACE":
                self._surface(card)

    def _elements(self, card: _Card) -> None:
        name = card.options.get("TYPE", "").upper()
        kind, width = next((found for form, found in _KINDS.items() if re.fullmatch(form, name)), ("", 0))
        if not kind:
            raise unsupported(name)
        table = np.array(card.words, dtype=np.int64).reshape(-1, width + 1)
        cells = rows_of(self.labels, table[:, [1, 3, 2]] if kind == "line3" else table[:, 1:])
        self.contents.add_cells(kind, cells)
        self.blocks.append((kind, table[:, 0], cells))
        if "ELSET" in card.options:
            self._extend("ELSET", card.options["ELSET"], table[:, 0])

    def _members(self, card: _Card) -> Indices:
        if "GENERATE" not in card.options:
            return self._named(card.keyword, card.words)
        known = (
            self.labels
            if card.keyword == "NSET"
            else np.concatenate([labels for _, labels, _ in self.blocks])
        )
        chosen = np.zeros(len(known), dtype=bool)
        for row in card.rows:
            first, last, step = (int(word or 1) for word in [*row, ""][:3])
            chosen |= (known >= first) & (known <= last) & ((known - first) % max(step, 1) == 0)
        return np.asarray(known[chosen])

    def _named(self, family: str, words: list[str]) -> Indices:
        """The labels that the words stand for: numbers, or names of earlier sets."""
        words = [
            word.rpartition(".")[2] if (family, word.upper()) not in self.sets else word for word in words
        ]
        numbers = np.array([word for word in words if word.isdigit()], dtype=np.int64)
        names = [word for word in words if not word.isdigit()]
        for name in names:
            if (family, name.upper()) not in self.sets:
                raise InputError(f'refers to the set "{name}", which it does not define. Export it again.')
        return np.concatenate([numbers, *(self.sets[family, name.upper()] for name in names)])

    def _extend(self, family: str, name: str, labels: Indices) -> None:
        key = (family, name.upper())
        self.sets[key] = np.union1d(self.sets.get(key, labels), labels).astype(np.int64)
        if family == "NSET":
            self._add_nodes(name, labels)
        for kind, cells in self._cells(labels) if family == "ELSET" else ():
            self._add(name, kind, cells)

    def _surface(self, card: _Card) -> None:
        name = card.options["NAME"]
        if card.options.get("TYPE", "").upper() == "NODE":
            self._add_nodes(name, self._named("NSET", [row[0] for row in card.rows]))
            return
        sides: dict[str, list[str]] = {}
        for row in card.rows:
            sides.setdefault([*row, ""][1].upper(), []).append(row[0])
        for side, words in sides.items():
            for kind, cells in self._cells(self._named("ELSET", words)):
                solid = side in _SIDES and kind.startswith("tetra")
                self._add(name, *(("triangle", cells[:, _SIDES[side]]) if solid else (kind, cells)))

    def _cells(self, labels: Indices) -> list[tuple[str, Indices]]:
        return [(kind, cells[np.isin(own, labels)]) for kind, own, cells in self.blocks]

    def _add_nodes(self, name: str, labels: Indices) -> None:
        rows = lookup(self.labels, labels)
        self._add(name, "vertex", rows[rows >= 0, None])

    def _add(self, name: str, kind: str, cells: Indices) -> None:
        self.contents.add_to_group(self.spelling.setdefault(name.upper(), name), kind, cells)
