"""A catalytic equation in any of its forms becomes one in F(t, u), with its point stated."""

from __future__ import annotations

import re
from dataclasses import dataclass

from flint import fmpq

from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Name, Node, Number
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.reading.letters import SERIES_VARIABLES
from guessprove.reading.vocabulary import FUNCTIONS


def catalytic(call: Call) -> Call:
    positional, named = split_arguments(call, ["at", "derivative"])
    formula = only_formula(call, positional, "dde(equation) or dde(equation, at=1)")
    letters = _Letters.of(formula)
    point = named.pop("at", None) or letters.point(formula)
    others = [trees.keyword(name, value) for name, value in named.items()]
    strict = trees.rewritten(formula, lambda node: letters.strict(node, point))
    return Call(call.at, (strict, trees.keyword("at", point), *others), "dde")


@dataclass(frozen=True)
class _Letters:
    """`arguments` are those of the whole series, in their order: (t, u), (x, t), or just (u)."""

    series: str
    main: str
    catalytic: str
    arguments: tuple[str, ...]

    @staticmethod
    def of(formula: Node) -> _Letters:
        bare = syntax.names(formula)
        calls = [n for n in formula.walk() if isinstance(n, Call) and n.name not in FUNCTIONS]
        for call in calls:
            names = tuple(child.name for child in call.children if isinstance(child, Name))
            if len(call.children) == len(set(names)) == 2:
                first = _catalytic_comes_first(names, calls)
                return _Letters(call.name, names[first], names[not first], names)
        for call in calls:
            names = tuple(child.name for child in call.children if isinstance(child, Name))
            others = [x for x in SERIES_VARIABLES if x in bare and x not in names]
            # Papers often leave t out, and write F(u) and F(1).
            if len(call.children) == len(names) == len(others) == 1 and names != ("t",):
                return _Letters(call.name, others[0], names[0], names)
        others = [name for name in bare if not re.fullmatch("[txzu]|z[0-9]+", name)]
        if not others:
            return _Letters("x", "t", "u", ("t", "u"))  # ddesolver's
        main = next((x for x in SERIES_VARIABLES if x in bare), "t")
        return _Letters(others[0], main, "u", (main, "u"))

    def point(self, formula: Node) -> Node:
        for node in formula.walk():
            if (found := self._use(node)) and str(found[1]) != self.catalytic:
                return found[1]
        if any(re.match(rf"(z[0-9]+|{self.catalytic})$|Delta\(", str(n)) for n in formula.walk()):
            raise formula.error("say at which point the series is wanted, as in dde(..., at=1)")
        return Number(formula.at, (), fmpq(0))

    def _use(self, node: Node) -> tuple[int, Node] | None:
        """The order of the derivative, and the value of u, in a call of the series."""
        pattern = f"{re.escape(self.series)}_?((?:{re.escape(self.catalytic)})*)"
        found = re.fullmatch(pattern, node.name) if isinstance(node, Call) else None
        if found is None or not isinstance(node, Call):
            return None
        given = dict(zip(self.arguments, node.children, strict=False))
        if len(node.children) != len(self.arguments):
            raise node.error(f"expected {node.name}({', '.join(self.arguments)})")
        if str(given.get(self.main, self.main)) != self.main:
            raise given[self.main].error(
                f"only one variable may be catalytic, and that is {self.catalytic}; {self.main}"
                " must stay as it is"
            )
        return len(found[1]) // len(self.catalytic) + node.primes, given[self.catalytic]

    def strict(self, node: Node, point: Node) -> Node | None:
        t, u = Name(node.at, (), "t"), Name(node.at, (), "u")
        if found := self._use(node):
            value = trees.rewritten(found[1], lambda inner: self.strict(inner, point))
            return Call(node.at, (t, value), "F" + "u" * found[0])
        if isinstance(node, Call) and node.name not in FUNCTIONS:
            raise node.error(
                f"{node.name[:40]} is a second unknown beside {self.series}, and systems are not"
                f" supported; for a product write {node.name[:40]}*(...)"
            )
        if not isinstance(node, Name):
            return None
        meanings = {self.main: t, self.catalytic: u, self.series: Call(node.at, (t, u), "F")}
        if str(node) in meanings:
            return meanings[node.name]
        if self.series == "x" and re.fullmatch("z[0-9]{1,3}", str(node)):
            return Call(node.at, (t, point), "F" + "u" * int(node.name[1:]))
        raise node.error(
            f"unknown name '{str(node)[:40]}' (the variables here: {self.main}, {self.catalytic})"
        )


def _catalytic_comes_first(names: tuple[str, ...], calls: list[Call]) -> bool:
    """It is the one that is given a value. With no value in sight, t is not catalytic."""
    for call in calls:
        changed = [str(child) != name for child, name in zip(call.children, names, strict=False)]
        if changed.count(True) == 1 and len(call.children) == 2:
            return changed[0]
    return names[1] == "t" or names[0] == "u"
