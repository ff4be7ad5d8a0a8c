"""Routes to a proved differential equation and a proved recurrence."""

import math
from collections.abc import Callable

from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, primitive, to_table
from guessprove.errors import NoProof, Rejected
from guessprove.finders import lowering
from guessprove.finders.telescopers import TELESCOPERS
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.theory import (
    Periodic,
    Recursive,
    known_as,
    reduction_steps,
)
from guessprove.proofs.common import recurrence_of, root_of, rows_of
from guessprove.proofs.difference import section_recurrence
from guessprove.proofs.differential import within_reach
from guessprove.results import Equation, Proof
from guessprove.results.numbers import table_to_text
from guessprove.routes.task import Task

# Beyond this degree the differential equation of a polynomial can be enormous. A guess from so
# many terms then shows how many coefficients it has, each of which takes about so long.
_SMALL_FIELD = 8
_PROBE_TERMS = 3_000
_SECONDS_EACH = 2.5e-4


def _lowest(
    task: Task,
    known: Rows,
    lower: Callable[[int, int], Rows | None],
    prove: Callable[[Rows], Equation],
) -> Equation:
    """The known equation is proved first, so that it stands if time runs out."""
    equation = prove(known)
    for effort in (1, 4):
        candidate = lower(effort, task.budget.unknowns)
        if candidate is None:
            break
        try:
            return prove(candidate)
        except (Rejected, NoProof):
            continue
    return equation


def lowest_ode(task: Task, known: Rows, proof: Proof) -> Equation:
    return _lowest(
        task,
        primitive(known),
        lambda effort, unknowns: lowering.lower_ode(task.model, known, effort, unknowns),
        lambda rows: task.award("ode", rows, proof),
    )


def ode_by_telescoper(task: Task) -> Equation:
    periods = known_as(Periodic, task.model).periods()
    assert periods.rational is not None
    telescoper = TELESCOPERS.get(task.method, TELESCOPERS["hermite"])(periods.rational.function)
    details: dict[str, object] = {"telescoper": table_to_text(to_table(telescoper))}
    if steps := reduction_steps(task.model):
        details["steps"] = steps
    return lowest_ode(
        task, conversions.deflate_ode(telescoper, periods.stride), Proof("telescoper", details)
    )


def ode_by_recurrence(task: Task) -> Equation:
    premise = task.proved("recurrence")
    recurrence = recurrence_of(premise)
    terms = task.model.terms(within_reach(recurrence.start + recurrence.order))
    return lowest_ode(
        task, conversions.recurrence_to_ode(recurrence, terms), Proof("recurrence", {}, premise)
    )


def ode_by_polynomial(task: Task) -> Equation:
    """The first relation among the derivatives in the function field has the least order."""
    premise = task.proved("algebraic")
    return task.award(
        "ode", function_field(rows_of(premise)).resolvent(), Proof("polynomial", {}, premise)
    )


def resolvent_seconds(task: Task) -> float:
    polynomial = task.proved("algebraic")
    if polynomial.order <= _SMALL_FIELD:
        return 0.0
    from guessprove.finders.guesser.guessing import predicted_size
    from guessprove.finders.guesser.search import Scope

    size = predicted_size(
        "ode", root_of(task.model, polynomial).expand, Scope(_PROBE_TERMS, wanted_orders=range(0))
    )
    return math.inf if size is None else size * _SECONDS_EACH


def large_resolvent(task: Task) -> str:
    return (
        f"the differential equation of this polynomial of degree {task.proved('algebraic').order}"
        " is predicted to be very large"
    )


def by_definition(task: Task) -> Equation:
    known = known_as(Recursive, task.model).recurrence()
    return lowest_recurrence(task, known, Proof("definition"))


def by_section(task: Task) -> Equation:
    model = known_as(Subsequence, task.model)
    premise = task.for_model(model.inner, task.method).proved("recurrence")
    known = section_recurrence(model, recurrence_of(premise))
    return lowest_recurrence(task, known, Proof("section", {}, premise))


def by_ode(task: Task) -> Equation:
    premise = task.proved("ode")
    known = conversions.ode_to_recurrence(rows_of(premise))
    return lowest_recurrence(task, known, Proof("ode", {}, premise))


def lowest_recurrence(task: Task, known: Recurrence, proof: Proof) -> Equation:
    def prove(rows: Rows) -> Equation:
        """From the least n: the last failure lies before the singular indices of both end."""
        stop = (
            known.start
            if rows == known.rows
            else max(known.reversible_from, Recurrence(rows, 0).regular_from) + known.order
        )
        terms = task.model.terms(within_reach(stop + len(rows))) if stop else []
        failures = Recurrence(rows, 0).failures(terms, stop)
        return task.award("recurrence", rows, proof, max(failures, default=-1) + 1)

    return _lowest(
        task,
        primitive(known.rows),
        lambda effort, unknowns: lowering.lower_recurrence(task.model, known, effort, unknowns),
        prove,
    )
