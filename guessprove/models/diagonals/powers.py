"""The generating function of a formula with n in its exponents: Q P^n becomes Q / (1 - t P)."""

import itertools
from dataclasses import dataclass

from flint import fmpq

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.evaluation.evaluator import Evaluator, binary_power
from guessprove.evaluation.rational import Fractions, linear_form
from guessprove.language import syntax
from guessprove.language.syntax import Node, Power

Pairs = tuple[tuple[Fraction, Fraction], ...]


@dataclass(frozen=True)
class _Powers:
    pairs: Pairs

    def __neg__(self) -> "_Powers":
        return _Powers(tuple((base, -factor) for base, factor in self.pairs))


def has_index(formula: Node) -> bool:
    return any(isinstance(n, Power) and syntax.names(n.children[1]) for n in formula.walk())


def pairs(formula: Node, rational: Fractions) -> Pairs:
    """(P, Q) for each term Q P^n."""
    return _Reader(rational)(formula).pairs


def summed_over_n(formula: Node, rational: Fractions, t: Fraction) -> Fraction:
    total = t * 0
    for base, factor in pairs(formula, rational):
        total = rational.add(total, factor / (-t * base + 1), formula)
    return total


class _Reader(Evaluator[_Powers]):
    wanted = "a sum of n-th powers of rational functions"

    def __init__(self, rational: Fractions):
        self.rational, self.one = rational, rational.number(fmpq(1))

    def __call__(self, node: Node) -> _Powers:
        if has_index(node):
            return super().__call__(node)
        if "n" in syntax.names(node):
            raise node.error("within a constant term, n may stand only in exponents")
        return _Powers(((self.one, self.rational(node)),))

    def number(self, value: fmpq) -> _Powers:
        return _Powers(((self.one, self.rational.number(value)),))

    def power(self, node: Power) -> _Powers:
        base, exponent = node.children
        if not syntax.names(exponent):
            return super().power(node)
        form, value = linear_form(exponent, "an exponent"), self.rational(base)
        if (index := form[0].q.lcm(form[1].q)) > 1:
            if index > limits.STEP:
                raise exponent.too_large(f"this root is past the limit of {limits.STEP}")
            value, form = (
                self.rational.root(value, int(index), node),
                (form[0] * index, form[1] * index),
            )
        if max(map(abs, form)) > limits.EXPONENT:
            raise exponent.too_large(f"the exponent is past the limit of {limits.EXPONENT:,}")
        if value.is_zero() and min(form) < 0:
            raise node.error("division by zero")
        ratio, first = (self.rational.raise_to(value, int(part.p), node) for part in form)
        return _Powers(((ratio, first),))

    def add(self, left: _Powers, right: _Powers, node: Node) -> _Powers:
        return self._collected([*left.pairs, *right.pairs], node)

    def multiply(self, left: _Powers, right: _Powers, node: Node) -> _Powers:
        times, both = self.rational.multiply, itertools.product(left.pairs, right.pairs)
        products = [(times(p, r, node), times(q, s, node)) for (p, q), (r, s) in both]
        return self._collected(products, node)

    def raise_to(self, value: _Powers, exponent: int, node: Node) -> _Powers:
        if exponent < 0:
            if len(value.pairs) != 1:
                raise node.error("this divides by a sum of n-th powers")
            value = _Powers(tuple((base**-1, factor**-1) for base, factor in value.pairs))
        one = self.number(fmpq(1))
        return binary_power(one, value, abs(exponent), lambda a, b: self.multiply(a, b, node))

    def _collected(self, terms: list[tuple[Fraction, Fraction]], node: Node) -> _Powers:
        found: dict[Fraction, Fraction] = {}
        for base, factor in terms:
            found[base] = self.rational.add(found[base], factor, node) if base in found else factor
        if len(found) > limits.VARIABLES:
            raise node.too_large(f"this is a sum of more than {limits.VARIABLES} n-th powers")
        return _Powers(tuple(found.items()))
