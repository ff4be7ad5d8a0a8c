"""From an equation in F(t, u), Fuu(t, a) and Delta(...) to its normal form."""

import math
import re

from flint import fmpq, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, degree_in
from guessprove.evaluation.evaluator import number, only_argument
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Equation, Node, Sum, Symbol
from guessprove.models.dde.equation import FixedPointEquation, context, whole_series
from guessprove.notation.plain import shortened


def _taylor_index(node: Node) -> int | None:
    """j, if the node is the j-th derivative of the series at a point."""
    if not (isinstance(node, Call) and re.fullmatch("Fu*", node.name)):
        return None
    if len(node.children) != 2 or str(node.children[0]) != "t":
        raise node.error(f"expected {node.name}(t, ...)")
    if str(node.children[1]) != "u":
        return len(node.name) - 1
    if node.name != "F":
        raise node.error(f"a derivative is supported only at the point, as in {node.name}(t, 1)")
    return None


class _Reader(Fractions):
    wanted = "a discrete differential equation"

    def __init__(self, point: fmpq, order: int):
        *_, t, v = map(Fraction.of, context(order).gens())
        super().__init__(context(order), {"t": t, "u": v + point})
        self.whole = Fraction.of(whole_series(order))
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
        return Fraction.of(self.context.gen(index + 1)) * math.factorial(index)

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
    order = max(_order(formula), 1)
    if order > limits.DDE_ORDER:
        raise formula.too_large(f"the order is {order}, past the limit of {limits.DDE_ORDER}")
    reader = _Reader(point, order)
    value = reader(syntax.residual(formula))
    equation = FixedPointEquation(_without_scalars(value.numerator), point)
    if not equation.has_fixed_point_form():
        raise _diagnosis(formula, reader, value, point)
    for divisor, node in reader.divisors:
        if _vanishes_at_start(_without_scalars(divisor), equation):
            raise node.error("this divisor is zero at t = 0")
    return equation.lowered()


def _order(node: Node) -> int:
    """How many Taylor coefficients can occur."""
    index = _taylor_index(node)
    if index is not None:
        return index + 1
    inner = max((_order(child) for child in node.children), default=0)
    return inner + (isinstance(node, Symbol) and node.name == "Delta")


def _without_scalars(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    """Without the factors in t and v alone, which clearing denominators leaves."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for exponents, c in polynomial.to_dict().items():
        groups.setdefault(exponents[:-2], {})[(0,) * (len(exponents) - 2) + exponents[-2:]] = c
    common = 0 * polynomial
    for group in groups.values():
        common = common.gcd(polynomial.context().from_dict(group))  # type: ignore[arg-type]
    return polynomial / common if groups else polynomial


def _vanishes_at_start(divisor: fmpz_mpoly, equation: FixedPointEquation) -> bool:
    start, order = equation.start, equation.order
    *_, t, v = map(Fraction.of, context(order).gens())
    tail = sum((v**j * c for j, c in enumerate(start.coeffs()[order:])), v * 0)
    images = [tail, *(v * 0 + start[j] for j in range(order)), t * 0, v]
    return Fraction.of(divisor).substitute(images).is_zero()


def _diagnosis(formula: Node, reader: _Reader, value: Fraction, point: fmpq) -> syntax.FormulaError:
    """Name the first term that spoils the form F = f(u) + t * (a polynomial)."""
    sides = formula.children if isinstance(formula, Equation) else (formula,)
    terms = [
        term for side in sides for term in (side.children if isinstance(side, Sum) else (side,))
    ]
    values = list(map(reader, terms))
    whole = reader.whole
    suspect = None
    unknowns = range(reader.context.nvars() - 2)
    for term, part in zip(terms, values, strict=True):
        if part.denominator.gcd(value.denominator).degrees()[-1] > 0:
            return term.error(
                f"the term {shortened(term)} is not a polynomial in u: its numerator does not"
                f" vanish with its denominator, as that of a divided difference at u ="
                f" {point} does"
            )
    for term, part in zip(terms, values, strict=True):
        at_origin = Fraction.of(part.numerator.subs({"t": 0}))
        slope = at_origin.derivative(0) / whole.derivative(0)
        if any(map(slope.involves, unknowns)) or any(
            map((at_origin - slope * whole).involves, unknowns)
        ):
            return term.error(
                f"the term {shortened(term)} needs a factor t, or the solution need not be unique"
            )
        if slope.involves(len(unknowns) + 1):
            suspect = term
    if suspect is not None:
        return suspect.error(
            f"at t = 0 the term {shortened(suspect)} is not a constant times"
            f" F; divided"
            f" by its factor, the other terms are not polynomials in u"
        )
    return formula.error("the equation does not have the form F = f(u) + t*(...)")
