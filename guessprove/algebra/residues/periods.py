"""The residue in y of a rational function of (y, t), expanded in Q((y))((t))."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE, Rows, from_plane
from guessprove.algebra.series import QQ, Field, Series, hensel
from guessprove.algebra.series.growth import Growth, largest_radius


@dataclass(frozen=True)
class Period:
    function: Fraction

    @cached_property
    def pole(self) -> int:
        """The residue times t^pole is a power series."""
        return int(min(j for _, j in self.function.denominator.monoms()))

    @cached_property
    def _rows(self) -> tuple[Rows, Rows]:
        bottom = from_plane(self.function.denominator)
        return from_plane(self.function.numerator), [row.right_shift(self.pole) for row in bottom]

    @cached_property
    def small(self) -> int:
        """How many poles tend to 0 with t, counted with multiplicity."""
        return next(i for i, row in enumerate(self._rows[1]) if row[0])

    def expand(self, count: int, field: Field, shift: int) -> Series:
        """The residue times t^shift, without any negative powers of t."""
        precision = count + self.pole - shift
        if precision <= 0:
            return field.zero
        top, bottom = (
            [field.series(row.truncate(precision)) for row in rows] for rows in self._rows
        )
        value = hensel.small_residues(top, bottom, self.small, precision, field)
        return value.left_shift(shift).right_shift(self.pole).truncate(count)

    def growth(self) -> Growth:
        """Write the denominator as b y^c (1 - E), and expand in powers of E.

        Each factor E costs one division by b. A product that reaches t^n / y has at most n factors
        with t in them, which lower the degree in y by at most slope * n; all others raise it. Where
        |E| <= 7/8 on a torus, the sum of all terms is at most 8 |numerator| / |b y^c|.
        """
        top, bottom = self._rows
        small, lead = self.small, abs(bottom[self.small][0])
        slope = max(
            (
                -((i - small) // series.valuation(row))
                for i, row in enumerate(bottom[:small])
                if row
            ),
            default=0,
        )
        top_sizes, bottom_sizes = _absolute(top), _absolute(bottom)

        def fits(y: fmpq, t: fmpq) -> bool:
            return _value(bottom_sizes, y, t) <= lead * y**small * fmpq(15, 8)

        widest = largest_radius(lambda y: fits(y, fmpq(0))) * fmpq(7, 8)
        tori = []
        for y in (widest, widest * 3 / 4, widest / 2, widest / 4):
            tori.append((largest_radius(lambda t, y=y: fits(y, t)), y))  # type: ignore[misc]
        t, y = max(tori)
        constant = 8 * _value(top_sizes, y, t) * y / (lead * y**small)
        return Growth(lead ** (small + 1), lead ** (1 + slope), constant, 1 / t).section(
            self.pole, 1
        )


def _absolute(rows: Rows) -> list[tuple[int, fmpq_poly]]:
    return [(i, fmpq_poly([abs(c) for c in row.coeffs()])) for i, row in enumerate(rows) if row]


def _value(sizes: list[tuple[int, fmpq_poly]], y: fmpq, t: fmpq) -> fmpq:
    return sum((row(t) * y**i for i, row in sizes), fmpq(0))


@dataclass(frozen=True)
class PeriodSum:
    """F(t^stride) is the sum of sqrt(P(t) / P(0)) * residue, over the parts (P, period)."""

    parts: tuple[tuple[fmpz_poly, Period], ...]
    stride: int = 1

    @staticmethod
    def single(function: Fraction, stride: int = 1) -> PeriodSum:
        return PeriodSum(((fmpz_poly([1]), Period(function)),), stride)

    @property
    def rational(self) -> Period | None:
        """The one period, if there is no square root."""
        if not self.parts:
            return Period(Fraction.constant(PLANE, 0))
        return self.parts[0][1] if [p.degree() for p, _ in self.parts] == [0] else None

    def expand(self, count: int, field: Field = QQ) -> Series:
        shift = max((period.pole for _, period in self.parts), default=0)
        length = max((count - 1) * self.stride + 1, 0)
        return series.section(self.shifted(length + shift, field, shift), shift, self.stride)

    def shifted(self, count: int, field: Field, shift: int) -> Series:
        """t^shift F(t^stride), for a shift that clears every pole."""
        total = field.zero
        for radicand, period in self.parts:
            value = period.expand(count, field, shift)
            if radicand.degree() > 0:
                root = series.root(field.series(fmpq_poly(radicand) / radicand[0]), 2, count)
                value = series.multiply(value, root, count)
            total += value
        return total
