"""The expansion of a D-finite series at a regular singular point, with balls as its coefficients.

The exponents, and the logarithms among the whole ones, are exact. So a term that no solution has is
absent, and a point with no singular term is apparent. The others come from analytic continuation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import flint
from flint import fmpq, fmpq_poly

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Expander
from guessprove.algebra.asymptotics.circles import towards, waypoints
from guessprove.algebra.asymptotics.frobenius import Coefficients, Local, extend, falling
from guessprove.algebra.numbers import balls, fields
from guessprove.algebra.numbers.balls import Ball, Imprecise, acb, acb_poly
from guessprove.algebra.numbers.fields import Element, Polynomial
from guessprove.algebra.numbers.roots import Root
from guessprove.algebra.operators import conversions
from guessprove.algebra.polynomials.rows import Rows, past_roots, trim
from guessprove.errors import NoProof

_MOST_STEPS = 2_000


class Irregular(NoProof):
    def __init__(self, reason: str = "the differential equation has an irregular singular point"):
        super().__init__(reason)


@dataclass(frozen=True)
class Monomial:
    """coefficient * s^exponent * log(s)^log / log!"""

    exponent: Root
    log: int
    coefficient: Ball


@dataclass(frozen=True)
class _Class:
    """Exponents that differ by integers: the least, and the multiplicity of each step above it."""

    least: Root
    multiplicities: dict[int, int]

    @property
    def whole(self) -> int | None:
        value = self.least.rational
        return int(value.p) if value is not None and value.q == 1 else None

    def free_parts(self, zero: Any) -> list[dict[int, list[Any]]]:
        """Those of each solution of a basis."""
        places = [(n, k) for n, count in self.multiplicities.items() for k in range(count)]
        return [
            {
                n: [zero + int((n, k) == one) for k in range(count)]
                for n, count in self.multiplicities.items()
            }
            for one in places
        ]


class SingularPoint:
    """Raises Irregular."""

    def __init__(self, operator: Rows, point: Root):
        self.operator, self.point = operator, point
        self._order = order = len(operator) - 1
        leading = fields.taylor_coefficients(operator[-1], point, len(operator[-1]))
        self._vanishing = next(k for k, c in enumerate(leading) if not c.is_zero())
        for i, row in enumerate(operator):
            if trim(fields.taylor_coefficients(row, point, self._vanishing - order + i)):
                raise Irregular
        self.classes = _classes(self._exact_parts(1)[0])

    def _exact_parts(self, count: int) -> list[Polynomial]:
        """The Q_j, for (-point)^order times the operator."""
        order, place = self._order, Element.of(self.point, fmpq_poly([0, -1]))
        parts, scale = [[place * 0] * (order + 1) for _ in range(count)], place * 0 + 1
        for i in reversed(range(order + 1)):
            first = self._vanishing - order + i
            row = fields.taylor_coefficients(self.operator[i], self.point, first + count)
            for j in range(max(-first, 0), count):
                value = row[first + j] * scale
                for k, c in enumerate(falling(i).coeffs()):
                    parts[j][k] += value * c
            scale *= place
        return parts

    @cached_property
    def _whole_basis(self) -> list[Coefficients]:
        """The solutions with whole exponents, exactly, as far as logarithms can arise."""
        for own in self.classes:
            if (first := own.whole) is not None:
                count = max(own.multiplicities) + 1
                exact = self._exact_parts(count)
                zero = exact[0][0] * 0

                def part(
                    j: int, d: int, n: int, exact: list[Polynomial] = exact, first: int = first
                ) -> Element:
                    return [*fields.translated(exact[j], first + n, d + 1), *[exact[0][0] * 0] * d][
                        d
                    ]

                basis: list[Coefficients] = []
                for free in own.free_parts(zero):
                    basis.append([])
                    extend(basis[-1], count, part, count, free)
                return basis
        return []

    @property
    def is_apparent(self) -> bool:
        first = self.classes[0].whole
        is_whole = len(self.classes) == 1 and first is not None and first >= 0
        return is_whole and all(len(y) < 2 for solution in self._whole_basis for y in solution)

    def expansion(self, terms: Expander, obstacles: Sequence[Root], depth: int) -> list[Monomial]:
        """Its singular terms, to `depth` past the last exponent of each class.

        The series must be analytic in the open disc that reaches the point.
        """
        centre, order = self.point.ball(), self._order
        rows = [
            balls.shifted(row, centre, -centre) * (-centre) ** (order - i)
            for i, row in enumerate(self.operator)
        ]
        local, basis = Local(rows, self._vanishing), []
        for own in self.classes:
            exponent = own.least.ball()
            count = (
                balls.precision()
                + max(own.multiplicities)
                + depth
                + 4 * int(abs(complex(exponent)) + order)
            )
            radius = local.radius(exponent, count)
            for k, free in enumerate(own.free_parts(acb(0))):
                exact = self._whole_basis[k] if own.whole is not None else []
                known = [[y.ball() for y in logs] for logs in exact]
                extend(known, count, local.parts(exponent), local.width, free)
                basis.append((own, known, radius))

        near = min(balls.arb(1), *(radius for _, _, radius in basis)) * 0.49
        target = (centre * (1 - near)).mid()
        jet = balls.shifted(_continued(self.operator, terms, obstacles, target), 0, -centre)
        columns = [
            local.jet(known, own.least.ball(), radius, 1 - target / centre)
            for own, known, radius in basis
        ]
        matrix = flint.acb_mat([[column[k] for column in columns] for k in range(order)])
        try:
            weights = matrix.solve(flint.acb_mat([[jet[k]] for k in range(order)])).entries()
        except ZeroDivisionError:
            raise Imprecise from None

        found: dict[tuple[Root, int, int], Ball] = {}
        for (own, known, _), weight in zip(basis, weights, strict=True):
            for n, logs in enumerate(known[: max(own.multiplicities) + depth + 1]):
                is_analytic = own.whole is not None and own.whole + n >= 0
                for log, y in list(enumerate(logs))[is_analytic:]:
                    found[own.least, n, log] = found.get((own.least, n, log), 0) + weight * y
        return [
            Monomial(least + Root.of(n), log, c)
            for (least, n, log), c in found.items()
            if not c.is_zero()
        ]


def _classes(indicial: Polynomial) -> list[_Class]:
    parts = enumerate(fields.square_free_parts(indicial), 1)
    roots = [(root, count) for count, part in parts for root in fields.roots_of(part)]
    classes: list[_Class] = []
    for root, count in sorted(roots, key=lambda pair: pair[0].ball().real.mid()):
        if abs(root.ball()) > limits.SINGULAR_INDEX // 40:
            raise NoProof("an exponent of the differential equation is too large")
        for own in classes:
            step = round(complex(root.ball() - own.least.ball()).real)
            if root == own.least + Root.of(step):
                own.multiplicities[step] = count
                break
        else:
            classes.append(_Class(root, {0: count}))
    return classes


def _continued(operator: Rows, terms: Expander, obstacles: Sequence[Root], target: Ball) -> Ball:
    """The first Taylor coefficients of the series at the target, from one disc to the next."""
    order, zero = len(operator) - 1, acb(0)
    indicial = conversions.indicial(operator)[1]
    if indicial.degree() < order:
        raise Irregular
    largest = int(max(abs(complex(root.ball())) for root in Root.all_of(indicial)))
    if largest > limits.SINGULAR_INDEX // 4:
        raise NoProof("an exponent of the differential equation is too large")
    count = balls.precision() + 4 * (largest + order)
    first = series.coefficients(terms(past_roots(indicial)), past_roots(indicial))
    known: Coefficients = [trim([acb(fmpq(c))]) for c in first]
    local = Local(list(map(acb_poly, operator)), series.valuation(operator[-1]))
    extend(known, count, local.parts(zero), local.width, {})
    goals = waypoints(target, [obstacle.ball() for obstacle in obstacles])
    # Through a basis, the radii of the balls grow with the solutions, and not with their bounds.
    point, basis, weights = zero, [known], [acb(1)]
    for _ in range(_MOST_STEPS):
        radius = local.radius(zero, count)
        following = towards(point, goals[0], radius * 0.49)
        jets = (local.jet(solution, zero, radius, following - point) for solution in basis)
        jet = sum((one * weight for one, weight in zip(jets, weights, strict=True)), acb_poly())
        if following is goals[0] and goals.pop(0) is target:
            return jet
        point, count = following, balls.precision() + 4 * order
        local = Local([balls.shifted(row, point) for row in operator], 0)
        basis, weights = local.basis(count), [jet[k] for k in range(order)]
    raise NoProof("the singular points of the differential equation lie too close together")
