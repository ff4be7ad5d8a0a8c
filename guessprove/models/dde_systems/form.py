"""The normal form of a system of catalytic equations.

Let m(u) be the product of the u - a(t) over the points, each taken as often as its derivatives and
divided differences need, and K its degree. Write each unknown as F = Z(u) + m(u) Y, where Z has
degree below K and the coefficients z in Newton's basis. Every value at a point is then linear in z,
and with denominators cleared, the equations are polynomials E(Y, z, t, u).

If a value has been put in, as in (F - 1)/u, then E = c(z, t) + (u - a) E' and c vanishes at t = 0
whatever z is. The equation is the same as E' = 0 together with the *constraint* c = 0.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, constant_term, without_scalars
from guessprove.evaluation.evaluator import only_argument
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Node
from guessprove.models.dde.values import derivative_of

_IN_T = Fractions.in_variables(["t"])


@dataclass(frozen=True)
class Definition:
    """`at` is the point of the divided differences."""

    unknowns: Sequence[str]
    equations: Sequence[Node]
    series: Node
    at: Node | None = None


@dataclass(frozen=True)
class Constraint:
    """Unless `polynomial` vanishes, the `equation` has a pole at the `point`."""

    polynomial: fmpz_mpoly
    equation: Node
    point: Node


@dataclass(frozen=True)
class Form:
    """The variables are the Y, the z of one unknown after another, t and u."""

    definition: Definition
    points: list[Fraction]
    whole: list[Fraction]
    equations: list[fmpz_mpoly]
    constraints: list[Constraint]
    divisors: list[tuple[fmpz_mpoly, Node]]
    series: Fraction

    @property
    def size(self) -> int:
        return len(self.equations)

    @property
    def order(self) -> int:
        return len(self.points)

    @cached_property
    def centres(self) -> list[fmpq]:
        """The points at t = 0."""
        return list(map(_centre, self.points))

    @cached_property
    def modulus(self) -> fmpq_poly:
        """m at t = 0."""
        return math.prod((fmpq_poly([-a, 1]) for a in self.centres), start=fmpq_poly([1]))

    @cached_property
    def kernel(self) -> list[list[fmpz_mpoly]]:
        """The matrix dE/dY."""
        return [[p.derivative(j) for j in range(self.size)] for p in self.equations]

    @property
    def starts_linearly(self) -> bool:
        """Then there is at most one solution at t = 0."""
        return all(sum(e[:-2]) < 2 for p in self.equations for e in p.monoms() if e[-2] == 0)

    @cached_property
    def is_linear(self) -> bool:
        return all(max(p.degrees()[: self.size]) <= 0 for row in self.kernel for p in row)


class _TooLow(Exception):
    """A constraint or a divided difference needs one more derivative at this point."""


def normal_form(definition: Definition) -> Form:
    orders, places = _orders(definition)
    while True:
        order = sum(orders.values()) * len(definition.unknowns)
        if order > limits.DDE_ORDER:
            raise definition.equations[0].too_large(
                f"the system has {order} unknown values, past the limit of {limits.DDE_ORDER}"
            )
        try:
            return _Reader(definition, orders, places).form()
        except _TooLow as low:
            orders[low.args[0]] += 1


def centre_of(point: Node) -> fmpq:
    return _centre(_point(point))


def _centre(point: Fraction) -> fmpq:
    return fmpq(constant_term(point.numerator), constant_term(point.denominator))


def _point(node: Node) -> Fraction:
    point = _IN_T(node)
    if constant_term(point.denominator) == 0:
        raise node.error("a point must have a value at t = 0")
    return point


def _orders(definition: Definition) -> tuple[dict[Fraction, int], dict[Fraction, Node]]:
    """How many Taylor coefficients can occur at each point, and where it is first written."""
    orders: dict[Fraction, int] = {}
    places: dict[Fraction, Node] = {}

    def note(place: Node, order: int) -> None:
        point = _point(place)
        orders[point] = max(orders.get(point, 0), order)
        places.setdefault(point, place)

    def visit(node: Node, depth: int) -> None:
        if found := _value(node, definition.unknowns):
            note(node.children[1], found[1] + 1)
        elif isinstance(node, Call) and node.name == "Delta":
            if definition.at is None:
                raise node.error("say at which point Delta is taken, as in dde(..., at=1)")
            note(definition.at, depth + 1)
            visit(only_argument(node), depth + 1)
        else:
            for child in node.children:
                visit(child, depth)

    for formula in (*definition.equations, definition.series):
        visit(formula, 0)
    if not orders:
        raise definition.series.error("the series must have a value such as F(t, 1) in it")
    return orders, places


def _value(node: Node, unknowns: Sequence[str]) -> tuple[int, int] | None:
    """Which unknown, and which derivative, if the node is a value at a point."""
    found = derivative_of(node, unknowns)
    return found if found and str(node.children[1]) != "u" else None


class _Reader(Fractions):
    wanted = "a catalytic equation"

    def __init__(
        self, definition: Definition, orders: dict[Fraction, int], places: dict[Fraction, Node]
    ):
        self.definition, self.places = definition, places
        self.size, order = len(definition.unknowns), sum(orders.values())
        context = fmpz_mpoly_ctx.get(("x", self.size * (order + 1) + 2))
        *self.variables, t, self.u = map(Fraction.of, context.gens())
        super().__init__(context, {"t": t, "u": self.u})
        self.points = [point for point, count in orders.items() for _ in range(count)]
        self.divisors: list[tuple[fmpz_mpoly, Node]] = []
        self.whole = []
        for i, total in enumerate(self.variables[: self.size]):
            for j in reversed(range(order)):
                z = self.variables[self.size + i * order + j]
                total = z + self._distance(self.points[j]) * total
            self.whole.append(total)

    def _distance(self, point: Fraction) -> Fraction:
        return self.u - point.substitute([self.meanings["t"]])

    def _at(self, value: Fraction, point: Fraction) -> Fraction:
        t = self.meanings["t"]
        return value.substitute([*self.variables, t, point.substitute([t])])

    def _has_tail(self, value: Fraction) -> bool:
        return any(map(value.involves, range(self.size)))

    def call(self, node: Call) -> Fraction:
        if found := derivative_of(node, self.definition.unknowns):
            value = self.whole[found[0]]
            for _ in range(found[1]):
                value = value.derivative(self.context.nvars() - 1)
            is_whole = str(node.children[1]) == "u"
            return value if is_whole else self._at(value, _point(node.children[1]))
        if node.name != "Delta":
            return super().call(node)
        assert self.definition.at is not None
        value, point = self(only_argument(node)), _point(self.definition.at)
        top, bottom = (
            self._at(Fraction.of(p), point) for p in (value.numerator, value.denominator)
        )
        if bottom.is_zero():
            raise node.error("the argument of this divided difference has a pole at the point")
        if self._has_tail(top) or self._has_tail(bottom):
            raise _TooLow(point)
        self.divisors.append((bottom.numerator, node))
        return self.add(value, -top / bottom, node) / self._distance(point)

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        if exponent < 0:
            self.divisors.append((value.numerator, node))
        return super().raise_to(value, exponent, node)

    def form(self) -> Form:
        constraints: list[Constraint] = []
        equations = [self._equation(node, constraints) for node in self.definition.equations]
        series = self(self.definition.series)
        if self._has_tail(series) or series.involves(self.context.nvars() - 1):
            raise self.definition.series.error("the series must be made of values, with no u in it")
        divisors = [(without_scalars(divisor, 2), node) for divisor, node in self.divisors]
        return Form(
            self.definition, self.points, self.whole, equations, constraints, divisors, series
        )

    def _equation(self, node: Node, constraints: list[Constraint]) -> fmpz_mpoly:
        value = self(syntax.residual(node))
        polynomial = without_scalars(value.numerator, 2)
        if polynomial.is_zero():
            raise node.error("this equation says nothing, so there is no unique solution")
        # Of two points that meet at t = 0, the constraint belongs to the one with the pole.
        bottom = Fraction.of(value.denominator)
        for point in sorted(self.places, key=lambda a: not self._at(bottom, a).is_zero()):
            while self._is_idle(rest := self._at(Fraction.of(polynomial), point)):
                if self._has_tail(rest):
                    raise _TooLow(point)
                constraints.append(Constraint(rest.numerator, node, self.places[point]))
                polynomial = without_scalars((Fraction.of(polynomial) - rest).numerator, 2)
                if polynomial.is_zero():
                    raise node.error("this equation is about values only; put it into the others")
        return polynomial

    def _is_idle(self, value: Fraction) -> bool:
        return value.numerator.subs({self.context.nvars() - 2: 0}).is_zero()
