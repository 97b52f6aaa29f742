"""Turns a case from Python into the text and the files that the library reads."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

StrPath = str | os.PathLike[str]

STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


class CaseWriter:
    """Arrays of geometry and of initial fields go into `folder`, which is needed only during the set-up."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files = 0

    def text(self, case: Mapping[str, Any]) -> str:
        return "".join(f"{self._toml(key, key)} = {self._toml(value, key)}\n" for key, value in case.items())

    def assignment(self, key: str, value: object) -> str:
        """As --set takes it. None removes the key."""
        return f"{key}={'' if value is None else self._toml(value, key)}"

    def _toml(self, value: object, path: str) -> str:
        # With these separators, JSON is an inline value of TOML.
        return json.dumps(self._plain(value, path), separators=(", ", " = "), ensure_ascii=False)

    def _plain(self, value: object, path: str) -> object:
        if isinstance(value, Mapping):
            entries = dict(value)
            if isinstance(entries.get("file"), np.ndarray) and entries.get("type") == "image":
                entries = self._image(entries, path)
            return {key: self._plain(item, f"{path}.{key}") for key, item in entries.items() if item is not None}
        if isinstance(value, np.ndarray) and value.ndim >= 2:
            return self._grid_array(value, path)
        if isinstance(value, np.ndarray | np.generic):
            return self._plain(value.tolist(), path)
        if isinstance(value, list | tuple):
            return [self._plain(item, f"{path}.{place}") for place, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, float) and not np.isfinite(value):
            raise InputError(f"{path} must be finite, not {value}")
        if not isinstance(value, str | int | float):
            raise InputError(f"{path} is a {type(value).__name__}: give a number, a text, a list, a dict or an array")
        return value

    def _grid_array(self, array: NDArray[Any], path: str) -> object:
        key = path.rpartition(".")[2]
        if key in ("velocity", "initial_stress"):
            return self._save(array, path)
        if key == "file":
            return self._save_mesh(array, path)
        if key in ("shape", "region") or key.isdigit():
            if array.dtype != bool:
                raise InputError(f"{path} must be an array of bool, true where the shape is, and not of {array.dtype}")
            return self._image({"type": "image", "file": array}, path)
        return self._plain(array.tolist(), path)

    def _image(self, table: dict[str, Any], path: str) -> dict[str, Any]:
        array = table["file"]
        defaults: dict[str, Any] = {"axes": "xyz"}
        if array.dtype == bool and "labels" not in table:
            defaults |= {"solid": "light", "threshold": 0.5}
        return defaults | table | {"file": self._save(array, path)}

    def _new_file(self, path: str, ending: str) -> Path:
        self._files += 1
        stem = "".join(letter if letter.isalnum() or letter == "." else "_" for letter in path[-80:])
        return self._folder / f"{self._files}-{stem}{ending}"

    def _save(self, array: NDArray[Any], path: str) -> str:
        if array.dtype.kind not in "biuf":
            raise InputError(f"{path} must be an array of real numbers, and not of {array.dtype}")
        file = self._new_file(path, ".npy")
        np.save(file, np.where(getattr(array, "mask", False), np.zeros((), array.dtype), array))
        return str(file)

    def _save_mesh(self, triangles: NDArray[Any], path: str) -> str:
        if triangles.shape[1:] != (3, 3):
            raise InputError(f"{path} must have the shape (triangles, 3 corners, 3), and not {triangles.shape}")
        facets = np.zeros(len(triangles), STL_FACET)
        facets["corners"] = triangles
        file = self._new_file(path, ".stl")
        file.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
        return str(file)


@contextmanager
def as_input(
    case: StrPath | Mapping[str, Any], overrides: Mapping[str, Any] | None
) -> Iterator[tuple[str, list[str], str | None]]:
    """The case's name, its overrides, and its text if it is a dict. Its arrays are files until the block ends."""
    with tempfile.TemporaryDirectory(prefix="viscolb-") as folder:
        writer = CaseWriter(Path(folder))
        assignments = [writer.assignment(key, value) for key, value in (overrides or {}).items()]
        if isinstance(case, Mapping):
            yield "<dict>", assignments, writer.text(case)
        else:
            yield os.fspath(case), assignments, None
