"""Telescopers of a rational function of (y, t), after Bostan, Chen, Chyzak and Li."""

import itertools
from collections.abc import Callable, Iterator

from flint import fmpz_mpoly, fmpz_poly

from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.operators.ore import DIFFERENTIAL
from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    degree_in,
    primitive_in_first,
    univariate,
)
from guessprove.algebra.polynomials.rows import PLANE, Rows, degree, primitive
from guessprove.algebra.residues import reduced_forms
from guessprove.algebra.residues.hermite import Reducer, derivative_chain


def _simple_poles(function: Fraction) -> fmpz_mpoly:
    """Q*, the square-free part of the denominator as a polynomial in y."""
    bottom = function.denominator
    return primitive_in_first(bottom / bottom.gcd(bottom.derivative(0)))


def _reduced_derivatives(function: Fraction) -> Iterator[linear.Vector]:
    chain = derivative_chain(function)
    poles = _simple_poles(chain[0].rest)
    return (linear.coordinates(chain[k].rest * poles) for k in itertools.count())


def hermite_telescoper(function: Fraction) -> Rows:
    """HermiteTelescoping (Figure 3): the first relation among the reduced derivatives is minimal.

    Applied to the reduced form, this is also the equation of Xin and Zhou's Theorem 3.
    """
    return linear.first_relation(_reduced_derivatives(function))


def almkvist_zeilberger(function: Fraction) -> Rows:
    """RatAZ (Figure 4): for each order r in turn, one linear system for L and its certificate.

    By Lemmas 22 and 24, the certificate of a proper P/Q is a polynomial over Q^- T*^r of lower
    degree in y, where T* holds the factors of Q* that depend on t.
    """
    function = Reducer().proper_part(function)
    if function.is_zero():
        return [fmpz_poly([1])]
    poles, bottom = _simple_poles(function), primitive_in_first(function.denominator)
    moving = poles / poles.gcd(poles.derivative(1))
    y = PLANE.gen(0)
    derivatives = [function]
    while True:
        below = bottom / poles * moving ** (len(derivatives) - 1)
        exact = [Fraction.of(y**j, below).derivative(0) for j in range(degree_in(below))]
        vectors = [linear.coordinates(term * (below * poles)) for term in exact + derivatives]
        found = linear.relation(vectors) if linear.may_be_dependent(vectors) else None
        if found is not None:
            return primitive(found[len(exact) :])
        derivatives.append(derivatives[-1].derivative(1))


def resolvent_telescoper(function: Fraction) -> Rows:
    """The differential resolvent of the residues: a function with none is a derivative."""
    operator = [fmpz_poly([1])]
    for piece in reduced_forms.reduced_form(function):
        ratio = univariate(piece.scalar.numerator, 1), univariate(piece.scalar.denominator, 1)
        for factor in annihilators.irreducible_factors(
            reduced_forms.residue_polynomial(piece.core)
        ):
            operator = DIFFERENTIAL.lclm(
                operator, function_field(annihilators.scaled(factor, *ratio)).resolvent()
            )
    return operator


def smallest_telescoper(function: Fraction) -> Rows:
    """Section 4 trades order for degree. This takes the least degree at each of some orders.

    Their bounds, order 6 d_y and degree 3 d_x d_y, show that the size can be cubic, not quartic.
    """
    best = hermite_telescoper(function)
    minimal = len(best)
    for width in sorted({minimal + 1, minimal * 3 // 2 + 1, 2 * minimal, 3 * minimal}):
        found = linear.relation(
            list(itertools.islice(_reduced_derivatives(function), width)), least_degree=True
        )
        if found is not None and _size(found) < _size(best):
            best = found
    return best


def _size(operator: Rows) -> int:
    return len(operator) * (degree(operator) + 1)


TELESCOPERS: dict[str, Callable[[Fraction], Rows]] = {
    "hermite": hermite_telescoper,
    "az": almkvist_zeilberger,
    "resolvent": resolvent_telescoper,
    "nonminimal": smallest_telescoper,
}
