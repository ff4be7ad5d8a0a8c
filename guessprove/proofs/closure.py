"""Proofs from the equations of a model's parts, which the checker has verified already.

Theorem (substitution). Let a formula give each term from the earlier ones. A sequence that starts
with the right terms, and leaves no residual in the formula, is the one that it defines.
"""

from collections.abc import Sequence

from guessprove.algebra.polynomials.rows import trim
from guessprove.models.base import Model
from guessprove.models.formulas.model import Implicit
from guessprove.models.theory import ByOdes, ByRecurrences, Composite, known_as
from guessprove.proofs import difference, differential
from guessprove.proofs.common import recurrence_of, require, rows_of
from guessprove.results import Equation, Kind


def parts_of(model: Model, equation: Equation) -> Sequence[Model]:
    """The models that the parts of its proof are about."""
    if equation.proof and equation.proof.method == "substitution" and equation.start is not None:
        require(trim(rows_of(equation)) == rows_of(equation), "the last coefficient is zero")
        return [known_as(Implicit, model).residual(recurrence_of(equation))]
    return known_as(Composite, model).parts


def _parts(model: Model, equation: Equation, kind: Kind) -> Sequence[Equation]:
    parts = equation.proof.parts if equation.proof else ()
    wanted = [kind] * len(parts_of(model, equation))
    require([part.kind for part in parts] == wanted, f"each part needs an equation of kind {kind}")
    return parts


def check_recurrence(model: Model, equation: Equation) -> None:
    given = list(map(recurrence_of, _parts(model, equation, "recurrence")))
    known = known_as(ByRecurrences, model).closure(given)
    difference.check_right_factor(model, known, recurrence_of(equation))


def check_ode(model: Model, equation: Equation) -> None:
    known = known_as(ByOdes, model).closure(list(map(rows_of, _parts(model, equation, "ode"))))
    differential.check_right_factor(model, known, rows_of(equation))


def check_by_substitution(model: Model, equation: Equation) -> None:
    [part], [residual] = _parts(model, equation, "recurrence"), parts_of(model, equation)
    count = differential.within_reach(recurrence_of(part).seeds)
    require(not any(residual.terms(count)), "the sequence of this recurrence leaves a residual")
    # That sequence follows the recurrence only past its first terms, so those are tested too.
    recurrence = recurrence_of(equation)
    stop = max(recurrence.regular_from, len(known_as(Implicit, model).start))
    failures = recurrence.failures(model.terms(stop + recurrence.order), stop)
    require(not failures, f"the recurrence fails at n = {failures[:1] and failures[0]}")
