"""residue(Q, x, ...) and constant_term(Q, x, ...), expanded in Q((x))((y))...((t)).

With n in its exponents, Q has no t, and its residue is the term a(n).
"""

import math

from flint import fmpq, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE
from guessprove.algebra.residues.iterated import Derivation, iterated_residue
from guessprove.algebra.residues.periods import PeriodSum
from guessprove.algebra.residues.reduced_forms import initial_term
from guessprove.algebra.series import QQ
from guessprove.algebra.series.growth import lifted_terms
from guessprove.errors import NoProof
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Name, Node
from guessprove.models.arguments import (
    declared_names,
    split_arguments,
)
from guessprove.models.diagonals import powers
from guessprove.models.diagonals.roots_as_residues import without_radicals
from guessprove.models.diagonals.table import Table
from guessprove.models.diagonals.tabulated import TabulatedModel


class Residue(TabulatedModel):
    def __init__(self, call: Call):
        super().__init__(call)
        positional, named = split_arguments(call, ["variable"])
        if len(positional) < 2:
            raise call.error(f"expected {call.name}(formula, x, ...)")
        formula, *integrated = positional
        limits.require(len(positional), limits.VARIABLES, "the number of variables")
        names = declared_names([*integrated, named.get("variable", Name(call.at, (), "t"))])
        evaluator = Fractions.in_variables(names)
        weight = evaluator.number(fmpq(1))
        if call.name == "constant_term":
            weight /= math.prod(evaluator.context.gens()[:-1], start=evaluator.context.constant(1))
        self.function = _integrand(formula, evaluator, weight)
        roots = self.function.context.nvars() - len(names)
        self.variables = [f"the radical {k}" for k in range(roots, 0, -1)] + names[:-1]
        if len(self.variables) > 1 and not self.function.is_zero():
            from guessprove.models.diagonals.lattice import Lattice

            self.direct = Lattice.of(self.function) or _as_table(self.function, 0)
        if self._has_pole():
            raise formula.error("the result has a pole at t = 0, so it is not a power series")

    def integrand(self) -> tuple[Fraction, int]:
        return self.function, 1

    def derive(self) -> Derivation:
        if len(self.variables) > 1:
            return iterated_residue(self.function, self.variables, 1)
        return Derivation(
            PeriodSum.single(self.function.substitute(list(map(Fraction.of, PLANE.gens())))), ()
        )

    def _has_pole(self) -> bool:
        pole = int(min(exponents[-1] for exponents in self.function.denominator.monoms()))
        if not pole:
            return False
        if self.direct is None:
            return not self.periods().shifted(pole, QQ, pole).is_zero()
        if not isinstance(self.direct, Table):
            return any(self.direct.terms(0, -pole))
        table = _as_table(self.function, pole)
        limits.require_memory(table.memory(pole), "the polar part")
        return any(lifted_terms(table.expand, table.growth(), pole))


def _integrand(formula: Node, rational: Fractions, weight: Fraction) -> Fraction:
    meanings = dict(rational.meanings)
    if powers.has_index(formula):
        if "n" in meanings:
            raise formula.error("n is the index here, so it cannot be a variable too")
        meanings.popitem()
    try:
        return without_radicals(formula, meanings, weight)
    except NoProof as reason:
        raise formula.error(f"this radical is not supported: {reason}") from None


def _as_table(function: Fraction, shift: int) -> Table:
    """The residue times t^shift, as a line of coefficients of a rational power series.

    Relative to the initial term, the last nonzero exponent of each monomial is positive. Adding
    to each exponent a large enough multiple of the later ones makes all of them nonnegative.
    """
    context = function.context
    count = context.nvars()
    smallest_first = range(count - 1, -1, -1)
    parts = (function.numerator, function.denominator)
    starts = [initial_term(part, smallest_first)[0] for part in parts]
    relative = [
        [int(e - s) for e, s in zip(exponents, start, strict=True)]
        for part, start in zip(parts, starts, strict=True)
        for exponents in part.monoms()
    ]
    weights = [0] * count

    def moved(exponents: list[int]) -> list[int]:
        result = list(exponents)
        for axis in reversed(range(count - 1)):
            result[axis] += weights[axis] * sum(result[axis + 1 :])
        return result

    for axis in reversed(range(count - 1)):
        images = list(map(moved, relative))
        weights[axis] = max([0, *(-(e[axis] // sum(e[axis + 1 :])) for e in images if e[axis] < 0)])

    def regular(part: fmpz_mpoly, start: tuple[int, ...]) -> fmpz_mpoly:
        return context.from_dict(
            {
                tuple(moved([int(e - s) for e, s in zip(exponents, start, strict=True)])): c
                for exponents, c in part.to_dict().items()
            }
        )

    wanted = [-1] * (count - 1) + [-shift]
    offsets = moved([int(w - a + b) for w, a, b in zip(wanted, *starts, strict=True)])
    slopes = moved([0] * (count - 1) + [1])
    return Table(Fraction.of(*map(regular, parts, starts)), tuple(slopes), tuple(offsets))
