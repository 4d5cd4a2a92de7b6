"""Peterson's stress concentration factors, and an axisymmetric model where his chart is low."""

import calculix
import numpy as np
import pytest
from known_answers import FOLDER, assert_met, cases

import fea


@pytest.mark.parametrize("path", cases("peterson", quick=[]))
def test_case_meets_its_targets(path):
    assert_met(path)


def shoulder_section(size):
    """Nodes and six-node triangles of the half section in (r, z), `size` long on the fillet."""
    import gmsh

    gmsh.initialize(interruptible=False, readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        geo, outline = gmsh.model.geo, [(10, 32), (10, 60), (0, 60), (0, 0), (15, 0), (15, 30), (12, 30)]
        ends = [geo.addPoint(r, z, 0, size if (r, z) in (outline[0], outline[-1]) else 1) for r, z in outline]
        sides = [geo.addLine(ends[index], ends[index + 1]) for index in range(6)]
        fillet = geo.addCircleArc(ends[-1], geo.addPoint(12, 32, 0), ends[0])
        geo.addPlaneSurface([geo.addCurveLoop([*sides, fillet])])
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        triangles = gmsh.model.mesh.getElementsByType(9)[1].reshape(-1, 6)
        return dict(zip(tags, places.reshape(-1, 3)[:, :2], strict=True)), triangles
    finally:
        gmsh.finalize()


def shoulder_deck(nodes, triangles):
    yield from ("*NODE", *(f"{n},{r:.10f},{z:.10f},0" for n, (r, z) in nodes.items()))
    yield "*ELEMENT,TYPE=CAX6,ELSET=E"
    yield from (",".join(map(str, [index, *own])) for index, own in enumerate(triangles, 1))
    yield from ("*BOUNDARY", *(f"{n},{k + 1}" for n, at in nodes.items() for k in (0, 1) if at[k] == 0))
    yield from ("*MATERIAL,NAME=M", "*ELASTIC", "2e5,0.3", "*SOLID SECTION,ELSET=E,MATERIAL=M")
    yield from ("*STEP", "*STATIC", "*DLOAD")
    for index, own in enumerate(triangles, 1):
        yield from (f"{index},P{k + 1},-100." for k in range(3) if nodes[own[3 + k]][1] == 60)
    yield from ("*EL FILE,OUTPUT=2D", "S", "*END STEP")


@calculix.needs_ccx
@pytest.mark.slow
def test_the_second_target_for_the_shoulder_in_tension_is_what_calculix_gives(tmp_path):
    deck = tmp_path / "shoulder.inp"
    deck.write_text("\n".join(shoulder_deck(*shoulder_section(0.1))) + "\n")
    calculix.run(deck)
    block = deck.with_suffix(".frd").read_text().partition("STRESS")[2].partition("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    radial, axial, _, shear = (
        np.array([float(row[at : at + 12]) for row in rows]) for at in (13, 25, 37, 49)
    )
    peak = ((radial + axial) / 2 + np.hypot((radial - axial) / 2, shear)).max()
    target = fea.load(FOLDER / "peterson" / "shoulder-tension.toml").problem.checks[1].stated
    # Half and twice this element size move it by less than 0.1%.
    assert peak == pytest.approx(target, rel=2e-3)
