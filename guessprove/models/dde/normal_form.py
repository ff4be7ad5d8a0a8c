"""From an equation in F(t, u), Fuu(t, a) and Delta(...) to its normal form."""

import math
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, degree_in, without_scalars
from guessprove.evaluation.evaluator import number, only_argument
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Node, Symbol
from guessprove.models.dde.equation import FixedPointEquation, context
from guessprove.models.dde.values import derivative_of


def _taylor_index(node: Node) -> int | None:
    """j, if the node is the j-th derivative of the series at a point."""
    found = derivative_of(node, ["F"])
    return found[1] if found and str(node.children[1]) != "u" else None


class EquationReader(Fractions):
    """The `generators` are Y, the z_j, t and v. Y is the first variable, and v has that name."""

    wanted = "a discrete differential equation"

    def __init__(
        self, point: fmpq, generators: Sequence[Fraction], parameters: Mapping[str, Fraction]
    ):
        tail, *self.taylor, t, v = generators
        super().__init__(v.context, {"t": t, "u": v + point, **parameters})
        self.whole = sum(
            (z * v**j for j, z in enumerate(self.taylor)), v ** len(self.taylor) * tail
        )
        self.point, self.v = point, v
        self.divisors: list[tuple[fmpz_mpoly, Node]] = []

    def __call__(self, node: Node) -> Fraction:
        index = _taylor_index(node)
        if index is None:
            return super().__call__(node)
        if number(node.children[1]) != self.point:
            raise node.children[1].error(
                f"the equation uses two points, {self.point} and {node.children[1]}, and may use"
                " only one"
            )
        return self.taylor[index] * math.factorial(index)

    def call(self, node: Call) -> Fraction:
        if node.name == "F":
            return self.whole
        if node.name != "Delta":
            return super().call(node)
        value = self(only_argument(node))
        top, bottom = (part.subs({"v": 0}) for part in (value.numerator, value.denominator))
        if bottom.is_zero() or degree_in(top) > 0 or degree_in(bottom) > 0:
            raise node.error("the argument of this divided difference has a pole at the point")
        self.divisors.append((bottom, node))
        return self.add(value, -Fraction.of(top, bottom), node) / self.v

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        if exponent < 0:
            self.divisors.append((value.numerator, node))
        return super().raise_to(value, exponent, node)


def normal_form(formula: Node, point: fmpq) -> FixedPointEquation:
    order = max(taylor_count(formula), 1)
    if order > limits.DDE_ORDER:
        raise formula.too_large(f"the order is {order}, past the limit of {limits.DDE_ORDER}")
    reader = EquationReader(point, list(map(Fraction.of, context(order).gens())), {})
    value = reader(syntax.residual(formula))
    equation = FixedPointEquation(without_scalars(value.numerator, 2), point)
    if not equation.has_fixed_point_form():
        raise formula.error("with no initial=[...], the equation must have the form F = f(u) + t*Q")
    for divisor, node in reader.divisors:
        if _vanishes_at_start(without_scalars(divisor, 2), equation):
            raise node.error("this divisor is zero at t = 0")
    return equation.lowered()


def taylor_count(node: Node) -> int:
    """How many Taylor coefficients can occur."""
    index = _taylor_index(node)
    if index is not None:
        return index + 1
    inner = max((taylor_count(child) for child in node.children), default=0)
    return inner + (isinstance(node, Symbol) and node.name == "Delta")


def _vanishes_at_start(divisor: fmpz_mpoly, equation: FixedPointEquation) -> bool:
    start, order = equation.start, equation.order
    *_, t, v = map(Fraction.of, context(order).gens())
    tail = sum((v**j * c for j, c in enumerate(start.coeffs()[order:])), v * 0)
    images = [tail, *(v * 0 + start[j] for j in range(order)), t * 0, v]
    return Fraction.of(divisor).substitute(images).is_zero()
