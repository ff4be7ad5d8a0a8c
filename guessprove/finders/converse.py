"""Every algebraic series is a diagonal (Furstenberg; Dumont's thesis, Propositions 86 to 89)."""

from flint import fmpz_mpoly_ctx

from guessprove.algebra.algebraic.branches import Branch, descend
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import to_plane


def as_diagonal(branch: Branch) -> Fraction:
    """A rational function of (x, y), regular at the origin, whose diagonal is the series.

    Write f = head(t) + t^k g, where g(0) = 0 and g is a simple root of P at the origin. Then g is
    the diagonal of y^2 (dP/dy)(xy, y) / P(xy, y).
    """
    x, y = fmpz_mpoly_ctx.get(("x", "y")).gens()
    terms = branch.first_terms
    # `descend` also puts t y for y, which is undone here.
    tail = [row.right_shift(i) for i, row in enumerate(descend(branch.tail_equation, terms[-1]))]
    polynomial = to_plane(tail)
    slope = polynomial.derivative(0).compose(y, x * y)
    total = Fraction.of(y**2 * slope, polynomial.compose(y, x * y)) * (x * y) ** (len(terms) - 1)
    return sum((Fraction.of((x * y) ** n) * term for n, term in enumerate(terms)), total)
