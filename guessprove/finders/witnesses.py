"""Simple values of the parameters at which a refuted claim fails, and which nothing excludes."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from guessprove.errors import InputError
from guessprove.evaluation.pointwise import Pointwise, Undefined
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.models.parametric.base import Family
from guessprove.proofs.parametric import claims, saved
from guessprove.results import Decision
from guessprove.results.numbers import Rational, to_flint

# Added to whole values: first nothing, and at last what makes no small combination an integer.
_OFFSETS = ((), (2, 3, 5), (101, 103, 107))
_TRIED = 40
_INDICES = 16


def with_values(decision: Decision, found: claims.Judgement, family: Family) -> Decision:
    if found.failure is None:
        return decision
    for denominators in _OFFSETS:
        is_last = denominators == _OFFSETS[-1]
        for whole in itertools.islice(_points(len(family.parameters)), None if is_last else _TRIED):
            pairs = zip(whole, denominators, strict=False)
            point: tuple[Rational, ...] = tuple(x - 1 + Fraction(1, d) for x, d in pairs) or whole
            values = saved.values_at(found.failure, point)
            if values and (is_last or not any(_vanishes(x, family, point) for x in found.excluded)):
                return replace(decision, at=point, values=values)
    raise AssertionError("a nonzero rational function has a nonzero value")


def _points(count: int) -> Iterator[tuple[int, ...]]:
    for size in itertools.count(1):
        yield from (p for p in itertools.product(range(1, size + 1), repeat=count) if size in p)


def _vanishes(text: str, family: Family, point: Sequence[Rational]) -> bool:
    """At some small indices."""
    numbers = (trees.fraction(to_flint(value), 0) for value in point)
    formula = trees.substituted(
        parse_formula(text), dict(zip(family.parameters, numbers, strict=True))
    )
    names = tuple(dict.fromkeys(["n", *syntax.names(formula)]))
    try:
        value = Pointwise({}).compiled(formula, names)
        pairs = itertools.product(map(fmpq, range(_INDICES)), repeat=min(len(names), 2))
        return any(value(dict(zip(names, itertools.cycle(pair)))) == 0 for pair in pairs)
    except Undefined:
        return True
    except InputError:  # a term of a sequence, which the failure itself shows to be defined
        return False
