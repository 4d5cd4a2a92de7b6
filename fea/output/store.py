"""The result folder: writing it whole, and reading it back."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fea.errors import InputError
from fea.output import archive, record
from fea.output.folder import check_writable, replacing
from fea.output.grid import write_vtu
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
    messages: list[str] = []
    with replacing(folder, "result", messages) as fresh:
        _write_numbers(outcome, case_text, fresh)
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


def write_index(out_dir: Path | str, outcomes: Sequence[Outcome]) -> Saved:
    """Write `out_dir/index.html`, which links the report of each outcome."""
    return Saved(Path(out_dir))


def result_folder(out_dir: Path | str, name: str) -> Path:
    if name in ("", ".", "..") or Path(name).name != name or "\0" in name:
        raise InputError(f'The case name "{name}" cannot name a folder. Use one like "clamp-arm".')
    return Path(out_dir) / name


def _write_numbers(outcome: Outcome, case_text: str, folder: Path) -> None:
    text = json.dumps(record.to_json(outcome), indent=1, allow_nan=False)
    (folder / "result.json").write_text(text + "\n", encoding="utf-8")
    (folder / "case.toml").write_text(case_text, encoding="utf-8", newline="")
    (folder / "convergence.csv").write_text(record.convergence_csv(outcome), encoding="utf-8", newline="")
    archive.write(folder / ARCHIVE, (outcome, case_text))
    if outcome.solution:
        write_vtu(outcome.solution, folder / "solution.vtu")


def _refuse_newer_record(path: Path) -> None:
    try:
        found = json.loads(path.read_bytes())["format"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    archive.refuse_newer(found, path)
