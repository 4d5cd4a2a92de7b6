"""A case with every formula worked out: all that the engine reads.

Numbers are in mm, N, MPa, tonnes, seconds, radians and kelvin, but for those of a `Check`.
An `origin` says where the user wrote a thing (`arm.toml, line 24, support "post"`), and starts
any message about it.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from fea.case.shapes import Solid, Vector

Motion: TypeAlias = Literal["x", "y", "z", "rx", "ry", "rz"]
Finding: TypeAlias = Literal["slip", "disagrees", "exceeded", "singular", "inconclusive"]
Take: TypeAlias = Literal["max", "min", "mean"]
Condition: TypeAlias = float | tuple[float, float] | None

DEFAULT_MAX_DOFS = 600_000


@dataclass(frozen=True)
class Material:
    name: str
    E: float
    nu: float
    density: float | None = None
    yield_strength: float | None = None
    tensile_strength: float | None = None
    expansion: float | None = None
    source: str = ""


@dataclass(frozen=True)
class Patch:
    """The surface that meets every condition: a coordinate is a plane, and a pair a slab.

    With `edge`, it is the line in which the conditions meet the surface, or with `near` alone the
    nearest edge. Two planes always make an edge.
    """

    x: Condition = None
    y: Condition = None
    z: Condition = None
    center: Vector | None = None
    diameter: float | None = None
    near: Vector | None = None
    group: str | None = None
    edge: bool = False


Region: TypeAlias = tuple[Patch, ...]


@dataclass(frozen=True)
class Section:
    """A plane cut with a unit `normal`, kept within `radius` of `point` and within `limits`.

    Each limit (direction, bound) keeps the points p with direction · p <= bound.
    """

    point: Vector
    normal: Vector
    radius: float | None = None
    limits: tuple[tuple[Vector, float], ...] = ()
    label: str = ""


@dataclass(frozen=True)
class Support:
    """`displacement` moves a fixed support; `stiffness` is an elastic one's total along each axis."""

    name: str
    type: Literal["fixed", "sliding", "pinned", "elastic"]
    on: Region
    directions: tuple[Motion, ...] = ("x", "y", "z")
    displacement: Vector = (0.0, 0.0, 0.0)
    stiffness: Vector = (0.0, 0.0, 0.0)
    origin: str = ""


@dataclass(frozen=True)
class Field:
    """A formula in x, y and z, with the parameters that it uses, each as a quantity's text."""

    formula: str
    parameters: tuple[tuple[str, str], ...] = ()
    decimal: str | None = None


@dataclass(frozen=True)
class Load:
    """One kind of load; only `force` and `moment` stand together. `spin` is an angular velocity."""

    name: str
    on: Region | None = None
    force: Vector | None = None
    at: Vector | None = None
    moment: Vector | None = None
    pressure: float | None = None
    bearing: Vector | None = None
    gravity: Vector | None = None
    spin: Vector | None = None
    temperature: float | Field | None = None
    origin: str = ""


@dataclass(frozen=True)
class Measure:
    """What to read from the solid model, and where."""

    quantity: str
    at: Vector | None = None
    on: Region | None = None
    section: Section | None = None
    take: Take = "max"
    support: str | None = None
    mode: int = 1
    origin: str = ""


@dataclass(frozen=True)
class Working:
    """A formula as on a calculation sheet: as typed, then in LaTeX with symbols and with numbers."""

    text: str
    symbolic: str
    substituted: str
    uses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Parameter:
    """`value` is in `unit`. `working` is there when the parameter is a formula."""

    name: str
    value: float
    unit: str
    working: Working | None = None


@dataclass(frozen=True)
class Check:
    """Its numbers are in `unit`, of which one is `scale` in the engine's units.

    `last_digit` is one unit of the last digit of `stated`, and `stated_text` the value as printed.
    `tolerance` is a fraction of the FE value, unless `absolute`.
    """

    name: str
    unit: str = ""
    scale: float = 1.0
    stated: float | None = None
    last_digit: float = 0.0
    hand: float | None = None
    working: Working | None = None
    measure: Measure | None = None
    tolerance: float = 0.02
    absolute: bool = False
    allowable: float | None = None
    required: float | None = None
    expect: tuple[Finding, ...] = ()
    note: str = ""
    origin: str = ""
    stated_text: str = ""


@dataclass(frozen=True)
class Problem:
    """`name` names the result folder. `changed` lists the parameters set from outside the case."""

    name: str
    title: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    changed: tuple[str, ...] = ()
    materials: tuple[Material, ...] = ()
    solids: tuple[Solid, ...] = ()
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    checks: tuple[Check, ...] = ()
    size: float | None = None
    accuracy: float = 0.01
    max_dofs: int = DEFAULT_MAX_DOFS
    warnings: tuple[str, ...] = ()
    origin: str = ""

    @property
    def regions(self) -> dict[Region, str]:
        """Every region that the case names, with the origin of its first use."""
        measures = [check.measure for check in self.checks if check.measure]
        users: list[Support | Load | Measure] = [*self.supports, *self.loads, *measures]
        found: dict[Region, str] = {}
        for user in users:
            if user.on:
                found.setdefault(user.on, user.origin)
        return found
