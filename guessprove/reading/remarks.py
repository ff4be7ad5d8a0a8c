"""What may be set aside: sources, credits, and words that only name a helper.

A remark is made of what is listed here. Any other word could be a condition.
"""

import re

from guessprove.reading.phrases import AUTHOR, DATE, QUALIFIER, SERIES, YEAR
from guessprove.reading.vocabulary import FUNCTIONS, OEIS_NUMBER, OEIS_NUMBERS

_NUMBER = OEIS_NUMBER.pattern
_CITATION = re.compile(
    rf"{AUTHOR}(?:'s)?|{DATE}|#[0-9.]*[0-9]|\b(?i:p(?=\.)|(?<=, )p|pp|pages?|eqs?|equation|formula"
    r"|table|theorem|thm|lemma|cor|corollary|prop|proposition|section|sec|chapter|ch|exercise"
    r"|example|vol|no|JIS)\.? ?(?:\([0-9.]+\)|[0-9]+(?:[.-][0-9]+)*)"
    rf"(?:,? \({YEAR}\))?"
    rf"|(?:(?<=[Cc]f\. )|(?<=[Ss]ee )|(?<=[Ss]ee also )){_NUMBER}(?:,? (?:and )?{_NUMBER})*"
    r"|adapted to (?:the )?new offset"
)
_NAME = r"(?:[A-Z]\. ?)*(?:(?:de|van|von) )?[A-ZÀ-ÞĀ-Ž][^\W\d_]+(?:[-'][^\W\d_]+)*"
_NAMES = rf"(?P<names>{_NAME}(?:(?:,|,? and|,? &)? {_NAME}){{0,9}})"
_WORK = r"(?:references?|links?|papers?|articles?|book|thesis|dissertation)\b"
_AFTER_NAMES = rf"(?: et al\b\.?)?(?:,? (?:{YEAR}|\({YEAR}\)))?"
# A capital does not make a name: it takes a word before it, or a year, a page or a work after it.
_SOURCES = (
    re.compile(rf"(?P<lead>\b(?i:see(?: also)?|cf\.?|by|in|from|due to) (?:the )?){_NAMES}"
               rf"{_AFTER_NAMES}"),
    re.compile(rf"(?P<lead>)\b{_NAMES}(?=,? (?:et al\b|\(?{YEAR}|{_WORK}|§)){_AFTER_NAMES}"),
    re.compile(rf"^(?P<lead>(?:- )?\[|- ){_NAMES}(?=\.?(?:\]|$))"),
)  # fmt: skip
_NO_NAME = re.compile(r"\w{4,}(?:ly|ed)|Dirichlet|Lambert|Laplace|[A-Z]GF|Sometimes|Almost|Terms?")
_CUES = (
    r"see|cf|proved|proven|proof|follows|verified|checked|confirmed|corrected|edited|simplified"
    r"|rewritten|(?:adapted|added)(?= by| §)|conjectured?|empirical|derived(?= from| by| in)|due to"
    rf"|from(?= §)|{_WORK}"
)
CUE = re.compile(rf"\b(?:{_CUES}|adapted|added|derived|from|eq|theorem)\b", re.IGNORECASE)
_HAS_CUE = re.compile(rf"§|\b(?:{_CUES})\b", re.IGNORECASE)
_WORDS = re.compile(
    rf"\b(?:{_CUES}|{SERIES}|for (?:a |the )?(?:proof|derivation|details|more information)"
    r"|used for computations|this|it|is|was|the|an?(?= \w)|his|her|their|also|and|by|in|of|from"
    r"|easily|directly|immediately|above|below|formula|recurrence|theorem|comments?)(?!\w)",
    re.IGNORECASE,
)
_NAMING = re.compile(
    rf"(?i:{SERIES})|{_NUMBER}|\b(?:function|numbers?)\b|^(?:is|are) (?:the|a) |^\("
)


def is_remark(text: str) -> bool:
    """Whether these are words about the formula, which could not be a part of it."""
    if text.lower().strip("()[].").removesuffix(" numbers") in OEIS_NUMBERS:
        return "numbers" in text
    rest = _CITATION.sub("§", text)
    if QUALIFIER.search(rest) or re.search(r"\w[(\[]", rest):
        return False
    for pattern in _SOURCES:
        rest = pattern.sub(_as_source, rest)
    return bool(
        _HAS_CUE.search(rest)
        and re.fullmatch(r"[\s§.,;:&()\[\]-]*", _WORDS.sub(" ", rest))
        and rest.count("(") == rest.count(")")
        and rest.count("[") == rest.count("]")
    )


def _as_source(found: re.Match[str]) -> str:
    """§ takes the place of the names."""
    words = re.findall(r"\w+", found["names"])
    is_cited = found["lead"][:1].isalpha()
    if not is_cited and any(word in FUNCTIONS for word in words) and found[0].endswith(words[-1]):
        return found[0]
    if any(map(_NO_NAME.fullmatch, words[-1:] if is_cited else words)):
        return found[0]
    return found["lead"] + "§" if is_cited or max(map(len, words)) > 3 else found[0]


def only_names_it(gloss: str) -> bool:
    """As in "is the Catalan function", after a helper's formula."""
    changes = QUALIFIER.search(gloss.replace("large S", "")) or re.search(r"\b(?:by|to)\b", gloss)
    return bool(_NAMING.search(gloss)) and not changes
