"""The recurrence with constant coefficients of a rational series, which is usually the simplest."""

from guessprove.algebra.operators.conversions import quotient_to_recurrence
from guessprove.algebra.polynomials.rows import degree
from guessprove.errors import NoProof
from guessprove.finders.guesser import rational
from guessprove.proofs.common import recurrence_of, rows_of
from guessprove.results import Equation, Proof
from guessprove.routes.task import Task

_TERMS = 200


def constant_recurrence(task: Task, *, if_simpler: bool = False) -> Equation:
    """Raises NoProof."""
    polynomial = task.found.get("algebraic")
    if polynomial is None:
        known = task.proved("recurrence")
        if degree(rows_of(known)) == 0:
            return known
        recurrence = recurrence_of(known)
        if recurrence.seeds > _TERMS or not rational.quotient(
            recurrence.unroll(task.model.terms(recurrence.seeds), _TERMS + recurrence.seeds),
            _TERMS // 10,
        ):
            raise NoProof("the series does not seem to be rational")
    if polynomial is None or polynomial.order == 1:
        polynomial = task.proved("algebraic")
    if polynomial.order != 1:
        raise NoProof("the series is not rational")
    found = quotient_to_recurrence(rows_of(polynomial))
    if if_simpler and not rational.is_simpler(found.rows, rows_of(task.proved("recurrence"))):
        raise NoProof("the recurrence of least order is simpler")
    return task.award("recurrence", found.rows, Proof("polynomial", {}, polynomial), found.start)
