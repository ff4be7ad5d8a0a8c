"""Small operations on syntax trees."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from flint import fmpq

from guessprove.language import syntax
from guessprove.language.syntax import (
    Call,
    Equation,
    Listing,
    Name,
    Node,
    Number,
    Power,
    Product,
    Span,
    Sum,
)


def rewritten(node: Node, rule: Callable[[Node], Node | None]) -> Node:
    """From the top down. Where the rule gives a replacement, that is not looked into."""
    found = rule(node)
    if found is not None or not node.children:
        return found or node
    return replace(node, children=tuple([rewritten(child, rule) for child in node.children]))


def replaced(node: Node, old: Node, new: Node) -> Node:
    return rewritten(node, lambda part: new if part == old else None)


def with_children(node: Node, children: tuple[Node, ...]) -> Node:
    return replace(node, children=children) if children else node


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """Of the free names. The values must not have a name that is bound where they are put."""

    def rule(part: Node) -> Node | None:
        if name := syntax.bound_name(part):
            body, equation = part.children
            free = {x: value for x, value in values.items() if x != name}
            ends = replace(
                equation, children=(equation.children[0], substituted(equation.children[1], values))
            )
            return replace(part, children=(substituted(body, free), ends))
        return values.get(part.name) if isinstance(part, Name) and not part.primes else None

    return rewritten(node, rule)


def is_binder(node: Node) -> bool:
    return isinstance(node, Call) and node.name in syntax.BINDERS


def binding(node: Node) -> tuple[Node, str, tuple[Node, ...]]:
    """The body of a sum, product or coefficient, its variable, and its limits or its exponent."""
    name, is_coefficient = syntax.bound_name(node), getattr(node, "name", "") == "coefficient"
    if name is None or isinstance(node.children[1].children[1], Span) == is_coefficient:
        raise node.error("expected sum(term, k=low..high), or coefficient(formula, x=n)")
    ends = node.children[1].children[1]
    return node.children[0], name, (ends,) if is_coefficient else ends.children


def factors(node: Node, power: int = 1) -> list[tuple[Node, int]]:
    """Of a product, with their whole powers. A divisor within a divisor stays as it is."""
    if isinstance(node, Product) and (power > 0 or not any(node.divides)):
        pairs = zip(node.children, node.divides, strict=True)
        return [part for x, over in pairs for part in factors(x, -power if over else power)]
    if isinstance(node, Power) and isinstance(e := node.children[1], Number) and e.value:
        return factors(node.children[0], power * int(e.value))
    return [(node, power)]


def product_text(parts: Sequence[tuple[Node, int]]) -> str:
    """The inverse of `factors`."""
    text = "".join(f"{'*/'[e < 0]}({x})" + f"^{abs(e)}" * (abs(e) != 1) for x, e in parts)
    return text[1:] if text.startswith("*") else f"1{text}"


def signed_terms(node: Node, sign: int = 1) -> list[tuple[int, Node]]:
    if not isinstance(node, Sum):
        return [(sign, node)]
    pairs = zip(node.children, node.negated, strict=True)
    return [term for x, minus in pairs for term in signed_terms(x, -sign if minus else sign)]


def divides_by_a_name(node: Node) -> bool:
    """Or may do so, by an exponent that is not a plain number."""
    for part in node.walk():
        if isinstance(part, Product):
            divisors = [x for x, over in zip(part.children, part.divides, strict=True) if over]
        else:
            divisors = [part] * (
                isinstance(part, Power) and not isinstance(part.children[1], Number)
            )
        if any(map(syntax.names, divisors)):
            return True
    return False


def placed(node: Node, at: int) -> Node:
    """A tree from another text, with every part at one place of this one."""
    return replace(node, at=at, children=tuple(placed(child, at) for child in node.children))


def sides(node: Node) -> tuple[Node, ...]:
    return node.children if isinstance(node, Equation) else (node,)


def keyword(name: str, value: Node) -> Node:
    return Equation(value.at, (Name(value.at, (), name), value))


def listing(values: Sequence[fmpq], at: int) -> Node:
    return Listing(at, tuple(fraction(value, at) for value in values))


def fraction(value: fmpq, at: int) -> Node:
    """The tree of a rational number."""
    top, bottom = (Number(at, (), fmpq(part)) for part in (abs(value.p), value.q))
    node = top if value.q == 1 else Product(at, (top, bottom), (False, True))
    return node if value >= 0 else Sum(at, (node,), (True,))
