"""An unknown of a catalytic equation, in the strict language: F(t, u), F(t, 1), Fuu(t, 1)."""

import re
from collections.abc import Sequence

from guessprove.language.syntax import Call, Node
from guessprove.models.arguments import declared_names, listed


def unknown_names(declaration: Node | None) -> list[str]:
    """Those of unknowns=[...]. None of them may look like the derivative of another."""
    names = declared_names(listed(declaration)) if declaration else ["F"]
    for name, node in zip(names, listed(declaration), strict=False):
        if name in ("t", "Delta") or name[-1] in "uvw":
            raise node.error("an unknown may not be called t, nor have a name that ends in u, v, w")
    return names


def derivative_of(node: Node, unknowns: Sequence[str]) -> tuple[int, int] | None:
    """Which unknown the node calls, and the order of its derivative in u."""
    found = re.fullmatch("(.*?)(u*)", node.name) if isinstance(node, Call) else None
    if found is None or found[1] not in unknowns:
        return None
    if len(node.children) != 2 or str(node.children[0]) != "t":
        raise node.error(f"expected {found[0]}(t, ...)")
    if found[2] and str(node.children[1]) == "u":
        raise node.error(f"a derivative is supported only at a point, as in {found[0]}(t, 1)")
    return unknowns.index(found[1]), len(found[2])
