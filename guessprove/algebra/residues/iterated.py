"""Iterated residues brought down to residues in one variable (Xin and Zhou, Sections 6 to 8).

A function lives in Q((x0))((x1))...((t)), with t the last variable. A residue is taken while the
result stays rational. The last but one may leave square roots, which a change of variable removes.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz_mpoly, fmpz_poly

from guessprove.algebra.integrals.integrand import has_rational_residue, reordered
from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    degree_in,
    univariate,
)
from guessprove.algebra.polynomials.rows import PLANE
from guessprove.algebra.residues import reduced_forms
from guessprove.algebra.residues.periods import Period, PeriodSum
from guessprove.errors import NoProof

_ORDERS_TRIED = 120


@dataclass(frozen=True)
class Derivation:
    """The periods, and a line for each step that led to them."""

    periods: PeriodSum
    steps: tuple[str, ...]


@dataclass(frozen=True)
class RootTerm:
    """factor * sqrt(radicand) in (y, t), for the root whose initial coefficient is positive."""

    factor: Fraction
    radicand: fmpz_mpoly


def iterated_residue(function: Fraction, names: Sequence[str], stride: int) -> Derivation:
    """Try each order of the variables, and raise NoProof if all leave too hard a residue."""
    orders = itertools.islice(itertools.permutations(range(len(names))), _ORDERS_TRIED)
    possible = [len(names) < 3 or has_rational_residue(function, i) for i in range(len(names))]
    found = []
    for order in (order for order in orders if possible[order[0]]):
        try:
            found.append(_in_order(function, order, names, stride))
        except NoProof:
            continue
    if not found:
        raise NoProof(
            "in every order of the variables, a residue is neither rational nor a square root"
            " that a change of variable removes"
        )
    return min(found, key=lambda derivation: _size(derivation.periods))


def _size(periods: PeriodSum) -> tuple[int, int]:
    return len(periods.parts), sum(len(period.function.denominator) for _, period in periods.parts)


def _in_order(
    function: Fraction, order: Sequence[int], names: Sequence[str], stride: int
) -> Derivation:
    count = len(order)
    steps, roots = [], []
    function = reordered(function, [*order, count])
    remaining = [*order, count]
    while len(remaining) > 2:
        smallest_first = sorted(range(len(remaining)), key=lambda i: -remaining[i])
        rational, crucial = reduced_forms.laurent_reduced_form(function, smallest_first)
        if crucial and (len(remaining) > 3 or any(degree_in(p.factor) > 2 for p in crucial)):
            raise NoProof
        for piece in crucial:
            part, term = _quadratic_residue(piece, smallest_first)
            rational += part
            roots.append(term)
        function = reordered(rational, range(1, len(remaining)))
        left = "an expression in square roots" if crucial else "a rational function"
        steps.append(f"the residue in {names[remaining.pop(0)]} leaves {left}")
    return rationalised(function, roots, names[remaining[0]], stride, steps)


def _quadratic_residue(
    piece: reduced_forms.Piece, smallest_first: Sequence[int]
) -> tuple[Fraction, RootTerm]:
    """At the one small root of a y^2 + b y + c the derivative is the root of b^2 - 4ac near b."""
    c, b, a = coefficients_in(piece.factor)
    constant, linear = [*coefficients_in(piece.numerator), 0 * a][:2]
    discriminant = b**2 - 4 * a * c
    sign = 1 if reduced_forms.initial_term(b, smallest_first)[1] > 0 else -1
    factor = piece.scalar * Fraction.of(
        sign * (2 * a * constant - linear * b), 2 * a * discriminant
    )
    term = RootTerm(
        reordered(factor, (1, 2)), reordered(Fraction.of(discriminant), (1, 2)).numerator
    )
    return piece.scalar * Fraction.of(linear, 2 * a), term


def rationalised(
    rational: Fraction, roots: Sequence[RootTerm], name: str, stride: int, steps: Sequence[str] = ()
) -> Derivation:
    """The residue in y of a rational function plus some square roots."""
    steps = list(steps)
    groups = {"1": (fmpz_poly([1]), rational)}
    for term in roots:
        radicand, function, change = _without_root(term)
        if change is not None:
            shown = f"({change.numerator})/({change.denominator})".replace("y", "u")
            steps.append(f"the change of variable {name} = {shown} removes a square root")
        known = groups.get(str(radicand), (radicand, function * 0))[1]
        groups[str(radicand)] = radicand, known + function
    parts = tuple(
        (p, Period(function)) for p, function in groups.values() if not function.is_zero()
    )
    steps.append(f"one residue is left, in {name}")
    return Derivation(PeriodSum(parts, stride), tuple(steps))


def _initial(function: Fraction) -> tuple[int, int, fmpq]:
    """The exponents of y and t, and the coefficient, of the initial term."""
    (i, j), top = reduced_forms.initial_term(function.numerator, (1, 0))
    (k, m), bottom = reduced_forms.initial_term(function.denominator, (1, 0))
    return i - k, j - m, fmpq(top, bottom)


def _split_square(polynomial: fmpz_mpoly) -> tuple[Fraction, fmpz_mpoly]:
    """(s, r) with polynomial = s^2 r, where r is square-free and s starts positive."""
    square = PLANE.constant(1)
    for factor, multiplicity in polynomial.factor_squarefree()[1]:
        square *= factor ** (multiplicity // 2)
    outside = Fraction.of(square)
    return outside if _initial(outside)[2] > 0 else -outside, polynomial / square**2


def _without_root(term: RootTerm) -> tuple[fmpz_poly, Fraction, Fraction | None]:
    """(P, G, change) such that the residue of the term is sqrt(P(t) / P(0)) times that of G.

    Jacobi's formula keeps the residue under a change y = u + smaller terms. The square-free
    radicand is a square of Q((y))((t)), so its initial term is in y^0 or y^2. Divided by that
    coefficient it is w^2 = 1 + b y + c y^2 or y^2 + b y + c, and a change of this kind makes w
    rational.
    """
    outside, radicand = _split_square(term.radicand)
    if degree_in(radicand) > 2:
        raise NoProof(
            "a square root has a radicand of degree above 2, which no change of variable removes"
        )
    u = Fraction.of(PLANE.gen(0))
    low, middle, high = [*coefficients_in(radicand), *[0 * radicand] * 2][:3]
    function, change = term.factor * outside, None
    lead = high if _initial(Fraction.of(radicand))[0] else low
    if degree_in(radicand) > 0:
        at_infinity = lead is high
        half = Fraction.of(middle, 2 * lead)
        gap = (half**2 - Fraction.of(low if at_infinity else high, lead)) / 4
        if at_infinity:
            change, root = u - half + gap / u, u - gap / u
        else:
            change = (u**-1 - half + gap * u) ** -1
            root = change * (u**-1 - gap * u)
        function = (
            function.substitute([change, Fraction.of(PLANE.gen(1))]) * root * change.derivative(0)
        )
    outside, rest = _split_square(lead)
    unit = univariate(rest, 1)
    scale = fmpq(unit[0]).sqrt()
    return unit // unit.content(), function * outside * scale, change
