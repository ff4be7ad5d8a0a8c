"""Polynomials in D-finite sequences, or in a D-finite series, are D-finite.

The monomials in a basis of each solution space span a module of finite rank over the rational
functions. The shifts or derivatives of an element must become dependent, which gives an operator.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from guessprove import limits
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.fractions import Fraction, in_context, univariate
from guessprove.algebra.polynomials.rows import Rows
from guessprove.errors import NoProof


@dataclass(frozen=True)
class Term:
    """u(slope * n + shift), with slope >= 1, for the sequence named `sequence`."""

    sequence: str
    recurrence: Recurrence
    slope: int = 1
    shift: int = 0


def sequence_annihilator(polynomial: fmpz_mpoly, terms: Sequence[Term]) -> Recurrence:
    """A recurrence for a polynomial in n and the terms. Of order 0 if that cancels."""
    lowest: dict[tuple[str, int], Term] = {}
    for term in sorted(terms, key=lambda term: -term.shift):
        lowest[term.sequence, term.slope] = term
    rank = sum(term.recurrence.order for term in lowest.values())
    _require_small(rank)
    context = fmpz_mpoly_ctx.get(("x", rank + 1))
    n, *variables = map(Fraction.of, context.gens())
    unused = iter(variables)
    windows = {
        key: _Window(term, [next(unused) for _ in range(term.recurrence.order)], n)
        for key, term in lowest.items()
    }
    images = [windows[term.sequence, term.slope].at(term.shift) for term in terms]
    moved = [
        w.at(w.base.shift + w.base.slope + j)
        for w in windows.values()
        for j in range(w.base.recurrence.order)
    ]
    element = _substitute(Fraction.of(polynomial), n, images)
    start = max([0, *(window.valid_from for window in windows.values())])
    # Every denominator divides a product of shifted leading coefficients, nonzero from `start` on.
    return Recurrence(_relation(element, lambda value: _substitute(value, n + 1, moved)), start)


class _Window:
    """The values u(slope * n + shift + j), as combinations of the first few."""

    def __init__(self, base: Term, basis: list[Fraction], n: Fraction):
        self.base, self.values, self.n = base, basis, n
        self.valid_from = -((base.shift - base.recurrence.regular_from) // base.slope)

    def at(self, shift: int) -> Fraction:
        rows, order = self.base.recurrence.rows, self.base.recurrence.order
        while len(self.values) <= shift - self.base.shift:
            first = len(self.values) - order
            index = fmpz_poly([self.base.shift + first, self.base.slope])
            *lower, leading = (in_context(row(index) + fmpz_poly(), self.n.context) for row in rows)
            total = sum(
                (value * c for value, c in zip(self.values[first:], lower, strict=True)), self.n * 0
            )
            self.values.append(-total / leading)
        return self.values[shift - self.base.shift]


def _substitute(value: Fraction, first: Fraction, images: Sequence[Fraction]) -> Fraction:
    """The images have denominators in the first variable alone, so one common one serves all."""
    common = first.denominator
    for image in images:
        common *= image.denominator / image.denominator.gcd(common)
    terms = value.numerator.to_dict()
    degree = max((sum(e[1:]) for e in terms), default=0)
    # The count of monomials that multiplying out can give, before it is tried.
    widths = [len({e[1:] for e in image.numerator.monoms()}) or 1 for image in images]
    for monomial in {e[1:] for e in terms}:
        _require_small(
            math.isqrt(
                math.prod(math.comb(w + k - 1, k) for w, k in zip(widths, monomial, strict=True))
            )
        )
    context = fmpz_mpoly_ctx.get(("h", len(images) + 2))
    homogeneous = context.from_dict({(*e, degree - sum(e[1:])): c for e, c in terms.items()})
    tops = [image.numerator * (common / image.denominator) for image in images]
    bottom = value.denominator.compose(
        first.numerator, *[0 * common] * len(images), ctx=first.context
    )
    return Fraction.of(homogeneous.compose(first.numerator, *tops, common), bottom * common**degree)


def series_annihilator(polynomial: fmpz_mpoly, operator: Rows) -> Rows:
    """An operator for a polynomial in (t, F, F', ...), where `operator` annihilates F."""
    t, (value,), derivative = _differential_ring([operator])
    images = [value]
    while len(images) < polynomial.context().nvars() - 1:
        images.append(derivative(images[-1]))
    return _relation(_substitute(Fraction.of(polynomial), t, images), derivative)


def polynomial_annihilator(value: Fraction, operators: Sequence[Rows]) -> Rows:
    """An operator for a polynomial over Q(t) in one solution of each operator."""
    t, images, derivative = _differential_ring(operators)
    return _relation(_substitute(value, t, images), derivative)


def product_annihilator(left: Rows, right: Rows) -> Rows:
    _, u, v = fmpz_mpoly_ctx.get(("x", 3)).gens()
    return polynomial_annihilator(Fraction.of(u * v), [left, right])


def _differential_ring(
    operators: Sequence[Rows],
) -> tuple[Fraction, list[Fraction], Callable[[Fraction], Fraction]]:
    """t, a solution of each operator, and the derivation. Their derivatives are variables too."""
    rank = sum(len(operator) - 1 for operator in operators)
    _require_small(rank)
    context = fmpz_mpoly_ctx.get(("x", rank + 1))
    t, *unused = map(Fraction.of, context.gens())
    solutions, slopes = [], []
    for operator in operators:
        *lower, leading = (in_context(row, context) for row in operator)
        basis, unused = unused[: len(lower)], unused[len(lower) :]
        last = -sum((value * c for value, c in zip(basis, lower, strict=True)), t * 0) / leading
        solutions.append(basis[0] if basis else t * 0)
        slopes += [*basis, last][1:]

    def derivative(value: Fraction) -> Fraction:
        moved = (value.derivative(i + 1) * slope for i, slope in enumerate(slopes))
        return sum(moved, value.derivative(0))

    return t, solutions, derivative


def _relation(element: Fraction, advance: Callable[[Fraction], Fraction]) -> Rows:
    positions: dict[tuple[int, ...], int] = {}

    def vectors() -> Iterator[linear.Vector]:
        value = element
        while True:
            entries: dict[int, dict[int, fmpz]] = {}
            for (power, *monomial), c in value.numerator.to_dict().items():
                entries.setdefault(positions.setdefault(tuple(monomial), len(positions)), {})[
                    power
                ] = c
            _require_small(len(positions))
            yield (
                [_dense(entries.get(i, {})) for i in range(len(positions))],
                univariate(value.denominator),
            )
            value = advance(value)

    return linear.first_relation(vectors())


def _dense(coefficients: dict[int, fmpz]) -> fmpz_poly:
    return fmpz_poly([coefficients.get(j, 0) for j in range(max(coefficients, default=-1) + 1)])


def _require_small(dimension: int) -> None:
    if dimension > limits.CLOSURE_DIMENSION:
        raise NoProof(
            "the proof would need linear algebra in more than"
            f" {limits.CLOSURE_DIMENSION} dimensions"
        )
