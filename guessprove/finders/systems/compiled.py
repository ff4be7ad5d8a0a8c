"""The loops of `echelon_loops.py` and `replay.py`, compiled."""

import numpy as np

from guessprove.algebra.modular.arrays import Array
from guessprove.engine.compiler import kernel
from guessprove.finders.systems import echelon_loops
from guessprove.finders.systems.echelon import Integers
from guessprove.finders.systems.replay import Given, Pattern

absorb = kernel()(echelon_loops.absorb)
substitute_back = kernel()(echelon_loops.substitute_back)


@kernel(inline="always")
def _reduce(value: float, prime: float) -> float:
    return value - prime * float(np.rint(value * (1.0 / prime)))


@kernel(inline="always")
def _take_away(target: Array, left: Array, right: Array, prime: float) -> None:
    for lane in range(len(target)):
        target[lane] = _reduce(target[lane] - left[lane] * right[lane], prime)


@kernel(inline="always")
def _scale(target: Array, factor: Array, prime: float) -> None:
    for lane in range(len(target)):
        target[lane] = _reduce(target[lane] * factor[lane], prime)


@kernel(inline="always")
def _move(target: Array, source: Array) -> None:
    for lane in range(len(target)):
        target[lane], source[lane] = source[lane], 0.0


@kernel(fastmath={"contract"})
def solve(
    given: Given,
    lower: Pattern,
    upper: Pattern,
    leads: Integers,
    outputs: Pattern,
    width: int,
    prime: int,
) -> Array:
    ends, columns, residues, positions, powers = given
    (lower_ends, pivots), (upper_ends, tails) = lower, upper
    count, lanes, p = len(leads), powers.shape[1], float(prime)
    factors, values = np.empty((len(pivots), lanes)), np.empty((len(tails), lanes))
    inverses, square = np.ones((count, lanes)), np.empty(lanes)
    work, weights = np.zeros((width, lanes)), np.zeros((count + width, lanes))
    found = np.empty((len(outputs[1]), lanes))
    for row in range(len(ends) - 1):
        for k in range(ends[row], ends[row + 1]):
            target, power = work[columns[k]], powers[positions[k]]
            for lane in range(lanes):
                target[lane] = _reduce(target[lane] + residues[k] * power[lane], p)
        for k in range(lower_ends[row], lower_ends[row + 1]):
            _move(factors[k], work[leads[pivots[k]]])
            for j in range(upper_ends[pivots[k]], upper_ends[pivots[k] + 1]):
                _take_away(work[tails[j]], factors[k], values[j], p)
        if row < count:
            _move(square, work[leads[row]])
            for lane in range(lanes):
                if square[lane] == 0:
                    return np.full((1, lanes), np.nan)
            exponent = prime - 2
            while exponent:
                if exponent % 2:
                    _scale(inverses[row], square, p)
                _scale(square, square, p)
                exponent //= 2
            for j in range(upper_ends[row], upper_ends[row + 1]):
                _move(values[j], work[tails[j]])
                _scale(values[j], inverses[row], p)
            continue
        for j in range(upper_ends[row], upper_ends[row + 1]):
            _move(weights[count + tails[j]], work[tails[j]])
        for k in range(lower_ends[row], lower_ends[row + 1]):
            _move(weights[pivots[k]], factors[k])
        for earlier in range(count - 1, -1, -1):
            _scale(weights[earlier], inverses[earlier], p)
            if weights[earlier, 0] != 0 or weights[earlier].any():
                for k in range(lower_ends[earlier], lower_ends[earlier + 1]):
                    _take_away(weights[pivots[k]], factors[k], weights[earlier], p)
        for k in range(outputs[0][row - count], outputs[0][row - count + 1]):
            _move(found[k], weights[outputs[1][k]])
    return found
