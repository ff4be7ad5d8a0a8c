"""A continued fraction whose levels repeat is the root of an equation.

>>> next(as_equations("G.f.: 1/(1-x/(1-2x/(1-2x/(1-... (continued fraction)."))
'G.f.: 1/(1-x/g), where g = 1-2x/g'
>>> next(as_equations("G.f.: 1/G(0), where G(k) = 1 - x/G(k+1); (continued fraction)."))
'G.f.: 1/g, where g = 1 - x/g'
"""

import re
from collections.abc import Iterator, Sequence

from guessprove.reading.entries.brackets import unmatched
from guessprove.reading.entries.sheets import FAR

_BY_LEVELS = re.compile(r"(.*?)[,;] *(?:where )?([A-Z])\(k\) ?= ?([^;,]*?\2\(k ?\+ ?1\)[ )]*)(.*)")
_MOST_LEVELS = 40
# After the fraction, this may say where it ends.
_DEPTH = re.compile(rf"=|\b(?:{FAR}|finite|levels|depth)\b")


def as_equations(line: str) -> Iterator[str]:
    if found := _BY_LEVELS.fullmatch(line):
        head, rule = (re.sub(rf"{found[2]}\((?:0|k ?\+ ?1)\)", "g", found[k]) for k in (1, 3))
        if not re.search("(?<![A-Za-z])k", rule) and not _DEPTH.search(found[4]):
            yield f"{head}, where g = {rule.strip()}"
    written, dots, rest = line.partition("...")
    head, *levels = _levels(written)[:-1] or [""]
    if dots and len(levels) <= _MOST_LEVELS and not _DEPTH.search(rest):
        # The part that repeats is most of what is written, and half a period comes again.
        for start in range(len(levels) // 3 + 1):
            tail = levels[start:]
            periods = (p for p in range(1, 2 * len(tail) // 3 + 1) if tail[p:] == tail[:-p])
            if period := next(periods, None):
                yield f"{_nested([head, *levels[:start]])}, where g = {_nested(tail[:period])}"
                return


def _levels(text: str) -> list[str]:
    """The parts between those "/(" that are not closed."""
    opened, _ = unmatched(text)
    ends = zip([-1, *opened], [*opened, len(text)], strict=True)
    return [text[start + 1 : end].strip().removesuffix("/").strip() for start, end in ends]


def _nested(levels: Sequence[str]) -> str:
    return "/(".join(levels) + "/g" + ")" * (len(levels) - 1)
