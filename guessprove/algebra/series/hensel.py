"""The factor of a polynomial in y whose roots tend to 0 with t, in quasi-linear time."""

from collections.abc import Sequence

from guessprove.algebra.polynomials.dense import inverse_modulo, over_series, refine_inverse
from guessprove.algebra.series import Field, Series, doublings


def small_factor(
    polynomial: Sequence[Series], degree: int, precision: int, field: Field
) -> list[Series]:
    """The monic factor, without its leading 1, of a polynomial that is y^degree * unit at t = 0."""
    factor = [field.zero] * degree
    cofactor_inverse = inverse_modulo(polynomial[degree:], factor, 1, field)
    reached = 1
    for known, wanted in doublings(precision):
        full, half = over_series(field, wanted), over_series(field, wanted - known)
        cofactor, rest = full.divide(full.tidied(polynomial), factor)
        if reached < known:
            ring = over_series(field, known)
            unit = ring.divide(ring.tidied(cofactor), factor)[1]
            cofactor_inverse = refine_inverse(cofactor_inverse, unit, factor, reached, known, field)
            reached = known
        error = [c.right_shift(known) for c in rest]
        change = half.multiply(error, half.tidied(cofactor_inverse), half.tidied(factor))
        factor = full.add(factor, [c.left_shift(known) for c in change])
    return factor


def small_residues(
    numerator: Sequence[Series],
    denominator: Sequence[Series],
    degree: int,
    precision: int,
    field: Field,
) -> Series:
    """The sum of the residues at the `degree` roots of the denominator that tend to 0."""
    if degree == 0:
        return field.zero
    ring = over_series(field, precision)
    factor = small_factor(denominator, degree, precision, field)
    cofactor = ring.divide(ring.divide(ring.tidied(denominator), factor)[0], factor)[1]
    inverse = inverse_modulo(cofactor, factor, precision, field)
    return ring.multiply(ring.tidied(numerator), inverse, factor)[-1]
