"""Options and output that the commands share."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from guessprove.catalog.folders import Catalog, default_folder
from guessprove.engine.files import write_atomically
from guessprove.engine.settings import Settings
from guessprove.errors import InputError
from guessprove.notation.plain import printable

if TYPE_CHECKING:
    from guessprove.results import Result

Command = TypeVar("Command", bound=Callable[..., Any])
Answer = TypeVar("Answer")

FORMATS = ("text", "json", "latex", "sympy", "sage", "maple", "mathematica", "pari", "oeis")
_HIDDEN_MINUS = "\ue000"


def protected(argument: str) -> str:
    """A claim such as -(n+2)*a(n) = ... is not an option."""
    is_option = re.fullmatch(r"-|--.*|-[a-z][0-9]*|-[0-9.]+", argument, re.DOTALL)
    return _HIDDEN_MINUS + argument[1:] if argument.startswith("-") and not is_option else argument


def restored(argument: str) -> str:
    return argument.replace(_HIDDEN_MINUS, "-")


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


find = click.option(
    "--find", metavar="KINDS", help="Some of algebraic,ode,recurrence; in solve, also asymptotics."
)
digits = click.option(
    "--digits",
    default=40,
    metavar="D",
    help="Of an asymptotic constant that is not exact [default: 40].",
)
method = click.option(
    "--method", default="auto", metavar="NAME", help="The route to a proof; see docs/commands.md."
)
jobs = click.option(
    "--jobs", "-j", type=click.IntRange(1, 1024), help="Worker processes [default: all cores]."
)
timeout = click.option(
    "--timeout",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    help="Stop then, with the best result so far.",
)
catalog = click.option(
    "--catalog", "folder", type=click.Path(path_type=Path), metavar="DIR", help="Your own catalog."
)
as_json = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, which is also the certificate."
)
table = together(
    click.option(
        "--format",
        "style",
        type=click.Choice(["table", "csv", "json"]),
        default="table",
        help="Of the rows.",
    ),
    as_json,
    click.option(
        "--resume",
        type=click.Path(path_type=Path, dir_okay=False),
        metavar="FILE",
        help="Keep finished rows here, and skip those it has.",
    ),
)
full = click.option("--full", is_flag=True, help="Print large equations too.")
running = together(
    jobs,
    timeout,
    click.option(
        "--cache",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="Keep finished primes here, to resume from.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run over primes on this Dask cluster."),
    catalog,
)
output = together(
    as_json,
    click.option(
        "--format",
        "style",
        type=click.Choice(FORMATS),
        default="text",
        help="Write the equations for another system.",
    ),
    full,
    click.option(
        "--report",
        type=click.Path(path_type=Path, dir_okay=False),
        metavar="FILE.html",
        help="Also write a page.",
    ),
)


def on_one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def open_catalog(folder: Path | None) -> Catalog:
    return Catalog(folder or default_folder(), lambda fault: warn(f"warning: {fault}"))


def settings_from(given: dict[str, Any]) -> Settings:
    return Settings(given.get("jobs"), given.get("cache"), given.get("scheduler"), talkative=True)


def guarded(job: Callable[[], Answer], given: dict[str, Any]) -> Answer:
    """For work that has no partial result."""
    from guessprove.jobs.time_limit import run_whole

    return run_whole(job, settings_from(given), given.get("timeout"))


def exported(result: "Result", style: str, given: dict[str, Any]) -> str:
    from guessprove.jobs.terms import first_terms
    from guessprove.reading.library import Source
    from guessprove.render.exports import export
    from guessprove.results.numbers import Rational

    def more_terms(model: str, count: int) -> Sequence[Rational]:
        return guarded(partial(first_terms, Source(model), count, None), given).terms

    text, warnings = export(result, style, more_terms)
    for warning in warnings:
        warn(warning)
    return text


def write_file(path: Path, text: str) -> None:
    try:
        if path.exists() and not path.is_file():
            path.write_text(text, encoding="utf-8")
        else:
            write_atomically(path.resolve(), text.encode(errors="replace"))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def require_writable(path: Path | None) -> None:
    """Before the work, not after it."""
    if path is not None and not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
