"""Formulas about series: which name is the variable and which are unknown. They become t and F."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from guessprove.evaluation.derivatives import MAX_ORDER
from guessprove.evaluation.evaluator import integer
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Listing, Name, Node, Number, Symbol
from guessprove.reading.letters import SERIES_VARIABLES
from guessprove.reading.vocabulary import FUNCTIONS, OEIS_NUMBER

_MAX_PRIMES = 3


@dataclass(frozen=True)
class Names:
    variable: str
    unknowns: tuple[str, ...]

    @staticmethod
    def of(*formulas: Node) -> Names:
        """A(x) and diff(A, x) name their variable. Otherwise it is the first of t, x and z."""
        symbols = [n for formula in formulas for n in formula.walk() if isinstance(n, Symbol)]
        series = [s for s in symbols if isinstance(s, Name) or _may_be_unknown(s.name)]
        derivatives = [s for s in symbols if s.name == "diff" and s.children]
        named = [s.children[0] for s in series if len(s.children) == 1]
        named += [part for s in derivatives for part in _differentiation(s)[:1]]
        derived = {s.name for s in series if s.primes} | {str(s.children[0]) for s in derivatives}
        bare = {s.name for s in series if isinstance(s, Name)} - derived
        candidates = [node.name for node in named if isinstance(node, Name)]
        usual = [x for x in SERIES_VARIABLES if x in bare]
        if not candidates and len(usual) > 1:
            _refuse_fixed_point(formulas, *usual[:2])
        candidates += usual
        variable = next(iter(candidates), "x" if "t" in derived else "t")
        unknowns = (s.name for s in series if isinstance(s, Call) or s.name != variable)
        return Names(variable, tuple(dict.fromkeys(unknowns)))

    def is_series(self, node: Node) -> bool:
        """Whether the node is just F, or F(t)."""
        return (
            isinstance(node, Symbol)
            and node.name in self.unknowns
            and not node.primes
            and list(map(str, node.children)) in ([], [self.variable])
        )

    @property
    def strict_unknowns(self) -> list[str]:
        """A single unknown is F. Those of a system keep their names, if that is not t."""
        if len(self.unknowns) == 1:
            return ["F"]
        return [self.variable if name == "t" else name for name in self.unknowns]

    def strict(self, formula: Node) -> Node:
        renamed = dict(zip(self.unknowns, self.strict_unknowns, strict=True))

        def rule(node: Node) -> Node | None:
            if isinstance(node, Name) and node.name == self.variable:
                return Name(node.at, (), "t", node.primes)
            found = self._derivative(node)
            if not found and isinstance(node, Call) and node.name == "diff" and node.children:
                order = Number(node.at, (), fmpq(self._order(node)))
                parts = self.strict(node.children[0]), Name(node.at, (), "t"), order
                return Call(node.at, parts, "diff", node.primes)
            return found and _written(renamed[found[0]], found[1], node.at)

        return trees.rewritten(formula, rule)

    def _derivative(self, node: Node) -> tuple[str, int] | None:
        if isinstance(node, Symbol) and node.name in self.unknowns:
            if isinstance(node, Call) and list(map(str, node.children)) != [self.variable]:
                raise node.error(
                    f"only {node.name}({self.variable}) is supported, not a composition or a value;"
                    f" for a product write {node.name}*(...)"
                )
            return node.name, node.primes
        if not (isinstance(node, Call) and node.name == "diff" and node.children):
            return None
        inner = self._derivative(node.children[0])
        if not set(self.unknowns) & {n.name for n in node.walk() if isinstance(n, Symbol)}:
            return None
        if inner is None or node.primes:
            raise node.error("only the series itself can be differentiated; apply the product rule")
        return inner[0], inner[1] + self._order(node)

    def _order(self, node: Call) -> int:
        rest = _differentiation(node)
        if len(rest) == 2 and str(rest[0]) == self.variable and not isinstance(rest[1], Name):
            order = integer(rest[1], "an order")
        elif all(str(part) == self.variable for part in rest):
            order = max(len(rest), 1)
        else:
            raise node.error(f"expected diff(..., {self.variable}, order)")
        if not 0 <= order <= MAX_ORDER:
            raise node.error(f"the order of a derivative must be between 0 and {MAX_ORDER}")
        return order


def _refuse_fixed_point(formulas: Sequence[Node], variable: str, other: str) -> None:
    """t = x*(1+t)^2 is written for a series t, though t is the usual variable."""
    for formula in formulas:
        sides = trees.sides(formula)
        if len(sides) > 1 and str(sides[0]) == variable and variable in syntax.names(sides[1]):
            raise formula.error(
                f"say which letter is the series, by writing {variable}({other}) or"
                f" {other}({variable})"
            )


def _may_be_unknown(name: str) -> bool:
    """Words such as sqrt or exp are functions."""
    short = len(name.rstrip("0123456789_")) <= 2
    return short and name not in FUNCTIONS and not OEIS_NUMBER.fullmatch(name)


def _differentiation(call: Node) -> Sequence[Node]:
    """The x and the 2 of diff(F, x, 2), or of SymPy's Derivative(F, (x, 2))."""
    return [
        part
        for child in call.children[1:]
        for part in (child.children if isinstance(child, Listing) else [child])
    ]


def _written(name: str, order: int, at: int) -> Node:
    if order <= _MAX_PRIMES:
        return Name(at, (), name, order)
    return Call(at, (Name(at, (), name), Name(at, (), "t"), Number(at, (), fmpq(order))), "diff")
