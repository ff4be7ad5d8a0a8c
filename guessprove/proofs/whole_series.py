"""The minimal polynomial of the whole solution F(t, u) of catalytic equations.

A verified certificate gives each z in Q(t)[y]/(G). Put into the equations, they leave polynomials
in the unknown series over that field. Resultants eliminate the other unknowns and y, and leave a
nonzero polynomial that vanishes at F. Exactly one of its irreducible factors does. Any other is a
nonzero series at F, so it is not zero on nearly every line u = a + c t, and the first terms rule it
out.
"""

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    factorisation,
)
from guessprove.algebra.polynomials.rows import PLANE, Rows, Table, from_plane, to_table
from guessprove.algebra.series import QQ, Series
from guessprove.models.base import Model
from guessprove.models.explicit.systems import eliminate
from guessprove.models.theory import Catalytic
from guessprove.proofs.checker import Checker
from guessprove.proofs.common import details, require
from guessprove.proofs.coordinates import Coordinates
from guessprove.results import Equation


def minimal_polynomial(model: Model, premise: Equation, checker: Checker) -> tuple[Table, ...]:
    """Indexed by the powers of F, t and u. The premise must be proved by a certificate."""
    checker.verify(model, premise)
    require(
        premise.proof and premise.proof.method in ("certificate", "matrix_certificate"),
        "the polynomial of F(t,u) needs a certificate",
    )
    assert isinstance(model, Catalytic)
    coordinates, equations = Coordinates(details(premise)), model.in_whole_series()
    size = coordinates.field.degree * max(degree_in(p) for p in equations)
    limits.require(size, limits.ELIMINATION_DEGREE // 10, "the degree in F of the norm")
    # The variables are the unknowns, y, t and u.
    space = fmpz_mpoly_ctx.get(("x", len(equations) + 3))
    *_, y, t, _ = space.gens()
    system = [_with_values(p, coordinates, space) for p in equations]
    in_t, in_u = len(equations) + 1, len(equations) + 2
    norm = eliminate([*system, coordinates.field.modulus.compose(y, t)], {0, in_t, in_u})
    require(norm is not None, "the resultants of the equations vanish")
    assert norm is not None
    factors = [
        [from_plane(part, in_t, in_u) for part in coefficients_in(factor)]
        for factor, _ in factorisation(norm)
        if degree_in(factor) > 0
    ]
    slope = 0
    while len(factors) > 1:
        slope += 1
        count = 2 << slope
        line, values = model.along_line(slope, count)
        factors = [f for f in factors if _vanishes(f, QQ.series(line), values, count)]
    require(factors, "no factor of the norm vanishes at the series")
    return tuple(map(to_table, factors[0]))


def _with_values(
    polynomial: fmpz_mpoly, coordinates: Coordinates, space: fmpz_mpoly_ctx
) -> fmpz_mpoly:
    """The polynomial's variables are the unknowns, the z, t and u."""
    *unknowns, y, t, u = map(Fraction.of, space.gens())
    size = len(unknowns)
    values = list(map(coordinates.in_field, range(polynomial.context().nvars() - size - 2)))
    total = y * 0
    for (*exponents, in_t, in_u), c in polynomial.to_dict().items():
        scalar = Fraction.of(PLANE.gen(1) ** in_t * c)
        for z, exponent in zip(values, exponents[size:], strict=True):
            for _ in range(exponent):
                scalar = coordinates.field.multiply(scalar, z)
        term = scalar.substitute([y, t]) * u ** int(in_u)
        for unknown, exponent in zip(unknowns, exponents, strict=False):
            term *= unknown ** int(exponent)
        total += term
    return total.numerator


def _vanishes(factor: list[Rows], line: Series, values: Series, count: int) -> bool:
    """On the line, modulo t^count."""
    total = QQ.zero
    for part in reversed(factor):
        total = series.multiply(total, values, count)
        for in_t, row in enumerate(part[:count]):
            total += (QQ.series(row)(line) + QQ.zero).left_shift(in_t)
    return total.truncate(count).is_zero()
