"""An entry in the internal format, or as copied from its page: its name, terms and formulas."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove.errors import InputError
from guessprove.reading import phrases, term_files
from guessprove.reading.vocabulary import OEIS_NUMBER

# A number that the listed terms of an entry, or the rows of a triangle, may not reach.
FAR = r"(?:[1-9][0-9]+|[89])\b"
_ODD_SPACE = re.compile(r"[^\S\t\r\n]")
_COLOUR = re.compile(r"\x1b\[[0-9;]*[mK]")
_TAGGED = re.compile(r"^[ \t]*%([A-Za-z])[ \t]+(?:A[0-9]{6} ?)?(.*)$", re.MULTILINE)
_HEADING = re.compile(
    r"^[ \t]*(OFFSET|COMMENTS?|REFERENCES|LINKS|FORMULA|EXAMPLE|MAPLE|MATHEMATICA|PROG|CROSSREFS"
    r"|KEYWORD|AUTHOR|EXTENSIONS|STATUS)\b:?",
    re.MULTILINE,
)
_TERMS = re.compile(r"^[ \t]*-?[0-9]+(?:,\s*-?[0-9]+){2,}(?=\s*(?:\(list|$))", re.MULTILINE)
_DOUBT = re.compile(
    r"(?i)conjectur|empiric|apparent|appears|seems|probabl|guess|presumabl|unprove[dn]|believe"
    r"|perhaps|possibl|likely|suspect|suggest|experiment|heuristic|(?<!this )observ|\?"
)
# A line that only reports the proof of another one.
_SETTLED = re.compile(
    r"(?i)(?!if\b|conjectur[^:=]*:|.*\bnot\b)(?=.*conjectur)"
    r".*\b(?:(?:correct|true|verified|proved|confirmed|follows)\b"
    r"|(?:proves|implies|verify) (?:[\w']+ ){0,2}conjectur)"
)
_INEXACT = re.compile(r"(?i)\bbounds?\b|approxim|at (?:most|least)|assuming|\bif the\b")
_SEQUEL = re.compile(
    r"(?i)(?:equivalently|hence|thus|so|therefore|that is|i\.e|or|consequently|this|it follows)\b"
)
_FORMULA = re.compile(r"(?<![<>])=|~|(?i:g\.f\.?:)")
_LET = re.compile(r"(?:Let|Define|Put|Set) (([A-Za-z])(?:\([a-z]\))? ?:?= [^=]*?)\.?$")
_BLOCK = re.compile(r"\((Start|End|Begin)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Formula:
    """A line, or the name. It `has_context` if an earlier line may say where it holds."""

    text: str
    is_conjecture: bool
    has_context: bool = False
    may_define: bool = False
    # Those of earlier lines, as in "Let f(x) = ...", that this one needs.
    definitions: tuple[str, ...] = ()

    @property
    def statement(self) -> str:
        text = _BLOCK.sub("", self.text).strip()
        if not self.definitions:
            return text
        bare = phrases.SIGNATURE.sub("", text).strip(" .-")
        return f"{bare}, where {' and '.join(self.definitions)}"


@dataclass(frozen=True)
class Sheet:
    number: str | None
    name: Formula | None
    terms: tuple[fmpq, ...]
    offset: int
    formulas: tuple[Formula, ...]
    # The entries of the triangles that it uses.
    cited: tuple["Sheet", ...] = ()


def read_sheet(text: str) -> Sheet:
    text = _ODD_SPACE.sub(" ", _COLOUR.sub("", unicodedata.normalize("NFC", text)))
    if re.search(r"^[ \t]*%[SN] ", text, re.MULTILINE):
        tagged = _TAGGED.findall(text)
        if not any(tag == "S" for tag, _ in tagged):
            raise InputError("the entry has no terms: there is no line %S")
        terms = term_files.read_terms(re.sub(r"(?m)^[ \t]+", "", text))
        number = re.search(r"^[ \t]*%\w (A[0-9]{6})", text, re.MULTILINE)
        name, formulas = ([line for tag, line in tagged if tag == wanted] for wanted in "NF")
        return _sheet(number and number[1], name, terms, formulas)
    return _from_page(text)


def _from_page(text: str) -> Sheet:
    head, *rest = _HEADING.split(text)
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    listed = _TERMS.search(head)
    offset = re.match(r"\s*(-?[0-9]{1,9})\b", sections.get("OFFSET", ""))
    if listed is None or offset is None:
        raise InputError(
            "expected an OEIS entry: lines that start with %S, %N, %F and %O, or its page, with the"
            " terms and the headings OFFSET and FORMULA"
        )
    before = head[: listed.start()]
    numbers = list(re.finditer(rf"^[ \t]*({OEIS_NUMBER.pattern})\b", before, re.MULTILINE))
    name = re.sub(
        r"\(Formerly [^)]*\)|(?:\s\s+|[\t\n])\+?[0-9]+\s*(?=\n|$)",
        "",
        before[numbers[0].end() if numbers else 0 :],
    )
    terms = term_files.Terms(term_files.read_terms(listed[0]).values, int(offset[1]))
    lines = sections.get("FORMULA", "").split("\n")
    return _sheet(numbers[0][1] if numbers else None, name.split("\n"), terms, lines)


def _sheet(
    number: str | None, name: Sequence[str], terms: term_files.Terms, lines: Sequence[str]
) -> Sheet:
    if not terms.values:
        raise InputError("the entry has no terms")
    title = " ".join(" ".join(name).split())
    is_doubted = bool(_DOUBT.search(title))
    return Sheet(
        number,
        Formula(title, is_doubted, may_define=not is_doubted) if title else None,
        tuple(terms.values),
        terms.first_index or 0,
        tuple(_formulas(_joined(lines))),
    )


def _joined(lines: Sequence[str]) -> list[str]:
    """A long formula is sometimes broken over several lines. Half of one must never be judged."""
    found: list[str] = []
    for line in filter(None, (" ".join(line.split()) for line in lines)):
        last = found[-1] if found else "."
        is_open = sum(map(last.count, "([{")) > sum(map(last.count, ")]}")) and "..." not in last
        has_ended = last.endswith((".", ":")) or re.search(
            rf"(?:{phrases.DATE}|_|\((?:End|Start)\))$", last
        )
        is_continued = (
            is_open
            or re.search(r"(?:[-+*/=,]| where| with| and)$", last)
            or re.match(r"[-+*/=)]|(?:where|with|for|if|when|unless|provided)\b", line)
        )
        if is_continued and not has_ended and not _BLOCK.fullmatch(line):
            is_in_number = is_open and last[-1].isdigit() and line[0].isdigit()
            found[-1] += " " * (not is_in_number) + line
        else:
            found.append(line)
    return found


def _formulas(lines: Sequence[str]) -> list[Formula]:
    """A heading marks each line up to "(End)", or with no "(Start)", up to the next signature."""
    in_doubt = has_context = in_block = False
    defined: dict[str, str] = {}
    found: list[Formula] = []
    for line in lines:
        marks = [mark.lower() for mark in _BLOCK.findall(line)]
        rest = re.sub(rf"{phrases.SIGNATURE.pattern}|(?i:{_DOUBT.pattern[4:]}|from)\w*", "", line)
        has_words, is_prose = bool(re.search(r"\w", rest)), not _FORMULA.search(rest)
        has_doubt, is_sequel = bool(_DOUBT.search(line)), bool(found and _SEQUEL.match(line))
        is_doubted = has_doubt and not _SETTLED.match(line)
        is_about_last = is_prose and re.search(r"(?i)above|previous|preceding", line)
        if found and has_doubt and is_about_last:
            was_doubted = found[-1].is_conjecture
            found[-1] = replace(
                found[-1], is_conjecture=was_doubted or is_doubted, may_define=False
            )
        elif has_words:
            inherits = is_sequel and found[-1].is_conjecture and not _SETTLED.match(line)
            is_conjecture = in_doubt or is_doubted or inherits
            may_define = not (is_conjecture or has_doubt or _INEXACT.search(line))
            needed = _needed(defined, rest)
            found.append(Formula(line, is_conjecture, has_context or is_sequel, may_define, needed))
        if (let := _LET.match(phrases.SIGNATURE.sub("", line).strip(" -"))) and let[2] not in "an":
            defined[let[2]] = let[1].replace(":=", "=")
        is_opening = bool({"start", "begin"} & set(marks))
        is_heading = (
            is_opening
            or line.endswith(":")
            or (is_prose and (is_doubted or bool(re.search("[<>]", rest))) and "above" not in line)
        )
        if is_heading:
            in_block |= is_opening
            in_doubt |= has_doubt
            has_context |= has_words and (is_prose or line.endswith(":"))
        is_signed = bool(re.search(rf"{phrases.DATE}\.?$", line))
        if "end" in marks or (is_signed and not in_block and not line.endswith(":")):
            in_doubt = has_context = in_block = False
    return found


def _needed(defined: dict[str, str], text: str) -> tuple[str, ...]:
    uses = (x for x in defined if re.search(rf"(?<![A-Za-z.]){x}(?![A-Za-z.])", text))
    return tuple(defined[x] for x in uses if not re.search(rf"(?:where|with|Let) {x}\b", text))
