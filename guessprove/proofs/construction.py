"""Proof of a polynomial equation by constructing the minimal polynomial again.

The constructions are exact: resultants, composed sums and products lifted on a proven bound, and
the choice of the one irreducible factor that the first terms do not rule out.
"""

from guessprove.models.base import Model
from guessprove.models.theory import (
    Constructible,
    known_as,
)
from guessprove.proofs.common import require, rows_of
from guessprove.results import Equation


def check(model: Model, equation: Equation) -> None:
    rows = rows_of(equation)
    require(
        known_as(Constructible, model).branch().rows in (rows, [-row for row in rows]),
        "the polynomial is not the one that the construction gives",
    )
