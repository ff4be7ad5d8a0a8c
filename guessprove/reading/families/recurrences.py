"""A recurrence with its first terms, from any index, becomes one with start=[a(0), ...]."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.evaluation.recurrences import LinearRecurrence
from guessprove.evaluation.sequences import SequenceFormulas
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, FormulaError, FormulaLimit, Name, Node, Sum
from guessprove.language.trees import fraction
from guessprove.models import registry
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.reading import terms
from guessprove.reading.clauses import is_value
from guessprove.reading.library import no_library
from guessprove.reading.references import References, all_cited_exist_from
from guessprove.reading.terms import FirstTerm


def recurrence(call: Call, references: References | None = None) -> Call:
    """Here `start` is from a(0), and the recurrence gives every later term."""
    positional, named = split_arguments(call, ["start"])
    equations = [node for node in positional if not is_value(node)]
    formula = only_formula(call, equations, "recurrence(equation, start=[...])")
    if len(names := syntax.names(formula)) == 1:
        formula = trees.substituted(formula, {names[0]: Name(formula.at, (), "n")})
    letter = terms.sequence_letter([formula]) or "a"
    stated = terms.stated_terms(list(filter(is_value, positional)), [letter, "a"])
    stated += terms.listed_terms(named.get("start"), 0)
    formula = terms.with_letter_a(formula, letter)
    return from_first_terms(formula, stated, None, 0, references or References(no_library))


def is_linear(formula: Node, references: References) -> bool:
    """With nothing but closed forms beside the terms."""
    try:
        _Rule(formula, references)
    except FormulaLimit:
        raise
    except FormulaError:
        return False
    return True


def from_first_terms(
    formula: Node,
    stated: Sequence[FirstTerm],
    first: int | None,
    offset: int,
    references: References,
) -> Call:
    """The formula holds for n >= `first`. The terms before those that it starts from are 0."""
    rule, known = _Rule(formula, references), terms.consecutive(stated)
    if known and known[0].index < 0:
        return rule.model(_from_negative_index(rule, known, first))
    return rule.model(_start(rule, known, first, offset))


class _Rule:
    """A linear recurrence, which may cite other sequences. Before their index 0 they are 0."""

    def __init__(self, formula: Node, references: References):
        self.formula, self.references = formula, references
        self.closed = references.in_terms(formula)
        self.linear = LinearRecurrence(syntax.residual(self.closed))
        self.highest, self.order = self.linear.highest, self.linear.highest - self.linear.lowest
        self.closed_from = all_cited_exist_from(formula)

    def model(self, values: Sequence[fmpq]) -> Call:
        start = terms.start_argument(values, self.formula.at)
        return Call(self.formula.at, (self.closed, *start), "recurrence")

    def is_early(self, index: int) -> bool:
        """Whether the closed forms do not yet give the cited terms."""
        return self.closed_from is not None and index - self.highest < self.closed_from

    def residual(self, index: int, values: Sequence[fmpq]) -> fmpq | None:
        """At the n at which a(index) is the last term. None where it is undefined."""
        n, formulas = index - self.highest, self.linear.formulas
        if self.is_early(index):
            early = self.references.in_terms(self.formula, n)
            formulas = SequenceFormulas([syntax.residual(early)])
        found = formulas.values(n, {"a": values})
        return None if found is None else found[0]

    def next_term(self, values: Sequence[fmpq]) -> fmpq:
        at_zero, at_one = (self.residual(len(values), [*values, fmpq(x)]) for x in (0, 1))
        if at_zero is None or at_one is None or at_zero == at_one:
            raise self.undetermined(len(values))
        return at_zero / (at_zero - at_one)

    def undetermined(self, index: int) -> FormulaError:
        return self.formula.error(
            f"the recurrence does not determine a({index}); give it too, as in a({index}) = 1, or"
            " in start=[...]"
        )


def _start(rule: _Rule, known: Sequence[FirstTerm], first: int | None, offset: int) -> list[fmpq]:
    begins = known[0].index if known else offset if first is None else first + rule.linear.lowest
    limits.require(abs(begins), limits.SINGULAR_INDEX, "the size of the first index")
    needed = begins + rule.order if first is None else first + rule.highest
    values = [fmpq(0)] * (begins if rule.order else min(begins, needed))
    while len(values) < begins:
        values.append(rule.next_term(values))
    values += [term.value for term in known]
    if len(values) < needed:
        raise rule.undetermined(len(values))
    for index in range(max(needed, 0), len(values)) if first is not None else ():
        if rule.residual(index, values) in (None, 0):
            continue
        if rule.order and max(index - rule.order, 0) < begins:
            raise rule.undetermined(max(needed - rule.order, 0))
        raise FormulaError(
            f"a({index}) = {values[index]} contradicts the recurrence at n ="
            f" {index - rule.highest}, which is within its range",
            known[index - begins].at,
        )
    while rule.is_early(len(values)):
        values.append(rule.next_term(values))
    return values


def _from_negative_index(rule: _Rule, known: list[FirstTerm], first: int | None) -> list[fmpq]:
    """A series starts at a(0), so the recurrence is run until it gets there."""
    shift = -known[0].index
    limits.require(shift, limits.SINGULAR_INDEX, "the size of the first index")

    def moved(node: Node) -> Node | None:
        if not (isinstance(node, Call) and node.name == "a"):
            return None
        parts = (node.children[0], fraction(fmpq(shift), node.at))
        return replace(node, children=(Sum(node.at, parts, (False, False)),))

    later = _Rule(trees.rewritten(rule.formula, moved), rule.references)
    start = _start(later, [replace(term, index=term.index + shift) for term in known], first, 0)
    return registry.build(later.model(start)).terms(max(len(start), shift + rule.order))[shift:]
