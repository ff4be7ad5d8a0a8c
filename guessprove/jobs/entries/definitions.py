"""The model that a line states, if it gives all the listed terms of its entry."""

import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from guessprove.errors import InputError, NoProof
from guessprove.jobs.entries.triangles.models import with_triangles
from guessprove.language import trees
from guessprove.language.parser import parse_model
from guessprove.models.base import Model
from guessprove.models.registry import strict_model
from guessprove.reading import phrases
from guessprove.reading.entries.sheets import Formula, Sheet
from guessprove.reading.entries.triangles.uses import mentions_a_triangle
from guessprove.reading.entries.variants import variants
from guessprove.reading.library import Library, Source
from guessprove.reading.models import read_model

# Beyond any that were taken from the list, so many terms must follow from the definition.
_LEAST_REPRODUCED = 5
_MOST_TAKEN = 24
_MOST_SHIFT = 6
_GLANCE = 7
_NEEDS_TERMS = re.compile(
    "does not determine|first terms|is undefined at|series fit|no earlier term"
)
_BISECTION = re.compile(r"a\(2\*?n(?: ?[-+] ?[12])?\) ?=")
_HELPER = re.compile(r"(a\(n\) ?=.*?),? where (([b-zA-Z])\([n0-9]\) ?:?=.*)")
_ALTERNATE = re.compile(r"(?:odd|even) powers|aerated|(?:interpolated|alternating|without) zeros")


@dataclass(frozen=True)
class Definition:
    """`model` is strict. Unless it `is_as_written`, the line itself does not give the terms."""

    line: Formula
    model: str
    notes: tuple[str, ...] = ()
    is_as_written: bool = True


def candidates(sheet: Sheet) -> list[Formula]:
    """A recurrence comes late, since it is usually derived from one of the others."""

    def rank(line: Formula) -> int:
        is_series = re.search(phrases.SERIES, line.text, re.IGNORECASE)
        if mentions_a_triangle(line.text) and not is_series:
            return 4
        if len(re.findall(r"\ba[(\[]n\s?[-+]", line.text)) and "Sum" not in line.text:
            return 3
        return 0 if is_series else 2 if len(re.findall("(?i)sum", line.text)) > 1 else 1

    lines = filter(None, (sheet.name, *sheet.formulas, *_by_parity(sheet.formulas)))
    return sorted((x for x in lines if x.may_define and "~" not in x.text), key=rank)


def _by_parity(lines: Sequence[Formula]) -> Iterator[Formula]:
    """A line for a(2n) and the next one for a(2n+1), as one."""
    for pair in itertools.pairwise(lines):
        if all(x.may_define and _BISECTION.match(x.text) for x in pair):
            texts = (phrases.SIGNATURE.sub("", x.statement).strip(" -.;,") for x in pair)
            yield Formula(", ".join(texts), False, may_define=True)


def as_own(text: str, sheet: Sheet) -> str:
    """Within its entry, a sequence may go by its number."""
    return text.replace(f"{sheet.number}(", "a(") if sheet.number else text


def definition_by(line: Formula, sheet: Sheet, library: Library) -> Definition | None:
    shifted = None
    for text, said in _texts(line, sheet, library):
        for model, notes in _readings(text, sheet, library):
            if _reproduces(model, sheet, 0):
                return Definition(line, model.text, (*said, *notes))
            shifted = shifted or _shifted(line, text, model, notes, sheet)
            if halved := _halved(line, text, model, sheet):
                return Definition(line, halved.text, notes)
    return shifted


def _texts(line: Formula, sheet: Sheet, library: Library) -> Iterator[tuple[str, tuple[str, ...]]]:
    """With their notes."""
    statement = as_own(line.statement, sheet)
    for text in variants(statement):
        yield _with_helper(_with_listed_values(text, sheet), library), ()
    for text, note in with_triangles(statement, sheet, library):
        yield text, (note,)


def _with_listed_values(text: str, sheet: Sheet) -> str:
    """A series may be written with a(0) and a(1) in it."""
    if re.search(r"\bn\b", text):
        return text
    listed = {f"a({n})": f"({term})" for n, term in enumerate(sheet.terms, sheet.offset)}
    return re.sub(r"(?<![A-Za-z])a\([0-9]\)(?! ?=)", lambda x: listed.get(x[0], x[0]), text)


def _with_helper(text: str, library: Library) -> str:
    """In "..., where b(0) = 1 and b(n) = ...", b is a model of its own."""
    if (found := _HELPER.fullmatch(text)) and re.search(rf"{found[3]}\([0-9]\) ?=", found[2]):
        with suppress(InputError, NoProof):
            model = read_model(Source(found[2], library)).model
            return f"{found[1]} where {found[3]} = {model.text}"
    return text


def _halved(line: Formula, text: str, model: Model, sheet: Sheet) -> Model | None:
    """A line may say that its series has a zero after each term."""
    if _ALTERNATE.search(line.text) and re.search(phrases.SERIES, text, re.IGNORECASE):
        halves = (strict_model(f"subsequence({model.text}, 2*n + {r})") for r in (0, 1))
        return next((half for half in halves if _reproduces(half, sheet, 0)), None)
    return None


def _readings(text: str, sheet: Sheet, library: Library) -> Iterator[tuple[Model, tuple[str, ...]]]:
    """As it stands, and then with more and more of the listed terms as its first ones."""
    offset, listed = max(sheet.offset, 0), sheet.terms[max(-sheet.offset, 0) :]
    is_series = "n" not in re.findall("[A-Za-z]+", text) and not re.search(r"[0-9]n\b", text)
    misses = 0
    for count in range(min(len(listed) - _LEAST_REPRODUCED, _MOST_TAKEN) + 1):
        values = (f", a({n}) = {term}" for n, term in enumerate(listed[:count], offset))
        if is_series and count:
            first = ", ".join(map(str, [0] * offset + list(listed[:count])))
            values = (x for x in [f", start=[{first}]"])
        try:
            reading = read_model(Source(text.rstrip(" .;,") + "".join(values), library), offset)
            taken = (
                f"Its first {count} terms are taken from the list."
                if count > 1
                else "Its first term is taken from the list."
            )
            yield reading.model, (*reading.notes, *[taken] * bool(count))
            misses += 2 if is_series else 1
        except (InputError, NoProof) as fault:
            misses += 0 if _NEEDS_TERMS.search(str(fault)) else 3
        if misses >= 3 - is_series:
            return


def _reproduces(model: Model, sheet: Sheet, shift: int) -> bool:
    """Whether the model's term at n - shift is the listed a(n)."""
    pairs = [(n - shift, term) for n, term in enumerate(sheet.terms, sheet.offset) if n >= 0]
    try:
        for part in (pairs[:_GLANCE], pairs):
            known = model.terms(max(part[-1][0] + 1, 0))
            if any(term != (known[k] if k >= 0 else 0) for k, term in part):
                return False
    except (InputError, NoProof):
        return False
    return True


def _shifted(
    line: Formula, text: str, model: Model, notes: tuple[str, ...], sheet: Sheet
) -> Definition | None:
    """A generating function is often printed for another offset than the entry's."""
    if not re.search(phrases.SERIES, text, re.IGNORECASE) or model.call.name == "egf":
        return None
    shifts = {*range(-_MOST_SHIFT, _MOST_SHIFT + 1), sheet.offset} - {0}
    for shift in (s for s in sorted(shifts, key=abs) if _reproduces(model, sheet, s)):
        note = (
            f"This generating function is off by an index: the listed a(n) is its coefficient of"
            f" x^(n{-shift:+d}). It is taken so."
        )
        return Definition(line, strict_model(_moved(model, shift)).text, (*notes, note), False)
    return None


def _moved(model: Model, shift: int) -> str:
    if shift < 0:
        return f"subsequence({model.text}, n + {-shift})"
    if model.call.name == "gf":
        return f"gf(t^{shift}*({model.call.children[0]}))"
    return f"formula(b(n - {shift}), b = {model.text})"


def listed_model(sheet: Sheet, filling: int) -> Model:
    """The listed terms, with made-up ones before and after them."""
    before = [fmpq(filling * (n * n + 3)) for n in range(sheet.offset)]
    start = trees.listing([*before, *sheet.terms[max(-sheet.offset, 0) :]], 0)
    return strict_model(str(parse_model(f"recurrence(a(n) = {filling}*n, start={start})")))
