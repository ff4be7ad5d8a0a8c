"""Rows of a long run, printed as they are finished: as a table, as CSV, or as JSON."""

import csv
import json
import sys
from collections.abc import Mapping
from dataclasses import asdict, astuple, fields
from typing import Any

from guessprove.cli import options


class Table:
    """`columns` has the heading and the width of each field that the plain table shows."""

    def __init__(self, style: str, columns: Mapping[str, tuple[str, str]]):
        self.style, self.columns = style, columns
        self.rows: list[Any] = []

    def add(self, row: Any, **shown: str) -> None:
        if self.style == "csv":
            writer = csv.writer(sys.stdout, lineterminator="\n")
            if not self.rows:
                writer.writerow(field.name for field in fields(row))
            writer.writerow(map(_inert, astuple(row)))
        elif self.style == "table":
            if not self.rows:
                self._line({name: heading for name, (heading, _) in self.columns.items()})
            self._line(asdict(row) | {"seconds": f"{row.seconds:.2f}"} | shown)
        sys.stdout.flush()
        self.rows.append(row)

    def _line(self, cells: Mapping[str, object]) -> None:
        padded = (format(str(cells[name]), width) for name, (_, width) in self.columns.items())
        print(options.on_one_line(" ".join(padded)).rstrip())

    def close(self) -> None:
        if self.style == "json":
            print(json.dumps(list(map(asdict, self.rows))))


def _inert(cell: object) -> object:
    """A terminal would obey control characters, and a spreadsheet would run a formula."""
    if not isinstance(cell, str):
        return cell
    text = options.on_one_line(cell)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
