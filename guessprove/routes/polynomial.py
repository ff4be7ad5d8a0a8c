"""Routes to a proved minimal polynomial."""

from collections.abc import Callable
from typing import Any

from guessprove import limits
from guessprove.algebra.algebraic.branches import isolating_terms
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.rows import Rows, degree
from guessprove.engine.settings import announce
from guessprove.errors import LimitError, NoProof, Rejected
from guessprove.models.base import DegreeBound
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.proofs import degree_bound
from guessprove.results import Equation, Proof
from guessprove.routes.task import AfterSearch, Task

# Without --find, a polynomial predicted to have more coefficients than this is only described.
DEFAULT_COEFFICIENTS = 10_000
# A guess from this many terms takes well under a second.
QUICK_TERMS = 700
_QUICK_SECONDS = 0.3
_LONG_SECONDS = 10
# Up to this degree, derivatives in the function field are quick.
_SMALL_FIELD = 30
# Up to here a degree bound is quicker than a certificate.
_SHORT_BOUND = 300
# A polynomial that so few terms give has a certificate within seconds.
_HURRIED_TERMS = 250
# With more coefficients than this, the user is told what lies ahead.
_LONG_CERTIFICATE = 500


def award(
    task: Task, rows: Rows, method: str, details: dict[str, Any], premise: Equation | None = None
) -> Equation:
    details = details | {"initial_terms": list(map(str, isolating_terms(rows, task.model.exact)))}
    if steps := task.model.steps():
        details["steps"] = list(steps)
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
        f"no polynomial was found from {min(max_terms, task.model.affordable_terms):,} terms",
    )


def direct(task: Task) -> Equation:
    if (seconds := task.model.branch_seconds()) > _LONG_SECONDS:
        in_t, in_f = degree_bound.tightest(task.model.degree_bounds())
        announce(
            f"Computing a polynomial of degree up to {in_f:,} in F and {in_t:,} in t:"
            f" about {seconds:,.0f} s on one core."
        )
    return award(task, task.model.branch().rows, "direct", {})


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
    bounds = task.model.degree_bounds()
    in_t, in_f = degree_bound.tightest(bounds)
    _require_reachable(in_t + in_f + 1, bounds, "needs at least")
    enough = 4 * (in_t + 4) * (in_f + 4)
    return guess_and_prove(
        task, lambda rows: prove_by_bound(task, bounds, rows), max(enough, 64), in_f
    )


def by_construction(task: Task, ode: Callable[[], Equation]) -> Equation:
    """Directly, unless a guess shows the true polynomial to be far smaller than predicted."""
    seconds = task.model.branch_seconds()
    if seconds < _QUICK_SECONDS:
        return direct(task)
    bounds = task.model.degree_bounds()
    in_t, in_f = degree_bound.tightest(bounds)

    def cheapest(rows: Rows) -> Equation:
        by_bound = _bound_seconds(task, bounds, rows)
        if min(seconds, by_bound) > 2 and task.model.has_telescoper and len(rows) <= _SMALL_FIELD:
            return award(task, rows, "ode", {}, ode())
        if by_bound < seconds and degree_bound.terms_needed(bounds, rows) <= limits.PROOF_TERMS:
            return prove_by_bound(task, bounds, rows)
        return direct(task)

    try:
        max_terms = QUICK_TERMS * (4 if task.thorough and seconds > 6 * _LONG_SECONDS else 1)
        return guess_and_prove(task, cheapest, max_terms, min(in_f, 60))
    except AfterSearch:
        if (in_t + 1) * (in_f + 1) > DEFAULT_COEFFICIENTS and not task.thorough and seconds > 1:
            raise AfterSearch(
                "algebraic",
                f"the polynomial is predicted to have degree up to {in_f:,} in F and {in_t:,} in t;"
                " --find algebraic computes it anyway",
            ) from None
    return direct(task)


def prove_catalytic(task: Task, rows: Rows, extra: dict[str, Any]) -> Equation:
    """By the cheaper of the bound and the certificate."""
    from guessprove.finders.certificates import find_certificate

    model = task.model
    assert isinstance(model, DiscreteDifferential)
    if task.method != "certificate" and model.equation.order == 1:
        try:
            bounds = model.degree_bounds()
            if degree_bound.terms_needed(bounds, rows) <= _SHORT_BOUND:
                return prove_by_bound(task, bounds, rows, extra)
        except NoProof:
            pass
    # A wrong guess usually shows soon after the terms it came from, and a certificate costs more.
    count = len(rows) * (degree(rows) + 1) + 30 + 2 * int(model.equation.polynomial.degrees()[-2])
    if (
        index := degree_bound.residual_modulo(
            model, rows, count, next(model.equation.lucky(small_primes()))
        )
    ) >= 0:
        raise degree_bound.FailsLate(index)
    max_terms = QUICK_TERMS if task.hurried else model.affordable_terms
    if len(rows) * (degree(rows) + 1) > _LONG_CERTIFICATE:
        announce(
            f"Guessed a polynomial of degree {len(rows) - 1} in F and {degree(rows)} in t. Now"
            f" seeking its certificate, which may need up to {max_terms:,} terms."
        )
    try:
        return award(task, rows, "certificate", find_certificate(model, rows, 0, max_terms) | extra)
    except Rejected:
        return award(
            task, rows, "certificate", find_certificate(model, rows, 4 * count, max_terms) | extra
        )


def catalytic(task: Task) -> Equation:
    max_terms = _HURRIED_TERMS if task.hurried else task.model.affordable_terms
    return guess_and_prove(task, lambda rows: prove_catalytic(task, rows, {}), max_terms)


def by_ode(task: Task, ode: Equation) -> Equation:
    """For a series that may well be transcendental, so the search is bounded."""
    max_terms = 4 * QUICK_TERMS if task.thorough else QUICK_TERMS
    return guess_and_prove(task, lambda rows: award(task, rows, "ode", {}, ode), max_terms)
