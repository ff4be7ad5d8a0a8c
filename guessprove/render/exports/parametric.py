"""The same problems, for equations with parameters."""

import math
from dataclasses import dataclass
from typing import Any

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import determining_terms, on_coefficients
from guessprove.algebra.parametric.ring import RING, ZERO, N, Y
from guessprove.algebra.parametric.roots import Roots
from guessprove.algebra.parametric.streams import Stream, evaluated
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import LimitError, NoProof
from guessprove.notation import equations
from guessprove.notation.parametric import fraction_text
from guessprove.notation.styles import Style, renamed, with_parameters
from guessprove.proofs.parametric.common import applied, polynomial_of, recurrence_of, rows_of
from guessprove.render.exports.problems import MoreTerms, Problem
from guessprove.results import Equation, Result
from guessprove.results.parametric import ParametricEquation, values_of


@dataclass(frozen=True)
class ParametricProblem(Problem):
    parameters: tuple[str, ...] = ()

    def letters(self, style: Style) -> dict[str, str]:
        return {name: name for name in self.parameters} | renamed(style, self.parameters)

    def value(self, value: Any, style: Style) -> str:
        number = ring.as_number(value) if isinstance(value, Fraction) else value
        if number is not None:
            return super().value(number, style)
        return fraction_text(value, self.parameters, with_parameters(style, self.parameters))

    def monomial(self, value: Any, power: list[str], style: Style) -> equations.Signed | None:
        if (number := ring.as_number(value)) is not None:
            return super().monomial(number, power, style)
        return False, style.times.join([style.group.format(self.value(value, style)), *power])

    @property
    def for_every_index(self) -> Equation:
        if self.equation.start is None:
            return self.equation
        rows = rows_of(self.equation)
        early = range(min(self.equation.start, len(self.initial) - self.equation.order))
        failures = (n for n in early if not applied(rows, self.initial.__getitem__, n).is_zero())
        factor = math.prod((RING.gen(N) - n for n in failures), start=RING.constant(1))
        return ParametricEquation.of("recurrence", [factor * row for row in rows], self.parameters)


def problems_of(result: Result, more_terms: MoreTerms) -> list[Problem]:
    known = [ZERO] * result.first_index + values_of(result.terms)

    def terms(count: int) -> list[Fraction]:
        """Fewer, if no more can be had."""
        if result.strict_model is not None and len(known) < count <= limits.PARAMETRIC_TERMS:
            try:
                known[:] = values_of(more_terms(result.strict_model, count))
            except (LimitError, NoProof):
                return known[:]
        return known[:count]

    def problem(equation: Equation) -> Problem:
        if equation.kind == "recurrence":
            count, lag = recurrence_of(equation).regular_from + equation.order, 0
        elif equation.kind == "ode":
            rows, shift = on_coefficients(rows_of(equation))
            count, lag = determining_terms(rows_of(equation)), shift + 1 - len(rows)
        else:
            polynomial = polynomial_of(equation)
            root = Roots.isolating(polynomial, Stream(0, lambda k: (*terms(k + 1), ZERO)[-2]))
            count, lag = len(root.first), 0
            if root.count == 1:
                lag = evaluated(polynomial.derivative(Y), {Y: root.series}).valuation
        initial = terms(count)
        return ParametricProblem(
            equation, initial, len(initial) == count, 0, lag, result.parameters
        )

    return list(map(problem, result.equations))
