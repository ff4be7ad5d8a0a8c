"""Routes through Gröbner bases. They find the polynomial; a checker still has to prove it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from flint import fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.polynomials.rows import Rows, degree, to_table
from guessprove.errors import NoProof, Rejected
from guessprove.finders.elimination import msolve
from guessprove.finders.elimination.eliminant import Elimination
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.results import Equation
from guessprove.results.numbers import table_to_text
from guessprove.routes import polynomial
from guessprove.routes.task import NOT_FINISHED, Task

_MIN_TERMS = 40


Prove = Callable[[Rows, dict[str, Any]], Equation]


def by_elimination(task: Task, prove: Prove) -> Equation:
    """The method's name may end in `:t` or `:z0`, the variable to evaluate and interpolate on."""
    model = task.model
    assert isinstance(model, DiscreteDifferential)
    msolve.program()
    method, _, variable = task.method.partition(":")
    wanted = f"z{model.derivative}"
    finder = Elimination(
        model.equation.in_whole_series(), "elimination" if method == "practical" else method, wanted
    )
    if method == "practical":
        return _practical(task, prove, *finder.bidegree())
    if variable == "z0":
        finder = replace(finder, fixed=wanted)
    elif not variable:
        finder = finder.with_quicker_variable()
    try:
        eliminant, rows = _eliminant_and_factor(model, finder)
    except NoProof:
        eliminant, rows = _eliminant_and_factor(model, replace(finder, simple=False))
    task.notes.append(
        f"The eliminant by {method} has degree {len(eliminant) - 1} in F and"
        f" {degree(eliminant)} in t."
    )
    task.record(Equation("algebraic", "conjectured", to_table(rows), reason=NOT_FINISHED))
    try:
        return prove(rows, {"eliminant": table_to_text(to_table(eliminant))})
    except Rejected as failure:
        del task.found["algebraic"]
        raise NoProof(f"the factor of the eliminant is rejected: {failure}") from None


def _eliminant_and_factor(model: DiscreteDifferential, finder: Elimination) -> tuple[Rows, Rows]:
    scale = fmpz_poly([math.factorial(model.derivative)])
    eliminant = annihilators.scaled(finder.eliminant(), scale, fmpz_poly([1]))
    factors, count = annihilators.irreducible_factors(eliminant), _MIN_TERMS
    while factors := [
        f for f in factors if series.evaluate(f, model.exact(count), count).is_zero()
    ]:
        if len(factors) == 1:
            return eliminant, factors[0]
        count *= 2
    raise NoProof("no factor of the eliminant fits the series, so a hypothesis of the method fails")


def _practical(task: Task, prove: Prove, in_t: int, in_f: int) -> Equation:
    """The degrees are evidence and no bound, so they only steer the guess."""
    if not in_f:
        raise NoProof(
            "the system of the method has no solution: the kernel is degenerate (hypothesis H1)"
        )
    task.notes.append(f"Two specialisations suggest degree at most {in_f} in F and {in_t} in t.")
    max_terms = 2 * (in_t + 2) * (in_f + 2) + _MIN_TERMS
    return polynomial.guess_and_prove(task, lambda rows: prove(rows, {}), max_terms, in_f)
