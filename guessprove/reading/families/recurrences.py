"""A recurrence with its first terms, from any index, becomes one with start=[a(0), ...]."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.evaluation.recurrences import LinearRecurrence
from guessprove.language import syntax
from guessprove.language.syntax import Call, FormulaError, Name, Node, Sum
from guessprove.models import registry
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.reading import terms, trees
from guessprove.reading.formulas import fraction
from guessprove.reading.terms import FirstTerm


def recurrence(call: Call) -> Call:
    """Here `start` is from a(0), and the recurrence gives every later term."""
    positional, named = split_arguments(call, ["start"])
    equations = [node for node in positional if not terms.is_value(node)]
    formula = only_formula(call, equations, "recurrence(equation, start=[...])")
    if len(names := syntax.names(formula)) == 1:
        formula = trees.substituted(formula, {names[0]: Name(formula.at, (), "n")})
    letter = terms.sequence_letter([formula]) or "a"
    stated = terms.stated_terms(list(filter(terms.is_value, positional)), [letter, "a"])
    stated += terms.listed_terms(named.get("start"), 0)
    return from_first_terms(terms.with_letter_a(formula, letter), stated, None, 0)


def from_first_terms(
    formula: Node, stated: Sequence[FirstTerm], first: int | None, offset: int
) -> Call:
    """The formula holds for n >= `first`. The terms before those that it starts from are 0."""
    known = terms.consecutive(stated)
    linear = LinearRecurrence(syntax.residual(formula))
    order = linear.highest - linear.lowest
    begins = known[0].index if known else offset if first is None else first + linear.lowest
    limits.require(abs(begins), limits.SINGULAR_INDEX, "the size of the first index")
    if begins < 0 and known:
        return _from_negative_index(formula, known, first, order)
    values = [fmpq(0)] * begins + [term.value for term in known]
    needed = begins + order if first is None else first + linear.highest
    if len(values) < needed:
        raise formula.error(
            f"the recurrence does not determine a({len(values)}); give it too, as in"
            f" a({len(values)}) = 1, or in start=[...]"
        )
    for term in known if first is not None else ():
        n = term.index - linear.highest
        if n >= needed - linear.highest and linear.formulas.values(n, {"a": values}) not in (
            None,
            [0],
        ):
            raise FormulaError(
                f"a({term.index}) = {term.value} contradicts the recurrence at n = {n}, which is"
                " within its range",
                term.at,
            )
    return Call(formula.at, (formula, *terms.start_argument(values, formula.at)), "recurrence")


def _from_negative_index(
    formula: Node, known: list[FirstTerm], first: int | None, order: int
) -> Call:
    """A series starts at a(0), so the recurrence is run until it gets there."""
    shift = -known[0].index

    def moved(node: Node) -> Node | None:
        if not (isinstance(node, Call) and node.name == "a"):
            return None
        parts = (node.children[0], fraction(fmpq(shift), node.at))
        return replace(node, children=(Sum(node.at, parts, (False, False)),))

    later = [replace(term, index=term.index + shift) for term in known]
    model = registry.build(from_first_terms(trees.rewritten(formula, moved), later, first, 0))
    values = model.terms(max(len(known), shift + order))[shift:]
    return Call(formula.at, (formula, *terms.start_argument(values, formula.at)), "recurrence")
