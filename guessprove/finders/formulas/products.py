"""Simple formulas, written as claims: a rational or quadratic F, a hypergeometric a(n)."""

import math
from collections import Counter
from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.operators.ore import translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, past_roots
from guessprove.notation import equations
from guessprove.notation.styles import TEXT

_MAX_DIGITS = 300
_MAX_SHIFT = 40


def _written(value: fmpz_poly, others: Sequence[str] = (), variable: str = "t") -> str:
    signed = equations.factored(value, variable, list(others), ascending=variable == "t")
    return equations.joined([signed], TEXT)


def _quotient(top: str, bottom: str) -> str:
    if bottom == "1":
        return top
    depths = [
        bottom[:i].count("(") - bottom[:i].count(")") for i, c in enumerate(bottom) if c in "*-"
    ]
    return f"{top}/({bottom})" if 0 in depths else f"{top}/{bottom}"


def for_series(rows: Rows) -> list[str]:
    """Candidates, of which one is right: the sign of a square root is left to the checker."""
    if len(rows) > 3 or equations.digits(rows)[1] > _MAX_DIGITS:
        return []
    if rows[-1][series.valuation(rows[-1])] < 0:
        rows = [-row for row in rows]
    if len(rows) == 2:
        return ["F = " + (_quotient(_written(-rows[0]), _written(rows[1])) if rows[0] else "0")]
    c, b, a = rows
    scale, factors = (b**2 - 4 * a * c).factor_squarefree()
    outside = math.prod((f ** (m // 2) for f, m in factors), start=fmpz_poly([1]))
    radicand = math.prod((f for f, m in factors if m % 2), start=fmpz_poly([1]))
    if radicand[0] < 0:
        radicand, scale = -radicand, -scale
    square = math.prod((p ** (m // 2) for p, m in scale.factor_smooth(20)), start=fmpz(1))
    radicand, outside = radicand * (scale // square**2), outside * square
    common = outside.gcd(b).gcd(2 * a)
    if common[series.valuation(common)] < 0:
        common = -common
    root = f"sqrt({equations.polynomial(radicand, 't', ascending=True)})"
    candidates = []
    for sign in (1, -1):
        rational, radical, bottom = -b // common, sign * outside // common, 2 * a // common
        if rational.is_zero() and (bottom % radicand).is_zero():
            candidates.append(_quotient(_written(radical), _written(bottom // radicand, [root])))
            continue
        plain = [(False, equations.polynomial(rational, "t", ascending=True))] if rational else []
        top = equations.joined(
            [*plain, equations.factored(radical, "t", [root], ascending=True)], TEXT
        )
        candidates.append(
            _quotient(f"({top})" if plain and not bottom.is_one() else top, _written(bottom))
        )
    return [f"F = {candidate}" for candidate in candidates]


def for_terms(recurrence: Recurrence, terms: Sequence[fmpq], *, scaled: bool = True) -> list[str]:
    """`terms` reaches past the singular indices. The range is left to the checker to find.

    Unless it is `scaled`, the formula is right only up to a constant factor.
    """
    if recurrence.order != 1 or recurrence.rows[0].is_zero():
        return []
    ratio = _Ratio(-recurrence.rows[0], recurrence.rows[1])
    factorials = ratio.take_factorials()
    rational = ratio.take_rational()
    if rational is None:
        return _with_pochhammer_symbols(recurrence, terms if scaled else [])
    top, bottom = rational
    n = max(past_roots(top * bottom * recurrence.rows[0], recurrence.regular_from), 1)
    if n >= len(terms) or terms[n] == 0:
        return []
    value = ratio.base**n * top(n) / bottom(n)
    for slope, power in factorials.items():
        value *= fmpq(math.factorial(slope * n)) ** power
    scale = terms[n] / value if scaled else fmpq(1)
    sides = top * scale.p, bottom * scale.q
    candidates = [
        _product_formula(sides, factorials, ratio.base, absorb) for absorb in (True, False)
    ]
    return ["a(n) = " + min(candidates, key=len)]


def _with_pochhammer_symbols(recurrence: Recurrence, terms: Sequence[fmpq]) -> list[str]:
    ratio = _Ratio(-recurrence.rows[0], recurrence.rows[1])
    if recurrence.reversible_from or any(f.degree() > 1 for f, _ in ratio.factors):
        return []
    first, sides = terms[0] if terms else fmpq(1), _base_powers(ratio.base)
    for factor, power in ratio.factors:
        start = fmpq(factor[0], factor[1])
        sides[power < 0] += ["n!" if start == 1 else f"pochhammer({start}, n)"] * abs(power)
    top, bottom = (
        _written(fmpz_poly([c]), _powers(x), "n")
        for c, x in zip((first.p, first.q), sides, strict=True)
    )
    return [f"a(n) = {_quotient(top, bottom)}"] * bool(first)


def _base_powers(base: fmpq) -> list[list[str]]:
    """Of the numerator, and of the denominator."""
    return [[] if x == 1 else [f"{x}^n" if x > 0 else f"({x})^n"] for x in (base.p, base.q)]


def _product_formula(
    sides: tuple[fmpz_poly, fmpz_poly], factorials: dict[int, int], base: fmpq, absorb: bool
) -> str:
    """With `absorb`, (kn)! (kn+1) ... (kn+j) is written (kn+j)!."""
    rest = list(sides)
    factors = _base_powers(base)
    for slope, power in sorted(factorials.items(), reverse=True):
        side = int(power < 0)
        for _ in range(abs(power)):
            argument = fmpz_poly([0, slope])
            while absorb and (fmpq_poly(rest[side]) % (argument + 1)).is_zero():
                argument += 1
                rest[side] = rest[side] * argument.content() // argument
                rest[1 - side] *= argument.content()
            text = equations.polynomial(argument, "n")
            factors[side].append("n!" if text == "n" else f"({text})!")
    common = rest[0].gcd(rest[1])
    top, bottom = (_written(rest[side] // common, _powers(factors[side]), "n") for side in (0, 1))
    return _quotient(top, bottom)


def _powers(factors: list[str]) -> list[str]:
    return [
        factor if count == 1 else f"{factor}^{count}" for factor, count in Counter(factors).items()
    ]


class _Ratio:
    """a(n+1) / a(n), as `base` times a product of monic irreducible factors."""

    def __init__(self, top: fmpz_poly, bottom: fmpz_poly):
        self.base = fmpq(top.leading_coefficient(), bottom.leading_coefficient())
        self.factors: list[tuple[fmpz_poly, int]] = []
        for polynomial, sign in ((top, 1), (bottom, -1)):
            self.factors += [(factor, sign * power) for factor, power in polynomial.factor()[1]]

    def take_factorials(self) -> dict[int, int]:
        """The powers of (kn)! that account for the linear factors, by their largest denominator."""
        powers: dict[int, int] = {}
        for slope in range(
            max((int(f[1]) for f, _ in self.factors if f.degree() == 1), default=0), 0, -1
        ):
            if slope > 100:
                return {}
            power = sum(
                m
                for f, m in self.factors
                if f.degree() == 1 and f[1] == slope and (f[0] - 1) % slope == 0
            )
            if power:
                powers[slope] = power
                self.base /= fmpq(slope) ** (slope * power)
                steps = (fmpz_poly([j, slope]) for j in range(1, slope + 1))
                self.factors += [(step // step.content(), -power) for step in steps]
        return powers

    def take_rational(self) -> tuple[fmpz_poly, fmpz_poly] | None:
        """r(n) such that what is left is r(n+1) / r(n), if there is one."""
        sides = [fmpz_poly([1]), fmpz_poly([1])]
        upper = [f for f, m in self.factors for _ in range(m)]
        lower = [f for f, m in self.factors for _ in range(-m)]
        shifts = sorted(range(-_MAX_SHIFT, _MAX_SHIFT + 1), key=abs)
        for factor in upper:
            shift = next((s for s in shifts if translate(factor, -s) in lower), None)
            if shift is None:
                return None
            lower.remove(translate(factor, -shift))
            for j in range(1, shift + 1):
                sides[0] *= translate(factor, -j)
            for j in range(-shift):
                sides[1] *= translate(factor, j)
        common = sides[0].gcd(sides[1])
        return None if lower else (sides[0] // common, sides[1] // common)
