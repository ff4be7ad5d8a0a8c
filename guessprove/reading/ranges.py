"""The range of a claim that states none.

It begins where all indices are at least the offset, and past any n at which the claim is undefined.
That depends on the model and the claim alone, never on how much evidence a result holds.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from guessprove.errors import NoProof
from guessprove.evaluation import atoms
from guessprove.evaluation.pointwise import Pointwise, Undefined
from guessprove.language import syntax
from guessprove.language.claims import Identity
from guessprove.language.syntax import Call, FormulaError
from guessprove.models.base import Model
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.claims.on_terms import TermClaim
from guessprove.results import Equation, Kind

# Where no recurrence shows all the zeros of a divisor, they are sought in this many terms.
_SEARCHED_TERMS = 64
_SEARCHED_VALUES = 8


def completed(identity: Identity, offset: int, sequences: Mapping[str, Evidence]) -> Identity:
    if identity.first is not None or "n" not in syntax.names(identity.difference):
        return identity
    if not decision.is_plain(identity, sequences):
        return replace(identity, first=_first_defined(identity, offset, sequences))
    searched = {
        name: replace(e, sample=min(_SEARCHED_TERMS, e.model.affordable_terms // 4))
        for name, e in sequences.items()
    }
    claim = TermClaim.of(identity, searched)
    starts = [
        -((index.shift - (offset if index.sequence == "a" else 0)) // index.slope)
        for index in claim.formulas.indices
        if index.slope
    ]
    own = any(index.slope and index.sequence == "a" for index in claim.formulas.indices)
    first = max(starts if own else [offset, *starts])
    undefined = claim.formulas.undefined_indices(first)
    if claim.formulas.is_conditional:
        undefined += _zeros_of_divisors(claim, first)
    return replace(identity, first=max([first, *(n + 1 for n in undefined)]))


def _first_defined(identity: Identity, offset: int, sequences: Mapping[str, Evidence]) -> int:
    """Of a claim with sums or floors. An index within a sum does not move its range."""
    starts = [max(offset, 0)]
    for node in identity.difference.walk():
        if isinstance(node, Call) and node.name in sequences and syntax.names(node) == ["n"]:
            with suppress(FormulaError):
                slope, shift = atoms.read_index(node)
                least = offset if node.name == "a" else 0
                starts += [-((shift - least) // slope)] if slope else []
    value = Pointwise({x: e.model.term for x, e in sequences.items()}).function(identity.difference)
    return past_undefined(value, max(starts))


def past_undefined(value: Callable[[int], object], first: int) -> int:
    for n in range(first, last := first + _SEARCHED_VALUES):
        try:
            value(n)
        except Undefined:
            if n >= last - 2:
                raise
            first = n + 1
    return first


def _zeros_of_divisors(claim: TermClaim, first: int) -> list[int]:
    """A claim that is still false at the end of the search is worth no recurrence."""
    searched, failures = claim.sampled_range(first), claim.sampled_failures(first)
    if failures and failures[-1].index == searched[-1]:
        sequences = {name: replace(e, supply=no_equations) for name, e in claim.sequences.items()}
        claim = replace(claim, sequences=sequences)
    zeros, doubt = claim.zeros_of_divisors(first)
    return [] if doubt and zeros == list(searched) else zeros


def no_equations(name: str, model: Model, kind: Kind) -> Equation:
    raise NoProof("the proof was not finished")
