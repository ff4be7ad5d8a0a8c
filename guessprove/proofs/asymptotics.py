"""Asymptotics from proved equations. The checker repeats the analysis, and compares the numbers.

`algebra/asymptotics/` has the argument: Puiseux expansions for an algebraic series, Stirling's
formula for a recurrence of order 1, and analytic continuation at regular singular points.

Theorem (Flajolet, *Analytic models and ambiguity of context-free languages*, Theorem D). The terms
of an algebraic series, and so those of a residue class, grow like sums of c r^n n^p / Gamma(p + 1),
with c and r algebraic, and p rational and no negative integer. Any other growth proves
transcendence.
"""

import cmath
from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.asymptotics import sequences
from guessprove.algebra.asymptotics.estimates import Estimate, Term
from guessprove.algebra.asymptotics.sequences import Holonomic, Wanted
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.constants import PI, Constant
from guessprove.algebra.operators import closure
from guessprove.algebra.polynomials.rows import Rows
from guessprove.errors import InputError, LimitError, NoProof, Rejected
from guessprove.evaluation.constants import Constants
from guessprove.language import syntax
from guessprove.language.parser import parse_formula
from guessprove.models.theory import is_algebraic
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.common import require, root_of, rows_of
from guessprove.results import Asymptotics
from guessprove.results import asymptotics as stated

_SPARE_DIGITS = 5


def analyse(
    evidence: Evidence, terms: int, digits: int, *, exactly: bool = False
) -> list[Estimate]:
    """By the polynomial if one is expected, or `exactly`; else by the recurrence."""
    limits.require(terms, limits.ASYMPTOTIC_TERMS, "the number of terms of an expansion")
    limits.require(digits - _SPARE_DIGITS, limits.DIGITS, "the number of digits")
    model = evidence.model
    wanted = Wanted(terms, digits, 1 / model.size.rate if model.size else fmpq(0))
    found = None
    if exactly or is_algebraic(model):
        try:
            found = sequences.of_algebraic(root_of(model, evidence.proved("algebraic")), wanted)
        except NoProof:
            if exactly:
                raise

    def operator() -> Rows | None:
        with suppress(NoProof):
            return rows_of(evidence.proved("ode"))
        return None

    found = found or sequences.of_holonomic(
        Holonomic(evidence.recurrence(), evidence.terms, operator), wanted
    )
    if all(estimate.doubt for estimate in found):
        return found
    return [part for estimate in found for part in _on_its_own(estimate, evidence, wanted)]


def _on_its_own(estimate: Estimate, evidence: Evidence, wanted: Wanted) -> list[Estimate]:
    """Where the singularities cancel on one class, its own recurrence may settle it."""
    modulus, residue = estimate.modulus, estimate.residue
    if estimate.doubt:
        with suppress(NoProof):
            term = closure.Term("a", evidence.recurrence(), modulus, residue)
            own = closure.sequence_annihilator(fmpz_mpoly_ctx.get(("x", 2)).gen(1), [term])
            section = Holonomic(own, lambda n: evidence.terms(n * modulus)[residue::modulus])
            found = sequences.of_holonomic(section, wanted.section(modulus))
            if not any(part.doubt for part in found):
                return [part.within(modulus, residue) for part in found]
    return [estimate]


def is_transcendental(estimates: Sequence[Estimate]) -> bool:
    return any(
        e.terms and not e.doubt and (e.factorial or is_impossible(e.terms[0])) for e in estimates
    )


def is_impossible(term: Term) -> bool:
    """For an algebraic series."""
    power = term.power.rational
    if term.log or power is None or (power.q == 1 and power < 0):
        return True
    return set((term.constant * (term.power + 1).gamma()).reduced().atoms) == {PI}


def singularities(estimates: Sequence[Estimate]) -> list[complex]:
    """The dominant ones, as far as floating point can hold them."""
    points: list[complex] = []
    for estimate in () if any(e.doubt or e.factorial > 0 for e in estimates) else estimates:
        for root, k in ((r, k) for r in estimate.points for k in range(estimate.stride)):
            point = complex(root.ball().root(estimate.stride)) * cmath.rect(
                1, k * cmath.tau / estimate.stride
            )
            points += [point] * (1e-300 < abs(point) < 1e300 and not _is_among(point, points))
    return [point for point in points if abs(point) < min(map(abs, points)) * (1 + 1e-12)]


def _is_among(point: complex, points: Sequence[complex]) -> bool:
    return any(cmath.isclose(point, other, rel_tol=1e-6) for other in points)


def check(claimed: Asymptotics, evidence: Evidence) -> None:
    """A conjectured estimate states no theorem, and only has to be well formed."""
    try:
        for estimate in claimed.estimates:
            parse_formula(estimate.formula)
        proved = [estimate for estimate in claimed.estimates if estimate.status == "proved"]
        if proved or claimed.transcendental or claimed.singularities:
            count = max([1, *(len({(t.power, t.log) for t in e.terms}) for e in proved)])
            digits = max(claimed.digits, 1) + _SPARE_DIGITS
            found = analyse(
                evidence, max(count, claimed.terms), digits, exactly=claimed.by_polynomial
            )
            with balls.bits(4 * digits + 64):
                _compare(claimed, proved, found)
    except LimitError:
        raise
    except InputError as fault:
        raise Rejected(f"an estimate is malformed: {fault}") from None


def _compare(claimed: Asymptotics, proved: list[stated.Estimate], found: list[Estimate]) -> None:
    classes = {(estimate.modulus, estimate.residue): estimate for estimate in found}
    for estimate in proved:
        true = classes.get((estimate.modulus, estimate.residue))
        require(true and not true.doubt, f"nothing is proved of a({estimate.index})")
        assert true is not None
        is_same = len(estimate.terms) == len(true.terms) and estimate.exponent == "0"
        is_same &= _holds(estimate.factorial, Constant.of(true.factorial))
        is_same &= estimate.oscillates == true.oscillates
        # Terms of one size may come in any order, and no two are alike.
        is_same &= all(any(_is_term(one, term) for one in estimate.terms) for term in true.terms)
        is_same &= true.oscillates or all(map(_is_term, estimate.terms, true.terms))
        require(is_same, f"the growth of a({estimate.index}) is another")
        if estimate.likely_constant is not None:
            gap = (
                _constant(estimate.likely_constant).ball() - true.terms[0].constant.ball()
                if true.terms
                else None
            )
            require(gap is not None and balls.may_be_zero(gap), "the likely constant does not fit")
    require(is_transcendental(found) or not claimed.transcendental, "transcendence does not follow")
    points = singularities(found)
    listed = [complex(*map(float, z)) for z in claimed.singularities]
    is_same = all(_is_among(z, points) for z in listed) and all(
        any(_is_among(z, [point]) for z in listed) for point in (points if listed else ())
    )
    require(
        is_same and len(claimed.singularities) in (0, len(points)),
        "the dominant singularities are others",
    )


def _is_term(one: stated.Term, term: Term) -> bool:
    pairs = (one.rate, term.rate), (one.power, term.power), (one.constant, term.constant)
    return one.log == term.log and all(_holds(*pair) for pair in pairs)


def _constant(text: str) -> Constant:
    with syntax.located(text):
        return Constants()(parse_formula(text))


def _holds(text: str, value: Constant) -> bool:
    """An exact formula must be the value, and a decimal must be right to its last place."""
    said = _constant(text)
    if said.root is not None:
        return bool(said.equals(value))
    return bool(stated.DECIMALS.fullmatch(text) and said.ball().contains(value.ball()))
