"""What the names in a formula are: which multiply a bracket, and which are several run together."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from guessprove.reading.tokens import CLOSERS, INDEX_LETTERS, Token, inside
from guessprove.reading.vocabulary import FUNCTIONS, OEIS_NUMBER

# Every name is a variable; names are plain words; a formula in n; in t; in t and u.
Setting = Literal["variables", "words", "terms", "series", "catalytic"]

SERIES_VARIABLES = ("t", "x", "z")
SHORT = re.compile(r"[^\W\d_]_?[0-9]{0,3}")
_USUAL = {"variables": "tuvwxyz", "words": "", "terms": "n", "series": "txz", "catalytic": "tuvxz"}
_MAX_GLUED = 40
_CONSTANTS = {"Pi", "pi", "phi", "EulerGamma"}
_LETTER_INDEXED = re.compile(r"[^\W\d_]_[a-z]")


@dataclass(frozen=True)
class Declared:
    """What a label such as "G.f. t(x) satisfies" says of its letters."""

    series: tuple[str, ...] = ()
    variable: str | None = None


@dataclass(frozen=True)
class Letters:
    """`known` are the names that stand alone somewhere in the line, or are usual here.

    `words` are the longer names that stand alone. D is Maple's derivative if it `differentiates`.
    """

    setting: Setting
    variables: frozenset[str]
    known: frozenset[str]
    applied: frozenset[str]
    words: frozenset[str]
    differentiates: bool

    @staticmethod
    def of(
        setting: Setting, tokens: Sequence[Token], others: Sequence[Token], declared: Declared
    ) -> Letters:
        """`others` are the tokens of the rest of the line."""
        every = [*tokens, *others]
        alone = {t.text for t in every if t.kind in ("name", "term") and SHORT.fullmatch(t.text)}
        calls = list(_applications(every))
        differentiates = setting == "series" and "D" not in declared.series and _is_maple_d(every)
        applied = {name for name, argument in calls if _is_plainly_applied(name, argument)}
        applied -= {"D"} if differentiates else set()
        variables = set(_USUAL[setting])
        if setting == "terms":
            variables |= (alone & set(_bare(every))) - _used_as_sequences(every, calls)
            variables -= _names_of_models(tokens)
        elif setting == "series":
            applied |= {t.text for t, after in _pairs(every) if after.text.startswith("'")}
            variables |= {argument[0] for name, argument in calls if name in applied and argument}
            variables |= {declared.variable or ""}
            variables = {x for x in variables - applied - set(declared.series) if x.isalpha()}
            alone |= set(declared.series)
        elif setting == "catalytic":
            applied = {name for name, argument in calls if "," in argument}
            arguments = (a for name, a in calls if name in applied or name[0].isupper())
            variables |= {x for a in arguments for x in a[::2] if len(a) < 4 and x.islower()}
            variables |= {name for name in alone if re.fullmatch("z[0-9]+", name)}
        elif setting == "variables":
            alone |= {t.text for t in every if _LETTER_INDEXED.fullmatch(t.text)}
        words = frozenset(name for name in _bare(every) if name.isalpha() and len(name) > 1)
        known = frozenset(alone | variables)
        return Letters(
            setting, frozenset(variables), known, frozenset(applied), words, differentiates
        )

    def with_names(self, parameters: Collection[str]) -> Letters:
        """These are known, and multiply what follows."""
        variables = (self.variables | {*parameters}) - ({"a"} & {*parameters})
        return replace(self, variables=variables, known=self.known | {*parameters})

    def multiplies(self, name: str, bracket: Sequence[str]) -> bool:
        """Whether a name before a bracket with these first tokens is a factor, and no function."""
        if self.setting == "variables":
            is_variable = len(name) <= 2 or name in self.known | self.words
            return is_variable and name not in FUNCTIONS
        if name in self.variables:
            return self.setting != "catalytic" or "," not in bracket[:2]
        # A series is never applied to 1 - x. But S(S - 1) may well be a composition.
        return (
            self.setting == "series"
            and name not in self.applied | FUNCTIONS
            and len(name) <= 2
            and not (name == "D" and self.differentiates)
            and (starts_like_a_factor(bracket) or (name == "y" and bracket[0] == "y"))
        )

    def split(self, token: Token, following: str) -> list[Token]:
        """A name that is made of known ones is their product, or an error."""
        name = token.text
        whole = name in self.known | FUNCTIONS | _CONSTANTS or OEIS_NUMBER.fullmatch(name)
        if whole or self.setting == "words" or len(name) > _MAX_GLUED:
            return [token]
        parts = self._parts(name, following)
        fresh = [part for part in parts if not self._is_known(part)]
        if len(parts) == 1 or not all(
            SHORT.fullmatch(part) or _LETTER_INDEXED.fullmatch(part) for part in fresh
        ):
            return [token]
        if fresh and not self._may_be_new(fresh, parts, following):
            if self.setting == "variables" and self._may_be_a_product(parts, fresh):
                raise token.error(f"write '{name}' with * if it is a product, or rename it")
            return [token]
        if len(set(parts)) < len(parts):
            raise token.error(f"write '{name}' with * or ^ if it is a product, or rename it")
        for part, after in itertools.pairwise(parts):
            if self._is_series(part) and after in self.variables:
                raise token.error(
                    f"'{name}' may be a derivative or a product; write {part[0]}' or"
                    f" {part[0]}*{after}"
                )
        starts = [token.at + len("".join(parts[:k])) for k in range(len(parts))]
        return [Token("name", part, at) for part, at in zip(parts, starts, strict=True)]

    def _parts(self, name: str, following: str) -> list[str]:
        """Letters with their digits; before a bracket, the last may be a function."""
        functions = "|".join(sorted(filter(str.isascii, FUNCTIONS), key=len, reverse=True))
        if self.setting == "catalytic":
            functions += r"|[A-Z]_?(?P<u>[a-z])(?P=u)*"
        tail = re.search(f"(?:{functions})$", name) if following in CLOSERS else None
        head = name[: tail.start()] if tail else name
        indexed = f"{_LETTER_INDEXED.pattern}|" * (self.setting == "variables")
        return re.findall(rf"{indexed}[^\W\d_]_?[0-9]*|.", head) + ([tail[0]] if tail else [])

    def _is_known(self, part: str) -> bool:
        return part in self.known | FUNCTIONS or (
            self.setting == "catalytic" and part[0] in self.known and part[0].isupper()
        )

    def _may_be_new(self, fresh: list[str], parts: list[str], following: str) -> bool:
        """The unknown may occur only here, as in 2xF; and x1x2 or x_1y is never one variable."""
        if self.setting == "variables":
            return all(len(part) > 1 for part in parts) or all(
                re.fullmatch("._[0-9]+", part) for part in fresh
            )
        if self.setting == "terms":
            return fresh == parts[-1:] and following in CLOSERS
        return len(fresh) == 1 and any(part in self.variables for part in parts)

    def _may_be_a_product(self, parts: list[str], fresh: list[str]) -> bool:
        """Whether the letters of this name are seen elsewhere, so that it is no mere word."""
        if any(part[-1].isdigit() for part in parts[:-1]):
            return True
        if len(parts) > 3:
            return len(fresh) == 1
        elsewhere = "".join(word for word in self.words - {"".join(parts)} if len(word) <= 3)
        return (
            any(part in self.known - self.variables for part in parts)
            or (parts[0] in self.variables and parts[-1][-1].isdigit())
            or (len(set(parts)) > 1 and all(part in elsewhere for part in parts))
        )

    def _is_series(self, part: str) -> bool:
        return self.setting in ("series", "catalytic") and part not in self.variables


def starts_like_a_factor(bracket: Sequence[str]) -> bool:
    """Like (1 - x), which has a constant term, and unlike (-x) or (2x)."""
    return len(bracket) > 1 and bracket[0].isdigit() and bracket[0] != "0" and bracket[1] in "+-"


def index_letter(
    tokens: Sequence[Token], helpers: Collection[str], is_recurrence: bool = False
) -> str | None:
    """The index, if this is a formula about terms. Any letter serves in a known recurrence."""
    names = {token.text for token in tokens if token.kind == "name"}
    if "n" in names:
        return "n"
    for name, argument in _applications(tokens):
        for letter in filter(SHORT.fullmatch, argument) if SHORT.fullmatch(name) else ():
            is_index = letter in INDEX_LETTERS or (name == "a" and letter not in SERIES_VARIABLES)
            if letter not in (name, *helpers) and (is_index or is_recurrence):
                return letter
    return None


def _pairs(tokens: Sequence[Token]) -> Iterator[tuple[Token, Token]]:
    return zip(tokens, [*tokens[1:], Token("end", "", 0)], strict=False)


def _bare(tokens: Sequence[Token]) -> Iterator[str]:
    return (t.text for t, after in _pairs(tokens) if t.kind == "name" and after.text not in CLOSERS)


def _applications(tokens: Sequence[Token]) -> Iterator[tuple[str, list[str]]]:
    """Each short name before a bracket, with the first tokens in it."""
    for position, (token, after) in enumerate(_pairs(tokens)):
        short = token.kind in ("name", "term") and token.text not in FUNCTIONS
        if short and after.text in CLOSERS:
            yield token.text, [t.text for t in inside(tokens, position + 1, 4)]


def _is_maple_d(tokens: Sequence[Token]) -> bool:
    """D(y), D(A(x)) and D(x)(t) are derivatives. In a line with D(x) or a bare D, it is a name."""
    texts = [token.text for token in tokens]
    applied = {name for name, argument in _applications(tokens) if len(argument) == 1}
    for position in (k for k, text in enumerate(texts) if text == "D"):
        opening, letter, closing, *rest = (*texts[position + 1 : position + 7], "", "", "")
        is_series = letter in (*applied, "f", "g", "y") or (letter.isupper() and letter != "X")
        is_evaluated = rest[:3:2] == ["(", ")"]
        if opening not in CLOSERS or (closing == ")" and not (is_series or is_evaluated)):
            return False
    return True


def _used_as_sequences(tokens: Sequence[Token], calls: Sequence[tuple[str, list[str]]]) -> set[str]:
    """With b = 2^n, neither b(n) nor b(n-1) is plainly a product. With b = 2, b(n-1) is one."""
    pieces = (list(group) for _, group in itertools.groupby(tokens, lambda t: t.kind == "end"))
    varies = {
        piece[0].text: any(token.kind == "name" for token in piece[2:])
        for piece in pieces
        if len(piece) > 2 and piece[1].text == "="
    }
    return {
        name
        for name, argument in calls
        if name in varies
        and (varies[name] or len(argument) == 1)
        and set(argument) & set(INDEX_LETTERS) - set(varies)
    }


def _names_of_models(tokens: Sequence[Token]) -> set[str]:
    """As b is, in formula(..., b=gf(...))."""
    windows = zip(*(tokens[k:] for k in range(4)), strict=False)
    return {
        name.text
        for name, equals, word, bracket in windows
        if (equals.text, bracket.text) == ("=", "(")
        and re.fullmatch("[a-z_]{2,}", word.text)
        and word.text not in FUNCTIONS | {"sum", "product"}
    }


def _is_plainly_applied(name: str, argument: Sequence[str]) -> bool:
    """A(x) and x(t), but not x(A), which is a product."""
    return (
        len(argument) == 1
        and argument[0].isalpha()
        and argument[0] != name
        and (name not in SERIES_VARIABLES or argument[0] in SERIES_VARIABLES)
    )
