"""What every family provides: its terms. `theory.py` has what only some can say."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any

from flint import fmpq

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, past_roots
from guessprove.algebra.series import QQ, Field, Series
from guessprove.algebra.series.growth import Growth, lifted_terms
from guessprove.algebra.series.sizes import extrapolated_bits
from guessprove.language.syntax import Call

_CHEAP = 160


class Model(ABC):
    """A power series over Q, built from a call in the strict language."""

    # The most terms worth computing for a guess.
    affordable_terms = 30_000
    # Above this many terms, exact terms are lifted from primes, in parallel.
    exact_terms = 400

    def __init__(self, call: Call):
        self.call = call
        self.text = str(call)
        self._known: list[fmpq] = []
        # From the first terms and a count to that many terms, by a proved equation.
        self._continued: Callable[[list[fmpq], int], list[fmpq]] | None = None

    @abstractmethod
    def expand(self, count: int, field: Field) -> Series:
        """The series modulo t^count. May raise UnluckyPrime."""

    def growth(self) -> Growth | None:
        return None

    def memory(self, count: int) -> float:
        """About how many bytes `expand` needs modulo a prime."""
        return 2_000.0 * count

    @cached_property
    def size(self) -> Growth | None:
        return self.growth()

    def require_room(self, count: int) -> None:
        limits.require(count, limits.TERMS, "the number of terms")
        bits = self.size.bits(count) if self.size else 4 * count
        if self.size is None and count >= 128:
            # A sixteenth of the terms costs little beside all, and is guarded in the same way.
            sample = self.terms(max(min(count // 16, 256), len(self._known)))
            bits = max(bits, extrapolated_bits(sample, count))
        working = 0 if self._continued else self.memory(count)
        limits.require_memory(working + count * bits / 2, f"{count:,} exact terms")

    @property
    def cheap_terms(self) -> int:
        """How many terms cost next to nothing."""
        return max(self._cheap_by_definition(), _CHEAP if self._continued else 0)

    def _cheap_by_definition(self) -> int:
        return max(self.affordable_terms // 8, min(self.affordable_terms, 32))

    @property
    def is_dear(self) -> bool:
        return self.cheap_terms < _CHEAP

    def satisfies(self, equation: Rows | Recurrence) -> None:
        """For a checker, once this is proved: where terms are dear, the later ones come from it."""
        if not self.is_dear:
            return
        if isinstance(equation, Recurrence):
            first, continued = equation.seeds, equation.unroll
        else:
            first = past_roots(conversions.indicial(equation)[1])
            continued = partial(conversions.series_solution, equation)
        if first <= max(self.affordable_terms, len(self._known)):
            self.terms(first)
            self._continued = continued

    def term(self, index: int) -> fmpq:
        """For a caller that asks for one after another."""
        if index >= len(self._known):
            self.terms(index + 1 + min(index // 2, max(self.cheap_terms - index, index // 8)))
        return self._known[index]

    def terms(self, count: int) -> list[fmpq]:
        if count > len(self._known):
            self.require_room(count)
            if self._continued:
                self._known = self._continued(self._known, count)
            else:
                self._known = self._compute_terms(count)
        return self._known[:count]

    def exact(self, count: int) -> Series:
        return QQ.series(self.terms(count))

    def _compute_terms(self, count: int) -> list[fmpq]:
        size = self.size
        if count <= self.exact_terms or size is None:
            return series.coefficients(self.expand(count, QQ), count)
        return lifted_terms(self.expand, size, count)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self), self.call)


@lru_cache(maxsize=8)
def _rebuilt(family: type[Model], call: Call) -> Model:
    """A worker builds a model once, however many primes it is sent."""
    return family(call)
