"""Further things that follow from a model: its diagonal form, and the whole solution F(t, u)."""

from collections.abc import Sequence
from dataclasses import replace

from guessprove.errors import InputError, NoProof
from guessprove.finders import converse
from guessprove.jobs import solve as solving
from guessprove.jobs.solve import Report
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.registry import read_model
from guessprove.notation import equations
from guessprove.proofs import whole_series
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import root_of
from guessprove.results import Kind, Result, WholeSeries
from guessprove.routes.solver import Solver
from guessprove.routes.task import Task


def as_diagonal(text: str) -> str:
    """Raises NoProof if the series is not proved algebraic."""
    model = read_model(text)
    root = root_of(model, Solver(Task(model, Checker(), thorough=True)).proved("algebraic"))
    function = converse.as_diagonal(root)
    # A variable that is not named is not one of the diagonal's.
    both = "" if function.involves(0) and function.involves(1) else "0*x*y + "
    return f"diag({both}{equations.fraction(function, ('x', 'y'))})"


def catalytic_model(text: str) -> DiscreteDifferential:
    model = read_model(text)
    if not isinstance(model, DiscreteDifferential):
        raise InputError("only a dde(...) model has a series F(t,u)")
    return model


def solve_whole(text: str, find: Sequence[Kind] | None, method: str, report: Report) -> Result:
    """`solve`, and then the polynomial of F(t, u)."""
    model = catalytic_model(text)
    result = solving.solve(text, find, method, report)
    report(result)
    task = Task(model, Checker(), "certificate")
    try:
        premise = Solver(task).proved("algebraic")
    except NoProof as reason:
        return replace(
            result, notes=(*result.notes, f"No polynomial for F(t,u): {reason}."), complete=False
        )
    coefficients = whole_series.minimal_polynomial(model, premise, task.checker)
    return replace(result, whole_series=WholeSeries(coefficients, premise))


def whole_terms(text: str, count: int) -> list[str]:
    """The coefficients of F(t, u), written as polynomials in u."""
    written = []
    for term in catalytic_model(text).whole_terms(count):
        top = equations.polynomial(term.numer(), "u", ascending=True)
        written.append(top if term.denom() == 1 else f"({top})/{term.denom()}")
    return written
