"""The words before a formula, and the letters that they declare."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from guessprove.language import trees
from guessprove.language.syntax import Call, Name, Node
from guessprove.reading.letters import SERIES_VARIABLES, Declared
from guessprove.reading.pieces import Piece
from guessprove.reading.tokens import Token


@dataclass(frozen=True)
class Label:
    """What the words before a formula say: "G.f. A(x) satisfies" has all of the first three."""

    series: bool = False
    satisfies: bool = False
    declared: Declared = field(default_factory=Declared)
    recurrence: bool = False
    exponential: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return self.declared.series


def extended(label: Label, piece: Piece) -> Label:
    parts = piece.parts
    series = re.findall(r"(?<!\()[A-Za-z][0-9]?", parts["names"] or "")
    variables = re.findall(r"\((\w)\)", parts["names"] or "")
    return Label(
        label.series or bool(parts["series"]),
        label.satisfies or bool(parts["satisfies"]),
        Declared(label.names + tuple(series), next(iter(variables), label.declared.variable)),
        label.recurrence or bool(parts["recurrence"]),
        label.exponential or bool(parts["exponential"]),
    )


def with_variable(declared: Declared, tokens: Sequence[Token]) -> Declared:
    """After "G.f. t satisfies", t is the series, so another letter is the variable."""
    if declared.variable or not set(declared.series) & set(SERIES_VARIABLES):
        return declared
    written = {letter for token in tokens if len(token.text) <= 2 for letter in token.text}
    free = [x for x in SERIES_VARIABLES if x not in declared.series]
    return replace(declared, variable=min(free, key=lambda x: x not in written, default=None))


def applied_to_variable(node: Node, declared: Declared) -> Node:
    """After "G.f. A(q) satisfies", A is A(q)."""

    def rule(part: Node) -> Node | None:
        if not (declared.variable and isinstance(part, Name) and part.name in declared.series):
            return None
        return Call(part.at, (Name(part.at, (), declared.variable),), part.name, part.primes)

    return trees.rewritten(node, rule)
