"""From a model to the statement of its growth: proved where it can be, and else conjectured."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from flint import fmpq, fmpz_mpoly_ctx

from guessprove.algebra.asymptotics.estimates import Estimate
from guessprove.algebra.asymptotics.regular import Irregular
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, acb, arb
from guessprove.algebra.numbers.constants import PI, Constant
from guessprove.algebra.operators import closure
from guessprove.errors import NoProof
from guessprove.finders.asymptotics import formal, recognition
from guessprove.finders.asymptotics.writing import decimal, written
from guessprove.models.base import Model
from guessprove.models.theory import is_algebraic
from guessprove.proofs import asymptotics as theory
from guessprove.proofs.claims.evidence import Evidence
from guessprove.results import Asymptotics, Equation, Kind
from guessprove.results import asymptotics as stated
from guessprove.routes.budget import GLANCE
from guessprove.routes.task import Task

# Unless they are asked for, asymptotics come only from equations with so few coefficients.
_CHEAP: dict[Kind, int] = {"algebraic": 100, "ode": 60, "recurrence": 40}
_LONGEST_PERIOD = 2


@dataclass(frozen=True)
class Request:
    terms: int = 1
    digits: int = 40
    is_asked: bool = False


def growth(task: Task, request: Request) -> Asymptotics:
    """Raises NoProof. Unless it is asked for, it uses only equations that are at hand."""
    used: dict[Kind, Equation] = {}

    def supply(_: str, model: Model, kind: Kind) -> Equation:
        if not request.is_asked:
            known = task.found.get(kind)
            if known is None or known.status != "proved":
                raise NoProof("no equation is proved")
            if (known.order + 1) * (known.degree + 1) > _CHEAP[kind]:
                raise NoProof("the equations are large")
        budget = task.budget
        task.budget = budget if kind != "algebraic" or is_algebraic(model) else GLANCE
        try:
            return used.setdefault(kind, task.proved(kind))
        finally:
            task.budget = budget

    evidence = Evidence(task.model, 0, supply, task.checker)
    is_known = (known := task.found.get("algebraic")) is not None and known.status == "proved"
    is_known = is_known and not is_algebraic(task.model)
    try:
        estimates, by_polynomial = _analysed(evidence, request, is_known)
    except Irregular as reason:
        return Asymptotics(
            tuple(_formal(evidence, request, str(reason))), request.terms, request.digits
        )
    return Asymptotics(
        tuple(_stated(e, request) for e in estimates if e.terms or not e.doubt),
        request.terms,
        request.digits,
        tuple(
            (f"{z.real:.9g}", f"{z.imag * (abs(z.imag) > 1e-12 * abs(z)):.9g}")
            for z in theory.singularities(estimates)
        ),
        theory.is_transcendental(estimates),
        by_polynomial,
        tuple(used.values()),
    )


def _analysed(
    evidence: Evidence, request: Request, has_polynomial: bool
) -> tuple[list[Estimate], bool]:
    """A polynomial makes the constants exact, so it is sought where the growth allows one."""
    analyse = partial(theory.analyse, evidence, request.terms, request.digits)
    if has_polynomial:
        with suppress(NoProof):
            return analyse(exactly=True), True
    found = analyse()
    if request.is_asked and not theory.is_transcendental(found) and any(map(_may_be_exact, found)):
        with suppress(NoProof):
            return analyse(exactly=True), True
    return found, False


def _may_be_exact(estimate: Estimate) -> bool:
    if not estimate.terms or estimate.terms[0].constant.root:
        return estimate.doubt is not None
    likely = _likely(estimate)
    return not (likely and theory.is_impossible(replace(estimate.terms[0], constant=likely)))


@lru_cache(maxsize=8)
def _likely(estimate: Estimate) -> Constant | None:
    """A closed form for a first constant that is only a ball."""
    if not estimate.terms or estimate.oscillates or (first := estimate.terms[0]).constant.root:
        return None
    power = first.power.rational or fmpq(0)
    own = Constant.of(power - power.floor() or 1).gamma() ** -1
    with balls.bits(formal.BITS):
        return recognition.closed_form(
            first.constant.ball().real, own, first.rate.root.degree if first.rate.root else 1
        )


def _stated(estimate: Estimate, request: Request) -> stated.Estimate:
    write, likely = partial(written, digits=request.digits), _likely(estimate)
    return stated.Estimate(
        "conjectured" if estimate.doubt else "proved",
        estimate.modulus,
        estimate.residue,
        tuple(
            stated.Term(write(t.constant), write(t.rate), write(t.power), t.log)
            for t in estimate.terms
        ),
        str(estimate.factorial),
        likely_constant=write(likely) if likely else None,
        reason=estimate.doubt,
    )


def _formal(evidence: Evidence, request: Request, reason: str) -> Iterator[stated.Estimate]:
    recurrence = evidence.recurrence()
    for modulus in range(1, _LONGEST_PERIOD + 1):
        terms, found = evidence.terms(modulus * (formal.TERMS + 1)), []
        for residue in range(modulus):
            term = closure.Term("a", recurrence, modulus, residue)
            own = closure.sequence_annihilator(fmpz_mpoly_ctx.get(("x", 2)).gen(1), [term])
            if not any(terms[residue::modulus][-own.order - 1 :]):
                found.append(stated.Estimate("conjectured", modulus, residue, (), reason=reason))
                continue
            with balls.bits(formal.BITS):
                if fit := formal.fitted(own.rows, terms[residue::modulus], request.terms):
                    estimate = _from_formal(*fit, request)
                    found.append(replace(estimate, modulus=modulus, residue=residue, reason=reason))
        if len(found) == modulus:
            yield from found
            return
    raise NoProof(f"{reason}, and no real formal solution fits the terms")


def _from_formal(solution: formal.Formal, constant: Ball, request: Request) -> stated.Estimate:
    d, digits = solution.ramification, request.digits

    def number(value: Ball) -> Constant:
        rounded = value.real * arb(1, arb(2) ** (-formal.BITS // 2))
        exact = (
            recognition.algebraic(rounded, min(2 * solution.rate.degree, 8))
            if not value.is_zero()
            else Constant.of(0)
        )
        return exact or Constant.inside(acb(rounded))

    power, rate = number(solution.logs[d]), written(Constant.of(solution.rate), digits)
    stretch = [
        stated.Term(written(number(c), digits), "1", str(fmpq(d - j, d)), 0)
        for j, c in enumerate(solution.logs[:d])
        if not c.is_zero()
    ]
    tail = [(j, c) for j, c in enumerate(solution.tail()) if abs(c) > arb(2) ** -200][
        : request.terms
    ]
    terms = (
        stated.Term(
            decimal(acb(c.real * constant), digits), rate, written(power - fmpq(j, d), digits), 0
        )
        for j, c in tail
    )
    own = (Constant.atom(PI) * 2) ** (-solution.factorial / 2)
    likely = recognition.closed_form(constant, own, solution.rate.degree)
    return stated.Estimate(
        "conjectured",
        1,
        0,
        tuple(terms),
        str(solution.factorial),
        stated.Estimate("proved", 1, 0, tuple(stretch)).formula,
        written(likely, digits) if likely else None,
    )
