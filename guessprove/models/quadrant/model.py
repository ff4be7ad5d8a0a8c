"""quadrant(steps, end=...): weighted walks in the quarter plane, counted step by step."""

from collections.abc import Sequence
from functools import cached_property, partial

from flint import fmpq, fmpq_poly, fmpz

from guessprove import limits
from guessprove.algebra.series import QQ, Field, Series
from guessprove.algebra.series.growth import Growth, lifted_terms
from guessprove.evaluation.evaluator import integer, number
from guessprove.language.syntax import Call, Listing, Node, Pair
from guessprove.models.arguments import split_arguments
from guessprove.models.base import Model
from guessprove.models.quadrant import group
from guessprove.models.quadrant.steps import FREE, Step, idle_slope, is_small, mirrored, usable
from guessprove.models.walks.model import read_step

COMPASS = {
    north + east: (x, y)
    for north, y in (("N", 1), ("", 0), ("S", -1))
    for east, x in (("E", 1), ("", 0), ("W", -1))
    if north + east
}
ENDS = {"origin": (0, 0), "anywhere": (FREE, FREE), "x_axis": (FREE, 0), "y_axis": (0, FREE)}
_AFFORDABLE_CELLS = 3e9
# A step with a weight costs so many times as much.
_WEIGHTED = 12
_CHEAP_TERMS = 100


class Quadrant(Model):
    """`weights` are as given, and `steps` are those of them that a counted walk may take."""

    exact_terms = 0

    def __init__(self, call: Call):
        super().__init__(call)
        items, named = split_arguments(call, ["end"])
        if not items:
            raise call.error(
                "the step set is empty; expected quadrant(N, E, (-1,-1), ..., end=origin)"
            )
        given: dict[Step, fmpq] = {}
        for item in items:
            step = _read_step(item.children[0] if isinstance(item, Pair) else item)
            if step in given:
                raise item.error(f"the step {step} is repeated; for two of it write {step}:2")
            given[step] = number(item.children[1]) if isinstance(item, Pair) else fmpq(1)
        self.weights = {step: weight for step, weight in given.items() if weight}
        self.end = _read_end(named["end"]) if "end" in named else ENDS["anywhere"]
        self.steps = usable(self.weights, self.end)
        cost = len(given) * (1 if set(self.weights.values()) == {1} else _WEIGHTED)
        count = 16
        while count < 4_000 and self._cells(count) * cost < _AFFORDABLE_CELLS:
            count += count // 4
        self.affordable_terms = count

    @cached_property
    def walls(self) -> list[int]:
        """The coordinates that must be kept from falling below 0; the others follow."""
        if idle_slope(self.steps) is not None:
            return [1] * any(j < 0 for _, j in self.steps)
        return [0] if idle_slope(mirrored(self.steps)) is not None else [1, 0]

    @property
    def has_small_steps(self) -> bool:
        return all(is_small(self.steps, axis) for axis in self.walls)

    @cached_property
    def orbit(self) -> list[group.Pair] | None:
        return group.orbit(self.steps, self.walls) if self.has_small_steps else None

    def _boxes(self, count: int, ends: Sequence[Step]) -> list[Step]:
        """For each length, the sides of the box of points that are reachable and still matter."""
        sides = []
        for axis in (0, 1):
            moves, targets = [0, *(step[axis] for step in self.weights)], [e[axis] for e in ends]
            up, down = max(moves), -min(moves)
            last = count * up if FREE in targets else max(targets)
            sides.append([1 + min(n * up, last + (count - 1 - n) * down) for n in range(count)])
        return list(zip(*sides, strict=True))

    def _cells(self, count: int) -> int:
        return sum(width * height for width, height in self._boxes(count, [self.end]))

    def _cheap_by_definition(self) -> int:
        return min(super()._cheap_by_definition(), _CHEAP_TERMS)

    def memory(self, count: int) -> float:
        return 24.0 * (count * max([1, *map(max, self.weights)])) ** 2

    def growth(self) -> Growth:
        weights = list(self.weights.values())
        total = sum(map(abs, weights), fmpq(0))
        return Growth(fmpz(1), fmpq_poly(weights).denom(), fmpq(1), max(total, fmpq(1)))

    def expand(self, count: int, field: Field) -> Series:
        return self.ending_at([self.end], count, field)[0]

    def ending_at(self, ends: Sequence[Step], count: int, field: Field) -> list[Series]:
        """The series of each of these endings."""
        if not field.prime:
            own = (partial(self._one_ending, end) for end in ends)
            return [QQ.series(lifted_terms(expand, self.growth(), count)) for expand in own]
        from guessprove.models.quadrant.sweep import count_walks

        weights = {step: int(field.scalar(weight)) for step, weight in self.weights.items()}
        return list(
            map(field.collect, count_walks(weights, self._boxes(count, ends), ends, field.prime))
        )

    def _one_ending(self, end: Step, count: int, field: Field) -> Series:
        return self.ending_at([end], count, field)[0]


def _read_step(item: Node) -> Step:
    if str(item) in COMPASS:
        return COMPASS[str(item)]
    if not isinstance(item, Listing) or len(item.children) != 2:
        raise item.error("expected a step such as (1,-1), or one of N, NE, E, SE, S, SW, W, NW")
    return read_step(item.children[0]), read_step(item.children[1])


def _read_end(node: Node) -> Step:
    if str(node) in ENDS:
        return ENDS[str(node)]
    if not isinstance(node, Listing) or len(node.children) != 2:
        raise node.error("end must be origin, anywhere, x_axis, y_axis or a point such as (1,0)")
    x, y = (integer(child, "a coordinate") for child in node.children)
    if not 0 <= min(x, y) <= max(x, y) <= limits.TERMS:
        raise node.error(f"the end point must be in the quarter plane, within {limits.TERMS:,}")
    return x, y
