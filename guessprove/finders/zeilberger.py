"""Zeilberger's algorithm. Gosper's equation is triangular, so it is solved by reduction.

Polynomials in k are lists of polynomials in n. With the term in Gosper's form, a polynomial is
summable if it is a(k) X(k+1) - b(k-1) X(k). Modulo those, few coefficients are left of it.
"""

import itertools
from dataclasses import dataclass

from flint import fmpz_mpoly, fmpz_poly

from guessprove.algebra.operators.ore import add, scale
from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    factorisation,
    in_context,
)
from guessprove.algebra.polynomials.rows import Rows, content, from_plane
from guessprove.algebra.sums.terms import CONTEXT, ONE, Term, at
from guessprove.errors import NoProof

_N, _K = CONTEXT.gens()
_MAX_ORDER, _MAX_SHIFT, _MAX_DEGREE = 24, 300, 1_500


def telescoper(term: Term) -> tuple[Rows, Fraction]:
    """(L, C) of least order such that L(R h) is the difference in k of C h."""
    ratio, shifts, common = term.quotient((_N, _K), (_N, _K + 1)), [], ONE.numerator
    for order in range(_MAX_ORDER + 1):
        shifts.append(
            at(term.rational, (_N + order, _K)) * term.quotient((_N, _K), (_N + order, _K))
        )
        common *= shifts[-1].denominator / shifts[-1].denominator.gcd(common)
        a, b, c = _gosper_form(ratio * Fraction.of(common, common.compose(_N, _K + 1)))
        b = b.compose(_N, _K - 1)
        sides = [shift.numerator * (common / shift.denominator) * c for shift in shifts]
        if degree_in(sides[0], 1) > _MAX_DEGREE:
            break
        if found := _solved(_Images(a, b), sides):
            rows, solution = found
            return rows, solution * Fraction.of(b, c * common)
    raise NoProof(f"Zeilberger's algorithm finds no recurrence of order below {order}")


def _gosper_form(ratio: Fraction) -> tuple[fmpz_mpoly, fmpz_mpoly, fmpz_mpoly]:
    """ratio = a(k) c(k+1) / (b(k) c(k)), where a(k) is prime to each b(k + j)."""
    a, b, c = ratio.numerator, ratio.denominator, ONE.numerator
    tops, bottoms = ([f for f, _ in factorisation(p) if degree_in(f, 1)] for p in (a, b))
    pairs = [(j, g) for f, g in itertools.product(tops, bottoms) if (j := _distance(f, g))]
    for j, g in sorted(pairs, key=lambda pair: pair[0]):
        while (a % (f := g.compose(_N, _K + j))).is_zero() and (b % g).is_zero():
            a, b = a / f, b / g
            for i in range(j):
                c *= g.compose(_N, _K + i)
    return a, b, c


def _distance(f: fmpz_mpoly, g: fmpz_mpoly) -> int:
    """The j > 0 with f(k) = g(k + j), or else 0."""
    mine, theirs = coefficients_in(f, 1), coefficients_in(g, 1)
    if len(mine) != len(theirs) or mine[-1] != theirs[-1]:
        return 0
    j, rest = divmod(mine[-2] - theirs[-2], mine[-1] * (len(mine) - 1))
    shift = int(j[0, 0]) if rest.is_zero() and j.is_constant() else 0
    return shift if 0 < shift <= _MAX_SHIFT and g.compose(_N, _K + shift) == f else 0


@dataclass(frozen=True)
class _Reduced:
    """scale * polynomial = rest + the image of `solution`."""

    scale: fmpz_poly
    rest: Rows
    solution: Rows


class _Images:
    """The image of k^j has the degree j + `rise`, except for at most one j."""

    def __init__(self, a: fmpz_mpoly, b: fmpz_mpoly):
        self._next = _rows(a), _rows(b)
        self.rise = max(map(len, self._next)) - 1
        self._known: list[Rows] = []
        self.exception = None
        if len(self[0]) <= self.rise:
            self.rise -= 1
            lower = self[0][self.rise] if len(self[0]) > self.rise >= 0 else fmpz_poly()
            j, rest = divmod(-lower, _rows(a)[-1])
            if rest.is_zero() and j.degree() < 1 and 0 <= j[0] <= _MAX_DEGREE:
                self.exception = int(j[0])

    def __getitem__(self, j: int) -> Rows:
        while len(self._known) <= j:
            left, right = self._next
            self._known.append(add(left, scale(-1, right)))
            self._next = add(left, [fmpz_poly(), *left]), [fmpz_poly(), *right]
        return self._known[j]

    def reduced(self, rest: Rows, solution: Rows) -> _Reduced:
        total = fmpz_poly([1])
        solution = solution + [fmpz_poly()] * (len(rest) + 1 - len(solution))
        for degree in reversed(range(max(self.rise, 0), len(rest))):
            j = degree - self.rise
            if degree < len(rest) and rest[degree] and len(self[j]) > degree:
                common = rest[degree].gcd(self[j][-1])
                mine, theirs = self[j][-1] // common, rest[degree] // common
                if not mine.is_one():
                    total, rest, solution = total * mine, scale(mine, rest), scale(mine, solution)
                rest = add(rest, scale(-theirs, self[j]))
                solution[j] += theirs
        return _Reduced(total, rest, solution)


def _rows(polynomial: fmpz_mpoly) -> Rows:
    return from_plane(polynomial, 1, 0)


def _solved(images: _Images, sides: list[fmpz_mpoly]) -> tuple[Rows, Fraction] | None:
    reduced = [images.reduced(_rows(side), []) for side in sides]
    if (j := images.exception) is not None:
        spare = images.reduced(images[j], [*[fmpz_poly()] * j, fmpz_poly([-1])])
        reduced[:0] = [spare] * bool(spare.rest)
    vectors = [(one.rest, one.scale) for one in reduced]
    weights = linear.relation(vectors) if linear.may_be_dependent(vectors) else None
    if weights is None:
        return None
    total = ONE * 0
    for weight, one in zip(weights, reduced, strict=False):
        powers = (in_context(row, CONTEXT) * _K**j for j, row in enumerate(one.solution))
        factor = Fraction.of(in_context(weight, CONTEXT), in_context(one.scale, CONTEXT))
        total += factor * sum(powers, 0 * _K)
    rows = weights[len(reduced) - len(sides) :]
    common = content(rows)
    return [row // common for row in rows], total / in_context(common, CONTEXT)
