"""The hypergeometric solutions of a recurrence, by Petkovšek's algorithm with linear factors."""

import itertools
import math
from collections.abc import Iterator

from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_poly

from guessprove.algebra.operators.ore import translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, degree, integer_roots, primitive

_MAX_ORDER, _MAX_DEGREE, _MAX_PAIRS = 6, 16, 1_500


def solutions(rows: Rows) -> Iterator[Recurrence]:
    """Their recurrences, with repetitions. None is sought unless all solutions could be such."""
    order, top = len(rows) - 1, degree(rows)
    if order > _MAX_ORDER or top > _MAX_DEGREE or not rows[0]:
        return
    if any(factor.degree() > 1 for factor, _ in fmpz_poly([row[top] for row in rows]).factor()[1]):
        return
    pairs = itertools.product(_divisors(rows[0]), _divisors(translate(rows[-1], 1 - order)))
    for a, b in itertools.islice(pairs, _MAX_PAIRS):
        scaled = [
            math.prod((translate(a if j < i else b, j) for j in range(order)), start=row)
            for i, row in enumerate(rows)
        ]
        for z, _ in fmpq_poly([row[degree(scaled)] for row in scaled]).roots():
            weights = [row * z.p**i * z.q ** (order - i) for i, row in enumerate(scaled)]
            for c in _polynomial_solutions(weights) if z else ():
                yield Recurrence(primitive([-a * translate(c, 1) * z.p, b * c * z.q]), 0)


def _divisors(polynomial: fmpz_poly) -> list[fmpz_poly]:
    linear = [(f, count) for f, count in polynomial.factor()[1] if f.degree() == 1]
    choices = itertools.product(*([f**k for k in range(count + 1)] for f, count in linear))
    return [math.prod(c, start=fmpz_poly([1])) for c in itertools.islice(choices, _MAX_PAIRS)]


def _polynomial_solutions(rows: Rows) -> list[fmpz_poly]:
    """In terms of differences, the leading coefficients bound the degree."""
    differences = [
        sum((row * math.comb(i, j) for i, row in enumerate(rows)), fmpz_poly())
        for j in range(len(rows))
    ]
    rise = max(q.degree() - j for j, q in enumerate(differences) if q)
    indicial, falling = fmpz_poly(), fmpz_poly([1])
    for j, q in enumerate(differences):
        indicial += falling * (q[rise + j] if rise + j >= 0 else 0)
        falling *= fmpz_poly([-j, 1])
    most = max((d for d in integer_roots(indicial) if d <= 2 * _MAX_DEGREE), default=-1)
    images = [
        sum((row * fmpz_poly([i, 1]) ** d for i, row in enumerate(rows)), fmpz_poly())
        for d in range(most + 1)
    ]
    if not images:
        return []
    table = [[image[j] for image in images] for j in range(max(degree(images), 0) + 1)]
    kernel, count = fmpz_mat(table).nullspace()
    return [fmpz_poly([kernel[d, k] for d in range(most + 1)]) for k in range(count)]


def first_terms(recurrence: Recurrence, count: int) -> list[fmpq]:
    """Of a solution that is not zero for large n."""
    return recurrence.unroll([fmpq(1)] * (recurrence.reversible_from + 1), count)
