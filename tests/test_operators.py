"""Operators, recurrences and closed forms, by what they do to sequences."""

import math

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly
from hypothesis import assume, given
from hypothesis import strategies as st
from samples import polynomials, rows

from guessprove.algebra.operators import closed_forms, conversions, ore
from guessprove.algebra.operators.closed_forms import Singular
from guessprove.algebra.operators.ore import DIFFERENTIAL, SHIFT
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import primitive
from guessprove.algebra.series import QQ, Field

algebras = st.sampled_from([DIFFERENTIAL, SHIFT])


def applied(algebra, operator, polynomial):
    total = fmpz_poly()
    for row in operator:
        total += row * polynomial
        polynomial = (
            polynomial.derivative() if algebra is DIFFERENTIAL else ore.translate(polynomial, 1)
        )
    return total


@given(algebras, rows(1), rows(1), polynomials(9))
def test_a_product_acts_as_a_composition(algebra, left, right, polynomial):
    assert applied(algebra, algebra.multiply(left, right), polynomial) == applied(
        algebra, left, applied(algebra, right, polynomial)
    )


@given(algebras, rows(1, 5), rows(1))
def test_right_division(algebra, dividend, divisor):
    factor, quotient, rest = algebra.divide(dividend, divisor)
    assert len(rest) < len(divisor)
    assert ore.scale(factor, dividend) == ore.add(algebra.multiply(quotient, divisor), rest)
    assert algebra.remainder(dividend, divisor) == primitive(rest)


@given(algebras, rows(1, 3, 1), rows(1, 3, 1), rows(1, 2, 1))
def test_gcrd_and_lclm(algebra, left, right, common):
    left, right = algebra.multiply(left, common), algebra.multiply(right, common)
    gcrd, lclm = algebra.gcrd(left, right), algebra.lclm(left, right)
    for multiple, divisor in [
        (gcrd, common),
        (left, gcrd),
        (right, gcrd),
        (lclm, left),
        (lclm, right),
    ]:
        assert not algebra.remainder(multiple, divisor)
    assert len(gcrd) + len(lclm) == len(left) + len(right)


def solution(coefficients, start, seeds, count):
    recurrence = Recurrence(coefficients, start)
    terms = [fmpq(seeds[n] + 1) for n in range(recurrence.seeds)]
    assume(not recurrence.failures(terms, recurrence.regular_from))
    for n in range(recurrence.regular_from, count - recurrence.order):
        terms.append(
            -sum(row(n) * terms[n + i] for i, row in enumerate(coefficients[:-1]))
            / coefficients[-1](n)
        )
    return recurrence, terms


@given(rows(), st.integers(0, 4), polynomials(9))
def test_unrolling_and_binary_splitting(coefficients, start, seeds):
    recurrence, terms = solution(coefficients, start, seeds, 40)
    first, field = terms[: recurrence.seeds], Field(10**9 + 7)
    assert recurrence.unroll(first, 40) == terms
    assert recurrence.unroll(list(map(field.scalar, first)), 40, field) == list(
        map(field.scalar, terms)
    )
    assert [recurrence.far_term(first, n) for n in (0, 11, 39)] == [terms[0], terms[11], terms[39]]


@given(rows(), st.integers(0, 4), polynomials(9), st.integers(1, 3), st.integers(0, 3))
def test_conversions_keep_the_solution(coefficients, start, seeds, step, shift):
    recurrence, terms = solution(coefficients, start, seeds, 40)
    ode = conversions.recurrence_to_ode(recurrence, terms)
    assert conversions.apply_ode(ode, QQ.series(terms), 30).is_zero()
    back = conversions.ode_to_recurrence(ode)
    assert not back.failures(terms, 40 - back.order)
    spread = fmpq_poly(terms)(fmpq_poly([0] * step + [1])) + fmpq_poly()
    assert conversions.apply_ode(
        conversions.inflate_ode(ode, step, shift), spread.left_shift(shift), 30
    ).is_zero()
    assert conversions.apply_ode(
        conversions.deflate_ode(conversions.inflate_ode(ode, step, 0), step), QQ.series(terms), 30
    ).is_zero()


def test_a_recurrence_starts_past_the_roots_of_its_common_factor():
    # t F' = 5 F
    recurrence = conversions.ode_to_recurrence([fmpz_poly([-5]), fmpz_poly([0, 1])])
    assert (recurrence.rows, recurrence.start) == ([1], 6)


def assert_follows_its_recurrence(form):
    recurrence = form.recurrence
    indices = range(recurrence.start, recurrence.start + 12)
    values = [fmpq(0)] * recurrence.start + [
        form.value(n) for n in range(indices.start, indices.stop + 2)
    ]
    assert not recurrence.failures(values, indices.stop)
    assert all(values[n] != 0 for n in indices) or recurrence.order == 0


@pytest.mark.parametrize("top_slope", range(-2, 4))
@pytest.mark.parametrize("bottom_slope", range(-1, 3))
def test_binomials(top_slope, bottom_slope):
    for top in [*range(-5, 6), fmpq(1, 2), fmpq(-7, 3)]:
        for bottom in range(-4, 5):
            form = closed_forms.binomial(
                fmpq_poly([top, top_slope]), fmpq_poly([bottom, bottom_slope])
            )
            assert_follows_its_recurrence(form)
            for n in range(-2, 7):
                m, k = top + top_slope * n, bottom + bottom_slope * n
                assert form.value(n) == (
                    math.prod((fmpq(m - j) / (j + 1) for j in range(k)), start=1) if k >= 0 else 0
                )


@pytest.mark.parametrize("slope", range(-3, 3))
@pytest.mark.parametrize("count_slope", range(3))
def test_pochhammer_symbols(slope, count_slope):
    for shift in [*range(-5, 6), fmpq(1, 2), fmpq(-7, 3)]:
        for count in range(-4 * bool(count_slope), 5):
            form = closed_forms.pochhammer(
                fmpq_poly([shift, slope]), fmpq_poly([count, count_slope])
            )
            assert_follows_its_recurrence(form)
            for n in (*range(7), 40):
                x, m = fmpq(shift + slope * n), count + count_slope * n
                below = math.prod(x - j for j in range(1, 1 - m))
                above = math.prod((x + j for j in range(m)), start=fmpq(1))
                assert form.value(n) == (above / below if below else Singular.POLE)


@pytest.mark.parametrize(
    "make", [closed_forms.factorial, closed_forms.double_factorial, closed_forms.catalan]
)
def test_factorials(make):
    for slope in (1, 2, 3):
        for shift in range(-7, 4):
            assert_follows_its_recurrence(make(fmpq_poly([shift, slope])))


def test_values_at_negative_arguments():
    n, pole = fmpq_poly([0, 1]), Singular.POLE
    assert list(map(closed_forms.double_factorial(n).value, range(-5, 7))) == [
        fmpq(1, 3),
        pole,
        -1,
        pole,
        1,
        1,
        1,
        2,
        3,
        8,
        15,
        48,
    ]
    assert list(map(closed_forms.catalan(n).value, range(-2, 4))) == [0, 0, 1, 1, 2, 5]
    assert list(map(closed_forms.power_of_zero(n).value, range(-1, 2))) == [
        Singular.UNDEFINED,
        1,
        0,
    ]
