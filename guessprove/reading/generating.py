"""Lines that give a series: `G.f.: ...`, `A(x) = ...`, `G.f. A(x) satisfies ...`."""

from collections.abc import Mapping, Sequence

from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Equation, Name, Node, Symbol
from guessprove.reading.definitions import mentions
from guessprove.reading.families import explicit
from guessprove.reading.labels import Label
from guessprove.reading.lines import Line
from guessprove.reading.references import References
from guessprove.reading.series import Names

# In the OEIS and elsewhere, these letters mean the series itself even with no word of it.
_OWN_LETTERS = ("A", "F", "f", "y")
_OTHER_VARIABLES = tuple("pqrsuvwyXZ")


def formulas_for_series(
    node: Node, label: Label, helpers: Mapping[str, Node]
) -> Sequence[Node] | None:
    """The formulas that the series is said to equal, or None if this is an equation for it.

    `helpers` are unknowns with equations of their own.
    """
    names, sides = Names.of(node), trees.sides(node)
    own = [name for name in names.unknowns if name not in helpers]
    if label.satisfies and label.names and not set(label.names) & set(names.unknowns):
        raise node.error(
            f"the label speaks of {label.names[0]}, but this equation does not; use the same letter"
            " in both"
        )
    if label.series and not label.satisfies and not helpers and _has_own_variable(node, label):
        return sides
    if not own:
        if label.names and any(mentions(node, name) for name in label.names if name in helpers):
            return None
        return sides if label.series and not label.satisfies else None
    if len(sides) > 1 and names.is_series(sides[0]) and getattr(sides[0], "name", "") == own[0]:
        rest = (*sides[1:], *helpers.values())
        is_explicit = not any(mentions(part, name) for part in rest for name in own)
        if is_explicit and (not label.names or own[0] in label.names):
            return sides[1:]
    if label.names and own[0] not in label.names:
        if not any(name in label.names for name in own):
            raise _undefined(node, own[0], names)
    elif label.series and not label.satisfies:
        is_meant = names.is_series(sides[0]) or own[0] in (*_OWN_LETTERS, *label.names)
        if len(sides) == 1 or not is_meant:
            raise _undefined(node, own[0], names)
    return None


def _has_own_variable(node: Node, label: Label) -> bool:
    """As in "G.f.: 1/(1-q)". A letter such as C or g is rather a helper that was left undefined."""
    bare = syntax.names(node)
    return (
        len(bare) == 1
        and bare[0] in _OTHER_VARIABLES
        and Names.of(node).unknowns == (bare[0],)
        and label.declared.variable in (None, bare[0])
        and bare[0] not in label.names
        and not (isinstance(node, Equation) and bare[0] in _OWN_LETTERS)
        and not any(isinstance(n, Call) and n.name == bare[0] for n in node.walk())
        and not any(isinstance(side, Name) for side in trees.sides(node))
    )


def _undefined(node: Node, name: str, names: Names) -> Exception:
    use = next(n for n in node.walk() if isinstance(n, Symbol) and n.name == name)
    return explicit.undefined(use, names.variable)


def implicit_definitions(line: Line, references: References) -> dict[str, Node]:
    """The equation of each helper that has no formula."""
    equations: dict[str, Node] = {}
    for name, definition in line.implicit.items():
        equations[name] = references.in_series(definition, equations)
    return equations


def needed_by(node: Node, implicit: Mapping[str, Node]) -> list[Node]:
    found: list[Node] = []
    while more := [
        equation
        for name, equation in implicit.items()
        if equation not in found and any(mentions(part, name) for part in (node, *found))
    ]:
        found += more
    return found


def model_of_formula(
    value: Node,
    implicit: Mapping[str, Node],
    helper_values: Sequence[Node] = (),
    start: Sequence[Node] = (),
) -> Call:
    """gf(...), or a system if the formula has unknowns with equations of their own."""
    equations = needed_by(value, implicit)
    if not equations:
        return explicit.formula(Call(value.at, (value,), "gf"))
    name = next(x for x in ("F", "GF", "F_") if not any(mentions(e, x) for e in equations))
    own = Equation(value.at, (Name(value.at, (), name), value))
    values = [
        node
        for node in helper_values
        if any(implicit[name] in equations and mentions(node, name) for name in implicit)
    ]
    return explicit.algebraic(Call(value.at, (own, *equations, *values, *start), "algebraic"))
