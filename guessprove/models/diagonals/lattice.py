"""Constant terms of A / (c - t P_1 - t^2 P_2 - ...), as weighted walks that end at the origin.

Only the points that can still reach the origin are kept, and one point stands for its whole orbit
under the symmetries of the steps, which fix the origin. So high dimension costs little.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from dataclasses import replace
from functools import cached_property

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from guessprove.algebra import series
from guessprove.algebra.integrals.integrand import Integrand, Laurent
from guessprove.algebra.integrals.symmetries import Points, Symmetries
from guessprove.algebra.integrals.symmetry_search import find_symmetries
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.series import QQ

# Points as symbols, and Python integers as their weights.
Mass = tuple[Points, NDArray[np.object_]]

_TRIAL_TERMS = 6
# One step from one point costs as much as so many operations on a cell of a table.
_STEP_COST = 60


class Lattice:
    """The integrand has one factor, which is a constant at t = 0."""

    def __init__(self, integrand: Integrand):
        self.integrand, self.n = integrand, integrand.variables
        [factor] = integrand.factors
        self.first = factor[(0,) * (self.n + 1)]
        moves = {e: c for e, c in factor.items() if e[-1]}
        self.steps = np.array([(*e, 0) for e in moves], dtype=np.int64).reshape(-1, self.n + 2)
        # A walk that takes the time k has the weight c^k, so that all weights are integers.
        self.weights = np.array([-c * self.first ** (e[-1] - 1) for e, c in moves.items()], object)
        self.steps_taken = 0

    @staticmethod
    def of(function: Fraction) -> Lattice | None:
        integrand = Integrand.of(function)
        if any(any(e) and not e[-1] for _, e, _ in integrand.steps):
            return None
        product: Laurent = {(0,) * (integrand.variables + 1): 1}
        for factor, power in zip(integrand.factors, integrand.powers, strict=True):
            for _ in range(power):
                product = _times(product, factor)
        return Lattice(replace(integrand, factors=(product,), powers=(1,)))

    @cached_property
    def _symmetries(self) -> Symmetries:
        """Those that leave the time alone."""
        found = find_symmetries(self.integrand).matrices
        return Symmetries(self.integrand, [g for g in found if not any(g[-1][:-1])])

    @cached_property
    def _directions(self) -> Points:
        """In each, a walk can come back only so fast."""
        signs = itertools.product((-1, 0, 1), repeat=self.n)
        kept = (
            u for u in signs if (zeros := u.count(0)) >= self.n - 2 or (self.n < 7 and not zeros)
        )
        return np.array([(*u, 0, 0) for u in kept]).T

    def terms(self, count: int, first: int = 0) -> list[fmpq]:
        """The coefficients of t^first up to t^(count - 1)."""
        start = min(first, *(e[-1] for e in self.integrand.numerator))
        arrivals: dict[int, list[Mass]] = defaultdict(list)
        for e, c in self.integrand.numerator.items():
            weight = np.array([c * self.first ** (e[-1] - start)], object)
            arrivals[e[-1]].append((np.array([(*e, 0)]), weight))
        found = []
        for time in range(start, count):
            points, weights = self._gathered(arrivals.pop(time, []), count - 1 - time)
            at_origin = weights[~points[:, : self.n].any(axis=1)].sum()
            found.append(fmpq(int(at_origin), self.first ** (time - start + 1)))
            self.steps_taken += len(points) * len(self.steps)
            for step, weight in zip(self.steps, self.weights, strict=True):
                arrivals[time + step[self.n]].append((points + step, weights * weight))
        total = series.divide(QQ.series(found), QQ.series(self.integrand.divisor), len(found))
        return series.coefficients(total, len(found))[first - start :]

    def _gathered(self, parts: list[Mass], remaining: int) -> Mass:
        points = np.concatenate([self.steps[:0], *(points for points, _ in parts)])
        weights = np.concatenate([self.weights[:0], *(weights for _, weights in parts)])
        points = self._symmetries.canonical(points)
        order = np.lexsort(points.T[: self.n])
        points, weights = points[order], weights[order]
        firsts = np.flatnonzero(np.diff(points, axis=0, prepend=points[:1] + 1).any(axis=1))
        points, weights = points[firsts], np.add.reduceat(weights, firsts)
        reach = remaining * (self.steps @ self._directions) // self.steps[:, [self.n]]
        alive = (points @ self._directions + reach.max(axis=0, initial=0) >= 0).all(axis=1)
        return points[alive], weights[alive]

    @cached_property
    def _trial(self) -> int:
        """The steps taken for a few terms. They grow like the power n + 1 of the terms."""
        before, lowest = self.steps_taken, min(e[-1] for e in self.integrand.numerator)
        self.terms(lowest + _TRIAL_TERMS, lowest)
        return max(self.steps_taken - before, 100)

    def terms_within(self, budget: float) -> int:
        ratio = budget / _STEP_COST / self._trial
        return max(int(_TRIAL_TERMS * ratio ** (1 / (self.n + 1))), _TRIAL_TERMS)

    def memory(self, count: int) -> float:
        return self._trial * (count / _TRIAL_TERMS) ** self.n * (8.0 * self.n + count / 2)


def _times(left: Laurent, right: Laurent) -> Laurent:
    product: Laurent = defaultdict(int)
    for (e, a), (f, b) in itertools.product(left.items(), right.items()):
        product[tuple(i + j for i, j in zip(e, f, strict=True))] += a * b
    return {e: c for e, c in product.items() if c}
