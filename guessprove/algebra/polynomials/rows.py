"""Lists of integer polynomials: the coefficients of an equation of any kind."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly, nmod_poly

from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.series import valuation

Rows = list[fmpz_poly]
Table = tuple[tuple[int, ...], ...]

PLANE = fmpz_mpoly_ctx.get(("y", "t"))


def trim(rows: Iterable[Any]) -> list[Any]:
    """Without zero rows at the top."""
    kept = list(rows)
    while kept and kept[-1].is_zero():
        kept.pop()
    return kept


def content(rows: Sequence[Any]) -> Any:
    """The gcd of polynomials that are not all zero."""
    return _without_content(rows)[0]


def _without_content(rows: Sequence[Any]) -> tuple[Any, list[Any]]:
    """One gcd with a mixture of all rows nearly always gives it, as dividing then confirms."""
    # Dividing by a power of the variable is only a shift, but FLINT does not know that.
    power = min(valuation(row) for row in rows if not row.is_zero())
    rows = [row.right_shift(power) for row in rows] if power else rows
    shortest = min((row for row in rows if not row.is_zero()), key=len)
    common = shortest.gcd(sum((row * (2 * i + 1) for i, row in enumerate(rows)), 0 * shortest))
    while not common.is_one():
        divided = [divmod(row, common) for row in rows]
        left_over = next(
            (row for row, (_, rest) in zip(rows, divided, strict=True) if not rest.is_zero()), None
        )
        if left_over is None:
            return common.left_shift(power), [quotient for quotient, _ in divided]
        common = common.gcd(left_over)
    return common.left_shift(power), list(rows)


def primitive(rows: Iterable[Any]) -> list[Any]:
    """The normal form: no common factor, and a leading coefficient that is positive, or 1 mod p."""
    kept = trim(rows)
    if not kept:
        return []
    kept = _without_content(kept)[1]
    leading = kept[-1].leading_coefficient()
    if isinstance(kept[-1], nmod_poly):
        scale = 1 / leading
        return [row * scale for row in kept]
    return kept if leading > 0 else [-row for row in kept]


def least_multiple(polynomials: Rows) -> fmpz_poly:
    total = fmpz_poly([1])
    for polynomial in polynomials:
        total *= polynomial // polynomial.gcd(total)
    return total


def clear_denominators(rows: Sequence[fmpq_poly]) -> Rows:
    scale = fmpz(1)
    for row in rows:
        scale = scale.lcm(row.denom())
    return [(row * scale).numer() for row in rows]


def degree(rows: Sequence[Any]) -> int:
    return int(max(row.degree() for row in rows))


def norm(rows: Rows) -> fmpz:
    """The sum of the absolute values of all coefficients."""
    return sum((abs(c) for row in rows for c in row.coeffs()), fmpz(0))


def from_table(table: Iterable[Iterable[int]]) -> Rows:
    return [fmpz_poly(list(row)) for row in table]


def to_table(rows: Rows) -> Table:
    return tuple(tuple(map(int, row.coeffs())) or (0,) for row in rows)


def to_plane(rows: Rows) -> fmpz_mpoly:
    """The polynomial in (y, t) whose coefficient of y^i is rows[i]."""
    return PLANE.from_dict(
        {(i, j): c for i, row in enumerate(rows) for j, c in enumerate(row.coeffs()) if c}
    )


def from_plane(polynomial: fmpz_mpoly, outer: int = 0, inner: int = 1) -> Rows:
    """The rows of a polynomial in which only the variables `outer` and `inner` occur."""
    if polynomial.is_zero():
        return []
    degrees = polynomial.degrees()
    table = [[fmpz(0)] * (degrees[inner] + 1) for _ in range(degrees[outer] + 1)]
    for exponents, c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        table[exponents[outer]][exponents[inner]] = c
    return [fmpz_poly(row) for row in table]


def integer_roots(polynomial: fmpz_poly) -> list[int]:
    """All integer roots of a nonzero polynomial, in increasing order."""
    top = polynomial.degree()
    if top > 8:
        # Factoring is slow here. By Fujiwara's bound, small roots are their own residues.
        lead = polynomial[top].bit_length()
        prime = next(word_primes())
        small = all(polynomial[top - k].bit_length() - lead < 58 * k for k in range(1, top + 1))
        if small and polynomial[top] % prime:
            residues = (int(r) for r, _ in nmod_poly(polynomial, prime).roots())
            centred = (r - prime if 2 * r > prime else r for r in residues)
            return sorted(r for r in centred if polynomial(r) == 0)
    return sorted(int(r) for r, _ in polynomial.roots())


def past_roots(polynomial: fmpz_poly, at_least: int = 0) -> int:
    """The least integer, not below `at_least`, from which the polynomial never vanishes."""
    return max([at_least, *(root + 1 for root in integer_roots(polynomial))])
