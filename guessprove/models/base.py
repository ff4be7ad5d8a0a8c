"""What every family provides. Everything here is trusted by the checkers."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.residues.periods import PeriodSum
from guessprove.algebra.series import QQ, Field, Series
from guessprove.algebra.series.growth import Growth, lifted_terms
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import number
from guessprove.language.syntax import Call, Equation, Listing, Name, Node


@dataclass(frozen=True)
class DegreeBound:
    """By `theorem`, the minimal polynomial has at most these degrees in t and in F."""

    theorem: str
    in_t: int
    in_f: int


class Model(ABC):
    """A power series over Q. A method that theory does not support raises NoProof."""

    # The most terms worth computing for a guess.
    affordable_terms = 30_000
    # Above this many terms, exact terms are lifted from primes, in parallel.
    exact_terms = 400
    # Whether the recurrence comes first, and the other equations from it.
    is_holonomic = False

    def __init__(self, call: Call):
        self.call = call
        self.text = str(call)
        self._known: list[fmpq] = []

    @abstractmethod
    def expand(self, count: int, field: Field) -> Series:
        """The series modulo t^count. May raise UnluckyPrime."""

    def growth(self) -> Growth | None:
        return None

    def memory(self, count: int) -> float:
        """About how many bytes `expand` needs modulo a prime."""
        return 2_000.0 * count

    def degree_bounds(self) -> list[DegreeBound]:
        raise NoProof("no theorem bounds the degree of this series")

    def branch(self) -> Branch:
        """The minimal polynomial, by a construction that needs no guess."""
        raise NoProof("no direct construction gives the polynomial of this series")

    def branch_seconds(self) -> float:
        """A rough forecast for `branch`. Raises NoProof if that would."""
        raise NoProof("guessprove has no method of proof for this family")

    def periods(self) -> PeriodSum:
        raise NoProof("this series is not known as the residue of a rational function")

    @property
    def has_telescoper(self) -> bool:
        try:
            return self.periods().rational is not None
        except NoProof:
            return False

    def steps(self) -> Sequence[str]:
        """How the model was brought to its periods, where that took more than a substitution."""
        return ()

    def recurrence(self) -> Recurrence:
        raise NoProof("this series is not defined by a recurrence")

    @cached_property
    def size(self) -> Growth | None:
        return self.growth()

    def require_room(self, count: int) -> None:
        limits.require(count, limits.TERMS, "the number of terms")
        bits = self.size.bits(count) if self.size else 4 * count
        limits.require_memory(self.memory(count) + count * bits / 2, f"{count:,} exact terms")

    def terms(self, count: int) -> list[fmpq]:
        if count > len(self._known):
            self.require_room(count)
            self._known = self._compute_terms(count)
        return self._known[:count]

    def exact(self, count: int) -> Series:
        return QQ.series(self.terms(count))

    def _compute_terms(self, count: int) -> list[fmpq]:
        size = self.size
        if count <= self.exact_terms or size is None:
            return series.coefficients(self.expand(count, QQ), count)
        return lifted_terms(self.expand, size, count)

    def __reduce__(self) -> tuple[Callable[[str], Model], tuple[Any, ...]]:
        from guessprove.models.registry import read_model

        return read_model, (self.text,)


def split_arguments(
    call: Call, keywords: Sequence[str] | None
) -> tuple[list[Node], dict[str, Node]]:
    """The positional arguments, and those of the form name=value. None allows any name."""
    positional, named = [], {}
    for index, argument in enumerate(call.children):
        key = argument.children[0] if isinstance(argument, Equation) else None
        if isinstance(key, Name) and (index > 0 if keywords is None else key.name in keywords):
            if key.name in named or len(argument.children) > 2:
                raise key.error(f"'{key.name}' is given twice")
            named[key.name] = argument.children[1]
        else:
            positional.append(argument)
    return positional, named


def only_formula(call: Call, positional: Sequence[Node], usage: str) -> Node:
    if len(positional) != 1:
        raise (positional[1] if positional else call).error(f"expected {usage}")
    return positional[0]


def split_start(call: Call) -> tuple[list[Node], list[fmpq], Node]:
    """The equations, the first terms as start=[1, 2] or as a(0)=1, a(1)=2, and where they stand."""
    positional, named = split_arguments(call, ["start"])
    if node := named.get("start"):
        values = node.children if isinstance(node, Listing) else [node]
        return positional, list(map(number, values)), node
    stated = [node for node in positional if re.match(r"[a-zA-Z]\([0-9]+\) = ", str(node))]
    for index, node in enumerate(stated):
        term = node.children[0]
        assert isinstance(term, Call)
        # F(0) is a(0), but F(1) is not a(1). In a system, F(0) may be about another series.
        named_well = (
            term.name == "a" or call.name == "recurrence" or (index == 0 and len(positional) == 2)
        )
        if str(term.children[0]) != str(index) or not named_well or len(node.children) != 2:
            raise node.error(f"expected a({index}) = ... here, or all first terms as start=[...]")
    equations = [node for node in positional if node not in stated]
    return equations, [number(node.children[1]) for node in stated], next(iter(stated), call)
