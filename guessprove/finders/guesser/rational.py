"""A rational series from its first terms: the Padé approximant with the fewest unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove.algebra.polynomials.rows import Rows, clear_denominators, primitive
from guessprove.results import Kind


@dataclass(frozen=True)
class Quotient:
    top: fmpz_poly
    bottom: fmpz_poly
    spare_terms: int

    @property
    def start(self) -> int:
        """Of the recurrence."""
        return max(len(self.top) - self.bottom.degree(), 0)

    def rows(self, kind: Kind) -> Rows:
        if kind == "algebraic":
            return primitive([-self.top, self.bottom])
        return primitive(fmpz_poly([c]) for c in reversed(self.bottom.coeffs()))


def quotient(terms: Sequence[fmpq], spare: int) -> Quotient | None:
    """By Euclid's algorithm. At least so many nonzero terms follow from the earlier ones."""
    previous, rest = fmpq_poly([1]).left_shift(len(terms)), fmpq_poly(list(terms))
    before, bottom = fmpq_poly(), fmpq_poly([1])
    best = None
    while not rest.is_zero():
        needed = len(rest) + bottom.degree()
        is_supported = bottom[0] != 0 and sum(map(bool, terms[needed:])) >= spare
        if is_supported and (best is None or len(terms) - needed > best.spare_terms):
            above, below = clear_denominators([rest, bottom])
            best = Quotient(above, below, len(terms) - needed)
        step, remainder = divmod(previous, rest)
        previous, rest, before, bottom = rest, remainder, bottom, before - step * bottom
    return best
