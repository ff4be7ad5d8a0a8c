"""Lines for a(n) that mean what a line about a triangle does, with the triangle put in."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from guessprove.errors import InputError, NoProof
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.rational import Fractions, integer_form, linear_form
from guessprove.jobs.entries.triangles import series
from guessprove.jobs.entries.triangles.tables import Table, table_of
from guessprove.language import trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Name, Node, Power
from guessprove.models.formulas import ranges
from guessprove.notation.equations import fraction, multivariate
from guessprove.reading.entries.sheets import Sheet
from guessprove.reading.entries.triangles import statements
from guessprove.reading.entries.triangles.clauses import has_cell, has_far_condition, is_cell
from guessprove.reading.entries.triangles.uses import uses
from guessprove.reading.library import Library, Source
from guessprove.reading.models import read_model

# From a formula in T to lines for a(n).
Triangle = Callable[[Node], Iterator[str]]
# Row n ends at or before the column edge[0] n + edge[1].
Edge = tuple[int, int]


def with_triangles(line: str, sheet: Sheet, library: Library) -> Iterator[tuple[str, str]]:
    """Each with a note. The triangle is defined in this line, or in an entry that it cites."""
    formulas = [] if has_far_condition(line) else list(uses(line))
    sources: list[tuple[str, Sheet | None]] = [(line, None)] * bool(formulas)
    for cited in (x for x in sheet.cited if formulas and str(x.number) in line):
        own = filter(None, (cited.name, *cited.formulas))
        sources += [
            (x.statement, cited) for x in own if x.may_define and not has_far_condition(x.text)
        ]
    for text, source in sources:
        note = f"The triangle is read from {source.number if source else 'this line'}"
        note += f", where it says: {text}" if source else "."
        for triangle in _triangles(text, source, library):
            for formula in formulas:
                with suppress(InputError, NoProof, ZeroDivisionError):
                    yield from ((found, note) for found in triangle(formula))


def _triangles(line: str, sheet: Sheet | None, library: Library) -> Iterator[Triangle]:
    general = [x for x in statements.assignments(line) if x.letters and str(x.value) != "0"]
    if len(general) == 1 and general[0].letters and not has_cell(general[0].value):
        yield partial(_by_formula, general[0].letters, general[0].value)
    if pair := statements.riordan_pair(line):
        yield partial(_by_columns, pair, library)
    for formula in statements.series_in_two_variables(line):
        yield partial(_by_series, formula, None)
    if sheet and (table := table_of(line, sheet.terms)):
        yield partial(_by_rules, table)


def _by_formula(letters: tuple[str, str], value: Node, use: Node) -> Iterator[str]:
    """The index of a sum gets a name that the triangle's formula cannot have bound."""

    def rule(node: Node) -> Node | None:
        if is_cell(node):
            return trees.substituted(value, dict(zip(letters, node.children, strict=True)))
        if not (isinstance(node, Call) and node.name == "sum" and has_cell(node)):
            return None
        body, k, (low, high) = trees.binding(node)
        body = trees.substituted(body, {k: Name(0, (), "k9")})
        if str(high) == "oo":
            row = next((x.children[0] for x in body.walk() if is_cell(x)), Name(0, (), "k9"))
            high = _last_in_its_row(row)
        return parse_formula(f"sum({trees.rewritten(body, rule)}, k9={low}..{high})")

    if sum(trees.is_binder(x) and has_cell(x) for x in use.walk()) <= 1:
        yield f"a(n) = {trees.rewritten(use, rule)}"


def _last_in_its_row(row: Node) -> Node:
    """The largest k with k <= row."""
    rational = Fractions.in_variables(["n", "k9"])
    room = integer_form(rational, row) - rational.meanings["k9"]
    if (slope := ranges.slope(room, 1)) >= 0:
        raise row.error("this sum does not end")
    last = fraction(rational.meanings["k9"] - room / slope, ["n", "k9"])
    return parse_formula(f"floor({last})" if slope != -1 else last)


@dataclass(frozen=True)
class _Slice:
    """T(row, column), or the sum of weight^k T(row - drop k, k) from k = 0 to `column`."""

    node: Node
    row: Node
    column: Node
    weight: fmpq | None = None
    drop: int = 0

    @staticmethod
    def of(use: Node) -> "_Slice":
        """The one that a formula has."""
        cells = [x for x in use.walk() if is_cell(x)]
        node = next(x for x in use.walk() if is_cell(x) or (trees.is_binder(x) and has_cell(x)))
        if len(cells) > 1:
            raise use.error("this has several cells")
        if is_cell(node):
            return _Slice(node, node.children[0], node.children[1])
        body, k, (low, *ends) = trees.binding(node)
        weight, factors = fmpq(1), trees.factors(body)
        for factor, power in (part for part in factors if part != (cells[0], 1)):
            if not (isinstance(factor, Power) and str(factor.children[1]) == k):
                raise factor.error("this is no power of the index")
            weight *= number(factor.children[0]) ** power
        rational = Fractions.in_variables(["n", k])
        row = integer_form(rational, cells[0].children[0])
        drop = -int(ranges.slope(row, 1))
        is_sum = getattr(node, "name", "") == "sum" and str(low) == "0"
        if not is_sum or str(cells[0].children[1]) != k or drop < 0:
            raise node.error("this is no sum along a row or a diagonal")
        first = multivariate((row + rational.meanings[k] * drop).numerator, ["n", k])
        return _Slice(node, parse_formula(first), ends[0], weight, drop)

    def is_whole(self, edge: Edge | None) -> bool:
        """Whether the sum goes on to the edge of the triangle, for every n."""
        if str(self.column) == "oo" or edge is None:
            return str(self.column) == "oo"
        rational, (slope, last) = Fractions.in_variables(["n"]), edge
        end = (rational(self.row) * slope + last) / (1 + slope * self.drop)
        gaps = [limit - end for limit in ranges.upper_bounds(self.column, rational)]
        return all(ranges.slope(gap, 0) >= 0 and ranges.constant(gap) >= 0 for gap in gaps)

    def within(self, use: Node, formula: str) -> str:
        return (
            f"a(n) = {str(trees.replaced(use, self.node, Name(0, (), '@'))).replace('@', formula)}"
        )


def _by_series(formula: Node, edge: Edge | None, use: Node) -> Iterator[str]:
    part = _Slice.of(use)
    if part.weight is not None:
        scale = f"({part.weight})*x^{part.drop}"
        whole, marked = (
            trees.substituted(formula, {"y": parse_formula(x)}) for x in (scale, f"{scale}*y")
        )
        if part.is_whole(edge):
            yield part.within(use, f"([x^({part.row})] ({whole}))")
            return
        formula = parse_formula(f"({marked})/(1 - y)")
    yield part.within(use, f"([x^({part.row})*y^({part.column})] ({formula}))")


def _by_columns(pair: tuple[str, str, str], library: Library, use: Node) -> Iterator[str]:
    *texts, words = pair
    helpers = (words * bool(re.search(r"(?<![a-z])[A-Za-z]\(", text)) for text in texts)
    lines = (f"G.f.: {text}{own}" for text, own in zip(texts, helpers, strict=True))
    models = [read_model(Source(line, library)).model for line in lines]
    if any(model.call.name != "gf" for model in models) or models[1].terms(1)[0]:
        return
    first, ratio = (trees.substituted(x.call.children[0], {"t": Name(0, (), "x")}) for x in models)
    if (part := _Slice.of(use)).weight is None:
        yield part.within(use, f"([x^({part.row})] (({first})*({ratio})^({part.column})))")
    yield from _by_series(parse_formula(f"({first})/(1 - y*({ratio}))"), (1, 0), use)


def _by_rules(table: Table, use: Node) -> Iterator[str]:
    part, left, right = _Slice.of(use), series.is_left_closed(table), series.is_right_closed(table)
    if left and right:
        formula = fraction(series.rational_series(table), ["x", "y"])
        yield from _by_series(parse_formula(formula), (table.slope, table.last), use)
    elif right:
        yield from _by_equation(table, part, part.column, use)
    elif left and part.weight in (None, 1):
        gap = f"{table.slope}*({part.row}) + ({table.last}) - ({part.column})"
        yield from _by_equation(series.mirrored(table), part, parse_formula(gap), use)


def _by_equation(table: Table, part: _Slice, column: Node, use: Node) -> Iterator[str]:
    """It gives a column, or the sums of whole rows."""
    if part.weight is None:
        slope, k = linear_form(column, "a column")
        wanted = series.column(int(k.p)) if slope == 0 <= k < 100 and k.q == 1 else None
    else:
        is_row = part.drop == 0 and part.is_whole((table.slope, table.last))
        wanted = f"F(t, {part.weight})" if is_row else None
    if wanted:
        model = f"dde({series.catalytic_equation(table)}, series={wanted})"
        yield f"{part.within(use, f'b({part.row})')} where b = {model}"
