"""From the walks to the axes, as algebraic functions, to the polynomial of any ending."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.extension import FunctionField
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    without_scalars,
)
from guessprove.algebra.polynomials.rows import PLANE, Rows, from_plane, to_plane, trim
from guessprove.algebra.series.jets import Jet
from guessprove.errors import NoProof
from guessprove.models.quadrant.axes import Axes
from guessprove.models.quadrant.steps import FREE, Step

# The generator of the field, the series, another series, and t.
_SPACE = fmpz_mpoly_ctx.get(("y", "F", "A", "t"))
_Y, _F, _A, _T = map(Fraction.of, _SPACE.gens())


@dataclass(frozen=True)
class Endings:
    """`values` are the series of the axes' points, in the `field`."""

    axes: Axes
    field: FunctionField
    values: Sequence[Fraction]

    def polynomial(self) -> Rows:
        """Of a polynomial that vanishes at the series, the terms leave one factor."""
        end, (first, second) = self.axes.end, self.axes.sides
        if FREE not in end:
            return self.field.minimal_polynomial(self._in_field(_to_point(self.axes)))
        if end != (FREE, FREE):
            return self._least(self._on_axis(end.index(FREE)), end)
        factors = list(map(self._factor, (0, 1)))
        # K Q = x y - A - B at x = y = 1 gives the walks to the second axis from those to the first.
        total = -_T * sum(self.axes.steps.values(), fmpq(0)) + 1
        rest = -total * _F - self._at_one(first.edge) * _A + self._at_one(first.boundary[0]) + 1
        images = _A, rest / self._at_one(second.edge)
        one, other = (
            Fraction.of(factor).substitute([_Y, image, _A, _T]).numerator
            for factor, image in zip(factors, images, strict=True)
        )
        return self._least(one.resultant(other, 2), end)

    def _in_field(self, function: Fraction) -> Fraction:
        parts = function.numerator, function.denominator
        top, bottom = (self.field.evaluate(part, self.values) for part in parts)
        return top / bottom

    def _at_one(self, function: Fraction) -> Fraction:
        top, bottom = (part.subs({0: 1}) for part in (function.numerator, function.denominator))
        if bottom.is_zero():
            raise NoProof("an invariant has a pole at 1")
        return self._in_field(Fraction.of(top, bottom)).substitute([_Y, _T])

    def _on_axis(self, axis: int) -> fmpz_mpoly:
        """The identity for w^e I at 1, as a polynomial in the walks that end on this axis."""
        side, corner = self.axes.sides[axis], self.axes.sides[0].boundary[0] * axis
        if self._at_one(side.edge).is_zero():
            raise NoProof("the weights of the steps across an axis add up to zero")
        boundary = self._at_one(side.edge) * _F - self._at_one(corner)
        w, total = self._at_one(side.rational) + boundary * side.sign, _T * 0
        for coefficient in reversed(self.axes.polynomials[0]):
            total = total * w + self._at_one(coefficient)
        return (total - w**self.axes.pole * self._at_one(side.invariant)).numerator

    def _least(self, polynomial: fmpz_mpoly, end: Step) -> Rows:
        modulus = self.field.modulus.compose(_Y.numerator, _T.numerator)
        norm = self._joined(self._split(polynomial)).resultant(modulus, 0)
        if degree_in(norm, 1) < 1:
            raise NoProof("the invariants say nothing of the walks at x = 1 or y = 1")
        return Branch.select(from_plane(norm, 1, 3), self.axes.counter(end)).rows

    def _factor(self, axis: int) -> fmpz_mpoly:
        """Its common factor over the field with the minimal polynomial, which is far smaller."""
        polynomial, field = self._on_axis(axis), self.field
        least = self._least(polynomial, (0, FREE) if axis else (FREE, 0))
        rest, divisor = [Fraction.of(to_plane([row])) for row in least], self._split(polynomial)
        while divisor:
            inverse = field.inverse(divisor[-1])
            divisor = [field.multiply(c, inverse) for c in divisor]
            while len(rest) >= len(divisor):
                shifted = [field.one * 0] * (len(rest) - len(divisor)) + divisor
                rest = trim(
                    a - field.multiply(rest[-1], b) for a, b in zip(rest, shifted, strict=True)
                )
            rest, divisor = divisor, rest
        return self._joined(rest)

    def _split(self, polynomial: fmpz_mpoly) -> list[Fraction]:
        """Its coefficients in F, as elements of the field."""
        y, t = PLANE.gens()
        parts = (part.compose(y, y, y, t) for part in coefficients_in(polynomial, 1))
        return trim(self.field.reduce(Fraction.of(part)) for part in parts)

    @staticmethod
    def _joined(coefficients: Sequence[Fraction]) -> fmpz_mpoly:
        terms = (c.substitute([_Y, _T]) * _F**k for k, c in enumerate(coefficients))
        return without_scalars(sum(terms, _T * 0).numerator, 1)


def _to_point(axes: Axes) -> Fraction:
    """By K Q = x y - A - B, one power of y after another."""
    count, (first, second) = 2 * axes.depth, axes.sides
    parts = axes.kernel_in_y(axes.steps)
    inverse, rows = Jet.of(parts[0] ** -1, count), list[Jet]()
    try:
        for j in range(axes.end[1] + 1):
            total = Jet.of(axes.x * int(j == 1), count) + -second.boundary[j]
            total = total if j else total - first.boundary
            for part, row in zip(parts[1:], reversed(rows), strict=False):
                total -= Jet.of(part, count) * row
            rows.append(total * inverse)
        return rows[-1][axes.end[0]]
    except IndexError:
        raise NoProof("the points on the axes are too few for this end") from None
