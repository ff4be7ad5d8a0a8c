"""A least-degree vector in the left kernel of a matrix over Z[t], in parallel over primes.

Multiplying the matrix by a column of random series leaves one series for each row, and their only
relations of low degree are the kernel vectors. So the cost follows the size of the answer, not the
far larger size of the minors. Nothing here is trusted: the caller multiplies out.
"""

from dataclasses import dataclass

import numpy as np
from flint import nmod_poly

from guessprove.algebra.approximants import images
from guessprove.algebra.approximants.basis import relations, series_product
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.rows import Rows, degree
from guessprove.algebra.series import Field
from guessprove.errors import UnluckyPrime

_SPARE = 12


@dataclass(frozen=True)
class _KernelTask:
    matrix: list[Rows]
    bound: int
    padding: int

    def __call__(self, prime: int) -> images.Image:
        order = len(self.matrix) * (self.bound + 1) + self.padding
        length = min(order, max(map(degree, self.matrix)) + 1)
        field = Field(prime)
        entries = np.zeros((length, len(self.matrix), len(self.matrix[0])))
        for i, row in enumerate(self.matrix):
            for j, entry in enumerate(row):
                if not entry.is_zero():
                    size = min(length, len(entry))
                    entries[:size, i, j] = arrays.from_series(field.series(entry), size, prime)
        noise = np.random.default_rng(prime).integers(prime, size=(entries.shape[2], order))
        series = series_product(entries, arrays.reduce(noise.astype(np.float64), prime), 0, prime)
        found = relations(series, self.bound, prime)
        if not found:
            raise UnluckyPrime
        return images.image_of_array(images.least(found, prime), prime)


def kernel_vector(matrix: list[Rows], attempt: int) -> Rows | None:
    """A later `attempt` takes other primes."""
    primes = small_primes(attempt)
    prime = next(primes)
    longest = max(map(degree, matrix))
    bound, padding = 4, _SPARE
    while bound <= 2 * len(matrix) * (longest + 2) and padding <= 8 * len(matrix) * (
        longest + _SPARE
    ):
        try:
            first = _KernelTask(matrix, bound, padding)(prime)
        except UnluckyPrime:
            bound += bound // 2
            continue
        if _is_in_kernel(first, matrix, prime):
            least = _KernelTask(matrix, max(first[0]) - 1, padding)
            task = least if least(prime) == first else _KernelTask(matrix, bound, padding)
            return images.lift_rows(task, (prime, first), primes, "linear algebra")
        # The relation holds only up to a power of t that the entries go beyond.
        padding *= 4
    return None


def _is_in_kernel(image: images.Image, matrix: list[Rows], prime: int) -> bool:
    entries, point = iter(image[1]), prime // 3
    weights = [
        nmod_poly([next(entries) for _ in range(length)], prime)(point) for length in image[0]
    ]
    totals = (
        sum(
            int(w * nmod_poly(entry, prime)(point))
            for w, entry in zip(weights, column, strict=False)
        )
        for column in zip(*matrix, strict=True)
    )
    return not any(total % prime for total in totals)
