"""Walks whose series is the positive part of a rational function, and so a constant term.

Theorem (Bousquet-Mélou and Mishna, Proposition 8; Bostan, Chyzak, van Hoeij, Kauers and Pech). Let
Q(x, y) count the walks by their end, and let the group of the walls that matter be finite. Expand
rational functions as iterated Laurent series in 1/x and 1/y. Suppose that for each element (X, Y)
but the identity there is a half-plane a i + b j <= 0, with a, b >= 0, that holds all monomials
x^i y^j of X and of Y. Then x y Q is the part with i, j > 0 of (the orbit sum) / (1 - t S).

Proof. Step by step, (1 - t S) x y Q = x y - (a series in x) - (a series in y), with one term for
each wall. The group fixes S, and each involution fixes one of those terms, so they cancel in the
alternating sum over the orbit. The coefficients of X Y Q(X, Y) are polynomials in X and Y, so their
monomials lie in the half-plane too, which has no point with i, j > 0.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from flint import fmpq

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.residues.reduced_forms import initial_term
from guessprove.errors import NoProof
from guessprove.models.quadrant import group
from guessprove.models.quadrant.group import T, X, Y
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.quadrant.steps import FREE, Step, slopes
from guessprove.models.theory import Integral
from guessprove.notation.equations import fraction


class OrbitSum(Quadrant, Integral):
    def integrand(self) -> tuple[Fraction, int]:
        return self.integrands()[0]()

    def integrands(self) -> Sequence[Callable[[], tuple[Fraction, int]]]:
        """Either of 1/x and 1/y may be the smaller."""
        return [
            partial(self._integrand, images) for images in ([X**-1, Y**-1, T], [Y**-1, X**-1, T])
        ]

    def derivation(self) -> str:
        assert self.orbit is not None
        return (
            f"The group of the walls that matter has order {len(self.orbit)}, and the orbit sum is"
            f" {fraction(group.orbit_sum(self.orbit), 'xyt')}. No other element of the orbit has a"
            " positive part, so x*y*Q(x,y) is that of the orbit sum over the kernel"
            f" {fraction(-T * group.inventory(self.steps) + 1, 'xyt')}."
        )

    @cached_property
    def _weighted_sum(self) -> Fraction:
        """Its constant term adds up the coefficients that the ending counts."""
        assert self.orbit is not None
        total = group.orbit_sum(self.orbit) / (-T * group.inventory(self.steps) + 1)
        for variable, end in zip((X, Y), self.end, strict=True):
            total /= variable - 1 if end == FREE else variable ** (end + 1)
        return total

    def _integrand(self, images: list[Fraction]) -> tuple[Fraction, int]:
        assert self.orbit is not None
        for element in self.orbit[1:]:
            cone = [step for part in element for step in _cone(part.substitute(images))]
            if not _is_in_half_plane(cone):
                raise NoProof("another element of the orbit may have a positive part too")
        return self._weighted_sum.substitute(images) / (X * Y), 1


def _cone(function: Fraction) -> list[Step]:
    """Every monomial of the expansion in Q((x))((y)) is a product of these."""
    first = initial_term(function.denominator, (2, 1, 0))[0]
    monomials = [*function.numerator.monoms(), *function.denominator.monoms()]
    return [(int(e[0] - first[0]), int(e[1] - first[1])) for e in monomials]


def _is_in_half_plane(cone: list[Step]) -> bool:
    """a i + b j >= 0, since the variables are now the small ones."""
    found = slopes(dict.fromkeys(cone, fmpq(1)))
    return all(j >= 0 for _, j in cone) or (found is not None and found[0] <= 0)
