"""Handbook notation with parameters, in the forms that the strict language has."""

from collections.abc import Iterable

from flint import fmpz_poly

from guessprove.evaluation.rational import Fractions, linear_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, FormulaError, Listing, Node
from guessprove.models.formulas import ranges
from guessprove.notation.equations import fraction, multivariate, polynomial
from guessprove.reading.declarations import Parameter, with_parameters


def as_sums(formula: Node) -> Node:
    """Series as sums, products as Pochhammer symbols, and C(n + r, r) as C(n + r, n)."""
    parameters = {node.name for node in formula.walk() if isinstance(node, Parameter)}

    def visit(node: Node) -> Node:
        node = trees.with_children(node, tuple(map(visit, node.children)))
        if not isinstance(node, Call):
            return node
        is_below = node.children and parameters & set(syntax.names(node.children[-1]))
        rules = {"hypergeom": _terminating, "product": _rising}
        rule = _symmetric if node.name == "binomial" and is_below else rules.get(node.name)
        text = rule and rule(node)
        return trees.placed(parse_formula(text), node.at) if text else node

    return with_parameters(formula, visit)


def has_limits(formula: Node) -> bool:
    """Then `as_sums` is right for n >= 0 only."""
    return any(trees.is_binder(x) or getattr(x, "name", "") == "hypergeom" for x in formula.walk())


def on_binomials(formulas: Iterable[Node]) -> list[str]:
    lowers = (
        x.children[-1]
        for f in formulas
        for x in f.walk()
        if getattr(x, "name", "") == "binomial" and x.children
    )
    note = (
        "With a parameter in k, binomial(m, k) is read as binomial(m, m - k). Where k is a negative"
        " integer, that need not be 0."
    )
    return [note] * any(isinstance(x, Parameter) for lower in lowers for x in lower.walk())


def _terminating(node: Call) -> str | None:
    if [isinstance(child, Listing) for child in node.children] != [True, True, False]:
        return None
    upper, lower, argument = node.children
    k = next(x for x in ("k", "j", "i", "k1") if x not in syntax.names(node))
    for first in (x for x in upper.children if syntax.names(x) == ["n"]):
        slope, shift = linear_form(first, "a parameter of the series")
        if slope.q == shift.q == 1 and slope < 0 and shift <= 0:
            factors = [f"pochhammer({x}, {k})*" for x in upper.children]
            divisors = [f"pochhammer({x}, {k})*" for x in lower.children]
            last = polynomial(-fmpz_poly([shift.p, slope.p]), "n")
            text = f"{''.join(factors)}({argument})^{k}/({''.join(divisors)}{k}!)"
            return f"sum({text}, {k}=0..{last})"
    return None


def _symmetric(node: Call) -> str | None:
    if len(node.children) != 2:
        return None
    gap = syntax.difference(*node.children)
    names = syntax.names(gap)
    value = Fractions.in_variables(names)(gap)
    if not value.denominator.is_one():
        return None
    return f"binomial({node.children[0]}, {multivariate(value.numerator, names)})"


def _rising(node: Call) -> str | None:
    """Of linear factors, over a range whose length is never negative."""
    body, k, (low, high) = trees.binding(node)
    names = list(dict.fromkeys([k, "n", *syntax.names(node)]))
    rational, parts = Fractions.in_variables(names), []
    try:
        slope, shift = linear_form(parse_formula(f"({high}) - ({low}) + 1"), "a limit")
        steps = [ranges.slope(ranges.linear(x, rational), 0) for x, _ in trees.factors(body)]
    except FormulaError:
        return None
    if slope.q != 1 or shift.q != 1 or min(slope, shift) < 0 or "/" in str(low):
        return None
    count = polynomial(fmpz_poly([shift.p, slope.p]), "n")
    for (factor, power), step in zip(trees.factors(body), steps, strict=True):
        first = rational(trees.substituted(factor, {k: low})) / (step or 1)
        text = f"pochhammer({fraction(first, names)}, {count})" if step else f"({factor})^({count})"
        parts.append((parse_formula(f"({step})^({count})*" * (step not in (0, 1)) + text), power))
    return trees.product_text(parts)
