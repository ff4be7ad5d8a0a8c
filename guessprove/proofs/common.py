"""What several checkers ask."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, Table, from_table
from guessprove.errors import NoProof, Rejected
from guessprove.models.base import Model
from guessprove.results import Equation, Kind
from guessprove.results.decoding import Fields


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def rows_of(equation: Equation) -> Rows:
    return from_table(equation.coefficients)


def recurrence_of(equation: Equation) -> Recurrence:
    assert equation.start is not None
    return Recurrence(rows_of(equation), equation.start)


def details(equation: Equation) -> Fields:
    assert equation.proof is not None
    return Fields(dict(equation.proof.details), "proof")


def premise(equation: Equation, kind: Kind) -> Equation:
    """The checker has verified it already."""
    found = equation.proof.premise if equation.proof else None
    if found is None or found.kind != kind:
        raise Rejected(f"the proof needs a proved equation of kind {kind} as its premise")
    return found


@lru_cache(maxsize=8)
def _is_irreducible(table: Table) -> bool:
    return annihilators.is_irreducible(from_table(table))


def require_irreducible(table: Table) -> None:
    require(
        _is_irreducible(table), "the polynomial is not irreducible, so it is not the minimal one"
    )


def root_of(model: Model, equation: Equation) -> Branch:
    """The series as a root of its proved minimal polynomial."""
    return Branch(rows_of(equation), model.exact)


def supplier(
    own: Sequence[Equation], others: Sequence[Equation] = ()
) -> Callable[[str, object, Kind], Equation]:
    """The proved equations that a saved result has, by the name of their sequence."""

    def supply(name: str, _: object, kind: Kind) -> Equation:
        for equation in own if name == "a" else (e for e in others if e.sequence == name):
            if equation.kind == kind and equation.status == "proved":
                return equation
        raise NoProof(f"the result has no proved equation of kind {kind}")

    return supply
