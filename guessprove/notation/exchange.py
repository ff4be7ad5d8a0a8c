"""Exchange with SymPy, which is imported only when asked for."""

import re
from collections.abc import Sequence
from typing import Any

from flint import fmpq

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import InputError


def to_sympy(kind: str, table: Sequence[Sequence[Any]]) -> Any:
    import sympy

    t, n = sympy.symbols("t n")
    series, sequence = sympy.Function("F")(t), sympy.Function("a")

    def unknown(i: int) -> Any:
        if kind == "recurrence":
            return sequence(n + i)
        return series.diff(t, i) if kind == "ode" else series**i

    variable = n if kind == "recurrence" else t
    terms = (
        sympy.Poly(list(row[::-1]), variable).as_expr() * unknown(i) for i, row in enumerate(table)
    )
    return sympy.Eq(sympy.Add(*terms), 0)


def fraction_to_sympy(value: Fraction, names: Sequence[str]) -> Any:
    import sympy

    symbols = list(map(sympy.Symbol, names))
    top, bottom = (
        sympy.Poly.from_dict(
            {tuple(map(int, e)): int(c) for e, c in part.to_dict().items()}, symbols
        ).as_expr()
        for part in (value.numerator, value.denominator)
    )
    return top / bottom


def formula_text(expression: Any) -> str:
    """Text as it is, and a SymPy expression as text for our own parser."""
    if isinstance(expression, str):
        return expression
    import sympy
    from sympy.printing.str import StrPrinter

    if not isinstance(expression, sympy.Basic):
        raise InputError(f"expected text or a SymPy expression, not {type(expression).__name__}")
    if expression.has(sympy.Float):
        raise InputError("the expression has a floating-point number in it; use sympy.Rational")
    is_in_n = any(str(symbol) == "n" for symbol in expression.free_symbols)
    if expression.has(
        sympy.E, sympy.zoo, sympy.nan, *(sympy.I, sympy.pi, sympy.oo) * (not is_in_n)
    ):
        raise InputError("the expression has a constant in it that is not rational")
    names = sorted(str(symbol) for symbol in expression.free_symbols)
    for name in names:
        ambiguous = names.count(name) > 1 or (len(name) > 1 and set(name) <= set(names))
        if ambiguous or not re.fullmatch(r"[^\W\d_][A-Za-z0-9_]*", name):
            raise InputError(f"the symbol name '{name}' could be misread; please rename it")
    printer = StrPrinter()
    # Python's own conversion refuses more than 4,300 digits.
    printer._print_Integer = printer._print_Rational = lambda c: str(fmpq(int(c.p), int(c.q)))
    printer._print_Relational = lambda relation: f" {relation.rel_op} ".replace("==", "=").join(
        map(printer.doprint, relation.args)
    )
    return str(printer.doprint(expression))


def model_text(expression: Any) -> str:
    """A bare expression is a diagonal, or with one variable a formula in t or in n."""
    text = formula_text(expression)
    if expression.is_Function and expression.func.__module__ is None:
        return text
    if list(map(str, expression.free_symbols)) == ["n"]:
        return text if expression.is_Equality else f"a(n) = {text}"
    if expression.is_Equality:
        return f"algebraic({text})"
    return f"diag({text})" if len(expression.free_symbols) > 1 else f"gf({text})"
