"""Formulas about terms, with the sequence named a; and stated first terms."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import factorial

from flint import fmpq

from guessprove import limits
from guessprove.evaluation.evaluator import integer, number
from guessprove.language import trees
from guessprove.language.syntax import Call, FormulaError, Listing, Node
from guessprove.language.trees import fraction
from guessprove.reading.clauses import Range, is_term

_MAX_VALUES = 200


def sequence_letter(formulas: Sequence[Node], others: Collection[str] = ()) -> str | None:
    """C(n) is a Catalan number, unless nothing else could be the sequence."""
    nodes = (node for formula in formulas for node in formula.walk() if is_term(node))
    calls = [node for node in nodes if isinstance(node, Call) and node.name not in others]
    letters = [call.name for call in calls]
    chosen = min(letters, key=lambda letter: (letter != "a", letter == "C"), default=None)
    for call in calls:
        if call.name not in (chosen, "C"):
            raise call.error(
                f"{call.name} is a second sequence beside {chosen}; say what it is, as in"
                f" 'where {call.name}(n) = 2^n' or 'where {call.name}(n) = A000045(n)'"
            )
    return chosen


def with_letter_a(formula: Node, letter: str | None, others: Collection[str] = ()) -> Node:
    def rule(node: Node) -> Node | None:
        if not (isinstance(node, Call) and is_term(node)) or node.name in others:
            return None
        if node.primes or len(node.children) != 1:
            raise node.error(f"a term is written {node.name}(n), with one index and no derivative")
        index = trees.rewritten(node.children[0], rule)
        return replace(node, name="a" if node.name == letter else "Catalan", children=(index,))

    return trees.rewritten(formula, rule)


def at_each_index(formula: Node, stated: Range, default: int) -> list[Node]:
    """A formula with a bounded range, as one for each n."""
    assert stated.last is not None
    indices = range(default if stated.first is None else stated.first, stated.last + 1)
    if not 0 < len(indices) <= _MAX_VALUES:
        raise FormulaError(f"a bounded range must hold from 1 to {_MAX_VALUES} values", stated.at)
    return [trees.substituted(formula, {"n": fraction(fmpq(n), stated.at)}) for n in indices]


@dataclass(frozen=True)
class FirstTerm:
    index: int
    value: fmpq
    at: int


def as_term(call: Node, series: Sequence[str]) -> tuple[int, int]:
    """(k, c) if this is c times the k-th term. F(0) is a(0), but F(1) is not a(1)."""
    assert isinstance(call, Call)
    if len(call.children) != 1:
        raise call.error("expected a first term such as a(0) = 1")
    index = integer(call.children[0], "the index of a term")
    if abs(index) > limits.SINGULAR_INDEX:
        raise call.too_large(f"the index is past the limit of {limits.SINGULAR_INDEX:,}")
    if call.name not in series:
        if call.primes:
            raise call.error(f"{call.name} is not the series, so it has no derivative")
        return index, 1
    if index != 0:
        raise call.error(
            f"a power series has a value only at 0; for its coefficient write a({index})"
        )
    return call.primes, factorial(call.primes)


def stated_terms(
    values: Sequence[Node], letters: Sequence[str], series: Sequence[str] = ()
) -> list[FirstTerm]:
    """From equations such as a(0) = a(1) = 1, in which the terms have one of these `letters`."""
    found = []
    for equation in values:
        *calls, last = equation.children
        for call in calls:
            if not (isinstance(call, Call) and call.name in (*letters, *series)):
                raise call.error(f"expected a first term such as {(*series, *letters)[0]}(0) = 1")
            index, scale = as_term(call, series)
            found.append(FirstTerm(index, number(last) / scale, call.at))
    return found


def listed_terms(node: Node | None, first: int) -> list[FirstTerm]:
    """From a list such as [1, 1, 3]."""
    items = node.children if isinstance(node, Listing) else [node] if node else []
    return [FirstTerm(first + k, number(item), item.at) for k, item in enumerate(items)]


def consecutive(terms: Sequence[FirstTerm]) -> list[FirstTerm]:
    """In order, with no gap and no contradiction."""
    ordered: list[FirstTerm] = []
    for term in sorted(terms, key=lambda term: term.index):
        gap = term.index - ordered[-1].index if ordered else 1
        if gap == 0 and term.value != ordered[-1].value:
            raise FormulaError(f"a({term.index}) is given two different values", term.at)
        if gap > 1:
            raise FormulaError(f"a({ordered[-1].index + 1}) is missing before this", term.at)
        ordered += [term] * gap
    return ordered


def start_argument(values: Sequence[fmpq], at: int) -> list[Node]:
    return [trees.keyword("start", trees.listing(values, at))] if values else []


def with_listed_start(argument: Node) -> Node:
    """The brackets of start=[1] are no mere brackets."""
    key, *rest = trees.sides(argument)
    if str(key) != "start" or len(rest) != 1 or isinstance(rest[0], Listing):
        return argument
    return trees.keyword("start", Listing(argument.at, tuple(rest)))
