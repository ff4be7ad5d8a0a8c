"""check: a saved result's strict statement must be established, and so must what was typed.

The first is the theorem. The second keeps a file from showing one thing and proving another, and
is all there is to a file from before the strict language.
"""

import re
from dataclasses import replace

from guessprove.errors import InputError, LimitError, Rejected
from guessprove.jobs.prove import below_offset
from guessprove.language.parser import parse_claim
from guessprove.models.registry import strict_model
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.saved import check_result
from guessprove.reading.claims import read_claim
from guessprove.reading.library import Library, Reference, Source, no_library
from guessprove.reading.models import read_model
from guessprove.results import ClosedForm, Decision, Result
from guessprove.routes.supply import Supplier

_OLD_SECOND_MODEL = re.compile(r"^a\(n\) is the n-th term of ")
_COMPARED_TERMS = 32
# Any model will do to find out how a claim uses a number that nothing defines.
_STAND_IN = "gf(1/(1 - t))"


def check(result: Result, library: Library = no_library) -> Result:
    """The result with the statement that is verified. Raises Rejected."""
    if result.parameters:
        from guessprove.jobs import parametric

        return parametric.check(result, library)
    if result.excluded or (result.decision and result.decision.at):
        raise Rejected("the result speaks of parameters, but has none")
    checker = Checker()
    if result.model is None:
        if result.strict_model is not None:
            raise Rejected("the result has a strict model, but no model")
        check_result(result, checker)
        return replace(result, reading_notes=())
    if result.strict_model is None:
        return _check_older(result, library, checker)
    check_result(result, checker)
    return _check_typed(result, _Lookup(library, result, checker), checker)


def _check_typed(result: Result, lookup: "_Lookup", checker: Checker) -> Result:
    """A text that cannot be read without a missing entry gives way to its strict statement."""
    stated = result.decision
    offset = stated.offset if stated else 0
    try:
        read_model(Source(result.model or "", lookup.in_model), offset)
    except InputError:
        if not lookup.missing:
            raise
        result = replace(result, model=result.strict_model)
    try:
        typed = restated(result, None, lookup, checker)
    except _NoVerdict:
        if stated is None or not lookup.stood_in:
            raise
        typed = None
    if stated and (typed is None or lookup.lacks_binding(typed)):
        result = replace(result, decision=replace(stated, claim=stated.reading))
        typed = restated(result, None, lookup, checker)
    assert typed is not None
    if replace(typed, reading_notes=result.reading_notes) != result:
        _check_as("what was typed", typed, checker)
    notes = [note for note in typed.reading_notes if not note.startswith(tuple(lookup.missing))]
    notes += [
        f"{number} is not in this catalog, so where it occurs only the strict statement is checked."
        for number in lookup.missing
    ]
    return replace(result, reading_notes=tuple(notes))


def _check_older(result: Result, library: Library, checker: Checker) -> Result:
    """Its claim, and the reading beside it, are both read as they would be today."""
    stated = result.decision
    today = restated(result, None, library, checker)
    check_result(today, checker)
    if stated and stated.reading:
        echoed = restated(result, _OLD_SECOND_MODEL.sub("", stated.reading), library, checker)
        if echoed.decision != today.decision:
            _check_as("the saved reading", echoed, checker)
    return today


def _check_as(what: str, result: Result, checker: Checker) -> None:
    try:
        check_result(result, checker)
    except Rejected as fault:
        said = result.decision.reading if result.decision else result.strict_model
        raise Rejected(f"{what} reads as {str(said)[:200]}, and then {fault}") from None


def restated(result: Result, claim: str | None, library: Library, checker: Checker) -> Result:
    """With what was typed read again; or with `claim` in the place of its claim."""
    assert result.model is not None
    stated = result.decision
    reading = read_model(Source(result.model, library), stated.offset if stated else 0)
    evidence = Evidence(reading.model, 0, Supplier(checker), checker)
    notes, forms = reading.notes, result.closed_forms
    try:
        if result.strict_model is None:
            forms = tuple(
                ClosedForm(read_claim(Source(f.claim), 0, evidence).strict) for f in forms
            )
        if stated:
            others = reading.other_names if claim is None else ()
            found = read_claim(
                Source(claim or stated.claim, library), stated.offset, evidence, others
            )
            notes += (*found.notes, *below_offset(reading.model, stated.offset))
            stated = _named(replace(stated, reading=found.strict))
    except LimitError:
        raise
    except InputError as fault:
        raise _NoVerdict(f"the claim has no verdict: {fault}") from None
    return replace(
        result,
        strict_model=reading.strict,
        decision=stated,
        closed_forms=forms,
        reading_notes=notes,
    )


def _named(stated: Decision) -> Decision:
    """An older file has at most one other model, and does not name it."""
    others = (replace(e, sequence=e.sequence or "b") for e in stated.other_equations)
    return replace(stated, other_equations=tuple(others))


class _NoVerdict(Rejected):
    """The typed claim cannot be read."""


class _Lookup:
    """The model that a file binds to a number stands for it, if it is proved to be the catalog's
    sequence, or if the catalog lacks that number."""

    def __init__(self, library: Library, result: Result, checker: Checker):
        self.library, self.checker = library, checker
        self.saved = _bindings(result)
        self.missing: dict[str, None] = {}
        self.stood_in: set[str] = set()

    def in_model(self, number: str) -> Reference | None:
        """A strict model has no bindings, so nothing in the file says what the number means."""
        found = self.library(number)
        if found is None:
            self.missing[number] = None
        return found

    def __call__(self, number: str) -> Reference | None:
        found, saved = self.in_model(number), self.saved.get(number)
        if found is None:
            self.stood_in.add(number)
            text = saved or _STAND_IN
            return Reference(number, number, Result(text, (), strict_model=text))
        if saved is None:
            return found
        entry = found.result
        own = read_model(Source(entry.strict_model or entry.model or "", self.library)).strict
        if saved != own and not self._are_equal(own, saved):
            raise Rejected(f"the file's {number} is not shown to be the catalog's, which is {own}")
        return replace(found, result=replace(entry, strict_model=saved))

    def _are_equal(self, first: str, second: str) -> bool:
        model = strict_model(first)
        sample = min(_COMPARED_TERMS, model.affordable_terms)
        evidence = Evidence(model, sample, Supplier(self.checker), self.checker)
        claim = f"a(n) = b(n) for n >= 0 where b = {second}"
        return decision.decide(claim, evidence).verdict == "proved"

    def lacks_binding(self, typed: Result) -> bool:
        """Whether the typed claim has a missing entry as a whole model, which keeps no number."""
        read = _bindings(typed)
        if unbound := sorted(self.stood_in & read.keys() - self.saved.keys()):
            raise Rejected(f"what was typed cites {unbound[0]}, but the strict statement does not")
        return bool(self.stood_in - read.keys())


def _bindings(result: Result) -> dict[str, str]:
    bound = parse_claim(result.decision.reading).bindings if result.decision else ()
    return {name: str(model) for name, model in bound}
