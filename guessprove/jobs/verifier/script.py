"""A script as it is written: its own lines, and the library functions that they use."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources

from guessprove.algebra.polynomials.rows import Rows

_LONGEST_COMMENT = 400
_NAME = re.compile(r"[A-Za-z]\w*")


class Outside(Exception):
    """The library has no way to verify this."""


@dataclass
class Script:
    """A statement is always our own words. User text stands only in comments."""

    lines: list[str] = field(default_factory=list)
    steps: int = 0

    def comment(self, text: str) -> None:
        plain = re.sub(r"[^ -\[\]-z|~]", "?", text)
        self.lines.append(
            f"\\\\ {plain[:_LONGEST_COMMENT]}{'...' * (len(plain) > _LONGEST_COMMENT)}"
        )

    def step(self, statement: str, *commands: str) -> None:
        self.steps += 1
        body = ";\n    ".join(commands)
        self.lines += ["{", f'  step("{statement}", () ->\n    {body});', "}", ""]

    def uncovered(self, statement: str) -> None:
        self.lines.append(f'uncovered("{statement}");')

    def text(self, heading: Sequence[str]) -> str:
        own = "\n".join([*self.lines, f"conclude({self.steps});", "quit"])
        rule = "\\\\ " + "=" * 30
        parts = ["\n".join(heading), *_needed(own), f"{rule} The statement, and its proof.", own]
        return "\n\n".join(parts)


@cache
def _library() -> list[str]:
    files = sorted((resources.files(__package__) / "gp").iterdir(), key=lambda file: file.name)
    return [block for file in files for block in file.read_text("ascii").strip().split("\n\n")]


def _code(text: str) -> str:
    return re.sub(r'\\\\.*|"[^"\n]*"', "", text)


def _needed(own: str) -> list[str]:
    first, *blocks = _library()
    heads = {block: _code(block).strip().partition("\n")[0] for block in blocks}
    used, chosen = set(_NAME.findall(_code(own))), set[str]()
    while more := [x for x in blocks if x not in chosen and used & _defined(heads[x])]:
        chosen.update(more)
        used.update(name for block in more for name in _NAME.findall(_code(block)))
    return [first, *(block for block in blocks if block in chosen)]


def _defined(head: str) -> set[str]:
    """One function, or some global variables."""
    function = re.match(r"\w+(?=\()", head)
    return {function[0]} if function else set(re.findall(r"(\w+) = ", head))


def vector(items: Iterable[object]) -> str:
    return f"[{', '.join(vector(x) if isinstance(x, list | tuple) else str(x) for x in items)}]"


def table(rows: Rows) -> str:
    return vector(row.coeffs() for row in rows)


def operator(rows: Rows, variable: str) -> str:
    return f"rows({table(rows)}, {variable})"
