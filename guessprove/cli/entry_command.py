"""entry: an OEIS entry, or a folder of them."""

import json
from pathlib import Path
from typing import Any

import click

from guessprove.cli import options
from guessprove.cli.tables import Table
from guessprove.engine import settings
from guessprove.errors import InputError

_COLUMNS = {
    "entry": ("entry", "8"),
    "status": ("status", "13"),
    **{name: (name, ">7") for name in ("proved", "refuted", "open")},
    "others_refuted": ("others refuted", ">14"),
    "seconds": ("seconds", ">8"),
    "message": ("", ""),
}
_FOLDER = click.Path(path_type=Path, file_okay=False)


@click.command()
@click.argument("file", type=options.restored)
@click.option(
    "--data",
    type=click.Path(path_type=Path, file_okay=False, exists=True),
    metavar="DIR",
    help="Entries that A-numbers may stand for.",
)
@options.table
@click.option(
    "--save", type=_FOLDER, metavar="DIR", help="Write the JSON of each entry of a folder here."
)
@options.jobs
@options.timeout
@options.catalog
def entry(file: str, data: Path | None, **given: Any) -> int:
    """Decide the formulas of the OEIS entry in FILE ('-' is standard input), or of a folder.

    --timeout limits each entry [default: 60], and one line may take a quarter of it.
    """
    from guessprove.catalog.references import Lookup
    from guessprove.jobs.entries import examination, folders
    from guessprove.render import entries

    catalog = Lookup(options.open_catalog(given["folder"]).own)
    seconds = given["timeout"] or examination.DEFAULT_SECONDS
    style = "json" if given["as_json"] else given["style"]
    with settings.using(options.settings_from(given)):
        if file != "-" and Path(file).is_dir():
            return _folder(Path(file), data or Path(file), catalog, seconds, style, given)
        if given["resume"] or given["save"] or style == "csv":
            raise InputError("--resume, --save and --format csv are for a folder of entries")
        found = folders.examine_file(file, data, catalog, seconds)
    print(json.dumps(found.data()) if style == "json" else entries.text(found))
    conjectures = {line.verdict for line in found.lines if line.is_conjecture}
    if any(line.verdict == "refuted" for line in found.lines):
        return 1
    return 0 if found.definition and conjectures <= {"proved"} else 3


def _folder(
    folder: Path, data: Path, catalog: Any, seconds: float, style: str, given: dict[str, Any]
) -> int:
    from guessprove.jobs.entries import folders
    from guessprove.jobs.journal import Journal

    options.require_writable(given["resume"])
    if given["save"]:
        given["save"].mkdir(parents=True, exist_ok=True)
    journal, table = Journal(given["resume"], "entry", folders.Row), Table(style, _COLUMNS)
    try:
        for row in folders.rows(folder, data, catalog, seconds, journal, given["save"]):
            table.add(row, message=row.message if row.status == "error" else "")
    finally:
        table.close()
    proved, refuted, left = (
        sum(getattr(r, x) for r in table.rows) for x in ("proved", "refuted", "open")
    )
    options.warn(
        f"Of the conjectures, {proved:,} are proved, {refuted:,} refuted and {left:,} open."
    )
    if all(row.status == "error" for row in table.rows):
        return 2
    is_whole = not left and all(row.status == "defined" for row in table.rows)
    return 1 if refuted or any(row.others_refuted for row in table.rows) else 0 if is_whole else 3
