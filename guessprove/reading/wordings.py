"""Models that the OEIS puts in words: each stands for a call around the formula that follows."""

import re
from collections.abc import Sequence
from dataclasses import replace

from guessprove.reading.families import walks
from guessprove.reading.tokens import Token, tokenise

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
    r"(?:\s+(?:the\s+)?expansion\s+of\b)?):?)"
    r"|(?P<coefficient>(?i:coefficient\s+of)\s+(?P<power>[qt-z]\^(?:\w+|\([\w +*-]+\)))"
    r"\s+(?i:in\b(?:\s+(?:the\s+)?expansion\s+of\b)?))"
    rf"|(?P<quadrant>{walks.WORDS})"
    r"|(?P<reversion>(?i:(?:expansion\s+of\s+)?(?:series\s+)?reversion\s+of\b(?:\s+g\.f\.)?)))"
)
_FAMILIES = ("diag", "constant_term", "coefficient", "reversion", "quadrant")


def family(words: dict[str, str | None]) -> str:
    return next(name for name in _FAMILIES if words[name])


def as_call(words: dict[str, str | None], formula: Sequence[Token]) -> list[Token]:
    at, end = formula[0].at, formula[-1].at
    if words["quadrant"]:
        if (formula[0].text, formula[-1].text) != ("{", "}"):
            raise formula[0].error("expected a set of steps, such as {(-1, 0), (1, 1)}")
        text = walks.call_for(words)
        around = (replace(token, at=at) for token in tokenise(text, 0, len(text)))
        return [
            x for token in around for x in (formula[1:-1] if token.text == "steps" else [token])
        ]
    tokens = [Token("name", family(words), at), Token("symbol", "(", at), *formula]
    if power := words["power"]:
        written = f",{power.replace('^', '=', 1)}"
        tokens += [replace(token, at=at) for token in tokenise(written, 0, len(written))]
    if words["reversion"]:
        tokens = [Token("name", "gf", at), tokens[1], *tokens, Token("symbol", ")", end)]
    for variable in re.findall(r"\w+", words["variables"] or ""):
        tokens += [Token("symbol", ",", end), Token("name", variable, end)]
    return [*tokens, Token("symbol", ")", end)]
