"""Divide and conquer on the order (Giorgi, Jeannerod and Villard's PM-Basis)."""

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.approximants.iterative import eliminate
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array

Degrees = NDArray[np.int64]

# Measured: up to this order the iteration runs from the cache and beats the FFT products.
LEAF_ORDER = 2_000
_POINTS_AT_ONCE = 256


def relations(series: Array, bound: int, prime: int, first_point: int | None = None) -> list[Array]:
    """A basis of the relations of degree at most `bound` among the rows of `series`.

    With `first_point`, the rows are sequences that start at that n. Each relation is indexed
    [row, degree], and those of least degree come first.
    """
    start = np.zeros(len(series), dtype=np.int64)
    basis, degrees = _basis(series, start, bound, -1 if first_point is None else first_point, prime)
    return [basis[: degrees[i] + 1, i].T for i in np.argsort(degrees, kind="stable")]


def _basis(
    series: Array, degrees: Degrees, bound: int, point: int, prime: int
) -> tuple[Array, Degrees]:
    order = series.shape[1]
    if order <= LEAF_ORDER:
        return _leaf(series, degrees, bound, point, prime)
    half = order // 2
    first, degrees = _basis(series[:, :half], degrees, bound, point, prime)
    if not len(degrees):
        return first, degrees
    if point < 0:
        residual = series_product(first, series, half, prime)
    else:
        point += half
        residual = _sequence_residual(first, series[:, half:], point, prime)
    second, degrees = _basis(residual, degrees, bound, point, prime)
    if not len(degrees):
        return second, degrees
    return _trimmed(arrays.polynomial_matmul(second, first, prime)), degrees


def _leaf(
    series: Array, degrees: Degrees, bound: int, point: int, prime: int
) -> tuple[Array, Degrees]:
    width, order = series.shape
    blocks = min(order, bound - int(degrees.min())) + 2
    state = np.zeros((width, order + blocks * width))
    state[:, :order] = series
    state[:, order : order + width] = np.identity(width)
    degrees = degrees.copy()
    end = eliminate(state, degrees, order, bound, point, prime)
    alive = degrees <= bound
    basis = arrays.reduce(state[alive, order:end], prime)
    basis = basis.reshape(len(basis), (end - order) // width, width)
    return _trimmed(basis.transpose(1, 0, 2)), degrees[alive]


def _trimmed(matrix: Array) -> Array:
    used = np.flatnonzero(matrix.any(axis=(1, 2)))
    return matrix[: used[-1] + 1 if len(used) else 1]


def series_product(basis: Array, series: Array, start: int, prime: int) -> Array:
    """The coefficients from `start` on of basis * series.

    The series are cut into pieces as long as the basis, which become columns of one product.
    """
    size = len(basis)
    skipped = max(start - size + 1, 0)
    width, length = len(series), series.shape[1] - skipped
    pieces = -(-length // size)
    padded = np.zeros((width, pieces * size))
    padded[:, :length] = series[:, skipped:]
    columns = padded.reshape(width, pieces, size).transpose(2, 0, 1)
    product = arrays.polynomial_matmul(basis, columns, prime).transpose(1, 2, 0)
    total = product[:, :, :size].copy()
    total[:, 1:, : size - 1] += product[:, :-1, size:]
    return arrays.reduce(total.reshape(len(total), -1)[:, start - skipped : length], prime)


def _sequence_residual(basis: Array, values: Array, point: int, prime: int) -> Array:
    """basis(n) * values(n) for n from `point` on."""
    size, height, width = basis.shape
    entries = basis.reshape(size, height * width).T
    parts = []
    for start in range(0, values.shape[1], _POINTS_AT_ONCE):
        block = values[:, start : start + _POINTS_AT_ONCE]
        points = np.arange(block.shape[1], dtype=np.float64) + point + start
        evaluated = arrays.matmul(entries, arrays.powers(points, size, prime), prime)
        evaluated = evaluated.reshape(height, width, -1)
        total = np.zeros((height, len(points)))
        for i in range(0, width, arrays.LAZY_TERMS):
            lazy = slice(i, i + arrays.LAZY_TERMS)
            total = arrays.reduce(
                total + np.einsum("ijn,jn->in", evaluated[:, lazy], block[lazy]), prime
            )
        parts.append(total)
    return np.concatenate(parts, axis=1)
