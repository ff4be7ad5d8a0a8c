"""quadrant(steps, end=...): walks in the quarter plane, counted step by step."""

from flint import fmpq, fmpz

from guessprove import limits
from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.growth import Growth
from guessprove.evaluation.evaluator import integer
from guessprove.language.syntax import Call, Listing, Node
from guessprove.models.arguments import (
    split_arguments,
)
from guessprove.models.base import Model
from guessprove.models.walks.model import read_step

COMPASS = {
    north + east: (x, y)
    for north, y in (("N", 1), ("", 0), ("S", -1))
    for east, x in (("E", 1), ("", 0), ("W", -1))
    if north + east
}
# A coordinate of -1 is free.
ENDS = {"origin": (0, 0), "anywhere": (-1, -1), "x_axis": (-1, 0), "y_axis": (0, -1)}
_AFFORDABLE_CELLS = 6e9


class Quadrant(Model):
    exact_terms = 0

    def __init__(self, call: Call):
        super().__init__(call)
        items, named = split_arguments(call, ["end"])
        if not items:
            raise call.error(
                "the step set is empty; expected quadrant(N, E, (-1,-1), ..., end=origin)"
            )
        self.moves: list[tuple[int, int]] = []
        for item in items:
            step = COMPASS.get(str(item)) or self._read_pair(item)
            if step in self.moves:
                raise item.error(f"the step {step} is repeated")
            self.moves.append(step)
        self.end = _read_end(named["end"]) if "end" in named else ENDS["anywhere"]
        count = 16
        while (
            sum(map(_area, self.boxes(count))) * len(self.moves) < _AFFORDABLE_CELLS / 2
            and count < 4_000
        ):
            count += count // 4
        self.affordable_terms = count

    @staticmethod
    def _read_pair(item: Node) -> tuple[int, int]:
        if not isinstance(item, Listing) or len(item.children) != 2:
            raise item.error("expected a step such as (1,-1), or one of N, NE, E, SE, S, SW, W, NW")
        return read_step(item.children[0]), read_step(item.children[1])

    def boxes(self, count: int) -> list[tuple[int, int]]:
        """For each length, the sides of the box of points that are reachable and still matter."""

        def side(axis: int, length: int) -> int:
            reach = length * max(0, *(move[axis] for move in self.moves))
            back = (count - 1 - length) * max(0, *(-move[axis] for move in self.moves))
            return 1 + (reach if self.end[axis] < 0 else min(reach, self.end[axis] + back))

        return [(side(0, length), side(1, length)) for length in range(count)]

    def memory(self, count: int) -> float:
        reach = max(1, *(max(move) for move in self.moves))
        return 24.0 * (count * reach) ** 2

    def growth(self) -> Growth:
        return Growth(fmpz(1), fmpz(1), fmpq(1), fmpq(len(self.moves)))

    def expand(self, count: int, field: Field) -> Series:
        if not field.prime:
            return self.exact(count)
        from guessprove.models.quadrant.sweep import count_walks

        return field.collect(count_walks(self.moves, self.boxes(count), self.end, field.prime))


def _area(box: tuple[int, int]) -> int:
    return box[0] * box[1]


def _read_end(node: Node) -> tuple[int, int]:
    if str(node) in ENDS:
        return ENDS[str(node)]
    if not isinstance(node, Listing) or len(node.children) != 2:
        raise node.error("end must be origin, anywhere, x_axis, y_axis or a point such as (1,0)")
    x, y = (integer(child, "a coordinate") for child in node.children)
    if not 0 <= min(x, y) <= max(x, y) <= limits.TERMS:
        raise node.error(f"the end point must be in the quarter plane, within {limits.TERMS:,}")
    return x, y
