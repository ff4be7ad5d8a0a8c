"""The iteration of `iterative.py`, compiled. Its inner loop is one fused multiply-add."""

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.modular.arrays import LAZY_TERMS, Array
from guessprove.engine.compiler import kernel


@kernel(inline="always")
def _reduce(value: float, prime: float, reciprocal: float) -> float:
    return value - prime * float(np.rint(value * reciprocal))


@kernel(inline="always")
def _invert(value: int, prime: int) -> int:
    remainder, following, cofactor, next_cofactor = prime, value % prime, 0, 1
    while following:
        quotient = remainder // following
        remainder, following = following, remainder - quotient * following
        cofactor, next_cofactor = next_cofactor, cofactor - quotient * next_cofactor
    return cofactor


@kernel(fastmath={"contract"})
def eliminate(
    state: Array, degrees: NDArray[np.int64], order: int, bound: int, point: int, prime: int
) -> int:
    width = len(state)
    p, reciprocal = float(prime), 1.0 / prime
    ends = np.full(width, order + width)
    column = np.empty(width)
    row = np.empty(state.shape[1])
    for k in range(order):
        pivot = -1
        for i in range(width):
            if degrees[i] > bound:
                column[i] = 0.0
                continue
            if k % LAZY_TERMS == LAZY_TERMS - 1:
                target = state[i, k : ends[i]]
                for j in range(len(target)):
                    target[j] = _reduce(target[j], p, reciprocal)
            column[i] = _reduce(state[i, k], p, reciprocal)
            if column[i] != 0 and (pivot < 0 or degrees[i] < degrees[pivot]):
                pivot = i
        if pivot < 0:
            continue
        end = ends[pivot]
        source = state[pivot, k:end]
        for j in range(end - k):
            row[j] = _reduce(source[j], p, reciprocal)
            source[j] = 0.0
        scale = _invert(int(column[pivot]), prime)
        for i in range(width):
            if i != pivot and column[i] != 0:
                factor = _reduce(column[i] * scale, p, reciprocal)
                target = state[i, k:end]
                for j in range(end - k):
                    target[j] -= factor * row[j]
                ends[i] = max(ends[i], end)
        degrees[pivot] += 1
        if degrees[pivot] > bound:
            continue
        basis = row[order - k : end - k]
        target = state[pivot, order + width : end + width]
        for j in range(len(basis)):
            target[j] = basis[j]
        ends[pivot] = end + width
        if point < 0:
            target = state[pivot, k + 1 : order]
            for j in range(len(target)):
                target[j] = row[j]
        else:
            target = state[pivot, k:order]
            for j in range(len(target)):
                target[j] = _reduce(row[j] * j, p, reciprocal)
            target = state[pivot, order:end]
            for j in range(len(basis)):
                target[j] -= _reduce(basis[j] * (point + k), p, reciprocal)
    last = 0
    for i in range(width):
        last = max(last, ends[i])
    return last
