"""A line cut into pieces that cover every character.

>>> [(p.kind, p.text) for p in cut("Conjecture: a(n) = 2^n, n > 0. See Comtet.")]
[('label', 'Conjecture:'), ('formula', 'a(n) = 2^n'), ('joiner', ','), ('range', 'n > 0'),
 ('joiner', '.'), ('remark', 'See Comtet.')]
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from guessprove.language.syntax import FormulaError, FormulaLimit
from guessprove.reading import phrases, remarks, wordings

Kind = Literal[
    "formula", "label", "range", "offset", "terms", "words", "joiner", "bracket", "remark",
    "signature", "model", "residue",
]  # fmt: skip

MAX_PIECES = 1_000
_MAX_REMARK = 300
_SPACE = re.compile(r"\s*")
# Where a formula may end, if no bracket is open.
_MARK = re.compile(
    r"[][(){},;:\n_~-]|\.(?![0-9.])(?<![.Eegf]\.)|\.(?=\s|$)(?<!\.\.)(?<!\.[gf]\.)"
    r"|\b(?:for|if|when|with|where|and|starting|beginning|is|are|the|thereafter|otherwise|[Ss]ee)\b"
    r"|=(?= ?(?:the )?(?:o\.)?g\.f\b)"
)
_SENTENCE_END = re.compile(r"\.(?=\s|$)|(?=\s+-\s)|$")


@dataclass(frozen=True)
class Piece:
    kind: Kind
    at: int
    text: str
    parts: dict[str, str | None] = field(default_factory=dict, repr=False)

    @property
    def end(self) -> int:
        return self.at + len(self.text)

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.at)


def cut(text: str) -> list[Piece]:
    """Each piece starts where the last one ended, but for spaces."""
    pieces: list[Piece] = []
    aside_ends = None
    while (at := _after_spaces(text, pieces[-1].end if pieces else 0)) < len(text):
        if len(pieces) == MAX_PIECES:
            raise FormulaLimit(f"a line may have at most {MAX_PIECES:,} parts", at)
        if at == aside_ends:
            piece, aside_ends = Piece("bracket", at, ")"), None
        elif pieces and aside_ends is None and (end := _aside_end(text, at)):
            piece, aside_ends = Piece("joiner", at, "("), end - 1
        else:
            part = text if aside_ends is None else text[:aside_ends]
            piece = _phrase(part, at, pieces) or _remark(part, at, pieces) or _formula(part, at)
        pieces.append(piece)
    return pieces


def _aside_end(text: str, at: int) -> int | None:
    is_aside = phrases.ASIDE.match(text, at) and not phrases.RANGE.match(text, at)
    return _closing(text, at, _MAX_REMARK) if is_aside else None


def _after_spaces(text: str, at: int) -> int:
    found = _SPACE.match(text, at)
    return found.end() if found else at


def _phrase(text: str, at: int, before: list[Piece]) -> Piece | None:
    last = before[-1] if before else None
    patterns: list[tuple[Kind, re.Pattern[str]]] = [
        ("signature", phrases.SIGNATURE),
        ("residue", phrases.RESIDUE),
        ("range", phrases.RANGE),
        ("range", phrases.THEREAFTER),
        ("offset", phrases.OFFSET),
        ("joiner", phrases.EVERY_INDEX),
        ("terms", phrases.FIRST_TERMS),
        ("joiner", phrases.JOINER),
    ]
    if last and last.kind == "label" and last.parts["series"]:
        patterns.append(("label", phrases.DECLARATION))
    if last and last.kind == "joiner":
        patterns.append(("words", phrases.IN_WORDS))
    if not any(piece.kind == "signature" for piece in before[1:]):
        patterns.append(("label", phrases.LABEL))
    if not last or last.kind in ("label", "joiner"):
        patterns.insert(0, ("model", wordings.WORDING))
    if _is_set_brace(text, at, before):
        return Piece("joiner", at, text[at])
    for kind, pattern in patterns:
        if found := pattern.match(text, at):
            parts = dict.fromkeys(phrases.LABEL.groupindex) | found.groupdict()
            return Piece(kind, at, found[0], parts)
    return None


def _is_set_brace(text: str, at: int, before: list[Piece]) -> bool:
    """Maple writes a recurrence and its first terms as a set, which is often left unclosed."""
    if text[at] == "}":
        return any(piece.text == "{" for piece in before)
    if text[at] != "{" or any(piece.kind in ("formula", "model") for piece in before):
        return False
    end = _closing(text, at)
    return end is None or _formula_end(text, at) <= _after_spaces(text, end)


def _closing(text: str, at: int, limit: int | None = None) -> int | None:
    """The end of the bracket that opens here."""
    depth = 0
    for bracket in re.compile(r"[][(){}]").finditer(text, at, at + limit if limit else len(text)):
        depth += 1 if bracket[0] in "([{" else -1
        if depth == 0:
            return bracket.end()
    return None


def _remark(text: str, at: int, before: list[Piece]) -> Piece | None:
    if not any(piece.kind == "formula" for piece in before):
        return None
    last = before[-1]
    new_sentence = last.text.endswith(".") or last.kind == "signature"
    end = _bracketed_remark(text, at)
    if end is None and last.kind == "formula" and (gloss := phrases.GLOSS.match(text, at)):
        is_plain = remarks.only_names_it(gloss[0])
        return Piece("remark", at, gloss[0], {"gloss": gloss[0]}) if is_plain else None
    if end is None and (new_sentence or remarks.CUE.match(text, at)):
        ends = [found.end() for found in _SENTENCE_END.finditer(text, at, at + _MAX_REMARK)]
        ends = [end for end in ends if end == len(text) or end < at + _MAX_REMARK]
        end = next((end for end in reversed(ends) if remarks.is_remark(text[at:end])), None)
    return None if end is None else Piece("remark", at, text[at:end])


def _bracketed_remark(text: str, at: int) -> int | None:
    end = _closing(text, at, _MAX_REMARK) if text[at] in "([" else None
    return end if end and remarks.is_remark(text[at:end]) else None


def _formula(text: str, at: int) -> Piece:
    return Piece("formula", at, text[at : _formula_end(text, at)].rstrip())


def _formula_end(text: str, start: int) -> int:
    depth = 0
    for mark in _MARK.finditer(text, start):
        at = mark.start()
        if depth <= 0 and at > start and _ends_formula(text, start, at, mark[0]):
            return at
        depth += (mark[0] in ("(", "[", "{")) - (mark[0] in (")", "]", "}"))
    return len(text)


def _ends_formula(text: str, start: int, at: int, mark: str) -> bool:
    if mark in ("(", "["):
        spaced = text[at - 1].isspace()
        phrase = any(p.match(text, at) for p in (phrases.RANGE, phrases.RESIDUE, phrases.SIGNATURE))
        apart = _aside_end(text, at) or _bracketed_remark(text, at) or _is_gloss(text, at)
        return phrase or (spaced and bool(apart))
    if mark in ("-", "_", "~"):
        return phrases.SIGNATURE.match(text, at) is not None
    if mark == "\n":
        # Two equations on two lines. A line that ends or starts with an operator is continued.
        following = text[at:].lstrip()[:1_000].partition("\n")[0]
        complete = "=" in text[start:at] and text[start:at].rstrip()[-1] not in "+-*/^="
        return complete and "=" in following and following[0] not in "+-*/^="
    if mark == "=":
        return "=" in text[start:at]
    if mark == ":":
        return not text.startswith(":=", at)
    if mark in ("is", "are", "the"):
        return text[start:at].rstrip()[-1] not in "+-*/^="
    return mark not in (")", "]", "{")


def _is_gloss(text: str, at: int) -> bool:
    return phrases.GLOSS.match(text, at) is not None
