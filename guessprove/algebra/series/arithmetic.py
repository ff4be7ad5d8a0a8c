"""Truncated power series over Q or modulo a prime, with one code for both."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self, cast

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod, nmod_poly

from guessprove.errors import UnluckyPrime

Number = int | fmpz | fmpq


class Series(Protocol):
    """What `fmpq_poly` and `nmod_poly` have in common."""

    def __add__(self, other: Any, /) -> Self: ...
    def __sub__(self, other: Any, /) -> Self: ...
    def __rsub__(self, other: Any, /) -> Self: ...
    def __mul__(self, other: Any, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __getitem__(self, index: int, /) -> Any: ...
    def __call__(self, point: Any, /) -> Any: ...
    def __len__(self) -> int: ...
    def coeffs(self) -> list[Any]: ...
    def derivative(self) -> Self: ...
    def integral(self) -> Self: ...
    def is_zero(self) -> bool: ...
    def left_shift(self, n: int, /) -> Self: ...
    def right_shift(self, n: int, /) -> Self: ...
    def truncate(self, n: int, /) -> Self: ...


@dataclass(frozen=True)
class Field:
    """The integers modulo `prime`, or Q if it is 0."""

    prime: int = 0

    def series(self, values: Sequence[Any] | fmpz_poly | fmpq_poly) -> Series:
        """The image of rational coefficients, lowest first."""
        if not isinstance(values, fmpz_poly | fmpq_poly):
            values = fmpq_poly(list(values))
        if not self.prime:
            return cast(Series, fmpq_poly(values))
        if isinstance(values, fmpz_poly):
            return cast(Series, nmod_poly(values, self.prime))
        return self.series(values.numer()) * cast(nmod, self.scalar(fmpq(1, values.denom())))

    def collect(self, scalars: list[Any]) -> Series:
        """The series whose coefficients are these elements of the field."""
        return cast(Series, nmod_poly(scalars, self.prime) if self.prime else fmpq_poly(scalars))

    def scalar(self, value: Number) -> Any:
        rational = fmpq(value)
        if not self.prime:
            return rational
        if rational.q % self.prime == 0:
            raise UnluckyPrime
        return nmod(rational.p, self.prime) / nmod(rational.q, self.prime)

    @property
    def zero(self) -> Series:
        return self.collect([])

    @property
    def one(self) -> Series:
        return self.collect([1])


QQ = Field()


def field_of(series: Series) -> Field:
    return Field(int(series.modulus())) if isinstance(series, nmod_poly) else QQ


def exact(series: Series) -> fmpq_poly:
    assert isinstance(series, fmpq_poly)
    return series


def coefficients(series: Series, count: int) -> list[Any]:
    """Exactly `count` coefficients: FLINT drops trailing zeros."""
    values = series.truncate(count).coeffs()
    return values + [field_of(series).scalar(0)] * (count - len(values))


def valuation(series: Series | fmpz_poly) -> int:
    """The index of the first nonzero coefficient of a nonzero series."""
    return next(index for index in range(len(series)) if series[index] != 0)


def multiply(left: Series, right: Series, precision: int) -> Series:
    return (left.truncate(precision) * right.truncate(precision)).truncate(precision)


def power(series: Series, exponent: int, precision: int) -> Series:
    if exponent == 0:
        return field_of(series).one.truncate(precision)
    if exponent == 1:
        return series.truncate(precision)
    half = power(series, exponent // 2, precision)
    square = multiply(half, half, precision)
    return multiply(square, series, precision) if exponent % 2 else square


def doublings(precision: int) -> list[tuple[int, int]]:
    """The steps (known, wanted) of a Newton iteration from precision 1."""
    steps = []
    while precision > 1:
        steps.append(((precision + 1) // 2, precision))
        precision = (precision + 1) // 2
    return steps[::-1]


def inverse(series: Series, precision: int) -> Series:
    if series[0] == 0:
        raise UnluckyPrime if field_of(series).prime else ZeroDivisionError
    result = field_of(series).collect([1 / series[0]])
    for known, wanted in doublings(precision):
        error = multiply(series, result, wanted).right_shift(known)
        result -= multiply(result, error, wanted - known).left_shift(known)
    return result.truncate(precision)


def divide(numerator: Series, denominator: Series, precision: int) -> Series:
    return multiply(numerator, inverse(denominator, precision), precision)


def integral(series: Series, precision: int) -> Series:
    if 0 < field_of(series).prime < precision:
        raise UnluckyPrime
    return series.truncate(max(precision - 1, 0)).integral()


def exp(series: Series, precision: int) -> Series:
    """The exponential of a series with no constant term."""
    result = field_of(series).one
    for known, wanted in doublings(precision):
        slope = multiply(series.derivative(), result, wanted - 1) - result.derivative()
        gap = divide(slope.right_shift(known - 1), result, wanted - known).left_shift(known - 1)
        result += multiply(result, integral(gap, wanted), wanted)
    return result.truncate(precision)


def root(series: Series, degree: int, precision: int) -> Series:
    """The root with constant term 1 of a series with constant term 1."""
    field = field_of(series)
    reciprocal = field.one
    for _, wanted in doublings(precision):
        error = 1 - multiply(series, power(reciprocal, degree, wanted), wanted)
        reciprocal += multiply(reciprocal, error, wanted) * field.scalar(fmpq(1, degree))
    return inverse(reciprocal, precision)


def section(series: Series, start: int, step: int) -> Series:
    """The series of the coefficients start, start + step, ..."""
    if step == 1:
        return series.right_shift(start)
    return field_of(series).collect(series.coeffs()[start::step])


def evaluate(rows: Sequence[fmpz_poly], series: Series, precision: int) -> Series:
    """The sum of rows[i](t) * series^i, by Paterson and Stockmeyer's baby and giant steps."""
    field = field_of(series)
    stride = math.isqrt(len(rows)) if len(rows) > 8 and max(map(len, rows)) < precision / 8 else 1
    powers = [field.one, series.truncate(precision)]
    while len(powers) <= stride:
        powers.append(multiply(powers[-1], series, precision))
    total = field.zero
    for start in reversed(range(0, len(rows), stride)):
        total = multiply(total, powers[stride], precision)
        for row, factor in zip(rows[start : start + stride], powers, strict=False):
            total += multiply(field.series(row.truncate(precision)), factor, precision)
    return total
