"""The route to the differential equation of a constant term in any number of variables."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

from guessprove.algebra.integrals.integrand import Integrand
from guessprove.algebra.operators import conversions
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows
from guessprove.engine.settings import announce
from guessprove.errors import NoProof, Rejected
from guessprove.models.base import Model
from guessprove.models.theory import Integral, known_as
from guessprove.proofs.systems import verified_operator
from guessprove.results import Equation, Proof
from guessprove.results.decoding import Fields
from guessprove.routes.operators import lowest_ode
from guessprove.routes.task import Task

if TYPE_CHECKING:
    from guessprove.finders.systems.certificates import Search

Answer = TypeVar("Answer")

_ATTEMPTS = 3
# A guess from terms in several variables takes about so long, so a shorter proof is no extra cost.
_GUESS_SECONDS = 30
_QUICK_SECONDS = 5
_HOPELESS_SECONDS = 1e5


@dataclass(frozen=True)
class _Plan:
    search: "Search"
    integrand: int
    stride: int


@lru_cache(maxsize=8)
def _planned(model: Model) -> _Plan | NoProof:
    """For the integrand with the least forecast, or for the first one that is quick."""
    from guessprove.finders.systems.certificates import Search
    from guessprove.finders.systems.forms import smallest_form

    plans, failure = [], NoProof()
    for position, integrand in enumerate(known_as(Integral, model).integrands()):
        try:
            function, stride = integrand()
            form = smallest_form(function)
            search = Search(form.relations, form.residues)
            seconds = _seconds(search)
        except NoProof as reason:
            failure = reason
            continue
        plans.append(_Plan(search, position, stride))
        if seconds < _QUICK_SECONDS:
            break
    return min(plans, key=lambda plan: _seconds(plan.search), default=failure)


def _plan(task: Task) -> _Plan:
    if isinstance(found := _planned(task.model), NoProof):
        raise NoProof(*found.args)
    return found


def _seconds(search: "Search") -> float:
    """Fitted to random polynomials, whose operator takes longer than their system."""
    dimension = len(search.closure.basis)
    return 3e-7 * len(search.closure.used) * dimension**3 + 2e-7 * dimension**6


def seconds_past_a_guess(task: Task) -> float:
    try:
        return max(_seconds(_plan(task).search) - _GUESS_SECONDS, 0)
    except NoProof:
        return 0  # The route will say why at once.


def size(task: Task) -> str:
    return _size(_plan(task).search)


def _size(search: "Search") -> str:
    return (
        f"its proof needs a system of dimension {len(search.closure.basis)} with"
        f" {len(search.closure.used):,} relations, and about {_seconds(search):,.0f} s"
    )


def _announce(search: "Search") -> None:
    if _seconds(search) > _HOPELESS_SECONDS:
        announce(f"Too large: {_size(search)}.")
        raise NoProof(_size(search))
    if _seconds(search) > _GUESS_SECONDS:
        announce(f"A long job: {_size(search)}.")


def by_system(task: Task) -> Equation:
    plan = _plan(task)
    search = plan.search
    _announce(search)
    if _seconds(search) > _GUESS_SECONDS:
        task.conjecture("ode", task.budget.hopeful_terms)

    details: dict[str, Any] = {"integrand": plan.integrand}
    if derivation := known_as(Integral, task.model).derivation():
        details["derivation"] = derivation

    def prove(found: "Search") -> Equation:
        known = conversions.deflate_ode(found.telescoper, plan.stride)
        return lowest_ode(task, known, Proof("system", found.certificate() | details))

    return _first_that_holds(search, prove)


def telescoper(function: Fraction) -> tuple[Rows, dict[str, Any]]:
    """With no symmetry and no residue taken first, so that it serves every cycle."""
    from guessprove.algebra.integrals.relations import Relations
    from guessprove.algebra.integrals.symmetries import Symmetries
    from guessprove.finders.systems.certificates import Search

    integrand = Integrand.of(function)
    search = Search(Relations(integrand, Symmetries(integrand, [])))
    _announce(search)

    def verified(found: Search) -> tuple[Rows, dict[str, Any]]:
        certificate = found.certificate()
        return verified_operator(function, Fields(certificate, "the certificate")), certificate

    return _first_that_holds(search, verified)


def _first_that_holds(search: "Search", verified: Callable[["Search"], Answer]) -> Answer:
    for attempt in range(_ATTEMPTS):
        try:
            return verified(replace(search, attempt=attempt) if attempt else search)
        except Rejected:
            continue  # An entry vanished by chance at the first value of t.
    raise NoProof("the system that the primes suggest does not hold")
