"""Weighted steps in the plane, and which of them and which walls matter."""

from collections.abc import Mapping

from flint import fmpq

Step = tuple[int, int]
Weights = Mapping[Step, fmpq]
# In an ending, this coordinate may be anything.
FREE = -1


def mirrored(weights: Weights) -> Weights:
    return {(j, i): weight for (i, j), weight in weights.items()}


def usable(weights: Weights, end: Step) -> Weights:
    """Without some of the steps that no counted walk can take."""
    can_leave = any(min(step) >= 0 and max(step) > 0 for step in weights)
    kept = {step: weight for step, weight in weights.items() if can_leave or step == (0, 0)}
    for axis in (0, 1):
        if all(step[axis] <= 0 for step in kept) or (
            end[axis] == 0 and all(step[axis] >= 0 for step in kept)
        ):
            kept = {step: weight for step, weight in kept.items() if step[axis] == 0}
    return kept if len(kept) == len(weights) else usable(kept, end)


def slopes(weights: Weights) -> tuple[fmpq, fmpq] | None:
    """The ends of the range of s for which no step lowers x - s y, cut off where it is endless."""
    far = fmpq(1 + max((abs(i) for i, _ in weights), default=0))
    low = max((fmpq(i, j) for i, j in weights if j < 0), default=-far)
    high = min((fmpq(i, j) for i, j in weights if j > 0), default=far)
    return (low, high) if low <= high and all(i >= 0 for i, j in weights if j == 0) else None


def idle_slope(weights: Weights) -> fmpq | None:
    """Some s >= 0 with x >= s y all along, if there is one. Then y >= 0 is the only constraint."""
    found = slopes(weights)
    return found[1] if found and found[1] >= 0 else None


def is_small(weights: Weights, axis: int) -> bool:
    return all(abs(step[axis]) <= 1 for step in weights)
