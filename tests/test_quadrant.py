"""Quarter-plane walks: their groups, both kinds of proof, and what is said of the others."""

import json
from collections import Counter

import definitions
import pytest
import random_walks
from flint import fmpq_poly
from hypothesis import given
from samples import chances, read_model, small_step_models

import guessprove
from guessprove.algebra.series.implicit import is_injective
from guessprove.errors import NoProof
from guessprove.models.quadrant.group import X, Y
from guessprove.models.quadrant.kinds import ZeroOrbitSum
from guessprove.models.quadrant.orbit_sums import OrbitSum

KREWERAS = "quadrant(W, S, NE, end=origin)"
WORDS = "Number of walks within N^2 (the first quadrant of Z^2) {} steps taken from {}."


def test_the_classification_of_bousquet_melou_and_mishna():
    models = [read_model(f"quadrant({steps})") for steps in small_step_models()]
    orders = Counter((len(m.orbit or ()), isinstance(m, ZeroOrbitSum)) for m in models)
    assert orders == {
        (0, False): 56,
        (4, False): 16,
        (6, False): 2,
        (8, False): 1,
        (6, True): 3,
        (8, True): 1,
    }


@given(chances)
def test_the_count_is_the_plain_one(chance):
    instance = chance.choice([random_walks.any_steps, random_walks.finite_group])(chance)
    assert definitions.residues(guessprove.terms(instance.text, 12).terms) == instance.terms(12)


def test_gessels_conjecture():
    claim = "a(n) = 16^n*pochhammer(5/6,n)*pochhammer(1/2,n)/(pochhammer(5/3,n)*pochhammer(2,n))"
    result = guessprove.prove("subsequence(quadrant(E, W, NE, SW, end=origin), 2n)", claim)
    assert guessprove.check(result.to_json()).verdict == "proved"


@pytest.mark.parametrize(
    ("steps", "end", "kind"),
    [
        ({(0, 1): 2, (0, -1): 3, (1, 0): 1, (-1, 0): 5}, "anywhere", "ode"),
        ({(0, 1): 1, (1, -1): 1, (-1, -1): 1}, "y_axis", "ode"),
        ({(-1, 0): 2, (0, -1): 1, (1, 1): 1}, "anywhere", "algebraic"),
        ({(1, 0): 1, (0, 1): 1, (-1, -1): 1}, "(1,2)", "algebraic"),
        ({(-1, 0): 1, (0, -1): 1, (1, 1): 1}, "(2,0)", "algebraic"),
        (
            {(-1, 0): 1, (-1, -1): 1, (0, -1): 1, (1, -1): 1, (1, 0): 2, (1, 1): 1},
            "y_axis",
            "algebraic",
        ),
        # Only one wall matters, or only finitely many points.
        ({(1, 1): 1, (-1, -1): 1, (1, 0): 2}, "anywhere", "algebraic"),
        ({(1, 1): 1, (-1, -1): 1, (1, 0): 2}, "y_axis", "algebraic"),
        ({(1, 1): 1, (-1, -1): 1, (1, 0): 2}, "(2,0)", "algebraic"),
        ({(0, 3): 1, (2, -2): 1, (0, -1): 1}, "x_axis", "algebraic"),
        ({(1, -1): 1, (-1, 1): 1, (0, 1): 1}, "(1,2)", "algebraic"),
    ],
)
def test_each_kind_of_proof(steps, end, kind):
    text = f"quadrant({', '.join(f'{s}:{w}' for s, w in steps.items())}, end={end})"
    [equation] = guessprove.check(guessprove.solve(text, kind).to_json()).equations
    assert equation.status == "proved"
    assert definitions.holds(
        equation, definitions.walks(steps, lambda p: min(p) >= 0, random_walks._ENDINGS[end], 40)
    )


def test_an_element_with_a_positive_part_is_refused():
    model = OrbitSum(read_model("quadrant(N, S, E, W)").call)
    assert model.integrand()
    for element in [
        (Y, X),
        (X / Y, Y * Y / X),
        (Y**-1, X * Y * Y / (X + 1) + X**-1 * Y**-3 + X * Y),
    ]:
        model.orbit = [model.orbit[0], element]
        with pytest.raises(NoProof, match="positive part"):
            model.integrand()


class TestTheInvariantChecker:
    saved = guessprove.solve(KREWERAS, "algebraic").to_json()

    def rejects(self, message, change):
        data = json.loads(self.saved) | {"terms": [], "closed_forms": []}
        change(data, data["equations"][0]["proof"])
        with pytest.raises(guessprove.Rejected, match=message):
            guessprove.check(json.dumps(data))

    @pytest.mark.parametrize("key", ["invariant_x", "invariant_y", "decoupling_x", "decoupling_y"])
    def test_a_function_that_is_wrong_only_late(self, key):
        self.rejects(
            "kernel does not divide",
            lambda _, proof: proof[key]["numerator"][1].extend(["0"] * 40 + ["1"]),
        )

    def test_poles_of_unbounded_order(self):
        self.rejects(
            "bounded order",
            lambda _, proof: proof["invariant_x"].update(denominator=[["0", "1"], ["1"]]),
        )

    def test_a_coordinate_that_is_wrong_only_late(self):
        self.rejects(
            "do not solve",
            lambda _, proof: proof["coordinates"][1]["numerator"][0].extend(["0"] * 60 + ["1"]),
        )

    def test_coordinates_that_count_something_else(self):
        self.rejects("do not count", lambda _, proof: proof["coordinates"].reverse())

    def test_too_few_terms(self):
        self.rejects("other solutions", lambda _, proof: proof.update(terms_checked=1))

    @pytest.mark.parametrize(
        ("model", "message"),
        [
            ("quadrant(W, S, NE, end=x_axis)", "is another"),
            ("quadrant(W, S, NE, end=[9, 9])", "too few"),
            ("quadrant(W, S, NE, [30, 30], end=origin)", "must be small"),
        ],
    )
    def test_another_model(self, model, message):
        self.rejects(message, lambda data, _: data.update(model=model, strict_model=model))


def test_injectivity_needs_every_elementary_divisor():
    t = fmpq_poly([0, 1])
    matrix = [[t, t**2], [t**2, t**3 + t**5], [t * 0, t**6]]
    assert [is_injective([[c.truncate(n) for c in row] for row in matrix], n) for n in (5, 6)] == [
        False,
        True,
    ]


def test_an_infinite_group_gets_a_citation_and_no_search():
    result = guessprove.solve("quadrant(N, NE, S, W, end=origin)")
    assert not result.equations
    assert "not proved here" in result.notes[0]
    assert "Bostan, Raschel and Salvy" in result.notes[0]
    assert all("searches anyway" in note for note in result.notes[1:])
    assert guessprove.prove("quadrant(N, NE, S, W)", "a(n) = 2^n").verdict == "refuted"


@pytest.mark.parametrize(
    ("words", "steps", "terms"),
    [
        ("starting at (0,0) and consisting of n", "{(-1, 0), (0, -1), (1, 1)}", (1, 1, 3, 7)),
        (
            "starting and ending at (0,0) and consisting of 3 n",
            "{(-1, 0), (0, -1), (1, 1)}",
            (1, 2, 16),
        ),
        (
            "starting at (0, 0), ending on the vertical axis and consisting of 2n",
            "{(-1, -1), (-1, 0), (1, 1)}",
            (1, 2, 8, 40),
        ),
    ],
)
def test_the_wording_of_the_oeis(words, steps, terms):
    assert guessprove.terms(WORDS.format(words, steps), len(terms)).terms == terms


def test_the_report_draws_the_orbit(run, tmp_path):
    run("solve", "quadrant(N, W, SE)", "--report", "walk.html")
    page = (tmp_path / "walk.html").read_text()
    assert "The steps." in page
    assert "g6 = " in page
    assert "orbit sum is" in page
