"""sweep: a family of models, as a table."""

import hashlib
import json
import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from guessprove.catalog.folders import Catalog
from guessprove.catalog.headers import Header, require_name
from guessprove.cli import options
from guessprove.cli.tables import Table
from guessprove.engine import settings
from guessprove.errors import InputError, Rejected

if TYPE_CHECKING:
    from guessprove.jobs.sweep import Row
    from guessprove.results import Result

_DEFAULT_TIMEOUT = 60.0
_COLUMNS = {
    "status": ("status", "13"),
    **{kind: (kind, "12") for kind in ("algebraic", "ode", "recurrence")},
    "seconds": ("seconds", ">7"),
    "message": ("", ""),
}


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
@options.table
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
    from guessprove.jobs.journal import Journal
    from guessprove.jobs.time_limit import require_cluster

    lookup = Lookup(options.open_catalog(given["folder"]).own)
    kinds, timeout = read_goals(find), given["timeout"] or _DEFAULT_TIMEOUT
    instances = sweeping.read_instances(source, ranges, claim)
    if given["prefix"] is not None:
        require_name(given["prefix"])
    options.require_writable(given["resume"])
    journal = Journal(given["resume"], json.dumps([kinds, method, given["prefix"]]), sweeping.Row)
    known = sweeping.finished(journal, timeout)
    require_cluster(options.settings_from(given))
    style = "json" if given["as_json"] else given["style"]
    width = max(min(max(len(instance.label or instance.model) for instance in instances), 40), 8)
    table = Table(style, {"label": ("instance", str(width + 1)), **_COLUMNS})
    try:
        with settings.using(options.settings_from(given)):
            for instance in instances:
                row = known.get((instance.model, instance.claim))
                if row is None:
                    row, result = sweeping.run_instance(instance, kinds, method, timeout, lookup)
                    if (
                        given["prefix"] is not None
                        and result is not None
                        and row.status == "proved"
                    ):
                        _add(options.open_catalog(given["folder"]), given["prefix"], row, result)
                    journal.add(row)
                table.add(replace(row, label=instance.label), label=instance.label or row.model)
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
