"""From a claim in the strict language to its verdict."""

from collections.abc import Collection
from dataclasses import replace

from guessprove.errors import NoProof
from guessprove.evaluation.derivatives import highest_order
from guessprove.evaluation.pointwise import RESERVED
from guessprove.language import syntax
from guessprove.language.claims import Claim, Identity
from guessprove.language.parser import parse_claim
from guessprove.language.syntax import Call
from guessprove.models import registry
from guessprove.models.base import Model
from guessprove.models.formulas import analysis
from guessprove.proofs.claims import on_formulas, on_models, on_series, on_terms
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding
from guessprove.results import Decision, Equation, Kind, Verdict
from guessprove.results.numbers import to_python

_RESERVED = (*RESERVED, "a", "n", "diff", "start")
# Dividing by a power of t loses as many terms of a series.
_SPARE_TERMS = 32


def decide(text: str, evidence: Evidence) -> Decision:
    with syntax.located(text):
        claim = parse_claim(text)
        if any(identity.is_estimate for identity in claim.identities):
            return _on_growth(text, claim, evidence)
        sequences = sequences_of(claim, evidence)
        findings = [_finding(identity, sequences) for identity in claim.identities]
        failure = _first_failure(claim, findings, sequences)
    holds_from = _holds_from(findings)
    verdict: Verdict = "refuted" if failure else "undecided" if holds_from is None else "proved"
    open_reasons = (f.reason for f in findings if f.holds_from is None)
    return Decision(
        claim=text,
        offset=0,
        reading=text,
        verdict=verdict,
        holds_from=holds_from,
        first_failure=failure.index if failure else None,
        values=(to_python(failure.left), to_python(failure.right)) if failure else None,
        checked_terms=evidence.sample,
        reason=next(open_reasons) if verdict == "undecided" else None,
    )


def _on_growth(text: str, claim: Claim, evidence: Evidence) -> Decision:
    from guessprove.proofs.claims import on_growth

    outcome = on_growth.decide(claim.identities, evidence)
    return Decision(
        text,
        0,
        text,
        outcome.verdict,
        reason=outcome.reason,
        digits=evidence.digits,
        certified_digits=outcome.certified_digits,
    )


def _first_failure(
    claim: Claim, findings: list[Finding], sequences: dict[str, Evidence]
) -> Failure | None:
    """An undecided identity may fail earlier than another one, so it is searched that far too."""
    failures = [finding.failure for finding in findings if finding.failure]
    for identity, finding in zip(claim.identities, findings, strict=True):
        if failures and finding.failure is None and finding.holds_from is None:
            reach = min(failure.index for failure in failures)
            found = _finding(identity, _sampled_to(reach, identity, sequences)).failure
            failures += [found] if found else []
    return min(failures, key=lambda failure: failure.index, default=None)


def _sampled_to(n: int, identity: Identity, sequences: dict[str, Evidence]) -> dict[str, Evidence]:
    """With no equations, but the terms that the identity needs up to n, as far as affordable."""
    if str(identity) in sequences:
        needed = {str(identity): n + 1}
    elif identity.first is None:
        needed = {"a": n + highest_order(identity.difference) + _SPARE_TERMS}
    else:
        formulas = on_terms.TermClaim.of(identity, sequences).formulas
        needed = {name: formulas.last_index(n, name) + 1 for name in formulas.sequences}
    samples = {
        name: max(e.sample, min(needed.get(name, 0), e.model.affordable_terms))
        for name, e in sequences.items()
    }
    return {name: replace(e, sample=samples[name], supply=_none) for name, e in sequences.items()}


def _none(name: str, model: Model, kind: Kind) -> Equation:
    raise NoProof("only terms are compared")


def _holds_from(findings: list[Finding]) -> int | None:
    """A stated value such as a(0) = 1 has no range, and matters only if it is wrong."""
    if any(finding.holds_from is None for finding in findings):
        return None
    if all(finding.is_value for finding in findings):
        return None if any(finding.failure for finding in findings) else 0
    return max(f.holds_from or 0 for f in findings if f.failure or not f.is_value)


def sequences_of(claim: Claim, evidence: Evidence) -> dict[str, Evidence]:
    sequences = {"a": evidence}
    for name, call in claim.bindings:
        if name in sequences or name in _RESERVED:
            raise call.error(f"{name} has a meaning already")
        sequences[name] = evidence.about(name, registry.shared(call))
    bound = dict(sequences)
    for identity in claim.identities:
        if not identity.is_estimate and is_about_terms(identity) and not is_plain(identity, bound):
            model = on_formulas.difference(identity, bound)
            sample = min(
                max(evidence.sample, len(model.start) + 8),
                model.cheap_terms * (1 + evidence.sample // 64),
            )
            sequences[str(identity)] = replace(
                evidence, model=model, sample=sample, name=str(identity)
            )
    return sequences


def is_about_terms(identity: Identity) -> bool:
    calls = (node for node in identity.difference.walk() if isinstance(node, Call))
    return identity.first is not None or any(call.name == "a" for call in calls)


def is_plain(identity: Identity, names: Collection[str]) -> bool:
    """Whether closure alone decides it, with no model for the difference of its sides."""
    return analysis.is_plain(
        identity.difference, lambda node: isinstance(node, Call) and node.name in names
    )


def _finding(identity: Identity, sequences: dict[str, Evidence]) -> Finding:
    if identity.first is not None and identity.first >= 0 and str(identity.left) == "a(n)":
        for name, other in sequences.items():
            if name != "a" and str(identity.right) == f"{name}(n)":
                return on_models.decide(sequences["a"], other, identity.first)
    if identity.first is None and "n" in syntax.names(identity.difference):
        raise identity.left.error("a claim about every n needs its range")
    if str(identity) in sequences:
        return on_formulas.decide(identity, sequences[str(identity)], sequences)
    if identity.first is not None:
        return on_terms.decide(identity, identity.first, sequences)
    if is_about_terms(identity):
        return on_terms.decide_value(identity, sequences)
    return on_series.decide(identity, sequences["a"])
