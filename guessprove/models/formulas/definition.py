"""The arguments of formula(EXPRESSION, start=[...], b=MODEL, ...)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove.evaluation.pointwise import RESERVED
from guessprove.language import trees
from guessprove.language.parser import parse_model
from guessprove.language.syntax import Call, Equation, Name, Node
from guessprove.models.arguments import first_terms
from guessprove.models.base import Model

Builder = Callable[[Call], Model]


@dataclass(frozen=True)
class Definition:
    """a(n) is the formula for every n >= `first`. If it is not bound, `a` is this sequence."""

    formula: Node
    first: int
    sequences: Mapping[str, Call]
    build: Builder

    @staticmethod
    def read(call: Call, build: Builder) -> tuple[Definition, list[fmpq]]:
        """And the first terms."""
        named: dict[str, Node] = {}
        for argument in call.children[1:]:
            key, value = argument.children if isinstance(argument, Equation) else (argument,) * 2
            is_new = isinstance(key, Name) and str(key) not in (*named, *RESERVED, "n")
            if not is_new or not (str(key) == "start" or isinstance(value, Call)):
                raise argument.error("expected start=[...], or a new name for a model: b=gf(...)")
            named[str(key)] = value
        if not call.children:
            raise call.error("expected formula(expression in n)")
        start = first_terms(named.pop("start", None))
        sequences = {name: value for name, value in named.items() if isinstance(value, Call)}
        return Definition(call.children[0], len(start), sequences, build), start

    def rewritten(self, formula: Node, first: int = 0) -> Definition:
        return replace(self, formula=formula, first=max(self.first, first))

    def bind(self, model: Call | str) -> tuple[Definition, str]:
        """With one more sequence, and its name."""
        call = parse_model(model) if isinstance(model, str) else model
        names = (f"p{k}" for k in range(len(self.sequences) + 1))
        name = next(x for x in names if self.sequences.get(x, call) == call)
        return replace(self, sequences={**self.sequences, name: call}), name

    def variant(self, formula: Node, first: int = 0) -> Call:
        """Another formula in the same sequences, with zeros before `first`."""
        used = {node.name for node in formula.walk() if isinstance(node, Call)}
        bound = [trees.keyword(name, call) for name, call in self.sequences.items() if name in used]
        start = [trees.keyword("start", trees.listing([fmpq(0)] * first, formula.at))] * (first > 0)
        return Call(formula.at, (formula, *start, *bound), "formula")

    def is_sequence(self, node: Node) -> bool:
        return isinstance(node, Call) and (node.name == "a" or node.name in self.sequences)

    def is_recursive(self, node: Node) -> bool:
        """Whether this mentions an earlier term of the sequence itself."""
        calls = (part for part in node.walk() if isinstance(part, Call))
        return "a" not in self.sequences and any(call.name == "a" for call in calls)
