"""Factorials, binomials and the like, at single numbers.

At negative arguments: m! and (2m)!! have a pole, so their reciprocals are 0; odd double factorials
follow m!! = (m+2)!! / (m+2); binomial(m, k) is 0 for k < 0 and m(m-1)...(m-k+1)/k! otherwise, for
any m; pochhammer(x, m) is 1/((x-1)...(x+m)); Catalan(m) and harmonic(m) are 0; the Fibonacci and
Lucas numbers follow their recurrence.
"""

import math
from enum import Enum

from flint import fmpq, fmpz

from guessprove import limits


class Singular(Enum):
    POLE = "pole"
    UNDEFINED = "undefined"


def within_reach(argument: int) -> int:
    limits.require(
        abs(argument), limits.FAR_INDEX, "the argument of a power, factorial or binomial"
    )
    return argument


def factorial(m: int) -> fmpq | Singular:
    return fmpq(fmpz.fac_ui(fmpz(m))) if m >= 0 else Singular.POLE


def double_factorial(m: int) -> fmpq | Singular:
    if m % 2 == 0:
        return fmpq(fmpz.fac_ui(fmpz(m // 2)) * fmpz(2) ** (m // 2)) if m >= 0 else Singular.POLE
    half = abs((m + 1) // 2)
    odd = fmpq(_product(list(map(fmpz, range(1, 2 * half, 2)))))
    return odd if m >= -1 else (-1) ** half / odd


def binomial(m: fmpq, k: int) -> fmpq:
    if k < 0:
        return fmpq(0)
    if m.q == 1 and abs(top := int(m.p)) < 2**62:
        return fmpq(
            fmpz.bin_uiui(top, k) if top >= 0 else (-1) ** k * fmpz.bin_uiui(k - top - 1, k)
        )
    return fmpq(_product([m.p - m.q * j for j in range(k)]), m.q**k * fmpz.fac_ui(fmpz(k)))


def pochhammer(x: fmpq, m: int) -> fmpq | Singular:
    product = fmpq(_product([x.p + x.q * j for j in range(min(m, 0), max(m, 0))]), x.q ** abs(m))
    return product if m >= 0 else 1 / product if product else Singular.POLE


def catalan(m: int) -> fmpq:
    return fmpq(fmpz.bin_uiui(2 * m, m), m + 1) if m >= 0 else fmpq(0)


def fibonacci(m: int) -> fmpq:
    return fmpq(fmpz.fib_ui(fmpz(abs(m)))) * (-1 if m < 0 and m % 2 == 0 else 1)


def lucas(m: int) -> fmpq:
    return fibonacci(m - 1) + fibonacci(m + 1)


def harmonic(m: int) -> fmpq:
    return fmpq.harmonic(max(m, 0))


def _product(factors: list[fmpz]) -> fmpz:
    half = len(factors) // 2
    if half < 16:
        return math.prod(factors, start=fmpz(1))
    return _product(factors[:half]) * _product(factors[half:])
