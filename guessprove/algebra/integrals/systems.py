"""A first-order system, and the derivatives of the series that it defines."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpz_poly

from guessprove.algebra.polynomials.linear import Vector
from guessprove.algebra.polynomials.rows import Rows, content, least_multiple


@dataclass(frozen=True)
class System:
    """F = series . Y, and t Y_j' = slopes[j] . Y. Each is a row over its denominator."""

    series: Vector
    slopes: list[Vector]

    def derivatives(self) -> Iterator[Vector]:
        """The rows v_k for which the k-th derivative of F is v_k . Y."""
        common = least_multiple([below for _, below in self.slopes])
        matrix = [[entry * (common // below) for entry in row] for row, below in self.slopes]
        columns, common = list(zip(*matrix, strict=True)), common.left_shift(1)
        row, below = self.series
        while True:
            factor = content([below, *row])
            row, below = [entry // factor for entry in row], below // factor
            yield row, below
            simple = below // below.gcd(below.derivative())
            multiple = least_multiple([common, simple])
            slope = below.derivative() * multiple // below
            row = [
                entry.derivative() * multiple
                - entry * slope
                + _dot(row, column) * (multiple // common)
                for entry, column in zip(row, columns, strict=True)
            ]
            below *= multiple

    def is_annihilated_by(self, operator: Rows) -> bool:
        vectors = [vector for _, vector in zip(operator, self.derivatives(), strict=False)]
        common = least_multiple([below for _, below in vectors])
        weights = [c * (common // below) for c, (_, below) in zip(operator, vectors, strict=True)]
        return not any(
            _dot(weights, column) for column in zip(*(row for row, _ in vectors), strict=True)
        )


def _dot(left: Rows, right: tuple[fmpz_poly, ...]) -> fmpz_poly:
    return sum((a * b for a, b in zip(left, right, strict=True)), fmpz_poly())
