"""Every checker rejects near misses, and no change to a certificate makes it accept a falsehood."""

import json
import random
from dataclasses import replace

import campaign
import definitions
import fuzzing
import pytest
from samples import CATALAN, GESSEL, PLANAR_MAPS, constellations, read_model

import guessprove
from guessprove import Proof, Rejected
from guessprove.proofs.checker import METHODS, Checker

CENTRAL = "diag(1/(1-x-y))"
# Between them, these use every method of proof.
SOLVED = [
    (CENTRAL, "auto"),
    ("diag(1/(1-x-2*y), x=2, y=1)", "bound"),
    ("diag(1/((1-x-y)*(1-x*z)))", "auto"),
    ("diag(1/(1-x-y-z))", "auto"),
    ("a(n) = n!*Sum_{k=0..n-1} binomial(2n,k)", "auto"),
    ("gf(exp(x)/(1-x))", "auto"),
    ("a(0) = 1; a(n) = Sum_{k=0..n-1} (n-k)*a(k)", "auto"),
    (constellations(3), "certificate"),
    ("dde(F = 1 + u*F^2 + t*Delta(F), at=0)", "auto"),
    ("quadrant(N, E, SW, end=origin)", "auto"),
    (PLANAR_MAPS, "bound"),
    ("gf(1/((1-x)*(1-x^2)*(1-x^5)*(1-x^7)))", "auto"),
    ("subsequence(recurrence((n+1)*a(n) = (4n-2)*a(n-1), start=[1]), n+1)", "auto"),
]


def test_the_samples_cover_every_method():
    used = set()
    for model, method in SOLVED:
        for equation in guessprove.solve(model, method=method).equations:
            pending = [equation]
            for part in pending:
                used.add((part.kind, part.proof.method))
                pending += filter(None, [part.proof.premise, *part.proof.parts])
    assert used == set(METHODS)


@pytest.mark.parametrize(("model", "method"), SOLVED)
def test_no_changed_field_makes_a_false_statement_pass(model, method):
    """With no listed terms, so that the proofs alone must catch it."""
    result = guessprove.solve(model, method=method)
    terms = definitions.residues(guessprove.terms(model, 80).terms)
    chance = random.Random(0)
    for equation in result.equations:
        data = json.loads(
            replace(
                result, terms=(), equations=(equation,), closed_forms=(), asymptotics=None
            ).to_json()
        )
        assert campaign.accepted(data)
        for path in campaign.places(data["equations"][0], ("equations", 0)):
            if {"premise", "parts"} & set(path) and len(path) > 5:
                continue
            survivor = campaign.accepted(campaign.tampered(data, path, chance))
            assert not (
                survivor
                and path[2] == "coefficients"
                and len(path) == 5
                and survivor.equations != (equation,)
            )
            if survivor:
                campaign.assert_true(survivor, terms)


@pytest.mark.parametrize("kind", ["algebraic", "ode", "recurrence"])
@pytest.mark.parametrize("method", ["auto", "bound"])
def test_a_model_that_differs_only_late(kind, method):
    result = guessprove.solve(CENTRAL, kind, method=method)
    late = "diag(1/(1 - x - y) + x^90*y^90, x, y)"
    with pytest.raises(Rejected):
        guessprove.check(replace(result, model=late, strict_model=late, closed_forms=()))


def verify(model, equation, **changes):
    Checker().verify(read_model(model), replace(equation, **changes))


def with_details(equation, **changes):
    return replace(equation.proof, details={**equation.proof.details, **changes})


class TestTheDegreeBound:
    equation = guessprove.solve(CENTRAL, "algebraic", method="bound").equations[0]

    def test_a_smaller_bound(self):
        bounds = [bound | {"in_t": 0} for bound in self.equation.proof.details["bounds"]]
        with pytest.raises(Rejected, match="does not follow"):
            verify(CENTRAL, self.equation, proof=with_details(self.equation, bounds=bounds))

    def test_one_term_too_few(self):
        fewer = self.equation.proof.details["terms_checked"] - 1
        with pytest.raises(Rejected, match="these bounds need"):
            verify(CENTRAL, self.equation, proof=with_details(self.equation, terms_checked=fewer))

    def test_a_multiple_of_the_minimal_polynomial(self):
        proof = with_details(self.equation, terms_checked=100)
        with pytest.raises(Rejected, match="not irreducible"):
            verify(
                CENTRAL,
                self.equation,
                coefficients=((0,), *self.equation.coefficients),
                proof=proof,
            )

    def test_the_other_root(self):
        with pytest.raises(Rejected, match="initial terms"):
            verify(CENTRAL, self.equation, proof=with_details(self.equation, initial_terms=["-1"]))


def test_a_right_factor_that_the_series_does_not_satisfy():
    model = "recurrence(a(n) = 3*a(n-1) - 2*a(n-2), start=[2, 3])"
    equation = guessprove.solve(model, "recurrence").equations[0]
    with pytest.raises(Rejected, match="fails at n = 7"):
        verify(model, equation, coefficients=((-2,), (1,)), start=7)
    model = "diag(1/(1-x-y) + 1/(1-x*y))"
    with pytest.raises(Rejected, match="first terms do not satisfy"):
        verify(model, guessprove.solve(model, "ode").equations[0], coefficients=((-1,), (1, -1)))


def test_a_recurrence_that_starts_too_early():
    model = "gf(1/(1-x) + x^57)"
    equation = guessprove.solve(model, "recurrence").equations[0]
    assert equation.start == 58
    with pytest.raises(Rejected, match="fails at n = 57"):
        verify(model, equation, start=57)


def test_another_algebraic_solution_of_the_same_ode():
    model = "ode((1-t)*F'' = 2*F', start=[1, 1])"
    ode = guessprove.Equation(
        "ode",
        "proved",
        ((0,), (-2,), (1, -1)),
        None,
        Proof("recurrence", {}, guessprove.solve(model, "recurrence").equations[0]),
    )
    constant = guessprove.Equation(
        "algebraic", "proved", ((-1,), (1,)), None, Proof("ode", {"initial_terms": ["1"]}, ode)
    )
    with pytest.raises(Rejected):
        verify(model, constant)


@pytest.mark.parametrize(
    "claim", ["a(n) = 9^n", "a(n) = 9^n + 0^n", "a(n) = 8^n", "F = 1/(1-9t)", "gf(1/(1-9x))"]
)
def test_a_changed_verdict(claim):
    data = json.loads(guessprove.prove(GESSEL, claim).to_json())
    assert campaign.accepted(data)
    changes = [{"verdict": verdict} for verdict in ("proved", "refuted", "undecided")]
    changes += [
        {key: value} for key in ("holds_from", "first_failure") for value in (None, 0, 1, 2)
    ]
    changes += [
        {"claim": "a(n) = 9^n + binomial(n, 99)"},
        {"values": ["1", "1"]},
        {"offset": 3} if "a(n)" in claim else {},
    ]
    changes += [{"equations": []}] * (data["holds_from"] is not None)
    for change in changes:
        assert data | change == data or not campaign.accepted(data | change), change


def test_a_conjecture_cannot_be_promoted():
    data = json.loads(guessprove.guess([2**n for n in range(20)]).to_json())
    assert campaign.accepted(data)
    assert not campaign.accepted(data | {"terms": [*data["terms"], "5"]})
    data["equations"][0]["status"] = "proved"
    assert not campaign.accepted(data)
    assert not campaign.accepted(data | {"model": "gf(1/(1-2x))"})


def test_a_wrong_closed_form():
    data = json.loads(guessprove.solve(CATALAN).to_json())
    assert not campaign.accepted(
        data | {"closed_forms": [{"claim": "a(n) = C(n) + binomial(n, 50)"}]}
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "line 1"),
        ("[]", "JSON object"),
        ('{"format": 2}', "newer"),
        ("[" * 10**5, "nested"),
        ('{"format": 1, "terms": [1]}', "decimal strings"),
        ('{"format": ' + "9" * 5000 + "}", "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_a_malformed_file(text, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.check(text)


@pytest.mark.parametrize("seed", range(len(campaign.FAMILIES)))
def test_a_slice_of_the_campaign(seed):
    assert campaign.examine(seed + len(campaign.FAMILIES))["models"] == 1


def test_a_slice_of_the_fuzzer():
    outcomes = sum(map(fuzzing.examine, range(400)), start=campaign.Counter())
    assert (
        outcomes["model read"] and outcomes["certificate read"] and outcomes["certificate refused"]
    )
