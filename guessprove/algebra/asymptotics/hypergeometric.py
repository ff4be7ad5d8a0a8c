"""The growth of a sequence with a recurrence of order 1: it is a product of values of Gamma."""

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove.algebra.asymptotics.estimates import Estimate, Term
from guessprove.algebra.asymptotics.transfer import stirling
from guessprove.algebra.numbers.constants import Constant, gammas
from guessprove.algebra.numbers.roots import power_sums


def estimate(above: fmpz_poly, below: fmpz_poly, first: int, value: fmpq, count: int) -> Estimate:
    """For a(n+1) / a(n) = above / below from n = first on, where neither vanishes.

    Each factor n + a gives Gamma(n + a) / Gamma(first + a), and Gamma(n + a) ~ n! n^(a - 1).
    """
    rate = fmpq(above.leading_coefficient(), below.leading_coefficient())
    constant = Constant.of(value / rate**first)
    for polynomial, sign in ((above, -1), (below, 1)):
        for factor, multiplicity in polynomial.factor()[1]:
            moved = fmpq_poly(factor)(fmpq_poly([first, 1])) / factor.leading_coefficient()
            constant *= gammas(moved) ** (sign * multiplicity)
    factorial = above.degree() - below.degree()
    length = 2 * count + 2
    top, bottom = (
        power_sums(p(fmpz_poly([0, -1])) + fmpz_poly(), length + 1) for p in (above, below)
    )

    def shifts(polynomial: fmpq_poly) -> fmpq:
        sums = (c * (a - b) for c, a, b in zip(polynomial.coeffs(), top, bottom, strict=False))
        return sum(sums, fmpq(0)) - polynomial(1) * factorial

    power, constant = shifts(fmpq_poly([0, 1])), constant.reduced()
    terms = [
        Term(constant * c, Constant.of(rate), Constant.of(power - j))
        for j, c in enumerate(stirling(shifts, length))
        if c
    ]
    points = () if factorial else (Constant.of(1 / rate).root,)
    return Estimate(
        tuple(terms[:count]), factorial=fmpq(factorial), points=tuple(filter(None, points))
    )
