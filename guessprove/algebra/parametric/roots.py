"""The power series that are roots of a polynomial in y, t and the parameters.

Put y = (some first terms) + t^m G, and remove the common power of t. The degree in G of what is
left at t = 0 counts the roots that begin so. If it is 1, the equation gives each coefficient of G
from the earlier ones.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import GENERATORS, RING, T, Y
from guessprove.algebra.parametric.streams import Stream, evaluated
from guessprove.algebra.polynomials.fractions import Fraction, factorisation


@dataclass(frozen=True)
class Roots:
    """Those that begin with the `first` terms. `rest` is the polynomial of G."""

    polynomial: fmpz_mpoly
    first: tuple[Fraction, ...]
    rest: fmpz_mpoly

    @staticmethod
    def starting(polynomial: fmpz_mpoly, first: Sequence[Fraction] = ()) -> Roots:
        found = Roots(polynomial, (), _without_t(polynomial))
        for term in first:
            found = found.continued(term)
        return found

    @staticmethod
    def isolating(polynomial: fmpz_mpoly, series: Stream) -> Roots:
        """Of a square-free polynomial: at most one, and that the series if it is a root."""
        found = Roots.starting(polynomial, series.terms(1))
        while found.count > 1:
            found = found.continued(series[len(found.first)])
        return found

    def continued(self, term: Fraction) -> Roots:
        limits.require(len(self.first), limits.PARAMETRIC_TERMS, "the number of terms of a root")
        moved = ring.put(self.rest, Y, term + GENERATORS[T] * GENERATORS[Y]).numerator
        return Roots(self.polynomial, (*self.first, term), _without_t(moved))

    @cached_property
    def at_origin(self) -> fmpz_mpoly:
        return self.rest.subs({T: 0})

    @property
    def count(self) -> int:
        return int(self.at_origin.degrees()[Y])

    def each(self) -> Iterator[Roots]:
        """Of a square-free polynomial, one at a time: those with rational coefficients."""
        if self.count == 1:
            yield self
            return
        for factor, _ in factorisation(self.at_origin):
            if len(rows := ring.split(factor, Y)) == 2:
                yield from self.continued(Fraction.of(-rows[0], rows[1])).each()

    @property
    def divisor(self) -> fmpz_mpoly:
        """By which the one root's later terms are divided."""
        return ring.split(self.at_origin, Y)[1]

    @cached_property
    def series(self) -> Stream:
        assert self.count == 1
        tail: Stream = Stream(0, lambda k: -others[k] / self.divisor)
        others = evaluated(self.rest - self.divisor * RING.gen(Y), {Y: tail})
        return Stream.listed(self.first) + tail.shifted(len(self.first))


def _without_t(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    return polynomial / RING.gen(T) ** ring.valuation(polynomial, T)


def irreducible_factors(polynomial: fmpz_mpoly) -> list[fmpz_mpoly]:
    """Those with y in them."""
    return [factor for factor, _ in factorisation(polynomial) if ring.involves(factor, [Y])]


def deciding_terms(polynomial: fmpz_mpoly) -> int:
    """A root whose coefficients vanish below this power of t is zero, by its Newton polygon."""
    lowest = next(itertools.filterfalse(fmpz_mpoly.is_zero, ring.split(polynomial, Y)))
    return ring.valuation(lowest, T) + 1
