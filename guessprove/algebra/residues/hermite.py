"""Hermite reduction in the first variable, with the others as parameters."""

from dataclasses import dataclass
from functools import lru_cache

from flint import fmpz_mpoly

from guessprove.algebra.algebraic.extension import Extension
from guessprove.algebra.polynomials.fractions import Fraction, degree_in, primitive_in_first


@dataclass(frozen=True)
class Reduction:
    """f = d/dy (the sum of `integrated`) + rest, where rest is proper, with simple poles in y."""

    integrated: list[Fraction]
    rest: Fraction


class Reducer:
    """Remembers the inverses it needs, since a telescoper reduces many functions of one shape."""

    def __init__(self) -> None:
        self._extensions: dict[str, Extension] = {}

    def extension(self, modulus: fmpz_mpoly) -> Extension:
        key = str(modulus)
        if key not in self._extensions:
            self._extensions[key] = Extension(modulus)
        return self._extensions[key]

    def reduce(self, function: Fraction) -> Reduction:
        """Lower the poles of each factor V^m one order at a time.

        With f = A / (U V^m) and s = -A / ((m-1) U V') mod V, f - (s / V^(m-1))' has a smaller pole.
        """
        integrated = []
        top, bottom = Fraction.of(function.numerator), function.denominator
        for factor, multiplicity in function.denominator.factor_squarefree()[1]:
            if multiplicity == 1 or degree_in(factor) == 0:
                continue
            factor = primitive_in_first(factor)
            ring = self.extension(factor)
            other = bottom / factor**multiplicity
            slope = factor.derivative(0)
            inverse = ring.multiply(
                ring.inverse(Fraction.of(other)), ring.inverse(Fraction.of(slope))
            )
            for order in range(multiplicity - 1, 0, -1):
                part = ring.multiply(ring.reduce(top), inverse) / -order
                integrated.append(Fraction(part.numerator, part.denominator * factor**order))
                top += part * (order * other * slope)
                top = Fraction(top.numerator / factor, top.denominator) - part.derivative(0) * other
            bottom = other * factor
        function = top / bottom
        rest = self.proper_part(function)
        if not (polynomial := function - rest).is_zero():
            scale, integral = polynomial.numerator.integral(0)
            integrated.append(Fraction.of(integral, polynomial.denominator * scale))
        return Reduction(integrated, rest)

    def proper_part(self, function: Fraction) -> Fraction:
        if degree_in(function.numerator) < degree_in(function.denominator):
            return function
        if degree_in(function.denominator) == 0:
            return function * 0
        return self.partial_fraction(function, primitive_in_first(function.denominator))

    def partial_fraction(self, function: Fraction, factor: fmpz_mpoly) -> Fraction:
        """The proper part over a factor of the denominator that is prime to its cofactor."""
        cofactor = function.denominator / factor
        return self.extension(factor).reduce(Fraction(function.numerator, cofactor)) / factor


class Chain:
    """For f in (y, t): the reduction of f, then of d/dt of each rest in turn."""

    def __init__(self, function: Fraction):
        self._reducer = Reducer()
        self._steps = [self._reducer.reduce(function)]

    def __getitem__(self, order: int) -> Reduction:
        while len(self._steps) <= order:
            self._steps.append(self._reducer.reduce(self._steps[-1].rest.derivative(1)))
        return self._steps[order]


@lru_cache(maxsize=2)
def derivative_chain(function: Fraction) -> Chain:
    """Shared, so that a checker verifies the steps of a finder without taking them again."""
    return Chain(function)
