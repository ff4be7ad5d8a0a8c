"""Floors, remainders, cases and signs depend only on the fractional part of their *phase*.

Lemma. Let f be a polynomial in indices, in powers of integers and in Fibonacci numbers. In each
index it has a monic recurrence over the integers, of an order that `_order` bounds. So f(x + M) -
f(x) is whole from some point on, once it is whole on a grid of that side.
"""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

from flint import fmpq

from guessprove import limits
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.pointwise import Pointwise
from guessprove.evaluation.rational import Fractions, linear_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import (
    Call,
    Factorial,
    FormulaError,
    Name,
    Node,
    Power,
    Product,
    Sum,
)
from guessprove.models.formulas.ranges import linear, upper_bounds

_MAX_GRID = 4_000
# The fractional part of a power is periodic only from some n on.
_ORIGINS = (0, 2, 8, 32)


def modulus(formula: Node, index: str) -> int:
    """After index -> M index + r, the innermost phases no longer depend on this index."""
    found = [_period(phase, index) for phase in _phases(formula) if _order(phase)]
    total = math.lcm(*(period for period, _ in found))
    if total > limits.STEP:
        raise NoProof(f"the formula has {total:,} cases, past the limit of {limits.STEP}")
    return total


def on_class(formula: Node, index: str, step: int, residue: int) -> Node:
    return trees.substituted(formula, {index: parse_formula(f"{step}*{index} + {residue}")})


def resolved(node: Node) -> tuple[Node, int] | None:
    """A simpler formula, and the n from which it is equal, if the phase of this one is constant."""
    phase = _own_phase(node)
    if phase is None or not _order(phase):
        return None
    periods = [_period(phase, index) for index in syntax.names(phase)]
    if any(period > 1 for period, _ in periods):
        return None
    origin = max((origin for _, origin in periods), default=0)
    value = _value(phase, dict.fromkeys(syntax.names(phase), origin))
    part = value - value.floor()
    match node:
        case Call(name="floor"):
            return parse_formula(f"({phase}) - ({part})"), origin
        case Call(name="ceiling"):
            return parse_formula(f"({phase}) + ({part.ceil() - part})"), origin
        case Call(name="mod"):
            return trees.fraction(part * number(node.children[1]), node.at), origin
    count = len(node.children) - 1 if isinstance(node, Call) else 2
    if (case := part * count).q != 1:
        return None
    signs = [trees.fraction(fmpq(sign), node.at) for sign in (1, -1)]
    return (node.children[1:] if isinstance(node, Call) else signs)[int(case)], origin


def _own_phase(node: Node) -> Node | None:
    match node:
        case Call(name="floor" | "ceiling", children=(inner,)):
            return inner
        case Call(name="mod", children=(inner, divisor)) if not syntax.names(divisor):
            return parse_formula(f"({inner})/({divisor})")
        case Call(name="cases", children=(inner, *cases)):
            return parse_formula(f"({inner})/{len(cases)}")
        case Power(children=(base, exponent)) if str(base) == "-1" and not is_linear(exponent):
            return parse_formula(f"({exponent})/2")
    return None


def is_linear(node: Node) -> bool:
    try:
        linear(node, Fractions.in_variables(syntax.names(node)))
    except FormulaError:
        return False
    return True


def _phases(node: Node) -> Iterator[Node]:
    """Also the arguments that must become whole, but not an upper limit that is an inequality."""
    children = node.children
    if phase := _own_phase(node):
        yield phase
    elif isinstance(node, Call) and node.name in ("sum", "product"):
        body, _, (low, high) = trees.binding(node)
        children = body, parse_formula(f"ceiling({low})")
        children += (parse_formula(f"floor({high})"),) * (node.name != "sum" or not _is_bound(high))
    elif isinstance(node, Call) and node.name == "hypergeom":
        yield from (x for listing in children[:2] for x in listing.children)
    elif isinstance(node, Factorial):
        yield parse_formula(f"({children[0]})/{1 + node.double * (len(syntax.names(node)) > 0)}")
    elif isinstance(node, Power):
        yield children[1]
    elif isinstance(node, Call) and node.name not in ("abs", "min", "max"):
        yield from trees.binding(node)[2] if trees.is_binder(node) else children
        children = () if trees.is_binder(node) else children
    for child in children:
        yield from _phases(child)


def _is_bound(limit: Node) -> bool:
    try:
        return bool(upper_bounds(limit, Fractions.in_variables(syntax.names(limit))))
    except FormulaError:
        return False


def _order(node: Node) -> int:
    """Or 0, if the lemma does not apply."""
    try:
        match node:
            case syntax.Number() | Name():
                return 1 + isinstance(node, Name)
            case Sum():
                orders = list(map(_order, node.children))
                return sum(orders) * all(orders)
            case Product():
                pairs = zip(node.children, node.divides, strict=True)
                return math.prod(bool(number(x)) if over else _order(x) for x, over in pairs)
            case Power(children=(base, exponent)) if syntax.names(exponent):
                slope, shift = linear_form(exponent, "an exponent")
                whole = slope.q == shift.q == number(base).q == 1
                return int(whole and slope > 0 and number(base) != 0)
            case Power(children=(base, exponent)):
                power, order = number(exponent), _order(base)
                if power.q == 1 and 0 <= power <= limits.STEP and order:
                    return math.comb(order + int(power) - 1, int(power))
            case Call(name="Fibonacci" | "Lucas", children=(index,)):
                return 2 * all(part.q == 1 for part in linear_form(index, "an index"))
    except FormulaError:
        pass
    return 0


@lru_cache(maxsize=256)
def _period(phase: Node, index: str) -> tuple[int, int]:
    """Of its fractional part, and the n from which that holds."""
    names = syntax.names(phase)
    if index not in names:
        return 1, 0
    if is_linear(phase):
        zeros = dict.fromkeys(names, 0)
        return int((_value(phase, zeros | {index: 1}) - _value(phase, zeros)).q), 0
    origins = _ORIGINS if names == ["n"] else (0,)
    is_polynomial = all(
        not isinstance(x, Call | Power) or _is_constant_power(x) for x in phase.walk()
    )
    side = _order(phase)
    if is_polynomial:
        side = max(int(Fractions.in_variables(names)(phase).numerator.total_degree()), 0) + 1
    if side ** len(names) <= _MAX_GRID and (is_polynomial or names == ["n"]):
        for step, origin in itertools.product(range(1, limits.STEP + 1), origins):
            grid = itertools.product(range(origin, origin + side), repeat=len(names))
            points = (dict(zip(names, point, strict=True)) for point in grid)
            moves = (_value(phase, x | {index: x[index] + step}) - _value(phase, x) for x in points)
            if all(move.q == 1 for move in moves):
                return step, origin
    raise NoProof(f"the fractional part of {str(phase)[:60]} has no period up to {limits.STEP}")


def _is_constant_power(node: Node) -> bool:
    return isinstance(node, Power) and not syntax.names(node.children[1])


def _value(phase: Node, point: dict[str, int]) -> fmpq:
    values = {name: trees.fraction(fmpq(x), phase.at) for name, x in point.items()}
    return Pointwise({}).function(trees.substituted(phase, values))(0)
