"""From the expansions at the dominant singularities to that of the coefficients.

The coefficient of t^N in s^b is r^-N Gamma(N - b) / (Gamma(-b) Gamma(N + 1)), and its derivatives
in b give those with logarithms. Remainders transfer too (Flajolet and Sedgewick, Theorems VI.3 and
VI.5).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cmp_to_key, partial
from typing import Any

import flint
from flint import fmpq, fmpq_poly

from guessprove.algebra.asymptotics.circles import turn_between
from guessprove.algebra.asymptotics.estimates import Estimate, Term
from guessprove.algebra.asymptotics.puiseux import Puiseux
from guessprove.algebra.asymptotics.regular import Monomial
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, acb, acb_poly, product
from guessprove.algebra.numbers.constants import Constant
from guessprove.algebra.numbers.fields import Element
from guessprove.algebra.numbers.roots import Root
from guessprove.errors import NoProof

# A power of n and one of log(n).
Order = tuple[Root, int]


@dataclass(frozen=True)
class Singularity:
    """`constants(m, r)` has a function for the constant of each order on the class m n + r."""

    point: Root
    constants: Callable[[int, int], dict[Order, Callable[[], Constant]]]


def stirling(shifts: Callable[[fmpq_poly], Any], count: int) -> list[Any]:
    """The series in 1/x of a product of Gamma(x + a)^(+1 or -1), over its leading term.

    `shifts` adds up the values of a polynomial at the a, with their signs.
    """
    bernoulli: Any = fmpq_poly.bernoulli_poly
    logs = [shifts(bernoulli(k + 1)) * fmpq((-1) ** (k + 1), k + 1) for k in range(1, count)]
    found = [shifts(fmpq_poly()) + 1]
    for n in range(1, count):
        found.append(sum(a * b for a, b in zip(logs, reversed(found), strict=False)) * fmpq(1, n))
    return found


def _corrections(residue: int, count: int) -> list[fmpq_poly]:
    """Of Gamma(x + residue - b) / Gamma(x + residue + 1), as polynomials in b."""
    return stirling(lambda p: p(fmpq_poly([residue, -1])) - p(residue + 1) + fmpq_poly(), count)


def of_puiseux(local: Puiseux) -> Singularity:
    def constants(modulus: int, residue: int) -> dict[Order, Callable[[], Constant]]:
        sums: dict[fmpq, Element] = {}
        scale = math.prod([local.place.inverse()] * residue, start=local.place * 0 + 1)
        for b, c in local.terms:
            # 1/Gamma(-b) is rational over the value at the fractional part, which is common.
            gamma = Constant.of(-b).gamma().root
            assert gamma is not None and gamma.rational is not None
            for j, correction in enumerate(_corrections(residue, local.depth)):
                share = c * scale * (correction(b) / gamma.rational)
                sums[-b - 1 - j] = share + sums.get(-b - 1 - j, 0)

        def constant(power: fmpq) -> Constant:
            gamma = Constant.of(power - power.ceil() + 1).gamma()
            return (
                Constant.of(sums[power].exact()) * Constant.of(modulus) ** power / gamma
            ).reduced()

        return {(Root.of(p), 0): partial(constant, p) for p, c in sums.items() if not c.is_zero()}

    return Singularity(local.point, constants)


def of_monomials(point: Root, monomials: Sequence[Monomial], depth: int) -> Singularity:
    working = balls.precision()

    def constants(modulus: int, residue: int) -> dict[Order, Callable[[], Constant]]:
        sums: dict[Order, Ball] = {}
        with balls.bits(working):
            for monomial in monomials:
                scale = monomial.coefficient / point.ball() ** residue
                for order, value in _transferred(monomial, modulus, _corrections(residue, depth)):
                    sums[order] = sums.get(order, 0) + scale * value
        return {order: partial(Constant.inside, c) for order, c in sums.items() if not c.is_zero()}

    return Singularity(point, constants)


def _transferred(
    monomial: Monomial, modulus: int, corrections: list[fmpq_poly]
) -> Iterator[tuple[Order, Ball]]:
    """The coefficient of x^log in that of s^(b + x)."""
    count, b, rational = monomial.log + 1, monomial.exponent.ball(), monomial.exponent.rational
    cap, flint.ctx.cap = flint.ctx.cap, count + 1
    try:
        factor = acb_poly(flint.acb_series([-b, -1], prec=count + 1).rgamma().coeffs())
    finally:
        flint.ctx.cap = cap
    if rational is not None and rational.q == 1 and rational >= 0:
        factor = factor.right_shift(1).left_shift(1)
    spread = acb_poly([(-acb(modulus).log()) ** k / math.factorial(k) for k in range(count)])
    factor = product(factor, spread, count) * acb(modulus) ** (-b - 1)
    for j, correction in enumerate(corrections):
        moved = (
            balls.shifted(correction, b)
            if rational is None
            else acb_poly(correction(fmpq_poly([rational, 1])) + fmpq_poly())
        )
        total, power = product(factor, moved, count), Root.of(-1 - j) - monomial.exponent
        for log in range(count):
            yield (
                (power, log),
                total[monomial.log - log] * (-1) ** log / math.factorial(log) / modulus**j,
            )


def combined(singularities: Sequence[Singularity], count: int, depth: int) -> list[Estimate]:
    """`count` terms on each class, as far as `depth` allows. Where all cancel, there is a doubt."""
    plain = [s.constants(1, 0) for s in singularities]
    orders = _descending({order for own in plain for order in own})
    lowest = Constant.of(orders[0][0]) - depth
    for shown in (count, len(orders)):
        active = [
            s for s, own in zip(singularities, plain, strict=True) if own.keys() & orders[:shown]
        ]
        turns = [turn_between(s.point, active[0].point) for s in active]
        if None in turns:
            found = [_oscillating(active, orders[:count], shown == count)]
        else:
            modulus = math.lcm(*filter(None, turns))
            floor = orders[shown] if len(active) < len(singularities) else None
            found = [_on_class(active, modulus, r, count, lowest, floor) for r in range(modulus)]
        if all(estimate.terms for estimate in found) or len(active) == len(singularities):
            break
    return [replace(estimate, points=tuple(s.point for s in singularities)) for estimate in found]


def _compare(left: Order, right: Order) -> int:
    return Constant.of(right[0]).compare(Constant.of(left[0])) or right[1] - left[1]


def _descending(orders: set[Order]) -> list[Order]:
    if not all(power.is_real for power, _ in orders):
        raise NoProof("an exponent at a dominant singularity is not real")
    return sorted(orders, key=cmp_to_key(_compare))


def _on_class(
    active: Sequence[Singularity],
    modulus: int,
    residue: int,
    count: int,
    lowest: Constant,
    floor: Order | None,
) -> Estimate:
    """Only orders above `floor` are free of the other singularities."""
    each = [s.constants(modulus, residue) for s in active]
    rate, terms, doubt = Constant.of(active[0].point ** -modulus), list[Term](), None
    for order in _descending({order for own in each for order in own}):
        is_known = Constant.of(order[0]).compare(lowest) > 0 and not (
            floor and _compare(order, floor) >= 0
        )
        if len(terms) == count or not is_known:
            break
        total = _real(sum((own[order]() for own in each if order in own), Constant.of(0)))
        if total.is_zero():
            continue
        if not terms and not _is_nonzero(total):
            doubt = (
                "the constant of a larger term is too near 0 to tell, and no ball can show that"
                " it is 0"
            )
        else:
            terms.append(Term(total, rate, Constant.of(order[0]), order[1]))
    return Estimate(
        tuple(terms),
        modulus,
        residue,
        doubt=doubt if terms else "the dominant singularities seem to cancel",
    )


def _real(total: Constant) -> Constant:
    """The sum over conjugate points is real, but a ball does not know that."""
    return total if total.root else Constant.near(lambda: total.ball().real)


def _is_nonzero(constant: Constant) -> bool:
    return constant.root is not None or not balls.may_be_zero(constant.ball())


def _oscillating(
    active: Sequence[Singularity], orders: Sequence[Order], is_first: bool
) -> Estimate:
    terms = [
        Term(own[order](), Constant.of(s.point**-1), Constant.of(order[0]), order[1])
        for order in orders
        for s, own in ((s, s.constants(1, 0)) for s in active)
        if order in own
    ]
    first = [t for t in terms if (t.power.root, t.log) == orders[0]]
    is_sure = is_first and all(_is_nonzero(term.constant) for term in first)
    doubt = (
        None if is_sure else "a constant is too near 0 to tell, or dominant singularities cancel"
    )
    return Estimate(tuple(terms), oscillates=True, doubt=doubt)
