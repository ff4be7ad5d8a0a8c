"""Where terms come from, and the part of them that carries information."""

import hashlib
import math
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly

from guessprove.algebra import series
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.series import Field, Series

Source = Callable[[int, Field], Series]


@dataclass(frozen=True)
class Given:
    """Terms that were typed or read from a file."""

    terms: fmpq_poly

    @cached_property
    def fingerprint(self) -> bytes:
        """Primes are drawn from this, so that no terms can be made to suit them."""
        numbers = [*self.terms.numer().coeffs(), self.terms.denom()]
        return hashlib.blake2b(pickle.dumps(list(map(int, numbers)))).digest()

    def __call__(self, count: int, field: Field) -> Series:
        return field.series(self.terms if count >= len(self.terms) else self.terms.truncate(count))


@dataclass(frozen=True)
class Unrolled:
    """The terms of a recurrence, from the index `first` on."""

    recurrence: Recurrence
    seeds: list[fmpq]
    first: int = 0

    def __call__(self, count: int, field: Field) -> Series:
        terms = self.recurrence.unroll(
            list(map(field.scalar, self.seeds)), self.first + count, field
        )
        return field.collect(terms[self.first :])


@dataclass(frozen=True)
class View:
    """F(t) = t^shift g(t^step). The zeros between the terms of g would pass for evidence."""

    shift: int = 0
    step: int = 1

    @staticmethod
    def of(terms: Series) -> "View":
        support = [n for n, c in enumerate(terms.coeffs()) if c != 0]
        return View(support[0], math.gcd(*(n - support[0] for n in support)) or 1)

    def inner_count(self, count: int) -> int:
        return max(-((self.shift - count) // self.step), 0)

    def outer_count(self, count: int) -> int:
        return self.shift + self.step * (count - 1) + 1

    def of_series(self, terms: Series) -> Series:
        return series.section(terms, self.shift, self.step)
