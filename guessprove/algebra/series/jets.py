"""The first terms of a Laurent series whose coefficients are rational functions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.series.fractional import Expansion


def order_at_zero(function: Fraction) -> int:
    """Of a nonzero function, in its first variable."""
    parts = function.numerator, function.denominator
    top, bottom = (int(min(exponents[0] for exponents in part.monoms())) for part in parts)
    return top - bottom


@dataclass(frozen=True)
class Jet:
    """The coefficients from the power `first` on. Nothing is known of the later ones."""

    first: int
    terms: Sequence[Fraction]

    @staticmethod
    def of(function: Fraction, count: int) -> Jet:
        """In its first variable."""
        first = 0 if function.is_zero() else order_at_zero(function)
        expansion = Expansion(function / Fraction.of(function.context.gen(0)) ** first)
        return Jet(first, [expansion[n] for n in range(count)])

    @property
    def stop(self) -> int:
        return self.first + len(self.terms)

    def __getitem__(self, power: int) -> Fraction:
        return self.terms[power - self.first] if power >= self.first else self.terms[0] * 0

    def __add__(self, other: Jet | Fraction) -> Jet:
        if isinstance(other, Fraction):
            other = Jet(0, [other, *[other * 0] * self.stop])
        first, stop = min(self.first, other.first), min(self.stop, other.stop)
        return Jet(first, [self[n] + other[n] for n in range(first, stop)])

    def __sub__(self, other: Jet) -> Jet:
        return self + Jet(other.first, [-term for term in other.terms])

    def __mul__(self, other: Jet | Fraction) -> Jet:
        if isinstance(other, Fraction):
            return Jet(self.first, [term * other for term in self.terms])
        mine, theirs, zero = self.terms, other.terms, self.terms[0] * 0
        count = min(len(mine), len(theirs))
        terms = [sum((mine[i] * theirs[n - i] for i in range(n + 1)), zero) for n in range(count)]
        return Jet(self.first + other.first, terms)

    def derivative(self) -> Jet:
        return Jet(self.first - 1, [term * n for n, term in enumerate(self.terms, self.first)])
