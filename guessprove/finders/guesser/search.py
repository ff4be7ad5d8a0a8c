"""The search for the shape of an equation, modulo one prime."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from guessprove.algebra.approximants import images
from guessprove.algebra.approximants.images import ModularRows
from guessprove.algebra.modular import arrays
from guessprove.algebra.modular.arrays import Array
from guessprove.algebra.polynomials.rows import degree
from guessprove.algebra.series import Field, Series
from guessprove.engine.parallel import Mapper
from guessprove.finders.guesser.families import FAMILIES, PREDICTED, RELATIONS_COMBINED, as_integers
from guessprove.finders.guesser.plans import Plan
from guessprove.finders.guesser.sources import Source, View
from guessprove.results import Kind

_FIRST_LEVEL = 32
# Beyond the unknowns, so that the other primes meet no false relation.
_SAFETY = 4


@dataclass(frozen=True)
class Scope:
    """How far to search. `given` terms are all there is, and an equation must fit all of them.

    Only an equation with one of the `wanted_orders` and at most `max_unknowns` is lifted.
    """

    max_terms: int
    min_terms: int = 0
    given: int | None = None
    max_order: int | None = None
    max_degree: int | None = None
    wanted_orders: range = range(sys.maxsize)
    max_unknowns: int | None = None


@dataclass(frozen=True)
class Shape:
    """An equation modulo the prime, the cheapest plan that gives it, and the terms it took."""

    rows: ModularRows
    plan: Plan
    determined_by: int


@dataclass
class Search:
    kind: Kind
    source: Source
    scope: Scope
    prime: int
    ruled_out: list[tuple[int, int]] = field(default_factory=list)
    count: int = 0

    def __post_init__(self) -> None:
        self.family = FAMILIES[self.kind]
        self.terms: Series = Field(self.prime).zero
        self._views: dict[View, tuple[Series, Array]] = {}

    def levels(self) -> Iterator[int]:
        level = max(self.scope.min_terms, _FIRST_LEVEL)
        while level * 1.25 < self.scope.max_terms:
            yield level
            level = 2 * level if level < 1_000 or self.scope.given else level * 3 // 2
        yield self.scope.max_terms

    def extend(self, level: int) -> None:
        count = self.scope.given or level
        if count > self.count:
            self.count, self.terms, self._views = count, self.source(count, Field(self.prime)), {}

    def is_polynomial(self) -> bool:
        return self.count - len(self.terms) > max(len(self.terms) - 1, PREDICTED)

    def at_level(self, level: int) -> Shape | None:
        if self.terms.is_zero():
            return None
        last, main = level == self.scope.max_terms, View.of(self.terms)
        views = [main]
        if last and self.kind != "recurrence" and 0 < main.shift <= level // 4:
            # Dividing by t^shift can raise the degree past what the terms allow.
            views.append(View(0, math.gcd(main.shift, main.step)))
        for view in views:
            count = view.inner_count(level)
            plans = [self._widest(view, width, count) for width in self._widths(view, count, last)]
            task = partial(_relations, self._array(view), self.prime)
            with Mapper(task, "shapes", len(plans)) as mapper:
                for plan, found in zip(plans, mapper.map(plans), strict=True):
                    if not found:
                        if last and view == main:
                            self.ruled_out.append((plan.width - 1, plan.bound))
                    elif shape := self._accept(plan, found):
                        break
                else:
                    continue
            shape = self._lowered(shape)
            return self._cheapest(shape) if self.is_wanted(shape) else shape
        return None

    def is_wanted(self, shape: Shape) -> bool:
        order = (len(shape.rows) - 1) * (shape.plan.view.step if self.kind == "recurrence" else 1)
        most = self.scope.max_unknowns
        return order in self.scope.wanted_orders and (
            most is None or sum(map(len, shape.rows)) <= most
        )

    def _series(self, view: View) -> Series:
        if view not in self._views:
            terms = view.of_series(self.terms)
            self._views[view] = (
                terms,
                arrays.from_series(terms, view.inner_count(self.count), self.prime),
            )
        return self._views[view][0]

    def _array(self, view: View) -> Array:
        self._series(view)
        return self._views[view][1]

    def _max_width(self, view: View) -> int | None:
        order = self.scope.max_order
        return (
            order if order is None else order // (view.step if self.kind == "recurrence" else 1) + 1
        )

    def _widest(self, view: View, width: int, count: int) -> Plan:
        """The highest degree that leaves terms to spare."""
        bound = (self.family.conditions(count, width) - PREDICTED + 1) // width - 1
        if self.scope.max_degree is None:
            return Plan(self.kind, view, width, bound, count)
        return Plan(
            self.kind,
            view,
            width,
            min(bound, self.scope.max_degree),
            count,
            self.kind == "algebraic",
        )

    def _widths(self, view: View, count: int, last: bool) -> list[int]:
        """A ladder that grows by half. With no more terms to come, every rung that costs little."""
        top = self._max_width(view) or max(40, (3 if count < 3_000 else 2) * math.isqrt(count))
        widths, width = [], 2
        while width <= top and self._widest(view, width, count).bound >= 0:
            widths.append(width)
            step = 1 + width * count // 100_000 if last else max(width // 2, 1)
            width = min(width + step, max(top, width + 1))
        if last and self.scope.max_degree is None:
            # Of the widths that allow one degree, the largest finds all that the others would.
            bounds = [self._widest(view, width, count).bound for width in widths] + [-1]
            widths = [
                width for i, width in enumerate(widths) if bounds[i] != bounds[i + 1] or width <= 8
            ]
        return widths

    def _reduce(self, plan: Plan, found: list[Array]) -> ModularRows | None:
        terms = self._array(plan.view)
        if plan.reduces:
            rows = self.family.reduce(found, terms[: plan.count], self.prime)
        else:
            rows = images.to_rows(images.least(found, self.prime), self.prime)
        fits = (
            self.family.exceptions(as_integers(rows), self._series(plan.view), len(terms))
            is not None
        )
        return rows if fits else None

    def _accept(self, plan: Plan, found: list[Array]) -> Shape | None:
        rows = self._reduce(plan, found)
        if rows is None:
            return None
        needed = self._determined_by(plan, found)
        if np.count_nonzero(self._array(plan.view)[needed:]) < PREDICTED:
            return None
        return Shape(rows, _trimmed(plan, found), needed)

    def _determined_by(self, plan: Plan, found: list[Array]) -> int:
        """The fewest terms that leave no more relations of least degree than all of them do.

        Counting unknowns is not enough: on sparse data many conditions say nothing.
        """
        bound = found[0].shape[1] - 1
        dimension = sum(relation.shape[1] - 1 == bound for relation in found)

        def suffices(count: int) -> bool:
            relations = replace(plan, bound=bound, count=count).relations(
                self._array(plan.view), self.prime
            )
            return sum(bound + 2 - relation.shape[1] for relation in relations) == dimension

        lost = plan.count - self.family.conditions(plan.count, plan.width)
        low = high = min(max(plan.width * (bound + 1) - dimension, 1) + lost, plan.count)
        while high < plan.count and not suffices(high):
            low, high = high + 1, min(high + 3 * (high - low + 1), plan.count)
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if suffices(middle) else (middle + 1, high)
        return high

    def _lowered(self, shape: Shape) -> Shape:
        """More terms and a higher order give more relations, whose right gcd may be lower."""
        plan = shape.plan
        if not plan.reduces or self.kind == "algebraic" or len(shape.rows) == 2:
            return shape
        view = plan.view
        level = min(
            view.outer_count(2 * max(plan.count, shape.determined_by) + 20), self.scope.max_terms
        )
        self.extend(level)
        count = view.inner_count(level)
        if View.of(self.terms).step % view.step:
            return shape
        for width in (plan.width + plan.width // 2, None, None):
            attempt = self._widest(view, width or len(shape.rows) - 1, count)
            found = (
                attempt.relations(self._array(view), self.prime)
                if attempt.bound >= 0 and attempt.width > 1
                else []
            )
            rows = self._reduce(attempt, found) if found else None
            if rows is not None and len(rows) < len(shape.rows):
                shape = replace(shape, rows=rows, plan=_trimmed(attempt, found))
            elif width is None:
                break
        return shape

    def _cheapest(self, shape: Shape) -> Shape:
        """For the other primes: ask for this very equation, from as few terms as give it."""
        plan, image = shape.plan, images.image_of_rows(shape.rows)
        width, bound = len(shape.rows), degree(shape.rows)
        least = (
            width * (bound + 1) + plan.count - self.family.conditions(plan.count, width) + _SAFETY
        )
        if least <= 8 * plan.count:
            self.extend(min(plan.view.outer_count(least), self.scope.max_terms))
        terms = self._array(plan.view)
        candidates = [
            Plan(self.kind, plan.view, width, bound, min(count, len(terms)), reduces=False)
            for count in (least, least + least // 4)
            if least - _SAFETY <= len(terms)
        ]
        fewer = plan.width * (plan.bound + 2) + _SAFETY
        candidates += [replace(plan, count=fewer)] if fewer < plan.count else []
        best = next((c for c in candidates if c.image(terms, self.prime) == image), plan)
        return replace(shape, plan=best)


def _trimmed(plan: Plan, found: list[Array]) -> Plan:
    """No higher degree than the relations that are used."""
    return replace(
        plan, bound=max(relation.shape[1] for relation in found[:RELATIONS_COMBINED]) - 1
    )


def _relations(terms: Array, prime: int, plan: Plan) -> list[Array]:
    return plan.relations(terms, prime)
