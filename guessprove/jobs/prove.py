"""prove: decide a claim, finding only the equations that the decision asks for."""

from dataclasses import replace

from flint import fmpz_poly

from guessprove.errors import InputError, NoProof
from guessprove.evaluation import atoms
from guessprove.jobs.solve import Report, shown_terms
from guessprove.language import syntax
from guessprove.language.parser import parse
from guessprove.language.syntax import Call, Node
from guessprove.models.base import Model
from guessprove.models.registry import read_model
from guessprove.notation.equations import polynomial
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.results import Decision, Equation, Kind, Result
from guessprove.routes.solver import Solver
from guessprove.routes.task import NOT_FINISHED, Task

_FIRST_SAMPLE = 32
_LONG_SAMPLE = 500
_SHIFTS = (1, -1, 2, -2, 3, -3)


def _no_equations(model: Model, kind: Kind) -> Equation:
    raise NoProof(NOT_FINISHED)


class _Supply:
    """Solves on demand, and keeps what it has supplied for the certificate."""

    def __init__(self, model: Model, method: str, checker: Checker, hurried: bool):
        self.solvers = [Solver(Task(model, checker, method, hurried=hurried, any_size=not hurried))]
        self.supplied: list[dict[Kind, Equation]] = [{}, {}]

    def __call__(self, model: Model, kind: Kind) -> Equation:
        own = self.solvers[0].task
        side = int(model is not own.model)
        if side == len(self.solvers):
            self.solvers.append(Solver(own.for_model(model, "auto")))
        solver = self.solvers[side]
        solver.task.thorough = kind == "algebraic" and not (own.hurried or model.is_holonomic)
        self.supplied[side][kind] = solver.proved(kind)
        return self.supplied[side][kind]


def prove(text: str, claim: str, offset: int, method: str, report: Report) -> Result:
    model, checker = read_model(text), Checker()
    terms = shown_terms(model)
    by_terms = Evidence(model, min(_FIRST_SAMPLE, model.affordable_terms), _no_equations, checker)
    first = decision.decide(claim, offset, by_terms)
    report(Result(text, terms, decision=first))

    # For a claim that is refuted already, an equation could only tell whether it holds later.
    supply = _Supply(model, method, checker, hurried=first.verdict == "refuted")
    evidence = replace(by_terms, supply=supply)
    final = decision.decide(claim, offset, evidence)
    if final.verdict == "undecided":
        sample = max(evidence.sample, min(_LONG_SAMPLE, model.affordable_terms // 3))
        final = decision.decide(claim, offset, replace(evidence, sample=sample))
    own, others = (tuple(side.values()) for side in supply.supplied)
    result = Result(text, terms, own, replace(final, other_equations=others))
    report(result)
    if final.verdict == "refuted" and final.holds_from is None:
        return replace(result, notes=_shift_hint(final, evidence, by_terms))
    return result


def _shift_hint(refutation: Decision, evidence: Evidence, by_terms: Evidence) -> tuple[str, ...]:
    """Offsets are the commonest slip in a printed formula."""
    claim = decision.read(refutation.claim)
    identities = [
        i for i in claim.identities if i.is_about_terms and "n" in syntax.names(i.difference)
    ]
    for shift in _SHIFTS if identities else ():
        shifted = "; ".join(
            f"{_shifted(i.left, shift)} = {_shifted(i.right, shift)}" for i in identities
        )
        try:
            # Any failure among the later sampled terms rules this shift out cheaply.
            if decision.decide(shifted, by_terms.sample // 3, by_terms).verdict == "refuted":
                continue
            outcome = decision.decide(shifted, 0, evidence)
        except InputError:
            continue
        moved = f"With every index of the sequence moved by {shift:+d}, the claim"
        if outcome.holds_from is not None:
            return (f"{moved} is proved for n >= {outcome.holds_from}: {shifted}",)
        if outcome.verdict == "undecided":
            return (f"{moved} fits the first {outcome.checked_terms} terms: {shifted}",)
    return ()


def _shifted(node: Node, shift: int) -> Node:
    if isinstance(node, Call) and atoms.is_term(node):
        slope, constant = atoms.read_index(node)
        index = parse(polynomial(fmpz_poly([constant + shift, slope]), "n"))
        return replace(node, children=(index,))
    return replace(node, children=tuple(_shifted(child, shift) for child in node.children))
