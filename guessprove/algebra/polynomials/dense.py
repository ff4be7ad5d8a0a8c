"""Dense polynomials in one variable over any ring, with division by monic polynomials."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeVar

from guessprove.algebra import series
from guessprove.algebra.series import Field, Series


class Coefficient(Protocol):
    def __add__(self, other: Any, /) -> Self: ...
    def __sub__(self, other: Any, /) -> Self: ...
    def __mul__(self, other: Any, /) -> Self: ...
    def is_zero(self) -> bool: ...


C = TypeVar("C", bound=Coefficient)


@dataclass(frozen=True)
class Polynomials(Generic[C]):
    """Lists of coefficients, lowest first. A monic divisor is given without its leading 1.

    `tidy` brings a sum of products back to normal form, once for each coefficient of a result.
    """

    zero: C
    tidy: Callable[[C], C]

    def tidied(self, polynomial: Sequence[C]) -> list[C]:
        return [self.tidy(c) for c in polynomial]

    def add(self, left: Sequence[C], right: Sequence[C]) -> list[C]:
        shared = min(len(left), len(right))
        return [
            *(a + b for a, b in zip(left, right, strict=False)),
            *left[shared:],
            *right[shared:],
        ]

    def subtract(self, left: Sequence[C], right: Sequence[C]) -> list[C]:
        return self.add(left, [self.zero - c for c in right])

    def product(self, left: Sequence[C], right: Sequence[C]) -> list[C]:
        """Not tidied."""
        total = [self.zero] * (len(left) + len(right) - 1)
        for i, a in enumerate(left):
            if not a.is_zero():
                for j, b in enumerate(right):
                    if not b.is_zero():
                        total[i + j] += a * b
        return total

    def divide(self, polynomial: Sequence[C], monic: Sequence[C]) -> tuple[list[C], list[C]]:
        """The quotient and the remainder, tidied."""
        degree = len(monic)
        rest = [*polynomial, *[self.zero] * (degree - len(polynomial))]
        support = [(j, c) for j, c in enumerate(monic) if not c.is_zero()]
        for top in reversed(range(degree, len(rest))):
            digit = rest[top] = self.tidy(rest[top])
            if not digit.is_zero():
                for j, c in support:
                    rest[top - degree + j] -= digit * c
        return rest[degree:], self.tidied(rest[:degree])

    def multiply(self, left: Sequence[C], right: Sequence[C], monic: Sequence[C]) -> list[C]:
        return self.divide(self.product(left, right), monic)[1]

    def monic_product(self, left: Sequence[C], right: Sequence[C]) -> list[C]:
        total = self.add(self.product(left, right), [*[self.zero] * len(left), *right])
        return self.tidied(self.add(total, [*[self.zero] * len(right), *left]))

    def horner(
        self, outer: Sequence[Sequence[C]], value: Sequence[C], monic: Sequence[C]
    ) -> list[C]:
        """The sum of outer[i] * value^i, modulo `monic`."""
        total = [self.zero] * len(monic)
        for inner in reversed(outer):
            total = self.divide(self.add(self.product(total, value), inner), monic)[1]
        return total


def over_series(field: Field, precision: int) -> Polynomials[Series]:
    return Polynomials(field.zero, lambda c: c.truncate(precision))


def inverse_modulo(
    unit: Sequence[Series], monic: Sequence[Series], precision: int, field: Field
) -> list[Series]:
    """The inverse of `unit` modulo a monic polynomial that is a power of y at t = 0."""
    start = series.inverse(field.collect([c[0] for c in unit]), len(monic))
    result = [field.collect([start[i]]) for i in range(len(monic))]
    for known, wanted in series.doublings(precision):
        result = refine_inverse(result, unit, monic, known, wanted, field)
    return result


def refine_inverse(
    inverse: list[Series],
    unit: Sequence[Series],
    monic: Sequence[Series],
    known: int,
    wanted: int,
    field: Field,
) -> list[Series]:
    """One Newton step, from precision `known` to at most twice that."""
    full, half = over_series(field, wanted), over_series(field, wanted - known)
    product = full.multiply(full.tidied(unit), inverse, full.tidied(monic))
    error = [c.right_shift(known) for c in product]
    change = half.multiply(half.tidied(inverse), error, half.tidied(monic))
    return full.subtract(inverse, [c.left_shift(known) for c in change])
