"""The value of a syntax tree in any domain with + - * /, and the domain of numbers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from flint import fmpq

from guessprove import limits
from guessprove.language import syntax
from guessprove.language.syntax import Call, Factorial, Name, Node, Power, Product, Sum

Value = TypeVar("Value")

_ROOTS = {"sqrt": 2, "cbrt": 3}
_OTHERS: dict[type[Node], str] = {
    syntax.Equation: "an equation",
    syntax.Pair: "a ':'",
    syntax.Decimal: "a decimal",
}


class Evaluator(ABC, Generic[Value]):
    """A domain overrides what it can give a meaning to; the rest is refused by name."""

    wanted = "a formula"

    def __call__(self, node: Node) -> Value:
        match node:
            case syntax.Number():
                return self.number(node.value)
            case Name():
                return self.name(node)
            case Call() if node.name in _ROOTS and not node.primes:
                return self._power(only_argument(node), fmpq(1, _ROOTS[node.name]), node)
            case Call():
                return self.call(node)
            case Sum():
                return self._sum(node)
            case Product():
                return self._product(node)
            case Power():
                return self.power(node)
            case Factorial():
                return self.factorial(node)
        found = _OTHERS.get(type(node), "a list")
        raise node.error(f"expected {self.wanted}, but found {found}")

    @abstractmethod
    def number(self, value: fmpq) -> Value: ...

    def name(self, node: Name) -> Value:
        shown = str(node)[:40]
        raise node.error(
            f"expected {self.wanted}, but found the name '{shown}'{parameter_hint(shown)}"
        )

    def call(self, node: Call) -> Value:
        raise node.error(f"the function '{node.name[:40]}' is not supported in {self.wanted}")

    def factorial(self, node: Factorial) -> Value:
        raise node.error(f"a factorial is not supported in {self.wanted}")

    def power(self, node: Power) -> Value:
        return self._power(node.children[0], Exponents()(node.children[1]), node)

    def root(self, value: Value, index: int, node: Node) -> Value:
        raise node.error(f"a radical is not supported in {self.wanted}")

    def add(self, left: Any, right: Value, node: Node) -> Value:
        return left + right  # type: ignore[no-any-return]

    def multiply(self, left: Any, right: Value, node: Node) -> Value:
        return left * right  # type: ignore[no-any-return]

    def raise_to(self, value: Any, exponent: int, node: Node) -> Value:
        """Division is the power -1, and may raise ZeroDivisionError."""
        return value**exponent  # type: ignore[no-any-return]

    def _checked_power(self, value: Value, exponent: int, node: Node) -> Value:
        try:
            return self.raise_to(value, exponent, node)
        except ZeroDivisionError:
            raise node.error("division by zero") from None

    def _power(self, base: Node, exponent: fmpq, node: Node) -> Value:
        if max(abs(exponent.p), exponent.q) > limits.EXPONENT:
            raise node.too_large(f"the exponent is past the limit of {limits.EXPONENT:,}")
        value = self(base)
        if exponent.q != 1:
            value = self.root(value, int(exponent.q), node)
        return self._checked_power(value, int(exponent.p), node)

    def _sum(self, node: Sum) -> Value:
        values: list[Any] = list(map(self, node.children))
        values = [-v if negated else v for v, negated in zip(values, node.negated, strict=True)]
        # In pairs, so that a sum of many terms does not copy its total each time.
        while len(values) > 1:
            paired = [self.add(a, b, node) for a, b in zip(values[::2], values[1::2], strict=False)]
            values = paired + values[2 * len(paired) :]
        return values[0]  # type: ignore[no-any-return]

    def _product(self, node: Product) -> Value:
        total = self(node.children[0])
        for child, divides in zip(node.children[1:], node.divides[1:], strict=True):
            value = self._checked_power(self(child), -1, child) if divides else self(child)
            total = self.multiply(total, value, child)
        return total


class Numbers(Evaluator[fmpq]):
    wanted = "a rational number"

    def number(self, value: fmpq) -> fmpq:
        return value

    def raise_to(self, value: fmpq, exponent: int, node: Node) -> fmpq:
        require_size(value.height_bits() * abs(exponent) * 16, node)
        if exponent < 0 and value == 0:
            raise ZeroDivisionError
        return value**exponent

    def multiply(self, left: fmpq, right: fmpq, node: Node) -> fmpq:
        require_size((left.height_bits() + right.height_bits()) * 16, node)
        return left * right


class Exponents(Numbers):
    wanted = "an exponent (a rational number)"


def parameter_hint(name: str) -> str:
    is_possible = name.isidentifier() and name not in ("n", "F", "oo")
    return f"; if it is a parameter, add parameters=[{name}] to the model" * is_possible


def require_size(bits: int, node: Node) -> None:
    if bits > limits.POLYNOMIAL_BITS:
        raise node.too_large(
            f"written out, this is past the limit of {limits.POLYNOMIAL_BITS // 2**23} MB"
        )


def number(node: Node) -> fmpq:
    return Numbers()(node)


def integer(node: Node, what: str) -> int:
    value = number(node)
    if value.q != 1:
        raise node.error(f"{what} must be an integer, not {str(value)[:40]}")
    return int(value.p)


def only_argument(node: Call) -> Node:
    if len(node.children) != 1:
        raise node.error(f"{node.name} takes one argument")
    return node.children[0]


def is_radical(node: Node) -> bool:
    if isinstance(node, Power):
        return Exponents()(node.children[1]).q != 1
    return isinstance(node, Call) and node.name in _ROOTS


def has_radical(node: Node) -> bool:
    return any(map(is_radical, node.walk()))


def binary_power(
    one: Value, base: Value, exponent: int, multiply: Callable[[Value, Value], Value]
) -> Value:
    total = one
    for bit in bin(exponent)[2:]:
        total = multiply(total, total)
        if bit == "1":
            total = multiply(total, base)
    return total
