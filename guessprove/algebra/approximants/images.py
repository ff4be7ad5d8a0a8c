"""Relations modulo a prime, in the form that lifting needs."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from flint import fmpz, fmpz_poly, nmod_mat, nmod_poly

from guessprove.algebra.modular import arrays, lifting
from guessprove.algebra.modular.arrays import Array
from guessprove.algebra.polynomials.rows import Rows, trim

ModularRows = list[nmod_poly]
Image = tuple[tuple[int, ...], list[int]]


def to_rows(relation: Array, prime: int) -> ModularRows:
    return trim(nmod_poly(arrays.to_integers(row, prime), prime) for row in relation)


def least(relations: Sequence[Array], prime: int) -> Array:
    """The relation of least degree. Among several, the one that every lucky prime would choose."""
    tied = [relation for relation in relations if relation.shape == relations[0].shape]
    if len(tied) == 1:
        return tied[0]
    matrix = nmod_mat(
        [arrays.to_integers(relation.ravel()[::-1], prime) for relation in tied], prime
    )
    lowest = [int(entry) for entry in matrix.rref()[0].tolist()[-1]]
    return arrays.reduce(np.array(lowest[::-1], dtype=np.float64), prime).reshape(tied[0].shape)


def image_of_array(relation: Array, prime: int) -> Image:
    """The lengths of the rows, and their coefficients scaled so that the last is 1."""
    lengths = [int(np.flatnonzero(row)[-1]) + 1 if row.any() else 0 for row in relation]
    while not lengths[-1]:
        lengths.pop()
    entries = np.concatenate([row[:length] for row, length in zip(relation, lengths, strict=False)])
    return tuple(lengths), arrays.to_integers(entries * pow(int(entries[-1]), -1, prime), prime)


def image_of_rows(rows: ModularRows) -> Image:
    scale = 1 / rows[-1].leading_coefficient()
    return tuple(map(len, rows)), [int(c) for row in rows for c in (row * scale).coeffs()]


def lift_each(
    task: Callable[[int], list[Image]],
    first: tuple[int, list[Image]],
    primes: Iterator[int],
    label: str,
) -> list[Rows] | None:
    lifted = lifting.lift_directions(task, first, primes, label)
    return None if lifted is None else [_rows(*direction) for direction in lifted]


def lift_rows(
    task: Callable[[int], Image], first: tuple[int, Image], primes: Iterator[int], label: str
) -> Rows | None:
    lifted = lift_each(partial(_alone, task), (first[0], [first[1]]), primes, label)
    return None if lifted is None else lifted[0]


def _alone(task: Callable[[int], Image], prime: int) -> list[Image]:
    return [task(prime)]


def _rows(lengths: tuple[int, ...], vector: list[fmpz]) -> Rows:
    """Only the integer content is removed: a common factor in n may be what makes it hold."""
    entries = iter(vector)
    rows = [fmpz_poly([next(entries) for _ in range(length)]) for length in lengths]
    common = fmpz_poly(vector).content()
    return [row // (common if vector[-1] > 0 else -common) for row in rows]
