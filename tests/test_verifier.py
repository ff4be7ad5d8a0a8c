"""The scripts of `verifier`, run in gp on true results and on falsified ones."""

import json
import os
import random
import re
import shutil
import subprocess
from dataclasses import replace

import campaign
import definitions
import pytest
from samples import PLANAR_MAPS, constellations

import guessprove
from guessprove.errors import InputError

pytestmark = pytest.mark.skipif(
    not shutil.which("gp") and not os.environ.get("CI"), reason="gp is not installed"
)

CENTRAL = "diag(1/(1-x-y))"
TUTTE = "dde(y^2*F(x,y)^2 + (x + x*y*F(x,0) - y - y^2)*F(x,y) + y - x*F(x,0) = 0)"
SYSTEM = "dde(F = 1 + t*u*(F + G), G = t*Delta(F + G), at=0, series=F(t,0) + G(t,0))"
FRANEL = "sum(binomial(n,k)^3, k=0..n)"


def lines(result):
    script = guessprove.verifier(result)
    done = subprocess.run(["gp", "-q"], input=script, capture_output=True, text=True, timeout=200)
    return done.stdout.splitlines()


def solved(model, *kinds, **options):
    return replace(guessprove.solve(model, *kinds, **options), asymptotics=None)


def assert_covered(result):
    *steps, last = lines(result)
    assert last == "verified" and steps and all(x.startswith("holds: ") for x in steps), steps


@pytest.mark.parametrize(
    "model",
    [
        CENTRAL,
        "diag(1/(1-x-2*y), x=2, y=3)",
        "diag(1/(1-x-y-z))",
        "diag(1/((1-x-y)*(1-x*z)))",
        "diag(1/((1-x-y)*(1-z-w) - x*y*z*w))",
        "constant_term((x + y + 1/(x*y))^n)",
        "constant_term((3/(x*y*z) + x/z + z/x + 3*x*y*z)^n/y, x, y, z)",
        "residue(1/(x - t - x^2), x)",
        "bridges(-2, 1:3)",
        "excursions(-2, 1)",
        "meanders(-1, 0:1/2, 1)",
        FRANEL,
        "sum((-1)^k*binomial(2n,k)^3, k=0..2n)",
        "sum(binomial(n-k,k)^2, k=0..floor(n/2))",
        "sum(binomial(2n,k), k=0..n-1)",
        "sum(binomial(n,k)*(2^k + k!), k=0..n)",
        "sum(Catalan(k)*pochhammer(1/3,k)/(k!*(n-k)!), k=1..n)",
        PLANAR_MAPS,
        constellations(3),
        TUTTE,
        SYSTEM,
        "dde(F = 1 + u*F^2 + t*Delta(F), at=0)",
        "dde(F = u + t*u*F*Delta(F), at=1, derivative=1)",
        "dde(F(u) = 1 + t*u^2*F(u)^2 + t*(F(u) - 1 - u*F1)/u, F1 = [u^1] F(u), series=F1)",
        "gf((1 - sqrt(1 - 4*x*sqrt(1 + x)))/(2*x))",
        "gf(1/((1-x)*(1-x^2)*(1-x^3)))",
        "algebraic(A = 1 + x*A^3)",
        "recurrence(n*a(n) = (4n-2)*a(n-1) + 2^n, start=[1])",
        "subsequence(excursions(-1, 1), 2n)",
    ],
)
def test_every_step_of_a_solution_is_covered(model):
    assert_covered(solved(model))


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (CENTRAL, "n*a(n) = (4n-2)*a(n-1)", "proved"),
        (CENTRAL, "a(n) = (2n)!/n!^2, a(0) = 1", "proved"),
        (CENTRAL, "F = 1/sqrt(1-4t)", "proved"),
        (CENTRAL, "(1-4t)*F' = 2*F", "proved"),
        (CENTRAL, "a(n) = sum(binomial(n,k)^2, k=0..n)", "proved"),
        (CENTRAL, "bridges(-1, 0:2, 1)", "proved"),
        ("diag(1/(1-x-y-z))", "a(2n) = (6n)!/(2n)!^3", "proved"),
        ("meanders(-1, 1)", "a(n) = binomial(n, floor(n/2))", "proved"),
        ("a(n) = n!*Sum_{k=0..n} 1/k!", "a(n) = Sum_{k=0..n} binomial(n,k)*k!", "proved"),
        ("gf(1/(1-t))", "a(n) = 1 for n >= -1", "refuted"),
        (CENTRAL, "a(n) = 2^n", "refuted"),
        (CENTRAL, "F = 1/(1-2t)", "refuted"),
        (CENTRAL, "a(n) = 2*binomial(2n-1, n-1)", "refuted"),
    ],
)
def test_a_verdict_is_verified_and_its_opposite_is_not(model, claim, verdict):
    result = guessprove.prove(model, claim)
    assert result.verdict == verdict
    assert_covered(result)
    other = (
        {"verdict": "refuted", "first_failure": 3} if verdict == "proved" else {"verdict": "proved"}
    )
    assert lines(replace(result, decision=replace(result.decision, **other)))[-1] == "FAILED"


@pytest.mark.parametrize(
    "late",
    [
        "a(n) = binomial(2*n, n) + binomial(n, 70) for n >= 0",
        "a(n) = binomial(2*n, n) + binomial(0, n - 70) for n >= 0",
        "(n - 70)*a(n)/(n - 70) = binomial(2*n, n) for n >= 0",
        "a(n) = binomial(2*n, n) + floor(n/70) for n >= 0",
        "F = 1/sqrt(1 - 4*t) + t^70",
    ],
)
@pytest.mark.parametrize("kinds", ["algebraic,recurrence", "ode,recurrence"])
def test_a_claim_that_fails_only_late(late, kinds):
    decision = replace(
        guessprove.prove(CENTRAL, "F^2 = 1/(1-4t)").decision, claim=late, reading=late
    )
    assert lines(replace(solved(CENTRAL, kinds), decision=decision))[-1] == "FAILED"


@pytest.mark.parametrize(
    ("model", "late"),
    [
        (CENTRAL, "diag(1/(1 - x - y) + x^40*y^40, x, y)"),
        ("diag(1/(1-x-y-z))", "diag(1/(1 - x - y - z) + x^40*y^40*z^40, x, y, z)"),
        (FRANEL, "formula(sum(binomial(n, k)^3, k=0..min(n, 60)))"),
        (FRANEL, "formula(sum(binomial(n, k)^3*(1 + binomial(k, 40)), k=0..n))"),
        (
            "dde(F = 1 + t*u*F*Delta(F) + t*u, at=1)",
            "dde(F(t, u) = 1 + t*u*F(t, u)*Delta(F(t, u)) + t*u + t^60, at=1)",
        ),
    ],
)
def test_a_model_that_differs_only_late(model, late):
    result = replace(solved(model), model=late, strict_model=late, closed_forms=())
    assert lines(result)[-1] == "FAILED"


@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        ("a(n) = 2^n", {"first_failure": 5, "values": None}),
        ("a(n) = 2^n", {"values": (7, 4)}),
        ("F = 1/(1-2t)", {"holds_from": 0}),
        ("a(n) = 2*binomial(2n-1, n-1)", {"holds_from": 9}),
        ("a(n) = 2*binomial(2n-1, n-1) for n >= 3", {"holds_from": 0}),
    ],
)
def test_every_field_of_a_verdict_counts(claim, changes):
    result = guessprove.prove(CENTRAL, claim)
    assert lines(replace(result, decision=replace(result.decision, **changes)))[-1] == "FAILED"
    assert lines(replace(result, model=None, strict_model=None))[-1] == "FAILED"


def test_a_proof_cannot_rest_on_a_conjecture():
    [equation] = solved(CENTRAL, "recurrence").equations[-1:]
    premise = replace(equation.proof.premise, status="conjectured", proof=None)
    weak = replace(equation, proof=replace(equation.proof, premise=premise))
    assert lines(replace(solved(CENTRAL), equations=(weak,), closed_forms=()))[-1] == "FAILED"


def test_a_sum_is_not_zero_before_its_model_starts():
    formula = "a(n) = 2*sum(binomial(n, k)^2, k=0..n) for n >= {}"
    result = guessprove.prove(formula.format(3), formula.format(3))
    early = replace(
        result.decision,
        claim=formula.format(0),
        reading=formula.format(0),
        holds_from=0,
        other_equations=(),
    )
    own = solved(formula.format(3), "recurrence").equations
    assert lines(replace(result, equations=own, decision=early))[-1] == "FAILED"


def test_what_was_typed_must_hold_too():
    result = guessprove.prove(CENTRAL, "a(n) = binomial(2n,n)")
    assert lines(replace(result, model="diag(1/(1-x-2*y))"))[-1] == "FAILED"
    assert (
        lines(replace(result, decision=replace(result.decision, claim="a(n) = 4^n")))[-1]
        == "FAILED"
    )


@pytest.mark.parametrize(
    ("model", "kind"),
    [
        (CENTRAL, "recurrence"),
        ("diag(1/(1-x-y-z))", "ode"),
        (FRANEL, "recurrence"),
        (PLANAR_MAPS, "ode"),
        (TUTTE, "algebraic"),
    ],
)
def test_no_changed_field_makes_a_false_statement_pass(model, kind):
    result = solved(model, kind)
    data = json.loads(replace(result, terms=(), closed_forms=()).to_json())
    terms, chance, failed = (
        definitions.residues(guessprove.terms(model, 60).terms),
        random.Random(0),
        0,
    )
    places = list(campaign.places(data["equations"][0], ("equations", 0)))
    for path in chance.sample(places, min(len(places), 40)):
        try:
            changed = guessprove.load(json.dumps(campaign.tampered(data, path, chance)))
            is_verified = lines(changed)[-1] == "verified"
        except InputError:
            continue
        failed += not is_verified
        if is_verified:
            campaign.assert_true(changed, terms)
    assert failed >= 10


def test_steps_that_are_not_covered_are_listed_and_tested():
    result = guessprove.solve("quadrant(N, E, SW, end=origin)", "algebraic,asymptotics")
    found = lines(result)
    assert "not covered: the proof of the algebraic equation of a" in found
    assert "not covered: the asymptotics" in found and found[-1] == "verified"
    [equation] = result.equations
    wrong = replace(
        equation, coefficients=((7, *equation.coefficients[0][1:]), *equation.coefficients[1:])
    )
    assert lines(replace(result, equations=(wrong,)))[-1] == "FAILED"


def test_a_guess_can_only_fit():
    result = guessprove.guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786])
    assert lines(result)[-1] == "verified"
    assert lines(replace(result, terms=(*result.terms[:5], 43, *result.terms[6:])))[-1] == "FAILED"


def test_user_text_stays_text(run, tmp_path):
    result = guessprove.solve("diag(1/(1 - quit - system), quit, system)", "ode")
    data = json.loads(result.to_json())
    data["notes"] = ['"); write("touched", 1); \\\n}']
    data["equations"][0]["proof"]["method"] = '"); write("touched", 1); ("'
    for text, last in ((result.to_json(), "verified"), (json.dumps(data), None)):
        (tmp_path / "result.json").write_text(text)
        done = run("verifier", "result.json")
        code = re.sub(r"\\\\.*", "", done.stdout)
        assert done.returncode == 0 and "system" not in code and "touched" not in code
        (tmp_path / "script.gp").write_text(done.stdout)
        ran = subprocess.run(["gp", "-q", tmp_path / "script.gp"], capture_output=True, text=True)
        assert ran.stdout.splitlines()[-1] == (last or "FAILED")
