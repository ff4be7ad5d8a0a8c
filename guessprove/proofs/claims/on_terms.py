"""Claims about a(n).

Theorem. Let e(n) be the numerator of left - right, a polynomial in n, in terms of sequences and
in closed forms. Closure gives a recurrence of some order r for e. Past the integer roots of its
leading coefficient, r consecutive zeros of e go on for ever. Every earlier n is computed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.errors import NoProof
from guessprove.evaluation.sequences import SequenceFormulas, Terms
from guessprove.language.claims import Identity
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding, anchor_of
from guessprove.proofs.differential import within_reach

_LOOK_AHEAD = 8
# Terms up to here cost next to nothing.
_NEAR = 200


def decide(identity: Identity, first: int, sequences: Mapping[str, Evidence]) -> Finding:
    claim = TermClaim.of(identity, sequences)
    undefined, open_reason = claim.formulas.undefined_indices(first), None
    if claim.formulas.is_conditional:
        zeros, open_reason = claim.zeros_of_divisors(first)
        if open_reason and zeros and zeros == list(claim.sampled_range(first)):
            return Finding(reason=f"only in that it divides by zero at every n up to {zeros[-1]}")
        undefined += zeros
    if undefined:
        raise identity.left.error(
            f"the claim is undefined at n = {max(undefined)}, within its stated range"
        )
    failures, holds = claim.sampled_failures(first), False
    try:
        failures, holds = claim.settle(first)
    except NoProof as reason:
        open_reason = str(reason)
    holds_from = (
        (failures[-1].index + 1 if failures else first) if holds and not open_reason else None
    )
    return Finding(holds_from, next(iter(failures), None), open_reason or "no failure was found")


def decide_value(identity: Identity, sequences: Mapping[str, Evidence]) -> Finding:
    """A claim with no n in it, such as a(5) = 42."""
    claim = TermClaim.of(identity, sequences)
    last = {name: claim.formulas.last_index(0, name) for name in claim.sequences}
    for name, index in last.items():
        if index >= sequences[name].model.affordable_terms:
            return Finding(reason=f"the term {name}({index}) is too far out to compute")
    terms = {name: sequences[name].model.terms(max(index + 1, 0)) for name, index in last.items()}
    values = claim.formulas.values(0, terms)
    if values is None:
        raise identity.left.error("this divides by zero")
    if values[0] != values[1]:
        return Finding(last["a"] + 1, Failure(last["a"], *values), is_value=True)
    return Finding(0, is_value=True)


@dataclass(frozen=True)
class TermClaim:
    identity: Identity
    formulas: SequenceFormulas
    sequences: Mapping[str, Evidence]

    @staticmethod
    def of(identity: Identity, sequences: Mapping[str, Evidence]) -> "TermClaim":
        formulas = SequenceFormulas([identity.left, identity.right], tuple(sequences))
        return TermClaim(identity, formulas, {name: sequences[name] for name in formulas.sequences})

    def zeros_of_divisors(self, first: int) -> tuple[list[int], str | None]:
        """The n at which the claim is seen to be undefined, and why there may be others.

        Where a recurrence of order 1 runs both ways, its terms are all zero or none is.
        """
        indices, terms = self.sampled_range(first), self._sampled_terms()
        doubt: str | None = (
            "a divisor is not shown to stay nonzero; multiply the claim through by it"
        )
        try:
            if self.formulas.divides_only_by_terms and all(
                recurrence.order <= 1 for recurrence in self._recurrences().values()
            ):
                decisive = range(first, max(first, self._reversible_from()) + 2)
                indices, terms, doubt = decisive, self._terms_for(decisive), None
        except NoProof as reason:
            doubt = str(reason)
        zeros = [n for n in indices if self.formulas.values(n, terms) is None]
        if doubt is None and indices[-1] in zeros:
            raise self.identity.left.error("the claim divides by zero for all large n")
        return zeros, doubt

    def sampled_range(self, first: int) -> range:
        stop = first
        while all(
            stop - first < evidence.sample + _NEAR
            and self.formulas.last_index(stop, name) < evidence.sample
            for name, evidence in self.sequences.items()
        ):
            stop += 1
        return range(first, stop)

    def sampled_failures(self, first: int) -> list[Failure]:
        return self._failures(self.sampled_range(first), self._sampled_terms())

    def settle(self, first: int) -> tuple[list[Failure], bool]:
        """The failures up to where the outcome is certain, and whether none follows."""
        formulas, recurrences = self.formulas, self._recurrences()
        difference = formulas.fractions[0] - formulas.fractions[1]

        # A claim that is true at last is true wherever the recurrences run both ways. So a failure
        # there spares the closure. Nothing rests on this: it only declines to prove.
        horizon = max(first, self._reversible_from())
        if horizon < _NEAR:
            indices = range(first, horizon + recurrences["a"].order + _LOOK_AHEAD)
            failures = self._failures(indices, self._terms_for(indices))
            if failures and failures[-1].index >= indices.stop - _LOOK_AHEAD // 2:
                return failures, False

        annihilator = formulas.annihilator(difference, recurrences, self._terms_for(range(0)))
        anchor = max(formulas.settled_from, anchor_of(annihilator), first if first < _NEAR else 0)
        indices = range(min(first, anchor), anchor + annihilator.order)
        terms = self._terms_for(indices)
        holds = all(
            formulas.numerator_at(difference, n, terms) == 0 for n in range(anchor, indices.stop)
        )
        if not holds and first > anchor:
            indices = range(first, first + annihilator.order)
            terms = self._terms_for(indices)
        return self._failures(range(first, indices.stop), terms), holds

    def _recurrences(self) -> dict[str, Recurrence]:
        return {name: evidence.recurrence() for name, evidence in self.sequences.items()}

    def _reversible_from(self) -> int:
        """From this n on, every closed form and every term runs both ways by its recurrence."""
        recurrences = self._recurrences()
        return max(
            self.formulas.settled_from,
            *(
                recurrences[index.sequence].reversible_from - min(index.shift, 0)
                for index in self.formulas.indices
            ),
        )

    def _sampled_terms(self) -> Terms:
        return {name: e.model.terms(e.sample) for name, e in self.sequences.items()}

    def _terms_for(self, indices: range) -> Terms:
        """Those that the formulas need at these n, and those that do not move with n."""
        if indices:
            within_reach(max(len(indices), indices.stop))
        n = indices[-1] if indices else 0
        return {
            name: evidence.terms(max(self.formulas.last_index(n, name) + 1, 0))
            for name, evidence in self.sequences.items()
        }

    def _failures(self, indices: range, terms: Terms) -> list[Failure]:
        pairs = ((n, self.formulas.values(n, terms)) for n in indices)
        return [Failure(n, *values) for n, values in pairs if values and values[0] != values[1]]
