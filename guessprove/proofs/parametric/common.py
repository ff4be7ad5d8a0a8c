"""What several checkers ask."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Recurrence, Shifts
from guessprove.algebra.parametric.ring import N, Rows, Y
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import NoProof
from guessprove.models.parametric.base import Family
from guessprove.results import Equation
from guessprove.results.parametric import ParametricEquation


def rows_of(equation: Equation) -> Rows:
    assert isinstance(equation, ParametricEquation)
    return equation._rows


def polynomial_of(equation: Equation) -> fmpz_mpoly:
    return ring.joined(rows_of(equation), Y)


def recurrence_of(equation: Equation) -> Recurrence:
    assert equation.start is not None
    return Recurrence(rows_of(equation), equation.start)


@dataclass(frozen=True)
class Outcome:
    """The n at which a sequence is not zero, up to where it is certain whether it `ends`."""

    failures: list[int]
    ends: bool


def settle(annihilator: Recurrence, is_zero: Callable[[int], bool], first: int) -> Outcome:
    """Past the roots of the outer coefficients, `order` zeros in a row go on both ways."""
    anchor = ring.past_roots(next(filter(None, annihilator.rows)), annihilator.regular_from)
    stop = max(anchor, first) + max(annihilator.order, 1)
    if stop > limits.PARAMETRIC_TERMS:
        raise NoProof(f"a proof needs all terms up to the index {stop:,}")
    failures = [n for n in range(first, stop) if not is_zero(n)]
    return Outcome(failures, not failures or failures[-1] < max(anchor, first))


def applied(rows: Sequence[fmpz_mpoly], term: Callable[[int], Fraction], n: int) -> Fraction:
    """Before a(0), the terms are zero."""
    values = (row.subs({N: n}) for row in rows)
    return ring.total(term(n + i) * c for i, c in enumerate(values) if n + i >= 0)


def outcome_of(family: Family, known: Recurrence, rows: Rows, first: int) -> Outcome:
    """Of another operator, applied to the terms from this n on."""
    shifts = Shifts()
    term = shifts.sequence(known)
    annihilator = shifts.recurrence(ring.total(term(i) * row for i, row in enumerate(rows)))
    return settle(annihilator, lambda n: applied(rows, family.term, n).is_zero(), first)
