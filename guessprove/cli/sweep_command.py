"""sweep: a family of models, as a table."""

import csv
import hashlib
import json
import re
import sys
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from guessprove.catalog.folders import Catalog
from guessprove.catalog.headers import Header, require_name
from guessprove.cli import options
from guessprove.engine import settings
from guessprove.errors import InputError, Rejected

if TYPE_CHECKING:
    from guessprove.jobs.sweep import Row
    from guessprove.results import Result

_DEFAULT_TIMEOUT = 60.0


@click.command()
@click.argument("source", type=options.restored)
@click.argument("ranges", nargs=-1)
@click.option(
    "--claim",
    type=options.restored,
    metavar="CLAIM",
    help="Decide this for each instance; it may hold {k}.",
)
@options.find
@options.method
@click.option("--format", "style", type=click.Choice(["table", "csv", "json"]), default="table")
@options.as_json
@click.option(
    "--resume",
    type=click.Path(path_type=Path, dir_okay=False),
    metavar="FILE",
    help="Keep finished rows here, and skip those it has.",
)
@click.option(
    "--add",
    "prefix",
    metavar="PREFIX",
    help="Add each proved instance to your catalog, as PREFIX-k1, ...",
)
@options.running
def sweep(
    source: str,
    ranges: tuple[str, ...],
    claim: str | None,
    find: str | None,
    method: str,
    **given: Any,
) -> int:
    """Solve a family, as in: sweep 'excursions(-1, 0, {k})' k=1..6.

    SOURCE may also be a file with a model a line, each optionally followed by '; CLAIM'.
    --timeout limits each instance [default: 60].
    """
    from guessprove.api import read_goals
    from guessprove.catalog.references import Lookup
    from guessprove.jobs import sweep as sweeping
    from guessprove.jobs.time_limit import require_cluster

    lookup = Lookup(options.open_catalog(given["folder"]).own)
    kinds, timeout = read_goals(find), given["timeout"] or _DEFAULT_TIMEOUT
    instances = sweeping.read_instances(source, ranges, claim)
    if given["prefix"] is not None:
        require_name(given["prefix"])
    options.require_writable(given["resume"])
    journal = sweeping.Journal(given["resume"], json.dumps([kinds, method, given["prefix"]]))
    require_cluster(options.settings_from(given))
    style = "json" if given["as_json"] else given["style"]
    table = _Table(style, max(len(instance.label or instance.model) for instance in instances))
    try:
        with settings.using(options.settings_from(given)):
            for instance in instances:
                row = journal.finished(instance, timeout)
                if row is None:
                    row, result = sweeping.run_instance(instance, kinds, method, timeout, lookup)
                    if (
                        given["prefix"] is not None
                        and result is not None
                        and row.status == "proved"
                    ):
                        _add(options.open_catalog(given["folder"]), given["prefix"], row, result)
                    journal.add(row)
                table.add(row)
    finally:
        table.close()
    statuses = {row.status for row in table.rows}
    return (
        2
        if statuses == {"error"}
        else 1
        if "refuted" in statuses
        else 0
        if statuses == {"proved"}
        else 3
    )


def _add(catalog: Catalog, prefix: str, row: "Row", result: "Result") -> None:
    from guessprove.catalog.entries import make_entry
    from guessprove.catalog.references import Lookup

    suffix = re.sub(r"[^\w+-]", "", row.label.replace("-", "m").replace(",", "-"), flags=re.ASCII)
    name = f"{prefix}-{suffix or hashlib.sha256(row.model.encode()).hexdigest()[:8]}"
    try:
        catalog.require_free(name, replace=False)
        entry = make_entry(
            Header(name, row.model, "", [prefix], [], [], []), result, Lookup(catalog.own)
        )
        catalog.write(name, entry.to_text(), replace=False)
    except (InputError, Rejected) as fault:
        catalog.warn(f"{row.label} is not added: {fault}")


class _Table:
    """Rows appear as they are finished."""

    def __init__(self, style: str, label_width: int):
        self.style, self.width = style, max(min(label_width, 40), 8)
        self.rows: list[Row] = []

    def add(self, row: "Row") -> None:
        if self.style == "csv":
            writer = csv.writer(sys.stdout, lineterminator="\n")
            if not self.rows:
                writer.writerow(field.name for field in fields(row))
            writer.writerow(map(_inert, astuple(row)))
        elif self.style == "table":
            if not self.rows:
                self._line("instance", "status", "algebraic", "ode", "recurrence", "seconds", "")
            self._line(
                row.label or row.model,
                row.status,
                row.algebraic,
                row.ode,
                row.recurrence,
                f"{row.seconds:.2f}",
                row.message,
            )
        sys.stdout.flush()
        self.rows.append(row)

    def _line(
        self,
        label: str,
        status: str,
        algebraic: str,
        ode: str,
        recurrence: str,
        seconds: str,
        message: str,
    ) -> None:
        cells = (
            f"{label:{self.width}}  {status:13} {algebraic:12} {ode:12} {recurrence:12}"
            f" {seconds:>7}  {message}"
        )
        print(options.on_one_line(cells).rstrip())

    def close(self) -> None:
        if self.style == "json":
            print(json.dumps(list(map(asdict, self.rows))))


def _inert(cell: object) -> object:
    """A terminal would obey control characters, and a spreadsheet would run a formula."""
    if not isinstance(cell, str):
        return cell
    text = options.on_one_line(cell)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
