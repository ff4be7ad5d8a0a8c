"""Solutions of a differential equation at an ordinary or regular singular point, with tail bounds.

The operator is a sum of s^j Q_j(s d/ds), where Q_0 has the full order. A solution is a sum of
s^(e+n) y_n[l] log(s)^l / l!. On those, s d/ds acts as e + n + N, where N shifts l and has norm 1.
So

    Q_0(e + n + N) y_n = - sum over j > 0 of Q_j(e + n - j + N) y_(n-j).

Lemma (a plain form of Mezzarobba's truncation bounds). Let b_j bound the norm of Q_j / Q_0 for all
n >= M, and let the sum of the b_j R^j be at most 1. By induction, |y_n| R^n is then never more than
its largest value at the last few n below M.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import fmpq, fmpz_poly

from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, Imprecise, acb, acb_poly, arb, product
from guessprove.algebra.polynomials.rows import trim

# The coefficients y_n, each a list by the power of the logarithm with no exact zero at its end.
Coefficients = list[list[Any]]
# The Taylor coefficient of the given order of Q_j, at e + n.
Parts = Callable[[int, int, int], Any]


def falling(order: int) -> fmpz_poly:
    return math.prod((fmpz_poly([-k, 1]) for k in range(order)), start=fmpz_poly([1]))


def extend(
    known: Coefficients, count: int, parts: Parts, width: int, free: Mapping[int, Sequence[Any]]
) -> None:
    """Over any field. Where Q_0 has a root at e + n, `free[n]` are as many first entries of y_n."""
    for n in range(len(known), count):
        right: list[Any] = []
        for j in range(1, min(width, n + 1)):
            earlier = known[n - j]
            for d in range(len(earlier)):
                factor = parts(j, d, n - j)
                for position, y in enumerate(earlier[d:]):
                    if position < len(right):
                        right[position] += factor * y
                    else:
                        right.append(factor * y)
        given, right = list(free.get(n, ())), trim(right)
        factors = [parts(0, len(given) + d, n) for d in range(len(right))]
        solved: list[Any] = []
        for total in reversed(right):
            for factor, y in zip(factors[1:], solved, strict=False):
                total += factor * y
            solved.insert(0, -total / factors[0])
        known.append(trim(given + solved))


class Local:
    """An operator with balls as its coefficients. Its rows are exactly 0 where Q_0 needs that."""

    def __init__(self, rows: Sequence[Ball], vanishing: int):
        """`vanishing` is the order of the zero of the last row."""
        self.order = order = len(rows) - 1
        width = max(len(row) - i for i, row in enumerate(rows)) + order - vanishing
        bases = [acb_poly(falling(i)) for i in range(order + 1)]
        self._taylor: list[list[Ball]] = []
        for j in range(width):
            powers = (j + i - order + vanishing for i in range(order + 1))
            terms = (b * row[k] for b, row, k in zip(bases, rows, powers, strict=True) if k >= 0)
            self._taylor.append([sum(terms, acb_poly())])

    def parts(self, exponent: Ball) -> Parts:
        def value(j: int, d: int, n: int) -> Ball:
            known = self._taylor[j]
            while len(known) <= d:
                known.append(known[-1].derivative() * acb(fmpq(1, len(known))))
            return known[d](exponent + n)

        return value

    @property
    def width(self) -> int:
        return len(self._taylor)

    def basis(self, count: int) -> list[Coefficients]:
        """At an ordinary point: the solutions s^k + O(s^order). A polynomial holds all at once."""
        known = [acb_poly([1]).left_shift(k) for k in range(self.order)]
        first, *others = (part for part, *_ in self._taylor)
        points = list(map(acb, range(count)))
        for n in range(self.order, count):
            terms = zip(others, range(n - 1, -1, -1), strict=False)
            total = sum([known[m] * part(points[m]) for part, m in terms], acb_poly())
            known.append(total * (-1 / first(points[n])))
        return [[[y[k]] for y in known] for k in range(self.order)]

    def radius(self, exponent: Ball, count: int) -> Ball:
        """The R of the lemma, for M = count. The quotients are series in 1 / (e + n + N)."""
        size = exponent.real + count - 1
        if not size > 3 * self.order:
            raise Imprecise
        sizes = []
        for j, (part, *_) in enumerate(self._taylor):
            moved = balls.shifted(part, -j)
            sizes.append([abs(moved[k]) / size ** (self.order - k) for k in range(self.order + 1)])
        least = sizes[0][-1] - sum(sizes[0][:-1])
        if not least > 0:
            raise Imprecise
        bounds = [(sum(own) / least).upper() for own in sizes[1:]]
        total = acb_poly([0, *bounds])
        radius = min(
            ((1 / b.root(j)).lower() for j, b in enumerate(bounds, 1) if b > 0), default=arb(1)
        )
        while not total(radius).real <= 1:
            radius = (radius * 0.93).lower()
        return radius

    def jet(self, known: Coefficients, exponent: Ball, radius: Ball, point: Ball) -> Ball:
        """The first Taylor coefficients of a solution at a point, at most radius / 2 from 0.

        Past the last root of Q_0, no higher power of the logarithm can appear.
        """
        count, order = len(known), self.order
        if not abs(point) * 2 <= radius:
            raise Imprecise
        last = range(max(count - self.width, 0), count)
        size = max(((abs(y) * radius**n).upper() for n in last for y in known[n]), default=arb(0))
        # The terms n^k 2^-n fall by a factor of at least 0.7, as count > 3k.
        tails = [
            4 * size * (count / abs(point)) ** k * (abs(point) / radius) ** count
            for k in range(order)
        ]
        ratios = [(-1 / point) ** k for k in range(order)]
        logarithm = acb_poly([point.log(), *(-ratios[k] / k for k in range(1, order))])
        factor, total = _binomial(point, exponent, order), acb_poly()
        for power in range(max(map(len, known), default=0)):
            series = acb_poly([y[power] if power < len(y) else 0 for y in known])
            values = []
            for k, tail in enumerate(tails):
                values.append(series(point) + balls.within(tail))
                series = series.derivative() * acb(fmpq(1, k + 1))
            total += product(factor, acb_poly(values), order)
            factor = product(factor, logarithm, order) * acb(fmpq(1, power + 1))
        return total


def _binomial(point: Ball, exponent: Ball, count: int) -> Ball:
    """(point + x)^exponent."""
    terms = [acb(1) if exponent.is_zero() else point**exponent]
    for k in range(1, count):
        terms.append(terms[-1] * (exponent - k + 1) / (k * point))
    return acb_poly(terms)
