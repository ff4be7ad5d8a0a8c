"""A recurrence with constant coefficients and convolutions of a(n) is an algebraic equation.

The sum of a(k + p) a(n - k + q) from k = l to n - h is a coefficient of the product of two tails of
F. For large n both sides of the equation agree, and the first terms give the polynomial left over.
"""

from flint import fmpq

from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE, from_plane
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_model
from guessprove.language.syntax import Call, FormulaError, Node
from guessprove.models import registry
from guessprove.models.formulas import ranges
from guessprove.models.formulas.model import Formula
from guessprove.notation.equations import multivariate

_F, _T = map(Fraction.of, PLANE.gens())
_MAX_SHIFT = 40


def as_algebraic(call: Call) -> Call | None:
    model = Formula(call, registry.build)
    reader, formula = _Reader(model), model.definition.formula
    try:
        right = reader.series(formula)
    except FormulaError:
        return None
    if right.numerator.degrees()[0] < 2 or reader.shift > _MAX_SHIFT:
        return None
    count = len(model.start) + reader.shift + 1
    pole = int(right.denominator.degrees()[1]) + 1
    gap = (_F - right) * _T**pole * (-_T + 1)
    known = model.exact(count + pole + 2)
    left_over = series.evaluate(from_plane(gap.numerator), known, count + pole + 1)
    total = Fraction.of(gap.numerator) - sum(
        (_T**n * c for n, c in enumerate(left_over.coeffs())), _T * 0
    )
    start = ", ".join(map(str, model.terms(count + pole)))
    text = f"algebraic({multivariate(total.numerator, 'Ft')} = 0, start=[{start}])"
    found = trees.placed(parse_model(text), call.at)
    assert isinstance(found, Call)
    return found


class _Reader:
    """`shift` bounds the n up to which a series may differ from its part of the formula."""

    def __init__(self, model: Formula):
        self.model, self.shift = model, 0

    def series(self, formula: Node) -> Fraction:
        total = _T * 0
        for sign, term in trees.signed_terms(formula):
            scale, factors = _split(term)
            match factors:
                case []:
                    part = (-_T + 1) ** -1
                case [Call(name="a", children=(index,))]:
                    part = _F * _T ** -self._shift(index, "k", (1, 0))
                case [Call(name="sum") as node]:
                    part = self._convolution(node)
                case [syntax.Sum() as node]:
                    part = self.series(node)
                case _:
                    raise term.error("this is no convolution")
            total += part * (scale * sign)
        return total

    def _shift(self, node: Node, k: str, slopes: tuple[int, int]) -> int:
        form = integer_form(Fractions.in_variables(["n", k]), node)
        if any(ranges.slope(form, i) != slope for i, slope in enumerate(slopes)):
            raise node.error("this is no convolution")
        self.shift += abs(shift := int(ranges.constant(form)))
        return shift

    def _convolution(self, node: Call) -> Fraction:
        body, k, (low, high) = trees.binding(node)
        scale, factors = _split(body)
        if [getattr(x, "name", "") for x in factors] != ["a", "a"]:
            raise node.error("this is no convolution")
        rising, falling = sorted(
            (x.children[0] for x in factors), key=lambda x: "n" in syntax.names(x)
        )
        p, q = self._shift(rising, k, (0, 1)), self._shift(falling, k, (1, -1))
        first, last = self._shift(low, k, (0, 0)), self._shift(high, k, (1, 0))
        return self._tail(first + p) * self._tail(q - last) * _T ** -(p + q) * scale

    def _tail(self, first: int) -> Fraction:
        if first > _MAX_SHIFT:
            raise FormulaError("this is too far out")
        return _F - sum((_T**n * c for n, c in enumerate(self.model.terms(max(first, 0)))), _T * 0)


def _split(term: Node) -> tuple[fmpq, list[Node]]:
    scale, factors = fmpq(1), []
    for factor, power in trees.factors(term):
        if not any(isinstance(x, syntax.Symbol) for x in factor.walk()):
            scale *= number(factor) ** power
        elif power == 1:
            factors.append(factor)
        else:
            raise factor.error("this is no convolution")
    return scale, factors
