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
from guessprove.jobs.entries.examination import Examined, examine
from guessprove.jobs.journal import Journal
from guessprove.reading.entries.sheets import Sheet, read_sheet
from guessprove.reading.entries.triangles.uses import mentions_a_triangle
from guessprove.reading.files import read_text
from guessprove.reading.library import Library, Reference, Source
from guessprove.reading.vocabulary import OEIS_NUMBER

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
        inner = replace(self, pending=(*self.pending, number))
        if (sheet := _sheet_of(number, self.folder)) is None or sheet.offset < 0:
            return None
        sheet = with_cited(sheet, self.folder)
        unsolved = None
        for line in definitions.candidates(sheet):
            with suppress(InputError, NoProof):
                if found := definitions.definition_by(line, sheet, inner):
                    result = solving.solve(Source(found.model), None, "auto", lambda _: None)
                    if any(equation.status == "proved" for equation in result.equations):
                        return Reference(number, number, result)
                    unsolved = unsolved or Reference(number, number, result)
        return unsolved


def _sheet_of(number: str, folder: Path) -> Sheet | None:
    places = (folder / inner for inner in ("", number[:4], f"seq/{number[:4]}"))
    paths = (place / f"{number}{end}" for place in places for end in (".seq", ".txt", ""))
    for path in filter(Path.is_file, paths):
        with suppress(InputError):
            return replace(read_sheet(read_text(path)), number=number)
    return None


def with_cited(sheet: Sheet, folder: Path) -> Sheet:
    lines = (x.text for x in definitions.candidates(sheet) if mentions_a_triangle(x.text))
    numbers = sorted(set(OEIS_NUMBER.findall(" ".join(lines))) - {sheet.number})
    return replace(sheet, cited=tuple(filter(None, (_sheet_of(x, folder) for x in numbers))))


def examine_file(file: str, folder: Path | None, catalog: Library, seconds: float) -> Examined:
    sheet = read_sheet(read_text(file))
    if folder is None:
        return examine(sheet, catalog, seconds)
    return examine(with_cited(sheet, folder), Data(folder, catalog, (sheet.number or "",)), seconds)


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
        found = examine_file(file, data, catalog, seconds)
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
