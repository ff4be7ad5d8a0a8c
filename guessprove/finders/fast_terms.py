"""Many terms from a telescoper, with no polynomial (Bostan, Dumont and Salvy, Algorithm 4)."""

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.operators import conversions
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE
from guessprove.algebra.residues.periods import PeriodSum
from guessprove.algebra.series import Field, Series
from guessprove.errors import NoProof
from guessprove.finders.telescopers import hermite_telescoper
from guessprove.models.walks.model import Excursions, NonnegativeWalk
from guessprove.proofs import telescoping


def period_terms(periods: PeriodSum, count: int, field: Field) -> Series:
    """The seeds run past every singular index of the recurrence (Section 6.4)."""
    assert periods.rational is not None
    operator = hermite_telescoper(periods.rational.function)
    telescoping.check(periods.rational.function, operator)
    recurrence = conversions.ode_to_recurrence(conversions.deflate_ode(operator, periods.stride))
    if recurrence.seeds > limits.SINGULAR_INDEX:
        raise NoProof("the recurrence is singular too far out")
    seeds = series.coefficients(periods.expand(recurrence.seeds, field), recurrence.seeds)
    return field.collect(recurrence.unroll(seeds, count, field))


def walk_terms(walk: NonnegativeWalk, count: int, field: Field) -> Series:
    """E = exp(integral of (B - 1) / t), and M = exp(-integral of A / t) / (1 - t Gamma(1)).

    B and A are the residues of W / y and W / (1 - y). This is Proposition 26: the algorithm as
    printed has the division inside the exponential.
    """
    y = Fraction.of(PLANE.gen(0))
    excursions = isinstance(walk, Excursions)
    slope = period_terms(
        PeriodSum.single(walk.all_walks / (y if excursions else y - 1)), count, field
    )
    terms = series.exp(series.integral(slope.right_shift(1), count), count)
    return terms if excursions else series.divide(terms, field.series([1, -walk.jumps(1)]), count)
