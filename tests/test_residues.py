"""Composed sums, Hermite reduction, telescopers, and the direct route."""

import itertools
import math

import definitions
import pytest
import random_models
import sympy
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st
from samples import CATALAN, chances, dense_diagonal, polynomials, sparse_diagonal, tamari

import guessprove
from guessprove import blocks
from guessprove.algebra.algebraic import annihilators, composed
from guessprove.algebra.polynomials.fractions import Fraction, degree_in
from guessprove.algebra.polynomials.rows import PLANE, from_plane, primitive, to_plane
from guessprove.algebra.residues import reduced_forms
from guessprove.algebra.residues.hermite import Reducer
from guessprove.finders.telescopers import TELESCOPERS
from guessprove.proofs import telescoping

Y, T = PLANE.gens()


def with_roots(roots):
    return primitive(from_plane(math.prod(Y * root.denominator - root.numerator for root in roots)))


@given(st.lists(polynomials(2), min_size=2, max_size=5), polynomials(1).filter(bool), st.data())
def test_composed_sums_and_products(tops, bottom, data):
    roots = [
        Fraction.of(to_plane([top]), to_plane([bottom**i]))
        for i, top in zip(itertools.cycle([0, 1]), tops)
    ]
    chosen = data.draw(st.integers(1, len(roots)))
    subsets = list(itertools.combinations(roots, chosen))
    assert composed.pure_composed_sum(with_roots(roots), chosen) == with_roots(
        sum(s[1:], s[0]) for s in subsets
    )
    assert composed.pure_composed_product(with_roots(roots), chosen) == with_roots(
        math.prod(s[1:], start=s[0]) for s in subsets
    )


@given(chances, st.booleans())
def test_a_pairing_is_the_resultant(chance, multiplicative):
    def rows():
        size = chance.choice([3, 10**9])
        return [
            fmpz_poly([chance.randint(-size, size), chance.randint(1, size)])
            for _ in range(chance.randint(2, 5))
        ]

    pairing = composed.Pairing(rows(), rows(), multiplicative)
    assert pairing.polynomial() == annihilators.resultant(pairing)


def random_function(chance):
    def polynomial(degree):
        return Y**degree * chance.randint(1, 2) + sum(
            chance.randint(-2, 2) * Y**i * T**j for i in range(degree) for j in range(2)
        )

    return Fraction.of(
        polynomial(chance.randint(0, 6)),
        polynomial(2) ** chance.randint(1, 3) * polynomial(1) ** chance.randint(0, 2) * (1 + T),
    )


@given(chances)
def test_hermite_reduction(chance):
    function = random_function(chance)
    reduction = Reducer().reduce(function)
    assert sum((part.derivative(0) for part in reduction.integrated), reduction.rest) == function
    bottom = reduction.rest.denominator
    assert degree_in(bottom.gcd(bottom.derivative(0))) == 0
    assert degree_in(reduction.rest.numerator) < max(degree_in(bottom), 0)
    assert (
        sum(
            (piece.scalar * piece.core for piece in reduced_forms.reduced_form(function)),
            function * 0,
        )
        == reduction.rest
    )


@given(chances)
def test_the_telescopers_agree(chance):
    function = random_function(chance)
    found = {name: method(function) for name, method in TELESCOPERS.items()}
    assert found["hermite"] == found["az"] == found["resolvent"]
    for operator in found.values():
        telescoping.check(function, operator)
    wrong = [found["hermite"][0] + fmpz_poly([0, 1]), *found["hermite"][1:]]
    if len(wrong) > 1:
        with pytest.raises(guessprove.Rejected):
            telescoping.check(function, wrong)


def test_a_higher_order_gives_a_smaller_telescoper():
    function = "1/(y^5 + (1+t^2)*y^3 + 2*t*y^2 - t^2*y + t + 3)"
    least, small = (
        guessprove.telescope(function, method=m).coefficients for m in ("hermite", "nonminimal")
    )
    assert len(small) > len(least)
    assert sum(map(len, small)) < sum(map(len, least))


def test_the_printed_certificate_satisfies_sympy():
    t, y = sympy.symbols("t y")
    function = y / (y - y**2 - t) ** 2 + y**2 / (1 - t)
    found = guessprove.telescope(function, normalise=True)
    rows = [sympy.Poly(row[::-1], t).as_expr() for row in found.coefficients]
    parts = [sympy.sympify(part) for part in found.parts]
    summed = sum(row * parts[j].diff(t, k - j) for k, row in enumerate(rows) for j in range(k + 1))
    for certificate in (sympy.sympify(found.certificate), summed):
        gap = sum(row * function.diff(t, k) for k, row in enumerate(rows)) - certificate.diff(y)
        assert all(gap.subs({t: k, y: k**2 + 3}) == 0 for k in range(2, 7))


@given(chances)
def test_the_direct_and_the_guessed_polynomial_agree(chance):
    text = random_models.diagonal(chance).text
    direct, guessed = (
        guessprove.solve(text, "algebraic", method=m, jobs=1).equations[0]
        for m in ("direct", "bound")
    )
    assert direct.status == guessed.status == "proved"
    assert direct.coefficients == guessed.coefficients
    assert all(
        b["in_t"] >= direct.degree and b["in_f"] >= direct.order
        for b in guessed.proof.details.get("bounds", ())
    )


def bidegree(model):
    equation = guessprove.solve(model, "algebraic").equations[0]
    assert equation.status == "proved"
    return equation.degree, equation.order


@pytest.mark.parametrize(("d", "expected"), [(1, (2, 3)), (2, (18, 10)), (3, (120, 35))])
def test_example_16(d, expected):
    assert bidegree(sparse_diagonal(d)) == expected


@pytest.mark.parametrize(("d", "expected"), [(1, (2, 2)), (2, (16, 6)), (3, (108, 20))])
def test_example_21(d, expected):
    assert bidegree(dense_diagonal(d)) == expected


def test_polyominoes():
    model = "diag(1/((1-x)^2*(1-y)^2*(1-z)^2*(1-x-y)*(1-y-z)*(1-x-z)))"
    result = guessprove.check(guessprove.solve(model, "algebraic"))
    [equation] = result.equations
    assert (equation.degree, equation.order) == (61, 6)
    assert any("change of variable" in step for step in equation.proof.details["steps"])
    assert definitions.holds(equation, definitions.residues(guessprove.terms(model, 40).terms))


@pytest.mark.parametrize(
    "model",
    [
        CATALAN,
        tamari(1),
        "gf(1/(3-x))",
        "gf(0)",
        "algebraic(A^2 = x^6*(4+x), start=[0,0,0,-2])",
        "meanders(-2, 1:1/2)",
    ],
)
def test_the_round_trip_through_a_diagonal(model):
    diagonal = guessprove.as_diagonal(model)
    assert guessprove.terms(diagonal, 25).terms == guessprove.terms(model, 25).terms
    assert guessprove.prove(diagonal, model).verdict == "proved"


def test_a_small_polynomial_under_a_huge_bound_is_proved_by_the_ode():
    [equation] = guessprove.check(
        guessprove.solve("diag(y/(5-x*y+sqrt(9-3x)), x=3, y=1)", "algebraic")
    ).equations
    assert (equation.degree, equation.order, equation.proof.method) == (10, 10, "ode")


def test_a_large_polynomial_is_described_unless_asked_for():
    result = guessprove.solve("bridges(-5, 1, 5)")
    assert [(e.kind, e.status) for e in result.equations] == [
        ("ode", "proved"),
        ("recurrence", "proved"),
    ]
    assert "degree up to 252" in result.notes[0]
    assert "--find algebraic" in result.notes[0]


def test_a_job_beyond_the_memory_is_refused():
    with pytest.raises(guessprove.LimitError, match="GB of memory"):
        guessprove.solve("excursions(-14, 1, 15)", "algebraic", method="direct")
    with pytest.raises(guessprove.LimitError, match="GB of memory"):
        guessprove.terms("quadrant((2,1), (-1,0), (0,-1))", 1_000_000)


def test_the_building_blocks():
    t, y, z = sympy.symbols("t y z")
    # Example 7 of Bostan, Dumont and Salvy, for d = 2.
    found = blocks.algebraic_residues(y**2 / (y - y**2 - t) ** 3, y, z)
    assert sympy.expand(found + (1 - 4 * t) ** 5 * z**2 - (1 + 2 * t) ** 2) == 0
    assert blocks.pure_composed_sum((y - t) * (y - 1) * (y - 2), y, 2) == sympy.expand(
        (y - 3) * (y - t - 1) * (y - t - 2)
    )
    assert blocks.pure_composed_product((y - t) * (y - 1) * (y - 2), y, 3) == y - 2 * t
    assert blocks.polynomial_of_sum(y**2 - t, y**2 - 2, y) == sympy.expand(
        (y**2 - t - 2) ** 2 - 8 * t
    )
    assert blocks.polynomial_of_value(y**2 + 1, y**4 - t, y) == sympy.expand((y - 1) ** 2 - t)
    x = sympy.Symbol("x")
    function = 1 / ((y - x) ** 2 * (1 - y) * (y - t - x * y**2))
    integral, rest = blocks.hermite_reduction(function, y)
    assert sympy.cancel(integral.diff(y) + rest - function) == 0
    assert sympy.cancel(sum(blocks.reduced_form(function, y)) - rest) == 0
    constant, crucial = blocks.laurent_reduced_form(1 / (y * (1 - y) * (y - t - y**2)), y, [t, y])
    assert sympy.cancel(constant + 1 / t) == 0
    assert len(crucial) == 1


def test_a_sum_over_two_large_factors():
    model = "diag((x*y^2 - x^3*y^2)/(1-2x+y)/(1+x+y), x=3, y=2)"
    equation = guessprove.solve(model, "algebraic", method="direct").equation("algebraic")
    terms = guessprove.terms(model, 200, modulus=definitions.PRIME).terms
    assert (equation.degree, equation.order) == (120, 100)
    assert definitions.holds(equation, list(terms))
