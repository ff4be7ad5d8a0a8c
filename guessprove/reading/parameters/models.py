"""From a model with parameters as people write it to one in the strict language."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove import limits
from guessprove.evaluation import atoms
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Equation, FormulaError, Listing, Name, Node
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.models.parametric import registry
from guessprove.models.parametric.base import Family, declared
from guessprove.reading import models, terms
from guessprove.reading.clauses import is_value
from guessprove.reading.declarations import Parameter, without_declarations
from guessprove.reading.definitions import mentions
from guessprove.reading.families.catalytic import calls as catalytic
from guessprove.reading.library import Source
from guessprove.reading.lines import Line, read_line
from guessprove.reading.parameters.sums import as_sums, has_limits, on_binomials
from guessprove.reading.references import References, cited
from guessprove.reading.statements import Reading

_SPARE_LETTERS = "qrspwabcdeg"


@dataclass(frozen=True)
class FamilyReading(Reading):
    """`parameters` has the strict name of each, by the one that was typed."""

    parameters: Mapping[str, str]
    other_names: frozenset[str]

    @property
    def family(self) -> Family:
        with self.as_typed():
            return registry.strict_family(self.strict)


def read_family(source: Source, offset: int = 0) -> FamilyReading:
    references = References(source.library)
    with syntax.located(source.text):
        text, typed = without_declarations(source.text)
        if not typed:
            raise FormulaError("expected parameters=[...]", 0)
        names = _strict_names(text, typed)
        line = read_line(text, models.SETTINGS, offset, names)
        call = _model(line, references, offset)
        used = {node.name for node in call.walk() if isinstance(node, Parameter | Name)}
        for name in (name for name in typed if names[name] not in used):
            raise FormulaError(f"the parameter {name} does not occur", source.text.rfind(name))
        calls = (n for c in line.clauses for n in c.node.walk() if isinstance(n, Call))
        others = {
            x for n in calls if models.is_model(n) for x in models.SPELLINGS[n.name].other_names(n)
        }
    renamed = [f"The parameter {x} is called {y} here." for x, y in names.items() if x != y]
    return FamilyReading(
        source.text,
        declared(call, list(names.values())),
        (
            *line.notes,
            *references.notes.values(),
            *renamed,
            *on_binomials(c.node for c in line.clauses),
        ),
        names,
        frozenset({*others, *line.helpers, *models.other_unknowns(call)}),
    )


def _strict_names(text: str, typed: Sequence[str]) -> dict[str, str]:
    """In the strict language, t is the variable of the series and u the catalytic one."""
    # A short word may be a product of letters, as in 2qx.
    words = " ".join([*typed, *re.findall(r"(?<![A-Za-z])[A-Za-z]{1,4}(?![A-Za-z(])\d*", text)])
    letters = (*_SPARE_LETTERS, *(f"q{k}" for k in range(1, len(words) + 3)))
    spare = (x for x in letters if x not in words and not re.search(rf"(?<![A-Za-z]){x}\b", text))
    taken = ("t", "u") if "dde" in text else ("t",)
    return {name: next(spare) if name in taken else name for name in typed}


def _model(line: Line, references: References, offset: int) -> Call:
    values = [clause.node for clause in line.clauses if is_value(clause.node)]
    general = [clause for clause in line.clauses if not is_value(clause.node)]
    if len(general) != 1:
        raise (general[1].node if general else values[0]).error(
            "with parameters, a model is one formula"
        )
    [head] = general
    for number in cited(head.node):
        raise number.error("an OEIS number cannot stand in a model with parameters")
    if head.has_index and not head.label.series and not models.is_model(head.node):
        if head.range and head.range.last is not None:
            raise head.node.error("a model is one formula for all large n")
        for node in line.implicit.values():
            raise node.error("a model is one formula for all large n; give others as claims")
        sequences = {name: strict_call(node) for name, node in line.models.items()}
        listed = dict(enumerate(_items(line.first_terms), line.listed_from))
        return _sequential(head.node, values, listed, head.first, offset, sequences)
    for stray in filter(None, [*line.models.values(), line.first_terms, *values]):
        raise stray.error("with parameters, put this inside the brackets of the model")
    if head.range:
        raise FormulaError("this model takes no range", head.range.at)
    if not models.is_model(head.node):
        return models.from_series(head, [], line, references)
    for stray in line.implicit.values():
        raise stray.error("put this inside the brackets of the model")
    return strict_call(head.node)


def _items(node: Node | None) -> tuple[Node, ...]:
    return node.children if isinstance(node, Listing) else (node,) if node else ()


def strict_call(node: Node) -> Call:
    if not isinstance(node, Call) or node.name not in registry.FAMILIES:
        families = ", ".join(f"{name}(...)" for name in registry.FAMILIES if name != "formula")
        raise node.error(f"parameters are for sums, for formulas in n, and for {families}")
    if node.name == "dde":
        return catalytic.with_parameters(node)
    if node.name not in ("recurrence", "algebraic", "formula"):
        return models.strict_call(node)
    positional, named = split_arguments(node, ["start"])
    values = [x for x in positional if is_value(x)]
    others = [x for x in positional if not is_value(x)]
    listed = _items(named.get("start"))
    if node.name == "recurrence":
        formula = only_formula(node, others, "recurrence(equation, start=[...])")
        if len(names := syntax.names(formula)) == 1:
            formula = trees.substituted(formula, {names[0]: Name(formula.at, (), "n")})
        return _sequential(formula, values, dict(enumerate(listed)), None, 0, {})
    if node.name == "formula":
        bound = (
            trees.keyword(str(x.children[0]), strict_call(x.children[1]))
            if isinstance(x, Equation)
            else x
            for x in positional[1:]
        )
        call = replace(node, children=(*map(as_sums, positional[:1]), *bound))
    elif values and listed:
        raise values[0].error("give the first terms either so, or in start=[...]")
    else:
        call = models.strict_call(replace(node, children=tuple(positional)))
    return replace(call, children=(*call.children, *_start(listed, node.at)))


def _start(values: Sequence[Node], at: int) -> list[Node]:
    return [trees.keyword("start", Listing(at, tuple(values)))] * bool(values)


def _sequential(
    formula: Node,
    values: Sequence[Node],
    known: dict[int, Node],
    first: int | None,
    offset: int,
    sequences: Mapping[str, Call],
) -> Call:
    """The formula holds for n >= `first`. The terms before those that it starts from are 0."""
    letter = terms.sequence_letter([formula], sequences)
    if not isinstance(formula, Equation) and letter in (None, "C"):
        own = Call(formula.at, (Name(formula.at, (), "n"),), letter := "a")
        formula = Equation(formula.at, (own, formula))
    is_limited = has_limits(formula)
    formula = as_sums(terms.with_letter_a(formula, letter, sequences))
    if len(trees.sides(formula)) > 2:
        raise formula.children[2].error("with parameters, a model has only two sides")
    for value in values:
        for call in value.children[:-1]:
            if not (isinstance(call, Call) and call.name in (letter, "a")):
                raise call.error("expected a first term such as a(0) = 1")
            if (
                known.setdefault(terms.as_term(call, [])[0], value.children[-1])
                != value.children[-1]
            ):
                raise call.error("this term is given two different values")
    left, *right = trees.sides(formula)
    is_explicit = (
        str(left) == "a(n)" and bool(right) and not any(x == left for x in right[0].walk())
    )
    calls = (x for x in formula.walk() if isinstance(x, Call) and x.name == "a")
    shifts = [atoms.read_index(x)[1] for x in calls if syntax.names(x) == ["n"]] or [0]
    is_explicit &= max(shifts) == 0
    if (
        is_limited
        and (first if first is not None else min(known, default=offset) - min(shifts)) < 0
    ):
        raise formula.error("with sums or products in it, a formula starts at n = 0 or later")
    begins = min(known, default=offset if first is None else first + min(shifts))
    needed = begins + max(shifts) - min(shifts) if first is None else first + max(shifts)
    needed += is_explicit and needed == begins and mentions(right[0], "a")
    limits.require(max(abs(begins), needed), limits.PARAMETRIC_TERMS, "the size of the first index")
    stop = max(needed, max(known, default=-1) + 1)
    if begins < 0 or (first is not None and stop > max(needed, 0)):
        raise formula.error(
            "with parameters, give the terms from a(0) on, up to where the range begins"
        )
    for index in (index for index in range(begins, stop) if index not in known):
        raise formula.error(
            f"the recurrence does not determine a({index}); give it too, as in a({index}) = 1"
        )
    start = [known.get(index, trees.fraction(fmpq(0), formula.at)) for index in range(stop)]
    bound = [trees.keyword(name, call) for name, call in sequences.items()]
    if is_explicit and (len(shifts) == 1 or any(map(trees.is_binder, formula.walk()))):
        return Call(formula.at, (right[0], *_start(start, formula.at), *bound), "formula")
    return Call(formula.at, (formula, *_start(start, formula.at), *bound), "recurrence")
