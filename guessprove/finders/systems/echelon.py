"""A sparse matrix modulo a 31-bit prime, in echelon form, with a record of how it got there."""

import importlib
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guessprove.errors import NoProof
from guessprove.finders.systems import echelon_loops

Integers = NDArray[np.int64]
Sparse = tuple[Integers, Integers, Integers]

PRIME = 2**31 - 1
_COMPILED = "guessprove.finders.systems.compiled"
# Python does about so many operations while Numba loads.
_PATIENCE = 1_000_000
_MAX_ENTRIES = 60_000_000


class Echelon:
    """Rows are numbered as they come. Those that are only reduced, and zero ones, have no lead."""

    def __init__(self) -> None:
        self.rows = self.work_done = 0
        self.upper: Sparse = _zeros(1), _zeros(0), _zeros(0)
        self.lower: Sparse = _zeros(1), _zeros(0), _zeros(0)
        self.leads, self.inverses = _zeros(0), _zeros(0)
        self._pivots, self._work = _zeros(0), _zeros(0)

    def add(self, given: Sparse, *, insert: bool = True) -> range:
        first, count, done = self.rows, len(given[0]) - 1, 0
        if missing := max(given[1].max(initial=0) + 1 - len(self._pivots), 0):
            self._pivots = np.concatenate([self._pivots, _zeros(missing) - 1])
            self._work = _zeros(len(self._pivots))
        self.leads, self.inverses = (_grown(a, first + count) for a in (self.leads, self.inverses))
        while done < count:
            self.upper, self.lower = (self._with_room(m, count) for m in (self.upper, self.lower))
            task = (done, count, self.rows, int(insert), PRIME, _PATIENCE)
            state = self.upper, self.lower, (self.leads, self.inverses), self._pivots, self._work
            more, spent = self._run("absorb", given, *state, task)
            done, self.rows, self.work_done = done + more, self.rows + more, self.work_done + spent
        return range(first, self.rows)

    def remainder(self, row: int) -> list[int]:
        """The columns that are left of it."""
        ends, columns, _ = self.upper
        found: list[int] = columns[ends[row] : ends[row + 1]].tolist()
        return found

    def sources(self, reduced: Sequence[int]) -> Integers:
        """The inserted rows, as they were given, that these rows needed."""
        weights = _zeros(self.rows)
        weights[reduced] = np.random.default_rng(0).integers(1, PRIME, len(reduced))
        self._run("substitute_back", self.lower, self.inverses, weights, PRIME)
        weights[reduced] = 0
        return np.flatnonzero(weights)

    def _with_room(self, matrix: Sparse, rows: int) -> Sparse:
        ends, columns, values = matrix
        needed = int(ends[self.rows]) + len(self._pivots)
        if needed > _MAX_ENTRIES:
            raise NoProof(
                f"the elimination in {len(self._pivots):,} symbols fills more than"
                f" {_MAX_ENTRIES:,} entries"
            )
        return _grown(ends, self.rows + rows + 1), _grown(columns, needed), _grown(values, needed)

    def _run(self, name: str, *arguments: Any) -> Any:
        if self.work_done > _PATIENCE or _COMPILED in sys.modules:
            return getattr(importlib.import_module(_COMPILED), name)(*arguments)
        return getattr(echelon_loops, name)(*map(_viewed, arguments))


def _zeros(count: int) -> Integers:
    return np.zeros(count, dtype=np.int64)


def _grown(array: Integers, length: int) -> Integers:
    return array if len(array) >= length else np.concatenate([array, _zeros(length + 1_000)])


def _viewed(value: Any) -> Any:
    """A memoryview gives Python's own integers, several times faster than an array."""
    if isinstance(value, tuple):
        return tuple(map(_viewed, value))
    return value.data if isinstance(value, np.ndarray) else value
