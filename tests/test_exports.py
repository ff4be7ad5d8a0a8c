"""An export runs as it is, and gives the terms back."""

import os
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import cache
from math import comb

import pytest
import sympy

import guessprove
from guessprove import Equation, Result
from guessprove.render.exports import export
from guessprove.results.numbers import to_text

COUNT = 32
HALVES = ", ".join(f"1/{2**k}" for k in range(26))
MODELS = [
    "excursions(-1, 0, 1)",
    "gf(0)",
    "gf(1 + x^3/2)",
    # Two roots agree up to x^22.
    "gf(1/(1-x) - x^23*sqrt(1 - 4*x))",
    # a(26) is free, past the listed terms.
    f"recurrence((n - 26)*a(n) = (n - 26)*a(n-1)/2, start=[{HALVES}, 7])",
]
GUESSES = {
    "late start": (3, lambda n: comb(2 * n, n)),
    "negative start": (-2, lambda n: Fraction(3 ** (n + 2), 2) + n),
    "wrong term": (1, lambda n: 2**n + (n == 9)),
}

needs_gp = pytest.mark.skipif(
    not shutil.which("gp") and not os.environ.get("CI"), reason="PARI/GP is not installed"
)


def exported(result, style):
    text, warnings = export(result, style, lambda model, n: guessprove.terms(model, n).terms)
    assert warnings == []
    return text


@cache
def case(name):
    """A result, with the terms that each kind of equation should give."""
    if name in MODELS:
        terms = list(guessprove.terms(name, COUNT).terms)
        return guessprove.solve(name), dict.fromkeys(["algebraic", "ode", "recurrence"], terms)
    first, term = GUESSES[name]
    terms = [term(n) for n in range(first, first + 70)]
    series = ([0] * first + terms)[:COUNT]
    expected = {"algebraic": series, "ode": series, "recurrence": terms[:COUNT]}
    return guessprove.guess(terms, offset=first), expected


def gp(script):
    done = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True)
    return (done.stdout + done.stderr).splitlines()


@pytest.mark.parametrize("name", [*MODELS, *GUESSES], ids=lambda name: name[:30])
class TestTheTermsComeBack:
    def test_in_sympy(self, name):
        result, expected = case(name)
        defined = {}
        exec(exported(result, "sympy"), defined)
        found = {kind: defined[f"{kind}_terms"](COUNT) for kind in expected}
        assert found == expected
        assert all(sympy.sympify(c).is_Rational for terms in found.values() for c in terms)

    @needs_gp
    def test_in_pari(self, name):
        result, expected = case(name)
        calls = "".join(f"\nprint({kind}_terms({COUNT}))" for kind in expected)
        assert gp(exported(result, "pari") + calls) == [
            f"[{', '.join(map(to_text, terms))}]" for terms in expected.values()
        ]


def test_the_command_computes_initial_values_past_the_listed_terms(run):
    done = run("solve", MODELS[-1], "--find", "recurrence", "--format", "maple")
    assert f"a(25) = 1/{2**25}, a(26) = 7}};" in done.stdout
    assert len(case(MODELS[-1])[0].terms) == 20


@pytest.mark.parametrize(
    "equation",
    [
        Equation("recurrence", "conjectured", ((-1,), (-50, 1)), 0),
        Equation("ode", "conjectured", ((-50,), (0, 1))),
        Equation("algebraic", "conjectured", ((0,) * 20 + (-1, -1), (0,), (1,))),
    ],
    ids=lambda equation: equation.kind,
)
def test_too_few_terms_are_owned_up_to(equation):
    text, warnings = export(Result(None, (0,) * 5, (equation,)), "sympy", None)
    assert "too few initial values" in text
    assert f"{equation.kind}_initial = [0, 0, 0, 0, 0]" in text
    assert "_terms" not in text
    assert len(warnings) == 1


@needs_gp
def test_a_lone_ode_is_not_silently_collapsed_in_pari():
    ode = case(MODELS[0])[0].equation("ode").format("pari")
    assert "set F to a series" in "".join(gp(f"print({ode})"))
    motzkin = "F = (1 - t - sqrt(1 - 2*t - 3*t^2 + O(t^30)))/(2*t^2);"
    assert gp(f"{motzkin}\nprint({ode} == 0)") == ["1"]


@pytest.mark.parametrize(
    ("style", "lines"),
    [
        (
            "maple",
            [
                "algeq := (1 - t)*F - t^2 = 0;",
                "deq := {t*(1 - t)*diff(F(t), t$1) - (2 - t)*F(t) = 0,"
                " F(0) = 0, D(F)(0) = 0, (D@@2)(F)(0) = 2};",
                "rec := {(n - 1)*a(n+1) - (n - 1)*a(n) = 0, a(0) = 0, a(1) = 0, a(2) = 1};",
            ],
        ),
        (
            "mathematica",
            [
                "algebraic = {(1 - t)*F[t] - t^2 == 0, F[0] == 0};",
                "ode = {t*(1 - t)*Derivative[1][F][t] - (2 - t)*F[t] == 0,"
                " F[0] == 0, Derivative[1][F][0] == 0, Derivative[2][F][0] == 2};",
            ],
        ),
        ("sage", ['t, n = var("t n")', "recurrence_initial = [0, 0, 1]"]),
        (
            "latex",
            [
                r"\[ a_{n+1} - a_{n} = 0 \quad (n \ge 2), \quad a_{0} = 0, \quad a_{1} = 0,"
                r" \quad a_{2} = 1 \]"
            ],
        ),
        (
            "oeis",
            [
                "G.f. A(x) satisfies: x*(1 - x)*A'(x) - (2 - x)*A(x) = 0,"
                " with A(x) = x^2 + O(x^3).",
                "D-finite with recurrence: a(n) - a(n-1) = 0 for n >= 3,"
                " with a(0) = 0, a(1) = 0, a(2) = 1.",
            ],
        ),
    ],
)
def test_the_other_systems_get_initial_values(style, lines):
    written = exported(guessprove.solve("gf(x^2/(1-x))"), style).splitlines()
    assert [line for line in lines if line not in written] == []


def test_fractions_in_latex():
    text = exported(guessprove.solve("gf(-1/(2-x))", "ode"), "latex")
    assert r"F = -\frac{1}{2} + O(t) \]" in text


def test_a_long_polynomial_compiles():
    ones = Equation("algebraic", "conjectured", ((-1,) * 6000, (1,)))
    code = compile(ones.format("sympy"), "export", "eval")
    assert eval(code, {"Eq": lambda left, _: left, "F": lambda _: 0, "t": 2}) == 1 - 2**6000


def test_a_b_file_holds_integers(run):
    done = run("terms", "gf(1 + x + x^2/3 + x^3/5)", "--format", "bfile")
    assert (done.returncode, done.stdout) == (2, "")
    assert "a(2) = 1/3" in done.stderr


class TestNumbersOfOver4300Digits:
    LARGE = 10**5000 + 1

    @pytest.fixture(autouse=True)
    def the_limit_stays(self):
        before = sys.get_int_max_str_digits()
        yield
        assert sys.get_int_max_str_digits() == before

    def test_repr(self):
        result = guessprove.prove("catalan", "a(n)=4^n for n >= 8000")
        assert f", {to_text(4**8000)}), checked_terms=" in repr(result)
        result = guessprove.prove("gf(1/(1-x))", "a(n) = 1/10^5000")
        assert f"values=(1, Fraction(1, 1{'0' * 5000}))" in repr(result)

    def test_sympy_input(self):
        x = sympy.Symbol("x")
        model = self.LARGE / (1 - x) - sympy.Rational(1, self.LARGE) * x
        assert guessprove.terms(model, 2).terms == (
            self.LARGE,
            self.LARGE - Fraction(1, self.LARGE),
        )

    def test_sympy_export(self):
        result = guessprove.solve("gf((10^5000 + 1)/(3 - 3*x))")
        defined = {}
        exec(exported(result, "sympy"), defined)
        assert defined["algebraic_terms"](2) == [Fraction(self.LARGE, 3)] * 2
        assert sympy.sympify(result.equations[0].format("sympy")) == defined["algebraic"]
