"""Algebraic numbers: an irreducible polynomial, and a ball that holds one of its roots."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, Imprecise, acb, acb_poly
from guessprove.algebra.series import Number
from guessprove.errors import NoProof

_MOST_BITS = 2**16


class TooLarge(NoProof):
    def __init__(self, reason: str = "an algebraic number has too high a degree"):
        super().__init__(reason)


@dataclass(frozen=True, eq=False)
class Root:
    polynomial: fmpz_poly
    isolating: Ball

    @staticmethod
    def of(value: Number) -> Root:
        return Root(fmpz_poly([-fmpq(value).p, fmpq(value).q]), None)

    @staticmethod
    def all_of(polynomial: fmpz_poly) -> list[Root]:
        """Each once."""
        factors = (factor for factor, _ in polynomial.factor()[1])
        return [Root(f, ball) for f in factors for ball in _balls(tuple(f.coeffs()), 64)]

    @staticmethod
    def select(polynomial: fmpz_poly, enclose: Callable[[], Ball]) -> Root:
        """The number that `enclose` gives, which is known to be a root."""
        factors = [factor for factor, _ in polynomial.factor()[1]]

        def attempt() -> Root:
            ball = enclose()
            factors[:] = [f for f in factors if balls.may_be_zero(acb_poly(f)(ball))]
            if len(factors) == 1:
                near = _balls(tuple(factors[0].coeffs()), _rounded(balls.precision()))
                if len(near := [root for root in near if root.overlaps(ball)]) == 1:
                    return Root(factors[0], near[0])
            raise Imprecise

        return balls.with_enough_bits(attempt, 128, _MOST_BITS)

    @property
    def degree(self) -> int:
        return self.polynomial.degree()

    @property
    def rational(self) -> fmpq | None:
        return fmpq(-self.polynomial[0], self.polynomial[1]) if self.degree == 1 else None

    def ball(self) -> Ball:
        if self.degree == 1:
            return acb(self.rational)
        count = _rounded(balls.precision())
        while True:
            roots = _balls(tuple(self.polynomial.coeffs()), count)
            if len(near := [root for root in roots if root.overlaps(self.isolating)]) == 1:
                return near[0]
            count *= 2

    @property
    def is_real(self) -> bool:
        """FLINT proves which roots are real, and gives those no imaginary part."""
        return bool(self.ball().imag.is_zero())

    def is_zero(self) -> bool:
        return self.rational == 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Root) or self.polynomial != other.polynomial:
            return False
        return self.degree == 1 or self._index() == other._index()

    def __hash__(self) -> int:
        return hash(tuple(self.polynomial.coeffs()))

    def _index(self) -> int:
        roots = _balls(tuple(self.polynomial.coeffs()), 64)

        def attempt() -> int:
            near = [k for k, root in enumerate(roots) if root.overlaps(self.ball())]
            if len(near) != 1:
                raise Imprecise
            return near[0]

        return balls.with_enough_bits(attempt, 64, _MOST_BITS)

    def conjugate(self) -> Root:
        return self if self.degree == 1 else Root(self.polynomial, self.isolating.conjugate(True))

    def at(self, polynomial: fmpq_poly) -> Root:
        """The value of a polynomial here, by the matrix of its multiples."""
        modulus = fmpq_poly(self.polynomial)
        if (rest := polynomial % modulus).degree() < 1:
            return Root.of(rest[0])
        rows = [rest.left_shift(i) % modulus for i in range(self.degree)]
        matrix = fmpq_mat([[row[j] for j in range(self.degree)] for row in rows])
        return Root.select(matrix.charpoly().numer(), lambda: acb_poly(rest)(self.ball()))

    def __neg__(self) -> Root:
        return self * Root.of(-1)

    def __add__(self, other: Root) -> Root:
        if other.rational is not None:
            return self.at(fmpq_poly([other.rational, 1]))
        if self.degree == 1:
            return other + self
        count = _degree_of_both(self, other) + 1
        factorials = [math.factorial(k) for k in range(count)]
        mine, theirs = (
            fmpq_poly(
                [p / f for p, f in zip(power_sums(x.polynomial, count), factorials, strict=True)]
            )
            for x in (self, other)
        )
        both = mine * theirs
        sums = [both[k] * f for k, f in enumerate(factorials)]
        return Root.select(_from_power_sums(sums), lambda: self.ball() + other.ball())

    def __sub__(self, other: Root) -> Root:
        return self + -other

    def __mul__(self, other: Root) -> Root:
        if other.rational is not None:
            return self.at(fmpq_poly([0, other.rational]))
        if self.degree == 1:
            return other * self
        count = _degree_of_both(self, other) + 1
        pairs = zip(*(power_sums(x.polynomial, count) for x in (self, other)), strict=True)
        return Root.select(
            _from_power_sums([a * b for a, b in pairs]), lambda: self.ball() * other.ball()
        )

    def __pow__(self, power: Number) -> Root:
        """A fractional power is for a positive number."""
        exponent = fmpq(power)
        if exponent < 0:
            if self.is_zero():
                raise ZeroDivisionError
            return (
                Root.select(fmpz_poly(self.polynomial.coeffs()[::-1]), lambda: 1 / self.ball())
                ** -exponent
            )
        if self.polynomial.height_bits() * exponent.p > limits.POLYNOMIAL_BITS // 2**10:
            raise TooLarge
        modulus, value = fmpq_poly(self.polynomial), fmpq_poly([1])
        for bit in bin(int(exponent.p))[2:]:
            value = (value * value).left_shift(int(bit)) % modulus
        whole = self if exponent.p == 1 else self.at(value)
        if exponent.q == 1 or whole.rational == 1:
            return whole
        if whole.degree * exponent.q > limits.NUMBER_DEGREE:
            raise TooLarge
        index = int(exponent.q)
        return Root.select(
            whole.polynomial.inflate(index), lambda: acb(whole.ball().real.root(index))
        )


def _rounded(count: int) -> int:
    """So that few precisions are ever computed."""
    return 64 << max(math.ceil(math.log2(count / 64)), 0)


@lru_cache(maxsize=512)
def _balls(coefficients: tuple[fmpz, ...], count: int) -> list[Ball]:
    with balls.bits(count):
        return [root for root, _ in cast(Any, fmpz_poly(list(coefficients))).complex_roots()]


def _degree_of_both(left: Root, right: Root) -> int:
    if left.degree * right.degree > limits.NUMBER_DEGREE:
        raise TooLarge
    return left.degree * right.degree


def power_sums(polynomial: fmpz_poly, count: int) -> list[fmpq]:
    """Of its roots, from the 0th."""
    degree, slope = polynomial.degree(), polynomial.derivative()
    top = fmpq_poly([slope[degree - 1 - k] for k in range(degree)])
    return series.coefficients(
        series.divide(top, fmpq_poly(polynomial.coeffs()[::-1]), count), count
    )


def _from_power_sums(sums: list[fmpq]) -> fmpz_poly:
    logarithm = fmpq_poly([0, *(-p / k for k, p in enumerate(sums[1:], 1))])
    return fmpq_poly(series.coefficients(series.exp(logarithm, len(sums)), len(sums))[::-1]).numer()
