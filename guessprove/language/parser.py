"""Strict text to syntax tree. No `eval`, SymPy or FLINT parser ever sees a user's text."""

from functools import cache
from pathlib import Path
from typing import Any, cast

from flint import fmpq, fmpz
from lark import Lark, Token, Transformer, UnexpectedInput

from guessprove import limits
from guessprove.language import syntax
from guessprove.language.claims import Claim, Identity
from guessprove.language.syntax import Call, FormulaError, Node

# Spaces and explicit products make strict text longer than what was typed.
_GROWTH = 8


class _Builder(Transformer[Token, Any]):
    def model(self, items: list[Call]) -> Call:
        return items[0]

    def claim(self, items: list[Any]) -> Claim:
        identities = tuple(item for item in items if isinstance(item, Identity))
        return Claim(identities, tuple(items[len(identities) :]))

    def identity(self, items: list[Any]) -> Identity:
        left, right, *bound = items
        if bound and len(bound[-1]) > 18:
            raise FormulaError("the range begins too far out", _start(bound[-1]))
        return Identity(left, right, int("".join(bound)) if bound else None)

    def estimate(self, items: list[Node]) -> Identity:
        return Identity(items[0], items[1], is_estimate=True)

    def decimal(self, items: list[Token]) -> Node:
        return syntax.Decimal.of(str(items[0]), _start(items[0]))

    def binding(self, items: list[Any]) -> tuple[str, Call]:
        return str(items[0]), items[1]

    def sum(self, items: list[Any]) -> Node:
        at = _start(items[0]) if isinstance(items[0], Token) else items[0].at
        signed: list[Any] = ["+"] * (len(items) % 2) + items
        return syntax.Sum(at, tuple(signed[1::2]), tuple(sign == "-" for sign in signed[::2]))

    def product(self, items: list[Any]) -> Node:
        divides = (False, *(sign == "/" for sign in items[1::2]))
        return syntax.Product(items[0].at, tuple(items[::2]), divides)

    def power(self, items: list[Node]) -> Node:
        return syntax.Power(items[0].at, tuple(items))

    def factorial(self, items: list[Any]) -> Node:
        return syntax.Factorial(items[0].at, (items[0],), items[1] == "!!")

    def number(self, items: list[Token]) -> Node:
        return syntax.Number(_start(items[0]), (), fmpq(fmpz(str(items[0]))))

    def name(self, items: list[Token]) -> Node:
        return syntax.Name(_start(items[0]), (), str(items[0]), sum(map(len, items[1:])))

    def call(self, items: list[Any]) -> Node:
        return Call(_start(items[0]), tuple(items[1:]), str(items[0]))

    def listing(self, items: list[Any]) -> Node:
        return syntax.Listing(_start(items[0]), tuple(items[1:]))

    def equation(self, items: list[Node]) -> Node:
        return syntax.Equation(items[0].at, tuple(items))

    def bounded(self, items: list[Node]) -> Node:
        return self.equation([items[0], syntax.Span(items[1].at, tuple(items[1:]))])

    def formula(self, items: list[Node]) -> Node:
        return items[0]

    def pair(self, items: list[Node]) -> Node:
        return syntax.Pair(items[0].at, tuple(items))


def _start(token: Token) -> int:
    return token.start_pos or 0


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["model", "claim", "formula"], transformer=_Builder())


def _parse(text: str, start: str) -> Any:
    limits.require(len(text), _GROWTH * limits.FORMULA_LENGTH, "the length of the statement")
    try:
        return _parser().parse(text, start)
    except UnexpectedInput as error:
        at = max(error.pos_in_stream or 0, 0)
        raise FormulaError(f"this is not a {start} in the strict language", at) from None


def parse_model(text: str) -> Call:
    """Raises FormulaError; call it within `syntax.located(text)`."""
    return cast(Call, _parse(text, "model"))


def parse_claim(text: str) -> Claim:
    """Likewise."""
    return cast(Claim, _parse(text, "claim"))


def parse_formula(text: str) -> Node:
    return cast(Node, _parse(text, "formula"))
