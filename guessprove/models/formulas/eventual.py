"""Rewritings that leave fewer kinds of things in a formula, and hold for all large n."""

import math
from collections.abc import Callable
from dataclasses import replace

from flint import fmpq, fmpq_poly

from guessprove import limits
from guessprove.algebra.polynomials.fractions import factorisation
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.rational import Fractions, linear_form, polynomial_in
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, FormulaError, Node, Power
from guessprove.models.formulas import classes
from guessprove.models.formulas.ranges import linear, slope
from guessprove.notation.equations import fraction, multivariate

# A formula, and the n from which it is equal to the given one.
Rewriting = tuple[Node, int] | None

_MAX_NODES = 20_000


def simplified(formula: Node) -> tuple[Node, int]:
    """From the leaves up."""
    first = 0

    def visit(node: Node) -> Node:
        nonlocal first
        node = trees.with_children(node, tuple(map(visit, node.children)))
        for rule in _RULES:
            try:
                found = rule(node)
            except FormulaError:
                continue
            if found:
                if sum(1 for _ in found[0].walk()) > _MAX_NODES:
                    raise NoProof("the formula has too many cases")
                first = max(first, found[1])
                return visit(found[0])
        return node

    return visit(formula), first


def eventual_sign(value: fmpq_poly) -> tuple[bool, int]:
    """Whether it is not negative for large n, and an n from which that is so."""
    if value.degree() < 1:
        return bool(value[0] >= 0), 0
    sign = 1 if value.leading_coefficient() > 0 else -1
    for n in (0, *(2**k for k in range(limits.SINGULAR_INDEX.bit_length()))):
        moved = value(fmpq_poly([n, 1])) * sign
        if min(moved.coeffs()) >= 0 and (sign > 0 or moved[0]):
            return sign > 0, n
    raise NoProof(f"a sign in the formula changes past n = {limits.SINGULAR_INDEX:,}")


def _sign_in_n(node: Node) -> Rewriting:
    match node:
        case Call(name="abs", children=(inner,)):
            left, right, is_min = inner, parse_formula(f"-({inner})"), False
        case Call(name="min" | "max", children=(left, right)):
            is_min = node.name == "min"
        case _:
            return None
    is_larger, first = eventual_sign(polynomial_in("n", syntax.difference(left, right), "this"))
    return left if is_larger != is_min else right, first


def _absolute_factors(node: Node) -> Rewriting:
    """The absolute value of a polynomial is that of its factors."""
    if not (isinstance(node, Call) and node.name == "abs"):
        return None
    names = syntax.names(node)
    value = Fractions.in_variables(names)(node.children[0])
    if value.numerator.total_degree() < 2 or trees.divides_by_a_name(node):
        return None
    factors = factorisation(value.numerator)
    if [power for _, power in factors] == [1]:
        return None
    scale = value / math.prod(f**power for f, power in factors)
    size = abs(fmpq(scale.numerator.leading_coefficient(), scale.denominator.leading_coefficient()))
    parts = [f"{'abs' * (power % 2)}({multivariate(f, names)})^{power}" for f, power in factors]
    return parse_formula("*".join([f"({size})", *parts])), 0


def _cut_at_a_sign(node: Node) -> Rewriting:
    """A single sum is cut where the sign of a linear form in an abs, min or max changes."""
    if not (isinstance(node, Call) and node.name == "sum") or set(syntax.names(node)) - {"n"}:
        return None
    body, k, (low, high) = trees.binding(node)
    if any(map(trees.is_binder, body.walk())):
        return None
    calls = [x for x in body.walk() if isinstance(x, Call) and x.name in ("abs", "min", "max")]
    if not calls:
        return None
    call, rational = calls[-1], Fractions.in_variables(["n", k])
    left, right = (*call.children, parse_formula(f"-({call.children[0]})"))[:2]
    gap = linear(syntax.difference(left, right), rational)
    if not slope(gap, 1):
        return None
    root = rational.meanings[k] - gap / slope(gap, 1)
    cut = f"floor({fraction(root, ['n', k])})"
    sides = [left, right] if (slope(gap, 1) > 0) == (call.name == "min") else [right, left]
    before, after = (trees.replaced(body, call, side) for side in sides)
    left_part = f"sum({before}, {k}={low}..min({high}, {cut}))"
    return parse_formula(f"{left_part} + sum({after}, {k}=max({low}, {cut} + 1)..{high})"), 0


def _by_classes_of_k(node: Node) -> Rewriting:
    if not (isinstance(node, Call) and node.name == "sum"):
        return None
    body, k, (low, high) = trees.binding(node)
    if (step := classes.modulus(body, k)) == 1:
        return None
    sums = []
    for r in range(step):
        span = f"(({low}) - {r})/{step}..{_scaled(high, r, step)}"
        sums.append(f"sum({classes.on_class(body, k, step, r)}, {k}={span})")
    return parse_formula(" + ".join(sums)), 0


def _scaled(high: Node, residue: int, step: int) -> str:
    match high:
        case Call(name="floor", children=(inner,)):
            return _scaled(inner, residue, step)
        case Call(name="min", children=(left, right)):
            return f"min({_scaled(left, residue, step)}, {_scaled(right, residue, step)})"
    return f"(({high}) - {residue})/{step}"


def _whole_lower_limit(node: Node) -> Rewriting:
    if not (isinstance(node, Call) and node.name in ("sum", "product")):
        return None
    body, k, (low, high) = trees.binding(node)
    if linear(low, Fractions.in_variables(syntax.names(low))).denominator.is_one():
        return None
    return parse_formula(f"{node.name}({body}, {k}=ceiling({low})..{high})"), 0


def _terminating(node: Node) -> Rewriting:
    """A hypergeometric series is a sum up to the first upper parameter that vanishes."""
    if not (isinstance(node, Call) and node.name == "hypergeom"):
        return None
    upper, lower, argument = node.children
    forms = [linear_form(x, "a parameter") for x in upper.children]
    ends = [(a, b) for a, b in forms if a.q == b.q == 1 and (a < 0 or a == 0 >= b)]
    if not ends or any(a.q != 1 for a, _ in forms):
        return None
    last = max(ends)
    first = max(
        eventual_sign(fmpq_poly(gap))[1]
        for a, b in forms
        if a.q == b.q == 1
        for gap in ([-b, -a], [last[1] - b, last[0] - a])
    )
    k = next(x for x in (f"k{i}" for i in range(99)) if x not in syntax.names(node))
    rising = [f"*pochhammer({x}, {k})" for x in upper.children]
    rising += [f"/pochhammer({x}, {k})" for x in lower.children]
    limit = f"-({last[0]})*n - ({last[1]})"
    return parse_formula(f"sum(({argument})^{k}{''.join(rising)}/{k}!, {k}=0..{limit})"), first


def _short_binomial(node: Node) -> Rewriting:
    """Where only a polynomial will do: with a top that is not linear, or as an exponent of -1."""
    match node:
        case Power(children=(base, Call(name="binomial") as exponent)) if str(base) == "-1":
            found = _as_polynomial(exponent)
            return found and (replace(node, children=(base, found[0])), 0)
        case Call(name="binomial") if not classes.is_linear(node.children[0]):
            return _as_polynomial(node)
    return None


def _as_polynomial(binomial: Node) -> Rewriting:
    """With a constant bottom it is a polynomial in its top, whatever that is."""
    top, count = binomial.children[0], number(binomial.children[1])
    if count.q != 1 or not 0 < count <= 12:
        return None
    factors = "*".join(f"(({top}) - {j})" for j in range(int(count)))
    return parse_formula(f"{factors}/{math.factorial(int(count))}"), 0


_RULES: tuple[Callable[[Node], Rewriting], ...] = (
    classes.resolved,
    _sign_in_n,
    _absolute_factors,
    _short_binomial,
    _terminating,
    _whole_lower_limit,
    _by_classes_of_k,
    _cut_at_a_sign,
)
