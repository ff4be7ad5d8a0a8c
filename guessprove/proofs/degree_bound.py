"""Proof of a polynomial equation by a bound on the degrees.

Theorem. Let the minimal polynomial M of f have degrees at most (Bt, BF) in t and F, and let R have
degrees (rt, rF). If R(t, f) = O(t^N) with N > Bt rF + BF rt, then R(t, f) = 0.

Proof. The resultant of R and M in F is a polynomial in t of degree at most Bt rF + BF rt. It is a
combination of R(t, f) and M(t, f) = 0, so it is O(t^N), hence zero, and M divides R.
"""

from collections.abc import Sequence
from functools import partial

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.modular import lifting
from guessprove.algebra.polynomials.rows import Rows, degree
from guessprove.algebra.series import Field
from guessprove.errors import Rejected
from guessprove.models.base import Model
from guessprove.models.theory import (
    Bounded,
    DegreeBound,
    known_as,
)
from guessprove.proofs.common import details, require, require_irreducible, rows_of
from guessprove.results import Equation


class FailsLate(Rejected):
    def __init__(self, index: int):
        super().__init__(
            f"the polynomial does not vanish at the series: see the coefficient of t^{index}"
        )
        self.index = index

    def __reduce__(self) -> tuple[type[Rejected], tuple[str]]:
        return Rejected, (str(self),)


def tightest(bounds: Sequence[DegreeBound]) -> tuple[int, int]:
    return min(bound.in_t for bound in bounds), min(bound.in_f for bound in bounds)


def terms_needed(bounds: Sequence[DegreeBound], rows: Rows) -> int:
    in_t, in_f = tightest(bounds)
    return in_t * (len(rows) - 1) + in_f * degree(rows) + 1


def check(model: Model, equation: Equation) -> None:
    rows, proof = rows_of(equation), details(equation)

    # 1. Each stated bound follows from its theorem, whose hypotheses the model verifies.
    known = {bound.theorem: bound for bound in known_as(Bounded, model).degree_bounds()}
    stated = [
        DegreeBound(b.get("theorem", str), b.get("in_t", int), b.get("in_f", int))
        for b in proof.objects("bounds")
    ]
    require(stated, "the proof states no degree bound")
    for bound in stated:
        given = known.get(bound.theorem)
        require(
            given and bound.in_t >= given.in_t and bound.in_f >= given.in_f,
            f"the bound ({bound.in_t}, {bound.in_f}) does not follow from the theorem it names",
        )

    # 2. Enough terms are tested, and they vanish over Q.
    count = terms_needed(stated, rows)
    require(proof.get("terms_checked", int) >= count, f"these bounds need {count:,} terms")
    limits.require(count, limits.PROOF_TERMS, "the number of terms that this bound needs")
    index = first_nonzero_residual(model, rows, count)
    if index is not None:
        raise FailsLate(index)

    # 3. R is a multiple of M. To be M itself it must be irreducible.
    require_irreducible(equation.coefficients)


def first_nonzero_residual(model: Model, rows: Rows, count: int) -> int | None:
    """None if R(t, f) = O(t^count) over Q: exactly, or modulo more primes than its size allows."""
    if model.size is None or count <= min(model.exact_terms, 100):
        value = series.evaluate(rows, model.exact(count), count)
        return None if value.is_zero() else series.valuation(value)
    limits.require_memory(model.memory(count), f"{count:,} terms")
    task = partial(residual_modulo, model, rows, count)
    return lifting.first_nonzero(
        task, model.size.residual_bits(rows, count), "proof by degree bound"
    )


def residual_modulo(model: Model, rows: Rows, count: int, prime: int) -> int:
    value = series.evaluate(rows, model.expand(count, Field(prime)), count)
    return -1 if value.is_zero() else series.valuation(value)
