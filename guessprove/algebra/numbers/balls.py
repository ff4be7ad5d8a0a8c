"""Balls, and their working precision."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import flint

from guessprove.errors import NoProof

Answer = TypeVar("Answer")
# The wheel's typing stubs lack most mixed operations.
Ball = Any
acb: Any = flint.acb
arb: Any = flint.arb
acb_poly: Any = flint.acb_poly


class Imprecise(NoProof):
    """A higher precision may settle it."""

    def __init__(self, reason: str = "the precision that it needs is out of reach"):
        super().__init__(reason)


def precision() -> int:
    return int(flint.ctx.prec)


@contextmanager
def bits(count: int) -> Iterator[None]:
    before, flint.ctx.prec = flint.ctx.prec, count
    try:
        yield
    finally:
        flint.ctx.prec = before


def with_enough_bits(attempt: Callable[[], Answer], first: int, most: int) -> Answer:
    while True:
        try:
            with bits(first):
                return attempt()
        except Imprecise:
            if (first := 2 * first) > most:
                raise


def within(radius: Ball) -> Ball:
    """A ball that holds the disc of this radius around 0."""
    side = arb(0, abs(radius).upper())
    return acb(side, side)


def may_be_zero(ball: Ball) -> bool:
    return not ball.is_finite() or bool(acb(ball).contains(acb(0)))


def product(left: Ball, right: Ball, count: int) -> Ball:
    """Of two series."""
    return (left.truncate(count) * right.truncate(count)).truncate(count)


def shifted(polynomial: Ball, centre: Ball, scale: Ball = 1) -> Ball:
    """p(centre + scale x)."""
    return acb_poly(polynomial)(acb_poly([centre, scale])) + acb_poly()
