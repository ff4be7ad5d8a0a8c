"""Closure: an operator for a polynomial in sequences, or in series, that have operators.

Each of those is a linear form in a few symbols, on which the shift or the derivative acts. The
images of the polynomial then stay in a space of finite dimension, and so become dependent.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from flint import fmpz_mat, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import GENERATORS, ONE, RING, SYMBOLS, ZERO, N, Rows, T
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.linear import bareiss_relation
from guessprove.errors import NoProof

# Independence at one point is independence.
_POINT = [1_000_003 + 7_919 * k * k for k in range(RING.nvars())]


@dataclass(frozen=True)
class Recurrence:
    """The sum of rows[i](n) a(n + i) is zero for n >= `start`."""

    rows: Rows
    start: int

    @property
    def order(self) -> int:
        return len(self.rows) - 1

    @cached_property
    def regular_from(self) -> int:
        return ring.past_roots(self.rows[-1], self.start)

    def after(self, inner: Sequence[fmpz_mpoly]) -> Recurrence:
        """From a recurrence for L(a), one for a."""
        rows = [ZERO.numerator] * (self.order + len(inner))
        for i, outer in enumerate(self.rows):
            for j, row in enumerate(inner):
                rows[i + j] += outer * ring.shifted(row, i)
        return Recurrence(ring.primitive(rows), ring.past_roots(ring.content(rows), self.start))


class Closure(ABC):
    def __init__(self) -> None:
        # Of each symbol, under the operator.
        self.images: dict[int, Fraction] = {}

    def symbol(self) -> int:
        if len(self.images) == len(SYMBOLS):
            raise NoProof(f"with parameters, closure takes at most {len(SYMBOLS)} symbols")
        self.images[found := SYMBOLS[len(self.images)]] = ZERO
        return found

    @abstractmethod
    def step(self, value: Fraction) -> Fraction: ...

    def annihilator(self, value: Fraction) -> Rows:
        vectors: list[dict[tuple[int, ...], fmpz_mpoly]] = []
        scales: Rows = []
        while len(vectors) <= limits.PARAMETRIC_DEGREE:
            below = ring.monomials(value.denominator, list(self.images))
            if len(below) > 1:
                raise NoProof("it divides by a term or a series; multiply it through")
            [(divisor, scale)] = below.items()
            above = ring.monomials(value.numerator, list(self.images))
            vectors.append({tuple(map(int.__sub__, e, divisor)): c for e, c in above.items()})
            scales.append(scale)
            if weights := _relation(vectors):
                return [w * s for w, s in zip(weights, scales, strict=True)]
            value = self.step(value)
        raise NoProof(f"with parameters, closure ends at the order {limits.PARAMETRIC_DEGREE}")


def _relation(vectors: Sequence[dict[tuple[int, ...], fmpz_mpoly]]) -> Rows | None:
    keys = sorted(set().union(*vectors)) or [()]
    matrix = [[vector.get(key, ZERO.numerator) for key in keys] for vector in vectors]
    if fmpz_mat([[entry(*_POINT) for entry in row] for row in matrix]).rank() == len(matrix):
        return None
    return bareiss_relation(matrix, ONE.numerator)


class Shifts(Closure):
    """Every identity between the symbols is one of values, for n >= `settled`."""

    settled = 0

    def sequence(
        self, recurrence: Recurrence, slope: int = 1, low: int = 0
    ) -> Callable[[int], Fraction]:
        """For each shift from `low` on, the term at slope * n + shift."""
        symbols = [self.symbol() for _ in range(recurrence.order)]

        @cache
        def term(shift: int) -> Fraction:
            if shift - low < len(symbols):
                return GENERATORS[symbols[shift - low]]
            first = shift - len(symbols)
            *rows, leading = (
                ring.put(r, N, GENERATORS[N] * slope + first) for r in recurrence.rows
            )
            return -ring.total(row * term(first + i) for i, row in enumerate(rows)) / leading

        self.images |= {symbol: term(low + i + slope) for i, symbol in enumerate(symbols)}
        self.settled = max(self.settled, -((low - recurrence.regular_from) // slope))
        return term

    def step(self, value: Fraction) -> Fraction:
        return self._shifted(value.numerator) / self._shifted(value.denominator)

    def _shifted(self, polynomial: fmpz_mpoly) -> Fraction:
        return ring.total(
            math.prod(map(pow, self.images.values(), powers), start=ONE) * ring.shifted(c, 1)
            for powers, c in ring.monomials(polynomial, list(self.images)).items()
        )

    def reciprocal(self, value: Fraction) -> Fraction:
        """Of a product of hypergeometric terms. From `settled` on, it is always zero or never."""
        own = [symbol for symbol in self.images if ring.involves(value.numerator, [symbol])]
        ratios = [self.images[symbol] / GENERATORS[symbol] for symbol in own]
        parts = ring.monomials(value.numerator, own)
        if len(parts) != 1 or any(x.is_zero() or ring.involves(x, SYMBOLS) for x in ratios):
            raise NoProof(
                "a divisor is not shown to stay nonzero; multiply the claim through by it"
            )
        for polynomial in (*parts.values(), *(ratio.numerator for ratio in ratios)):
            self.settled = ring.past_roots(polynomial, self.settled)
        return value**-1

    def recurrence(self, value: Fraction) -> Recurrence:
        return Recurrence(ring.primitive(self.annihilator(value)), self.settled)


class Derivatives(Closure):
    def series(self, operator: Rows) -> Callable[[int], Fraction]:
        """For each order, that derivative of a solution."""
        symbols = [self.symbol() for _ in operator[1:]]
        known = [GENERATORS[symbol] for symbol in symbols]
        known.append(-ring.total(map(Fraction.__mul__, known, operator)) / operator[-1])
        self.images |= dict(zip(symbols, known[1:], strict=True))

        def derivative(order: int) -> Fraction:
            while len(known) <= order:
                known.append(self.step(known[-1]))
            return known[order]

        return derivative

    def step(self, value: Fraction) -> Fraction:
        inner = (value.derivative(symbol) * image for symbol, image in self.images.items())
        return ring.total([value.derivative(T), *inner])


def on_coefficients(operator: Rows) -> tuple[Rows, int]:
    """(R, s) such that R at n, applied to the terms, is the operator's coefficient of t^(n + s)."""
    parts: dict[int, fmpz_mpoly] = {}
    falling = ONE.numerator
    for i, row in enumerate(operator):
        for j, c in enumerate(ring.split(row, T)):
            if c:
                parts[j - i] = parts.get(j - i, ZERO.numerator) + c * falling
        falling *= RING.gen(N) - i
    top = max(parts)
    rows = (parts.get(top - i, ZERO.numerator) for i in range(top - min(parts) + 1))
    return [ring.shifted(row, i) for i, row in enumerate(rows)], top


def determining_terms(operator: Rows) -> int:
    """A Laurent series solution is zero if its coefficients are, below this power of t."""
    rows, _ = on_coefficients(operator)
    return ring.past_roots(ring.shifted(rows[-1], 1 - len(rows)))
