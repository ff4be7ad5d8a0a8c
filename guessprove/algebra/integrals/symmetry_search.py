"""Finding the monomial symmetries of a denominator. Each is verified before it is used.

They keep a quadratic form, so the group is that of its reflections, extended by the few symmetries
that keep a chamber. Those two kinds bring any symbol to the one highest in its orbit.
"""

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from guessprove.algebra.integrals.integrand import Integrand
from guessprove.algebra.integrals.symmetries import Symmetries, heights, permutation

Reals = NDArray[np.float64]

_MAX_POINTS = 400
_MAX_TRIALS = 2_000
_TOLERANCE = 1e-7


def find_symmetries(integrand: Integrand) -> Symmetries:
    return Symmetries(integrand, list(_Search(integrand).matrices()))


class _Search:
    def __init__(self, integrand: Integrand):
        self.integrand, self.size = integrand, integrand.variables + 1
        labels: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for j, exponent, c in integrand.steps:
            labels.setdefault(exponent, []).append((len(integrand.factors[j]), c))
        labels[(0,) * integrand.variables + (1,)] = [(0, 0)]
        kinds = sorted({tuple(sorted(label)) for label in labels.values()})
        self.points = np.array(list(labels), dtype=np.float64)
        self.kinds = np.array([kinds.index(tuple(sorted(label))) for label in labels.values()])

    def matrices(self) -> Iterator[list[list[int]]]:
        if len(self.points) > _MAX_POINTS or np.linalg.matrix_rank(self.points) < self.size:
            return
        self.form = np.linalg.inv(self.points.T @ self.points)
        self.products = self.points @ self.form @ self.points.T
        height, centre = heights(self.size, self.size - 1), np.zeros(self.size)
        for root in self._roots():
            length = root @ self.form @ root
            if found := self._verified(
                np.identity(self.size) - 2 * np.outer(root, self.form @ root) / length
            ):
                centre += root * np.sign(root @ height) / np.sqrt(length)
                yield found
        yield from filter(None, map(self._verified, self._keeping(centre)))

    def _alike(self, *features: Reals) -> NDArray[np.bool_]:
        """Which pairs of points a symmetry could exchange."""
        towards_t = self.points @ self.form[-1]
        table = np.array([self.kinds, np.diag(self.products), towards_t, *features])
        return np.asarray(np.abs(table[:, :, None] - table[:, None, :]).max(axis=0) < _TOLERANCE)

    def _roots(self) -> Reals:
        """The differences of alike points whose reflections keep a fingerprint of the set."""
        left, right = np.nonzero(np.triu(self._alike(), 1))
        gaps = (self.points[left] - self.points[right]).astype(np.int64)
        gaps //= np.gcd.reduce(gaps, axis=1)[:, None]
        gaps *= np.sign(gaps @ np.maximum(heights(self.size, self.size - 1), 1))[:, None]
        roots = np.array(sorted(set(map(tuple, gaps.tolist()))), dtype=np.float64)
        roots = roots.reshape(-1, self.size)
        along = self.points @ self.form @ roots.T
        skew = (np.sin(7 * along) * (1 + self.kinds[:, None])).sum(axis=0)
        return np.asarray(roots[np.abs(skew) < _TOLERANCE])

    def _keeping(self, centre: Reals) -> Iterator[Reals]:
        """The maps that keep a vector, by the images of a basis among the points."""
        alike, basis = self._alike(self.points @ self.form @ centre), list[int]()
        for index in np.argsort(alike.sum(axis=1), kind="stable"):
            if np.linalg.matrix_rank(self.points[[*basis, index]]) > len(basis):
                basis.append(index)
            if len(basis) == self.size:
                break
        inverse = np.linalg.inv(self.points[basis])

        def extended(images: list[int]) -> Iterator[list[int]]:
            if len(images) == self.size:
                yield images
                return
            point = basis[len(images)]
            gaps = np.abs(self.products[:, images] - self.products[point, basis[: len(images)]])
            for image in np.flatnonzero(alike[point] & (gaps < _TOLERANCE).all(axis=1)):
                yield from extended([*images, int(image)])

        for images in itertools.islice(extended([]), _MAX_TRIALS):
            if images != basis:
                yield (inverse @ self.points[images]).T

    def _verified(self, matrix: Reals) -> list[list[int]] | None:
        rounded: list[list[int]] = np.rint(matrix).astype(np.int64).tolist()
        is_whole = np.abs(matrix - rounded).max() < _TOLERANCE
        return rounded if is_whole and permutation(self.integrand, rounded) is not None else None
