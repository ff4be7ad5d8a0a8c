"""Rational functions in several variables: by periods where they reduce, else by a table."""

from functools import cached_property

from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.growth import Growth
from guessprove.models.diagonals.periodic import PeriodModel
from guessprove.models.diagonals.table import Table


class TabulatedModel(PeriodModel):
    """`table` is None where one residue is all there is. Few terms never need the reduction."""

    table: Table | None = None

    @cached_property
    def affordable_terms(self) -> int:  # type: ignore[override]
        if self.table is None or self.reducible:
            return PeriodModel.affordable_terms
        return self.table.affordable_terms()

    @property
    def exact_terms(self) -> int:  # type: ignore[override]
        return PeriodModel.exact_terms if self.table is None else 0

    def _table_for(self, count: int) -> Table | None:
        few = self.table is not None and count <= self.table.affordable_terms() // 4
        return self.table if few or not self.reducible else None

    def expand(self, count: int, field: Field) -> Series:
        if field.prime and (table := self._table_for(count)):
            return table.expand(count, field)
        return super().expand(count, field) if self.reducible else self.exact(count)

    def growth(self) -> Growth | None:
        return self.table.growth() if self.table else super().growth()

    def memory(self, count: int) -> float:
        table = self._table_for(count)
        return table.memory(count) if table else super().memory(count)
