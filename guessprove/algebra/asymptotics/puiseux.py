"""The dominant singularities of an algebraic series, with its exact expansion at each.

A loop around a point shows how the series is ramified there. If it is not, and is bounded, it is
analytic: balls prove that, since there are finitely many roots to return to. Otherwise it is a
Laurent series in x = s^(1/turns). Each coefficient is a root of a known polynomial, and a ball
rules out the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq, fmpq_poly

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.asymptotics.circles import circles, nonzero_roots
from guessprove.algebra.asymptotics.tracking import Loop, Tracker
from guessprove.algebra.numbers import balls, fields
from guessprove.algebra.numbers.balls import Ball, Imprecise, acb_poly
from guessprove.algebra.numbers.fields import Element, Polynomial
from guessprove.algebra.numbers.roots import Root
from guessprove.algebra.polynomials.rows import Rows, from_plane, to_plane

_FIRST_BITS, _MOST_BITS = 192, 6_200


@dataclass(frozen=True)
class Puiseux:
    """The terms c s^b with b no natural number, for all b below the least one plus the depth.

    `place` is the point, in the field of the coefficients.
    """

    point: Root
    place: Element
    terms: list[tuple[fmpq, Element]]
    depth: int


def dominant(branch: Branch, radius: fmpq, depth: int, spare: int) -> list[Puiseux]:
    """The series is known to converge within the radius. Where several may cancel, they get the
    `spare` depth too. A polynomial has no singularity.
    """
    rows = branch.rows
    critical = rows[-1] * (from_plane(to_plane(rows).discriminant(0))[0] if len(rows) > 2 else 1)
    points = nonzero_roots(critical)
    for circle in circles(points, radius):
        found, analytic, own = [], list[Root](), depth + spare * (len(circle) > 1 or depth > 1)
        for point in circle:
            if point.conjugate() not in analytic:
                attempt = partial(_local, branch, points, point, own)
                local = balls.with_enough_bits(attempt, _FIRST_BITS, _MOST_BITS)
                found += [local] if local else []
                analytic += [] if local else [point]
        if found:
            return found
    return []


def _local(branch: Branch, points: Sequence[Root], point: Root, depth: int) -> Puiseux | None:
    rows = branch.rows
    loop = Tracker(branch, points).loop(point) if len(rows) > 2 else None
    turns = loop.turns if loop else 1
    leading = fields.taylor_coefficients(rows[-1], point, len(rows[-1]))
    pole = turns * next(k for k, c in enumerate(leading) if not c.is_zero())
    if turns == 1 and pole == 0:
        return None
    length = turns * (depth + 3)
    series = _Laurent(rows, point, turns, pole, length)
    while True:
        if not series.extend(loop):
            series = _Laurent(rows, point, turns, pole, length := 2 * length)
        exponents = (fmpq(k - pole, turns) for k in range(len(series.known)))
        terms = [
            (b, c)
            for b, c in zip(exponents, series.known, strict=True)
            if not c.is_zero() and (b < 0 or b.q != 1)
        ]
        reached = fmpq(len(series.known) - pole, turns)
        if (turns == 1 and reached == 0) or (terms and reached >= terms[0][0] + depth):
            return Puiseux(point, series.place, terms, depth) if terms else None


class _Laurent:
    """The `known` coefficients of x^pole F. `_table[j][i]` multiplies x^j y^i, for its tail y.

    Only the first `length` powers of x are kept. Those stay exact, since j never falls.
    """

    def __init__(self, rows: Rows, point: Root, turns: int, pole: int, length: int):
        self.place, self._pole = Element.of(point, fmpq_poly([0, 1])), pole
        self.known: list[Element] = []
        self._table: dict[int, dict[int, Element]] = {}
        for i, row in enumerate(rows):
            for k, c in enumerate(fields.taylor_coefficients(row, point, len(row))):
                if not c.is_zero():
                    self._table.setdefault(turns * k - pole * i, {})[i] = c
        self._stop = min(self._table) + length
        self._table = {j: row for j, row in self._table.items() if j < self._stop}

    def _row(self, power: int) -> Polynomial:
        row = self._table[power]
        return [row.get(i, self.place * 0) for i in range(max(row) + 1)]

    def extend(self, loop: Loop | None) -> bool:
        """Find y(0), and put y(0) + x y in the place of y. False once the powers have run out."""
        if not self._table:
            return False
        lowest = self._row(min(self._table))
        if len(lowest) == 2:
            value = -lowest[0] / lowest[1]
        else:
            assert loop is not None
            value = self._chosen(lowest, loop.coefficient(len(self.known) - self._pole, self._pole))
        table: dict[int, dict[int, Element]] = {}
        for j in self._table:
            row = self._row(j)
            for i, c in enumerate(fields.translated(row, value, self._stop - j)):
                if not c.is_zero():
                    table.setdefault(j + i, {})[i] = c
        self._table = table
        self.known.append(value)
        return True

    def _chosen(self, polynomial: Polynomial, ball: Ball) -> Element:
        def may_vanish(part: Polynomial) -> bool:
            return balls.may_be_zero(acb_poly([c.ball() for c in part])(ball))

        zeros = next(i for i, c in enumerate(polynomial) if not c.is_zero())
        if not may_vanish(polynomial[zeros:]):
            return self.place * 0
        parts = list(filter(may_vanish, fields.square_free_parts(polynomial[zeros:])))
        if len(parts) != 1 or (zeros and balls.may_be_zero(ball)):
            raise Imprecise
        if len(parts[0]) == 2:
            return -parts[0][0] / parts[0][1]
        near = [root for root in fields.roots_of(parts[0]) if root.ball().overlaps(ball)]
        if len(near) != 1:
            raise Imprecise
        value, embed = fields.adjoined(parts[0], near[0])
        self.place, self.known = embed(self.place), list(map(embed, self.known))
        self._table = {j: {i: embed(c) for i, c in row.items()} for j, row in self._table.items()}
        return value
