"""Claims: how they are read, and their verdicts."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import APERY, CATALAN, GESSEL, PLANAR_MAPS, constellations, tamari

import guessprove

FACTORIAL = "recurrence(a(n) = n*a(n-1), start=[1])"
EXP = "ode(F' = F, start=[1])"
TWOS = "gf(1/(1-2x))"


def outcome(model, claim, **options):
    decision = guessprove.check(guessprove.prove(model, claim, **options)).decision
    return decision.verdict, decision.holds_from, decision.first_failure


@pytest.mark.parametrize(
    ("model", "claim", "start"),
    [
        (GESSEL, "a(n) = 9^n", 0),
        (GESSEL, "F = 1/(1-9t)", 0),
        (GESSEL, "a(n) = 81^(n/2) = 3^(2n)", 0),
        (CATALAN, "a(n) = C(n) = Catalan(n) = C(2n,n)/(n+1) = (2n)!/(n!(n+1)!)", 0),
        (CATALAN, "a(n) = binomial(2n,n) - binomial(2n,n-1)", 0),
        (CATALAN, "a(n) = 2^n*(2n-1)!!/(n+1)!", 0),
        (CATALAN, "a(n) = -(-4)^(n+1)*binomial(1/2, n+1)/2", 0),
        (CATALAN, "a(n) = binomial(2n,n-1)/n", 1),
        (CATALAN, "a(n) = 2*(2n-1)!/((n-1)!*(n+1)!)", 1),
        (CATALAN, "−(n+2) a(n + 1) + (4 n + 2) a(n)", 0),
        (CATALAN, "a(n) = 2[2n-1]/(n+1)a(n-1), n > 2", 3),
        (CATALAN, "a(n+1)/a(n) = (4n+2)/(n+2)", 0),
        (CATALAN, "a(2n+1)*(n+1) = (4n+1)*a(2n) if n>=0", 0),
        (CATALAN, "0 = a(n)*(16*a(n+1) - 10*a(n+2)) + a(n+1)*(2*a(n+1) + a(n+2))", 0),
        (
            CATALAN,
            "Conjecture: D-finite with recurrence (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0. - _Ada"
            " Lovelace_, Dec 10 1843",
            1,
        ),
        (CATALAN, "Recurrence: a(0) = 1, a(1) = 1; for n > 1, a(n) = (4n-2)*a(n-1)/(n+1).", 2),
        (CATALAN, "G.f.: (1-sqrt(1-4x))/(2x) = 2/(1+q), where q = sqrt(1-4x).", 0),
        (CATALAN, "O.g.f. A(x) satisfies: A(x) = 1/(1 - x*A(x)).", 0),
        (CATALAN, "sqrt(1-4z)*y' = y^2", 0),
        (CATALAN, "t(1-4t)F' + (1-2t)F = 1", 0),
        (CATALAN, "subsequence(excursions(-1, 1), 2n)", 0),
        (CATALAN, "gf(2/(1+sqrt(1-4x)))", 0),
        (PLANAR_MAPS, "a(n) = 2*3^n*(2*n)!/(n!*(n+2)!)", 0),
        (FACTORIAL, "a(n) = n!!*(n-1)!!", 0),
        (FACTORIAL, "t^2*F' + (t-1)*F + 1", 0),
        (EXP, "F*F'' = F'^2", 0),
        (EXP, "a(n) = 1/n!", 0),
        ("recurrence(a(n) = a(n-1) + 1/2^n, start=[1])", "a(n) = 2 - 2^(-n)", 0),
        ("recurrence((n+1)*a(n) = (4n-2)*a(n-1), start=[1])", "F = 1 + t*F^2", 0),
        ("gf(1/(1-x^2))", "a(n) = (1 + (-1)^n)/2", 0),
        ("gf((1-x)/(1-2x))", "a(n) = (2^n + 0^n)/2", 0),
        ("gf((1+x)^7)", "a(n) = binomial(7, n)", 0),
        ("gf(x^2/(1-x)^3)", "a(n) = n!/(2*(n-2)!)", 0),
        ("gf(1/(1-x))", "a(n) = (n-10^9)/(n-10^9)", 10**9 + 1),
        ("gf(1/(1-x) + x^57)", "(n-57)*(n-58)*(a(n) - a(n-1)) = 0", 1),
        ("gf(x^3/(1-2x))", "a(n)/a(n-1) = 2", 4),
        ("gf(1/(1-x))", "a(n) = 1 for n >= 30000", 30_000),
        (CATALAN, "f(x) = 1 + x f^2(x)", 0),
        ("diag(x/(1-x*y))", "a(n) = 0", 0),
        ("gf(1/(1-x))", "a(n) = (n-3)!/(n-3)!", 3),
        ("gf(1/(1-2x) + 1)", "a(n) = k^n where k = 2, for n >= 1", 1),
        ("gf(x^40/(1-2x))", "a(n)/a(n-1) = 2", 41),
        (TWOS, "a(n) = 2^{n} for all n", 0),
        (TWOS, "a_{n} = 2*a_{n-1}", 1),
        (TWOS, "Recurrence: {a(0) = 1, -2*a(n) + a(n+1)}.", 0),
        (TWOS, "G.f.: 1/(1-2x), with a(0) = 1", 0),
        (TWOS, "dF/dx = 2F^2, F(0) = 1", 0),
        (TWOS, "G.f. A(x) satisfies dA(x)/dx = 2*A(x)^2 with A(0) = 1.", 0),
        ("G.f. A(x) satisfies A(x) = x + A(x)^2 with A(0) = 1.", "F = (1 + sqrt(1-4x))/2", 0),
        ("recurrence(a(n) = 4*a(n-2), a(0)=1, a(1)=2)", "a(n) = 2^n", 0),
        ("ode(F' = F, F(0)=3)", "a(n) = 3/n!", 0),
        ("dde(M(u) = 1 + t*u*M(u)^2 + t*u*(M(u) - M(1))/(u-1))", "a(3) = 12", 0),
        ("dde(M(t;u) = 1 + t*u*M^2(t;u) + t*u*(M(t;u) - M(t;1))/(u-1))", "a(3) = 12", 0),
    ],
)
def test_proved(model, claim, start):
    assert outcome(model, claim) == ("proved", start, None)


@pytest.mark.parametrize(
    ("model", "claim", "holds_from", "first_failure"),
    [
        (GESSEL, "a(n) = 8^n", None, 1),
        (GESSEL, "F = 1/(1-9t) + t^300", None, 300),
        ("gf(1/(1-x) + x^57)", "a(n) = 1", 58, 57),
        ("gf(1/(1-2x) + x^100/(1-x))", "a(n) = 2*a(n-1)", None, 100),
        ("gf((1-x)/(1-2x))", "a(n) = 2^(n-1)", 1, 0),
        (TWOS, "a(n) = 2^n + binomial(n, 90)", None, 90),
        (TWOS, "a(n) = 2^n + binomial(90, n - 80)", 171, 80),
        (TWOS, "a(n) = 2^n + 1/(n-70)!", None, 70),
        (TWOS, "a(n) = 2*a(n-1), a(0) = 3", 1, 0),
        (TWOS, "a(5) = 7", None, 5),
        (TWOS, "a(n) = k^n where k = 2 is the base, and a(0) = 5", 1, 0),
        (CATALAN, "F = (1+sqrt(1-4t))/(2t)", None, -1),
        (CATALAN, "F = 1 + t*F^2 + t^99*F'", None, 99),
        (CATALAN, "G.f.: c(x^2), where c(x) = 2/(1+q) and q = sqrt(1-4*x)", None, 1),
        (EXP, "F' = F + t^80", None, 80),
        ("gf((1+x)^40)", "gf(0)", 41, 0),
        (CATALAN, "algebraic(A = 1 + x*A^2 + x^36)", None, 36),
        (APERY, "a(n) = 5^n", None, 2),
    ],
)
def test_refuted(model, claim, holds_from, first_failure):
    assert outcome(model, claim) == ("refuted", holds_from, first_failure)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("4^n*pochhammer(1/2, n)/pochhammer(2, n)", "proved"),
        ("Pochhammer[n + 2, n]/(n!*(2n + 1))", "proved"),
        ("4^n*Gamma(n + 1/2)/(sqrt(Pi)*Gamma(n + 2))", "proved"),
        ("4^n*(n - 1/2)!/((-1/2)!*(n + 1)!)", "proved"),
        ("2^(2n - 1)*Gamma(n + 1/2)/(Gamma(3/2)*(n + 1)!)", "proved"),
        ("4^n*Gamma(n + 1/2)/(Gamma(3/2)*(n + 1)!)", "refuted"),
        ("-4^n*Gamma(n + 1/2)*2/(Gamma(-1/2)*(n + 1)!)", "proved"),
        ("(-4)^n*Gamma(1/2)/(Gamma(1/2 - n)*(n + 1)!)", "proved"),
        ("4^n*Gamma(n + 1/3)/(Gamma(1/3)*(n + 1)!)", "refuted"),
    ],
)
def test_gamma_functions(formula, verdict):
    assert outcome(CATALAN, f"a(n) = {formula}")[0] == verdict


@pytest.mark.parametrize(
    ("model", "claim", "reason"),
    [
        ("dde(F(t,u) = u + t*F(t,2*u), at=1)", "a(n) = 2^n", "substitution in u"),
        ("recurrence((n-10^9)*a(n) = (n-10^9)*a(n-1), start=[1])", "a(n) = 1", "1,000,000,000"),
        ("gf(x/(1-x)^2)", "(a(n+1) - a(n))/(2^n + 1) = 1/(2^n + 1)", "divisor"),
        (TWOS, "1/(a(n) - 2^n) = 0", "divides by zero at every n"),
    ],
)
def test_undecided(model, claim, reason):
    decision = guessprove.check(guessprove.prove(model, claim)).decision
    assert decision.verdict == "undecided"
    assert reason in decision.reason
    assert decision.checked_terms >= 30


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("a(n) = A123456(n)", "another OEIS entry"),
        ("a(n) = Gamma(n + 1/3)/Gamma(2/3)", "not seen to cancel"),
        ("a(n) = Gamma(n + 1/2)/sqrt(Pi) + Pi", "not seen to cancel"),
        ("a(n) = 2^(Gamma(1/2)*n)", "not seen to cancel"),
        ("a(n/2) = 1", "not an integer"),
        ("a(n) = Gamma'(n+1)", "Gamma"),
        ("a(n) = Bell(n)", "Bell"),
        ("a(n) = b(n)", "second sequence"),
        ("a(n) - n != 0", "'!='"),
        ("F^(2)(t) = 1", "ambiguous"),
        ("A(x) = 1 + A^2(x^2)", "composition"),
        ("G.f. (exponential): 1/(1-2x)", "exponential generating function"),
        ("F = p, where p = 1 + q and q = x*p", "circle"),
        ("a(n) = 2^n. - _Ada Lovelace_, Dec 10 1843\na(n) = 3^n.", "follows the signature"),
        ("a(n) = 2^n, a(n) = 2*a(n-1) for n > 2.", "which formula the range is for"),
        ("a(n) = n*2^n/n for n >= 0", "undefined at n = 0"),
        ("a(n) = 1/0^n", "for all large n"),
        ("1/(1-2t)", "one series"),
        ("a(n)^2 = a(n-1)*a(n+1) for all n in Z", "negative n"),
        ("a^2(n) = 4^n", "power of a term"),
    ],
)
def test_unsupported_notation_is_named(claim, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.prove(TWOS, claim)


def test_a_quotient_of_zeros_proves_nothing():
    with pytest.raises(guessprove.InputError, match="divides by zero for all large n"):
        guessprove.prove("gf(1+x)", "a(n)/a(n-1) = 7 for n >= 3")


def test_the_offset_moves_the_range():
    assert outcome("gf((1-x)/(1-2x))", "a(n) = 2*a(n-1)", offset=1) == ("proved", 2, None)


def test_a_refutation_gives_both_values_and_the_reading():
    decision = guessprove.prove(CATALAN, "a(n) = 1/2n(n+1)").decision
    assert decision.values == (1, 0)
    assert decision.reading == "a(n) = 1/2*n*(n + 1) for n >= 0"


def test_a_shift_that_mends_the_claim_is_pointed_out():
    [note] = guessprove.prove(CATALAN, "a(n) = binomial(2n-2, n-1)/n").notes
    assert "moved by -1, the claim is proved for n >= 1: a(n - 1) =" in note


@given(st.integers(0, 500), st.sampled_from([1, -1, 2**62 - 57]))
def test_a_claim_changed_at_one_index_is_never_proved(index, change):
    assert outcome(f"gf(1/sqrt(1-4x) + {change}*x^{index})", "a(n) = binomial(2n,n)") == (
        "refuted",
        index + 1,
        index,
    )
    assert outcome(
        "diag(1/(1-x-y))", f"a(n) = binomial(2n,n) + {change}*binomial(0, n-{index})"
    ) == ("refuted", index + 1, index)


@given(st.integers(0, 5), st.integers(-(10**20), 10**20).filter(bool))
def test_a_claim_changed_in_one_coefficient_is_never_proved(place, change):
    template = "({}n+{})*a(n) = ({}n+{})*a(n-1) + ({}n+{})*a(n-2)"
    coefficients = [1, 2, 2, 1, 3, -3]
    assert (
        guessprove.prove("excursions(-1,0,1)", template.format(*coefficients)).verdict == "proved"
    )
    coefficients[place] += change
    assert outcome("excursions(-1,0,1)", template.format(*coefficients))[:2] == ("refuted", None)


@pytest.mark.parametrize(
    ("model", "form"),
    [
        (GESSEL, "F = 1/(1 - 9*t)"),
        (GESSEL, "a(n) = 9^n for n >= 0"),
        (CATALAN, "F = (1 - sqrt(1 - 4*t))/(2*t)"),
        (CATALAN, "a(n) = (2*n)!/((n + 1)!*n!) for n >= 0"),
        ("gf(-1/sqrt(1+x))", "F = -1/sqrt(1 + t)"),
        (constellations(5), "a(n) = 6*5^n*(5*n)!/(5*(4*n + 2)!*n!) for n >= 1"),
        (tamari(3), "a(n) = 20*(16*n + 3)!/((15*n + 5)!*n!) for n >= 0"),
    ],
    ids=lambda value: value[:30],
)
def test_closed_forms(model, form):
    assert form in [found.claim for found in guessprove.check(guessprove.solve(model)).closed_forms]


def test_a_wrong_first_value_refutes_a_claim_on_the_series():
    assert outcome(TWOS, "F' = 2F^2, F(0) = 2")[::2] == ("refuted", 0)


@pytest.mark.parametrize(
    ("model", "order", "start"), [("gf(1/sqrt(1-4x) + x^3 + x^7)", 1, 8), ("gf(1+x+x^5)", 0, 6)]
)
def test_exceptional_terms_do_not_raise_the_order(model, order, start):
    (recurrence,) = guessprove.solve(model, ["recurrence"]).equations[-1:]
    assert (recurrence.order, recurrence.start) == (order, start)
