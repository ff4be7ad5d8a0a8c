"""Rational functions in several variables: by periods where they reduce, else directly."""

from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq

from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.growth import Growth
from guessprove.models.diagonals.periodic import PeriodModel
from guessprove.models.diagonals.table import Table
from guessprove.models.theory import Integral

if TYPE_CHECKING:
    from guessprove.models.diagonals.lattice import Lattice

# In operations on one cell of a table.
_AFFORDABLE, _CHEAP = 2e9, 4e6


class TabulatedModel(PeriodModel, Integral):
    """`direct` is None where one residue is all there is. Few terms never need the reduction."""

    direct: "Table | Lattice | None" = None

    @cached_property
    def affordable_terms(self) -> int:  # type: ignore[override]
        if self.direct is None or self.reducible:
            return PeriodModel.affordable_terms
        return self.direct.terms_within(_AFFORDABLE)

    def _cheap_by_definition(self) -> int:
        if self.direct is None or self.reducible:
            return super()._cheap_by_definition()
        return self.direct.terms_within(_CHEAP)

    @property
    def exact_terms(self) -> int:  # type: ignore[override]
        return 0 if isinstance(self.direct, Table) else PeriodModel.exact_terms

    def _direct_for(self, count: int) -> "Table | Lattice | None":
        few = self.direct is not None and count <= self.direct.terms_within(_AFFORDABLE) // 4
        return self.direct if few or not self.reducible else None

    def expand(self, count: int, field: Field) -> Series:
        direct = self._direct_for(count)
        if direct is None or (self.reducible and isinstance(direct, Table) and not field.prime):
            return super().expand(count, field)
        if isinstance(direct, Table) and field.prime:
            return direct.expand(count, field)
        return field.series(self.terms(count))

    def _compute_terms(self, count: int) -> list[fmpq]:
        direct = self._direct_for(count)
        if direct is None or isinstance(direct, Table):
            return super()._compute_terms(count)
        return direct.terms(count)

    def growth(self) -> Growth | None:
        return self.direct.growth() if isinstance(self.direct, Table) else super().growth()

    def memory(self, count: int) -> float:
        direct = self._direct_for(count)
        return direct.memory(count) if direct else super().memory(count)
