"""Modulo a prime and at one value of t: symbols that d/dt keeps, and the relations that show it."""

from dataclasses import dataclass

import numpy as np

from guessprove import limits
from guessprove.algebra.integrals.relations import Relations, Sum, Symbol
from guessprove.errors import NoProof
from guessprove.finders.systems.echelon import PRIME, Echelon, Integers, Sparse
from guessprove.finders.systems.levels import Level, Levels

# Poles of order up to the dimension suffice unless the denominator is very singular.
_SPARE_LEVELS = 12


@dataclass(frozen=True)
class Closure:
    """Each relation is a symbol and a kind. `order` ranks the symbols, the simplest first."""

    relations: Relations
    basis: list[Symbol]
    used: list[tuple[Symbol, int]]
    order: dict[Symbol, int]
    point: int


def closure(relations: Relations, attempt: int = 0) -> Closure:
    """A later `attempt` takes another value of t. Raises NoProof if the job is past the limits."""
    search = _Search(relations, pow(7, 1_000_003 * (attempt + 1), PRIME))
    for _ in range(relations.size + _SPARE_LEVELS):
        search.add_level()
        if found := search.closed():
            return found
    raise NoProof(f"the system does not close within {search.levels.count:,} symbols")


def at_point(sums: list[Sum], order: dict[Symbol, int], t: int, point: int) -> Sparse:
    """The rows of these sums of symbols, in which t has the position `t`."""
    columns = [order[without_t(s, t)] for total in sums for s in total]
    values = [c * pow(point, s[t], PRIME) % PRIME for total in sums for s, c in total.items()]
    ends = np.cumsum([0, *map(len, sums)])
    return ends, np.array(columns, dtype=np.int64), np.array(values, dtype=np.int64)


def without_t(symbol: Symbol, t: int) -> Symbol:
    return (*symbol[:t], 0, *symbol[t + 1 :])


class _Search:
    def __init__(self, relations: Relations, point: int):
        self.relations, self.point = relations, point
        self.n, self.levels, self.echelon = (
            relations.integrand.variables,
            Levels(relations),
            Echelon(),
        )
        self.kinds = [*range(self.n + 1, relations.size), *range(self.n)]
        self.coefficients = np.array([c % PRIME for _, _, c in relations.integrand.steps], np.int64)
        first = map(tuple, self.levels.levels[0].symbols.tolist())
        order = {symbol: column for column, symbol in enumerate(first)}
        self.integrand = at_point([relations.of_integrand()], order, self.n, point)
        # For each inserted row, its symbol's column and its kind; and for each symbol of the last
        # level, the position among the kinds of the row that it leads.
        self.origins: dict[int, tuple[int, int]] = {}
        self.led_by = np.full(self.levels.count, len(self.kinds))

    def add_level(self) -> None:
        last = self.levels.levels[-1]
        if len(last.symbols) * len(self.coefficients) > 50 * limits.SYSTEM_SYMBOLS:
            raise self._too_many()
        level = self.levels.extend()
        if self.levels.count > limits.SYSTEM_SYMBOLS:
            raise self._too_many()
        led_by, self.led_by = self.led_by, np.full(self.levels.count - level.stop, len(self.kinds))
        for position, kind in enumerate(self.kinds):
            # The relations commute, so for a symbol that leads one of an earlier kind, this kind
            # says nothing new (Faugère's criterion). Symmetries mix the kinds, and spoil that.
            chosen = np.flatnonzero((led_by >= position) | bool(self.relations.symmetries.matrices))
            rows = self.echelon.add(self._rows(level, chosen, kind))
            self.origins |= zip(
                rows, ((c, kind) for c in (level.first + chosen).tolist()), strict=True
            )
            leads = self.echelon.leads[rows.start : rows.stop]
            self.led_by[leads[leads >= level.stop] - level.stop] = position

    def _too_many(self) -> NoProof:
        return NoProof(
            f"with {self.levels.count:,} symbols in {self.n} variables the system does not close"
            f" yet, and the limit is {limits.SYSTEM_SYMBOLS:,}"
        )

    def _rows(self, level: Level, chosen: Integers, kind: int) -> Sparse:
        """As `Relations.sums`, for many symbols at once."""
        symbols, shifts, steps = level.symbols[chosen], level.shifts[chosen], self.relations.steps
        if kind > self.n:
            weights, own = np.tile(steps[:, kind], (len(chosen), 1)), np.ones_like(chosen)
        else:
            poles = symbols[:, self.n + 1 :] @ steps[:, self.n + 1 :].T
            weights, own = poles * steps[:, kind], symbols[:, kind]
        exponents, positions = np.unique(shifts, return_inverse=True)
        powers = np.array([pow(self.point, e, PRIME) for e in exponents.tolist()], dtype=np.int64)
        values = -weights * self.coefficients % PRIME * powers[positions].reshape(shifts.shape)
        values = np.column_stack([values, own]) % PRIME
        columns = np.column_stack([level.columns[chosen], level.first + chosen])
        kept = values != 0
        return np.concatenate([[0], np.cumsum(kept.sum(axis=1))]), columns[kept], values[kept]

    def closed(self) -> Closure | None:
        """None if a symbol of the last level survives, whose derivative is out of reach."""
        reduced, basis = list(self.echelon.add(self.integrand, insert=False)), list[int]()
        for row in reduced:
            new = [column for column in self.echelon.remainder(row) if column not in basis]
            if max(new, default=-1) >= self.levels.levels[-1].first:
                return None
            basis += new
            if len(basis) > 4 * limits.SYSTEM_DIMENSION:
                return None
            for column in new:
                level = self.levels.level_of(column)
                slope = self._rows(level, np.array([column - level.first]), self.n)
                reduced += self.echelon.add(slope, insert=False)
        if len(basis) > limits.SYSTEM_DIMENSION:
            raise NoProof(
                f"the system has dimension {len(basis):,}, past the limit of"
                f" {limits.SYSTEM_DIMENSION}"
            )
        used = [self.origins[row] for row in self.echelon.sources(reduced).tolist()]
        symbols = (tuple(s) for level in self.levels.levels for s in level.symbols.tolist())
        return Closure(
            self.relations,
            list(map(self.levels.symbol, basis)),
            [(self.levels.symbol(column), kind) for column, kind in used],
            {symbol: column for column, symbol in enumerate(symbols)},
            self.point,
        )
