"""Powers, factorials, binomials and the like, with arguments linear in n: their recurrences."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from guessprove import limits
from guessprove.algebra.operators import closure, values
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.operators.values import Singular
from guessprove.algebra.polynomials.rows import clear_denominators, from_table, primitive


@dataclass(frozen=True)
class ClosedForm:
    """From `recurrence.start` on the value is defined: always 0 if the order is 0.

    Else it is never 0 from there on, unless it `may_vanish`.
    """

    value: Callable[[int], fmpq | Singular]
    recurrence: Recurrence
    may_vanish: bool = False

    @property
    def is_hypergeometric(self) -> bool:
        """On each residue class, so that its reciprocal has the same rows in reverse."""
        return sum(map(bool, self.recurrence.rows)) == 2 and not self.may_vanish


def _at(form: fmpq_poly, n: int) -> int:
    return values.within_reach(int(form(n).p))


def _settled(*forms: fmpq_poly) -> int:
    """An n from which no form changes its sign or comes within 1 of zero again."""
    return max(
        [0, *(int((-f[0] / f[1] + 1 / abs(f[1])).floor()) + 1 for f in forms if f.degree() == 1)]
    )


def _vanishing(start: int) -> Recurrence:
    return Recurrence([fmpz_poly([1])], start)


def _with_ratio(top: fmpq_poly, bottom: fmpq_poly, start: int, step: int = 1) -> Recurrence:
    """u(n + step) = u(n) * top / bottom."""
    return Recurrence(
        primitive(clear_denominators([-top, *[fmpq_poly()] * (step - 1), bottom])), start
    )


def _gamma_ratio(form: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    """(form at n+1)! / (form at n)!, as a numerator and a denominator."""
    slope, one = int(form[1].p), fmpq_poly([1])
    rising = math.prod((form + j for j in range(1, slope + 1)), start=one)
    return rising, math.prod((form - j for j in range(-slope)), start=one)


def geometric(ratio: fmpq, first: fmpq) -> ClosedForm:
    """first * ratio^n, both nonzero."""

    def value(n: int) -> fmpq:
        limits.require(
            abs(n) * ratio.height_bits(), limits.POLYNOMIAL_BITS, "the size in bits of a power"
        )
        return first * ratio**n

    return ClosedForm(value, _with_ratio(fmpq_poly([ratio]), fmpq_poly([1]), 0))


def power_of_zero(exponent: fmpq_poly) -> ClosedForm:
    """For an increasing exponent."""
    return ClosedForm(
        lambda n: Singular.UNDEFINED if exponent(n) < 0 else fmpq(int(exponent(n) == 0)),
        _vanishing(_settled(exponent)),
    )


def factorial(argument: fmpq_poly) -> ClosedForm:
    """For an argument that does not decrease."""
    return ClosedForm(
        lambda n: values.factorial(_at(argument, n)),
        _with_ratio(*_gamma_ratio(argument), _settled(argument)),
    )


def double_factorial(argument: fmpq_poly) -> ClosedForm:
    """For an argument that does not decrease."""

    slope = int(argument[1].p)
    step = 1 + slope % 2
    ratio = math.prod(
        (argument + 2 * j for j in range(1, slope * step // 2 + 1)), start=fmpq_poly([1])
    )
    return ClosedForm(
        lambda n: values.double_factorial(_at(argument, n)),
        _with_ratio(ratio, fmpq_poly([1]), _settled(argument), step),
    )


def binomial(upper: fmpq_poly, lower: fmpq_poly) -> ClosedForm:
    """The slopes, and the lower argument, are integers."""

    def value(n: int) -> fmpq:
        return values.binomial(upper(n), _at(lower, n))

    start = _settled(upper, lower, upper - lower)
    if lower(start) < 0 or (upper[0].q == 1 and 0 <= upper(start) < lower(start)):
        return ClosedForm(value, _vanishing(start))
    (a, b), (c, d), (e, f) = map(_gamma_ratio, (upper, lower, upper - lower))
    return ClosedForm(value, _with_ratio(a * d * f, b * c * e, start))


def pochhammer(first: fmpq_poly, count: fmpq_poly) -> ClosedForm:
    """The slopes, and the count, are integers. The count is not negative for large n."""

    def value(n: int) -> fmpq | Singular:
        return values.pochhammer(first(n), _at(count, n))

    start = _settled(first, count, first + count)
    if first[0].q == 1 and first(start) <= 0 < (first + count)(start):
        return ClosedForm(value, _vanishing(start))
    (a, b), (c, d) = _gamma_ratio(first + count - 1), _gamma_ratio(first - 1)
    return ClosedForm(value, _with_ratio(a * d, b * c, start))


def catalan(argument: fmpq_poly) -> ClosedForm:
    """For an argument that does not decrease."""
    (a, _), (b, _), (c, _) = map(_gamma_ratio, (2 * argument, argument, argument + 1))
    start = _settled(argument)
    return ClosedForm(
        lambda n: values.catalan(_at(argument, n)),
        _with_ratio(a, b * c, start) if argument(start) >= 0 else _vanishing(start),
    )


def _section(value: Callable[[int], fmpq], rows: list[list[int]], index: fmpq_poly) -> ClosedForm:
    """Of a sequence that is positive from the index 1 on, at an index that does not decrease."""
    if index.degree() < 1:
        return geometric(fmpq(1), first) if (first := value(_at(index, 0))) else periodic([first])
    term = closure.Term("u", Recurrence(from_table(rows), 0), int(index[1]), int(index[0]))
    found = closure.sequence_annihilator(fmpz_mpoly_ctx.get(("x", 2)).gen(1), [term])
    recurrence = Recurrence(found.rows, max(found.start, _settled(index)))
    return ClosedForm(lambda n: value(_at(index, n)), recurrence)


def fibonacci(index: fmpq_poly) -> ClosedForm:
    return _section(values.fibonacci, [[1], [1], [-1]], index)


def lucas(index: fmpq_poly) -> ClosedForm:
    return _section(values.lucas, [[1], [1], [-1]], index)


def harmonic(index: fmpq_poly) -> ClosedForm:
    return _section(values.harmonic, [[1, 1], [-3, -2], [2, 1]], index)


def periodic(cycle: Sequence[fmpq]) -> ClosedForm:
    one = fmpq_poly([1])
    recurrence = _with_ratio(one, one, 0, len(cycle)) if any(cycle) else _vanishing(0)
    return ClosedForm(lambda n: cycle[n % len(cycle)], recurrence, may_vanish=not all(cycle))
