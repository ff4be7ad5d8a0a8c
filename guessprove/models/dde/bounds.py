"""Degree bounds from the duplicated system (Bostan, Notarantonio, Safey El Din, Sections 3 and 4).

If the kernel has k distinct small roots v_i, then (Y(v_i), v_i, z) solves E = dE/dY = dE/dv = 0 for
each i. The Jacobian of these 3k equations is, up to a unit, a power of the discriminant of W: the
rows of E give a Vandermonde determinant, and the Hessian of E at v_i is -(the kernel's slope)^2.
So their hypothesis (H4) holds exactly when the roots are distinct. The point and its conjugates
are then isolated solutions, k! for each root of the minimal polynomial, and Bézout's theorem counts
them. If no root is 0, the same holds for their polynomial P in place of E.
"""

import itertools
import math
from collections.abc import Sequence

from flint import fmpz_mpoly, fmpz_poly

from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.polynomials.rows import to_plane
from guessprove.algebra.series import Field, Series, field_of
from guessprove.errors import NoProof
from guessprove.models.dde.equation import FixedPointEquation
from guessprove.models.dde.newton import Newton
from guessprove.models.theory import (
    DegreeBound,
)

_PRECISIONS = (8, 64, 256)


def degree_bounds(newton: Newton, derivative: int) -> list[DegreeBound]:
    equation = newton.equation
    distinct, nonzero = kernel_roots(newton)
    if not distinct:
        raise NoProof(
            f"the kernel is not seen to have {equation.order} distinct small roots, so"
            " the Jacobian of"
            " the duplicated system may be singular (hypotheses H1 and H4 of the bound)"
        )
    candidates = [equation.polynomial, *([equation.in_whole_series()] if nonzero else [])]
    counts = [_multihomogeneous(polynomial, equation, derivative) for polynomial in candidates]
    bounds = [
        DegreeBound("Bézout's theorem, multihomogeneous", *map(min, zip(*counts, strict=True)))
    ]
    if nonzero:
        delta, k = int(candidates[1].total_degree()), equation.order
        bound = delta**k * (delta - 1) ** (2 * k) // math.factorial(k)
        bounds.append(
            DegreeBound("Bostan, Notarantonio and Safey El Din, Proposition 3", bound, bound)
        )
    return bounds


def kernel_roots(newton: Newton) -> tuple[bool, bool]:
    """Whether the roots are shown distinct, and nonzero. What is nonzero modulo p is nonzero."""
    prime = next(newton.equation.lucky(word_primes()))
    distinct = nonzero = False
    for precision in _PRECISIONS:
        kernel = newton.solve(precision, Field(prime)).kernel
        distinct = has_distinct_roots(kernel, precision)
        nonzero = not kernel[0].is_zero()
        if distinct and nonzero:
            break
    return distinct, nonzero


def has_distinct_roots(kernel: Sequence[Series], precision: int) -> bool:
    """Whether the discriminant of W is seen to be nonzero, from its terms modulo a prime."""
    rows = [fmpz_poly(list(map(int, c.coeffs()))) for c in kernel] + [fmpz_poly([1])]
    terms, prime = to_plane(rows).discriminant(0).to_dict().items(), field_of(kernel[0]).prime
    return any(j < precision and c % prime for (_, j), c in terms)


def _multihomogeneous(
    polynomial: fmpz_mpoly, equation: FixedPointEquation, derivative: int
) -> tuple[int, int]:
    """Each copy has its own two groups of one variable, and all share one group of k variables.

    That group is z for the degree in F. For the degree in t, t takes the place of the wanted z_j.
    """
    k = equation.order
    system = [polynomial, polynomial.derivative(0), polynomial.derivative(k + 2)]
    taylor = list(range(1, k + 1))

    def count(shared: Sequence[int]) -> int:
        degrees = [
            [
                int(max(sum(e[i] for i in group) for e in p.monoms()))
                for group in ([0], [k + 2], shared)
            ]
            for p in system
        ]
        permanent = sum(
            math.prod(row[j] for row, j in zip(degrees, choice, strict=True))
            for choice in itertools.permutations(range(3))
        )
        return int(permanent**k // math.factorial(k))

    return count([k + 1 if i == derivative + 1 else i for i in taylor]), count(taylor)
