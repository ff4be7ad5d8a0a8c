"""From a claim in the strict language to its verdict."""

from guessprove.errors import InputError
from guessprove.language import syntax
from guessprove.language.claims import Claim, Identity
from guessprove.language.parser import parse_claim
from guessprove.language.syntax import Call
from guessprove.models import registry
from guessprove.proofs.claims import on_models, on_series, on_terms
from guessprove.proofs.claims.evidence import Evidence, Finding
from guessprove.results import Decision, Verdict
from guessprove.results.numbers import to_python

_RESERVED = ("a", "sqrt", "cbrt", "binomial", "Catalan", "diff")


def decide(text: str, evidence: Evidence) -> Decision:
    with syntax.located(text):
        claim = parse_claim(text)
        sequences = sequences_of(claim, evidence)
        findings = [_finding(identity, sequences) for identity in claim.identities]
    failure = min((f.failure for f in findings if f.failure), key=lambda f: f.index, default=None)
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
        try:
            # By its text, so that every decision of the claim meets the same model.
            model = registry.strict_model(str(call))
        except InputError:
            model = registry.build(call)  # to fail again, at the place in the claim
        sequences[name] = evidence.about(name, model)
    return sequences


def _finding(identity: Identity, sequences: dict[str, Evidence]) -> Finding:
    if identity.first is not None and identity.first >= 0 and str(identity.left) == "a(n)":
        for name, other in sequences.items():
            if name != "a" and str(identity.right) == f"{name}(n)":
                return on_models.decide(sequences["a"], other, identity.first)
    if identity.first is not None:
        return on_terms.decide(identity, identity.first, sequences)
    if "n" in syntax.names(identity.difference):
        raise identity.left.error("a claim about every n needs its range")
    if any(isinstance(node, Call) and node.name == "a" for node in identity.difference.walk()):
        return on_terms.decide_value(identity, sequences)
    return on_series.decide(identity, sequences["a"])
