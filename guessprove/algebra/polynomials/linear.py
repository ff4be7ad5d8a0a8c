"""Linear relations over a field of rational functions. Every relation returned holds exactly.

A *vector* is a `Fraction` that is a polynomial in its first variable: the coefficients of that
polynomial are its coordinates, and the other variables generate the scalars.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpz_mpoly, fmpz_poly, nmod_mat, nmod_poly

from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    in_context,
    univariate,
)
from guessprove.algebra.polynomials.rows import (
    Rows,
    content,
    degree,
    from_plane,
    least_multiple,
    primitive,
)
from guessprove.errors import NoProof

# In rough bit operations. Below this, elimination over Z[t] ends before NumPy has loaded.
_WORTH_PRIMES = 3e8
_ATTEMPTS = 4
_PRIME = 2**61 - 1
_POINT = 1_414_213_562_373_095_048

Vector = tuple[Rows, fmpz_poly]


def coordinates(vector: Fraction) -> Vector:
    """For a fraction in (y, t): the rows of its numerator, and its denominator."""
    return from_plane(vector.numerator), univariate(vector.denominator, 1)


def first_relation(vectors: Iterable[Vector]) -> Rows:
    """The relation, in normal form, of the first vector that depends on those before it."""
    seen: list[Vector] = []
    sample: list[list[int]] = []
    for vector in vectors:
        seen.append(vector)
        sample.append(_sampled(vector))
        if _has_lower_rank(sample) and (found := relation(seen)) is not None:
            return found
    raise NoProof("the vectors are independent")


def may_be_dependent(vectors: Sequence[Vector]) -> bool:
    """Independence at one point, modulo one prime, is independence."""
    return _has_lower_rank(list(map(_sampled, vectors)))


def _sampled(vector: Vector) -> list[int]:
    return [int(nmod_poly(entry, _PRIME)(_POINT)) for entry in vector[0]]


def _has_lower_rank(sample: list[list[int]]) -> bool:
    return nmod_mat(_padded(sample, 0), _PRIME).rank() < len(sample)


def relation(vectors: Sequence[Vector], *, least_degree: bool = False) -> Rows | None:
    """A relation in normal form, or None if there is none."""
    matrix = _padded([rows for rows, _ in vectors], fmpz_poly())
    if least_degree or _elimination_cost(matrix) > _WORTH_PRIMES:
        found = _modular_relation(vectors)
        if found is not None:
            return found
    weights = bareiss_relation(matrix, fmpz_poly([1]))
    if weights is None:
        return None
    return primitive(w * scale for w, (_, scale) in zip(weights, vectors, strict=False))


def fraction_relation(vectors: Sequence[Fraction]) -> list[fmpz_mpoly] | None:
    """A relation among vectors over any number of variables."""
    context = vectors[0].context
    if context.nvars() == 2:
        rows = relation([coordinates(vector) for vector in vectors])
        if rows is None:
            return None
        return [in_context(row, context, 1) for row in rows]
    matrix = _padded([coefficients_in(vector.numerator) for vector in vectors], context.constant(0))
    weights = bareiss_relation(matrix, context.constant(1))
    return weights and [w * v.denominator for w, v in zip(weights, vectors, strict=False)]


def bareiss_relation(matrix: Sequence[Sequence[Any]], one: Any) -> list[Any] | None:
    """The relation of the first dependent row, by fraction-free elimination over any domain."""
    zero, width = one - one, len(matrix[0])
    pivots: list[tuple[int, list[Any]]] = []
    for index, given in enumerate(matrix):
        row, previous = [*given, *[zero] * index, one], one
        for column, pivot_row in pivots:
            pivot, entry = pivot_row[column], row[column]
            pairs = itertools.zip_longest(row, pivot_row, fillvalue=zero)
            row, previous = [(pivot * a - entry * b) / previous for a, b in pairs], pivot
        nonzero = [j for j in range(width) if not row[j].is_zero()]
        if not nonzero:
            return row[width:]
        pivots.append((min(nonzero, key=lambda j: len(row[j])), row))
    return None


def _padded(matrix: Sequence[Sequence[Any]], zero: Any) -> list[list[Any]]:
    width = max(1, *map(len, matrix))
    return [[*row, *[zero] * (width - len(row))] for row in matrix]


def _elimination_cost(matrix: list[Rows]) -> float:
    length = sum(degree(row) + 1 for row in matrix)
    bits = sum(max(entry.height_bits() for entry in row) + 8 for row in matrix)
    return float(len(matrix) ** 2 * (len(matrix) + len(matrix[0])) * length * bits)


def _modular_relation(vectors: Sequence[Vector]) -> Rows | None:
    from guessprove.algebra.approximants.kernel import kernel_vector

    common = least_multiple([scale for _, scale in vectors])
    scaled = [[entry * (common // scale) for entry in rows] for rows, scale in vectors]
    columns = []
    for column in zip(*_padded(scaled, fmpz_poly()), strict=True):
        if any(column):
            factor = content(column)
            columns.append([entry // factor for entry in column])
    if not columns:
        return None
    matrix = [list(row) for row in zip(*columns, strict=True)]
    for attempt in range(_ATTEMPTS):
        weights = kernel_vector(matrix, attempt)
        if weights is not None and all(
            sum(w * entry for w, entry in zip(weights, column, strict=False)) == 0
            for column in columns
        ):
            return primitive(weights)
    return None
