"""guess: equations from bare terms."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove import limits
from guessprove.algebra.operators.conversions import quotient_to_recurrence
from guessprove.algebra.operators.ore import translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import degree, from_table, primitive, to_table
from guessprove.errors import InputError
from guessprove.finders.formulas import products
from guessprove.finders.guesser import lattices, rational
from guessprove.finders.guesser.families import FAMILIES, PREDICTED
from guessprove.finders.guesser.guessing import Guess, Nothing, guess
from guessprove.finders.guesser.search import Scope
from guessprove.finders.guesser.sources import Given, View
from guessprove.jobs.solve import Report
from guessprove.notation.plain import shortened
from guessprove.results import KINDS, NAMES, Equation, Kind, Result
from guessprove.results.numbers import Rational, to_flint

# Without bounds on the shape, it is sought in this many terms, and must then fit all of them.
SEARCHED_TERMS = 6_000
_DIAGNOSED_TERMS = 600
_SHOWN_SHAPES = 12
_CONTINUED_TERMS = 300
_LONGEST_FORMULA = 1_000
_ASKED_EFFORT = 5
_FROM_RECURRENCE = "it was guessed from the terms that the recurrence gives"


@dataclass(frozen=True)
class Request:
    terms: tuple[Rational, ...]
    first_index: int = 0
    find: Sequence[Kind] | None = None
    max_order: int | None = None
    max_degree: int | None = None


def guess_equations(request: Request, report: Report) -> Result:
    if request.terms and not isinstance(request.terms[0], Rational):
        from guessprove.jobs import parametric_guess

        return parametric_guess.guess_equations(request, report)
    terms = list(map(to_flint, request.terms))
    if not terms:
        raise InputError("there are no terms")
    limits.require(len(terms), limits.TERMS, "the number of terms")
    limits.require(
        abs(request.first_index), limits.SINGULAR_INDEX * 5, "the size of the first index"
    )
    source = Given(fmpq_poly(terms))
    equations: list[Equation] = []
    notes: list[str] = []

    def result() -> Result:
        return Result(
            None,
            request.terms,
            tuple(equations),
            notes=tuple(notes),
            first_index=request.first_index,
        )

    recurrence = None
    for kind in (kind for kind in KINDS if request.find is None or kind in request.find):
        found = guess(kind, source, _scope(request))
        equation = _equation(kind, found, request) if isinstance(found, Guess) else None
        if equation is not None:
            equations.append(equation)
        else:
            notes.append(_ruled_out(kind, found))
        if kind == "recurrence" and isinstance(found, Guess):
            recurrence = found
        report(result())
    ratio = rational.quotient(terms, PREDICTED)
    simpler = _from_few_terms(ratio, terms, request, {e.kind: e for e in equations})
    if simpler:
        kept = {equation.kind: equation for equation in (*equations, *simpler)}
        equations[:] = (kept[kind] for kind in KINDS if kind in kept)
        notes[:] = (x for x in notes if not any(x.startswith(f"No {NAMES[k]}") for k in kept))
    if ratio and equations and request.first_index >= 0:
        formulas = products.for_series(ratio.equation(request.first_index))
        notes += [f"Conjecture: {x}" for x in formulas if len(x) < _LONGEST_FORMULA]
    if recurrence is not None or (not equations and len(terms) <= _DIAGNOSED_TERMS):
        notes += _suspects(terms, request.first_index, recurrence)
    if equations and request.first_index < 0 and request.find != ("recurrence",):
        notes.append(f"F is the sum of a(n) t^(n+{-request.first_index}).")
    return result()


def _by_quotient(
    ratio: rational.Quotient, terms: list[fmpq], request: Request, known: Mapping[Kind, Equation]
) -> Iterator[Equation | None]:
    """The approximant bases miss an unbalanced quotient, and prefer a recurrence of lower order."""
    count, least = len(terms), known.get("recurrence")
    if "algebraic" not in known:
        yield _equation("algebraic", Guess(ratio.equation(), count, ratio.spare_terms), request)
    constant = quotient_to_recurrence(ratio.equation())
    rows, start = constant.rows, constant.start
    if len(rows) > 1 and (
        least is None or rational.is_simpler(rows, from_table(least.coefficients))
    ):
        early = tuple(Recurrence(rows, 0).failures(terms, start))
        yield _equation("recurrence", Guess(rows, count, ratio.spare_terms, early, start), request)


def _by_lattice(terms: list[fmpq], request: Request) -> Iterator[Equation | None]:
    """The other equations then come from the terms that the recurrence gives."""
    work = lattices.USUAL_WORK * (_ASKED_EFFORT if request.find else 1)
    short = lattices.short_recurrence(terms, work, request.max_order, request.max_degree)
    if short is None:
        return
    recurrence, count = Recurrence(short.rows, 0), len(terms) + _CONTINUED_TERMS
    early = tuple(recurrence.failures(terms, len(terms) - recurrence.order))
    if own := _equation("recurrence", Guess(short.rows, len(terms), 0, early, len(terms)), request):
        yield replace(own, spare_terms=None, reason=short.evidence)
    longer = Given(fmpq_poly(recurrence.unroll(terms, count)))
    scope = Scope(count, 0, count, request.max_order, request.max_degree)
    for kind in (kind for kind in KINDS[:2] if kind in (request.find or KINDS)):
        found = guess(kind, longer, scope)
        if isinstance(found, Guess) and (other := _equation(kind, found, request)):
            yield replace(other, spare_terms=None, reason=_FROM_RECURRENCE)


def _from_few_terms(
    ratio: rational.Quotient | None,
    terms: list[fmpq],
    request: Request,
    known: Mapping[Kind, Equation],
) -> list[Equation]:
    wanted = request.find or KINDS
    if ratio:
        found = _by_quotient(ratio, terms, request, known)
    else:
        found = _by_lattice(terms, request) if "recurrence" in wanted and not known else iter(())
    return [
        e for e in found if e and e.kind in wanted and e.order <= (request.max_order or e.order)
    ]


def _scope(request: Request) -> Scope:
    count, order, bound = len(request.terms), request.max_order, request.max_degree
    searched = min(count, SEARCHED_TERMS) if order is None else count
    if order is not None and bound is not None:
        enough = (order + 2) * (bound + 2) + 2 * PREDICTED
        return Scope(count, min(enough, count) // 4, count, order, bound)
    return Scope(searched, 0, count, order, bound)


def _equation(kind: Kind, found: Guess, request: Request) -> Equation | None:
    """Numbered from the first index, unless that breaks the bounds that were asked for."""
    rows, start, first = found.rows, None, request.first_index
    if kind == "recurrence":
        start, late = _early_and_late(found)
        factor = math.prod((fmpz_poly([-n, 1]) for n in late), start=fmpz_poly([1]))
        rows, start = [translate(factor * row, -first) for row in rows], start + first
    elif first > 0:
        rows = primitive(FAMILIES[kind].inflate(rows, View(first)))
    if request.max_degree is not None and degree(rows) > request.max_degree:
        return None
    return Equation(
        kind,
        "conjectured",
        to_table(rows),
        start,
        None,
        found.spare_terms,
        "it was guessed from terms alone",
    )


def _early_and_late(found: Guess) -> tuple[int, list[int]]:
    """Failures at the very beginning move the start. Later ones become factors that vanish."""
    if len(found.rows) == 1:
        return max(found.exceptions, default=-1) + 1, []
    start = 0
    for n in found.exceptions:
        if n <= max(start + 1, found.first_nonzero + 1):
            start = n + 1
    return start, [n for n in found.exceptions if n >= start]


def _suspects(terms: list[fmpq], first_index: int, found: Guess | None) -> list[str]:
    """The terms whose change alone would make the recurrence hold without exceptions."""
    for dropped in (0, PREDICTED + 1) if found is None else ():
        count = len(terms) - dropped
        attempt = (
            guess("recurrence", Given(fmpq_poly(terms[:count])), Scope(count, 0, count))
            if count > 0
            else None
        )
        if isinstance(attempt, Guess):
            found = attempt
            break
    if found is None or len(found.rows) == 1:
        return []
    recurrence = Recurrence(found.rows, _early_and_late(found)[0])
    terms = list(terms)
    notes: list[str] = []
    stop = len(terms) - recurrence.order
    while (failures := recurrence.failures(terms, stop)) and len(notes) < 3:
        n, leading = failures[0], found.rows[-1](failures[0])
        index = n + recurrence.order
        if leading == 0:
            break
        stated = terms[index]
        terms[index] -= sum(row(n) * terms[n + i] for i, row in enumerate(found.rows)) / leading
        if Recurrence(found.rows, n).failures(terms, min(index + 1, stop)):
            return []
        notes.append(
            f"The term a({index + first_index}) = {shortened(stated)} looks wrong: with"
            f" {shortened(terms[index])} in its place, a simpler recurrence fits the"
            " terms around it."
        )
    return notes


def _ruled_out(kind: Kind, found: Guess | Nothing) -> str:
    sentence = f"No {NAMES[kind]} was found"
    if not isinstance(found, Nothing) or not found.ruled_out:
        return f"{sentence} that the terms support."
    shapes = found.ruled_out
    shown = shapes[:: -(-len(shapes) // _SHOWN_SHAPES)]
    pairs = ", ".join(f"({order}, {bound})" for order, bound in dict.fromkeys([*shown, shapes[-1]]))
    names = "(degree in F, degree in t)" if kind == "algebraic" else "(order, degree)"
    view = found.view
    subject = (
        ""
        if view == View()
        else f" for the terms at positions {view.shift}, {view.shift + view.step}, ..."
    )
    return f"{sentence} in {found.terms_used:,} terms. Ruled out{subject}, up to {names} = {pairs}."
