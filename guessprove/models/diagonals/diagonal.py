"""diag(R): the coefficients of a rational power series along a line of exponents."""

import math
from collections.abc import Sequence

from flint import fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, constant_term
from guessprove.algebra.polynomials.rows import PLANE
from guessprove.algebra.residues.iterated import Derivation, iterated_residue
from guessprove.algebra.residues.periods import Period, PeriodSum
from guessprove.evaluation.evaluator import integer
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Equation, Node
from guessprove.models.arguments import (
    declared_names,
)
from guessprove.models.diagonals.table import Table
from guessprove.models.diagonals.tabulated import TabulatedModel
from guessprove.models.theory import (
    DegreeBound,
)


def read_diagonal(call: Call) -> tuple[Node, list[str], list[int]]:
    """The formula, its variables and their slopes."""
    if not call.children:
        raise call.error("expected diag(formula, x, y) or diag(formula, x=2, y=1)")
    formula, *declared = call.children
    limits.require(len(declared), limits.VARIABLES, "the number of variables")
    variables = declared_names([d.children[0] if isinstance(d, Equation) else d for d in declared])
    slopes = [integer(d.children[1], "a slope") if isinstance(d, Equation) else 1 for d in declared]
    for node, slope in zip(declared, slopes, strict=True):
        if not 0 <= slope <= limits.STEP:
            raise node.error(f"a slope must be between 0 and {limits.STEP}")
    if variables and not any(slopes):
        raise call.error("at least one slope must be positive")
    return formula, variables, slopes


def substitution(slopes: Sequence[int], pivot: int) -> tuple[list[Fraction], Fraction]:
    """Images of the variables, and a weight, that make the diagonal a residue in the others.

    With slopes p, put x_i = y_i^(p_pivot) and x_pivot = t / prod y_i^(p_i). For coprime slopes a
    monomial is free of the y_i exactly when it lies on the line, where it becomes t^(n p_pivot).
    """
    count = max(len(slopes), 2)
    context = PLANE if count == 2 else fmpz_mpoly_ctx.get(("x", count))
    *others, t = map(Fraction.of, context.gens())
    images = [y ** slopes[pivot] for y in others[: len(slopes) - 1]]
    for y, slope in zip(others, [*slopes[:pivot], *slopes[pivot + 1 :]], strict=False):
        t /= y**slope
    images.insert(pivot, t)
    return images, math.prod(others, start=Fraction.constant(context, 1)) ** -1


def pivots(slopes: Sequence[int]) -> list[int]:
    """The variables of least positive slope: the series is then expanded in the fewest terms."""
    least = min(slope for slope in slopes if slope)
    return [i for i, slope in enumerate(slopes) if slope == least]


class Diagonal(TabulatedModel):
    """The slopes are coprime."""

    def __init__(self, call: Call):
        super().__init__(call)
        formula, self.variables, slopes = read_diagonal(call)
        self.slopes = slopes or [1]
        self.function = Fractions.in_variables(self.variables)(formula)
        if constant_term(self.function.denominator) == 0:
            raise formula.error(
                "the denominator vanishes at the origin, so this is not a power series"
            )
        if len(slopes) > 2:
            self.direct = Table(self.function, tuple(slopes), (0,) * len(slopes))

    def _integrand(self, pivot: int) -> Fraction:
        images, weight = substitution(self.slopes, pivot)
        return self.function.substitute(images) * weight

    def integrand(self) -> tuple[Fraction, int]:
        pivot = pivots(self.slopes)[-1]
        return self._integrand(pivot), self.slopes[pivot]

    def derive(self) -> Derivation:
        choices = pivots(self.slopes)
        stride = self.slopes[choices[0]]
        if len(self.slopes) <= 2:
            integrand = min(map(self._integrand, choices), key=lambda f: Period(f).small)
            return Derivation(PeriodSum.single(integrand, stride), ())
        pivot = choices[-1]
        names = [name for i, name in enumerate(self.variables) if i != pivot]
        found = iterated_residue(self._integrand(pivot), names, stride)
        return Derivation(
            found.periods, (f"{self.variables[pivot]} is replaced using t", *found.steps)
        )

    def degree_bounds(self) -> list[DegreeBound]:
        bounds = super().degree_bounds()
        if len(self.slopes) == 2 and all(self.slopes):
            bounds.append(self._theorem_18())
        return bounds

    def _theorem_18(self) -> DegreeBound:
        """For F(x^q, y^p), whose plain diagonal is the sloped one in t^(pq)."""
        p, q = self.slopes
        top, bottom = (
            self.function.numerator.inflate([q, p]),
            self.function.denominator.inflate([q, p]),
        )
        radical = math.prod((f for f, _ in bottom.factor_squarefree()[1]), start=bottom**0)
        dx, dy = (int(d) for d in map(max, top.degrees(), bottom.degrees()))
        sx, sy = map(int, radical.degrees())
        below = int(max(i - j for i, j in radical.monoms()))
        above = int(max(j - i for i, j in radical.monoms()))
        in_f = math.comb(below + above, below)
        height = 2 * dx * (dx + dy + 1) + dx - 2 * (dx - sx) * (dx - sx + dy - sy + 1)
        return DegreeBound("Bostan, Dumont and Salvy, Theorem 18", height * in_f // (p * q), in_f)
