"""Claims about the series F: formulas, polynomial equations, differential equations.

With a proved polynomial, the claim is computed exactly among algebraic functions. With a proved
differential equation, closure gives an operator for the numerator of left - right, which is then
zero if it vanishes past the integer roots of that operator's indicial polynomial.
"""

from dataclasses import dataclass

from guessprove import limits
from guessprove.algebra.operators import closure
from guessprove.errors import NoProof
from guessprove.evaluation.derivatives import DifferentialFractions, highest_order
from guessprove.evaluation.evaluator import has_radical
from guessprove.evaluation.exact import vanishes
from guessprove.evaluation.truncated import TooFewTerms, Truncations
from guessprove.language.claims import Identity
from guessprove.models.theory import (
    Bounded,
    has_telescoper,
)
from guessprove.proofs.claims.evidence import Evidence, Failure, Finding
from guessprove.proofs.common import root_of, rows_of
from guessprove.proofs.differential import determining_terms


def decide(identity: Identity, evidence: Evidence) -> Finding:
    claim = _Claim(identity, evidence)
    if failure := claim.compare(evidence.sample)[0]:
        return Finding(failure=failure)
    try:
        failure = claim.settle()
    except NoProof as reason:
        return Finding(reason=str(reason))
    return Finding(None if failure else 0, failure)


@dataclass(frozen=True)
class _Claim:
    identity: Identity
    evidence: Evidence

    def compare(self, count: int) -> tuple[Failure | None, int | None]:
        """The first difference, and how far the sides are known: None if a divisor may be zero."""
        order = highest_order(self.identity.difference)
        evaluate = Truncations({"F": self.evidence.model.exact}, max(count - order, 1))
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
        order = highest_order(self.identity.difference)
        numerator = DifferentialFractions(order)(self.identity.difference).numerator
        linear = all(sum(exponents[1:]) <= 1 for exponents in numerator.monoms())

        def by_ode() -> Failure | None:
            operator = closure.series_annihilator(numerator, rows_of(self.evidence.proved("ode")))
            return self._search(determining_terms(operator))

        model = self.evidence.model
        ode_first = (linear and has_telescoper(model)) or (
            not isinstance(model, Bounded) and (linear or order > 0)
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
        if vanishes(self.identity.difference, {"F": root}):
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
