"""The texts that a line of an entry may mean as a definition.

This is far more lenient than the reader, and may be: a definition counts only if it gives all the
listed terms, and its strict statement is printed.
"""

import re
from collections.abc import Iterator

from guessprove.reading import phrases
from guessprove.reading.entries.brackets import unmatched
from guessprove.reading.entries.continued_fractions import as_equations
from guessprove.reading.entries.sheets import FAR

_NUMBER = r"A[0-9]{6}"
_MOST = 32
_CONSTANTS = re.compile(r"\s\([a-z] ?= ?-?[0-9]+(?:,? (?:and )?[a-z] ?= ?-?[0-9]+)*\)\.?$")
_FAR_BOUND = re.compile(
    rf"(?:[<≤]=?|\.\.,?|\bup to(?: n ?=)?|\bfirst|\bif [a-z] ?=) ?{FAR}|\b{FAR} ?[>≥]"
)
_OPERATIONS = {
    "partial sums": ["sum(b(k), k=0..n)"],
    "(?:first )?differences": ["b(n+1) - b(n)", "b(n) - b(n-1)"],
    "bisection|even bisection|odd bisection": ["b(2*n)", "b(2*n+1)", "b(2*n-1)", "b(2*n+2)"],
    "trisection": ["b(3*n)", "b(3*n+1)", "b(3*n+2)"],
    "inverse binomial transform": ["sum((-1)^(n-k)*binomial(n,k)*b(k), k=0..n)"],
    "binomial transform": ["sum(binomial(n,k)*b(k), k=0..n)"],
    "(?:self-)?convolution(?: square)?": ["sum(b(k)*b(n-k), k=0..n)"],
}
# Each is tried on top of those before it.
_REPAIRS = [
    # Other notation: P(n,k), a * after Sum_{...}, and a first case that the list supplies.
    (r"\bP\(([^(),]*),([^(),]*)\)", r"binomial(\1,\2)*(\2)!"),
    (r"(_\{[^{}]*\}) ?\*", r"\1 "),
    (r"= [^,=]* if n ?= ?[0-9], (.*?),? otherwise", r"= \1"),
    # Words for an equation or for its label.
    (r"(?<=\)) equals ", " = "),
    (r"^(?:The )?([A-Z]\([a-z]\)) is [a-z ]*satisfying", r"G.f. \1 satisfies"),
    (r"(?i)\bE,g\.f\b|\begf\b", "E.g.f"),
    # The offset is found from the terms.
    (r"(?i)\s*\(?(?:for|with) offset -?[0-9]+\)?|,? in powers of [a-z]\b", ""),
    # Words before the equation of a helper.
    (
        r"\b([A-Za-z])\s*=\s*\1\([a-z]\)(?: (?:satisfies|is given by|is defined by))",
        r"\1 satisfies",
    ),
    (
        r"(?<=where )[A-Za-z](?:\([a-z]\))? (?:satisfies|is given by|is defined by)(?: the"
        r" equation)?:?",
        "",
    ),
    (
        r"(?<=where )[A-Za-z](?:\s*=\s*[A-Za-z]\([a-z]\))? is the g\.f\.[^=]*?(?:defined"
        r" by|satisfying)",
        "",
    ),
    # Words in brackets, and words that say what a helper is.
    (r",? where A[0-9]{6}\([a-z]\) is the [^=]*$", ""),
    (r"\s\((?:[^()=]|\([^()]*\))*[a-z]{2,} [a-z.]{2,}(?:[^()=]|\([^()]*\))*\)", ""),
    (r",? (?:and )?[a-zA-Z](?:\([a-z]\))? is the (?!g\.f|gen)[^,;]*$| is the [^=]*$", ""),
    # g(1 + x) as a product.
    (r"(?<![A-Za-su-wy])([b-zBD-Z](?:\^[0-9]+)?)\((?![a-z]\)|[a-z]\^[0-9]\))", r"\1*("),
    # Other notation again: a reversion, a test that changes nothing, two levels of [...].
    (r"(?i)\bseries[ _]reversion ?(?:of )?(?=[(\[])", "reversion"),
    (r"\b[Ii]f\(([^,]*)>= ?0, ?((?:Catalan|binomial|A[0-9]{6})\([^()]*\)), ?0\)", r"\2"),
    (r"\[([^][]*)\]", r"(\1)"),
    (r"\[([^][]*)\]", r"(\1)"),
]


def variants(line: str) -> list[str]:
    """The whole line first, and then ever smaller or more mended parts of it."""
    line = phrases.SIGNATURE.sub("", line).strip(" -")
    # The listed terms may not reach its end, and so could not show that it was dropped.
    if _FAR_BOUND.search(line):
        return [line]
    found = dict.fromkeys(as_equations(line))
    for part in _parts(line):
        found |= dict.fromkeys(_in_words(part))
        for text in _repaired(_with_constants(part)):
            found |= dict.fromkeys([text, *_with_one_side(text), *_balanced(text)])
    return [text for text in found if re.search(r"[=(^]|A[0-9]{6}", text)][:_MOST]


def _parts(line: str) -> Iterator[str]:
    sentences = re.split(r"(?<![gfe])\.\s+(?=[A-Z])|(?<=[)\]0-9])\.\s+", line)
    yield from (line, sentences[0])
    yield re.sub(r"^Expansion of (?=.*(?:exp|Bessel|sin|cos|log))", "E.g.f.: ", sentences[0])
    for sentence in sentences:
        yield from (part.strip() for part in sentence.split(";"))
        if start := re.search(r"(?i)\b(?:[eo]\.)?g\.f\b|\ba\(n\)\s*=|\bexpansion of", sentence):
            yield sentence[start.start() :]
        yield sentence.partition(": ")[2]


def _in_words(text: str) -> Iterator[str]:
    for words, formulas in _OPERATIONS.items():
        found = re.fullmatch(rf"(?i:(?:an? |the )?(?:{words}) of) [^=]*?({_NUMBER})\)?\.?", text)
        for formula in formulas if found else ():
            yield "a(n) = " + formula.replace("b(", f"{found and found[1]}(")


def _with_constants(text: str) -> str:
    """As in "... (k=-1, l=2)"."""
    if (found := _CONSTANTS.search(text)) is None:
        return text
    text = text[: found.start()]
    for letter, value in re.findall(r"([a-z]) ?= ?(-?[0-9]+)", found[0]):
        text = re.sub(rf"(?<![A-Za-z.]){letter}(?![A-Za-z.])", f"({value})", text)
    return text


def _repaired(text: str) -> Iterator[str]:
    yield text
    for pattern, replacement in _REPAIRS:
        if (mended := re.sub(pattern, replacement, text)) != text:
            yield (text := mended)


def _with_one_side(text: str) -> Iterator[str]:
    """Of a chain such as "where g = 1 + z*g^2 = (1 - sqrt(1-4z))/(2z)", one equation is enough."""
    head, where, tail = text.partition(" where ")
    yield from (f"{head}{where}{x}" for x in _equations(tail))
    for equation in _equations(re.sub(rf"^((?i:{phrases.SERIES})):", r"\1 =", head)):
        if where:
            yield equation + where + tail
        yield equation.rstrip(",")


def _equations(chain: str) -> list[str]:
    left, *sides = re.split(r"(?<![<>=])=(?![^()]*\.\.)", chain)
    is_chain = len(sides) > 1 and "," not in sides[0].partition("(")[0]
    return [f"{left}={side}" for side in sides] if is_chain else []


def _balanced(text: str) -> Iterator[str]:
    """Without a bracket that is never opened. One that is never closed goes, or is closed last."""
    opened, stray = unmatched(text)
    yield _without(text, {*opened, *stray})
    if opened:
        yield _without(text, set(stray)).rstrip(". ") + ")" * len(opened)


def _without(text: str, places: set[int]) -> str:
    return "".join(character for at, character in enumerate(text) if at not in places)
