"""The loops of `sweep.py`, compiled. A row takes all its steps while in the cache."""

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.modular.words import Words
from guessprove.engine.compiler import kernel


@kernel()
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
    modulus = np.uint64(prime)
    for x in range(new_width):
        row = following[x]
        for y in range(new_height):
            row[y] = 0
        for step in range(len(steps)):
            dx, dy = steps[step, 0], steps[step, 1]
            low, high = max(dy, 0), min(new_height, height + dy)
            if 0 <= x - dx < width and low < high:
                source, target = grid[x - dx, low - dy : high - dy], row[low:high]
                for y in range(high - low):
                    value = target[y] + source[y]
                    target[y] = min(value, value - modulus)


@kernel()
def total(grid: Words, left: int, right: int, bottom: int, top: int) -> tuple[np.uint64, np.uint64]:
    high, low = np.uint64(0), np.uint64(0)
    for x in range(left, right):
        row = grid[x, bottom:top]
        for y in range(len(row)):
            high += row[y] >> np.uint64(32)
            low += row[y] & np.uint64(2**32 - 1)
    return high, low
