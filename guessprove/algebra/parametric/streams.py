"""Laurent series whose coefficients are computed when they are first asked for.

So no precision has to be chosen, and a series may be defined by its own earlier coefficients.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from flint import fmpz_mpoly

from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import ONE, ZERO, T
from guessprove.algebra.polynomials.fractions import Fraction

# A divisor with so many zeros in a row is taken to be zero, which can only lead to a refusal.
_MOST_ZEROS = 64


class Stream:
    """Its coefficients are zero below `order`, and past `last`."""

    def __init__(self, order: int, rule: Callable[[int], Fraction], last: float = math.inf):
        self.order, self.last, self._rule = order, last, rule
        self._known: list[Fraction] = []

    @staticmethod
    def listed(values: Sequence[Fraction]) -> Stream:
        order = next((k for k, value in enumerate(values) if not value.is_zero()), len(values))
        return Stream(order, values.__getitem__, len(values) - 1)

    @staticmethod
    def of(value: Fraction, variable: int = T) -> Stream:
        top, bottom = (
            Stream.listed(list(map(Fraction.of, ring.split(part, variable))))
            for part in (value.numerator, value.denominator)
        )
        return top if value.denominator.is_one() else top * bottom**-1

    def __getitem__(self, index: int) -> Fraction:
        if not self.order <= index <= self.last:
            return ZERO
        while len(self._known) <= index - self.order:
            self._known.append(ring.within_limits(self._rule(self.order + len(self._known))))
        return self._known[index - self.order]

    def terms(self, count: int) -> list[Fraction]:
        return [self[k] for k in range(count)]

    def first_nonzero(self, stop: int) -> int | None:
        return next((k for k in range(self.order, stop) if not self[k].is_zero()), None)

    @cached_property
    def valuation(self) -> int:
        """Raises ZeroDivisionError if it seems to be zero."""
        stop = self.order + _MOST_ZEROS if self.last == math.inf else int(self.last) + 1
        if (found := self.first_nonzero(stop)) is None:
            raise ZeroDivisionError
        return found

    @property
    def is_power_series(self) -> bool:
        return self.first_nonzero(0) is None

    def mapped(self, rule: Callable[[Fraction], Fraction]) -> Stream:
        """By a rule that keeps zero."""
        return Stream(self.order, lambda k: rule(self[k]), self.last)

    def shifted(self, power: int) -> Stream:
        return Stream(self.order + power, lambda k: self[k - power], self.last + power)

    def derivative(self) -> Stream:
        return Stream(self.order - 1, lambda k: self[k + 1] * (k + 1), self.last - 1)

    def integral(self) -> Stream:
        """Of a power series, from 0."""
        return Stream(1, lambda k: self[k - 1] / k, self.last + 1)

    def __neg__(self) -> Stream:
        return self.mapped(Fraction.__neg__)

    def __add__(self, other: Stream) -> Stream:
        order, last = min(self.order, other.order), max(self.last, other.last)
        return Stream(order, lambda k: ring.total([self[k], other[k]]), last)

    def __sub__(self, other: Stream) -> Stream:
        return self + -other

    def __mul__(self, other: Stream) -> Stream:
        def rule(k: int) -> Fraction:
            low, high = max(self.order, k - other.last), min(self.last, k - other.order)
            return ring.total(self[i] * other[k - i] for i in range(int(low), int(high) + 1))

        return Stream(self.order + other.order, rule, self.last + other.last)

    def __pow__(self, exponent: int) -> Stream:
        if exponent < 0:
            scale = self[self.valuation] ** exponent
            unit = self.unit_to(ONE * exponent).mapped(lambda c: c * scale)
            return unit.shifted(self.valuation * exponent)
        if exponent < 2:
            return self if exponent else Stream.listed([ONE])
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def unit_to(self, exponent: Fraction) -> Stream:
        """Any power of this series over its first term, since f g' = exponent f' g."""
        first = self.valuation

        def rule(k: int) -> Fraction:
            reach = range(1, int(min(k, self.last - first)) + 1)
            parts = (self[first + i] * power[k - i] * (exponent * i - (k - i)) for i in reach)
            return ring.total(parts) / (self[first] * k) if k else ONE

        power: Stream = Stream(0, rule, 0 if self.last == first else math.inf)
        return power

    def exp(self) -> Stream:
        """Of a power series with no constant term."""
        value: Stream = Stream(0, lambda k: slope[k - 1] / k if k else ONE)
        slope = Stream(0, self.derivative().__getitem__, self.last - 1) * value
        return value


def evaluated(polynomial: fmpz_mpoly, values: Mapping[int, Stream]) -> Stream:
    """A polynomial in t and in these variables."""
    if not (used := [variable for variable in values if ring.involves(polynomial, [variable])]):
        return Stream.of(Fraction.of(polynomial))
    total, *others = (evaluated(row, values) for row in reversed(ring.split(polynomial, used[0])))
    for row in others:
        total = total * values[used[0]] + row if row.order <= row.last else total * values[used[0]]
    return total


def survivor(candidates: Sequence[fmpz_mpoly], series: Stream) -> fmpz_mpoly:
    """Of distinct irreducible polynomials in y and t, one of which vanishes at the series."""
    left = [(candidate, evaluated(candidate, {ring.Y: series})) for candidate in candidates]
    indices = itertools.count()
    while len(left) > 1:
        index = next(indices)
        left = [(candidate, value) for candidate, value in left if value[index].is_zero()]
    return left[0][0]
