"""Generating functions with special functions in them, ordinary and exponential."""

import math
import random

import definitions
import pytest
import random_sums
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CATALAN

import guessprove


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("exp(x/(1-x))", None),
        ("exp(1 - sqrt(1-2x))", None),
        ("log(1+x)^2/(1-x)", None),
        ("log((1+sqrt(1-4x))/2)/x", None),
        ("sin(x)^2 + x*cos(2x)", None),
        ("cosh(sqrt(x))", None),
        ("2*exp(x/2)*sinh(sqrt(5)*x/2)/sqrt(5)", None),
        ("exp(sqrt(2)*x) + exp(-sqrt(2)*x)", None),
        ("exp(asin(x))", None),
        ("cos(atan(x)/3)", None),
        ("asin(2*sqrt(x))/sqrt(x)", None),
        ("2*sin(asin(3*sqrt(3*x)/2)/3)/sqrt(3*x)", None),
        ("1/cos(2/3*asin(x/(1-x)))", None),
        ("sin(asin(1 - sqrt(1-x))/3)", None),
        ("sinh(asinh(x)/5) + cosh(3*asinh(2x)/2)", None),
        ("cos(acos(1 - 2x)/3)", "cos(2*asin(sqrt(x))/3)"),
        ("BesselI_1(2x)", "x + x^3/2 + x^5/12"),
        ("int(exp(t), t, 0, x)", "exp(x) - 1"),
        ("1/exp(x^2)^(1/2)", "exp(-x^2/2)"),
        ("e^x/(1-x)", "exp(x)/(1-x)"),
        ("exp(x)*BesselI(1, 2x)/x", "exp(x)*(1 + x^2/2 + x^4/12 + x^6/144 + x^8/2880)"),
        ("BesselJ(0, 2*sqrt(x))", "summation((-x)^k/factorial(k)^2, (k, 0, 9))"),
        ("hypergeom([1/2, 1], [2], 4x/(1+x))", "2/(1 + sqrt(1 - 4x/(1+x)))"),
        ("2F1(1, 1; 2; 1 - sqrt(1-x))", "-log(sqrt(1-x))/(1 - sqrt(1-x))"),
        ("Integral_{t=0..x} exp(t^2) dt", "x + x^3/3 + x^5/10 + x^7/42"),
        ("exp(Integral 1/(1+x^2) dx)", "exp(atan(x))"),
        ("diff(exp(x)/sqrt(1-x), x, 2)", None),
        ("polylog(2, x)", "summation(x^k/k^2, (k, 1, 9))"),
    ],
)
def test_against_sympy(text, same):
    from sympy.parsing import sympy_parser as parser

    rules = (*parser.standard_transformations, parser.implicit_multiplication, parser.convert_xor)
    x, formula = sympy.Symbol("x"), parser.parse_expr(same or text, transformations=rules)
    expected = sympy.expand(formula.series(x, 0, 7).removeO())
    result = guessprove.check(guessprove.solve(f"gf({text})", "ode").to_json())
    assert list(map(sympy.Rational, result.terms[:7])) == [expected.coeff(x, n) for n in range(7)]
    assert result.equations[0].status == "proved"


@given(st.integers(0, 10**6).map(random.Random))
@settings(max_examples=10)
def test_random_exponential_series(chance):
    instance = random_sums.special_series(chance)
    result, terms = guessprove.solve(instance.text, ["ode", "recurrence"]), instance.terms(80)
    assert [e.status for e in result.equations] == ["proved"] * 2
    assert all(definitions.holds(equation, terms) for equation in result.equations)
    assert definitions.residues(guessprove.terms(instance.text, 80).terms) == terms


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        ("egf(exp(x + x^2/2))", "a(n) = Sum_{k>=0} C(n,2k)*(2k-1)!!", "proved"),
        ("E.g.f.: exp(-x)/(1-x)", "a(n) = n*a(n-1) + (-1)^n", "proved"),
        ("excursions(-1, 0, 1)", "E.g.f.: exp(x)*BesselI(1,2x)/x.", "proved"),
        ("excursions(-1, 0, 1)", "E.g.f.: exp(x)*BesselI(1,2x)/x + x^70", "refuted"),
        ("a(n) = 2^n", "E.g.f. A(x) satisfies A'(x) = 2*A(x), A(0) = 1", "proved"),
        ("a(n) = harmonic(n)", "G.f.: -log(1-x)/(1-x)", "proved"),
        (CATALAN, "G.f.: (1/x)*Series_Reversion(x - x^2)", "proved"),
        (CATALAN, "G.f.: 2F1(1/2, 1; 2; 4x)", "proved"),
        ("algebraic(A = 1 + x*A^3)", "G.f.: 2*sin(arcsin(sqrt(27x/4))/3)/sqrt(3x)", "proved"),
        ("algebraic(A = 1 + x*A^3)", "G.f.: 3*sin(arcsin(sqrt(12x))/3)/sqrt(12x)", "refuted"),
        ("Series reversion of x*(1-x)", "a(n) = Catalan(n-1)", "proved"),
        ("egf(reversion(log(1+x)))", "a(n) = 1 for n >= 1", "undecided"),
        ("egf(exp(exp(x)-1))", "a(n) = Catalan(n)", "refuted"),
        ("egf(exp(exp(x)-1))", "a(n+1) = Sum_{k=0..n} C(n,k)*a(k)", "undecided"),
        ("egf(-LambertW(-x))", "a(n) = n^(n-1) for n >= 1", "undecided"),
    ],
)
def test_claims(model, claim, verdict):
    assert guessprove.check(guessprove.prove(model, claim).to_json()).verdict == verdict


def test_a_series_that_is_not_d_finite():
    result = guessprove.solve("E.g.f.: sec(x) + tan(x)", "recurrence")
    assert result.terms[:8] == (1, 1, 1, 2, 5, 16, 61, 272)
    assert "divides by a transcendental series" in result.notes[0]


def test_many_terms():
    assert guessprove.terms("egf(1/(1-x)*exp(0*x))", 900).terms[-1] == math.factorial(899)
    assert guessprove.terms("egf(exp(2x))", 5_000, modulus=10_007).terms[-1] == pow(
        2, 4_999, 10_007
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gf(exp(1+x))", "not 0 at the origin"),
        ("gf(log(2+x))", "not 1 at the origin"),
        ("gf(exp(x)/x)", "pole"),
        ("gf(sin(sqrt(2)*x))", "irrational"),
        ("gf(sinh(sqrt(x)))", "fractional power"),
        ("gf(Int(exp(x)/x, x))", "diverges"),
        ("gf(Int(exp(t), t=1..x))", "from 0"),
        ("gf(1/(sin(x)^2 + cos(x)^2 - 1))", "zero up to"),
        ("gf(hypergeom([1], [-2], x))", "division by zero"),
        ("gf(reversion(x^2))", "term in t"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.terms(text, 5)


@pytest.mark.parametrize(
    ("summand", "low"),
    [
        ("k!*x^k/(1+x+x^3)^(k+1)", 0),
        ("binomial(2*k-1,k)*x^(2*k+1)/k", 1),
        ("(k-2)*(-3)^k*x^k*(1+x)^(2*k)/(2*k+1)!", 0),
        ("binomial(k-2,2)*x^k", 0),
    ],
)
def test_a_sum_in_a_generating_function_is_its_terms_added_up(summand, low):
    found = guessprove.terms(f"G.f.: Sum_{{k>={low}}} {summand}", 12).terms
    parts = (
        guessprove.terms(f"a(n) = [x^n] {summand.replace('k', f'({k})')}", 12)
        for k in range(low, 12)
    )
    assert list(found) == list(map(sum, zip(*(part.terms for part in parts), strict=True)))


@pytest.mark.parametrize("summand", ["x^k/(1-k*x)", "x^(k^2)", "0*x^k", "x^k/(k-3)", "(1+x)^k/2^k"])
def test_another_sum_in_a_generating_function_is_refused(summand):
    with pytest.raises(guessprove.InputError):
        guessprove.terms(f"G.f.: Sum_{{k>=0}} {summand}", 8)
