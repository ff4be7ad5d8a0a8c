"""subsequence(model, step*n + first)."""

from typing import Any

from flint import fmpq

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.growth import Growth
from guessprove.language.syntax import Call
from guessprove.models.base import Model


class Subsequence(Model):
    def __init__(self, call: Call, inner: Model, step: int, first: int):
        super().__init__(call)
        if not (1 <= step <= limits.STEP and 0 <= first <= limits.SINGULAR_INDEX):
            raise call.error(
                f"the index must be step*n + first, with step from 1 to {limits.STEP} and first"
                f" from 0 to {limits.SINGULAR_INDEX:,}"
            )
        self.inner, self.step, self.first = inner, step, first

    @property
    def affordable_terms(self) -> int:  # type: ignore[override]
        return max((self.inner.affordable_terms - self.first) // self.step, 1)

    def _inner_count(self, count: int) -> int:
        return max(self.first + self.step * (count - 1) + 1, 0)

    def expand(self, count: int, field: Field) -> Series:
        return series.section(
            self.inner.expand(self._inner_count(count), field), self.first, self.step
        )

    def _compute_terms(self, count: int) -> list[fmpq]:
        return self.inner.terms(self._inner_count(count))[self.first :: self.step]

    def growth(self) -> Growth | None:
        return self.inner.size and self.inner.size.section(self.first, self.step)

    def memory(self, count: int) -> float:
        return self.inner.memory(self._inner_count(count))

    def __reduce__(self) -> tuple[Any, ...]:
        return Subsequence, (self.call, self.inner, self.step, self.first)
