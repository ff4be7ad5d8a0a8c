"""Guessing the whole solution of the symmetric system of a discrete differential equation."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import isolating_terms, slope_at, slope_valuation
from guessprove.algebra.approximants import images
from guessprove.algebra.approximants.basis import relations
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.dense import over_series
from guessprove.algebra.polynomials.rows import Rows, degree, to_table, trim
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import NoProof, UnluckyPrime
from guessprove.finders.guesser.families import FAMILIES
from guessprove.finders.guesser.guessing import Guess, guess
from guessprove.finders.guesser.search import Scope
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.results.numbers import table_to_text

_SPARE = 10


@dataclass(frozen=True)
class Combination:
    """A linear combination of the coordinates, as a source of terms."""

    model: DiscreteDifferential
    whole: bool
    weights: tuple[int, ...]

    def coordinates(self, count: int, field: Field) -> list[Series]:
        point = self.model.newton.solve(count, field)
        return (
            point.with_whole_series(over_series(field, count)) if self.whole else point
        ).coordinates

    def __call__(self, count: int, field: Field) -> Series:
        return sum(
            (c * w for c, w in zip(self.coordinates(count, field), self.weights, strict=True)),
            field.zero,
        )


@dataclass(frozen=True)
class _Coordinates:
    """Each coordinate c as a relation A(t, y) = d(t) c dG/dy, with degrees at most `bounds`."""

    generator: Combination
    rows: Rows
    bounds: tuple[int, ...]
    spare: int

    def count(self, bound: int) -> int:
        return len(self.rows) * (bound + 1) + self.spare

    def relations(self, prime: int) -> Iterator[Array | None]:
        field, count = Field(prime), self.count(max(self.bounds))
        root = self.generator(count, field)
        slope = slope_at(self.rows, root, count)
        matrix = FAMILIES["algebraic"].matrix(
            arrays.from_series(root, count, prime), len(self.rows), prime
        )
        for coordinate, bound in zip(
            self.generator.coordinates(count, field), self.bounds, strict=True
        ):
            matrix[-1] = arrays.from_series(
                -series.multiply(coordinate, slope, count), count, prime
            )
            found = [
                r for r in relations(matrix[:, : self.count(bound)], bound, prime) if r[-1].any()
            ]
            yield images.least(found, prime) if found else None

    def __call__(self, prime: int) -> list[images.Image]:
        """One expansion for each prime serves all coordinates."""
        found = list(self.relations(prime))
        if any(relation is None for relation in found):
            raise UnluckyPrime
        return [
            images.image_of_array(relation, prime) for relation in found if relation is not None
        ]


def find_certificate(
    model: DiscreteDifferential, polynomial: Rows, min_terms: int, max_terms: int
) -> dict[str, Any]:
    """The details of a proof, given the likely polynomial of the series. Raises NoProof."""
    size = 3 * model.equation.order
    wanted = tuple(math.factorial(j) * (j == model.derivative) for j in range(size))
    primes = model.equation.lucky(small_primes(1 if min_terms else 0))
    prime = next(p for p in primes if polynomial[-1].leading_coefficient() % p)
    count = max(len(polynomial) * (degree(polynomial) + 4), 48, min_terms)
    spare = _SPARE + min_terms
    patience = 6 * count
    whole = not model.newton.solve(count, Field(prime)).kernel[0].is_zero()
    generator, rows = Combination(model, whole, wanted), polynomial
    while True:
        if count > patience:
            # The series may lie in a smaller field than the other coordinates do.
            for other in _other_generators(model, whole, size):
                found = guess(
                    "algebraic", other, Scope(count, count, wanted_orders=range(len(rows), count))
                )
                if isinstance(found, Guess):
                    generator, rows = other, found.rows
        bound = max((count - spare) // len(rows) - 1, 0)
        trial = _Coordinates(
            generator, rows, (bound,) * size, spare + _slope_order(generator, rows, prime)
        )
        first = list(itertools.takewhile(lambda r: r is not None, trial.relations(prime)))
        if len(first) == size:
            bounds = tuple(r.shape[1] - 1 for r in first if r is not None)
            return _lift(replace(trial, bounds=bounds), prime, primes)
        if count >= max_terms:
            raise NoProof(f"{count:,} terms do not give the solution of the equation's system")
        count = min(2 * count if count < 1_000 else count * 3 // 2, max_terms)


def _slope_order(generator: Combination, rows: Rows, prime: int) -> int:
    count = 8 * len(rows) + 2 * degree(rows)
    return slope_valuation(rows, generator(count, Field(prime)).truncate, count)


def _other_generators(model: DiscreteDifferential, whole: bool, size: int) -> Sequence[Combination]:
    """Each coordinate alone, which keeps degrees low, and a mixture, which is sure to generate."""
    single = [tuple(int(i == j) for i in range(size)) for j in range(size)]
    return [Combination(model, whole, weights) for weights in (*single, tuple(range(1, size + 1)))]


def _lift(task: _Coordinates, prime: int, primes: Iterator[int]) -> dict[str, Any]:
    lifted = images.lift_each(task, (prime, task(prime)), primes, "certificate")
    if lifted is None:
        raise NoProof("the solution of the equation's system does not lift from the primes")
    terms = isolating_terms(task.rows, lambda count: task.generator(count, QQ))
    return {
        "form": "series" if task.generator.whole else "difference",
        "generator": table_to_text(to_table(task.rows)),
        "generator_terms": list(map(str, terms)),
        "coordinates": [
            {
                "numerator": table_to_text(to_table(trim(rows[:-1]))),
                "denominator": table_to_text(to_table(rows[-1:])),
            }
            for rows in lifted
        ],
    }
