"""Claims about the series F: formulas, polynomial equations, differential equations.

With a proved polynomial, the claim is computed exactly among algebraic functions. With a proved
differential equation, closure gives an operator for the numerator of left - right, which is then
zero if it vanishes past the integer roots of that operator's indicial polynomial.
"""

from dataclasses import dataclass

from guessprove import limits
from guessprove.algebra.operators import closure
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import has_radical
from guessprove.evaluation.exact import vanishes
from guessprove.evaluation.truncated import TooFewTerms, Truncations
from guessprove.evaluation.unknowns import DifferentialFractions, Notation
from guessprove.language.claims import Identity
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding
from guessprove.proofs.common import root_of, rows_of
from guessprove.proofs.differential import determining_terms


def decide(identity: Identity, evidence: Evidence) -> Finding:
    notation = Notation.of(identity.difference)
    if len(notation.unknowns) != 1:
        found = ", ".join(notation.unknowns[:10]) or "none"
        raise identity.left.error(
            f"a claim must be about a(n) or one series in {notation.variable}; found {found}"
        )
    claim, reading = _Claim(identity, notation, evidence), str(identity)
    if failure := claim.compare(evidence.sample)[0]:
        return Finding(reading, failure=failure)
    try:
        failure = claim.settle()
    except NoProof as reason:
        return Finding(reading, reason=str(reason))
    return Finding(reading, None if failure else 0, failure)


@dataclass(frozen=True)
class _Claim:
    identity: Identity
    notation: Notation
    evidence: Evidence

    def compare(self, count: int) -> tuple[Failure | None, int | None]:
        """The first difference, and how far the sides are known: None if a divisor may be zero."""
        order = self.notation.order(self.identity.difference)
        evaluate = Truncations(
            self.notation, lambda _, n: self.evidence.model.exact(n), max(count - order, 1)
        )
        try:
            left, right = evaluate(self.identity.left), evaluate(self.identity.right)
        except TooFewTerms:
            return None, None
        gap = left + -right
        return Failure(
            gap.order, left[gap.order], right[gap.order]
        ) if gap.length else None, gap.precision

    def settle(self) -> Failure | None:
        if has_radical(self.identity.difference):
            return self._by_polynomial()
        order = self.notation.order(self.identity.difference)
        numerator = DifferentialFractions(self.notation, order)(self.identity.difference).numerator
        linear = all(sum(exponents[1:]) <= 1 for exponents in numerator.monoms())

        def by_ode() -> Failure | None:
            operator = closure.series_annihilator(numerator, rows_of(self.evidence.proved("ode")))
            return self._search(determining_terms(operator))

        model = self.evidence.model
        ode_first = (linear and model.has_telescoper) or (
            model.is_holonomic and (linear or order > 0)
        )
        first, second = (
            (by_ode, self._by_polynomial) if ode_first else (self._by_polynomial, by_ode)
        )
        try:
            return first()
        except NoProof:
            return second()

    def _by_polynomial(self) -> Failure | None:
        root = root_of(self.evidence.model, self.evidence.proved("algebraic"))
        if vanishes(self.identity.difference, self.notation, {self.notation.unknowns[0]: root}):
            return None
        return self._search(None)

    def _search(self, enough: int | None) -> Failure | None:
        """A failure, or None once the sides agree modulo t^enough."""
        count = max(self.evidence.sample, 8)
        for _ in range(limits.SINGULAR_INDEX.bit_length()):
            failure, known = self.compare(count)
            if failure or (known is not None and enough is not None and known >= enough):
                return failure
            if count > (
                limits.SINGULAR_INDEX if known is not None else limits.SINGULAR_INDEX // 40
            ):
                break
            count *= 2
        raise NoProof(
            "the two sides could not be expanded far enough as series with rational coefficients"
        )
