"""Claims about a(n).

Theorem. Let e(n) be the numerator of left - right, a polynomial in n, in terms of the sequence and
in closed forms. Closure gives a recurrence of some order r for e. Past the integer roots of its
leading coefficient, r consecutive zeros of e go on for ever. Every earlier n is computed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.errors import NoProof
from guessprove.evaluation.sequences import SequenceFormulas
from guessprove.language.claims import Identity
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding, anchor_of
from guessprove.proofs.differential import within_reach

_LOOK_AHEAD = 8
# Terms up to here cost next to nothing.
_NEAR = 200


def decide(identity: Identity, stated: int | None, offset: int, evidence: Evidence) -> Finding:
    formulas = SequenceFormulas([identity.left, identity.right])
    claim = _Claim(formulas, evidence)
    moving = [(slope, shift) for slope, shift in formulas.indices if slope]
    if not moving and "n" not in map(str, identity.difference.walk()):
        return claim.single_value(identity)
    first = max((-((shift - offset) // slope) for slope, shift in moving), default=offset)
    first = first if stated is None else stated
    undefined = formulas.undefined_indices(first)
    open_reason = None
    if formulas.is_conditional:
        zeros, open_reason = claim.zeros_of_divisors(first, identity)
        undefined += zeros
        if open_reason and zeros and zeros == list(claim.sampled_range(first)):
            open_reason = f"only in that it divides by zero at every n up to {zeros[-1]}"
    if stated is not None and undefined:
        raise identity.left.error(
            f"the claim is undefined at n = {max(undefined)}, within its stated range"
        )
    first = max([first, *(n + 1 for n in undefined)])

    reading = f"{identity} for n >= {first}"
    failures = claim.failures(claim.sampled_range(first), evidence.model.terms(evidence.sample))
    holds = False
    try:
        failures, holds = claim.settle(first)
    except NoProof as reason:
        open_reason = str(reason)
    holds_from = (
        (failures[-1].index + 1 if failures else first) if holds and not open_reason else None
    )
    return Finding(
        reading, holds_from, next(iter(failures), None), open_reason or "no failure was found"
    )


@dataclass(frozen=True)
class _Claim:
    formulas: SequenceFormulas
    evidence: Evidence

    def single_value(self, identity: Identity) -> Finding:
        index = self.formulas.last_index(0)
        if index >= self.evidence.model.affordable_terms:
            return Finding(str(identity), reason=f"the term a({index}) is too far out to compute")
        values = self.formulas.values(0, self.evidence.model.terms(max(index + 1, 0)))
        if values is None:
            raise identity.left.error("this divides by zero")
        if values[0] != values[1]:
            return Finding(str(identity), index + 1, Failure(index, *values), is_value=True)
        return Finding(str(identity), 0, is_value=True)

    def zeros_of_divisors(self, first: int, identity: Identity) -> tuple[list[int], str | None]:
        """The n at which the claim is seen to be undefined, and why there may be others.

        Where a recurrence of order 1 runs both ways, its terms are all zero or none is.
        """
        indices, terms = self.sampled_range(first), self.evidence.model.terms(self.evidence.sample)
        doubt: str | None = (
            "a divisor is not shown to stay nonzero; multiply the claim through by it"
        )
        try:
            if (
                self.formulas.divides_only_by_terms
                and (recurrence := self.evidence.recurrence()).order <= 1
            ):
                lowest = min(shift for _, shift in self.formulas.indices)
                reversible = recurrence.reversible_from - min(lowest, 0)
                decisive = range(first, max(first, self.formulas.settled_from, reversible) + 2)
                indices, terms, doubt = decisive, self._terms_for(decisive, recurrence), None
        except NoProof as reason:
            doubt = str(reason)
        zeros = [n for n in indices if self.formulas.values(n, terms) is None]
        if doubt is None and indices[-1] in zeros:
            raise identity.left.error("the claim divides by zero for all large n")
        return zeros, doubt

    def sampled_range(self, first: int) -> range:
        stop = first
        while (
            stop - first < self.evidence.sample + _NEAR
            and self.formulas.last_index(stop) < self.evidence.sample
        ):
            stop += 1
        return range(first, stop)

    def failures(self, indices: range, terms: Sequence[fmpq]) -> list[Failure]:
        pairs = ((n, self.formulas.values(n, terms)) for n in indices)
        return [Failure(n, *values) for n, values in pairs if values and values[0] != values[1]]

    def _terms_for(self, indices: range, recurrence: Recurrence) -> list[fmpq]:
        fixed = max((shift for slope, shift in self.formulas.indices if not slope), default=-1)
        if indices:
            within_reach(max(len(indices), indices.stop))
        last = self.formulas.last_index(indices[-1]) if indices else fixed
        return self.evidence.terms(max(last + 1, 0), recurrence)

    def settle(self, first: int) -> tuple[list[Failure], bool]:
        """The failures up to where the outcome is certain, and whether none follows."""
        formulas, recurrence = self.formulas, self.evidence.recurrence()
        difference = formulas.fractions[0] - formulas.fractions[1]

        # A claim that is true at last is true wherever the recurrences run both ways. So a failure
        # there spares the closure. Nothing rests on this: it only declines to prove.
        horizon = max(
            first,
            formulas.settled_from,
            recurrence.reversible_from - min(s for _, s in formulas.indices),
        )
        if horizon < _NEAR:
            indices = range(first, horizon + recurrence.order + _LOOK_AHEAD)
            failures = self.failures(indices, self._terms_for(indices, recurrence))
            if failures and failures[-1].index >= indices.stop - _LOOK_AHEAD // 2:
                return failures, False

        annihilator = formulas.annihilator(
            difference, recurrence, self._terms_for(range(0), recurrence)
        )
        anchor = max(formulas.settled_from, anchor_of(annihilator), first if first < _NEAR else 0)
        indices = range(min(first, anchor), anchor + annihilator.order)
        terms = self._terms_for(indices, recurrence)
        holds = all(
            formulas.numerator_at(difference, n, terms) == 0 for n in range(anchor, indices.stop)
        )
        if not holds and first > anchor:
            indices = range(first, first + annihilator.order)
            terms = self._terms_for(indices, recurrence)
        return self.failures(range(first, indices.stop), terms), holds
