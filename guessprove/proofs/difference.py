"""Proofs of recurrences.

Theorem (right factor). Let T annihilate a(n) from n0 on, and let T = Q L with Q over Q(n), of order
k. The denominators of Q come from shifts of the leading coefficient of L, and its own leading
coefficient vanishes only with that of T. So past n0 and past the integer roots of both, Q carries k
consecutive zeros of L(a) on for ever.
"""

from flint import fmpz_mpoly_ctx

from guessprove.algebra.operators import closure, conversions
from guessprove.algebra.operators.ore import SHIFT
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.errors import Rejected
from guessprove.models.base import Model
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.theory import (
    Recursive,
    known_as,
)
from guessprove.proofs.common import premise, recurrence_of, require, rows_of
from guessprove.proofs.differential import within_reach
from guessprove.results import Equation


def check_right_factor(model: Model, known: Recurrence, recurrence: Recurrence) -> None:
    require(
        not SHIFT.remainder(known.rows, recurrence.rows),
        "the recurrence does not divide the known one on the right",
    )
    if known.rows == recurrence.rows:
        stop = known.start
    else:
        stop = max(known.regular_from, recurrence.regular_from) + known.order - recurrence.order
    if stop > recurrence.start:
        failures = recurrence.failures(model.terms(within_reach(stop + recurrence.order)), stop)
        require(not failures, f"the recurrence fails at n = {failures[:1] and failures[0]}")


def check_by_ode(model: Model, equation: Equation) -> None:
    known = conversions.ode_to_recurrence(rows_of(premise(equation, "ode")))
    check_right_factor(model, known, recurrence_of(equation))


def check_by_polynomial(model: Model, equation: Equation) -> None:
    rows = rows_of(premise(equation, "algebraic"))
    require(len(rows) == 2, "the series is not rational")
    check_right_factor(model, conversions.quotient_to_recurrence(rows), recurrence_of(equation))


def check_by_definition(model: Model, equation: Equation) -> None:
    check_right_factor(model, known_as(Recursive, model).recurrence(), recurrence_of(equation))


def check_by_section(model: Model, equation: Equation) -> None:
    """The premise is about the sequence that the terms are taken from."""
    if not isinstance(model, Subsequence):
        raise Rejected("this proof is for a subsequence")
    known = section_recurrence(model, recurrence_of(premise(equation, "recurrence")))
    check_right_factor(model, known, recurrence_of(equation))


def section_recurrence(model: Subsequence, inner: Recurrence) -> Recurrence:
    term = closure.Term("a", inner, model.step, model.first)
    return closure.sequence_annihilator(fmpz_mpoly_ctx.get(("x", 2)).gen(1), [term])
