"""A hypergeometric term in n and k: a rational function, powers, and quotients of Gamma functions.

Let g(x) be Gamma(x), or its residue where that has a pole. Then g(x + 1) = x g(x), except that
g(1) = g(0). A binomial, factorial or Pochhammer symbol is its product of g's if their poles cancel,
and else is zero or has a pole. So the quotient of two nonzero values needs no cases.

The first two variables are n and k. Any others are parameters, and what has one is no integer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction, constant_term

CONTEXT = fmpz_mpoly_ctx.get(("n", "k"))
ONE = Fraction.constant(CONTEXT, 1)
# The values of n and k, as polynomials.
Point = tuple[fmpz_mpoly, fmpz_mpoly]


class Gamma(NamedTuple):
    """The argument is linear, with whole slopes. Its pole counts `weight` times."""

    argument: Fraction
    power: int
    weight: int = 1


Atom = tuple[Gamma, ...]


def binomial(upper: Fraction, lower: Fraction) -> Atom:
    return Gamma(upper + 1, 1), Gamma(lower + 1, -1, 2), Gamma(upper - lower + 1, -1)


def factorial(argument: Fraction) -> Atom:
    return (Gamma(argument + 1, 1),)


def pochhammer(first: Fraction, count: Fraction) -> Atom:
    return Gamma(first + count, 1), Gamma(first, -1)


def catalan(index: Fraction) -> Atom:
    return Gamma(index * 2 + 1, 1), Gamma(index + 1, -1, 2), Gamma(index + 2, -1)


def put(polynomial: fmpz_mpoly, point: Point) -> fmpz_mpoly:
    return polynomial.compose(*point, *polynomial.context().gens()[2:])


def at(value: Fraction, point: Point) -> Fraction:
    return Fraction.of(put(value.numerator, point), put(value.denominator, point))


def has_parameter(polynomial: fmpz_mpoly) -> bool:
    return any(degree > 0 for degree in polynomial.degrees()[2:])


def is_integer(form: Fraction) -> bool:
    return form.denominator.is_one() and not has_parameter(form.numerator)


@dataclass(frozen=True)
class Term:
    """rational * h, where h is ratios[0]^n ratios[1]^k times the atoms to their powers.

    It is undefined where one of its `divisors` is zero.
    """

    rational: Fraction
    ratios: tuple[Fraction, Fraction]
    atoms: tuple[tuple[Atom, int], ...] = ()
    divisors: tuple[Term, ...] = ()

    def __neg__(self) -> Term:
        return replace(self, rational=-self.rational)

    def __mul__(self, other: Term) -> Term:
        ratios = self.ratios[0] * other.ratios[0], self.ratios[1] * other.ratios[1]
        atoms, divisors = self.atoms + other.atoms, self.divisors + other.divisors
        return Term(self.rational * other.rational, ratios, atoms, divisors)

    def __pow__(self, exponent: int) -> Term:
        """For an exponent that is not 0."""
        ratios = self.ratios[0] ** exponent, self.ratios[1] ** exponent
        atoms = tuple((atom, power * exponent) for atom, power in self.atoms)
        divisors = (self,) if exponent < 0 else self.divisors
        return Term(self.rational**exponent, ratios, atoms, divisors)

    def gammas(self) -> Iterator[tuple[Fraction, int]]:
        return ((g.argument, g.power * power) for atom, power in self.atoms for g in atom)

    def all_divisors(self) -> Iterator[Term]:
        for divisor in self.divisors:
            yield divisor
            yield from divisor.all_divisors()

    def order(self, is_pole: Callable[[Fraction], bool]) -> int:
        """Of h: -1 where it has a pole or is undefined, 1 where it is zero, and else 0."""
        orders = [
            -power * sum(g.power * g.weight for g in atom if is_pole(g.argument))
            for atom, power in self.atoms
        ]
        return -1 if min(orders, default=0) < 0 else int(any(orders))

    def quotient(self, start: Point, end: Point) -> Fraction:
        """h(end) / h(start) if neither is zero, for points that differ by constants."""
        steps = [int(constant_term(b - a)) for a, b in zip(start, end, strict=True)]
        sides = [start[0] ** 0] * 2
        for argument, power in self.gammas():
            first, last = (put(argument.numerator, point) for point in (start, end))
            unit = argument.denominator
            count = int(constant_term((last - first) / unit))
            for j in range(min(count, 0), max(count, 0)):
                if not (factor := first + unit * j).is_zero():
                    divides = (count < 0) != (power < 0)
                    sides[divides] = sides[divides] * factor ** abs(power)
                    sides[not divides] = sides[not divides] * unit ** abs(power)
        return Fraction.of(*sides) * (self.ratios[0] ** steps[0] * self.ratios[1] ** steps[1])
