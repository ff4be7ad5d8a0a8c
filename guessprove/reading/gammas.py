"""Gamma functions as factorials and Pochhammer symbols, where their irrational parts cancel.

Gamma(b + m) is Gamma(b) pochhammer(b, m), and sqrt(Pi) is Gamma(1/2). The *weight* of a formula is
its power of each Gamma(b) with 0 < b < 1. If all terms have the same, it can be divided out.
"""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq, fmpz_poly

from guessprove.evaluation.evaluator import number, only_argument
from guessprove.evaluation.rational import linear_form
from guessprove.language import syntax
from guessprove.language.syntax import Call, Equation, Factorial, Name, Node, Power, Product, Sum
from guessprove.notation.equations import polynomial
from guessprove.reading import trees
from guessprove.reading.formulas import fraction, parse_alone

Weight = dict[fmpq, fmpq]

_HALF = fmpq(1, 2)


def without_gammas(formula: Node) -> Node:
    if not any(_argument(node) for node in formula.walk()):
        return formula
    weight, plain = _split(formula)
    if weight and not isinstance(formula, Equation):
        raise _left_over(weight, formula)
    return plain


def _argument(node: Node) -> tuple[fmpq, fmpq] | None:
    """Its (slope, shift), if this is a Gamma function or the factorial of a fraction."""
    if isinstance(node, Call) and node.name == "Gamma":
        return linear_form(only_argument(node), "the argument of Gamma")
    if isinstance(node, Factorial) and not node.double:
        divides = any(isinstance(n, Product) and any(n.divides) for n in node.walk())
        if divides and set(syntax.names(node)) <= {"n"}:
            slope, shift = linear_form(node.children[0], "the argument of a factorial")
            return (slope, shift + 1) if slope.q == 1 and shift.q != 1 else None
    return None


def _split(node: Node) -> tuple[Weight, Node]:
    if argument := _argument(node):
        return _gamma(*argument, node)
    if isinstance(node, Name) and node.name in ("Pi", "pi", "π"):
        return {_HALF: fmpq(2)}, fraction(fmpq(1), node.at)
    if not node.children:
        return {}, node
    weights, children = zip(*map(_split, node.children), strict=True)
    plain = replace(node, children=children)
    if isinstance(node, Product):
        signs = [fmpq(1 - 2 * divides) for divides in node.divides]
        return _combined(weights, signs), _product(children, node.divides, node.at)
    if isinstance(node, Power) and weights[0] and not syntax.names(node.children[1]):
        exponent = number(node.children[1])
        return _combined(weights[:1], [exponent]), _unless_one(children[0], plain)
    if isinstance(node, Call) and node.name == "sqrt":
        return _combined(weights, [_HALF]), _unless_one(children[0], plain)
    common = weights[0] if isinstance(node, Sum | Equation) else {}
    for weight, child in zip(weights, node.children, strict=True):
        if weight != common and str(child) != "0":
            raise _left_over(_combined([weight, common], [fmpq(1), fmpq(-1)]), child)
    return common, plain


def _unless_one(base: Node, power: Node) -> Node:
    return base if str(base) == "1" else power


def _product(factors: Sequence[Node], divides: Sequence[bool], at: int) -> Node:
    kept = [(f, d) for f, d in zip(factors, divides, strict=True) if str(f) != "1"]
    if not kept or kept[0][1]:
        kept.insert(0, (fraction(fmpq(1), at), False))
    return kept[0][0] if len(kept) == 1 else Product(at, *zip(*kept, strict=True))


def _gamma(slope: fmpq, shift: fmpq, node: Node) -> tuple[Weight, Node]:
    if slope.q != 1:
        raise node.error("for n/2 in Gamma, write the formula for a(2n) or a(2n+1)")
    whole = shift.ceil() - 1
    count = trees.placed(parse_alone(polynomial(fmpz_poly([whole, slope.p]), "n")), node.at)
    if shift.q == 1:
        return {}, Factorial(node.at, (count,), False)
    base = fraction(shift - whole, node.at)
    rising = Call(node.at, (base, count), "pochhammer")
    return {shift - whole: fmpq(1)}, rising if slope or whole else fraction(fmpq(1), node.at)


def _combined(weights: Sequence[Weight], factors: Sequence[fmpq]) -> Weight:
    total: Weight = {}
    for weight, factor in zip(weights, factors, strict=False):
        total |= {b: total.get(b, fmpq(0)) + power * factor for b, power in weight.items()}
    return {b: power for b, power in total.items() if power}


def _left_over(weight: Weight, node: Node) -> Exception:
    shown = ", ".join("sqrt(Pi)" if b == _HALF else f"Gamma({b})" for b in sorted(weight)[:4])
    return node.error(
        f"the irrational factor {shown} is not seen to cancel here; write Gamma(n + b)/Gamma(b) or"
        " pochhammer(b, n)"
    )
