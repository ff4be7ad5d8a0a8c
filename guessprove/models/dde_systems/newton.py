"""The one solution of the symmetric system, by Newton's iteration."""

from collections.abc import Sequence

from flint import fmpz_mpoly

from guessprove.algebra import series
from guessprove.algebra.polynomials.dense import over_series
from guessprove.algebra.series import QQ, Field, Series, implicit
from guessprove.models.dde_systems.origin import Irregular, Origin
from guessprove.models.dde_systems.symmetric import Symmetric, at_origin


class Solution:
    """Raises Irregular unless the theorem of `symmetric.py` applies."""

    def __init__(self, origin: Origin):
        self.origin, self.form = origin, origin.form
        self.start = at_origin(origin)
        # A search asks for more and more terms modulo one prime, so the last state is kept, and
        # so is that over Q.
        self._states: dict[Field, tuple[Symmetric[Series], list[Series], int]] = {}
        try:
            self.coordinates(2, QQ)
        except ZeroDivisionError:
            raise Irregular("the equations at t = 0 do not determine the unknown values") from None
        for divisor, node in self.form.divisors:
            if not origin.is_seen_nonzero(divisor):
                raise Irregular(f"the divisor {str(node)[:40]} is zero there")

    def coordinates(self, precision: int, field: Field) -> list[Series]:
        if field not in self._states:
            first = Symmetric(self.form, field.series), [field.series([c]) for c in self.start], 1
            self._states = {f: state for f, state in self._states.items() if f == QQ} | {
                field: first
            }
        system, point, known = self._states[field]

        def residuals(values: Sequence[Series], count: int) -> list[Series]:
            return system.residuals(values, over_series(field, count))

        for _, wanted in series.doublings(precision):
            if wanted > known:
                point, known = implicit.refined(residuals, point, known, wanted), wanted
        self._states[field] = system, point, known
        return [c.truncate(precision) for c in point]

    def value(self, polynomial: fmpz_mpoly, precision: int, field: Field) -> Series:
        """Of a polynomial in z and t."""
        point = self.coordinates(precision, field)
        return self._states[field][0].in_values(polynomial, point, over_series(field, precision))
