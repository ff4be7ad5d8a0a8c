"""A folder of entries, such as a clone of the OEIS's data: its numbers, and a row for each."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from guessprove.engine.files import write_atomically
from guessprove.engine.parallel import Mapper
from guessprove.errors import InputError, NoProof, Rejected
from guessprove.jobs import solve as solving
from guessprove.jobs.entries import definitions
from guessprove.jobs.entries.examination import examine
from guessprove.jobs.journal import Journal
from guessprove.reading.entries.sheets import Sheet, read_sheet
from guessprove.reading.files import read_text
from guessprove.reading.library import Library, Reference, Source

_FILE = re.compile(r"A[0-9]{6}(?:\.(?:seq|txt))?")
_DEPTH = 2


@dataclass(frozen=True)
class Data:
    """A number is the catalog's entry, or else the definition of the folder's."""

    folder: Path
    catalog: Library
    pending: tuple[str, ...] = ()
    _found: dict[str, Reference | None] = field(default_factory=dict, compare=False)

    def __call__(self, number: str) -> Reference | None:
        if number in self.pending or len(self.pending) > _DEPTH:
            return self.catalog(number)
        if number not in self._found:
            self._found[number] = self.catalog(number) or self._defined(number)
        return self._found[number]

    def _defined(self, number: str) -> Reference | None:
        places = (self.folder / inner for inner in ("", number[:4], f"seq/{number[:4]}"))
        paths = (place / f"{number}{end}" for place in places for end in (".seq", ".txt", ""))
        inner = replace(self, pending=(*self.pending, number))
        for path in filter(Path.is_file, paths):
            with suppress(InputError, NoProof):
                sheet = read_sheet(read_text(path))
                for line in definitions.candidates(sheet) if sheet.offset >= 0 else ():
                    if found := definitions.definition_by(line, sheet, inner):
                        result = solving.solve(Source(found.model), None, "auto", lambda _: None)
                        return Reference(number, number, result)
        return None


def library_for(sheet: Sheet, folder: Path | None, catalog: Library) -> Library:
    return Data(folder, catalog, (sheet.number or "",)) if folder else catalog


@dataclass(frozen=True)
class Row:
    """The counts are of the conjectures; `others_refuted` is of the other lines."""

    entry: str
    status: str
    proved: int = 0
    refuted: int = 0
    open: int = 0
    others_refuted: int = 0
    seconds: float = 0.0
    definition: str = ""
    message: str = ""


def entry_files(folder: Path) -> list[Path]:
    paths = sorted(x for x in folder.rglob("A*") if _FILE.fullmatch(x.name) and x.is_file())
    if not paths:
        raise InputError(f"{folder} has no entry: expected files such as A000108.seq")
    return paths


def rows(
    folder: Path,
    data: Path,
    catalog: Library,
    seconds: float,
    journal: Journal[Row],
    saved: Path | None,
) -> Iterator[Row]:
    """First those that the journal has, and then the others in order, as they are finished."""
    paths = entry_files(folder)
    known = {row.entry: row for row in journal.rows if row.status != "error"}
    known = {
        x: row
        for x, row in known.items()
        if row.status != "timed out" or row.seconds + 1 >= seconds / 4
    }
    yield from (known[path.stem] for path in paths if path.stem in known)
    left: Sequence[str] = [str(path) for path in paths if path.stem not in known]
    task = partial(_row, data, catalog, seconds, saved)
    with Mapper(task, "entries", len(left), seconds_each=1.0) as mapper:
        for row in filter(None, mapper.map(left)):
            journal.add(row)
            yield row


def _row(data: Path, catalog: Library, seconds: float, saved: Path | None, file: str) -> Row:
    """Whatever goes wrong stays in its row."""
    name = Path(file).stem
    try:
        sheet = read_sheet(read_text(file))
        found = examine(sheet, library_for(sheet, data, catalog), seconds)
        if saved:
            write_atomically(saved / f"{name}.json", json.dumps(found.data()).encode())
    except (InputError, NoProof, Rejected, RuntimeError, OSError) as fault:
        return Row(name, "error", message=str(fault).partition("\n")[0])
    verdicts = [line.verdict for line in found.lines if line.is_conjecture]
    decided = [verdicts.count(verdict) for verdict in ("proved", "refuted")]
    return Row(
        name,
        "timed out" if not found.complete else "defined" if found.definition else "no definition",
        decided[0],
        decided[1],
        len(verdicts) - sum(decided),
        sum(line.verdict == "refuted" for line in found.lines) - decided[1],
        round(found.seconds, 2),
        found.definition.model if found.definition else "",
        " ".join(filter(None, (line.submission for line in found.lines))),
    )
