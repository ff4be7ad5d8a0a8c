"""A whole entry: its definition, and then each line, every step under a time limit of its own."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from guessprove import limits
from guessprove.engine.supervisor import in_steps
from guessprove.errors import InputError, NoProof
from guessprove.jobs.entries import definitions, verdicts
from guessprove.jobs.entries.definitions import Definition
from guessprove.jobs.entries.verdicts import Line
from guessprove.jobs.guess import Request, guess_equations
from guessprove.models.registry import strict_model
from guessprove.models.theory import is_algebraic
from guessprove.proofs.checker import Checker
from guessprove.reading.entries.sheets import Formula, Sheet
from guessprove.reading.library import Library
from guessprove.results import Result
from guessprove.results.numbers import all_to_python
from guessprove.results.types import FORMAT
from guessprove.routes.supply import Supplier

DEFAULT_SECONDS = 60.0
# Of the time for an entry, one step may take this share.
_SHARE = 1 / 4
_OUT_OF_TIME = "it was not decided in the time"


@dataclass(frozen=True)
class Examined:
    number: str | None
    offset: int
    definition: Definition | None
    lines: tuple[Line, ...]
    guess: Result | None
    complete: bool
    seconds: float

    def data(self) -> dict[str, Any]:
        chosen = self.definition
        return {
            "format": FORMAT,
            "oeis": self.number,
            "offset": self.offset,
            "definition": chosen and chosen.model,
            "definition_line": chosen and chosen.line.text,
            "notes": list(chosen.notes) if chosen else [],
            "lines": [line.data() for line in self.lines],
            "guess": self.guess and self.guess._data(),
            "complete": self.complete,
        }


@dataclass(frozen=True)
class Tried:
    """A definition, and whether it leads to a proved recurrence."""

    definition: Definition
    is_solved: bool

    @property
    def merit(self) -> tuple[bool, bool]:
        return self.is_solved, self.definition.is_as_written


@dataclass
class Search:
    """Each step sees the answers of the earlier ones, with None for one that ran out of time."""

    sheet: Sheet
    library: Library
    supply: Supplier = field(default_factory=lambda: Supplier(Checker()))

    def for_definition(self) -> list[Callable[[Sequence[Any]], Any]]:
        lines = definitions.candidates(self.sheet)
        return [partial(step, line) for line in lines for step in (self._fit, self._solve)]

    def _fit(self, line: Formula, done: Sequence[Any]) -> Tried | None:
        if (best := best_of(done)) and best.merit == (True, True):
            return None
        found = definitions.definition_by(line, self.sheet, self.library)
        return Tried(found, False) if found else None

    def _solve(self, _: Formula, done: Sequence[Any]) -> Tried | None:
        if done[-1] is not None:
            with suppress(NoProof, InputError):
                model = strict_model(done[-1].definition.model)
                self.supply.afresh()(
                    "a", model, "algebraic" if is_algebraic(model) else "recurrence"
                )
                return Tried(done[-1].definition, True)
        return None

    def by_terms(self, line: Formula, _: Sequence[Any]) -> Line:
        return verdicts.by_terms(line, self.sheet, self.library)

    def by_definition(self, line: Formula, done: Sequence[Any]) -> Line | None:
        best, early = best_of(done), done[-1]
        if best is None or line == best.definition.line:
            return None
        return verdicts.by_definition(
            line, self.sheet, best.definition, early, self.library, self.supply.afresh()
        )

    def guess(self, done: Sequence[Any]) -> Result | None:
        if best_of(done):
            return None
        return guess_equations(
            Request(all_to_python(self.sheet.terms), self.sheet.offset), lambda _: None
        )


def best_of(done: Sequence[Any]) -> Tried | None:
    return max((x for x in done if isinstance(x, Tried)), key=lambda x: x.merit, default=None)


def examine(sheet: Sheet, library: Library, seconds: float) -> Examined:
    limits.require(abs(sheet.offset), limits.SINGULAR_INDEX // 10, "the size of the offset")
    if sheet.offset + len(sheet.terms) <= 0:
        raise InputError("the entry has no term from a(0) on")
    start, search = time.monotonic(), Search(sheet, library)
    stated = list(dict.fromkeys(filter(None, (sheet.name, *sheet.formulas))))
    order = sorted(stated, key=lambda line: not line.is_conjecture)
    first = search.for_definition()
    steps = [
        partial(step, line) for line in order for step in (search.by_terms, search.by_definition)
    ]
    done, complete = in_steps([*first, *steps, search.guess], seconds, seconds * _SHARE)
    best, answers = best_of(done), done[len(first) : -1]
    definition = best.definition if best else None
    found = {
        line: _final(line, definition, *answers[2 * k : 2 * k + 2]) for k, line in enumerate(order)
    }
    lines = (found[x] for x in stated if x != sheet.name or found[x].verdict != "unread")
    return Examined(
        sheet.number,
        sheet.offset,
        definition,
        tuple(lines),
        done[-1],
        complete,
        time.monotonic() - start,
    )


def _final(
    formula: Formula, definition: Definition | None, early: Line | None, late: Line | None
) -> Line:
    if definition and formula == definition.line:
        if definition.is_as_written or not (early and early.verdict == "refuted"):
            return Line.of(formula, "definition")
        return replace(early, reason=definition.notes[-1])
    if late or (early and (early.verdict != "undecided" or definition is None)):
        return late or early or Line.of(formula, "undecided")
    return Line.of(formula, "undecided", _OUT_OF_TIME)
