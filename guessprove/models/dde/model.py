"""dde(equation, at=a, derivative=j): the j-th u-derivative of the solution at u = a."""

import math
from dataclasses import replace

from flint import fmpq_poly

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.series import QQ, Field, Series
from guessprove.algebra.series.growth import Growth
from guessprove.evaluation.evaluator import integer, number
from guessprove.language.syntax import Call
from guessprove.models.arguments import (
    only_formula,
    split_arguments,
)
from guessprove.models.dde.bounds import degree_bounds
from guessprove.models.dde.iteration import iterate
from guessprove.models.dde.newton import Newton
from guessprove.models.dde.normal_form import normal_form
from guessprove.models.theory import (
    Bounded,
    DegreeBound,
)


class DiscreteDifferential(Bounded):
    affordable_terms = 20_000
    exact_terms = 300

    def __init__(self, call: Call):
        super().__init__(call)
        positional, named = split_arguments(call, ["at", "derivative"])
        formula = only_formula(call, positional, "dde(equation, at=1)")
        if "at" not in named:
            raise call.error("say at which point the series is wanted, as in dde(..., at=1)")
        self.derivative = integer(named["derivative"], "derivative") if "derivative" in named else 0
        if not 0 <= self.derivative < limits.DDE_ORDER:
            raise named["derivative"].error(f"derivative must be from 0 to {limits.DDE_ORDER - 1}")
        self.equation = normal_form(formula, number(named["at"])).raised(self.derivative + 1)
        self.newton = Newton(self.equation)

    def expand(self, count: int, field: Field) -> Series:
        return self.newton.taylor(count, field)[self.derivative] * math.factorial(self.derivative)

    def growth(self) -> Growth:
        size = self.equation.growth()
        return replace(size, constant=size.constant * math.factorial(self.derivative))

    def memory(self, count: int) -> float:
        return 16.0 * count * (len(self.equation.polynomial) + 100)

    def degree_bounds(self) -> list[DegreeBound]:
        return degree_bounds(self.newton, self.derivative)

    def whole_terms(self, count: int) -> list[fmpq_poly]:
        """The coefficients of F(t, u), as polynomials in u."""
        products = len(self.equation.polynomial) * self.equation.order
        limits.require_memory(min(count, 10**9) ** 3 * products / 8, f"{count:,} terms of F(t,u)")
        shift = fmpq_poly([-self.equation.point, 1])
        return [series.exact(c)(shift) + fmpq_poly() for c in iterate(self.equation, count, QQ)]
