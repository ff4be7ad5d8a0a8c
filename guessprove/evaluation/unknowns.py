"""Which name in a formula is the variable, and which are series: F, A(x), y'', diff(F, t, 2)."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.evaluation.evaluator import integer
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Listing, Name, Node, Symbol
from guessprove.language.tokens import SERIES_VARIABLES

_DERIVATIVES = ("diff", "Derivative", "D")
_MAX_ORDER = 200


@dataclass(frozen=True)
class Notation:
    variable: str
    unknowns: tuple[str, ...]

    @staticmethod
    def of(*formulas: Node) -> Notation:
        symbols = [n for formula in formulas for n in formula.walk() if isinstance(n, Symbol)]
        bare = list(dict.fromkeys(s.name for s in symbols if isinstance(s, Name)))
        applied = [s for s in symbols if _is_applied(s)]
        # A(x) names its variable. Otherwise it is the first of t, x, z that occurs.
        candidates = [str(s.children[0]) for s in applied] + [
            v for v in SERIES_VARIABLES if v in bare
        ]
        variable = candidates[0] if candidates else "t"
        unknowns = (s.name for s in symbols if isinstance(s, Name) or _is_applied(s))
        return Notation(variable, tuple(dict.fromkeys(u for u in unknowns if u != variable)))

    def derivative(self, node: Node) -> tuple[str, int] | None:
        """(name, order) if the node is an unknown series or a derivative of one."""
        if isinstance(node, Symbol) and node.name in self.unknowns:
            if isinstance(node, Call) and list(map(str, node.children)) != [self.variable]:
                raise node.error(
                    f"only {node.name}({self.variable}) is supported, not a composition or a value;"
                    f" for a product write {node.name}*(...)"
                )
            return self._bounded(node.name, node.primes, node)
        if not (isinstance(node, Call) and node.name in _DERIVATIVES and node.children):
            return None
        inner = self.derivative(node.children[0])
        if inner is None:
            raise node.error(f"{node.name} is supported only on the series itself")
        rest = [
            part
            for c in node.children[1:]
            for part in (c.children if isinstance(c, Listing) else [c])
        ]
        if len(rest) == 2 and str(rest[0]) == self.variable and not isinstance(rest[1], Name):
            return self._bounded(inner[0], inner[1] + integer(rest[1], "an order"), node)
        if any(str(part) != self.variable for part in rest):
            raise node.error(f"expected {node.name}({inner[0]}, {self.variable}, order)")
        return self._bounded(inner[0], inner[1] + max(len(rest), 1), node)

    def is_series(self, node: Node) -> bool:
        """Whether the node is just F, or F(t)."""
        return isinstance(node, Symbol) and self.derivative(node) == (node.name, 0)

    def order(self, formula: Node) -> int:
        return max((found[1] for found in map(self.derivative, formula.walk()) if found), default=0)

    @staticmethod
    def _bounded(name: str, order: int, node: Node) -> tuple[str, int]:
        if not 0 <= order <= _MAX_ORDER:
            raise node.error(f"the order of a derivative must be between 0 and {_MAX_ORDER}")
        return name, order


def _is_applied(symbol: Symbol) -> bool:
    """Whether it looks like A(x). Words such as sqrt(x) or exp(x) are functions, not unknowns."""
    short = len(symbol.name.rstrip("0123456789_")) <= 2 and symbol.name not in ("D", "ln")
    single = len(symbol.children) == 1 and isinstance(symbol.children[0], Name)
    return short and single


class DifferentialFractions(Fractions):
    """Rational functions in (t, F, F', ..., the derivative of the given order)."""

    wanted = "an equation for the series"

    def __init__(self, notation: Notation, order: int):
        context = fmpz_mpoly_ctx.get(("x", order + 2))
        super().__init__(context, {notation.variable: Fraction.of(context.gen(0))})
        self.notation = notation

    def __call__(self, node: Node) -> Fraction:
        found = self.notation.derivative(node)
        return (
            super().__call__(node) if found is None else Fraction.of(self.context.gen(found[1] + 1))
        )
