"""The words around a formula. What is not listed here counts as formula, and must parse."""

import re


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


SERIES = r"(?:o\.\s?)?g\.\s?f\b\.?|(?:ordinary )?generating function|expansion of"
_EXPONENTIAL = (
    r"(?:expansion of (?:the )?)?"
    r"(?:e\.\s?g\.\s?f\b\.?|exponential (?:generating function|g\.f\b\.?))"
)
_SYMBOL = r"[A-Za-z][0-9]?(?:\([a-z]\))?"
_DECLARED = rf"(?P<names>{_SYMBOL}(?:\s*=:?\s*{_SYMBOL})?)"
_SATISFIES = (
    r"(?:satisfies|satisfying|(?:is )?(?:defined|given) by"
    r"|is (?:the|a) (?:solution|root) (?:of|to))"
    r"(?: the)?(?: (?:algebraic|differential|functional))?(?: equation)?"
)
LABEL = _pattern(
    r"(?:%[A-Z]\s+A[0-9]{6}|conjectured?s?(?: to be)?|conjectural(?:ly)?|empirical(?:ly)?"
    r"|apparently|it (?:appears|seems) that|formula(?!\()|also|\Aequivalently"
    r"|(?:shorter|simpler|another|alternative)(?= recurrence| formula)"
    r"|(?:[dp]-finite|[dp]-recursive|holonomic)"
    r"(?: with)?|\((?:an? )?(?:alternative|conjectured?|empirical|(?:of )?order [0-9]+)\)"
    r"|(?P<recurrence>(?:recurr?en?ces?|recursion)(?: relations?| equation)?(?!\())"
    r"|initial (?:values?|conditions?|terms?)|differential equation|expansion(?= satisfies)"
    rf"|(?P<series>(?:the )?(?:(?P<exponential>{_EXPONENTIAL})|{SERIES}))"
    r"(?: is\b(?! (?:defined|given|the|a (?:sol|root))))?"
    rf"|(?:{_DECLARED}\s+)?(?P<satisfies>{_SATISFIES}))"
    r"(?![a-z])\s*[:,=]?"
)
DECLARATION = re.compile(rf"{_DECLARED}(?:\s*:(?!=)| is\b(?! (?:defined|given|the|a) ):?)")

_BOUND = r"-?\s?[0-9]{1,18}"
_RANGE = (
    rf"(?:(?:for|if|when|with|where)\s+)?(?:(?:all|every|any)\s+)?(?:(?P<low>{_BOUND})\s*"
    rf"(?P<above><=?|≤)\s*)?(?P<letter>[a-z])\s*(?P<relation>[<>]=?|[≥≤])\s*(?P<bound>{_BOUND})"
    r"(?![0-9]|\.[0-9])"
)
RANGE = _pattern(rf"(?P<open>\(\s*)?{_RANGE}(?(open)\s*\))(?:,?\s*(?:then|we have)\b)?")
RESIDUE = _pattern(
    r"(?:(?P<open>\(\s*)?(?:(?:for|if|when)\s+(?:all\s+)?)?(?:(?P<parity>even|odd)\s+n\b"
    rf"(?:\s*(?P<relation>>=?|≥)\s*(?P<bound>{_BOUND}))?"
    r"|n\s+(?:is\s+)?(?P<parity_after>even|odd)\b"
    r"|n\s*(?:==?|≡)\s*(?P<residue>[0-9]{1,3})\s*(?P<inner>\()?"
    r"mod (?P<modulus>[1-9][0-9]?)\b(?(inner)\)))"
    r"(?(open)\s*\))(?:,?\s*(?:then|we have)\b)?|otherwise\b)"
)
THEREAFTER = _pattern(r"thereafter\b")
EVERY_INDEX = _pattern(r"for (?:all|every|any) [a-z](?=\s*(?:[.,;:]|-\s|$))")
OFFSET = _pattern(r"(?:for|with) offset (?P<offset>-?[0-9]{1,9})\b")
FIRST_TERMS = _pattern(r"(?:(?:starting|beginning)(?: with)?:?|(?P<from_zero>start\s*=))\s*(?=\[)")
# Brackets around first terms or definitions: (with a(1) = 1).
ASIDE = re.compile(r"\(\s*(?=(?:with|where|starting)\b|[A-Za-z]'*\(-?[0-9]+\)\s*=)")
JOINER = _pattern(r"[,;:]|\.(?![0-9.])|(?:with|where|and|starting|beginning)\b")

_NUMBER = r"A[0-9]{6}"
_SEQUENCE = (
    rf"(?:the\s+)?(?:(?P<before>{_NUMBER})[\s,(]*(?:the\s+)?)?"
    r"(?:(?P<name>(?:[\w'-]+\s+){1,3}?)(?:numbers?|paths|trees|sequence|coefficients)\b)?"
    rf"(?:[\s,]*\(?(?P<after>{_NUMBER})(?:\(n\))?)?(?(before)\)?|(?(after)\)?))"
)
# c(x) is the g.f. of the Catalan numbers (A000108);  M(n) is the n-th Motzkin number
IN_WORDS = re.compile(
    rf"(?P<head>{_SYMBOL})\s*(?:=\s*|(?:is|are|denotes)\s+)?(?:(?:the\s+)?(?P<series>(?i:{SERIES}))"
    rf"\s+(?:of|for)\s+|the\s+(?:[a-z]-?th\s+)?){_SEQUENCE}"
    r"(?:\s*\((?P<called>[A-Z][\w' -]+?)(?: numbers)?\))?"
    r"(?=\s*(?:[.,;\[-]|and\b|for\b|$))"
)
# After a definition by a formula, words that only say what it is.
GLOSS = re.compile(
    r"(?:(?:is|are|the)\b|=(?= (?:the )?(?:o\.)?g\.f\b)|=(?:o\.)?g\.f\b\.?)"
    r"(?:,? (?:(?:o\.)?g\.f\b\.?|[a-z]-?th\b|a(?= )"
    rf"|\({_NUMBER}\)|{_NUMBER}"
    r"|(?!and\b|with\b|where\b|for [a-z]\b)[^\W\d_][^\W\d_]+\b(?![(*^])))+"
    rf"|\((?:[A-Z]\w+ numbers|(?:see |cf\. |(?:the )?g\.f\. (?:of|for) )?{_NUMBER})\)"
)

AUTHOR = r"(?<![\w)])_[^\W\d_][^_=*^+/<>0-9]{1,60}_(?![\w({])"
DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]* [0-9]{1,2},? [0-9]{4}"
YEAR = r"(?:1[6-9]|20)[0-9]{2}\b"
_THESIS = rf" in (?:his|her|their) {YEAR} (?:dissertation|thesis)"
_WORD = r"[^\W\d_]+(?:[-'][^\W\d_]+)*\.?"
_PLAIN_AUTHOR = rf"[A-Z](?:\.|[^\W\d_A-Z][\w'-]*)(?: {_WORD}){{1,7}}(?: \([\w.()-]{{5,60}}\))?"
SIGNATURE = re.compile(
    rf"(?:-\s*|[Ff]rom )?{AUTHOR}(?:,? (?:and )?{AUTHOR})*(?:{_THESIS})?(?:,? {DATE})?"
    rf"|-\s{_PLAIN_AUTHOR}(?:, {DATE}|{_THESIS})|\((?:Start|End)\)|-?\s?~~~"
)

# Words that could change what a formula says, or where it holds.
QUALIFIER = _pattern(
    r"\b(?:except\w*|apart|aside|but|not|no|only|unless|if|when|otherwise|else|even|odd|primes?"
    r"|offset|shift\w*|index\w*|indices|omit\w*|without|ignor\w+|drop\w*|prepend\w*|start\w*|after"
    r"|first|last|large|larger|small|positive|negative|nonzero|zeros?|one|two|three|twice|half"
    r"|halved?|double[ds]?|times|plus|minus|less|over|add|subtract\w*|multipl\w+|divid\w+|sums?"
    r"|products?|square[ds]?|cubed?|roots?|powers?|inverse|reciprocal|revers\w+|negat\w+|signs?"
    r"|signed|unsigned|absolute|alternat\w+|round\w*|floor|ceiling|nearest|approx\w*|asymptotic\w*"
    r"|mod|modulo|aerated|interpolated|bisection|transform|convolution|exponential|egf|each|every"
    r"|other|false|wrong|incorrect|fails?|up to|differences?|derivative|integral|scaled|factor)\b"
)
