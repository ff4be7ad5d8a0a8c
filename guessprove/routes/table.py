"""Every route to an equation. A new family or method is its own files, and one row here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from guessprove.finders.telescopers import TELESCOPERS
from guessprove.models.base import Model
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.models.formulas.model import Formula, Implicit, Summation
from guessprove.models.iterated.model import Iterated
from guessprove.models.quadrant.kinds import ZeroOrbitSum
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.theory import (
    ByOdes,
    ByRecurrences,
    Constructible,
    Integral,
    Recursive,
    has_telescoper,
    is_algebraic,
)
from guessprove.results import KINDS, Equation, Kind
from guessprove.routes import catalytic, formulas, operators, polynomial, quadrant, systems
from guessprove.routes.task import Task


@dataclass(frozen=True)
class Need:
    """If it has a description, a method that needs this is an error for any other model."""

    holds: Callable[[Model], bool]
    description: str | None = None


@dataclass(frozen=True)
class Route:
    """A route is taken if one of its `methods` is asked for; "auto" stands for all the others.

    `forecast` is in seconds. With a `premise` it may use that equation, and the route comes last.
    """

    gives: Kind
    needs: Need
    methods: tuple[str, ...]
    run: Callable[[Task], Equation]
    premise: Kind | None = None
    forecast: Callable[[Task], float] = lambda _: 0.0
    # Why a route is not taken, when its forecast is past the budget.
    too_large: Callable[[Task], str] = lambda _: "it is predicted to take long"
    # Whether a guess may then still find the equation.
    or_guess: bool = False


def _is(*families: type[Model]) -> Callable[[Model], bool]:
    return lambda model: isinstance(model, families)


ALGEBRAIC = Need(is_algebraic)
CONSTRUCTIBLE = Need(lambda model: isinstance(model, Constructible) and is_algebraic(model))
FIXED_POINT = Need(_is(DiscreteDifferential), "dde(...) models of the form F = f(u) + t*Q")
REGULAR = Need(_is(CatalyticSystem), "dde(...) models")
ITERATED = Need(_is(Iterated))
ZERO_ORBIT_SUM = Need(_is(ZeroOrbitSum))
NO_GROUP = Need(lambda model: type(model) is Quadrant)
ONE_RESIDUE = Need(has_telescoper, "models that are residues of a rational function")
INTEGRAL = Need(_is(Integral), "diagonals, residues and constant terms")
MANY_RESIDUES = Need(lambda model: isinstance(model, Integral) and not is_algebraic(model))
ODE_FIRST = Need(lambda model: ALGEBRAIC.holds(model) or _is(Integral, ByOdes)(model))
RECURRENCE_FIRST = Need(
    lambda model: _is(Recursive, Subsequence, Formula)(model) and not INTEGRAL.holds(model)
)
D_FINITE = Need(
    lambda model: (
        RECURRENCE_FIRST.holds(model) or MANY_RESIDUES.holds(model) or isinstance(model, ByOdes)
    )
)
RECURSIVE = Need(_is(Recursive))
BY_ODES, BY_RECURRENCES = Need(_is(ByOdes)), Need(_is(ByRecurrences))
SUM, IMPLICIT = Need(_is(Summation)), Need(_is(Implicit))
ANY_FORMULA = Need(lambda model: type(model) is Formula)
SECTION = Need(_is(Subsequence))

_AUTO = ("auto",)
_GROEBNER = (
    *(m + on for m in ("duplication", "elimination", "geometry") for on in ("", ":t", ":z0")),
    "practical",
)
_BY_POLYNOMIAL = ("auto", "bound", "direct", "polynomial", "certificate", *_GROEBNER)

# fmt: off
ROUTES = (
    #     gives         needs             methods                  run
    Route("algebraic",  ALGEBRAIC,        ("bound",),              polynomial.by_bound),
    Route("algebraic",  ALGEBRAIC,        ("direct",),             polynomial.direct),
    Route("algebraic",  CONSTRUCTIBLE,    _AUTO,                   polynomial.direct,
          forecast=polynomial.direct_seconds, too_large=polynomial.predicted_size),
    Route("algebraic",  CONSTRUCTIBLE,    _AUTO,                   polynomial.if_small,
          forecast=polynomial.guess_seconds),
    Route("algebraic",  REGULAR,          ("auto", "certificate"), catalytic.system_by_guess),
    Route("algebraic",  FIXED_POINT,      ("auto", "certificate"), catalytic.by_guess),
    Route("algebraic",  FIXED_POINT,      _GROEBNER,               catalytic.by_groebner_bases),
    Route("algebraic",  ZERO_ORBIT_SUM,   _AUTO,                   quadrant.by_invariants),
    Route("algebraic",  D_FINITE,         _AUTO,                   polynomial.by_ode, "ode"),

    Route("ode",        ONE_RESIDUE,      ("auto", *TELESCOPERS),  operators.ode_by_telescoper),
    Route("ode",        INTEGRAL,         ("system",),             systems.by_system),
    Route("ode",        MANY_RESIDUES,    _AUTO,                   systems.by_system,
          forecast=systems.seconds_past_a_guess, too_large=systems.size, or_guess=True),
    Route("ode",        BY_ODES,          _AUTO,                   formulas.ode_by_closure),
    Route("ode",        ALGEBRAIC,        _BY_POLYNOMIAL,          operators.ode_by_polynomial,
          "algebraic", forecast=operators.resolvent_seconds, too_large=operators.large_resolvent),
    Route("ode",        RECURRENCE_FIRST, _AUTO,                   operators.ode_by_recurrence,
          "recurrence"),

    Route("recurrence", RECURSIVE,        _AUTO,                   operators.by_definition),
    Route("recurrence", SECTION,          _AUTO,                   operators.by_section),
    Route("recurrence", SUM,              _AUTO,                   formulas.by_zeilberger),
    Route("recurrence", BY_RECURRENCES,   _AUTO,                   formulas.recurrence_by_closure),
    Route("recurrence", IMPLICIT,         _AUTO,                   formulas.by_substitution),
    Route("recurrence", ANY_FORMULA,      _AUTO,                   formulas.without_proof),
    Route("recurrence", ODE_FIRST,        _AUTO,                   operators.by_ode, "ode"),

    *(Route(kind,       ITERATED,         _AUTO,                   catalytic.only_iterated)
      for kind in KINDS),
    *(Route(kind,       NO_GROUP,         _AUTO,      partial(quadrant.without_group, kind))
      for kind in KINDS),
)
# fmt: on

METHODS = tuple(dict.fromkeys(method for route in ROUTES[::-1] for method in route.methods))
