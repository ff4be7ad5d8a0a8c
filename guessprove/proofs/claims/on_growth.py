"""Claims a(n) ~ f(n), which say that the quotient tends to 1.

Both sides are split into residue classes, until each is one leading term with a positive rate. The
claim holds if those agree on every class. Terms that oscillate never do: exponentials with distinct
rates of one modulus are independent, even in the limit.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.asymptotics.estimates import Estimate, Term
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.constants import Constant
from guessprove.errors import NoProof
from guessprove.evaluation import leading
from guessprove.evaluation.constants import Split
from guessprove.evaluation.leading import Leading, LeadingTerms
from guessprove.evaluation.rational import linear_form
from guessprove.language.claims import Identity
from guessprove.language.syntax import Call
from guessprove.models.theory import is_algebraic
from guessprove.proofs.asymptotics import analyse, is_impossible
from guessprove.proofs.claims.evidence import Evidence
from guessprove.results import Verdict


@dataclass(frozen=True)
class Outcome:
    """With `certified_digits`, all is proved but that two constants are equal."""

    verdict: Verdict
    reason: str | None = None
    certified_digits: int | None = None
    # Whether a polynomial for the series, which makes its constants exact, could settle it.
    is_algebraic: bool = False


def decide(identities: Sequence[Identity], evidence: Evidence) -> Outcome:
    for identity in identities:
        _require_meaning(identity)
    outcome = _decided(identities, evidence, exactly=False)
    if outcome.is_algebraic and not is_algebraic(evidence.model):
        exact = _decided(identities, evidence, exactly=True)
        return outcome if exact.verdict == "undecided" else exact
    return outcome


def _require_meaning(identity: Identity) -> None:
    """Before any work, so that a fault in the formula is reported as one."""
    _index(identity)
    with suppress(NoProof, Split):
        LeadingTerms(math.lcm(*range(1, 7)), 0)(identity.right)


def _index(identity: Identity) -> tuple[int, int]:
    left = identity.left
    if not (
        identity.is_estimate
        and isinstance(left, Call)
        and left.name == "a"
        and len(left.children) == 1
    ):
        raise left.error("expected a(n) ~ formula, with no exact formula beside it")
    step, first = linear_form(left.children[0], "the index")
    if step.q != 1 or first.q != 1 or not 0 < step <= limits.STEP or abs(first) > limits.STEP:
        raise left.error(f"the index must be step*n + first, with integers up to {limits.STEP}")
    return int(step.p), int(first.p)


def _decided(identities: Sequence[Identity], evidence: Evidence, *, exactly: bool) -> Outcome:
    try:
        estimates = analyse(evidence, 1, evidence.digits, exactly=exactly)
    except NoProof as reason:
        return Outcome("undecided", str(reason))
    outcomes = [
        o for identity in identities for o in _outcomes(identity, estimates, evidence.digits)
    ]
    weights = {"refuted": -2, "undecided": -1, "proved": math.inf}
    return min(
        outcomes,
        key=lambda o: weights[o.verdict] if o.certified_digits is None else o.certified_digits,
    )


def _outcomes(identity: Identity, estimates: Sequence[Estimate], digits: int) -> Iterator[Outcome]:
    step, first = _index(identity)
    pending = [(1, 0)]
    while pending:
        modulus, residue = pending.pop()
        try:
            if modulus > limits.STEP:
                raise NoProof(f"the two sides have a period above {limits.STEP}")
            own = _own(estimates, step * modulus, step * residue + first)
            outcome = _compared(own, LeadingTerms(modulus, residue)(identity.right), digits)
        except Split as split:
            pending += [
                (modulus * split.args[0], residue + modulus * k) for k in range(split.args[0])
            ]
            continue
        except NoProof as reason:
            outcome = Outcome(
                "undecided", str(reason), is_algebraic=any(e.doubt for e in estimates)
            )
        where = f"for n = {residue} mod {modulus}, " * (modulus > 1)
        yield replace(outcome, reason=outcome.reason and where + outcome.reason)


def _own(estimates: Sequence[Estimate], step: int, first: int) -> Leading | None:
    """Of a(step n + first). None if it oscillates."""
    estimate = next(e for e in estimates if (first - e.residue) % e.modulus == 0)
    if step % estimate.modulus:
        raise Split(estimate.modulus // math.gcd(step, estimate.modulus))
    if estimate.doubt:
        raise NoProof(estimate.doubt)
    if estimate.oscillates:
        # On a class, two rates whose quotient is a root of unity may cancel.
        if step > 1:
            raise NoProof("the terms oscillate")
        return None
    if not estimate.terms:
        return Leading(Constant.of(0))
    slope, shift = (Constant.of(x // estimate.modulus) for x in (step, first - estimate.residue))
    term = estimate.terms[0]
    return (
        Leading(term.constant * slope**term.power, power=term.power, log=Constant.of(term.log))
        * leading.exponential(term.rate, {fmpq(1): slope, fmpq(0): shift})
        * leading.gamma(slope, shift + 1) ** Constant.of(estimate.factorial)
    )


def _compared(own: Leading | None, claimed: Leading, digits: int) -> Outcome:
    if claimed.constant.is_zero():
        raise NoProof("the formula is 0, so the quotient has no value")
    claimed.constant.sign()
    if own is None or own.constant.is_zero():
        return Outcome("refuted", "the terms " + ("oscillate" if own is None else "are 0 at last"))
    pairs = [*own.scales(claimed), ("constant", own.constant, claimed.constant)]
    open_pairs: list[tuple[str, Constant, Constant]] = []
    for name, mine, theirs in pairs:
        with balls.bits(4 * digits + 64):
            is_same = balls.may_be_zero(mine.ball() - theirs.ball()) and mine.equals(theirs)
            if is_same is False and name == "constant" and not open_pairs:
                return Outcome(
                    "refuted", f"the quotient tends to {_shown(mine / theirs, Constant.of(1))}"
                )
            if is_same is False:
                return Outcome(
                    "refuted",
                    f"the {name} is {_shown(mine, theirs)}, and not {_shown(theirs, mine)}",
                )
        open_pairs += [] if is_same else [(name, mine, theirs)]
    if not open_pairs:
        return Outcome("proved")
    agreed = min(_agreement(mine, theirs, digits) for _, mine, theirs in open_pairs)
    names = " and the ".join(name for name, _, _ in open_pairs)
    term = Term(claimed.constant, claimed.rate, claimed.power, not own.log.is_zero())
    is_possible = term.constant.root is not None and own.tower.is_zero() and not is_impossible(term)
    return Outcome(
        "undecided", f"all is proved but the {names}, right to {agreed} digits", agreed, is_possible
    )


def _agreement(mine: Constant, theirs: Constant, digits: int) -> int:
    """The most digits, up to those asked for, by which their quotient is provably near 1."""
    with balls.bits(4 * digits + 64):
        gap = abs(mine.ball() / theirs.ball() - 1)
        places = (-gap.upper().log() / balls.arb(10).log()).lower()
        return (
            max(min(int(places.floor().unique_fmpz()), digits), 0)
            if places.is_finite()
            else digits * gap.is_zero()
        )


def _shown(value: Constant, other: Constant) -> str:
    """With enough digits to tell it from the other."""
    if value.rational is not None and value.rational.height_bits() < 128:
        return str(value.rational)
    return str(value.ball().real.str(_agreement(value, other, 60) + 6, radius=False))
