"""Formulas in radicals of one variable, as exact algebraic functions."""

from collections.abc import Mapping

from flint import fmpq, fmpz_poly

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.algebraic.radicals import Algebraic, NotASeries
from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.algebra.polynomials.rows import PLANE
from guessprove.evaluation.derivatives import derivative
from guessprove.evaluation.evaluator import Evaluator, binary_power, has_radical
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Name, Node


class Radicals(Evaluator[Algebraic]):
    """`series` gives the value of each unknown."""

    wanted = "a formula in radicals"

    def __init__(self, series: Mapping[str, Branch] | None = None):
        self.series = series or {}

    def __call__(self, node: Node) -> Algebraic:
        plain = not any(isinstance(part, Call) for part in node.walk())
        if plain and set(syntax.names(node)) <= {"t"} and not has_radical(node):
            value = Fractions.in_variables(["t"])(node)
            return Algebraic.rational(univariate(value.numerator), univariate(value.denominator))
        try:
            return self._unknown(node) or super().__call__(node)
        except NotASeries as reason:
            raise node.error(f"not a power series with rational coefficients: {reason}") from None

    def _unknown(self, node: Node) -> Algebraic | None:
        found = derivative(node, tuple(self.series))
        if found is None:
            return None
        value = Algebraic.of(self.series[found[0]])
        for _ in range(found[1]):
            value = value.derivative()
        return value

    def number(self, value: fmpq) -> Algebraic:
        return Algebraic.constant(value)

    def name(self, node: Name) -> Algebraic:
        if node.name == "t" and not node.primes:
            return Algebraic.rational(fmpz_poly([0, 1]))
        return super().name(node)

    def root(self, value: Algebraic, index: int, node: Node) -> Algebraic:
        return value.root(index)


class _InFunctionField(Fractions):
    """Formulas in one algebraic series and its derivatives, with no resultants."""

    wanted = "an equation for the series"

    def __init__(self, name: str, branch: Branch):
        super().__init__(PLANE, {"t": Fraction.of(PLANE.gen(1))})
        self.unknowns, self.field = (name,), function_field(branch.rows)

    def __call__(self, node: Node) -> Fraction:
        found = derivative(node, self.unknowns)
        return super().__call__(node) if found is None else self.field.root_derivative(found[1])

    def multiply(self, left: Fraction, right: Fraction, node: Node) -> Fraction:
        return self.field.reduce(super().multiply(left, right, node))

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        if exponent < 0:
            value = self.field.inverse(value)
        return binary_power(
            self.field.one, value, abs(exponent), lambda a, b: self.multiply(a, b, node)
        )


def vanishes(formula: Node, series: Mapping[str, Branch]) -> bool:
    """Exactly. Raises FormulaError if the formula divides by zero."""
    if len(series) == 1 and not has_radical(formula):
        [(name, branch)] = series.items()
        return _InFunctionField(name, branch)(formula).is_zero()
    return Radicals(series)(formula).is_zero()
