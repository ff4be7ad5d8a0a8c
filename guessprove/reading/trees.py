"""Small operations on syntax trees."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from flint import fmpq

from guessprove.language.syntax import Equation, Listing, Name, Node
from guessprove.reading.formulas import fraction


def rewritten(node: Node, rule: Callable[[Node], Node | None]) -> Node:
    """From the top down. Where the rule gives a replacement, that is not looked into."""
    found = rule(node)
    if found is not None or not node.children:
        return found or node
    return replace(node, children=tuple([rewritten(child, rule) for child in node.children]))


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    return rewritten(
        node, lambda n: values.get(n.name) if isinstance(n, Name) and not n.primes else None
    )


def placed(node: Node, at: int) -> Node:
    """A tree from another text, with every part at one place of this one."""
    return replace(node, at=at, children=tuple(placed(child, at) for child in node.children))


def sides(node: Node) -> tuple[Node, ...]:
    return node.children if isinstance(node, Equation) else (node,)


def keyword(name: str, value: Node) -> Node:
    return Equation(value.at, (Name(value.at, (), name), value))


def listing(values: Sequence[fmpq], at: int) -> Node:
    return Listing(at, tuple(fraction(value, at) for value in values))
