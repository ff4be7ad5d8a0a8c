"""Linear operators with polynomial coefficients, in the derivation D or in the shift S.

An operator is its rows, over Z or modulo a prime. Where the result has rational coefficients, it
is multiplied on the left by a polynomial, which changes no solution.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpz_poly

from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.rows import Rows, content, primitive, trim

Operator = list[Any]


def translate(polynomial: Any, amount: int) -> Any:
    """p(n + amount)."""
    one = polynomial**0
    return polynomial(one.left_shift(1) + amount) + 0 * one


def _derive(operator: Sequence[Any]) -> Operator:
    return add([0 * operator[0], *operator], [row.derivative() for row in operator])


def _shift(operator: Sequence[Any]) -> Operator:
    return [0 * operator[0], *(translate(row, 1) for row in operator)]


def add(left: Sequence[Any], right: Sequence[Any]) -> Operator:
    return trim(a + b for a, b in itertools.zip_longest(left, right, fillvalue=0))


def scale(factor: Any, operator: Sequence[Any]) -> Operator:
    return [factor * row for row in operator]


@dataclass(frozen=True)
class Algebra:
    """`advance` multiplies a nonzero operator on the left by D, or by S."""

    advance: Callable[[Sequence[Any]], Operator]

    def multiples(self, operator: Sequence[Any]) -> Iterator[Operator]:
        current = list(operator)
        while True:
            yield current
            current = self.advance(current)

    def multiply(self, left: Sequence[Any], right: Sequence[Any]) -> Operator:
        total: Operator = []
        for row, multiple in zip(left, self.multiples(right) if right else [], strict=False):
            total = add(total, scale(row, multiple))
        return total

    def divide(self, dividend: Rows, divisor: Rows) -> tuple[fmpz_poly, Rows, Rows]:
        """(c, Q, R) with c * dividend = Q * divisor + R, and R of lower order than the divisor."""
        steps = max(len(dividend) - len(divisor) + 1, 0)
        multiples = list(itertools.islice(self.multiples(divisor), steps))
        factor, quotient, rest = fmpz_poly([1]), [fmpz_poly()] * steps, dividend
        while len(rest) >= len(divisor):
            gap = len(rest) - len(divisor)
            mine, theirs, rest = _cancel(rest, multiples[gap])
            factor, quotient = factor * mine, scale(mine, quotient)
            quotient[gap] += theirs
        return factor, quotient, rest

    def remainder(self, dividend: Sequence[Any], divisor: Sequence[Any]) -> Operator:
        """The normal form of the remainder on the right: empty if the division is exact."""
        steps = max(len(dividend) - len(divisor) + 1, 0)
        multiples = list(itertools.islice(self.multiples(divisor), steps))
        rest = primitive(dividend)
        while len(rest) >= len(divisor):
            rest = primitive(_cancel(rest, multiples[len(rest) - len(divisor)])[2])
        return rest

    def gcrd(self, left: Sequence[Any], right: Sequence[Any]) -> Operator:
        """The greatest common right divisor: its solutions are those that both have."""
        while right:
            left, right = right, self.remainder(left, right)
        return primitive(left)

    def lclm(self, left: Rows, right: Rows) -> Rows:
        """The least common left multiple: its solutions are the sums of theirs."""

        def vectors() -> Iterator[linear.Vector]:
            for (a, a_scale), (b, b_scale) in zip(
                self._powers(left), self._powers(right), strict=True
            ):
                yield scale(b_scale, a) + scale(a_scale, b), a_scale * b_scale

        return linear.first_relation(vectors())

    def _powers(self, modulus: Rows) -> Iterator[linear.Vector]:
        """1, D, D^2, ... or 1, S, S^2, ... modulo an operator, each over a denominator."""
        order = len(modulus) - 1
        rows, denominator = [fmpz_poly([1])], fmpz_poly([1])
        while True:
            if len(rows) > order:
                factor, _, rows = _cancel(rows, modulus)
                denominator *= factor
            common = content([denominator, *rows])
            rows, denominator = [row // common for row in rows], denominator // common
            yield rows + [fmpz_poly()] * (order - len(rows)), denominator
            if rows:
                # advance(q) = [q', q] for D and [0, q(n+1)] for S: the quotient rule for both.
                slope, moved = self.advance([denominator])
                rows = add(scale(denominator, self.advance(rows)), scale(-slope, rows))
                denominator *= moved


def _cancel(operator: Sequence[Any], other: Sequence[Any]) -> tuple[Any, Any, Operator]:
    """(a, b, a * operator - b * other), of lower order than these two of equal order."""
    common = operator[-1].gcd(other[-1])
    mine, theirs = other[-1] // common, operator[-1] // common
    return mine, theirs, add(scale(mine, operator[:-1]), scale(-theirs, other[:-1]))


DIFFERENTIAL = Algebra(_derive)
SHIFT = Algebra(_shift)
