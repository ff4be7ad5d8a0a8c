"""Abbreviations after a formula: `..., where q = sqrt(1-4x) and c(x) = 2/(1+q)`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from guessprove import limits
from guessprove.language.syntax import Call, Equation, Name, Node, Symbol
from guessprove.reading.letters import SERIES_VARIABLES
from guessprove.reading.vocabulary import FUNCTIONS, OEIS_NUMBER

_MAX_DEFINITIONS = 20


def defined_name(node: Node) -> str | None:
    """q or c, if this has the form q = ... or c(x) = ..."""
    head = node.children[0] if isinstance(node, Equation) else None
    if not isinstance(head, Symbol) or head.primes or head.name in FUNCTIONS:
        return None
    is_head = len(head.children) <= 1 and all(isinstance(c, Name) for c in head.children)
    return head.name if is_head and not OEIS_NUMBER.fullmatch(head.name) else None


def mentions(node: Node, name: str | None) -> bool:
    return any(isinstance(part, Symbol) and part.name == name for part in node.walk())


@dataclass(frozen=True)
class Definition:
    name: str
    equation: Node

    @property
    def is_explicit(self) -> bool:
        body = self.equation.children[1]
        return defined_name(self.equation) == self.name and not mentions(body, self.name)


@dataclass(frozen=True)
class Definitions:
    """`explicit` ones are put into the formula. `implicit` ones are like g*(1-g)^2 = x."""

    explicit: tuple[Node, ...]
    implicit: dict[str, Node]

    @staticmethod
    def of(found: Sequence[Definition], formulas: Sequence[Node]) -> "Definitions":
        if len(found) > _MAX_DEFINITIONS:
            raise found[-1].equation.too_large(
                f"there may be at most {_MAX_DEFINITIONS} definitions"
            )
        names = [definition.name for definition in found]
        for index, definition in enumerate(found):
            name, equation = definition.name, definition.equation
            if name in (*names[:index], *SERIES_VARIABLES, "n"):
                raise equation.error(f"{name} has a meaning already")
            if len(equation.children) > 2:
                raise equation.children[2].error(f"define {name} by one formula only")
        _require_used(found, formulas)
        return Definitions(
            tuple(d.equation for d in found if d.is_explicit),
            {d.name: d.equation for d in found if not d.is_explicit},
        )

    @property
    def names(self) -> list[str]:
        return [*(str(defined_name(d)) for d in self.explicit), *self.implicit]

    def expand(self, node: Node) -> Node:
        return _expanded(node, self.explicit, [limits.FORMULA_LENGTH // 10])


def _require_used(definitions: Sequence[Definition], formulas: Sequence[Node]) -> None:
    """One that is not used shows that the line was meant otherwise."""
    unused, used = list(definitions), list(formulas)
    while reached := [d for d in unused if any(mentions(f, d.name) for f in used)]:
        unused, used = [d for d in unused if d not in reached], [d.equation for d in reached]
    if unused:
        raise unused[0].equation.error(
            f"{unused[0].name} is defined here, but the formula does not use it"
        )


def _expanded(node: Node, definitions: tuple[Node, ...], room: list[int]) -> Node:
    """A definition is itself written out first, so that its argument reaches all of it."""
    for definition in definitions:
        if mentions(node, defined_name(definition)):
            head, body = definition.children
            body = _expanded(body, tuple(d for d in definitions if d is not definition), room)
            if any(mentions(body, defined_name(d)) for d in definitions):
                raise head.error(
                    "the definitions refer to each other in a circle; give them as a system, in"
                    " algebraic(...)"
                )
            node = _substituted(node, head, body, room)
    return node


def _substituted(node: Node, head: Node, body: Node, room: list[int]) -> Node:
    """`room` counts down the nodes that may still be made, since definitions can nest."""
    children = tuple(_substituted(child, head, body, room) for child in node.children)
    if not (isinstance(node, Symbol) and isinstance(head, Symbol) and node.name == head.name):
        value, size = replace(node, children=children), 1
    elif node.primes or len(children) > 1:
        raise node.error(f"{node.name} is an abbreviation: it has no derivative, and one argument")
    else:
        value = _applied(node, children[0], head, body, room) if children else body
        size = sum(1 for _ in value.walk())
    room[0] -= size
    if room[0] < 0:
        raise node.too_large("with its definitions put in, the formula is too long")
    return value


def _applied(use: Symbol, argument: Node, head: Node, body: Node, room: list[int]) -> Node:
    if isinstance(body, Name) and OEIS_NUMBER.fullmatch(body.name):
        return Call(body.at, (argument,), body.name)
    names = [node for node in body.walk() if isinstance(node, Name)]
    variables = head.children or [name for name in names if name.name in SERIES_VARIABLES]
    if not head.children and not (variables and str(argument) == str(variables[0])):
        raise use.error(
            f"this may be a product or a composition; write {use.name}*(...) or define"
            f" {use.name}({'n' if mentions(argument, 'n') else 'x'})"
        )
    if str(argument) != str(variables[0]) and any(name != variables[0] for name in names):
        raise use.error(f"{use.name} is not given by a formula in {variables[0]} alone")
    return _substituted(body, variables[0], argument, room)
