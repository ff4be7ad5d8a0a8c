"""The engine over Q at one value of the parameters, and its answers put together again."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from flint import fmpq, fmpz_mpoly, fmpz_poly

from guessprove.algebra.algebraic.extension import function_field
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import RING, ZERO, K, N, Point, Rows, T
from guessprove.algebra.polynomials import rows as over_q
from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.algebra.sums.terms import CONTEXT, Gamma, Term
from guessprove.errors import NoProof
from guessprove.finders.guesser.guessing import Guess, guess
from guessprove.finders.guesser.search import Scope
from guessprove.finders.guesser.sources import Source, Unrolled
from guessprove.finders.interpolation import Block, Key, Values, interpolate
from guessprove.models.parametric.registry import strict_family
from guessprove.models.parametric.sequences import Sequential
from guessprove.models.registry import strict_model
from guessprove.results import Kind
from guessprove.results.parametric import ParametricEquation, RationalFunction, variable_of

# At a value: the terms, and how far to search in them.
Terms = Callable[[Point], tuple[Source, Scope]]


def block_of(rows: over_q.Rows, *labels: int) -> Block:
    return {
        (*labels, i, j): int(c) for i, row in enumerate(rows) for j, c in enumerate(row.coeffs())
    }


def rows_from(found: Mapping[Key, fmpz_mpoly], variable: int, *labels: int) -> Rows:
    """The inverse of `block_of`."""
    own = {key[-2:]: c for key, c in found.items() if key[:-2] == labels}
    rows = [ZERO.numerator] * (max((i for i, _ in own), default=0) + 1)
    for (i, j), c in own.items():
        rows[i] = rows[i] + c * RING.gen(variable) ** j
    return rows


def quotient_block(top: over_q.Rows, bottom: over_q.Rows, unit: Block) -> Block:
    """For a quotient that scales as another block does: it is divided by that one's last entry."""
    pivot = unit[max(key for key, c in unit.items() if c)]
    return block_of(top, 0) | block_of([row * pivot for row in bottom], 1)


def quotient_from(
    found: Mapping[Key, fmpz_mpoly], unit: Mapping[Key, fmpz_mpoly], variable: int
) -> tuple[Rows, Rows]:
    top = [row * unit[max(unit)] for row in rows_from(found, variable, 0)]
    bottom = rows_from(found, variable, 1)
    common = ring.content([*top, *bottom])
    return [row / common for row in top], [row / common for row in bottom]


def rows_at(equation: ParametricEquation, point: Point) -> over_q.Rows:
    rows = [ring.specialised(Fraction.of(row), point) for row in equation._rows]
    if rows[-1].is_zero():
        raise ZeroDivisionError
    return [univariate(row, variable_of(equation.kind)) for row in ring.cleared(rows)]


def numbers_at(terms: Sequence[RationalFunction], point: Point) -> list[fmpq]:
    return [ring.as_number(ring.specialised(term._value, point)) or fmpq(0) for term in terms]


def unrolled(
    known: ParametricEquation, seeds: Sequence[RationalFunction], count: int, point: Point
) -> tuple[Source, Scope]:
    recurrence = Recurrence(rows_at(known, point), known.start or 0)
    if recurrence.seeds > len(seeds):
        raise ZeroDivisionError
    return Unrolled(recurrence, numbers_at(seeds, point)), Scope(count)


def expanded(text: str, count: int, point: Point) -> tuple[Source, Scope]:
    model = strict_model(strict_family(text).at(point))
    return model.expand, Scope(min(count, model.affordable_terms))


def guessed(kind: Kind, terms: Terms, point: Point) -> Guess:
    source, scope = terms(point)
    found = guess(kind, source, scope)
    if not isinstance(found, Guess):
        raise NoProof(f"none was found from {scope.max_terms:,} terms, at values of the parameters")
    return found


def _guessed_block(kind: Kind, terms: Terms, point: Point) -> list[Block]:
    return [block_of(guessed(kind, terms, point).rows)]


def equation(kind: Kind, terms: Terms, values: Values, most: int) -> Rows:
    [found] = interpolate(partial(_guessed_block, kind, terms), values, most)
    return ring.primitive(rows_from(found, variable_of(kind)))


def _resolvent_block(polynomial: ParametricEquation, point: Point) -> list[Block]:
    return [block_of(function_field(rows_at(polynomial, point)).resolvent())]


def resolvent(polynomial: ParametricEquation, most: int) -> Rows:
    values = Values(len(polynomial.parameters), are_whole=True)
    [found] = interpolate(partial(_resolvent_block, polynomial), values, most)
    return ring.primitive(rows_from(found, T))


def _term_at(term: Term, point: Point) -> Term:
    """Without its divisors, which play no part in the search."""

    def at(value: Fraction) -> Fraction:
        parts = ring.specialised(value, point)
        top, bottom = (
            CONTEXT.from_dict({(e[N], e[K]): c for e, c in part.to_dict().items()})
            for part in (parts.numerator, parts.denominator)
        )
        return Fraction.of(top, bottom)

    atoms = (
        (tuple(Gamma(at(g.argument), g.power, g.weight) for g in atom), power)
        for atom, power in term.atoms
    )
    return Term(at(term.rational), (at(term.ratios[0]), at(term.ratios[1])), tuple(atoms))


def _telescoper_blocks(text: str, index: int, point: Point) -> list[Block]:
    from guessprove.finders.zeilberger import telescoper

    family = strict_family(text)
    assert isinstance(family, Sequential)
    rows, certificate = telescoper(_term_at(family.summands[index].term, point))
    top, bottom = (
        over_q.from_plane(x, 1, 0) for x in (certificate.numerator, certificate.denominator)
    )
    return [operator := block_of(rows), quotient_block(top or [fmpz_poly()], bottom, operator)]


def telescoper(family: Sequential, index: int, most: int) -> tuple[Rows, Rows, Rows]:
    """Of one summand; and the numerator and denominator of its certificate, by powers of k."""
    values = Values(len(family.parameters), are_whole=False)
    operator, quotient = interpolate(partial(_telescoper_blocks, family.text, index), values, most)
    return rows_from(operator, N), *quotient_from(quotient, operator, N)
