"""Claims about a(n) with sums, floors or cases in them.

The difference of the two sides is a model of its own. It is zero for ever once it is zero as many
times in a row as the order of its proved recurrence, past the singular indices of that.
"""

from collections.abc import Mapping

from guessprove.errors import NoProof
from guessprove.language.claims import Identity
from guessprove.language.syntax import Call, Node
from guessprove.models import registry
from guessprove.models.base import Model
from guessprove.models.formulas.definition import Definition
from guessprove.models.formulas.model import Formula
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding, anchor_of
from guessprove.proofs.differential import within_reach


def difference(identity: Identity, sequences: Mapping[str, Evidence]) -> Formula:
    """It is 0 before the range of the claim."""
    if identity.first is not None and identity.first < 0:
        raise identity.left.error("with sums or floors in it, a claim starts at n = 0 or later")
    return _model(identity.difference, within_reach(identity.first or 0), sequences)


def _model(formula: Node, first: int, sequences: Mapping[str, Evidence]) -> Formula:
    def build(call: Call) -> Model:
        known = (e.model for e in sequences.values() if e.model.text == str(call))
        return next(known, None) or registry.shared(call)

    calls = {name: evidence.model.call for name, evidence in sequences.items()}
    return registry.formula(Definition(formula, first, calls, build).variant(formula, first), build)


def decide(identity: Identity, own: Evidence, sequences: Mapping[str, Evidence]) -> Finding:
    """`own` is about the difference."""
    first, holds, reason = identity.first or 0, False, None
    terms = own.model.terms(first + 1 if identity.first is None else own.sample)
    if identity.first is not None:
        try:
            annihilator = own.recurrence()
            anchor = max(anchor_of(annihilator), first, len(terms))
            terms = own.terms(anchor + annihilator.order)
            holds = not any(terms[anchor:])
        except NoProof as cause:
            reason = str(cause)
    failures = [n for n, term in enumerate(terms) if term]
    failure = None
    if failures:
        n = failures[0]
        right = _model(identity.right, n, sequences)
        value = right.value(n)
        failure = Failure(n, value + terms[n], value)
    if identity.first is None:
        return Finding(int(bool(failure)), failure, is_value=True)
    holds_from = (failures[-1] + 1 if failures else first) if holds else None
    return Finding(holds_from, failure, reason or "no failure was found")
