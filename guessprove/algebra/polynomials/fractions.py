"""Rational functions over Q in several variables, in lowest terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from guessprove.algebra.series import Number


@dataclass(frozen=True)
class Fraction:
    """Build one with `Fraction.of`. The denominator has a positive leading coefficient."""

    numerator: fmpz_mpoly
    denominator: fmpz_mpoly

    @staticmethod
    def of(numerator: fmpz_mpoly, denominator: fmpz_mpoly | None = None) -> Fraction:
        if denominator is None or denominator.is_one():
            return Fraction(numerator, numerator.context().constant(1))
        if denominator.is_zero():
            raise ZeroDivisionError
        common = numerator.gcd(denominator)
        if denominator.leading_coefficient() < 0:
            common = -common
        return Fraction(numerator / common, denominator / common)

    @staticmethod
    def constant(context: fmpz_mpoly_ctx, value: Number) -> Fraction:
        rational = fmpq(value)
        return Fraction(context.constant(rational.p), context.constant(rational.q))

    @property
    def context(self) -> fmpz_mpoly_ctx:
        return self.numerator.context()

    def __hash__(self) -> int:
        return hash((len(self.numerator), len(self.denominator)))

    def is_zero(self) -> bool:
        return self.numerator.is_zero()

    def involves(self, variable: int) -> bool:
        return self.numerator.degrees()[variable] > 0 or self.denominator.degrees()[variable] > 0

    def _coerce(self, other: Fraction | fmpz_mpoly | Number) -> Fraction:
        if isinstance(other, Fraction):
            return other
        if isinstance(other, fmpz_mpoly):
            return Fraction.of(other)
        return Fraction.constant(self.context, other)

    def __add__(self, value: Fraction | fmpz_mpoly | Number) -> Fraction:
        other = self._coerce(value)
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        total = Fraction.of(self.numerator * theirs + other.numerator * mine, common)
        if total.is_zero():
            return total
        return Fraction(total.numerator, total.denominator * mine * theirs)

    def __neg__(self) -> Fraction:
        return Fraction(-self.numerator, self.denominator)

    def __sub__(self, other: Fraction | fmpz_mpoly | Number) -> Fraction:
        return self + -self._coerce(other)

    def __mul__(self, value: Fraction | fmpz_mpoly | Number) -> Fraction:
        other = self._coerce(value)
        if self.denominator.is_one() and other.denominator.is_one():
            return Fraction(self.numerator * other.numerator, self.denominator)
        left = Fraction.of(self.numerator, other.denominator)
        right = Fraction.of(other.numerator, self.denominator)
        return Fraction(left.numerator * right.numerator, left.denominator * right.denominator)

    def __truediv__(self, other: Fraction | fmpz_mpoly | Number) -> Fraction:
        return self * self._coerce(other) ** -1

    def __pow__(self, exponent: int) -> Fraction:
        if exponent >= 0:
            return Fraction(self.numerator**exponent, self.denominator**exponent)
        if self.is_zero():
            raise ZeroDivisionError
        sign = 1 if self.numerator.leading_coefficient() > 0 else -1
        return Fraction(self.denominator * sign, self.numerator * sign) ** -exponent

    def derivative(self, variable: int) -> Fraction:
        slope = self.denominator.derivative(variable)
        if slope.is_zero():
            return Fraction.of(self.numerator.derivative(variable), self.denominator)
        repeated = self.denominator.gcd(slope)
        radical = self.denominator / repeated
        top = self.numerator.derivative(variable) * radical - self.numerator * (slope / repeated)
        return Fraction.of(top, self.denominator * radical)

    def substitute(self, images: Sequence[Fraction]) -> Fraction:
        """Replace every variable, by fractions that share one context."""
        degrees = list(map(max, self.numerator.degrees(), self.denominator.degrees()))
        context = fmpz_mpoly_ctx.get(("h", 2 * len(images)))
        parts = [image.numerator for image in images] + [image.denominator for image in images]

        def cleared(polynomial: fmpz_mpoly) -> fmpz_mpoly:
            homogeneous = {
                (*exponents, *(d - e for d, e in zip(degrees, exponents, strict=True))): c
                for exponents, c in polynomial.to_dict().items()
            }
            return context.from_dict(homogeneous).compose(*parts, ctx=images[0].context)

        return Fraction.of(cleared(self.numerator), cleared(self.denominator))


def degree_in(polynomial: fmpz_mpoly, variable: int = 0) -> int:
    return int(polynomial.degrees()[variable])


def coefficients_in(polynomial: fmpz_mpoly, variable: int = 0) -> list[fmpz_mpoly]:
    """The coefficients of the powers of one variable, lowest first, in the same context."""
    groups: list[dict[tuple[int, ...], fmpz]] = [
        {} for _ in range(degree_in(polynomial, variable) + 1)
    ]
    for exponents, c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        groups[exponents[variable]][(*exponents[:variable], 0, *exponents[variable + 1 :])] = c
    return [polynomial.context().from_dict(group) for group in groups]


def height_bits(polynomial: fmpz_mpoly) -> int:
    return max((c.bit_length() for c in polynomial.coeffs()), default=0)


def primitive_in_first(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    """Without its factors free of the first variable."""
    scalar = polynomial.context().constant(0)
    for coefficient in coefficients_in(polynomial):
        scalar = scalar.gcd(coefficient)
    return polynomial / scalar


def without_scalars(polynomial: fmpz_mpoly, scalars: int) -> fmpz_mpoly:
    """Without its factors in the last `scalars` variables alone."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpz]] = {}
    for exponents, c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        key = exponents[:-scalars]
        groups.setdefault(key, {})[(0,) * len(key) + exponents[-scalars:]] = c
    common = 0 * polynomial
    for group in groups.values():
        common = common.gcd(polynomial.context().from_dict(group))
    return polynomial / common if groups else polynomial


def univariate(polynomial: fmpz_mpoly, variable: int = 0) -> fmpz_poly:
    """For a polynomial in which only that variable occurs."""
    values = [fmpz(0)] * (degree_in(polynomial, variable) + 1)
    for exponents, c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        values[exponents[variable]] = c
    return fmpz_poly(values)


def own_part(polynomial: fmpz_mpoly, variable: int = 0) -> fmpz_poly:
    """The product of its factors in that variable alone, up to a number."""
    groups: dict[tuple[int, ...], dict[int, fmpz]] = {}
    for exponents, c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        others = (*exponents[:variable], *exponents[variable + 1 :])
        groups.setdefault(others, {})[int(exponents[variable])] = c
    common = fmpz_poly()
    for group in sorted(groups.values(), key=len):
        common = common.gcd(fmpz_poly([group.get(j, 0) for j in range(max(group) + 1)]))
        if common.is_constant():
            break
    return common


def in_context(polynomial: fmpz_poly, context: fmpz_mpoly_ctx, variable: int = 0) -> fmpz_mpoly:
    """The inverse of `univariate`."""
    before, after = (0,) * variable, (0,) * (context.nvars() - variable - 1)
    return context.from_dict({(*before, j, *after): c for j, c in enumerate(polynomial.coeffs())})


def constant_term(polynomial: fmpz_mpoly) -> fmpz:
    return polynomial[(0,) * polynomial.context().nvars()]


def factorisation(polynomial: fmpz_mpoly) -> list[tuple[fmpz_mpoly, int]]:
    """Irreducible factors and multiplicities. Over Q, since python-flint 0.9 overflows over Z."""
    context = polynomial.context()
    rational = fmpq_mpoly_ctx.get(context.names()).from_dict(polynomial.to_dict())
    return [
        (context.from_dict({e: c.p for e, c in factor.to_dict().items()}), int(multiplicity))
        for factor, multiplicity in rational.factor()[1]
    ]
