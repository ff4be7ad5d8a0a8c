"""gf(formula) with special functions in it."""

from collections.abc import Sequence

from guessprove.algebra.algebraic.radicals import NotASeries
from guessprove.algebra.polynomials.rows import Rows
from guessprove.algebra.series import Field, Series
from guessprove.evaluation.special.formulas import Specials
from guessprove.language.syntax import Call
from guessprove.models.arguments import only_formula
from guessprove.models.base import Model
from guessprove.models.explicit.model import ExplicitModel, not_a_series
from guessprove.models.theory import ByOdes


class Transcendental(ByOdes):
    affordable_terms = 300

    def __init__(self, call: Call):
        super().__init__(call)
        formula = only_formula(call, call.children, "gf(formula)")
        self.value = Specials()(formula)
        try:
            self.terms(4)
        except NotASeries as reason:
            raise not_a_series(formula, reason) from None

    def _cheap_by_definition(self) -> int:
        return 64

    def expand(self, count: int, field: Field) -> Series:
        if field.prime:
            return field.collect(list(map(field.scalar, self.terms(count))))
        return self.value.expand(count)

    def closure(self, operators: Sequence[Rows]) -> Rows:
        return self.value.operator()


class AlgebraicAfterAll(ExplicitModel):
    """As with a reversion or a derivative."""

    def __init__(self, call: Call):
        super().__init__(call)
        value = Transcendental(call).value.algebraic
        assert value is not None
        self.root = value.power_series()


def special(call: Call) -> Model:
    model = Transcendental(call)
    return model if model.value.algebraic is None else AlgebraicAfterAll(call)
