"""Series, lifting and arrays, against their definitions."""

import math
from fractions import Fraction

import definitions
import numpy as np
import pytest
from definitions import PRIME
from flint import fmpq, fmpz_poly, nmod_poly
from hypothesis import given
from hypothesis import strategies as st
from samples import chances, polynomials, rows

from guessprove.algebra import series
from guessprove.algebra.modular import arrays, lifting, words
from guessprove.algebra.modular.interpolation import interpolate_fractions
from guessprove.algebra.modular.primes import small_primes, word_primes
from guessprove.algebra.polynomials.dense import over_series
from guessprove.algebra.polynomials.rows import integer_roots
from guessprove.algebra.series import QQ, Field, hensel
from guessprove.errors import UnluckyPrime

fields = st.sampled_from([QQ, Field(PRIME)])
counts = st.integers(1, 40)
SMALL = next(small_primes())


def reduced(values, count):
    return [definitions.residue(Fraction(str(c))) for c in series.coefficients(values, count)]


@given(polynomials(6), counts, fields, st.integers(1, 5))
def test_inverse_and_roots(tail, count, field, index):
    unit = field.series(tail.left_shift(1) + 1)
    plain = reduced(unit, count)
    assert reduced(series.inverse(unit, count), count) == definitions.raised(plain, -1, count)
    assert reduced(series.root(unit, index, count), count) == definitions.raised(
        plain, Fraction(1, index), count
    )


@given(polynomials(6), counts, fields)
def test_exp_solves_its_differential_equation(tail, count, field):
    exponent = field.series(tail.left_shift(1))
    value = series.exp(exponent, count)
    assert value[0] == 1
    assert value.derivative() == (value * exponent.derivative()).truncate(count - 1)


@given(rows(1, 14), polynomials(8), fields)
def test_evaluate_is_the_sum_of_the_powers(coefficients, point, field):
    expected = sum((row * point**i for i, row in enumerate(coefficients)), fmpz_poly())
    assert series.evaluate(coefficients, field.series(point), 60) == field.series(
        expected
    ).truncate(60)


@given(
    st.lists(polynomials(), min_size=1, max_size=4),
    st.lists(polynomials(), max_size=3),
    counts,
    fields,
)
def test_hensel_recovers_the_small_factor(small, large, count, field):
    ring = over_series(field, count)
    factor = [field.series(p.left_shift(1)) for p in small]
    cofactor = [field.series([3, 1]), *map(field.series, large)]
    product = ring.product([*factor, field.one], cofactor)
    assert hensel.small_factor(product, len(small), count, field) == ring.tidied(factor)


def test_a_prime_in_a_denominator_is_unlucky():
    with pytest.raises(UnluckyPrime):
        Field(7).series([1, fmpq(1, 14)])
    with pytest.raises(UnluckyPrime):
        series.integral(Field(7).one, 9)


@given(st.lists(st.integers(-(2**300), 2**300), min_size=1, max_size=8))
def test_integers_lift_past_unlucky_primes(values):
    def task(prime):
        if prime % 3 == 1:
            raise UnluckyPrime
        return [value % prime for value in values]

    assert lifting.lift_integers(task, 300, "", word_primes()) == values


def test_a_multiple_of_many_primes_is_not_taken_for_zero():
    primes = word_primes()
    value = math.prod(next(primes) for _ in range(9))
    assert lifting.first_nonzero(lambda p: 5 if value % p else -1, value.bit_length(), "") == 5
    assert lifting.first_nonzero(lambda p: -1, value.bit_length(), "") is None


@given(chances, st.integers(2, 300), st.integers(1, 400))
def test_a_direction_lifts_though_the_first_prime_has_another_shape(chance, length, bits):
    vector = [chance.getrandbits(bits) - 2 ** (bits - 1) for _ in range(length)] + [2**bits + 1]

    def task(prime):
        return [("usual", [v * pow(vector[-1], -1, prime) % prime for v in vector])]

    primes = small_primes()
    odd = next(primes), [("odd", [chance.getrandbits(23) for _ in range(length + 9)] + [1])]
    [(shape, lifted)] = lifting.lift_directions(task, odd, primes, "")
    assert shape == "usual"
    assert [v * vector[-1] for v in lifted] == [v * lifted[-1] for v in vector]


@given(chances, st.integers(1, 3), st.integers(1, 3), st.integers(1, 200))
def test_polynomial_matrix_product(chance, height, width, length):
    generator = np.random.default_rng(chance.getrandbits(32))
    left, right = (
        generator.integers(-SMALL // 2, SMALL // 2, shape).astype(float)
        for shape in [(length, height, width), (7, width, 2)]
    )

    def entry(matrix, i, j):
        return nmod_poly(arrays.to_integers(matrix[:, i, j], SMALL), SMALL)

    product = arrays.polynomial_matmul(left, right, SMALL)
    for i, j in np.ndindex(height, 2):
        assert entry(product, i, j) == sum(
            entry(left, i, k) * entry(right, k, j) for k in range(width)
        )


def test_matrix_product_of_the_largest_residues():
    extreme = np.full((2, 999), float(SMALL // 2))
    assert (
        arrays.to_integers(arrays.matmul(extreme, extreme.T, SMALL)[0], SMALL)
        == [999 * (SMALL // 2) ** 2 % SMALL] * 2
    )


@given(chances, st.sampled_from([2, 3, 101, 2**31 - 1, PRIME, next(word_primes())]))
def test_word_arithmetic(chance, prime):
    values = [0, 1, prime - 1, *(chance.randrange(prime) for _ in range(50))]
    for factor in {
        1,
        prime - 1,
        2**31 % prime,
        chance.randrange(prime),
        chance.randrange(9) % prime,
    }:
        total = np.array(values, dtype=np.uint64)
        words.add_into(total, words.scaled(total.copy(), factor, prime), prime)
        assert total.tolist() == [(v + v * factor) % prime for v in values]


@given(
    st.lists(st.integers(-(10**20), 10**20) | st.integers(-50, 50), max_size=6),
    polynomials(9).filter(bool),
)
def test_integer_roots(roots, other):
    polynomial = math.prod((fmpz_poly([-r, 1]) for r in roots), start=other)
    assert integer_roots(polynomial) == sorted(
        {*roots, *(r for r in range(-6, 7) if other(r) == 0)}
    )


@given(chances, st.integers(0, 9), st.integers(1, 8))
def test_fractions_are_interpolated(chance, degree, count):
    found = [
        nmod_poly([chance.randrange(PRIME) for _ in range(degree)] + [1], PRIME)
        for _ in range(count + 1)
    ]
    points = chance.sample(range(10**9), 2 * degree + 3)
    values = [[int(f(x) / found[-1](x)) for f in found[:-1]] for x in points]
    assert interpolate_fractions(points, values, PRIME) == found
    values[-1][0] += 1
    assert interpolate_fractions(points, values, PRIME) is None
