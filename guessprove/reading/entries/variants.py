"""The texts that a line of an entry may mean as a definition.

This is far more lenient than the reader, and may be: a definition counts only if it gives all the
listed terms, and its strict statement is printed.
"""

import re
from collections.abc import Iterator

from guessprove.reading import phrases

_NUMBER = r"A[0-9]{6}"
_MOST = 24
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
    (r"(?<=\)) equals ", " = "),
    (r"^(?:The )?([A-Z]\([a-z]\)) is [a-z ]*satisfying", r"G.f. \1 satisfies"),
    (r"(?i)\bE,g\.f\b|\begf\b", "E.g.f"),
    (r"(?i)\s*\(?(?:for|with) offset -?[0-9]+\)?|,? in powers of [a-z]\b", ""),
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
    (r"\s\((?:[^()=]|\([^()]*\))*[a-z]{2,} [a-z.]{2,}(?:[^()=]|\([^()]*\))*\)", ""),
    (r",? (?:and )?[a-zA-Z](?:\([a-z]\))? is the (?!g\.f|gen)[^,;]*$| is the [^=]*$", ""),
    (r"(?<![A-Za-su-wy])([b-zBD-Z](?:\^[0-9]+)?)\((?![a-z]\)|[a-z]\^[0-9]\))", r"\1*("),
    (r"(?i)\bseries[ _]reversion ?(?:of )?(?=[(\[])", "reversion"),
    (r"\b[Ii]f\(([^,]*)>= ?0, ?((?:Catalan|binomial)\([^()]*\)), ?0\)", r"\2"),
    (r"\[([^][]*)\]", r"(\1)"),
    (r"\[([^][]*)\]", r"(\1)"),
]


def variants(line: str) -> list[str]:
    """The whole line first, and then ever smaller or more mended parts of it."""
    line = phrases.SIGNATURE.sub("", line).strip(" -")
    found: dict[str, None] = {}
    for part in _parts(line):
        found |= dict.fromkeys(_in_words(part))
        for text in _repaired(_with_closed_forms(part)):
            found |= dict.fromkeys([text, *_with_one_side(text), _balanced(text)])
    return [text for text in found if re.search(r"[=(^]|A[0-9]{6}", text)][:_MOST]


def _parts(line: str) -> Iterator[str]:
    sentences = re.split(r"(?<![gfe])\.\s+(?=[A-Z])|(?<=[)\]0-9])\.\s+", line)
    yield from (line, sentences[0])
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


def _with_closed_forms(text: str) -> str:
    """Within a nested sum, these two sequences must be binomials to have a proof."""
    if len(re.findall("(?i)sum", text)) < 2:
        return text
    text = re.sub(r"A000984\(([^()]*)\)", r"binomial(2*(\1), \1)", text)
    return text.replace("A000108(", "Catalan(")


def _repaired(text: str) -> Iterator[str]:
    yield text
    for pattern, replacement in _REPAIRS:
        if (mended := re.sub(pattern, replacement, text)) != text:
            yield (text := mended)


def _with_one_side(text: str) -> Iterator[str]:
    """Of a chain such as "where g = 1 + z*g^2 = (1 - sqrt(1-4z))/(2z)", one equation is enough."""
    head, where, tail = text.partition(" where ")
    sides = re.split(r"(?<![<>=])=(?![^()]*\.\.)", tail if where else head)
    if len(sides) > 2 and "," not in sides[1].partition("(")[0]:
        for side in (sides[1], sides[-1]):
            yield f"{head}{where}{sides[0]}={side}" if where else f"{sides[0]}={side}"


def _balanced(text: str) -> str:
    """Without a bracket that is never opened, or never closed."""
    kept, opened = list(text), []
    for at, character in enumerate(text):
        if character == "(":
            opened.append(at)
        elif character == ")" and opened:
            opened.pop()
        elif character == ")":
            kept[at] = ""
    return "".join("" if at in opened else character for at, character in enumerate(kept))
