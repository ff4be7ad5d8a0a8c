"""Diagonals and constant terms in many variables: the finder, the checker and the terms."""

import copy
import json
import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import definitions
import numpy as np
import pytest
import random_models
import sympy
from definitions import PRIME
from flint import fmpz_poly, nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import APERY, FRANEL, face_centred, read_model, rooks

import guessprove
from guessprove import Rejected, limits
from guessprove.algebra.integrals.integrand import Integrand
from guessprove.algebra.integrals.relations import Relations
from guessprove.algebra.integrals.symmetries import Symmetries
from guessprove.algebra.integrals.symmetry_search import find_symmetries
from guessprove.algebra.integrals.systems import System
from guessprove.algebra.modular import arrays
from guessprove.algebra.polynomials import linear
from guessprove.errors import NoProof
from guessprove.finders.systems import compiled, echelon, replay
from guessprove.finders.systems.closure import closure
from guessprove.finders.systems.operators import least_operator
from guessprove.proofs.checker import Checker

seeds = st.integers(0, 10**6).map(random.Random)
SMALL_PRIME = 16_777_213


def relations_of(model):
    integrand = Integrand.of(read_model(model).integrand()[0])
    return Relations(integrand, find_symmetries(integrand))


def sum_of(term):
    return lambda n: sum(term(n, k) for k in range(n + 1))


@pytest.mark.parametrize(
    ("model", "term", "order"),
    [
        ("diag(1/(1-x-y-z))", lambda n: math.factorial(3 * n) // math.factorial(n) ** 3, 2),
        (APERY, sum_of(lambda n, k: (math.comb(n, k) * math.comb(n + k, k)) ** 2), 3),
        (FRANEL, sum_of(lambda n, k: math.comb(n, k) ** 3), 2),
        (
            "diag(1/(1-x-y-z), x=2, y=1, z=3)",
            lambda n: math.comb(6 * n, 3 * n) * math.comb(3 * n, n),
            2,
        ),
        (
            "diag(1/(2-x-y-z/3)^2)",
            lambda n: Fraction(math.factorial(3 * n + 1), math.factorial(n) ** 3 * 4 * 24**n),
            2,
        ),
        (
            "constant_term(((1+x)*(1+y)*(1+1/(x*y)))^n, x, y)",
            sum_of(lambda n, k: math.comb(n, k) ** 3),
            2,
        ),
        (
            "diag(1/sqrt(1-4x-4y-4z))",
            lambda n: math.factorial(6 * n) // math.factorial(3 * n) // math.factorial(n) ** 3,
            3,
        ),
        (
            "diag((1-3x)^(1/3)/(1-y-z))",
            lambda n: math.comb(2 * n, n) * math.prod(Fraction(3 * j - 1, j + 1) for j in range(n)),
            2,
        ),
        (
            "constant_term(1/sqrt(1-4t(x+1/x)), x)",
            lambda n: 0 if n % 2 else math.comb(2 * n, n) * math.comb(n, n // 2),
            2,
        ),
    ],
)
def test_classics(model, term, order):
    result = guessprove.check(guessprove.solve(model, ["ode", "recurrence"]).to_json())
    terms = definitions.residues(map(term, range(60)))
    assert [e.status for e in result.equations] == ["proved"] * 2
    assert all(definitions.holds(equation, terms) for equation in result.equations)
    assert result.equation("ode").order == order
    assert guessprove.terms(model, 300).terms[-1] == term(299)


@pytest.mark.parametrize(("dimension", "shape"), [(3, (3, 5)), (4, (4, 10)), (5, (6, 17))])
def test_face_centred_lattices(dimension, shape):
    """The orders are those of Joyce, Guttmann and Broadhurst."""
    [ode] = guessprove.check(guessprove.solve(face_centred(dimension), "ode")).equations
    assert (ode.status, ode.order, ode.degree) == ("proved", *shape)


def test_later_terms_come_from_the_proved_recurrence():
    franel = sum_of(lambda n, k: math.comb(n, k) ** 3)
    assert guessprove.term(FRANEL, 3_000) == franel(3_000)
    for prime in (PRIME, 7):
        assert guessprove.terms(FRANEL, 1_001, modulus=prime).terms[-1] == franel(1_000) % prime


class TestTheChecker:
    model = rooks(3)
    equation = guessprove.solve(model, "ode").equations[0]

    def rejects(self, message, change, model=model, **fields):
        details = copy.deepcopy(dict(self.equation.proof.details))
        change(details)
        changed = replace(self.equation, proof=replace(self.equation.proof, details=details))
        with pytest.raises((Rejected, NoProof), match=message):
            Checker().verify(read_model(model), replace(changed, **fields))

    @pytest.mark.parametrize("key", ["multipliers", "row", "denominator"])
    def test_any_changed_polynomial(self, key):
        for k, identity in enumerate(self.equation.proof.details["identities"]):
            for place in range(len(identity[key]))[-4:]:

                def change(details, k=k, place=place):
                    details["identities"][k][key][place].append("1")

                self.rejects("does not hold", change)

    def test_the_system_of_another_integrand(self):
        other = "diag(1/(1 - 2x/(1-x) - 2y/(1-y) - 2z/(1-z)))"
        self.rejects("does not hold", lambda _: None, other)
        self.rejects("does not hold|symmetry", lambda _: None, self.model.replace("(1/", "((1+x)/"))

    def test_a_system_of_zeros(self):
        def change(details):
            details["identities"][1] = {"denominator": [], "row": [], "multipliers": []}

        self.rejects("denominator is zero", change)

    def test_a_missing_identity(self):
        self.rejects("needs one identity", lambda details: details["identities"].pop())

    def test_the_derivative_in_t_as_a_relation(self):
        def change(details):
            details["relations"][0][-1] = 2 - len(details["residues"])

        self.rejects("unknown kind", change)

    def test_another_operator(self):
        self.rejects("does not follow", lambda details: details["telescoper"][0].append("1"))

    def test_a_map_that_is_no_symmetry(self):
        size = 3 - len(self.equation.proof.details["residues"])
        mirror = np.identity(size, dtype=int)
        mirror[0, 0] = -1
        self.rejects("symmetry", lambda d: d["symmetries"].append(mirror.flatten().tolist()))

    def test_a_residue_that_is_not_rational(self):
        self.rejects("not a rational", lambda details: details["residues"].extend([[0], [0]]))

    def test_a_certificate_past_the_limits(self):
        details = dict(self.equation.proof.details)
        details["basis"] = details["basis"][:1] * (limits.SYSTEM_DIMENSION + 1)
        proof = replace(self.equation.proof, details=details)
        with pytest.raises(guessprove.LimitError, match="basis"):
            Checker().verify(read_model(self.model), replace(self.equation, proof=proof))


def test_a_right_factor_that_fits_too_few_terms():
    """Both series satisfy the operator of the second, and they differ first at t^40."""
    plain, late = "diag(1/(1-x-y-z))", "diag(1/(1-x-y-z) + (x*y*z)^40)"
    lower, higher = (guessprove.solve(model, "ode").equations[0] for model in (plain, late))
    assert definitions.holds(higher, definitions.residues(guessprove.terms(plain, 60).terms))
    with pytest.raises(Rejected, match="first terms do not satisfy"):
        Checker().verify(read_model(late), replace(higher, coefficients=lower.coefficients))


def test_a_symmetry_must_keep_the_expansion():
    """1/(x + 1/x) is symmetric as a function, and not as a series."""
    integrand = Integrand.of(read_model("constant_term(x/((x+1/x)*(1-t)), x)").integrand()[0])
    with pytest.raises(Rejected):
        Symmetries(integrand, [[[-1, 0], [0, 1]]])


@given(seeds)
@settings(max_examples=10)
def test_relations_hold_between_the_plain_series(chance):
    """For D = 1 - t P, the symbol (m, k, q) has the terms binomial(n+q-1, n) [x^-m] P^n."""
    steps = {(chance.randint(-1, 1), chance.randint(-1, 1)): chance.randint(1, 2) for _ in range(3)}
    steps |= {(y, x): c for (x, y), c in steps.items()} | {(1, 1): 1, (-1, 0): 1, (0, -1): 1}
    relations = relations_of(f"constant_term({random_models.written(steps, 'xy')}^n, x, y)")

    @cache
    def terms(symbol):
        x, y, k, q = symbol
        walks = definitions.walks(steps, lambda _: True, (-x, -y).__eq__, 9)
        return [0] * k + [math.comb(n + q - 1, n) * ways for n, ways in enumerate(walks)]

    symbol = (chance.randint(-2, 2), chance.randint(-2, 2), 0, chance.randint(1, 3))
    for kind, total in enumerate(relations.sums([(symbol, kind) for kind in range(4)])):
        found = [sum(c * terms(s)[n] for s, c in total.items()) for n in range(9)]
        assert found == [n * a * (kind == 2) for n, a in enumerate(terms(symbol))]


@given(seeds)
def test_sparse_elimination(chance):
    dense = [[chance.choice([0, 0, 0, 1, 5, 2**30]) for _ in range(8)] for _ in range(7)]
    dense.append([(a + 3 * b) % echelon.PRIME for a, b in zip(dense[0], dense[2], strict=True)])
    matrix = np.array(dense)
    ends = np.concatenate([[0], np.cumsum((matrix != 0).sum(axis=1))])
    given_rows = np.nonzero(matrix)[1], matrix[matrix != 0]
    found = echelon.Echelon()
    found.add((ends[:-1], *given_rows))
    [last] = found.add((ends[-2:], *given_rows), insert=False)

    def rank(rows):
        return nmod_mat([dense[row] for row in rows] or [[0]], echelon.PRIME).rank()

    assert (found.leads[:7] >= 0).sum() == rank(range(7))
    assert found.remainder(last) == []
    needed = found.sources([last]).tolist()
    assert len(needed) == rank(needed) == rank([*needed, 7])


@given(seeds)
@settings(max_examples=6)
def test_the_replay_solves_the_identities(chance):
    found = closure(relations_of(random_models.period(chance).text))
    trace, point = replay.Trace.of(found), chance.randrange(2, 10**6)
    arguments = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(replay, "solve", lambda *given: arguments.append(given) or np.zeros((1, 1)))
        trace.values(np.array([float(point)]), SMALL_PRIME)
    plain, fast = (solve(*arguments[0]) for solve in (replay.solve.__wrapped__, compiled.solve))
    values = arrays.to_integers(plain[:, 0], SMALL_PRIME)
    assert values == arrays.to_integers(fast[:, 0], SMALL_PRIME)

    relations, n = found.relations, found.relations.integrand.variables
    right = [*relations.sums(found.used), *({symbol: 1} for symbol in found.basis)]
    left = [relations.of_integrand(), *relations.sums([(s, n) for s in found.basis])]
    for k, side in enumerate(left):
        own = range(*trace.outputs[0][k : k + 2])
        total = {}
        for weight, part in [(-1, side), *((values[i], right[trace.outputs[1][i]]) for i in own)]:
            for s, c in part.items():
                key = s[:n] + s[n + 1 :]
                total[key] = total.get(key, 0) + weight * c * pow(point, s[n], SMALL_PRIME)
        assert not any(value % SMALL_PRIME for value in total.values())


@given(seeds)
@settings(max_examples=4)
def test_the_operator_of_a_system(chance):
    def vector():
        row = [fmpz_poly([chance.randint(-3, 3) for _ in range(2)]) for _ in range(7)]
        return row, fmpz_poly([1, chance.choice([-3, 2])])

    system = System(vector(), [vector() for _ in range(7)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linear, "first_relation", None)
        found = least_operator(system)
    assert found == linear.first_relation(system.derivatives())


@given(seeds)
def test_interpolation_and_evaluation(chance):
    rows = [[chance.randrange(SMALL_PRIME) for _ in range(9)] for _ in range(3)]
    points = chance.sample(range(10**6), 9)
    values = [[int(fmpz_poly(row)(x)) % SMALL_PRIME for x in points] for row in rows]
    table, nodes = (arrays.reduce(np.array(a, float), SMALL_PRIME) for a in (values, points))
    found = arrays.interpolate(table, nodes, SMALL_PRIME)
    assert [arrays.to_integers(row, SMALL_PRIME) for row in found] == rows


@given(seeds)
@settings(max_examples=15)
def test_walks_by_orbits(chance):
    """With a numerator, a scale, and steps that take two units of time."""
    steps = {tuple(chance.randint(-1, 1) for _ in "xyz"): chance.randint(-2, 3) for _ in range(3)}
    steps |= {e[::-1]: c for e, c in steps.items()} | {(-x, y, z): 1 for x, y, z in steps}
    moves = {(*e, 1): Fraction(c, 2) for e, c in steps.items()} | {(0, 1, 0, 2): 1}
    end = (chance.randint(-1, 1), 0, chance.randint(0, 1))
    top = random_models.written({tuple(-e for e in end): 1}, "xyz")
    model = f"constant_term({top}/(1 - {random_models.written(moves, 'xyzt')}), x, y, z)"
    expected = [
        sum(definitions.walks(moves, lambda p: p[3] <= 6, (*end, n).__eq__, n + 1)) % PRIME
        for n in range(7)
    ]
    assert definitions.residues(guessprove.terms(model, 7).terms) == expected


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Diagonal of the rational function 1/(1 - x - y - x y).", [1, 3, 13]),
        ("The diagonal of rational function of three variables 1/(1-x-y-z)", [1, 6, 90]),
        ("Diagonal of the rational function R(x,y,z) = 1/(1-x-y).", [1, 0, 0]),
        ("G.f.: diagonal of 1/(1-x-y). - _Name_, Jan 01 2020", [1, 2, 6]),
        ("Constant term in the expansion of (1 + x + y + 1/(x*y))^n.", [1, 1, 1, 7]),
        ("a(n) is the constant term of (x + 1/x)^(2n)", [1, 2, 6]),
        ("constant_term((1 - x^2)*(x + 1/x)^(2k), x)", [1, 1, 2, 5]),
        ("constant_term((1+x)^(3n+1)/x^n - 2^n, x)", [0, 2, 17]),
        ("constant_term(1/(t*(1-t))^n, t)", [1, 1, 3, 10]),
        ("residue(((1+x)^2/x)^n, x)", [0, 1, 4, 15]),
    ],
)
def test_wordings_and_powers(text, terms):
    assert list(guessprove.terms(text, len(terms)).terms) == terms


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Diagonal of 1/(1-x-y)^n", "may be a number"),
        ("Diagonal of the rational function R(x,y) = 1/(1-x-y-z)", "not listed"),
        ("Diagonal of 1/(1-x-y), shifted", "not a formula"),
        ("Constant term in (1/(x-y) + x)^n", "list the variables"),
        ("constant_term((x + t/x)^n, x)", "unknown name 't'"),
        ("constant_term((x + n/x)^n, x)", "unknown name 'n'|only in exponents"),
        ("constant_term((x + 1/x)^(n/2), x)", "radicand"),
        ("constant_term((1+x)^k*(1+1/x)^n, x)", "more than one index"),
        ("Diagonal of 1/(1 - Pi*x - y)", "may be a number"),
        ("Constant term in (1 + x + I/x)^n", "may be a number"),
        ("constant_term(1/(1 + x^n), x)", "divides by a sum"),
        ("constant_term((1 + n)^n, n)", "index"),
        ("constant_term(1/sqrt(x + t), x)", "radicand"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(guessprove.InputError, match=message):
        guessprove.terms(text, 3)


def test_a_telescoper_in_two_variables(run):
    """Its operator annihilates every period, so that of any order of the variables."""
    function = "1/((x - y)*(x*y - t*(1 + x*y*(x + y))))"
    found = json.loads(run("telescope", function, "--variable", "x,y", "--json").stdout)
    assert (found["variable"], found["parameter"]) == ("x, y", "t")
    assert found["system"]["symmetries"] == found["system"]["residues"] == []
    for order in ("x, y", "y, x"):
        terms = definitions.residues(guessprove.terms(f"residue({function}, {order})", 30).terms)
        assert any(terms)
        assert definitions.satisfies("ode", found["coefficients"], None, terms)
    x, y, t = sympy.symbols("x y t")
    franel = guessprove.telescope(1 / (x * y - t * (1 + x) * (1 + y) * (1 + x * y)), [x, y])
    assert franel.coefficients == guessprove.solve(FRANEL, "ode").equations[0].coefficients
    assert run("telescope", function, "--certificate").returncode == 2


def test_a_job_past_the_limits_keeps_its_conjecture(monkeypatch):
    monkeypatch.setattr(limits, "SYSTEM_DIMENSION", 1)
    [found] = guessprove.solve("diag(1/(1-x-y-5z))", "recurrence").equations
    assert found.status == "conjectured"
    assert "dimension 2, past the limit" in found.reason
