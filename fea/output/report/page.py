"""Filling the templates. Everything that they print is escaped, unless it is `Markup` made here."""

import base64
import functools
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import numpy as np
from markupsafe import Markup, escape

from fea.figures import factor_text, number
from fea.mechanics.state import MeshedPart, Resultant, State
from fea.meshing.mesh import Geometry
from fea.meshing.surface import areas, bonded_faces
from fea.model.checks import Parameter, Working
from fea.model.problem import Problem
from fea.output.pictures.picture import Picture
from fea.output.report import view_data
from fea.output.report.mathml import typeset
from fea.output.text import describe, fatigue_tables, joint_tables, numbers, stated, units, wording
from fea.quantities.latex import symbol
from fea.runtime.parallel import in_parallel
from fea.study.results import CheckResult, Outcome


@dataclass(frozen=True)
class Figure:
    """A picture with its pixels as a data address."""

    picture: Picture
    source: str


@dataclass(frozen=True)
class Sheet:
    """One check's calculation sheet. `steps` are the formulas it uses that no earlier sheet has shown.

    `pictured_in` is the number of an earlier check that has its picture.
    """

    result: CheckResult
    steps: list[Parameter]
    figures: list[Figure]
    pictured_in: int | None


def report_html(outcome: Outcome, case_text: str, pictures: Sequence[Picture], folder: Path) -> str:
    """`pictures` are files in `folder`."""
    outcome, system = units.shown(outcome), units.Units.of(outcome.problem)
    figures = list(in_parallel(lambda each: Figure(each, _embedded(folder / each.file, each.crop)), pictures))
    return render(
        "report.html",
        outcome=outcome,
        units=system,
        case_text=case_text,
        figures=figures,
        sheets=_sheets(outcome, figures),
        forces={name: _forces(each, system) for name, each in outcome.solution.states.items()}
        if outcome.solution
        else {},
        bonds=_bonds(outcome.geometry, outcome.solution.part)
        if outcome.solution and outcome.geometry
        else [],
        view=view_data.view_data(outcome) if outcome.solution else None,
        versions=outcome.versions,
    )


def index_html(outcomes: Sequence[Outcome], failures: Mapping[str, str], folder: Path) -> str:
    stills = [folder / outcome.problem.name / "von-mises.png" for outcome in outcomes]
    thumbnails = [_embedded(still, width=360) if still.is_file() else None for still in stills]
    return render(
        "index.html", outcomes=[*map(units.shown, outcomes)], failures=failures, thumbnails=thumbnails
    )


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        numbers=numbers,
        stated=stated,
        wording=wording,
        describe=describe,
        joint_tables=joint_tables,
        fatigue_tables=fatigue_tables,
        typeset=typeset,
        symbol=symbol,
    )
    environment.filters.update(
        number=number, factor=factor_text, unit=units.typeset, link=quote, prose=_prose
    )
    return environment


def _prose(text: str) -> Markup:
    """Escaped text, with its spans in backticks set as code."""
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(text))))


def _embedded(path: Path, crop: tuple[int, int, int, int] | None = None, width: int | None = None) -> str:
    from PIL import Image

    with Image.open(path) as whole:
        image = whole.crop(crop).convert("RGB")
    if width:
        image.thumbnail((width, width))
    data = io.BytesIO()
    image.save(data, "webp", quality=90, method=0)
    return "data:image/webp;base64," + base64.b64encode(data.getvalue()).decode()


def _sheets(outcome: Outcome, figures: list[Figure]) -> list[Sheet]:
    """A picture that several checks share stands beside the first of them."""
    shown: set[str] = set()
    sheets = []
    for index, result in enumerate(outcome.checks):
        own = [each for each in figures if index in each.picture.checks]
        if outcome.command != "converge" and not _refinement_mattered(result):
            own = [each for each in own if each.picture.role != "convergence"]
        first = [each for each in own if each.picture.checks[0] == index]
        earlier = min((each.picture.checks[0] + 1 for each in own if each not in first), default=None)
        sheets.append(Sheet(result, _steps(result.check.working, outcome.problem, shown), first, earlier))
    return sheets


def _refinement_mattered(result: CheckResult) -> bool:
    """Whether the value moved by enough, beside its tolerance and its gap to the hand value, for a graph."""
    values = [value for value in result.history if value is not None]
    if {"singular", "inconclusive"} & set(result.findings) or result.fe is None:
        return True
    tolerance = result.check.tolerance * (1.0 if result.check.absolute else abs(result.fe))
    gap = 0.0 if result.hand is None else abs(result.hand - result.fe)
    return abs(result.fe) > (result.error or 0.0) and np.ptp(values).item() > max(tolerance / 2, gap / 10)


def _steps(working: Working | None, problem: Problem, shown: set[str]) -> list[Parameter]:
    steps = []
    for parameter in problem.parameters if working else ():
        if working and parameter.name in working.uses and parameter.working and parameter.name not in shown:
            shown.add(parameter.name)
            steps += [*_steps(parameter.working, problem, shown), parameter]
    return steps


def _bonds(geometry: Geometry, part: MeshedPart) -> list[tuple[str, str, float]]:
    """Each pair of parts that are bonded, by name, and the area over which they are."""
    mesh, given = part.mesh, dict(enumerate(geometry.parts))
    made_of = dict(zip(mesh.part.tolist(), mesh.material.tolist(), strict=True))
    names = {k: given.get(k) or part.materials[material].name for k, material in made_of.items()}
    touching = bonded_faces(mesh).items() if len(names) > 1 else ()
    return [(names[a], names[b], float(areas(mesh.points, faces).sum())) for (a, b), faces in touching]


def _forces(state: State, system: units.Units) -> list[tuple[str, str, str]]:
    """The applied load, each reaction and their sum, as (name, force, moment)."""
    rows: list[tuple[str, Resultant]] = [("Applied loads", state.applied)]
    rows += [(f"Reaction at {name}", reaction) for name, reaction in state.reactions.items()]
    values = np.array([[row.force, row.moment] for _, row in rows])
    values = np.concatenate([values, values.sum(axis=0, keepdims=True)])
    force = np.abs(values[:, 0]).max()
    reach = np.abs(state.mesh.points).max()
    force = max(force, np.abs(values[:, 1]).max() / reach)
    names = [*(name for name, _ in rows), "Out of balance"]
    return [
        (name, system.vector(f, "N", force), system.vector(m, "N*mm", force * reach))
        for name, (f, m) in zip(names, values, strict=True)
    ]
