"""Guessing the whole solution of the symmetric system of a catalytic equation."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import isolating_terms, slope_at, slope_valuation
from guessprove.algebra.approximants import images
from guessprove.algebra.approximants.basis import relations
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.rows import Rows, degree, to_table, trim
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import NoProof, UnluckyPrime
from guessprove.finders.guesser.families import FAMILIES
from guessprove.finders.guesser.guessing import Guess, guess
from guessprove.finders.guesser.search import Scope
from guessprove.finders.guesser.sources import Source
from guessprove.results.numbers import table_to_text

_SPARE = 10


@dataclass(frozen=True)
class Unknowns:
    """`coordinates` expands them all, and `wanted` the series of the model."""

    coordinates: Callable[[int, Field], list[Series]]
    size: int
    wanted: Source


@dataclass(frozen=True)
class _Search:
    """Each coordinate c as a relation A(t, y) = d(t) c dG/dy, with degrees at most `bounds`."""

    unknowns: Unknowns
    generator: Source
    rows: Rows
    bounds: tuple[int, ...]
    spare: int

    def count(self, bound: int) -> int:
        return len(self.rows) * (bound + 1) + self.spare

    def relations(self, prime: int) -> Iterator[Array | None]:
        field, count = Field(prime), self.count(max(self.bounds))
        coordinates = self.unknowns.coordinates(count, field)
        root = self.generator(count, field)
        slope = slope_at(self.rows, root, count)
        matrix = FAMILIES["algebraic"].matrix(
            arrays.from_series(root, count, prime), len(self.rows), prime
        )
        for coordinate, bound in zip(coordinates, self.bounds, strict=True):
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
    unknowns: Unknowns, polynomial: Rows, min_terms: int, max_terms: int
) -> dict[str, Any]:
    """The details of a proof, given the likely polynomial of the series. Raises NoProof."""
    primes = small_primes(1 if min_terms else 0)
    prime = lucky_prime(unknowns, polynomial, primes)
    count = max(len(polynomial) * (degree(polynomial) + 4), 48, min_terms)
    patience = 5 * count
    generator, rows = unknowns.wanted, polynomial
    while True:
        spare = _SPARE + min_terms
        bounds = (max((count - spare) // len(rows) - 1, 0),) * unknowns.size
        search = _Search(
            unknowns, generator, rows, bounds, spare + _slope_order(generator, rows, prime)
        )
        first = list(itertools.takewhile(lambda r: r is not None, search.relations(prime)))
        if len(first) == unknowns.size:
            bounds = tuple(r.shape[1] - 1 for r in first if r is not None)
            return _lift(replace(search, bounds=bounds), prime, primes)
        if count > patience and (wider := _wider(unknowns, len(rows), count)):
            generator, rows = wider
            continue
        if count >= max_terms:
            raise NoProof(f"{count:,} terms do not give the solution of the equation's system")
        count = min(2 * count if count < 150 else count * 3 // 2, max_terms)


def lucky_prime(unknowns: Unknowns, polynomial: Rows, primes: Iterator[int]) -> int:
    while True:
        try:
            if polynomial[-1].leading_coefficient() % (prime := next(primes)):
                unknowns.coordinates(2, Field(prime))
                return prime
        except UnluckyPrime:
            continue


def _slope_order(generator: Source, rows: Rows, prime: int) -> int:
    count = 8 * len(rows) + 2 * degree(rows)
    return slope_valuation(rows, generator(count, Field(prime)).truncate, count)


def _wider(unknowns: Unknowns, width: int, count: int) -> tuple[Source, Rows] | None:
    """The series may lie in a smaller field than the other coordinates do.

    Each coordinate alone keeps degrees low, and a mixture is sure to generate the field.
    """
    size, best = unknowns.size, None
    single = [tuple(int(i == j) for i in range(size)) for j in range(size)]
    for weights in (*single, tuple(range(1, size + 1))):
        source = partial(_combination, unknowns.coordinates, weights)
        found = guess("algebraic", source, Scope(count, count, wanted_orders=range(width, count)))
        if isinstance(found, Guess):
            best, width = (source, found.rows), len(found.rows)
    return best


def _combination(
    coordinates: Callable[[int, Field], list[Series]],
    weights: Sequence[int],
    count: int,
    field: Field,
) -> Series:
    return sum((c * w for c, w in zip(coordinates(count, field), weights, strict=True)), field.zero)


def _lift(search: _Search, prime: int, primes: Iterator[int]) -> dict[str, Any]:
    lifted = images.lift_each(search, (prime, search(prime)), primes, "certificate")
    if lifted is None:
        raise NoProof("the solution of the equation's system does not lift from the primes")
    coordinates = [
        {"numerator": _text(trim(top)), "denominator": _text([bottom])} for *top, bottom in lifted
    ]
    terms = isolating_terms(search.rows, lambda count: search.generator(count, QQ))
    return {
        "generator": _text(search.rows),
        "generator_terms": list(map(str, terms)),
        "coordinates": coordinates,
    }


def _text(rows: Rows) -> list[list[str]]:
    return table_to_text(to_table(rows))
