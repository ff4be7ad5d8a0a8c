"""The three kinds of equation, as problems for the approximant basis."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from flint import fmpz_poly, nmod_mpoly_ctx, nmod_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.algebraic.branches import slope_valuation
from guessprove.algebra.approximants import images
from guessprove.algebra.approximants.basis import relations
from guessprove.algebra.approximants.images import ModularRows
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array
from guessprove.algebra.operators import conversions, ore
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, primitive
from guessprove.algebra.series import Field, Series
from guessprove.finders.guesser.sources import View
from guessprove.proofs import fitting
from guessprove.results import Kind

# The right gcd of this many relations is, in all likelihood, that of all of them.
RELATIONS_COMBINED = 4
# The last terms must follow from the equation, or it could be hiding a wrong one.
PREDICTED = 3


def as_integers(rows: ModularRows) -> Rows:
    return [fmpz_poly(list(map(int, row.coeffs()))) for row in rows]


class Family(ABC):
    kind: Kind
    first_point: int | None = None

    @abstractmethod
    def matrix(self, terms: Array, width: int, prime: int) -> Array:
        """The `width` series, or sequences, that the coefficients multiply."""

    def conditions(self, count: int, width: int) -> int:
        return count - width + 1

    def relations(self, terms: Array, width: int, bound: int, prime: int) -> list[Array]:
        return relations(self.matrix(terms, width, prime), bound, prime, self.first_point)

    @abstractmethod
    def reduce(self, found: Sequence[Array], terms: Array, prime: int) -> ModularRows:
        """The smallest equation that the relations imply."""

    @abstractmethod
    def exceptions(self, rows: Rows, terms: Series, count: int) -> list[int] | None:
        """None unless the equation fits the terms and predicts the last ones.

        A recurrence may still fail at a few n, which are listed.
        """

    @abstractmethod
    def inflate(self, rows: Rows, view: View) -> Rows:
        """From an equation for g, one for t^shift g(t^step)."""

    @abstractmethod
    def of_polynomial(self, polynomial: fmpz_poly, denominator: int) -> Rows:
        """The equation of a series with finitely many terms."""


class Algebraic(Family):
    kind = "algebraic"

    def matrix(self, terms: Array, width: int, prime: int) -> Array:
        powers = np.zeros((width, len(terms)))
        powers[0, 0], powers[1] = 1, terms
        done = 2
        while done < width:
            more = min(done - 1, width - done)
            powers[done : done + more] = arrays.multiply(
                powers[1 : 1 + more], powers[done - 1], prime
            )
            done += more
        return powers

    def conditions(self, count: int, width: int) -> int:
        return count

    def reduce(self, found: Sequence[Array], terms: Array, prime: int) -> ModularRows:
        relation = images.least(found, prime)
        context = nmod_mpoly_ctx.get(("y", "t"), modulus=prime)
        entries: dict[tuple[int, ...], int] = {
            (int(i), int(j)): int(relation[i, j]) % prime for i, j in np.argwhere(relation)
        }
        known = Field(prime).collect(arrays.to_integers(terms, prime))

        def closeness(rows: ModularRows) -> int:
            residual = series.evaluate(as_integers(rows), known, len(terms))
            return len(terms) if residual.is_zero() else series.valuation(residual)

        factors = []
        for factor, _ in context.from_dict(entries).factor()[1]:
            table = np.zeros([int(d) + 1 for d in factor.degrees()])
            for (i, j), c in factor.to_dict().items():
                table[int(i), int(j)] = int(c)
            factors.append(images.to_rows(table, prime))
        return (
            factors[0]
            if len(factors) == 1
            else max(factors, key=closeness, default=[nmod_poly([1], prime)])
        )

    def exceptions(self, rows: Rows, terms: Series, count: int) -> list[int] | None:
        isolated = (
            len(rows) > 1 and slope_valuation(rows, terms.truncate, count) < count - PREDICTED
        )
        return (
            []
            if isolated and fitting.first_misfit(self.kind, rows, 0, terms, count) is None
            else None
        )

    def inflate(self, rows: Rows, view: View) -> Rows:
        spread = [row.inflate(view.step) for row in rows]
        return annihilators.scaled(spread, fmpz_poly([1]).left_shift(view.shift), fmpz_poly([1]))

    def of_polynomial(self, polynomial: fmpz_poly, denominator: int) -> Rows:
        return primitive([-polynomial, fmpz_poly([denominator])])


class _Linear(Family):
    algebra: ore.Algebra

    def reduce(self, found: Sequence[Array], terms: Array, prime: int) -> ModularRows:
        least, *others = (
            images.to_rows(relation, prime) for relation in found[:RELATIONS_COMBINED]
        )
        for other in others:
            least = self.algebra.gcrd(other, least)
        return primitive(least)


class Differential(_Linear):
    kind = "ode"
    algebra = ore.DIFFERENTIAL

    def matrix(self, terms: Array, width: int, prime: int) -> Array:
        length = self.conditions(len(terms), width)
        derivatives = np.empty((width, length))
        for i in range(width):
            derivatives[i] = terms[:length]
            terms = arrays.reduce(terms[1:] * np.arange(1, len(terms)), prime)
        return derivatives

    def exceptions(self, rows: Rows, terms: Series, count: int) -> list[int] | None:
        indicial = series.field_of(terms).series(conversions.indicial(rows)[1])
        predicts = all(indicial(n) != 0 for n in range(count - PREDICTED, count))
        return (
            []
            if predicts and fitting.first_misfit(self.kind, rows, 0, terms, count) is None
            else None
        )

    def inflate(self, rows: Rows, view: View) -> Rows:
        return conversions.inflate_ode(rows, view.step, view.shift)

    def of_polynomial(self, polynomial: fmpz_poly, denominator: int) -> Rows:
        return primitive([-polynomial.derivative(), polynomial]) or [fmpz_poly([1])]


class Recurrent(_Linear):
    kind = "recurrence"
    algebra = ore.SHIFT
    first_point = 0

    def matrix(self, terms: Array, width: int, prime: int) -> Array:
        return np.lib.stride_tricks.sliding_window_view(terms, self.conditions(len(terms), width))

    def exceptions(self, rows: Rows, terms: Series, count: int) -> list[int] | None:
        field, stop = series.field_of(terms), count - len(rows) + 1
        failures = Recurrence(rows, 0).failures(series.coefficients(terms, count), stop, field)
        leading = field.series(rows[-1])
        last = range(stop - PREDICTED, stop)
        if any(n in failures or leading(n) == 0 for n in last) or len(rows) == 1:
            return None
        late = [n for position, n in enumerate(failures) if n > position + len(rows)]
        return failures if len(late) <= 3 * len(rows) and 2 * len(failures) <= count else None

    def inflate(self, rows: Rows, view: View) -> Rows:
        return conversions.inflate_recurrence(rows, view.step, view.shift)

    def of_polynomial(self, polynomial: fmpz_poly, denominator: int) -> Rows:
        return [fmpz_poly([1])]


FAMILIES: dict[Kind, Family] = {f.kind: f for f in (Algebraic(), Differential(), Recurrent())}
