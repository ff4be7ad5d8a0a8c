"""The symmetric system: 3k polynomial equations for 3k series in t alone.

At the solution, the kernel dE/dY is c v^k at t = 0. Let W(v) be its monic Weierstrass factor of
degree k over Q[[t]], and X = Y mod W. Taylor's formula at Y = X + W h gives

    E(X, z, t, v) = 0 mod W^2,        dE/dY (X, z, t, v) = 0 mod W.

At t = 0 these force W = v^k and the Taylor coefficients of f, and their Jacobian is invertible
there. So (z, X, W) is their *only* solution in power series, and Newton's iteration finds it with
no loss of precision. This holds for every equation of fixed-point form. Where W has distinct roots
it is the duplicated system of Bousquet-Mélou and Jehanne, but that is not needed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

from flint import fmpz_mpoly, fmpz_poly

from guessprove.algebra.polynomials.dense import C, Polynomials

# For each power of Y and of v: the monomials in z, each with its coefficient, a polynomial in t.
Layout = list[list[list[tuple[tuple[int, ...], C]]]]


@dataclass(frozen=True)
class Point(Generic[C]):
    """z, then the coefficients of X, then those of W below its leading 1."""

    taylor: list[C]
    tail: list[C]
    kernel: list[C]

    @staticmethod
    def of(coordinates: Sequence[C]) -> "Point[C]":
        k = len(coordinates) // 3
        return Point(
            list(coordinates[:k]), list(coordinates[k : 2 * k]), list(coordinates[2 * k :])
        )

    @property
    def coordinates(self) -> list[C]:
        return [*self.taylor, *self.tail, *self.kernel]

    def with_whole_series(self, ring: Polynomials[C]) -> "Point[C]":
        """With F mod W in place of Y mod W. Its equations are far smaller."""
        return Point(self.taylor, ring.divide(self.taylor + self.tail, self.kernel)[1], self.kernel)


def layout(polynomial: fmpz_mpoly) -> Layout[fmpz_poly]:
    grouped: dict[tuple[int, int], dict[tuple[int, ...], fmpz_poly]] = {}
    for (in_y, *in_z, in_t, in_v), c in polynomial.to_dict().items():
        cell, monomial = grouped.setdefault((in_y, in_v), {}), tuple(map(int, in_z))
        cell[monomial] = cell.get(monomial, fmpz_poly()) + fmpz_poly([c]).left_shift(in_t)
    rows, *_, columns = polynomial.degrees()
    return [
        [list(grouped.get((i, j), {}).items()) for j in range(columns + 1)] for i in range(rows + 1)
    ]


def embedded(table: Layout[fmpz_poly], embed: Callable[[fmpz_poly], C]) -> Layout[C]:
    return [[[(monomial, embed(c)) for monomial, c in cell] for cell in row] for row in table]


class Substitution(Generic[C]):
    """Polynomials in (Y, z, t, v) at one point."""

    def __init__(self, point: Point[C], ring: Polynomials[C]):
        self.point, self.ring = point, ring
        self._monomials = {(0,) * len(point.taylor): ring.zero + 1}
        self._moduli = [point.kernel]

    def modulo(self, polynomial: Layout[C], power: int) -> list[C]:
        """The value at Y = X, modulo W^power."""
        return self.ring.horner(self._rows(polynomial), self.point.tail, self._modulus(power))

    def digits(self, polynomial: Layout[C], count: int) -> list[list[C]]:
        """The first digits of the value in base W."""
        rest, found = self.modulo(polynomial, count), []
        for _ in range(count):
            rest, digit = self.ring.divide(rest, self.point.kernel)
            found.append(digit)
        return found

    def _modulus(self, power: int) -> list[C]:
        while len(self._moduli) < power:
            self._moduli.append(self.ring.monic_product(self._moduli[-1], self.point.kernel))
        return self._moduli[power - 1]

    def _rows(self, polynomial: Layout[C]) -> list[list[C]]:
        zero, monomial = self.ring.zero, self._monomial
        return [
            [sum([monomial(e) * c for e, c in cell], zero) for cell in row] for row in polynomial
        ]

    def _monomial(self, exponents: tuple[int, ...]) -> C:
        if exponents not in self._monomials:
            j = next(j for j, e in enumerate(exponents) if e)
            rest = self._monomial((*exponents[:j], exponents[j] - 1, *exponents[j + 1 :]))
            self._monomials[exponents] = self.ring.tidy(rest * self.point.taylor[j])
        return self._monomials[exponents]


class WholeSubstitution(Substitution[C]):
    """The same values, of polynomials that are given as v^pole times them, with F in place of Y.

    Those have far fewer terms, and all share the powers of F.
    """

    def __init__(self, point: Point[C], ring: Polynomials[C], pole: int):
        super().__init__(point, ring)
        self._pole = pole
        self._powers: dict[int, list[list[C]]] = {}

    def modulo(self, polynomial: Layout[C], power: int) -> list[C]:
        ring, whole = self.ring, self.point.taylor + self.point.tail
        modulus = [ring.zero] * self._pole + self._modulus(power)
        powers = self._powers.setdefault(power, [[ring.zero + 1]])
        while len(powers) < len(polynomial):
            powers.append(ring.multiply(powers[-1], whole, modulus))
        total: list[C] = []
        for row, factor in zip(self._rows(polynomial), powers, strict=False):
            total = ring.add(total, ring.product(ring.tidied(row), factor))
        return ring.divide(total[self._pole :], self._modulus(power))[1]
