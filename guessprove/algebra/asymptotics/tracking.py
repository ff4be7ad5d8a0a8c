"""Following one root of a polynomial P(t, y) along a path, in ball arithmetic.

All roots are analytic in a disc with no zero of the discriminant or of the leading coefficient, and
Fujiwara's bound holds them on its edge. So Cauchy's inequality bounds the tail of a Taylor series.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.asymptotics.circles import towards, waypoints
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, Imprecise, acb, acb_poly, arb, product
from guessprove.algebra.numbers.roots import Root
from guessprove.algebra.series import doublings

_MOST_STEPS = 3_000


@dataclass(frozen=True)
class Loop:
    """The values of the root on a circle in x = s^(1/turns), and a bound on a larger circle."""

    turns: int
    values: list[Ball]
    radius: Ball
    outer: Ball
    bound: Ball

    def coefficient(self, power: int, pole: int) -> Ball:
        """Of x^power, by the trapezoidal rule. The pole has at most the given order."""
        count = len(self.values)
        if power + pole >= count:
            raise Imprecise
        total = sum(
            v * (arb(-2 * k * power) / count + acb(0)).exp_pi_i() for k, v in enumerate(self.values)
        )
        ratio = (self.radius / self.outer) ** count
        error = self.bound / self.outer**power * ratio / (1 - ratio)
        return total / count / self.radius**power + balls.within(error)


class Tracker:
    """`points` are all the nonzero zeros of the discriminant and the leading coefficient."""

    def __init__(self, branch: Branch, points: Sequence[Root]):
        self._branch, self._points = branch, points
        self._rows = list(map(acb_poly, branch.rows))
        self._obstacles = [point.ball() for point in points]
        factors = branch.rows[-1].factor()[1]
        self._poles = [root.ball() for f, k in factors for root in Root.all_of(f) * k]
        self._count = balls.precision() // 4

    def loop(self, point: Root) -> Loop:
        """Around a point. The series must be analytic in the open disc that reaches it."""
        centre = point.ball()
        others = (z for p, z in zip(self._points, self._obstacles, strict=True) if p is not point)
        outer = (min(abs(z - centre).lower() for z in (0, *others)) / 2 / abs(centre)).lower()
        radius, count = (outer / 8).mid(), max(self._count // 2, 24)
        ring = [centre * (1 - radius * (acb(2 * k) / count).exp_pi_i()) for k in range(count)]
        values = [self._from_origin(ring[0])]
        for turns in range(1, len(self._rows)):
            for start, end in zip(ring, [*ring[1:], ring[0]], strict=True):
                values.append(self._walk(start, values[-1], end))
            if self._is_same_root(ring[0], values[0], values[-1]):
                bound = self._bound(centre, outer * abs(centre))
                return Loop(turns, values[:-1], radius.root(turns), outer.root(turns), bound)
        raise Imprecise

    def _is_same_root(self, point: Ball, first: Ball, last: Ball) -> bool:
        """A polynomial is injective on a convex set where its derivative avoids a half-plane."""
        if not first.overlaps(last):
            return False
        if balls.may_be_zero(self._at(point).derivative()(first.union(last))):
            raise Imprecise
        return True

    def _from_origin(self, target: Ball) -> Ball:
        corner, _ = waypoints(target, self._obstacles)
        reach = min(abs(z).lower() for z in self._obstacles) * 0.75
        first = towards(acb(0), corner, reach / 2)
        value = self._summed(acb_poly(self._branch.expand(self._count)), acb(0), reach, first)
        return self._walk(corner, self._walk(first, value, corner), target)

    def _walk(self, point: Ball, value: Ball, goal: Ball) -> Ball:
        for _ in range(_MOST_STEPS):
            if point is goal:
                return value
            reach = min(abs(z - point).lower() for z in (0, *self._obstacles)) * 0.75
            following = towards(point, goal, reach / 2)
            value = self._summed(self._taylor(point, value), point, reach, following)
            point = following
        raise Imprecise

    def _summed(self, taylor: Ball, centre: Ball, reach: Ball, point: Ball) -> Ball:
        """Then Newton's method, which keeps any root that a ball holds."""
        ratio = abs(point - centre) / reach
        if not ratio < 0.6:
            raise Imprecise
        tail = self._bound(centre, reach) * ratio.upper() ** self._count / (1 - ratio)
        value, polynomial = taylor(point - centre) + balls.within(tail), self._at(point)
        slope = polynomial.derivative()
        for _ in range(balls.precision().bit_length()):
            if balls.may_be_zero(divisor := slope(value)):
                raise Imprecise
            value = value.mid() - polynomial(value.mid()) / divisor
        return value

    def _at(self, point: Ball) -> Ball:
        return acb_poly([row(point) for row in self._rows])

    def _bound(self, centre: Ball, radius: Ball) -> Ball:
        """Of all roots, on this circle."""
        leading = abs(acb(self._branch.rows[-1].leading_coefficient()))
        leading *= math.prod(abs(abs(z - centre) - radius) for z in self._poles)
        sizes = []
        for k, row in enumerate(reversed(self._rows[:-1]), 1):
            size = acb_poly([abs(c) for c in balls.shifted(row, centre).coeffs()])(radius).real
            if not (size := (size / leading).upper()).is_finite():
                raise Imprecise
            sizes.append(size.root(k).upper() if size > 0 else size)
        return 2 * max(sizes)

    def _taylor(self, point: Ball, value: Ball) -> Ball:
        rows = [balls.shifted(row, point).truncate(self._count) for row in self._rows]
        slopes = [row * k for k, row in enumerate(rows)][1:]
        root, inverse = acb_poly([value]), acb_poly([1 / self._at(point).derivative()(value)])
        reached = 1
        for known, wanted in doublings(self._count):
            if reached < known:
                error = product(_horner(slopes, root, known), inverse, known).right_shift(reached)
                inverse -= product(inverse, error, known - reached).left_shift(reached)
                reached = known
            error = _horner(rows, root, wanted).right_shift(known)
            root -= product(inverse, error, wanted - known).left_shift(known)
        return root


def _horner(rows: Sequence[Ball], value: Ball, count: int) -> Ball:
    total = acb_poly()
    for row in reversed(rows):
        total = (total * value + row).truncate(count)
    return total
