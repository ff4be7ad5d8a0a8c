"""What a line may say of a sequence, as a formula in the cells T(i, j) of a triangle."""

import re
from collections.abc import Iterator

from guessprove.language import syntax, trees
from guessprove.language.syntax import Node
from guessprove.reading.entries.triangles.clauses import CELL, clauses, has_cell, parsed

_IN_WORDS = {
    r"alternating row sums": "Sum_{k>=0} (-1)^k*T(@, k)",
    r"row sums": "Sum_{k>=0} T(@, k)",
    r"(?:anti-?)?diagonal sums": "Sum_{k>=0} T(@ - k, k)",
    r"central (?:terms|coefficients|elements)": "T(2*(@), @)",
}
_OF = r"(?: of| in| for) (?:the )?(?:[\w-]+ ){0,3}A[0-9]{6}\.?$"
_ELLIPSES = {
    r"T\(n, ?0\) ?\+ ?T\(n, ?1\) ?\+ ?\.\.\. ?\+ ?T\(n, ?(.*)\)$": r"Sum_{k=0..\1} T(n, k)",
    r"T\(n, ?0\) ?\+ ?T\(n-1, ?1\) ?\+ ?\.\.\. ?\+ ?T\(0, ?n\)$": r"Sum_{k=0..n} T(n - k, k)",
}
_ROWS = ("n", "n + 1", "n - 1")


def mentions_a_triangle(line: str) -> bool:
    return bool(CELL.search(line) or _worded(line))


def _worded(line: str) -> str | None:
    return next((x for words, x in _IN_WORDS.items() if re.match(f"(?i:{words}){_OF}", line)), None)


def uses(line: str) -> Iterator[Node]:
    """Words do not say with which row the sequence starts."""
    formula = _worded(line)
    texts = [formula.replace("@", row) for row in _ROWS] if formula else _written(line)
    for node in filter(None, map(parsed, texts)):
        sides = trees.sides(node)
        for side in sides if len(sides) == 1 or str(sides[0]) == "a(n)" else ():
            if has_cell(side) and set(syntax.names(side)) <= {"n", "oo"}:
                yield side


def _written(line: str) -> Iterator[str]:
    """With no "a(n) =", a formula must stand first."""
    for before, text in clauses(line):
        for pattern, formula in _ELLIPSES.items():
            text = re.sub(pattern, formula, text)
        if not before or re.match(r"(?:Also )?a\(n\)", text):
            yield text.removeprefix("Also ")
