"""Newton's iteration for a square system of equations in power series."""

from collections.abc import Callable, Sequence

from guessprove.algebra.series import arithmetic
from guessprove.algebra.series.arithmetic import Series
from guessprove.errors import UnluckyPrime

# The values of the equations at a point, modulo a power of t.
Residuals = Callable[[Sequence[Series], int], list[Series]]


def refined(residuals: Residuals, point: Sequence[Series], known: int, wanted: int) -> list[Series]:
    """From a solution modulo t^known, that modulo t^wanted, which is at most its square.

    Adding t^known to one unknown adds t^known times its column of the Jacobian, exactly.
    A Jacobian that is singular at t = 0 raises ZeroDivisionError, or UnluckyPrime modulo a prime.
    """
    errors = residuals(point, wanted)
    nudge = arithmetic.field_of(point[0]).one.left_shift(known)
    columns = []
    for j, value in enumerate(point):
        moved = residuals([*point[:j], value + nudge, *point[j + 1 :]], wanted)
        columns.append([(a - b).right_shift(known) for a, b in zip(moved, errors, strict=True)])
    changes = solved(columns, [error.right_shift(known) for error in errors], wanted - known)
    return [value - change.left_shift(known) for value, change in zip(point, changes, strict=True)]


def solved(
    columns: Sequence[Sequence[Series]], target: Sequence[Series], precision: int
) -> list[Series]:
    """Gaussian elimination, with the sparsest row that can be a pivot."""
    rows = [list(row) for row in zip(*columns, target, strict=True)]
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row: (row[i][0] == 0, sum(map(len, row[i:]))))
        if rows[i][i][0] == 0:
            raise UnluckyPrime if arithmetic.field_of(rows[i][i]).prime else ZeroDivisionError
        pivot, inverse = rows[i], arithmetic.inverse(rows[i][i], precision)
        support = [j for j in range(i + 1, len(pivot)) if not pivot[j].is_zero()]
        for j in support:
            pivot[j] = arithmetic.multiply(pivot[j], inverse, precision)
        for row in rows[i + 1 :]:
            for j in () if row[i].is_zero() else support:
                row[j] -= (row[i] * pivot[j]).truncate(precision)
    for i in reversed(range(len(rows))):
        for row in rows[:i]:
            row[-1] -= arithmetic.multiply(row[i], rows[i][-1], precision)
    return [row[-1] for row in rows]


def is_injective(matrix: Sequence[Sequence[Series]], precision: int) -> bool:
    """Whether every matrix that agrees with this one modulo t^precision has independent columns.

    A pivot of least valuation divides all entries, so elimination loses no precision.
    """
    rows = [list(row) for row in matrix]
    for _ in range(len(rows[0]) if rows else 1):
        entries = [
            (arithmetic.valuation(entry), sum(map(len, row)), i, j)
            for i, row in enumerate(rows)
            for j, entry in enumerate(row)
            if not entry.is_zero()
        ]
        if not entries:
            return False
        shift, _, i, j = min(entries)
        pivot = rows.pop(i)
        unit = pivot.pop(j).right_shift(shift)
        for row in rows:
            if not (entry := row.pop(j)).is_zero():
                ratio = arithmetic.divide(entry.right_shift(shift), unit, precision - shift)
                row[:] = [
                    (a - ratio * b).truncate(precision) for a, b in zip(row, pivot, strict=True)
                ]
    return True
