"""Powers, factorials and binomials with arguments linear in n: their values and recurrences.

At negative arguments: m! and (2m)!! have a pole, so their reciprocals are 0; odd double factorials
follow m!! = (m+2)!! / (m+2); binomial(m, k) is 0 for k < 0 and m(m-1)...(m-k+1)/k! otherwise, for
any m; Catalan(m) is 0; 0^m is undefined, and 0^0 is 1; pochhammer(x, m) is 1/((x-1)...(x+m)).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from guessprove import limits
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import clear_denominators, primitive


class Singular(Enum):
    POLE = "pole"
    UNDEFINED = "undefined"


@dataclass(frozen=True)
class ClosedForm:
    """From `recurrence.start` on the value is defined: always 0 if the order is 0, else never."""

    value: Callable[[int], fmpq | Singular]
    recurrence: Recurrence


def _at(form: fmpq_poly, n: int) -> int:
    value = int(form(n).p)
    limits.require(abs(value), limits.FAR_INDEX, "the argument of a power, factorial or binomial")
    return value


def _factorial(m: int) -> fmpz:
    return fmpz.fac_ui(fmpz(m))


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
        lambda n: fmpq(_factorial(m)) if (m := _at(argument, n)) >= 0 else Singular.POLE,
        _with_ratio(*_gamma_ratio(argument), _settled(argument)),
    )


def double_factorial(argument: fmpq_poly) -> ClosedForm:
    """For an argument that does not decrease."""

    def value(n: int) -> fmpq | Singular:
        m = _at(argument, n)
        if m % 2 == 0:
            return fmpq(_factorial(m // 2) * fmpz(2) ** (m // 2)) if m >= 0 else Singular.POLE
        half = abs((m + 1) // 2)
        odd = fmpq(_factorial(2 * half), _factorial(half) * fmpz(2) ** half)
        return odd if m >= -1 else (-1) ** half / odd

    slope = int(argument[1].p)
    step = 1 + slope % 2
    ratio = math.prod(
        (argument + 2 * j for j in range(1, slope * step // 2 + 1)), start=fmpq_poly([1])
    )
    return ClosedForm(value, _with_ratio(ratio, fmpq_poly([1]), _settled(argument), step))


def binomial(upper: fmpq_poly, lower: fmpq_poly) -> ClosedForm:
    """The slopes, and the lower argument, are integers."""

    def value(n: int) -> fmpq:
        m, k = upper(n), _at(lower, n)
        if k < 0:
            return fmpq(0)
        if m.q == 1 and abs(m) < 2**62:
            return fmpq(
                fmpz.bin_uiui(int(m.p), k)
                if m >= 0
                else (-1) ** k * fmpz.bin_uiui(k - int(m.p) - 1, k)
            )
        return fmpq(math.prod((m - j for j in range(k)), start=fmpq(1))) / _factorial(k)

    start = _settled(upper, lower, upper - lower)
    if lower(start) < 0 or (upper[0].q == 1 and 0 <= upper(start) < lower(start)):
        return ClosedForm(value, _vanishing(start))
    (a, b), (c, d), (e, f) = map(_gamma_ratio, (upper, lower, upper - lower))
    return ClosedForm(value, _with_ratio(a * d * f, b * c * e, start))


def pochhammer(first: fmpq_poly, count: fmpq_poly) -> ClosedForm:
    """The slopes, and the count, are integers. The count is not negative for large n."""

    def value(n: int) -> fmpq | Singular:
        x, m = first(n), _at(count, n)
        factors = [x.p + x.q * j for j in range(min(m, 0), max(m, 0))]
        product = fmpq(_product(factors), x.q ** abs(m))
        return product if m >= 0 else 1 / product if product else Singular.POLE

    start = _settled(first, count, first + count)
    if first[0].q == 1 and first(start) <= 0 < (first + count)(start):
        return ClosedForm(value, _vanishing(start))
    (a, b), (c, d) = _gamma_ratio(first + count - 1), _gamma_ratio(first - 1)
    return ClosedForm(value, _with_ratio(a * d, b * c, start))


def _product(factors: list[fmpz]) -> fmpz:
    half = len(factors) // 2
    if half < 16:
        return math.prod(factors, start=fmpz(1))
    return _product(factors[:half]) * _product(factors[half:])


def catalan(argument: fmpq_poly) -> ClosedForm:
    """For an argument that does not decrease."""
    (a, _), (b, _), (c, _) = map(_gamma_ratio, (2 * argument, argument, argument + 1))
    start = _settled(argument)
    return ClosedForm(
        lambda n: fmpq(fmpz.bin_uiui(2 * m, m), m + 1) if (m := _at(argument, n)) >= 0 else fmpq(0),
        _with_ratio(a, b * c, start) if argument(start) >= 0 else _vanishing(start),
    )
