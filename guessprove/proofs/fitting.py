"""Whether an equation fits some terms. A conjecture says no more; a proof starts here."""

from flint import fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import slope_valuation
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.ore import translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows
from guessprove.algebra.series import Series
from guessprove.results import Kind


def first_misfit(kind: Kind, rows: Rows, start: int, terms: Series, count: int) -> int | None:
    """The first power of t, or the first n, at which `count` terms contradict the equation."""
    field = series.field_of(terms)
    if kind == "recurrence":
        values = series.coefficients(terms, count)
        failures = Recurrence(rows, start).failures(values, count - len(rows) + 1, field)
        return failures[0] if failures else None
    if kind == "ode":
        known = max(count + conversions.indicial(rows)[0], 0)
        residual = conversions.apply_ode(rows, terms.truncate(count), known)
    else:
        # A term changes R(t, f) only as late as dR/dF vanishes, so that much more is determined.
        known = count + slope_valuation(rows, terms.truncate, count)
        residual = series.evaluate(rows, terms.truncate(count), known)
    return None if residual.is_zero() else series.valuation(residual)


def from_zero(rows: Rows, first_index: int) -> list[fmpz_poly]:
    """A recurrence for terms numbered from `first_index`, for the same terms numbered from 0."""
    return [translate(row, first_index) for row in rows]
