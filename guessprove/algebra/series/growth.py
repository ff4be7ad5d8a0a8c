"""Proven bounds on the size of a series, which say how many primes make a proof."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import fmpq, fmpz

from guessprove.algebra.modular import lifting
from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.polynomials.rows import Rows, norm
from guessprove.algebra.series import Field, Series, coefficients


@dataclass(frozen=True)
class Growth:
    """scale * ratio^n * a(n) is an integer, and |a(n)| <= constant * rate^n, with rate >= 1."""

    scale: fmpz
    ratio: fmpz
    constant: fmpq
    rate: fmpq

    def section(self, start: int, step: int) -> "Growth":
        """For a(start + step * n)."""
        return Growth(
            self.scale * self.ratio**start,
            self.ratio**step,
            self.constant * self.rate**start,
            self.rate**step,
        )

    def bits(self, count: int) -> int:
        """Bounds the bits of the first `count` of these integers."""
        return _bits(self.scale * self.constant) + _power_bits(self.ratio * self.rate, count)

    def residual_bits(self, rows: Rows, count: int) -> int:
        """Bounds the first `count` coefficients of scale^d R(ratio t, f(ratio t)), d = deg_y R.

        They are integers. With C = max(1, constant), f^i is majorised by C^d / (1 - rate t)^(d+1).
        """
        top = len(rows) - 1
        return (
            norm(rows).bit_length()
            + top * _bits(self.scale * max(fmpq(1), self.constant))
            + fmpz.bin_uiui(count + top, top).bit_length()
            + _power_bits(self.ratio * self.rate, count)
        )


def _bits(value: fmpq) -> int:
    return value.ceil().bit_length()


def _power_bits(base: fmpq, exponent: int) -> int:
    return -(-exponent * _bits(base**16) // 16)


def largest_radius(fits: Callable[[fmpq], bool]) -> fmpq:
    """A radius in (0, 1] that fits, near the largest, for a test that all small radii pass."""
    exponent = 0
    while not fits(fmpq(1, fmpz(2) ** exponent)):
        exponent += 1 + exponent // 8
    radius = fmpq(1, fmpz(2) ** exponent)
    return next(r for r in (radius * k / 8 for k in range(15, 7, -1)) if r <= 1 and fits(r))


def lifted_terms(expand: Callable[[int, Field], Series], size: Growth, count: int) -> list[fmpq]:
    """Exact terms from their images modulo primes."""
    task = partial(_scaled_terms, expand, size, count)
    integers = lifting.lift_integers(task, size.bits(count), "terms", word_primes())
    return [fmpq(value, size.scale * size.ratio**n) for n, value in enumerate(integers)]


def _scaled_terms(
    expand: Callable[[int, Field], Series], size: Growth, count: int, prime: int
) -> list[int]:
    values = list(map(int, coefficients(expand(count, Field(prime)), count)))
    if size.scale != 1 or size.ratio != 1:
        factor, ratio = int(size.scale % prime), int(size.ratio % prime)
        for n, value in enumerate(values):
            values[n], factor = value * factor % prime, factor * ratio % prime
    return values
