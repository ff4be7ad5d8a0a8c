"""guess: equations from terms with parameters, by guessing at values and interpolating."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flint import fmpq_poly

from guessprove import limits
from guessprove.algebra.operators.conversions import quotient_to_recurrence
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import ZERO, Point
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import InputError, NoProof
from guessprove.finders import at_values
from guessprove.finders.formulas.parametric import formulas_for_series
from guessprove.finders.guesser import rational
from guessprove.finders.guesser.search import Scope
from guessprove.finders.guesser.sources import Given, Source
from guessprove.finders.interpolation import Block, Values, interpolate
from guessprove.jobs.guess import Request
from guessprove.jobs.solve import Report
from guessprove.results import KINDS, NAMES, Kind, Result
from guessprove.results.parametric import functions, values_of, variable_of
from guessprove.routes.parametric.solver import conjecture


def _given(terms: Sequence[Any], request: Request, point: Point) -> tuple[Source, Scope]:
    count = len(terms)
    scope = Scope(count, 0, count, request.max_order, request.max_degree)
    return Given(fmpq_poly(at_values.numbers_at(terms, point))), scope


def _blocks(kind: Kind, terms: Sequence[Any], request: Request, point: Point) -> list[Block]:
    """A spare term is now a whole identity, so one suffices for a rational series."""
    found = rational.quotient(at_values.numbers_at(terms, point), spare=1)
    if found and kind != "ode" and request.max_order is request.max_degree is None:
        rows = found.equation()
        return [
            at_values.block_of(rows if kind == "algebraic" else quotient_to_recurrence(rows).rows)
        ]
    return [
        at_values.block_of(at_values.guessed(kind, partial(_given, terms, request), point).rows)
    ]


def guess_equations(request: Request, report: Report) -> Result:
    given: Sequence[Any] = request.terms
    names, first = given[0].parameters, request.first_index
    if not 0 <= first <= limits.PARAMETRIC_TERMS - len(given):
        raise InputError(
            f"with parameters, the indices must be from 0 to {limits.PARAMETRIC_TERMS}"
        )
    terms = [ZERO] * first + values_of(given)
    result = Result(None, request.terms, first_index=first, parameters=names)
    for kind in (kind for kind in KINDS if request.find is None or kind in request.find):
        task = partial(_blocks, kind, functions(terms, names), replace(request, terms=()))
        try:
            [found] = interpolate(task, Values(len(names), False), _most_values(terms, len(names)))
            rows = ring.primitive(at_values.rows_from(found, variable_of(kind)))
            equation = replace(
                conjecture(kind, rows, terms, names), reason="it was guessed from terms alone"
            )
        except NoProof:
            result = replace(
                result, notes=(*result.notes, f"No {NAMES[kind]} was found that the terms support.")
            )
            continue
        formulas = formulas_for_series(equation, names) if equation.order == 1 else ()
        notes = (*result.notes, *(f"Conjecture: F = {formula}" for formula in formulas))
        report(result := replace(result, equations=(*result.equations, equation), notes=notes))
    return result


def _most_values(terms: Sequence[Fraction], count: int) -> int:
    """An equation of far higher degree than the terms would be no evidence."""
    degree = max(
        int(x.total_degree()) for term in terms for x in (term.numerator, term.denominator)
    )
    return min(2 * math.comb(degree + count + 1, count) + 8, limits.PARAMETER_VALUES)
