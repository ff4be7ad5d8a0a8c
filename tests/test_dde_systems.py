"""Catalytic equations of any regular form: systems, several points, and those only iterated."""

import json
import math
import random
from dataclasses import replace

import definitions
import pytest
import random_systems
from hypothesis import given, settings
from samples import PLANAR_MAPS, chances, read_model

import guessprove
from guessprove.models.registry import strict_model

TUTTE = "dde(y^2*F(x,y)^2 + (x + x*y*F(x,0) - y - y^2)*F(x,y) + y - x*F(x,0) = 0)"
MULLIN = "dde(F = 1 + u*F^2 + t*Delta(F), at=0)"
TWO_SOLUTIONS = "dde(F = F^2 + t*u + t*Delta(F), at=0{})"
DYCK = "dde(F = 1 + t*u*(F + G), G = t*Delta(F + G), at=0, series=F(t,0) + G(t,0))"
PUT_IN = "dde(F(t,u) = 1 + t*u^2*F(t,u)^2 + t*(F(t,u) - {} - u*Fu(t,0))/u, series=Fu(t,0))"


@settings(max_examples=12)
@given(chances)
def test_newton_is_plain_iteration(chance):
    families = random_systems.linear_system, random_systems.nonlinear_system
    instance = chance.choice([*families, random_systems.disguised])(chance)
    assert definitions.residues(guessprove.terms(instance.text, 11).terms) == instance.terms(11)


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        (TUTTE, "a(n) = 2*(4n+1)!/((n+1)!*(3n+2)!)"),
        (MULLIN, "a(n) = 2^(n+1)*(3n)!/(n!*(2n+2)!)"),
        (DYCK, "F = 1 + t^2*F^2"),
        ("dde(F = (1-sqrt(1-4u))/(2u) + t*Delta(F), at=0)", "a(n) = Catalan(n)"),
        ("dde(F(t,u) = 1 + t*u*F + t*(F - (1-sqrt(1-4t^2))/(2t^2))/u, at=0)", "F = 1 + t^2*F^2"),
        ("dde(T(u) = u + t*T(u)^2/u + t*(T(u) - u*T'(0))/u, derivative=1)", "a(n) = Catalan(n)"),
        ("dde(F(t,u) = 1 + t*u*F(t,u) + t*(F(t,u) - F(t,0))/u, at=1)", "a(n) = C(n, floor(n/2))"),
        ("dde(F(u) = 1/(1-u) + t*(F(u) - F(t))/(u-t))", "F = 1/(1-t) + t/((1-t)*(1-2t))"),
        (f"{PLANAR_MAPS[:-1]}, series=(F(t,1) - 1)/t)", "a(n) = 2*3^(n+1)*Catalan(n+1)/(n+3)"),
        (
            "dde(F(y,x) = 1 + x*y^2*F(y,x)^2 + x*y*Delta(y*F(y,x)), at=1)",
            "a(n) = 2*3^n*Catalan(n)/(n+2)",
        ),
        ("dde(K(u)*F(u) = u - t*F(0), K(u) = u - t*(1+u^2))", "F = 1 + t^2*F^2"),
        ("dde(F(u) = 1 + t*u*F(u) + t*G(u), G(u) = (F(u) - F(0))/u)", "F = 1 + t^2*F^2"),
        (
            "dde(F(u) = 1 + t*u*F(u)*C(t), C(t) = 1 + t*C(t)^2, series=C(t)*F(0))",
            "a(n) = Catalan(n)",
        ),
        ("dde(F(z,u) = 1 + z*u*F(z,u) + z*(F(z,u) - F(z))/u, F(z) = F(z,0))", "F = 1 + t^2*F^2"),
        ("dde(F = 1 + t*u*F, series=F(t,1)*sqrt(1-t))", "F = 1/sqrt(1-t)"),
        ("dde(F = 1 + u^2 + t*Delta((F - F(t,0))/u), at=0, series=2*F(t,0))", "F = 2 + 2*t"),
        ("dde(F(t,u) = C(t) + t*u*F(t,u), C(t) = 1 + t*C(t)^2, at=0)", "a(n) = Catalan(n)"),
    ],
)
def test_proved(model, claim):
    result = guessprove.check(guessprove.prove(model, claim))
    assert result.verdict == "proved"
    assert read_model(result.strict_model).text == result.strict_model


@pytest.mark.parametrize(
    ("model", "claim", "message"),
    [
        (
            "M(t,u) = 1 + t*u*M(t,u) + t*(M(t,u)-M0)/u, M0 = M(t,0), series=M(t,1)",
            "M0 = 1/(1-2t) - t*M0^2",
            "not the series",
        ),
        (
            "f(u) = 1 + t*u*f(u) + t*(f(u)-f(0))/u, g(u) = 1 + 2*t*g(u)*f(u)",
            "g = 1 + t^2*g^2",
            "not the series",
        ),
        (
            "G(u) = 1 + t*u*G(u) + t*(G(u)-G(0))/u, F(u) = 1 + 2*t*G(u)*F(u)",
            "F = 1 + t^2*F^2",
            "not the series",
        ),
        ("F(u) = 1 + t*u*F(u) + t*(F(u)-F(0))/u", "F(u) = 1 + u^2*F(u)^2", "not the variable"),
        ("F(t,u) = 1 + t*A(t)*F(t,u), A(2*t) = t, at=0", "F = 1/(1-t^2)", "at its variables"),
        ("F = 1 + t*u*F*G + t*Delta(F), G(0) = 1, at=0", "F = 1 + t^2*F^2", "start="),
        ("F = 1 + t*u*F^2 + t*u*Delta(F), u=1, at=1", "a(n) = Catalan(n)", "is a variable"),
        (
            "F = sqrt((1-u)^2 + t*F), series=F(t,0) - F(t,2)",
            "F = sqrt(4+t^2)",
            "no power series|regular",
        ),
        ("F(u) = 1 + t*u*F(u) + t^200/u + t*(F(u)-F(0))/u", "a(2) = 1", "no solution"),
        ("F(t,u) = 1 + t*u*F(t,u)^2 + t*F_u(t) + t*F(t,1)", "a(0) = 1", "expected F_u"),
        ("F = 1 + t*u*F^2 + t*Delta(F), at=0, initial=[1+u^3]", "a(0) = 1", "first Taylor"),
        ("F(p,q) = 1 + p*q*Delta(F(p,q)), at=0", "a(0) = 1", "which variable"),
    ],
)
def test_what_could_be_misread_is_refused(model, claim, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.prove(f"dde({model})", claim)


def test_several_solutions_are_listed():
    with pytest.raises(guessprove.InputError, match=r"start=\[0, 0, 1, .* or start=\[1, 0, 1, "):
        guessprove.terms(TWO_SOLUTIONS.format(""), 3)
    assert guessprove.terms(TWO_SOLUTIONS.format(", start=[1]"), 5).terms == (1, 0, 1, 0, -4)
    assert guessprove.terms(TWO_SOLUTIONS.format(", initial=[0]"), 5).terms == (0, 0, 1, 0, 4)


@pytest.mark.parametrize(
    ("equation", "initial", "message"),
    [
        ("F(t, u) = 1 + u*F(t, u)^2 + t*Delta(F(t, u))", "1 + u + 3*u^2", "does not solve"),
        ("F(t, u) = 1/u + t*Delta(F(t, u))", "1/u", "pole"),
        ("F(t, u) = F(t, 0) + t*u", "1", "too few small roots"),
        ("(F(t, u) - 1)^2 = t*Delta(F(t, u))", "1", "more small roots"),
        ("F(t, u) = F(t, 0) + F(t, 0)^2 + t*Delta(F(t, u))", "0", "do not determine"),
        ("F(t, u)*(F(t, u) - 1)/(F(t, 0) - 1) = t*Delta(F(t, u))/(F(t, 0) - 1)", "1", "divisor"),
        # These are the Taylor coefficients of sqrt(1 + 3u) at 0, and of its negative at 1.
        ("F(t, u)^2 = 1 + 3*u + t*F(t, 1)", None, "must be rational"),
    ],
)
def test_each_hypothesis_is_verified(equation, initial, message):
    initial = initial or "1 + 3/2*u - 9/8*u^2 - 2079/64*u^3 + 1539/32*u^4 - 1215/64*u^5"
    with pytest.raises(guessprove.InputError, match=message):
        strict_model(f"dde({equation}, series=F(t, 0), at=0, initial=[{initial}])")


class TestTheChecker:
    @staticmethod
    def saved(model):
        data = json.loads(guessprove.solve(model, "algebraic").to_json())
        return data | {"terms": [], "closed_forms": []}

    @staticmethod
    def rejects(data, message, strict=None):
        changed = {"model": strict, "strict_model": strict} if strict else {}
        with pytest.raises(guessprove.Rejected, match=message):
            guessprove.check(json.dumps(data | changed))

    @pytest.mark.parametrize(("model", "size"), [(DYCK, 6), (TUTTE, 3)])
    def test_a_coordinate_that_is_wrong_only_late(self, model, size):
        for index in range(size):
            data = self.saved(model)
            top = data["equations"][0]["proof"]["coordinates"][index]["numerator"]
            top[:1] = [[*(top[0] if top else []), *["0"] * 20, "1"]]
            self.rejects(data, "do not solve the system")

    def test_the_other_solution(self):
        data = self.saved(TWO_SOLUTIONS.format(", start=[1]"))
        other = data["strict_model"].replace("initial=[1]", "initial=[0]")
        self.rejects(data, "another solution at t = 0", other)

    def test_another_series_of_the_same_system(self):
        data = self.saved(DYCK)
        other = data["strict_model"].replace("+ G(t, 0),", "+ G(t, 0) + t^40,")
        self.rejects(data, "does not vanish at the series", other)

    def test_a_value_that_is_wrong_only_late(self):
        data, late = self.saved(PUT_IN.format(1)), PUT_IN.format("(1 + t^6*Fu(t,0)^20)")
        self.rejects(data, "put in", read_model(late).text)
        with pytest.raises(guessprove.InputError, match="put in"):
            guessprove.terms(late, 100, modulus=101)

    def test_the_method_of_the_other_family(self):
        result = guessprove.solve(MULLIN, "algebraic")
        [equation] = result.equations
        other = replace(equation, proof=replace(equation.proof, method="certificate"))
        with pytest.raises(guessprove.Rejected, match="this proof is for"):
            guessprove.check(replace(result, equations=(other,)))


@pytest.mark.parametrize("model", [TUTTE, DYCK])
def test_the_whole_series(model):
    whole = guessprove.check(guessprove.solve(model, "algebraic", bivariate=True)).whole_series
    rows = [[definitions.value(row, 2) for row in table] for table in whole.coefficients]
    terms = [
        int(c.numerator(0, 2))
        * pow(int(c.denominator(0, 2)), -1, definitions.PRIME)
        % definitions.PRIME
        for c in read_model(model).whole_terms(12)
    ]
    assert definitions.satisfies("algebraic", rows, None, terms)


def test_whole_terms_are_plain_iteration():
    starts, trees = random_systems._system(random.Random(3), 2, [(1, 0)], 2)
    text = f"dde({', '.join(random_systems._plain(starts, trees))})"
    slow = definitions.catalytic_system(starts, trees, 6)[0]
    fast = [int(c.numerator(0, 5)) % definitions.PRIME for c in read_model(text).whole_terms(6)]
    assert fast == [definitions.value(c, 5) for c in slow]


@pytest.mark.parametrize(
    ("model", "cause", "term"),
    [
        ("dde(F(t,u) = 1 + t*u*F(t*u,u)*F(t,u), at=1)", "substitution in t", definitions.catalan),
        ("dde(F(t,u) = u + t*F(t,u+1), at=1)", "substitution in u", lambda n: n + 1),
        ("dde(F(t,u) = 1/(1-u) + t*Fu(t,u), at=0)", "derivative of the whole", math.factorial),
        (
            "dde(x*Q(x,y) = x + t*x*(x + y)*Q(x,y) + t*(Q(x,y) - Q(0,y)), series=Q(0,0))",
            "two catalytic variables",
            lambda n: definitions.catalan(n // 2) * (n % 2 == 0),
        ),
    ],
)
def test_what_is_only_iterated(model, cause, term):
    result = guessprove.check(guessprove.solve(model, "recurrence"))
    assert result.terms[:12] == tuple(map(term, range(12)))
    assert result.equations[0].status == "conjectured"
    assert cause in result.equations[0].reason


def test_a_strict_model_with_a_power_as_its_initial_value_can_be_typed():
    model = "dde(F(u) = u^2 + t*(u+1)*F(u) + t*(F(u) - F(0))/u, series=2*F(0))"
    result = guessprove.terms(model, 4)
    assert "initial=[u^2]" in result.strict_model
    assert guessprove.terms(result.strict_model, 4).terms == result.terms == (0, 0, 2, 6)
