"""Arithmetic modulo a polynomial in the first variable, over the fractions in the others."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from flint import fmpz_mpoly

from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    primitive_in_first,
)
from guessprove.algebra.polynomials.rows import PLANE, Rows, Table, from_table, to_plane, to_table


class Extension:
    """Elements are fractions whose denominators are free of the first variable."""

    def __init__(self, modulus: fmpz_mpoly):
        self.modulus = modulus
        self.degree = degree_in(modulus)
        self.leading = coefficients_in(modulus)[-1]
        self.one = Fraction.constant(modulus.context(), 1)
        self._inverses: dict[str, Fraction] = {}

    def reduce(self, value: Fraction) -> Fraction:
        """Raises ZeroDivisionError unless the denominator is prime to the modulus."""
        if degree_in(value.denominator) > 0:
            top = self.remainder(value.numerator, self.one.denominator)
            return self.multiply(top, self.inverse(Fraction.of(value.denominator)))
        return self.remainder(value.numerator, value.denominator)

    def remainder(self, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> Fraction:
        excess = degree_in(numerator) - self.degree + 1
        if excess > 0:
            # Scaled so, the quotient is integral and FLINT's lexicographic remainder is Euclid's.
            scale = self.leading**excess
            numerator, denominator = numerator * scale % self.modulus, denominator * scale
            assert degree_in(numerator) < self.degree
        return Fraction.of(numerator, denominator)

    def multiply(self, left: Fraction, right: Fraction) -> Fraction:
        return self.remainder(
            left.numerator * right.numerator, left.denominator * right.denominator
        )

    def inverse(self, value: Fraction) -> Fraction:
        if value.is_zero():
            raise ZeroDivisionError
        core = primitive_in_first(value.numerator)
        # Reductions ask for the same inverse again and again, with another scalar each time.
        key = str(core)
        if key not in self._inverses:
            self._inverses[key] = self._solve_for_inverse(core)
        return self._inverses[key] * Fraction.of(value.denominator, value.numerator / core)

    def _solve_for_inverse(self, polynomial: fmpz_mpoly) -> Fraction:
        generator = self.modulus.context().gen(0)
        multiples = [self.reduce(Fraction.of(polynomial))]
        if not multiples[0].involves(0):
            return multiples[0] ** -1
        for _ in range(self.degree - 1):
            multiples.append(self.multiply(multiples[-1], Fraction.of(generator)))
        weights = linear.fraction_relation([*multiples, self.one])
        if weights is None or len(weights) <= self.degree:
            raise ZeroDivisionError
        total = sum((w * generator**i for i, w in enumerate(weights[:-1])), 0 * generator)
        return Fraction.of(-total, weights[-1])

    def minimal_polynomial(self, value: Fraction) -> Rows:
        """Xin and Zhou's AFE: the first relation among the powers of an element over Q(t)."""

        def powers() -> Iterator[linear.Vector]:
            current = self.one
            while True:
                yield linear.coordinates(current)
                current = self.multiply(current, value)

        return linear.first_relation(powers())


class Differential(Extension):
    """For a square-free modulus, with the derivation in the second variable."""

    def __init__(self, modulus: fmpz_mpoly):
        super().__init__(modulus)
        self.root = self.reduce(Fraction.of(modulus.context().gen(0)))
        self._derivatives = [self.root]

    @cached_property
    def _slope(self) -> Fraction:
        return self.reduce(Fraction.of(-self.modulus.derivative(1), self.modulus.derivative(0)))

    def derivative(self, value: Fraction) -> Fraction:
        inner = Fraction(value.numerator.derivative(0), value.denominator)
        return value.derivative(1) + self.multiply(inner, self._slope)

    def root_derivative(self, order: int) -> Fraction:
        while len(self._derivatives) <= order:
            self._derivatives.append(self.derivative(self._derivatives[-1]))
        return self._derivatives[order]


class FunctionField(Differential):
    """Q(t)[y]/(R)."""

    def __init__(self, rows: Rows):
        super().__init__(to_plane(rows))

    def evaluate(self, polynomial: fmpz_mpoly, values: Sequence[Fraction]) -> Fraction:
        """Its last variable is t, and the `values` are for those just before. No other occurs."""
        groups: dict[tuple[int, ...], fmpz_mpoly] = {}
        for exponents, c in polynomial.to_dict().items():
            key = tuple(map(int, exponents[-1 - len(values) : -1]))
            groups[key] = groups.get(key, PLANE.constant(0)) + PLANE.gen(1) ** exponents[-1] * c
        total = self.one * 0
        for key, scalar in groups.items():
            term = self.one
            for value, exponent in zip(values, key, strict=True):
                for _ in range(exponent):
                    term = self.multiply(term, value)
            total += term * scalar
        return total

    def resolvent(self) -> Rows:
        """The differential operator of least order that annihilates all roots."""
        return linear.first_relation(
            linear.coordinates(self.root_derivative(i)) for i in itertools.count()
        )

    def is_annihilated_by(self, operator: Rows) -> bool:
        terms = (self.root_derivative(i) * to_plane([row]) for i, row in enumerate(operator))
        return sum(terms, self.one * 0).is_zero()


def function_field(rows: Rows) -> FunctionField:
    """Shared, so that a checker does not differentiate again what a finder just did."""
    return _function_field(to_table(rows))


@lru_cache(maxsize=4)
def _function_field(table: Table) -> FunctionField:
    return FunctionField(from_table(table))
