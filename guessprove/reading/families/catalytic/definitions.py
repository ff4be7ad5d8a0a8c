"""Equations of dde(...) that only name something: F1 = F(t,1), P(u) = u + 1/u, G = Delta(F)."""

from collections.abc import Sequence
from dataclasses import dataclass

from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Equation, Name, Node, Symbol
from guessprove.reading.families.catalytic.letters import Letters, is_unknown


@dataclass(frozen=True)
class _Definition:
    head: Symbol
    value: Node

    def put_into(self, formula: Node) -> Node:
        def rule(node: Node) -> Node | None:
            if not self.is_used_by(node):
                return None
            given = zip(self.head.children, map(self.put_into, node.children), strict=False)
            return trees.substituted(self.value, {str(name): value for name, value in given})

        return trees.rewritten(formula, rule)

    def is_used_by(self, node: Node) -> bool:
        """F(z) = F(z,1) says nothing of F(z,u)."""
        is_named = isinstance(node, Symbol) and node.name == self.head.name and not node.primes
        return is_named and len(node.children) in (0, len(self.head.children))


def with_definitions(
    equations: Sequence[Node], others: Sequence[Node]
) -> tuple[list[Node], list[str]]:
    """The equations and then the `others`, with the definitions put in; and the defined names."""
    for position, formula in reversed(list(enumerate(equations)) if len(equations) > 1 else []):
        rest = [*equations[:position], *equations[position + 1 :]]
        if definition := _definition(formula, rest, others, is_first=position == 0):
            changed = list(map(definition.put_into, [*rest, *others]))
            if changed == [*rest, *others]:
                raise formula.error("this definition is not used")
            found, names = with_definitions(changed[: len(rest)], changed[len(rest) :])
            return found, [*names, definition.head.name]
    return [*equations, *others], []


def _definition(
    formula: Node, rest: Sequence[Node], others: Sequence[Node], *, is_first: bool
) -> _Definition | None:
    if not isinstance(formula, Equation) or len(formula.children) != 2:
        return None
    (head, value), letters = formula.children, Letters.of(rest)
    variables = {letters.main, *letters.arguments}
    if (
        not isinstance(head, Symbol)
        or head.primes
        or (isinstance(head, Call) and not is_unknown(head))
    ):
        return None
    if head.name in variables and isinstance(head, Name):
        raise head.error(f"{head} is a variable; to choose its value, write at=... or series=...")
    arguments = list(map(str, head.children))
    if not variables.issuperset(arguments) or len(set(arguments)) < len(arguments):
        raise head.error(
            "an equation is for a series at its variables; for first terms use start=[...]"
        )
    definition = _Definition(head, value)
    if any(map(definition.is_used_by, value.walk())):
        return None
    if _is_made_of(value, {letters.main}) and set(arguments) <= {letters.main}:
        return definition
    uses = [
        n
        for x in (*rest, *others)
        for n in x.walk()
        if getattr(n, "name", "").startswith(head.name)
    ]
    uses = [
        use
        for use in uses
        if isinstance(use, Symbol) and use.name.rstrip("_" + "".join(variables)) in head.name
    ]
    if is_first or not all(map(definition.is_used_by, uses)):
        return None
    is_explicit = set(syntax.names(value)) <= variables and not any(map(is_unknown, value.walk()))
    is_plain = all(list(map(str, use.children)) in ([], arguments) for use in uses)
    return definition if is_explicit or is_plain else None


def _is_made_of(node: Node, variables: set[str]) -> bool:
    """And of values of the unknowns."""
    if isinstance(node, Call) and node.name == "coefficient":
        return True
    if isinstance(node, Name):
        return node.name in variables
    return all(_is_made_of(child, variables) for child in node.children)
