"""Bridges, excursions and meanders: weighted walks on a line (Bostan, Dumont, Salvy, Section 6)."""

import math
from abc import abstractmethod
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.composed import Composition, joined
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE, Rows, clear_denominators, to_plane
from guessprove.algebra.residues.iterated import Derivation
from guessprove.algebra.residues.periods import PeriodSum
from guessprove.algebra.series import Field, Series, hensel
from guessprove.algebra.series.growth import Growth
from guessprove.evaluation.evaluator import integer, number
from guessprove.language.syntax import Call, Node, Pair
from guessprove.models.base import Model
from guessprove.models.diagonals.periodic import PeriodModel
from guessprove.models.theory import (
    Constructible,
    DegreeBound,
)


def read_step(node: Node) -> int:
    step = integer(node, "a step")
    if abs(step) > limits.STEP:
        raise node.error(f"a step must be between -{limits.STEP} and {limits.STEP}")
    return step


class Walk(Model):
    def __init__(self, call: Call):
        super().__init__(call)
        if not call.children:
            raise call.error(f"the step set is empty; expected {call.name}(step, step:weight, ...)")
        given: dict[int, fmpq] = {}
        for item in call.children:
            step = read_step(item.children[0] if isinstance(item, Pair) else item)
            if step in given:
                raise item.error(f"the step {step} is repeated; for two of it write {step}:2")
            given[step] = number(item.children[1]) if isinstance(item, Pair) else fmpq(1)
        self.unit = math.gcd(*(step for step, weight in given.items() if weight)) or 1
        self.weights = {step // self.unit: weight for step, weight in given.items() if weight}
        self.down, self.up = -min([0, *self.weights]), max([0, *self.weights])
        # y^down times the characteristic polynomial of the steps.
        self.jumps = fmpq_poly(
            [self.weights.get(s, fmpq(0)) for s in range(-self.down, self.up + 1)]
        )

    @cached_property
    def kernel(self) -> list[fmpq_poly]:
        """y^down (1 - t Gamma(y)). Exactly `down` of its roots tend to 0."""
        return [
            fmpq_poly([int(i == self.down), -self.jumps[i]]) for i in range(self.down + self.up + 1)
        ]

    @property
    def all_walks(self) -> Fraction:
        """W = 1 / (1 - t Gamma(y)), where y marks the final height."""
        rows = clear_denominators(self.kernel)
        return Fraction.of(PLANE.gen(0) ** self.down * rows[self.down][0], to_plane(rows))

    def growth(self) -> Growth:
        total = sum(map(abs, self.weights.values()), fmpq(0))
        return Growth(fmpz(1), self.jumps.denom(), fmpq(1), max(total, fmpq(1)))

    def count_directly(self, count: int, field: Field) -> Series:
        """Step by step (Section 6.2), in quadratic time."""
        jumps, heights, counts = field.series(self.jumps), field.one, []
        for n in range(count):
            counts.append(self._read_off(heights, n))
            heights = self._kept(heights * jumps, n + 1, count - n - 2)
        return field.collect(counts)

    @abstractmethod
    def _read_off(self, heights: Series, length: int) -> object:
        """The term, from the counts of the walks of this length by final height."""

    @abstractmethod
    def _kept(self, heights: Series, length: int, remaining: int) -> Series:
        """The counts that are allowed, and can still matter after the remaining steps."""

    def _is_short(self, count: int) -> bool:
        """Lifting the small factor costs about down^2 long products, counting directly `count`."""
        return count <= 60 * self.down


class Bridges(Walk, PeriodModel):
    def derive(self) -> Derivation:
        return Derivation(PeriodSum.single(self.all_walks / PLANE.gen(0)), ())

    def expand(self, count: int, field: Field) -> Series:
        return (
            self.count_directly(count, field)
            if self._is_short(count)
            else super().expand(count, field)
        )

    def _read_off(self, heights: Series, length: int) -> object:
        return heights[length * self.down]

    def _kept(self, heights: Series, length: int, remaining: int) -> Series:
        return heights.truncate((length + remaining) * self.down + 1)


class NonnegativeWalk(Walk, Constructible):
    """The series is a rational multiple of S(point), S the monic small factor of the kernel.

    So it is a product of `down` of the numbers root - point (Banderier and Flajolet's Platypus).
    """

    point: int

    @property
    def _divisor(self) -> fmpq_poly:
        """The kernel at the point: the series is S(point) over it."""
        return sum(self.kernel, fmpq_poly()) if self.point else self.kernel[0]

    def expand(self, count: int, field: Field) -> Series:
        if self._is_short(count):
            return self.count_directly(count, field)
        kernel = [field.series(row) for row in self.kernel]
        factor = [*hensel.small_factor(kernel, self.down, count + 1, field), field.one]
        value = sum(factor[1:], factor[0]) if self.point else factor[0]
        pole = 0 if self._divisor[0] else 1
        return series.divide(
            value.right_shift(pole), field.series(self._divisor.right_shift(pole)), count
        )

    @cached_property
    def _composition(self) -> Composition:
        rows = annihilators.taylor_shift(clear_denominators(self.kernel), self.point)
        return Composition(rows, self.down, multiplicative=True)

    def degree_bounds(self) -> list[DegreeBound]:
        product = self._composition.bidegree if self.down else (0, 1)
        theorem = "Bostan, Dumont and Salvy, Theorem 12, for the product of the small branches"
        return [DegreeBound(theorem, *joined(product, (1, 1)))]

    @cached_property
    def _branch(self) -> Branch:
        product: Rows = (
            self._composition.polynomial() if self.down else [fmpz_poly([-1]), fmpz_poly([1])]
        )
        sign = fmpz_poly([(-1) ** self.down * self._divisor.denom()])
        return Branch.select(annihilators.scaled(product, sign, self._divisor.numer()), self.exact)

    def branch(self) -> Branch:
        return self._branch

    def branch_seconds(self) -> float:
        return self._composition.seconds if self.down else 0.0


class Excursions(NonnegativeWalk):
    point = 0

    def _read_off(self, heights: Series, length: int) -> object:
        return heights[0]

    def _kept(self, heights: Series, length: int, remaining: int) -> Series:
        return heights.right_shift(self.down).truncate(max(remaining, 0) * self.down + 1)


class Meanders(NonnegativeWalk):
    point = 1

    def _read_off(self, heights: Series, length: int) -> object:
        return heights(1)

    def _kept(self, heights: Series, length: int, remaining: int) -> Series:
        return heights.right_shift(self.down)
