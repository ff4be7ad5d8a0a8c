"""Catalytic equations: reading, Newton's iteration, and their proofs."""

import json
import random

import definitions
import pytest
import random_models
from flint import fmpq_poly
from hypothesis import given
from samples import PLANAR_MAPS, chances, constellations, read_model, tamari

import guessprove
from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import univariate
from guessprove.algebra.series import QQ
from guessprove.models.dde.iteration import iterate

DEGENERATE = {
    "roots that agree at first": "dde(F = 1 + t*(u*F^2 + 2*Delta(F) - t*Delta(Delta(F))), at=0)",
    "double root": "dde(F = 1 + u^3 + 2*t*Delta(F) - t^2*Delta(Delta(F)), at=0)",
    "constant root": "dde(F = 1 + t*(u*F^2 + Delta(F) + u*Delta(Delta(F))), at=0)",
    "only constant roots": "dde(F = 1 + t*(F^2 + u*F(t,0)*Fu(t,0)))",
    "lower true order": "dde(F = 1 + t*u*F^2 + t*Delta(u*Delta(F)), at=0)",
    "no catalytic variable": "dde(F = 1 + t*F^2)",
    "no t": "dde(F = 1 + u, at=2)",
    "subfield": "dde(F = 1 + t*F(t,0) + t*u*(u*F + Delta(Delta(u*F)) + Delta(Delta(F))), at=0)",
}


def in_u(model, count):
    return [fmpq_poly(univariate(c.numerator, 1)) for c in read_model(model).whole_terms(count)]


@given(chances)
def test_newton_is_the_fixed_point_iteration(chance):
    instance = random_models.catalytic(chance)
    model = read_model(instance.text)
    slow = iterate(model.equation, 13, QQ)
    for j, value in enumerate(model.newton.solve(13, QQ).taylor):
        assert series.coefficients(value, 13) == [term[j] for term in slow]
    assert model.newton.taylor(27, QQ) == model.newton.solve(27, QQ).taylor


@pytest.mark.parametrize("text", [constellations(4), tamari(3)])
def test_newton_on_the_shorter_polynomial(text):
    model, field = read_model(text), series.Field(definitions.PRIME)
    assert model.newton._whole
    slow = iterate(model.equation, 14, field)
    assert series.coefficients(model.expand(14, field), 14) == [term[0] for term in slow]


@pytest.mark.parametrize(
    "text",
    [
        "dde(1 + t*u^2*F(t,u)^2 + t*u*(u*F(t,u) - F(t,1))/(u-1) = F(t,u))",
        "dde((u-1)*F(t,u) = (u-1)*(1 + t*u^2*F(t,u)^2) + t*u*(u*F(t,u) - F(t,1)))",
        "dde(M(x,y) = 1 + x*y^2*M(x,y)^2 + x*y^2*M(x,y)/(y-1) - x*y*M(x,1)/(y-1))",
        "dde(F = 1 + tu^2F^2 + tuDelta(uF), at=1)",
        "dde((u-1)*(1 - x + t*u^2*x^2) + t*u*(u*x - z0), at=1)",
        "dde(F(t,u) = 1/(1 - t*u^2*F(t,u)) + t*u*Delta(u*F)/(1 - t*u^2*F), at=1)",
    ],
)
def test_the_ways_to_write_planar_maps(text):
    assert guessprove.terms(text, 6).terms == (1, 2, 9, 54, 378, 2916)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dde(F = 1 + u*F^2 + t*Delta(F), at=1)", "no solution that is a series with rational"),
        ("dde(F(t,u) = 1 + F(t,0) + t*F(t,u))", "no power series solves"),
        ("dde(F(t,u) = F(t,0) + t*u*F(t,u))", "no unique solution"),
        ("dde(F(t,u) = 1 + t*F(t,u)/u, at=0)", "without a pole at u = 0"),
        ("dde(F(t,u) = 1 + t*u*F(t,u) + t*(F(t,u) - F(t,0))/u^2)", "without a pole at u = 0"),
        ("dde(F(t,u) = 1 + t*F(t,0)*F(t,1))", "points 0 and 1; say which"),
        ("dde(F(t,u) = 1 + t*F(t,F(t,0)), at=1)", "argument of another"),
        ("dde(F(t,u) = 1 + t*F(t,1/t))", "value at t = 0"),
        ("dde(F(t,u) = 1 + t*(F(t,u) - F_0)/u)", "add its definition"),
        ("dde(F(t,u) = 1 + t*u*[u]F(t,u), at=1)", "for a coefficient"),
        ("dde(F = 1 + t*Delta(F), G = F(t,0), at=0)", "not used"),
        ("dde(F(t,u) = C(t) + t*F(t,0), C(t) = u + t*C(t))", "equation of its own"),
        ("dde(F = 1 + t*u*F, at=1, start=[1, 2])", r"starts \[1, 1, 1"),
        ("dde(F(t,u) = 1 + t*F(t,0), series=F(t,u))", "made of values"),
        ("dde(F(t,u) = 1 + t*F(t,0), series=F(t,0)/t)", "pole at t = 0"),
        ("dde(F(t,u) = 1 + t*F(1+t,u), at=1)", "multiple of t"),
        ("dde(F(t,u) = 1 + F(t^2,u)^2, at=1)", "substitution in t.*needs a factor t"),
        ("dde(F = 1 + t*Delta(F))", "at=1"),
        ("dde(0 = 0, at=0)", "as many equations as unknown"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.terms(text, 3)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_tamari_intervals(m):
    formula = f"a(n) = {m + 1}*binomial({(m + 1) ** 2}n + {m}, n-1)/(n*({m}n+1)) for n >= 1"
    assert guessprove.prove(tamari(m), formula).verdict == "proved"


@pytest.mark.parametrize("m", [2, 3, 4, 5])
def test_constellations(m):
    formula = f"a(n) = {m + 1}*{m}^(n-1)*binomial({m}n, n)/(({m - 1}n+2)*({m - 1}n+1)) for n >= 1"
    assert guessprove.prove(constellations(m), formula).verdict == "proved"


@pytest.mark.parametrize("model", DEGENERATE.values(), ids=DEGENERATE.keys())
def test_degenerate_equations_are_proved(model):
    [equation] = guessprove.check(
        guessprove.solve(model, "algebraic", method="certificate")
    ).equations
    assert equation.status == "proved"
    slow = iterate(read_model(model).equation, 25, series.Field(definitions.PRIME))
    assert definitions.holds(equation, [int(term[0]) for term in slow])


def test_the_bound_names_the_hypothesis_that_fails():
    result = guessprove.solve(DEGENERATE["double root"], "algebraic", method="bound")
    assert result.equations[0].status == "conjectured"
    assert "distinct small roots" in result.equations[0].reason


def test_the_bound_of_the_paper_and_a_sharper_one():
    proof = guessprove.solve(PLANAR_MAPS, "algebraic", method="bound").equations[0].proof
    sharp, published = ((bound["in_t"], bound["in_f"]) for bound in proof.details["bounds"])
    assert published == (150, 150)
    assert 2 <= min(sharp) <= max(sharp) < 50


def test_a_hopeless_bound_is_refused_with_its_size():
    with pytest.raises(guessprove.LimitError, match=r"needs at least [0-9,]+ terms"):
        guessprove.solve(constellations(5), "algebraic", method="bound")


def test_derivatives_and_the_whole_series(run):
    whole = in_u(PLANAR_MAPS, 12)
    assert whole[1] == fmpq_poly([0, 1, 1])
    for order in (1, 2):
        whole = [term.derivative() for term in whole]
        result = guessprove.check(
            guessprove.solve(f"{PLANAR_MAPS[:-1]}, derivative={order})", "algebraic")
        )
        assert result.equations[0].status == "proved"
        assert list(result.terms[:12]) == [int(term(1)) for term in whole]
    assert run("terms", PLANAR_MAPS, "-n", 2, "--bivariate").stdout == "t^0: 1\nt^1: u + u^2\n"


def test_the_polynomial_of_the_whole_series():
    result = guessprove.check(guessprove.solve(PLANAR_MAPS, "algebraic", bivariate=True))
    at_three = [
        [sum(c * 3**k for k, c in enumerate(row)) for row in table]
        for table in result.whole_series.coefficients
    ]
    terms = [int(term(3)) % definitions.PRIME for term in in_u(PLANAR_MAPS, 25)]
    assert definitions.satisfies("algebraic", at_three, None, terms)
    data = json.loads(result.to_json())
    data["whole_series"]["powers"][0]["coefficients"][0][0] += "1"
    with pytest.raises(guessprove.Rejected):
        guessprove.check(json.dumps(data))


class TestTheCertificateChecker:
    @staticmethod
    def saved(model):
        data = json.loads(guessprove.solve(model, "algebraic", method="certificate").to_json())
        return data, data["equations"][0]["proof"]

    @staticmethod
    def rejects(data, message):
        with pytest.raises(guessprove.Rejected, match=message):
            guessprove.check(json.dumps(data))

    def test_a_wrong_coordinate(self):
        for index in range(6):
            data, proof = self.saved(constellations(3))
            proof["coordinates"][index]["numerator"][0] += ["0"] * 20 + ["1"]
            self.rejects(data, "do not solve the system")

    def test_a_slightly_different_equation(self):
        data, _ = self.saved(PLANAR_MAPS)
        data["model"] = PLANAR_MAPS.replace("= 1 +", "= 1 + t^50 +")
        self.rejects(data, "do not solve the system")

    def test_another_root_of_the_right_polynomial(self):
        # F = 1 + t F^2 has the solution z = C(t), X = W(0) = 0. It is written in y = sqrt(1-4t).
        # The other root -y solves the same system, but makes z a series with a pole.
        data, proof = self.saved("dde(F = 1 + t*F^2)")
        zero = {"numerator": [], "denominator": [["1"]]}
        z = {"numerator": [["-1", "4"], ["1"]], "denominator": [["0", "1"]]}
        proof |= {
            "form": "difference",
            "generator": [["-1", "4"], ["0"], ["1"]],
            "coordinates": [z, zero, zero],
        }
        proof["generator_terms"] = ["1"]
        guessprove.check(json.dumps(data))
        proof["generator_terms"] = ["-1"]
        self.rejects(data, "pole")

    def test_too_short_an_agreement(self):
        data, proof = self.saved(PLANAR_MAPS)
        proof["generator_terms"].pop()
        self.rejects(data, "too few|no root")


def test_seeded_equations_of_order_two_are_proved():
    for seed in range(6):
        instance = random_models.catalytic(random.Random(seed), order=2)
        [equation] = guessprove.solve(instance.text, "algebraic").equations
        assert equation.status == "proved"
        assert definitions.holds(equation, instance.terms(30))
