"""Sums and other formulas in n: their terms, their recurrences, and the checker of single sums."""

import copy
import itertools
import math
import random
from contextlib import suppress
from dataclasses import replace

import definitions
import pytest
import random_sums
from flint import fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CATALAN, read_model

import guessprove
from guessprove import InputError, Rejected
from guessprove.algebra.polynomials.fractions import in_context
from guessprove.algebra.polynomials.rows import from_table, to_table
from guessprove.algebra.sums import boundaries
from guessprove.errors import NoProof
from guessprove.evaluation.pointwise import Pointwise
from guessprove.finders.zeilberger import telescoper
from guessprove.language.parser import parse_formula
from guessprove.proofs.checker import Checker
from guessprove.reading.formulas import parse_alone
from guessprove.reading.multinomials import as_binomial_sum
from guessprove.reading.spelled_out import BINOMIALS, spelled_out

seeds = st.integers(0, 10**6).map(random.Random)


def outcome(model, claim, **options):
    decision = guessprove.check(guessprove.prove(model, claim, **options).to_json()).decision
    return decision.verdict, decision.holds_from, decision.first_failure


def assert_proved_and_true(instance, count):
    [equation] = guessprove.solve(instance.text, "recurrence").equations
    assert equation.status == "proved", (instance.text, equation.reason)
    terms = instance.terms(max(count, 2 * (equation.start + equation.order)))
    assert definitions.holds(equation, terms), instance.text
    assert definitions.residues(guessprove.terms(instance.text, len(terms)).terms) == terms


@given(seeds)
@settings(max_examples=40)
def test_single_sums_with_hostile_limits(chance):
    assert_proved_and_true(random_sums.single_sum(chance), 60)


@given(seeds)
@settings(max_examples=8)
def test_nested_sums(chance):
    assert_proved_and_true(random_sums.nested_sum(chance), 24)


@given(seeds)
@settings(max_examples=10)
def test_sums_over_other_sequences(chance):
    assert_proved_and_true(random_sums.transform(chance), 60)


@given(seeds)
@settings(max_examples=15)
def test_floors_and_cases(chance):
    assert_proved_and_true(random_sums.with_floors(chance), 200)


@pytest.mark.parametrize(
    ("model", "claim", "first"),
    [
        ("sum((-1)^k*binomial(2n,k)^3, k=0..2n)", "a(n) = (-1)^n*(3n)!/n!^3", 0),
        ("sum(binomial(n,k)/(k+1), k=0..n)", "a(n) = (2^(n+1)-1)/(n+1)", 0),
        ("sum((-1)^(k+1)*binomial(n,k)/k, k=1..n)", "a(n) = harmonic(n)", 0),
        ("sum(binomial(n-k,k), k=0..floor(n/2))", "a(n) = Fibonacci(n+1)", 0),
        ("sum(abs(k)*binomial(2n,n+k), k=-n..n)", "a(n) = n*binomial(2n,n)", 0),
        ("sum(1/binomial(n,k), k=0..n)", "a(n) = (n+1)/2^(n+1)*Sum_{k=1..n+1} 2^k/k", 0),
        ("a(n) = Sum_{k>n/2} C(n,k)", "a(n) = Sum_{k=floor(n/2)+1..n} C(n,k)", 0),
        ("a(n) = Sum_{0<=k<n*2^(-1)} 1", "a(n) = ceiling(n/2)", 0),
        ("a(n) = Sum_{k>=0} C(n-6,k)*C(n,k)", "a(n) = C(2n-6,n)", 0),
        ("a(n) = Sum_{k=0..n} b(k), where b = gf(1/(1-x))", "a(n) = n + 1", 0),
        ("sum(k*k!, k=1..n)", "a(n) = (n+1)! - 1", 0),
        ("sum(floor(k/3), k=0..n)", "a(n) = floor(n*(n-1)/6)", 0),
        ("sum(binomial(n,k), k=0..min(n,2))", "a(n) = 1 + n + binomial(n,2)", 0),
        ("a(n) = hypergeom([-n, n+1], [1], -1)", "G.f.: 1/sqrt(1-6x+x^2)", 0),
        ("a(n) = hypergeom([-n/2, (1-n)/2], [2], 4)", "excursions(-1, 0, 1)", 0),
        ("Sum_{k=0..n} C(n,k)^2*harmonic(k)", "a(n) = C(2n,n)*(2harmonic(n) - harmonic(2n))", 0),
        ("Sum_{k=0..n} C(n,k)*A001006(k)", "a(n) = Catalan(n+1)", 0),
        ("Sum_{k=0..n} C(n+k,2k)*A000108(k)", "G.f.: (1-x-sqrt(1-6x+x^2))/(2x)", 0),
        ("gf(1 + 0*x)", "a(n) = Sum_{k=0..n} (-1)^(n-k)*C(n+k,2k)*A000108(k)", 0),
        ("Sum_{k=0..n/2} C(n-k,k)*A001006(k)", "G.f.: A001006(x^2/(1-x))/(1-x)", 0),
        ("Sum_{k=0..n} (-1)^C(k,2)*C(n,k)", "G.f.: 1/(1-2x+2x^2)", 0),
        ("Sum_{k=0..n} Sum_{j=0..k} C(n,k)*C(k,2j)*C(2j,j)/(1+j)", "a(n) = Catalan(n+1)", 0),
        ("excursions(-1, 0, 1)", "a(n) = Sum_{k=0..n+2} C(n,k-2)*(-1)^(n-k)*A000108(k-1)", 0),
        ("Sum_{k=0..n} C(n,k)*hypergeom([-k, -k], [1], 1)", "G.f.: 1/sqrt((1-x)(1-5x))", 0),
        (
            "Sum_{k=0..n} (-1)^(n-k)*C(n,k)^2*hypergeom([(k-n)/2, (k-n+1)/2], [k+2], 4)",
            "a(3n) = C(3n,n)",
            0,
        ),
        ("Sum_{k, 0<=k<=n} k", "a(n) = Sum_{k=1,...,n} k = n(n+1)/2", 0),
        ("Sum_{k=0..n} C(n,k)*Fibonacci(k)", "a(n) = Fibonacci(2n)", 0),
        ("Sum_{k=0..n} C(n,k) Sum_{j=0..k} C(k,j)^2", "G.f.: 1/sqrt((1-x)(1-5x))", 0),
        ("Sum_{i=0..n} Sum_{j=0..n-i} n!/(i!*j!*(n-i-j)!)", "a(n) = 3^n", 0),
        ("Sum_{i=0..n, j=0..n} C(n,i)*C(n,j)*abs(i-j)", "a(n) = n*C(2n,n)", 0),
        (CATALAN, "a(n+1) = Sum_{k=0..n} a(k)*a(n-k)", 0),
        (CATALAN, "a(n) = [x^n] (1-x)*(1+x)^(2n)", 0),
        (CATALAN, "a(n) = Product_{k=2..n} ((n+k)/k)", 0),
        (CATALAN, "a(n) = Sum_{k=0..n} C(n-1,2k)*2^(n-1-2k)*C(k) for n >= 1", 1),
        ("a(0) = 1; a(n) = a(n-1) + Sum_{k=0..n-2} a(k)*a(n-2-k)", "excursions(-1, 0, 1)", 0),
        ("a(0) = 1; a(n) = Sum_{k=0..n-1} (n-k)*a(k)", "a(n) = Fibonacci(2n) for n >= 1", 1),
        ("a(0) = 0; a(n) = a(n-1) + floor(n/2)", "a(n) = floor(n^2/4)", 0),
        ("a(n) = [x^n] (1+x+x^2)^n", "bridges(-1, 0, 1)", 0),
        ("a(n) = [x^n] 1/(1-4x)^(n/2)", "a(n) = 4^n*binomial(3n/2-1, n)", 0),
        ("a(n) = [(x*y*z)^n] 1/(1-x-y-z)", "a(n) = (3n)!/n!^3", 0),
        ("Coefficient of x^n in (1+x)^(3n)", "a(n) = binomial(3n,n)", 0),
        ("Product_{k=1..n} (2k-1)", "a(n) = (2n-1)!!", 0),
        ("hadamard(1/(1-x-x^2), 1/(1-2x))", "G.f.: 1/(1-2x-4x^2)", 0),
        ("convolution(bridges(-1,1), bridges(-1,1))", "a(n) = 2^n if n is even, 0 otherwise", 0),
        ("excursions(-1,1)", "a(n) = Catalan(n/2) for even n", 0),
        ("excursions(-1,1)", "a(n) = Catalan(n/2)*(1+(-1)^n)/2", 0),
        ("meanders(-1,1)", "a(n) = binomial(n, floor(n/2))", 0),
        ("a(2n) = 2^n, a(2n+1) = 3^n", "G.f.: 1/(1-2x^2) + x/(1-3x^2)", 0),
        ("gf(1/(1-x-x^2))", "a(n) = (phi^(n+1) - (1-phi)^(n+1))/sqrt(5)", 0),
        ("gf((1-x)/(1-2x+2x^2))", "a(n) = 2^(n/2)*cos(n*Pi/4)", 0),
        ("gf(x^2/((1-x)(1+x)(1-2x)))", "a(n) = floor(2^n/3)", 0),
        ("gf((x+2x^2)/(1-x^3))", "a(n) = n mod 3", 0),
        ("a(n) = (3n/2)!/((n/2)!*n!)", "a(n) = binomial(3n/2, n)", 0),
    ],
)
def test_identities(model, claim, first):
    assert outcome(model, claim) == ("proved", first, None)


@pytest.mark.parametrize("number", BINOMIALS)
def test_a_sequence_is_spelled_out_as_what_it_is(number):
    written = spelled_out(parse_formula(f"{number}(n - 4)"), BINOMIALS)
    assert outcome(f"formula({written})", f"a(n) = {number}(n - 4) for n >= 0")[0] == "proved"


@pytest.mark.parametrize("term", ["C(2j,j)/(j+2)", "C(2j+1,j)/(j+1)", "C(2j,j)/(j+1)^2"])
def test_only_a_catalan_number_is_taken_for_one(term):
    result = guessprove.solve(f"Sum_{{k=0..n}} Sum_{{j=0..k}} C(n+k,2j)*{term}", "recurrence")
    assert all(equation.status != "proved" for equation in result.equations)


def test_an_undecided_claim_says_how_far_it_was_compared():
    zero = "Sum_{k=0..n} Sum_{j=0..k} C(k,j)*(k - 2j)/(n + j*(k - j) + 1)"
    reached = guessprove.prove("a(n) = 0", f"a(n) = {zero}").decision.checked_terms
    last = guessprove.prove("a(n) = 0", f"a(n) = ({zero}) + C(n, {reached - 1})").decision
    assert (last.verdict, last.first_failure) == ("refuted", reached - 1)


def test_a_series_within_a_sum_keeps_its_value_as_binomials():
    uppers = [
        "-k",
        "k-n",
        "-k/2, (1-k)/2",
        "(k-n)/2, (k-n+1)/2",
        "-k, k+1",
        "-k, k-n",
        "-k, n-k",
        "1-k",
    ]
    lowers = ["", "1", "2", "k+2", "n-k+1", "k", "1/2"]
    factors = ["C(n,k)", "C(n,k)^2", "C(n+k,2k)*(k+1)", "n!/k!/(n-k)!*(-2)^k", "C(n-1,k)"]
    rewritten = 0
    for upper, lower, factor in itertools.product(uppers, lowers, factors):
        text = f"sum({factor}*hypergeom([{upper}], [{lower}], -3), k=0..n)"
        given = parse_alone(text, "terms")
        if (written := as_binomial_sum(given)) != given:
            mine, theirs = (Pointwise({}).function(x) for x in (given, written))
            assert list(map(mine, range(7))) == list(map(theirs, range(7))), text
            rewritten += 1
    assert rewritten > 20


def test_a_number_that_the_line_defines_is_not_spelled_out():
    line = "a(n) = Sum_{k=0..n} C(n+k,k)*A001006(k) where A001006 = gf(1/(1-x))"
    assert guessprove.terms(line, 4).terms == (1, 3, 10, 35)
    assert outcome("a(n) = C(2n+1,n)", line)[0] != "refuted"


@pytest.mark.parametrize(
    ("model", "claim", "holds_from", "failure"),
    [
        ("sum(binomial(n,k), k=0..57)", "a(n) = 2^n", None, 58),
        ("gf(1/(1-2x))", "a(n) = Sum_{k=0..70} binomial(n,k)", None, 71),
        ("gf(1/(1-2x))", "a(n) = Sum_{k=max(0,n-80)..n} binomial(n,k)", None, 81),
        ("sum((-1)^k*binomial(n,k), k=0..n)", "a(n) = 0", 1, 0),
        ("gf(1/(1-x))", "a(n) = abs(n - 90) + n - 89", None, 91),
        ("gf(1/(1-x))", "a(n) = 1 + floor(n/37)", None, 37),
        ("gf(1/(1-x))", "a(n) = n^n", None, 2),
        ("sum(binomial(n,k)/(k+1), k=0..n)", "(n+2)*a(n+1) = 2*(n+1)*a(n)", None, 0),
    ],
)
def test_refutations(model, claim, holds_from, failure):
    assert outcome(model, claim) == ("refuted", holds_from, failure)


@pytest.mark.parametrize(
    ("model", "place"),
    [
        ("sum(1/(n-2k-1), k=0..n)", "n = 1, k = 0"),
        ("sum(binomial(n,k)/(k-70), k=0..n)", "k = 70"),
        ("sum((k-40)/(k-40), k=0..n)", "k = 40"),
        ("sum((2n-3k+50)!, k=0..n)", "pole"),
        ("sum(k!/binomial(45,k), k=0..n)", "divides by zero"),
        ("sum(floor(k/2)/(n-k-61), k=0..n)", "divides by zero"),
        ("a(n) = hypergeom([1-n], [2], 1)", "does not terminate"),
        ("a(n) = binomial(n, n/2)", "n = 1"),
    ],
)
def test_an_undefined_term_is_an_error(model, place):
    with pytest.raises(InputError, match=f"undefined at .*{place}|{place}"):
        guessprove.solve(model, "recurrence")


@pytest.mark.parametrize(
    "formula", ["2^({})", "mod(2^({}), 3)", "binomial(2*n, {})", "coefficient((1 + x)^({}), x=n)"]
)
def test_a_divisor_that_cancels_allows_no_proof(formula):
    with suppress(InputError):
        found = guessprove.solve(f"a(n) = {formula.format('n*(n - 70)/(n - 70)')}", "recurrence")
        assert "proved" not in [equation.status for equation in found.equations]
    with pytest.raises(InputError, match="n = 70"):
        guessprove.terms(f"a(n) = {formula.format('n*(n - 70)/(n - 70)')}", 75)


def test_a_product_with_no_recurrence_is_undecided():
    assert outcome("gf(1/(1-x))", "Product_{k=0..n} a(k) = 1")[0] == "undecided"


def test_the_convention_is_named_where_it_matters():
    [note] = guessprove.terms("sum(binomial(n-2k,k), k=0..n)", 3).reading_notes
    assert "0 for m < 0" in note
    assert not guessprove.terms("sum(binomial(n-k,k), k=0..n)", 3).reading_notes


class TestTheChecker:
    model = "sum(binomial(2n,k), k=0..n-1)"
    equation = guessprove.solve(model, "recurrence").equations[0]

    def verify(self, change=lambda _: None, model=model, **fields):
        details = copy.deepcopy(dict(self.equation.proof.details))
        change(details["certificates"])
        proof = replace(self.equation.proof, details=details)
        Checker().verify(read_model(model), replace(self.equation, proof=proof, **fields))

    def test_a_dropped_boundary_term(self):
        """The telescoper alone is the recurrence of the sum over all k."""
        [certificate] = self.equation.proof.details["certificates"]
        rows = to_table(from_table([list(map(int, row)) for row in certificate["telescoper"]]))
        self.verify(model="sum(binomial(2n,k), k=0..2n)", coefficients=rows, start=0)
        with pytest.raises(Rejected, match="fails at"):
            self.verify(coefficients=rows, start=0)

    @pytest.mark.parametrize("limit", ["n+1", "min(n-1, 60)", "max(n-1, 2n-70)"])
    def test_other_limits(self, limit):
        with pytest.raises(Rejected):
            self.verify(model=f"sum(binomial(2n,k), k=0..{limit})")

    @pytest.mark.parametrize("key", ["telescoper", "numerator", "denominator"])
    def test_a_changed_certificate(self, key):
        with pytest.raises(Rejected, match="does not telescope"):
            self.verify(lambda certificates: certificates[0][key][-1].append("1"))

    def test_a_zero_certificate(self):
        with pytest.raises(Rejected, match="is zero"):
            self.verify(lambda all_: all_[0].update(telescoper=[["0"]], numerator=[["0"]]))

    def test_a_missing_certificate(self):
        with pytest.raises(Rejected, match="one certificate"):
            self.verify(list.clear)


def test_a_pole_of_the_certificate_within_the_range():
    model = read_model("sum(binomial(n,k), k=0..3n)")
    [term] = model.summands
    rows, certificate = telescoper(term)
    assert rows in ([fmpz_poly([-2]), fmpz_poly([1])], [fmpz_poly([2]), fmpz_poly([-1])])
    assert certificate.denominator(5, 6) == 0
    rows = [in_context(row, certificate.context) for row in rows]
    assert not any(r.ratios for r in boundaries.remainders(term, model.bounds, rows, certificate))


def test_a_substitution_needs_the_right_sequence():
    model = "a(0) = 1; a(n) = Sum_{k=0..n-1} (n-k)*a(k)"
    [equation] = guessprove.solve(model, "recurrence").equations
    assert equation.proof.method == "substitution"
    late = "a(0) = 1; a(n) = Sum_{k=max(0,n-50)..n-1} (n-k)*a(k)"
    for other, changed in [
        (late, equation),
        (model, replace(equation, coefficients=((2,), (-3,), (1,)))),
    ]:
        with pytest.raises((Rejected, NoProof)):
            Checker().verify(read_model(other), changed)


def test_a_substitution_must_hold_on_the_given_first_terms():
    model = "a(0) = 1, a(1) = 7, a(2) = 2, a(3) = 9; a(n) = Sum_{k=1..2} a(n-k)"
    [equation] = guessprove.solve(model, "recurrence").equations
    assert (equation.proof.method, equation.start > 0) == ("substitution", True)
    with pytest.raises(Rejected, match="fails at n = 0"):
        Checker().verify(read_model(model), replace(equation, start=0))


def test_a_part_must_be_proved_for_its_own_model():
    model = "a(n) = n!*Sum_{k=0..n} 1/k!"
    [equation] = guessprove.solve(model, "recurrence").equations
    for parts in [(), (equation,), equation.proof.parts * 2]:
        with pytest.raises((Rejected, NoProof)):
            changed = replace(equation, proof=replace(equation.proof, parts=parts))
            Checker().verify(read_model(model), changed)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = Sum_{k=0..n} C(n,k)*k^2.",
        "a(n) = Sum_{0 <= k <= n} C(n,k) k^2",
        "a(n) = Sum_{0 < k < n+1} C(n,k)*k^2",
        "a(n) = Sum_{k>=0} C(n,k)*k^2",
        "a(n) = Sum_k C(n,k)*k^2",
        "a(n) = ∑_{k=0}^{n} C(n,k)*k²",
        "a(n) = Sum_{k=0..n} C(n,k)*k*(k-1) + C(n,k)*k",
        "a(n) = Sum_{k=0..n} C(n,k)*k*(k-1) + Sum_{j=1..n} C(n,j)*j",
        "a(n) = Sum_{k=0..n, k even} C(n,k)*k^2 + Sum_{k=0..n, k odd} C(n,k)*k^2",
        "a(n) = Sum_{k=0..n} (C(n,k)*k^2 + 1) - (n+1)",
        "a(n) = sum{k=0..n, C(n,k)*k^2}",
        "a(n) = Sum{k=0..n} C(n,k)*k^2",
        "a(n) = sum(k=0..n, binomial(n,k)*k^2)",
        "a(m) = add(binomial(m,k)*k^2, k=0..m)",
        "a(n) = sum(k=0, n, binomial(n,k)*k^2)",
        "sum(binomial(n,k)*k^2, k, 0, n)",
        "Sum[Binomial[n,k] k^2, {k, 0, n}]",
        "Sum[Binomial[n,k] k, {k, n}, {j, 1, k}]",
        "Sum(k*binomial(n,k), (j, 1, k), (k, 0, n))",
    ],
)
def test_styles(text):
    expected = [sum(math.comb(n, k) * k * k for k in range(n + 1)) for n in range(7)]
    assert list(guessprove.terms(text, 7).terms) == expected


def test_sympy_objects():
    import sympy

    n, k = sympy.symbols("n k")
    squares = sympy.Sum(sympy.binomial(n, k) ** 2, (k, 0, n))
    claim = sympy.Eq(sympy.Function("a")(n), sympy.hyper([-n, -n], [1], 1))
    assert guessprove.prove(squares, claim).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a(n) = Sum_{k=0..n} C(n,k) + 1", "not clear where this ends"),
        ("a(n) = Sum_{k=0..n} C(n,k) - n + k", "not clear where this ends"),
        ("a(n) = Sum_{k=0..n} k mod 2", "not clear where this ends"),
        ("a(n) = 1/Sum_{k=0..n} k!*n", "not clear where this ends"),
        ("a(n) = Product_{k=1..n} k/2", "not clear where this ends"),
        ("a(n) = Sum_{k=0..n} (k+1) mod 2", "not clear where this ends"),
        ("a(n) = Sum_{k>=0} binomial(n-1,k)", "not clear that this ends"),
        ("Sum[k, {k, n/2, n}]", "may not be an integer"),
        ("a(n) = (1/n)*Sum_{k=1..n} k", "add 'for n >= 1'"),
        ("a(n) = n!!!", "triple factorial"),
        ("a(n) = 1 + n mod 2", "what mod applies to"),
        ("a(n) = Sum_{k>=0} binomial(n-k,k)", "not clear that this ends"),
        ("a(n) = Sum_{k>=0} k^n/2^k", "not clear that this ends"),
        ("a(n) = Sum_{i+j=n} i*j", "expected a range"),
        ("a(n) = Sum_{k=0..n} Sum_{k=0..n} k", "index already"),
        ("a(n) = Sum_{k=0..n} j", "unknown name 'j'"),
        ("a(n) = Sum_{k=0..n} a(k), a(0) = 1", "no earlier term"),
        ("a(n) = (1 + sqrt(2))^n", "not rational"),
        ("a(n) = 1 + 2 + ... + n", "ellipsis"),
        ("G.f.: Sum_{k>=0} x^(k^2)", "in a generating function"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        guessprove.terms(text, 5)


@pytest.mark.parametrize(
    ("model", "formula"),
    [
        ("gf(x/(1-x-x^2))", "Fibonacci(n)"),
        ("gf(x/(1-2x-x^2))", "(1 + sqrt(2))^n"),
        ("gf(1/((1-x)(1-x^2)(1-x^3)))", "cases(n, "),
        ("a(n) = 5a(n-1) - 6a(n-2), a(0) = 0, a(1) = 1", "3^n - 2^n"),
        ("sum(binomial(2n,k), k=0..n-1)", "4^n"),
        ("a(n) = (3n+1)*a(n-1), a(0) = 1", "pochhammer(4/3, n)"),
    ],
)
def test_solve_offers_a_formula(model, formula):
    forms = guessprove.check(guessprove.solve(model).to_json()).closed_forms
    assert any(formula in form.claim for form in forms), forms


def test_a_formula_with_no_recurrence_has_terms_and_a_reason():
    assert guessprove.terms("a(n) = a(n-1)^2 + 1, a(0) = 0", 6).terms == (0, 1, 2, 5, 26, 677)
    result = guessprove.solve("Sum_{k=0..n} k^(n-k)", "recurrence")
    assert result.terms[:5] == (1, 1, 2, 4, 9)
    assert not result.equations
    assert "found" in result.notes[0]
