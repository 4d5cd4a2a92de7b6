"""The one CAD model of the child process, and the requests that it answers."""

from collections.abc import Callable, Sequence

import gmsh
import numpy as np

from fea.case.problem import Region
from fea.case.shapes import Solid
from fea.meshing.cad import kernel, sizes, survey
from fea.meshing.cad.assembly import assemble
from fea.meshing.cad.bodies import find_bodies
from fea.meshing.cad.generation import Generator
from fea.meshing.cad.regions import Marker
from fea.meshing.cad.skin import Skin
from fea.meshing.conditions import loose_bodies, vector
from fea.meshing.mesh import Face, Geometry, Mesh, Sizing


class Model:
    def __init__(self, announce: Callable[[str], None]) -> None:
        self.step = "starting"
        self._announce = announce
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        kernel.set_options(kernel.QUIET)
        gmsh.model.add("part")

    def announce(self, step: str) -> None:
        self.step = step
        self._announce(step)

    def build(
        self, solids: Sequence[Solid], materials: int, regions: dict[Region, str], allow_scripts: bool
    ) -> Geometry:
        assembly = assemble(solids, allow_scripts, self.announce)
        self.announce("measuring the part")
        skin = Skin(assembly.material)
        bodies = find_bodies(assembly, skin)
        corners = np.array([body.bounds for body in bodies]).reshape(-1, 3)
        self._bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
        volume = kernel.mass(assembly.material)
        geometry = Geometry(
            volumes=tuple(kernel.mass(assembly.of(index)) for index in range(materials)),
            area=sum(face.area for face in skin.faces.values()),
            bounds=(vector(self._bounds[0]), vector(self._bounds[1])),
            bodies=bodies,
            first_size=sizes.first_size(skin, volume),
            groups=tuple(assembly.groups),
            notes=(*assembly.notes, *loose_bodies(bodies)),
        )
        self.announce("cutting the regions into the part")
        self._marked = Marker(assembly, skin, self._bounds).mark(regions)
        sizer = sizes.Sizer(self._marked.skin, volume, geometry.first_size)
        self._generator = Generator(self._marked, sizer, self.announce)
        return geometry

    def mesh(self, sizing: Sizing, limit: int, skip: int) -> Mesh:
        return self._generator.mesh(sizing, limit, skip)

    def faces(self) -> list[Face]:
        self.announce("listing the faces")
        return survey.survey(self._marked, self._bounds)

    def write_step(self, path: str) -> None:
        self.announce("writing the STEP file")
        gmsh.write(path)
