"""Models with parameters: against the engine at values, plain definitions, and near misses."""

import json
import random
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction

import campaign
import pytest
import random_parameters
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import guessprove
from guessprove import InputError, LimitError, NoProof, Rejected
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.composed import composed
from guessprove.finders.interpolation import Values, interpolate
from guessprove.notation.parametric import fraction_text, read_fraction
from guessprove.proofs.parametric.checker import METHODS

NARAYANA = "dde(F(t,u) = 1 + t*(q*u + 1 + q)*F(t,u) + t*(F(t,u) - F(t,0))/u, parameters=[q])"
VANDERMONDE = "sum(binomial(r,k)*binomial(s,n-k), k=0..n, parameters=[r, s])"
LEGENDRE = "gf(1/sqrt(1 - 2*x*t + t^2), parameters=[x])"
SAALSCHUETZ = (
    "sum(pochhammer(-n,k)*pochhammer(a,k)*pochhammer(b,k)"
    "/(k!*pochhammer(c,k)*pochhammer(1+a+b-c-n,k)), k=0..n, parameters=[a, b, c])"
)
# Between them, these use every method of proof.
SOLVED = [
    NARAYANA,
    "dde(F = 1 + t*u*F*Delta(F) + q*t*F, at=1, parameters=[q])",
    "meanders(-1, 1:q, parameters=[q])",
    "egf(exp(q*x + x^2/2), parameters=[q])",
    "sum(binomial(n-k,k)*q^k, k=0..floor(n/2), parameters=[q])",
]
Y, T = ring.GENERATORS[:2]
Q, R = ring.named("qr").values()


@pytest.mark.parametrize("seed", range(len(random_parameters.KINDS)))
def test_proved_equations_fit_the_definition_at_fresh_values(seed):
    instance = random_parameters.with_parameters(random.Random(seed), random_parameters.KINDS[seed])
    result = guessprove.check(guessprove.solve(instance.text, jobs=1).to_json(), jobs=1)
    assert any(equation.status == "proved" for equation in result.equations)
    campaign.assert_true(random_parameters.specialised(result, instance.values), instance.terms(24))


@pytest.mark.parametrize(
    "model",
    [
        "diag((1+x)/((1-x-q*y)^2*(1-x*y-y)), x=2, y=1, parameters=[q])",
        "diag(1/(1-x-y-z-q*x*y*z), parameters=[q])",
        "dde(F = 1/(1-t*u*F) + q*t*Delta(F), at=0, derivative=1, parameters=[q])",
        "gf((1 - sqrt(1 - 4*q*x))/(2*q*x) + log(1 + q*x)*exp(x), parameters=[q])",
        "algebraic(A = 1 + x*B^2, B = 1/(1 - q*x*A), parameters=[q])",
        "sum(binomial(n,k)*pochhammer(q,k-2)/(k-1)!, k=0..n, parameters=[q])",
    ],
)
def test_terms_are_those_of_the_engine_at_a_value(model):
    plain = model.replace(", parameters=[q]", "").replace("sqrt", "SQRT").replace("q", "(3/7)")
    expected = guessprove.terms(plain.replace("SQRT", "sqrt"), 7).terms
    assert tuple(term(Fraction(3, 7)) for term in guessprove.terms(model, 7).terms) == expected


@pytest.mark.parametrize(
    ("model", "claim", "holds_from"),
    [
        (NARAYANA, "F = 1 + (1+q)*t*F + q*t^2*F^2", 0),
        (NARAYANA, "excursions(-1, 0:1+q, 1:q, parameters=[q])", 0),
        (VANDERMONDE, "a(n) = binomial(r+s,n)", 0),
        (VANDERMONDE, "G.f.: (1+x)^r*(1+x)^s", 0),
        (VANDERMONDE, "a(n)/a(n-1) = (r+s-n+1)/n, a(1) = r + s", 1),
        (
            SAALSCHUETZ,
            "a(n) = pochhammer(c-a,n)*pochhammer(c-b,n)/(pochhammer(c,n)*pochhammer(c-a-b,n))",
            0,
        ),
        (LEGENDRE, "a(n) = hypergeom([-n, n+1], [1], (1-x)/2)", 0),
        (LEGENDRE, "F' = (x - t)*F^3", 0),
        ("a(n) = q*a(n-1) + 1, a(0) = 1, parameters=[q]", "a(n) = (1 - q^(n+1))/(1 - q)", 0),
        ("sum(binomial(r+k,r), k=0..n, parameters=[r])", "a(n) = binomial(r+n+1, r+1)", 0),
        ("sum((-1)^k*C(n,k)/(x+k), k=0..n, parameters=[x])", "a(n) = n!/Product_{k=0..n} (x+k)", 0),
        ("gf(1/(1 - x - t*x^2), parameters=[t])", "a(n) = a(n-1) + t*a(n-2)", 2),
        ("diag(1/(1-x-y-q*x*y), parameters=[q])", "F = 1/sqrt(1 - 2*(2+q)*t + q^2*t^2)", 0),
    ],
)
def test_identities(model, claim, holds_from):
    decision = guessprove.check(guessprove.prove(model, claim).to_json()).decision
    assert (decision.verdict, decision.holds_from) == ("proved", holds_from)


@pytest.mark.parametrize(
    ("model", "claim", "failure", "holds_from"),
    [
        (NARAYANA, "F = 1 + (1+q)*t*F + q*t^2*F^2 + q*(q^2-1)*(q^2-4)*(q-3)*t^45", 45, None),
        (VANDERMONDE, "a(n) = binomial(r+s,n) + (r-s)*binomial(n,25)", 25, None),
        (VANDERMONDE, "a(n) = binomial(r+s,n) + r*binomial(0,n-15)", 15, 16),
        (VANDERMONDE, "F = (1+t)^(r+s) + t^20*exp(r*t)", 20, None),
        (LEGENDRE, "F = -1/sqrt(1 - 2*x*t + t^2)", 0, None),
        ("sum(q^k*binomial(n,k), k=0..min(n,14), parameters=[q])", "a(n) = (1+q)^n", 15, None),
    ],
)
def test_a_refutation_names_a_value(model, claim, failure, holds_from):
    result = guessprove.prove(model, claim)
    decision, data = result.decision, json.loads(result.to_json())
    assert (result.verdict, decision.first_failure, decision.holds_from) == (
        "refuted",
        failure,
        holds_from,
    )
    assert len(decision.at) == len(result.parameters)
    assert campaign.accepted(data)
    for change in ({"verdict": "proved"}, {"at": []}, {"values": ["1", "1"]}, {"first_failure": 3}):
        assert not campaign.accepted(data | change)


def test_the_value_is_none_of_the_six():
    claim = "F = 1 + (1+q)*t*F + q*t^2*F^2 + q*(q^2-1)*(q^2-4)*(q-3)*t^5"
    assert guessprove.prove(NARAYANA, claim).decision.at == (4,)


def test_excluded_values():
    result = guessprove.prove(
        "recurrence((n+q)*a(n) = a(n-1), start=[1/(1-q)], parameters=[q])",
        "a(n) = 1/((1-q)*pochhammer(q+1,n))",
    )
    assert {"n + q", "1 - q", "pochhammer(q + 1, n)"} <= set(result.excluded)
    with pytest.raises(Rejected, match="excluded"):
        guessprove.check(replace(result, excluded=result.excluded[1:]))


def test_the_samples_cover_every_method():
    pending = [equation for model in SOLVED for equation in guessprove.solve(model).equations]
    for equation in pending:
        pending += filter(None, [equation.proof.premise, *equation.proof.parts])
    assert {(equation.kind, equation.proof.method) for equation in pending} == set(METHODS)


@pytest.mark.parametrize("model", SOLVED)
def test_no_changed_field_makes_a_false_statement_pass(model):
    """Each change vanishes at the first values of q, and there are no listed terms."""
    result, chance = guessprove.solve(model), random.Random(0)
    for equation in result.equations:
        bare = replace(result, terms=(), equations=(equation,), closed_forms=())
        data = json.loads(bare.to_json())
        assert campaign.accepted(data)
        paths = list(campaign.places(data["equations"][0], ("equations", 0)))
        for path in chance.sample(paths, min(len(paths), 12)):
            survivor = campaign.accepted(campaign.tampered(data, path, chance))
            assert not survivor or all(
                e.coefficients == equation.coefficients and (e.start or 0) >= (equation.start or 0)
                for e in survivor.equations
                if e.status == "proved"
            )
        data["equations"][0]["coefficients"][0][0] += " + 30 - 11*q + q^2"
        assert not campaign.accepted(data)


@pytest.mark.parametrize(
    ("model", "late"),
    [
        (SOLVED[1], SOLVED[1].replace("q*t*F", "q*t*F + q*t^30")),
        ("gf(exp(q*t), parameters=[q])", "gf(exp(q*t) + q*t^30, parameters=[q])"),
        (
            "sum(q^k*binomial(n,k), k=0..n, parameters=[q])",
            "sum(q^k*binomial(n,k), k=0..min(n,30), parameters=[q])",
        ),
    ],
)
def test_a_model_that_differs_only_late(model, late):
    result, strict = guessprove.solve(model), guessprove.terms(late, 1).strict_model
    for equation in result.equations:
        with pytest.raises(Rejected):
            guessprove.check(
                replace(
                    result, model=late, strict_model=strict, equations=(equation,), closed_forms=()
                )
            )


def test_the_other_root_of_a_certificate():
    data = json.loads(
        guessprove.solve(
            "dde(F = 1 + t*u*F^2 + q*t*Delta(F), at=0, parameters=[q])", "algebraic"
        ).to_json()
    )
    data["equations"][0]["proof"]["generator_terms"] = ["q"]
    assert not campaign.accepted(data)


def test_guess():
    result = guessprove.check(guessprove.guess("1, 1, 1+q, 1+2q, 1+3q+q^2, ..."))
    assert "Conjecture: F = 1/(1 - t - q*t^2)" in result.notes
    x = sympy.Symbol("x")
    equation = guessprove.guess([sympy.legendre(n, x) for n in range(16)], "recurrence").equations[
        0
    ]
    assert str(equation) == "(n + 2)*a(n+2) - x*(2*n + 3)*a(n+1) + (n + 1)*a(n) = 0 for n >= 0"
    chance = random.Random(0)
    noise = ", ".join(f"{chance.randrange(99)} + {chance.randrange(99)}*q" for _ in range(14))
    assert not guessprove.guess(noise).equations


def test_interpolation_drops_unlucky_values():
    def task(point):
        q, r = (int(x) for x in point)
        return [{(0, 0): q * r**2 + 7, (0, 1): 3 * q - r, (1, 0): (q + r) * (q % 5 != 0)}]

    [found] = interpolate(task, Values(2, are_whole=True), 60)
    rows = ring.primitive([found[key] for key in sorted(found)])
    assert rows == [x.numerator for x in (Q * R**2 + 7, Q * 3 - R, Q + R)]
    with pytest.raises(NoProof, match="values"):
        interpolate(lambda point: [{(0, 0): 2 ** int(point[0]), (1, 0): 1}], Values(1, True), 20)


small = st.lists(st.integers(-3, 3), min_size=3, max_size=3).map(
    lambda c: Q * c[0] + T * c[1] + c[2]
)


@settings(max_examples=10)
@given(st.lists(small, min_size=3, max_size=3), st.booleans())
def test_composed_sums_and_products(roots, multiplicative):
    a, b, c = (root / (Q + 5) for root in roots)
    pairs = [a * b, a * c, b * c] if multiplicative else [a + b, a + c, b + c]
    expected = ((Y - pairs[0]) * (Y - pairs[1]) * (Y - pairs[2])).numerator
    found = composed(((Y - a) * (Y - b) * (Y - c)).numerator, 2, multiplicative=multiplicative)
    assert found in (expected, -expected)


@given(st.lists(st.integers(-9, 9), min_size=6, max_size=6))
def test_a_fraction_is_read_back(c):
    value = (Q * R * c[0] + R**2 * c[1] + c[2]) / (
        Q**2 * c[3] + R * c[4] + (c[5] or 1) * (c[3] < 5)
    )
    assert read_fraction(fraction_text(value, "qr"), "qr") == value


@pytest.mark.parametrize(
    "model",
    [
        "excursions(-1, 0:b, 1)",
        "gf(1/(1-q*x-x^2))",
        "algebraic(F = 1 + q*t*F^2)",
        "a(n) = q^n",
        "dde(F = 1 + q*t*u*F^2 + t*Delta(F), at=0)",
        "sum(binomial(r,k), k=0..n)",
    ],
)
def test_an_undeclared_name_suggests_parameters(model):
    with pytest.raises(InputError, match=r"parameters=\["):
        guessprove.terms(model, 3)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("gf(1/(1-x), parameters=[q])", "does not occur"),
        ("gf(1/(1-a*b*c*d*x), parameters=[a,b,c,d])", "limit of 3"),
        ("gf(1/(1-n*x), parameters=[n])", "cannot name"),
        ("quadrant(N:q, S, parameters=[q])", "parameters are for"),
        ("gf(sqrt(q+x), parameters=[q])", "radicand"),
        ("algebraic(A^2 = q^2 + x, parameters=[q])", r"start=\[q, 1/\(2\*q\)\]"),
        ("sum(k!*(k+q)!, k=0..n, parameters=[q])", "may stand in a base"),
        ("dde(F = 1 + q*u*F^2 + t*Delta(F), at=0, parameters=[q])", "must have the form"),
    ],
)
def test_refusals(model, message):
    with pytest.raises(InputError, match=message):
        guessprove.terms(model, 3)


def test_too_many_terms():
    with pytest.raises(LimitError):
        guessprove.terms(LEGENDRE, 501)


EXPORTED = "gf(1/sqrt(1 - 2*a*t + x*t^2), parameters=[a, x])"


def test_the_sympy_export_computes_the_terms(run):
    done, defined = run("solve", EXPORTED, "--format", "sympy"), {}
    exec(done.stdout, defined)
    assert "the parameter a is called q" in done.stderr
    expected = [t.to_sympy().subs("a", "q") for t in guessprove.terms(EXPORTED, 5).terms]
    for kind in ("algebraic", "ode", "recurrence"):
        assert not any(
            map(
                sympy.expand,
                map(sympy.Expr.__sub__, map(sympy.S, defined[f"{kind}_terms"](5)), expected),
            )
        )


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP is not installed")
def test_the_pari_export_computes_the_terms(run):
    last = str(guessprove.terms(EXPORTED, 6).terms[-1]).replace("a", "q")
    tests = "".join(
        f"print({kind}_terms(6)[6] == {last});\n" for kind in ("algebraic", "ode", "recurrence")
    )
    script = run("solve", EXPORTED, "--format", "pari").stdout + tests
    assert (
        subprocess.run(["gp", "-q"], input=script, text=True, capture_output=True).stdout.split()
        == ["1"] * 3
    )


def test_reports_other_formats_and_the_catalog(run, tmp_path):
    claim = "a(n) = binomial(r+s,n)"
    assert (
        run("catalog", "add", "mine", VANDERMONDE, "--claim", claim, "--catalog", "own").returncode
        == 0
    )
    shown = run("catalog", "show", "mine", "--catalog", "own", "--report", "page.html")
    assert "identity in r, s" in shown.stdout
    assert "<mi>r</mi>" in (tmp_path / "page.html").read_text()
    for style, text in [
        ("latex", r"n - r - s"),
        ("oeis", "D-finite"),
        ("maple", "'r', 's'"),
        ("mathematica", "a[0] == 1"),
        ("sage", 'var("r s")'),
    ]:
        assert text in run("catalog", "show", "mine", "--catalog", "own", "--format", style).stdout


@pytest.mark.parametrize(
    ("model", "claim"),
    [
        ("gf(1/(1-t*x), parameters=[t])", "dF/dt = t*F^2"),
        ("a(n) = t^n + 2q, parameters=[t]", "a(n) = t^n + 2*t"),
        ("a(n) = pochhammer(q+1,n-2), parameters=[q]", "a(n+2) = product(q+k,k=1..n) for n >= -2"),
        ("a(n+2) = product(q+k,k=1..n), parameters=[q]", "a(n) = pochhammer(q+1,n-2)"),
    ],
)
def test_a_line_that_would_be_misread_is_refused(model, claim):
    with pytest.raises(guessprove.InputError):
        guessprove.prove(model, claim)


def test_a_claim_with_a_sum_starts_at_zero():
    model = "a(n) = (1-q)^(n-1), parameters=[q]"
    result = guessprove.prove(model, "a(n+1) = sum(binomial(n,k)*(-q)^k, k=0..n)")
    assert (result.verdict, result.decision.holds_from) == ("proved", 0) and result.excluded
