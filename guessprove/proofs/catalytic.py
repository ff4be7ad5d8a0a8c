"""Proof of the polynomial of a discrete differential equation, from a solution of its system.

Theorem. For an equation of fixed-point form, the symmetric system (`models/dde/system.py`) has
exactly one solution (z, X, W) in power series, and z holds the Taylor coefficients of F at a.

The certificate is a polynomial G(t, y), the first terms of one of its roots, and each coordinate as
A(t, y) / (d(t) dG/dy). If these are power series that solve the system, they are that solution.

Where W(0) is not zero, v is invertible modulo W, and the certificate gives the much smaller
U = F mod W in place of X = (U - z(v)) / v^k. The system is then the same in P(U) as in E(X).
"""

import math
from functools import partial

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch, slope_at, slope_valuation
from guessprove.algebra.algebraic.extension import FunctionField
from guessprove.algebra.algebraic.localised import Localisation, Localised
from guessprove.algebra.polynomials.dense import Polynomials
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows, from_table, to_plane
from guessprove.algebra.series import QQ, Series
from guessprove.errors import Rejected
from guessprove.models.base import Model
from guessprove.models.dde import system
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.proofs.common import details, require, require_irreducible, rows_of
from guessprove.results import Equation


def check(model: Model, equation: Equation) -> None:
    # 1. The equation has the fixed-point form: reading the model has verified it.
    if not isinstance(model, DiscreteDifferential):
        raise Rejected("this proof is for a discrete differential equation")
    proof = details(equation)

    # 2. G is irreducible, and the stated terms single out one root, a power series.
    table = proof.table("generator")
    require_irreducible(table)
    generator = Branch.starting(from_table(table), proof.rationals("generator_terms"))

    # 3. There are 3k coordinates, and at that root each is a power series.
    coordinates = [
        (from_table(c.table("numerator")), from_table(c.table("denominator")))
        for c in proof.objects("coordinates")
    ]
    require(len(coordinates) == 3 * model.equation.order, "the certificate needs 3k coordinates")
    require(
        all(len(d) == 1 for _, d in coordinates), "a denominator must be a nonzero polynomial in t"
    )
    whole = proof.choice("form", ("series", "difference")) == "series"
    _require_power_series(generator, coordinates, whole)

    # 4. They solve the system exactly, in the function field of G.
    field = _Field(generator.rows)
    point = system.Point.of([field.coordinate(*coordinate) for coordinate in coordinates])
    ring = Polynomials(field.embed([]), Localised.reduced)
    polynomial = model.equation.in_whole_series() if whole else model.equation.polynomial
    at = system.Substitution(point, ring)
    for part, power in ((polynomial.derivative(0), 1), (polynomial, 2)):
        values = at.modulo(system.embedded(system.layout(part), lambda p: field.embed([p])), power)
        require(all(value.is_zero() for value in values), "the coordinates do not solve the system")

    # 5. The polynomial vanishes at the wanted coordinate, and is irreducible.
    wanted = point.taylor[model.derivative] * math.factorial(model.derivative)
    total = ring.zero
    for row in reversed(rows_of(equation)):
        total = ring.tidy(total * wanted + field.embed([row]))
    require(total.is_zero(), "the polynomial does not vanish at the series")
    require_irreducible(equation.coefficients)


def _require_power_series(
    generator: Branch, coordinates: list[tuple[Rows, Rows]], whole: bool
) -> None:
    vanishing = slope_valuation(generator.rows, generator.expand, limits.SINGULAR_INDEX)
    expand = partial(_expand, generator, vanishing)
    expand(coordinates, 0)
    if not whole:
        return
    order = len(coordinates) // 3
    require(coordinates[2 * order][0], "W(0) is zero, so F mod W does not determine X")
    require(len(coordinates[2 * order][0]) < len(generator.rows), "a numerator is not reduced")
    precision = 4
    while (constant := expand(coordinates[2 * order :][:1], precision)[0]).is_zero():
        precision *= 2
    loss = series.valuation(constant)
    precision = (order + 1) * loss + 1
    point = system.Point.of(expand(coordinates, precision))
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


def _expand(
    generator: Branch, vanishing: int, coordinates: list[tuple[Rows, Rows]], precision: int
) -> list[Series]:
    """Modulo t^precision, where dG/dy has the valuation `vanishing`. A pole raises Rejected."""
    poles = [vanishing + series.valuation(d[0]) for _, d in coordinates]
    count = max(poles) + precision + 1
    limits.require(count, limits.SINGULAR_INDEX, "the number of terms that the certificate needs")
    root = generator.expand(count)
    slope = slope_at(generator.rows, root, count)
    expanded = []
    for (numerator, denominator), pole in zip(coordinates, poles, strict=True):
        top, bottom = series.evaluate(numerator, root, count), slope * QQ.series(denominator[0])
        require(top.truncate(pole).is_zero(), "a coordinate has a pole at t = 0")
        expanded.append(series.divide(top.right_shift(pole), bottom.right_shift(pole), precision))
    return expanded


class _Field:
    """Q(t)[y]/(G), in which dG/dy is invertible since G is irreducible."""

    def __init__(self, generator: Rows):
        self._extension = FunctionField(generator)
        self._slope = self._extension.reduce(Fraction.of(self._extension.modulus.derivative(0)))
        self._ring = Localisation(self._extension, self._slope)

    def embed(self, rows: Rows) -> Localised:
        return Localised(self._ring, Fraction.of(to_plane(rows))).reduced()

    def coordinate(self, numerator: Rows, denominator: Rows) -> Localised:
        value = self._extension.reduce(Fraction.of(to_plane(numerator), to_plane(denominator)))
        # Usually one of them is y itself, whose powers are then far cheaper.
        if value == self._extension.multiply(self._extension.root, self._slope):
            return Localised(self._ring, self._extension.root)
        return Localised(self._ring, value, 1)
