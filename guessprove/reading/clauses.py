"""A formula of a line, with its label and its range."""

import bisect
import itertools
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace

from guessprove.evaluation import atoms
from guessprove.language import syntax
from guessprove.language.syntax import Call, Equation, FormulaError, Node
from guessprove.reading.labels import Label
from guessprove.reading.letters import SHORT
from guessprove.reading.pieces import Piece


@dataclass(frozen=True)
class Range:
    """With no bound it is "thereafter", until `with_ranges` finds where that begins."""

    at: int
    letter: str
    first: int | None = None
    last: int | None = None

    @staticmethod
    def of(piece: Piece) -> "Range":
        parts = piece.parts
        if not parts.get("relation"):
            return Range(piece.at, "n")
        relation, bound = str(parts["relation"]), int(str(parts["bound"]).replace(" ", ""))
        letter = str(parts["letter"])
        if relation[0] in ">≥":
            if parts["low"]:
                raise piece.error("expected a range such as n >= 2, or 1 <= n <= 9")
            return Range(piece.at, letter, bound + (relation == ">"), None)
        low = int(parts["low"].replace(" ", "")) + (parts["above"] == "<") if parts["low"] else None
        return Range(piece.at, letter, low, bound - (relation == "<"))


@dataclass(frozen=True)
class Clause:
    """A formula. If it is about terms, its index has become n."""

    node: Node
    label: Label
    has_index: bool
    range: Range | None = None

    @property
    def first(self) -> int | None:
        return self.range.first if self.range else None


def is_term(node: Node) -> bool:
    return isinstance(node, Call) and SHORT.fullmatch(node.name) is not None


def is_value(node: Node) -> bool:
    """Whether it is like a(0) = a(1) = 1, or y'(0) = 2."""
    return isinstance(node, Equation) and is_term(node.children[0]) and not syntax.names(node)


def with_ranges(clauses: list[Clause], ranges: Sequence[Range], stops: list[int]) -> list[Clause]:
    """In each sentence, either every formula in n has its own range next to it, or none has."""
    own: dict[int, Range] = {}
    for sentence, group in itertools.groupby(ranges, lambda r: bisect.bisect(stops, r.at)):
        stated = list(group)
        places = [c.node.at for c in clauses if c.has_index]
        if len(places) > 1:
            places = [at for at in places if bisect.bisect(stops, at) == sentence]
        if strange := next((r for r in stated if r.letter != "n" or not places), None):
            raise FormulaError(
                f"a range of {strange.letter} applies only to a formula for a({strange.letter})",
                strange.at,
            )
        is_range = [at not in places for at in sorted([*places, *(r.at for r in stated)])]
        paired = all(map(operator.ne, is_range[::2], is_range[1::2]))
        if len(stated) != len(places) or not paired or own.keys() & places:
            raise FormulaError(
                "it is not clear which formula the range is for; give each formula one range",
                stated[-1].at,
            )
        own |= zip(places, stated, strict=True)
    ranged = [replace(c, range=own.get(c.node.at)) if c.has_index else c for c in clauses]
    return [_thereafter(clause, ranged[:k]) for k, clause in enumerate(ranged)]


def _thereafter(clause: Clause, before: Sequence[Clause]) -> Clause:
    """Its range begins where its last term is the first one that is not given before it."""
    stated = clause.range
    if stated is None or (stated.first, stated.last) != (None, None):
        return clause
    given = [
        atoms.read_index(side)[1]
        for other in before
        if is_value(other.node)
        for side in other.node.children[:-1]
        if isinstance(side, Call)
    ]
    for other in before:
        if other.range and other.range.last is not None:
            given += [other.range.last + shift for shift in _shifts(other.node)]
    shifts = _shifts(clause.node)
    if not given or not shifts:
        raise FormulaError("say from which n this holds, as in 'for n >= 2'", stated.at)
    return replace(clause, range=replace(stated, first=max(given) + 1 - max(shifts)))


def listed_from(clauses: Sequence[Clause], count: int, offset: int, at: int) -> int:
    """The index of the first of `count` terms after "starting with".

    It is the offset, unless the range of a recurrence asks for just so many terms further on.
    """
    for clause in clauses:
        shifts = _shifts(clause.node) if clause.first is not None else []
        if clause.first is None or not shifts or clause.first + min(shifts) <= offset:
            continue
        begins = clause.first + min(shifts)
        if count == max(shifts) - min(shifts):
            return begins
        raise FormulaError(
            f"these terms may begin at a({offset}) or at a({begins}); give their indices, as in"
            f" a({begins}) = 1",
            at,
        )
    return offset


def _shifts(formula: Node) -> list[int]:
    """The k of each a(n+k); none if the sequence has an index of another form."""
    calls = [node for node in formula.walk() if isinstance(node, Call) and is_term(node)]
    letter = min((call.name for call in calls), key=lambda x: (x != "a", x == "C"), default=None)
    indices = [atoms.read_index(call) for call in calls if call.name == letter]
    return [] if any(slope > 1 for slope, _ in indices) else [k for slope, k in indices if slope]
