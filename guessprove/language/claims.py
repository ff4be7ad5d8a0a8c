"""Reading a claim: its statements, and the range of n."""

import re
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove.evaluation.unknowns import Notation
from guessprove.language import pasted, syntax
from guessprove.language.definitions import split_off
from guessprove.language.parser import parse, refuse_unsupported
from guessprove.language.syntax import Call, Equation, FormulaError, Name, Node

_RANGE = re.compile(
    r"(?:[,;(]\s*(?:(?:for|if|when|with|where)\s+)?|\b(?:for|if|when|with|where)\s+|^\s*)(?:(?:all|every|any)\s+)?"
    r"n\s*(>=|≥|>)\s*(-?[0-9]{1,18})(?![0-9])(?:\s*\))?:?"
)
_ALL_N = re.compile(r"\bfor (?:all|every|any) n\s*$")
_ALL_INTEGERS = re.compile(r"\bfor (?:all )?(?:n in Z|integers?)\b")
_JOINER = re.compile(
    r"[][()]|[,;]|\.\s|\b(?:with|and|where|starting|initial (?:values|conditions|terms))\b:?"
)
_OTHER_CONDITION = re.compile(r"\b(?:for|if|when|else|otherwise|even|odd|is|the|except)\b|[<>≤≥≠]")


@dataclass(frozen=True)
class Identity:
    left: Node
    right: Node

    @property
    def difference(self) -> Node:
        return syntax.difference(self.left, self.right)

    @property
    def is_about_terms(self) -> bool:
        nodes = list(self.difference.walk())
        return any(
            (isinstance(n, Name) and n.name == "n") or (isinstance(n, Call) and n.name == "a")
            for n in nodes
        )

    def __str__(self) -> str:
        return f"{self.left} = {self.right}"


@dataclass(frozen=True)
class Claim:
    """All the identities hold, those with n in them from `first` on; or the model is `other`."""

    identities: tuple[Identity, ...]
    first: int | None
    other: Node | None = None


def read_claim(text: str, model_names: frozenset[str]) -> Claim:
    """Raises FormulaError; call it within `syntax.located(text)`."""
    text, is_series = pasted.trim(text)
    text, first = _take_range(text)
    text, definitions = split_off(text.rstrip(" ;") or text)
    refuse_unsupported(text)
    if integers := _ALL_INTEGERS.search(text):
        raise FormulaError(
            "a series has no terms at negative n; claim this 'for n >= 0'", integers.start()
        )
    if condition := _OTHER_CONDITION.search(text):
        raise FormulaError(
            "unsupported notation: words or a condition other than 'for n >= k'", condition.start()
        )
    clauses = [parse(" " * start + text[start:end]) for start, end in _clauses(text)] or [
        parse(text)
    ]
    clauses = list(map(definitions.expand, clauses))
    if definitions.implicit:
        if len(clauses) > 1 or not is_series:
            raise definitions.implicit[0].error("unsupported notation: an implicit definition here")
        clauses = [pasted.as_model(clauses[0], definitions)]
    head = clauses[0]
    clauses[1:] = [_value_as_term(clause, head, is_series) for clause in clauses[1:]]
    if len(clauses) == 1 and isinstance(head, Call) and head.name in model_names:
        return Claim((), first, head)
    identities = tuple(found for clause in clauses for found in _identities(clause, is_series))
    if len({identity.is_about_terms for identity in identities}) > 1 and any(
        "n" in syntax.names(identity.difference) for identity in identities
    ):
        raise clauses[-1].error(
            "unsupported notation: a claim on a(n) together with one on the series"
        )
    if first is not None and not any(identity.is_about_terms for identity in identities):
        raise head.error("a range of n applies only to a claim about a(n)")
    if first is not None and sum("n" in syntax.names(clause) for clause in clauses) > 1:
        raise clauses[-1].error(
            "it is not clear which formula the range is for; give one at a time"
        )
    return Claim(identities, first)


def _take_range(text: str) -> tuple[str, int | None]:
    first = None
    for found in _RANGE.finditer(text):
        if first is not None:
            raise FormulaError("unsupported notation: more than one range of n", found.start())
        first = int(found[2]) + (found[1] == ">")
        text = text[: found.start()] + ";".ljust(len(found[0])) + text[found.end() :]
    return _ALL_N.sub("", text), first


def _clauses(text: str) -> list[tuple[int, int]]:
    """The stretches between commas, semicolons and joining words that are outside brackets."""
    spans, depth, start = [], 0, 0
    for mark in _JOINER.finditer(text):
        if mark[0] in "([])":
            depth += 1 if mark[0] in "([" else -1
        elif depth == 0:
            spans.append((start, mark.start()))
            start = mark.end()
    spans = [(low, high) for low, high in [*spans, (start, len(text))] if text[low:high].strip()]
    if len(spans) > 200:
        raise FormulaError("a claim may have at most 200 parts", spans[200][0])
    return spans


def _value_as_term(clause: Node, head: Node, is_series: bool) -> Node:
    """After a claim on the series F, the clause F(0) = 1 says a(0) = 1."""
    left = clause.children[0] if isinstance(clause, Equation) else None
    if not (isinstance(left, Call) and str(left) == f"{left.name}(0)") or "n" in syntax.names(head):
        return clause
    if left.name not in (Notation.of(head).unknowns or ("AF" if is_series else "")):
        return clause
    return replace(clause, children=(replace(left, name="a"), *clause.children[1:]))


def _identities(clause: Node, is_series: bool) -> list[Identity]:
    if isinstance(clause, Equation):
        left, *others = clause.children
        if is_series and not (
            Notation.of(clause).unknowns or Identity(left, clause).is_about_terms
        ):
            left, others = Name(clause.at, (), "F"), [left, *others]
        return [Identity(left, right) for right in others]
    if (
        is_series
        and "n" not in syntax.names(clause)
        and not any(u[0].isupper() for u in Notation.of(clause).unknowns)
    ):
        return [Identity(Name(clause.at, (), "F"), clause)]
    return [Identity(clause, syntax.Number(clause.at, (), fmpq(0)))]
