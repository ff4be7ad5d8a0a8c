"""solve: the equations of a model, and a closed form where there is a simple one."""

from collections.abc import Callable, Iterator, Sequence

from guessprove.errors import InputError, NoProof
from guessprove.finders import closed_forms
from guessprove.models.base import Model
from guessprove.models.registry import read_model
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.common import recurrence_of, rows_of
from guessprove.proofs.saved import CLOSED_FORM_SAMPLE, supplier
from guessprove.results import KINDS, ClosedForm, Equation, Kind, Result
from guessprove.results.numbers import Rational, all_to_python
from guessprove.routes.solver import Solver
from guessprove.routes.task import Task

Report = Callable[[Result], None]

_SHOWN_TERMS = 20
_MAX_FORM_START = 200


def shown_terms(model: Model) -> tuple[Rational, ...]:
    """More of a sparse series, so that they still identify it."""
    for count in (_SHOWN_TERMS, 2 * _SHOWN_TERMS, 8 * _SHOWN_TERMS):
        if (
            count <= model.affordable_terms // 8
            and sum(map(bool, model.terms(count))) >= _SHOWN_TERMS // 3
        ):
            return all_to_python(model.terms(count))
    return all_to_python(model.terms(min(_SHOWN_TERMS, model.affordable_terms)))


def solve(text: str, find: Sequence[Kind] | None, method: str, report: Report) -> Result:
    model = read_model(text)
    kinds = [kind for kind in KINDS if find is None or kind in find]
    task = Task(model, Checker(), method, thorough=find is not None)
    solver = Solver(task)
    terms = shown_terms(model)

    def result(forms: Sequence[ClosedForm] = ()) -> Result:
        equations = tuple(task.found[kind] for kind in kinds if kind in task.found)
        return Result(text, terms, equations, closed_forms=tuple(forms), notes=tuple(task.notes))

    task.on_change = lambda: report(result())
    task.on_change()
    # A telescoper is quick and a polynomial may not be, which matters if time runs out.
    for kind in sorted(kinds, key=lambda kind: model.has_telescoper and kind != "ode"):
        solver.settle(kind)
    proved = [equation for equation in result().equations if equation.status == "proved"]
    return result(list(_closed_forms(model, proved, task.checker)))


def _closed_forms(model: Model, proved: list[Equation], checker: Checker) -> Iterator[ClosedForm]:
    evidence = Evidence(model, CLOSED_FORM_SAMPLE, supplier(model, proved, ()), checker)
    for equation in proved:
        candidates = []
        if equation.kind == "algebraic":
            candidates = closed_forms.for_series(rows_of(equation))
        elif equation.kind == "recurrence" and equation.order == 1:
            recurrence = recurrence_of(equation)
            if recurrence.seeds < _MAX_FORM_START:
                candidates = closed_forms.for_terms(
                    recurrence, evidence.terms(_MAX_FORM_START + 50, recurrence)
                )
        for claim in candidates:
            try:
                outcome = decision.decide(claim, 0, evidence)
            except (InputError, NoProof):
                continue  # the other square root may be no power series
            if outcome.holds_from is not None:
                yield ClosedForm(
                    claim + (f" for n >= {outcome.holds_from}" if "a(n)" in claim else "")
                )
                break
