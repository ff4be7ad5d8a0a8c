"""Conditions such as "for even n" or "if n == 1 (mod 3)". They become cases(n, ...)."""

import bisect
import math
import operator
from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.language import trees
from guessprove.language.syntax import Call, Equation, Name, Node
from guessprove.reading.clauses import Clause, Range, is_value
from guessprove.reading.pieces import Piece


def with_conditions(clauses: list[Clause], pieces: Sequence[Piece]) -> list[Clause]:
    """Formulas that cover all n between them become one."""
    stops = [piece.at for piece in pieces if piece.text == "."]
    conditions = [piece for piece in pieces if piece.kind == "residue"]
    for sentence in {bisect.bisect(stops, piece.at) for piece in conditions}:
        stated = [piece for piece in conditions if bisect.bisect(stops, piece.at) == sentence]
        own = [
            c
            for c in clauses
            if bisect.bisect(stops, c.node.at) == sentence and not is_value(c.node)
        ]
        places = sorted([*(c.node.at for c in own), *(piece.at for piece in stated)])
        is_condition = [at in (piece.at for piece in stated) for at in places]
        if len(own) != len(stated) or not all(
            map(operator.ne, is_condition[::2], is_condition[1::2])
        ):
            raise stated[-1].error("it is not clear which formula this condition is for")
        ranges = [p for p in pieces if p.kind == "range" and bisect.bisect(stops, p.at) == sentence]
        is_inner = any(places[0] < piece.at < places[-1] for piece in ranges)
        place = clauses.index(own[0])
        rest = [clause for clause in clauses[place:] if clause not in own]
        clauses = [*clauses[:place], *_joined(own, stated, may_join=not is_inner), *rest]
    return clauses


def _joined(clauses: list[Clause], conditions: list[Piece], *, may_join: bool) -> list[Clause]:
    classes = list(map(class_of, conditions))
    count = math.lcm(*(found[1] for found in classes if found))
    limits.require(count, limits.STEP, "the number of cases")
    members = [{r for r in range(count) if x and r % x[1] == x[0]} for x in classes]
    if None in classes[:-1] or classes == [None]:
        raise conditions[0].error("'otherwise' needs a case before it, such as 'if n is even'")
    if classes[-1] is None:
        members[-1] = set(range(count)).difference(*members)
    first = clauses[0].node
    if not isinstance(first, Equation) or not clauses[0].has_index:
        raise first.error("a condition on n belongs to an equation for a(n)")
    sides = [
        c.node.children if isinstance(c.node, Equation) else (first.children[0], c.node)
        for c in clauses
    ]
    covers = sorted(r for group in members for r in group) == list(range(count))
    has_range = any(piece.parts.get("bound") for piece in conditions)
    if (
        covers
        and may_join
        and not has_range
        and {side[:-1] for side in sides} == {first.children[:1]}
    ):
        right = [
            next(s[1] for s, group in zip(sides, members, strict=True) if r in group)
            for r in range(count)
        ]
        return [replace(clauses[0], node=Equation(first.at, (first.children[0], cases(right))))]
    zero = trees.fraction(fmpq(0), first.at)
    return [
        replace(
            clause,
            has_index=True,
            node=Equation(
                clause.node.at,
                tuple(cases([x if r in group else zero for r in range(count)]) for x in side),
            ),
        )
        for clause, side, group in zip(clauses, sides, members, strict=True)
    ]


def cases(formulas: Sequence[Node]) -> Node:
    return Call(formulas[0].at, (Name(formulas[0].at, (), "n"), *formulas), "cases")


def class_of(piece: Piece) -> tuple[int, int] | None:
    """(r, m) for the n that are r modulo m."""
    if word := piece.parts["parity"] or piece.parts["parity_after"]:
        return int(word.lower() == "odd"), 2
    if piece.parts["modulus"]:
        return int(str(piece.parts["residue"])) % int(piece.parts["modulus"]), int(
            piece.parts["modulus"]
        )
    return None


def ranges_in(pieces: Sequence[Piece]) -> list[Range]:
    """As in "for even n >= 2"."""
    return [
        Range.of(replace(p, parts=p.parts | {"letter": "n", "low": None}))
        for p in pieces
        if p.kind == "residue" and p.parts["bound"]
    ]
