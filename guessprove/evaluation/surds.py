"""Binet's formulas: sums of powers of numbers with square roots in them, such as (1 + sqrt(2))^n.

A *surd* maps square-free integers d to the coefficient of sqrt(d), where sqrt(-1) is i. A formula
is a sum of c n^j b^n with surds b and c. Its recurrence has the conjugates of each b as roots, so
if as many first terms are rational as the order of that, all are.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from guessprove import limits
from guessprove.algebra.algebraic.radicals import Surd as Root
from guessprove.algebra.operators.closed_forms import ClosedForm
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import primitive
from guessprove.evaluation.evaluator import Evaluator, binary_power, number, require_size
from guessprove.evaluation.rational import linear_form
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Factorial, FormulaError, Name, Node, Power, Product

Surd = tuple[tuple[int, fmpq], ...]

_ONE: Surd = ((1, fmpq(1)),)
_MAX_RADICAND, _MAX_SIZE = 10**12, 64


def _collected(parts: Iterable[tuple[int, fmpq]]) -> Surd:
    total: dict[int, fmpq] = defaultdict(fmpq)
    for d, c in parts:
        total[d] += c
    return tuple(sorted((d, c) for d, c in total.items() if c))


def _times(left: Surd, right: Surd) -> Surd:
    return _collected(
        (d * e // (g := math.gcd(d, e)) ** 2, a * b * (-g if d < 0 > e else g))
        for (d, a), (e, b) in itertools.product(left, right)
    )


def _minimal_polynomial(value: Surd) -> fmpq_poly:
    basis = {1}
    for d, _ in value:
        basis |= {_times(((d, fmpq(1)),), ((e, fmpq(1)),))[0][0] for e in basis}
        limits.require(len(basis), _MAX_SIZE, "the degree of a number with square roots")
    rows = [dict(_times(value, ((d, fmpq(1)),))) for d in basis]
    return fmpq_mat([[row.get(d, 0) for d in basis] for row in rows]).minpoly()


def _power(value: Surd, exponent: int) -> Surd:
    if exponent < 0:
        if not value:
            raise ZeroDivisionError
        first, *others = _minimal_polynomial(value).coeffs()
        inverse: Surd = ()
        for c in reversed(others):
            inverse = _collected([*_times(inverse, value), (1, -c / first)])
        value = inverse
    return binary_power(_ONE, value, abs(exponent), _times)


@dataclass(frozen=True)
class _Powers:
    """The coefficient c of each (j, b)."""

    terms: dict[tuple[int, Surd], Surd]

    def __neg__(self) -> "_Powers":
        return _Powers({key: tuple((d, -x) for d, x in c) for key, c in self.terms.items()})

    def at(self, n: int) -> Surd:
        values = ((_times(c, _power(b, n)), fmpq(n) ** j) for (j, b), c in self.terms.items())
        return _collected((d, x * scale) for value, scale in values for d, x in value)


class _Reader(Evaluator[_Powers]):
    wanted = "a formula with square roots of numbers"

    def number(self, value: fmpq) -> _Powers:
        return self._sum_of([((0, _ONE), ((1, value),))], None)

    def name(self, node: Name) -> _Powers:
        return _Powers({(1, _ONE): _ONE}) if str(node) == "n" else super().name(node)

    def power(self, node: Power) -> _Powers:
        base, exponent = node.children
        if not syntax.names(exponent):
            return super().power(node)
        form = linear_form(exponent, "an exponent")
        ratio, first = (self._constant(self._power(base, part, node), node) for part in form)
        if not ratio:
            raise node.error("a power of 0 cannot stand beside square roots")
        return _Powers({(0, ratio): first})

    def root(self, value: _Powers, index: int, node: Node) -> _Powers:
        (d, c), *others = self._constant(value, node) or ((1, fmpq(0)),)
        if others or d != 1 or index != 2 or abs(c.p * c.q) > _MAX_RADICAND:
            raise node.error("of irrational numbers, only square roots of rationals are supported")
        free = int(math.prod((p for p, e in fmpz(c.p * c.q or 1).factor() if e % 2), start=fmpz(1)))
        scale = Root(abs(c) / free, 2).rational()
        return self._sum_of([((0, _ONE), ((free if c > 0 else -free, scale or fmpq(0)),))], node)

    def add(self, left: _Powers, right: _Powers, node: Node) -> _Powers:
        return self._sum_of([*left.terms.items(), *right.terms.items()], node)

    def multiply(self, left: _Powers, right: _Powers, node: Node) -> _Powers:
        pairs = itertools.product(left.terms.items(), right.terms.items())
        products = [((i + j, _times(a, b)), _times(c, d)) for ((i, a), c), ((j, b), d) in pairs]
        return self._sum_of(products, node)

    def raise_to(self, value: _Powers, exponent: int, node: Node) -> _Powers:
        if exponent < 0:
            if len(value.terms) > 1 or any(j for j, _ in value.terms):
                raise node.error("put the square roots in one bracket, and this divisor outside it")
            [((_, b), c)] = value.terms.items() or [((0, _ONE), ())]
            value = _Powers({(0, _power(b, -1)): _power(c, -1)})
        one = self.number(fmpq(1))
        return binary_power(one, value, abs(exponent), lambda a, b: self.multiply(a, b, node))

    def _constant(self, value: _Powers, node: Node) -> Surd:
        if set(value.terms) - {(0, _ONE)}:
            raise node.error("expected a number here")
        return value.terms.get((0, _ONE), ())

    def _sum_of(self, terms: list[tuple[tuple[int, Surd], Surd]], node: Node | None) -> _Powers:
        total: dict[tuple[int, Surd], Surd] = {}
        for key, c in terms:
            total[key] = _collected([*total.get(key, ()), *c])
        if node and max(len(total), *map(len, total.values()), 0) > _MAX_SIZE:
            raise node.too_large(f"multiplied out, this has more than {_MAX_SIZE} terms")
        if node:
            bits = (x.height_bits() for c in total.values() for _, x in c)
            require_size(max(bits, default=0) * 2**10, node)
        return _Powers({key: c for key, c in total.items() if c})


def has_surd(node: Node) -> bool:
    """Whether it has the square root of a number that is no square."""
    return any(map(_is_surd, node.walk()))


def _is_surd(node: Node) -> bool:
    if not (isinstance(node, Call) and node.name == "sqrt" and len(node.children) == 1):
        return False
    try:
        radicand = number(node.children[0])
    except FormulaError:
        return False
    return radicand < 0 or Root(radicand, 2).rational() is None


def is_binet(node: Node) -> bool:
    """Whether it has a surd, and otherwise only numbers, n and powers."""
    return has_surd(node) and not any(map(_is_other, node.walk()))


def _is_other(node: Node) -> bool:
    if isinstance(node, Product):
        divisors = (x for x, power in trees.factors(node) if power < 0 and syntax.names(x))
        return any(not isinstance(x, Power) and not has_surd(x) for x in divisors)
    if isinstance(node, Call):
        return node.name != "sqrt" or bool(syntax.names(node))
    return isinstance(node, Factorial)


def read_binet(node: Node) -> ClosedForm:
    formula, total = _Reader()(node), fmpq_poly([1])
    for j, base in formula.terms:
        factor = _minimal_polynomial(base) ** (j + 1)
        total *= factor // factor.gcd(total)
    if any(d != 1 for n in range(total.degree()) for d, _ in formula.at(n)):
        raise node.error("the square roots in this do not cancel, so its values are not rational")

    def value(n: int) -> fmpq:
        bits = max((x.height_bits() for _, b in formula.terms for _, x in b), default=0)
        require_size(abs(n) * bits, node)
        return dict(formula.at(n)).get(1, fmpq(0))

    rows = primitive(fmpz_poly([c]) for c in total.numer().coeffs())
    return ClosedForm(value, Recurrence(rows, 0), may_vanish=True)
