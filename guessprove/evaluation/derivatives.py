"""Unknown series in t and their derivatives: F, F'', diff(F, t, 5)."""

from collections.abc import Sequence

from flint import fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.evaluation.evaluator import integer
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Name, Node

MAX_ORDER = 200


def derivative(node: Node, unknowns: Sequence[str] = ("F",)) -> tuple[str, int] | None:
    """(name, order) if the node is one of the unknowns or a derivative of one."""
    if isinstance(node, Name) and node.name in unknowns:
        name, order = node.name, node.primes
    elif isinstance(node, Call) and node.name == "diff":
        parts = list(map(str, node.children))
        if len(parts) != 3 or parts[0] not in unknowns or parts[1] != "t":
            raise node.error("only the series itself can be differentiated, as in diff(F, t, 2)")
        name, order = parts[0], integer(node.children[2], "an order")
    else:
        return None
    if not 0 <= order <= MAX_ORDER:
        raise node.error(f"the order of a derivative must be between 0 and {MAX_ORDER}")
    return name, order


def highest_order(formula: Node, unknowns: Sequence[str] = ("F",)) -> int:
    found = (derivative(node, unknowns) for node in formula.walk())
    return max((order for _, order in filter(None, found)), default=0)


class DifferentialFractions(Fractions):
    """Rational functions in (t, F, F', ..., the derivative of the given order)."""

    wanted = "an equation for the series"

    def __init__(self, order: int):
        context = fmpz_mpoly_ctx.get(("x", order + 2))
        super().__init__(context, {"t": Fraction.of(context.gen(0))})

    def __call__(self, node: Node) -> Fraction:
        found = derivative(node)
        return (
            super().__call__(node) if found is None else Fraction.of(self.context.gen(found[1] + 1))
        )
