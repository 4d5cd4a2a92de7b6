"""Small parts for the engine's tests, in steel with E = 200 GPa and ν = 0.3."""

import fea
from fea.meshing.mesh import Sizing
from fea.meshing.mesher import Mesher

E, NU, DENSITY = 200e3, 0.3, 7.85e-9
STEEL = {"E": E, "nu": NU, "density": "7850 kg/m^3", "yield_strength": 250, "expansion": "1.2e-5 1/K"}
WALL = {"name": "wall", "type": "fixed", "on": {"x": 0}}
CORNER = {"name": "mirrors", "type": "sliding", "on": [{"x": 0}, {"y": 0}, {"z": 0}]}
HELD = {"name": "held", "type": "pinned", "directions": ["x", "y", "z", "rx", "ry", "rz"], "on": {"x": 0}}


def box(low, high, **more):
    return {"shape": "box", "from": list(low), "to": list(high), **more}


def bar(length=100, width=10, depth=20):
    return box((0, -width / 2, -depth / 2), (length, width / 2, depth / 2))


def rod(length=100, diameter=20, **more):
    return {"shape": "cylinder", "from": [0, 0, 0], "to": [length, 0, 0], "diameter": diameter, **more}


def case(solids, supports=(), loads=(), checks=(), **more):
    tables = {"solid": list(solids), "support": list(supports), "load": list(loads), "check": list(checks)}
    return fea.Case(**{"material": STEEL, **tables, **more})


def solved(solids, supports=(), loads=(), checks=(), size=10, **more):
    return fea.solve(case(solids, supports, loads, checks, **more), size)


def meshed(given, size=10):
    with Mesher(given.problem) as mesher:
        return mesher.mesh(Sizing(size)), mesher.geometry
