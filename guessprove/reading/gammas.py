"""Gamma functions as factorials and Pochhammer symbols, where their irrational parts cancel.

Gamma(b + m) is Gamma(b) pochhammer(b, m), and sqrt(Pi) is Gamma(1/2). The *weight* of a formula is
its power of each Gamma(b) with 0 < b < 1. If all terms have the same, it can be divided out.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.operators import values
from guessprove.evaluation.evaluator import number, only_argument
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import (
    Call,
    Equation,
    Factorial,
    FormulaError,
    Name,
    Node,
    Power,
    Product,
    Sum,
)
from guessprove.language.trees import fraction
from guessprove.models.formulas import ranges
from guessprove.notation.equations import multivariate
from guessprove.reading.conventions import PI
from guessprove.reading.residues import cases

Weight = dict[fmpq, fmpq]

_MAX_CASES = 12
_HALF = fmpq(1, 2)


def without_gammas(formula: Node) -> Node:
    """With n/2 in a Gamma function or a factorial, each parity of n is a case."""
    arguments = [found for node in formula.walk() if (found := _argument(node))]
    if not arguments:
        return formula
    count = math.lcm(*(int(slope.q) for slope, _ in arguments))
    limits.require(count, _MAX_CASES, "the number of cases of a Gamma function")
    splits = [_split(formula, residue) for residue in range(count)]
    for weight, _ in splits:
        if weight and not isinstance(formula, Equation):
            raise _left_over(weight, formula)
    choices = zip(*(trees.sides(plain) for _, plain in splits), strict=True)
    sides = tuple(side[0] if len(set(side)) == 1 else cases(side) for side in choices)
    return replace(formula, children=sides) if isinstance(formula, Equation) else sides[0]


def _argument(node: Node) -> tuple[fmpq, fmpq] | None:
    """Its slope in n and its shift, for a Gamma function or the factorial of a fraction.

    The other indices of a sum must have whole slopes, and so do not matter.
    """
    is_gamma = isinstance(node, Call) and node.name == "Gamma" and not node.primes
    if not is_gamma and not (isinstance(node, Factorial) and not node.double):
        return None
    names = list(dict.fromkeys(["n", *syntax.names(node)]))
    try:
        form = ranges.linear(_inner(node), Fractions.in_variables(names))
    except FormulaError:
        if is_gamma:
            raise
        return None
    slope, *others = (ranges.slope(form, i) for i in range(len(names)))
    if any(other.q != 1 for other in others):
        return None
    return (slope, ranges.constant(form)) if is_gamma or not form.denominator.is_one() else None


def _inner(node: Node) -> Node:
    """The argument of Gamma."""
    if isinstance(node, Call):
        return only_argument(node)
    return Sum(node.at, (node.children[0], fraction(fmpq(1), node.at)), (False, False))


def _split(node: Node, residue: int) -> tuple[Weight, Node]:
    if argument := _argument(node):
        return _gamma(node, argument[0] * residue + argument[1])
    if isinstance(node, Name) and str(node) in PI:
        return {_HALF: fmpq(2)}, fraction(fmpq(1), node.at)
    if not node.children:
        return {}, node
    weights, children = zip(*(_split(child, residue) for child in node.children), strict=True)
    plain = replace(node, children=children)
    if isinstance(node, Product):
        signs = [fmpq(1 - 2 * divides) for divides in node.divides]
        return _combined(weights, signs), _product(children, node.divides, node.at)
    if isinstance(node, Power) and weights[0] and not syntax.names(node.children[1]):
        exponent = number(node.children[1])
        return _combined(weights[:1], [exponent]), _unless_one(children[0], plain)
    if isinstance(node, Call) and node.name == "sqrt":
        return _combined(weights, [_HALF]), _unless_one(children[0], plain)
    pairs = [
        (w, child) for w, child in zip(weights, node.children, strict=True) if str(child) != "0"
    ]
    if isinstance(node, Call) and node.name == "sum":
        return weights[0], plain
    common = pairs[0][0] if isinstance(node, Sum | Equation) and pairs else {}
    for weight, child in pairs:
        if weight != common:
            raise _left_over(_combined([weight, common], [fmpq(1), fmpq(-1)]), child)
    return common, plain


def _unless_one(base: Node, power: Node) -> Node:
    return base if str(base) == "1" else power


def _product(factors: Sequence[Node], divides: Sequence[bool], at: int) -> Node:
    kept = [(f, d) for f, d in zip(factors, divides, strict=True) if str(f) != "1"]
    if not kept or kept[0][1]:
        kept.insert(0, (fraction(fmpq(1), at), False))
    return kept[0][0] if len(kept) == 1 else Product(at, *zip(*kept, strict=True))


def _gamma(node: Node, value: fmpq) -> tuple[Weight, Node]:
    """`value` is one that its argument takes in this case."""
    base, names = value - value.ceil() + 1, syntax.names(node)
    form = Fractions.in_variables(names)(_inner(node)) - base
    top, bottom = (
        multivariate(part, names or ["n"]) for part in (form.numerator, form.denominator)
    )
    count = top if bottom == "1" else f"({top})/{bottom}"
    slopes = [ranges.slope(form, i) for i in range(len(names))]
    if base == 1:
        text = f"({count})!"
    elif not any(slopes):
        text = str(values.pochhammer(base, int(ranges.constant(form))))
    elif names == ["n"] and slopes[0] < 0:
        text = f"(-1)^({count})/pochhammer({1 - base}, -({count}))"
    else:
        text = f"pochhammer({base}, {count})"
    return {base: fmpq(1)} if base != 1 else {}, trees.placed(parse_formula(text), node.at)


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
