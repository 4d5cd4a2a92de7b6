"""The result folder: writing it whole, and reading it back."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fea.errors import InputError
from fea.output import archive, record
from fea.output.folder import check_writable, replacing
from fea.output.grid import write_vtu
from fea.output.illustrate import illustrate
from fea.output.report import page
from fea.output.scene.scale import FIELDS
from fea.study.results import Outcome

__all__ = ["Saved", "check_writable", "load", "save", "write_index"]

ARCHIVE = "result.npz"


@dataclass(frozen=True)
class Saved:
    """Where the files went, and what the user should be told about them."""

    folder: Path
    messages: tuple[str, ...] = ()


def save(
    outcome: Outcome,
    out_dir: Path | str,
    *,
    case_text: str,
    pictures: bool = True,
    fields: Sequence[str] = (),
) -> Saved:
    """Write `out_dir/<case name>/`. `fields` names components to draw besides the usual pictures."""
    folder = result_folder(out_dir, outcome.problem.name)
    for name in fields:
        if name not in FIELDS:
            raise InputError(f'"{name}" is not a field that can be drawn. Choose from {", ".join(FIELDS)}.')
    _refuse_newer_record(folder / "result.json")
    messages: list[str] = []
    with replacing(folder, "result", messages) as fresh:
        _write_numbers(outcome, case_text, fresh)
        drawn = illustrate(outcome, fields, fresh, messages) if pictures and outcome.solution else []
        _write_text(fresh / "report.html", page.report_html(outcome, case_text, drawn, fresh))
    return Saved(folder, tuple(messages))


def load(folder: Path | str) -> tuple[Outcome, str]:
    """The outcome that `save` stored, and its case's text. A file in the folder stands for the folder."""
    folder = Path(folder).parent if Path(folder).is_file() else Path(folder)
    _refuse_newer_record(folder / "result.json")
    if not (folder / ARCHIVE).is_file():
        inside = sorted(str(path.parent) for path in folder.glob(f"*/{ARCHIVE}"))
        remedy = f"Choose one of {', '.join(inside)}" if inside else "Give a folder that `fea verify` wrote"
        raise InputError(f'"{folder}" holds no stored result: it has no {ARCHIVE}. {remedy}.')
    match archive.read(folder / ARCHIVE):
        case (Outcome() as outcome, str() as case_text):
            return outcome, case_text
    raise InputError(f"{folder / ARCHIVE} is not a result of fea. Run the case again.")


def write_index(
    out_dir: Path | str, outcomes: Sequence[Outcome], failures: Mapping[str, str] | None = None
) -> Saved:
    """Write `out_dir/index.html`, which links each outcome's report and names each case that failed."""
    messages: list[str] = []
    with replacing(Path(out_dir), "index", messages) as fresh:
        _write_text(fresh / "index.html", page.index_html(outcomes, failures or {}, Path(out_dir)))
    return Saved(Path(out_dir), tuple(messages))


def result_folder(out_dir: Path | str, name: str) -> Path:
    if name in ("", ".", "..") or Path(name).name != name or "\0" in name:
        raise InputError(f'The case name "{name}" cannot name a folder. Use one like "clamp-arm".')
    return Path(out_dir) / name


def _write_numbers(outcome: Outcome, case_text: str, folder: Path) -> None:
    text = json.dumps(record.to_json(outcome), indent=1, allow_nan=False)
    _write_text(folder / "result.json", text + "\n")
    _write_text(folder / "case.toml", case_text)
    # Without a byte-order mark, Excel reads a name such as σ_b in a code page.
    table = record.convergence_csv(outcome)
    _write_text(folder / "convergence.csv", table if table.isascii() else "\ufeff" + table)
    archive.write(folder / ARCHIVE, (outcome, case_text))
    if outcome.solution:
        write_vtu(outcome.solution, folder / "solution.vtu")


def _write_text(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", errors="replace", newline="")


def _refuse_newer_record(path: Path) -> None:
    try:
        found = json.loads(path.read_bytes())["format"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    archive.refuse_newer(found, path)
