"""Walks on a line and diagonals. Both are made of the small roots of one polynomial."""

import math
from collections.abc import Sequence

from flint import fmpz_mpoly

from guessprove.algebra.parametric import ring, roots
from guessprove.algebra.parametric.composed import composed
from guessprove.algebra.parametric.ring import GENERATORS, ONE, RING, SYMBOLS, ZERO, T, V, Y
from guessprove.algebra.parametric.streams import Stream
from guessprove.algebra.polynomials.fractions import Fraction, factorisation
from guessprove.errors import NoProof
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Pair
from guessprove.models.diagonals.diagonal import read_diagonal
from guessprove.models.parametric.base import Constructible
from guessprove.models.walks.model import read_step

_Y, _T, _V = (GENERATORS[variable] for variable in (Y, T, V))


class Walk(Constructible):
    def __init__(self, call: Call, parameters: Sequence[str]):
        super().__init__(call, parameters)
        self.weights: dict[int, Fraction] = {}
        for item in call.children:
            step = read_step(item.children[0] if isinstance(item, Pair) else item)
            if step in self.weights:
                raise item.error(f"the step {step} is repeated; for two of it write {step}:2")
            self.weights[step] = self.scalar(item.children[1]) if isinstance(item, Pair) else ONE
        if not self.weights:
            raise call.error(f"the step set is empty; expected {call.name}(step, step:weight, ...)")
        self.divisors = [Fraction.of(weight.denominator) for weight in self.weights.values()]
        self._heights = {0: ONE}
        self.series = Stream(0, self._count)

    def _count(self, length: int) -> Fraction:
        """Step by step, since a stream asks for one length after another."""
        if length:
            reached: dict[int, list[Fraction]] = {}
            for height, count in self._heights.items():
                for step, weight in self.weights.items():
                    if height + step >= 0 or self.call.name == "bridges":
                        reached.setdefault(height + step, []).append(count * weight)
            self._heights = {height: ring.total(counts) for height, counts in reached.items()}
        if self.call.name == "meanders":
            return ring.total(self._heights.values())
        return self._heights.get(0, ZERO)

    def eliminant(self) -> fmpz_mpoly:
        """Excursions and meanders are the small factor of the kernel over the kernel, at 0 or 1."""
        down = -min([0, *(step for step, weight in self.weights.items() if not weight.is_zero())])
        kernel = ONE - _T * ring.total(w * _Y**step for step, w in self.weights.items())
        if self.call.name == "bridges":
            return residue_polynomial((kernel * _Y) ** -1)
        moved = ring.replaced(kernel * _Y**down, Y, _Y + int(self.call.name == "meanders"))
        product = composed(moved.numerator, down, multiplicative=True)
        return ring.put(product, Y, _Y * ring.replaced(moved, Y, ZERO) * (-1) ** down).numerator


class Diagonal(Constructible):
    def __init__(self, call: Call, parameters: Sequence[str]):
        super().__init__(call, parameters)
        formula, variables, self.slopes = read_diagonal(call)
        if not variables or set(variables) & set(parameters):
            raise call.error("a diagonal needs variables, which are other than its parameters")
        self.variables = (Y, T, *SYMBOLS)[: len(variables)]
        meanings = dict(zip(variables, GENERATORS, strict=False)) | ring.named(parameters)
        self.function = Fractions(RING, meanings)(formula)
        constant = self.function.denominator.subs(dict.fromkeys(self.variables, 0))
        if constant.is_zero():
            raise formula.error(
                "the denominator vanishes at the origin, so this is not a power series"
            )
        self.divisors = [Fraction.of(constant)]
        self.is_algebraic = len(variables) <= 2
        self._in_first = Stream.of(self.function, Y)
        self.series = Stream(0, self._coefficient)

    def _coefficient(self, n: int) -> Fraction:
        value = self._in_first[self.slopes[0] * n]
        for variable, slope in zip(self.variables[1:], self.slopes[1:], strict=True):
            value = Stream.of(value, variable)[slope * n]
        return value

    def eliminant(self) -> fmpz_mpoly:
        """With x = y^b and the other variable t / y^a, the constant term is F(t^b)."""
        if len(self.slopes) != 2 or not all(self.slopes):
            raise NoProof("with parameters, only a diagonal in two variables is proved")
        a, b = self.slopes
        if math.gcd(a, b) > 1:
            raise NoProof("with parameters, the slopes of a diagonal must be coprime")
        function = ring.replaced(ring.replaced(self.function, Y, _Y**b), T, _V / _Y**a)
        polynomial = residue_polynomial(ring.replaced(function, V, _T) / _Y)
        moved = ring.put(polynomial, T, _V).numerator
        return moved.resultant((_V**b - _T).numerator, V)


def residue_polynomial(function: Fraction) -> fmpz_mpoly:
    """Of the sum of its residues in y, at the poles that tend to 0 with t."""
    total = RING.gen(Y)
    for factor, multiplicity in factorisation(function.denominator):
        small = ring.valuation(factor.subs({T: 0}), Y) if ring.involves(factor, [Y]) else 0
        if small:
            residue = _residue(function, factor, multiplicity)
            each = factor.resultant((_V - residue).numerator, Y)
            part = composed(ring.put(each, V, _Y).numerator, small, multiplicative=False)
            pair = ring.put(total, Y, _V).numerator, ring.put(part, Y, _Y - _V).numerator
            factors = roots.irreducible_factors(pair[0].resultant(pair[1], V))
            total = math.prod(factors, start=ONE.numerator)
    return total


def _residue(function: Fraction, factor: fmpz_mpoly, multiplicity: int) -> Fraction:
    """At a root y of the factor, from the Taylor series there."""

    def near(polynomial: fmpz_mpoly) -> Stream:
        return Stream.of(ring.put(polynomial, Y, _Y + _V), V)

    slope = Stream(0, near(factor).shifted(-1).__getitem__)
    others = near(function.denominator / factor**multiplicity)
    return (near(function.numerator) * (others * slope**multiplicity) ** -1)[multiplicity - 1]
