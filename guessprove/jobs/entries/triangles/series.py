"""The series F(t, u) of a table, with t for its rows and u for its columns.

Take from each cell what the inner rule gives it. What is left is 0 but in the first rows and in a
strip along each edge. An edge is *closed* if no cell needs one that is farther from it. Then its
strip evolves on its own, so each of its columns has a recurrence with constant coefficients, whose
order is at most the size of its state; twice so many terms determine it. With two closed edges, F
is rational. With one, the columns at the other edge stay as the unknowns of a catalytic equation.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import fmpq, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction, in_context
from guessprove.errors import NoProof
from guessprove.finders.guesser.rational import quotient
from guessprove.jobs.entries.triangles.tables import PARITIES, Parities, Rule, Table
from guessprove.notation.equations import fraction

_CONTEXT = fmpz_mpoly_ctx.get(("x", 2))
_T, _U = map(Fraction.of, _CONTEXT.gens())
_MOST_ROWS = 400


def is_left_closed(table: Table) -> bool:
    return all(j >= 0 for rule in table.inner.values() for _, j in rule.steps)


def is_right_closed(table: Table) -> bool:
    return all(j <= table.slope * i for rule in table.inner.values() for i, j in rule.steps)


def mirrored(table: Table) -> Table:
    def turned(rule: Rule) -> Rule:
        steps = {(i, table.slope * i - j): c for (i, j), c in rule.steps.items()}
        return replace(rule, steps=steps)

    return replace(
        table,
        inner={(n, k): turned(table.inner[n, (table.end(n) - k) % 2]) for n, k in PARITIES},
        left={k: turned(rule) for k, rule in table.right.items()},
        right={k: turned(rule) for k, rule in table.left.items()},
        given=tuple(row[::-1] for row in _rows(table, _wide_from(table))),
    )


def rational_series(table: Table) -> Fraction:
    """If both edges are closed. There is an equation for the cells of each pair of parities."""
    rests = _rests(table, lambda n, k: table.inner[n % 2, k % 2])
    system = []
    for n, k in PARITIES:
        row = [_T * 0 + int(other == (n, k)) for other in PARITIES]
        for (i, j), c in table.inner[n, k].steps.items():
            row[PARITIES.index(((n - i) % 2, (k - j) % 2))] -= _T**i * _U**j * c
        system.append([*row, rests[n, k]])
    # At t = 0 the matrix is the identity, so no pivot vanishes.
    for own, other in itertools.permutations(range(len(system)), 2):
        factor = system[other][own] / system[own][own]
        system[other] = [x - y * factor for x, y in zip(system[other], system[own], strict=True)]
    return sum((row[-1] / row[own] for own, row in enumerate(system)), _T * 0)


def catalytic_equation(table: Table) -> str:
    """If the right edge is closed."""
    inner, width = table.inner[0, 0], max(table.left, default=-1) + 1
    if any(rule != inner for rule in table.inner.values()):
        raise NoProof("the rule depends on a parity")
    rests = _rests(table, lambda _, k: table.left.get(k, inner))
    terms = [fraction(sum(rests.values(), _T * 0), ["t", "u"])]
    for (i, j), c in inner.steps.items():
        near = "".join(f" - {_times(_U**k, column(k))}" for k in range(width - j))
        terms.append(_times(_T**i * _U**j * c, f"(F(t, u){near})"))
    for k in range(width):
        steps = table.left.get(k, inner).steps.items()
        terms += [_times(_T**i * _U**k * c, column(k - j)) for (i, j), c in steps if k >= j]
    return f"F(t, u) = {' + '.join(terms)}"


def _times(monomial: Fraction, factor: str) -> str:
    text = fraction(monomial, ["t", "u"])
    return factor if text == "1" else f"({text})*{factor}" if "-" in text else f"{text}*{factor}"


def column(k: int) -> str:
    return f"F{'u' * k}(t, 0)" + f"/{math.factorial(k)}" * (k > 1)


def _sizes(table: Table) -> tuple[int, int]:
    """The width of a strip, which holds all that the rules of its edge use, and their depth."""
    rules = [*table.inner.values(), *table.left.values(), *table.right.values()]
    steps = [step for rule in rules for step in rule.steps]
    reach = max(max(abs(j), abs(table.slope * i - j)) for i, j in steps)
    return max([*table.left, *table.right, 0]) + reach + 1, max(i for i, _ in steps)


def _wide_from(table: Table) -> int:
    """From this row on, the rules hold, and neither strip uses a cell of the other."""
    width, depth = _sizes(table)
    first = next(n for n in itertools.count() if table.end(n) >= 2 * width)
    return max(first + depth, len(table.given))


def _rows(table: Table, count: int) -> list[Sequence[fmpq]]:
    if count > _MOST_ROWS:
        raise NoProof("the rules of the triangle reach too far")
    return list(itertools.islice(table.rows(), count))


def _rests(table: Table, rule: Callable[[int, int], Rule]) -> dict[Parities, Fraction]:
    """The series of what these rules leave of the cells, for each pair of parities."""
    (width, depth), first = _sizes(table), _wide_from(table)
    # In steps of two rows, the source of a rule is linear in n, which adds 2 to the order.
    order = width * depth + 2
    rows, total = _rows(table, first + 4 * order + 2), dict.fromkeys(PARITIES, _T * 0)

    def rest(n: int, k: int) -> fmpq:
        return rows[n][k] - rule(n, k).from_above(rows, n, k)

    for n in range(first):
        for k in range(len(rows[n])):
            total[n % 2, k % 2] += _T**n * _U**k * rest(n, k)
    for n, gap in itertools.product((first, first + 1), range(width)):
        for k, slope in ((gap, 0), (table.end(n) - gap, table.slope)):
            terms = [rest(n + 2 * m, k + 2 * m * slope) for m in range(2 * order)]
            step = (_T * _U**slope) ** 2
            total[n % 2, k % 2] += _T**n * _U**k * _summed(terms, order).substitute([step, _U])
    return total


def _summed(terms: list[fmpq], order: int) -> Fraction:
    """The series of a sequence that is known to have a recurrence of at most this order."""
    if not any(terms):
        return _T * 0
    found = quotient(terms, spare=0)
    if found is None or max(len(found.top), found.bottom.degree()) > order:
        raise NoProof("the edge of the triangle has no rational series")
    return Fraction.of(in_context(found.top, _CONTEXT), in_context(found.bottom, _CONTEXT))
