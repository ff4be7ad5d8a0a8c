"""The one way to a proved equation with parameters. The theorems are those over Q."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from guessprove.algebra.algebraic.extension import Differential
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Recurrence, determining_terms, on_coefficients
from guessprove.algebra.parametric.ring import Rows
from guessprove.algebra.parametric.roots import Roots, irreducible_factors
from guessprove.errors import InputError, LimitError, Rejected
from guessprove.models.parametric.base import Constructible, Family
from guessprove.models.parametric.explicit import Formula
from guessprove.models.parametric.sequences import Sequential
from guessprove.proofs.common import details, premise, require
from guessprove.proofs.parametric import catalytic, sums
from guessprove.proofs.parametric.common import outcome_of, polynomial_of, recurrence_of, rows_of
from guessprove.results import Equation
from guessprove.results.parametric import values_of


def _by_construction(family: Family, equation: Equation) -> None:
    if not isinstance(family, Constructible):
        raise Rejected("no direct construction gives the polynomial of this series")
    require(
        polynomial_of(equation) in (family.polynomial, -family.polynomial),
        "the polynomial is another",
    )


def _annihilates_roots(operator: Rows, equation: Equation) -> bool:
    field = Differential(polynomial_of(equation))
    return ring.total(field.root_derivative(i) * row for i, row in enumerate(operator)).is_zero()


def _polynomial_by_ode(family: Family, equation: Equation) -> None:
    """A root that solves the equation, and agrees with the series past its indicial roots."""
    operator = rows_of(premise(equation, "ode"))
    require(_annihilates_roots(operator, equation), "its roots do not solve the equation")
    root = Roots.isolating(polynomial_of(equation), family.series)
    count = determining_terms(operator)
    require(
        root.count == 1 and root.series.terms(count) == family.terms(count), "no root is the series"
    )


def _ode_by_polynomial(_: Family, equation: Equation) -> None:
    known = premise(equation, "algebraic")
    require(_annihilates_roots(rows_of(equation), known), "the operator leaves a remainder")


def _ode_by_closure(family: Family, equation: Equation) -> None:
    is_same = isinstance(family, Formula) and family.operator() == ring.primitive(rows_of(equation))
    require(is_same, "closure gives another operator")


def _ode_by_recurrence(family: Family, equation: Equation) -> None:
    rows, shift = on_coefficients(rows_of(equation))
    outcome = outcome_of(family, recurrence_of(premise(equation, "recurrence")), rows, -shift)
    require(not outcome.failures, "the series does not solve the differential equation")


def _follows(family: Family, known: Recurrence, equation: Equation) -> None:
    stated = recurrence_of(equation)
    for n in outcome_of(family, known, stated.rows, stated.start).failures:
        raise Rejected(f"the recurrence fails at n = {n}")


def from_ode(equation: Equation) -> Recurrence:
    rows, _ = on_coefficients(rows_of(equation))
    return Recurrence(ring.primitive(rows), ring.past_roots(ring.content(rows)))


def _recurrence_by_ode(family: Family, equation: Equation) -> None:
    _follows(family, from_ode(premise(equation, "ode")), equation)


def _recurrence_by_definition(family: Family, equation: Equation) -> None:
    if not isinstance(family, Sequential) or equation.proof is None:
        raise Rejected("this series is not defined by a formula for its terms")
    parts = equation.proof.parts
    require(all(part.kind == "recurrence" for part in parts), "each part needs a recurrence")
    of_sums = sums.recurrences(family, details(equation).objects("certificates"))
    _follows(family, family.closure(of_sums, list(map(recurrence_of, parts))), equation)


METHODS: dict[tuple[str, str], Callable[[Family, Equation], None]] = {
    ("algebraic", "direct"): _by_construction,
    ("algebraic", "certificate"): catalytic.check,
    ("algebraic", "ode"): _polynomial_by_ode,
    ("ode", "polynomial"): _ode_by_polynomial,
    ("ode", "closure"): _ode_by_closure,
    ("ode", "recurrence"): _ode_by_recurrence,
    ("recurrence", "ode"): _recurrence_by_ode,
    ("recurrence", "definition"): _recurrence_by_definition,
    ("recurrence", "sum"): _recurrence_by_definition,
}


class Checker:
    def __init__(self) -> None:
        self._verified: list[tuple[str, Equation]] = []

    def verify(self, family: Family, equation: Equation) -> None:
        """Raises Rejected, or NoProof where a hypothesis of the method fails."""
        equation = replace(equation, sequence=None)
        if (family.text, equation) not in self._verified:
            try:
                self._verify(family, equation)
            except LimitError:
                raise
            except InputError as fault:
                raise Rejected(f"the proof is incomplete: {fault}") from None
            self._verified.append((family.text, equation))
        if equation.kind == "algebraic":
            family.continue_as(Roots.isolating(polynomial_of(equation), family.series).series)

    def _verify(self, family: Family, equation: Equation) -> None:
        proof = equation.proof
        if equation.status != "proved" or proof is None:
            raise Rejected(f"the {equation.kind} equation has no proof")
        require_well_formed(equation)
        require((equation.start or 0) >= 0, "a recurrence cannot start before n = 0")
        require((equation.kind, proof.method) in METHODS, "that is no way to prove this equation")
        require(not {"steps", "derivation"} & proof.details.keys(), "the proof has strange fields")
        if proof.premise is not None:
            self.verify(family, proof.premise)
        parts: Sequence[Family] = []
        if isinstance(family, Sequential) and proof.method in ("definition", "sum"):
            parts = list(family.parts.values())
        require(len(parts) == len(proof.parts), "the proof has other parts than the model")
        for subject, part in zip(parts, proof.parts, strict=True):
            self.verify(subject, part)
        if equation.kind == "algebraic":
            polynomial = polynomial_of(equation)
            require(
                irreducible_factors(polynomial) in ([polynomial], [-polynomial]),
                "the polynomial is not irreducible",
            )
        METHODS[equation.kind, proof.method](family, equation)
        if equation.kind == "algebraic":
            stated = values_of(details(equation).functions("initial_terms", family.parameters))
            require(
                stated == family.terms(len(stated)), "the initial terms are not those of the series"
            )
            require(
                Roots.starting(polynomial, stated).count == 1, "they do not single out the root"
            )


def require_well_formed(equation: Equation) -> None:
    rows = rows_of(equation)
    require(rows[-1], "the equation ends in a zero row")
    require(
        equation.kind != "algebraic" or len(rows) > 1, "the series does not occur in the equation"
    )
