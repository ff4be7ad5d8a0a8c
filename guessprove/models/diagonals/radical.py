"""diag(...) of a formula with radicals. Two variables and one square root can be proved."""

from __future__ import annotations

import math
from dataclasses import dataclass

from flint import fmpq, fmpz_mpoly

from guessprove.algebra import series
from guessprove.algebra.algebraic.radicals import Surd
from guessprove.algebra.polynomials.fractions import Fraction, constant_term
from guessprove.algebra.residues.iterated import Derivation, RootTerm, rationalised
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import NoProof, UnluckyPrime
from guessprove.evaluation.evaluator import Evaluator, binary_power, has_radical
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Node
from guessprove.models.diagonals.diagonal import pivots, read_diagonal, substitution
from guessprove.models.diagonals.periodic import PeriodModel
from guessprove.models.diagonals.roots_as_residues import without_radicals
from guessprove.models.theory import Integral

_AFFORDABLE_LENGTH = 400_000


@dataclass(frozen=True)
class _Quotient:
    top: Series
    bottom: Series

    def __neg__(self) -> _Quotient:
        return _Quotient(-self.top, self.bottom)


class _Packed(Evaluator[_Quotient]):
    """Series in several variables, packed into one variable with the total degree leading."""

    wanted = "a diagonal"

    def __init__(self, variables: list[str], degree: int, field: Field):
        self.rational, self.field = Fractions.in_variables(variables), field
        base, count = degree + 1, max(len(variables), 1)
        layer = base ** (count - 1)
        self.weights = [layer + (base ** (i - 1) if i else 0) for i in range(count)]
        self.precision = layer * base
        self.divided_by_nonunit = False

    def __call__(self, node: Node) -> _Quotient:
        if has_radical(node):
            return super().__call__(node)
        value = self.rational(node)
        self.divided_by_nonunit |= constant_term(value.denominator) == 0
        return _Quotient(self._pack(value.numerator), self._pack(value.denominator))

    def position(self, exponents: list[int] | tuple[int, ...]) -> int:
        return int(sum(e * w for e, w in zip(exponents, self.weights, strict=True)))

    def _pack(self, polynomial: fmpz_mpoly) -> Series:
        terms = [(self.position(e), c) for e, c in polynomial.to_dict().items()]
        values = [fmpq(0)] * min(self.precision, 1 + max((p for p, _ in terms), default=0))
        for position, c in terms:
            if position < len(values):
                values[position] += c
        return self.field.series(values)

    def _times(self, left: Series, right: Series) -> Series:
        return series.multiply(left, right, self.precision)

    def number(self, value: fmpq) -> _Quotient:
        return _Quotient(self.field.series([value]), self.field.one)

    def add(self, left: _Quotient, right: _Quotient, node: Node) -> _Quotient:
        top = self._times(left.top, right.bottom) + self._times(right.top, left.bottom)
        return _Quotient(top, self._times(left.bottom, right.bottom))

    def multiply(self, left: _Quotient, right: _Quotient, node: Node) -> _Quotient:
        return _Quotient(self._times(left.top, right.top), self._times(left.bottom, right.bottom))

    def raise_to(self, value: _Quotient, exponent: int, node: Node) -> _Quotient:
        parts = [
            series.power(part, abs(exponent), self.precision) for part in (value.top, value.bottom)
        ]
        self.divided_by_nonunit |= exponent < 0 and value.top[0] == 0
        return _Quotient(*parts[:: -1 if exponent < 0 else 1])

    def root(self, value: _Quotient, index: int, node: Node) -> _Quotient:
        radicand = _Packed(list(self.rational.meanings), 0, QQ)(node.children[0])
        start = radicand.top[0] / radicand.bottom[0] if radicand.bottom[0] else fmpq(0)
        first = Surd(abs(start), index).rational() if start > 0 or (start and index % 2) else None
        if first is None:
            raise node.error("at the origin, a radicand must have a nonzero rational root")
        monic = series.divide(value.top, value.bottom * self.field.scalar(start), self.precision)
        root = series.root(monic, index, self.precision) * self.field.scalar(
            first if start > 0 else -first
        )
        return _Quotient(root, self.field.one)


@dataclass(frozen=True)
class _Surdic:
    """plain + factor * the square root."""

    plain: Fraction
    factor: Fraction

    def __neg__(self) -> _Surdic:
        return _Surdic(-self.plain, -self.factor)


class _OneRoot(Evaluator[_Surdic]):
    """Exact values, while every radical is the square root of one and the same polynomial."""

    def __init__(self, variables: list[str]):
        self.rational = Fractions.in_variables(variables)
        self.radicand = self.rational.context.constant(0)

    def __call__(self, node: Node) -> _Surdic:
        if has_radical(node):
            return super().__call__(node)
        return _Surdic(self.rational(node), self.rational.number(fmpq(0)))

    def number(self, value: fmpq) -> _Surdic:
        return _Surdic(self.rational.number(value), self.rational.number(fmpq(0)))

    def add(self, left: _Surdic, right: _Surdic, node: Node) -> _Surdic:
        return _Surdic(
            self.rational.add(left.plain, right.plain, node),
            self.rational.add(left.factor, right.factor, node),
        )

    def multiply(self, left: _Surdic, right: _Surdic, node: Node) -> _Surdic:
        times = self.rational.multiply
        plain = (
            times(left.plain, right.plain, node)
            + times(left.factor, right.factor, node) * self.radicand
        )
        return _Surdic(
            plain, times(left.plain, right.factor, node) + times(left.factor, right.plain, node)
        )

    def raise_to(self, value: _Surdic, exponent: int, node: Node) -> _Surdic:
        if exponent < 0:
            norm = value.plain**2 - value.factor**2 * self.radicand
            if norm.is_zero() and not value.factor.is_zero():
                raise NoProof("the radicand is a perfect square")
            value = _Surdic(value.plain / norm, -value.factor / norm)
        return binary_power(
            self.number(fmpq(1)), value, abs(exponent), lambda a, b: self.multiply(a, b, node)
        )

    def root(self, value: _Surdic, index: int, node: Node) -> _Surdic:
        top, bottom = value.plain.numerator, value.plain.denominator
        if index != 2 or not value.factor.is_zero() or self.radicand not in (0 * top, top * bottom):
            raise NoProof("the formula has a radical other than one square root")
        self.radicand = top * bottom
        return _Surdic(
            value.factor, Fraction.of(bottom if constant_term(bottom) > 0 else -bottom) ** -1
        )


class RadicalDiagonal(PeriodModel, Integral):
    def __init__(self, call: Call):
        super().__init__(call)
        self.formula, self.variables, slopes = read_diagonal(call)
        self.slopes = slopes or [1]
        packed = _Packed(self.variables, 0, QQ)
        packed(self.formula)
        self._has_poles = packed.divided_by_nonunit
        if self._has_poles and not self._poles_cancel():
            raise self.formula.error(
                "a denominator vanishes at the origin, and is not seen to cancel"
            )
        if not self.reducible:
            side = _AFFORDABLE_LENGTH ** (1 / len(self.slopes))
            self.affordable_terms = max(int(side) // sum(self.slopes), 4)

    def _poles_cancel(self) -> bool:
        """(A + B sqrt(D)) / C is a power series if its norm over C is, and its conjugate a unit."""
        evaluator = _OneRoot(self.variables)
        try:
            value = evaluator(self.formula)
        except NoProof:
            return False
        bottom = value.plain.denominator * (value.factor * value.plain.denominator).denominator
        a, b = (value.plain * bottom).numerator, (value.factor * bottom).numerator
        conjugate = constant_term(a) - constant_term(b) * constant_term(evaluator.radicand).isqrt()
        norm = Fraction.of(a**2 - b**2 * evaluator.radicand, bottom)
        return constant_term(bottom) != 0 or (
            conjugate != 0 and constant_term(norm.denominator) != 0
        )

    def derive(self) -> Derivation:
        if len(self.slopes) > 2:
            raise NoProof("the formula has a radical and more than two variables")
        evaluator = _OneRoot(self.variables)
        value = evaluator(self.formula)
        reason = NoProof()
        for pivot in pivots(self.slopes):
            images, weight = substitution(self.slopes, pivot)
            radicand = Fraction.of(evaluator.radicand).substitute(images)
            factor = value.factor.substitute(images) * weight / radicand.denominator
            roots = [RootTerm(factor, radicand.numerator * radicand.denominator)]
            name = self.variables[1 - pivot] if len(self.variables) == 2 else "y"
            try:
                return rationalised(
                    value.plain.substitute(images) * weight, roots, name, self.slopes[pivot]
                )
            except NoProof as failure:
                reason = failure
        raise reason

    def _cheap_by_definition(self) -> int:
        return (
            super()._cheap_by_definition() if self.reducible else max(self.affordable_terms // 2, 4)
        )

    def integrand(self) -> tuple[Fraction, int]:
        pivot = pivots(self.slopes)[-1]
        images, weight = substitution(self.slopes, pivot)
        meanings = dict(zip(self.variables, images, strict=False))
        return without_radicals(self.formula, meanings, weight), self.slopes[pivot]

    def memory(self, count: int) -> float:
        if self.reducible:
            return super().memory(count)
        return 400.0 * math.pow(count * sum(self.slopes), len(self.slopes))

    def expand(self, count: int, field: Field) -> Series:
        return super().expand(count, field) if self.reducible else self.expand_packed(count, field)

    def expand_packed(self, count: int, field: Field) -> Series:
        """By the definition. A denominator that vanishes at the origin costs some precision."""
        if self._has_poles and field.prime:
            return field.series(series.exact(self.expand_packed(count, QQ)))
        degree, spare = (count - 1) * sum(self.slopes), 0
        while True:
            packed = _Packed(self.variables, degree + spare, field)
            value = packed(self.formula)
            if not self._has_poles and value.bottom[0] == 0:
                raise UnluckyPrime
            last = packed.position([(count - 1) * slope for slope in self.slopes])
            lost = packed.precision if value.bottom.is_zero() else series.valuation(value.bottom)
            if last + lost < packed.precision:
                break
            spare = 2 * spare + 1
        total = series.divide(value.top.right_shift(lost), value.bottom.right_shift(lost), last + 1)
        return series.section(total, 0, packed.position(self.slopes))
