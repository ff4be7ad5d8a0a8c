"""The commands, for a model with parameters."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import InputError, NoProof, Rejected
from guessprove.finders.formulas.parametric import formulas_for_series
from guessprove.finders.witnesses import with_values
from guessprove.language import syntax
from guessprove.models.parametric.base import Family
from guessprove.proofs.common import supplier
from guessprove.proofs.parametric import claims, saved
from guessprove.proofs.parametric.checker import Checker
from guessprove.reading.library import Library, Source
from guessprove.reading.parameters.claims import read_claim
from guessprove.reading.parameters.models import FamilyReading, read_family
from guessprove.results import KINDS, ClosedForm, Equation, Kind, Result
from guessprove.results.parametric import functions
from guessprove.routes.parametric.solver import USUAL_VALUES, Solver

Report = Callable[[Result], None]

_SHOWN_TERMS = 12
_FIRST_SAMPLE, _LONG_SAMPLE = 10, 24
# Past here, a catalytic equation is solved first, since its polynomial gives the terms far sooner.
_ITERATED_TERMS = 24


def _stated(reading: FamilyReading, terms: Sequence[Fraction]) -> Result:
    family = reading.family
    return Result(
        reading.typed,
        functions(terms, family.parameters),
        strict_model=reading.strict,
        reading_notes=reading.notes,
        parameters=family.parameters,
        excluded=tuple(family.excluded()),
    )


def _first(reading: FamilyReading, count: int) -> list[Fraction]:
    with reading.as_typed(), syntax.located(reading.strict):
        return reading.family.terms(count)


def terms(source: Source, first: int, stop: int, modulus: int | None) -> Result:
    if modulus is not None:
        raise InputError("terms with parameters cannot be taken modulo a prime")
    limits.require(stop, limits.PARAMETRIC_TERMS, "with parameters, the number of terms")
    reading = read_family(source)
    if stop > _ITERATED_TERMS and reading.family.is_algebraic:
        with suppress(NoProof):
            Solver(reading.family, Checker()).proved("algebraic")
    return replace(_stated(reading, _first(reading, stop)[first:]), first_index=first)


def _require_auto(method: str) -> None:
    if method != "auto":
        raise InputError("with parameters, the only method is 'auto'")


def solve(source: Source, find: Sequence[str] | None, method: str, report: Report) -> Result:
    _require_auto(method)
    if "asymptotics" in (find or ()):
        raise InputError("asymptotics depend on the parameters; give them values")
    reading = read_family(source)
    result = _stated(reading, _first(reading, _SHOWN_TERMS))
    solver = Solver(reading.family, Checker(), limits.PARAMETER_VALUES if find else USUAL_VALUES)
    kinds = [kind for kind in KINDS if find is None or kind in find]
    for kind in kinds if reading.family.is_algebraic else kinds[::-1]:
        report(result)
        with reading.as_typed(), syntax.located(reading.strict):
            found = solver.settled(kind)
        if isinstance(found, str):
            result = replace(result, notes=(*result.notes, found))
        else:
            ordered = sorted([*result.equations, found], key=lambda e: KINDS.index(e.kind))
            result = replace(result, equations=tuple(ordered))
    report(result)
    return replace(result, closed_forms=tuple(_closed_forms(solver, result.equations)))


def _closed_forms(solver: Solver, equations: Sequence[Equation]) -> Iterator[ClosedForm]:
    proved = [equation for equation in equations if equation.status == "proved"]
    supply, family = supplier(proved), solver.family
    for formula in (
        f for e in proved if not e._summary() for f in formulas_for_series(e, family.parameters)
    ):
        with suppress(InputError):  # the other square root may be no power series
            found = claims.decide(
                f"F = {formula}", family, saved.CLOSED_FORM_SAMPLE, supply, solver.checker
            )
            if found.decision.verdict == "proved":
                yield ClosedForm(f"F = {formula}")
                return


@dataclass
class _Supplier:
    checker: Checker
    solvers: dict[str, Solver] = field(default_factory=dict)
    supplied: dict[tuple[str, Kind], Equation] = field(default_factory=dict)

    def __call__(self, name: str, family: Family, kind: Kind) -> Equation:
        solver = self.solvers.setdefault(family.text, Solver(family, self.checker, lowers=False))
        self.supplied[name, kind] = solver.proved(kind)
        return self.supplied[name, kind]


def prove(source: Source, claim: str, offset: int, method: str, report: Report) -> Result:
    _require_auto(method)
    subject, supply = read_family(source, offset), _Supplier(Checker())
    reading = read_claim(Source(claim, source.library), offset, subject)
    bare = _stated(subject, _first(subject, _FIRST_SAMPLE))
    bare = replace(bare, reading_notes=(*subject.notes, *reading.notes))

    def result(sample: int, chosen: claims.Supply) -> Result:
        with reading.as_typed():
            found = claims.decide(reading.strict, subject.family, sample, chosen, supply.checker)
        supplied = supply.supplied.items()
        others = tuple(replace(e, sequence=name) for (name, _), e in supplied if name != "a")
        decision = replace(found.decision, claim=claim, offset=offset, other_equations=others)
        return replace(
            bare,
            equations=tuple(e for (name, _), e in supplied if name == "a"),
            decision=with_values(decision, found, subject.family),
            excluded=tuple(found.excluded),
        )

    report(result(_FIRST_SAMPLE, supplier(())))
    final = result(_FIRST_SAMPLE, supply)
    return result(_LONG_SAMPLE, supply) if final.verdict == "undecided" else final


def check(result: Result, library: Library) -> Result:
    """The strict statement must be established, and so must what was typed."""
    checker, stated = Checker(), result.decision
    if result.model is None or result.strict_model is None:
        if (result.model, result.strict_model) != (None, None):
            raise Rejected("a result with parameters needs both its model and its strict model")
        saved.check_result(result, checker)
        return replace(result, reading_notes=())
    with syntax.located(result.strict_model):
        saved.check_result(result, checker)
    subject = read_family(Source(result.model, library), stated.offset if stated else 0)
    typed = replace(result, strict_model=subject.strict)
    notes = subject.notes
    if stated:
        reading = read_claim(Source(stated.claim, library), stated.offset, subject)
        typed, notes = (
            replace(typed, decision=replace(stated, reading=reading.strict)),
            (*notes, *reading.notes),
        )
    if typed != result:
        raise Rejected("what was typed reads as another statement than the one that is proved")
    return replace(result, reading_notes=notes)
