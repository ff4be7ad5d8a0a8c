"""A rational series from its first terms: the Padé approximant with the fewest unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_poly, nmod, nmod_poly

from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.polynomials.rows import Rows, clear_denominators, degree, primitive

_SEARCHED_TERMS = 600


@dataclass(frozen=True)
class Quotient:
    top: fmpz_poly
    bottom: fmpz_poly
    spare_terms: int = 0

    def equation(self, shift: int = 0) -> Rows:
        """Of the series times t^shift."""
        return primitive([-self.top.left_shift(shift), self.bottom])


def is_simpler(constant: Rows, other: Rows) -> bool:
    """Than a recurrence of lower order. One of order 1 is a closed form, and is kept."""
    return (
        len(other) > 2 and degree(other) > 0 and len(constant) <= len(other) * (degree(other) + 1)
    )


def quotient(terms: Sequence[fmpq], spare: int) -> Quotient | None:
    """At least so many nonzero terms follow from the earlier ones."""
    if (shape := _shape(terms[:_SEARCHED_TERMS], spare)) is None:
        return None
    length, order = shape
    window = [
        [terms[n - j] if n >= j else 0 for j in range(order + 1)]
        for n in range(length, length + order)
    ]
    try:
        right = fmpq_mat([row[:1] for row in window])
        solution = (-fmpq_mat([row[1:] for row in window]).solve(right)).entries() if order else []
    except ZeroDivisionError:
        return None
    bottom = fmpq_poly([1, *solution])
    top = (bottom * fmpq_poly(list(terms))).truncate(len(terms))
    if len(top) > length:
        return None
    above, below = clear_denominators([top, bottom])
    return Quotient(above, below, len(terms) - length - order)


def _shape(terms: Sequence[fmpq], spare: int) -> tuple[int, int] | None:
    """The length of the numerator and the degree of the denominator, by Euclid modulo a prime."""
    prime = next(p for p in word_primes() if all(term.q % p for term in terms))
    bottom, shapes = nmod_poly([1], prime), []
    previous, rest = (
        bottom.left_shift(len(terms)),
        nmod_poly([nmod(x, prime) for x in terms], prime),
    )
    before = bottom * 0
    while not rest.is_zero():
        if bottom[0] and sum(map(bool, terms[len(rest) + bottom.degree() :])) >= spare:
            shapes.append((len(rest), bottom.degree()))
        step, remainder = divmod(previous, rest)
        previous, rest, before, bottom = rest, remainder, bottom, before - step * bottom
    return min(shapes, key=sum, default=None)
