"""Taking the routes of the table: the cheapest first, within the budget."""

import math
from dataclasses import dataclass, field, replace

from guessprove.errors import InputError, NoProof
from guessprove.models.base import Model
from guessprove.models.subsequence.model import Subsequence
from guessprove.results import NAMES, Equation, Kind
from guessprove.routes.table import METHODS, ROUTES, Route
from guessprove.routes.task import AfterSearch, Task


@dataclass
class Solver(Task):
    # None while the equation is being sought.
    _outcomes: dict[Kind, Equation | NoProof | None] = field(default_factory=dict)
    # All that work for the same job, by their models and methods.
    team: "dict[tuple[str, str], Solver]" = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_method(self.model, self.method)
        self.team[self.model.text, self.method] = self

    def for_model(self, model: Model, method: str) -> "Solver":
        other = self.team.get((model.text, method))
        if other is None or None in other._outcomes.values():
            return Solver(model, self.checker, method, self.budget, team=self.team)
        other.budget = self.budget
        return other

    def proved(self, kind: Kind) -> Equation:
        if kind not in self._outcomes:
            self._outcomes[kind] = None
            self._outcomes[kind] = self._first_success(kind)
        outcome = self._outcomes[kind] or NoProof(f"the {NAMES[kind]} would rest on itself")
        if isinstance(outcome, NoProof):
            raise outcome
        return outcome

    def forget_failures(self) -> None:
        self._outcomes = {k: v for k, v in self._outcomes.items() if isinstance(v, Equation)}

    def routes(self, kind: Kind) -> list[Route]:
        """Those that the method asks for, or else the automatic ones."""
        open_ = [r for r in ROUTES if r.gives == kind and r.needs.holds(self.model)]
        asked = [route for route in open_ if self.method in route.methods]
        chosen = asked or [route for route in open_ if "auto" in route.methods]
        return sorted(chosen, key=lambda r: math.inf if r.premise else r.forecast(self))

    def cheapest_first(self, kinds: list[Kind]) -> list[Kind]:
        """Where all else is equal, a recurrence is found from the fewest terms."""
        return sorted(kinds, key=lambda kind: (self._least_forecast(kind), -kinds.index(kind)))

    def _least_forecast(self, kind: Kind) -> float:
        for route in self.routes(kind)[:1]:
            return self._least_forecast(route.premise) if route.premise else route.forecast(self)
        return math.inf

    def _first_success(self, kind: Kind) -> Equation | NoProof:
        failure = None
        for route in self.routes(kind):
            try:
                return self._take(route)
            except NoProof as reason:
                failure = reason
        return failure or NoProof("guessprove has no method of proof for this family")

    def _take(self, route: Route) -> Equation:
        if route.premise:
            self.proved(route.premise)
        if self.budget.seconds < math.inf and route.forecast(self) > self.budget.seconds:
            wanted = "ode,recurrence" if route.gives == "ode" else route.gives
            why = f"{route.too_large(self)}; --find {wanted} computes it anyway"
            raise NoProof(why) if route.or_guess else AfterSearch(route.gives, why)
        return route.run(self)

    def settle(self, kind: Kind) -> None:
        """Leave a proved equation, else a conjecture, else a note that says why there is none."""
        try:
            self.proved(kind)
            return
        except NoProof as reason:
            why = str(reason)
            searched = isinstance(reason, AfterSearch) and reason.kind == kind
        max_terms = min(self.model.affordable_terms, self.budget.hopeful_terms)
        if kind not in self.found and not searched and not self.conjecture(kind, max_terms):
            why = f"none was found from {max_terms:,} terms, and {why}"
        if kind in self.found:
            self.record(replace(self.found[kind], reason=why))
        else:
            self.missing[kind] = f"No {NAMES[kind]}: {why}."


def _require_method(model: Model, method: str) -> None:
    if method not in METHODS:
        listed = ", ".join(sorted(m for m in METHODS if ":" not in m))
        raise InputError(f"unknown method '{method}'; choose from {listed}")
    while isinstance(model, Subsequence):
        model = model.inner
    needs = [r.needs for r in ROUTES if method in r.methods and r.needs.description]
    if method != "auto" and needs and not any(need.holds(model) for need in needs):
        raise InputError(f"the method '{method}' is for {needs[0].description}")
