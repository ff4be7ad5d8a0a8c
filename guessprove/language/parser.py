"""Text to syntax tree."""

import re
from functools import cache
from pathlib import Path
from typing import Any, cast

from flint import fmpq, fmpz
from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from guessprove import limits
from guessprove.language import syntax
from guessprove.language.syntax import FormulaError, Node
from guessprove.language.tokens import Juxtaposition

# One character for one, so that positions in messages stay true.
LOOKALIKES = str.maketrans("−–‐‑×·⋅∗′’\u200b\ufeff", "----****''  ") | {
    c + 0xFEE0: c for c in range(33, 127)
}
# Other ways to write 2^(2n), a(n-1), F(t,u) and F'(x), each rewritten at the same length.
_SPELLINGS = {
    r"\^\{([^{}]*)\}": r"^(\1)",
    r"\ba_\{([^{}]*)\}": r"a( \1)",
    r"(?<=\w\([txz]);": ",",
    r"\bd([A-Z])/d([txz])\b(?!\s*(?:\^|\*\*))": r"\1'(\2)",
    r"\bd([A-Z])\(([txz])\)/d\2\b(?!\s*(?:\^|\*\*))": r"\1'(\2)   ",
}
_UNSUPPORTED = {
    "a sum over an index": r"\b[Ss]um(?![a-z])|[∑Σ]",
    "a product over an index": r"\b[Pp]rod(uct)?(?![a-z])|∏",
    "an integral": r"\b[Ii]nt(egra(l|te))?(?![a-z])|∫",
    "floor, ceiling or rounding": r"\b([Ff]loor|[Cc]eil(ing)?|[Rr]ound)\b|[⌊⌈]",
    "an exponential generating function (e.g.f.)": r"\b[Ee]\.\s?[Gg]\.\s?[Ff]\b",
    "a congruence": r"\bmod\b|≡",
    "an asymptotic estimate": r"~",
    "a reference to another OEIS entry": r"\bA[0-9]{6}\b",
    "a hypergeometric series": r"\b[Hh]ypergeom\w*|\b[0-9]F[0-9]\(",
    "'!=' (after a factorial, put a space before '=')": r"!=",
    "a number with an exponent, such as 1e2": r"(?<![A-Za-z_0-9])[0-9]+[eE][0-9]",
    "an ellipsis": r"\.\.|…",
}


class _Builder(Transformer[Token, Node]):
    def number(self, items: list[Token]) -> Node:
        whole, _, decimals = items[0].partition(".")
        value = fmpq(fmpz(whole + decimals), fmpz(10) ** len(decimals))
        return syntax.Number(_start(items[0]), (), value)

    def name(self, items: list[Token]) -> Node:
        return syntax.Name(_start(items[0]), (), str(items[0]), sum(map(len, items[1:])))

    def call(self, items: list[Any]) -> Node:
        name = "sqrt" if items[0] == "√" else str(items[0])
        return syntax.Call(_start(items[0]), items[-1].children, name, sum(map(len, items[1:-1])))

    def brackets(self, items: list[Any]) -> Node:
        return syntax.Listing(_start(items[0]), tuple(items[1:-1]))

    def group(self, items: list[Node]) -> Node:
        return items[0].children[0] if len(items[0].children) == 1 else items[0]

    def factorial(self, items: list[Any]) -> Node:
        return syntax.Factorial(items[0].at, (items[0],), items[1] == "!!")

    def power(self, items: list[Node]) -> Node:
        return syntax.Power(items[0].at, tuple(items))

    def signed(self, items: list[Any]) -> Node:
        sign, value = items
        return syntax.Sum(_start(sign), (value,), (True,)) if sign == "-" else cast(Node, value)

    def product(self, items: list[Any]) -> Node:
        divides = (False, *(sign == "/" for sign in items[1::2]))
        first = items[0]
        if isinstance(first, syntax.Sum) and first.negated == (True,):
            # -2*x is written back without brackets.
            inner = syntax.Product(first.at, (first.children[0], *items[2::2]), divides)
            return syntax.Sum(first.at, (inner,), (True,))
        return syntax.Product(first.at, tuple(items[::2]), divides)

    def sum(self, items: list[Any]) -> Node:
        first = items[0]
        negated = isinstance(first, syntax.Sum) and first.negated == (True,)
        terms = (first.children[0] if negated else first, *items[2::2])
        return syntax.Sum(first.at, terms, (negated, *(sign == "-" for sign in items[1::2])))

    def pair(self, items: list[Node]) -> Node:
        return syntax.Pair(items[0].at, tuple(items))

    def relation(self, items: list[Node]) -> Node:
        return syntax.Equation(items[0].at, tuple(items))


def _start(token: Token) -> int:
    return token.start_pos or 0


@cache
def _parser(within: str) -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(
        grammar, parser="lalr", lexer="basic", postlex=Juxtaposition(within), transformer=_Builder()
    )


def parse(text: str, within: str = "") -> Node:
    """Raises FormulaError; call it within `syntax.located(text)`."""
    limits.require(len(text), limits.FORMULA_LENGTH, "the length of the formula")
    text = text.translate(LOOKALIKES)
    refuse_unsupported(text)
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    _check_brackets(text)
    try:
        return cast(Node, _parser(within).parse(text))
    except UnexpectedCharacters as error:
        raise FormulaError(
            f"unexpected character {error.char!r}", error.pos_in_stream or 0
        ) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            ending = "the formula ends too early" if text.strip() else "the formula is empty"
            raise FormulaError(ending, len(text.rstrip())) from None
        raise FormulaError(f"unexpected '{error.token[:20]}'", _start(error.token)) from None


def refuse_unsupported(text: str) -> None:
    for what, pattern in _UNSUPPORTED.items():
        if found := re.search(pattern, text):
            raise FormulaError(f"unsupported notation: {what}", found.start())


def _check_brackets(text: str) -> None:
    opened: list[re.Match[str]] = []
    for bracket in re.finditer(r"[][()]", text):
        if bracket[0] in "([":
            opened.append(bracket)
        elif not opened or opened.pop()[0] + bracket[0] not in ("()", "[]"):
            raise FormulaError(f"this '{bracket[0]}' closes no bracket", bracket.start())
        if len(opened) > limits.NESTING:
            message = f"brackets are nested more than {limits.NESTING} deep"
            raise syntax.FormulaLimit(message, bracket.start())
    if opened:
        raise FormulaError("this bracket is never closed", opened[-1].start())
