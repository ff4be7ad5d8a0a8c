"""Polynomials that vanish at a sum, product, or rational multiple of algebraic functions."""

from flint import fmpz_mpoly_ctx, fmpz_poly

from guessprove import limits
from guessprove.algebra.algebraic.composed import Pairing
from guessprove.algebra.polynomials.fractions import factorisation
from guessprove.algebra.polynomials.rows import (
    Rows,
    content,
    degree,
    from_plane,
    primitive,
    to_plane,
)

_SPACE = fmpz_mpoly_ctx.get(("y", "z", "t"))
# Between these, evaluation and interpolation modulo primes beat FLINT's resultant.
_SMALL_RESULTANT = 24
_MAX_POINTS = 5_000
_TRIAL_POINTS = (1, -1, 2, 3, -2, 5)


def scaled(rows: Rows, numerator: fmpz_poly, denominator: fmpz_poly) -> Rows:
    """For f * numerator / denominator."""
    top = len(rows) - 1
    return primitive(row * denominator**i * numerator ** (top - i) for i, row in enumerate(rows))


def translated(rows: Rows, numerator: fmpz_poly, denominator: fmpz_poly) -> Rows:
    """For f + numerator / denominator."""
    if numerator.is_zero():
        return rows
    one = fmpz_poly([1])
    return scaled(taylor_shift(scaled(rows, denominator, one), -numerator), one, denominator)


def taylor_shift(rows: Rows, amount: fmpz_poly | int) -> Rows:
    """R(t, y + amount)."""
    shifted = list(rows)
    for low in range(len(rows) - 1 if amount else 0):
        for i in reversed(range(low, len(rows) - 1)):
            shifted[i] = shifted[i] + amount * shifted[i + 1]
    return shifted


def of_sum(left: Rows, right: Rows) -> Rows:
    """For f + g: step 1 of Xin and Zhou's AFE2."""
    if len(left) < len(right):
        left, right = right, left
    if len(right) == 2:
        return translated(left, -right[0], right[1])
    return _eliminate(Pairing(left, right, multiplicative=False))


def of_product(left: Rows, right: Rows) -> Rows:
    """For f * g, neither of them zero."""
    if len(left) < len(right):
        left, right = right, left
    if len(right) == 2:
        return scaled(left, -right[0], right[1])
    return _eliminate(Pairing(left, right, multiplicative=True))


def of_root(rows: Rows, index: int) -> Rows:
    """For every index-th root of f."""
    limits.require(index * (len(rows) - 1), limits.ELIMINATION_DEGREE, "the degree of the radical")
    spread = [fmpz_poly()] * (index * (len(rows) - 1) + 1)
    spread[::index] = rows
    return spread


def _eliminate(pairing: Pairing) -> Rows:
    in_t, in_y = pairing.bidegree
    limits.require(in_y, limits.ELIMINATION_DEGREE, "the degree of a resultant")
    if in_y > _SMALL_RESULTANT and in_t <= _MAX_POINTS:
        return pairing.polynomial()
    return resultant(pairing)


def resultant(pairing: Pairing) -> Rows:
    y, z, t = _SPACE.gens()
    left, top = to_plane(pairing.left), len(pairing.left) - 1
    if pairing.multiplicative:
        moved = _SPACE.from_dict({(top - i, i, j): c for (i, j), c in left.to_dict().items()})
    else:
        moved = left.compose(z - y, t)
    return primitive(from_plane(moved.resultant(to_plane(pairing.right).compose(y, t), 0), 1, 2))


def irreducible_factors(rows: Rows) -> list[Rows]:
    """The distinct irreducible factors in which y occurs, in normal form."""
    if len(rows) < 2:
        return []
    if len(rows) == 2 or _stays_irreducible_somewhere(rows):
        return [primitive(rows)]
    factors = (from_plane(factor) for factor, _ in factorisation(to_plane(rows)))
    return [primitive(factor) for factor in factors if len(factor) > 1]


def is_irreducible(rows: Rows) -> bool:
    """As a polynomial in y over Z[t], with no factor free of y."""
    factors = irreducible_factors(rows)
    return len(factors) == 1 and len(factors[0]) == len(rows) and content(rows).is_one()


def _stays_irreducible_somewhere(rows: Rows) -> bool:
    """A factorisation survives every value of t that keeps the degree in y."""
    for point in _TRIAL_POINTS if degree(rows) else (0,):
        values = fmpz_poly([row(point) for row in rows])
        square_free = len(values) == len(rows) and values.gcd(values.derivative()).degree() == 0
        if square_free and len(values.factor()[1]) == 1:
            return True
    return False
