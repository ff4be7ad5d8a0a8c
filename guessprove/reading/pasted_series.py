"""A truncated series as Maple, Mathematica, PARI, SymPy or Sage prints it.

It is a sum of monomials in one variable. A missing power is a zero term, and the O-term says
where the terms end. Nothing is multiplied out, and doubt is an error.
"""

import re
from dataclasses import dataclass
from typing import NoReturn

from flint import fmpq, fmpz

from guessprove import limits
from guessprove.errors import InputError

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789-")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_ORDERS = ("O", "Order")
_DOTS = ("...", "…")

_TOKEN = re.compile(r"[0-9]+|[^\W\d]\w*|\*\*|\.\.\.|\S")
_LABEL = re.compile(r"\s*(?:Out\[[0-9]+\]\s*[:=]|[^\n=+]{0,40}=|[OG.g]+f\.:)")
_MAPLE_CALL = re.compile(r"\s*series\((.*),\s*\w+(?:\s*=\s*0)?,\s*[0-9]+\)\s*", re.DOTALL)
# An O-term or dots. A sum that ends in a power counts too, to get the message that asks for one.
_ENDING = re.compile(
    r"\+\s*(?:(?:O|Order)\s*[(\[][^+\n]{0,40}|\.\.\.|…)\Z"
    rf"|[-+*0-9 ][^\W\d]\w*(?:\^|\*\*|[{_SUPERSCRIPTS}])[^,;\n]*;?\Z"
)

Monomial = tuple[fmpq, int]


@dataclass(frozen=True)
class _Token:
    text: str
    line: int
    after_space: bool


def is_series(text: str) -> bool:
    return bool(_ENDING.search(text.rstrip()[-300:]))


def read_series(text: str) -> tuple[list[fmpq], int | None]:
    """The terms, and the first index if that is negative."""
    reader = _Reader(_tokens(text))
    found, stop = reader.series()
    first = min([0, *found])
    limits.require(stop - first, limits.TERMS, "the number of terms")
    return [found.get(power, fmpq(0)) for power in range(first, stop)], first or None


def _tokens(text: str) -> list[_Token]:
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda high: "^" + high[0].translate(_LOWERED), text)
    start = label.end() if (label := _LABEL.match(text)) else 0
    stop = len(text.rstrip(";: \t\n") if text.rstrip().endswith("...") else text.rstrip(";:. \t\n"))
    if call := _MAPLE_CALL.fullmatch(text, start, stop):
        start, stop = call.span(1)
    tokens, carried = [], ""
    # Maple and Mathematica break a long number with a backslash.
    for number, line in enumerate(text[start:stop].split("\n"), 1 + text.count("\n", 0, start)):
        line = carried + line.strip()
        carried = line[:-1] if line.endswith("\\") else ""
        for match in () if carried else _TOKEN.finditer(line):
            spaced = match.start() == 0 or line[match.start() - 1].isspace()
            tokens.append(_Token(match[0], number, spaced))
    return [*tokens, _Token("", text.count("\n", 0, stop) + 1, True)]


class _Reader:
    def __init__(self, tokens: list[_Token]):
        self._tokens = tokens
        self._position = 0
        self._variable: str | None = None

    def series(self) -> tuple[dict[int, fmpq], int]:
        """The coefficient of each power that is written, and the first power that is unknown."""
        found: dict[int, fmpq] = {}
        while True:
            sign = self._take("+", "-")
            if found and not sign:
                self._fail("the series needs a last term such as + O(x^10), to say where it ends")
            if self._next in (*_ORDERS, *_DOTS):
                break
            coefficient, power = self._product(0)
            if self._next not in ("+", "-", ""):
                self._unexpected()
            if power in found:
                self._fail(f"the power {power} comes twice")
            found[power] = -coefficient if sign == "-" else coefficient
        highest = max(found, default=-1)
        stop = highest + 1 if self._take(*_DOTS) else self._order()
        if self._next:
            self._unexpected()
        if highest >= stop:
            self._fail(f"the power {highest} is not below that of the O-term")
        return found, stop

    def _order(self) -> int:
        """O(x^10), or O[x]^10."""
        self._take(*_ORDERS)
        if self._next not in _BRACKETS:
            self._unexpected()
        coefficient, power = self._factor(0)
        power *= self._exponent()
        if coefficient != 1 or power < 1:
            self._fail("the O-term must hold a positive power of the variable, as O(x^10) does")
        return power

    def _product(self, depth: int) -> Monomial:
        coefficient, power = self._factor(depth)
        operator = None
        while True:
            after_division = operator == "/"
            operator = self._take("*", "/")
            if operator is None and not (self._next.isidentifier() or self._next == "("):
                return coefficient, power
            if operator is None and after_division and not self._token.after_space:
                self._fail("it is not clear what is divided; write it as 1/2*x or as 1/(2*x)")
            scale, exponent = self._factor(depth)
            if operator != "/":
                coefficient, power = coefficient * scale, power + exponent
            elif scale:
                coefficient, power = coefficient / scale, power - exponent
            else:
                self._fail("a term divides by zero")

    def _factor(self, depth: int) -> Monomial:
        if self._next.isascii() and self._next.isdigit():
            return fmpq(fmpz(self._advance())), 0
        if self._next.isidentifier() and self._next not in _ORDERS:
            self._variable = self._variable or self._next
            if self._next != self._variable:
                self._fail(f"'{self._next[:30]}' is not the variable {self._variable[:30]}")
            self._advance()
            return fmpq(1), self._exponent()
        if depth > limits.NESTING or not (bracket := self._take(*_BRACKETS)):
            self._unexpected()
        sign = -1 if self._take("-") else 1
        coefficient, power = self._product(depth + 1)
        self._close(bracket)
        return sign * coefficient, power

    def _exponent(self) -> int:
        if not self._take("^", "**"):
            return 1
        bracket = self._take(*_BRACKETS)
        sign = -1 if self._take("-") else 1
        if not re.fullmatch("[0-9]{1,18}", self._next):
            self._unexpected()
        exponent = sign * int(self._advance())
        if bracket:
            self._close(bracket)
        return exponent

    def _close(self, bracket: str) -> None:
        if not self._take(_BRACKETS[bracket]):
            self._unexpected()

    @property
    def _token(self) -> _Token:
        return self._tokens[self._position]

    @property
    def _next(self) -> str:
        return self._token.text

    def _advance(self) -> str:
        self._position += 1
        return self._tokens[self._position - 1].text

    def _take(self, *texts: str) -> str | None:
        return self._advance() if self._next in texts else None

    def _unexpected(self) -> NoReturn:
        around = self._tokens[max(self._position - 5, 0) : self._position + 1]
        shown = "".join(" " * token.after_space + token.text[:20] for token in around).strip()
        self._fail(
            f"the series cannot be read at '{shown}'; each term must be an exact number times a"
            " whole power of the variable, as in 3/8*x^4"
        )

    def _fail(self, message: str) -> NoReturn:
        raise InputError(f"line {self._token.line}: {message}")
