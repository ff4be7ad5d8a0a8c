"""The step-by-step count of quarter-plane walks modulo a prime below 2^62."""

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.modular import words
from guessprove.algebra.modular.words import Words
from guessprove.engine.kernels import with_compiled_twin

Pairs = list[tuple[int, int]]


def count_walks(moves: Pairs, boxes: Pairs, end: tuple[int, int], prime: int) -> list[int]:
    shape = max(x for x, _ in boxes), max(y for _, y in boxes)
    grid, following = words.zeros(shape), words.zeros(shape)
    grid[0, 0] = 1
    steps = np.array(moves, dtype=np.int64)
    counts = []
    for length, box in enumerate(boxes):
        if length:
            advance(grid, following, steps, *boxes[length - 1], *box, prime)
            grid, following = following, grid
        region = [
            (0, side) if at < 0 else (at, min(at + 1, side))
            for at, side in zip(end, box, strict=True)
        ]
        high, low = total(grid, *region[0], *region[1])
        counts.append(((int(high) << 32) + int(low)) % prime)
    return counts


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
