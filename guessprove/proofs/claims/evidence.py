"""What a decision may draw on, and what it finds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from flint import fmpq

from guessprove import limits
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.models.base import Model
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import recurrence_of, require
from guessprove.proofs.differential import within_reach
from guessprove.results import Equation, Kind

Value = TypeVar("Value")
# Offers an equation for the sequence of this name, or raises NoProof. It is not trusted.
Supply = Callable[[str, Model, Kind], Equation]


@dataclass(frozen=True)
class Evidence:
    """About one sequence of a claim. The first `sample` terms are searched for a failure."""

    model: Model
    sample: int
    supply: Supply
    checker: Checker
    name: str = "a"
    # To which the constants of an estimate are compared.
    digits: int = 40

    def about(self, name: str, model: Model) -> "Evidence":
        sample = min(self.sample, model.affordable_terms)
        return replace(self, model=model, sample=sample, name=name)

    def proved(self, kind: Kind) -> Equation:
        equation = self.supply(self.name, self.model, kind)
        require(equation.kind == kind, f"an equation of kind {kind} is needed")
        self.checker.verify(self.model, equation)
        return equation

    def recurrence(self) -> Recurrence:
        return recurrence_of(self.proved("recurrence"))

    def terms(self, count: int) -> list[fmpq]:
        """By the proved recurrence, which is far faster than most models."""
        recurrence = self.recurrence()
        return recurrence.unroll(
            self.model.terms(min(within_reach(count), recurrence.seeds)), count
        )


@dataclass(frozen=True)
class FailureOf(Generic[Value]):
    index: int
    left: Value
    right: Value


@dataclass(frozen=True)
class FindingOf(Generic[Value]):
    """With no failure and no `holds_from`, the claim is undecided, for the given reason."""

    holds_from: int | None = None
    failure: FailureOf[Value] | None = None
    reason: str | None = None
    is_value: bool = False


Failure = FailureOf[fmpq]
Finding = FindingOf[fmpq]


def anchor_of(annihilator: Recurrence) -> int:
    """Where `order` zeros go on for ever, and if that is within reach, where they must begin."""
    reachable = annihilator.reversible_from < limits.SINGULAR_INDEX // 4
    return annihilator.reversible_from if reachable else annihilator.regular_from
