"""An equation with the first terms that single out the sequence among its solutions.

These can be many more than the order: a term is free wherever a leading coefficient vanishes.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq, fmpz_poly

from guessprove import limits
from guessprove.algebra.algebraic.branches import isolating_terms, slope_valuation
from guessprove.algebra.operators.conversions import indicial
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, degree, from_table, past_roots, to_table
from guessprove.algebra.series import QQ, Series
from guessprove.errors import LimitError, NoProof, Rejected
from guessprove.notation.equations import Signed
from guessprove.notation.styles import Style
from guessprove.proofs.fitting import from_zero
from guessprove.results import NAMES, Equation, Result
from guessprove.results.numbers import Rational, to_flint

# That many first terms of a model. It may raise LimitError or NoProof.
MoreTerms = Callable[[str, int], Sequence[Rational]]


@dataclass(frozen=True)
class Problem:
    """`initial` is the first coefficients of F, or for a recurrence a(first), a(first + 1), ...

    Each later coefficient, that of t^k, first shows in the equation at t^(k + lag), and linearly.
    """

    equation: Equation
    initial: list[Any]
    is_determined: bool
    first: int
    lag: int = 0

    @property
    def kind(self) -> str:
        return self.equation.kind

    def letters(self, style: Style) -> dict[str, str]:
        """That of each parameter."""
        return {}

    def value(self, value: Any, style: Style) -> str:
        top, bottom = style.integer(abs(value.p)), style.integer(value.q)
        return "-" * bool(value < 0) + (top if value.q == 1 else style.exact.format(top, bottom))

    def values(self, style: Style) -> str:
        return ", ".join(self.value(value, style) for value in self.initial)

    def monomial(self, value: Any, power: list[str], style: Style) -> Signed | None:
        factors = power if power and abs(value) == 1 else [self.value(abs(value), style), *power]
        return (value < 0, style.times.join(factors)) if value else None

    @property
    def for_every_index(self) -> Equation:
        """A recurrence with a factor n - k for each early k at which it fails."""
        if self.equation.start is None:
            return self.equation
        rows = from_table(self.equation.coefficients)
        early = Recurrence(from_zero(rows, self.first), 0)
        stop = min(self.equation.start - self.first, len(self.initial) - early.order)
        factors = (fmpz_poly([-self.first - k, 1]) for k in early.failures(self.initial, stop))
        factor = math.prod(factors, start=fmpz_poly([1]))
        return replace(self.equation, coefficients=to_table([factor * row for row in rows]))

    @property
    def heading(self) -> str:
        parts = [NAMES[self.kind], self.equation.status]
        if self.equation.start is not None:
            parts.append(f"for n >= {self.equation.start}")
        elif self.first < 0:
            parts.append(f"where F is the sum of a(n) t^(n+{-self.first})")
        if not self.is_determined:
            parts.append("with too few initial values to determine the sequence")
        return ", ".join(parts)

    @property
    def warning(self) -> str | None:
        if self.is_determined:
            return None
        return f"warning: the {NAMES[self.kind]} needs more initial values than are known"


def problems_of(result: Result, more_terms: MoreTerms) -> list[Problem]:
    known = list(map(to_flint, result.terms))
    first = result.first_index

    def terms(count: int) -> list[fmpq]:
        """Fewer, if no more can be had."""
        if result.strict_model is not None and len(known) < count <= limits.SINGULAR_INDEX:
            try:
                known[:] = map(to_flint, more_terms(result.strict_model, count))
            except (LimitError, NoProof):
                return known[:]
        return known[:count]

    def coefficients(count: int) -> list[fmpq]:
        zeros = min(max(first, 0), count)
        return [fmpq(0)] * zeros + terms(count - zeros)

    def problem(equation: Equation) -> Problem:
        rows = from_table(equation.coefficients)
        if equation.start is not None:
            count = Recurrence(from_zero(rows, first), equation.start - first).seeds
            initial, lag = terms(count), 0
        else:
            count, lag = _for_ode(rows) if equation.kind == "ode" else _for_root(rows, coefficients)
            initial = coefficients(count)
        return Problem(equation, initial, len(initial) == count, first, lag)

    return list(map(problem, result.equations))


def _for_ode(rows: Rows) -> tuple[int, int]:
    """The coefficient of t^k is free just where k is a root of the indicial polynomial."""
    lag, polynomial = indicial(rows)
    return past_roots(polynomial), lag


def _for_root(rows: Rows, coefficients: Callable[[int], list[fmpq]]) -> tuple[int, int]:
    """Past the terms that isolate the root, the lag is the valuation of dR/dF."""
    at_hand = 0

    def expand(count: int) -> Series:
        nonlocal at_hand
        at_hand = len(known := coefficients(count))
        return QQ.series(known)

    try:
        start = isolating_terms(rows, expand)
    except Rejected:  # the terms ran out, and were taken for zeros
        return at_hand + 1, 0
    beyond_its_degree = degree(rows) + len(rows) * len(start)
    return len(start), slope_valuation(rows, QQ.series(start).truncate, beyond_its_degree)
