"""Algebraic series in one function field, as a certificate gives them.

The certificate is a polynomial G(t, y), the first terms of one of its roots, and each coordinate as
A(t, y) / (d(t) dG/dy).
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from flint import fmpz_poly

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch, slope_at, slope_valuation
from guessprove.algebra.algebraic.extension import FunctionField
from guessprove.algebra.algebraic.localised import Localisation, Localised
from guessprove.algebra.polynomials.dense import Polynomials
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows, degree, from_table, to_plane
from guessprove.algebra.series import QQ, Series
from guessprove.engine.parallel import Mapper
from guessprove.models.base import Model
from guessprove.proofs.common import require, require_irreducible, rows_of
from guessprove.results import Equation
from guessprove.results.decoding import Fields

# Exact arithmetic takes about so long for each unit of `Coordinates._size`.
_SECONDS = 4e-6
_SMALL_NORM = 40


class Coordinates:
    """G is irreducible and the stated terms single out one root, a power series. Else Rejected."""

    def __init__(self, proof: Fields):
        self._proof = proof
        require_irreducible(table := proof.table("generator"))
        self.generator = Branch.starting(from_table(table), proof.rationals("generator_terms"))
        self._all: list[tuple[Rows, fmpz_poly]] = []
        for fields in proof.objects("coordinates"):
            top, bottom = (from_table(fields.table(key)) for key in ("numerator", "denominator"))
            require(len(bottom) == 1, "a denominator must be a nonzero polynomial in t")
            require(len(top) < len(table), "a numerator is not reduced")
            self._all.append((top, bottom[0]))

    def __len__(self) -> int:
        return len(self._all)

    def is_zero(self, index: int) -> bool:
        return not self._all[index][0]

    def expanded(self, precision: int) -> list[Series]:
        """At the root, modulo t^precision. A pole raises Rejected."""
        poles = [self._vanishing + series.valuation(bottom) for _, bottom in self._all]
        count = max(poles) + precision + 1
        limits.require(
            count, limits.SINGULAR_INDEX, "the number of terms that the certificate needs"
        )
        root = self.generator.expand(count)
        slope = slope_at(self.generator.rows, root, count)
        expanded = []
        for (numerator, denominator), pole in zip(self._all, poles, strict=True):
            top, bottom = series.evaluate(numerator, root, count), slope * QQ.series(denominator)
            require(top.truncate(pole).is_zero(), "a coordinate has a pole at t = 0")
            expanded.append(
                series.divide(top.right_shift(pole), bottom.right_shift(pole), precision)
            )
        return expanded

    @cached_property
    def _vanishing(self) -> int:
        return slope_valuation(self.generator.rows, self.generator.expand, limits.SINGULAR_INDEX)

    @cached_property
    def field(self) -> FunctionField:
        return FunctionField(self.generator.rows)

    @cached_property
    def _localisation(self) -> Localisation:
        """dG/dy is invertible, since G is irreducible."""
        return Localisation(self.field, Fraction.of(self.field.modulus.derivative(0)))

    def embed(self, polynomial: fmpz_poly) -> Localised:
        return Localised(self._localisation, Fraction.of(to_plane([polynomial])))

    @cached_property
    def ring(self) -> Polynomials[Localised]:
        return Polynomials(self.embed(fmpz_poly()), Localised.reduced)

    @cached_property
    def exact(self) -> list[Localised]:
        """Powers of dG/dy pile up and never cancel, so it is inverted if its norm is small."""
        ring, rows, found = self._localisation, self.generator.rows, []
        is_small = (len(rows) - 2) * degree(rows) <= _SMALL_NORM
        for index, (top, bottom) in enumerate(self._all):
            value = Fraction.of(to_plane(top), to_plane([bottom]))
            if is_small:
                found.append(Localised(ring, self.in_field(index)))
            elif value == self.field.multiply(self.field.root, ring.power(1)):
                # Usually one of them is y itself, whose powers are then far cheaper.
                found.append(Localised(ring, self.field.root))
            else:
                found.append(Localised(ring, value, 1))
        return found

    def in_field(self, index: int) -> Fraction:
        top, bottom = self._all[index]
        slope = self.field.modulus.derivative(0)
        return self.field.reduce(Fraction.of(to_plane(top), to_plane([bottom]) * slope))

    def require_zeros(self, model: Model, identities: "Identities", count: int, terms: int) -> None:
        """They are independent, so workers share them. `terms` is the size of the equations."""
        task = partial(_vanish, identities, model, self)
        with Mapper(
            task, "identities", count, seconds_each=_SECONDS * self._size * terms
        ) as mapper:
            require(all(mapper.map(range(count))), "the coordinates do not solve the system")

    @property
    def _size(self) -> int:
        return sum(len(row) for top, _ in self._all for row in top) * len(self.generator.rows)

    def require_root(self, equation: Equation, top: Localised, bottom: Localised) -> None:
        """The proved polynomial is irreducible, and vanishes at top / bottom."""
        require_irreducible(equation.coefficients)
        rows, root = rows_of(equation), Localised(self._localisation, self.field.root)
        if rows == self.generator.rows and self.ring.tidy(top - bottom * root).is_zero():
            return
        total, power = self.ring.zero, self.ring.zero + 1
        for row in reversed(rows):
            total = self.ring.tidy(total * top + power * self.embed(row))
            power = self.ring.tidy(power * bottom)
        require(total.is_zero(), "the polynomial does not vanish at the series")

    def __reduce__(self) -> tuple[object, ...]:
        return Coordinates, (self._proof,)


Identities = Callable[[Model, Coordinates, int], Sequence[Localised]]


def _vanish(identities: Identities, model: Model, coordinates: Coordinates, index: int) -> bool:
    return all(value.is_zero() for value in identities(model, coordinates, index))
