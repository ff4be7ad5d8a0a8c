"""Quarter-plane walks that are really walks on a line, or on finitely many points."""

from functools import cached_property

from flint import fmpq, fmpq_mat, fmpq_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.polynomials.rows import clear_denominators
from guessprove.algebra.series import Field, Series
from guessprove.language.parser import parse_model
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.quadrant.steps import FREE, Step, Weights, idle_slope, mirrored, slopes
from guessprove.models.theory import Constructible, DegreeBound
from guessprove.models.walks.model import Excursions, Meanders, NonnegativeWalk

_MOST_POINTS = 200


def on_a_line(steps: Weights, end: Step) -> NonnegativeWalk | None:
    """The same walks by one coordinate, if the other wall is idle and the ending allows it."""
    for weights, (across, height) in ((steps, end), (mirrored(steps), end[::-1])):
        slope = idle_slope(weights)
        if slope is None or max(across, height) > 0:
            continue
        if across == 0:
            # x - slope * y never falls, and must end at 0.
            weights = {(i, j): w for (i, j), w in weights.items() if i == slope * j}
            height = 0 if slope else height
        jumps = {0: fmpq(0)}
        for (_, j), weight in weights.items():
            jumps[j] = jumps.get(j, fmpq(0)) + weight
        family = Meanders if height == FREE else Excursions
        items = ", ".join(f"{j}:{weight}" for j, weight in jumps.items())
        return family(parse_model(f"{family.__name__.lower()}({items})"))
    return None


class OneWall(Quadrant, Constructible):
    @cached_property
    def _line(self) -> NonnegativeWalk:
        line = on_a_line(self.steps, self.end)
        assert line is not None
        return line

    def expand(self, count: int, field: Field) -> Series:
        return self._line.expand(count, field)

    def memory(self, count: int) -> float:
        return self._line.memory(count)

    def degree_bounds(self) -> list[DegreeBound]:
        return self._line.degree_bounds()

    def branch(self) -> Branch:
        return self._line.branch()

    def branch_seconds(self) -> float:
        return self._line.branch_seconds()


def points_before(steps: Weights, end: Step) -> list[Step] | None:
    """If no step lowers x + s y, for some s > 0: all points that a walk to `end` can visit."""
    found = slopes(steps)
    if FREE in end or found is None or found[0] >= 0:
        return None
    slope = -found[0]
    level = slope * end[1] + end[0]
    if (level + 1) * (level / slope + 1) > 2 * _MOST_POINTS:
        return None
    heights = range(int((level / slope).floor()) + 1)
    return [(x, y) for y in heights for x in range(int((level - slope * y).floor()) + 1)]


class Confined(Quadrant, Constructible):
    """By the transfer matrix M, the series is a polynomial over det(1 - t M)."""

    @cached_property
    def _points(self) -> list[Step]:
        return points_before(self.steps, self.end) or []

    def degree_bounds(self) -> list[DegreeBound]:
        return [DegreeBound("the transfer matrix", len(self._points), 1)]

    def branch(self) -> Branch:
        points = self._points
        matrix = [[self.steps.get((c - a, d - b), 0) for c, d in points] for a, b in points]
        bottom = fmpq_poly(fmpq_mat(matrix).charpoly().coeffs()[::-1])
        top = (bottom * series.exact(self.exact(len(points)))).truncate(len(points))
        return Branch.rational(*clear_denominators([top, bottom]))

    def branch_seconds(self) -> float:
        return 0.0
