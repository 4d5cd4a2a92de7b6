"""What `fea show` finds, for programs."""

from collections.abc import Sequence
from typing import Any

from fea.case.problem import Problem
from fea.meshing.mesh import Face, Geometry
from fea.study.cautions import size_warnings


def warnings(problem: Problem, geometry: Geometry) -> list[str]:
    return [*problem.warnings, *size_warnings(geometry)]


def to_json(problem: Problem, geometry: Geometry, faces: Sequence[Face]) -> dict[str, Any]:
    densities = [material.density for material in problem.materials if material.density]
    known = len(densities) == len(geometry.volumes)
    return {
        "format": 1,
        "case": problem.name,
        "model": {
            "volume": geometry.volume,
            "mass": 1000 * sum(d * v for d, v in zip(densities, geometry.volumes, strict=True))
            if known
            else None,
            "bodies": len(geometry.bodies),
            "bounds": geometry.bounds,
        },
        "bodies": [
            {"name": body.name, "volume": body.volume, "bounds": body.bounds} for body in geometry.bodies
        ],
        "groups": geometry.groups,
        "faces": [
            {
                "kind": face.kind,
                "area": face.area,
                "point": face.point,
                "diameter": face.diameter,
                "on": face.region,
            }
            for face in faces
        ],
        "notes": geometry.notes,
        "warnings": warnings(problem, geometry),
    }
