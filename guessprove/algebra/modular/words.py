"""Arrays of residues modulo a prime below 2^62, with no division instruction."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]

_DIGIT = 2**31


def zeros(shape: tuple[int, ...]) -> Words:
    return np.zeros(shape, dtype=np.uint64)


def add_into(target: Words, values: Words, prime: int) -> None:
    """A difference that would be negative wraps around, and so is never the minimum."""
    target += values
    np.minimum(target, target - np.uint64(prime), out=target)


def scaled(values: Words, factor: int, prime: int) -> Words:
    """Residues from 0 up to the prime itself."""
    if factor == 1:
        return values
    if 2 * factor > prime:
        return np.uint64(prime) - scaled(values, prime - factor, prime)
    if factor > _DIGIT:
        high = scaled(scaled(values, factor // _DIGIT, prime), _DIGIT, prime) % np.uint64(prime)
        add_into(high, scaled(values, factor % _DIGIT, prime), prime)
        return high
    # The quotient is below 2^31, so in floating point it is off by at most one.
    quotients = (values.view(np.int64) * (factor / prime)).astype(np.int64).view(np.uint64)
    rest = values * np.uint64(factor) - quotients * np.uint64(prime)
    np.minimum(rest, rest + np.uint64(prime), out=rest)
    return np.minimum(rest, rest - np.uint64(prime))


def add_shifted(
    target: Words,
    source: Words,
    step: Sequence[int],
    window: Sequence[tuple[int, int]],
    factor: int,
    prime: int,
) -> None:
    """target[i] += factor * source[i - step], for the i in the window with i - step >= 0."""
    ranges = [(max(low, s), high, s) for (low, high), s in zip(window, step, strict=True)]
    if all(low < high for low, high, _ in ranges):
        part = source[tuple(slice(low - s, high - s) for low, high, s in ranges)]
        view = target[tuple(slice(low, high) for low, high, _ in ranges)]
        add_into(view, scaled(part, factor, prime), prime)
