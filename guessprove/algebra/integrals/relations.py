"""The linear relations among symbols, and their derivatives.

With D_j the sum of c x^e, write s + e for the symbol s times x^e / D_j. For s = (m, 0, q):

    kind i < n       m_i s = the sum over j and e of q_j e_i c (s + e)
    kind n + 1 + j   s = the sum over e of c (s + e)

The first says that x_i d/dx_i of a series has no constant term, and the second that D_j / D_j = 1.
For i = n, which is t, the right side of the first is -t d/dt of s.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from guessprove.algebra.integrals.integrand import Integrand
from guessprove.algebra.integrals.symmetries import Points, Symmetries

Symbol = tuple[int, ...]
# A sum of symbols, with their coefficients.
Sum = dict[Symbol, int]


class Relations:
    """Every symbol that this gives is canonical under the symmetries."""

    def __init__(self, integrand: Integrand, symmetries: Symmetries):
        self.integrand, self.symmetries = integrand, symmetries
        count = len(integrand.factors)
        self.size = integrand.variables + 1 + count
        steps = [(*e, *(int(i == j) for i in range(count))) for j, e, _ in integrand.steps]
        self.steps = np.array(steps, dtype=np.int64).reshape(len(steps), self.size)

    def points(self, symbols: Iterable[Symbol]) -> Points:
        return np.array(list(symbols), dtype=np.int64).reshape(-1, self.size)

    def neighbours(self, symbols: Points) -> Points:
        """s + e, indexed by the symbol and the step."""
        moved = (symbols[:, None] + self.steps).reshape(-1, self.size)
        return self.symmetries.canonical(moved).reshape(len(symbols), *self.steps.shape)

    def of_integrand(self) -> Sum:
        """The series times the divisor."""
        numerator, total = self.integrand.numerator, defaultdict[Symbol, int](int)
        symbols = self.points((*e, *self.integrand.powers) for e in numerator)
        for symbol, c in zip(
            self.symmetries.canonical(symbols).tolist(), numerator.values(), strict=True
        ):
            total[tuple(symbol)] += c
        return total

    def sums(self, wanted: Sequence[tuple[Symbol, int]]) -> list[Sum]:
        """For each (s, kind), the left side less the right: it is 0, or t d/dt of s for kind n."""
        n, symbols = self.integrand.variables, list(dict.fromkeys(s for s, _ in wanted))
        moved = self.neighbours(self.points(symbols)).tolist()
        following = {s: list(map(tuple, row)) for s, row in zip(symbols, moved, strict=True)}
        found = []
        for symbol, kind in wanted:
            total = defaultdict(int, {symbol: symbol[kind] if kind <= n else 1})
            for other, (j, e, c) in zip(following[symbol], self.integrand.steps, strict=True):
                if weight := symbol[n + 1 + j] * e[kind] if kind <= n else kind == n + 1 + j:
                    total[other] -= weight * c
            found.append({s: c for s, c in total.items() if c})
        return found
