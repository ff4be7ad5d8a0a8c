"""A triangle in which each cell is a fixed combination of cells in the rows above it.

Cells near an edge may have rules of their own. The others have one, or one for each parity of n
and of k. Which range and which parity a rule is for is found from the listed terms.
"""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove.errors import InputError
from guessprove.evaluation.rational import Fractions, integer_form, linear_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Name, Node
from guessprove.models.formulas import ranges
from guessprove.reading.entries.triangles.clauses import has_cell, is_cell
from guessprove.reading.entries.triangles.statements import Assignment, assignments

Row = Sequence[fmpq]
Parities = tuple[int, int]

PARITIES: list[Parities] = [(0, 0), (0, 1), (1, 0), (1, 1)]
_PARITY = re.compile(r"\b(?:even|odd|mod 2)\b")
_FARTHEST = 4
_LEAST_PREDICTED = 20
_MOST_SKIPPED, _MOST_GIVEN = 12, 5


@dataclass(frozen=True)
class Rule:
    """T(n, k) is the sum of steps[i, j] T(n - i, k - j), plus slope n + shift, perhaps floored."""

    steps: Mapping[tuple[int, int], fmpq]
    slope: fmpq
    shift: fmpq
    is_floored: bool = False

    def from_above(self, rows: Sequence[Row], n: int, k: int) -> fmpq:
        cells = ((c, rows[n - i], k - j) for (i, j), c in self.steps.items() if i <= n)
        return sum((c * row[at] for c, row, at in cells if 0 <= at < len(row)), fmpq(0))

    def value(self, rows: Sequence[Row], n: int, k: int) -> fmpq:
        source = self.slope * n + self.shift
        return self.from_above(rows, n, k) + (source.floor() if self.is_floored else source)


@dataclass(frozen=True)
class Table:
    """Row n has the cells 0 to slope n + last. `left` and `right` are by distance from the edge."""

    slope: int
    last: int
    inner: Mapping[Parities, Rule]
    left: Mapping[int, Rule]
    right: Mapping[int, Rule]
    given: tuple[Row, ...] = ()

    def end(self, n: int) -> int:
        return self.slope * n + self.last

    def rule(self, n: int, k: int) -> Rule:
        return self.left.get(k) or self.right.get(self.end(n) - k) or self.inner[n % 2, k % 2]

    def rows(self) -> Iterator[Row]:
        found = list(self.given)
        yield from self.given
        for n in itertools.count(len(found)):
            found.append([self.rule(n, k).value(found, n, k) for k in range(self.end(n) + 1)])
            yield found[-1]


def table_of(line: str, listed: Sequence[fmpq]) -> Table | None:
    """If one reading of its conditions, and no other, gives the listed terms."""
    inner, left, right = list[Rule](), dict[int, Rule](), dict[tuple[int, int], Rule]()
    try:
        placed = [_placed_rule(x) for x in assignments(line) if not _is_implied(x)]
    except InputError:
        return None
    for (slope, shift), rule in placed:
        if slope is None:
            inner.append(rule)
            continue
        first = right.setdefault((slope, shift), rule) if slope else left.setdefault(shift, rule)
        if first != rule:
            return None
    if not 0 < len(inner) <= 1 + bool(_PARITY.search(line)) or len({s for s, _ in right}) > 1:
        return None
    for slope, last in [max(right)] if right else [(1, 0), (2, 0)]:
        edge = {last - shift: rule for (_, shift), rule in right.items()}
        choices = itertools.product(inner, repeat=4) if len(inner) > 1 else [inner * 4]
        tables = (
            Table(slope, last, dict(zip(PARITIES, x, strict=True)), left, edge) for x in choices
        )
        if fitting := [found for table in tables if (found := _with_first_rows(table, listed))]:
            return fitting[0] if len(fitting) == 1 else None
    return None


def _is_implied(assignment: Assignment) -> bool:
    """The first rows are taken from the list, and the cells outside are 0."""
    row, column = str(assignment.row), str(assignment.column)
    is_outside = str(assignment.value) == "0" and (assignment.letters or column == "-1")
    return bool(is_outside or re.fullmatch("-?[0-6]", row))


def _placed_rule(assignment: Assignment) -> tuple[tuple[int | None, int], Rule]:
    """With its column: k = slope n + shift, or every k if the slope is None."""
    row, column, value = assignment.row, assignment.column, assignment.value
    if not isinstance(row, Name):
        raise row.error("this is about one row")
    letters = dict.fromkeys(syntax.names(column), "k" if assignment.letters else "n")
    names = {x: Name(0, (), y) for x, y in (letters | {row.name: "n"}).items()}
    column, value = (trees.substituted(x, names) for x in (column, value))
    rule = _rule(value, column)
    if assignment.letters:
        if rule.slope or rule.shift or not rule.steps:
            raise value.error("this is no rule for the inner cells")
        return (None, 0), rule
    slope, shift = linear_form(column, "a column")
    if slope not in (0, 1, 2, 3) or shift.q != 1 or abs(shift) > _FARTHEST:
        raise column.error("this is not near an edge")
    return (int(slope), int(shift)), rule


def _rule(value: Node, column: Node) -> Rule:
    cells = list(dict.fromkeys(x for x in value.walk() if is_cell(x)))
    names = {cell: Name(0, (), f"cell{k}") for k, cell in enumerate(cells)}
    parts = ["0", "0"]
    for sign, term in trees.signed_terms(value):
        parts[has_cell(term)] += f" + ({sign})*({trees.rewritten(term, names.get)})"
    rational = Fractions.in_variables(list(map(str, names.values())))
    form = ranges.linear(parse_formula(parts[1]), rational)
    steps: dict[tuple[int, int], fmpq] = {}
    for position, cell in enumerate(cells):
        step = _gap(Name(0, (), "n"), cell.children[0]), _gap(column, cell.children[1])
        steps[step] = steps.get(step, fmpq(0)) + ranges.slope(form, position)
    is_floored = getattr(value, "name", "") == "floor" and len(value.children) == 1 and not cells
    slope, shift = linear_form(value.children[0] if is_floored else parse_formula(parts[0]), "this")
    if any(i < 1 for i, _ in steps) or slope.q > 2:
        raise value.error("this is no rule for a table")
    return Rule(steps, slope, shift + ranges.constant(form), is_floored)


def _gap(own: Node, other: Node) -> int:
    form = integer_form(Fractions.in_variables(["n", "k"]), syntax.difference(own, other))
    if not form.numerator.is_constant() or abs(ranges.constant(form)) > _FARTHEST:
        raise other.error("this cell is not nearby")
    return int(ranges.constant(form))


def _with_first_rows(table: Table, listed: Sequence[fmpq]) -> Table | None:
    """The list may begin with irregular rows, which are then taken as 0, or with column 1."""
    for skipped, first, column in itertools.product(range(_MOST_SKIPPED), range(4), (0, 1)):
        rows: list[Row] = [[fmpq(0)] * (table.end(n) + 1) for n in range(first)]
        rest = list(listed[skipped:])
        while rest and (width := table.end(len(rows)) + 1 - column) > 0:
            rows.append([fmpq(0)] * column + rest[:width])
            del rest[:width]
        for count in range(first + 1, first + _MOST_GIVEN):
            found = replace(table, given=tuple(rows[:count]))
            agrees = all(x == y[: len(x)] for x, y in zip(rows, found.rows(), strict=False))
            if sum(map(len, rows[count:])) >= _LEAST_PREDICTED and agrees:
                return found
    return None
