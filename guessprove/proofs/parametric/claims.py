"""From a claim with parameters to its verdict. Its two sides are compared as rational functions.

A claim about a(n) has a recurrence by closure. One about F has a polynomial by elimination, or a
differential equation by closure. Each says how many terms decide it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from guessprove import limits
from guessprove.algebra.parametric.closure import Shifts, determining_terms
from guessprove.algebra.parametric.roots import Roots
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import NoProof
from guessprove.evaluation import atoms
from guessprove.evaluation.parametric.series import Expansions
from guessprove.evaluation.parametric.terms import InSymbols, Values, divisors, terms_in
from guessprove.evaluation.pointwise import RESERVED, Undefined
from guessprove.language import syntax, trees
from guessprove.language.claims import Claim, Identity
from guessprove.language.parser import parse_claim
from guessprove.language.syntax import Call, FormulaError
from guessprove.models.parametric import explicit, registry
from guessprove.models.parametric.base import Family, excluded_by
from guessprove.proofs.claims.decision import is_about_terms
from guessprove.proofs.claims.evidence import FailureOf, FindingOf
from guessprove.proofs.common import require
from guessprove.proofs.parametric.checker import Checker
from guessprove.proofs.parametric.common import polynomial_of, recurrence_of, rows_of, settle
from guessprove.results import Decision, Equation, Kind, Verdict

# Offers an equation for the sequence of this name, or raises NoProof. It is not trusted.
Supply = Callable[[str, Family, Kind], Equation]
Failure = FailureOf[Fraction]
Finding = FindingOf[Fraction]


@dataclass(frozen=True)
class Judgement:
    """The decision still lacks a value of the parameters at which the `failure` shows."""

    decision: Decision
    failure: Failure | None
    excluded: list[str]


def decide(text: str, family: Family, sample: int, supply: Supply, checker: Checker) -> Judgement:
    with syntax.located(text):
        claim = parse_claim(text)
        judge = _Judge(sequences_of(claim, family), supply, checker)
        findings = [judge.finding(identity, sample) for identity in claim.identities]
        reach = min((f.failure.index for f in findings if f.failure), default=-1)
        findings = [
            judge.finding(identity, reach + 1) if f.reason and reach >= sample else f
            for identity, f in zip(claim.identities, findings, strict=True)
        ]
    failure = min((f.failure for f in findings if f.failure), key=lambda f: f.index, default=None)
    general = [f.holds_from or 0 for f in findings if f.failure or not f.is_value]
    is_open = any(f.holds_from is None for f in findings)
    is_open |= failure is not None and all(f.is_value for f in findings)
    verdict: Verdict = "refuted" if failure else "undecided" if is_open else "proved"
    decision = Decision(
        text,
        0,
        text,
        verdict,
        holds_from=None if is_open else max(general, default=0),
        first_failure=failure.index if failure else None,
        checked_terms=sample,
        reason=next(f.reason for f in findings if f.reason) if verdict == "undecided" else None,
    )
    excluded = [x for sequence in judge.sequences.values() for x in sequence.excluded()]
    return Judgement(decision, failure, list(dict.fromkeys(excluded + judge.excluded)))


def sequences_of(claim: Claim, family: Family) -> dict[str, Family]:
    sequences = {"a": family}
    for name, call in claim.bindings:
        if name in (*sequences, *family.parameters, *RESERVED, "n"):
            raise call.error(f"{name} has a meaning already")
        sequences[name] = registry.build(call, family.parameters)
    return sequences


class _Judge:
    def __init__(self, sequences: Mapping[str, Family], supply: Supply, checker: Checker):
        self.sequences, self.supply, self.checker = sequences, supply, checker
        self.family, self.parameters = sequences["a"], sequences["a"].parameters
        self.terms = {name: sequence.term for name, sequence in sequences.items()}
        self.excluded: list[str] = []

    def proved(self, name: str, kind: Kind) -> Equation:
        equation = self.supply(name, self.sequences[name], kind)
        require(equation.kind == kind, f"an equation of kind {kind} is needed")
        self.checker.verify(self.sequences[name], equation)
        return equation

    def root(self, name: str) -> Roots:
        polynomial = polynomial_of(self.proved(name, "algebraic"))
        return Roots.isolating(polynomial, self.sequences[name].series)

    def finding(self, identity: Identity, sample: int) -> Finding:
        if identity.is_estimate:
            raise identity.left.error("growth depends on the parameters; give them values")
        if identity.first is None and "n" in syntax.names(identity.difference):
            raise identity.left.error("a claim about every n needs its range")
        if not is_about_terms(identity):
            return self._on_series(identity, sample)
        self.excluded += divisors(identity.difference, self.parameters, self.sequences)
        values = Values(self.parameters, self.terms)
        left, right = values.function(identity.left), values.function(identity.right)

        def failure(n: int) -> Failure | None:
            return None if (x := left(n)) == (y := right(n)) else Failure(n, x, y)

        if identity.first is not None:
            return self._on_terms(identity, identity.first, failure, sample)
        if (found := failure(0)) is None:
            return Finding(0, is_value=True)
        index = max(_indices(identity), default=0)
        return Finding(index + 1, Failure(index, found.left, found.right), is_value=True)

    def _on_terms(
        self, identity: Identity, first: int, failure: Callable[[int], Failure | None], sample: int
    ) -> Finding:
        early = list(filter(None, map(failure, range(first, max(first + sample // 2, sample)))))
        if early and early[-1].index == max(first + sample // 2, sample) - 1:
            return Finding(failure=early[0])
        try:
            if not early and first <= 0 and self._are_the_same_root(identity):
                return Finding(first)
            if any(map(trees.is_binder, identity.difference.walk())):
                raise NoProof("with parameters, a sum over terms of a sequence is not proved")
            shifts = Shifts()
            forms = terms_in(
                identity.difference,
                shifts,
                lambda name: recurrence_of(self.proved(name, "recurrence")),
                self.terms,
            )
            read = InSymbols(self.parameters, shifts, self.sequences, forms.__getitem__)
            annihilator = shifts.recurrence(read(identity.difference))
            outcome = settle(annihilator, lambda n: failure(n) is None, first)
        except (Undefined, syntax.FormulaLimit):
            raise
        except (NoProof, FormulaError) as reason:
            return Finding(failure=next(iter(early), None), reason=str(reason))
        holds_from = max(outcome.failures, default=first - 1) + 1 if outcome.ends else None
        return Finding(holds_from, failure(outcome.failures[0]) if outcome.failures else None)

    def _are_the_same_root(self, identity: Identity) -> bool:
        """Two algebraic models need no recurrences."""
        others = (x for x in self.sequences if str(identity.difference) == f"a(n) - {x}(n)")
        name = next(others, None)
        if name is None or not (self.family.is_algebraic and self.sequences[name].is_algebraic):
            return False
        mine, theirs = self.root("a"), self.root(name)
        return mine.first == theirs.first and mine.polynomial in (
            theirs.polynomial,
            -theirs.polynomial,
        )

    def _on_series(self, identity: Identity, sample: int) -> Finding:
        expand = Expansions(self.parameters, {"F": self.family.series})
        index, reason = expand(identity.difference).first_nonzero(sample), None
        self.excluded += excluded_by(expand.divisors, self.parameters)
        ways = (self._by_polynomial, self._by_ode)[:: 1 if self.family.is_algebraic else -1]
        for way in ways if index is None else ():
            try:
                index, reason = way(identity), None
                break
            except NoProof as fault:
                reason = reason or str(fault)
        if index is None:
            return Finding(None if reason else 0, reason=reason)
        expand = Expansions(self.parameters, {"F": self.family.series})
        return Finding(
            failure=Failure(index, *(expand(x)[index] for x in (identity.left, identity.right)))
        )

    def _by_polynomial(self, identity: Identity) -> int | None:
        return explicit.first_difference(
            identity.difference, self.parameters, {"F": self.root("a")}
        )

    def _by_ode(self, identity: Identity) -> int | None:
        known = {"F": rows_of(self.proved("a", "ode"))}
        count = determining_terms(explicit.operator_of(identity.difference, self.parameters, known))
        if count > limits.PARAMETRIC_TERMS:
            raise NoProof(f"a proof needs {count:,} terms")
        expand = Expansions(self.parameters, {"F": self.family.series})
        return expand(identity.difference).first_nonzero(count)


def _indices(identity: Identity) -> list[int]:
    """Of a stated value, such as a(3) = q."""
    calls = (x for x in identity.difference.walk() if isinstance(x, Call) and x.name == "a")
    return [atoms.read_index(call)[1] for call in calls if not syntax.names(call)]
