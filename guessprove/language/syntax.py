"""Syntax trees, and how they are written back."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from flint import fmpq, fmpz

from guessprove import limits
from guessprove.errors import InputError, LimitError

_EXCERPT = 36
# Their second argument, as in k=0..n, binds a name in the first.
BINDERS = ("sum", "product", "coefficient")


class FormulaError(InputError):
    """A fault at a character of the formula. `located` turns it into a message."""

    def __init__(self, message: str, at: int = 0):
        super().__init__(message)
        self.at = at
        self.text = ""


class FormulaLimit(FormulaError):
    """The formula may well have a meaning, but is too large."""


@contextmanager
def located(text: str) -> Iterator[None]:
    """The message quotes the text. Its cause keeps the fault and the text, for another telling."""
    try:
        yield
    except FormulaError as error:
        error.text = text
        start = max(error.at - _EXCERPT, 0)
        before = "..." if start else ""
        excerpt = "".join(c if c.isprintable() else " " for c in text[start : error.at + _EXCERPT])
        after = "..." if error.at + _EXCERPT < len(text) else ""
        caret = " " * (len(before) + error.at - start) + "^"
        place = f"character {error.at + 1}"
        if "\n" in text.strip():
            line, column = text.count("\n", 0, error.at), error.at - text.rfind("\n", 0, error.at)
            place = f"line {line + 1}, character {column}"
        kind = LimitError if isinstance(error, FormulaLimit) else InputError
        raise kind(f"{error}, at {place}:\n  {before}{excerpt}{after}\n  {caret}") from error


@dataclass(frozen=True)
class Node:
    at: int = field(compare=False)
    children: tuple[Node, ...]
    depth: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depth", 1 + max((c.depth for c in self.children), default=0))
        if self.depth > 2 * limits.NESTING:
            raise self.too_large(
                f"the formula is nested too deeply (the limit is {limits.NESTING})"
            )

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.at)

    def too_large(self, message: str) -> FormulaLimit:
        return FormulaLimit(message, self.at)

    def walk(self) -> Iterator[Node]:
        pending: list[Node] = [self]
        while pending:
            yield (node := pending.pop())
            pending.extend(reversed(node.children))

    def __str__(self) -> str:
        return _write(self)


@dataclass(frozen=True)
class Number(Node):
    """A whole number. A sign is a sum, and a fraction a product."""

    value: fmpq


@dataclass(frozen=True)
class Decimal(Node):
    """In an estimate: a number that is known only to so many places."""

    value: fmpq
    places: int

    @staticmethod
    def of(text: str, at: int) -> Decimal:
        whole, _, decimals = text.partition(".")
        return Decimal(
            at, (), fmpq(fmpz(whole + decimals), fmpz(10) ** len(decimals)), len(decimals)
        )


@dataclass(frozen=True)
class Symbol(Node):
    """A name, with the count of its primes as in F''."""

    name: str
    primes: int = 0


class Name(Symbol):
    pass


class Call(Symbol):
    """The children are the arguments."""


@dataclass(frozen=True)
class Sum(Node):
    negated: tuple[bool, ...]


@dataclass(frozen=True)
class Product(Node):
    divides: tuple[bool, ...]


class Power(Node):
    pass


@dataclass(frozen=True)
class Factorial(Node):
    double: bool


class Listing(Node):
    """Items in brackets, as in (1, 2) or [1, 1, 2]."""


class Pair(Node):
    """step:weight"""


class Span(Node):
    """low..high"""


class Equation(Node):
    """Two sides or more."""


def difference(left: Node, right: Node) -> Node:
    return Sum(left.at, (left, right), (False, True))


def residual(node: Node) -> Node:
    """The left side less the right; with no `=`, the formula itself."""
    if not isinstance(node, Equation):
        return node
    if len(node.children) > 2:
        raise node.children[2].error("an equation here has only two sides")
    return difference(*node.children)


def bound_name(node: Node) -> str | None:
    if isinstance(node, Call) and node.name in BINDERS and len(node.children) == 2:
        second = node.children[1]
        if isinstance(second, Equation) and isinstance(name := second.children[0], Name):
            return name.name if len(second.children) == 2 and not name.primes else None
    return None


def names(node: Node) -> list[str]:
    """The bare names that are free, in order of appearance."""
    found, pending = [], [node]
    while pending:
        if isinstance(part := pending.pop(), Name):
            found.append(part.name)
        elif bound := bound_name(part):
            found += [name for name in names(part.children[0]) if name != bound]
            pending.append(part.children[1].children[1])
        else:
            pending.extend(reversed(part.children))
    return list(dict.fromkeys(found))


def _write(node: Node) -> str:
    """In the strict language, whose parser gives the same tree back."""

    def within(child: Node, *weaker: type[Node]) -> str:
        return f"({child})" if isinstance(child, weaker) else str(child)

    parts = node.children
    match node:
        case Number():
            return str(node.value)
        case Decimal():
            figures = str(node.value * fmpz(10) ** node.places).rjust(node.places + 1, "0")
            return f"{figures[: -node.places]}.{figures[-node.places :]}"
        case Symbol():
            arguments = f"({', '.join(map(_argument, parts))})" if isinstance(node, Call) else ""
            return node.name + "'" * node.primes + arguments
        case Sum():
            signs = [" - " if negated else " + " for negated in node.negated]
            signs[0] = "-" if node.negated[0] else ""
            return "".join(s + within(c, Sum) for s, c in zip(signs, parts, strict=True))
        case Product():
            signs = ["", *("/" if divides else "*" for divides in node.divides[1:])]
            return "".join(s + within(c, Sum, Product) for s, c in zip(signs, parts, strict=True))
        case Power():
            return "^".join(within(c, Sum, Product, Power, Factorial) for c in parts)
        case Factorial():
            return within(parts[0], Sum, Product, Power, Factorial) + "!" * (1 + node.double)
        case Listing():
            return f"[{', '.join(map(str, parts))}]"
    return {Pair: ":", Span: ".."}.get(type(node), " = ").join(map(str, parts))


def _argument(node: Node) -> str:
    """A keyword, such as at=1, stands close to its value."""
    text = str(node)
    if isinstance(node, Equation) and isinstance(key := node.children[0], Name):
        keyword = isinstance(node.children[1], Number | Listing | Span) or key.name in (
            "at",
            "end",
            "variable",
        )
        return text.replace(" = ", "=", 1) if keyword else text
    return text
