"""The one ring of everything with parameters.

Its variables are y and t, which are n and k in a formula for terms; then symbols, which stand for
other sequences or series; and last the parameters. An equation is a list of `Rows`, as over Q.
"""

import math
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.polynomials import rows as over_q
from guessprove.algebra.polynomials.fractions import Fraction, constant_term, own_part
from guessprove.algebra.series import Number

_SYMBOLS = 18
RING = fmpz_mpoly_ctx.get(
    (*"ytv", *(f"s{k}" for k in range(_SYMBOLS)), *(f"p{k}" for k in range(limits.PARAMETERS)))
)
Y, T, V = N, K, _ = range(3)
SYMBOLS = range(V, V + 1 + _SYMBOLS)
PARAMETERS = range(SYMBOLS.stop, RING.nvars())
GENERATORS = [Fraction.of(generator) for generator in RING.gens()]
ZERO, ONE = Fraction.constant(RING, 0), Fraction.constant(RING, 1)

Rows = list[fmpz_mpoly]
# A value for each parameter.
Point = tuple[fmpq, ...]


def named(parameters: Sequence[str]) -> dict[str, Fraction]:
    return dict(zip(parameters, GENERATORS[PARAMETERS.start :], strict=False))


def as_number(value: Fraction) -> fmpq | None:
    if value.numerator.is_constant() and value.denominator.is_constant():
        return fmpq(constant_term(value.numerator), constant_term(value.denominator))
    return None


def involves(value: Fraction | fmpz_mpoly, variables: Iterable[int]) -> bool:
    parts = (value.numerator, value.denominator) if isinstance(value, Fraction) else (value,)
    degrees = [part.degrees() for part in parts]
    return any(own[variable] > 0 for variable in variables for own in degrees)


def split(polynomial: fmpz_mpoly, variable: int) -> Rows:
    """The coefficients of the powers of one variable, lowest first."""
    found, generator = [], RING.gen(variable)
    while not polynomial.is_zero():
        polynomial, rest = divmod(polynomial, generator)
        found.append(rest)
    return found


def joined(rows: Sequence[fmpz_mpoly], variable: int) -> fmpz_mpoly:
    total = ZERO.numerator
    for row in reversed(rows):
        total = total * RING.gen(variable) + row
    return total


def valuation(polynomial: fmpz_mpoly, variable: int) -> int:
    return int(polynomial.term_content().degrees()[variable])


def monomials(
    polynomial: fmpz_mpoly, variables: Sequence[int]
) -> dict[tuple[int, ...], fmpz_mpoly]:
    """The nonzero coefficient of each monomial in these variables."""
    found: dict[tuple[int, ...], fmpz_mpoly] = {(): polynomial} if polynomial else {}
    for variable in variables:
        found = {
            (*key, power): row
            for key, part in found.items()
            for power, row in enumerate(split(part, variable))
            if row
        }
    return found


def put(polynomial: fmpz_mpoly, variable: int, value: Fraction) -> Fraction:
    total, power = ZERO.numerator, ONE.numerator
    for row in reversed(split(polynomial, variable)):
        total, power = total * value.numerator + row * power, power * value.denominator
    return Fraction.of(total * value.denominator, power)


def replaced(value: Fraction, variable: int, image: Fraction) -> Fraction:
    return put(value.numerator, variable, image) / put(value.denominator, variable, image)


def shifted(polynomial: fmpz_mpoly, shift: int) -> fmpz_mpoly:
    return put(polynomial, N, GENERATORS[N] + shift).numerator


def specialised(value: Fraction, point: Sequence[Number]) -> Fraction:
    """Raises ZeroDivisionError at a pole."""
    for variable, number in zip(PARAMETERS, point, strict=False):
        value = replaced(value, variable, ONE * number)
    return value


def cleared(values: Sequence[Fraction]) -> Rows:
    """Times their least common denominator."""
    common = ONE.numerator
    for value in values:
        common *= value.denominator / value.denominator.gcd(common)
    return [value.numerator * (common / value.denominator) for value in values]


def content(rows: Iterable[fmpz_mpoly]) -> fmpz_mpoly:
    common = ZERO.numerator
    for row in sorted(rows, key=len):
        common = common.gcd(row)
    return common


def primitive(rows: Sequence[fmpz_mpoly]) -> Rows:
    """With no common factor, no zero row at the top, and a positive leading coefficient."""
    kept = over_q.trim(rows)
    common = content(kept) * (1 if kept[-1].leading_coefficient() > 0 else -1)
    return [row / common for row in kept]


def past_roots(polynomial: fmpz_mpoly, least: int = 0) -> int:
    """From here on, no integer n makes it zero identically in the parameters."""
    return over_q.past_roots(own_part(polynomial, N), least)


def total(values: Iterable[Fraction]) -> Fraction:
    """Polynomials are the usual case, and need no gcd."""
    whole, rest = ZERO.numerator, ZERO
    for value in values:
        if value.denominator.is_one():
            whole += value.numerator
        else:
            rest += value
    return Fraction.of(whole) if rest.is_zero() else rest + whole


def rising(first: Fraction, count: int) -> Fraction:
    """The Pochhammer symbol. Raises ZeroDivisionError at a pole."""
    factors = (first + j for j in range(min(count, 0), max(count, 0)))
    product = math.prod(factors, start=ONE)
    return product if count >= 0 else product**-1


def within_limits(value: Fraction) -> Fraction:
    size = len(value.numerator) + len(value.denominator)
    limits.require(size, limits.MONOMIALS, "the number of monomials in a term with parameters")
    return value
