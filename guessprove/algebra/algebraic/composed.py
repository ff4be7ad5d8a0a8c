"""Polynomials for the sums, or products, of c roots of a polynomial over Z[t].

Bostan, Dumont and Salvy, Algorithm 2 (PureComposedSum) and Theorem 12. If P has degree d in y and
leading coefficient a, put Dx = C(d-1, c-1) and Dy = C(d, c). Then a^Dx times the monic polynomial
of the Dy sums has integer coefficients and degree at most Dx deg_t(P) in t. On |t| = 1 its Mahler
measure is at most c^Dy M(P)^Dx, so each coefficient is at most (2c)^Dy |P|_1^Dx. For products the
same holds with 2 for 2c. These bounds fix the number of points and of primes beforehand.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_poly

from guessprove import limits
from guessprove.algebra.modular import lifting
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.rows import Rows, degree, norm, primitive

Bidegree = tuple[int, int]


def joined(left: Bidegree, right: Bidegree) -> Bidegree:
    """A bound for the sum or the product of algebraic functions of these degrees in t and y."""
    return left[0] * right[1] + right[0] * left[1], left[1] * right[1]


@dataclass(frozen=True)
class Composition:
    rows: Rows
    chosen: int
    multiplicative: bool

    @property
    def leading_power(self) -> int:
        return math.comb(len(self.rows) - 2, self.chosen - 1)

    @property
    def bidegree(self) -> Bidegree:
        """Bounds on the degrees in t and in y."""
        return self.leading_power * degree(self.rows), math.comb(len(self.rows) - 1, self.chosen)

    @property
    def bits(self) -> int:
        base = 2 if self.multiplicative else 2 * self.chosen
        return (
            self.bidegree[1] * (base - 1).bit_length()
            + self.leading_power * norm(self.rows).bit_length()
        )

    @property
    def seconds(self) -> float:
        """A rough forecast of the time on one core."""
        if self.chosen == 1:
            return 0.0
        width, height = (float(min(size, 10**50)) for size in self.bidegree)
        each_prime = (width + 50) * (height + 10) ** 2 * (self.chosen**2 + 6) * 1.5e-10
        return each_prime * min(self.bits, 10**50) / 24

    def __call__(self, prime: int) -> Sequence[int]:
        from guessprove.algebra.algebraic.composed_modular import compose_modulo

        width, height = self.bidegree
        return compose_modulo(
            self.rows,
            self.chosen,
            self.multiplicative,
            self.leading_power,
            height,
            width + 1,
            prime,
        )

    def polynomial(self) -> Rows:
        if self.chosen == 1:
            return primitive(self.rows)
        return _lifted(self)


@dataclass(frozen=True)
class Pairing:
    """The sums, or products, of a root of P and a root of Q, whose degrees in y are m and n.

    This is a resultant, of degree at most n deg_t(P) + m deg_t(Q) in t. By the same argument as
    above, each of its coefficients is at most 4^(mn) |P|_1^n |Q|_1^m.
    """

    left: Rows
    right: Rows
    multiplicative: bool

    @property
    def bidegree(self) -> Bidegree:
        left, right = ((degree(rows), len(rows) - 1) for rows in (self.left, self.right))
        return joined(left, right)

    @property
    def bits(self) -> int:
        m, n = len(self.left) - 1, len(self.right) - 1
        return 2 * m * n + n * norm(self.left).bit_length() + m * norm(self.right).bit_length()

    def __call__(self, prime: int) -> Sequence[int]:
        from guessprove.algebra.algebraic.composed_modular import pair_modulo

        return pair_modulo(self.left, self.right, self.multiplicative, self.bidegree[0] + 1, prime)

    def polynomial(self) -> Rows:
        return _lifted(self)


def _lifted(task: Composition | Pairing) -> Rows:
    width, height = task.bidegree
    what = f"a polynomial of degree {height:,} in F and {width:,} in t"
    limits.require_memory((width + 1) * (height + 1) * task.bits + 24 * width**2, what)
    values = lifting.lift_integers(task, task.bits, "composed polynomial", small_primes())
    return primitive(
        fmpz_poly(values[i * (width + 1) : (i + 1) * (width + 1)]) for i in range(height + 1)
    )


def pure_composed_sum(rows: Rows, chosen: int) -> Rows:
    """The polynomial whose roots are the sums of `chosen` of the roots of `rows`."""
    return Composition(rows, chosen, multiplicative=False).polynomial()


def pure_composed_product(rows: Rows, chosen: int) -> Rows:
    """The polynomial whose roots are the products of `chosen` of the roots of `rows`."""
    return Composition(rows, chosen, multiplicative=True).polynomial()
