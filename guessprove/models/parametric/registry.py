"""From strict text that ends in parameters=[...] to a model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from guessprove import limits
from guessprove.evaluation.pointwise import RESERVED
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula, parse_model
from guessprove.language.syntax import Call, Node
from guessprove.models.arguments import declared_names, listed, only_formula, split_arguments
from guessprove.models.parametric import catalytic, explicit, periods
from guessprove.models.parametric.base import Family
from guessprove.models.parametric.sequences import Sequential

TAKEN = ("n", "t", "F", "exp", "log", "diff", "Delta", "start", *RESERVED)


def _sequential(call: Call, parameters: Sequence[str]) -> Family:
    return Sequential(call, parameters, build)


def _exponential(call: Call, parameters: Sequence[str]) -> Family:
    inner = only_formula(call, call.children, "egf(formula)")
    is_model = isinstance(inner, Call) and inner.name in FAMILIES
    name = next(x for x in ("b", "b1", "b2", "b3") if x not in parameters)
    formula = trees.placed(parse_formula(f"n!*{name}(n)"), call.at)
    bound = trees.keyword(name, inner if is_model else replace(call, name="gf"))
    return _sequential(Call(call.at, (formula, bound), "formula"), parameters)


FAMILIES: dict[str, Callable[[Call, Sequence[str]], Family]] = {
    "diag": periods.Diagonal,
    "bridges": periods.Walk,
    "excursions": periods.Walk,
    "meanders": periods.Walk,
    "dde": catalytic.FixedPoint,
    "gf": explicit.Formula,
    "egf": _exponential,
    "algebraic": explicit.Root,
    "recurrence": _sequential,
    "formula": _sequential,
}


def build(node: Node, parameters: Sequence[str]) -> Family:
    """A model within another, or within a claim, has the same parameters and declares none."""
    if isinstance(node, Call) and node.name in FAMILIES:
        return FAMILIES[node.name](node, parameters)
    raise node.error("parameters are for " + ", ".join(f"{name}(...)" for name in FAMILIES))


@lru_cache(maxsize=32)
def strict_family(text: str) -> Family:
    with syntax.located(text):
        call = parse_model(text)
        others, named = split_arguments(call, ["parameters"])
        nodes = listed(named.get("parameters"))
        if not 0 < len(nodes) <= limits.PARAMETERS:
            raise call.too_large(f"expected from 1 to {limits.PARAMETERS} parameters")
        for node in (node for node in nodes if str(node) in TAKEN):
            raise node.error(f"{node} has a meaning already")
        return build(replace(call, children=tuple(others)), declared_names(nodes))
