"""Compass points and endings get their usual spelling."""

from guessprove.language import trees
from guessprove.language.syntax import Call, Name, Node
from guessprove.models.arguments import split_arguments
from guessprove.models.quadrant.model import COMPASS, ENDS

_ENDS = {name.replace("_", ""): name for name in ENDS} | {"x": "x_axis", "y": "y_axis"}


def quadrant(call: Call) -> Call:
    items, named = split_arguments(call, ["end"])
    steps = [Name(i.at, (), str(i).upper()) if str(i).upper() in COMPASS else i for i in items]
    end: Node = named.get("end", Name(call.at, (), "anywhere"))
    if name := _ENDS.get("".join(filter(str.isalnum, str(end).lower()))):
        end = Name(end.at, (), name)
    return Call(call.at, (*steps, trees.keyword("end", end)), "quadrant")
