"""Sums, products, integrals and coefficients, in the styles of the OEIS and of other systems.

Each becomes sum(term, k=low..high), product(...), Int(f, x) or coefficient(f, x=m).
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from flint import fmpq

from guessprove.language import syntax, trees
from guessprove.language.syntax import (
    Call,
    Equation,
    Listing,
    Name,
    Node,
    Power,
    Product,
    Span,
    Sum,
)
from guessprove.reading.tokens import CLOSERS, Token

OPERATORS = {
    **dict.fromkeys(("sum", "Sum", "SUM", "add", "summation", "∑", "Σ"), "sum"),
    **dict.fromkeys(("product", "Product", "prod", "Prod", "mul", "∏", "Π"), "product"),
    **dict.fromkeys(("Int", "int", "Integral", "integral", "Integrate", "integrate", "∫"), "Int"),
}
INFINITY = ("oo", "inf", "infinity", "Infinity", "∞")
_DIFFERENTIAL = re.compile("d[a-z]")
# An index, and what puts a sum or a product over it around a term.
_Range = tuple[str, Callable[[str, Node], Node]]
_USAGE = "expected a range such as k=0..n"


def operator_of(token: Token) -> str | None:
    return OPERATORS.get(token.text.partition("_")[0]) if token.kind == "name" else None


def bound(name: str, body: Node, index: Node, low: Node, high: Node) -> Node:
    if not isinstance(index, Name):
        raise index.error(_USAGE)
    at = min(body.at, index.at)
    low = Call(low.at, (low,), "ceiling") if _may_be_a_fraction(low) else low
    return Call(at, (body, Equation(index.at, (index, Span(low.at, (low, high))))), name)


def _named(text: str, at: int) -> Node:
    return Name(at, (), text)


class OperatorParser(ABC):
    """The part of the parser that knows where such an operator and its operand end."""

    depth: int
    last: Token
    integrals = 0
    # What stood in the last pair of brackets.
    bracketed: Node | None = None

    @property
    @abstractmethod
    def next(self) -> Token: ...
    @abstractmethod
    def peek(self, count: int) -> list[str]: ...
    @abstractmethod
    def take(self) -> Token: ...
    @abstractmethod
    def accept(self, *texts: str) -> Token | None: ...
    @abstractmethod
    def expect(self, text: str) -> None: ...
    @abstractmethod
    def relation(self) -> Node: ...
    @abstractmethod
    def sum(self) -> Node: ...
    @abstractmethod
    def product(self) -> Node: ...
    @abstractmethod
    def atom(self) -> Node: ...
    @abstractmethod
    def bracket(self) -> tuple[Node, ...]: ...
    @abstractmethod
    def attempt(self, parse: Callable[[], Node | None], *, keep: bool = True) -> Node | None: ...

    def at_differential(self) -> bool:
        return self.integrals > 0 and bool(_DIFFERENTIAL.fullmatch(self.next.text))

    def operator(self, token: Token, before: str) -> Node:
        name, (_, underscore, letter) = str(operator_of(token)), token.text.partition("_")
        if name == "Int":
            return self._integral(token, bool(underscore))
        if not underscore and self.next.text in CLOSERS and not self._has_prefix_range():
            return self._with_arguments(name, token)
        wrap = [self._range(_named(letter, token.at))] if letter else self._ranges()
        body = self._operand(
            token, [index for index, _ in wrap], name == "product" or before in ("/", "^")
        )
        for _, around in reversed(wrap):
            body = around(name, body)
        return body

    def _has_prefix_range(self) -> bool:
        """As in Sum{k=0..n} f(k), where the bracket holds no term."""

        def only_a_range() -> Node | None:
            items = self.bracket()
            return items[0] if all(map(_is_range, items)) else None

        return self.attempt(only_a_range, keep=False) is not None

    def _ranges(self) -> list[_Range]:
        if self.next.text not in CLOSERS:
            raise self.next.error(f"{_USAGE}, as in Sum_{{k=0..n}}")
        closer = CLOSERS[self.take().text]
        found: list[_Range] = []
        waiting: list[Node] = []
        self.depth += 1
        while not (found or waiting) or self.accept(","):
            if found and self.peek(2)[1] in ("even", "odd"):
                found.append(_of_parity(self.take(), self.take().text == "odd"))
                continue
            index, low, high = self._limits()
            if str(index) not in map(str, waiting):
                waiting.append(index)
            elif len(waiting) > 1:
                raise index.error("give each index its own range, as in j=0..n, i=0..j")
            if low or high or self.next.text != ",":
                if low and not high and self.peek(2) == [closer, "^"]:
                    self.expect(closer)
                    self.expect("^")
                    high, closer = self.atom(), ""
                found += [self._range(x, low, high) for x in waiting]
                waiting = []
        if closer:
            self.expect(closer)
        self.depth -= 1
        return found

    def _limits(self) -> tuple[Node, Node | None, Node | None]:
        """k=a..b, a <= k <= b, k >= a, or k alone."""
        first = self.sum()
        if self.accept("="):
            low = self.sum()
            # From n, such a list may count down.
            if self.peek(3) == [",", "..", ","] and str(low) in ("0", "1", "2"):
                self.take(), self.take(), self.take()
                return first, low, self.sum()
            if self.accept(".."):
                return first, low, self.sum()
            if self.peek(2)[1] != "^":
                raise first.error(_USAGE)
            return first, low, None
        if sign := self.accept(">=", ">"):
            return first, _moved(self.sum(), sign.text == ">"), None
        if sign := self.accept("<=", "<"):
            index = self.sum()
            if not (other := self.accept("<=", "<")):
                raise first.error("give both limits, as in 0 <= k <= n")
            high = self.sum()
            if self.next.text in ("<=", "<"):
                raise first.error("give each index its own range, as in j=0..n, i=0..j")
            return index, _moved(first, sign.text == "<"), _moved(high, -(other.text == "<"))
        return first, None, None

    @staticmethod
    def _range(index: Node, low: Node | None = None, high: Node | None = None) -> _Range:
        infinite = _named("oo", index.at)
        ends = low or Sum(index.at, (infinite,), (True,)), high or infinite
        return str(index), lambda name, body: bound(name, body, index, *ends)

    def _operand(self, token: Token, names: Sequence[str], ends_at_factor: bool) -> Node:
        """It takes the terms in which its index occurs. After them, it must clearly end."""

        def is_inside(node: Node) -> bool:
            return bool(set(syntax.names(node)) & set(names))

        def further() -> Node | None:
            sign = self.accept("+", "-")
            term = sign and self.product()
            return (
                Sum(term.at, (term,), (sign.text == "-",))
                if sign and term and is_inside(term)
                else None
            )

        terms = [self.product()]
        bracketed = self.bracketed is terms[0]
        last = terms[0].children[-1] if isinstance(terms[0], Product) else terms[0]
        unclear = ends_at_factor and last is not terms[0] and not is_inside(last)
        while more := self.attempt(further):
            terms.append(more)
        follows = self.next.text in ("+", "-") and not _starts_an_operator(self.peek(3)[1:])
        if (
            self.next.text in ("mod", "%", "//")
            or (follows and not (bracketed and len(terms) == 1))
            or (unclear and not bracketed)
            or (ends_at_factor and len(terms) > 1)
        ):
            raise token.error(
                "it is not clear where this ends; put it in brackets together with its term, as"
                " in (Sum_{k=0..n} k) + 1, or bracket the whole term"
            )
        signs = (False, *(term.negated[0] for term in terms[1:] if isinstance(term, Sum)))
        parts = (terms[0], *(term.children[0] for term in terms[1:]))
        return Sum(token.at, parts, signs) if terms[1:] else terms[0]

    def _with_arguments(self, name: str, token: Token) -> Node:
        """Mathematica lists the outermost index first, and SymPy the innermost."""
        is_mathematica = self.next.text == "["
        items = self.bracket()
        match items:
            case (Equation(children=(index, low)), high, body) if not isinstance(low, Span):
                return _stepping(name, body, index, low, high)
            case (body, Name() as index, low, high):
                return _stepping(name, body, index, low, high)
            case (first, body) if _is_range(first):
                items = body, first
        if len(items) < 2 or (len(items) > 2 and any(map(_is_range, items))):
            raise token.error(f"expected {name}(term, k=0..n)")
        body, *ranges = items
        for stated in reversed(ranges) if is_mathematica else ranges:
            match stated:
                case Equation(children=(index, Span(children=(low, high)))):
                    body = _stepping(name, body, index, low, high)
                case Listing(children=(index, low, high)):
                    body = _stepping(name, body, index, low, high)
                case Listing(children=(index, high)) if is_mathematica:
                    body = _stepping(name, body, index, trees.fraction(fmpq(1), index.at), high)
                case _:
                    raise stated.error(_USAGE)
        return body

    def _integral(self, token: Token, has_limits: bool) -> Node:
        """From 0 to the variable of the series."""
        ends: Sequence[Node | None] = ()
        dummy: Node | None = None
        if has_limits:
            closer = CLOSERS.get(self.take().text, "}")
            dummy, *ends = self._limits()
            self.expect(closer)
        elif self.next.text in CLOSERS and (listed := self.attempt(self._listed_integral)):
            body, dummy, *ends = listed.children
            return _from_zero(body, dummy, ends, token)
        self.integrals += 1
        body = self.sum()
        if not self.at_differential() or (dummy and f"d{dummy}" != self.next.text):
            raise token.error("an integral must end with its dx, as in Integral_{t=0..x} f(t) dt")
        self.integrals -= 1
        return _from_zero(body, _named(self.take().text[1], token.at), ends, token)

    def _listed_integral(self) -> Node | None:
        match self.bracket():
            case (body, Name() as dummy):
                return Listing(body.at, (body, dummy))
            case (body, Name() as dummy, low, high):
                return Listing(body.at, (body, dummy, low, high))
            case (body, Equation(children=(dummy, Span() as ends))):
                return Listing(body.at, (body, dummy, *ends.children))
            case (body, Listing(children=(_, _, _)) as stated):
                return Listing(body.at, (body, *stated.children))
        return None

    def extraction(self) -> Node | None:
        """[x^n] f, or [x^n y^n] f."""
        opening, text = self.next, " ".join(self.peek(3))
        if not re.match(r"\[ (\( [qt-z]{1,6}\b|[qt-z] \^)", text):
            return None

        def before_an_operand() -> Node | None:
            items = self.bracket()
            return None if self.next.text in (",", ")") else Listing(opening.at, items)

        inside = self.attempt(before_an_operand, keep=False)
        powers = _powers(inside.children[0]) if inside and len(inside.children) == 1 else None
        if not powers:
            return None
        before = self.last.text
        self.bracket()
        self.accept("*")
        body = self._operand(opening, [str(x) for x, _ in powers], before in ("/", "^"))
        for variable, exponent in powers:
            body = coefficient(body, variable, exponent)
        return body


def coefficient(body: Node, variable: Node, exponent: Node) -> Node:
    return Call(body.at, (body, Equation(variable.at, (variable, exponent))), "coefficient")


def _powers(monomial: Node) -> list[tuple[Node, Node]] | None:
    found = []
    for part in monomial.children if isinstance(monomial, Product) else [monomial]:
        base = part.children[0] if isinstance(part, Power) else part
        names = base.children if isinstance(base, Product) else [base]
        has_divisor = any(isinstance(x, Product) and any(x.divides) for x in (base, monomial))
        if base is part or has_divisor or not all(isinstance(name, Name) for name in names):
            return None
        found += [(name, part.children[1]) for name in names]
    return found


def _is_range(node: Node) -> bool:
    return isinstance(node, Equation) and isinstance(node.children[-1], Span)


def _starts_an_operator(texts: Sequence[str]) -> bool:
    """A second sum after a sign is beside the first."""
    return bool(texts) and texts[0].partition("_")[0] in OPERATORS


def _may_be_a_fraction(node: Node) -> bool:
    if isinstance(node, Call) and node.name in ("floor", "ceiling"):
        return False
    divides = isinstance(node, Product) and any(node.divides)
    has_exponent = isinstance(node, Power) and not isinstance(node.children[1], syntax.Number)
    is_other = isinstance(node, Call) and node.name not in ("min", "max", "abs", "mod")
    return divides or has_exponent or is_other or any(map(_may_be_a_fraction, node.children))


def _moved(node: Node, amount: int) -> Node:
    """To the next integer above it, or below it."""
    if amount and _may_be_a_fraction(node):
        node = Call(node.at, (node,), "floor" if amount > 0 else "ceiling")
    one = trees.fraction(fmpq(1), node.at)
    return Sum(node.at, (node, one), (False, amount < 0)) if amount else node


def _stepping(name: str, body: Node, index: Node, low: Node, high: Node) -> Node:
    """Most systems count up from the lower limit, even if it is no integer."""
    if _may_be_a_fraction(low):
        raise low.error(
            "this limit may not be an integer; write it with ceiling(...) or floor(...)"
        )
    return bound(name, body, index, low, high)


def _of_parity(letter: Token, is_odd: bool) -> _Range:
    def around(name: str, body: Node) -> Node:
        cases = [body, trees.fraction(fmpq(name == "product"), body.at)]
        return Call(
            body.at, (_named(letter.text, letter.at), *cases[:: -1 if is_odd else 1]), "cases"
        )

    return letter.text, around


def _from_zero(body: Node, dummy: Node, ends: Sequence[Node | None], token: Token) -> Node:
    variable = ends[1] if ends else dummy
    is_plain = isinstance(variable, Name) and isinstance(dummy, Name)
    if not variable or not is_plain or (ends and str(ends[0]) != "0"):
        raise token.error("an integral must run from 0 to the variable of the series")
    if variable != dummy and str(variable) in syntax.names(body):
        raise token.error(f"take {variable} out of this integral, which is over {dummy}")
    return Call(token.at, (trees.substituted(body, {str(dummy): variable}), variable), "Int")
