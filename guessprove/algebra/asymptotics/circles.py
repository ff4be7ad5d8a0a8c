"""The points at which a series may be singular: by circles around 0, and the ways to them."""

import cmath
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq, fmpz_poly

from guessprove import limits
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, acb, arb
from guessprove.algebra.numbers.constants import Constant
from guessprove.algebra.numbers.roots import Root

_BENDS = (0, 0.3, -0.3, 0.15, -0.15, 0.5, -0.5, 0.7, -0.7, 0.22, 0.4, 0.6)


def nonzero_roots(polynomial: fmpz_poly) -> list[Root]:
    return [root for root in Root.all_of(polynomial) if not root.is_zero()]


def circles(points: Sequence[Root], radius: fmpq) -> Iterator[list[Root]]:
    """Those of each modulus, from the nearest on, but for those seen to be within the radius."""
    left = [point for point in points if not abs(point.ball()) < arb(radius)]
    while left:
        least = min(abs(point.ball()).upper() for point in left)
        circle, *others = ([point] for point in left if not abs(point.ball()) > least)
        for [point] in others:
            if (order := _compare_moduli(point, circle[0])) <= 0:
                circle = [point] if order else [*circle, point]
        left = [point for point in left if not any(point is own for own in circle)]
        yield circle


def _compare_moduli(point: Root, other: Root) -> int:
    if any(turn_between(point, one) for one in (other, other.conjugate())):
        return 0
    with balls.bits(1024):
        gap = abs(point.ball()) - abs(other.ball())
    if gap > 0 or gap < 0:
        return 1 if gap > 0 else -1
    mine, theirs = (Constant.of(x * x.conjugate()) for x in (point, other))
    return mine.compare(theirs)


def turn_between(point: Root, other: Root) -> int | None:
    """The order of their quotient, if it is seen to be a root of unity."""
    with balls.bits(128):
        quotient = point.ball() / other.ball()
        order = (
            Fraction(cmath.phase(complex(quotient)) / cmath.tau)
            .limit_denominator(limits.STEP)
            .denominator
        )
        if not balls.may_be_zero(quotient**order - 1):
            return None
    return order if point**order == other**order else None


def waypoints(target: Ball, obstacles: Sequence[Ball]) -> list[Ball]:
    """The corners of a path from 0 within |t| <= |target|, far from the obstacles."""
    near = [z for z in (complex(o / target) for o in obstacles) if abs(z) < 2]

    def cost(bend: float) -> float:
        corner = complex(0.5, bend)
        legs = [(0j, corner), (corner, 1 + 0j)]
        samples = (a + (b - a) * (k + 0.5) / 40 for a, b in legs for k in range(40))
        steps = sum(
            abs(corner) / min([abs(p), *(abs(p - z) + 1e-9 for z in near)]) for p in samples
        )
        return steps + sum(1 / (_distance(z, *leg) + 1e-30) for z in near for leg in legs)

    return [(target * acb(0.5, min(_BENDS, key=cost))).mid(), target]


def _distance(point: complex, start: complex, end: complex) -> float:
    along = min(max(((point - start) / (end - start)).real, 0), 1)
    return abs(point - start - along * (end - start))


def towards(start: Ball, goal: Ball, reach: Ball) -> Ball:
    """An exact point on the way, less than `reach` from the start."""
    gap = abs(goal - start)
    return goal if gap < reach else (start + (goal - start) * (reach / gap * 0.99)).mid()
