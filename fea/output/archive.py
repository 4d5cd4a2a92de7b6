"""The engine's frozen objects in one .npz: their arrays, and a JSON tree of the rest. No pickle."""

import dataclasses
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from fea.case import problem, shapes
from fea.errors import InputError
from fea.mechanics import solution
from fea.meshing import mesh
from fea.output.record import FORMAT
from fea.study import results

# The only classes that a file can name.
_CLASSES = {
    name: value
    for module in (shapes, problem, mesh, solution, results)
    for name, value in vars(module).items()
    if isinstance(value, type) and dataclasses.is_dataclass(value)
}


def write(path: Path, content: Any) -> None:
    arrays: dict[str, Any] = {}
    tree = json.dumps({"format": FORMAT, "content": _encode(content, arrays)})
    np.savez(path, tree=np.frombuffer(tree.encode(), np.uint8), allow_pickle=False, **arrays)


def read(path: Path) -> Any:
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
            tree = json.loads(arrays["tree"].tobytes())
            refuse_newer(tree["format"], path)
            return _decode(tree["content"], arrays)
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged, or is not a result of fea. Run the case again.") from error


def refuse_newer(found: object, path: Path) -> None:
    if isinstance(found, int) and found > FORMAT:
        raise InputError(
            f"{path} has format = {found}, but this fea knows formats up to {FORMAT}. "
            "Upgrade fea, or use another folder."
        )


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray):
        key = f"array{len(arrays)}"
        arrays[key] = value
        return {"array": key}
    if dataclasses.is_dataclass(value):
        fields = {
            field.name: _encode(getattr(value, field.name), arrays) for field in dataclasses.fields(value)
        }
        return {"class": type(value).__name__, "fields": fields}
    if isinstance(value, dict):
        return {"items": [_encode(pair, arrays) for pair in value.items()]}
    if isinstance(value, tuple | list):
        return [_encode(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decode(tree: Any, arrays: Any) -> Any:
    if isinstance(tree, list):
        return tuple(_decode(item, arrays) for item in tree)
    if not isinstance(tree, dict):
        return tree
    if "array" in tree:
        return arrays[tree["array"]]
    if "items" in tree:
        return dict(_decode(tree["items"], arrays))
    return _CLASSES[tree["class"]](**{name: _decode(item, arrays) for name, item in tree["fields"].items()})
