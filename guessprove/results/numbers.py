"""Numbers to and from decimal text. FLINT does it, since Python refuses more than 4,300 digits."""

import re
from collections.abc import Iterable
from dataclasses import fields
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

Rational = int | Fraction

_RATIONAL = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")


def to_flint(value: Rational) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_python(value: fmpq) -> Rational:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def all_to_python(values: Iterable[fmpq]) -> tuple[Rational, ...]:
    return tuple(map(to_python, values))


def to_text(value: object) -> str:
    return str(to_flint(value) if isinstance(value, int | Fraction) else value)


def from_text(text: object) -> fmpq | None:
    found = _RATIONAL.fullmatch(text) if isinstance(text, str) else None
    return fmpq(fmpz(found[1]), fmpz(found[2] or 1)) if found else None


def table_to_text(table: Iterable[Iterable[object]]) -> list[list[str]]:
    return [[str(fmpz(c) if isinstance(c, int) else c) for c in row] for row in table]


def fields_repr(instance: Any) -> str:
    """The `repr` of a dataclass, for one whose fields may hold numbers of any size."""
    shown = (f"{f.name}={_repr(getattr(instance, f.name))}" for f in fields(instance) if f.repr)
    return f"{type(instance).__name__}({', '.join(shown)})"


def _repr(value: object) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_repr, value))}{',' * (len(value) == 1)})"
    if isinstance(value, Fraction):
        return f"Fraction({to_text(value.numerator)}, {to_text(value.denominator)})"
    return to_text(value) if type(value) is int else repr(value)
