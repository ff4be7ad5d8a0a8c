"""sweep: many instances, each under its own time limit, with a journal to resume from."""

import itertools
import os
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from guessprove import limits
from guessprove.algebra.polynomials.fractions import constant_term
from guessprove.engine import settings
from guessprove.engine.cluster import ClusterError
from guessprove.engine.supervisor import supervise
from guessprove.errors import InputError, NoProof, Rejected
from guessprove.evaluation.rational import Fractions
from guessprove.jobs import prove as proving
from guessprove.jobs import solve as solving
from guessprove.jobs.journal import Journal
from guessprove.jobs.time_limit import require_cluster
from guessprove.language import syntax
from guessprove.reading.files import read_text, without_comments
from guessprove.reading.formulas import parse_alone
from guessprove.reading.library import Library, Source
from guessprove.results import Result

_MAX_INSTANCES = 100_000
_SLOT = re.compile(r"\{([^{}]*)\}")


@dataclass(frozen=True)
class Instance:
    label: str
    model: str
    claim: str = ""


@dataclass(frozen=True)
class Row:
    """The sizes are (degree in t, degree in F), or (order, degree)."""

    label: str
    model: str
    claim: str
    status: str
    algebraic: str = ""
    ode: str = ""
    recurrence: str = ""
    seconds: float = 0.0
    message: str = ""


def read_instances(source: str, ranges: Sequence[str], claim: str | None) -> list[Instance]:
    """A template, or a file with a model a line; a claim may follow a `;`, a `|` or a tab."""
    is_file = source == "-" or os.path.isfile(source)
    if not is_file and "(" not in source:
        raise InputError(f"'{source}' is neither a file nor a model")
    lines = without_comments(read_text(source)).split("\n") if is_file else [source]
    values = dict(map(_read_range, ranges))
    count = len(lines)
    for listed in values.values():
        limits.require(count := count * len(listed), _MAX_INSTANCES, "the number of instances")
    instances = []
    for number, line in enumerate(lines, 1):
        model, own_claim = [*re.split(r"(?<!\([txz]);|[|\t]", line.strip(), maxsplit=1), ""][:2]
        for choice in itertools.product(*values.values()) if model else ():
            chosen = dict(zip(values, choice, strict=True))
            label = [f"line={number}"] * is_file + [
                f"{name}={value}" for name, value in chosen.items()
            ]
            texts = (_filled(text.strip(), chosen) for text in (model, own_claim or claim or ""))
            instances.append(Instance(",".join(label), *texts))
    if not instances:
        raise InputError("there is no model to sweep")
    return instances


def _read_range(text: str) -> tuple[str, Sequence[int]]:
    number = r"-?[0-9]{1,9}"
    found = re.fullmatch(
        rf"([A-Za-z]\w*)=(?:({number})\.\.({number})|({number}(?:,{number})*))",
        text.replace(" ", ""),
    )
    if found is None or (found[2] and int(found[2]) > int(found[3])):
        raise InputError(f"expected a range such as k=1..6 or k=2,3,5, not '{text[:40]}'")
    return found[1], range(int(found[2]), int(found[3]) + 1) if found[2] else list(
        map(int, found[4].split(","))
    )


def _filled(template: str, chosen: dict[str, int]) -> str:
    scalars = Fractions.in_variables([])
    evaluate = Fractions(
        scalars.context, {name: scalars.number(fmpq(value)) for name, value in chosen.items()}
    )

    def fill(slot: re.Match[str]) -> str:
        with syntax.located(slot[1]):
            value = evaluate(parse_alone(slot[1]))
        text = str(fmpq(constant_term(value.numerator), constant_term(value.denominator)))
        # In brackets where it could run into its neighbours, as in 2{k} or x^{-k}.
        before, after = template[: slot.start()].rstrip()[-1:], template[slot.end() :].lstrip()[:1]
        alone = before in "(,:=[" and after in "),:]"
        return (
            text
            if alone
            or (
                text.isdigit()
                and not (before.isalnum() or after.isdigit() or after == "{" or before == "}")
            )
            else f"({text})"
        )

    return _SLOT.sub(fill, template)


def run_instance(
    instance: Instance,
    find: Sequence[solving.Goal] | None,
    method: str,
    timeout: float,
    library: Library,
) -> tuple[Row, Result | None]:
    """Whatever goes wrong stays in its row. Ctrl-C and the loss of the cluster are passed on."""
    source = Source(instance.model, library)
    if instance.claim:
        job = partial(proving.prove, source, instance.claim, 0, method)
    else:
        job = partial(solving.solve, source, find, method)
    start, row = time.monotonic(), partial(Row, instance.label, instance.model, instance.claim)
    try:
        outcome = supervise(job, timeout)
    except ClusterError:
        raise
    except (InputError, NoProof, Rejected, RuntimeError) as fault:
        message = str(fault).partition("\n")[0].rstrip(":")
        return row("error", seconds=round(time.monotonic() - start, 2), message=message), None
    if outcome.ending == "interrupted":
        raise KeyboardInterrupt
    result = outcome.answer or Result(None, ())
    sizes = {
        e.kind: (
            f"({e.degree}, {e.order})" if e.kind == "algebraic" else f"({e.order}, {e.degree})"
        )
        + "?" * (e.status != "proved")
        for e in result.equations
    }
    statuses = {equation.status for equation in result.equations}
    growth = result.asymptotics if "asymptotics" in (find or ()) else None
    statuses |= {estimate.status for estimate in growth.estimates} if growth else set()
    status = result.verdict or (
        "conjectured" if "conjectured" in statuses else "proved" if statuses else "nothing found"
    )
    finished = outcome.ending == "finished"
    failure = result.decision and result.decision.first_failure
    message = (
        " ".join([*[str(growth)] * bool(growth), *result.notes])
        if failure is None
        else f"first failure at {failure}"
    )
    seconds = round(time.monotonic() - start, 2)
    if not finished:
        # The time may have gone on waiting for a cluster that is no more.
        require_cluster(settings.current())
    return row(
        status if finished else "timed out", seconds=seconds, message=message, **sizes
    ), result if finished else None


def finished(journal: Journal[Row], timeout: float) -> dict[tuple[str, str], Row]:
    """An error is tried again, and so is one that timed out if it is now given more time."""
    latest = {(row.model, row.claim): row for row in journal.rows}
    return {
        key: row
        for key, row in latest.items()
        if row.status != "error" and not (row.status == "timed out" and timeout > row.seconds + 1)
    }
