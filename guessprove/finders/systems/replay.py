"""The useful part of one elimination, repeated at many values of t modulo a 24-bit prime.

The last axis of every array of residues runs over the values of t, so each step is one vector
operation, and there is no search for pivots.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array, reduce
from guessprove.engine.kernels import with_compiled_twin
from guessprove.errors import UnluckyPrime
from guessprove.finders.systems.closure import Closure, at_point
from guessprove.finders.systems.echelon import Echelon, Integers

Pattern = tuple[Integers, Integers]

LANES = 32


@dataclass(frozen=True)
class Trace:
    """Rows are the relations, then the left sides. The k-th entry of `given` is
    coefficients[k] * t^exponents[k]. Columns are numbered anew, with the basis first.

    Each left side has the `outputs` that are not zero: its multipliers, then its row of the system.
    """

    given: Pattern
    coefficients: list[int]
    exponents: Integers
    lower: Pattern
    upper: Pattern
    leads: Integers
    outputs: Pattern
    width: int

    @staticmethod
    def of(found: Closure) -> Trace:
        relations, n = found.relations, found.relations.integrand.variables
        rows = relations.sums(found.used)
        left = [relations.of_integrand(), *relations.sums([(s, n) for s in found.basis])]
        echelon = Echelon()
        given = at_point(rows + left, found.order, n, found.point)
        echelon.add((given[0][: len(rows) + 1], *given[1:]))
        reduced = echelon.add((given[0][len(rows) :], *given[1:]), insert=False)
        basis = [found.order[symbol] for symbol in found.basis]
        kept = np.concatenate([basis, np.setdiff1d(given[1], basis)]).astype(np.int64)
        renumbered = np.zeros(len(found.order) + 1, dtype=np.int64)
        renumbered[kept] = np.arange(len(kept))
        outputs = [
            np.concatenate(
                [echelon.sources([row]), len(rows) + np.sort(renumbered[echelon.remainder(row)])]
            )
            for row in reduced
        ]
        lower, upper = (
            (ends[: echelon.rows + 1], entries[: ends[echelon.rows]])
            for ends, entries, _ in (echelon.lower, echelon.upper)
        )
        return Trace(
            (given[0], renumbered[given[1]]),
            [c for total in rows + left for c in total.values()],
            np.array([s[n] for total in rows + left for s in total], dtype=np.int64),
            lower,
            (upper[0], renumbered[upper[1]]),
            renumbered[echelon.leads[: len(rows)]],
            (np.cumsum([0, *map(len, outputs)]), np.concatenate(outputs).astype(np.int64)),
            len(kept),
        )

    def values(self, points: Array, prime: int) -> Array:
        """Indexed by the output and the point."""
        exponents, positions = np.unique(self.exponents, return_inverse=True)
        residues = reduce(np.array([c % prime for c in self.coefficients], np.float64), prime)
        values = np.empty((len(self.outputs[1]), len(points)))
        for start in range(0, len(points), LANES):
            lanes = points[start : start + LANES].astype(np.int64).tolist()
            powers = [[pow(t, e, prime) for t in lanes] for e in exponents.tolist()]
            table = reduce(np.array(powers, np.float64).reshape(-1, len(lanes)), prime)
            given = (*self.given, residues, positions, table)
            part = solve(given, self.lower, self.upper, self.leads, self.outputs, self.width, prime)
            if np.isnan(part).any():
                raise UnluckyPrime
            values[:, start : start + LANES] = part
        return values


Given = tuple[Integers, Integers, Array, Integers, Array]


def _seconds(given: Given, lower: Pattern, *_: object) -> float:
    return 2e-5 * len(lower[1]) + 8e-5 * len(lower[0])


@with_compiled_twin("guessprove.finders.systems.compiled", _seconds)
def solve(
    given: Given,
    lower: Pattern,
    upper: Pattern,
    leads: Integers,
    outputs: Pattern,
    width: int,
    prime: int,
) -> Array:
    """Not a number where a pivot vanishes."""
    ends, columns, residues, positions, powers = given
    (lower_ends, pivots), (upper_ends, tails) = lower, upper
    count, sides, lanes = len(leads), len(ends) - 1 - len(leads), powers.shape[1]
    entries = reduce(residues[:, None] * powers[positions], prime)
    factors, values = np.empty((len(pivots), lanes)), np.empty((len(tails), lanes))
    inverses, weights = np.empty((count, lanes)), np.zeros((count + width, sides, lanes))
    work = np.zeros((width, lanes))
    for row in range(count + sides):
        np.add.at(work, columns[ends[row] : ends[row + 1]], entries[ends[row] : ends[row + 1]])
        for k in range(lower_ends[row], lower_ends[row + 1]):
            tail = slice(upper_ends[pivots[k]], upper_ends[pivots[k] + 1])
            factors[k] = reduce(work[leads[pivots[k]]], prime)
            work[tails[tail]] = reduce(work[tails[tail]] - factors[k] * values[tail], prime)
        own, taken = (slice(e[row], e[row + 1]) for e in (upper_ends, lower_ends))
        if row < count:
            lead = arrays.to_integers(work[leads[row]], prime)
            inverses[row] = [pow(c, -1, prime) if c else np.nan for c in lead]
            if not all(lead):
                return inverses[row : row + 1]
            values[own] = reduce(reduce(work[tails[own]], prime) * inverses[row], prime)
        else:
            weights[pivots[taken], row - count] = factors[taken]
            weights[count + tails[own], row - count] = reduce(work[tails[own]], prime)
        work[:] = 0
    for row in reversed(range(count)):
        taken = slice(lower_ends[row], lower_ends[row + 1])
        weights[row] = reduce(weights[row] * inverses[row], prime)
        weights[pivots[taken]] = reduce(
            weights[pivots[taken]] - factors[taken, None] * weights[row], prime
        )
    return weights[outputs[1], np.repeat(np.arange(sides), np.diff(outputs[0]))]
