"""The whole solution F(t, u) of a catalytic equation: its terms, and its polynomial."""

from collections.abc import Sequence
from dataclasses import replace

from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.errors import InputError, NoProof
from guessprove.jobs import solve as solving
from guessprove.jobs.solve import Expansion, Goal, Report
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.models.iterated.model import CATALYTIC, Iterated
from guessprove.notation import equations
from guessprove.proofs import whole_series
from guessprove.proofs.checker import Checker
from guessprove.reading.library import Source
from guessprove.reading.models import read_model
from guessprove.results import Result, WholeSeries
from guessprove.routes.solver import Solver


def catalytic_model(source: Source) -> DiscreteDifferential | CatalyticSystem | Iterated:
    model = read_model(source).model
    if not isinstance(model, DiscreteDifferential | CatalyticSystem | Iterated):
        raise InputError("only a dde(...) model has a series F(t,u)")
    return model


def solve_whole(
    source: Source, find: Sequence[Goal] | None, method: str, report: Report, expansion: Expansion
) -> Result:
    """`solve`, and then the polynomial of F(t, u)."""
    model = catalytic_model(source)
    result = solving.solve(source, find, method, report, expansion)
    report(result)
    solver = Solver(model, Checker(), "auto" if isinstance(model, Iterated) else "certificate")
    try:
        premise = solver.proved("algebraic")
    except NoProof as reason:
        return replace(
            result, notes=(*result.notes, f"No polynomial for F(t,u): {reason}."), complete=False
        )
    coefficients = whole_series.minimal_polynomial(model, premise, solver.checker)
    return replace(result, whole_series=WholeSeries(coefficients, premise))


def whole_terms(source: Source, count: int) -> list[str]:
    """The coefficients of F(t, u), written out."""
    return list(map(_written, catalytic_model(source).whole_terms(count)))


def _written(term: Fraction) -> str:
    names = ("t", *CATALYTIC)[: term.context.nvars()]
    top, bottom = (
        equations.polynomial(univariate(part, 1), "u", ascending=True)
        if len(names) == 2
        else equations.multivariate(part, names)
        for part in (term.numerator, term.denominator)
    )
    return top if bottom == "1" else f"({top})/{bottom if bottom.isdigit() else f'({bottom})'}"
