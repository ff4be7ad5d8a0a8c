"""The leading term of a formula in n, as n grows in one residue class."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from flint import fmpq

from guessprove.algebra.numbers.constants import PI, Constant, E
from guessprove.errors import NoProof
from guessprove.evaluation.constants import Constants, PowerSums, Split, Sums, linear
from guessprove.evaluation.evaluator import Evaluator, only_argument
from guessprove.language import syntax
from guessprove.language.syntax import Call, Factorial, Node, Power

_ZERO, _ONE = Constant.of(0), Constant.of(1)


@dataclass(frozen=True)
class Leading:
    """constant * n^(tower n) * rate^n * exp(the sum of stretch[b] n^b) * n^power * log(n)^log

    The rate is positive, and no b is 0 or 1. With the constant 0, the formula is 0.
    """

    constant: Constant
    rate: Constant = _ONE
    power: Constant = _ZERO
    log: Constant = _ZERO
    tower: Constant = _ZERO
    stretch: Mapping[fmpq, Constant] = field(default_factory=dict)

    def __neg__(self) -> Leading:
        return replace(self, constant=-self.constant)

    def __mul__(self, other: Leading) -> Leading:
        stretch = {
            b: self.stretch.get(b, _ZERO) + other.stretch.get(b, 0)
            for b in {**self.stretch, **other.stretch}
        }
        return Leading(
            self.constant * other.constant,
            self.rate * other.rate,
            self.power + other.power,
            self.log + other.log,
            self.tower + other.tower,
            stretch,
        )

    def __pow__(self, power: Constant | int) -> Leading:
        e = Constant.of(power)
        stretch = {b: c * e for b, c in self.stretch.items()}
        return Leading(
            self.constant**e, self.rate**e, self.power * e, self.log * e, self.tower * e, stretch
        )

    def scales(self, other: Leading) -> list[tuple[str, Constant, Constant]]:
        """What the two have beside their constants, from the most weighty on."""
        powers = sorted({**self.stretch, **other.stretch}, reverse=True)
        pairs = [
            (
                b,
                (
                    f"factor of n^({b}) in the exponent",
                    self.stretch.get(b, _ZERO),
                    other.stretch.get(b, _ZERO),
                ),
            )
            for b in powers
        ]
        return [
            *(pair for b, pair in pairs if b > 1),
            ("power of n^n", self.tower, other.tower),
            ("rate of growth", self.rate, other.rate),
            *(pair for b, pair in pairs if b < 1),
            ("power of n", self.power, other.power),
            ("power of log(n)", self.log, other.log),
        ]

    def __add__(self, other: Leading) -> Leading:
        if self.constant.is_zero() or other.constant.is_zero():
            return other if self.constant.is_zero() else self
        for _, mine, theirs in self.scales(other):
            if order := mine.compare(theirs):
                larger = self if order > 0 else other
                larger.constant.sign()
                if not (self.constant.ball() + other.constant.ball()).is_finite():
                    raise NoProof("a constant in the formula may be undefined")
                return larger
        if (total := self.constant + other.constant).sign() == 0:
            raise NoProof("the leading terms of a sum in the formula cancel")
        return replace(self, constant=total)


def gamma(slope: Constant, shift: Constant) -> Leading:
    """Gamma(slope n + shift), by Stirling's formula."""
    if slope.sign() != 1:
        raise NoProof("the argument of a factorial or of Gamma does not grow")
    power = shift - fmpq(1, 2)
    constant = (Constant.atom(PI) * 2) ** fmpq(1, 2) * slope**power
    return Leading(constant, (slope / Constant.atom(E)) ** slope, power, tower=slope)


def exponential(base: Constant, exponent: Sums) -> Leading:
    """Terms of the exponent that tend to 0 do not matter."""
    slope, shift = exponent.get(fmpq(1), _ZERO), exponent.get(fmpq(0), _ZERO)
    if base.sign() < 0:
        slope, shift = linear(exponent)
        if slope.rational is None:
            raise NoProof("a negative number has an irrational power")
        if slope.rational.q != 1 or slope.rational.p % 2:
            raise Split(int((slope.rational / 2).q))
    stretch = {b: c * base.log() for b, c in exponent.items() if b > 0 and b != 1}
    if base.equals(Constant.atom(E)):
        return Leading(shift.exp(), slope.exp(), stretch=stretch)
    return Leading(base**shift, base**slope, stretch=stretch)


class LeadingTerms(Evaluator[Leading]):
    """With modulus * n + residue in the place of n. Raises Split where the class is too wide."""

    wanted = "an asymptotic formula"

    def __init__(self, modulus: int, residue: int):
        self._sums = PowerSums(modulus, residue)

    def __call__(self, node: Node) -> Leading:
        if (exact := self._sums.attempt(node)) is None:
            return super().__call__(node)
        top = max(exact, default=fmpq(0))
        return Leading(exact.get(top, _ZERO), power=Constant.of(top))

    def number(self, value: fmpq) -> Leading:
        return Leading(Constant.of(value))

    def _exact(self, node: Node) -> Sums:
        if (exact := self._sums.attempt(node)) is None:
            raise NoProof(
                f"{str(node)[:40]} is no sum of powers of n, as it would have to be there"
            )
        return exact

    def root(self, value: Leading, index: int, node: Node) -> Leading:
        return value ** Constant.of(fmpq(1, index))

    def power(self, node: Power) -> Leading:
        base, exponent = node.children[0], self._exact(node.children[1])
        if set(exponent) <= {0}:
            return self(base) ** exponent.get(fmpq(0), _ZERO)
        terms = self._exact(base)
        top = max(terms, default=fmpq(0))
        if not terms or not set(terms) <= {top, top - 1}:
            raise NoProof("the base of a power of n is 0, or has too many terms")
        if list(terms) == [0]:
            return exponential(terms[top], exponent)
        # (c n^p (1 + d/n))^(a n + b), where (1 + d/n)^n tends to exp(d).
        (a, b), d = linear(exponent), terms.get(top - 1, _ZERO) / terms[top]
        return exponential(terms[top], exponent) * Leading(
            (a * d).exp(), power=b * top, tower=a * top
        )

    def _gamma(self, node: Node, shift: int = 0) -> Leading:
        slope, constant = linear(self._exact(node))
        value = (constant + shift).rational
        if slope.is_zero() and value is not None and value.q == 1 and value <= 0:
            raise NoProof("a factorial, a binomial or Gamma in the formula is 0 or undefined")
        return (
            Leading((constant + shift).gamma())
            if slope.is_zero()
            else gamma(slope, constant + shift)
        )

    def factorial(self, node: Factorial) -> Leading:
        if not node.double:
            return self._gamma(node.children[0], 1)
        slope, shift = (part.rational for part in linear(self._exact(node.children[0])))
        if slope is None or shift is None or (slope / 2).q != 1:
            raise Split(2)
        half = {fmpq(1): Constant.of(slope / 2), fmpq(0): Constant.of(shift / 2)}
        odd = (Constant.of(2) / Constant.atom(PI)) ** fmpq(shift.p % 2, 2)
        return (
            Leading(odd)
            * exponential(Constant.of(2), half)
            * gamma(half[fmpq(1)], half[fmpq(0)] + 1)
        )

    def call(self, node: Call) -> Leading:
        if node.name == "binomial" and len(node.children) == 2:
            top, bottom = node.children
            parts = (self._gamma(x, 1) for x in (bottom, syntax.difference(top, bottom)))
            return self._gamma(top, 1) * math.prod(parts, start=Leading(_ONE)) ** -1
        functions: dict[str, Callable[[Node], Leading]] = {
            "exp": lambda x: exponential(Constant.atom(E), self._exact(x)),
            "Gamma": self._gamma,
            "factorial": lambda x: self._gamma(x, 1),
            "log": self._log,
            "abs": lambda x: (value := self(x)) * Leading(Constant.of(value.constant.sign())),
        }
        if node.name in functions:
            return functions[node.name](only_argument(node))
        if Constants.knows(node.name):
            raise NoProof(f"{str(node)[:40]} has no leading term of the usual form")
        return super().call(node)

    def _log(self, node: Node) -> Leading:
        terms = self._exact(node)
        top = max(terms, default=fmpq(0))
        if top == 0 or terms[top].sign() < 0:
            raise NoProof("the argument of a logarithm does not grow like a power of n")
        return Leading(Constant.of(top), log=_ONE)
