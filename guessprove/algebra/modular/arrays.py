"""Exact arithmetic modulo a prime below 2^24 on float64 arrays, which vectorise and have BLAS."""

import numpy as np
from flint import nmod_poly
from numpy.typing import NDArray

from guessprove.algebra.series import Series

Array = NDArray[np.float64]

# A product of two residues is about 2^46 at most, so this many add up exactly, below 2^53.
LAZY_TERMS = 100
_HALF = 4096.0


def reduce(values: Array, prime: int) -> Array:
    quotients = values * (1.0 / prime)
    np.rint(quotients, out=quotients)
    quotients *= prime
    return np.subtract(values, quotients, out=quotients)


def from_series(series: Series, length: int, prime: int) -> Array:
    values = np.zeros(length)
    known = series.truncate(length).coeffs()
    values[: len(known)] = list(map(int, known))
    return reduce(values, prime)


def to_integers(values: Array, prime: int) -> list[int]:
    integers: list[int] = (values.astype(np.int64) % prime).tolist()
    return integers


def powers(points: Array, count: int, prime: int) -> Array:
    """The matrix of points[j]^i for i < count."""
    table = np.ones((count, len(points)))
    for i in range(1, count):
        table[i] = reduce(table[i - 1] * points, prime)
    return table


def power(values: Array, exponent: int, prime: int) -> Array:
    result = np.ones_like(values)
    for bit in bin(exponent)[2:]:
        result = reduce(result * result, prime)
        if bit == "1":
            result = reduce(result * values, prime)
    return result


def evaluate(polynomial: nmod_poly, points: Array, prime: int) -> Array:
    total = np.zeros_like(points)
    for c in reversed(polynomial.coeffs()):
        total = reduce(total * points + int(c), prime)
    return total


def matmul(left: Array, right: Array, prime: int) -> Array:
    total = np.zeros((left.shape[0], right.shape[1]))
    for start in range(0, len(right), LAZY_TERMS):
        total += left[:, start : start + LAZY_TERMS] @ right[start : start + LAZY_TERMS]
        total = reduce(total, prime)
    return total


def lagrange(points: Array, prime: int) -> Array:
    """For each point, the polynomial that is 1 there and 0 at the others."""
    master = nmod_poly([1], prime)
    for point in to_integers(points, prime):
        master *= nmod_poly([-point, 1], prime)
    weights = power(evaluate(master.derivative(), points, prime), prime - 2, prime)
    quotients = np.empty((len(points), len(points)))
    current = np.zeros_like(points)
    for k in reversed(range(len(points))):
        quotients[k] = current = reduce(current * points + int(master[k + 1]), prime)
    return reduce(quotients * weights, prime).T


def interpolate(values: Array, points: Array, prime: int) -> Array:
    return matmul(values, lagrange(points, prime), prime)


def polynomial_matmul(left: Array, right: Array, prime: int) -> Array:
    """The product of polynomial matrices, indexed [degree, row, column], by floating-point FFT.

    Residues are split into halves of 12 bits, which keeps rounding errors far below 1/2 at any
    size that fits in memory. Only finders use this, and their results are verified.
    """
    length = len(left) + len(right) - 1
    size = _smooth_size(length)

    def transform(matrix: Array) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
        high = np.rint(matrix / _HALF)
        return np.fft.rfft(high, size, axis=0), np.fft.rfft(matrix - _HALF * high, size, axis=0)

    def restore(values: NDArray[np.complex128]) -> Array:
        restored: Array = np.fft.irfft(values, size, axis=0)[:length]
        return np.rint(restored, out=restored)

    times = np.multiply if left.shape[2] == 1 else np.matmul
    (left_high, left_low), (right_high, right_low) = transform(left), transform(right)
    high, low = times(left_high, right_high), times(left_low, right_low)
    middle = times(left_high + left_low, right_high + right_low) - high - low
    total = reduce(restore(high), prime) * _HALF**2
    total += reduce(restore(middle), prime) * _HALF
    total += restore(low)
    return reduce(total, prime)


def multiply(rows: Array, factor: Array, prime: int) -> Array:
    """Each row times one series, all of the same length."""
    length = len(factor)
    if length <= LAZY_TERMS:
        return reduce(np.array([np.convolve(row, factor)[:length] for row in rows]), prime)
    return polynomial_matmul(rows.T[:, :, None], factor[:, None, None], prime)[:length, :, 0].T


def _smooth_size(length: int) -> int:
    return min(odd << ((length - 1) // odd).bit_length() for odd in (1, 3, 5, 9, 15))
