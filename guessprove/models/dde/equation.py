"""The normal form of a discrete differential equation.

With v = u - a, write F = z_0 + z_1 v + ... + z_(k-1) v^(k-1) + v^k Y. The z_j are the Taylor
coefficients of F at a, and Y is its k-th divided difference. Every lower divided difference is a
polynomial in them, so the equation is E(Y, z, t, v) = 0 for a *polynomial* E. It has the
fixed-point form when E = c (F - f(v)) at t = 0, for a number c; then there is exactly one solution
in Q[v][[t]].
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.algebra.series.growth import Growth, largest_radius


def context(order: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("Y", *(f"z{j}" for j in range(order)), "t", "v"))


def whole_series(order: int) -> fmpz_mpoly:
    """F, in terms of the generators."""
    tail, *taylor, _, v = context(order).gens()
    return sum((z * v**j for j, z in enumerate(taylor)), v**order * tail)


@dataclass(frozen=True)
class FixedPointEquation:
    polynomial: fmpz_mpoly
    point: fmpq

    @property
    def order(self) -> int:
        return self.polynomial.context().nvars() - 3

    @cached_property
    def lead(self) -> fmpz:
        return self.polynomial[(1, *[0] * self.order, 0, self.order)]

    @cached_property
    def _at_origin(self) -> fmpz_mpoly:
        return self.lead * whole_series(self.order) - self.polynomial.subs({"t": 0})

    def lucky(self, primes: Iterator[int]) -> Iterator[int]:
        """Those modulo which the equation keeps its fixed-point form."""
        return (prime for prime in primes if self.lead % prime)

    def has_fixed_point_form(self) -> bool:
        return self.lead != 0 and max(self._at_origin.degrees()[:-1]) <= 0

    @cached_property
    def start(self) -> fmpq_poly:
        """f(v), the solution at t = 0."""
        return fmpq_poly(univariate(self._at_origin, self.order + 2)) / self.lead

    @cached_property
    def perturbation(self) -> fmpz_mpoly:
        """The terms of E with t in them."""
        return self.polynomial - self.polynomial.subs({"t": 0})

    def lowered(self) -> FixedPointEquation:
        """Of the least order, but at least 1: the last z may occur only within z + v Y."""
        k, polynomial = self.order, self.polynomial
        if k == 1 or polynomial.derivative(0) != context(k).gen(k + 2) * polynomial.derivative(k):
            return self
        tail, *rest = context(k - 1).gens()
        images = [0 * tail, *rest[:-2], tail, *rest[-2:]]
        return FixedPointEquation(polynomial.compose(*images), self.point).lowered()

    def raised(self, order: int) -> FixedPointEquation:
        """The same equation with more Taylor coefficients among its unknowns."""
        if order <= self.order:
            return self
        tail, *taylor, t, v = context(self.order + 1).gens()
        images = [taylor[-1] + v * tail, *taylor[:-1], t, v]
        return FixedPointEquation(self.polynomial.compose(*images), self.point).raised(order)

    def in_whole_series(self) -> fmpz_mpoly:
        """The polynomial P of Bostan, Notarantonio and Safey El Din: F takes the place of Y."""
        first, *others = context(self.order).gens()
        power = others[-1] ** self.order
        tail = Fraction.of(first + first * power - whole_series(self.order), power)
        return Fraction.of(self.polynomial).substitute([tail, *map(Fraction.of, others)]).numerator

    def growth(self) -> Growth:
        """Measure a polynomial in v by the sum of the magnitudes of its coefficients.

        Then no z_j, nor Y, exceeds F, so F is majorised by the solution of the equation with all
        signs made positive. That solution stays below M as far as the right side at M does.
        """
        size = sum(map(abs, self.start.coeffs()), fmpq(0))
        terms = [(sum(e[:-2]), e[-2], abs(c)) for e, c in self.perturbation.to_dict().items()]

        def radius(bound: fmpq) -> fmpq:
            room = (bound - size) * abs(self.lead)
            return largest_radius(lambda t: sum(c * bound**i * t**j for i, j, c in terms) <= room)

        best, bound = max((radius(m), m) for m in (size + (size + 1) / k for k in (1, 3, 9)))
        degree = max([1, *(i for i, _, _ in terms)])
        scale = self.start.denom()
        return Growth(scale, abs(self.lead) * scale ** (degree - 1), bound, 1 / best)
