"""An equation written out, with its coefficients factored."""

from collections.abc import Iterable, Sequence

from flint import fmpz, fmpz_mpoly, fmpz_poly

from guessprove.algebra.operators.ore import translate
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows
from guessprove.notation.styles import TEXT, Style

Signed = tuple[bool, str]

# Beyond this, factoring is slow and its result no easier to read.
_FACTORED_DEGREE = 150


def joined(terms: Iterable[Signed], style: Style) -> str:
    terms = list(terms)
    if (size := style.longest_sum) and len(terms) > size:
        groups = (joined(terms[k : k + size], style) for k in range(0, len(terms), size))
        return style.plus.join(map(style.group.format, groups))
    parts: list[str] = []
    for negative, text in terms:
        if parts:
            parts.append(style.minus if negative else style.plus)
        elif negative:
            parts.append(style.negative)
        parts.append(text)
    return "".join(parts) or style.integer(fmpz(0))


def power(base: str, exponent: int, style: Style) -> list[str]:
    return [] if exponent == 0 else [base if exponent == 1 else style.power.format(base, exponent)]


def product(scale: fmpz, factors: list[str], style: Style) -> Signed:
    if abs(scale) != 1 or not factors:
        factors = [style.integer(abs(scale)), *factors]
    return scale < 0, style.times.join(factors)


def polynomial(
    value: fmpz_poly, variable: str, style: Style = TEXT, *, ascending: bool = False
) -> str:
    terms = [
        product(c, power(variable, j, style), style) for j, c in enumerate(value.coeffs()) if c
    ]
    return joined(terms if ascending else reversed(terms), style)


def factored(
    value: fmpz_poly,
    variable: str,
    others: list[str],
    style: Style = TEXT,
    *,
    ascending: bool = False,
) -> Signed:
    """A nonzero polynomial times other factors. Series in t read best lowest power first."""
    scale, factors = (
        value.factor() if value.degree() <= _FACTORED_DEGREE else (fmpz(1), [(value, 1)])
    )
    written = []
    for factor, exponent in sorted(
        factors, key=lambda f: (len(f[0]), [abs(c) for c in f[0].coeffs()])
    ):
        if ascending and factor[0] < 0:
            factor, scale = -factor, scale * (-1) ** exponent
        text = polynomial(factor, variable, style, ascending=ascending)
        written += power(text if factor.is_gen() else style.group.format(text), exponent, style)
    return product(scale, written + others, style)


def summands(kind: str, rows: Rows, style: Style, shift: int = 0) -> list[Signed]:
    """Highest first, and that one positive. A recurrence has n + shift put for n."""
    terms = []
    for i, row in reversed(list(enumerate(rows))):
        if row.is_zero():
            continue
        if kind == "recurrence":
            terms.append(
                factored(translate(row, shift), style.index, [style.term(i + shift)], style)
            )
        else:
            unknown = [style.derivative(i)] if kind == "ode" else power(style.series, i, style)
            terms.append(factored(row, style.variable, unknown, style, ascending=True))
    return [(negative != terms[0][0], text) for negative, text in terms]


def shape(kind: str, order: int, degree: int) -> str:
    if kind == "algebraic":
        return f"degree {order} in F and {degree} in t"
    return f"order {order} and degree {degree}"


def digits(rows: Rows) -> tuple[int, int]:
    """About how many digits the largest coefficient has, and all of them together."""
    bits = [c.bit_length() for row in rows for c in row.coeffs()]
    return max(bits) * 30103 // 100000 + 1, sum(bits) * 30103 // 100000 + sum(map(bool, bits))


def multivariate(value: fmpz_mpoly, names: Sequence[str]) -> str:
    """Lowest total degree first."""
    terms = sorted(value.to_dict().items(), key=lambda term: sum(term[0]))
    monomials = (
        product(
            c,
            [
                part
                for name, e in zip(names, exponents, strict=True)
                for part in power(name, int(e), TEXT)
            ],
            TEXT,
        )
        for exponents, c in terms
    )
    return joined(monomials, TEXT)


def fraction(value: Fraction, names: Sequence[str]) -> str:
    top, bottom = multivariate(value.numerator, names), multivariate(value.denominator, names)
    return top if bottom == "1" else f"({top})/({bottom})"
