"""The one way to a proved equation."""

import math
from collections.abc import Callable
from dataclasses import replace

from guessprove.algebra.algebraic.branches import isolating_terms
from guessprove.algebra.polynomials.rows import from_table, to_plane
from guessprove.errors import InputError, LimitError, Rejected
from guessprove.models.base import Model
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.theory import (
    Integral,
    reduction_steps,
)
from guessprove.proofs import (
    catalytic,
    catalytic_systems,
    closure,
    construction,
    degree_bound,
    difference,
    differential,
    invariants,
    sums,
    systems,
)
from guessprove.proofs.common import details, recurrence_of, require, rows_of
from guessprove.results import Equation

METHODS: dict[tuple[str, str], Callable[[Model, Equation], None]] = {
    ("algebraic", "bound"): degree_bound.check,
    ("algebraic", "direct"): construction.check,
    ("algebraic", "certificate"): catalytic.check,
    ("algebraic", "matrix_certificate"): catalytic_systems.check,
    ("algebraic", "invariants"): invariants.check,
    ("algebraic", "ode"): differential.check_polynomial_by_ode,
    ("ode", "telescoper"): differential.check_by_telescoper,
    ("ode", "system"): systems.check,
    ("ode", "polynomial"): differential.check_by_polynomial,
    ("ode", "recurrence"): differential.check_by_recurrence,
    ("ode", "closure"): closure.check_ode,
    ("recurrence", "closure"): closure.check_recurrence,
    ("recurrence", "substitution"): closure.check_by_substitution,
    ("recurrence", "sum"): sums.check,
    ("recurrence", "ode"): difference.check_by_ode,
    ("recurrence", "polynomial"): difference.check_by_polynomial,
    ("recurrence", "definition"): difference.check_by_definition,
    ("recurrence", "section"): difference.check_by_section,
}


class Checker:
    """Remembers what it has verified, since the equations of a result build on each other."""

    def __init__(self) -> None:
        self._verified: list[tuple[str, Equation]] = []

    def award(self, model: Model, candidate: Equation) -> Equation:
        equation = replace(candidate, status="proved", spare_terms=None, reason=None)
        self.verify(model, equation)
        return equation

    def verify(self, model: Model, equation: Equation) -> None:
        """Raises Rejected, or NoProof where a hypothesis of the method fails."""
        equation = replace(equation, sequence=None)
        if (model.text, equation) not in self._verified:
            self._verify(model, equation)
            self._verified.append((model.text, equation))
        if equation.kind != "algebraic":
            model.satisfies(
                rows_of(equation) if equation.kind == "ode" else recurrence_of(equation)
            )

    def _verify(self, model: Model, equation: Equation) -> None:
        proof = equation.proof
        if equation.status != "proved" or proof is None:
            raise Rejected(f"the {equation.kind} equation has no proof")
        require_well_formed(equation)
        require(
            equation.start is None or equation.start >= 0, "a recurrence cannot start before n = 0"
        )
        check = METHODS.get((equation.kind, proof.method))
        if check is None:
            raise Rejected(
                f"'{proof.method[:40]}' is no way to prove an equation of kind {equation.kind}"
            )
        if proof.premise is not None:
            self.verify(premise_subject(model, proof.method), proof.premise)
        try:
            subjects = closure.parts_of(model, equation) if proof.parts else ()
            require(len(subjects) == len(proof.parts), "the proof has other parts than the model")
            for subject, part in zip(subjects, proof.parts, strict=True):
                self.verify(subject, part)
            check(model, equation)
            _check_description(model, equation)
        except LimitError:
            raise
        except InputError as fault:
            raise Rejected(f"the proof is incomplete: {fault}") from None


def premise_subject(model: Model, method: str) -> Model:
    return model.inner if method == "section" and isinstance(model, Subsequence) else model


def require_well_formed(equation: Equation) -> None:
    common = math.gcd(*(c for row in equation.coefficients for c in row))
    require(common != 0, "the equation is zero")
    require(common == 1, "the coefficients of the equation have a common factor")
    require(
        equation.kind != "algebraic" or equation.order > 0,
        "the series does not occur in the equation",
    )


def _check_description(model: Model, equation: Equation) -> None:
    """What a proof says for its reader must be true too."""
    proof = details(equation)
    if "steps" in proof.data:
        require(
            proof.strings("steps") == tuple(reduction_steps(model)),
            "the stated steps are not those that reduce the model",
        )
    if "derivation" in proof.data:
        require(
            isinstance(model, Integral) and proof.get("derivation", str) == model.derivation(),
            "the stated derivation is not that of the model",
        )
    if "eliminant" in proof.data:
        eliminant = to_plane(from_table(proof.table("eliminant")))
        require(
            equation.kind == "algebraic" and (eliminant % to_plane(rows_of(equation))).is_zero(),
            "the polynomial does not divide the eliminant",
        )
    if equation.kind == "algebraic":
        stated = proof.rationals("initial_terms")
        needed = isolating_terms(rows_of(equation), model.exact)
        require(len(stated) >= len(needed), f"it takes {len(needed)} terms to single out the root")
        require(stated == model.terms(len(stated)), "the initial terms are not those of the series")
