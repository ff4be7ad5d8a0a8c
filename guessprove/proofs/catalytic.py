"""Proof of the polynomial of a discrete differential equation, from a solution of its system.

Theorem. For an equation of fixed-point form, the symmetric system (`models/dde/system.py`) has
exactly one solution (z, X, W) in power series, and z holds the Taylor coefficients of F at a.

If the coordinates of the certificate are power series that solve the system, they are that
solution.

Where W(0) is not zero, v is invertible modulo W, and the certificate gives the much smaller
U = F mod W in place of X = (U - z(v)) / v^k. The system is then the same in P(U) as in E(X).

Where W has distinct roots, W^2 divides E(X) if W divides it and its derivative in v. So the system
is E = dE/dY = dE/dv = 0 modulo W, which is cheaper to check.
"""

import math
from functools import partial

from flint import fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic.localised import Localised
from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import Rejected, UnluckyPrime
from guessprove.models.base import Model
from guessprove.models.dde import system
from guessprove.models.dde.bounds import has_distinct_roots
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.theory import known_as
from guessprove.proofs.common import details, require
from guessprove.proofs.coordinates import Coordinates
from guessprove.results import Equation


def check(model: Model, equation: Equation) -> None:
    # 1. The equation has the fixed-point form: reading the model has verified it.
    if not isinstance(model, DiscreteDifferential):
        raise Rejected("this proof is for a discrete differential equation")
    order = model.equation.order

    # 2. There are 3k coordinates, and each is a power series.
    coordinates = Coordinates(details(equation))
    require(len(coordinates) == 3 * order, "the certificate needs 3k coordinates")
    kernel = coordinates.expanded(4 * order)[2 * order :]
    whole = details(equation).choice("form", ("series", "difference")) == "series"
    if whole:
        _require_differences(coordinates, order)

    # 3. They solve the system exactly, in the function field of G.
    distinct = _is_square_free(kernel, 4 * order)
    size = len(model.equation.in_whole_series() if whole else model.equation.polynomial)
    coordinates.require_zeros(model, partial(_identities, whole, distinct), 2 + distinct, size)

    # 4. The polynomial vanishes at the wanted coordinate, and is irreducible.
    wanted = coordinates.exact[model.derivative] * math.factorial(model.derivative)
    coordinates.require_root(equation, wanted, coordinates.embed(fmpz_poly([1])))


def _identities(
    whole: bool, distinct: bool, model: Model, coordinates: Coordinates, index: int
) -> list[Localised]:
    equation = known_as(DiscreteDifferential, model).equation
    polynomial = equation.in_whole_series() if whole else equation.polynomial
    part = polynomial.derivative((0, equation.order + 2)[index - 1]) if index else polynomial
    at = system.Substitution(system.Point.of(coordinates.exact), coordinates.ring)
    power = 1 if index or distinct else 2
    return at.modulo(system.embedded(system.layout(part), coordinates.embed), power)


def _is_square_free(kernel: list[Series], precision: int) -> bool:
    try:
        field = Field(next(word_primes()))
        return has_distinct_roots([field.series(series.exact(c)) for c in kernel], precision)
    except UnluckyPrime:
        return False


def _require_differences(coordinates: Coordinates, order: int) -> None:
    """X, which is the k-th divided difference of U, is a power series."""
    require(not coordinates.is_zero(2 * order), "W(0) is zero, so F mod W does not determine X")
    precision = 4
    while (constant := coordinates.expanded(precision)[2 * order]).is_zero():
        precision *= 2
    loss = series.valuation(constant)
    precision = (order + 1) * loss + 1
    point = system.Point.of(coordinates.expanded(precision))
    value, kernel = point.tail, [*point.kernel, QQ.one]
    for z in point.taylor:
        # One divided difference modulo W: take away the multiple of W that leaves a factor v.
        gap = value[0] - z
        require(gap.truncate(loss).is_zero(), "a divided difference has a pole at t = 0")
        precision -= loss
        ratio = series.divide(gap.right_shift(loss), kernel[0].right_shift(loss), precision)
        value = [
            (c - ratio * w).truncate(precision)
            for c, w in zip([*value[1:], QQ.zero], kernel[1:], strict=True)
        ]
