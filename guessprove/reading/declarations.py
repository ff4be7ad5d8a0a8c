"""parameters=[q, r], wherever it stands in a line."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from guessprove import limits
from guessprove.language import trees
from guessprove.language.syntax import FormulaError, FormulaLimit, Name, Node
from guessprove.reading.vocabulary import FUNCTIONS, OEIS_NUMBER
from guessprove.results.decoding import PARAMETER

_DECLARATION = re.compile(
    r"(?P<comma>[,;]\s*)?\b(?:with\s+)?parameters?\s*=\s*"
    r"(?:[\[({](?P<list>[^\[\](){}]*)[\])}]|(?P<one>\w*))"
)


@dataclass(frozen=True)
class Parameter(Node):
    """It is no `Name`, so that no reader takes it for a variable, an index or a series."""

    name: str

    def __str__(self) -> str:
        return self.name


def has_parameters(text: str) -> bool:
    return "parameter" in text and _DECLARATION.search(text) is not None


def without_declarations(text: str) -> tuple[str, tuple[str, ...]]:
    """The text with blanks in their place, so that positions stay true; and the names."""
    names: dict[str, None] = {}
    for found in _DECLARATION.finditer(text):
        listed = [name.strip() for name in (found["list"] or found["one"] or "").split(",")]
        at = found.end("comma") if found["comma"] else found.start()
        for name in listed:
            is_name = name == "t" or PARAMETER.fullmatch(name)
            if not is_name or name in FUNCTIONS - {"gamma"} or OEIS_NUMBER.fullmatch(name):
                raise FormulaError(
                    f"'{name[:40]}' cannot name a parameter; expected parameters=[q, r]", at
                )
        if len(set(listed)) < len(listed):
            raise FormulaError("a parameter is listed twice", at)
        names |= dict.fromkeys(listed)
        if len(names) > limits.PARAMETERS:
            raise FormulaLimit(
                f"there are more parameters than the limit of {limits.PARAMETERS}", at
            )
    return _DECLARATION.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text), tuple(names)


def as_names(node: Node) -> Node:
    return trees.rewritten(
        node, lambda x: Name(x.at, (), x.name) if isinstance(x, Parameter) else None
    )


def with_parameters(node: Node, rewrite: Callable[[Node], Node]) -> Node:
    """For a rewriting that goes through text, and so knows parameters only as names."""
    parameters = {part.name: part for part in node.walk() if isinstance(part, Parameter)}
    return trees.rewritten(
        rewrite(as_names(node)),
        lambda x: (
            Parameter(x.at, (), x.name) if isinstance(x, Name) and x.name in parameters else None
        ),
    )
