"""The symbols that a reduction may use, numbered so that the simplest come first."""

from dataclasses import dataclass, field

import numpy as np

from guessprove.algebra.integrals.relations import Relations, Symbol
from guessprove.algebra.integrals.symmetries import Points


@dataclass
class Level:
    """Symbols with no t, numbered from `first`.

    Once the next level is built, s + e is the symbol number `columns[s, e]` times t^`shifts[s, e]`.
    """

    symbols: Points
    first: int
    columns: Points = field(init=False)
    shifts: Points = field(init=False)

    @property
    def stop(self) -> int:
        return self.first + len(self.symbols)


class Levels:
    """Each level is the one before it, times the terms of each factor over that factor."""

    def __init__(self, relations: Relations):
        self.relations, self.t = relations, relations.integrand.variables
        x, members = np.hsplit(relations.steps.astype(np.float64), [self.t, self.t + 1])[::2]
        # The middle of each factor's exponents, and the form in which they are round.
        self._centres = members.T @ x / members.sum(axis=0)[:, None]
        self._form = np.linalg.pinv((x - members @ self._centres).T @ (x - members @ self._centres))
        self.levels = [Level(self._sorted(self._first_symbols())[0], 0)]

    def _first_symbols(self) -> Points:
        """Those of the integrand, and all that a factor's terms give with the same poles."""
        relations, steps = self.relations, self.relations.steps.copy()
        steps[:, self.t + 1 :] = relations.integrand.powers
        symbols = relations.points(relations.of_integrand())
        symbols = np.concatenate([symbols, relations.symmetries.canonical(steps)])
        symbols[:, self.t] = 0
        return symbols

    def _sorted(self, symbols: Points) -> tuple[Points, Points]:
        """The distinct ones, from the middle outwards; and the position of each among them."""
        keys = symbols @ np.random.default_rng(0).integers(2**62, size=symbols.shape[1])
        _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
        distinct = symbols[firsts]
        x = distinct[:, : self.t] - distinct[:, self.t + 1 :] @ self._centres
        distance = np.round(((x @ self._form) * x).sum(axis=1), 9)
        order = np.lexsort((*distinct.T, distance))
        return distinct[order], np.argsort(order)[inverse]

    def extend(self) -> Level:
        """Builds one more, and returns the one before it, which now has its columns."""
        last = self.levels[-1]
        moved = self.relations.neighbours(last.symbols)
        last.shifts = moved[:, :, self.t].copy()
        moved[:, :, self.t] = 0
        symbols, positions = self._sorted(moved.reshape(-1, moved.shape[2]))
        last.columns = last.stop + positions.reshape(last.shifts.shape)
        self.levels.append(Level(symbols, last.stop))
        return last

    @property
    def count(self) -> int:
        return self.levels[-1].stop

    def level_of(self, column: int) -> Level:
        return next(level for level in self.levels if column < level.stop)

    def symbol(self, column: int) -> Symbol:
        level = self.level_of(column)
        return tuple(level.symbols[column - level.first].tolist())
