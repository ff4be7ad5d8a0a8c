"""The equations of one model with parameters."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Recurrence
from guessprove.algebra.parametric.ring import N, Rows, Y
from guessprove.algebra.parametric.roots import Roots
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import LimitError, NoProof, Rejected
from guessprove.finders import at_values
from guessprove.finders.interpolation import TooManyValues, Values
from guessprove.language.syntax import FormulaError
from guessprove.models.parametric.base import Constructible, Family
from guessprove.models.parametric.catalytic import FixedPoint
from guessprove.models.parametric.explicit import Formula
from guessprove.models.parametric.sequences import Sequential
from guessprove.proofs.parametric import saved, sums
from guessprove.proofs.parametric.checker import Checker, from_ode
from guessprove.proofs.parametric.common import applied, outcome_of, recurrence_of
from guessprove.results import NAMES, Equation, Kind, Proof
from guessprove.results.decoding import Fields
from guessprove.results.numbers import table_to_text
from guessprove.results.parametric import ParametricEquation, functions, to_table

# Plain `solve` takes so many values for an equation that only follows from another.
USUAL_VALUES = 130
_HOPEFUL_TERMS = 150
_FITTED_TERMS = 16


@dataclass
class Solver:
    """Unless it `lowers`, any recurrence will do."""

    family: Family
    checker: Checker
    most_values: int = limits.PARAMETER_VALUES
    lowers: bool = True
    _outcomes: dict[Kind, Equation | NoProof] = field(default_factory=dict)

    def proved(self, kind: Kind) -> Equation:
        if kind not in self._outcomes:
            routes: dict[Kind, Callable[[], Equation]] = {
                "algebraic": self._polynomial,
                "ode": self._ode,
                "recurrence": self._recurrence,
            }
            try:
                self._outcomes[kind] = routes[kind]()
            except NoProof as reason:
                self._outcomes[kind] = reason
        if isinstance(outcome := self._outcomes[kind], NoProof):
            raise outcome
        return outcome

    def settled(self, kind: Kind) -> Equation | str:
        """A proved equation, else a conjecture, else a note that says why there is none."""
        try:
            return self.proved(kind)
        except TooManyValues as reason:
            more = f"; --find {kind} tries more" * (self.most_values < limits.PARAMETER_VALUES)
            return f"No {NAMES[kind]}: {reason}{more}."
        except NoProof as reason:
            why = str(reason)
        if not any(isinstance(outcome, Equation) for outcome in self._outcomes.values()):
            with suppress(NoProof):
                terms = partial(at_values.expanded, self.family.text, _HOPEFUL_TERMS)
                rows = at_values.equation(kind, terms, self._values, self.most_values)
                found = conjecture(
                    kind, rows, self.family.terms(_FITTED_TERMS), self.family.parameters
                )
                return replace(found, reason=why)
        return f"No {NAMES[kind]}: {why}."

    @property
    def _values(self) -> Values:
        return Values(len(self.family.parameters), are_whole=False)

    def _award(self, kind: Kind, rows: Rows, proof: Proof, start: int | None = None) -> Equation:
        if kind == "algebraic":
            first = Roots.isolating(ring.joined(rows, Y), self.family.series).first
            stated = list(map(str, functions(first, self.family.parameters)))
            proof = replace(proof, details={**proof.details, "initial_terms": stated})
        found = ParametricEquation.of(kind, rows, self.family.parameters, start)
        equation = replace(found, status="proved", proof=proof)
        try:
            self.checker.verify(self.family, equation)
        except Rejected as fault:
            raise NoProof(f"the interpolated equation was not confirmed: {fault}") from None
        return equation

    def _polynomial(self) -> Equation:
        family = self.family
        if isinstance(family, FixedPoint):
            from guessprove.routes.parametric import catalytic

            rows, details = catalytic.certificate(family, limits.PARAMETER_VALUES)
            return self._award("algebraic", rows, Proof("certificate", details))
        if isinstance(family, Constructible) and family.is_algebraic:
            rows = ring.primitive(ring.split(family.polynomial, Y))
            return self._award("algebraic", rows, Proof("direct"))
        rows = self._guessed("algebraic", recurrence_of(self.proved("recurrence")))
        return self._award("algebraic", rows, Proof("ode", premise=self.proved("ode")))

    def _ode(self) -> Equation:
        family = self.family
        if isinstance(family, Sequential):
            known = self.proved("recurrence")
            rows = self._guessed("ode", recurrence_of(known), is_promised=True)
            return self._award("ode", rows, Proof("recurrence", premise=known))
        if isinstance(family, Formula) and not family.is_algebraic:
            return self._award("ode", family.operator(), Proof("closure"))
        if not family.is_algebraic:
            raise NoProof("with parameters, only a diagonal in two variables is proved")
        known = self.proved("algebraic")
        assert isinstance(known, ParametricEquation)
        rows = at_values.resolvent(known, self.most_values)
        return self._award("ode", rows, Proof("polynomial", premise=known))

    def _recurrence(self) -> Equation:
        if isinstance(self.family, Sequential):
            known, proof = self._by_definition(self.family)
        else:
            known, proof = from_ode(ode := self.proved("ode")), Proof("ode", premise=ode)
        for rows in (*self._lower(known), known.rows):
            outcome = outcome_of(self.family, known, rows, 0)
            if outcome.ends:
                return self._award("recurrence", rows, proof, max(outcome.failures, default=-1) + 1)
        raise AssertionError("the known recurrence holds")

    def _by_definition(self, family: Sequential) -> tuple[Recurrence, Proof]:
        parts = tuple(
            Solver(part, self.checker, lowers=False).proved("recurrence")
            for part in family.parts.values()
        )
        keys = ("telescoper", "numerator", "denominator")
        try:
            certificates = [
                {
                    key: table_to_text(to_table(rows, N, family.parameters))
                    for key, rows in zip(
                        keys,
                        at_values.telescoper(family, index, limits.PARAMETER_VALUES),
                        strict=True,
                    )
                }
                for index in range(len(family.summands))
            ]
            of_sums = sums.recurrences(family, [Fields(c, "the certificate") for c in certificates])
            known = family.closure(of_sums, list(map(recurrence_of, parts)))
        except (FormulaError, Rejected) as reason:
            raise NoProof(str(reason)) from None
        if certificates:
            return known, Proof("sum", {"certificates": certificates}, parts=parts)
        return known, Proof("definition", parts=parts)

    def _lower(self, known: Recurrence) -> list[Rows]:
        """One of lower order, if the engine finds one at a value."""
        if self.lowers and known.order > 1:
            with suppress(NoProof, ZeroDivisionError):
                terms = self._unrolled(known, is_promised=True)
                if len(at_values.guessed("recurrence", terms, self._values[0]).rows) <= known.order:
                    return [at_values.equation("recurrence", terms, self._values, self.most_values)]
        return []

    def _unrolled(self, known: Recurrence, *, is_promised: bool) -> at_values.Terms:
        equation = ParametricEquation.of(
            "recurrence", known.rows, self.family.parameters, known.start
        )
        try:
            seeds = self.family.terms(known.regular_from + known.order)
        except LimitError as reason:
            raise NoProof(str(reason)) from None
        size = (equation.order + len(seeds) + 2) * (equation.degree + 3)
        count = max(_HOPEFUL_TERMS, 3 * size * is_promised)
        return partial(
            at_values.unrolled, equation, functions(seeds, self.family.parameters), count
        )

    def _guessed(self, kind: Kind, known: Recurrence, *, is_promised: bool = False) -> Rows:
        terms = self._unrolled(known, is_promised=is_promised)
        return at_values.equation(kind, terms, self._values, self.most_values)


def conjecture(
    kind: Kind, rows: Rows, terms: list[Fraction], parameters: tuple[str, ...]
) -> ParametricEquation:
    """From where it fits the terms. Raises NoProof if it does not."""
    start = None
    if kind == "recurrence":
        indices = range(len(terms) - len(rows) + 1)
        failures = (n for n in indices if not applied(rows, terms.__getitem__, n).is_zero())
        start = max(failures, default=-1) + 1
    found = ParametricEquation.of(kind, rows, parameters, start)
    if not saved.fits(found, terms, 0) or (start or 0) > len(terms) // 2:
        raise NoProof("the equations at values of the parameters do not come from one equation")
    return found
