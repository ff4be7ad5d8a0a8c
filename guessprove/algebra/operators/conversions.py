"""Differential equations, recurrences, and the passage between them."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove.algebra.operators.ore import DIFFERENTIAL, translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import (
    Rows,
    clear_denominators,
    content,
    past_roots,
    primitive,
    trim,
)
from guessprove.algebra.series import Series, field_of, multiply


def apply_ode(operator: Sequence[fmpz_poly], series: Series, precision: int) -> Series:
    """The operator applied to a polynomial, modulo t^precision."""
    field = field_of(series)
    total = field.zero
    for row in operator:
        total += multiply(field.series(row), series, precision)
        series = series.derivative()
    return total


def action(operator: Rows) -> dict[int, fmpz_poly]:
    """The nonzero q_s such that the operator maps t^n to the sum of q_s(n) t^(n+s)."""
    parts: dict[int, fmpz_poly] = {}
    falling = fmpz_poly([1])
    for i, row in enumerate(operator):
        for j, c in enumerate(row.coeffs()):
            if c:
                parts[j - i] = parts.get(j - i, fmpz_poly()) + c * falling
        falling *= fmpz_poly([-i, 1])
    return parts


def indicial(operator: Rows) -> tuple[int, fmpz_poly]:
    """(s, q) such that the operator maps t^n to q(n) t^(n+s) + higher terms."""
    return min(action(operator).items(), key=lambda item: item[0])


def from_action(parts: dict[int, fmpz_poly]) -> Rows:
    """The inverse of `action`, up to a power of t on the left."""
    lowest = min(parts)
    order = max(part.degree() for part in parts.values())
    table: list[list[Any]] = [[0] * (max(parts) - lowest + order + 1) for _ in range(order + 1)]
    for shift, part in parts.items():
        for i in range(part.degree() + 1):
            part, rest = divmod(part, fmpz_poly([-i, 1]))
            table[i][shift - lowest + i] = rest[0]
    return trim(map(fmpz_poly, table))


def quotient_to_recurrence(rows: Rows) -> Recurrence:
    """If Q F + P = 0, the coefficients of Q F are zero past the degree of P."""
    top, bottom = rows
    constants = (fmpz_poly([c]) for c in reversed(bottom.coeffs()))
    return Recurrence(primitive(constants), max(len(top) - bottom.degree(), 0))


def ode_to_recurrence(operator: Rows) -> Recurrence:
    """The recurrence of every power series solution.

    Before its common factor is removed it holds for all n; afterwards, past that factor's roots.
    """
    parts = action(operator)
    top = max(parts)
    rows = [translate(parts.get(top - i, fmpz_poly()), i) for i in range(top - min(parts) + 1)]
    return Recurrence(primitive(rows), past_roots(content(rows)))


def series_solution(operator: Rows, first: Sequence[fmpq], count: int) -> list[fmpq]:
    """The terms of a power series solution, given those up to the last indicial root."""
    parts = action(operator)
    top, order = max(parts), max(parts) - min(parts)
    # With zeros before a(0), the recurrence holds from the very start.
    rows = [translate(parts.get(top - i, fmpz_poly()), i - order) for i in range(order + 1)]
    return Recurrence(rows, 0).unroll([*[fmpq(0)] * order, *first], count + order)[order:]


def recurrence_to_ode(recurrence: Recurrence, terms: Sequence[fmpq]) -> Rows:
    """A homogeneous equation for the series, given its first `start + order` terms."""
    order = recurrence.order
    parts = {order - i: translate(row, -i) for i, row in enumerate(recurrence.rows) if row}
    operator = from_action(parts)
    known = recurrence.start + order
    assert len(terms) >= known
    # The recurrence says that the operator leaves only a polynomial, of degree below `known`.
    left_over = apply_ode(operator, fmpq_poly(list(terms[:known])), known)
    if not left_over.is_zero():
        (rest,) = clear_denominators([fmpq_poly(left_over.coeffs())])
        operator = DIFFERENTIAL.multiply([-rest.derivative(), rest], operator)
    return primitive(operator)


def inflate_ode(operator: Rows, step: int, shift: int) -> Rows:
    """From an equation for g(t), one for t^shift g(t^step)."""
    if (step, shift) == (1, 0):
        return operator
    parts = action(operator)
    index = fmpq_poly([-shift, 1]) / step
    moved = clear_denominators([fmpq_poly(part)(index) + fmpq_poly() for part in parts.values()])
    return primitive(from_action({step * s: part for s, part in zip(parts, moved, strict=True)}))


def deflate_ode(operator: Rows, step: int) -> Rows:
    """From an equation for g(t^step), one for g(t): each class of shifts acts on its own."""
    if step == 1:
        return operator
    parts = action(operator)
    lowest = min(parts)
    kept = {
        (s - lowest) // step: part(fmpz_poly([0, step])) + fmpz_poly()
        for s, part in parts.items()
        if (s - lowest) % step == 0
    }
    return primitive(from_action(kept))


def inflate_recurrence(rows: Rows, step: int, shift: int) -> Rows:
    """From a recurrence for b(m) = a(step * m + shift), one for a that is 0 elsewhere."""
    index = fmpq_poly([-shift, 1]) / step
    moved = clear_denominators([fmpq_poly(row)(index) + fmpq_poly() for row in rows])
    spread = [fmpz_poly()] * (step * (len(rows) - 1) + 1)
    spread[::step] = moved
    return primitive(spread)
