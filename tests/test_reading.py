"""What people write is read as what it says, or refused. No verdict rests on the reader."""

import doctest
import json
import re
from dataclasses import replace
from fractions import Fraction

import campaign
import pytest
import styles
from hypothesis import given, settings
from samples import CATALAN, chances, read_model

import guessprove
from guessprove.catalog.folders import Catalog, shipped_folder
from guessprove.catalog.references import Lookup
from guessprove.language.parser import parse_claim, parse_model
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims.evidence import Evidence
from guessprove.reading import claims, models, pieces
from guessprove.reading.entries import continued_fractions
from guessprove.reading.library import Source
from guessprove.reading.ranges import no_equations

TWOS = "gf(1/(1-2x))"
LOOKUP = Lookup(shipped_folder())


def reading(text):
    evidence = Evidence(read_model(TWOS), 0, no_equations, Checker())
    return claims.read_claim(Source(text, LOOKUP), 0, evidence)


def strict_or_none(text):
    try:
        return reading(text).strict
    except guessprove.InputError:
        return None


@settings(max_examples=400)
@given(chances)
def test_a_statement_in_any_style_is_read_as_itself_or_refused(chance):
    said = styles.statement(chance)
    strict = strict_or_none(text := styles.written(said, chance))
    if strict is not None:
        identity, _, first = strict.partition(" for n >= ")
        assert styles.strict_meaning(identity) == styles.meaning(said), text
        assert bool(first) == said.about_terms and said.first in (None, first and int(first))
        assert parse_claim(strict) == reading(text).tree
        assert reading(strict).strict == strict


def test_most_styles_are_read():
    cases = (
        styles.written(styles.statement(c), c) for c in map(campaign.random.Random, range(300))
    )
    assert sum(strict_or_none(text) is not None for text in cases) > 240


@settings(max_examples=600)
@given(chances)
def test_no_inserted_term_is_lost(chance):
    text = styles.written(styles.statement(chance), chance)
    at = chance.choice([found.end() for found in re.finditer(r"^|\w+|\S", text)])
    changed = text[:at] + chance.choice(styles.INSERTIONS) + text[at:]
    strict = strict_or_none(changed)
    assert strict is None or re.search("7919|7920", strict), changed


@given(chances)
def test_the_pieces_cover_every_character(chance):
    text = styles.written(styles.statement(chance), chance)
    assert "".join(piece.text for piece in pieces.cut(text)).replace(" ", "") == text.replace(
        " ", ""
    )


def test_the_example_of_pieces():
    assert doctest.testmod(pieces, optionflags=doctest.NORMALIZE_WHITESPACE) == (0, 1)
    assert doctest.testmod(continued_fractions) == (0, 2)


@pytest.mark.parametrize(
    ("text", "strict"),
    [
        (
            "a(n) = binomial(2n,n) - Catalan(n). - _Name_, Jan 01 2020",
            "a(n) = binomial(2*n, n) - Catalan(n) for n >= 0",
        ),
        ("a(n) = 2^n [corrected by _Name_, Jan 01 2020] for n > 0.", "a(n) = 2^n for n >= 1"),
        ("xA(x) = 1 - 2xA", "t*F = 1 - 2*t*F"),
        ("A^2(x)^3 = 1", "(F^2)^3 = 1"),
        ("G.f.: 1/(1-x*C(x)) with C(x) = 1+x", "F = 1/(1 - t*(1 + t))"),
        ("u(k+1) = 2*u(k), u(0) = 1", "a(n + 1) = 2*a(n) for n >= 0; a(0) = 1"),
        ("For t > 0, x(t+1) = 2x(t).", "a(n + 1) = 2*a(n) for n >= 1"),
        ("C(n+1) = 2C(n)", "a(n + 1) = 2*a(n) for n >= 0"),
        ("a_n = 2 a_{n-1}, a_0 = 1", "a(n) = 2*a(n - 1) for n >= 1; a(0) = 1"),
        ("y' = 2y², y(0) = 1, y''(0) = 8", "F' = 2*F^2; a(0) = 1; 2*a(2) = 8"),
        ("a(n) = 2*b(n), where b(n) = 2^(n-1)", "a(n) = 2*2^(n - 1) for n >= 0"),
        ("a(n) = 2^n (2048)", "a(n) = 2^n*2048 for n >= 0"),
        ("a(n) = [n(n+1)/2]*[2^n + a(n-1)]", "a(n) = (n*(n + 1)/2)*(2^n + a(n - 1)) for n >= 1"),
        ("a(n) = (n+1)^2n", "a(n) = (n + 1)^2*n for n >= 0"),
        ("a(n) = m(m+1), where m = 2n", "a(n) = (2*n)*(2*n + 1) for n >= 0"),
        ("a(n) = r(n+1), where r = 2, for n > 0", "a(n) = 2*(n + 1) for n >= 1"),
        ("a(n) = b(n) for n >= 1, where b(n) = 2^n", "a(n) = 2^n for n >= 1"),
        ("If n > 0 then a(n) = 2^n", "a(n) = 2^n for n >= 1"),
        ("a(0) = 5; thereafter a(n) = 2^n", "a(0) = 5; a(n) = 2^n for n >= 1"),
        ("a(1) = 2, a(n+1) = 2a(n) thereafter.", "a(1) = 2; a(n + 1) = 2*a(n) for n >= 1"),
        ("a(n) = 5 for n < 2, a(n) = 2^n", "a(0) = 5; a(1) = 5; a(n) = 2^n for n >= 2"),
        ("a(n) = 2a(n-1) for n > 1, starting with [2]", "a(n) = 2*a(n - 1) for n >= 2; a(1) = 2"),
        ("a(n) = n\n + 1\n = 1 + n", "a(n) = n + 1 for n >= 0; a(n) = 1 + n for n >= 0"),
        ("G.f.: 1/q, where q = 1-2x. a(n) = 2^n.", "F = 1/(1 - 2*t); a(n) = 2^n for n >= 0"),
        ("G.f.: 1/(1-2q)", "F = 1/(1 - 2*t)"),
        ("G.f. t satisfies t = 1+2xt", "F = 1 + 2*t*F"),
        ("D(x) = 1/(1-2x)", "F = 1/(1 - 2*t)"),
        ("D(y)(x) = y(x)", "F' = F"),
        ("a(n) = n+1 for n < 2", "a(0) = 0 + 1; a(1) = 1 + 1"),
        ("G.f.: 1/(1-2x). a(n) = 2^n, n > 1.", "F = 1/(1 - 2*t); a(n) = 2^n for n >= 2"),
        (
            "a(n) = M(n-1), where M(n) is the n-th Motzkin number.",
            "a(n) = A001006(n - 1) for n >= 1 where A001006 = excursions(-1, 0, 1)",
        ),
        (
            "a(n) = C(n+1), where C = A001006",
            "a(n) = A001006(n + 1) for n >= 0 where A001006 = excursions(-1, 0, 1)",
        ),
        (
            "a(n) = 2b(n), where b = gf(1/(1-x))",
            "a(n) = 2*b(n) for n >= 0 where b = gf(1/(1 - t))",
        ),
        (
            "G.f.: 1+x*g = 1/(1-x), where g = 1+x*g",
            "a(n) = b(n) for n >= 0; F = 1/(1 - t) where b = algebraic(F = 1 + t*g, g = 1 + t*g,"
            " unknowns=[F, g])",
        ),
    ],
)
def test_claims(text, strict):
    assert reading(text).strict == strict == reading(strict).strict


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a(n) = 2^n. Times two.", "might change what the line says"),
        ("a(n) = 2^n. - Catalan", "follows|needs its argument"),
        ("a(n) = 2^n for prime n", "only conditions"),
        ("a(n) = 2^n [n>0]", "only condition"),
        ("a(n) = 2^n, except for small n", "only condition"),
        ("a(n) = 2^n the Catalan numbers", "may change the formula"),
        ("a(n) = 2^n [corrected by _Name_] + 1", "put a comma"),
        ("a(n) = 2*a(n-1), - a(n-2)", "has no '='"),
        ("a(n) = 1,000*2^n", "has no '='"),
        ("a(n) = 2^n\n(n+1)", "before this line"),
        ("a(n) = 2*a(n-1), a(0)=1 a(1)=2", "first term"),
        ("a(n) = [n/2]", "may be a floor"),
        ("a(n) = [(n+1)(n+2)/6]", "may be a floor"),
        ("a(n) = [n/2 + 1]", "may be a floor"),
        ("a(n) = [2^n/(n+1)]", "may be a floor"),
        ("a(n) = [(3/2)^n]", "may be a floor"),
        ("a(n) = [7/2]*n", "may be a floor"),
        ("a(n) = (-1)^2n", "where the exponent ends"),
        ("a(n) = (1/2)^2n", "where the exponent ends"),
        ("a(n) = 2^-2n", "where the exponent ends"),
        ("a(n) = 2ⁿ", "a power as 2"),
        ("a(n) = 2^n\n-n*a(n) + 2n*a(n-1) = 0", "semicolon before this line"),
        ("a(n) = b(n+1), where b(n) = 2^(n-1) for n >= 1", "cannot have a range"),
        ("a(n) = b(n+1), where, for k > 0, b(k) = 2^k", "cannot have a range"),
        ("a(n) = b(n), where b = 2^n", r"define b\(n\)"),
        ("a(n) = b(n-1), where b = 2^n", r"define b\(n\)"),
        ("a(n) = b(n), where b(n) = 2^n, b(0) = 5", "formula alone"),
        ("a(n) = 2^n thereafter", "from which n"),
        ("G.f. A(x) satisfies: C(x) = 1+x*C(x)^2", "label speaks of A"),
        ("G.f.: C^3", "'C' is not defined"),
        ("a(n) = 2^2n", "where the exponent ends"),
        ("a_n+1 = 2a_n", "where this index ends"),
        ("a(n) = 2^n, where q = 3", "does not use it"),
        ("a(n) = 2^n, a(-1) = 1", "negative n"),
        ("a(n) = 2^n, for offset 1", "--offset 1"),
        ("F = (1-4x)^1/2", "fractional exponent"),
        ("Ft = F", "derivative or a product"),
        ("G.f.: 1/(1-x*C(x))", "'C' is not defined"),
        ("G.f.: x*C(x) = 1/(1-2x)", "'C' is not defined"),
        ("x A(x) satisfies y = x + y^2", "one series"),
        ("G.f.: M, where M is the g.f. of the Catalan numbers (A001006)", "which sequence"),
        ("G.f.: M, where M is the g.f. of the shifted Motzkin numbers (A001006)", "which sequence"),
        ("F' = F, F(1) = 2", "value only at 0"),
    ],
)
def test_doubt_is_refused(text, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.prove(TWOS, text)


@pytest.mark.parametrize(
    "words",
    [
        ", from the second term on",
        " (from the third term)",
        " (Eventually)",
        " [Eventually]",
        ". Ultimately.",
        " (conjectured for composite N)",
        " (proved for Mersenne numbers)",
        ", added to the Catalan numbers",
        " (Dirichlet)",
        " [Dirichlet]",
        ". Disproved, see link.",
        ", see A000108 for the missing terms",
        "*b(n), where b(n) = 1 is replaced by the Catalan numbers",
    ],
)
def test_a_condition_is_no_remark(words):
    assert strict_or_none(f"a(n) = 2^n{words}") is None


@pytest.mark.parametrize(
    "words",
    [
        " (Smith 1999)",
        " (Comtet, p. 34)",
        ". - Poulet.",
        ". - [DLMF] _Name_, Feb 06 2021",
        ". [proved in Smith et al. (see Table 1)]",
        ". See the Kelly link for a proof.",
        ". (This follows easily from the generating function.)",
        ". - _Simon Plouffe_ in his 1992 dissertation",
    ],
)
def test_a_source_is_a_remark(words):
    found = reading(f"a(n) = 2^n{words}")
    assert found.strict == "a(n) = 2^n for n >= 0" and found.notes[0].startswith("Set aside")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(1)=1; a(n)=n*a(n-1)+(n-1)!*[1+n(n-1)/2] for n>=2 (see Comtet, p. 34).", [0, 1, 4, 20]),
        ("a(n) = 2*a(n-1), a(0) = 1", [1, 2, 4, 8]),
        ("u_{k+1} = (k+1) u_k, u_0 = 1", [1, 1, 2, 6]),
        ("a(-1) = a(0) = 1; n*a(n) = 3*(2*n-1)*a(n-1) - (n-1)*a(n-2).", [1, 3, 13, 63]),
        ("a(0) = 1, a(n) = n for 1 <= n <= 2, a(n) = n*a(n-2) for n >= 3.", [1, 1, 2, 3, 8, 15]),
        ("a(0)=1\na(1)=1\na(n) = a(n-1)\n + a(n-2)", [1, 1, 2, 3, 5]),
        ("a(n) = 2^n for n >= 2", [0, 0, 4, 8]),
        ("a(n) = (n+1)*A000108(n)", [1, 2, 6, 20]),
        ("recurrence(x(k+1) = 2x(k) + k, x(1) = 1)", [0, 1, 3, 8]),
        ("ode(y'' = 6y, y(0) = 0, y'(0) = 1)", [0, 1, 0, 1]),
        ("y''' = 6y, y(0)=1, y'(0) = 0, y''(0) = 4", [1, 0, 2, 1]),
        ("dde(x(1 - t(x + 1 + x^(-1))) F(x,t) = x - t F(0,t))", [1, 1, 2, 4, 9]),
        ("dde(M(x,y) = 1 + xy^2 M^2(x,y) + xy(yM(x,y) - M(x,1))/(y-1))", [1, 2, 9, 54]),
        ("G.f.: z(1-z)M^5, with M the g.f. of the Motzkin numbers (A001006).", [0, 1, 4, 15, 50]),
        ("G.f.: g(x^2)*g(x), where g(x) is the g.f. of A001764.", [1, 1, 4, 13, 61]),
        ("G.f.: 1/(1-zC), where C = (1-sqrt(1-4z))/(2z)", [1, 1, 2, 5, 14]),
        ("G.f. satisfies: 4*A(x) = 3 + x + A(x)^3, starting with [1,1,3].", [1, 1, 3, 19]),
        ("G.f. A(x) satisfies A = 1 + x*B, where B = 1 + x*A*B", [1, 1, 1, 2, 4]),
        ("algebraic(y(1-y) = x, y(0) = 0)", [0, 1, 1, 2]),
        ("diag(1/(1-x1-x2-x1x2))", [1, 3, 13, 63]),
        ("diag(1/((1-x-y)(1-z-w)-xyzw))", [1, 5, 73, 1445]),
        ("diag(1/((1-a-b)(1-c-d)-abcd))", [1, 5, 73, 1445]),
        ("constant_term(1/(1-t*(x+y+z+w+1/(xyzw))), x, y, z, w)", [1, 0, 0, 0, 0, 120]),
        ("diag(1/(1-alpha-beta))", [1, 2, 6]),
        ("diag(1/(1-x₁-x₂-x₁x₂))", [1, 3, 13]),
        ("diag(1/(1-x[1]-x[2]-x[1]x[2]))", [1, 3, 13]),
        ("diag(1/(1-x_i-2*x_j-x_ix_j))", [1, 5, 37]),
        ("diag(1/(1-y-x_1y))", [1, 1, 1]),
        ("G.f.: 1-A(x) where A(x) = x+A(x)^2, A(0) = 0", [1, -1, -1, -2]),
        ("G.f.: 1-A(x) where A(x) = x+A(x)^2, A(0) = 1", [0, 1, 1, 2]),
        ("G.f.: 1/(1-g) where g = x+g^2, g(0) = 0", [1, 1, 2, 5]),
        ("G.f.: g where g^2 = x^2*(1+4x), g(0) = 0, g'(0) = -1", [0, -1, -2, 2]),
        ("algebraic(A = 1 + x*B, B = x + B^2, B(0) = 1)", [1, 1, -1, -1]),
        ("G.f.: g/(1-g) where g*(1-g)^2 = x", [0, 1, 3, 12]),
        ("G.f.: g^2, where g satisfies g = 1+x*g^3", [1, 2, 7, 30]),
        ("G.f. t(x) satisfies t = x*(1+t)^2", [0, 1, 2, 5]),
        ("G.f.: x(z) satisfies x = z + x^2, x(0) = 0", [0, 1, 1, 2]),
        ("G.f. A(q) satisfies A = 1+q*A^2", [1, 1, 2, 5]),
        ("G.f. is 1/(1-q)", [1, 1, 1]),
        ("G.f.: A(x) = 1+x*A(x)^2 = 1/(1-x*A(x))", [1, 1, 2, 5]),
        ("G.f.: x(1+k), where k = 1/(1-x)", [0, 2, 1]),
        ("G.f.: 1+x*D(x^2), where D(x) = 1/(1-x)", [1, 1, 0, 1]),
        ("algebraic(D(x) = 1 + x*D(x)^2)", [1, 1, 2, 5]),
        ("G.f.: C^2, where C = (1-sqrt(1-4x))/(2x) = g.f. for the Catalan numbers.", [1, 2, 5]),
        ("G.f.: c(x)^4 with c(x) g.f. of A000108 (Catalan).", [1, 4, 14]),
        ("a(n) = 2^n for n >= 0, a(2) = 4", [1, 2, 4, 8]),
        ("a(n) = 2^n for n >= 1, a(3) = 8", [0, 2, 4, 8]),
        ("a(n) = A000079(n-1) for n >= 0", [0, 1, 2, 4]),
        ("a(n) = A000108(n-1)", [0, 1, 1, 2, 5]),
        ("recurrence(a(n) = a(n-1) + A000079(n-3), start=[1])", [1, 1, 1, 2, 4]),
        ("a(-1) = 0, a(n) = a(n-1) + A000079(n-2)", [0, 0, 1, 3]),
        ("a(n) = 2*a(n-1) + 1 (with a(1) = 1).", [0, 1, 3, 7]),
        ("a(n) = 1 for n < 2, a(n) = a(n-1) + a(n-2)", [1, 1, 2, 3]),
        ("a(n) = a(n-1) + a(n-2), start=[1, 3]", [1, 3, 4, 7]),
        ("a(n) = a(n-1) + a(n-2) for n >= 3, starting with [1, 1]", [0, 1, 1, 2]),
        ("a(n) = a(n-1)/2, starting with [1/2]", [Fraction(1, 2), Fraction(1, 4)]),
        ("A000108", [1, 1, 2, 5]),
        ("3^n", [1, 3, 9]),
        ("2n+1", [1, 3, 5]),
        ("diag(1/(1-x), x, y)", [1, 0, 0]),
        ("diag(1/(1-x)*(1-sqrt(1-4*(y-z)))/(y-z))", [2]),
        ("residue(1/(t - z - t^2), t)", [1, 2, 6, 20]),
        ("quadrant({N, E, SW})", [1, 2, 4, 10, 26]),
        ("quadrant(n, s, (1,0), end=x-axis)", [1, 1, 2, 4, 9]),
        ("subsequence(A000108, 2k)", [1, 2, 14]),
    ],
)
def test_models(text, expected):
    result = guessprove.terms(text, len(expected))
    assert list(result.terms) == expected
    assert parse_model(result.strict_model) == models.read_model(Source(text, LOOKUP)).tree
    assert guessprove.terms(result.strict_model, 1).strict_model == result.strict_model


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a(n) = a(n-1) + a(n-2), a(1) = 1", r"determine a\(2\)"),
        ("a(n) = 2*a(n-1) for n >= 3, a(0) = 1", r"determine a\(1\)"),
        ("a(n) = 2*a(n-1) for n >= 1, a(0) = 1, a(1) = 3", "contradicts the recurrence"),
        ("a(n) = 2*a(n-1), a(0) = 1, a(2) = 4", r"a\(1\) is missing"),
        ("a(n) = 2*a(n-1), b(0) = 1", "expected a first term"),
        ("G.f.: 1/(1-x) = 1/(1-2x)", "not equal to the formula before"),
        ("G.f.: 1/(1-x), with a(0) = 2.", r"gives a\(0\) = 1"),
        ("G.f.: g, where g is the g.f. of A000142", "not algebraic"),
        ("a(n) = 2*a(n-1) + 1 for n >= 1, a(2) = 1", r"determine a\(0\)"),
        ("a(n) = 2^n for n >= 0, a(2) = 5", r"a\(2\) = 5 contradicts"),
        ("a(n) = a(n-1) + a(n-2) for n >= 3, starting with [1, 1, 2]", r"at a\(0\) or at a\(1\)"),
        ("G.f.: A(x) = 1+x*A(x)^2 = 1/(1-x)", "not equal to the formula before"),
        ("G.f.: c(x), with c(x) g.f. of A000108 (Motzkin).", "which sequence"),
        ("algebraic(t = x*(1+t)^2)", "which letter is the series"),
        ("diag(1/(1-x(1)-x(2)))", "indexed variable"),
        ("diag(1/(1-½x-y))", "a fraction as"),
        ("diag(1/(1-x-y-x2y))", "if it is a product"),
        ("diag(1/(1-a-b-c-abcd))", "if it is a product"),
        ("diag(1/(1-ab-bc-ac))", "if it is a product"),
        ("diag(1/(1-a-ab))", "if it is a product"),
        ("dde(M(z,u) = 1 + t*M(z,u)*M(z,1))", "unknown name 't'"),
        ("G.f.: x*q, where q = 1/(x - x^2)^2", "pole of order 1.*character 7"),
    ],
)
def test_a_doubtful_model_is_refused(text, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.terms(text, 3)


def test_a_prime_in_the_denominator_of_a_radical_diagonal():
    assert guessprove.terms("diag(3*sqrt(1-4*x*y*z)/(3-w), w=0)", 4, modulus=3).terms == (
        1,
        1,
        1,
        2,
    )


def test_a_helper_of_the_model_is_not_its_series():
    with pytest.raises(guessprove.InputError, match="B is not the series itself"):
        guessprove.prove("algebraic(A = 1 + x*B^2, B = 1 + x*A)", "B = 1 + x*B^2")


def test_prove_and_check_print_the_whole_statement(run):
    arguments = ["prove", "G.f.: 1/(1-2x) - 1.", "a(n) = 2^n. See Comtet.", "--offset", 4]
    saved = run(*arguments, "--json")
    assert "Warning: the model has a(1) = 2, below the offset 4" in saved.stderr
    for done in (run(*arguments), run("check", "-", stdin=saved.stdout)):
        assert "Model: gf(1/(1 - 2*t) - 1)\n" in done.stdout
        assert "Claim: a(n) = 2^n for n >= 4\n" in done.stdout
        assert "Set aside, as no part of the formula: See Comtet." in done.stdout


@pytest.mark.parametrize("zero", [40, 400])
def test_the_range_does_not_depend_on_the_evidence(zero):
    model = f"gf(1/(1-x)^2 - {zero + 1}/(1-x) + 47)"
    result = guessprove.check(guessprove.prove(model, f"a(n)^2/a(n) = n-{zero}"))
    assert (result.verdict, result.decision.holds_from) == ("proved", zero + 1)
    early = {"verdict": "refuted", "first_failure": 0, "values": None, "holds_from": None}
    for reading in (result.decision.reading, f"a(n)^2/a(n) = n - {zero} for n >= 0"):
        data = json.loads(result.to_json()) | early | {"reading": reading, "checked_terms": 8}
        for change in ({}, {"equations": []}, {"equations": [], "strict_model": None}):
            assert not campaign.accepted(data | change)


def test_what_was_typed_must_agree_with_the_strict_statement():
    data = json.loads(guessprove.prove(TWOS, "a(n) = 2^n").to_json())
    assert campaign.accepted(data | {"claim": "a(n) = 2*2^(n-1)"})
    for change in (
        {"claim": "a(n) = 3^n"},
        {"claim": "a(n) = Fibonacci(n)"},
        {"model": "gf(1/(1-3x))"},
        {"strict_model": "gf(1/(1 - 3*t))"},
        {"reading": "a(n) = 2^n"},
        {"reading": "a(n) = 2^(n - 1)2 for n >= 0"},
    ):
        assert not campaign.accepted(data | change), change


def test_a_claim_with_other_sequences():
    result = guessprove.check(guessprove.prove("gf(1/sqrt(1-4x))", "a(n) = (n+1)*A000108(n)."))
    assert result.verdict == "proved"
    assert "A000108 stands for the catalog's entry catalan: 1, 1, 2, 5" in result.reading_notes[0]
    assert guessprove.prove(CATALAN, "a(n) = A001006(n)").decision.first_failure == 3
    assert guessprove.prove(TWOS, "a(n) = 2^n*A000142(n)/A000142(n)").verdict == "proved"
    with pytest.raises(guessprove.Rejected):
        guessprove.check(replace(result, decision=replace(result.decision, other_equations=())))
    # A number that is bound to another sequence than the catalog's.
    forged = guessprove.prove(TWOS, "a(n) = A000108(n) where A000108 = gf(1/(1-2x))")
    with pytest.raises(guessprove.Rejected):
        guessprove.check(
            replace(forged, decision=replace(forged.decision, claim="a(n) = A000108(n)"))
        )


def test_a_result_checks_without_the_catalog_it_cites(run):
    run("catalog", "add", "mine", "gf(1/(1-7x))", "--oeis", "A999999", "--catalog", "own")
    saved = run("prove", "gf(7/(1-7x))", "a(n) = A999999(n+1)", "--json", "--catalog", "own").stdout
    done = run("check", "-", stdin=saved)
    assert done.returncode == 0 and "only the strict statement is checked" in done.stdout


def saved_data(model, claim, **options):
    return json.loads(guessprove.prove(model, claim, **options).to_json())


@pytest.mark.parametrize(
    ("bound", "accepted"), [("recurrence(a(n) = 2^n)", True), ("gf(1/(1-2x) + x^50)", False)]
)
def test_a_saved_binding_must_be_the_sequence_of_the_catalog(bound, accepted):
    data = saved_data(bound, f"a(n) = A000079(n) where A000079 = {bound}")
    assert data["verdict"] == "proved"
    assert bool(campaign.accepted(data | {"claim": "a(n) = A000079(n)"})) == accepted


def test_a_missing_entry_does_not_excuse_the_rest_of_the_text():
    data = saved_data(TWOS, "a(n) = 2^n*A999999(n) where A999999 = gf(1/(1-x))")
    assert campaign.accepted(data | {"claim": "a(n) = 2^n*A999999(n)"})
    for change in (
        {"claim": "a(n) = 3^n*A999999(n)"},
        {"claim": "a(n) = 2^n*A999998(n)"},
        {"claim": "a(n) = 2^n*A999999(n)", "model": "gf(1/(1-3x))"},
        {"claim": "a(n) = 17", "model": "A999998"},
    ):
        assert not campaign.accepted(data | change), change


@pytest.mark.parametrize("claim", ["A999999", "G.f.: 1/(1-3x) + A999999(x)"])
def test_a_text_that_cannot_be_compared_is_not_returned(claim):
    data = saved_data(TWOS, "a(n) = 2^n") | {"claim": claim, "model": "A999998"}
    result = guessprove.check(json.dumps(data | {"reading_notes": ["All is proved."]}))
    assert (result.model, result.decision.claim) == (data["strict_model"], data["reading"])
    assert [note.split()[0] for note in result.reading_notes] == ["A999998", "A999999"]


@pytest.mark.parametrize("false", ["a(n) = 3^n", "F = 1/(1-3x)", "gf(1/(1-3x))"])
def test_the_first_failure_is_the_first_of_all_identities(false):
    data = saved_data(TWOS, f"{false}; a(5) = 0")
    bare = {"checked_terms": 0, "equations": [], "other_equations": [], "holds_from": None}
    assert data["first_failure"] == 1 and campaign.accepted(data | bare)
    assert not campaign.accepted(data | bare | {"first_failure": 5, "values": ["32", "0"]})


def test_check_does_not_repeat_a_saved_reason(run):
    undecided = {"verdict": "undecided", "holds_from": None, "equations": [], "reason": "QED"}
    done = run("check", "-", stdin=json.dumps(saved_data(TWOS, "a(n) = 2^n") | undecided))
    assert "Undecided" in done.stdout and "QED" not in done.stdout


def test_check_returns_the_result_that_was_saved():
    for result in (
        guessprove.solve("G.f.: A000108(x)^2. See Comtet."),
        guessprove.prove(TWOS, "a(n) = 2^n. See Comtet.", offset=1),
        guessprove.prove(TWOS, "a(n) = 2^(n+1)"),
        guessprove.prove("A000108", "a(n) = A000984(n)/(n+1)"),
    ):
        assert guessprove.check(result.to_json()) == result


def test_shipped_entries_are_found_with_no_catalog_of_ones_own():
    assert Lookup(None)("A000108").name == "catalan" and Lookup(None)("A999999") is None


def test_entries_with_one_number_have_the_same_terms():
    terms = {}
    for header in Catalog(shipped_folder()).headers():
        for number in header.oeis:
            assert terms.setdefault(number, header.terms[:12]) == header.terms[:12], number


@pytest.mark.parametrize(
    "line",
    [
        "Shorter recurrence: (n+1)*a(n) = (4n-2)*a(n-1).",
        "Equivalently, a(n) = C(2n,n)/(n+1).",
        "G.f. A(x) =: y satisfies y = 1 + x*y^2.",
        "G.f.: 1 + x*c(x)^2, where c(x) is the g.f. of A000108(n).",
        "Asymptotics: a(n) ~ 4^n/sqrt(Pi*n^3). - _Name_. Equivalently, a(n) ~ 4^n/n/sqrt(Pi*n).",
    ],
)
def test_words_that_change_nothing(line):
    assert guessprove.prove("a(n) = Catalan(n)", line).verdict == "proved"
    assert guessprove.prove("a(n) = Catalan(n) + 5^n", line).verdict == "refuted"


def test_a_second_estimate_is_decided_too():
    line = "a(n) ~ 4^n/sqrt(Pi*n^3). Equivalently, a(n) ~ 4^n/sqrt(Pi*n)."
    assert guessprove.prove("a(n) = Catalan(n)", line).verdict == "refuted"


def test_an_index_that_is_named_twice_among_others_is_refused():
    with pytest.raises(guessprove.InputError, match="its own range"):
        guessprove.terms("a(n) = Sum_{j, k, 0<=k<=n} k", 3)
