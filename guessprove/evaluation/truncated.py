"""Formulas in series of which only some terms are known. This can refute, never prove."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from flint import fmpq

from guessprove.algebra import series
from guessprove.algebra.algebraic.radicals import Surd
from guessprove.algebra.series import QQ, Series
from guessprove.evaluation.derivatives import derivative
from guessprove.evaluation.evaluator import Evaluator, require_size
from guessprove.evaluation.exact import Radicals
from guessprove.language.syntax import Node


class TooFewTerms(Exception):
    """A divisor or a radicand is zero as far as it is known, or its root is irrational."""


@dataclass(frozen=True)
class Laurent:
    """t^order * body + O(t^precision). The body starts with a nonzero term, or is zero."""

    order: int
    body: Series
    precision: int

    @staticmethod
    def of(order: int, body: Series, precision: int) -> Laurent:
        body = body.truncate(max(precision - order, 0))
        if body.is_zero():
            return Laurent(precision, body, precision)
        shift = series.valuation(body)
        return Laurent(order + shift, body.right_shift(shift), precision)

    @property
    def length(self) -> int:
        return self.precision - self.order

    def __getitem__(self, index: int) -> fmpq:
        return fmpq(self.body[index - self.order] if index >= self.order else 0)

    def __neg__(self) -> Laurent:
        return Laurent(self.order, -self.body, self.precision)

    def __add__(self, other: Laurent) -> Laurent:
        order = min(self.order, other.order)
        body = self.body.left_shift(self.order - order) + other.body.left_shift(other.order - order)
        return Laurent.of(order, body, min(self.precision, other.precision))

    def __mul__(self, other: Laurent) -> Laurent:
        order, length = self.order + other.order, min(self.length, other.length)
        return Laurent.of(order, series.multiply(self.body, other.body, length), order + length)

    def __pow__(self, exponent: int) -> Laurent:
        if exponent <= 0 and not self.length:
            raise TooFewTerms
        body = series.inverse(self.body, self.length) if exponent < 0 else self.body
        order = self.order * exponent
        return Laurent.of(
            order, series.power(body, abs(exponent), self.length), order + self.length
        )


class Truncations(Evaluator[Laurent]):
    """Each unknown series comes as a function from a count to that many terms."""

    wanted = "an equation for the series"

    def __init__(self, unknowns: Mapping[str, Callable[[int], Series]], count: int):
        self.unknowns, self.count = unknowns, count

    def __call__(self, node: Node) -> Laurent:
        names = tuple(self.unknowns)
        if found := derivative(node, names):
            value = self.unknowns[found[0]](self.count + found[1])
            for _ in range(found[1]):
                value = value.derivative()
            return Laurent.of(0, value, self.count)
        if any(derivative(part, names) for part in node.walk()):
            return super().__call__(node)
        exact = Radicals()(node)
        if exact.order.q != 1 or exact.surd.index != 1:
            raise TooFewTerms
        order = int(exact.order.p)
        return Laurent.of(order, exact.unit.expand(self.count), order + self.count)

    def differs(self, formula: Node) -> bool:
        """Whether the known terms show that the formula is not zero."""
        try:
            return self(formula).length > 0
        except TooFewTerms:
            return False

    def number(self, value: fmpq) -> Laurent:
        return Laurent.of(0, QQ.series([value]), self.count)

    def raise_to(self, value: Laurent, exponent: int, node: Node) -> Laurent:
        require_size(value.length * abs(exponent) * fmpq(value.body[0]).height_bits(), node)
        return value**exponent

    def root(self, value: Laurent, index: int, node: Node) -> Laurent:
        if not value.length:
            raise TooFewTerms
        first = fmpq(value.body[0])
        scale = Surd(abs(first), index).rational()
        if scale is None or value.order % index or (first < 0 and index % 2 == 0):
            raise TooFewTerms
        body = series.root(value.body * (1 / first), index, value.length) * (
            scale if first > 0 else -scale
        )
        return Laurent.of(value.order // index, body, value.order // index + value.length)
