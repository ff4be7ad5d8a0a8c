"""From algebraic equations, with divisions and radicals, to one polynomial for each unknown."""

from collections.abc import Collection, Sequence

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, degree_in, factorisation
from guessprove.algebra.polynomials.rows import Rows, from_plane
from guessprove.evaluation.derivatives import derivative
from guessprove.evaluation.evaluator import is_radical
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Node


class _Reader(Fractions):
    """The variables are t, the unknowns, and one more for each radical."""

    wanted = "an algebraic equation"

    def __init__(self, unknowns: Sequence[str], radicals: int):
        count = 1 + len(unknowns) + radicals
        limits.require(count, limits.VARIABLES, "the number of unknowns and radicals")
        context = fmpz_mpoly_ctx.get(("x", count))
        names = ("t", *unknowns)
        super().__init__(context, dict(zip(names, map(Fraction.of, context.gens()), strict=False)))
        self.unknowns = unknowns
        self.roots: list[tuple[Fraction, int]] = []

    def __call__(self, node: Node) -> Fraction:
        found = derivative(node, self.unknowns)
        return self.meanings[found[0]] if found else super().__call__(node)

    def root(self, value: Fraction, index: int, node: Node) -> Fraction:
        if (value, index) not in self.roots:
            self.roots.append((value, index))
        return Fraction.of(self.context.gen(len(self.meanings) + self.roots.index((value, index))))


def eliminants(residuals: Sequence[Node], unknowns: Sequence[str]) -> list[Rows]:
    """For each unknown, a nonzero polynomial that vanishes at it in every solution."""
    radicals = {str(node) for residual in residuals for node in residual.walk() if is_radical(node)}
    reader = _Reader(unknowns, len(radicals))
    system = [reader(residual).numerator for residual in residuals]
    system += [
        (reader.root(value, index, residuals[0]) ** index - value).numerator
        for value, index in reader.roots
    ]
    found = []
    for position, name in enumerate(unknowns, 1):
        polynomial = eliminate(system, {0, position})
        if polynomial is None:
            raise residuals[0].error(
                f"elimination does not show that the equations determine {name}"
            )
        found.append(from_plane(polynomial, position, 0))
    return found


def eliminate(system: list[fmpz_mpoly], kept: Collection[int]) -> fmpz_mpoly | None:
    """A nonzero polynomial in the `kept` variables that vanishes at every solution, or None.

    Each solution lies on one factor of the pivot, so the factors are taken one at a time.
    """
    system = [polynomial for polynomial in system if not polynomial.is_zero()]
    if not system:
        return None
    others = [i for i in range(system[0].context().nvars()) if i not in kept]
    choices = [
        (degree_in(p, i), len(p), k, i)
        for k, p in enumerate(system)
        for i in others
        if degree_in(p, i) > 0
    ]
    for k, polynomial in enumerate(system):
        if all(choice[2] != k for choice in choices):
            return polynomial
    _, _, k, variable = min(choices)
    product, rest = system[k] ** 0, system[:k] + system[k + 1 :]
    for factor, _ in factorisation(system[k]):
        if degree_in(factor, variable) > 0:
            part = eliminate(
                [_resultant(polynomial, factor, variable) for polynomial in rest], kept
            )
        else:
            part = eliminate([*rest, factor], kept)
        if part is None:
            return None
        product *= part / part.gcd(product)
    return product


def _resultant(polynomial: fmpz_mpoly, pivot: fmpz_mpoly, variable: int) -> fmpz_mpoly:
    if degree_in(polynomial, variable) <= 0:
        return polynomial
    size = int(polynomial.total_degree() * pivot.total_degree())
    limits.require(size, 10 * limits.ELIMINATION_DEGREE, "the degree of a resultant")
    return polynomial.resultant(pivot, variable)
