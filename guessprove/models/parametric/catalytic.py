"""dde(equation, at=a, derivative=j), of the fixed-point form that `models/dde/equation.py` states.

Here y stands for the k-th divided difference, and the first symbols after v for the z_j.
"""

import math
from collections.abc import Sequence
from functools import partial

from flint import fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import GENERATORS, RING, SYMBOLS, ZERO, T, V, Y
from guessprove.algebra.parametric.streams import Stream, evaluated
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.evaluation.evaluator import integer, number
from guessprove.language import syntax
from guessprove.language.syntax import Call, Node
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.models.dde.normal_form import EquationReader, taylor_count
from guessprove.models.parametric.base import Family

_Y, _V = GENERATORS[Y], GENERATORS[V]


class FixedPoint(Family):
    is_algebraic = True

    def __init__(self, call: Call, parameters: Sequence[str]):
        super().__init__(call, parameters)
        positional, named = split_arguments(call, ["at", "derivative"])
        formula = only_formula(call, positional, "with parameters, one equation at one point")
        if "at" not in named or "u" in parameters:
            raise call.error("expected dde(equation, at=1), with no parameter called u")
        self.derivative = integer(named["derivative"], "derivative") if "derivative" in named else 0
        order = max(taylor_count(formula), self.derivative + 1)
        if self.derivative < 0 or order > limits.DDE_ORDER:
            raise call.error(f"the order and the derivative must be from 0 to {limits.DDE_ORDER}")
        self.taylor = list(SYMBOLS[1 : order + 1])
        generators = [GENERATORS[variable] for variable in (Y, *self.taylor, T, V)]
        reader = EquationReader(number(named["at"]), generators, ring.named(parameters))
        self.equation = self._without_scalars(reader(syntax.residual(formula)).numerator)
        self._iterate(formula)
        for divisor, node in reader.divisors:
            self._require_nonzero(divisor, node)
        self._lower()

    @property
    def whole(self) -> Fraction:
        """F, in terms of y and the z_j."""
        return Fraction.of(ring.joined([RING.gen(x) for x in (*self.taylor, Y)], V))

    def _without_scalars(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        parts = ring.monomials(polynomial, [Y, *self.taylor])
        return polynomial / ring.content(parts.values()) if parts else polynomial

    def _iterate(self, formula: Node) -> None:
        """At t = 0 the equation is lead * F - f(v), and the rest has a factor t."""
        at_origin, order = self.equation.subs({T: 0}), len(self.taylor)
        lead = at_origin.derivative(self.taylor[0])
        rest = self.equation - (self.whole * lead).numerator
        unknowns = [Y, *self.taylor]
        if (
            not lead
            or ring.involves(lead, [V, *unknowns])
            or ring.involves(rest.subs({T: 0}), unknowns)
        ):
            raise formula.error("with parameters, the equation must have the form F = f(u) + t*Q")
        whole = Stream(0, lambda n: -others[n] / lead)
        self._unknowns = {
            variable: whole.mapped(partial(_digit, j, j == order))
            for j, variable in enumerate([*self.taylor, Y])
        }
        others = evaluated(rest, self._unknowns)
        wanted = self._unknowns[self.taylor[self.derivative]]
        self.series = wanted.mapped(lambda c: c * math.factorial(self.derivative))
        self.divisors.append(Fraction.of(lead))

    def _require_nonzero(self, divisor: fmpz_mpoly, node: Node) -> None:
        unit = self._without_scalars(divisor)
        if unit.is_zero() or evaluated(unit, self._unknowns)[0].is_zero():
            raise node.error("this divisor is zero at t = 0")
        first = evaluated(divisor, self._unknowns)
        self.divisors.append(
            Fraction.of(ring.content(ring.split(first[first.valuation].numerator, V)))
        )

    def _lower(self) -> None:
        """The last z may occur only within z + v y, which is then the divided difference."""
        while len(self.taylor) > self.derivative + 1:
            if self.equation.derivative(Y) != RING.gen(V) * self.equation.derivative(
                self.taylor[-1]
            ):
                return
            self.equation = ring.put(self.equation.subs({Y: 0}), self.taylor.pop(), _Y).numerator

    def in_whole_series(self) -> fmpz_mpoly:
        """With F in the place of y."""
        tail = (_Y - ring.replaced(self.whole, Y, ZERO)) / _V ** len(self.taylor)
        return ring.put(self.equation, Y, tail).numerator


def _digit(position: int, is_last: bool, value: Fraction) -> Fraction:
    """The coefficient of a power of v, or all that is left from that power on."""
    rest = value.numerator // RING.gen(V) ** position
    return Fraction.of(rest if is_last else rest.subs({V: 0}), value.denominator)
