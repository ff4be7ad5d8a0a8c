"""Invariants and decoupling functions of a walk with a finite group, as sums over its orbit.

Such sums are those of Bernardi, Bousquet-Mélou and Raschel, Theorems 4.6 and 4.11.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from guessprove import limits
from guessprove.algebra.algebraic.extension import Extension
from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE, from_plane, to_table
from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.implicit import is_injective
from guessprove.algebra.series.jets import Jet, order_at_zero
from guessprove.errors import NoProof
from guessprove.finders.certificates import Unknowns, find_certificate
from guessprove.finders.guesser.guessing import Guess, guess
from guessprove.finders.guesser.search import Scope
from guessprove.models.quadrant import group
from guessprove.models.quadrant.axes import Axes, Invariants, kernel
from guessprove.models.quadrant.group import T, X, Y
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.quadrant.steps import FREE, Step, Weights, mirrored
from guessprove.results.numbers import table_to_text

_OWN, _T = map(Fraction.of, PLANE.gens())
_PRECISIONS = (24, 48, 96)


def certificate(model: Quadrant) -> dict[str, Any]:
    """The details of a proof. Raises NoProof."""
    functions, is_mirrored = _functions(model)
    axes, precision = _determining(model, functions, is_mirrored)
    coordinates = partial(model.ending_at, axes.points)
    unknowns = Unknowns(coordinates, len(axes.points), partial(_excursions, model, axes.points))
    found = guess("algebraic", unknowns.wanted, Scope(model.affordable_terms))
    if not isinstance(found, Guess):
        raise NoProof(f"{model.affordable_terms:,} terms give no polynomial for the excursions")
    return (
        {key: _text(function) for key, function in functions._asdict().items()}
        | {"pole": "xy"[is_mirrored], "depth": axes.depth, "terms_checked": precision}
        | find_certificate(unknowns, found.rows, 0, 2 * model.affordable_terms)
    )


def _excursions(model: Quadrant, points: list[Step], count: int, field: Field) -> Series:
    return model.ending_at(points[:1], count, field)[0]


def _text(function: Fraction) -> dict[str, Any]:
    parts = {"numerator": function.numerator, "denominator": function.denominator}
    return {key: table_to_text(to_table(from_plane(part))) for key, part in parts.items()}


def _functions(model: Quadrant) -> tuple[Invariants, bool]:
    failure = NoProof()
    for is_mirrored in (False, True):
        for functions in _candidates(mirrored(model.weights) if is_mirrored else model.weights):
            try:
                Axes(model, functions, group.LARGEST, is_mirrored)
                return functions, is_mirrored
            except NoProof as reason:
                failure = reason
    raise NoProof(f"the orbit sum is zero, but {failure}")


def _determining(model: Quadrant, functions: Invariants, is_mirrored: bool) -> tuple[Axes, int]:
    """The fewest points on each axis whose equations leave one solution, and the terms it takes."""
    i, j = model.end[::-1] if is_mirrored else model.end
    least = (
        0 if FREE in model.end else max(i, j) + 1 if (-1, -1) in model.weights else i + 2 * j + 2
    )
    field = Field(next(word_primes()))
    for depth in range(max(least, 4), min(max(least, 8) + 4, limits.AXIS_POINTS) + 1):
        try:
            axes = Axes(model, functions, depth, is_mirrored)
        except NoProof:
            continue
        for count in _PRECISIONS:
            if is_injective(
                axes.jacobian(model.ending_at(axes.points, count, field), count), count
            ):
                return axes, count
    raise NoProof(
        f"the invariants do not give these walks from {limits.AXIS_POINTS} points on each axis"
    )


def _candidates(steps: Weights) -> Iterator[Invariants]:
    """F and G, less multiples of invariants: so that G has no pole at 0, or F a small one."""
    elements = group.orbit(steps, [1, 0])
    if elements is None:
        return
    products = [x * y for x, y in (*elements, elements[0])]
    half = len(elements) // 2
    jumps = ((products[2 * k + 1] - products[2 * k + 2]) * (half - 1 - k) for k in range(half))
    f = sum(jumps, X * 0) / half
    pair = _on_curve(f, steps, 0), _on_curve(X * Y - f, steps, 1)
    in_x, in_y = (_invariant(elements, steps, axis) for axis in (0, 1))
    for first, second in ((0, 1), (1, 0)):
        for axis in (first, second):
            pair = _reduced(pair, (in_x, in_y)[axis], axis)
        shift = Jet.of(pair[1], 12)[0] if order_at_zero(pair[1]) == 0 else _T * 0
        yield Invariants(*in_x, pair[0] + shift, pair[1] - shift)


def _on_curve(function: Fraction, steps: Weights, axis: int) -> Fraction:
    """Modulo the kernel, where it depends only on one coordinate."""
    images = [X, Y, T] if axis else [Y, X, T]
    curve = Extension(kernel(steps).substitute(images).numerator)
    return curve.reduce(function.substitute(images)).substitute([_OWN, _OWN, _T])


def _invariant(elements: list[group.Pair], steps: Weights, axis: int) -> group.Pair:
    """The first power sum that is not constant has the least degree, and a pole at 0."""
    for power in range(1, len(elements) + 1):
        total = sum((element[axis] ** -power for element in elements), X * 0)
        if (first := _on_curve(total, steps, 0)).involves(0):
            return first, _on_curve(total, steps, 1)
    raise NoProof("the orbit gives no invariant")


def _reduced(pair: group.Pair, invariant: group.Pair, axis: int) -> group.Pair:
    step = order_at_zero(invariant[axis])
    while step < 0 and (order := order_at_zero(pair[axis])) < 0 and order % step == 0:
        powers = [part ** (order // step) for part in invariant]
        scale = Jet.of(pair[axis], 1)[order] / Jet.of(powers[axis], 1)[order] * (1 - 2 * axis)
        pair = pair[0] - powers[0] * scale, pair[1] + powers[1] * scale
    return pair
