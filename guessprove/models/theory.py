"""What theory may say of a model. A family derives from those that it can answer for.

The checkers trust the answers, so each method verifies its hypotheses, and raises NoProof for an
instance that fails them.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from flint import fmpq_poly, fmpz_mpoly

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows
from guessprove.algebra.residues.periods import PeriodSum
from guessprove.algebra.series import Series
from guessprove.errors import NoProof
from guessprove.models.base import Model


@dataclass(frozen=True)
class DegreeBound:
    """By `theorem`, the minimal polynomial has at most these degrees in t and in F."""

    theorem: str
    in_t: int
    in_f: int


class Algebraic(Model):
    """The series is expected to be algebraic. This only guides the search."""


class Bounded(Algebraic):
    """It is algebraic, of bounded degree."""

    @abstractmethod
    def degree_bounds(self) -> list[DegreeBound]: ...


class Constructible(Bounded):
    """Its minimal polynomial can be constructed, with no guess."""

    @abstractmethod
    def branch(self) -> Branch: ...

    @abstractmethod
    def branch_seconds(self) -> float:
        """A rough forecast for `branch`. Raises NoProof if that would."""


class Periodic(Constructible):
    """It is a sum of residues in one variable."""

    @abstractmethod
    def periods(self) -> PeriodSum: ...

    @abstractmethod
    def steps(self) -> Sequence[str]:
        """How the model was brought to its periods, where that took more than a substitution."""


class Integral(Model):
    """It is the residue of a rational function in any number of variables."""

    @abstractmethod
    def integrand(self) -> tuple[Fraction, int]:
        """(R, s) such that F(t^s) is the residue of R, in Q((x_1))...((x_n))((t))."""

    def integrands(self) -> Sequence[Callable[[], tuple[Fraction, int]]]:
        """Where there are several, a proof says which one it uses. Each may raise NoProof."""
        return [self.integrand]

    def derivation(self) -> str:
        """How the model was brought to its integrand, where that takes a theorem."""
        return ""


class Catalytic(Algebraic):
    """It is made of the values z of algebraic series F(t, u) at some points."""

    @abstractmethod
    def in_whole_series(self) -> list[fmpz_mpoly]:
        """The equations, as polynomials in the series, the z, t and u."""

    @abstractmethod
    def along_line(self, slope: int, count: int) -> tuple[fmpq_poly, Series]:
        """The line u = a + slope * t through the first point, and the first series on it."""


class Recursive(Model):
    """Its definition gives a recurrence."""

    @abstractmethod
    def recurrence(self) -> Recurrence: ...


class Composite(Model):
    """Its equation follows by closure from those of other models."""

    parts: Sequence[Model] = ()


class ByRecurrences(Composite):
    @abstractmethod
    def closure(self, recurrences: Sequence[Recurrence]) -> Recurrence: ...


class ByOdes(Composite):
    @abstractmethod
    def closure(self, operators: Sequence[Rows]) -> Rows: ...


Theory = TypeVar("Theory", bound=Model)

_LACKS: dict[type[Model], str] = {
    Bounded: "no theorem bounds the degree of this series",
    Constructible: "no direct construction gives the polynomial of this series",
    Periodic: "this series is not known as the residue of a rational function",
    Integral: "this series is not known as the residue of a rational function",
    Recursive: "this series is not defined by a recurrence",
}


def known_as(theory: type[Theory], model: Model) -> Theory:
    if not isinstance(model, theory):
        raise NoProof(_LACKS.get(theory, "this method is for another family of models"))
    return model


def is_algebraic(model: Model) -> bool:
    try:
        return (
            bool(model.periods()) if isinstance(model, Periodic) else isinstance(model, Algebraic)
        )
    except NoProof:
        return False


def has_telescoper(model: Model) -> bool:
    """Whether the series is one residue of a rational function."""
    try:
        return known_as(Periodic, model).periods().rational is not None
    except NoProof:
        return False


def reduction_steps(model: Model) -> list[str]:
    return list(model.steps()) if isinstance(model, Periodic) else []
