"""Coefficients of a rational power series in several variables, along a line of exponents.

The cells of one total degree do not depend on each other, so each such layer is one NumPy array.
Each factor of the denominator keeps only as many layers as its degree.
"""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq, fmpz, fmpz_mpoly

from guessprove.algebra.polynomials.fractions import Fraction, constant_term, factorisation
from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.growth import Growth, largest_radius

if TYPE_CHECKING:
    from guessprove.algebra.modular.words import Words


@dataclass(frozen=True)
class Table:
    """a(n) is the coefficient with exponents slopes * n + offsets, and 0 if one is negative."""

    function: Fraction
    slopes: tuple[int, ...]
    offsets: tuple[int, ...]

    @cached_property
    def _factors(self) -> list[fmpz_mpoly]:
        return [f for f, power in factorisation(self.function.denominator) for _ in range(power)]

    def _corner(self, count: int) -> list[int]:
        return [max(s * (count - 1) + o, 0) for s, o in zip(self.slopes, self.offsets, strict=True)]

    @cached_property
    def _implied(self) -> int:
        """The longest axis is left out of the layers: the total degree gives it."""
        return self.slopes.index(max(self.slopes))

    def _on_layer(self, exponents: list[int] | tuple[int, ...]) -> tuple[int, ...]:
        return tuple(int(e) for axis, e in enumerate(exponents) if axis != self._implied)

    def _cells(self, count: int) -> int:
        return math.prod(e + 1 for e in self._on_layer(self._corner(count)))

    def memory(self, count: int) -> float:
        layers = 5 + sum(int(factor.total_degree()) for factor in self._factors)
        return float(min(8 * layers * self._cells(count), 10**300))

    def terms_within(self, budget: float) -> int:
        """How many terms take at most so many operations on a cell."""
        operations = 1 + sum(map(len, self._factors))
        count = 6
        while operations * (self._cells(count + 1) + 2_000) * sum(self._corner(count + 1)) < budget:
            count += 1 + count // 32
        return count

    def growth(self) -> Growth:
        """Each factor is b (1 - E), and where |E| <= 7/8 its inverse is below 8 / |b|."""

        def size(polynomial: fmpz_mpoly, radius: fmpq) -> fmpq:
            return sum(
                (abs(c) * radius ** sum(e) for e, c in polynomial.to_dict().items()), fmpq(0)
            )

        radius = largest_radius(
            lambda r: all(size(f, r) <= abs(constant_term(f)) * fmpq(15, 8) for f in self._factors)
        )
        scale, ratio = abs(constant_term(self.function.denominator)), fmpz(1)
        for factor in self._factors:
            ratio = ratio.lcm(constant_term(factor))
        constant = size(self.function.numerator, radius) * 8 ** len(self._factors) / scale
        by_total_degree = Growth(scale, ratio, constant, 1 / radius)
        return by_total_degree.section(max(sum(self.offsets), 0), sum(self.slopes))

    def expand(self, count: int, field: Field) -> Series:
        from guessprove.algebra.modular import words

        prime, corner = field.prime, self._corner(count)
        shape = tuple(e + 1 for e in self._on_layer(corner))
        scale = field.scalar(fmpq(1, constant_term(self.function.denominator)))
        sources: dict[int, list[tuple[tuple[int, ...], int]]] = {}
        for exponents, c in self.function.numerator.to_dict().items():
            if all(e <= limit for e, limit in zip(exponents, corner, strict=True)):
                sources.setdefault(int(sum(exponents)), []).append(
                    (self._on_layer(exponents), int(c * scale))
                )
        rules = [self._rule(factor, corner, field) for factor in self._factors]
        histories: list[deque[Words]] = [deque(maxlen=int(f.total_degree())) for f in self._factors]
        values = [0] * count
        for total in range(sum(corner) + 1):
            layer = words.zeros(shape)
            for cell, value in sources.get(total, []):
                layer[cell] = value
            # Only these exponents can add up to the total without leaving the box.
            window = [
                (max(total - sum(corner) + size - 1, 0), min(total + 1, size)) for size in shape
            ]
            for rule, history in zip(rules, histories, strict=True):
                layer = layer.copy()
                for back, step, factor in rule:
                    if back <= len(history):
                        words.add_shifted(layer, history[-back], step, window, factor, prime)
                history.append(layer)
            n, rest = divmod(total - sum(self.offsets), sum(self.slopes))
            wanted = [s * n + o for s, o in zip(self.slopes, self.offsets, strict=True)]
            if not rest and 0 <= n < count and min(wanted) >= 0:
                values[n] = int(layer[self._on_layer(wanted)])
        return field.collect(values)

    def _rule(
        self, factor: fmpz_mpoly, corner: list[int], field: Field
    ) -> list[tuple[int, tuple[int, ...], int]]:
        """Dividing by a factor adds these multiples of earlier layers: (age, shift, multiplier)."""
        return [
            (
                int(sum(exponents)),
                self._on_layer(exponents),
                int(field.scalar(fmpq(-c, constant_term(factor)))),
            )
            for exponents, c in factor.to_dict().items()
            if any(exponents)
            and all(e <= limit for e, limit in zip(exponents, corner, strict=True))
        ]
