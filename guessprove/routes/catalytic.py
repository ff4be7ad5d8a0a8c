"""Routes to the polynomial of a catalytic equation."""

from functools import partial
from typing import Any

from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.rows import Rows, degree
from guessprove.engine.settings import announce
from guessprove.errors import NoProof, Rejected
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.theory import known_as
from guessprove.proofs import degree_bound
from guessprove.results import Equation
from guessprove.routes.polynomial import award, guess_and_prove, prove_by_bound
from guessprove.routes.task import Task

# Up to here a degree bound is quicker than a certificate.
_SHORT_BOUND = 300
# With more coefficients than this, the user is told what lies ahead.
_LONG_CERTIFICATE = 500


def prove_catalytic(task: Task, rows: Rows, extra: dict[str, Any]) -> Equation:
    """By the cheaper of the bound and the certificate."""
    from guessprove.finders.certificates import find_certificate

    model = known_as(DiscreteDifferential, task.model)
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
    max_terms = min(3 * task.budget.promised_terms, model.affordable_terms)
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


def by_guess(task: Task) -> Equation:
    max_terms = task.budget.promised_terms
    return guess_and_prove(task, lambda rows: prove_catalytic(task, rows, {}), max_terms)


def by_groebner_bases(task: Task) -> Equation:
    from guessprove.routes.elimination import by_elimination

    return by_elimination(task, partial(prove_catalytic, task))
