"""Words that are no label, range or remark are refused as words, before any formula is parsed."""

import re
from collections.abc import Sequence

from guessprove.language.syntax import FormulaError
from guessprove.reading.pieces import Piece
from guessprove.reading.vocabulary import FUNCTIONS, refuse_unsupported

_WORDS = re.compile(r"(?<!\w)(?!Integral|mod )[A-Za-z]{2,}(?: (?!mod )[a-z]{2,}\b(?!\s*[(\[^*]))+")


def refuse_words(text: str, pieces: Sequence[Piece]) -> None:
    """A formula needs punctuation before it, and none may follow a signature or a sentence."""
    is_open, closed_by, seen = True, None, False
    for piece in pieces:
        if piece.kind == "formula":
            refuse_unsupported(text, piece.at, piece.end)
            if words := _WORDS.search(piece.text):
                _refuse_prose(piece, words)
            lone = re.search(r"(?:^|(?<=\s[(\[]))[A-Za-z][a-z]{3,}(?=[)\]]?$)", piece.text)
            if (
                lone
                and (seen or lone.start())
                and piece.text.count(lone[0]) == 1
                and lone[0] not in FUNCTIONS
            ):
                _refuse_prose(piece, lone)
            if closed_by is not None:
                raise piece.error(f"more follows the {closed_by}; give one formula at a time")
            if not is_open:
                raise piece.error("put a comma before this, if it is another formula")
            is_open, seen = text[piece.end :].lstrip(" ").startswith("\n"), True
        elif piece.kind in ("joiner", "label", "terms") or piece.text.lower() == "otherwise":
            is_open = True
        elif seen and piece.kind == "signature":
            closed_by = "signature"
        elif piece.kind == "remark" and not (piece.parts or piece.text[0] in "(["):
            closed_by = "remark"


def _refuse_prose(piece: Piece, words: re.Match[str]) -> None:
    """Products such as `xy zt` look like words too, so it takes a vowel."""
    if re.search("[aeio]", words[0]) and any(len(word) > 2 for word in words[0].split()):
        raise FormulaError(
            f"'{words[0][:40]}' is not a formula, and might change what the line says; leave these"
            " words out",
            piece.at + words.start(),
        )
