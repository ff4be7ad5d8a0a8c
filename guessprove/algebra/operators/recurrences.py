"""Computing with a linear recurrence: its residuals, its next terms, and a far term."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_poly_ctx

from guessprove.algebra.polynomials.rows import Rows, past_roots
from guessprove.algebra.series import QQ, Field
from guessprove.errors import UnluckyPrime


@dataclass(frozen=True)
class Recurrence:
    """The sum of rows[i](n) a(n+i) is 0 for every n >= start, and start >= 0."""

    rows: Rows
    start: int

    @property
    def order(self) -> int:
        return len(self.rows) - 1

    @cached_property
    def regular_from(self) -> int:
        """The least n from which the recurrence holds and gives a(n + order)."""
        return past_roots(self.rows[-1], self.start)

    @cached_property
    def reversible_from(self) -> int:
        """From here on it also runs backwards, so that no term is a passing exception."""
        lowest = next(i for i, row in enumerate(self.rows) if not row.is_zero())
        return past_roots(self.rows[lowest], self.regular_from) + lowest

    @property
    def seeds(self) -> int:
        """How many first terms determine all others."""
        return self.regular_from + self.order

    def failures(self, terms: Sequence[Any], stop: int, field: Field = QQ) -> list[int]:
        """The n from `start` up to `stop` at which the terms contradict the recurrence."""
        assert stop <= self.start or len(terms) >= stop + self.order
        rows = self._evaluators(self.rows, field)
        return [
            n for n in range(self.start, stop) if sum(row(n) * terms[n + i] for i, row in rows) != 0
        ]

    def unroll(self, seeds: Sequence[Any], count: int, field: Field = QQ) -> list[Any]:
        """The first `count` terms, from at least the first `self.seeds`."""
        terms = list(seeds[:count])
        assert len(terms) >= min(count, self.seeds)
        rows = self._evaluators(self.rows[:-1], field)
        leading: Any = field.series(-self.rows[-1])
        zero = field.scalar(0)
        for n in range(len(terms) - self.order, count - self.order):
            divisor = leading(n)
            if divisor == 0:
                raise UnluckyPrime
            terms.append(sum([row(n) * terms[n + i] for i, row in rows], zero) / divisor)
        return terms

    def far_term(self, seeds: Sequence[fmpq], index: int) -> fmpq:
        """a(index) by binary splitting of the product of companion matrices."""
        assert len(seeds) >= self.seeds
        if index < len(seeds):
            return seeds[index]
        if self.order == 0:
            return fmpq(0)
        first = len(seeds) - self.order
        matrix, scale = self._product(first, index - self.order + 1)
        last_row = fmpq_mat([matrix.tolist()[-1]])
        return fmpq((last_row * fmpq_mat([[seed] for seed in seeds[first:]]))[0, 0] / scale)

    def far_residue(self, seeds: Sequence[fmpq], index: int, prime: int) -> int | None:
        """With constant coefficients, by a power of x modulo the characteristic polynomial.

        None if the prime divides a denominator.
        """
        first, ring = len(seeds) - self.order, fmpz_mod_poly_ctx(prime)
        if self.rows[-1][0] % prime == 0 or any(seed.q % prime == 0 for seed in seeds[first:]):
            return None
        if self.order == 0:
            return 0
        power = ring.gen().pow_mod(index - first, ring([row[0] for row in self.rows]))
        return sum(int(power[i] * x.p / x.q) for i, x in enumerate(seeds[first:])) % prime

    def _product(self, low: int, high: int) -> tuple[fmpz_mat, fmpz]:
        if high - low > 1:
            middle = (low + high) // 2
            (left, a), (right, b) = self._product(middle, high), self._product(low, middle)
            return left * right, a * b
        scale = self.rows[-1](low)
        matrix = fmpz_mat(self.order, self.order)
        for i in range(self.order):
            matrix[self.order - 1, i] = -self.rows[i](low)
            if i:
                matrix[i - 1, i] = scale
        return matrix, scale

    @staticmethod
    def _evaluators(rows: Rows, field: Field) -> list[tuple[int, Any]]:
        return [(i, field.series(row) if field.prime else row) for i, row in enumerate(rows) if row]
