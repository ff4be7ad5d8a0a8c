"""Formulas for a series with parameters."""

from collections.abc import Iterator, Sequence

from flint import fmpz_mpoly

from guessprove.algebra.parametric import ring
from guessprove.algebra.polynomials.fractions import factorisation
from guessprove.language import syntax
from guessprove.language.parser import parse_formula
from guessprove.notation.equations import joined
from guessprove.notation.parametric import factored
from guessprove.notation.styles import TEXT
from guessprove.proofs.parametric.common import rows_of
from guessprove.results import Equation


def formulas_for_series(equation: Equation, parameters: Sequence[str]) -> Iterator[str]:
    """The roots of a polynomial of degree 1 or 2."""

    def written(value: fmpz_mpoly) -> str:
        text = joined([factored(value, parameters, [], TEXT)], TEXT) if value else "0"
        return f"({text})" if isinstance(parse_formula(text), syntax.Sum | syntax.Product) else text

    rows = rows_of(equation)
    if equation.kind == "algebraic" and len(rows) == 2:
        sign = -1 if written(rows[1]).startswith("(-") else 1
        yield str(parse_formula(f"{written(-rows[0] * sign)}/{written(rows[1] * sign)}"))
    elif equation.kind == "algebraic" and len(rows) == 3:
        radicand, outside = rows[1] ** 2 - 4 * rows[0] * rows[2], rows[0] ** 0
        for factor, power in factorisation(radicand):
            radicand, outside = (
                radicand / factor ** (power - power % 2),
                outside * factor ** (power // 2),
            )
        common = ring.content([rows[1], outside, rows[2]])
        root = f"{written(outside / common)}*sqrt({written(radicand)})".removeprefix("1*")
        for mark in "-+":
            first = written(-rows[1] / common) if rows[1] else ""
            yield str(parse_formula(f"({first} {mark} {root})/{written(2 * rows[2] / common)}"))
