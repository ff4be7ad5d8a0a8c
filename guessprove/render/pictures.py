"""Pictures for a report, as inline SVG. They illustrate, and prove nothing."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from flint import fmpq, fmpz_poly

from guessprove.algebra.polynomials.rows import from_table
from guessprove.results import Equation

Point = tuple[float, float]
Step = tuple[int, int]

_WIDTH, _HEIGHT, _MARGIN = 360, 270, 38
_MAX_ROOTS = 150
_PATH_LENGTH = 60


@dataclass(frozen=True)
class Picture:
    svg: str
    caption: str


class _Canvas:
    def __init__(self, points: Sequence[Point], *, square: bool = False):
        xs, ys = [0.0, *(x for x, _ in points)], [0.0, *(y for _, y in points)]
        spans = max(max(xs) - min(xs), 1e-300), max(max(ys) - min(ys), 1e-300)
        self._scales = [
            (side - 2 * _MARGIN) / span for side, span in zip((_WIDTH, _HEIGHT), spans, strict=True)
        ]
        if square:
            self._scales = [min(self._scales)] * 2
        self._centre = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        x, y = self.at((0, 0))
        self._parts = [f'<path class="axis" d="M12 {y}H{_WIDTH - 12}M{x} 12V{_HEIGHT - 12}"/>']
        for value in {min(xs), max(xs)}:
            if abs(value) * self._scales[0] > 24:
                self._parts.append(
                    f'<text x="{self.at((value, 0))[0]}" y="{y + 16}"'
                    f' text-anchor="middle">{value:.3g}</text>'
                )
        for value in {min(ys), max(ys)}:
            if abs(value) * self._scales[1] > 16:
                self._parts.append(
                    f'<text x="{x - 6}" y="{self.at((0, value))[1] + 4}"'
                    f' text-anchor="end">{value:.3g}</text>'
                )

    def at(self, point: Point) -> Point:
        x, y = ((v - c) * s for v, c, s in zip(point, self._centre, self._scales, strict=True))
        return round(_WIDTH / 2 + x, 1), round(_HEIGHT / 2 - y, 1)

    def dots(self, points: Sequence[Point], radius: float = 3) -> "_Canvas":
        self._parts += [
            f'<circle cx="{x}" cy="{y}" r="{radius}"/>' for x, y in map(self.at, points)
        ]
        return self

    def line(self, points: Sequence[Point]) -> "_Canvas":
        self._parts.append(
            f'<polyline points="{" ".join(f"{x},{y}" for x, y in map(self.at, points))}"/>'
        )
        return self

    def picture(self, caption: str) -> Picture:
        return Picture(
            f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img">{"".join(self._parts)}</svg>',
            caption,
        )


def growth(terms: Sequence[fmpq], first_index: int) -> list[Picture]:
    points = [
        (float(n), math.log10(abs(int(a.p))) - math.log10(int(a.q)))
        for n, a in enumerate(terms[:200], first_index)
        if a
    ]
    if len(points) < 2:
        return []
    return [_Canvas(points).dots(points, 2).picture("Growth of the terms: log₁₀ |a(n)| against n.")]


def quotients(points: Sequence[Point]) -> list[Picture]:
    if len(points) < 2:
        return []
    level = [(0.0, 1.0), (max(x for x, _ in points), 1.0)]
    canvas = _Canvas([*points, *level]).line(level).dots(points, 2)
    return [canvas.picture("a(n) over its estimate, against n. The line is at 1.")]


def singularities(equations: Sequence[Equation], dominant: Sequence[complex]) -> list[Picture]:
    """Most singular points of an equation need not be those of the series."""
    ode = next((equation for equation in equations if equation.kind == "ode"), None)
    leading = fmpz_poly([1]) if ode is None else from_table(ode.coefficients)[-1]
    found = cast(Any, leading).complex_roots() if leading.degree() <= _MAX_ROOTS else []
    roots = [complex(root) for root, _ in found if 1e-150 < abs(root) < 1e150]
    radius = abs(dominant[0]) if dominant else min(map(abs, roots), default=0.0)
    if not radius:
        return []
    near = [(z.real, z.imag) for z in roots if abs(z) <= (4 if dominant else 30) * radius]
    circle = [
        (radius * math.cos(k * math.tau / 90), radius * math.sin(k * math.tau / 90))
        for k in range(91)
    ]
    hidden = f" ({len(roots) - len(near)} more lie farther out)" if len(near) < len(roots) else ""
    caption = f"The small dots are singular points of the differential equation{hidden}. " * bool(
        near
    )
    if dominant:
        caption += (
            "The large dots are the dominant singularities of the series: its radius of"
            f" convergence is {radius:.4g}."
        )
    else:
        caption += "They need not be singularities of the series."
    canvas = _Canvas(near + circle, square=True).dots(near, 2)
    canvas = (
        canvas.line(circle).dots([(z.real, z.imag) for z in dominant], 5) if dominant else canvas
    )
    return [canvas.picture(caption)]


def walk(
    steps: Sequence[Step], floors: tuple[bool, bool], end: tuple[int | None, int | None]
) -> list[Picture]:
    """`floors` says which coordinates stay nonnegative, and `end` which must finish at a value."""
    tips = [(float(x), float(y)) for x, y in steps]
    canvas = _Canvas(tips, square=True).dots(tips, 4)
    for tip in tips:
        canvas.line([(0, 0), tip])
    pictures = [canvas.picture("The steps.")]
    if path := _sample_path(steps, floors, end):
        points = [(float(x), float(y)) for x, y in path]
        caption = f"A random walk of length {len(path) - 1}, with the weights ignored."
        pictures.append(
            _Canvas(points, square=floors[0]).line(points).dots(points[-1:]).picture(caption)
        )
    return pictures


def orbit(pairs: Sequence[tuple[str, ...]]) -> list[Picture]:
    """A cycle whose edges are the involutions. The caption has the elements, which may be long."""
    if len(pairs) < 2:
        return []
    angles = [k * math.tau / len(pairs) for k in range(len(pairs))]

    def around(radius: float) -> list[Point]:
        return [
            (round(_WIDTH / 2 - radius * math.cos(a)), round(_HEIGHT / 2 - radius * math.sin(a)))
            for a in angles
        ]

    corners = around(95)
    parts = [f'<polyline points="{" ".join(f"{x},{y}" for x, y in [*corners, corners[0]])}"/>']
    parts += [f'<circle cx="{x}" cy="{y}" r="4"/>' for x, y in corners]
    parts += [
        f'<text x="{x}" y="{y + 4}" text-anchor="middle">{"+−"[k % 2]}g{k + 1}</text>'
        for k, (x, y) in enumerate(around(118))
    ]
    listed = "; ".join(f"g{k} = ({', '.join(pair)})" for k, pair in enumerate(pairs, 1))
    svg = f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img">{"".join(parts)}</svg>'
    return [
        Picture(svg, f"The orbit of (x, y) under the group of the walk, with its signs: {listed}.")
    ]


def _sample_path(
    steps: Sequence[Step], floors: tuple[bool, bool], end: tuple[int | None, int | None]
) -> list[Step]:
    """Uniform among the longest walks that end as they must: count forwards, choose backwards."""
    layers = [{(0, 0): 1}]
    while len(layers) <= _PATH_LENGTH and len(layers[-1]) * len(steps) < 100_000:
        layer: dict[Step, int] = {}
        for (x, y), count in layers[-1].items():
            for point in ((x + dx, y + dy) for dx, dy in steps):
                if all(value >= 0 or not floor for value, floor in zip(point, floors, strict=True)):
                    layer[point] = layer.get(point, 0) + count
        layers.append(layer)
    chance = random.Random(0)
    path: list[Step] = []
    for layer in reversed(layers):
        if path:
            options = [
                p for dx, dy in steps if (p := (path[-1][0] - dx, path[-1][1] - dy)) in layer
            ]
        else:
            options = [
                p for p in layer if all(e in (None, value) for e, value in zip(end, p, strict=True))
            ]
        if options:
            path += chance.choices(options, [float(layer[p]) for p in options])
    return path[::-1] if len(path) > 1 else []
