"""solve: the equations of a model, and a closed form where there is a simple one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from flint import fmpz_poly

from guessprove.algebra.polynomials.rows import degree
from guessprove.errors import InputError, NoProof
from guessprove.finders.formulas import combinations, products
from guessprove.models.base import Model
from guessprove.models.theory import is_algebraic
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.common import recurrence_of, rows_of, supplier
from guessprove.proofs.saved import CLOSED_FORM_SAMPLE
from guessprove.reading.claims import read_claim
from guessprove.reading.declarations import has_parameters
from guessprove.reading.library import Source
from guessprove.reading.models import ModelReading, read_model
from guessprove.results import KINDS, Asymptotics, ClosedForm, Equation, Kind, Result
from guessprove.results.numbers import Rational, all_to_python
from guessprove.routes.budget import ASKED, USUAL
from guessprove.routes.constant import constant_recurrence
from guessprove.routes.solver import Solver

Report = Callable[[Result], None]
Goal = Kind | Literal["asymptotics"]

_TRANSCENDENTAL = "No algebraic equation: the series is proved transcendental, by its asymptotics."
_SHOWN_TERMS = 20
_MAX_FORM_START = 200


def shown_terms(model: Model) -> tuple[Rational, ...]:
    """More of a sparse series, so that they still identify it."""
    for count in (_SHOWN_TERMS, 2 * _SHOWN_TERMS, 8 * _SHOWN_TERMS):
        if count <= model.cheap_terms and sum(map(bool, model.terms(count))) >= _SHOWN_TERMS // 3:
            return all_to_python(model.terms(count))
    return all_to_python(model.terms(min(_SHOWN_TERMS, model.affordable_terms)))


def first_shown(model: Model) -> tuple[Rational, ...]:
    """Before any equation is known that would make more of them cheap."""
    return all_to_python(model.terms(min(_SHOWN_TERMS, model.cheap_terms)))


def stated(reading: ModelReading, terms: tuple[Rational, ...]) -> Result:
    """A result that says only what the model is."""
    return Result(reading.typed, terms, strict_model=reading.strict, reading_notes=reading.notes)


@dataclass(frozen=True)
class Expansion:
    """Of the asymptotics: how many terms, and how many digits of a constant."""

    terms: int = 1
    digits: int = 40


def solve(
    source: Source,
    find: Sequence[Goal] | None,
    method: str,
    report: Report,
    expansion: Expansion = Expansion(),
) -> Result:
    if has_parameters(source.text):
        from guessprove.jobs import parametric

        return parametric.solve(source, find, method, report)
    reading = read_model(source)
    model = reading.model
    kinds = [kind for kind in KINDS if find is None or kind in find]
    solver = Solver(model, Checker(), method, USUAL if find is None else ASKED)
    bare = stated(reading, first_shown(model))

    def result() -> Result:
        equations = tuple(solver.found[kind] for kind in kinds if kind in solver.found)
        missing = (solver.missing[kind] for kind in kinds if kind in solver.missing)
        growth = bare.asymptotics and replace(
            bare.asymptotics,
            premises=tuple(p for p in bare.asymptotics.premises if p not in equations),
        )
        return replace(
            bare, equations=equations, notes=(*solver.notes, *missing), asymptotics=growth
        )

    solver.on_change = lambda: report(result())
    solver.on_change()
    is_asked = "asymptotics" in (find or ())
    order = solver.cheapest_first(kinds)
    # Transcendence spares the search for a polynomial that nothing promises.
    hopeful = [kind for kind in order if kind == "algebraic" and not is_algebraic(model)]
    for kind in (kind for kind in order if kind not in hopeful):
        solver.settle(kind)
    for kind in hopeful:
        with suppress(NoProof):
            if any(route.premise for route in solver.routes(kind)):
                solver.proved("ode")
                solver.proved("recurrence")
        growth = _growth(solver, expansion, is_asked=False)
        if growth and growth.transcendental:
            bare, solver.missing[kind] = replace(bare, asymptotics=growth), _TRANSCENDENTAL
        else:
            solver.settle(kind)
            bare = replace(
                bare, asymptotics=growth if find is None and kind not in solver.found else None
            )
    if is_asked or (find is None and bare.asymptotics is None):
        bare = replace(bare, asymptotics=_growth(solver, expansion, is_asked=is_asked))
    if (known := solver.found.get("recurrence")) and known.order > 1 and known.degree > 0:
        with suppress(NoProof):
            constant_recurrence(solver, if_simpler=True)
    proved = [equation for equation in result().equations if equation.status == "proved"]
    forms = tuple(_closed_forms(model, proved, solver.checker))
    return replace(result(), terms=shown_terms(model), closed_forms=forms)


def _growth(solver: Solver, expansion: Expansion, *, is_asked: bool) -> Asymptotics | None:
    from guessprove.routes import asymptotics

    try:
        found = asymptotics.growth(
            solver, asymptotics.Request(expansion.terms, expansion.digits, is_asked)
        )
    except NoProof as reason:
        solver.notes += [f"No asymptotics: {reason}."] * is_asked
        return None
    if sum(Fraction(1, estimate.modulus) for estimate in found.estimates) < 1 and is_asked:
        solver.notes.append(
            "On the other residue classes the dominant singularities seem to cancel."
        )
    return found if found.estimates else None


def _closed_forms(model: Model, proved: list[Equation], checker: Checker) -> Iterator[ClosedForm]:
    """At most one for F, and one for a(n)."""
    evidence = Evidence(model, CLOSED_FORM_SAMPLE, supplier(proved), checker)
    known = {equation.kind: equation for equation in proved}
    in_t = products.for_series(rows_of(known["algebraic"])) if "algebraic" in known else []
    for candidates in (in_t, _formulas_in_n(known, evidence) if "recurrence" in known else []):
        for claim in candidates:
            try:
                outcome = decision.decide(read_claim(Source(claim), 0, evidence).strict, evidence)
            except (InputError, NoProof):
                continue  # the other square root may be no power series
            if outcome.holds_from is not None:
                since = f" for n >= {outcome.holds_from}" if "a(n)" in claim else ""
                yield ClosedForm(claim + since)
                break


def _formulas_in_n(known: dict[Kind, Equation], evidence: Evidence) -> Iterator[str]:
    recurrence = recurrence_of(known["recurrence"])
    if (first := recurrence.reversible_from) >= _MAX_FORM_START:
        return
    if recurrence.order == 1:
        yield from products.for_terms(recurrence, evidence.terms(_MAX_FORM_START + 50))
    if degree(recurrence.rows) == 0:
        characteristic = fmpz_poly([row[0] for row in recurrence.rows])
        yield from combinations.for_constant_coefficients(characteristic, first, evidence.terms)
    elif "algebraic" in known and known["algebraic"].order == 1:
        top, bottom = rows_of(known["algebraic"])
        characteristic, first = fmpz_poly(bottom.coeffs()[::-1]), len(top)
        yield from combinations.for_constant_coefficients(characteristic, first, evidence.terms)
    if recurrence.order > 1:
        yield from combinations.for_hypergeometric_terms(recurrence.rows, first, evidence.terms)
