"""The state of solving one model: what is found so far, and how to get more."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from guessprove.algebra.operators import conversions
from guessprove.algebra.polynomials.rows import Rows, to_table
from guessprove.algebra.series import Field, Series
from guessprove.errors import NoProof
from guessprove.models.base import Model
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import recurrence_of, rows_of
from guessprove.results import Equation, Kind, Proof
from guessprove.routes.budget import USUAL, Budget

if TYPE_CHECKING:
    from guessprove.finders.guesser.guessing import Guess
    from guessprove.finders.guesser.sources import Source

NOT_FINISHED = "the proof was not finished"


class AfterSearch(NoProof):
    """The guesser has had its turn at this kind of equation already."""

    def __init__(self, kind: Kind, reason: str):
        super().__init__(reason)
        self.kind = kind

    def __reduce__(self) -> tuple[Any, ...]:
        return AfterSearch, (self.kind, str(self))


class Remembered:
    """The searches for the three kinds all start with the same prime."""

    def __init__(self, model: Model):
        self.model = model
        self._longest: tuple[Field, int, Series] | None = None

    def __call__(self, count: int, field: Field) -> Series:
        if self._longest is not None and self._longest[0] == field and count <= self._longest[1]:
            return self._longest[2].truncate(count)
        terms = self.model.expand(count, field)
        if self._longest is None or self._longest[0] == field:
            self._longest = field, count, terms
        return terms

    def __reduce__(self) -> tuple[Any, ...]:
        return Remembered, (self.model,)


@dataclass
class Task(ABC):
    """What a route works with. `missing` says why there is no equation of a kind."""

    model: Model
    checker: Checker
    method: str = "auto"
    budget: Budget = USUAL
    on_change: Callable[[], None] = lambda: None
    found: dict[Kind, Equation] = field(default_factory=dict)
    missing: dict[Kind, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.source = Remembered(self.model)

    @abstractmethod
    def proved(self, kind: Kind) -> Equation:
        """By any route. Raises NoProof, with the reason."""

    @abstractmethod
    def for_model(self, model: Model, method: str) -> "Task":
        """A task that this one depends on."""

    def record(self, equation: Equation) -> Equation:
        self.found[equation.kind] = equation
        self.on_change()
        return equation

    def award(self, kind: Kind, rows: Rows, proof: Proof, start: int | None = None) -> Equation:
        return self.record(
            self.checker.award(
                self.model, Equation(kind, "conjectured", to_table(rows), start, proof)
            )
        )

    def conjecture(
        self, kind: Kind, max_terms: int, min_terms: int = 0, max_order: int | None = None
    ) -> "Guess | None":
        """Guess from the model's terms, and keep the guess in case no proof follows."""
        from guessprove.finders.guesser.guessing import Guess, guess
        from guessprove.finders.guesser.search import Scope

        source, max_terms = self._source(max_terms)
        found = None
        if min_terms <= max_terms and (
            source is not self.source or self._is_promising(kind, max_terms, max_order)
        ):
            found = guess(kind, source, Scope(max_terms, min_terms, max_order=max_order))
        if not isinstance(found, Guess):
            self.found.pop(kind, None)
            return None
        start = max(found.exceptions, default=-1) + 1 if kind == "recurrence" else None
        self.record(
            Equation(
                kind,
                "conjectured",
                to_table(found.rows),
                start,
                None,
                found.spare_terms,
                NOT_FINISHED,
            )
        )
        return found

    def affordable(self, max_terms: int) -> int:
        return self._source(max_terms)[1]

    def _source(self, max_terms: int) -> tuple["Source", int]:
        """And how many terms it affords. A proved recurrence gives as many as are wanted."""
        from guessprove.finders.guesser.sources import Unrolled

        proved = (e for e in self.found.values() if e.status == "proved" and e.kind != "algebraic")
        for known in (
            proved if max_terms > self.model.affordable_terms or self.model.is_dear else ()
        ):
            is_ode = known.kind == "ode"
            recurrence = (
                conversions.ode_to_recurrence(rows_of(known)) if is_ode else recurrence_of(known)
            )
            if recurrence.seeds <= max_terms:
                return Unrolled(recurrence, self.model.terms(recurrence.seeds)), max_terms
        return self.source, min(max_terms, self.model.affordable_terms)

    def _is_promising(self, kind: Kind, max_terms: int, max_order: int | None) -> bool:
        """Where terms are dear, those of a known recurrence show first if a search is in vain."""
        from guessprove.finders.guesser.guessing import predicted_size
        from guessprove.finders.guesser.search import Scope
        from guessprove.finders.guesser.sources import Unrolled

        known = self.found.get("recurrence")
        if known is None or kind == "recurrence" or max_terms < self.model.affordable_terms:
            return True
        recurrence = recurrence_of(known)
        if recurrence.seeds > max_terms // 4:
            return True
        terms = Unrolled(recurrence, self.model.terms(recurrence.seeds))
        scope = Scope(max_terms, max_order=max_order, wanted_orders=range(0))
        return recurrence.order == 0 or predicted_size(kind, terms, scope) is not None
