"""What a line may define a triangle by. Its ranges and conditions are left to the terms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from guessprove.language import syntax, trees
from guessprove.language.syntax import Listing, Name, Node
from guessprove.reading.entries.triangles.clauses import clauses, is_cell, parsed

_RIORDAN = re.compile(
    r"Riordan array:? (\(.*?\))(?=\.|,? *(?:where|with|read)\b|, [a-z]\(x\)|$)(.*)"
)
_SERIES = re.compile(r"(?:O\.g|G)\.f\.?:? *(?:[A-Z]\([a-z], ?[a-z]\) ?= ?)?([^=]*?)(?:\. .*|\.?)$")


@dataclass(frozen=True)
class Assignment:
    """T(row, column) = value."""

    row: Node
    column: Node
    value: Node

    @property
    def letters(self) -> tuple[str, str] | None:
        """If this is about every cell."""
        is_general = isinstance(self.row, Name) and isinstance(self.column, Name)
        return (str(self.row), str(self.column)) if is_general and self.row != self.column else None


def assignments(line: str) -> list[Assignment]:
    """There are none unless all can be read."""
    found: list[Assignment] = []
    cells: list[Node] = []
    for before, text in clauses(line):
        if before in ("otherwise", "else") and text and "=" not in text:
            node = parsed(text)
        elif start := re.search(r"\bT\([^=]*\) ?:?=", text):
            node = parsed(text[start.start() :])
            cells = list(filter(is_cell, trees.sides(node)[:-1])) if node else []
        else:
            continue
        if node is None:
            return []
        found += [Assignment(x.children[0], x.children[1], trees.sides(node)[-1]) for x in cells]
    return found


def riordan_pair(line: str) -> tuple[str, str, str] | None:
    """Column k has the series g f^k. These are g, f, and the words that define their helpers."""
    found = _RIORDAN.match(line)
    pair = parsed(found[1], "series") if found else None
    if found and isinstance(pair, Listing) and len(pair.children) == 2:
        return str(pair.children[0]), str(pair.children[1]), found[2]
    return None


def series_in_two_variables(line: str) -> Iterator[Node]:
    """In x for the rows and y for the columns, whichever way round the line has them."""
    found = _SERIES.match(line)
    formula = parsed(found[1], "variables") if found else None
    if formula and len(letters := syntax.names(formula)) == 2:
        for order in ("xy", "yx"):
            names = (Name(0, (), x) for x in order)
            yield trees.substituted(formula, dict(zip(letters, names, strict=True)))
