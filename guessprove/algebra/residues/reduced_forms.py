"""Residues in a field of iterated Laurent series (Xin and Zhou, Sections 2 and 3).

The residue is taken in the first variable. `smallest_first` lists the positions of all variables
from the smallest up: in Q((x))((y))((t)) that is t, y, x. The default suits Q((y))((t)).
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    factorisation,
    primitive_in_first,
)
from guessprove.algebra.polynomials.rows import Rows, from_plane, primitive
from guessprove.algebra.residues.hermite import Reducer

_SPACE = fmpz_mpoly_ctx.get(("y", "z", "t"))


@dataclass(frozen=True)
class Piece:
    """scalar * numerator / factor, where `small` of the roots of the irreducible factor count."""

    scalar: Fraction
    numerator: fmpz_mpoly
    factor: fmpz_mpoly
    small: int

    @property
    def core(self) -> Fraction:
        return Fraction.of(self.numerator, self.factor)

    @property
    def all_residues(self) -> Fraction:
        """The sum over all roots, which is rational."""
        if degree_in(self.numerator) < degree_in(self.factor) - 1:
            return self.scalar * 0
        return self.scalar * coefficients_in(self.numerator)[-1] / coefficients_in(self.factor)[-1]


def initial_term(
    polynomial: fmpz_mpoly, smallest_first: Sequence[int]
) -> tuple[tuple[int, ...], fmpz]:
    """The exponents and coefficient of the largest monomial."""
    return min(polynomial.to_dict().items(), key=lambda term: [term[0][i] for i in smallest_first])


def reduced_form(function: Fraction, smallest_first: Sequence[int] = (1, 0)) -> list[Piece]:
    """RRF: fractions with irreducible denominators, whose sum differs by a derivative."""
    reducer = Reducer()
    rest = reducer.reduce(function).rest
    pieces = []
    for factor, _ in factorisation(rest.denominator):
        if degree_in(factor) > 0:
            top = reducer.partial_fraction(rest, factor) * factor
            numerator = primitive_in_first(top.numerator)
            small = initial_term(factor, smallest_first)[0][0]
            pieces.append(Piece(top / numerator, numerator, factor, int(small)))
    return pieces


def laurent_reduced_form(
    function: Fraction, smallest_first: Sequence[int] = (1, 0)
) -> tuple[Fraction, list[Piece]]:
    """ILSRRF: the rational part of the residue, and the pieces with both small and large roots.

    Xin and Zhou go on to lower the degree of each numerator. That would enlarge the residues'
    polynomial, so it is left out.
    """
    rational, crucial = function * 0, []
    for piece in reduced_form(function, smallest_first):
        if piece.small == degree_in(piece.factor):
            rational += piece.all_residues
        elif piece.small:
            crucial.append(piece)
    return rational, crucial


def residue_polynomial(function: Fraction) -> Rows:
    """Rothstein and Trager's resultant, for a proper fraction in (y, t) with simple poles."""
    y, z, t = _SPACE.gens()
    top, bottom = function.numerator.compose(y, t), function.denominator.compose(y, t)
    return primitive(from_plane(bottom.resultant(z * bottom.derivative(0) - top, 0), 1, 2))


def algebraic_residues(function: Fraction) -> Rows:
    """A polynomial with the nonzero residues of a fraction in (y, t) among its roots.

    This is Algorithm 1 of Bostan, Dumont and Salvy, with multiple poles removed by Hermite
    reduction as in the remark after their Theorem 8.
    """
    return residue_polynomial(Reducer().reduce(function).rest)
