"""Constants that are exact as far as they can be, and else balls.

An exact one is an algebraic number times rational powers of *atoms*: Pi, e, logarithms of primes,
and values of Gamma. Two are equal if their quotient reduces to 1, and unequal if balls part them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, acb, arb
from guessprove.algebra.numbers.roots import Root, TooLarge
from guessprove.algebra.series import Number
from guessprove.errors import NoProof

# A name, and its rational arguments. "Gammas" is the product of Gamma(-r) over a polynomial's
# roots.
Atom = tuple[str, tuple[fmpq, ...]]
PI: Atom = ("Pi", ())
E: Atom = ("e", ())

_MOST_BITS = 2**13
_MOST_LEVEL = 60


@dataclass(frozen=True, eq=False)
class Constant:
    """With no `root`, all that is known of it is `enclose`."""

    root: Root | None
    atoms: Mapping[Atom, fmpq] = field(default_factory=dict)
    enclose: Callable[[], Ball] | None = None

    @staticmethod
    def of(value: Number | Root | Constant) -> Constant:
        if isinstance(value, Constant):
            return value
        return Constant(value if isinstance(value, Root) else Root.of(value))

    @staticmethod
    def atom(atom: Atom, exponent: Number = 1) -> Constant:
        return Constant(Root.of(1), {atom: fmpq(exponent)} if exponent else {})

    @staticmethod
    def near(enclose: Callable[[], Ball]) -> Constant:
        return Constant(None, {}, enclose)

    @staticmethod
    def inside(ball: Ball) -> Constant:
        return Constant.of(0) if ball.is_zero() else Constant.near(lambda: ball)

    @property
    def algebraic(self) -> Root | None:
        return None if self.atoms else self.root

    @property
    def rational(self) -> fmpq | None:
        return None if self.atoms or self.root is None else self.root.rational

    def is_zero(self) -> bool:
        return self.root is not None and self.root.is_zero()

    def ball(self) -> Ball:
        if self.root is None:
            assert self.enclose is not None
            return acb(self.enclose())
        powers = (_atom_ball(atom) ** _exponent(e) for atom, e in self.atoms.items())
        return math.prod(powers, start=self.root.ball())

    def __neg__(self) -> Constant:
        return self * -1

    def __add__(self, value: Constant | Number) -> Constant:
        other = Constant.of(value)
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        try:
            if self.root and other.root and self.atoms == other.atoms:
                total = self.root + other.root
                return Constant(total, {} if total.is_zero() else self.atoms)
        except TooLarge:
            pass
        return Constant.near(lambda: self.ball() + other.ball())

    def __sub__(self, other: Constant | Number) -> Constant:
        return self + -Constant.of(other)

    def __mul__(self, value: Constant | Number) -> Constant:
        other = Constant.of(value)
        if self.is_zero() or other.is_zero():
            return Constant.of(0)
        try:
            if self.root and other.root:
                sums = {
                    a: self.atoms.get(a, 0) + other.atoms.get(a, fmpq(0))
                    for a in {**self.atoms, **other.atoms}
                }
                return Constant(self.root * other.root, {a: e for a, e in sums.items() if e})
        except TooLarge:
            pass
        return Constant.near(lambda: self.ball() * other.ball())

    def __truediv__(self, other: Constant | Number) -> Constant:
        return self * Constant.of(other) ** -1

    def __pow__(self, power: Constant | Number) -> Constant:
        """Raises NoProof unless the number is positive or the power is whole."""
        exponent = Constant.of(power)
        rational = exponent.rational
        if rational is not None and rational.q != 1 and self.is_zero() and rational > 0:
            return self
        if (rational is None or rational.q != 1) and self.sign() != 1:
            raise NoProof("a number that is not positive has a fractional power")
        try:
            if self.root and rational is not None:
                atoms = {atom: e * rational for atom, e in self.atoms.items() if rational}
                return Constant(self.root**rational, atoms)
        except TooLarge:
            pass
        if self.rational == 1:
            return self
        return Constant.near(
            lambda: self.ball() ** (exponent.ball() if rational is None else _exponent(rational))
        )

    def exp(self) -> Constant:
        if self.rational is not None:
            return Constant.atom(E, self.rational)
        if self.root and self.root.rational is not None and len(self.atoms) == 1:
            [((name, arguments), exponent)] = self.atoms.items()
            if (name, exponent) == ("log", fmpq(1)):
                return Constant.of(arguments[0]) ** self.root.rational
        return Constant.near(lambda: self.ball().exp())

    def log(self) -> Constant:
        if self.sign() != 1:
            raise NoProof("a number that is not positive has a logarithm")
        value = self.root.rational if self.root else None
        if value == 1 and set(self.atoms) <= {E}:
            return Constant.of(self.atoms.get(E, 0))
        if value is not None and not self.atoms and value.height_bits() < 64:
            primes = [
                (p, e * sign) for n, sign in ((value.p, 1), (value.q, -1)) for p, e in n.factor()
            ]
            return sum((Constant.atom(("log", (fmpq(p),))) * e for p, e in primes), Constant.of(0))
        return Constant.near(lambda: self.ball().log())

    def gamma(self) -> Constant:
        value = self.rational
        if value is None or abs(value) > 10_000:
            return Constant.near(lambda: self.ball().gamma())
        return gammas(fmpq_poly([value, 1]))

    def sign(self) -> int:
        """Of a real number. Raises NoProof if it is not real, or cannot be told from 0."""
        if self.is_zero():
            return 0
        for count in (64, 512, _MOST_BITS):
            with balls.bits(count):
                ball = self.ball()
            if not ball.imag.is_zero():
                raise NoProof("a number that should be real may not be")
            if ball.real > 0 or ball.real < 0:
                return 1 if ball.real > 0 else -1
        raise NoProof("two numbers cannot be told apart, nor shown equal")

    def equals(self, other: Constant) -> bool | None:
        """None if that cannot be decided."""
        if self.is_zero() and other.is_zero():
            return True
        if self._is_apart(other, 128):
            return False
        if self.root and other.root:
            if self.atoms == other.atoms or self.is_zero() or other.is_zero():
                return self.root == other.root
            atoms = Constant(Root.of(1), other.atoms) / Constant(Root.of(1), self.atoms)
            if quotient := (atoms.reduced() * Constant(other.root)).algebraic:
                return quotient == self.root
        return False if self._is_apart(other, _MOST_BITS) else None

    def _is_apart(self, other: Constant, count: int) -> bool:
        with balls.bits(count):
            return not balls.may_be_zero(self.ball() - other.ball())

    def compare(self, other: Constant) -> int:
        if self.equals(other):
            return 0
        return Constant.near(lambda: self.ball() - other.ball()).sign()

    def reduced(self) -> Constant:
        """With as few values of Gamma as its reflection and multiplication formulas leave."""
        arguments = {a[1][0]: e for a, e in self.atoms.items() if a[0] == "Gamma"}
        level = math.lcm(2, *(int(x.q) for x in arguments))
        if not arguments:
            return self
        if level > _MOST_LEVEL:
            shorter = self._with_a_product_undone(arguments)
            return shorter.reduced() if shorter and shorter.root else self
        points, relations, echelon = _gamma_relations(level)
        weights = [fmpq(0)] * len(relations)
        exponents = [arguments.get(x, fmpq(0)) for x in points]
        for row in echelon:
            if multiple := exponents[next(j for j, c in enumerate(row) if c)]:
                exponents = [e - multiple * c for e, c in zip(exponents, row, strict=False)]
                weights = [
                    w + multiple * c for w, c in zip(weights, row[len(points) :], strict=True)
                ]
        atoms = {a: e for a, e in self.atoms.items() if a[0] != "Gamma"}
        total = Constant(
            self.root,
            atoms | {("Gamma", (x,)): e for x, e in zip(points, exponents, strict=True) if e},
        )
        for (_, value), weight in zip(relations, weights, strict=True):
            total *= value() ** weight if weight else 1
        return total if total.root else self

    def _with_a_product_undone(self, arguments: Mapping[fmpq, fmpq]) -> Constant | None:
        """By the longest multiplication formula all of whose factors occur, on one side."""
        for m in range(len(arguments) + 1, 1, -1):
            for least in (x for x in arguments if x * m <= 1):
                parts = [x for k in range(m) if (x := least + fmpq(k, m)) != 1]
                exponents = [arguments.get(x, fmpq(0)) for x in parts]
                if min(exponents) * max(exponents) > 0:
                    value = _multiplication_factor(least * m, m) * Constant.of(least * m).gamma()
                    product = Constant(Root.of(1), {("Gamma", (x,)): fmpq(1) for x in parts})
                    return self * (value / product) ** min(exponents, key=abs)
        return None


def _multiplication_factor(x: fmpq, m: int) -> Constant:
    """The product of Gamma((x + k) / m) over k < m, divided by Gamma(x)."""
    return (Constant.atom(PI) * 2) ** fmpq(m - 1, 2) * Constant.of(m) ** (fmpq(1, 2) - x)


def gammas(monic: fmpq_poly) -> Constant:
    """The product of Gamma(-r) over the roots of an irreducible polynomial."""
    degree = monic.degree()
    steps = int((monic[degree - 1] / degree).ceil()) - 1
    least, scale = monic(fmpq_poly([-steps, 1])), fmpq(1)
    for k in range(min(steps, 0), max(steps, 0)):
        scale *= least(k)
    atom = ("Gammas", tuple(least.coeffs())) if degree > 1 else ("Gamma", (least[0],))
    return Constant.atom(atom, least.coeffs() != [1, 1]) * Constant.of(scale) ** (
        1 if steps >= 0 else -1
    )


def sine(turns: fmpq) -> Constant:
    """sin(Pi * turns)."""
    order = 2 * int((turns - fmpq(1, 2)).q)
    if order > 4 * _MOST_LEVEL:
        return Constant.near(lambda: arb(turns).sin_pi())
    factors = (fmpz_poly.cos_minpoly(d) for d in range(1, order + 1) if order % d == 0)
    polynomial = math.prod(factors, start=fmpz_poly([1]))
    return Constant.of(Root.select(polynomial, lambda: acb(2 * arb(turns).sin_pi()))) / 2


def _exponent(value: fmpq) -> Ball:
    return int(value.p) if value.q == 1 else acb(value)


def _atom_ball(atom: Atom) -> Ball:
    name, arguments = atom
    if name == "Gammas":
        roots = Root.all_of(fmpq_poly(list(arguments)).numer())
        return acb(math.prod((-root.ball()).gamma() for root in roots).real)
    if name in ("Gamma", "log"):
        return acb(getattr(arb(arguments[0]), name.lower())())
    return acb(arb.pi() if atom == PI else arb.const_e())


Relation = tuple[list[fmpq], Callable[[], Constant]]


@lru_cache(maxsize=16)
def _gamma_relations(level: int) -> tuple[list[fmpq], list[Relation], list[list[fmpq]]]:
    """The arguments k / level, the relations among their values, and an echelon form of those.

    Each row of that is followed by its weights. The arguments to be removed come first.
    """
    points = sorted((fmpq(k, level) for k in range(1, level)), key=lambda x: (-x.q, -x.p))
    pi = Constant.atom(PI)

    def reflection(x: fmpq) -> Relation:
        return [fmpq((y == x) + (y == 1 - x)) for y in points], lambda: pi / sine(x)

    def multiplication(x: fmpq, m: int) -> Relation:
        parts = [(x + k) / m for k in range(m)]
        return (
            [fmpq((y in parts) - (y == x)) for y in points],
            lambda: _multiplication_factor(x, m),
        )

    # Relations that come later are preferred, and those of multiplication have simpler values.
    relations = [reflection(x) for x in points if 2 * x <= 1]
    for m, _ in fmpz(level).factor():
        relations += [
            multiplication(fmpq(k * m, level), int(m)) for k in range(1, level // int(m) + 1)
        ]
    size = len(relations)
    rows = [
        [*row, *(fmpq(int(i == j)) for j in range(size))] for i, (row, _) in enumerate(relations)
    ]
    echelon = fmpq_mat(rows).rref()[0].tolist()
    return points, relations, [row for row in echelon if any(row[: len(points)])]
