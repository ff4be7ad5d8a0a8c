"""Equations on demand, for the sequences of a claim."""

from dataclasses import dataclass, field, replace

from guessprove.models.base import Model
from guessprove.proofs.checker import Checker
from guessprove.results import Equation, Kind
from guessprove.routes.budget import NEEDED, Budget
from guessprove.routes.solver import Solver


@dataclass
class Supplier:
    """It keeps what it has supplied, for the certificate. The method is for the model itself."""

    checker: Checker
    method: str = "auto"
    budget: Budget = NEEDED
    _team: dict[tuple[str, str], Solver] = field(default_factory=dict)
    _supplied: dict[tuple[str, Kind], Equation] = field(default_factory=dict)

    def __call__(self, name: str, model: Model, kind: Kind) -> Equation:
        self._supplied[name, kind] = self.solver(name, model).proved(kind)
        return self._supplied[name, kind]

    def solver(self, name: str, model: Model) -> Solver:
        method = self.method if name == "a" else "auto"
        solver = self._team.get((model.text, method))
        solver = solver or Solver(model, self.checker, method, team=self._team)
        solver.budget = self.budget
        return solver

    def afresh(self) -> "Supplier":
        """For another claim. It keeps what is proved, and tries again what has failed."""
        for solver in self._team.values():
            solver.forget_failures()
        return Supplier(self.checker, self.method, _team=self._team)

    @property
    def own(self) -> tuple[Equation, ...]:
        return tuple(e for (name, _), e in self._supplied.items() if name == "a")

    @property
    def others(self) -> tuple[Equation, ...]:
        supplied = self._supplied.items()
        return tuple(replace(e, sequence=name) for (name, _), e in supplied if name != "a")
