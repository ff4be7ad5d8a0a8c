"""Routes to the polynomial of a catalytic equation."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import fmpz_mpoly

from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.dense import over_series
from guessprove.algebra.polynomials.rows import Rows, degree
from guessprove.algebra.series import Field, Series
from guessprove.engine.settings import announce
from guessprove.errors import NoProof, Rejected
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.models.iterated.model import Iterated
from guessprove.models.theory import known_as
from guessprove.proofs import degree_bound
from guessprove.results import Equation
from guessprove.routes.polynomial import award, guess_and_prove, prove_by_bound
from guessprove.routes.task import Task

if TYPE_CHECKING:
    from guessprove.finders.certificates import Unknowns

# If W(0) is zero this far, it is taken to be zero.
_KERNEL_TERMS = 48
# Up to here a degree bound is quicker than a certificate.
_SHORT_BOUND = 300
# With more coefficients than this, the user is told what lies ahead.
_LONG_CERTIFICATE = 500


def prove_catalytic(task: Task, rows: Rows, extra: dict[str, Any]) -> Equation:
    """By the cheaper of the bound and the certificate."""
    model = known_as(DiscreteDifferential, task.model)
    if task.method != "certificate" and model.equation.order == 1:
        try:
            bounds = model.degree_bounds()
            if degree_bound.terms_needed(bounds, rows) <= _SHORT_BOUND:
                return prove_by_bound(task, bounds, rows, extra)
        except NoProof:
            pass
    unknowns, form = fixed_point_unknowns(model)
    equations = [model.equation.polynomial]
    return _by_certificate(task, rows, unknowns, "certificate", form | extra, equations)


def fixed_point_unknowns(model: DiscreteDifferential) -> tuple["Unknowns", dict[str, Any]]:
    """And the field of the certificate that says which they are."""
    from guessprove.finders.certificates import Unknowns

    order, prime = model.equation.order, next(model.equation.lucky(small_primes()))
    whole = not model.newton.solve(_KERNEL_TERMS, Field(prime)).kernel[0].is_zero()
    unknowns = Unknowns(partial(_fixed_point, model, whole), 3 * order, model.expand)
    return unknowns, {"form": "series" if whole else "difference"}


def _fixed_point(
    model: DiscreteDifferential, whole: bool, count: int, field: Field
) -> list[Series]:
    point = model.newton.solve(count, field)
    return (point.with_whole_series(over_series(field, count)) if whole else point).coordinates


def _prove_system(task: Task, rows: Rows) -> Equation:
    from guessprove.finders.certificates import Unknowns

    model = known_as(CatalyticSystem, task.model)
    unknowns = Unknowns(partial(_of_system, model), len(model.solution.start), model.expand)
    return _by_certificate(task, rows, unknowns, "matrix_certificate", {}, model.form.equations)


def _of_system(model: CatalyticSystem, count: int, field: Field) -> list[Series]:
    return model.solution.coordinates(count, field)


def _by_certificate(
    task: Task,
    rows: Rows,
    unknowns: "Unknowns",
    method: str,
    extra: dict[str, Any],
    equations: Sequence[fmpz_mpoly],
) -> Equation:
    from guessprove.finders.certificates import find_certificate, lucky_prime

    # A wrong guess usually shows soon after the terms it came from, and a certificate costs more.
    size = len(rows) * (degree(rows) + 1)
    count = size + 30 + 2 * max(int(p.degrees()[-2]) for p in equations)
    prime = lucky_prime(unknowns, rows, small_primes())
    if (index := degree_bound.residual_modulo(task.model, rows, count, prime)) >= 0:
        raise degree_bound.FailsLate(index)
    max_terms = min(3 * task.budget.promised_terms, task.model.affordable_terms)
    if size > _LONG_CERTIFICATE:
        announce(
            f"Guessed a polynomial of degree {len(rows) - 1} in F and {degree(rows)} in t. Now"
            f" seeking its certificate, which may need up to {max_terms:,} terms."
        )
    try:
        return award(task, rows, method, find_certificate(unknowns, rows, 0, max_terms) | extra)
    except Rejected:
        return award(
            task, rows, method, find_certificate(unknowns, rows, 4 * count, max_terms) | extra
        )


def system_by_guess(task: Task) -> Equation:
    return guess_and_prove(task, partial(_prove_system, task), task.budget.promised_terms)


def only_iterated(task: Task) -> Equation:
    raise NoProof(f"{known_as(Iterated, task.model).obstacle}, so no theorem here applies")


def by_guess(task: Task) -> Equation:
    max_terms = task.budget.promised_terms
    return guess_and_prove(task, lambda rows: prove_catalytic(task, rows, {}), max_terms)


def by_groebner_bases(task: Task) -> Equation:
    from guessprove.routes.elimination import by_elimination

    return by_elimination(task, partial(prove_catalytic, task))
