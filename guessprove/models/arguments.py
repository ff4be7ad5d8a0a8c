"""The arguments of a model's call."""

from collections.abc import Sequence

from flint import fmpq

from guessprove.evaluation.evaluator import number
from guessprove.language.syntax import Call, Equation, Listing, Name, Node


def split_arguments(call: Call, keywords: Sequence[str]) -> tuple[list[Node], dict[str, Node]]:
    """The positional arguments, and those of the form keyword=value."""
    positional, named = [], {}
    for argument in call.children:
        key = argument.children[0] if isinstance(argument, Equation) else None
        if isinstance(key, Name) and key.name in keywords:
            if key.name in named or len(argument.children) > 2:
                raise key.error(f"'{key.name}' is given twice")
            named[key.name] = argument.children[1]
        else:
            positional.append(argument)
    return positional, named


def only_formula(call: Call, positional: Sequence[Node], usage: str) -> Node:
    if len(positional) != 1:
        raise (positional[1] if positional else call).error(f"expected {usage}")
    return positional[0]


def declared_names(nodes: Sequence[Node]) -> list[str]:
    names = list(map(str, nodes))
    for index, node in enumerate(nodes):
        if not isinstance(node, Name) or node.primes or node.name in names[:index]:
            raise node.error("expected the name of another variable")
    return names


def listed(node: Node | None) -> tuple[Node, ...]:
    if node is not None and not isinstance(node, Listing):
        raise node.error("expected a list in square brackets")
    return node.children if node else ()


def first_terms(node: Node | None) -> list[fmpq]:
    """Those of start=[...]."""
    return list(map(number, listed(node)))
