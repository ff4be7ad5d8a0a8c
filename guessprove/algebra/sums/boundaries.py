"""What is left of a telescoping sum: its boundary terms, at every place where they can arise.

Let S(n) be the sum of T(n, k) = R h over the k at which some linear forms are not negative. Let
L = the sum of p_i(n) S^i and G = C h satisfy L(T) = G(n, k + 1) - G(n, k) formally.

Each limit, argument of Gamma and divisor changes its sign on a line. Put n = M m + r, so that these
lines have whole slopes in m, and mark the k near each. For large m the marked k form *bands* in a
fixed order. Between two bands nothing changes, for n, ..., n + order: T is zero or out of range, or
the formal identity is one of numbers, and telescopes. So L(S) is a sum over the bands of values of
T and G. In one band they are rational multiples of each other, and so hypergeometric in m.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    constant_term,
    factorisation,
    own_part,
)
from guessprove.algebra.polynomials.rows import past_roots
from guessprove.algebra.sums.terms import Point, Term, at, has_parameter, is_integer, put
from guessprove.errors import NoProof

_MAX_MARKS = 2_000


class UndefinedTerm(ArithmeticError):
    """At this n, and at all larger ones in its class, the sum has an undefined term."""

    def __init__(self, n: int):
        self.n = n


@dataclass(frozen=True)
class Remainder:
    """L(S) on one class, for m >= `settled`: a sum of terms with these ratios h(m + 1) / h(m)."""

    ratios: list[Fraction]
    settled: int


def telescopes(term: Term, telescoper: Sequence[fmpz_mpoly], certificate: Fraction) -> bool:
    """The formal identity, divided by h(n, k)."""
    n, k = certificate.context.gens()[:2]
    total = certificate - at(certificate, (n, k + 1)) * term.quotient((n, k), (n, k + 1))
    for i, row in enumerate(telescoper):
        total += at(term.rational, (n + i, k)) * term.quotient((n, k), (n + i, k)) * row
    return total.is_zero()


def remainders(
    term: Term,
    bounds: Sequence[fmpz_mpoly],
    telescoper: Sequence[fmpz_mpoly],
    certificate: Fraction,
) -> list[Remainder]:
    """One for each class of n. The `bounds` limit k on both sides. May raise UndefinedTerm."""
    lines = lines_of(term, bounds, certificate)
    modulus = period(lines)
    if modulus > limits.STEP:
        raise NoProof(f"the sum has {modulus:,} cases, past the limit of {limits.STEP}")
    m, k = certificate.context.gens()[:2]
    return [
        _Class(term, bounds, telescoper, certificate, m * modulus + r, m, k).remainder(lines)
        for r in range(modulus)
    ]


def lines_of(term: Term, bounds: Sequence[fmpz_mpoly], certificate: Fraction) -> list[fmpz_mpoly]:
    return [*bounds, *_lines(term), *_linear_factors(certificate.denominator)]


def period(lines: Sequence[fmpz_mpoly]) -> int:
    return math.lcm(*(int(fmpq(_slope(x, 0), _slope(x, 1)).q) for x in lines if _slope(x, 1)))


def _slope(line: fmpz_mpoly, variable: int) -> fmpz:
    return constant_term(line.derivative(variable))


def _lines(term: Term) -> Iterator[fmpz_mpoly]:
    for part in (term, *term.all_divisors()):
        yield from (x.numerator for x, _ in part.gammas() if is_integer(x))
    for divisor in term.all_divisors():
        yield from _linear_factors(divisor.rational.numerator)


def _linear_factors(polynomial: fmpz_mpoly) -> Iterator[fmpz_mpoly]:
    """An irreducible polynomial of higher degree in one linear form has no integer zero."""
    for factor, _ in factorisation(polynomial):
        in_n, in_k = factor.derivative(0), factor.derivative(1)
        if has_parameter(factor):
            yield from _linear_factors(_simplest_coefficient(factor))
        elif factor.total_degree() == 1:
            yield factor
        elif in_n * in_k.leading_coefficient() != in_k * in_n.leading_coefficient():
            raise NoProof(f"the zeros of the divisor {str(factor)[:60]} are not on lines")


def _simplest_coefficient(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    """Of a monomial in the parameters. Where the polynomial is zero identically, so is that."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpz]] = {}
    for exponents, c in polynomial.to_dict().items():
        groups.setdefault(exponents[2:], {})[(*exponents[:2], *[0] * len(exponents[2:]))] = c
    return min(map(polynomial.context().from_dict, groups.values()), key=fmpz_mpoly.total_degree)


@dataclass
class _Class:
    """One residue class of n. Each answer holds for all m >= `settled`, which grows as needed."""

    term: Term
    bounds: Sequence[fmpz_mpoly]
    telescoper: Sequence[fmpz_mpoly]
    certificate: Fraction
    n: fmpz_mpoly
    m: fmpz_mpoly
    k: fmpz_mpoly
    settled: int = 0

    def remainder(self, lines: Sequence[fmpz_mpoly]) -> Remainder:
        bands = self._bands(lines)
        sums: list[list[tuple[Point, Fraction]]] = [list(self._values(band)) for band in bands]
        for place, (before, after) in enumerate(itertools.pairwise(bands)):
            bottom, top = (self.n, before[-1] + 1), (self.n, after[0])
            self._is_positive(top[1] - bottom[1])
            if list(self._values([bottom[1]])):
                sums[place].append((bottom, -self._at(self.certificate, bottom)))
                sums[place + 1].append((top, self._at(self.certificate, top)))
        ratios = [self._ratio(values) for values in sums if values]
        return Remainder(list(filter(None, ratios)), self.settled)

    def _bands(self, lines: Sequence[fmpz_mpoly]) -> list[list[fmpz_mpoly]]:
        """Runs of consecutive k, which reach one past every change of sign."""
        marks: set[tuple[int, int]] = set()
        for line in lines:
            moved = [put(line, (self.n + i, self.k)) for i in (0, len(self.telescoper) - 1)]
            if in_k := _slope(line, 1):
                roots = [fmpq(value - constant_term(x), in_k) for x in moved for value in (0, 1)]
                near = range(int(min(roots).floor()) - 1, int(max(roots).ceil()) + 2)
                marks.update((int(-_slope(moved[0], 0) // in_k), j) for j in near[: _MAX_MARKS + 1])
            else:
                self._is_positive(moved[0])
        if len(marks) > _MAX_MARKS:
            raise NoProof(f"the sum has more than {_MAX_MARKS:,} boundary terms")
        runs = itertools.groupby(enumerate(sorted(marks)), lambda x: (x[1][0], x[1][1] - x[0]))
        return [[self.m * slope + j for _, (slope, j) in run] for _, run in runs]

    def _values(self, band: Sequence[fmpz_mpoly]) -> Iterator[tuple[Point, Fraction]]:
        """The terms of L(S) at these k, as multiples of an h that is not zero."""
        for k, (i, row) in itertools.product(band, enumerate(self.telescoper)):
            point = self.n + i, k
            inside = all(self._is_positive(put(bound, point) + 1) for bound in self.bounds)
            if inside and self._is_nonzero(point):
                weight = put(row, (self.n, self.k))
                yield point, self._at(self.term.rational, point) * weight

    def _is_nonzero(self, point: Point) -> bool:
        def is_pole(x: Fraction) -> bool:
            return is_integer(x) and not self._is_positive(put(x.numerator, point))

        order = self.term.order(is_pole)
        if order < 0 or any(
            divisor.order(is_pole) > 0 or self._vanishes(put(divisor.rational.numerator, point))
            for divisor in self.term.all_divisors()
        ):
            raise UndefinedTerm(int(_slope(point[0], 0) * self.settled + constant_term(point[0])))
        return order == 0

    def _is_positive(self, value: fmpz_mpoly) -> bool:
        slope, constant = _slope(value, 0), constant_term(value)
        if slope:
            self.settled = max(self.settled, int(fmpq(-constant, slope).floor()) + 2)
        return bool((slope or constant) > 0)

    def _vanishes(self, value: fmpz_mpoly) -> bool:
        if not value.is_zero():
            self.settled = past_roots(own_part(value), self.settled)
        return value.is_zero()

    def _at(self, value: Fraction, point: Point) -> Fraction:
        self._vanishes(put(value.denominator, point))
        return at(value, point)

    def _ratio(self, values: Sequence[tuple[Point, Fraction]]) -> Fraction | None:
        """None if they add up to zero."""
        origin, step = values[0][0], (self.m + 1, self.k)
        first, *others = (self.term.quotient(origin, point) * c for point, c in values)
        total = sum(others, first)
        if self._vanishes(total.numerator):
            return None
        following = put(origin[0], step), put(origin[1], step)
        return self.term.quotient(origin, following) * at(total, step) / total
