"""Models that the OEIS puts in words: each stands for a call around the formula that follows."""

import re
from collections.abc import Sequence

from guessprove.reading.tokens import Token

_SUBJECT = r"(?:(?:a\(n\)\s*(?:=|is\b|equals\b)|equals\b|is\b)\s*)?(?:the\s+)?"
_COUNT = r"(?:two|three|four|five|six|seven|eight|[2-9])"
_FUNCTION = (
    rf"(?:the\s+)?(?:(?:rational|algebraic)\s+)?function\s*(?:(?:of|in)\s+{_COUNT}\s+variables)?"
)
_VARIABLES = r"[A-Z]\((?P<variables>[a-z][0-9]?(?:,\s*[a-z][0-9]?)+)\)\s*:?="

# The name of each group is that of its family.
WORDING = re.compile(
    rf"(?i:{_SUBJECT})(?:"
    rf"(?P<diag>(?i:(?:main\s+)?diagonal\s+of\b\s*(?:{_FUNCTION})?):?\s*(?:{_VARIABLES})?)"
    r"|(?P<constant_term>(?i:constant\s+(?:term|coefficient)\s+(?:in|of)\b"
    r"(?:\s+(?:the\s+)?expansion\s+of\b)?):?))"
)
_FAMILIES = ("diag", "constant_term")


def family(words: dict[str, str | None]) -> str:
    return next(name for name in _FAMILIES if words[name])


def as_call(words: dict[str, str | None], formula: Sequence[Token]) -> list[Token]:
    at, end = formula[0].at, formula[-1].at
    tokens = [Token("name", family(words), at), Token("symbol", "(", at), *formula]
    for variable in re.findall(r"\w+", words["variables"] or ""):
        tokens += [Token("symbol", ",", end), Token("name", variable, end)]
    return [*tokens, Token("symbol", ")", end)]
