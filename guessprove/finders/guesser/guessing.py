"""Search, lift, and test the lifted equation against the terms modulo unrelated primes."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from guessprove.algebra import series
from guessprove.algebra.approximants import images
from guessprove.algebra.modular.primes import small_primes, unforeseeable_primes
from guessprove.algebra.polynomials.rows import Rows, to_table
from guessprove.algebra.series import Field, Series
from guessprove.errors import UnluckyPrime
from guessprove.finders.guesser.plans import solve_modulo
from guessprove.finders.guesser.search import Scope, Search, Shape
from guessprove.finders.guesser.sources import Given, Source, View
from guessprove.results import Kind

_ATTEMPTS = 3


@dataclass(frozen=True)
class Guess:
    """It fits the first `terms_used` terms, except that a recurrence fails at `exceptions`."""

    rows: Rows
    terms_used: int
    spare_terms: int
    exceptions: tuple[int, ...] = ()
    first_nonzero: int = 0


@dataclass(frozen=True)
class Nothing:
    """No equation has at most the order and degree of one of these pairs, for the view's series."""

    ruled_out: tuple[tuple[int, int], ...]
    terms_used: int
    view: View


def guess(kind: Kind, source: Source, scope: Scope) -> Guess | Nothing:
    """An attempt fails only if its first prime was unlucky."""
    nothing = Nothing((), 0, View())
    for attempt in range(_ATTEMPTS):
        primes = small_primes(attempt + int.from_bytes(_fingerprint(source)[:3]))
        search, shape = _search(kind, source, scope, primes)
        if search.is_polynomial():
            outcome = _polynomial(search, primes)
        elif shape is None:
            view = View() if search.terms.is_zero() else View.of(search.terms)
            return Nothing(tuple(search.ruled_out), scope.max_terms, view)
        elif not search.is_wanted(shape):
            return nothing
        else:
            outcome = _lift(search, shape, primes)
        if outcome is not None:
            return outcome
    return nothing


def predicted_size(kind: Kind, source: Source, scope: Scope) -> int | None:
    """How many coefficients the equation has modulo one prime, if it is found."""
    shape = _search(kind, source, scope, small_primes())[1]
    return None if shape is None else sum(map(len, shape.rows))


def _fingerprint(source: Source) -> bytes:
    return source.fingerprint if isinstance(source, Given) else b""


def _search(
    kind: Kind, source: Source, scope: Scope, primes: Iterator[int]
) -> tuple[Search, Shape | None]:
    while True:
        search = Search(kind, source, scope, next(primes))
        try:
            for level in search.levels():
                search.extend(level)
                if search.is_polynomial():
                    break
                if shape := search.at_level(level):
                    return search, shape
            return search, None
        except UnluckyPrime:
            continue


def _lift(search: Search, shape: Shape, primes: Iterator[int]) -> Guess | None:
    view, family = shape.plan.view, search.family
    first = search.prime, images.image_of_rows(shape.rows)
    inner = images.lift_rows(
        partial(solve_modulo, shape.plan, search.source), first, primes, f"{search.kind} guess"
    )
    if inner is None:
        return None
    rows = family.inflate(inner, view)
    count = search.scope.given or min(search.count, view.outer_count(shape.plan.count + 16))
    inner_count = view.inner_count(count)
    terms = _fresh_terms(search, rows, count)
    inner_terms = view.of_series(terms)
    exceptions = family.exceptions(inner, inner_terms, inner_count)
    structure = View.of(terms) if not terms.is_zero() else View(-1)
    if (
        exceptions is None
        or structure.shift < view.shift
        or (structure.shift - view.shift) % view.step
        or structure.step % view.step
    ):
        return None
    # Before the first nonzero term, the recurrence of g says nothing.
    early = (
        range(max(view.shift - len(rows) + 1, 0), view.shift)
        if search.kind == "recurrence"
        else range(0)
    )
    failing = [
        n for n in early if sum(terms[n + i] * int(row(n)) for i, row in enumerate(rows)) != 0
    ]
    failing += [view.shift + view.step * n for n in exceptions]
    return Guess(
        rows,
        search.count,
        view.inner_count(search.count) - shape.determined_by,
        tuple(failing),
        view.shift,
    )


def _fresh_terms(search: Search, rows: Rows, count: int) -> Series:
    """A wrong equation fits modulo a prime drawn after it was fixed with probability near 2^-50."""
    fingerprint = pickle.dumps(to_table(rows)) + _fingerprint(search.source)
    for prime in unforeseeable_primes(fingerprint):
        try:
            return search.source(count, Field(prime))
        except UnluckyPrime:
            continue
    raise AssertionError("the primes do not run out")


def _polynomial(search: Search, primes: Iterator[int]) -> Guess | None:
    task = partial(_coefficients, search.source, len(search.terms))
    lifted = images.lift_rows(task, (search.prime, task(search.prime)), primes, "polynomial")
    if lifted is None:
        return None
    polynomial, denominator = lifted[0], lifted[1][0]
    numerators = polynomial.coeffs()
    terms = _fresh_terms(search, [polynomial], search.count)
    if terms * int(denominator) != series.field_of(terms).series(polynomial):
        return None
    rows = search.family.of_polynomial(polynomial, int(denominator))
    failing = [n for n, c in enumerate(numerators) if c] if search.kind == "recurrence" else []
    return Guess(rows, search.count, search.count - len(numerators), tuple(failing))


def _coefficients(source: Source, count: int, prime: int) -> images.Image:
    return (count, 1), [
        *map(int, series.coefficients(source(max(count, 1), Field(prime)), count)),
        1,
    ]
