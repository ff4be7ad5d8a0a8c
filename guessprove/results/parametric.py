"""Terms and equations with parameters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpz_mpoly

from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import N, Rows, T
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import InputError
from guessprove.notation import exchange, parametric
from guessprove.notation.equations import Signed
from guessprove.notation.styles import Style, with_parameters
from guessprove.results.numbers import Rational, to_flint, to_python
from guessprove.results.types import READABLE_DIGITS, Equation, Kind


@dataclass(frozen=True)
class RationalFunction:
    """Of the `parameters`. Called with a number for each, in their order, it gives its value."""

    text: str
    parameters: tuple[str, ...] = field(repr=False)

    @staticmethod
    def of(value: Fraction, parameters: Sequence[str]) -> RationalFunction:
        return RationalFunction(parametric.fraction_text(value, parameters), tuple(parameters))

    @property
    def _value(self) -> Fraction:
        if (value := parametric.read_fraction(self.text, self.parameters)) is None:
            raise InputError(f"'{self.text[:40]}' is not a rational function, as it is saved")
        return value

    def __str__(self) -> str:
        return self.text

    def __call__(self, *values: Rational) -> Rational:
        if len(values) != len(self.parameters):
            raise InputError(f"expected a value for each of {', '.join(self.parameters)}")
        number = ring.as_number(ring.specialised(self._value, list(map(to_flint, values))))
        assert number is not None
        return to_python(number)

    def to_sympy(self) -> Any:
        names = [*map(str, range(ring.PARAMETERS.start)), *self.parameters]
        spare = map(str, range(len(names), ring.RING.nvars()))
        return exchange.fraction_to_sympy(self._value, [*names, *spare])


Table = tuple[tuple[RationalFunction, ...], ...]


def functions(values: Sequence[Fraction], parameters: Sequence[str]) -> tuple[Any, ...]:
    return tuple(RationalFunction.of(value, parameters) for value in values)


def values_of(items: Sequence[Any]) -> list[Fraction]:
    """The inverse of `functions`."""
    return [item._value for item in items]


def to_table(rows: Sequence[fmpz_mpoly], variable: int, parameters: Sequence[str]) -> Table:
    """The entry [i][j] is the coefficient of the variable's j-th power in rows[i]."""
    each = (ring.split(row, variable) or [row] for row in rows)
    return tuple(functions(list(map(Fraction.of, row)), parameters) for row in each)


def from_table(table: Table, variable: int) -> Rows:
    return [ring.joined([c.numerator for c in values_of(row)], variable) for row in table]


def variable_of(kind: Kind) -> int:
    return N if kind == "recurrence" else T


@dataclass(frozen=True)
class ParametricEquation(Equation):
    """Its `coefficients` are polynomials in the parameters."""

    coefficients: tuple[tuple[Any, ...], ...] = field(repr=False)

    @staticmethod
    def of(
        kind: Kind, rows: Rows, parameters: Sequence[str], start: int | None = None
    ) -> ParametricEquation:
        return ParametricEquation(
            kind, "conjectured", to_table(rows, variable_of(kind), parameters), start
        )

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(self.coefficients[0][0].parameters)

    @cached_property
    def _rows(self) -> Rows:
        return from_table(self.coefficients, variable_of(self.kind))

    def __reduce__(self) -> tuple[Any, ...]:
        return ParametricEquation, tuple(v for k, v in vars(self).items() if k != "_rows")

    def _summands(self, style: Style, shift: int = 0) -> list[Signed]:
        own = with_parameters(style, self.parameters)
        return parametric.summands(self.kind, self._rows, self.parameters, own, shift)

    def _digits(self) -> tuple[int, int]:
        lengths = [len(c.text) for row in self.coefficients for c in row]
        return max(lengths), sum(lengths) // 3

    def _summary(self) -> str | None:
        largest, total = self._digits()
        return f"coefficients of up to {largest:,} characters" if total > READABLE_DIGITS else None

    def to_sympy(self) -> Any:
        table = [[c.to_sympy() for c in row] for row in self.coefficients]
        return exchange.to_sympy(self.kind, table)
