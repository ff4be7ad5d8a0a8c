"""Elements of a field Q(r), for one algebraic number r, and polynomials over it.

A polynomial is the list of its coefficients, lowest first, with no zero at the top.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from guessprove import limits
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, Imprecise, acb_poly
from guessprove.algebra.numbers.roots import Root, TooLarge
from guessprove.algebra.polynomials.rows import trim
from guessprove.algebra.series import Number


@dataclass(frozen=True)
class Element:
    generator: Root
    value: fmpq_poly

    @staticmethod
    def of(generator: Root, value: fmpq_poly | fmpz_poly) -> Element:
        return Element(generator, fmpq_poly(value) % fmpq_poly(generator.polynomial))

    def is_zero(self) -> bool:
        return self.value.is_zero()

    def __add__(self, other: Element | Number) -> Element:
        return Element(self.generator, self.value + _value(other))

    def __sub__(self, other: Element | Number) -> Element:
        return Element(self.generator, self.value - _value(other))

    def __neg__(self) -> Element:
        return Element(self.generator, -self.value)

    def __mul__(self, other: Element | Number) -> Element:
        return Element.of(self.generator, self.value * _value(other))

    def __truediv__(self, other: Element) -> Element:
        return self * other.inverse()

    def inverse(self) -> Element:
        common, inverse, _ = self.value.xgcd(fmpq_poly(self.generator.polynomial))
        assert common.degree() == 0
        return Element(self.generator, inverse / common[0])

    def ball(self) -> Ball:
        """Its terms may be far larger than it is, so they get more bits."""
        with balls.bits(balls.precision() + self.value.numer().height_bits()):
            return acb_poly(self.value)(self.generator.ball())

    def exact(self) -> Root:
        return self.generator.at(self.value)


Polynomial = list[Element]


def _value(other: Element | Number) -> fmpq_poly:
    return other.value if isinstance(other, Element) else fmpq_poly([fmpq(other)])


def taylor_coefficients(polynomial: fmpz_poly, point: Root, count: int) -> list[Element]:
    """Of p(point (1 - s)), in s."""
    found, scaled = [], fmpq_poly(polynomial)
    for k in range(count):
        found.append(Element.of(point, scaled))
        scaled = (scaled * k - scaled.derivative().left_shift(1)) / (k + 1)
    return found


def translated(polynomial: Sequence[Element], amount: Element | Number, count: int) -> Polynomial:
    """The first coefficients of p(x + amount)."""
    moved = list(polynomial)
    for low in range(min(len(moved) - 1, count) if _value(amount) else 0):
        for i in reversed(range(low, len(moved) - 1)):
            moved[i] += moved[i + 1] * amount
    return moved[:count]


def _divided(dividend: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    rest, degree = list(dividend), len(monic) - 1
    for top in reversed(range(degree, len(rest))):
        for j, c in enumerate(monic[:-1]):
            rest[top - degree + j] -= rest[top] * c
    return rest[degree:], trim(rest[:degree])


def _gcd(left: Polynomial, right: Polynomial) -> Polynomial:
    """Monic, of a nonzero `right`."""
    while right:
        scale = right[-1].inverse()
        right = [c * scale for c in right]
        left, right = right, _divided(left, right)[1]
    return left


def square_free_parts(polynomial: Polynomial) -> list[Polynomial]:
    """The k-th has the roots of multiplicity k + 1."""
    radicals = []
    while len(polynomial) > 1:
        common = _gcd(polynomial, [c * k for k, c in enumerate(polynomial)][1:])
        radicals.append(_divided(polynomial, common)[0])
        polynomial = common
    return [_divided(a, b)[0] for a, b in itertools.pairwise(radicals)] + radicals[-1:]


def _multiplication(polynomial: Polynomial, step: int) -> fmpq_mat:
    """By z + step r, in Q(r)[z] modulo the polynomial. The basis is r^j z^i, by i and then by j."""
    generator, degree = polynomial[0].generator, len(polynomial) - 1
    if generator.degree * degree > limits.NUMBER_DEGREE:
        raise TooLarge
    r, scale = Element.of(generator, fmpq_poly([0, 1])), polynomial[-1].inverse()
    columns = []
    for i in range(degree):
        image = [r * step * (k == i) + int(k == i + 1) for k in range(degree)]
        if i == degree - 1:
            image = [a - b * scale for a, b in zip(image, polynomial, strict=False)]
        for _ in range(generator.degree):
            columns.append([c.value[j] for c in image for j in range(generator.degree)])
            image = [c * r for c in image]
    return fmpq_mat(columns).transpose()


def roots_of(square_free: Polynomial) -> list[Root]:
    if len(square_free) <= 2:
        return [(-square_free[0] / c).exact() for c in square_free[1:]]
    candidates = Root.all_of(_multiplication(square_free, 0).charpoly().numer())

    def attempt() -> list[Root]:
        polynomial = acb_poly([c.ball() for c in square_free])
        found = [root for root in candidates if balls.may_be_zero(polynomial(root.ball()))]
        if len(found) >= len(square_free):
            raise Imprecise
        return found

    return balls.with_enough_bits(attempt, 128, 2**14)


def adjoined(square_free: Polynomial, root: Root) -> tuple[Element, Callable[[Element], Element]]:
    """One of its roots, in a field that holds it, and the way into that field (Trager)."""
    old = square_free[0].generator
    for step in itertools.count():
        matrix = _multiplication(square_free, step)
        if (norm := matrix.charpoly()).gcd(norm.derivative()).degree() == 0:
            break
    new = Root.select(norm.numer(), lambda: root.ball() + step * old.ball())
    generator, size = Element.of(new, fmpq_poly([0, 1])), matrix.nrows()
    # The powers of z + step r are a basis too, in which r has its coordinates.
    powers = [fmpq_mat([[int(k == 0)] for k in range(size)])]
    while len(powers) < size:
        powers.append(matrix * powers[-1])
    r = Element.of(old, fmpq_poly([0, 1])).value
    basis = fmpq_mat([power.entries() for power in powers]).transpose()
    image = Element.of(
        new, fmpq_poly(basis.solve(fmpq_mat([[r[k]] for k in range(size)])).entries())
    )
    zero = generator * 0

    def embed(element: Element) -> Element:
        value = zero
        for c in reversed(element.value.coeffs()):
            value = value * image + c
        return value

    return generator - image * step, embed
