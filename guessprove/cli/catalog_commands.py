"""catalog list | show | search | add | remove | verify | export."""

import json
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from guessprove.catalog.folders import Catalog, model_text
from guessprove.catalog.headers import Header
from guessprove.catalog.references import Lookup
from guessprove.cli import options
from guessprove.errors import InputError, Rejected
from guessprove.reading.library import Source

if TYPE_CHECKING:
    from guessprove.catalog.entries import Entry

# The name, the description, the first terms, and the words to search.
IndexRow = tuple[str, str, str, str]


@click.group()
@options.catalog
@click.pass_context
def catalog(context: click.Context, folder: Path | None) -> None:
    """Solved instances: those shipped, and your own."""
    context.obj = folder


def _open(given: dict[str, Any]) -> Catalog:
    """--catalog may come before the subcommand, or after it."""
    return options.open_catalog(given["folder"] or click.get_current_context().obj)


def _print_headers(found: Sequence[Header], as_json: bool) -> None:
    width = max((len(header.name) for header in found), default=0)
    lines = [f"{h.name:{width}}  {(h.oeis or [''])[0]:7}  {h.description}" for h in found]
    if as_json or lines:
        print(
            json.dumps(list(map(vars, found)))
            if as_json
            else "\n".join(map(options.on_one_line, lines))
        )


def _readable(opened: Catalog) -> "list[Entry]":
    from guessprove.catalog.entries import read_entry

    found = []
    for path in opened.paths().values():
        try:
            found.append(read_entry(Path(path)))
        except InputError as fault:
            opened.warn(str(fault))
    return found


def _remarks(entry: "Entry") -> list[str]:
    header = entry.header
    labelled = (("OEIS", header.oeis), ("Tags", header.tags), ("References", header.references))
    remarks = [
        header.description,
        *(f"{label}: {'; '.join(items)}" for label, items in labelled if items),
    ]
    remarks += [
        f"A proved equation of kind {d.kind}, order {d.order} and degree {d.degree} is too"
        " large to keep"
        f" (SHA-256 {d.sha256[:16]}...). To compute it: {d.command}"
        for d in entry.digests
    ]
    return [remark for remark in remarks if remark]


@catalog.command("list")
@options.as_json
@options.catalog
def list_entries(**given: Any) -> None:
    """List all entries."""
    _print_headers([entry.header for entry in _readable(_open(given))], given["as_json"])


@catalog.command()
@click.argument("query", nargs=-1, required=True, type=options.restored)
@options.as_json
@options.catalog
def search(query: tuple[str, ...], **given: Any) -> int:
    """Search by name, tag, OEIS number, or a few terms at any offset."""
    found = _open(given).search(" ".join(query))
    _print_headers(found, given["as_json"])
    if not found:
        options.warn("No entry matches.")
    return 0 if found else 3


@catalog.command()
@click.argument("name")
@options.output
@options.catalog
def show(name: str, **given: Any) -> None:
    """Print an entry, after checking the certificates in it."""
    from guessprove.catalog.entries import read_entry
    from guessprove.cli import commands
    from guessprove.render import pages

    opened = _open(given)
    entry = read_entry(opened.path(name))
    entry = options.guarded(partial(entry.checked, Lookup(opened.own)), given)
    plain = given["style"] == "text" and not given["as_json"]
    if plain:
        print("\n".join(map(options.on_one_line, [name, *_remarks(entry)])), end="\n\n")
    commands.show(entry.result, given)
    for identity in entry.identities if plain else ():
        print(
            options.on_one_line(
                f"Identity, {identity.verdict}: {identity.decision and identity.decision.reading}"
            )
        )
    if given["report"] is not None:
        options.write_file(
            given["report"], pages.report(entry.result, name, _remarks(entry), entry.identities)
        )


@catalog.command()
@click.argument("name", type=options.restored)
@click.argument("model", type=options.restored)
@click.option("--description", default="", type=options.restored, metavar="TEXT")
@click.option(
    "--claim",
    "claims",
    multiple=True,
    type=options.restored,
    metavar="CLAIM",
    help="An identity to prove and keep.",
)
@click.option("--tag", "tags", multiple=True)
@click.option("--oeis", multiple=True, metavar="A000108")
@click.option("--reference", "references", multiple=True)
@click.option("--force", is_flag=True, help="Replace an entry of this name.")
@options.find
@options.method
@options.running
def add(name: str, model: str, **given: Any) -> None:
    """Solve MODEL, or take a saved --json result; check it; and keep it as NAME."""
    opened = _open(given)
    opened.require_free(name, given["force"])
    for number in given["oeis"]:
        if not re.fullmatch("A[0-9]{6}", number):
            raise InputError(f"'{number}' is not an OEIS number such as A000108")
    lists = (list(given[key]) for key in ("tags", "oeis", "references"))
    labels = Header(name, given["description"], "", *lists, terms=[])  # type: ignore[misc]
    job = partial(
        _entry_text,
        labels,
        Source(model_text(model, opened), Lookup(opened.own)),
        given["find"],
        given["method"],
        given["claims"],
    )
    print(f"Added {opened.write(name, options.guarded(job, given), given['force'])}")


def _entry_text(
    labels: Header, source: Source, find: str | None, method: str, claims: Sequence[str]
) -> str:
    from guessprove.api import load, read_goals
    from guessprove.catalog.entries import make_entry
    from guessprove.jobs import solve as solving

    saved = source.text.lstrip().startswith("{")
    result = (
        load(source.text)
        if saved
        else solving.solve(source, read_goals(find), method, lambda _: None)
    )
    return make_entry(labels, result, source.library, claims).to_text()


@catalog.command()
@click.argument("name")
@options.catalog
def remove(name: str, **given: Any) -> None:
    """Remove an entry of your own."""
    print(f"Removed {_open(given).remove(name)}")


@catalog.command()
@click.argument("names", nargs=-1)
@options.jobs
@options.timeout
@options.catalog
def verify(names: tuple[str, ...], **given: Any) -> int:
    """Check all entries again, or those named, in parallel."""
    from guessprove.catalog.entries import faults_in

    opened = _open(given)
    paths = {name: str(opened.path(name)) for name in names} or opened.paths()
    faults = options.guarded(partial(faults_in, list(paths.values()), Lookup(opened.own)), given)
    for name, fault in zip(paths, faults, strict=True):
        if fault:
            print(options.on_one_line(f"{name}: {fault}"))
    failed = sum(map(bool, faults))
    print(f"{len(paths) - failed} entries verified, {failed} rejected")
    return 1 if failed else 0


@catalog.command()
@click.argument("destination", type=click.Path(path_type=Path, file_okay=False))
@options.jobs
@options.catalog
def export(destination: Path, **given: Any) -> None:
    """Write a page for each entry, and a searchable index, into the folder DESTINATION."""
    from guessprove.render import pages

    opened = _open(given)
    try:
        (destination / "entries").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {destination}: {error.strerror}") from None
    paths, rows = list(opened.paths().values()), []
    for outcome in options.guarded(
        partial(_write_pages, destination, Lookup(opened.own), paths), given
    ):
        if isinstance(outcome, str):
            opened.warn(outcome)
        else:
            rows.append(outcome)
    options.write_file(destination / "index.html", pages.index(rows))
    print(f"Wrote {len(rows)} pages and {destination / 'index.html'}")


def _write_pages(destination: Path, lookup: Lookup, paths: Sequence[str]) -> list[IndexRow | str]:
    from guessprove.engine.parallel import Mapper

    with Mapper(partial(_write_page, destination, lookup), "pages", len(paths)) as mapper:
        return [outcome for outcome in mapper.map(paths) if outcome is not None]


def _write_page(destination: Path, lookup: Lookup, path: str) -> IndexRow | str:
    """The entry's row in the index, or why it is left out."""
    from guessprove.catalog.entries import read_entry
    from guessprove.render import explanations, pages

    try:
        entry = read_entry(Path(path))
    except InputError as fault:
        return str(fault)
    header = entry.header
    try:
        entry = entry.checked(lookup)
    except (InputError, Rejected) as fault:
        return f"the entry {header.name} is left out: {fault}"
    page = pages.report(entry.result, header.name, _remarks(entry), entry.identities)
    options.write_file(destination / "entries" / f"{header.name}.html", page)
    words = f"{header.words} {','.join(header.terms)}"
    return header.name, header.description, explanations.first_terms(entry.result, 70), words
