"""Beckermann and Labahn's iteration: one condition at a time, in m N^2 operations."""

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.modular.arrays import LAZY_TERMS, Array, reduce
from guessprove.engine.kernels import with_compiled_twin


def _seconds(state: Array, degrees: object, order: int, *_: object) -> float:
    return order * (2e-5 + 1e-9 * len(state) * order)


@with_compiled_twin("guessprove.algebra.approximants.compiled", _seconds)
def eliminate(
    state: Array, degrees: NDArray[np.int64], order: int, bound: int, point: int, prime: int
) -> int:
    """Meet `order` conditions in place, and return how many columns of `state` are in use.

    Row i of `state` is a residual of length `order`, then a row of the basis, in blocks of m
    coefficients by increasing degree. A row whose degree passes `bound` is cleared: it could only
    change rows of still higher degree. `point` is the first n for sequences, and -1 for series.
    """
    width = len(state)
    end = order + width
    for k in range(order):
        if k % LAZY_TERMS == LAZY_TERMS - 1:
            state[:, k:end] = reduce(state[:, k:end], prime)
        column = reduce(state[:, k], prime)
        pivot = int(np.where(column == 0, bound + 1, degrees).argmin())
        if column[pivot] == 0:
            continue
        row = reduce(state[pivot, k:end], prime)
        factors = reduce(column * pow(int(column[pivot]), -1, prime), prime)
        state[:, k:end] -= factors[:, None] * row
        state[pivot, k:end] = 0
        degrees[pivot] += 1
        if degrees[pivot] > bound:
            if degrees.min() > bound:
                break
            continue
        residual, basis = row[: order - k], row[order - k :]
        if not basis[-width:].any():
            basis = basis[:-width]
        end = max(end, order + len(basis) + width)
        state[pivot, order + width : order + width + len(basis)] = basis
        if point < 0:
            state[pivot, k + 1 : order] = residual[:-1]
        else:
            state[pivot, k:order] = reduce(residual * np.arange(order - k), prime)
            state[pivot, order : order + len(basis)] -= reduce(basis * (point + k), prime)
    return end
