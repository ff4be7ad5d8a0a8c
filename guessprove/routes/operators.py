"""Routes to a proved differential equation and a proved recurrence."""

from collections.abc import Callable

from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, primitive, to_table
from guessprove.errors import NoProof, Rejected
from guessprove.finders import lowering
from guessprove.finders.telescopers import TELESCOPERS
from guessprove.proofs.common import recurrence_of, root_of, rows_of
from guessprove.proofs.differential import within_reach
from guessprove.results import Equation, Proof
from guessprove.results.numbers import table_to_text
from guessprove.routes.task import AfterSearch, Task

# Beyond this degree the differential equation of a polynomial can be enormous. Without --find,
# it is computed only if a guess from so many terms shows it to have at most so many coefficients.
_SMALL_FIELD = 8
_PROBE_TERMS = 3_000
_DEFAULT_COEFFICIENTS = 8_000
# Without --find, a lower order is not bought with more coefficients than this.
_DEFAULT_UNKNOWNS = 4_000
_THOROUGH_UNKNOWNS = 40_000


def _lowest(
    task: Task,
    known: Rows,
    lower: Callable[[int, int], Rows | None],
    prove: Callable[[Rows], Equation],
) -> Equation:
    """The known equation is proved first, so that it stands if time runs out."""
    equation = prove(known)
    for effort in (1, 4):
        candidate = lower(effort, _THOROUGH_UNKNOWNS if task.thorough else _DEFAULT_UNKNOWNS)
        if candidate is None:
            break
        try:
            return prove(candidate)
        except (Rejected, NoProof):
            continue
    return equation


def _lowest_ode(task: Task, known: Rows, proof: Proof) -> Equation:
    return _lowest(
        task,
        primitive(known),
        lambda effort, unknowns: lowering.lower_ode(task.model, known, effort, unknowns),
        lambda rows: task.award("ode", rows, proof),
    )


def ode_by_telescoper(task: Task) -> Equation:
    periods = task.model.periods()
    assert periods.rational is not None
    telescoper = TELESCOPERS.get(task.method, TELESCOPERS["hermite"])(periods.rational.function)
    details: dict[str, object] = {"telescoper": table_to_text(to_table(telescoper))}
    if steps := task.model.steps():
        details["steps"] = list(steps)
    return _lowest_ode(
        task, conversions.deflate_ode(telescoper, periods.stride), Proof("telescoper", details)
    )


def ode_by_recurrence(task: Task, premise: Equation) -> Equation:
    recurrence = recurrence_of(premise)
    terms = task.model.terms(within_reach(recurrence.start + recurrence.order))
    return _lowest_ode(
        task, conversions.recurrence_to_ode(recurrence, terms), Proof("recurrence", {}, premise)
    )


def ode_by_polynomial(task: Task, premise: Equation) -> Equation:
    """The first relation among the derivatives in the function field has the least order."""
    if (
        premise.order > _SMALL_FIELD
        and not (task.thorough or task.any_size)
        and not _has_small_ode(task, premise)
    ):
        raise AfterSearch(
            "ode",
            f"the differential equation of this polynomial of degree {premise.order} is predicted"
            " to be very large; --find ode,recurrence computes it anyway",
        )
    return task.award(
        "ode", function_field(rows_of(premise)).resolvent(), Proof("polynomial", {}, premise)
    )


def _has_small_ode(task: Task, polynomial: Equation) -> bool:
    from guessprove.finders.guesser.guessing import predicted_size
    from guessprove.finders.guesser.search import Scope

    size = predicted_size(
        "ode", root_of(task.model, polynomial).expand, Scope(_PROBE_TERMS, wanted_orders=range(0))
    )
    return size is not None and size <= _DEFAULT_COEFFICIENTS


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
