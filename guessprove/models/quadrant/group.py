"""The kernel of a model with small steps, its group, and the orbit sum.

With S(x, y) the sum of the steps, each of x and y has one other value that leaves S as it is. These
two involutions generate the group (Bousquet-Mélou and Mishna, Section 3).
"""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.models.quadrant.steps import Weights

SPACE = fmpz_mpoly_ctx.get(("x", "y", "t"))
X, Y, T = map(Fraction.of, SPACE.gens())
# A finite group has no more elements (Hardouin and Singer, Remark 5.1). No proof rests on this.
LARGEST = 12
_SAMPLE = fmpq(1_009, 997), fmpq(983, 1_013)

Pair = tuple[Fraction, Fraction]


def inventory(weights: Weights) -> Fraction:
    """S(x, y)."""
    return sum((X**i * Y**j * weight for (i, j), weight in weights.items()), X * 0)


def orbit(weights: Weights, walls: Sequence[int]) -> list[Pair] | None:
    """Of (x, y), by the involutions at these walls in turn. None if it is not found to be finite.

    So the signs of the elements alternate. A numerical orbit first saves the work on a long one.
    """
    try:
        if _walked(weights, walls, _SAMPLE) is None:
            return None
    except ZeroDivisionError:
        pass
    return _walked(weights, walls, (X, Y))


def _walked(weights: Weights, walls: Sequence[int], start: tuple[Any, Any]) -> list[Any] | None:
    found = [start]
    while walls and len(found) <= LARGEST:
        axis, point = walls[(len(found) - 1) % len(walls)], list(found[-1])
        other, zero = point[1 - axis], point[0] * 0
        down, up = (
            sum((other ** s[1 - axis] * w for s, w in weights.items() if s[axis] == sign), zero)
            for sign in (-1, 1)
        )
        point[axis] = down / (up * point[axis])
        if tuple(point) == start and len(found) % 2 == 0:
            return found
        found.append((point[0], point[1]))
    return None if walls else found


def orbit_sum(elements: Sequence[Pair]) -> Fraction:
    return sum((x * y * (-1) ** k for k, (x, y) in enumerate(elements)), X * 0)
