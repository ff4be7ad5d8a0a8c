"""The characters of a formula, as numbers, names and symbols."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from guessprove import limits
from guessprove.language.syntax import FormulaError, FormulaLimit
from guessprove.reading.files import FULL_WIDTH

# One character for one, so that positions in messages stay true.
LOOKALIKES = str.maketrans("−–—‐‑×·⋅∗′’\u200b\ufeff", "-----****''  ") | FULL_WIDTH
CLOSERS = {"(": ")", "[": "]", "{": "}"}
INDEX_LETTERS = "nkmijlN"

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "{}")
_TOKEN = re.compile(
    r"(?P<gap>\s*)(?:(?P<number>(?![0-9]F[0-9][(\[])[0-9]+(?:\.[0-9]+)?)"
    rf"|(?P<name>[^\W\d_{_RAISED}](?:[A-Za-z0-9_]|[₀-₉](?![0-9]))*"
    rf"(?:(?<=_)\{{(?:[0-9]+|[a-z])\}})?|[√∞]|[∑∏∫]_?|[0-9]F[0-9])|(?P<raised>[{_RAISED}]+)"
    r"|(?P<symbol>\*\*|==|:=|!!|'+|(?<=[a-z])\$(?=[0-9])|\.{2,3}|[<>]=?|//"
    r"|[-+*/^!=,;:()[\]{}|%\\⌊⌋⌈⌉≤≥…])|(?P<other>\S))"
)
_SAME = {
    "**": "^",
    "==": "=",
    ":=": "=",
    ";": ",",
    "$": ",",
    "...": "..",
    "…": "..",
    "≤": "<=",
    "≥": ">=",
    "\\": "//",
}
_SUBSCRIPTED = re.compile(rf"(?<![A-Za-z])([A-Za-z])_(?:[{INDEX_LETTERS}]\b|[({{][^)}}]*[a-z])")


@dataclass(frozen=True)
class Token:
    """A `term` is a letter with a subscript, which follows it in brackets."""

    kind: Literal["number", "decimal", "name", "term", "symbol", "end"]
    text: str
    at: int
    gap: str = ""

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.at)


def tokenise(text: str, start: int, end: int, has_terms: bool = True) -> list[Token]:
    """The brackets of the result are balanced. Where there are no terms, x_i is a plain name."""
    sequences = set(_SUBSCRIPTED.findall(text)) if has_terms and "_" in text[start:end] else set()
    tokens: list[Token] = []
    for found in _TOKEN.finditer(text, start, end):
        at, gap = found.end("gap"), found["gap"]
        if found["other"]:
            raise FormulaError(f"unexpected character {found['other']!r}", at)
        if found["raised"]:
            digits = "".join(str(_RAISED.index(digit)) for digit in found["raised"])
            tokens += [Token("symbol", "^", at), Token("number", digits, at)]
        elif (name := found["name"]) and name[1:2] == "_" and name[0] in sequences:
            tokens += _subscripted(Token("term", name[0], at, gap), name[2:], text, found.end())
        elif name == "mod":
            tokens.append(Token("symbol", name, at, gap))
        elif name:
            _require_letter(name[0], at)
            tokens.append(Token("name", name.translate(_LOWERED), at, gap))
        elif found["number"]:
            tokens.append(Token("number", found["number"], at, gap))
        else:
            tokens.append(Token("symbol", _SAME.get(found["symbol"], found["symbol"]), at, gap))
    _require_balanced(tokens)
    return tokens


def _require_letter(character: str, at: int) -> None:
    """To a pattern, ½ and ⁿ are letters too."""
    if unicodedata.category(character) in ("No", "Nl", "Lm"):
        raise FormulaError(
            f"unexpected character {character!r}; write a fraction as (1/2), a power as 2^n and an"
            " index as a(n)",
            at,
        )


def _subscripted(letter: Token, index: str, text: str, end: int) -> Iterator[Token]:
    yield letter
    if index := index.strip("{}"):
        if re.compile("[-+][0-9]").match(text, end) or not (index.isdigit() or len(index) == 1):
            raise letter.error("it is not clear where this index ends; write a(n+1), or a(n) + 1")
        yield Token("symbol", "(", letter.at)
        yield Token("number" if index.isdigit() else "name", index, letter.at + 2)
        yield Token("symbol", ")", letter.at)


def _require_balanced(tokens: Sequence[Token]) -> None:
    opened: list[Token] = []
    for token in tokens:
        if token.text in CLOSERS:
            opened.append(token)
        elif token.text in CLOSERS.values() and not (
            opened and CLOSERS[opened.pop().text] == token.text
        ):
            raise token.error(f"this '{token.text}' closes no bracket")
        if len(opened) > limits.NESTING:
            raise FormulaLimit(f"brackets are nested more than {limits.NESTING} deep", token.at)
    if opened:
        raise opened[-1].error("this bracket is never closed")


def inside(tokens: Sequence[Token], opening: int, most: int | None = None) -> list[Token]:
    """The tokens within the bracket at this position, if it is one; at `most` so many."""
    depth = 0
    for position in range(opening, len(tokens)):
        text = tokens[position].text
        depth += (text in CLOSERS) - (text in (")", "]", "}"))
        if depth == 0 or position - opening - 1 == most:
            return list(tokens[opening + 1 : position])
    return []
