"""Asymptotics: exact numbers, the expansions against the terms, claims, and near misses."""

import json
import math
import subprocess
from dataclasses import replace

import extrapolation
import pytest
import random_models
import sympy
from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly
from hypothesis import given, settings
from samples import CATALAN, chances

import guessprove
from guessprove.algebra.asymptotics.frobenius import Local, extend
from guessprove.algebra.numbers import balls, fields
from guessprove.algebra.numbers.constants import Constant
from guessprove.algebra.numbers.roots import Root
from guessprove.evaluation.constants import Constants
from guessprove.finders.asymptotics.writing import written
from guessprove.language.parser import parse_formula

APERY = "recurrence(n^3*a(n) = (34n^3-51n^2+27n-5)*a(n-1) - (n-1)^3*a(n-2), start=[1,5])"
APERY_CONSTANT = "(1+sqrt(2))^2/(2^(9/4)*Pi^(3/2))"
FRANEL = "sum(binomial(n,k)^3, k=0..n)"
HALVES = "gf((1+x)/(1-2x^2))"


def constant(text):
    return Constants()(parse_formula(text))


def random_root(chance):
    coefficients = [chance.choice([-3, -2, -1, 1, 2, 5]) for _ in range(chance.randint(2, 4))]
    return chance.choice(Root.all_of(fmpz_poly(coefficients)))


@given(chances)
def test_arithmetic_of_algebraic_numbers_is_that_of_their_values(chance):
    a, b = random_root(chance), random_root(chance)
    x, y = complex(a.ball()), complex(b.ball())
    for exact, value in (
        (a + b, x + y),
        (a * b, x * y),
        (a**-3, x**-3),
        (a.conjugate(), x.conjugate()),
    ):
        assert complex(exact.ball()) == pytest.approx(value)
        assert constant(written(Constant.of(exact), 20)).equals(Constant.of(exact))
    assert a + b - b == a


@given(chances)
def test_a_root_is_adjoined(chance):
    r = fields.Element.of(random_root(chance), fmpq_poly([0, 1]))
    polynomial = [r + chance.randint(7, 9), r * 0 + chance.randint(0, 1), r * 0 + 1]
    root = chance.choice(fields.roots_of(polynomial))
    value, embed = fields.adjoined(polynomial, root)
    assert value.exact() == root
    assert embed(r).exact() == r.exact()


@given(chances)
def test_reducing_values_of_gamma_keeps_the_number(chance):
    parts = [
        (fmpq(chance.randint(-9, 20) * 2 + 1, chance.choice([2, 4, 6])), chance.randint(-2, 2))
        for _ in range(3)
    ]
    total = math.prod((Constant.of(x).gamma() ** e for x, e in parts), start=Constant.of(1))
    plain = math.prod(math.gamma(float(x)) ** e for x, e in parts)
    assert complex(total.reduced().ball()) == pytest.approx(plain)
    assert total.equals(total.reduced())


@given(chances)
def test_a_tail_bound_holds_the_solution(chance):
    """(1 - s)^b solves (1 - s) y' + b y = 0. Few terms leave a wide ball, which must hold it."""
    b, zero, count = chance.randint(-9, 9) / 2, acb(0), chance.randint(8, 30)
    local, known = Local([balls.acb_poly([b]), balls.acb_poly([1, -1])], 0), [[acb(1)]]
    extend(known, count, local.parts(zero), local.width, {})
    radius = local.radius(zero, count)
    point = (radius * 0.49 * acb(chance.random() * 2).exp_pi_i()).mid()
    value = local.jet(known, zero, radius, point)[0]
    assert value.overlaps((1 - point) ** b)
    assert value.rad() < 0.5


@settings(max_examples=6)
@given(chances)
def test_expansions_fit_thousands_of_terms(chance):
    family = chance.choice(
        [random_models.formula, random_models.recurrence, random_models.algebraic]
    )
    extrapolation.compare(family(chance).text)


@pytest.mark.parametrize(
    ("model", "terms", "expected"),
    [
        (CATALAN, 2, "a(n) ~ 4^n*(1/(sqrt(Pi)*n^(3/2)) - 9/(8*sqrt(Pi)*n^(5/2)))"),
        ("bridges(-1, 1)", 1, "a(2*n) ~ 4^n/(sqrt(Pi)*sqrt(n)); a(2*n + 1) = 0 for large n"),
        ("gf(1/(1-4x^2) + x/(1-x^2))", 1, "a(2*n) ~ 4^n; a(2*n + 1) ~ 1"),
        ("gf(1/((1-x)*(1-x^2)*(1-x^3)))", 2, "a(n) ~ n^2/12 + n/2"),
        # The discriminant vanishes at 1/9, but on the other branch.
        ("gf(1/(1 + 3*sqrt(1-8x)))", 1, "a(n) ~ 3*8^n/(2*sqrt(Pi)*n^(3/2))"),
        ("gf(1/(3*sqrt(1-8x) - 1))", 1, "a(n) ~ 9^n/4"),
        ("a(n) = n!*binomial(3n,n)*(n^2+1)", 1, "a(n) ~ sqrt(3)*n!*(27/4)^n*n^(3/2)/(2*sqrt(Pi))"),
        ("gf(log(1/(1-x))/(1-x))", 2, "a(n) ~ 1.0000000*log(n) + 0.57721566"),
        ("egf(exp(-x)/(1-x))", 1, "a(n) ~ 0.36787944*n!"),
    ],
)
def test_known_expansions(model, terms, expected):
    found = guessprove.check(
        guessprove.solve(model, "asymptotics", terms=terms, digits=8)
    ).asymptotics
    assert found.is_proved
    assert str(found) == expected


def test_aperys_constant_to_many_digits():
    [estimate] = guessprove.solve(APERY, "asymptotics", digits=300).asymptotics.estimates
    assert constant(estimate.likely_constant).equals(constant(APERY_CONSTANT))
    with balls.bits(1100):
        gap = constant(estimate.terms[0].constant).ball() - constant(APERY_CONSTANT).ball()
        assert abs(gap) < arb(10) ** -299


def test_a_ball_never_dismisses_a_singularity():
    """The other solution of this recurrence grows like 3^n, so no ball can leave it out."""
    model = "recurrence((n+1)*a(n+2) = 5*(n+1)*a(n+1) - 6*(n+1)*a(n), start=[1, 2])"
    assert guessprove.prove(model, "a(n) ~ 2^n").verdict == "proved"
    hidden = "gf(log(1/(1-2x)) + exp(x)/(10^{}*(1-3x)))"
    assert guessprove.prove(hidden.format(200), "a(n) ~ 2^n/n").verdict == "refuted"
    decision = guessprove.prove(hidden.format(3000), "a(n) ~ 2^n/n").decision
    assert (decision.verdict, "no ball" in decision.reason) == ("undecided", True)


def test_an_irregular_singularity_gives_a_conjecture():
    [estimate] = guessprove.solve(
        "egf(exp(x + x^2/2))", "asymptotics", digits=6
    ).asymptotics.estimates
    assert (estimate.status, str(estimate)) == (
        "conjectured",
        "a(n) ~ 0.347830*sqrt(n!)*exp(sqrt(n))/n^(1/4)",
    )
    assert constant(estimate.likely_constant).equals(constant("1/(sqrt(2)*(2*Pi*e)^(1/4))"))


@pytest.mark.parametrize("model", [FRANEL, "a(n) = binomial(2n,n)^3", "gf(log(1/(1-x))/(1-x))"])
def test_transcendence(model):
    result = guessprove.check(guessprove.solve(model, "algebraic"))
    assert result.asymptotics.transcendental
    assert "proved transcendental" in result.notes[0]


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (CATALAN, "a(n) ~ 4^n/(sqrt(Pi)*n^(3/2)). - _Name_, Oct 07 2012", "proved"),
        (CATALAN, "a(n) ~ (1 + 1/10^300)*4^n/sqrt(Pi*n^3)", "refuted"),
        (CATALAN, "a(n) is asymptotic to (2n-1)!!*2^n/(n+1)! as n -> oo", "proved"),
        (CATALAN, "a(n)/4^n ~ n^(-3/2)/Gamma(1/2) + log(n)/n^2", "proved"),
        (CATALAN, "a(n) ~ c*d^n/n^(3/2), where d = 4 and c = 1/sqrt(Pi) = 0.56418958...", "proved"),
        (CATALAN, "a(n) ~ c*4^n/n^(3/2), where c = 0.5641895835...", "undecided"),
        (CATALAN, "a(n) ~ c*4^n/n^(3/2), where c = 0.5641895935...", "refuted"),
        (CATALAN, "a(n) ~ 4^n*(1 + sin(n))/sqrt(Pi*n^3)", "undecided"),
        (CATALAN, "a(n) ~ 4^n*exp(sqrt(n)/10^9)/sqrt(Pi*n^3)", "refuted"),
        (
            "gf(1/(1-x-x^2))",
            "a(n) ~ phi/(sqrt(5)*r^n), where r is the positive root of r^2 + r = 1",
            "proved",
        ),
        (
            "gf(1/sqrt(1-2x+x^2-4x^3))",
            "a(n) ~ 1/(sqrt((1-r)*(3-r)*Pi*n)*r^n), where r = 0.432040800333095... is the real"
            " root of the equation -1 + 2*r - r^2 + 4*r^3 = 0.",
            "proved",
        ),
        (HALVES, "a(n) ~ 2^(n/2)", "refuted"),
        (HALVES, "a(n) ~ 2^floor(n/2)", "proved"),
        (
            HALVES,
            "a(n) ~ c*2^(n/2), where c = 1 if n is even and c = 1/sqrt(2) if n is odd",
            "proved",
        ),
        ("bridges(-1, 1)", "a(n) ~ 2^(n+1/2)/sqrt(Pi*n)", "refuted"),
        ("bridges(-1, 1)", "a(n) ~ 2^(n+1/2)/sqrt(Pi*n) if n is even", "proved"),
        ("gf(1/(1+2x))", "a(n) ~ 2^n", "refuted"),
        ("gf(1/(1-x+2x^2))", "a(n) ~ 2^(n/2)", "refuted"),
        ("a(n) = n!", "a(n) ~ sqrt(2*Pi)*(n+1)^(n+1/2)/e^(n+1)", "proved"),
        ("a(n) = pochhammer(1/4,n)/n!", "a(n) ~ Gamma(3/4)/(Pi*sqrt(2)*n^(3/4))", "proved"),
        (
            "sum(C(n,k)*C(n+k,k), k=0..n)",
            "a(n) ~ (1+sqrt(2))^(2n+1)/(2^(5/4)*sqrt(Pi*n))",
            "proved",
        ),
        (APERY, f"a(n) ~ {APERY_CONSTANT}*(1+sqrt(2))^(4n)/n^(3/2)", "undecided"),
    ],
)
def test_claims(model, claim, verdict):
    result = guessprove.check(guessprove.prove(model, claim).to_json())
    assert result.verdict == verdict
    for other in {"proved", "refuted", "undecided"} - {verdict}:
        with pytest.raises(guessprove.Rejected):
            guessprove.check(replace(result, decision=replace(result.decision, verdict=other)))


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("a(n) ~ k*4^n", "'k' is not defined"),
        ("a(n) ~ 4^n if n is prime", "no part of"),
        ("a(n) ~ 4^n, where c = 2", "does not use it"),
        ("a(n) ~ c*4^n, where c = sqrt(2) = 1.51421...", "not the same number"),
        ("a(n) ~ r^n, where r is the real root of r^2 = 2", "single out"),
        (
            "a(n) ~ r^n, where r = -1.41421... is the positive root of r^2 = 2",
            "not the same number",
        ),
        ("a(n)^2 ~ 16^n", "left side"),
        ("a(n) ~ 4^n for n < 9", "no part of"),
    ],
)
def test_refused_claims(claim, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.prove(CATALAN, claim)


def test_certified_digits_are_verified():
    result = guessprove.prove(FRANEL, "a(n) ~ 2*8^n/(sqrt(3)*Pi*n)", digits=60)
    assert result.decision.certified_digits == 60
    with pytest.raises(guessprove.Rejected, match="fewer digits"):
        guessprove.check(replace(result, decision=replace(result.decision, certified_digits=61)))


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (CATALAN, {"constant": "1/sqrt(Pi) + 1/10^900"}),
        (CATALAN, {"constant": "(1 + 1/10^900)/sqrt(Pi)"}),
        (CATALAN, {"rate": "4 + 1/10^900"}),
        (CATALAN, {"power": "-1/2"}),
        (CATALAN, {"log": 1}),
        (FRANEL, {"constant": "0.36755259694786136636"}),
        (FRANEL, {"constant": "2/(sqrt(3)*Pi)"}),
    ],
)
def test_a_changed_term(model, change):
    result = guessprove.solve(model, "asymptotics", digits=20)
    [estimate] = result.asymptotics.estimates
    other = replace(estimate, terms=(estimate.terms[0]._replace(**change),))
    with pytest.raises(guessprove.Rejected, match="is another"):
        guessprove.check(
            replace(result, asymptotics=replace(result.asymptotics, estimates=(other,)))
        )


@pytest.mark.parametrize(
    "change", [{"transcendental": True}, {"singularities": [["0.5", "0"]]}, {"premises": []}]
)
def test_a_changed_statement(change):
    data = json.loads(guessprove.solve(CATALAN, "asymptotics").to_json())
    data["asymptotics"] |= change
    with pytest.raises(guessprove.Rejected):
        guessprove.check(json.dumps(data))


def test_exports_and_the_report(run, tmp_path):
    model = "gf(1/sqrt(1-2x+x^2-4x^3))"
    term = guessprove.terms(model, 401).terms[400]
    arguments = "solve", model, "--find", "asymptotics", "--format"
    names = {}
    exec(run(*arguments, "sympy", "--report", "page.html").stdout, names)
    assert float(sympy.N(names["estimate"](400)) / term) == pytest.approx(1, abs=0.01)
    script = run(*arguments, "pari").stdout + f"print(estimate(400) / {term})\n"
    printed = subprocess.run(["gp", "-q"], input=script, text=True, capture_output=True).stdout
    assert float(printed) == pytest.approx(1, abs=0.01)
    assert guessprove.prove(model, run(*arguments, "oeis").stdout).verdict == "proved"
    assert r"\sim" in run(*arguments, "latex").stdout
    page = (tmp_path / "page.html").read_text()
    assert "over its estimate" in page
    assert "radius of convergence is 0.432" in page


def test_many_values_of_gamma_are_multiplied_out():
    result = guessprove.check(guessprove.solve("a(n) = (16n+3)!/((15n+5)!*n!)", "asymptotics"))
    assert "Gamma" not in str(result.asymptotics)


@pytest.mark.parametrize(
    "claim",
    [
        "a(n) ~ 2^n (Log n)",
        "a(n) ~ 2^n as n -> 0",
        "a(n) ~ 2^n if n is even + 3^n",
        "a(n) ~ c*2^n where c = 1 (A000012) * 5",
        "a(n) ~ 2^n/phi*c where c is the golden ratio - 1",
    ],
)
def test_the_end_of_an_estimate_is_never_dropped(claim):
    with pytest.raises(guessprove.InputError):
        guessprove.prove("gf(1/(1-2x))", claim)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("a(n) ~ 2^n (Pi n)^(-1/2)", "refuted"),
        ("a(n) ~ 2^n*binomial(n,n+1)", "undecided"),
        ("a(n) ~ 2^n + zeta(1)", "undecided"),
        ("a(n) ~ 2^n + tan(Pi/2)*n", "undecided"),
    ],
)
def test_every_part_of_an_estimate_counts(claim, verdict):
    assert guessprove.prove("gf(1/(1-2x))", claim).verdict == verdict


def test_no_dominant_singularity_may_be_left_out():
    data = json.loads(guessprove.solve("gf(1/((1-2x)^2*(1+2x)))", "asymptotics").to_json())
    data["asymptotics"]["singularities"] = data["asymptotics"]["singularities"][:1] * 2
    with pytest.raises(guessprove.Rejected):
        guessprove.check(json.dumps(data))
