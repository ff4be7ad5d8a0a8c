"""A polynomial in transcendental power series, whose coefficients are algebraic functions.

Square roots of numbers and of t stay in the coefficients. So sin(sqrt(3 t)) / sqrt(3 t) is a series
over Q, though its parts are not.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.algebraic.radicals import Algebraic, NotASeries
from guessprove.algebra.operators import closure
from guessprove.algebra.polynomials.fractions import Fraction, in_context
from guessprove.algebra.polynomials.rows import Rows
from guessprove.algebra.series import QQ, Series
from guessprove.errors import NoProof

ONE = Algebraic.constant(1)
_MAX_TERMS, _MAX_VALUATION = 64, 128


@dataclass(eq=False)
class Atom:
    """A power series over Q. Two with the same `key` are equal.

    `find_operator` may raise NoProof. It may be the exponential of a value, and may know its
    derivative as one.
    """

    source: Callable[[int], Series]
    find_operator: Callable[[], Rows]
    key: Hashable = field(default_factory=object)
    logarithm: Value | None = None
    slope: Value | None = None
    _known: tuple[int, Series] = (0, QQ.zero)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def expand(self, count: int) -> Series:
        if count > self._known[0]:
            self._known = count, self.source(count)
        return self._known[1].truncate(count)

    @cached_property
    def operator(self) -> Rows:
        return self.find_operator()

    def derivative(self) -> Value:
        if self.slope is None:
            slope = fmpz_mpoly_ctx.get(("x", 3)).gen(2)
            self.slope = Value.of(
                Atom(
                    lambda count: self.expand(count + 1).derivative(),
                    lambda: closure.series_annihilator(slope, self.operator),
                )
            )
        return self.slope


def beyond(reason: str) -> Callable[[], Rows]:
    def refuse() -> Rows:
        raise NoProof(f"the formula {reason}, which is not D-finite as a rule")

    return refuse


Monomial = frozenset[tuple[Atom, int]]


@dataclass(frozen=True)
class Value:
    terms: dict[Monomial, Algebraic]

    @staticmethod
    def of(part: Atom | Algebraic) -> Value:
        if isinstance(part, Atom):
            return Value({frozenset([(part, 1)]): ONE})
        return Value.collected([(frozenset(), part)])

    @staticmethod
    def collected(terms: Iterable[tuple[Monomial, Algebraic]]) -> Value:
        total: dict[Monomial, Algebraic] = {}
        for monomial, c in terms:
            total[monomial] = total[monomial] + c if monomial in total else c
            limits.require(len(total), _MAX_TERMS, "the number of terms in the formula")
        return Value({monomial: c for monomial, c in total.items() if not c.is_zero()})

    @property
    def algebraic(self) -> Algebraic | None:
        return None if any(self.terms) else self.terms.get(frozenset(), Algebraic.constant(0))

    def __neg__(self) -> Value:
        return Value({monomial: -c for monomial, c in self.terms.items()})

    def __add__(self, other: Value) -> Value:
        return Value.collected([*self.terms.items(), *other.terms.items()])

    def __mul__(self, other: Value | Algebraic) -> Value:
        other = other if isinstance(other, Value) else Value.of(other)
        return Value.collected(
            (frozenset((Counter(dict(m)) + Counter(dict(n))).items()), _times(c, d))
            for (m, c), (n, d) in itertools.product(self.terms.items(), other.terms.items())
        )

    def derivative(self) -> Value:
        total = Value.collected((monomial, c.derivative()) for monomial, c in self.terms.items())
        for monomial, c in self.terms.items():
            for atom, power in monomial:
                rest = frozenset((Counter(dict(monomial)) - Counter([atom])).items())
                total += Value({rest: c * Algebraic.constant(power)}) * atom.derivative()
        return total

    def scale(self) -> Algebraic:
        """The root of a number times the power of t that the lowest coefficient starts with."""
        lowest = min(self.terms.values(), key=lambda c: c.order, default=ONE)
        return Algebraic(ONE.unit, lowest.order, lowest.surd)

    def shifted(self, count: int) -> tuple[int, Series]:
        """(k, s) such that this is s / t^k + O(t^count). Raises NotASeries."""
        pole = max(-int(self.scale().order.floor()), 0)
        total, count = QQ.zero, count + pole
        for monomial, c in self.terms.items():
            part = Algebraic(c.unit, c.order + pole, c.surd).power_series().expand(count)
            for atom, power in monomial:
                part = series.multiply(part, series.power(atom.expand(count), power, count), count)
            total += part
        return pole, total

    def expand(self, count: int) -> Series:
        """Raises NotASeries."""
        pole, total = self.shifted(count)
        if not total.truncate(pole).is_zero():
            raise NotASeries(f"it has a pole of order {pole - series.valuation(total)} at 0")
        return total.right_shift(pole)

    def as_unit(self) -> tuple[Algebraic, Value]:
        """Its first term, and the series that starts with 1 by which that is multiplied."""
        scale = self.scale()
        for count in (8, _MAX_VALUATION):
            if not (start := (self * scale**-1).expand(count)).is_zero():
                order = series.valuation(start)
                first = scale * Algebraic(Algebraic.constant(start[order]).unit, fmpq(order))
                return first, self * first**-1
        raise NotASeries(f"a divisor or a radicand in it is zero up to t^{_MAX_VALUATION}")

    def operator(self) -> Rows:
        """For a Laurent series over Q. A coefficient that is not rational counts as a variable."""
        atoms = list(dict.fromkeys(atom for monomial in self.terms for atom, _ in monomial))
        roots = [c for c in self.terms.values() if len(c.unit.rows) > 2]
        context = fmpz_mpoly_ctx.get(("x", 1 + len(atoms) + len(roots)))
        t, *variables = map(Fraction.of, context.gens())
        total, unused = t * 0, iter(variables[len(atoms) :])
        for monomial, c in self.terms.items():
            top, *_, bottom = (in_context(row, context) for row in c.unit.rows)
            unit = next(unused) if len(c.unit.rows) > 2 else Fraction.of(-top, bottom)
            powers = (variables[atoms.index(atom)] ** power for atom, power in monomial)
            total += math.prod(powers, start=unit * t ** int(c.order))
        operators = [atom.operator for atom in atoms]
        operators += [function_field(c.unit.rows).resolvent() for c in roots]
        return closure.polynomial_annihilator(total, operators)


def _times(left: Algebraic, right: Algebraic) -> Algebraic:
    return right if left is ONE else left if right is ONE else left * right
