"""Recurrences for a sum of sequences, and for sequences that take turns.

A left multiple Q L of a recurrence holds past the roots of the leading coefficient of L, since the
denominators of Q are shifts of that.
"""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove import limits
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.ore import SHIFT
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, clear_denominators, primitive
from guessprove.errors import NoProof


def for_sum(recurrences: Sequence[Recurrence]) -> Recurrence:
    start = max((recurrence.regular_from for recurrence in recurrences), default=0)
    return Recurrence(_common_multiple([recurrence.rows for recurrence in recurrences]), start)


def interlaced(recurrences: Sequence[Recurrence]) -> Recurrence:
    """For a(M m + r) = the m-th term of the r-th sequence. All become operators in n / M."""
    count = len(recurrences)
    moved = [
        clear_denominators(
            [fmpq_poly(row)(fmpq_poly([fmpq(-r, count), 1])) + fmpq_poly() for row in one.rows]
        )
        for r, one in enumerate(recurrences)
    ]
    start = max(count * (one.regular_from - 1) + r + 1 for r, one in enumerate(recurrences))
    return Recurrence(conversions.inflate_recurrence(_common_multiple(moved), count, 0), start)


def _common_multiple(operators: Sequence[Rows]) -> Rows:
    total = [fmpz_poly([1])]
    for rows in operators:
        if SHIFT.remainder(total, rows):
            total = SHIFT.lclm(total, rows) if len(total) > 1 else primitive(rows)
        if len(total) > limits.CLOSURE_DIMENSION:
            raise NoProof(f"the proof would need an order above {limits.CLOSURE_DIMENSION}")
    return total
