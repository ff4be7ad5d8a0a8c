"""The operator of least order that a system implies, from its values modulo primes.

The derivatives of the series have far larger coordinates than the relation among them. So they are
never written over the integers: each prime solves for the relation at many values of t.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpz_mod_poly_ctx, fmpz_poly, nmod_mat, nmod_poly
from numpy.lib.stride_tricks import sliding_window_view

from guessprove.algebra.approximants import images
from guessprove.algebra.integrals.systems import System
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array, reduce
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.rows import Rows, degree, least_multiple
from guessprove.errors import UnluckyPrime

# Below this dimension, exact linear algebra is quicker.
_SMALL = 6
_SPARE_POINTS = 12
_FIRST_PRIMES = 4


def least_operator(system: System, attempt: int = 0) -> Rows:
    primes = small_primes(attempt)
    for prime in itertools.islice(primes, _FIRST_PRIMES * (len(system.slopes) >= _SMALL)):
        try:
            task, first = _Task.of(system).fitted(prime)
        except UnluckyPrime:
            continue
        if found := images.lift_rows(task, (prime, first), primes, "operator"):
            return found
    return linear.first_relation(system.derivatives())


@dataclass(frozen=True)
class _Task:
    """With D = `below`: F = series . Y / D, and Y' = matrix Y / D. It takes `count` values of t."""

    below: fmpz_poly
    series: Rows
    matrix: list[Rows]
    order: int
    count: int = 64

    @staticmethod
    def of(system: System) -> "_Task":
        rows = [system.series, *((row, below.left_shift(1)) for row, below in system.slopes)]
        common = least_multiple([below for _, below in rows])
        series, *matrix = ([entry * (common // below) for entry in row] for row, below in rows)
        return _Task(common, series, matrix, len(matrix))

    def fitted(self, prime: int) -> tuple["_Task", images.Image]:
        """With the order and the count that this prime shows."""
        rows = self._values(_points(1, prime), prime)[:, :, 0]
        order = nmod_mat([arrays.to_integers(row, prime) for row in rows], prime).rank()
        task = replace(self, order=order)
        longest = max(map(degree, [[self.below], self.series, *self.matrix]))
        while order and task.count < 4 * (order + 2) ** 2 * (longest + 1):
            if image := task._image(prime):
                return replace(task, count=2 * max(image[0]) + 2 * _SPARE_POINTS), image
            task = replace(task, count=task.count * 3 // 2)
        raise UnluckyPrime

    def __call__(self, prime: int) -> images.Image:
        if image := self._image(prime):
            return image
        raise UnluckyPrime

    def _values(self, points: Array, prime: int) -> Array:
        """D^(k+1) times the k-th derivative, indexed by k, the coordinate and the point."""
        size = len(self.matrix)
        length = 1 + max(map(degree, [[self.below], *self.matrix]))
        below = _table([self.below], length, prime)
        slope = _table([self.below.derivative()], length, prime)
        matrix = np.stack([_table(row, length, prime) for row in self.matrix])
        row = _table(self.series, degree(self.series) + 1, prime)
        table = arrays.powers(points, row.shape[1] + self.order * length, prime)
        values = [arrays.matmul(row, table[: row.shape[1]], prime)]
        unit = np.identity(size)[:, :, None]
        for k in range(self.order):
            # The next row is (D u)' + u (matrix - (k + 2) D').
            both = np.hstack([unit * below, reduce(matrix - (k + 2) * unit * slope, prime)])
            scaled, row = np.vsplit(_times(row, both, prime), 2)
            row[:, :-1] += scaled[:, 1:] * np.arange(1, scaled.shape[1])
            row = reduce(row, prime)
            values.append(arrays.matmul(row, table[: row.shape[1]], prime))
        return np.stack(values)

    def _image(self, prime: int) -> images.Image | None:
        """None if there are too few points."""
        points = _points(self.count, prime)
        ratios = _relation(self._values(points, prime), prime)
        below = arrays.evaluate(nmod_poly(self.below, prime), points, prime)
        inverse = arrays.power(below, prime - 2, prime)
        for k in range(self.order):
            ratios[: k + 1] = reduce(ratios[: k + 1] * inverse, prime)
        lagrange = arrays.lagrange(points, prime)
        leading = _denominator(ratios, lagrange[:, -1], points, prime)
        cleared = reduce(ratios * arrays.evaluate(leading, points, prime), prime)
        table = arrays.matmul(cleared, lagrange, prime)
        if table[:, max(self.count - leading.degree() - _SPARE_POINTS // 2, 0) :].any():
            return None
        return images.image_of_array(table, prime)


def _points(count: int, prime: int) -> Array:
    """Far from any small fraction, which may well be a singularity."""
    return reduce(pow(1_234_577, 5, prime) + np.arange(count, dtype=np.float64), prime)


def _table(rows: Rows, length: int, prime: int) -> Array:
    return np.array([arrays.from_series(nmod_poly(row, prime), length, prime) for row in rows])


def _times(row: Array, matrix: Array, prime: int) -> Array:
    """A row of polynomials times a matrix of them. The last axis runs over the powers of t."""
    length = matrix.shape[2]
    windows = sliding_window_view(np.pad(row, ((0, 0), (length - 1, length - 1))), length, axis=1)
    left = matrix[:, :, ::-1].transpose(1, 0, 2).reshape(matrix.shape[1], -1)
    return arrays.matmul(left, windows.transpose(0, 2, 1).reshape(left.shape[1], -1), prime)


def _relation(values: Array, prime: int) -> Array:
    """At each point, the weights that make the rows add up to zero. The last is 1."""
    order, size, count = len(values) - 1, *values.shape[1:]
    mixing = np.random.default_rng(prime).integers(prime // 2, size=(order, size)).astype(float)
    table = arrays.matmul(mixing, values.transpose(1, 0, 2).reshape(size, -1), prime)
    table = table.reshape(order, order + 1, count)
    for k in range(order):
        if not table[k, k].all():
            raise UnluckyPrime
        pivot = reduce(table[k, k:] * arrays.power(table[k, k], prime - 2, prime), prime)
        table[:, k:] = reduce(table[:, k:] - table[:, k, None] * pivot, prime)
        table[k, k:] = pivot
    return np.vstack([-table[:, order], np.ones(count)])


def _denominator(ratios: Array, weights: Array, points: Array, prime: int) -> nmod_poly:
    """With Lagrange's weights, the moments of a fraction have it as their minimal polynomial."""
    mixing = np.random.default_rng(prime).integers(prime // 2, size=(1, len(ratios)))
    mixed = reduce(arrays.matmul(mixing.astype(float), ratios, prime) * weights, prime)
    table = arrays.powers(points, len(points) - _SPARE_POINTS // 2, prime)
    moments = arrays.to_integers(arrays.matmul(mixed, table.T, prime)[0], prime)
    return nmod_poly(list(map(int, fmpz_mod_poly_ctx(prime).minpoly(moments).coeffs())), prime)
