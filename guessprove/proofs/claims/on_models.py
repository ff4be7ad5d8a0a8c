"""The claim that two models have the same terms: a(n) - b(n) is zero, as in `on_terms.py`."""

from flint import fmpq, fmpz_mpoly_ctx

from guessprove.algebra.operators import closure
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.errors import NoProof
from guessprove.models.theory import (
    has_telescoper,
)
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding, anchor_of
from guessprove.proofs.common import root_of


def decide(mine: Evidence, theirs: Evidence, first: int) -> Finding:
    count = theirs.sample
    failures = _differences(mine.model.terms(count), theirs.model.terms(count), first)
    if (
        not failures
        and not (has_telescoper(mine.model) or has_telescoper(theirs.model))
        and _same_root(mine, theirs)
    ):
        return Finding(first)
    try:
        annihilator = _for_difference(mine.recurrence(), theirs.recurrence())
        anchor = max(anchor_of(annihilator), first, count)
        stop = anchor + annihilator.order
        failures = _differences(mine.terms(stop), theirs.terms(stop), first)
    except NoProof as reason:
        return Finding(None, next(iter(failures), None), str(reason))
    holds_from = failures[-1].index + 1 if failures else first
    return Finding(holds_from if holds_from <= anchor else None, next(iter(failures), None))


def _differences(left: list[fmpq], right: list[fmpq], first: int) -> list[Failure]:
    return [Failure(n, left[n], right[n]) for n in range(first, len(left)) if left[n] != right[n]]


def _same_root(mine: Evidence, theirs: Evidence) -> bool:
    try:
        left, right = (root_of(side.model, side.proved("algebraic")) for side in (mine, theirs))
    except NoProof:
        return False
    return left.equals(right)


def _for_difference(left: Recurrence, right: Recurrence) -> Recurrence:
    if left.rows == right.rows:
        return Recurrence(left.rows, max(left.start, right.start))
    _, a, b = fmpz_mpoly_ctx.get(("x", 3)).gens()
    return closure.sequence_annihilator(a - b, [closure.Term("a", left), closure.Term("b", right)])
