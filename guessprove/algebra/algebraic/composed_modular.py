"""Composed sums and products modulo one prime below 2^24, at all values of t at once.

Arrays are indexed [coefficient, point].
"""

import itertools
from array import array
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from flint import fmpz_poly, nmod_poly

from guessprove.algebra.modular.arrays import (
    LAZY_TERMS,
    Array,
    evaluate,
    interpolate,
    power,
    reduce,
)
from guessprove.algebra.polynomials.rows import Rows
from guessprove.errors import UnluckyPrime


def compose_modulo(
    rows: Rows,
    chosen: int,
    multiplicative: bool,
    leading_power: int,
    degree: int,
    count: int,
    prime: int,
) -> Sequence[int]:
    """The coefficients, row by row, interpolated from `count` values of t."""
    points = _usable_points(rows[-1], count, degree, prime)
    monic, leading = _monic_values(rows, points, prime)
    compose = _power_sums_of_products if multiplicative else _power_sums_of_sums
    sums = compose(monic, chosen, degree, prime)
    return _coefficients(sums, power(leading, leading_power, prime), points, prime)


def pair_modulo(
    left: Rows, right: Rows, multiplicative: bool, count: int, prime: int
) -> Sequence[int]:
    """The same for the sums, or products, of a root of `left` and a root of `right`."""
    m, n = len(left) - 1, len(right) - 1
    points = _usable_points(left[-1] * right[-1], count, m * n, prime)
    (p, a), (q, b) = (_monic_values(rows, points, prime) for rows in (left, right))
    first, second = (_power_sums(monic, m * n, prime) for monic in (p, q))
    if multiplicative:
        sums = reduce(first * second, prime)
    else:
        product = _convolve(_exponential(first, prime), _exponential(second, prime), prime)
        sums = _weighted(product, _factorials(m * n, prime), prime)
    leading = reduce(power(a, n, prime) * power(b, m, prime), prime)
    return _coefficients(sums, leading, points, prime)


def _usable_points(leading: fmpz_poly, count: int, degree: int, prime: int) -> Array:
    image = nmod_poly(leading, prime)
    if image.is_zero() or prime <= 2 * (count + image.degree() + degree):
        raise UnluckyPrime
    usable = (t for t in range(prime) if int(image(t)))
    return np.array(list(itertools.islice(usable, count)), dtype=np.float64)


def _monic_values(rows: Rows, points: Array, prime: int) -> tuple[Array, Array]:
    """The monic polynomial at each point, and the leading coefficient there."""
    values = np.array([evaluate(nmod_poly(row, prime), points, prime) for row in rows])
    return reduce(values * power(values[-1], prime - 2, prime), prime), values[-1]


def _coefficients(sums: Array, leading: Array, points: Array, prime: int) -> Sequence[int]:
    table = interpolate(reduce(_from_power_sums(sums, prime) * leading, prime), points, prime)
    # A tenth of the memory of a list, and all primes are held at once.
    return array("i", table.astype(np.intc).tobytes())


def _dot(left: Array, right: Array, prime: int) -> Array:
    total = np.zeros(left.shape[1])
    for start in range(0, len(left), LAZY_TERMS):
        part = slice(start, start + LAZY_TERMS)
        total = reduce(total + np.einsum("ij,ij->j", left[part], right[part]), prime)
    return total


def _power_sums(monic: Array, last: int, prime: int) -> Array:
    """Newton's identities, for the exponents 0 to `last`."""
    degree = len(monic) - 1
    sums = np.zeros((last + 1, monic.shape[1]))
    sums[0] = degree
    for k in range(1, last + 1):
        reach = min(k - 1, degree)
        total = _dot(monic[degree - reach : degree], sums[k - reach : k], prime)
        sums[k] = -reduce(total + k * monic[degree - k], prime) if k <= degree else -total
    return sums


def _from_power_sums(sums: Array, prime: int) -> Array:
    degree = len(sums) - 1
    monic = np.ones_like(sums)
    for k in range(1, degree + 1):
        total = _dot(monic[degree - k + 1 :], sums[1 : k + 1], prime)
        monic[degree - k] = reduce(total * -pow(k, -1, prime), prime)
    return monic


def _elementary(
    power_sums: list[Array], times: Callable[[Array, Array], Array], prime: int
) -> Array:
    """The last elementary symmetric function, from the first power sums, in any ring."""
    found: list[Array] = []
    for k in range(1, len(power_sums) + 1):
        total = (-1) ** (k - 1) * power_sums[k - 1]
        for i in range(1, k):
            total += (-1) ** (i - 1) * times(found[k - i - 1], power_sums[i - 1])
        found.append(reduce(reduce(total, prime) * pow(k, -1, prime), prime))
    return found[-1]


def _power_sums_of_products(monic: Array, chosen: int, degree: int, prime: int) -> Array:
    """The k-th is the c-th elementary function of the k-th powers of the roots (Platypus)."""
    sums = _power_sums(monic, chosen * degree, prime)
    sections = [sums[: m * degree + 1 : m] for m in range(1, chosen + 1)]
    return _elementary(sections, lambda a, b: reduce(a * b, prime), prime)


def _power_sums_of_sums(monic: Array, chosen: int, degree: int, prime: int) -> Array:
    """Their exponential series is the c-th elementary function of the exp(root * y)."""
    exponential = _exponential(_power_sums(monic, degree, prime), prime)
    dilated = [
        _weighted(exponential, (pow(m, k, prime) for k in range(degree + 1)), prime)
        for m in range(1, chosen + 1)
    ]
    composed = _elementary(dilated, lambda a, b: _convolve(a, b, prime), prime)
    return _weighted(composed, _factorials(degree, prime), prime)


def _factorials(last: int, prime: int) -> Iterable[int]:
    return itertools.accumulate(range(1, last + 1), lambda a, b: a * b % prime, initial=1)


def _weighted(series: Array, weights: Iterable[int], prime: int) -> Array:
    return reduce(series * np.fromiter(weights, np.float64)[:, None], prime)


def _exponential(sums: Array, prime: int) -> Array:
    return _weighted(sums, (pow(f, -1, prime) for f in _factorials(len(sums) - 1, prime)), prime)


def _convolve(left: Array, right: Array, prime: int) -> Array:
    backwards = right[::-1].copy()
    return np.array([_dot(left[:k], backwards[-k:], prime) for k in range(1, len(left) + 1)])
