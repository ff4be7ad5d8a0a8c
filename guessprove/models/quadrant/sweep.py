"""The step-by-step count of quarter-plane walks modulo a prime below 2^62."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.modular import words
from guessprove.algebra.modular.words import Words
from guessprove.engine.kernels import with_compiled_twin
from guessprove.models.quadrant.steps import FREE, Step


def count_walks(
    weights: Mapping[Step, int], boxes: Sequence[Step], ends: Sequence[Step], prime: int
) -> list[list[int]]:
    """For each ending, the counts by length."""
    shape = max((x for x, _ in boxes), default=1), max((y for _, y in boxes), default=1)
    grid, following = words.zeros(shape), words.zeros(shape)
    grid[0, 0] = 1
    plain = np.array([s for s, w in weights.items() if w == 1], dtype=np.int64).reshape(-1, 2)
    weighted = [(step, weight) for step, weight in weights.items() if weight > 1]
    counts: list[list[int]] = [[] for _ in ends]
    for length, box in enumerate(boxes):
        if length:
            advance(grid, following, plain, *boxes[length - 1], *box, prime)
            for step, weight in weighted:
                sides = zip(box, boxes[length - 1], step, strict=True)
                window = [(0, min(new, old + move)) for new, old, move in sides]
                words.add_shifted(following, grid, step, window, weight, prime)
            grid, following = following, grid
        for end, own in zip(ends, counts, strict=True):
            own.append(_counted(grid, box, end) % prime)
    return counts


def _counted(grid: Words, box: Step, end: Step) -> int:
    if FREE not in end:
        return int(grid[end]) if end[0] < box[0] and end[1] < box[1] else 0
    width, height = (side if at == FREE else 1 for at, side in zip(end, box, strict=True))
    high, low = total(grid, 0, width, 0, height)
    return (int(high) << 32) + int(low)


@with_compiled_twin("guessprove.models.quadrant.compiled", lambda grid, *_: 1e-6 * grid.size)
def advance(
    grid: Words,
    following: Words,
    steps: NDArray[np.int64],
    width: int,
    height: int,
    new_width: int,
    new_height: int,
    prime: int,
) -> None:
    """Fill the new box of `following` with the counts after one more step."""
    following[:new_width, :new_height] = 0
    for dx, dy in steps.tolist():
        window = [(0, min(new_width, width + dx)), (0, min(new_height, height + dy))]
        words.add_shifted(following, grid, (dx, dy), window, 1, prime)


@with_compiled_twin("guessprove.models.quadrant.compiled", lambda *_: 0.0)
def total(grid: Words, left: int, right: int, bottom: int, top: int) -> tuple[int, int]:
    """The sums of the upper and of the lower 32 bits over a box, neither of which overflows."""
    part = grid[left:right, bottom:top]
    return int((part >> np.uint64(32)).sum()), int((part & np.uint64(2**32 - 1)).sum())
