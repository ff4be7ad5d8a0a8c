"""Which names of a catalytic equation are its unknowns and its variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from guessprove.evaluation.evaluator import integer, parameter_hint
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Name, Node
from guessprove.models.iterated.model import CATALYTIC
from guessprove.reading.letters import SERIES_VARIABLES
from guessprove.reading.vocabulary import FUNCTIONS

_DDESOLVER = re.compile("z[0-9]{1,3}")
_PAIRS_BESIDE_T = (("x", "y"), ("u", "v"))


@dataclass(frozen=True)
class Letters:
    """`arguments` are those of a whole series, in their order: (t, u), (x, t), or just (u)."""

    unknowns: tuple[str, ...]
    main: str
    arguments: tuple[str, ...]
    # The unknowns that occur only as C(t).
    constant: frozenset[str]

    @staticmethod
    def of(equations: Sequence[Node]) -> Letters:
        calls = [n for e in equations for n in e.walk() if isinstance(n, Call) and is_unknown(n)]
        bare = list(dict.fromkeys(name for e in equations for name in syntax.names(e)))
        main, arguments = _variables(calls, bare)
        variables = {main, *arguments}
        written = dict.fromkeys(
            node.name
            for equation in equations
            for node in equation.walk()
            if is_unknown(node) or (isinstance(node, Name) and node.name not in variables)
            if isinstance(node, syntax.Symbol) and not _DDESOLVER.fullmatch(node.name)
        )
        suffix = f"_?(?:{'|'.join(map(re.escape, set(arguments) - {main}))})+"
        names = [
            name
            for name in written
            if not any(re.fullmatch(re.escape(other) + suffix, name) for other in written)
        ]
        # Any name beyond one for each equation is a fault, and is reported where it stands.
        applied = {c.name for c in calls if len(c.children) == len(arguments)}
        heads = {str(trees.sides(equation)[0]) for equation in equations}
        likeliest = sorted(names, key=lambda name: (name not in applied, name not in heads))
        varying = {c.name for c in calls if c.primes or list(map(str, c.children)) != [main]}
        constant = frozenset(c.name for c in calls if c.name in names) - varying
        return Letters(
            tuple(x for x in names if x in likeliest[: len(equations)]), main, arguments, constant
        )

    @property
    def catalytic(self) -> list[str]:
        return [name for name in self.arguments if name != self.main]

    @property
    def strict_unknowns(self) -> list[str]:
        if len(self.unknowns) == 1:
            return ["F"]
        if all(re.fullmatch("[A-Z][0-9]*", name) for name in self.unknowns):
            return list(self.unknowns)
        return [f"F{k + 1}" for k in range(len(self.unknowns))]

    def strict(self, formula: Node, point: Node | None = None) -> Node:
        """`point` is that of ddesolver's z0, z1, ..."""
        return trees.rewritten(formula, lambda node: self._strict(node, point))

    def _strict(self, node: Node, point: Node | None) -> Node | None:
        names = dict(zip([self.main, *self.catalytic], ("t", *CATALYTIC), strict=False))
        plain = tuple(Name(node.at, (), name) for name in names.values())
        if isinstance(node, Call) and node.name == "coefficient":
            return self._coefficient(node)
        if isinstance(node, Call) and node.name == "diff" and len(node.children) > 1:
            return self._derivative(node, point)
        if isinstance(node, Call) and is_unknown(node):
            return self._call(node, point)
        if not isinstance(node, Name):
            return None
        if str(node) in names:
            return Name(node.at, (), names[node.name])
        if str(node) in self.unknowns:
            return Call(node.at, plain, self.strict_unknowns[self.unknowns.index(node.name)])
        if self.unknowns == ("x",) and _DDESOLVER.fullmatch(str(node)):
            if point is None:
                raise node.error("say at which point the series is wanted, as in dde(..., at=1)")
            return Call(node.at, (plain[0], point), "F" + "u" * int(node.name[1:]))
        raise node.error(
            f"unknown name '{str(node)[:40]}' (the variables here:"
            f" {', '.join(names)}){self._advice(node) or parameter_hint(str(node)[:40])}"
        )

    def _advice(self, node: syntax.Symbol) -> str:
        if node.primes or not node.name[0].isupper():
            return ""
        value = ", ".join(x if x == self.main else "1" for x in self.arguments)
        return (
            f"; if it is a value, add its definition, such as {node.name[:40]} ="
            f" {self._first}({value})"
        )

    @property
    def _first(self) -> str:
        return self.unknowns[0] if self.unknowns else "F"

    def _call(self, node: Call, point: Node | None) -> Node:
        letter = "|".join(map(re.escape, self.catalytic))
        for name in self.unknowns:
            if found := re.fullmatch(f"{re.escape(name)}_?((?:{letter})*)", node.name):
                by = [CATALYTIC[self.catalytic.index(x)] for x in re.findall(letter, found[1])]
                break
        else:
            raise node.error(
                f"{node.name[:40]} is one more unknown than there are equations; for a product"
                " write"
                f" {node.name[:40]}*(...){self._advice(node)}"
            )
        given = dict(zip(self.arguments, node.children, strict=False))
        if node.name in self.constant:
            given = {}
        elif len(node.children) != len(self.arguments):
            raise node.error(f"expected {node.name}({', '.join(self.arguments)})")
        if node.primes and len(self.catalytic) > 1:
            raise node.error("say in which variable this derivative is, as in Fu(...)")
        values = (given.get(x, Name(node.at, (), x)) for x in (self.main, *self.catalytic))
        arguments = tuple(self.strict(value, point) for value in values)
        return Call(
            node.at,
            arguments,
            self.strict_unknowns[self.unknowns.index(name)]
            + "".join(sorted(by))
            + "u" * node.primes,
        )

    def _derivative(self, node: Call, point: Node | None) -> Node:
        """diff(F, u) and diff(F, u, 2)."""
        whole, variable, *order = (self.strict(x, point) for x in node.children)
        count = integer(order[0], "the order") if order else 1
        is_whole = (
            isinstance(whole, Call)
            and is_unknown(whole)
            and list(map(str, whole.children[1:])) == list(CATALYTIC[: len(self.catalytic)])
        )
        if not is_whole or str(variable) not in CATALYTIC or not 0 < count < 100 or order[1:]:
            raise node.error("here a derivative is one of an unknown, in a catalytic variable")
        assert isinstance(whole, Call)
        return replace(whole, name=whole.name + str(variable) * count)

    def _coefficient(self, node: Call) -> Node:
        """[u^k] F is a derivative at 0."""
        body, variable, (exponent,) = trees.binding(node)
        whole, order = self.strict(body), integer(exponent, "the exponent")
        is_whole = isinstance(whole, Call) and str(whole) in [
            f"{x}(t, u)" for x in self.strict_unknowns
        ]
        if not is_whole or [variable] != self.catalytic or not 0 <= order < 100:
            raise node.error(
                f"here a coefficient is one of an unknown, as in [{self.catalytic[0]}^1]"
                f" {self._first}"
            )
        assert isinstance(whole, Call)
        divisor = "".join(f"/{k}" for k in range(2, order + 1))
        return trees.placed(parse_formula(f"{whole.name}{'u' * order}(t, 0){divisor}"), node.at)


def is_unknown(node: Node) -> bool:
    return isinstance(node, Call) and node.name not in FUNCTIONS


def _variables(calls: Sequence[Node], bare: Sequence[str]) -> tuple[str, tuple[str, ...]]:
    """The main variable, and the arguments of a whole series."""
    for call in sorted(calls, key=lambda call: -len(call.children)):
        names = tuple(child.name for child in call.children if isinstance(child, Name))
        if len(call.children) != len(set(names)) or not names:
            continue
        alike = [other.children for other in calls if len(other.children) == len(names)]
        given = [x for k, x in enumerate(names) if any(x not in syntax.names(a[k]) for a in alike)]
        outside = [x for x in SERIES_VARIABLES if x in bare and x not in names]
        # Papers often leave t out, and write F(u) and F(1).
        is_catalytic = len(names) in (1, len(given)) or names in _PAIRS_BESIDE_T
        if (
            len(outside) == 1
            and is_catalytic
            and ("t" not in names or names == tuple(given) == ("t",))
        ):
            main = outside[0]
        elif len(names) > 1:
            free = [x for x in names if x not in given] or names
            usual = [x for x in ("t", "z", "x") if x in free] or [x for x in free if x not in "uv"]
            if len(usual) != 1 and not set(usual) & set(SERIES_VARIABLES):
                raise call.error(
                    "it is not clear which variable is catalytic; call the other one t"
                )
            main = usual[0]
        else:
            continue
        if len({*names} - {main}) > len(CATALYTIC):
            raise call.too_large(f"there may be at most {len(CATALYTIC)} catalytic variables")
        return main, names
    if all(re.fullmatch("[txzu]|z[0-9]+", name) for name in bare):
        return "t", ("t", "u")  # ddesolver's, whose unknown is x
    main = next((x for x in SERIES_VARIABLES if x in bare), "t")
    return main, (main, "u")
