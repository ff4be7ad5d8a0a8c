"""The public functions. Each mirrors a command."""

import os
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from guessprove import limits
from guessprove.catalog.folders import Catalog, default_folder, model_text
from guessprove.catalog.references import Lookup
from guessprove.engine import settings
from guessprove.errors import InputError
from guessprove.jobs import as_diagonal as converse
from guessprove.jobs import check as checking
from guessprove.jobs import prove as proving
from guessprove.jobs import solve as solving
from guessprove.jobs import telescope as telescoping
from guessprove.jobs import terms as expanding
from guessprove.jobs import whole_series
from guessprove.jobs.time_limit import run, run_plainly
from guessprove.notation import exchange
from guessprove.reading import files
from guessprove.reading.library import Source
from guessprove.results import KINDS, Kind, Result, Telescoper, decoding
from guessprove.results.numbers import Rational, all_to_python, to_text

Choice = TypeVar("Choice", bound=str)


def solve(
    model: Any,
    find: str | Iterable[str] | None = None,
    *,
    method: str = "auto",
    bivariate: bool = False,
    terms: int = 1,
    digits: int = 40,
    jobs: int | None = None,
    timeout: float | None = None,
    cache: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Result:
    """Find and prove the equations of a model, given as text or as a SymPy expression.

    `find` names some of "algebraic", "ode", "recurrence" and "asymptotics". Those have so many
    `terms`, and so many `digits` of each constant that is not exact. After `timeout` seconds the
    best result so far is returned, with what is not yet proved marked as a conjecture. For
    dde(...), `bivariate` adds the polynomial of F(t,u).
    """
    job = partial(
        whole_series.solve_whole if bivariate else solving.solve,
        _model(model),
        read_goals(find),
        method,
        expansion=read_expansion(terms, digits),
    )
    return run(job, _settings(jobs, cache, scheduler), timeout)


def prove(
    model: Any,
    claim: Any,
    *,
    offset: int = 0,
    method: str = "auto",
    digits: int = 40,
    jobs: int | None = None,
    timeout: float | None = None,
    cache: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Result:
    """Prove or refute a claim about a model. The outcome is in `verdict` and `decision`."""
    job = partial(
        proving.prove,
        _model(model),
        exchange.formula_text(claim),
        offset,
        method,
        digits=read_expansion(1, digits).digits,
    )
    return run(job, _settings(jobs, cache, scheduler), timeout)


def guess(
    terms: str | os.PathLike[str] | Iterable[Any],
    find: str | Iterable[str] | None = None,
    *,
    offset: int | None = None,
    max_order: int | None = None,
    max_degree: int | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
) -> Result:
    """Guess equations from exact terms: numbers, the text of a term file, or a `Path` to one.

    `offset` is the index of the first term. `max_order` also bounds the degree in F.
    """
    from guessprove.jobs.guess import Request, guess_equations

    values, offset = read_terms(terms, offset)
    request = Request(values, offset, read_kinds(find), max_order, max_degree)
    return run(partial(guess_equations, request), _settings(jobs), timeout)


def terms(model: Any, count: int, *, modulus: int | None = None, jobs: int | None = None) -> Result:
    """The first `count` terms, in `.terms`: exactly, or modulo a prime."""
    job = partial(expanding.first_terms, _model(model), count, modulus)
    return run_plainly(job, _settings(jobs))


def term(model: Any, index: int, *, jobs: int | None = None) -> Rational:
    """One far term, by binary splitting of a proved recurrence where there is one."""
    job = partial(expanding.far_term, _model(model), index, None)
    return run_plainly(job, _settings(jobs)).terms[0]


def check(result: Result | str | os.PathLike[str], *, jobs: int | None = None) -> Result:
    """Verify a result, its JSON text, or a `Path` to that. Returns it, or raises `Rejected`."""
    loaded = load(result.to_json() if isinstance(result, Result) else result)
    return run_plainly(partial(checking.check, loaded, Lookup(default_folder())), _settings(jobs))


def verifier(result: Result) -> str:
    """A PARI/GP script that verifies the result without guessprove. It is not checked first."""
    from guessprove.jobs.verifier.results import script_for

    return script_for(load(result.to_json()), Lookup(default_folder()))


def load(saved: str | os.PathLike[str]) -> Result:
    """Read a result from its JSON text or a `Path`, without verifying it."""
    text = saved if isinstance(saved, str) else files.read_text(Path(saved))
    return decoding.read_result(decoding.parse_json(text, "result"))


def telescope(
    function: Any,
    variable: str | Sequence[str] | None = None,
    *,
    method: str = "auto",
    normalise: bool = False,
    jobs: int | None = None,
) -> Telescoper:
    """A verified telescoper of a rational function of one parameter and `variable`, or several."""
    listed = variable if isinstance(variable, list | tuple) else [variable]
    names = None if variable is None else ",".join(map(str, listed))
    with settings.using(_settings(jobs)):
        return telescoping.telescope(exchange.formula_text(function), names, method, normalise)


def as_diagonal(model: Any, *, jobs: int | None = None) -> str:
    """For an algebraic series, the text of a model `diag(...)` with the same terms."""
    with settings.using(_settings(jobs)):
        return converse.as_diagonal(_model(model))


def read_kinds(find: str | Iterable[str] | None) -> tuple[Kind, ...] | None:
    return _chosen(find, KINDS)


def read_goals(find: str | Iterable[str] | None) -> tuple[solving.Goal, ...] | None:
    goals: tuple[solving.Goal, ...] = (*KINDS, "asymptotics")
    return _chosen(find, goals)


def _chosen(
    find: str | Iterable[str] | None, choices: tuple[Choice, ...]
) -> tuple[Choice, ...] | None:
    if find is None:
        return None
    names = [name.strip() for name in find.split(",")] if isinstance(find, str) else list(find)
    if not names or not set(names) <= set(choices):
        raise InputError(
            f"what to find must be among {', '.join(choices)}, not '{','.join(map(str, names))}'"
        )
    return tuple(choice for choice in choices if choice in names)


def read_expansion(terms: int, digits: int) -> solving.Expansion:
    if min(terms, digits) < 1:
        raise InputError("the numbers of terms and of digits must be at least 1")
    limits.require(terms, limits.ASYMPTOTIC_TERMS, "the number of terms of an expansion")
    limits.require(digits, limits.DIGITS, "the number of digits")
    return solving.Expansion(terms, digits)


def read_terms(
    given: str | os.PathLike[str] | Iterable[Any], offset: int | None
) -> tuple[tuple[Rational, ...], int]:
    if not isinstance(given, str | os.PathLike):
        given = list(given)
        if not any(hasattr(x, "parameters") or getattr(x, "free_symbols", None) for x in given):
            return tuple(map(_exact, given)), offset or 0
        given = ", ".join(map(_symbolic_text, given))
    from guessprove.reading import term_files

    text = given if isinstance(given, str) else files.read_text(Path(given))
    try:
        found = term_files.read_terms(text)
    except InputError:
        from guessprove.reading.parameters import terms as with_parameters

        functions: tuple[Any, ...] | None = with_parameters.read_terms(text)
        if functions is None:
            raise
        return functions, offset or 0
    return all_to_python(found.values), (found.first_index or 0) if offset is None else offset


def _symbolic_text(value: Any) -> str:
    if hasattr(value, "free_symbols"):
        return exchange.formula_text(value)
    return to_text(value if hasattr(value, "parameters") else _exact(value))


def _exact(value: Any) -> Rational:
    if type(value) is int:
        return value
    if not hasattr(value, "denominator"):
        raise InputError(f"a term must be an integer or a fraction, not {type(value).__name__}")
    exact = Fraction(int(value.numerator), int(value.denominator))
    return exact.numerator if exact.denominator == 1 else exact


def _model(model: Any) -> Source:
    return Source(_model_text(model), Lookup(default_folder()))


def _model_text(model: Any) -> str:
    if isinstance(model, os.PathLike):
        return files.without_comments(files.read_text(Path(model)))
    if not isinstance(model, str):
        return exchange.model_text(model)
    return model if re.search("[(=]", model) else model_text(model, Catalog(default_folder()))


def _settings(
    jobs: int | None, cache: str | os.PathLike[str] | None = None, scheduler: str | None = None
) -> settings.Settings:
    if jobs is not None and jobs < 1:
        raise InputError("the number of jobs must be at least 1")
    return settings.Settings(jobs, None if cache is None else Path(cache), scheduler)
