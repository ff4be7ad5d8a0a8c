"""Quotients of an extension by powers of one element, with no inverse computed.

An inverse has a discriminant as its denominator, which is far larger than anything else in sight.
"""

from __future__ import annotations

from dataclasses import dataclass

from guessprove.algebra.algebraic.extension import Extension
from guessprove.algebra.polynomials.fractions import Fraction


class Localisation:
    """`divisor` is invertible in the extension."""

    def __init__(self, extension: Extension, divisor: Fraction):
        self.extension = extension
        self._powers = [extension.one, divisor]

    def power(self, exponent: int) -> Fraction:
        while len(self._powers) <= exponent:
            self._powers.append(self.extension.multiply(self._powers[-1], self._powers[1]))
        return self._powers[exponent]


@dataclass(frozen=True)
class Localised:
    """value / divisor^exponent. It is seen to be zero only once `reduced`."""

    ring: Localisation
    value: Fraction
    exponent: int = 0

    def reduced(self) -> Localised:
        return Localised(self.ring, self.ring.extension.reduce(self.value), self.exponent)

    def is_zero(self) -> bool:
        return self.value.is_zero()

    def _over(self, exponent: int) -> Fraction:
        if exponent == self.exponent:
            return self.value
        return self.reduced().value * self.ring.power(exponent - self.exponent)

    def __add__(self, other: Localised | int) -> Localised:
        if isinstance(other, int):
            other = Localised(self.ring, self.ring.extension.one * other)
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        exponent = max(self.exponent, other.exponent)
        return Localised(self.ring, self._over(exponent) + other._over(exponent), exponent)

    def __sub__(self, other: Localised) -> Localised:
        return self + other * -1

    def __mul__(self, other: Localised | int) -> Localised:
        if isinstance(other, int):
            return Localised(self.ring, self.value * other, self.exponent)
        return Localised(self.ring, self.value * other.value, self.exponent + other.exponent)
