"""Formulas in t with special functions in them."""

import math
from collections.abc import Callable

from flint import fmpq

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic.radicals import Algebraic, NotASeries
from guessprove.algebra.polynomials.fractions import univariate
from guessprove.algebra.series import QQ
from guessprove.evaluation.derivatives import MAX_ORDER
from guessprove.evaluation.evaluator import Evaluator, binary_power, has_radical, integer, number
from guessprove.evaluation.exact import Radicals
from guessprove.evaluation.rational import Fractions
from guessprove.evaluation.special import functions
from guessprove.evaluation.special.values import ONE, Value
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Listing, Name, Node, Number, Power


def _over(top: Value, bottom: Value) -> Value:
    return top * functions.power(bottom, fmpq(-1))


_OF_ONE: dict[str, Callable[[Value], Value]] = {
    "exp": functions.exp,
    "log": functions.log,
    "cos": lambda z: functions.wave(z, -1, 0),
    "sin": lambda z: functions.wave(z, -1, 1),
    "cosh": lambda z: functions.wave(z, 1, 0),
    "sinh": lambda z: functions.wave(z, 1, 1),
    "tan": lambda z: _over(functions.wave(z, -1, 1), functions.wave(z, -1, 0)),
    "tanh": lambda z: _over(functions.wave(z, 1, 1), functions.wave(z, 1, 0)),
    "arcsin": lambda z: functions.arc(z, -1, fmpq(-1, 2)),
    "arcsinh": lambda z: functions.arc(z, 1, fmpq(-1, 2)),
    "arctan": lambda z: functions.arc(z, 1, fmpq(-1)),
    "arctanh": lambda z: functions.arc(z, -1, fmpq(-1)),
    "LambertW": functions.lambert,
    "reversion": functions.reversion,
}
# The inverse function, and the sign and the parity of the wave.
_ANGLES = {
    "cos": ("arcsin", -1, 0),
    "sin": ("arcsin", -1, 1),
    "cosh": ("arcsinh", 1, 0),
    "sinh": ("arcsinh", 1, 1),
}
NAMES = (*_OF_ONE, "BesselI", "BesselJ", "polylog", "hypergeom", "Int", "diff")


def is_special(formula: Node) -> bool:
    """Whether it is more than a formula in radicals."""
    return any(
        (isinstance(node, Call) and node.name in NAMES)
        or (isinstance(node, Power) and syntax.names(node.children[1]))
        for node in formula.walk()
    )


class Specials(Evaluator[Value]):
    wanted = "a generating function"

    def __call__(self, node: Node) -> Value:
        if not is_special(node):
            return Value.of(Radicals()(node))
        try:
            return super().__call__(node)
        except NotASeries as reason:
            raise node.error(f"not a power series with rational coefficients: {reason}") from None
        except ZeroDivisionError:
            raise node.error("division by zero") from None

    def number(self, value: fmpq) -> Value:
        return Value.of(Algebraic.constant(value))

    def call(self, node: Call) -> Value:
        match node.name, node.children:
            case name, (z,) if name in _ANGLES and (found := _multiple(z, _ANGLES[name][0])):
                return functions.of_multiple_angle(self(found[0]), found[1], *_ANGLES[name][1:])
            case name, (z,) if name in _OF_ONE:
                return _OF_ONE[name](self(z))
            case "hypergeom", (Listing() as upper, Listing() as lower, z):
                tops, bottoms = (list(map(number, part.children)) for part in (upper, lower))
                limits.require(len(tops + bottoms), limits.STEP, "the number of parameters")
                return functions.hypergeometric(tops, bottoms, self(z))
            case "BesselI" | "BesselJ", (index, z):
                return self._bessel(_small(index), self(z), node)
            case "polylog", (weight, z) if (count := _small(weight)) > 0:
                ones, twos = [fmpq(1)] * (count + 1), [fmpq(2)] * count
                return self(z) * functions.hypergeometric(ones, twos, self(z))
            case "Int", (integrand, Name(name="t")):
                return functions.integral(self(integrand))
            case "diff", (inner, Name(name="t"), order) if _small(order) >= 0:
                value = self(inner)
                for _ in range(_small(order)):
                    value = value.derivative()
                return value
        return super().call(node)

    def _bessel(self, index: int, z: Value, node: Call) -> Value:
        sign, order = 1 if node.name == "BesselI" else -1, abs(index)
        half = z * Algebraic.constant(fmpq(1, 2))
        rest = functions.hypergeometric(
            [], [fmpq(order + 1)], half * half * Algebraic.constant(sign)
        )
        scale = fmpq(sign**order if index < 0 else 1, math.factorial(order))
        return self.raise_to(half, order, node) * rest * Algebraic.constant(scale)

    def power(self, node: Power) -> Value:
        base, exponent = node.children
        if syntax.names(exponent):
            return functions.exp(self(exponent) * functions.log(self(base)))
        return super().power(node)

    def root(self, value: Value, index: int, node: Node) -> Value:
        return functions.power(value, fmpq(1, index))

    def raise_to(self, value: Value, exponent: int, node: Node) -> Value:
        if exponent < 0 or value.algebraic is not None:
            return functions.power(value, fmpq(exponent))
        return binary_power(Value.of(ONE), value, exponent, Value.__mul__)


def _multiple(node: Node, function: str) -> tuple[Node, fmpq] | None:
    """(z, r) if this is r times the function of z."""
    parts = trees.factors(node)
    match [(x, power) for x, power in parts if not isinstance(x, Number)]:
        case [(Call(name=name, children=(z,)), 1)] if name == function:
            numbers = (x.value**power for x, power in parts if isinstance(x, Number))
            return z, math.prod(numbers, start=fmpq(1))
    return None


def _small(node: Node) -> int:
    value = integer(node, "an order")
    limits.require(abs(value), MAX_ORDER, "an order")
    return value


def coefficient(formula: Node, index: int) -> fmpq:
    """Of t^index. The formula may have a pole."""
    count = max(index + 1, 1)
    if is_special(formula) or has_radical(formula):
        try:
            pole, terms = Specials()(formula).shifted(count)
        except NotASeries as reason:
            raise formula.error(f"not a series with rational coefficients: {reason}") from None
    else:
        value = Fractions.in_variables(["t"])(formula)
        top, bottom = (QQ.series(univariate(p)) for p in (value.numerator, value.denominator))
        pole = series.valuation(bottom)
        terms = series.divide(top, bottom.right_shift(pole), count + pole)
    return fmpq(terms[index + pole] if index + pole >= 0 else 0)
