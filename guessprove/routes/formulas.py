"""Routes for sums, and for models that are made of other models."""

from collections.abc import Sequence

from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, from_plane, to_table
from guessprove.errors import NoProof, Rejected
from guessprove.evaluation.pointwise import Undefined
from guessprove.models.base import Model
from guessprove.models.formulas.model import Formula, Implicit, Summation
from guessprove.models.theory import ByOdes, ByRecurrences, Composite, known_as
from guessprove.proofs import sums
from guessprove.proofs.common import recurrence_of, rows_of
from guessprove.results import Equation, Kind, Proof
from guessprove.results.decoding import Fields
from guessprove.results.numbers import table_to_text
from guessprove.routes.operators import lowest_ode, lowest_recurrence
from guessprove.routes.task import AfterSearch, Task


def by_zeilberger(task: Task) -> Equation:
    from guessprove.finders.zeilberger import telescoper

    model = known_as(Summation, task.model)
    certificates = [
        {
            "telescoper": _text(rows),
            "numerator": _text(from_plane(certificate.numerator, 1, 0)),
            "denominator": _text(from_plane(certificate.denominator, 1, 0)),
        }
        for rows, certificate in map(telescoper, model.summands)
    ]
    known = sums.recurrence(model, [Fields(one, "the certificate") for one in certificates])
    return lowest_recurrence(task, known, Proof("sum", {"certificates": certificates}))


def _text(rows: Rows) -> list[list[str]]:
    return table_to_text(to_table(rows))


def _of_parts(task: Task, parts: Sequence[Model], kind: Kind) -> tuple[Equation, ...]:
    return tuple(task.for_model(part, "auto").proved(kind) for part in parts)


def _composite(task: Task, kind: Kind) -> tuple[Equation, ...]:
    model = task.model
    try:
        return _of_parts(task, known_as(Composite, model).parts, kind)
    except AfterSearch as reason:
        raise NoProof(str(reason)) from None
    except Undefined as fault:
        if isinstance(model, Formula):
            raise model.undefined_near(fault.n) from None
        raise


def recurrence_by_closure(task: Task) -> Equation:
    parts = _composite(task, "recurrence")
    known = known_as(ByRecurrences, task.model).closure(list(map(recurrence_of, parts)))
    return lowest_recurrence(task, known, Proof("closure", parts=parts))


def ode_by_closure(task: Task) -> Equation:
    parts = _composite(task, "ode")
    known = known_as(ByOdes, task.model).closure(list(map(rows_of, parts)))
    return lowest_ode(task, known, Proof("closure", parts=parts))


def by_substitution(task: Task) -> Equation:
    model, terms = known_as(Implicit, task.model), 0
    while guess := task.conjecture("recurrence", task.budget.hopeful_terms, terms):
        start = task.found["recurrence"].start or 0
        try:
            parts = _of_parts(task, [model.residual(Recurrence(guess.rows, start))], "recurrence")
            return task.award("recurrence", guess.rows, Proof("substitution", parts=parts), start)
        except (Rejected, Undefined):
            terms = 2 * guess.terms_used
    count = task.affordable(task.budget.hopeful_terms)
    raise AfterSearch("recurrence", f"{model.obstacle}, and {count:,} terms suggest no linear one")


def without_proof(task: Task) -> Equation:
    raise NoProof(known_as(Formula, task.model).obstacle)
