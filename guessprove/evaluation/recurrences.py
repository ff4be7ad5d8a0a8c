"""A formula in n read as a linear recurrence, with closed forms on its right side."""

from collections.abc import Mapping, Sequence

from flint import fmpz_mpoly_ctx, fmpz_poly

from guessprove.algebra.operators import closure
from guessprove.algebra.operators.closure import Term
from guessprove.algebra.operators.ore import SHIFT, translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.fractions import univariate
from guessprove.evaluation.sequences import SequenceFormulas
from guessprove.language.syntax import Node


class LinearRecurrence:
    """The numerator is unit * (the sum of rows[i](n) a(n + lowest + i)) + forcing.

    The unit is a product of closed forms that came from denominators. The forcing may have terms
    of the `others`, whose names sort after a.
    """

    def __init__(self, formula: Node, others: Sequence[str] = ()):
        self.formulas = formulas = SequenceFormulas([formula], ("a", *others))
        own = [index for index in formulas.indices if index.sequence == "a"]
        count, polynomial = len(own), formulas.fractions[0].numerator
        slopes = [polynomial.derivative(i + 1) for i in range(count)]
        units = {exponents[1:] for slope in slopes for exponents in slope.monoms()}
        if (
            len(units) != 1
            or any(min(units)[: len(formulas.indices)])
            or formulas.is_conditional
            or any(index.slope != 1 for index in own)
        ):
            raise formula.error(
                "the recurrence must be linear in a(n), a(n-1), ..., with coefficients"
                " rational in n"
            )
        self._unit = min(units)[len(formulas.indices) :]
        self._forcing = polynomial.subs({i + 1: 0 for i in range(count)})
        self.lowest, self.highest = own[0].shift, own[-1].shift
        self.rows = [fmpz_poly()] * (self.highest - self.lowest + 1)
        for index, slope in zip(own, slopes, strict=True):
            self.rows[index.shift - self.lowest] = univariate(slope)
        if self.rows[-1].is_zero():
            raise formula.error("the last term of the recurrence cancels")
        for form, power in zip(formulas.closed, self._unit, strict=True):
            if power and form.recurrence.order == 0:
                raise formula.error("the coefficient of the last term is zero for all large n")
            if power and not form.is_hypergeometric:
                raise formula.error("the last term is divided or multiplied by a sum of powers")

    def homogeneous(self, first: int, others: Mapping[str, Recurrence] | None = None) -> Recurrence:
        """A recurrence with no right side, given that the formula is 0 from n = `first` on."""
        rows, start = self.rows, max(first, self.formulas.settled_from)
        if not self._forcing.is_zero():
            removal = self._removal(others or {})
            rows, start = SHIFT.multiply(removal.rows, rows), max(start, removal.start)
        return Recurrence(
            [translate(row, -self.lowest) for row in rows], max(start + self.lowest, 0)
        )

    def _removal(self, others: Mapping[str, Recurrence]) -> Recurrence:
        """A recurrence for forcing / unit. A reciprocal has the rows of its form reversed."""
        terms = [Term(str(k), form.recurrence) for k, form in enumerate(self.formulas.closed)]
        terms += [
            Term(
                f"1/{t.sequence}", Recurrence(t.recurrence.rows[::-1], t.recurrence.reversible_from)
            )
            for t in terms
        ]
        given = [i for i in self.formulas.indices if i.sequence != "a"]
        terms += [Term(i.sequence, others[i.sequence], i.slope, i.shift) for i in given]
        monomials, count = {}, len(self.formulas.indices)
        for (in_n, *exponents), c in self._forcing.to_dict().items():
            net = [e - u for e, u in zip(exponents[count:], self._unit, strict=True)]
            closed = *(max(e, 0) for e in net), *(max(-e, 0) for e in net)
            monomials[(in_n, *closed, *exponents[count - len(given) : count])] = c
        return closure.sequence_annihilator(
            fmpz_mpoly_ctx.get(("x", len(terms) + 1)).from_dict(monomials), terms
        )
