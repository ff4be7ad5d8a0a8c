"""The guesser, from bare terms."""

import math
import random
from fractions import Fraction

import definitions
import pytest
import random_models
import sympy
from definitions import catalan
from flint import fmpq, fmpz, fmpz_mat, fmpz_poly, nmod_mat
from hypothesis import given
from hypothesis import strategies as st
from samples import chances, tamari

import guessprove
from guessprove.algebra.modular.primes import small_primes, word_primes
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.finders.guesser import lattices

CATALAN = [catalan(n) for n in range(40)]


def shapes(result):
    return {e.kind: (e.order, e.degree) for e in result.equations}


@pytest.mark.parametrize("family", [random_models.walk, random_models.formula])
@given(chances)
def test_a_guess_is_the_proved_equation(family, chance):
    text = family(chance).text
    proved = guessprove.solve(text, "algebraic", jobs=1).equations[0]
    terms = guessprove.terms(text, 2 * (proved.order + 2) * (proved.degree + 2) + 20, jobs=1).terms
    [guessed] = guessprove.guess(terms, "algebraic", jobs=1).equations
    assert guessed.status == "conjectured"
    assert guessed.coefficients == proved.coefficients


@pytest.mark.parametrize(
    "terms",
    [
        [0] * 9 + CATALAN,
        [c for a in CATALAN for c in (0, a, 0)],
        [Fraction(a, 7**n * 3) for n, a in enumerate(CATALAN)],
        [a * 10 ** (200 * n) for n, a in enumerate(CATALAN)],
        [a * next(small_primes()) ** (n > 0) for n, a in enumerate(CATALAN)],
        [Fraction(a, next(small_primes())) for a in CATALAN],
        [1, 3, 3, 1] + [0] * 12,
        [0] * 9,
    ],
    ids=[
        "leading zeros",
        "in t^3",
        "fractions",
        "huge",
        "unlucky prime",
        "unlucky denominator",
        "polynomial",
        "zero",
    ],
)
def test_every_kind_fits_awkward_terms(terms):
    result = guessprove.check(guessprove.guess(terms))
    assert len(result.equations) == 3
    for equation in result.equations:
        assert definitions.holds(equation, definitions.residues(terms))
        assert equation.spare_terms >= 3


def test_factorial_growth():
    assert shapes(guessprove.guess([math.factorial(n) ** 2 for n in range(40)])) == {
        "ode": (3, 3),
        "recurrence": (1, 2),
    }


def test_the_order_is_lowered_by_a_right_gcd():
    model = "diag(1/(1-x-y-x*y*(1-x^6)))"
    proved = guessprove.solve(model, "ode").equations[0]
    too_few_for_it = (proved.order + 1) * (proved.degree + 1) - 10
    [guessed] = guessprove.guess(guessprove.terms(model, too_few_for_it).terms, "ode").equations
    assert guessed.coefficients == proved.coefficients


def test_the_result_does_not_depend_on_the_jobs(monkeypatch):
    monkeypatch.setattr("guessprove.engine.parallel._WORTH_WORKERS", 0)
    terms = guessprove.terms(tamari(3), 130).terms
    assert guessprove.guess(terms, jobs=1) == guessprove.guess(terms, jobs=3)


def test_spare_terms_are_counted():
    assert guessprove.guess(CATALAN[:12], "algebraic").equations[0].spare_terms == 7
    assert not guessprove.guess(CATALAN[:7], "algebraic").equations


chance = random.Random(1)
NOTHING = {
    "noise": [chance.randrange(100) for _ in range(90)],
    "primes": list(sympy.primerange(700)),
    "one late term": [0] * 7 + [3],
    "squares": [int(math.isqrt(n) ** 2 == n) for n in range(200)],
    "powers of two": [int(n & (n - 1) == 0) for n in range(1, 120)],
    "noise after a long rule": [1] * 30 + [chance.randrange(100) for _ in range(10)],
    "noise at every fifth place": [1 if n % 5 else chance.randrange(100) for n in range(99)],
    "wrong only modulo few primes": [
        *CATALAN[:-1],
        CATALAN[-1]
        + math.prod(
            p for s in (small_primes(), word_primes()) for p, _ in zip(s, range(50), strict=False)
        ),
    ],
}


@pytest.mark.parametrize("terms", NOTHING.values(), ids=NOTHING.keys())
def test_nothing_is_found_where_there_is_nothing(terms):
    result = guessprove.guess(terms)
    assert not result.equations
    assert len([note for note in result.notes if note.startswith("No ")]) == 3


def test_the_shapes_ruled_out_are_listed():
    assert "(order, degree) = (1, 42)" in guessprove.guess(NOTHING["noise"], "recurrence").notes[0]


@pytest.mark.parametrize("index", [12, 20, 39])
def test_a_wrong_term_is_pointed_out(index):
    terms = CATALAN.copy()
    terms[index] += 1
    result = guessprove.check(guessprove.guess(terms, "recurrence"))
    assert (
        f"a({index}) = {terms[index]} looks wrong: with {CATALAN[index]} in its place"
        in result.notes[-1]
    )
    assert all(
        definitions.holds(equation, definitions.residues(terms)) for equation in result.equations
    )


def test_an_exceptional_first_term_moves_the_start():
    [equation] = guessprove.guess([7, *CATALAN[1:]], "recurrence").equations
    assert (equation.order, equation.degree, equation.start) == (1, 1, 1)


def test_bounds_on_the_shape():
    terms = [n**3 * 2**n + 1 for n in range(60)]
    assert shapes(guessprove.guess(terms, "recurrence", max_degree=0)) == {"recurrence": (5, 0)}
    assert shapes(guessprove.guess(terms, "recurrence", max_order=2)) == {"recurrence": (2, 3)}
    assert not guessprove.guess(terms, "recurrence", max_order=2, max_degree=2).equations


@pytest.mark.parametrize("offset", [-2, 3])
def test_the_offset_carries_into_the_equations(offset):
    result = guessprove.check(guessprove.guess(CATALAN, offset=offset))
    recurrence = result.equation("recurrence")
    assert recurrence.start == offset
    assert recurrence.coefficients[1] == (2 - offset, 1)


def test_inexact_terms_are_refused():
    with pytest.raises(guessprove.InputError, match="not float"):
        guessprove.guess([1.0, 2.0])


@given(st.integers(0, 10**6))
def test_the_reduced_kernel_is_the_whole_kernel(seed):
    chance = random.Random(seed)
    size, count = chance.randint(2, 9), chance.randint(1, 9)
    columns = [[fmpz(chance.randint(-(10**6), 10**6)) for _ in range(size)] for _ in range(count)]
    kernel = lattices._kernel(columns)
    assert len(kernel) == size - fmpz_mat(columns).rank()
    if kernel:
        assert not any((fmpz_mat(kernel) * fmpz_mat(columns).transpose()).entries())
        assert [fmpz_mat(kernel).snf()[i, i] for i in range(len(kernel))] == [1] * len(kernel)


def test_a_recurrence_from_fewer_terms_than_it_has_coefficients():
    terms = guessprove.terms("apery", 10).terms
    found = guessprove.guess(terms)
    true = guessprove.solve("apery", "recurrence").equation("recurrence")
    assert found.equation("recurrence").coefficients == true.coefficients
    assert "lattice reduction" in found.equation("recurrence").reason
    assert guessprove.check(found).equation("ode").order == 3
    assert not guessprove.guess([*terms[:-1], terms[-1] + 1], "recurrence").equations


@pytest.mark.parametrize("seed", range(12))
def test_no_guess_on_random_terms(seed):
    chance = random.Random(seed)
    assert not guessprove.guess([chance.randint(1, 3 * 4**n) for n in range(8 + seed)]).equations


def test_constant_coefficients_are_preferred():
    found = guessprove.guess([3, 2, 6, 5, 9, 8, 12, 11, 15, 14])
    assert found.equation("recurrence").coefficients == ((1,), (-1,), (-1,), (1,))
    assert found.equation("algebraic").order == 1 and "F = " in " ".join(found.notes)
    coins = guessprove.solve("gf(1/((1-x)(1-x^2)(1-x^5)(1-x^7)))", "recurrence").equation(
        "recurrence"
    )
    assert (coins.order, coins.degree, coins.status) == (15, 0, "proved")


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=5), st.integers(8, 300))
def test_a_far_residue_is_that_of_the_unrolled_term(coefficients, index):
    recurrence = Recurrence([fmpz_poly([c]) for c in (*coefficients, 3)], 1)
    seeds = [fmpq(k * k + 1, 2) for k in range(recurrence.seeds)]
    term = recurrence.unroll(seeds, index + 1)[index]
    assert recurrence.far_residue(seeds, index, 101) == term.p * pow(int(term.q), -1, 101) % 101


def test_a_term_at_the_largest_index(run):
    done = run("terms", "gf(x/(1-x-x^2))", "--at", 10**18, "--mod", 1_000_000_007)
    power = nmod_mat([[1, 1], [1, 0]], 1_000_000_007) ** (10**18)
    assert done.stdout.split()[-1] == str(power[0, 1])
    assert run("terms", "catalan", "--at", 10**18, "--mod", 101).returncode == 2
