"""The commands on one model or one file. Each imports what it needs, so that it starts quickly."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from guessprove.catalog.folders import model_text
from guessprove.cli import options
from guessprove.errors import InputError

if TYPE_CHECKING:
    from guessprove.reading.library import Source
    from guessprove.results import Result

_VERDICT_CODES = {"proved": 0, "refuted": 1, "undecided": 3}

model_argument = click.argument("model", type=options.restored)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="guessprove")
def cli() -> None:
    """Guess and prove equations for generating functions.

    \b
    A MODEL is text, a file that holds it, or the name of a catalog entry:
      diag(1/(1-x-y))        excursions(-1, 0, 1)      gf((1-sqrt(1-4x))/(2x))
      dde(F = u + t*u*F*Delta(F), at=1)                algebraic(A = 1 + x*A^3)

    Exit: 0 proved or found, 1 refuted or rejected, 2 bad input, 3 undecided or nothing found.
    """


def _model(argument: str, given: dict[str, Any]) -> "Source":
    from guessprove.catalog.references import Lookup
    from guessprove.reading.library import Source

    catalog = options.open_catalog(given["folder"])
    return Source(model_text(argument, catalog), Lookup(catalog.own))


def _run_and_show(
    job: "Callable[[Callable[[Result], None]], Result]", given: dict[str, Any]
) -> "Result":
    from guessprove.jobs.time_limit import run

    options.require_writable(given["report"])
    result = run(job, options.settings_from(given), given["timeout"], guarded=True)
    show(result, given)
    if given["report"] is not None:
        from guessprove.render import pages

        options.write_file(given["report"], pages.report(result))
    return result


def show(result: "Result", given: dict[str, Any]) -> None:
    from guessprove.render import explanations, terminal

    style = "json" if given["as_json"] else given["style"]
    if style == "text":
        print(terminal.text(result, full=given["full"]))
        return
    print(result.to_json() if style == "json" else options.exported(result, style, given))
    remarks = list(result.reading_notes)
    if style != "json":
        decided = (
            [explanations.verdict(result.decision, result.parameters)] if result.decision else []
        )
        remarks = [*explanations.statement(result), *remarks] * bool(decided) or remarks
        remarks += [*decided, *explanations.scope(result), *result.notes]
    for remark in remarks:
        options.warn(remark)


def _mention_catalog(result: "Result", given: dict[str, Any]) -> None:
    from guessprove.results.numbers import to_text

    terms = list(map(to_text, result.terms[:40]))
    for header in options.open_catalog(given["folder"]).with_same_terms(terms)[:3]:
        oeis = f" ({', '.join(header.oeis)})" if header.oeis else ""
        line = options.on_one_line(
            f"The catalog entry {header.name}{oeis} begins alike: {header.description}"
        )
        (print if given["style"] == "text" and not given["as_json"] else options.warn)(line)


def _has_all(result: "Result", kinds: Sequence[str] | None) -> bool:
    has_growth = (
        "asymptotics" in (kinds or ()) and result.asymptotics and result.asymptotics.is_proved
    )
    return result.complete and len(result.equations) + bool(has_growth) >= len(kinds or [None])


@cli.command()
@model_argument
@options.find
@options.method
@click.option("--bivariate", is_flag=True, help="For dde(...): also the polynomial of F(t,u).")
@click.option("--terms", "count", default=1, metavar="K", help="Terms of the asymptotic expansion.")
@options.digits
@options.output
@options.running
def solve(
    model: str,
    find: str | None,
    method: str,
    bivariate: bool,
    count: int,
    digits: int,
    **given: Any,
) -> int:
    """Find the equations of MODEL and prove them."""
    from guessprove.api import read_expansion, read_goals
    from guessprove.jobs import solve as solving
    from guessprove.jobs import whole_series

    kinds, expansion = read_goals(find), read_expansion(count, digits)
    job = whole_series.solve_whole if bivariate else solving.solve
    result = _run_and_show(
        partial(job, _model(model, given), kinds, method, expansion=expansion), given
    )
    _mention_catalog(result, given)
    return (
        0 if _has_all(result, kinds) and all(e.status == "proved" for e in result.equations) else 3
    )


@cli.command()
@model_argument
@click.argument("claim", type=options.restored)
@click.option("--offset", default=0, metavar="K", help="The least index that the claim is about.")
@options.method
@options.digits
@options.output
@options.running
def prove(model: str, claim: str, offset: int, method: str, digits: int, **given: Any) -> int:
    """Prove or refute CLAIM, such as 'a(n) = 9^n', about MODEL."""
    from guessprove.api import read_expansion
    from guessprove.catalog.headers import NAME
    from guessprove.jobs import prove as proving

    catalog = options.open_catalog(given["folder"])
    if Path(claim[:200]).is_file() or (NAME.fullmatch(claim) and catalog.find(claim)):
        claim = model_text(claim, catalog)
    result = _run_and_show(
        partial(
            proving.prove,
            _model(model, given),
            claim,
            offset,
            method,
            digits=read_expansion(1, digits).digits,
        ),
        given,
    )
    return _VERDICT_CODES[result.verdict or "undecided"]


@cli.command()
@click.argument("file", type=options.restored)
@options.find
@click.option(
    "--offset",
    type=int,
    metavar="K",
    help="The index of the first term [default: the file's, or 0].",
)
@click.option("--max-order", type=click.IntRange(1), help="The largest order, or degree in F.")
@click.option("--max-degree", type=click.IntRange(0), help="The largest degree in t, or in n.")
@options.output
@options.running
def guess(
    file: str,
    find: str | None,
    offset: int | None,
    max_order: int | None,
    max_degree: int | None,
    **given: Any,
) -> int:
    """Guess equations from the terms in FILE ('-' is standard input)."""
    from guessprove.api import read_kinds, read_terms
    from guessprove.jobs.guess import Request, guess_equations

    kinds = read_kinds(find)
    typed = file.count(",") > 1 and not Path(file[:200]).exists()
    request = Request(
        *read_terms(file if typed else Path(file), offset), kinds, max_order, max_degree
    )
    result = _run_and_show(partial(guess_equations, request), given)
    _mention_catalog(result, given)
    return 0 if result.equations else 3


@cli.command()
@model_argument
@click.option("-n", "count", type=int, help="How many terms [default: 20].")
@click.option("--at", "index", type=int, metavar="N", help="Only the term a(N).")
@click.option("--mod", "modulus", type=int, metavar="P", help="Modulo this prime.")
@click.option("--format", "style", type=click.Choice(["list", "bfile", "json"]), default="list")
@click.option("--bivariate", is_flag=True, help="For dde(...): the coefficients of F(t,u).")
@options.as_json
@options.running
def terms(
    model: str,
    count: int | None,
    index: int | None,
    modulus: int | None,
    bivariate: bool,
    **given: Any,
) -> int:
    """Print the first terms of MODEL."""
    from guessprove.jobs import terms as expanding
    from guessprove.jobs import whole_series
    from guessprove.render import terminal
    from guessprove.results.numbers import to_text

    source, style = _model(model, given), "json" if given["as_json"] else given["style"]
    if index is not None and (count is not None or bivariate):
        raise InputError("--at cannot be combined with -n or --bivariate")
    count = 20 if count is None else count
    if bivariate:
        import json

        if modulus is not None or style == "bfile":
            raise InputError("--bivariate cannot be combined with --mod or --format bfile")
        polynomials = options.guarded(partial(whole_series.whole_terms, source, count), given)
        lines = [f"t^{n}: {polynomial}" for n, polynomial in enumerate(polynomials)]
        print(
            json.dumps({"format": 1, "model": source.text, "polynomials": polynomials})
            if style == "json"
            else "\n".join(lines)
        )
        return 0
    job = (
        partial(expanding.first_terms, source, count)
        if index is None
        else partial(expanding.far_term, source, index)
    )
    result = options.guarded(partial(job, modulus), given)
    for note in result.reading_notes:
        options.warn(note)
    print(
        result.to_json()
        if style == "json"
        else terminal.b_file(result)
        if style == "bfile"
        else ", ".join(map(to_text, result.terms))
    )
    return 0


@cli.command()
@click.argument("file", type=options.restored)
@options.jobs
@options.timeout
@options.catalog
def check(file: str, **given: Any) -> int:
    """Verify a saved --json result again, trusting nothing in it."""
    from guessprove.api import load
    from guessprove.catalog.references import Lookup
    from guessprove.jobs import check as checking
    from guessprove.render import terminal

    lookup = Lookup(options.open_catalog(given["folder"]).own)
    result = options.guarded(partial(checking.check, load(Path(file)), lookup), given)
    print(terminal.confirmation(result))
    return 0


@cli.command()
@click.argument("file", type=options.restored)
@options.jobs
@options.timeout
@options.catalog
def verifier(file: str, **given: Any) -> int:
    """Print a PARI/GP script that verifies a saved --json result without guessprove."""
    from guessprove.api import load
    from guessprove.catalog.references import Lookup
    from guessprove.jobs.verifier.results import script_for

    lookup = Lookup(options.open_catalog(given["folder"]).own)
    print(options.guarded(partial(script_for, load(Path(file)), lookup), given))
    return 0


@cli.command()
@click.argument("function", type=options.restored)
@click.option(
    "--variable",
    multiple=True,
    help="The variables that are integrated out, as in x,y [default: y, or all but t].",
)
@click.option("--method", default="auto", help="hermite, az, resolvent, nonminimal or system.")
@click.option("--certificate", is_flag=True, help="Add the certificate up into one fraction.")
@options.as_json
@options.full
@options.running
def telescope(
    function: str, variable: tuple[str, ...], method: str, certificate: bool, **given: Any
) -> int:
    """Find a telescoper of a rational FUNCTION of one parameter and some variables."""
    from guessprove.jobs import telescope as telescoping
    from guessprove.render import terminal

    found = options.guarded(
        partial(telescoping.telescope, function, ",".join(variable) or None, method, certificate),
        given,
    )
    print(found.to_json() if given["as_json"] else terminal.telescoper(found, full=given["full"]))
    return 0


@cli.command("as-diagonal")
@model_argument
@options.running
def as_diagonal(model: str, **given: Any) -> int:
    """Write an algebraic series as the diagonal of a rational function."""
    from guessprove.jobs import as_diagonal as converse

    print(options.guarded(partial(converse.as_diagonal, _model(model, given)), given))
    return 0
