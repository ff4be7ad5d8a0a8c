"""What follows when a series is a sum of residues in one variable."""

from abc import abstractmethod
from functools import cached_property

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.residues.iterated import Derivation
from guessprove.algebra.residues.period_polynomial import PeriodPolynomial
from guessprove.algebra.residues.periods import PeriodSum
from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.growth import Growth
from guessprove.errors import NoProof
from guessprove.models.theory import (
    DegreeBound,
    Periodic,
)


class PeriodModel(Periodic):
    @abstractmethod
    def derive(self) -> Derivation:
        """Raises NoProof outside the class that reduces to one variable."""

    @cached_property
    def _derivation(self) -> Derivation | NoProof:
        try:
            return self.derive()
        except NoProof as reason:
            return reason

    def _derived(self) -> Derivation:
        if isinstance(self._derivation, NoProof):
            raise NoProof(*self._derivation.args)
        return self._derivation

    @property
    def reducible(self) -> bool:
        return isinstance(self._derivation, Derivation)

    def periods(self) -> PeriodSum:
        return self._derived().periods

    def steps(self) -> tuple[str, ...]:
        return self._derived().steps

    def expand(self, count: int, field: Field) -> Series:
        return self.periods().expand(count, field)

    def growth(self) -> Growth | None:
        period = self.periods().rational if self.reducible else None
        return period.growth().section(0, self.periods().stride) if period else None

    @cached_property
    def _polynomial(self) -> PeriodPolynomial:
        return PeriodPolynomial(self.periods())

    def degree_bounds(self) -> list[DegreeBound]:
        theorem = "Bostan, Dumont and Salvy, Theorems 8 and 12"
        return [DegreeBound(theorem, *self._polynomial.bidegree())]

    @cached_property
    def _branch(self) -> Branch:
        return self._polynomial.branch()

    def branch(self) -> Branch:
        return self._branch

    def branch_seconds(self) -> float:
        compositions = self._polynomial.compositions
        in_t, in_f = self._polynomial.bidegree()
        resultants = 1e-10 * float(min(in_t * in_f, 10**50)) ** 2 if len(compositions) > 1 else 0
        return sum(composition.seconds for composition in compositions) + resultants
