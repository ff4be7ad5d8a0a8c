"""Routes to a proved minimal polynomial."""

import math
from collections.abc import Callable
from typing import Any

from guessprove import limits
from guessprove.algebra.algebraic.branches import isolating_terms
from guessprove.algebra.polynomials.rows import Rows
from guessprove.engine.settings import announce
from guessprove.errors import LimitError, Rejected
from guessprove.models.theory import (
    Bounded,
    Constructible,
    DegreeBound,
    has_telescoper,
    known_as,
    reduction_steps,
)
from guessprove.proofs import degree_bound
from guessprove.results import Equation, Proof
from guessprove.routes.task import AfterSearch, Task

# A guess from this many terms takes about so long.
_QUICK_TERMS, _QUICK_SECONDS = 700, 0.3
# Before longer work than this, the user is told.
_LONG_SECONDS = 10
# Up to this degree, derivatives in the function field are quick.
_SMALL_FIELD = 30
# Reading, checking and writing one coefficient of a large polynomial.
_SECONDS_EACH = 5e-5


def award(
    task: Task, rows: Rows, method: str, details: dict[str, Any], premise: Equation | None = None
) -> Equation:
    details = details | {"initial_terms": list(map(str, isolating_terms(rows, task.model.exact)))}
    if steps := reduction_steps(task.model):
        details["steps"] = steps
    return task.award("algebraic", rows, Proof(method, details, premise))


def guess_and_prove(
    task: Task, prove: Callable[[Rows], Equation], max_terms: int, max_order: int | None = None
) -> Equation:
    """A guess that fails late only shows that it came from too few terms."""
    min_terms = 0
    while guess := task.conjecture("algebraic", max_terms, min_terms, max_order):
        try:
            return prove(guess.rows)
        except Rejected as failure:
            late = failure.index if isinstance(failure, degree_bound.FailsLate) else 0
            min_terms = max(2 * guess.terms_used, late + 1)
    raise AfterSearch(
        "algebraic",
        f"no polynomial was found from {task.affordable(max_terms):,} terms",
    )


def direct(task: Task) -> Equation:
    model = known_as(Constructible, task.model)
    if (seconds := model.branch_seconds()) > _LONG_SECONDS:
        in_t, in_f = _bidegree(task)
        announce(
            f"Computing a polynomial of degree up to {in_f:,} in F and {in_t:,} in t:"
            f" about {seconds:,.0f} s on one core."
        )
    return award(task, model.branch().rows, "direct", {})


def _bidegree(task: Task) -> tuple[int, int]:
    return degree_bound.tightest(known_as(Bounded, task.model).degree_bounds())


def direct_seconds(task: Task) -> float:
    seconds = known_as(Constructible, task.model).branch_seconds()
    if seconds < _QUICK_SECONDS:
        return seconds
    return seconds + _SECONDS_EACH * min(math.prod(_bidegree(task)), 10**100)


def predicted_size(task: Task) -> str:
    in_t, in_f = _bidegree(task)
    return f"the polynomial is predicted to have degree up to {in_f:,} in F and {in_t:,} in t"


def _bound_seconds(task: Task, bounds: list[DegreeBound], rows: Rows) -> float:
    count = min(degree_bound.terms_needed(bounds, rows), 10**30)
    bits = task.model.size.bits(count) if task.model.size else 10 * count
    return bits / 62 * count * (len(rows) + 30) * 3e-7


def prove_by_bound(
    task: Task, bounds: list[DegreeBound], rows: Rows, extra: dict[str, Any] | None = None
) -> Equation:
    count = degree_bound.terms_needed(bounds, rows)
    _require_reachable(count, bounds, "needs")
    if (seconds := _bound_seconds(task, bounds, rows)) > _LONG_SECONDS:
        announce(
            f"The proof by degree bound needs {count:,} terms: about {seconds:,.0f} s on one core."
        )
    return award(
        task,
        rows,
        "bound",
        {"bounds": [dict(vars(bound)) for bound in bounds], "terms_checked": count} | (extra or {}),
    )


def _require_reachable(count: int, bounds: list[DegreeBound], verb: str) -> None:
    if count > limits.PROOF_TERMS:
        in_t, in_f = degree_bound.tightest(bounds)
        raise LimitError(
            f"the degree bound ({in_t}, {in_f}) {verb} {count:,} terms, past the limit of"
            f" {limits.PROOF_TERMS:,}; try --method auto"
        )


def by_bound(task: Task) -> Equation:
    bounds = known_as(Bounded, task.model).degree_bounds()
    in_t, in_f = degree_bound.tightest(bounds)
    _require_reachable(in_t + in_f + 1, bounds, "needs at least")
    enough = 4 * (in_t + 4) * (in_f + 4)
    return guess_and_prove(
        task, lambda rows: prove_by_bound(task, bounds, rows), max(enough, 64), in_f
    )


def guess_seconds(task: Task) -> float:
    return _QUICK_SECONDS


def if_small(task: Task) -> Equation:
    """A guess may show the polynomial to be far smaller than its construction would make it."""
    model = known_as(Constructible, task.model)
    seconds, bounds = model.branch_seconds(), model.degree_bounds()

    def cheapest(rows: Rows) -> Equation:
        by_bound = _bound_seconds(task, bounds, rows)
        if min(seconds, by_bound) > 2 and has_telescoper(model) and len(rows) <= _SMALL_FIELD:
            # A forced method may take the differential equation from this very polynomial.
            source = task.for_model(model, "auto") if task.method == "polynomial" else task
            return award(task, rows, "ode", {}, source.proved("ode"))
        if by_bound < seconds and degree_bound.terms_needed(bounds, rows) <= limits.PROOF_TERMS:
            return prove_by_bound(task, bounds, rows)
        return direct(task)

    is_long = 6 * _LONG_SECONDS < seconds <= task.budget.seconds
    max_terms = _QUICK_TERMS * (4 if is_long else 1)
    return guess_and_prove(task, cheapest, max_terms, min(_bidegree(task)[1], 60))


def by_ode(task: Task) -> Equation:
    """For a series that may well be transcendental, so the search is bounded."""
    ode, max_terms = task.proved("ode"), task.budget.hopeful_terms // 2
    return guess_and_prove(task, lambda rows: award(task, rows, "ode", {}, ode), max_terms)
