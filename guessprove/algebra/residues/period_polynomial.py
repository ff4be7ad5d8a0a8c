"""The minimal polynomial of a sum of periods, and a bound on it.

This is AlgebraicDiagonal (Bostan, Dumont and Salvy, Algorithm 3) taken one irreducible factor of
the denominator at a time, which is MP (Xin and Zhou, Section 5). Factors whose roots are all small
give a rational term, and so contain the optimisation for rational branches (Section 5.3).
"""

from dataclasses import dataclass
from functools import cached_property, partial

from flint import fmpz_poly

from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.composed import Bidegree, Composition, joined
from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.algebra.polynomials.rows import PLANE, Rows, primitive
from guessprove.algebra.residues import reduced_forms
from guessprove.algebra.residues.periods import Period, PeriodSum
from guessprove.algebra.series import QQ


@dataclass(frozen=True)
class _Part:
    """sqrt(radicand / radicand(0)) * (rational + the residues of the pieces)."""

    radicand: fmpz_poly
    rational: Fraction
    pieces: list[tuple[reduced_forms.Piece, Composition]]


@dataclass(frozen=True)
class PeriodPolynomial:
    periods: PeriodSum

    @cached_property
    def _parts(self) -> list[_Part]:
        parts = []
        for radicand, period in self.periods.parts:
            rational, crucial = reduced_forms.laurent_reduced_form(period.function)
            pieces = [
                (p, Composition(reduced_forms.residue_polynomial(p.core), p.small, False))
                for p in crucial
            ]
            parts.append(_Part(radicand, rational, pieces))
        return parts

    @property
    def compositions(self) -> list[Composition]:
        return [composition for part in self._parts for _, composition in part.pieces]

    def bidegree(self) -> Bidegree:
        """Theorem 12 for each piece, and the degrees of a resultant for each sum or product."""
        total = (0, 1)
        for part in self._parts:
            bound = (_height(part.rational), 1)
            for piece, composition in part.pieces:
                bound = joined(bound, joined(composition.bidegree, (_height(piece.scalar), 1)))
            if part.radicand.degree() > 0:
                bound = joined(bound, (part.radicand.degree(), 2))
            total = joined(total, bound)
        # F(t^s) has the minimal polynomial of F, with t^s for t.
        return total[0] // self.periods.stride, total[1]

    def branch(self) -> Branch:
        scalars = [part.rational for part in self._parts]
        scalars += [piece.scalar for part in self._parts for piece, _ in part.pieces]
        # Factors are chosen by their power series roots, so every summand is multiplied by t^shift.
        shift = max((Period(scalar).pole for scalar in scalars), default=0)
        power = PLANE.gen(1) ** shift
        total = _Summand([fmpz_poly(), fmpz_poly([1])], ())
        for part in self._parts:
            total += _part_summand(part, Fraction.of(power))
        one = fmpz_poly([1])
        rows = annihilators.scaled(total.rows, one, one.left_shift(shift)) if shift else total.rows
        if (stride := self.periods.stride) > 1:
            rows = primitive(fmpz_poly(row.coeffs()[::stride]) for row in rows)
        return Branch(rows, self.periods.expand)


def _height(scalar: Fraction) -> int:
    return int(max(scalar.numerator.degrees()[1], scalar.denominator.degrees()[1]))


@dataclass(frozen=True)
class _Summand:
    """A power series, by its minimal polynomial and as a sum of periods."""

    rows: Rows
    parts: tuple[tuple[fmpz_poly, Period], ...]

    @staticmethod
    def selected(annihilator: Rows, parts: tuple[tuple[fmpz_poly, Period], ...]) -> "_Summand":
        expand = partial(PeriodSum(parts).expand, field=QQ)
        return _Summand(Branch.select(annihilator, expand).rows, parts)

    def __add__(self, other: "_Summand") -> "_Summand":
        rows, parts = annihilators.of_sum(self.rows, other.rows), self.parts + other.parts
        rational = min(len(self.rows), len(other.rows)) == 2
        return _Summand(rows, parts) if rational else _Summand.selected(rows, parts)


def _part_summand(part: _Part, power: Fraction) -> _Summand:
    def ratio(scalar: Fraction) -> tuple[fmpz_poly, fmpz_poly]:
        return univariate(scalar.numerator, 1), univariate(scalar.denominator, 1)

    def period(function: Fraction) -> tuple[tuple[fmpz_poly, Period], ...]:
        return PeriodSum.single(function).parts

    top, bottom = ratio(part.rational * power)
    total = _Summand(primitive([-top, bottom]), period(part.rational * power / PLANE.gen(0)))
    for piece, composition in part.pieces:
        core = _Summand.selected(composition.polynomial(), period(piece.core))
        rows = annihilators.scaled(core.rows, *ratio(piece.scalar * power))
        total += _Summand(rows, period(piece.core * piece.scalar * power))
    if part.radicand.degree() == 0 or total.rows[0].is_zero():
        return total
    root = [-part.radicand, fmpz_poly(), fmpz_poly([part.radicand[0]])]
    parts = tuple((part.radicand, term) for _, term in total.parts)
    return _Summand.selected(annihilators.of_product(total.rows, root), parts)
