"""What the names in a formula are: which multiply a bracket, and which are several run together."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from guessprove.reading.tokens import CLOSERS, INDEX_LETTERS, Token, inside
from guessprove.reading.vocabulary import FUNCTIONS, OEIS_NUMBER

# Every name is a variable; names are plain words; a formula in n; in t; in t and u.
Setting = Literal["variables", "words", "terms", "series", "catalytic"]

SERIES_VARIABLES = ("t", "x", "z")
SHORT = re.compile(r"[^\W\d_]_?[0-9]{0,3}")
_USUAL = {"variables": "tuvwxyz", "words": "", "terms": "n", "series": "txz", "catalytic": "tuvxz"}
_MAX_GLUED = 40


@dataclass(frozen=True)
class Letters:
    """`known` are the names that stand alone somewhere in the line, or are usual here."""

    setting: Setting
    variables: frozenset[str]
    known: frozenset[str]
    applied: frozenset[str]

    @staticmethod
    def of(setting: Setting, tokens: Sequence[Token], others: Sequence[Token] = ()) -> Letters:
        """`others` are the tokens of the rest of the line."""
        every = [*tokens, *others]
        alone = {t.text for t in every if t.kind in ("name", "term") and SHORT.fullmatch(t.text)}
        calls = list(_applications(every))
        applied = {name for name, argument in calls if _is_plainly_applied(name, argument)}
        variables = set(_USUAL[setting])
        if setting == "terms":
            variables |= alone & set(_bare(every))
        elif setting == "series":
            applied |= {t.text for t, after in _pairs(every) if after.text.startswith("'")}
            variables |= {argument[0] for name, argument in calls if name in applied and argument}
            variables = {name for name in variables - applied if name.isalpha()}
        elif setting == "catalytic":
            applied = {name for name, argument in calls if "," in argument}
            arguments = (a for name, a in calls if name in applied or name[0].isupper())
            variables |= {x for a in arguments for x in a[::2] if len(a) < 4 and x.islower()}
            variables |= {name for name in alone if re.fullmatch("z[0-9]+", name)}
        elif setting == "variables":
            alone |= {name for name in _bare(every) if name.isalpha() and len(name) > 3}
        return Letters(setting, *map(frozenset, (variables, alone | variables, applied)))

    def multiplies(self, name: str, bracket: Sequence[str]) -> bool:
        """Whether a name before a bracket with these first tokens is a factor, and no function."""
        if self.setting == "variables":
            return name not in FUNCTIONS and (len(name) <= 2 or name in self.known)
        if name in self.variables:
            return self.setting != "catalytic" or "," not in bracket[:2]
        # A series is never applied to 1 - x. But S(S - 1) may well be a composition.
        return (
            self.setting == "series"
            and name not in self.applied | FUNCTIONS
            and len(name) <= 2
            and name != "D"
            and (starts_like_a_factor(bracket) or (name == "y" and bracket[0] == "y"))
        )

    def split(self, token: Token, following: str) -> list[Token]:
        """A name that is made of known ones is their product, or an error."""
        name = token.text
        whole = name in self.known | FUNCTIONS or OEIS_NUMBER.fullmatch(name)
        if whole or self.setting == "words" or len(name) > _MAX_GLUED:
            return [token]
        parts = self._parts(name, following)
        fresh = [part for part in parts if not self._is_known(part)]
        if len(parts) == 1 or not all(SHORT.fullmatch(part) for part in fresh):
            return [token]
        if fresh and not self._may_be_new(fresh, parts, following):
            if self.setting == "variables" and len(parts) <= 3 and self._meets_own(parts):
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
        return re.findall(r"[^\W\d_]_?[0-9]*|.", head) + ([tail[0]] if tail else [])

    def _is_known(self, part: str) -> bool:
        return part in self.known | FUNCTIONS or (
            self.setting == "catalytic" and part[0] in self.known and part[0].isupper()
        )

    def _may_be_new(self, fresh: list[str], parts: list[str], following: str) -> bool:
        """The unknown may occur only here, as in 2xF; and x1x2 is never one variable."""
        if self.setting == "variables":
            return all(part[-1].isdigit() for part in parts)
        if self.setting == "terms":
            return fresh == parts[-1:] and following in CLOSERS
        return len(fresh) == 1 and any(part in self.variables for part in parts)

    def _meets_own(self, parts: list[str]) -> bool:
        """Whether a part is a variable of this formula, or a usual one beside another letter."""
        return any(part in self.known - self.variables for part in parts) or (
            parts[0] in self.variables and any(part[-1].isdigit() for part in parts)
        )

    def _is_series(self, part: str) -> bool:
        return self.setting in ("series", "catalytic") and part not in self.variables


def starts_like_a_factor(bracket: Sequence[str]) -> bool:
    """Like (1 - x), which has a constant term, and unlike (-x) or (2x)."""
    return len(bracket) > 1 and bracket[0].isdigit() and bracket[0] != "0" and bracket[1] in "+-"


def index_letter(tokens: Sequence[Token], is_recurrence: bool = False) -> str | None:
    """The index, if this is a formula about terms. Any letter serves in a known recurrence."""
    names = {token.text for token in tokens if token.kind == "name"}
    if "n" in names:
        return "n"
    for name, argument in _applications(tokens):
        for letter in filter(SHORT.fullmatch, argument) if SHORT.fullmatch(name) else ():
            is_index = letter in INDEX_LETTERS or (name == "a" and letter not in SERIES_VARIABLES)
            if letter != name and (is_index or is_recurrence):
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


def _is_plainly_applied(name: str, argument: Sequence[str]) -> bool:
    """A(x) and x(t), but not x(A), which is a product, nor D(y)."""
    return (
        len(argument) == 1
        and argument[0].isalpha()
        and argument[0] != name
        and name != "D"
        and (name not in SERIES_VARIABLES or argument[0] in SERIES_VARIABLES)
    )
