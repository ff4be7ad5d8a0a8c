"""dde(equation, at=a, derivative=j): the j-th u-derivative of the solution at u = a."""

import math
from dataclasses import replace

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import Fraction, in_context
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
    Catalytic,
    DegreeBound,
)

_PLANE = fmpz_mpoly_ctx.get(("t", "u"))


class DiscreteDifferential(Bounded, Catalytic):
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

    def whole_terms(self, count: int) -> list[Fraction]:
        """The coefficients of F(t, u), as fractions in (t, u) that are free of t."""
        products = len(self.equation.polynomial) * self.equation.order
        limits.require_memory(min(count, 10**9) ** 3 * products / 8, f"{count:,} terms of F(t,u)")
        shift = fmpq_poly([-self.equation.point, 1])
        terms = (series.exact(c)(shift) + fmpq_poly() for c in iterate(self.equation, count, QQ))
        return [Fraction.of(in_context(c.numer(), _PLANE, 1)) / c.denom() for c in terms]

    def in_whole_series(self) -> list[fmpz_mpoly]:
        polynomial = self.equation.in_whole_series()
        *others, u = map(Fraction.of, polynomial.context().gens())
        return [Fraction.of(polynomial).substitute([*others, u - self.equation.point]).numerator]

    def along_line(self, slope: int, count: int) -> tuple[fmpq_poly, Series]:
        v, terms = fmpq_poly([0, slope]), enumerate(iterate(self.equation, count, QQ))
        total = sum(((QQ.zero + c(v)).left_shift(n) for n, c in terms), QQ.zero)
        return v + self.equation.point, total.truncate(count)
