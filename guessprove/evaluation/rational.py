"""Formulas as rational functions. Sizes are bounded before anything is multiplied out."""

import math
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, height_bits, univariate
from guessprove.evaluation.evaluator import Evaluator, parameter_hint, require_size
from guessprove.language import trees
from guessprove.language.syntax import Call, Factorial, Name, Node


class Fractions(Evaluator[Fraction]):
    wanted = "a rational function"

    def __init__(self, context: fmpz_mpoly_ctx, meanings: Mapping[str, Fraction]):
        self.context = context
        self.meanings = meanings

    @classmethod
    def in_variables(cls, variables: Sequence[str]) -> "Fractions":
        """The generators get names of our own, in the order given."""
        context = fmpz_mpoly_ctx.get(("x", max(len(variables), 1)))
        return Fractions(
            context, dict(zip(variables, map(Fraction.of, context.gens()), strict=False))
        )

    def number(self, value: fmpq) -> Fraction:
        return Fraction.constant(self.context, value)

    def name(self, node: Name) -> Fraction:
        if node.name not in self.meanings or node.primes:
            known = ", ".join(self.meanings) or "none"
            raise node.error(
                f"unknown name '{str(node)[:40]}' (the variables here: {known})"
                + parameter_hint(str(node)[:40])
            )
        return self.meanings[node.name]

    def add(self, left: Fraction, right: Fraction, node: Node) -> Fraction:
        if left.denominator != right.denominator:
            for part in (left.numerator, left.denominator):
                _require_room([(part, 1), (right.denominator, 1)], node)
            _require_room([(right.numerator, 1), (left.denominator, 1)], node)
        return left + right

    def multiply(self, left: Fraction, right: Fraction, node: Node) -> Fraction:
        _require_room([(left.numerator, 1), (right.numerator, 1)], node)
        _require_room([(left.denominator, 1), (right.denominator, 1)], node)
        return left * right

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        _require_room([(value.numerator, abs(exponent))], node)
        _require_room([(value.denominator, abs(exponent))], node)
        return value**exponent


def _require_room(factors: Sequence[tuple[fmpz_mpoly, int]], node: Node) -> None:
    if any(polynomial.is_zero() for polynomial, _ in factors):
        return
    each = [[int(d) * power for d in polynomial.degrees()] for polynomial, power in factors]
    degrees = list(map(sum, zip(*each, strict=True)))
    if max(degrees) > limits.DEGREE:
        raise node.too_large(
            f"the degree reaches {max(degrees):,}, past the limit of {limits.DEGREE:,}"
        )
    sparse = math.prod(math.comb(len(p) + power - 1, power) for p, power in factors)
    terms = min(sparse, math.prod(d + 1 for d in degrees))
    bits = sum((height_bits(p) + (len(p) - 1).bit_length()) * power for p, power in factors)
    require_size(max(terms, 16) * (bits + 256), node)


def polynomial_in(variable: str, node: Node, what: str) -> fmpq_poly:
    value = Fractions.in_variables([variable])(node)
    # A divisor that cancels would still leave it undefined somewhere.
    if trees.divides_by_a_name(node):
        raise node.error(f"{what} must be a polynomial in {variable}")
    return fmpq_poly(univariate(value.numerator)) / value.denominator.leading_coefficient()


def linear_form(node: Node, what: str) -> tuple[fmpq, fmpq]:
    """(slope, constant) of a formula in n."""
    if any(isinstance(part, Call | Factorial) for part in node.walk()):
        raise node.error(f"{what} must be linear in n")
    form = polynomial_in("n", node, what)
    if form.degree() > 1:
        raise node.error(f"{what} must be linear in n")
    return form[1], form[0]


def integer_form(rational: Fractions, node: Node, *, any_shift: bool = False) -> Fraction:
    """A linear form in the indices, with whole coefficients."""
    value = rational(node)
    unit, terms = value.denominator.leading_coefficient(), value.numerator.to_dict().items()
    is_linear = value.numerator.total_degree() < 2 and not trees.divides_by_a_name(node)
    if not is_linear or any(c % unit for e, c in terms if any(e) or not any_shift):
        raise node.error(f"{str(node)[:40]} is not linear in the indices, with whole coefficients")
    if any(abs(c) > unit * (limits.STEP if any(e) else limits.SINGULAR_INDEX) for e, c in terms):
        raise node.too_large(
            f"this is past the limit of {limits.STEP}*n + {limits.SINGULAR_INDEX:,}"
        )
    return value
