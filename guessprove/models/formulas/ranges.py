"""The limits of a sum as linear inequalities, and what follows from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from guessprove.algebra.polynomials.fractions import Fraction, constant_term
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import trees
from guessprove.language.syntax import Call, FormulaError, Node, Sum


def upper_bounds(limit: Node, rational: Fractions) -> list[Fraction]:
    """Linear forms such that an integer is at most the limit just if it is at most each of them."""
    match limit:
        case Call(name="min", children=(left, right)):
            return upper_bounds(left, rational) + upper_bounds(right, rational)
        case Call(name="floor", children=(inner,)):
            return upper_bounds(inner, rational)
        case Call(name="ceiling", children=(inner,)):
            value = linear(inner, rational)
            return [value + 1 - Fraction.of(value.denominator) ** -1]
        case Sum(
            children=(Call(name="floor" | "ceiling") as first, *rest), negated=(False, *signs)
        ):
            shift = integer_form(rational, Sum(limit.at, tuple(rest), tuple(signs)))
            return [bound + shift for bound in upper_bounds(first, rational)]
    return [linear(limit, rational)]


def linear(node: Node, rational: Fractions) -> Fraction:
    value = rational(node)
    if value.numerator.total_degree() > 1 or trees.divides_by_a_name(node):
        raise node.error("this is not linear in the indices")
    return value


def slope(form: Fraction, position: int) -> fmpq:
    return fmpq(constant_term(form.numerator.derivative(position)), constant_term(form.denominator))


def constant(form: Fraction) -> fmpq:
    return fmpq(constant_term(form.numerator), constant_term(form.denominator))


@dataclass(frozen=True)
class Span:
    """low <= the variable at this position <= each of `highs`."""

    position: int
    low: Fraction
    highs: Sequence[Fraction]


def is_nonnegative(form: Fraction, spans: Sequence[Span], n: int, first: int) -> bool:
    """For a form with whole values, from n = `first` on. `n` is a position, as in the spans."""
    if not spans:
        return bool(slope(form, n) >= 0 and constant(form) + slope(form, n) * first > -1)
    *outer, span = spans
    factor, variable = slope(form, span.position), form.context.gen(span.position)
    ends = span.highs if factor < 0 else [span.low]
    return any(is_nonnegative(form + (end - variable) * factor, outer, n, first) for end in ends)


def uses_only_earlier_terms(formula: Node, first: int) -> bool:
    names = ["n", *dict.fromkeys(trees.binding(x)[1] for x in formula.walk() if trees.is_binder(x))]
    rational = Fractions.in_variables(names)

    def answers(node: Node, spans: list[Span]) -> Iterator[bool]:
        if isinstance(node, Call) and node.name == "a":
            gaps = (rational.meanings["n"] - x for x in upper_bounds(node.children[0], rational))
            unit = (gap - Fraction.of(gap.denominator) ** -1 for gap in gaps)
            yield any(is_nonnegative(x * x.denominator, spans, 0, first) for x in unit)
        elif isinstance(node, Call) and node.name in ("sum", "product"):
            body, name, (low, high) = trees.binding(node)
            span = Span(names.index(name), linear(low, rational), upper_bounds(high, rational))
            yield from answers(body, [*spans, span])
        else:
            for child in node.children:
                yield from answers(child, spans)

    try:
        return all(answers(formula, []))
    except FormulaError:
        return False
