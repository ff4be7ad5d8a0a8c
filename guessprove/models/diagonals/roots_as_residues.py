"""A radical as a residue in one more variable.

Let R = c^s (1 + smaller terms). Then Q(y) = (1 + y)^s - R / c^s has one small root y0, the radical
is c (1 + y0), and f(y0) is the residue of f(y) Q'(y) / Q(y) if f has no small pole. Here y is
larger than all other variables, and larger than the y of the radicals within R.
"""

from collections.abc import Mapping

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.algebraic.radicals import Surd
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.residues.reduced_forms import initial_term
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import is_radical
from guessprove.evaluation.rational import Fractions, linear_form
from guessprove.language import syntax
from guessprove.language.syntax import Node, Power
from guessprove.models.diagonals import powers


def without_radicals(formula: Node, meanings: Mapping[str, Fraction], weight: Fraction) -> Fraction:
    """With new first variables, whose residues give the formula times the weight.

    A formula with n in its exponents stands for its generating function, in the last variable.
    """
    radicals = {str(node) for node in formula.walk() if _is_radical(node)}
    if not radicals:
        return _value(formula, Fractions(weight.context, meanings)) * weight
    count = len(radicals) + weight.context.nvars()
    limits.require(count, limits.VARIABLES, "the number of variables and radicals")
    context = fmpz_mpoly_ctx.get(("x", count))
    old = list(map(Fraction.of, context.gens()[len(radicals) :]))
    reader = _Reader(context, {x: v.substitute(old) for x, v in meanings.items()}, len(radicals))
    total = _value(formula, reader) * weight.substitute(old)
    for position in range(len(radicals)):
        # One that is written in two ways leaves a variable over, and 1/y has the residue 1.
        equation = reader.equations.get(position, Fraction.of(context.gen(position)))
        total *= equation.derivative(position) / equation
    return total


def _is_radical(node: Node) -> bool:
    if isinstance(node, Power) and syntax.names(node.children[1]):
        return any(part.q != 1 for part in linear_form(node.children[1], "an exponent"))
    return is_radical(node)


def _value(formula: Node, rational: Fractions) -> Fraction:
    if not powers.has_index(formula):
        return rational(formula)
    return powers.summed_over_n(formula, rational, Fraction.of(rational.context.gens()[-1]))


class _Reader(Fractions):
    def __init__(self, context: fmpz_mpoly_ctx, meanings: Mapping[str, Fraction], radicals: int):
        super().__init__(context, meanings)
        self.radicals = radicals
        self.equations: dict[int, Fraction] = {}
        self._roots: dict[tuple[Fraction, int], Fraction] = {}

    def _initial(self, polynomial: fmpz_mpoly) -> tuple[tuple[int, ...], fmpq]:
        exponents, c = initial_term(polynomial, range(self.context.nvars() - 1, -1, -1))
        return exponents, fmpq(c)

    def root(self, value: Fraction, index: int, node: Node) -> Fraction:
        if (value, index) not in self._roots:
            if value.is_zero():
                return value
            (top, a), (bottom, b) = map(self._initial, (value.numerator, value.denominator))
            scale = Surd(abs(a / b), index).rational()
            if top != bottom or scale is None or (a / b < 0 and index % 2 == 0):
                raise NoProof("a radicand does not start with a constant that has a rational root")
            position = self.radicals - 1 - len(self._roots)
            unit = Fraction.of(self.context.gen(position) + 1)
            self.equations[position] = self.raise_to(unit, index, node) - value / (a / b)
            self._roots[value, index] = unit * (scale if a / b > 0 else -scale)
        return self._roots[value, index]

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        divides = exponent < 0 and not value.is_zero()
        if divides and any(self._initial(value.numerator)[0][: self.radicals]):
            raise NoProof("a divisor with a radical in it vanishes at the origin")
        return super().raise_to(value, exponent, node)
