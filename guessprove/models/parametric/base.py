"""What every model with parameters provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from flint import fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring, roots, streams
from guessprove.algebra.parametric.ring import PARAMETERS, RING
from guessprove.algebra.parametric.streams import Stream
from guessprove.algebra.polynomials.fractions import Fraction, factorisation
from guessprove.evaluation.rational import Fractions
from guessprove.language import trees
from guessprove.language.syntax import Call, Listing, Name, Node
from guessprove.models.arguments import listed
from guessprove.notation.parametric import fraction_text


class Family(ABC):
    """`call` is without the declaration. `divisors` are all that its definition divides by."""

    series: Stream
    # Whether it is expected to be. This only guides the search.
    is_algebraic = False

    def __init__(self, call: Call, parameters: Sequence[str]):
        self.call, self.parameters = call, tuple(parameters)
        self.text = str(declared(call, parameters))
        self.scalar = Fractions(RING, ring.named(parameters))
        self.divisors: list[Fraction] = []

    def terms(self, count: int) -> list[Fraction]:
        limits.require(count, limits.PARAMETRIC_TERMS, "with parameters, the number of terms")
        return self.series.terms(count)

    def term(self, index: int) -> Fraction:
        limits.require(index, limits.PARAMETRIC_TERMS, "with parameters, the index of a term")
        return self.series[index]

    def continue_as(self, series: Stream) -> None:
        """For a checker, once this is proved to be the series: its terms are far cheaper."""
        self.series = series

    def excluded(self) -> list[str]:
        """The model is defined at every value of the parameters at which none of these is zero."""
        return excluded_by(self.divisors, self.parameters)

    def scalars(self, node: Node | None) -> list[Fraction]:
        """Those of a list, such as start=[1, q]."""
        values = list(map(self.scalar, listed(node)))
        self.divisors += [Fraction.of(value.denominator) for value in values]
        return values

    def at(self, point: ring.Point) -> str:
        """The strict model over Q."""
        values = (trees.fraction(value, self.call.at) for value in point)
        return str(trees.substituted(self.call, dict(zip(self.parameters, values, strict=True))))


class Constructible(Family):
    is_algebraic = True

    @abstractmethod
    def eliminant(self) -> fmpz_mpoly:
        """A nonzero polynomial in y and t that vanishes at the series. May raise NoProof."""

    @cached_property
    def polynomial(self) -> fmpz_mpoly:
        return streams.survivor(roots.irreducible_factors(self.eliminant()), self.series)


def declared(call: Call, parameters: Sequence[str]) -> Call:
    names = Listing(call.at, tuple(Name(call.at, (), name) for name in parameters))
    return replace(call, children=(*call.children, trees.keyword("parameters", names)))


def excluded_by(divisors: Iterable[Fraction], parameters: Sequence[str]) -> list[str]:
    factors = (factor for value in divisors for factor, _ in factorisation(value.numerator))
    own = (Fraction.of(factor) for factor in factors if ring.involves(factor, PARAMETERS))
    return list(dict.fromkeys(fraction_text(factor, parameters) for factor in own))
