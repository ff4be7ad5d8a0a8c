"""The terms of every family against plain definitions, and what each family refuses."""

import math
from fractions import Fraction

import definitions
import numpy as np
import pytest
import random_models
from definitions import PRIME
from hypothesis import given
from hypothesis import strategies as st
from samples import APERY, chances, read_model

import guessprove
from guessprove.algebra import series
from guessprove.algebra.series import Field
from guessprove.finders import fast_terms
from guessprove.models.quadrant import compiled as loops
from guessprove.models.quadrant import sweep
from guessprove.models.theory import has_telescoper

FIELD = Field(PRIME)


def integers(values, count):
    return list(map(int, series.coefficients(values, count)))


@pytest.mark.parametrize("family", random_models.FAMILIES, ids=lambda family: family.__name__)
@given(chances)
def test_terms_and_their_proven_size(family, chance):
    instance = family(chance)
    model, count = read_model(instance.text), min(instance.reach // 2, 14)
    expected = instance.terms(count)
    assert definitions.residues(Fraction(str(a)) for a in model.terms(count)) == expected
    assert integers(model.expand(count, FIELD), count) == expected
    if size := model.size:
        for n, term in enumerate(model.terms(count)):
            assert (term * size.scale * size.ratio**n).q == 1
            assert abs(term) <= size.constant * size.rate**n


@given(chances)
def test_long_walks_by_hensel_and_by_algorithm_4(chance):
    instance = random_models.walk(chance)
    model, expected = read_model(instance.text), instance.terms(130)
    assert integers(model.expand(130, FIELD), 130) == expected
    if has_telescoper(model):
        assert integers(fast_terms.period_terms(model.periods(), 130, FIELD), 130) == expected
    else:
        assert integers(fast_terms.walk_terms(model, 130, FIELD), 130) == expected


@pytest.mark.parametrize("family", [random_models.diagonal_in_three, random_models.constant_term])
@given(chances)
def test_iterated_residues_keep_the_terms(family, chance):
    instance = family(chance)
    model = read_model(instance.text)
    values = model.periods().expand(10, FIELD) if model.reducible else model.expand(10, FIELD)
    assert integers(values, 10) == instance.terms(10)


@given(chances)
def test_radicals_by_packed_series(chance):
    instance = random_models.diagonal_with_root(chance)
    assert integers(read_model(instance.text).expand_packed(9, FIELD), 9) == instance.terms(9)


@given(chances, st.integers(1, 9), st.integers(1, 9))
def test_the_compiled_quadrant_step_is_the_plain_one(chance, width, height):
    grid = np.array(
        [[chance.randrange(PRIME) for _ in range(9)] for _ in range(9)], dtype=np.uint64
    )
    steps = np.array([[chance.randint(-3, 3), chance.randint(-3, 3)] for _ in range(4)])
    plain, compiled = np.ones_like(grid), np.ones_like(grid)
    sweep.advance.__wrapped__(grid, plain, steps, width, height, 8, 7, PRIME)
    loops.advance(grid, compiled, steps, width, height, 8, 7, PRIME)
    assert plain.tolist() == compiled.tolist()
    assert sweep.total.__wrapped__(grid, 0, width, 1, height) == loops.total(
        grid, 0, width, 1, height
    )


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("diag(x/(1-x*y))", [0, 0, 0, 0]),
        ("diag((x-y)/(x-y)/(1-x-y))", [1, 2, 6, 20]),
        ("diag(1/(1-x-xy))", [1, 1, 1, 1]),
        ("diag(1/((1-x-y)*(1-x-5000000000*y)))", [1, 15000000003]),
        ("gf(sqrt(1-4x) + 100000*sqrt(1-4x))", [100001, -200002]),
        ("algebraic(A = 1 + xA^2)", [1, 1, 2, 5]),
        ("ode(D(y)(x) = y(x), start=[2])", [2, 2, 1]),
        ("diag(1/(1-left-right))", [1, 2, 6, 20]),
        ("diag(1/(1-a(1+b)-b))", [1, 3, 13, 63]),
        ("diag(1/(1-x-y), x=2, y=2)", [1, 6, 70, 924]),
        ("diag(1/sqrt(1-4x-4y))", [1, 12, 420, 18480]),
        ("diag((1-sqrt(1-4x))/(2x)/(1-y))", [1, 1, 2, 5]),
        (APERY, [1, 5, 73, 1445]),
        ("constant_term(1/(1-t*(x+1/x)*(y+1/y)), x, y)", [1, 0, 4, 0, 36]),
        ("residue(1/(t*x)*(1/(1-t/x-t*x) - 1), x)", [0, 2, 0, 6]),
        ("excursions(1, 2)", [1, 0, 0]),
        ("meanders(-1, -2, 0:3)", [1, 3, 9]),
        ("quadrant(N, S, E, W)", [1, 2, 6, 18, 60]),
        ("gf((1-sqrt(1-4x))/(2x))", [1, 1, 2, 5]),
        ("gf(sqrt(2)/sqrt(2-8q))", [1, 2, 6, 20]),
        ("gf(sqrt(x)*sqrt(x+2x^2+x^3))", [0, 1, 1, 0]),
        ("gf((x-8)^(1/3))", [-2, Fraction(1, 12)]),
        ("G.f.: A(x) = 1 + xA^2(x). - _Ada Lovelace_, Dec 10 1843", [1, 1, 2, 5]),
        ("Expansion of c(x^2)/q, where q = 1-x and c(x) is the g.f. of A000108.", [1, 1, 2, 2, 4]),
        ("G.f.: g^2, where g = 1+z*g^2.", [1, 2, 5, 14]),
        ("algebraic(A = 1/(1 - x*A))", [1, 1, 2, 5]),
        ("algebraic(y = 1 + t*sqrt(y))", [1, 1, Fraction(1, 2)]),
        ("algebraic(A = 1 + x*B^2, B = 1 + x*A)", [1, 1, 2, 3]),
        ("algebraic(A^2 = x^2*(1+x)^2, start=[0, -1])", [0, -1, -1, 0]),
        ("recurrence(u(n+2) = u(n+1) + u(n), start=[0, 1])", [0, 1, 1, 2, 3]),
        ("recurrence((n-2)*a(n) = a(n-1), start=[0, 0, 5])", [0, 0, 5, 5]),
        ("ode(y'' + y = 0, start=[0, 1])", [0, 1, 0, Fraction(-1, 6)]),
        ("ode(x^2*diff(A(x), x) + x*A(x) = A(x) - 1)", [1, 1, 2, 6]),
        ("subsequence(bridges(-1, 1), 2n+2)", [2, 6, 20]),
    ],
)
def test_known_terms(model, expected):
    assert list(guessprove.terms(model, len(expected)).terms) == expected


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("", "empty"),
        ("diag(1/(1-x-$y))", "unexpected character '\\$', at character 13"),
        ("diag(1/(1-x-))", "unexpected '\\)', at character 13"),
        ("diag(1/(1-x-y)", "never closed, at character 5"),
        ("diagonal(x)", "did you mean diag"),
        ("diag(1/(x+y))", "vanishes at the origin"),
        ("diag(sqrt(1-x)/y)", "vanishes at the origin"),
        ("diag(1/(1-x^(10^9)-y))", "exponent is past the limit"),
        ("diag((1+x+y)^9999)", "past the limit"),
        ("diag(9^9^9^9)", "past the limit"),
        ("diag(" + "(" * 10_000 + "x" + ")" * 10_001, "nested"),
        ("diag(" + "-" * 10_000 + "x)", "nested"),
        ("constant_term(1/(1-t*(x+y+1/xy)), x, y)", "add brackets"),
        ("gf(1e2*x)", "exponent"),
        ("diag(x/0)", "division by zero"),
        ("diag(1/(1-x-y), z=2)", "does not occur"),
        ("diag(__import__('os'))", "unexpected"),
        ("diag(exp(x))", "'exp' is not supported"),
        ("residue(1/(t*x), x)", "pole at t = 0"),
        ("constant_term(1/(t*(1-x-y)), x, y)", "pole at t = 0"),
        ("excursions()", "step set is empty"),
        ("bridges(1, -1, 1)", "repeated"),
        ("meanders(1/2, -1)", "must be an integer"),
        ("excursions(-1, 1000)", "between -100 and 100"),
        ("quadrant(N, (0,1))", "repeated"),
        ("quadrant(N, end=home)", "end must be"),
        ("gf(sqrt(x))", "fractional power"),
        ("gf(1/x)", "pole of order 1"),
        ("gf(sqrt(2-x))", "irrational"),
        ("gf(sqrt(x-1))", "starts negative"),
        ("gf(1/(sqrt(1-2x+x^2) - 1 + x))", "division by zero"),
        ("gf(A'(x) = 1/(1-x))", "use algebraic"),
        ("G.f. A(x) satisfies: A(x - x^2) = x.", "not a composition"),
        ("algebraic(A = x + A^2)", r"2 series fit.*start=\[0, 1, 1, 2.*start=\[1, -1"),
        ("algebraic(A^2 = x)", "no power series"),
        ("algebraic(A = 1 + x*A(x^2))", "not a composition"),
        ("recurrence(a(n) = a(n-1) + a(n-2), start=[1])", r"determine a\(1\)"),
        ("recurrence((n-5)*a(n) = a(n-1), start=[1])", r"determine a\(5\)"),
        ("recurrence(a(n) = a(n-1)^2, start=[2])", "must be linear"),
        ("ode(t*F' = 3*F)", r"determine a\(3\)"),
        ("ode(F' = F, start=[1, 2])", r"it gives a\(1\) = 1"),
        ("subsequence(gf(x), n^2)", "linear in n"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals(model, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.terms(model, 5)


@pytest.mark.parametrize(
    "model",
    [
        "excursions(-2, 1, 3:1/5)",
        "diag(1/(3-x-y))",
        "gf(1/sqrt(1-4x))",
        APERY,
        "recurrence(n*a(n) = (4n-2)*a(n-1), start=[1])",
    ],
)
@pytest.mark.parametrize("prime", [2, 7, 2**89 - 1])
def test_any_prime_modulus(model, prime):
    exact = map(Fraction, guessprove.terms(model, 12).terms)
    assert list(guessprove.terms(model, 12, modulus=prime).terms) == [
        a.numerator * pow(a.denominator, -1, prime) % prime for a in exact
    ]


def test_bad_moduli():
    with pytest.raises(guessprove.InputError, match="must be a prime"):
        guessprove.terms("gf(x)", 5, modulus=91)
    with pytest.raises(guessprove.InputError, match=r"denominator of a\(1\)"):
        guessprove.terms("gf(1/(1-x/7))", 5, modulus=7)


def test_many_terms_and_far_terms():
    assert guessprove.terms("excursions(-1, 1)", 2_501).terms[-1] == definitions.catalan(1_250)
    assert (
        guessprove.terms("excursions(-1, 1)", 6_001, modulus=PRIME).terms[-1]
        == definitions.catalan(3_000) % PRIME
    )
    assert guessprove.terms("diag(1/(2-x-y))", 451).terms[-1] == Fraction(
        math.comb(900, 450), 2**901
    )
    assert guessprove.term("diag(1/(1-x-y))", 30_000) == math.comb(60_000, 30_000)


def test_a_conjecture_beyond_the_provers():
    """These are Kreweras's walks on every other point."""
    [found] = guessprove.solve(
        "quadrant((-2,0), (0,-2), (2,2), end=origin)", "recurrence"
    ).equations
    assert (found.status, found.reason) == (
        "conjectured",
        "the walk has large steps, and so no group",
    )
    [known] = guessprove.solve("quadrant(W, S, NE, end=origin)", "recurrence").equations
    assert found.coefficients == known.coefficients
