"""The minimal polynomial of the whole solution F(t, u) of a catalytic equation.

A verified certificate gives each z_j in Q(t)[y]/(G). Put into P(F, z, t, u - a), they leave a
nonzero polynomial over that field which vanishes at F, and so does its norm, the resultant with G.
Exactly one irreducible factor of the norm vanishes at F, and the first terms rule out the others.
"""

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    factorisation,
)
from guessprove.algebra.polynomials.rows import (
    PLANE,
    Table,
    from_plane,
    from_table,
    to_plane,
    to_table,
)
from guessprove.models.base import Model
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import details, require
from guessprove.results import Equation

_SPACE = fmpz_mpoly_ctx.get(("y", "F", "t", "u"))


def minimal_polynomial(model: Model, premise: Equation, checker: Checker) -> tuple[Table, ...]:
    """Indexed by the powers of F, t and u. The premise must be proved by a certificate."""
    checker.verify(model, premise)
    require(
        premise.proof and premise.proof.method == "certificate",
        "the polynomial of F(t,u) needs a certificate",
    )
    assert isinstance(model, DiscreteDifferential)
    proof, equation = details(premise), model.equation
    field = function_field(from_table(proof.table("generator")))
    limits.require(
        field.degree * degree_in(equation.polynomial),
        limits.ELIMINATION_DEGREE // 10,
        "the degree in F of the norm",
    )
    taylor = [
        field.reduce(
            Fraction.of(
                to_plane(from_table(c.table("numerator"))),
                to_plane(from_table(c.table("denominator"))) * field.modulus.derivative(0),
            )
        )
        for c in proof.objects("coordinates")[: equation.order]
    ]
    y, whole, t, u = map(Fraction.of, _SPACE.gens())
    total = y * 0
    for (in_x, *in_z, in_t, in_v), c in equation.in_whole_series().to_dict().items():
        scalar = Fraction.of(PLANE.gen(1) ** in_t * c)
        for z, exponent in zip(taylor, in_z, strict=True):
            for _ in range(exponent):
                scalar = field.multiply(scalar, z)
        total += scalar.substitute([y, t]) * whole ** int(in_x) * (u - equation.point) ** int(in_v)
    norm = total.numerator.resultant(field.modulus.compose(y.numerator, t.numerator), 0)
    factors = [factor for factor, _ in factorisation(norm) if degree_in(factor, 1) > 0]
    count = 4
    while len(factors) > 1:
        terms = model.whole_terms(count)
        factors = [factor for factor in factors if _vanishes(factor, terms)]
        count *= 2
    require(factors, "no factor of the norm vanishes at the series")
    return tuple(to_table(from_plane(part, 2, 3)) for part in coefficients_in(factors[0], 1))


def _vanishes(polynomial: fmpz_mpoly, terms: list[fmpq_poly]) -> bool:
    """Modulo t^len(terms)."""
    count = len(terms)
    total = [fmpq_poly()] * count
    for part in reversed(coefficients_in(polynomial, 1)):
        total = [
            sum((total[i] * terms[n - i] for i in range(n + 1)), fmpq_poly()) for n in range(count)
        ]
        for n, row in enumerate(from_plane(part, 2, 3)[:count]):
            total[n] += row
    return not any(total)
