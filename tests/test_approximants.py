"""Approximant bases and kernels, against plain linear algebra."""

import numpy as np
import pytest
from flint import fmpz_poly, nmod_mat
from hypothesis import given
from hypothesis import strategies as st
from samples import chances

from guessprove.algebra.approximants import basis, compiled, iterative
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.rows import primitive

PRIME = next(small_primes())
KERNELS = [iterative.eliminate.__wrapped__, compiled.eliminate]


def conditions(series, bound, point):
    """The matrix with a row for each unknown coefficient."""
    if point is None:
        return [([0] * j + row)[: len(row)] for row in series for j in range(bound + 1)]
    return [
        [a * pow(n, j, PRIME) for n, a in enumerate(row, point)]
        for row in series
        for j in range(bound + 1)
    ]


@pytest.mark.parametrize("kernel", KERNELS, ids=["numpy", "numba"])
@pytest.mark.parametrize("leaf", [7, 10_000], ids=["divided", "iterative"])
@given(chances, st.integers(1, 5), st.integers(1, 250), st.sampled_from([None, 0, 9]))
def test_relations_span_the_kernel(kernel, leaf, chance, width, order, point):
    density = chance.choice([1, 1, 0.1])
    series = [
        [chance.randrange(PRIME) * (chance.random() < density) for _ in range(order)]
        for _ in range(width)
    ]
    if chance.random() < 0.3:
        series[-1] = [3 * a % PRIME for a in series[0]]
    bound = max(order // width + chance.randint(-2, 2), 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(basis, "eliminate", kernel)
        patch.setattr(basis, "LEAF_ORDER", leaf)
        found = basis.relations(
            arrays.reduce(np.array(series, dtype=float), PRIME), bound, PRIME, point
        )
    matrix = nmod_mat(conditions(series, bound, point), PRIME)
    multiples = [
        arrays.to_integers(
            np.pad(relation, ((0, 0), (j, bound + 1 - j - relation.shape[1]))).ravel(), PRIME
        )
        for relation in found
        for j in range(bound + 2 - relation.shape[1])
    ]
    assert len(multiples) == matrix.nrows() - matrix.rank()
    if multiples:
        assert nmod_mat(multiples, PRIME).rank() == len(multiples)
        assert (nmod_mat(multiples, PRIME) * matrix).rank() == 0


@given(chances, st.integers(2, 5))
def test_the_modular_kernel_is_that_of_elimination(chance, size):
    def entry():
        return fmpz_poly([chance.randint(-99, 99) for _ in range(3)] + [1]).left_shift(
            chance.choice([0, 0, 9])
        )

    vectors = [([entry() for _ in range(size - 1)], entry()) for _ in range(size)]
    weights = linear.bareiss_relation([rows for rows, _ in vectors], fmpz_poly([1]))
    expected = primitive(w * scale for w, (_, scale) in zip(weights, vectors, strict=True))
    assert linear._modular_relation(vectors) == expected == linear.first_relation(vectors)
    assert all(
        sum(w * rows[j] for w, (rows, _) in zip(weights, vectors, strict=True)) == 0
        for j in range(size - 1)
    )
    assert linear.relation(vectors[:-1], least_degree=True) is None
