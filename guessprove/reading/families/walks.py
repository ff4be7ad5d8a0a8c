"""Compass points and endings get their usual spelling, and the OEIS's words become a call."""

import re
from dataclasses import replace

from guessprove.language import trees
from guessprove.language.syntax import Call, Listing, Name, Node, Number, Pair, Sum
from guessprove.models.arguments import split_arguments
from guessprove.models.quadrant.model import COMPASS, ENDS

_ENDS = {name.replace("_", ""): name for name in ENDS} | {"x": "x_axis", "y": "y_axis"}
_ORIGIN = r"(?:\(0,\s*0\)|the\s+origin)"
_AXIS = r"(?:vertical|horizontal|[xy])[\s-]+axis"
_END = rf"(?:on\s+the\s+{_AXIS}|at\s+(?:\([0-9]+,\s*[0-9]+\)|the\s+origin))"
# What comes before the set of steps.
WORDS = (
    r"(?i:number\s+of\s+walks\s+within\s+N\^2\s*(?:\(the\s+first\s+quadrant\s+of\s+Z\^2\))?,?\s*"
    rf"(?:(?P<closed>starting\s+and\s+ending)|starting)\s+at\s+{_ORIGIN}\s*"
    rf"(?(closed)|(?:(?:,|and)\s*ending\s+(?P<ending>{_END}))?)\s*,?\s*(?:and\s+)?consisting\s+of\s+"
    r"(?P<length>(?:[0-9]+\s*\*?\s*)?n(?:\s*\+\s*[0-9]+)?)\s+steps\s+taken\s+from\b:?)"
)


def call_for(words: dict[str, str | None]) -> str:
    """The call, with the name `steps` in their place."""
    ending = (words["ending"] or "").lower()
    if point := re.search(r"\(.*\)", ending):
        end = point[0]
    elif words["closed"] or "origin" in ending:
        end = "origin"
    else:
        end = (
            "y_axis" if re.search(r"vertical|\by\b", ending) else "x_axis" if ending else "anywhere"
        )
    length = "".join(str(words["length"]).lower().split())
    call = f"quadrant(steps, end={end})"
    return call if length == "n" else f"subsequence({call}, {length})"


def quadrant(call: Call) -> Call:
    items, named = split_arguments(call, ["end"])
    if (
        len(items) == 1
        and isinstance(items[0], Listing)
        and not any(isinstance(x, Number | Sum) for x in items[0].children)
    ):
        items = list(items[0].children)  # a set of steps, and not one step
    end: Node = named.get("end", Name(call.at, (), "anywhere"))
    if name := _ENDS.get("".join(filter(str.isalnum, str(end).lower()))):
        end = Name(end.at, (), name)
    return Call(call.at, (*map(_step, items), trees.keyword("end", end)), "quadrant")


def _step(item: Node) -> Node:
    if isinstance(item, Pair):
        return replace(item, children=(_step(item.children[0]), *item.children[1:]))
    return Name(item.at, (), str(item).upper()) if str(item).upper() in COMPASS else item
