"""prove: decide a claim, finding only the equations that the decision asks for."""

from dataclasses import replace

from flint import fmpz_poly

from guessprove.errors import InputError
from guessprove.evaluation import atoms
from guessprove.jobs.solve import Report, first_shown, shown_terms, stated
from guessprove.language import trees
from guessprove.language.claims import Claim
from guessprove.language.parser import parse_claim
from guessprove.language.syntax import Call, Node
from guessprove.models.base import Model
from guessprove.notation.equations import polynomial
from guessprove.notation.plain import shortened
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.reading.claims import read_claim
from guessprove.reading.declarations import has_parameters
from guessprove.reading.formulas import parse_alone
from guessprove.reading.library import Source
from guessprove.reading.models import read_model
from guessprove.reading.ranges import no_equations
from guessprove.results import Decision, Result
from guessprove.routes.budget import GLANCE
from guessprove.routes.supply import Supplier

_FIRST_SAMPLE = 32
_LONG_SAMPLE = 500
_SHIFTS = (1, -1, 2, -2, 3, -3)


def prove(
    source: Source,
    claim: str,
    offset: int,
    method: str,
    report: Report,
    digits: int | None = None,
    supply: Supplier | None = None,
) -> Result:
    if has_parameters(source.text):
        from guessprove.jobs import parametric

        return parametric.prove(source, claim, offset, method, report)
    subject, supply = read_model(source, offset), supply or Supplier(Checker(), method)
    model, checker = subject.model, supply.checker
    supply.solver("a", model)  # A wrong method is reported at once.
    evidence = Evidence(model, min(_FIRST_SAMPLE, model.cheap_terms), supply, checker)
    evidence = replace(evidence, digits=digits or evidence.digits)
    by_terms = replace(evidence, supply=no_equations)
    reading = read_claim(Source(claim, source.library), offset, evidence, subject.other_names)
    notes = (*subject.notes, *reading.notes, *below_offset(model, offset))
    bare = replace(stated(subject, first_shown(model)), reading_notes=notes)

    def decide(evidence: Evidence) -> Decision:
        with reading.as_typed():
            return replace(decision.decide(reading.strict, evidence), claim=claim, offset=offset)

    first = decide(by_terms)
    report(replace(bare, decision=first))
    if first.verdict == "refuted":
        supply.budget = GLANCE  # An equation could only tell whether the claim holds later.
    final = decide(evidence)
    if final.verdict == "undecided" and final.digits is None:
        sample = max(evidence.sample, min(_LONG_SAMPLE, model.affordable_terms // 3))
        with reading.as_typed():
            longer = _within_reach(parse_claim(reading.strict), replace(evidence, sample=sample))
        final = decide(longer)
    final = replace(final, other_equations=supply.others)
    terms = shown_terms(model) if model.cheap_terms > len(bare.terms) else bare.terms
    result = replace(bare, terms=terms, equations=supply.own, decision=final)
    report(result)
    is_early = final.digits is None and (final.first_failure or 0) < _FIRST_SAMPLE // 2
    if final.verdict == "refuted" and final.holds_from is None and is_early:
        assert isinstance(reading.tree, Claim)
        return replace(result, notes=_shift_hint(reading.tree, evidence, by_terms))
    return result


def _within_reach(claim: Claim, evidence: Evidence) -> Evidence:
    """A dear sum is compared on fewer terms than are asked for. The result must say how many."""
    found = decision.sequences_of(claim, evidence)
    least = min(
        (found[x].sample for x in map(str, claim.identities) if x in found), default=evidence.sample
    )
    return (
        evidence
        if least >= evidence.sample
        else _within_reach(claim, replace(evidence, sample=least))
    )


def below_offset(model: Model, offset: int) -> list[str]:
    terms = model.terms(max(min(offset, _LONG_SAMPLE, model.affordable_terms // 3), 0))
    return [
        f"Warning: the model has a({n}) = {shortened(term)}, below the offset {offset}. If its"
        f" terms are meant to begin at a({offset}), it is off by an index."
        for n, term in enumerate(terms)
        if term
    ][:1]


def _shift_hint(claim: Claim, evidence: Evidence, by_terms: Evidence) -> tuple[str, ...]:
    """Offsets are the commonest slip in a printed formula."""
    identities = [identity for identity in claim.identities if identity.first is not None]
    for shift in _SHIFTS if identities and not claim.bindings else ():
        shifted = "; ".join(
            f"{_shifted(i.left, shift)} = {_shifted(i.right, shift)}" for i in identities
        )
        try:
            # Any failure among the later sampled terms rules this shift out cheaply.
            later = read_claim(Source(shifted), by_terms.sample // 3, by_terms).strict
            if decision.decide(later, by_terms).verdict == "refuted":
                continue
            outcome = decision.decide(read_claim(Source(shifted), 0, evidence).strict, evidence)
        except InputError:
            continue
        moved = f"With every index of the sequence moved by {shift:+d}, the claim"
        if outcome.holds_from is not None:
            return (f"{moved} is proved for n >= {outcome.holds_from}: {shifted}",)
        if outcome.verdict == "undecided":
            return (f"{moved} fits the first {outcome.checked_terms} terms: {shifted}",)
    return ()


def _shifted(formula: Node, shift: int) -> Node:
    def moved(node: Node) -> Node | None:
        if not (isinstance(node, Call) and node.name == "a"):
            return None
        slope, constant = atoms.read_index(node)
        index = parse_alone(polynomial(fmpz_poly([constant + shift, slope]), "n"))
        return replace(node, children=(index,))

    return trees.rewritten(formula, moved)
