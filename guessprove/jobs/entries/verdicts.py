"""The verdict on one line of an entry."""

import re
from dataclasses import dataclass, replace
from typing import Any, Literal

from guessprove.errors import InputError, NoProof
from guessprove.jobs import prove as proving
from guessprove.jobs.entries.definitions import Definition, as_own, listed_model
from guessprove.language.parser import parse_claim
from guessprove.proofs.checker import Checker
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.reading import phrases
from guessprove.reading.claims import read_claim
from guessprove.reading.entries.sheets import Formula, Sheet
from guessprove.reading.library import Library, Source
from guessprove.reading.models import read_model
from guessprove.reading.ranges import no_equations
from guessprove.results import Result
from guessprove.results.numbers import all_to_python
from guessprove.routes.supply import Supplier

Verdict = Literal["proved", "refuted", "undecided", "unread", "definition"]

_UNLISTED = "it uses terms that are not listed"
_HALVED = re.compile(r"binomial\((?:\([^()]*\)|\w+)/[0-9]")
_OWN = re.compile(rf"(?i:{phrases.SERIES})|(?<![A-Za-z])(?:a[(\[_]|A\(x\))")
_FILLER = re.compile(r"(?<=[:.] )(?:seems|appears) to be ")
_GENERAL = re.compile(r"(?:^|[;,:.]\s*|\band )a\(n\) ?=")
_VALUE = re.compile(r"(?<![A-Za-z])a\(([0-9]{1,3})\) ?=")
_CONJECTURE = re.compile(
    r"(?i)^(?:conjectur\w*(?: to be)?|empirical\w*|apparently|it (?:appears|seems) that)[\s:,]*"
)


@dataclass(frozen=True)
class Line:
    """A `result` is the certificate of a line that is proved or refuted."""

    text: str
    is_conjecture: bool
    verdict: Verdict
    reason: str | None = None
    result: Result | None = None
    submission: str | None = None

    @staticmethod
    def of(
        formula: Formula, verdict: Verdict, reason: str | None = None, result: Result | None = None
    ) -> "Line":
        return Line(formula.text, formula.is_conjecture, verdict, reason, result)

    def data(self) -> dict[str, Any]:
        own = {"text": self.text, "conjecture": self.is_conjecture, "verdict": self.verdict}
        more = {"reason": self.reason, "submission": self.submission}
        more |= {"result": self.result._data()} if self.result else {}  # type: ignore[dict-item]
        return own | {key: value for key, value in more.items() if value}


def _cause(fault: Exception) -> str:
    return str(fault).partition(", at character")[0].partition("\n")[0]


def _claim(formula: Formula, sheet: Sheet, library: Library) -> str:
    """A generating function speaks of the terms from the offset on, whatever it has before."""
    text = as_own(formula.statement, sheet)
    text = _past_first_terms(_FILLER.sub("", text), max(sheet.offset, 0))
    is_series = re.search(phrases.SERIES, text, re.IGNORECASE) and "a(n" not in text
    if sheet.offset < 0 and "a(n" not in text:
        raise InputError("with a negative offset, only formulas for a(n) are read")
    if sheet.offset <= 0 or not is_series:
        return text
    try:
        model = read_model(Source(text, library), sheet.offset).model
    except InputError:
        return text
    if model.call.name not in ("gf", "egf") and not any(model.terms(sheet.offset)):
        return text
    return f"a(n) = b(n) for n >= {sheet.offset} where b = {model.text}"


def _past_first_terms(text: str, offset: int) -> str:
    """In "a(0) = 1; a(n) = ...", a formula with no range is meant for the later terms."""
    given = sorted({int(index) for index in _VALUE.findall(text)})
    bare = phrases.SIGNATURE.sub("", text).strip(" .-")
    is_single = len(_GENERAL.findall(bare)) == len(re.findall(r"a\(n\) ?=", bare)) == 1
    is_plain = is_single and not re.search(r"[<>≥≤]|\bfor\b|\bif\b", bare)
    if not is_plain or given != list(range(offset, offset + len(given))) or not given:
        return text
    return re.sub(r"(?=a\(n\) ?=)", f"for n >= {given[-1] + 1}, ", bare)


def by_terms(formula: Formula, sheet: Sheet, library: Library) -> Line:
    """Refuted if it fails in the same way whatever the terms outside the list are."""
    offset = max(sheet.offset, 0)
    try:
        text = _claim(formula, sheet, library)
        first, second = (_on_terms(text, sheet, filling, library) for filling in (0, 1))
    except (InputError, NoProof) as fault:
        return Line.of(formula, "unread", _cause(fault))
    one, other = first.decision, second.decision
    assert one is not None and other is not None
    if "refuted" not in (one.verdict, other.verdict):
        return Line.of(formula, "undecided", "the listed terms do not contradict it")
    if replace(one, holds_from=None) != replace(other, holds_from=None):
        return Line.of(formula, "undecided", _UNLISTED)
    if doubt := _doubt(formula, sheet, first):
        return Line.of(formula, "unread", doubt)
    return Line.of(
        formula, "refuted", f"it contradicts the listed terms, from a({offset}) on", first
    )


def _on_terms(text: str, sheet: Sheet, filling: int, library: Library) -> Result:
    model, offset = listed_model(sheet, filling), max(sheet.offset, 0)
    count = len(sheet.terms) + sheet.offset
    evidence = Evidence(model, count, no_equations, Checker())
    reading = read_claim(Source(text, library), offset, evidence)
    with reading.as_typed():
        found = replace(decision.decide(reading.strict, evidence), claim=text, offset=offset)
    terms = all_to_python(model.terms(count))
    return Result(
        model.text, terms, decision=found, strict_model=model.text, reading_notes=reading.notes
    )


def _doubt(formula: Formula, sheet: Sheet, result: Result) -> str | None:
    """Why a line that seems false may not mean what it is read as."""
    if formula.has_context:
        return "it fails as it stands, but the line above may say where it holds"
    reading = result.decision.reading if result.decision else ""
    if _HALVED.search(reading) or any("would be another" in x for x in result.reading_notes):
        return "it fails as it is read, but may rest on another convention for binomials"
    if sheet.offset < 0 and re.search(r"(?i)[<>≥≤]|sum|prod|a\(-", formula.statement):
        return "it may use terms before a(0), which are not examined"
    if not _OWN.search(formula.statement.partition(" where ")[0]):
        return "it fails for this sequence, but may be about another one"
    return None


def by_definition(
    formula: Formula,
    sheet: Sheet,
    definition: Definition,
    early: Line | None,
    library: Library,
    supply: Supplier,
) -> Line:
    """`early` is what the listed terms alone show."""
    offset = max(sheet.offset, 0)
    try:
        text = _claim(formula, sheet, library)
        source = Source(definition.model, library)
        result = proving.prove(source, text, offset, "auto", lambda _: None, supply=supply)
    except (InputError, NoProof) as fault:
        if early and early.verdict == "refuted":
            return early
        if formula.is_conjecture and (bare := _without_comment(formula)):
            line = by_definition(bare, sheet, definition, None, library, supply)
            if line.verdict == "proved":
                return replace(line, text=formula.text, reason="its first sentence, that is")
        return Line.of(formula, "unread", _cause(fault))
    found = result.decision
    assert found is not None
    result = replace(
        result, reading_notes=tuple(x for x in result.reading_notes if "below the offset" not in x)
    )
    if found.verdict == "undecided":
        return (
            early
            if early and early.verdict == "refuted"
            else Line.of(formula, "undecided", found.reason)
        )
    if sheet.offset < 0 and found.verdict == "proved":
        return Line.of(
            formula, "undecided", "it is proved from a(0) on; earlier terms are not examined"
        )
    line = Line.of(formula, found.verdict, None, result)
    if found.verdict == "proved" and sheet.offset and early and early.reason == _UNLISTED:
        line = replace(line, reason="with the terms before the offset that the definition gives")
    if found.verdict == "refuted":
        if doubt := _doubt(formula, sheet, result):
            return Line.of(formula, "unread", doubt)
        is_listed = (
            found.digits is None and (found.first_failure or 0) < offset + len(sheet.terms) // 2
        )
        if sheet.offset and is_listed and not (early and early.verdict == "refuted"):
            later = (
                "" if found.holds_from is None else f"; it is proved for n >= {found.holds_from}"
            )
            return Line.of(formula, "undecided", f"it depends on terms before the offset{later}")
    is_true = found.verdict == "proved" or found.holds_from is not None
    return replace(
        line, submission=_submission(formula, sheet, definition, result) if is_true else None
    )


def _without_comment(formula: Formula) -> Formula | None:
    """Words after a formula might restrict it. So it may be proved without them, never refuted."""
    found = re.fullmatch(r"(.*= ?0\.) [A-Z][^=~]*", formula.text)
    return replace(formula, text=found[1]) if found else None


def _submission(
    formula: Formula, sheet: Sheet, definition: Definition, result: Result
) -> str | None:
    """For a conjecture that is true, if only from a later n. The OEIS puts a name for ~~~~."""
    found = result.decision
    if not formula.is_conjecture or found is None:
        return None
    text = _CONJECTURE.sub("", phrases.SIGNATURE.sub("", formula.statement)).strip(" .-")
    claim = parse_claim(found.reading)
    if len(claim.identities) == 1 and not claim.bindings and claim.identities[0].first is not None:
        label = "D-finite with recurrence " * ("D-finite" in text)
        text = label + str(replace(claim.identities[0], first=found.holds_from))
    elif found.verdict != "proved":
        return None
    is_series = re.search(phrases.SERIES, definition.line.text, re.IGNORECASE)
    source = (
        "the generating function"
        if is_series
        else "the name"
        if definition.line == sheet.name
        else "a formula above"
    )
    sentence = re.sub(r"^[a-z](?=[a-z]{2}|\.[fg]\b)", lambda first: first[0].upper(), text)
    return f"{sentence}. Proved from {source}, with guessprove. - ~~~~"
