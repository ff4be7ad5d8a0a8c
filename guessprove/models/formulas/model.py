"""The terms of a formula, and the forms in which it has a recurrence.

Each form has a `plan`: a definition that is equal to the given one from its own first index on.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from flint import fmpq, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.operators import combinations
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.series import Field, Series
from guessprove.algebra.sums.terms import Term
from guessprove.errors import InputError, NoProof
from guessprove.evaluation.pointwise import Pointwise
from guessprove.evaluation.recurrences import LinearRecurrence
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula, parse_model
from guessprove.language.syntax import Call
from guessprove.models.base import Model
from guessprove.models.formulas import periods
from guessprove.models.formulas.definition import Builder, Definition
from guessprove.models.formulas.ranges import uses_only_earlier_terms
from guessprove.models.theory import ByRecurrences, Integral
from guessprove.notation.equations import polynomial

# In steps of evaluation, which take a few microseconds.
_TRIAL, _CHEAP, _AFFORDABLE = 4e3, 2e4, 4e5
_TRIAL_TERMS = 12
# To complete a proof, so many times the affordable terms are added up.
_REACH = 4


class Formula(Model):
    """`obstacle` says why there is no proof, if this is of no subclass."""

    obstacle = ""

    def __init__(self, call: Call, build: Builder):
        super().__init__(call)
        self.definition, self._known = Definition.read(call, build)
        self.plan, self.start = self.definition, list(self._known)
        self.sequences = {name: build(model) for name, model in self.definition.sequences.items()}
        self.pointwise = Pointwise(
            {"a": self._earlier} | {x: m.term for x, m in self.sequences.items()}
        )
        self.value = self.pointwise.function(self.definition.formula)
        self._costs: list[float] = []

    def _earlier(self, index: int) -> fmpq:
        if index >= len(self._known):
            raise ArithmeticError("it is no earlier term; give more first terms")
        return self._known[index]

    def _compute_terms(self, count: int) -> list[fmpq]:
        while len(self._known) < count:
            self._known.append(term := self.value(len(self._known)))
            limits.require(term.height_bits(), limits.POLYNOMIAL_BITS // 16, "the size of a term")
            self._costs.append(self.pointwise.steps + term.height_bits() ** 1.5 / 1e3)
        return self._known

    def term(self, index: int) -> fmpq:
        """With no term past it, which might be undefined."""
        if index >= len(self._known):
            self.terms(index + 1 + index // 2 * bool(self._continued))
        return self._known[index]

    def expand(self, count: int, field: Field) -> Series:
        return field.collect(list(map(field.scalar, self.terms(count))))

    def _terms_within(self, steps: float) -> int:
        """By the growth of the work, and of the terms, on the first few."""
        first, count = len(self.start), 4
        self._compute_terms(first + count)
        while count < _TRIAL_TERMS and self._costs[count - 1 :][:1] < [_TRIAL]:
            count += 2
            self._compute_terms(first + count)
        if len(self._costs) < count:
            return first + _TRIAL_TERMS
        half, whole = self._costs[count // 2 - 1] + 1, self._costs[count - 1] + 2
        before, last = (term.height_bits() for term in self._known[first + count - 3 :][:3:2])
        if last > 100 and last > 1.7 * before:
            return first + count + 4
        power = max(1, math.log2(whole / half))
        return first + max(min(int(count * (steps / whole) ** (1 / power)), 1_000), count)

    @cached_property
    def affordable_terms(self) -> int:  # type: ignore[override]
        dear = [max(m.affordable_terms // 3, 12) for m in self.sequences.values() if m.is_dear]
        return min([self._terms_within(_AFFORDABLE), *dear])

    @cached_property
    def _cheap(self) -> int:
        dear = [max(m.cheap_terms // 3, 6) for m in self.sequences.values() if m.is_dear]
        return min([self._terms_within(_CHEAP), 150, *dear])

    def _cheap_by_definition(self) -> int:
        return self._cheap

    def from_first(self, recurrence: Recurrence) -> Recurrence:
        """A recurrence of the plan as one of the model, whose earlier terms must be defined."""
        known = Recurrence(recurrence.rows, max(recurrence.start, self.plan.first))
        if known.seeds > min(_REACH * self._terms_within(_AFFORDABLE), limits.SINGULAR_INDEX):
            raise NoProof(f"a proof needs all terms up to the index {known.seeds:,}")
        self.terms(known.seeds)
        return known

    def undefined_near(self, n: int) -> NoProof:
        """Raises the error of the term itself, where a part of the plan is undefined at n."""
        if not self.definition.is_recursive(self.definition.formula) and n <= limits.SINGULAR_INDEX:
            self.value(max(n, self.plan.first))
        return NoProof("a part of the formula is undefined where the whole is not")

    def __reduce__(self) -> tuple[Any, ...]:
        return self.definition.build, (self.call,)


class _FromParts(Formula, ByRecurrences):
    calls: Sequence[Call]

    @cached_property
    def parts(self) -> Sequence[Model]:  # type: ignore[override]
        return list(map(self.plan.build, self.calls))


class Combination(_FromParts):
    """Linear in the earlier terms, and a polynomial in closed forms and other sequences."""

    linear: LinearRecurrence

    def closure(self, recurrences: Sequence[Recurrence]) -> Recurrence:
        formulas, first = self.linear.formulas, self.plan.first
        first = max([first, *(n + 1 for n in formulas.undefined_indices(first))])
        known = self.linear.homogeneous(
            first, dict(zip(self.plan.sequences, recurrences, strict=True))
        )
        return self.from_first(known)


class Interlaced(_FromParts):
    """A part for each residue class of n."""

    def closure(self, recurrences: Sequence[Recurrence]) -> Recurrence:
        return self.from_first(combinations.interlaced(recurrences))

    def undefined_near(self, n: int) -> NoProof:
        for residue in range(len(self.calls)):
            reason = super().undefined_near(len(self.calls) * n + residue)
        return reason


class Summation(Formula):
    """The sum of hypergeometric terms over the k at which no bound is negative."""

    summands: Sequence[Term]
    bounds: Sequence[fmpz_mpoly]


class BinomialSum(Formula, Integral):
    def integrand(self, *, finite: bool = False) -> tuple[Fraction, int]:
        try:
            total = periods.generating_function(self.plan.formula, self.plan.first, finite=finite)
        except InputError as reason:
            raise NoProof(f"as an integral, the sum is out of reach: {reason}") from None
        *variables, t = map(Fraction.of, total.context.gens())
        total = sum((t**n * term for n, term in enumerate(self.terms(self.plan.first))), total)
        return total / math.prod(variables, start=t**0), 1

    def integrands(self) -> Sequence[Callable[[], tuple[Fraction, int]]]:
        return [self.integrand, partial(self.integrand, finite=True)]


class Implicit(Formula):
    """Each term is a formula in the earlier ones, in any way."""

    def residual(self, candidate: Recurrence) -> Model:
        """What the formula leaves of the sequence with this recurrence and the same first terms."""
        first = self.definition.first
        if not uses_only_earlier_terms(self.definition.formula, first):
            raise NoProof("it is not clear that the formula uses only earlier terms, for every n")
        limits.require(candidate.seeds, _REACH * self.affordable_terms, "the number of first terms")
        start = trees.listing(self.terms(max(candidate.seeds, first)), 0)
        rule = " + ".join(
            f"({polynomial(row, 'n')})*a(n + {i})" for i, row in enumerate(candidate.rows) if row
        )
        bound = {
            **self.definition.sequences,
            "a": parse_model(f"recurrence({rule}, start={start})"),
        }
        left_over = syntax.difference(parse_formula("a(n)"), self.definition.formula)
        return self.plan.build(replace(self.definition, sequences=bound).variant(left_over, first))
