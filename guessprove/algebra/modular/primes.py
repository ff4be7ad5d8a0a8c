"""Streams of primes. They are fixed, so that every run gives the same result."""

import hashlib
from collections.abc import Iterator

from flint import fmpz

SMALL_BITS = 24
WORD_BITS = 62


def primes_below(start: int) -> Iterator[int]:
    for candidate in range((start - 2) | 1, 2, -2):
        if fmpz(candidate).is_prime():
            yield candidate


def small_primes(stream: int = 0) -> Iterator[int]:
    """Primes for the float64 kernels. Another `stream` starts elsewhere, for a second attempt."""
    return primes_below(2**SMALL_BITS - stream * 999_331 % 2 ** (SMALL_BITS - 2))


def word_primes() -> Iterator[int]:
    return primes_below(2**WORD_BITS)


def unforeseeable_primes(data: bytes) -> Iterator[int]:
    """Word primes drawn from a hash, so that `data` cannot have been made to suit them."""
    draw = int.from_bytes(hashlib.blake2b(data, digest_size=7).digest())
    return primes_below(2**WORD_BITS - 16 * draw)
