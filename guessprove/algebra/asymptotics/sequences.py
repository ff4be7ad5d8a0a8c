"""The growth of an algebraic or a P-recursive sequence, on each residue class.

A point is dismissed only by an exact argument: the series is known to converge beyond it, it is
apparent, or the branch is not ramified there. If a ball alone suggests it, the estimate has a
doubt.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.asymptotics import hypergeometric, puiseux, transfer
from guessprove.algebra.asymptotics.circles import circles, nonzero_roots
from guessprove.algebra.asymptotics.estimates import Estimate
from guessprove.algebra.asymptotics.regular import Irregular, SingularPoint
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Imprecise
from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, clear_denominators, degree, primitive
from guessprove.algebra.series import QQ

# Orders beyond those that are asked for, in case some cancel.
_SPARE_DEPTH = 2
# A small operator is tried with so many bits before a constant is doubted.
_SMALL_OPERATOR, _PATIENT_BITS = 40, 1_500
# A wider ball around 0 does not even suggest that a coefficient is 0.
_LEAST_BITS = 40


@dataclass(frozen=True)
class Wanted:
    """How many terms, and digits of their constants. The series converges within `radius`."""

    terms: int
    digits: int
    radius: fmpq

    def section(self, modulus: int) -> Wanted:
        return replace(self, radius=self.radius**modulus)


@dataclass(frozen=True)
class Holonomic:
    """`terms` gives the first ones, and `operator` annihilates their series if it is given."""

    recurrence: Recurrence
    terms: Callable[[int], list[fmpq]]
    operator: Callable[[], Rows | None] = lambda: None


def of_algebraic(branch: Branch, wanted: Wanted) -> list[Estimate]:
    if branch.is_zero():
        return [Estimate(())]
    stride, residue, inner = _deflated(branch)
    found = puiseux.dominant(inner, wanted.section(stride).radius, wanted.terms, _SPARE_DEPTH)
    singularities = list(map(transfer.of_puiseux, found))
    estimates = (
        transfer.combined(singularities, wanted.terms, found[0].depth) if found else [Estimate(())]
    )
    zeros = [Estimate((), stride, r) for r in range(stride) if r != residue]
    return _sorted([estimate.within(stride, residue) for estimate in estimates] + zeros)


def _deflated(branch: Branch) -> tuple[int, int, Branch]:
    """(m, r, g) with F = t^r g(t^m): a root of that form starts like F, and so is F."""
    known = branch.expand(count := len(branch.first_terms) + degree(branch.rows) + 2)
    support = [n for n, c in enumerate(known.coeffs()) if c]
    first = support[0]
    exponents = [
        j + i * first for i, row in enumerate(branch.rows) for j, c in enumerate(row.coeffs()) if c
    ]
    stride = math.gcd(*(n - first for n in support), *(e - exponents[0] for e in exponents))
    if stride < 2:
        return 1, 0, branch
    residue = first % stride
    moved = primitive(row.left_shift(i * residue) for i, row in enumerate(branch.rows))
    rows = [fmpz_poly(row.coeffs()[::stride]) for row in moved]
    return (
        stride,
        residue,
        Branch(
            rows,
            lambda n: series.section(
                branch.expand(max(n * stride, count)), residue, stride
            ).truncate(n),
        ),
    )


def _sorted(estimates: Sequence[Estimate]) -> list[Estimate]:
    return sorted(estimates, key=lambda estimate: estimate.residue)


def of_holonomic(sequence: Holonomic, wanted: Wanted) -> list[Estimate]:
    """Raises Irregular where only a formal expansion is to be had."""
    recurrence = sequence.recurrence
    used = [i for i, row in enumerate(recurrence.rows) if row]
    if len(used) == 1:
        return [Estimate(())]
    if (stride := math.gcd(*(i - used[0] for i in used))) > 1:
        sections = (
            of_holonomic(_section(sequence, stride, r), wanted.section(stride))
            for r in range(stride)
        )
        return _sorted([e.within(stride, r) for r, own in enumerate(sections) for e in own])
    first = recurrence.reversible_from
    last = sequence.terms(first + recurrence.order + 1)[first:]
    if not any(last):
        return [Estimate(())]
    if len(used) == 2:
        below, above = (_moved(recurrence.rows[i], 1, -used[0]) for i in reversed(used))
        return [hypergeometric.estimate(-above, below, first, last[0], wanted.terms)]
    if degree(recurrence.rows) == 0:
        bottom, count = fmpq_poly([row[0] for row in recurrence.rows[::-1]]), recurrence.seeds
        top = (bottom * fmpq_poly(sequence.terms(count))).truncate(count)
        return of_algebraic(Branch.rational(*clear_denominators([top, bottom])), wanted)
    factorial = factorial_power(recurrence.rows)
    if factorial.q != 1:
        raise Irregular
    operator = None if factorial else sequence.operator()
    if operator is None or conversions.indicial(operator)[1].degree() < len(operator) - 1:
        sequence = _over_factorials(sequence, int(factorial.p))
        own = sequence.recurrence
        operator = conversions.recurrence_to_ode(own, sequence.terms(own.start + own.order))
    estimates = _of_operator(
        operator, sequence.terms, replace(wanted, radius=fmpq(0)) if factorial else wanted
    )
    if factorial and any(estimate.modulus > 1 for estimate in estimates):
        modulus = estimates[0].modulus
        return [_times_factorials(e, int(factorial.p), modulus) for e in estimates]
    return [
        replace(e, factorial=factorial, points=() if factorial else e.points) for e in estimates
    ]


def _times_factorials(estimate: Estimate, power: int, modulus: int) -> Estimate:
    """The first term, times (modulus n + residue)!^power."""
    residue = estimate.residue
    rising = math.prod(
        (fmpz_poly([residue + k, modulus]) for k in range(1, modulus + 1)), start=fmpz_poly([1])
    )
    [own] = hypergeometric.estimate(
        rising, fmpz_poly([1]), 0, fmpq(math.factorial(residue)), 1
    ).terms
    terms = tuple(
        replace(
            t,
            constant=t.constant * own.constant**power,
            rate=t.rate * own.rate**power,
            power=t.power + own.power * power,
        )
        for t in estimate.terms[:1]
    )
    return replace(estimate, terms=terms, factorial=fmpq(power * modulus), points=())


def factorial_power(rows: Rows) -> fmpq:
    """No solution grows faster than this power of n!, times an exponential."""
    top = len(rows) - 1
    return max(
        fmpq(row.degree() - rows[-1].degree(), top - i) for i, row in enumerate(rows[:-1]) if row
    )


def _moved(polynomial: fmpz_poly, slope: int, shift: int) -> fmpz_poly:
    return polynomial(fmpz_poly([shift, slope])) + fmpz_poly()


def _section(sequence: Holonomic, stride: int, residue: int) -> Holonomic:
    """Of a recurrence that links only the terms of one class."""
    rows = sequence.recurrence.rows
    lowest = next(i for i, row in enumerate(rows) if row)
    moved = [_moved(row, stride, residue - lowest) for row in rows[lowest::stride]]
    start = -(-(sequence.recurrence.start + lowest) // stride)
    return Holonomic(
        Recurrence(moved, start), lambda n: sequence.terms(n * stride)[residue::stride]
    )


def _over_factorials(sequence: Holonomic, power: int) -> Holonomic:
    """a(n) / n!^power"""
    rows, order = [], sequence.recurrence.order
    for i, row in enumerate(sequence.recurrence.rows):
        steps = range(1, i + 1) if power > 0 else range(i + 1, order + 1)
        rows.append(math.prod((fmpz_poly([k, 1]) ** abs(power) for k in steps), start=row))
    return Holonomic(
        Recurrence(rows, sequence.recurrence.start),
        lambda count: [
            a / fmpq(math.factorial(n)) ** power for n, a in enumerate(sequence.terms(count))
        ],
    )


def _of_operator(
    operator: Rows, terms: Callable[[int], list[fmpq]], wanted: Wanted
) -> list[Estimate]:
    first = int(3.33 * wanted.digits) + 40
    is_small = len(operator) * degree(operator) <= _SMALL_OPERATOR
    levels = [
        first + 6 * degree(operator),
        2 * first + 200,
        max(4 * first + 400, _PATIENT_BITS * is_small),
    ]
    found: list[Estimate] | None = None
    for level in levels:
        try:
            with balls.bits(level):
                found = _by_continuation(operator, terms, wanted)
        except Imprecise:
            continue
        is_sharp = all(_is_sharp(estimate, first - 36) for estimate in found)
        if is_sharp and not (any(e.doubt for e in found) and is_small):
            break
    if found is None:
        raise Imprecise
    return found


def _is_sharp(estimate: Estimate, count: int) -> bool:
    with balls.bits(2 * count):
        return all(term.constant.ball().rel_accuracy_bits() >= count for term in estimate.terms[:1])


def _by_continuation(
    operator: Rows, terms: Callable[[int], list[fmpq]], wanted: Wanted
) -> list[Estimate]:
    points, depth = nonzero_roots(operator[-1]), wanted.terms + _SPARE_DEPTH
    apparent: list[fmpz_poly] = []
    doubt = None
    for circle in circles(points, wanted.radius):
        found, is_singular = [], False
        for point in circle:
            if (
                point.polynomial in apparent
                or (local := SingularPoint(operator, point)).is_apparent
            ):
                apparent.append(point.polynomial)
                continue
            monomials = local.expansion(lambda n: QQ.series(terms(n)), points, depth)
            is_seen = not all(balls.may_be_zero(m.coefficient) for m in monomials)
            if not is_seen and not abs(monomials[0].coefficient) < 2.0**-_LEAST_BITS:
                raise Imprecise
            is_singular |= is_seen
            found.append(transfer.of_monomials(point, monomials, depth))
        if is_singular:
            estimates = transfer.combined(found, wanted.terms, depth)
            return [replace(estimate, doubt=doubt or estimate.doubt) for estimate in estimates]
        if found:
            doubt = doubt or (
                f"the series seems analytic on |t| = {abs(complex(circle[0].ball())):.6g}, where"
                " other"
                " solutions of its differential equation are not, but no ball can show that"
            )
    raise Irregular("the series seems to have no singularity but at infinity")
