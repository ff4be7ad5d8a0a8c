"""Lines pasted from the OEIS: what surrounds the formula is blanked, so positions stay true."""

import re
from dataclasses import dataclass, replace

from guessprove import limits
from guessprove.evaluation.unknowns import Notation
from guessprove.language.definitions import Definitions, split_off
from guessprove.language.parser import LOOKALIKES, parse
from guessprove.language.syntax import Call, Equation, FormulaError, Name, Node

_SERIES = r"(?:o\.\s?)?g\.\s?f\b\.?|(?:ordinary )?generating function|expansion of"
_LABEL = (
    r"%[A-Z]\s+A[0-9]{6}|conjectured?s?|conjectural|empirical(?:ly)?|apparently|it appears that"
    r"|(?:[dp]-finite|[dp]-recursive|holonomic)(?: with)?"
    r"|(?:recurrence|recursion)(?: relation| equation)?"
    rf"|formula|also|(?:the )?(?:{_SERIES})|\((?:an? )?(?:alternative|conjectured)\)"
    r"|(?:[A-Za-z](?:\([a-z]\))?\s*=?\s*){0,2}(?<![a-z])satisfies(?: the)?"
    r"(?: (?:algebraic|differential|functional))?(?: equation)?"
)
_PREFIX = re.compile(rf"\s*(?:{_LABEL})(?![a-z(])\s*[:,=]?", re.IGNORECASE)
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
# An author's name in underscores, or a plain name with a date: no formula looks like either.
_SIGNATURE = re.compile(
    rf"(?:[-\[(]\s?(?:[Ff]rom\s|[Cc]orrected\sby\s)?_[^\W\d_][^_=]{{2,60}}_(?:[,\])]|\sand\s|\.?\s*$)"
    rf"|\s-\s[A-Z][a-z.][^=*/^+]{{2,90}},\s{_MONTH}\s[0-9]|\(End\)).*",
    re.DOTALL,
)
_FIRST_TERM = re.compile(r"(?:,?\s(?:with|and|where)|,)\s*[aAF]\(0\)\s*=\s*(-?[0-9/]+)\s*$")


@dataclass(frozen=True)
class Line:
    text: str
    is_series: bool
    definitions: Definitions


def blanked(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]


def strip(text: str) -> Line:
    text, is_series = trim(text)
    text, abbreviations = split_off(text)
    return Line(text, is_series, abbreviations)


def trim(text: str) -> tuple[str, bool]:
    """Without labels and signature; and whether a label calls it a generating function."""
    limits.require(len(text), limits.FORMULA_LENGTH, "the length of the formula")
    text = text.translate(LOOKALIKES)
    is_series, position = False, 0
    while label := _PREFIX.match(text, position):
        is_series |= re.search(_SERIES, label[0], re.IGNORECASE) is not None
        position = label.end()
    text = blanked(text, 0, position)
    if signature := _SIGNATURE.search(text):
        if more := re.search(r"=|[0-9)]\s*[*/^]", signature[0]):
            raise FormulaError(
                "more follows the signature; give one formula at a time",
                signature.start() + more.start(),
            )
        text = text[: signature.start()]
    text = text.rstrip()
    if text.endswith((".", ";")) and not text.endswith(".."):
        text = text[:-1]
    if braces := re.fullmatch(r"(\s*)\{([^{}]*)\}", text):
        text = f"{braces[1]} {braces[2]}"
    return text, is_series


def take_first_term(line: Line) -> tuple[Line, Node | None]:
    """The line without a closing `with A(0) = 1`, and that value."""
    found = (
        _FIRST_TERM.search(line.text) if line.is_series and not line.definitions.implicit else None
    )
    if found is None:
        return line, None
    value = parse(" " * found.start(1) + found[1])
    return replace(line, text=line.text[: found.start()]), value


def as_model(formula: Node, definitions: Definitions, first_term: Node | None = None) -> Call:
    """The model that a line `G.f.: ...` stands for. Of a chain of formulas, the first counts."""
    sides = formula.children if isinstance(formula, Equation) else (formula,)
    named = len(sides) > 1 and Notation.of(formula).is_series(sides[0])
    value = sides[1] if named else sides[0]
    unknowns = set(Notation.of(value if named else formula).unknowns)
    calls = any(isinstance(n, Call) and len(n.name) == 1 for n in sides[0].walk()) and not named
    if not (unknowns or calls) or (len(sides) == 1 and not definitions.implicit):
        if first_term is not None:
            raise first_term.error("the formula gives this term already; leave it out")
        return Call(formula.at, (value,), "gf")
    equations = tuple(map(definitions.expand, definitions.implicit))
    if not named and unknowns <= {getattr(d.children[0], "name", "") for d in equations}:
        formula = Equation(formula.at, (Name(formula.at, (), "GF"), value))
    if first_term is not None:
        equations += (Equation(first_term.at, (Name(first_term.at, (), "start"), first_term)),)
    return Call(formula.at, (formula, *equations), "algebraic")
