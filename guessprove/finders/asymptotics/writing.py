"""Constants as formulas: radicals if they are short, else a polynomial and a decimal."""

import math

from flint import fmpq, fmpz, fmpz_poly

from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, arb
from guessprove.algebra.numbers.constants import Atom, Constant
from guessprove.algebra.numbers.roots import Root
from guessprove.errors import NoProof
from guessprove.notation.equations import polynomial

_SHORT = 70
_ROOT_DIGITS = 12
_SMALL_PRIMES = 500


def written(constant: Constant, digits: int) -> str:
    """An inexact one gets so many digits, or as many as its ball has."""
    if constant.root is None or any(name == "Gammas" for name, _ in constant.atoms):
        with balls.bits(4 * digits + 64):
            return decimal(constant.ball(), digits)
    top, bottom = _in_radicals(constant.root) or (_as_root(constant.root), [])
    above = [_power(atom, e) for atom, e in constant.atoms.items() if e > 0]
    bottom += [_power(atom, -e) for atom, e in constant.atoms.items() if e < 0]
    return _quotient(
        "*".join([top, *above]).removeprefix("1*").replace("-1*", "-", top == "-1"), bottom
    )


def _quotient(top: str, bottom: list[str]) -> str:
    return top + (
        "" if not bottom else f"/{bottom[0]}" if len(bottom) == 1 else f"/({'*'.join(bottom)})"
    )


def _power(atom: Atom, exponent: fmpq) -> str:
    name, arguments = atom
    if name == "e":
        return f"exp({exponent})"
    return _raised(f"{name}({arguments[0]})" if arguments else name, exponent)


def _raised(base: str, exponent: fmpq) -> str:
    if exponent == fmpq(1, 2):
        return f"sqrt({base[1:-1] if base[0] == '(' else base})"
    return base if exponent == 1 else f"{base}^{exponent if exponent.q == 1 else f'({exponent})'}"


def decimal(ball: Ball, digits: int) -> str:
    if ball.imag.is_zero():
        return _real_decimal(ball.real, digits)
    real, imaginary = (_real_decimal(part, digits) for part in (ball.real, ball.imag))
    return f"{real} + {imaginary}*I".replace("+ -", "- ")


def _real_decimal(ball: Ball, digits: int) -> str:
    """Within one unit of its last place."""
    if not ball.is_finite():
        raise NoProof("a constant could not be computed")

    def decade(size: Ball) -> int:
        return int((size.log() / arb(10).log()).mid().floor().unique_fmpz())

    top = 0 if ball.is_zero() else decade(abs(ball).upper())
    last = max(top - digits + 1, -math.inf if ball.rad() == 0 else decade(ball.rad()) + 2)
    scale = 0 if -5 < top < 6 and last < 0 else max(top, int(last) + 1)
    places = scale - int(last)
    units = (ball.mid() / arb(10) ** int(last) + 0.5).mid().floor().unique_fmpz()
    figures = str(abs(units)).rjust(places + 1, "0")
    power = f"*10^{scale if scale > 0 else f'({scale})'}" if scale else ""
    return f"{'-' * (units < 0)}{figures[:-places]}.{figures[-places:]}{power}"


def _as_root(root: Root) -> str:
    digits = _ROOT_DIGITS
    while True:
        with balls.bits(4 * digits + 64):
            others = (
                abs(x.ball() / root.ball() - 1) for x in Root.all_of(root.polynomial) if x != root
            )
            if all(gap > arb(10) ** (4 - digits) for gap in others):
                return f"root({polynomial(root.polynomial, 'x')}, {decimal(root.ball(), digits)})"
        digits *= 2


def _in_radicals(root: Root) -> tuple[str, list[str]] | None:
    """Its numerator and the factors of its denominator, if a power of it is at most quadratic."""
    if root.rational is not None:
        return str(root.rational.p), [str(root.rational.q)] * (root.rational.q != 1)
    index = math.gcd(*(k for k, c in enumerate(root.polynomial.coeffs()) if c))
    index = index if root.is_real else 1
    if root.degree > 2 * index:
        return None
    sign = -1 if index > 1 and root.ball().real < 0 else 1
    inner = (root * Root.of(sign)) ** index
    if inner.rational is not None:
        outside, factors = _extracted(inner.rational, index)
    else:
        whole, surd, radicand, scale = _quadratic(inner)
        outside, rest = _split(scale, index)
        bracket = f"({_sum(whole * rest, surd * rest, radicand)})"
        factors = [_raised(bracket, fmpq(1, index))]
    top = "-" * (sign < 0) + "*".join([str(outside.p), *factors]).removeprefix("1*")
    return (top, [str(outside.q)] * (outside.q != 1)) if len(top) <= _SHORT else None


def _factors(value: fmpq) -> list[tuple[fmpz, int]]:
    sides = (abs(value.p), 1), (value.q, -1)
    return [(p, e * sign) for n, sign in sides for p, e in n.factor(trial_limit=_SMALL_PRIMES)]


def _split(value: fmpq, index: int) -> tuple[fmpq, fmpz]:
    """A positive value as a rational to the index, times a small integer."""
    outside = math.prod((fmpq(p) ** (e // index) for p, e in _factors(value)), start=fmpq(1))
    return outside, (value / outside**index).p


def _extracted(value: fmpq, index: int) -> tuple[fmpq, list[str]]:
    outside, rest = _split(value, index)
    bases: dict[fmpq, fmpz] = {}
    for p, e in _factors(fmpq(rest)):
        bases[fmpq(e, index)] = bases.get(fmpq(e, index), fmpz(1)) * p
    return outside, [_raised(str(base), exponent) for exponent, base in bases.items()]


def _quadratic(root: Root) -> tuple[fmpz, fmpz, fmpz, fmpq]:
    """(a, b, d, s) for s (a + b sqrt(d)), with s > 0."""
    c, b, a = root.polynomial.coeffs()
    discriminant = b * b - 4 * a * c
    outside, radicand = _split(fmpq(abs(discriminant)), 2)
    with balls.bits(64 + 4 * root.polynomial.height_bits()):
        gap = root.ball() * (2 * a) + b
        surd = outside.p if gap.real + gap.imag > 0 else -outside.p
    common = fmpz_poly([b, surd]).content()
    return (
        -b // common,
        surd // common,
        radicand if discriminant > 0 else -radicand,
        fmpq(common, 2 * a),
    )


def _sum(whole: fmpz, surd: fmpz, radicand: fmpz) -> str:
    factors = [str(abs(surd))] * (abs(surd) != 1) + [f"sqrt({abs(radicand)})"] * (
        abs(radicand) != 1
    )
    part = "*".join(factors + ["I"] * (radicand < 0))
    if whole == 0:
        return "-" * (surd < 0) + part
    return (
        f"{part} - {-whole}" if whole < 0 < surd else f"{whole} {'-' if surd < 0 else '+'} {part}"
    )
