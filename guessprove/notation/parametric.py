"""Rational functions and equations with parameters, written out and read back."""

import re
from collections.abc import Sequence

from flint import fmpz, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import PARAMETERS, RING, N, Rows, T
from guessprove.algebra.polynomials.fractions import Fraction, factorisation
from guessprove.notation.equations import Signed, joined, power, product
from guessprove.notation.styles import TEXT, Style

_FACTORED_TERMS = 400
_QUOTIENT = re.compile(r"(\([^()]*\)|[^() ]*)/(\([^()]*\)|\w+)")
_FACTOR = re.compile(r"([0-9]+)|(\w+)(?:\^([0-9]{1,5}))?")


def polynomial_text(value: fmpz_mpoly, names: Sequence[str], style: Style = TEXT) -> str:
    """The lowest power of t first, but the highest of n."""
    letters = [*zip(PARAMETERS, map(style.parameter, names), strict=False)]
    letters += [(N, style.index), (T, style.variable)]
    terms = [([int(e[i]) for i, _ in letters], c) for e, c in value.to_dict().items()]
    terms.sort(key=lambda term: (-term[0][-2], term[0][-1], sum(term[0]), [-e for e in term[0]]))
    monomials = (
        product(
            c,
            [x for (_, name), e in zip(letters, es, strict=True) for x in power(name, e, style)],
            style,
        )
        for es, c in terms
    )
    return joined(monomials, style)


def fraction_text(value: Fraction, names: Sequence[str], style: Style = TEXT) -> str:
    top, bottom = (polynomial_text(x, names, style) for x in (value.numerator, value.denominator))
    if value.denominator.is_one():
        return top
    if style.fraction == TEXT.fraction:
        top = f"({top})" if len(value.numerator) > 1 else top
        bottom = bottom if re.fullmatch(r"\w+", bottom) else f"({bottom})"
    return style.fraction.format(top, bottom)


def read_fraction(text: str, names: Sequence[str]) -> Fraction | None:
    """As `fraction_text` writes it, and in no other way."""
    found = _QUOTIENT.fullmatch(text)
    parts = [part.strip("()") for part in found.groups()] if found else [text, "1"]
    top, bottom = (_read_polynomial(part, names) for part in parts)
    return Fraction.of(top, bottom) if top is not None and bottom else None


def _read_polynomial(text: str, names: Sequence[str]) -> fmpz_mpoly | None:
    terms: dict[tuple[int, ...], fmpz] = {}
    for monomial in text.replace(" - ", " + -").split(" + "):
        scale, exponents = fmpz(-1 if monomial.startswith("-") else 1), [0] * RING.nvars()
        for factor in monomial.removeprefix("-").split("*"):
            found = _FACTOR.fullmatch(factor)
            if found is None or not (found[1] or found[2] in names):
                return None
            if found[1]:
                scale *= fmpz(found[1])
            else:
                exponents[PARAMETERS[names.index(found[2])]] += int(found[3] or 1)
        limits.require(max(exponents), limits.DEGREE, "the degree in a parameter")
        terms[tuple(exponents)] = terms.get(tuple(exponents), fmpz(0)) + scale
    return RING.from_dict(terms)


def factored(value: fmpz_mpoly, names: Sequence[str], others: list[str], style: Style) -> Signed:
    """A nonzero polynomial times other factors."""
    factors = factorisation(value) if len(value) <= _FACTORED_TERMS else [(value, 1)]
    written = []
    for factor, exponent in sorted(factors, key=lambda f: (len(f[0]), str(f[0].degrees()[:2]))):
        if polynomial_text(factor, names).startswith("-"):
            factor = -factor
        value /= factor**exponent
        text = polynomial_text(factor, names, style)
        written += power(text if len(factor) == 1 else style.group.format(text), exponent, style)
    return product(value.leading_coefficient(), written + others, style)


def summands(kind: str, rows: Rows, names: Sequence[str], style: Style, shift: int) -> list[Signed]:
    """As over Q."""
    terms = []
    for i, row in reversed(list(enumerate(rows))):
        if row and kind == "recurrence":
            terms.append(factored(ring.shifted(row, shift), names, [style.term(i + shift)], style))
        elif row:
            unknown = [style.derivative(i)] if kind == "ode" else power(style.series, i, style)
            terms.append(factored(row, names, unknown, style))
    return [(negative != terms[0][0], text) for negative, text in terms]
