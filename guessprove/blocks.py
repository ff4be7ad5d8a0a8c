"""The algorithms of the papers, on their own. They take text or SymPy, and return SymPy.

BDS is Bostan, Dumont and Salvy; XZ is Xin and Zhou. Polynomials come with coprime integer
coefficients. Unless said otherwise, a formula may have one parameter besides its variable.
"""

from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly_ctx

from guessprove.algebra.algebraic import annihilators, composed
from guessprove.algebra.algebraic.extension import Extension
from guessprove.algebra.polynomials.fractions import Fraction, degree_in
from guessprove.algebra.polynomials.rows import PLANE, Rows, from_plane, to_plane
from guessprove.algebra.residues import reduced_forms
from guessprove.algebra.residues.hermite import Reducer
from guessprove.errors import InputError
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.notation import exchange
from guessprove.reading.formulas import parse_alone

__all__ = [
    "algebraic_residues",
    "hermite_reduction",
    "laurent_reduced_form",
    "polynomial_of_sum",
    "polynomial_of_value",
    "pure_composed_product",
    "pure_composed_sum",
    "reduced_form",
]


def pure_composed_sum(polynomial: Any, variable: Any, count: int) -> Any:
    """BDS Algorithm 2: the polynomial whose roots are the sums of `count` of the roots."""
    read = _Input([polynomial], variable)
    return read.polynomial(composed.pure_composed_sum(read.rows(0, count), count))


def pure_composed_product(polynomial: Any, variable: Any, count: int) -> Any:
    """The polynomial whose roots are the products of `count` of the roots."""
    read = _Input([polynomial], variable)
    return read.polynomial(composed.pure_composed_product(read.rows(0, count), count))


def algebraic_residues(function: Any, variable: Any, result: Any = "z") -> Any:
    """BDS Algorithm 1: a polynomial in `result` that vanishes at each nonzero residue."""
    read = _Input([function], variable)
    found = to_plane(reduced_forms.algebraic_residues(read.values[0]))
    return exchange.fraction_to_sympy(Fraction.of(found), [str(result), read.names[1]])


def polynomial_of_value(function: Any, polynomial: Any, variable: Any) -> Any:
    """XZ's AFE: the least polynomial for the values of `function` at the roots of `polynomial`."""
    read = _Input([function, polynomial], variable)
    ring = Extension(to_plane(read.rows(1)))
    try:
        return read.polynomial(ring.minimal_polynomial(ring.reduce(read.values[0])))
    except ZeroDivisionError:
        raise InputError("the function has a pole at a root of the polynomial") from None


def polynomial_of_sum(left: Any, right: Any, variable: Any) -> Any:
    """XZ's AFE2, before a factor is chosen: its roots are the sums of a root of each."""
    read = _Input([left, right], variable)
    return read.polynomial(annihilators.of_sum(read.rows(0), read.rows(1)))


def hermite_reduction(function: Any, variable: Any) -> tuple[Any, Any]:
    """(g, r) with function = dg/d(variable) + r, r proper with simple poles. Any parameters."""
    read = _Input([function], variable, any_parameters=True)
    reduction = Reducer().reduce(read.values[0])
    return read.fraction(sum(reduction.integrated, reduction.rest * 0)), read.fraction(
        reduction.rest
    )


def reduced_form(function: Any, variable: Any) -> list[Any]:
    """XZ's RRF: fractions with irreducible denominators and the same residues. Any parameters."""
    read = _Input([function], variable, any_parameters=True)
    pieces = reduced_forms.reduced_form(read.values[0], range(len(read.names)))
    return [read.fraction(piece.scalar * piece.core) for piece in pieces]


def laurent_reduced_form(
    function: Any, variable: Any, smallest_first: Sequence[Any]
) -> tuple[Any, list[Any]]:
    """XZ's ILSRRF: (C, fractions) such that the residue is C plus those of the fractions.

    For the field Q((x))((y))((t)), `smallest_first` is [t, y, x].
    """
    read = _Input([function], variable, any_parameters=True)
    order = [read.names.index(name) for name in map(str, smallest_first) if name in read.names]
    if missing := set(read.names) - set(map(str, smallest_first)) - {""}:
        raise InputError(f"the order of the variables leaves out {', '.join(sorted(missing))}")
    rational, crucial = reduced_forms.laurent_reduced_form(read.values[0], order)
    return read.fraction(rational), [read.fraction(piece.scalar * piece.core) for piece in crucial]


class _Input:
    """Formulas as fractions, with the variable first."""

    def __init__(self, formulas: Sequence[Any], variable: Any, *, any_parameters: bool = False):
        texts = list(map(exchange.formula_text, formulas))
        trees = []
        for text in texts:
            with syntax.located(text):
                trees.append(parse_alone(text))
        self.names = list(
            dict.fromkeys([str(variable), *(name for tree in trees for name in syntax.names(tree))])
        )
        if len(self.names) > 2 and not any_parameters:
            raise InputError(
                f"expected at most one parameter, but found {', '.join(self.names[1:])}"
            )
        self.names += [""] * (len(self.names) == 1)
        context = PLANE if len(self.names) == 2 else fmpz_mpoly_ctx.get(("x", len(self.names)))
        evaluate = Fractions(
            context, dict(zip(self.names, map(Fraction.of, context.gens()), strict=True))
        )
        self.values = []
        for text, tree in zip(texts, trees, strict=True):
            with syntax.located(text):
                self.values.append(evaluate(tree))

    def rows(self, position: int, roots: int = 1) -> Rows:
        value = self.values[position]
        if degree_in(value.denominator) > 0 or not 1 <= roots <= degree_in(value.numerator):
            raise InputError(
                f"expected a polynomial in {self.names[0]} with at least {roots} roots, and a"
                " positive count"
            )
        return from_plane(value.numerator)

    def fraction(self, value: Fraction) -> Any:
        return exchange.fraction_to_sympy(value, self.names)

    def polynomial(self, rows: Rows) -> Any:
        return self.fraction(Fraction.of(to_plane(rows)))
