"""Symbols that are equal by a symmetry of the denominator.

Lemma. Let g be an injective linear map of exponents that fixes t, and maps each factor D_j to a
factor D_g(j), no two to the same. Then the symbols (e, q) and (g e, g q) are equal.

Proof. The coefficient of x^v in a product of geometric series 1/D_j^q_j is a finite sum over the
ways to write v as a sum of their exponents. The map g takes these to the ways to write g v.
"""

from collections.abc import Sequence

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from guessprove.algebra.integrals.integrand import Integrand
from guessprove.errors import NoProof, Rejected

Points = NDArray[np.int64]
Matrix = Sequence[Sequence[int]]

# With entries below this, no sum of products of two overflows.
LARGEST = 2**24
_MAX_ROUNDS = 100


def permutation(integrand: Integrand, matrix: Matrix) -> list[int] | None:
    """g(j) for each factor, if the matrix meets the hypotheses of the lemma."""
    size = integrand.variables + 1
    if (
        [len(row) for row in matrix] != [size] * size
        or [row[-1] for row in matrix] != [0] * (size - 1) + [1]
        or max(abs(entry) for row in matrix for entry in row) >= LARGEST
        or fmpz_mat(list(map(list, matrix))).det() == 0
    ):
        return None
    found = []
    for factor in integrand.factors:
        moved = (np.array(list(factor)) @ np.array(matrix).T).tolist()
        image = dict(zip(map(tuple, moved), factor.values(), strict=True))
        if image not in integrand.factors:
            return None
        found.append(integrand.factors.index(image))
    return found if len(set(found)) == len(found) else None


def heights(size: int, variables: int) -> Points:
    """Weights with no relation among them. Of the symbols in an orbit, the highest is used."""
    return np.array([pow(1_009, i + 3, 2**31 - 1) * (i != variables) for i in range(size)])


class Symmetries:
    def __init__(self, integrand: Integrand, matrices: Sequence[Matrix]):
        size, count = integrand.variables + 1, len(integrand.factors)
        self.matrices = matrices
        self._maps = np.zeros((len(matrices), size + count, size + count), dtype=np.int64)
        for whole, matrix in zip(self._maps, matrices, strict=True):
            images = permutation(integrand, matrix)
            if images is None:
                raise Rejected("a stated symmetry does not keep the denominator")
            whole[:size, :size] = np.array(matrix).T
            whole[range(size, size + count), [size + j for j in images]] = 1
        weights = heights(size + count, integrand.variables)
        self._gains = (self._maps @ weights - weights).T

    def canonical(self, symbols: Points) -> Points:
        """An equal symbol for each: symmetries are applied while one of them raises it."""
        symbols, active = symbols.copy(), np.arange(len(symbols) if self.matrices else 0)
        for _ in range(_MAX_ROUNDS):
            if not len(active):
                break
            if np.abs(symbols[active]).max() >= LARGEST:
                raise NoProof("the exponents are too large")
            gains = symbols[active] @ self._gains
            rising = gains.max(axis=1) > 0
            active, best = active[rising], gains[rising].argmax(axis=1)
            for choice in np.flatnonzero(np.bincount(best)):
                chosen = active[best == choice]
                symbols[chosen] = symbols[chosen] @ self._maps[choice]
        return symbols
