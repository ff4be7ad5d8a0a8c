"""The finished rows of a long run, kept so that it can resume."""

import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, Generic, TypeVar

from guessprove.errors import InputError
from guessprove.reading.files import read_text

Row = TypeVar("Row")


class Journal(Generic[Row]):
    """A line of JSON for each row, which is a dataclass. One cut short by a kill is passed over."""

    def __init__(self, path: Path | None, options: str, kind: type[Row]):
        self._path, self._options = path, options
        self.rows: list[Row] = []
        lines = read_text(path).split("\n") if path is not None and path.exists() else []
        if any(line and not line.startswith('{"options"'[: len(line)]) for line in lines):
            raise InputError(f"{path} is not the journal of a sweep, or of a folder of entries")
        for line in lines:
            try:
                record = json.loads(line)
                row: Any = kind(**record["row"])
                well_typed = all(type(getattr(row, f.name)) is f.type for f in fields(row))
                self.rows += [row] * (record["options"] == options and well_typed)
            except (ValueError, KeyError, TypeError, RecursionError):
                continue

    def add(self, row: Any) -> None:
        if self._path is not None:
            try:
                with self._path.open("a", encoding="utf-8") as file:
                    file.write("\n" + json.dumps({"options": self._options, "row": asdict(row)}))
            except OSError as error:
                raise InputError(f"cannot write {self._path}: {error.strerror}") from None
