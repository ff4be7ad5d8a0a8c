"""check: a saved result's strict statement must be established, and so must what was typed.

The first is the theorem. The second keeps a file from showing one thing and proving another, and
is all there is to a file from before the strict language.
"""

import re
from dataclasses import replace

from guessprove.errors import InputError, LimitError, Rejected
from guessprove.language import syntax
from guessprove.language.parser import parse_claim
from guessprove.language.syntax import FormulaError
from guessprove.models.registry import strict_model
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims.evidence import Evidence
from guessprove.proofs.saved import check_result
from guessprove.reading.claims import read_claim
from guessprove.reading.library import Library, Reference, Source, no_library
from guessprove.reading.models import read_model
from guessprove.results import ClosedForm, Decision, Result
from guessprove.results.numbers import all_to_python
from guessprove.routes.supply import Supplier

_OLD_SECOND_MODEL = re.compile(r"^a\(n\) is the n-th term of ")


def check(result: Result, library: Library = no_library) -> Result:
    """The result with the statement that is verified. Raises Rejected."""
    checker = Checker()
    if result.model is None:
        if result.strict_model is not None:
            raise Rejected("the result has a strict model, but no model")
        check_result(result, checker)
        return result
    if result.strict_model is None:
        return _check_older(result, library, checker)
    check_result(result, checker)
    lookup = _Lookup(library, result)
    try:
        typed = _restated(result, None, lookup, checker)
    except (InputError, Rejected):
        if not lookup.missing:
            raise
        note = f"{lookup.missing} is not in this catalog, so only the strict statement is checked."
        return replace(result, reading_notes=(note,))
    if replace(typed, reading_notes=result.reading_notes) != result:
        _check_as("what was typed", typed, checker)
    return replace(result, reading_notes=typed.reading_notes)


def _check_older(result: Result, library: Library, checker: Checker) -> Result:
    """Its claim, and the reading beside it, are both read as they would be today."""
    stated = result.decision
    today = _restated(result, None, library, checker)
    check_result(today, checker)
    if stated and stated.reading:
        echoed = _restated(result, _OLD_SECOND_MODEL.sub("", stated.reading), library, checker)
        if echoed.decision != today.decision:
            _check_as("the saved reading", echoed, checker)
    return today


def _check_as(what: str, result: Result, checker: Checker) -> None:
    try:
        check_result(result, checker)
    except Rejected as fault:
        said = result.decision.reading if result.decision else result.strict_model
        raise Rejected(f"{what} reads as {str(said)[:200]}, and then {fault}") from None


def _restated(result: Result, claim: str | None, library: Library, checker: Checker) -> Result:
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
            notes += found.notes
            stated = _named(replace(stated, reading=found.strict))
    except LimitError:
        raise
    except InputError as fault:
        raise Rejected(f"the claim has no verdict: {fault}") from None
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


class _Lookup:
    """A saved binding stands if it has the terms of the catalog's entry, whose model may differ."""

    def __init__(self, library: Library, result: Result):
        self.library, self.missing = library, ""
        text = result.decision.reading if result.decision else ""
        try:
            self.saved = dict(parse_claim(text).bindings)
        except FormulaError:
            self.saved = {}

    def __call__(self, number: str) -> Reference | None:
        found = self.library(number)
        if found is None:
            self.missing = number
        elif number in self.saved:
            text = str(self.saved[number])
            with syntax.located(text):
                terms = all_to_python(strict_model(text).terms(len(found.result.terms)))
            if terms == found.result.terms:
                return replace(found, result=replace(found.result, strict_model=text))
        return found
