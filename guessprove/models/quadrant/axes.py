"""Polynomial equations for the walks to points of the axes. `proofs/invariants.py` proves them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Expander
from guessprove.algebra.polynomials.fractions import Fraction, coefficients_in, without_scalars
from guessprove.algebra.series import QQ, Series
from guessprove.algebra.series.jets import Jet, order_at_zero
from guessprove.errors import NoProof
from guessprove.models.quadrant import group
from guessprove.models.quadrant.group import T, X, Y
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.quadrant.steps import Step, Weights, mirrored


class Invariants(NamedTuple):
    """I, J, F and G, each as a fraction in its own variable and t."""

    invariant_x: Fraction
    invariant_y: Fraction
    decoupling_x: Fraction
    decoupling_y: Fraction


@dataclass(frozen=True)
class Side:
    """On one axis, in the first variable: w = rational + sign * (A or B)."""

    invariant: Fraction
    rational: Fraction
    sign: int
    discriminant: Fraction
    # t P on this axis, and A or B.
    edge: Fraction
    boundary: Jet


def kernel(steps: Weights) -> Fraction:
    return X * Y * (-T * group.inventory(steps) + 1)


class Axes:
    """The variables are x, the series of the `points`, and t. Raises NoProof if a hypothesis fails.

    If `is_mirrored`, all but the points is said of the model with x and y exchanged.
    """

    def __init__(self, model: Quadrant, functions: Invariants, depth: int, is_mirrored: bool):
        self.steps = mirrored(model.weights) if is_mirrored else model.weights
        self.end = model.end[::-1] if is_mirrored else model.end
        self.depth, self._model, self._is_mirrored = depth, model, is_mirrored
        self.pole = _verified_pole(self.steps, functions)
        if depth < max(self.pole - order_at_zero(functions.invariant_x), 4):
            raise NoProof("the points on the axes are too few")
        points = [(i, 0) for i in range(depth)] + [(0, j) for j in range(1, depth)]
        self.points = [point[::-1] if is_mirrored else point for point in points]
        self.x, *unknowns, self.t = map(
            Fraction.of, fmpz_mpoly_ctx.get(("a", 2 * depth + 1)).gens()
        )
        i, j, f, g = (function.substitute([self.x, self.t]) for function in functions)
        first = self._side(self.steps, i, f, -1, unknowns[:depth])
        second = self._side(mirrored(self.steps), j, -g, 1, [unknowns[0], *unknowns[depth:]])
        self.sides = first, second

    def kernel_in_y(self, steps: Weights) -> list[Fraction]:
        curve, images = kernel(steps), [self.x, self.x, self.t]
        parts = coefficients_in(curve.numerator, 1)
        return [Fraction.of(part, curve.denominator).substitute(images) for part in parts]

    def counter(self, end: Step) -> Expander:
        """The terms of an ending."""
        ends = [end[::-1] if self._is_mirrored else end]
        return lambda count: self._model.ending_at(ends, count, QQ)[0]

    def _side(
        self,
        steps: Weights,
        invariant: Fraction,
        rational: Fraction,
        sign: int,
        walks: list[Fraction],
    ) -> Side:
        c, b, a = self.kernel_in_y(steps)
        boundary = Jet.of(-c, self.depth) * Jet(0, walks)
        if sign > 0 and boundary.first == 0:
            boundary = Jet(1, boundary.terms[1:])
        return Side(invariant, rational, sign, b * b - a * c * 4, -c, boundary)

    @cached_property
    def _identities(self) -> list[tuple[Jet, Jet, Jet]]:
        """For each side: w, w^e I and D w'^2."""
        found, count = [], self.depth + 4
        for side in self.sides:
            w = Jet.of(side.rational, count) + side.boundary * (self.t * 0 + side.sign)
            product, slope = Jet.of(side.invariant, count), w.derivative()
            for _ in range(self.pole):
                product *= w
            found.append((w, product, Jet.of(side.discriminant, count) * slope * slope))
        return found

    @cached_property
    def polynomials(self) -> list[list[Fraction]]:
        """The coefficients of w^e I and of D w'^2, as polynomials in w."""
        w, *values = self._identities[0]
        return [_in_powers(value, w) for value in values]

    @cached_property
    def equations(self) -> list[fmpz_mpoly]:
        found = []
        for w, *values in self._identities:
            for value, polynomial in zip(values, self.polynomials, strict=True):
                for coefficient, power in zip(polynomial, _powers(w, len(polynomial)), strict=True):
                    value -= power * coefficient
                found += [without_scalars(c.numerator, 1) for c in value.terms if not c.is_zero()]
        return found

    def jacobian(self, point: Sequence[Series], precision: int) -> list[list[Series]]:
        field = series.field_of(point[0])

        def value(polynomial: fmpz_mpoly) -> Series:
            total = field.zero
            for (_, *exponents, in_t), c in polynomial.to_dict().items():
                term = field.series(QQ.series([c]).left_shift(in_t).coeffs())
                for factor, exponent in zip(point, exponents, strict=True):
                    for _ in range(exponent):
                        term = series.multiply(term, factor, precision)
                total += term
            return total.truncate(precision)

        return [[value(p.derivative(1 + j)) for j in range(len(point))] for p in self.equations]


def _verified_pole(steps: Weights, functions: Invariants) -> int:
    """The order e."""
    if any({step[axis] for step in steps} - {0} != {-1, 1} for axis in (0, 1)):
        raise NoProof("the steps must be small, and go in all four directions")
    for function in functions:
        bottom = function.denominator
        if function.is_zero() or bottom[tuple(map(min, zip(*bottom.monoms(), strict=True)))] == 0:
            raise NoProof("a function is zero, or its poles at 0 are not of bounded order")
    i, j, f, g = (one.substitute([v, T]) for one, v in zip(functions, (X, Y, X, Y), strict=True))
    for difference in (i - j, X * Y - f - g):
        if not (difference.numerator % kernel(steps).numerator).is_zero():
            raise NoProof("the kernel does not divide I - J and x y - F - G")
    has_corner = (-1, -1) in steps
    if order_at_zero(f) != -1 or (has_corner and order_at_zero(functions.decoupling_y) < 1):
        raise NoProof("the decoupling functions must have one simple pole at 0")
    if order_at_zero(i) >= 0:
        raise NoProof("the invariant must have a pole at 0")
    return max(-order_at_zero(functions.invariant_y), 0) * has_corner


def _powers(w: Jet, count: int) -> list[Jet]:
    one = w.terms[0] * 0 + 1
    powers = [Jet(0, [one, *[one * 0] * (len(w.terms) + 8)])]
    while len(powers) < count:
        powers.append(powers[-1] * w)
    return powers


def _in_powers(value: Jet, w: Jet) -> list[Fraction]:
    """The polynomial in w, which has a simple pole, that leaves no pole and no constant term."""
    found: list[Fraction] = []
    for k, power in reversed(list(enumerate(_powers(w, 1 - value.first)))):
        found.insert(0, value[-k] / power[-k])
        value -= power * found[0]
    return found
