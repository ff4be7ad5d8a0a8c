"""From an equation known to hold, the one of least order that the terms suggest."""

from dataclasses import replace

from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.ore import translate
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, degree, primitive
from guessprove.models.base import Model
from guessprove.results import Kind

# With more seeds than this, the model's own expansion is the cheaper source of terms.
_MAX_SEEDS = 2_000
# From an equation with more coefficients than this, only a small factor is within reach.
_MAX_SIZE = 1_500
_QUICK_TERMS = 700


def lower_ode(model: Model, known: Rows, effort: int, unknowns: int) -> Rows | None:
    recurrence = conversions.ode_to_recurrence(known)
    if recurrence.seeds > _MAX_SEEDS:
        return None
    return _lower("ode", model, known, recurrence, 0, effort, unknowns)


def lower_recurrence(model: Model, known: Recurrence, effort: int, unknowns: int) -> Rows | None:
    """From the terms past every singular index, where no passing coincidence can mislead."""
    first = known.reversible_from
    if first > _MAX_SEEDS * 10:
        return None
    rows = _lower("recurrence", model, known.rows, known, first, effort, unknowns)
    return rows and primitive(translate(row, -first) for row in rows)


def _lower(
    kind: Kind,
    model: Model,
    known: Rows,
    recurrence: Recurrence,
    first: int,
    effort: int,
    unknowns: int,
) -> Rows | None:
    seeds = model.terms(recurrence.seeds)
    if len(known) <= 2 and any(recurrence.unroll(seeds, max(first + 1, len(seeds)))[first:]):
        return None
    from guessprove.finders.guesser.guessing import Guess, guess
    from guessprove.finders.guesser.search import Scope
    from guessprove.finders.guesser.sources import Unrolled

    size = len(known) * (degree(known) + 2)
    level = effort * (2 * size + 2 * (len(seeds) if kind == "ode" else 0))
    # Past the singular indices, a recurrence can be found from far fewer terms than `known` needs.
    few_first = kind == "recurrence" and effort == 1
    scope = Scope(
        12 * level,
        0 if few_first else level,
        wanted_orders=range(len(known) - 1),
        max_unknowns=unknowns,
    )
    if size > _MAX_SIZE + unknowns // 10:
        scope = replace(scope, max_terms=_QUICK_TERMS, min_terms=0)
    found = guess(kind, Unrolled(recurrence, seeds, first), scope)
    return found.rows if isinstance(found, Guess) else None
