"""Rational functions with a common denominator, from their values modulo a prime."""

import math
from collections.abc import Sequence

from flint import nmod, nmod_mat, nmod_poly

# More functions than this hardly lower the number of points, which is 1 + 1/k times the degree.
_FUNCTIONS_USED = 6
_CONFIRMATIONS = 2


def interpolate_fractions(
    points: Sequence[int], values: Sequence[Sequence[int]], prime: int
) -> list[nmod_poly] | None:
    """The numerators and then the monic denominator, if some points are left over to confirm them.

    A polynomial through n points has degree at most d exactly when its values, weighted as in
    Lagrange's formula, have vanishing moments below n - d - 1. That is linear in the denominator.
    """
    used, spare = points[:-_CONFIRMATIONS], points[-_CONFIRMATIONS:]
    if not used:
        return None
    x = nmod_poly([0, 1], prime)
    master = math.prod((x - point for point in used), start=x**0)
    slope = master.derivative()
    lagrange = [master // (x - point) * (1 / slope(point)) for point in used]

    def through(samples: Sequence[int | nmod]) -> nmod_poly:
        return sum(
            (basis * sample for basis, sample in zip(lagrange, samples, strict=False)), 0 * x
        )

    functions = [through(column) for column in zip(*values, strict=True)]
    count = min(len(functions), _FUNCTIONS_USED)
    mixtures = [
        sum((f * (i + 2) ** j for i, f in enumerate(functions)), 0 * x) for j in range(count)
    ]
    # The moments are the coefficients of the expansion of mixture / master at infinity.
    reciprocal = master.reverse().inverse_series_trunc(len(used))
    moments = [
        mixture.reverse(len(used) - 1).mul_low(reciprocal, len(used)) for mixture in mixtures
    ]
    for share in range(count, 0, -1):
        degree = (len(used) - 1) * share // (share + 1)
        table = [[int(m[j]) for j in range(len(used))] for m in moments]
        rows = [row[s : s + degree + 1] for row in table for s in range(len(used) - degree - 1)]
        kernel, nullity = nmod_mat(rows or [[0] * (degree + 1)], prime).nullspace()
        if not nullity:
            return None
        # The first vector of an echelon basis has the least degree.
        denominator = nmod_poly([kernel[j, 0] for j in range(degree + 1)], prime)
        denominator *= 1 / denominator.leading_coefficient()
        found = [function * denominator % master for function in functions]
        confirmed = zip(spare, values[len(used) :], strict=True)
        if all(
            f(p) == denominator(p) * v
            for p, row in confirmed
            for f, v in zip(found, row, strict=True)
        ):
            return [*found, denominator]
    return None
