"""The formulas in a line about a triangle, which is called T in all of them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from guessprove.errors import InputError
from guessprove.language import syntax
from guessprove.language.syntax import Call, Node
from guessprove.reading import phrases
from guessprove.reading.entries.sheets import FAR
from guessprove.reading.formulas import parse_alone
from guessprove.reading.letters import Setting

# A name before a bracket with two arguments.
CELL = re.compile(
    r"(?<![A-Za-z])(?:[Tta]|A[0-9]{6})(?=\((?:[^(),]|\([^(),]*\))+,(?:[^(),]|\([^(),]*\))+\))"
)
_MARK = re.compile(
    r"[][(){}]|[,;]|:(?!=)|(?<!\.)\.(?=\s|$)|\b(?:for|if|and|with|where|when|then|otherwise|else)\b"
)


def clauses(line: str) -> Iterator[tuple[str, str]]:
    """Each part between words and stops, after the mark that leads to it."""
    line = CELL.sub("T", phrases.SIGNATURE.sub("", line))
    depth, start, before = 0, 0, ""
    for mark in _MARK.finditer(line):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth <= 0 and mark[0] not in ")]}":
            yield before, line[start : mark.start()].strip()
            start, before = mark.end(), mark[0]
    yield before, line[start:].strip(" -")


def has_far_condition(line: str) -> bool:
    """Conditions are not parsed, so they must be such that the listed terms show them."""
    conditions = (
        text
        for before, text in clauses(line)
        if before in ("for", "if", "when") or re.search(r"[<>≤≥]|^[^=]*$", text)
    )
    return any(re.search(rf"\b{FAR}", text) for text in conditions)


def parsed(text: str, setting: Setting = "terms") -> Node | None:
    if setting == "terms":
        # Old entries write a floor in square brackets.
        text = re.sub(r"\[([^][^]*/ ?[0-9]+ ?)\]", r"floor(\1)", text)
    with suppress(InputError), syntax.located(text):
        return parse_alone(text, setting)
    return None


def is_cell(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "T" and len(node.children) == 2


def has_cell(node: Node) -> bool:
    return any(map(is_cell, node.walk()))
