"""recurrence(...) and ode(...): sequences defined through a recurrence."""

from abc import abstractmethod
from functools import cached_property
from typing import Any

from flint import fmpq

from guessprove import limits
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.fractions import univariate
from guessprove.algebra.polynomials.rows import integer_roots, trim
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import InputError, NoProof
from guessprove.evaluation.derivatives import DifferentialFractions, highest_order
from guessprove.evaluation.recurrences import LinearRecurrence
from guessprove.language import syntax
from guessprove.language.syntax import Call
from guessprove.models.arguments import (
    first_terms,
    only_formula,
    split_arguments,
)
from guessprove.models.theory import (
    Recursive,
)

# Fewer terms come straight from the definition, with no closure computed first.
_DIRECT_TERMS = 60


class Holonomic(Recursive):
    """Each term follows from the earlier ones, except those at the `free` indices."""

    start: list[fmpq]

    @abstractmethod
    def _condition(self, index: int, terms: list[fmpq]) -> tuple[fmpq, fmpq]:
        """(a, b) such that the definition says a * term + b = 0."""

    @abstractmethod
    def _homogeneous(self) -> Recurrence: ...

    def _settle(self, free: list[int]) -> None:
        """Ask for missing values now, unless they lie too far out to matter to the first terms."""
        self._far = [index for index in free if index > limits.SINGULAR_INDEX]
        near = [index for index in free if len(self.start) <= index <= limits.SINGULAR_INDEX]
        if near:
            listed = ", ".join(f"a({index})" for index in near[:8]) + ", ..." * (len(near) > 8)
            raise self.call.error(
                f"the equation does not determine {listed}; give the terms up to a({near[-1]})"
                f" beside it, as in a({near[0]}) = 1, or as start=[...]"
            )

    def _direct(self, count: int) -> list[fmpq]:
        terms = self.start[:count]
        for index in range(len(terms), count):
            factor, rest = self._condition(index, terms)
            if factor == 0:
                raise InputError(f"the equation does not determine a({index})")
            terms.append(-rest / factor)
        return terms

    @cached_property
    def _recurrence(self) -> Recurrence:
        return self._homogeneous()

    def recurrence(self) -> Recurrence:
        if self._far:
            raise NoProof(
                f"the leading coefficient vanishes at the index {self._far[0]:,}, so the definition"
                " leaves that term free"
            )
        return self._recurrence

    def _values(self, count: int, field: Field) -> list[Any]:
        if count <= _DIRECT_TERMS or self._far or count <= self._recurrence.seeds:
            return list(map(field.scalar, self._direct(count)))
        seeds = list(map(field.scalar, self._direct(self._recurrence.seeds)))
        return self._recurrence.unroll(seeds, count, field)

    def expand(self, count: int, field: Field) -> Series:
        return field.collect(self._values(count, field))

    def _compute_terms(self, count: int) -> list[fmpq]:
        # A list of fractions stays small where one common denominator would not.
        return self._values(count, QQ)


class ByRecurrence(Holonomic):
    """The recurrence gives every term after those in `start`."""

    def __init__(self, call: Call):
        super().__init__(call)
        positional, named = split_arguments(call, ["start"])
        self.start = first_terms(named.get("start"))
        formula = only_formula(call, positional, "recurrence(equation, start=[...])")
        self._linear = linear = LinearRecurrence(syntax.residual(formula))
        undefined = linear.formulas.undefined_indices(len(self.start) - linear.highest)
        singular = [n + linear.highest for n in [*integer_roots(linear.rows[-1]), *undefined]]
        self._settle(sorted({*range(len(linear.rows) - 1), *singular}))

    def _condition(self, index: int, terms: list[fmpq]) -> tuple[fmpq, fmpq]:
        values = []
        for trial in (fmpq(0), fmpq(1)):
            terms.append(trial)
            values.append(self._linear.formulas.values(index - self._linear.highest, {"a": terms}))
            terms.pop()
        if values[0] is None or values[1] is None:
            return fmpq(0), fmpq(0)
        return values[1][0] - values[0][0], values[0][0]

    def _homogeneous(self) -> Recurrence:
        return self._linear.homogeneous(len(self.start) - self._linear.highest)


class ByOde(Holonomic):
    """The equation holds as one of power series, so `start` must agree with it."""

    def __init__(self, call: Call):
        super().__init__(call)
        positional, named = split_arguments(call, ["start"])
        self.start = first_terms(named.get("start"))
        formula = only_formula(call, positional, "ode(equation, start=[...])")
        order = highest_order(formula)
        value = DifferentialFractions(order)(syntax.residual(formula))
        polynomial = value.numerator
        if (
            max((sum(e[1:]) for e in polynomial.monoms()), default=0) != 1
            or max(value.denominator.degrees()[1:]) > 0
        ):
            raise formula.error(
                "the differential equation must be linear in the series and its derivatives"
            )
        self._equation = trim(univariate(polynomial.derivative(i + 1)) for i in range(order + 1))
        self._forcing = univariate(polynomial.subs({i + 1: 0 for i in range(order + 1)}))
        self._action = conversions.action(self._equation)
        self._shift = min(self._action)
        self._check_start(named.get("start", call))
        self._settle([root for root in integer_roots(self._action[self._shift]) if root >= 0])

    def _condition(self, index: int, terms: list[fmpq]) -> tuple[fmpq, fmpq]:
        power = index + self._shift
        earlier = (
            q(power - s) * terms[power - s]
            for s, q in self._action.items()
            if 0 <= power - s < index
        )
        return fmpq(self._action[self._shift](index)), sum(
            earlier, fmpq(self._forcing[power] if power >= 0 else 0)
        )

    def _check_start(self, node: syntax.Node) -> None:
        if self._shift > 0 and not self._forcing.truncate(self._shift).is_zero():
            raise node.error("no power series solves this equation")
        for index, term in enumerate(self.start):
            factor, rest = self._condition(index, self.start)
            if factor * term + rest != 0:
                fault = (
                    f"it gives a({index}) = {-rest / factor}"
                    if factor
                    else f"no a({index}) continues them"
                )
                raise node.error(f"the start values contradict the equation: {fault}")

    def _homogeneous(self) -> Recurrence:
        recurrence = conversions.ode_to_recurrence(self._equation)
        return Recurrence(
            recurrence.rows, max(recurrence.start, len(self._forcing) - max(self._action))
        )
