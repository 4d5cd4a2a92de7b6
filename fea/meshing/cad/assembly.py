"""The case's solids, added and cut in order into volumes that share their common faces."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from fea.case.shapes import Imported, Member, Solid
from fea.errors import AnalysisError, InputError
from fea.meshing.cad import files, joints, kernel, solids
from fea.meshing.cad.kernel import occ


@dataclass
class Assembly:
    """`material` has the part's volumes. `sources` are named spare copies of what was added.

    `groups` are spare faces or curves that show where a script's named groups lie.
    """

    material: dict[int, int] = field(default_factory=dict)
    sources: list[tuple[str, int]] = field(default_factory=list)
    groups: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def of(self, material: int) -> list[int]:
        return [tag for tag, index in self.material.items() if index == material]


def assemble(steps: Sequence[Solid], allow_scripts: bool, announce: Callable[[str], None]) -> Assembly:
    assembly = Assembly()
    announce("trimming the members")
    members = joints.build_members(steps)
    made = []
    for index, solid in enumerate(steps):
        announce(f"building {label(solid)}")
        with _blaming(solid):
            made.append((solid, members.get(index) or _build(solid, assembly, allow_scripts)))
    for (cut, material), run in groupby(made, key=lambda item: (item[0].cut, item[0].material)):
        batch = list(run)
        announce(f"{'cutting' if cut else 'joining'} {label(batch[0][0])}")
        if cut:
            for solid, tags in batch:
                _subtract(assembly, solid, tags)
        else:
            _add(assembly, batch, material)
    announce("bonding the solids")
    _bond(assembly)
    return assembly


def label(solid: Solid) -> str:
    return solid.origin or f'solid "{solid.name}"'


@contextmanager
def _blaming(solid: Solid) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{label(solid)}: {error}") from None


def _build(solid: Solid, assembly: Assembly, allow_scripts: bool) -> list[int]:
    assert not isinstance(solid.shape, Member)
    if isinstance(solid.shape, Imported):
        loaded = files.load(solid.shape, allow_scripts)
        assembly.notes += loaded.notes
        assembly.groups |= loaded.groups
        tags = loaded.solids
    else:
        tags = solids.build(solid.shape)
    if not tags or kernel.mass(tags) <= 0:
        raise InputError(
            "it encloses no volume. Check its sizes, and that its outline does not cross itself."
        )
    return solids.repeat(tags, solid.patterns)


def _add(assembly: Assembly, batch: list[tuple[Solid, list[int]]], material: int) -> None:
    for solid, tags in batch:
        assembly.sources += [(solid.name, tag) for tag in kernel.copy(tags)]
    added = [tag for _, tags in batch for tag in tags]
    for other in sorted(set(assembly.material.values()) - {material}):
        _replace(assembly, other, kernel.cut(assembly.of(other), added))
    parts = assembly.of(material) + added
    sizes = [kernel.mass([tag]) for tag in parts]
    _replace(assembly, material, kernel.fuse(parts))
    if not 0.999 * max(sizes) <= kernel.mass(assembly.of(material)) <= 1.001 * sum(sizes):
        raise AnalysisError(
            f"{label(batch[0][0])}: joining it to the other solids gave an impossible volume. Faces that "
            "only just touch are the usual cause: let the solids overlap a little."
        )


def _subtract(assembly: Assembly, solid: Solid, tools: list[int]) -> None:
    before = kernel.mass(assembly.material)
    for material in sorted(set(assembly.material.values())):
        _replace(assembly, material, kernel.cut(assembly.of(material), tools))
    kernel.remove(tools)
    if not assembly.material:
        remedy = "Make it smaller, or move it." if before else "A cut comes after the solids that it cuts."
        raise InputError(f"{label(solid)}: this cut leaves nothing of the part. {remedy}")
    if np.isclose(kernel.mass(assembly.material), before, rtol=1e-11, atol=0):
        assembly.notes.append(f'The cut "{solid.name}" removes nothing: it misses the solids before it.')


def _replace(assembly: Assembly, material: int, tags: list[int]) -> None:
    kept = {tag: index for tag, index in assembly.material.items() if index != material}
    assembly.material = kept | dict.fromkeys(tags, material)


def _bond(assembly: Assembly) -> None:
    """Makes volumes of different materials share the faces where they touch."""
    if len(set(assembly.material.values())) < 2:
        return
    _, images = occ.fragment(kernel.tagged(3, assembly.material), [])
    pairs = zip(assembly.material.values(), images, strict=True)
    assembly.material = {tag: material for material, image in pairs for tag in kernel.only(3, image)}
