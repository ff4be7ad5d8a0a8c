"""Formal solutions of a recurrence (Birkhoff and Trjitzinsky), with a constant fitted to the terms.

With x = n^(-1/d), the quotient a(n+1)/a(n) is r (n+1)^k U(x) for a series U. Its coefficients are
found one after another in floating point, and summing log(U) gives the expansion. Nothing here is
proved.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz_poly

from guessprove.algebra.asymptotics.sequences import factorial_power
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, acb, acb_poly, arb, product
from guessprove.algebra.numbers.roots import Root
from guessprove.algebra.polynomials.rows import Rows

BITS = 640
TERMS = 1_024
_ORDERS = 12
_RAMIFICATIONS = (1, 2, 3, 4, 6)
_LEAST_BITS = 20


@dataclass(frozen=True)
class Formal:
    """constant * n!^factorial * rate^n * exp(the sum of logs[j] n^(1 - j/d)), for j from 1.

    For j = d, that term is logs[d] log(n) instead.
    """

    factorial: fmpq
    rate: Root
    ramification: int
    logs: Sequence[Ball]

    def at(self, n: int) -> Ball:
        d, size = self.ramification, arb(n)
        parts = (
            c * (size.log() if j == d else size ** arb(fmpq(d - j, d)))
            for j, c in enumerate(self.logs)
        )
        return (sum(parts) + (size + 1).lgamma() * self.factorial).exp() * self.rate.ball() ** n

    def tail(self) -> list[Ball]:
        """The series in x that multiplies the leading term."""
        logs, found = self.logs[self.ramification + 1 :], [acb(1)]
        for n in range(1, len(logs) + 1):
            found.append(sum(k * logs[k - 1] * found[n - k] for k in range(1, n + 1)) / n)
        return found


def fitted(rows: Rows, terms: Sequence[fmpq], count: int) -> tuple[Formal, Ball] | None:
    """The first solution to which the terms seem proportional, and the constant, with its error."""
    for formal in _solutions(rows, max(count + 2, _ORDERS)):
        early, odd, late = (
            acb(terms[n]) / formal.at(n) for n in (TERMS * 3 // 4, TERMS - 1, TERMS)
        )
        constant = late.real.mid() + arb(0, (abs(late - early) + abs(late - odd)).upper())
        if not balls.may_be_zero(constant) and constant.rel_accuracy_bits() >= _LEAST_BITS:
            return formal, constant
    return None


def _solutions(rows: Rows, orders: int) -> Iterator[Formal]:
    factorial = factorial_power(rows)
    sizes = [row.degree() + factorial * i if row else None for i, row in enumerate(rows)]
    edge = [
        row.leading_coefficient() * (size == sizes[-1])
        for row, size in zip(rows, sizes, strict=True)
    ]
    rates = [r for r in Root.all_of(fmpz_poly(edge)) if r.is_real and not r.is_zero()]
    for rate in sorted(rates, key=lambda r: -abs(r.ball()).mid()):
        for d in sorted({factorial.q.lcm(k) for k in _RAMIFICATIONS}):
            quotients = list(_Riccati(rows, factorial, rate, int(d), orders).solutions([acb(1)]))
            yield from (Formal(factorial, rate, int(d), _summed(u, int(d))) for u in quotients)
            if quotients:
                break


def _binomial(shift: int, exponent: fmpq, step: int, count: int) -> Ball:
    """(1 + shift x^step)^exponent"""
    terms, c = [fmpq(0)] * count, fmpq(1)
    for k, position in enumerate(range(0, count, step)):
        terms[position], c = c, c * (exponent - k) * shift / (k + 1)
    return acb_poly(terms)


def _is_tiny(value: Ball) -> bool:
    return bool(abs(value.mid()) < arb(2) ** (-BITS // 2))


class _Riccati:
    def __init__(self, rows: Rows, factorial: fmpq, rate: Root, d: int, orders: int):
        self.d, self.wanted = d, d * orders
        self.count = count = self.wanted + d * len(rows) + 1
        top = rows[-1].degree() + factorial * (len(rows) - 1)
        self._rows, factor = [], acb_poly([1 / acb(rows[-1].leading_coefficient())])
        for i, row in enumerate(rows):
            spread = acb_poly(fmpz_poly(row.coeffs()[::-1]).inflate(d))
            shift = int((top - row.degree() - factorial * i) * d) if row else 0
            self._rows.append(product(spread.left_shift(shift), factor, count))
            factor = product(factor, _binomial(i + 1, factorial, d, count), count) * rate.ball()
        self._shifts = [
            [_binomial(k, fmpq(-j, d), d, count).left_shift(j) for j in range(self.wanted + 1)]
            for k in range(len(rows) - 1)
        ]

    def _residual(self, known: Sequence[Ball]) -> Ball:
        total = self._rows[-1]
        for row, shifts in zip(self._rows[-2::-1], reversed(self._shifts), strict=True):
            moved = sum(
                (s * c for s, c in zip(shifts, known, strict=False) if not c.is_zero()), acb_poly()
            )
            total = product(total, moved, self.count) + row
        return total

    def solutions(self, known: list[Ball]) -> Iterator[list[Ball]]:
        """The real ones that begin so, the largest first."""
        if len(known) > self.wanted:
            yield known
            return
        trials = list(map(acb, range(len(self._rows) if len(known) <= self.d else 2)))
        residuals = [self._residual([*known, trial]) for trial in trials]
        first = next(
            (k for k in range(self.count) if not all(_is_tiny(r[k]) for r in residuals)), 0
        )
        values = acb_poly.interpolate(trials, [r[first].mid() for r in residuals]).coeffs()
        roots = _real_roots([acb(0) if _is_tiny(c) else c.mid() for c in values])
        for root in roots:
            yield from self.solutions([*known, root])
        if not roots and len(known) > 2 * self.d:
            yield known  # A logarithm comes next.


def _real_roots(coefficients: list[Ball]) -> list[Ball]:
    whole = acb_poly(coefficients)
    zeros = next((k for k, c in enumerate(whole.coeffs()) if not c.is_zero()), 0)
    rest = whole.right_shift(zeros)
    try:
        roots = (
            rest.roots(tol=arb(2) ** (60 - BITS), maxprec=4 * BITS)
            if rest.degree() > 1
            else [-rest[0] / rest[1]] * (rest.degree() == 1)
        )
    except ValueError:
        roots = []
    real = [acb(root.real.mid()) for root in roots if _is_tiny(root.imag)] + [acb(0)] * bool(zeros)
    return sorted(real, key=lambda root: -root.real)


def _summed(quotient: list[Ball], d: int) -> list[Ball]:
    """The sum S, with S(n + 1) - S(n) = log U."""
    count, logs = len(quotient), [acb(0)]
    for n in range(1, count):
        logs.append(
            quotient[n] - sum((k * logs[k] * quotient[n - k] for k in range(1, n)), acb(0)) / n
        )
    rest, found = acb_poly(logs), [acb(0)]
    for j in range(1, count):
        if j == d:
            step = acb_poly(
                [0 if k % d else fmpq((-1) ** (k // d), k // d + 1) for k in range(count)]
            )
        else:
            step = _binomial(1, fmpq(d - j, d), d, count + d).right_shift(d)
        value = (rest[j] / step[0]).mid()
        found.append(acb(0) if _is_tiny(value) else value)
        rest -= (step * value).left_shift(j)
    return found
