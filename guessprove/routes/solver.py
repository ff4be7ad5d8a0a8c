"""The choice of route for each kind of equation."""

from dataclasses import dataclass, field, replace

from guessprove.algebra.operators import conversions
from guessprove.errors import InputError, NoProof
from guessprove.finders.telescopers import TELESCOPERS
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.subsequence.model import Subsequence
from guessprove.proofs.common import recurrence_of, rows_of
from guessprove.proofs.difference import section_recurrence
from guessprove.results import NAMES, Equation, Kind, Proof
from guessprove.routes import operators, polynomial
from guessprove.routes.task import AfterSearch, Task

_GROEBNER = ("duplication", "elimination", "geometry")
ELIMINATIONS = (
    *(name + variable for name in _GROEBNER for variable in ("", ":t", ":z0")),
    "practical",
)
_CATALYTIC = ("certificate", *ELIMINATIONS)
_POLYNOMIAL = ("bound", "direct", "polynomial", *_CATALYTIC)
METHODS = ("auto", *_POLYNOMIAL, *TELESCOPERS)

# Without --find, an equation that theory does not promise is sought in this many terms.
_DEFAULT_TERMS = 1_500


@dataclass
class Solver:
    task: Task
    _outcomes: dict[Kind, Equation | NoProof] = field(default_factory=dict)

    def __post_init__(self) -> None:
        model, method = self.task.model, self.task.method
        if method not in METHODS:
            raise InputError(
                f"unknown method '{method}'; choose from"
                f" {', '.join(m for m in METHODS if ':' not in m)}"
            )
        while isinstance(model, Subsequence):
            model = model.inner
        if method in _CATALYTIC and not isinstance(model, DiscreteDifferential):
            raise InputError(f"the method '{method}' is for dde(...) models")
        if method in TELESCOPERS and not model.has_telescoper:
            raise InputError(
                f"the method '{method}' is for models that are residues of a rational function"
            )

    def proved(self, kind: Kind) -> Equation:
        """Raises NoProof, with the reason."""
        if kind not in self._outcomes:
            try:
                self._outcomes[kind] = {
                    "algebraic": self._polynomial,
                    "ode": self._ode,
                    "recurrence": self._recurrence,
                }[kind]()
            except NoProof as reason:
                self._outcomes[kind] = reason
        outcome = self._outcomes[kind]
        if isinstance(outcome, NoProof):
            raise outcome
        return outcome

    def settle(self, kind: Kind) -> None:
        """Leave in the task a proved equation, else a conjecture, else a note that says why not."""
        task = self.task
        try:
            self.proved(kind)
            return
        except NoProof as reason:
            why = str(reason)
            searched = isinstance(reason, AfterSearch) and reason.kind == kind
        max_terms = min(
            task.model.affordable_terms, 4 * _DEFAULT_TERMS if task.thorough else _DEFAULT_TERMS
        )
        if kind not in task.found and not searched and not task.conjecture(kind, max_terms):
            why = f"none was found from {max_terms:,} terms, and {why}"
        if kind in task.found:
            task.record(replace(task.found[kind], reason=why))
        else:
            task.notes.append(f"No {NAMES[kind]}: {why}.")

    def _polynomial(self) -> Equation:
        task = self.task
        if self.task.model.is_holonomic:
            return polynomial.by_ode(task, self.proved("ode"))
        if task.method == "bound":
            return polynomial.by_bound(task)
        if task.method == "direct":
            return polynomial.direct(task)
        if task.method in ELIMINATIONS:
            from guessprove.routes.eliminating import by_elimination

            return by_elimination(task)
        if isinstance(task.model, DiscreteDifferential):
            return polynomial.catalytic(task)
        return polynomial.by_construction(task, self._telescoped)

    def _telescoped(self) -> Equation:
        """The differential equation, by a route that does not come back to the polynomial."""
        if self.task.method in _POLYNOMIAL:
            return operators.ode_by_telescoper(replace(self.task, found={}))
        return self.proved("ode")

    def _ode(self) -> Equation:
        if self.task.model.is_holonomic:
            return operators.ode_by_recurrence(self.task, self.proved("recurrence"))
        if self.task.method not in _POLYNOMIAL and self.task.model.has_telescoper:
            return operators.ode_by_telescoper(self.task)
        return operators.ode_by_polynomial(self.task, self.proved("algebraic"))

    def _recurrence(self) -> Equation:
        task, model = self.task, self.task.model
        if model.is_holonomic and not isinstance(model, Subsequence):
            return operators.lowest_recurrence(task, model.recurrence(), Proof("definition"))
        if isinstance(model, Subsequence):
            inner = task.for_model(model.inner, task.method)
            premise = Solver(inner).proved("recurrence")
            known = section_recurrence(model, recurrence_of(premise))
            return operators.lowest_recurrence(task, known, Proof("section", {}, premise))
        premise = self.proved("ode")
        known = conversions.ode_to_recurrence(rows_of(premise))
        return operators.lowest_recurrence(task, known, Proof("ode", {}, premise))
