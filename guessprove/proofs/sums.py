"""Proof of the recurrence of a single sum, from a certificate for each hypergeometric term in it.

Theorem. If L(T) = G(n, k + 1) - G(n, k) formally, then L applied to the sum of T is a sum of
boundary terms, which have a recurrence A of their own (`algebra/sums/boundaries.py`). So A L
annihilates the sum for large n. All earlier terms are added up, and so shown to be defined.
"""

from collections.abc import Sequence

from guessprove.algebra.operators import combinations
from guessprove.algebra.operators.ore import SHIFT
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.fractions import Fraction, in_context, univariate
from guessprove.algebra.polynomials.rows import Rows, from_table, trim
from guessprove.algebra.sums import boundaries
from guessprove.algebra.sums.terms import CONTEXT
from guessprove.models.base import Model
from guessprove.models.formulas.model import Summation
from guessprove.models.theory import known_as
from guessprove.proofs.common import details, recurrence_of, require
from guessprove.proofs.difference import check_right_factor
from guessprove.results import Equation
from guessprove.results.decoding import Fields


def check(model: Model, equation: Equation) -> None:
    known = recurrence(known_as(Summation, model), details(equation).objects("certificates"))
    check_right_factor(model, known, recurrence_of(equation))


def recurrence(model: Summation, certificates: Sequence[Fields]) -> Recurrence:
    require(len(certificates) == len(model.summands), "each term of the sum needs one certificate")
    found = []
    for term, stated in zip(model.summands, certificates, strict=True):
        telescoper, certificate = read_certificate(stated)
        rows = [in_context(row, CONTEXT) for row in telescoper]
        require(boundaries.telescopes(term, rows, certificate), "the term does not telescope")
        try:
            classes = boundaries.remainders(term, model.bounds, rows, certificate)
        except boundaries.UndefinedTerm as fault:
            raise model.undefined_near(fault.n) from None
        rest = combinations.interlaced(list(map(_of_remainder, classes)))
        found.append(Recurrence(SHIFT.multiply(rest.rows, telescoper), rest.start))
    return model.from_first(combinations.for_sum(found))


def read_certificate(stated: Fields) -> tuple[Rows, Fraction]:
    telescoper = trim(from_table(stated.table("telescoper")))
    top, bottom = (
        sum(
            (in_context(row, CONTEXT) * CONTEXT.gen(1) ** j for j, row in enumerate(rows)),
            CONTEXT.constant(0),
        )
        for rows in (from_table(stated.table(key)) for key in ("numerator", "denominator"))
    )
    require(telescoper and not bottom.is_zero(), "the telescoper or a denominator is zero")
    return telescoper, Fraction.of(top, bottom)


def _of_remainder(remainder: boundaries.Remainder) -> Recurrence:
    each = ([-univariate(x.numerator), univariate(x.denominator)] for x in remainder.ratios)
    total = combinations.for_sum([Recurrence(rows, 0) for rows in each])
    return Recurrence(total.rows, max(total.start, remainder.settled))
