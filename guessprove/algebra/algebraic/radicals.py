"""Exact arithmetic on algebraic functions, for formulas in radicals."""

from __future__ import annotations

import math
from dataclasses import dataclass

from flint import fmpq, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.algebraic.branches import Branch, Expander
from guessprove.algebra.algebraic.extension import FunctionField
from guessprove.algebra.polynomials.rows import Rows
from guessprove.algebra.series import Number

_ONE = fmpz_poly([1])


class NotASeries(ArithmeticError):
    """The value leaves the series with rational coefficients. The message says how."""


@dataclass(frozen=True)
class Surd:
    """The positive number radicand^(1/index), kept apart so that sqrt(2) * sqrt(2 - 8t) works."""

    radicand: fmpq
    index: int

    def __mul__(self, other: Surd) -> Surd:
        index = math.lcm(self.index, other.index)
        radicand = self.radicand ** (index // self.index) * other.radicand ** (index // other.index)
        return Surd(radicand, index)

    def inverse(self) -> Surd:
        return Surd(1 / self.radicand, self.index)

    def rational(self) -> fmpq | None:
        root = fmpq(self.radicand.p.root(self.index), self.radicand.q.root(self.index))
        return root if root**self.index == self.radicand else None


_NO_SURD = Surd(fmpq(1), 1)


@dataclass(frozen=True)
class Algebraic:
    """surd * t^order * unit, where the unit is a series with a nonzero constant term, or zero."""

    unit: Branch
    order: fmpq
    surd: Surd = _NO_SURD

    @staticmethod
    def of(branch: Branch, order: Number = 0, surd: Surd = _NO_SURD) -> Algebraic:
        if branch.is_zero():
            return Algebraic(branch, fmpq(0))
        if shift := branch.valuation():
            branch = _divided(branch, shift)
        if (factor := surd.rational()) is not None:
            branch, surd = _scaled(branch, factor, 0), _NO_SURD
        return Algebraic(branch, fmpq(order) + shift, surd)

    @staticmethod
    def rational(numerator: fmpz_poly, denominator: fmpz_poly = _ONE) -> Algebraic:
        pole = series.valuation(denominator)
        return Algebraic.of(Branch.rational(numerator, denominator.right_shift(pole)), -pole)

    @staticmethod
    def constant(value: Number) -> Algebraic:
        return Algebraic.rational(fmpz_poly([fmpq(value).p]), fmpz_poly([fmpq(value).q]))

    def is_zero(self) -> bool:
        return self.unit.is_zero()

    def power_series(self) -> Branch:
        if self.order.q != 1:
            raise NotASeries(f"it starts with a fractional power of the variable, {self.order}")
        if self.order < 0:
            raise NotASeries(f"it has a pole of order {-self.order} at 0")
        if self.surd != _NO_SURD:
            raise NotASeries("its coefficients are irrational")
        return _scaled(self.unit, fmpq(1), int(self.order.p))

    def __neg__(self) -> Algebraic:
        return Algebraic(_scaled(self.unit, fmpq(-1), 0), self.order, self.surd)

    def __add__(self, other: Algebraic) -> Algebraic:
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        low, high = sorted((self, other), key=lambda value: value.order)
        gap, ratio = high.order - low.order, (high.surd * low.surd.inverse()).rational()
        if gap.q != 1:
            raise NotASeries("a sum in it mixes whole and fractional powers of the variable")
        if ratio is None:
            raise NotASeries("a sum in it mixes rational and irrational coefficients")
        left, right = low.unit, _scaled(high.unit, ratio, int(gap.p))
        rows = annihilators.of_sum(left.rows, right.rows)
        total = _select(rows, lambda n: left.expand(n) + right.expand(n))
        return Algebraic.of(total, low.order, low.surd)

    def __sub__(self, other: Algebraic) -> Algebraic:
        return self + -other

    def __mul__(self, other: Algebraic) -> Algebraic:
        if self.is_zero() or other.is_zero():
            return self if self.is_zero() else other
        left, right = self.unit, other.unit
        rows = annihilators.of_product(left.rows, right.rows)
        product = _select(rows, lambda n: series.multiply(left.expand(n), right.expand(n), n))
        return Algebraic.of(product, self.order + other.order, self.surd * other.surd)

    def __truediv__(self, other: Algebraic) -> Algebraic:
        return self * other**-1

    def __pow__(self, exponent: int) -> Algebraic:
        unit = self.unit
        if exponent == 0:
            return Algebraic.constant(1)
        if exponent < 0:
            if self.is_zero():
                raise ZeroDivisionError
            flipped = _select(unit.rows[::-1], lambda n: series.inverse(unit.expand(n), n))
            return Algebraic.of(flipped, -self.order, self.surd.inverse()) ** -exponent
        if exponent == 1 or self.is_zero():
            return self
        field = FunctionField(unit.rows)
        rows = field.minimal_polynomial(field.reduce(field.root**exponent))
        raised = _select(rows, lambda n: series.power(unit.expand(n), exponent, n))
        surd = Surd(self.surd.radicand**exponent, self.surd.index)
        return Algebraic.of(raised, self.order * exponent, surd)

    def root(self, index: int) -> Algebraic:
        """The root whose first coefficient is real, and positive if the index is even."""
        if self.is_zero() or index == 1:
            return self
        first = self.unit.first_terms[0]
        if first < 0:
            if index % 2 == 0:
                raise NotASeries("it takes an even root of a series that starts negative")
            return -(-self).root(index)
        monic = _scaled(self.unit, 1 / first, 0)
        rows = annihilators.of_root(monic.rows, index)
        unit = _select(rows, lambda n: series.root(monic.expand(n), index, n))
        surd = self.surd * Surd(first, 1)
        return Algebraic.of(unit, self.order / index, Surd(surd.radicand, surd.index * index))

    def derivative(self) -> Algebraic:
        unit, field = self.unit, FunctionField(self.unit.rows)
        rows = field.minimal_polynomial(field.derivative(field.root))
        slope = Algebraic.of(
            _select(rows, lambda n: unit.expand(n + 1).derivative()), self.order, self.surd
        )
        return slope + self * Algebraic.rational(
            fmpz_poly([self.order.p]), fmpz_poly([0, self.order.q])
        )


def _select(rows: Rows, source: Expander) -> Branch:
    branch = Branch.select(rows, source)
    # Isolated at once, so that later expansions do not recurse through the whole formula.
    branch.first_terms  # noqa: B018
    return branch


def _scaled(branch: Branch, factor: fmpq, shift: int) -> Branch:
    if factor == 1 and shift == 0:
        return branch
    rows = annihilators.scaled(
        branch.rows, fmpz_poly([factor.p]).left_shift(shift), fmpz_poly([factor.q])
    )
    return Branch(rows, lambda n: (branch.expand(n) * factor).left_shift(shift).truncate(n))


def _divided(branch: Branch, shift: int) -> Branch:
    rows = annihilators.scaled(branch.rows, _ONE, _ONE.left_shift(shift))
    return Branch(rows, lambda n: branch.expand(n + shift).right_shift(shift))
