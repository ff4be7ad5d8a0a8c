"""From a model as people write it to one in the strict language."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Equation, Name, Node, Symbol
from guessprove.models import registry
from guessprove.models.arguments import split_arguments
from guessprove.models.base import Model
from guessprove.reading import generating, spelled_out, terms
from guessprove.reading.clauses import Clause, is_value
from guessprove.reading.declarations import has_parameters
from guessprove.reading.definitions import mentions
from guessprove.reading.families import diagonals, explicit, formulas, recurrences, walks
from guessprove.reading.families.catalytic import calls as catalytic
from guessprove.reading.letters import Setting
from guessprove.reading.library import Source
from guessprove.reading.lines import Line, read_line
from guessprove.reading.references import References, cited
from guessprove.reading.series import Names
from guessprove.reading.statements import Reading


@dataclass(frozen=True)
class Spelling:
    """How the names in a family's arguments are read, and how its call becomes strict."""

    setting: Setting
    strict: Callable[[Call], Call] = lambda call: call
    # What the user should know of a strict call.
    remarks: Callable[[Call], list[str]] = lambda _: []
    # The names that a call, as typed, uses for something else than its series.
    other_names: Callable[[Call], set[str]] = lambda _: set()


def _subsequence(call: Call) -> Call:
    if len(call.children) != 2:
        return call
    inner, index = call.children
    names = dict.fromkeys(syntax.names(index)[:1], Name(index.at, (), "n"))
    return replace(call, children=(strict_call(inner), trees.substituted(index, names)))


def _exponential(call: Call) -> Call:
    if len(call.children) == 1 and is_model(inner := call.children[0]):
        return replace(call, children=(strict_call(inner),))
    return replace(explicit.formula(call), name="egf")


def _of_models(call: Call) -> Call:
    """Each of the first two arguments is a model, or a formula for a series."""
    inner = (x if is_model(x) else Call(x.at, (x,), "gf") for x in call.children[:2])
    return replace(call, children=(*map(strict_call, inner), *call.children[2:]))


def _formula(call: Call) -> Call:
    arguments = (
        trees.keyword(str(x.children[0]), strict_call(x.children[1]))
        if isinstance(x, Equation) and is_model(x.children[-1])
        else x
        for x in call.children[1:]
    )
    listed = (terms.with_listed_start(x) for x in arguments)
    return replace(call, children=(*call.children[:1], *listed))


SPELLINGS = {name: Spelling("words") for name in registry.FAMILIES} | {
    "diag": Spelling("variables", diagonals.diagonal),
    "residue": Spelling("variables", diagonals.residue),
    "constant_term": Spelling("variables", diagonals.residue),
    "quadrant": Spelling("words", walks.quadrant),
    "dde": Spelling("catalytic", catalytic.catalytic, catalytic.remarks, catalytic.other_names),
    "iterate": Spelling("catalytic", catalytic.catalytic, other_names=catalytic.other_names),
    "gf": Spelling("series", explicit.formula),
    "algebraic": Spelling("series", explicit.algebraic),
    "ode": Spelling("series", explicit.differential),
    "recurrence": Spelling("terms", recurrences.recurrence),
    "subsequence": Spelling("terms", _subsequence),
    "egf": Spelling("series", _exponential),
    "formula": Spelling("terms", _formula),
    "hadamard": Spelling("series", _of_models),
    "convolution": Spelling("series", _of_models),
}
SETTINGS = {name: spelling.setting for name, spelling in SPELLINGS.items()}


@dataclass(frozen=True)
class ModelReading(Reading):
    """`other_names` are those that the model uses for something else than its own series."""

    other_names: frozenset[str]

    @property
    def model(self) -> Model:
        with self.as_typed():
            return registry.strict_model(self.strict)


def read_model(source: Source, offset: int = 0) -> ModelReading:
    """A formula for a(n) with no range and no first terms starts at `offset`."""
    references = References(source.library)
    with syntax.located(source.text):
        if has_parameters(source.text):
            raise syntax.FormulaError(
                "a model with parameters cannot be used here", source.text.rfind("parameter")
            )
        line = read_line(source.text, SETTINGS, offset)
        call = _model(line, references, offset)
        inner = (node for node in call.walk() if isinstance(node, Call) and is_model(node))
        remarks = [remark for node in inner for remark in SPELLINGS[node.name].remarks(node)]
        typed = (
            n for c in line.clauses for n in c.node.walk() if isinstance(n, Call) and is_model(n)
        )
        others = {name for node in typed for name in SPELLINGS[node.name].other_names(node)}
    others |= {*line.helpers, *other_unknowns(call)}
    return ModelReading(
        source.text, call, (*line.notes, *references.notes.values(), *remarks), frozenset(others)
    )


def is_model(node: Node) -> bool:
    return isinstance(node, Call) and node.name in SPELLINGS


def strict_call(node: Node) -> Call:
    if isinstance(node, Call) and is_model(node) and not node.primes:
        return SPELLINGS[node.name].strict(node)
    if isinstance(node, Symbol) and (
        close := difflib.get_close_matches(node.name[:40].lower(), SPELLINGS, 1)
    ):
        raise node.error(f"unknown model '{node.name[:40]}'; did you mean {close[0]}(...)?")
    raise node.error(
        "expected a model: a line 'G.f.: ...', a recurrence with its first terms, or one of "
        + ", ".join(f"{name}(...)" for name in SPELLINGS)
    )


def with_references(node: Node, references: References) -> Node:
    """Within a model, an OEIS number is a g.f. in `gf`, a term in `recurrence`, or else a model."""
    if not cited(node):
        return node
    if isinstance(node, Name):
        return entry_model(node, references)
    assert isinstance(node, Call)
    if node.name == "subsequence" and node.children:
        inner = with_references(node.children[0], references)
        return replace(node, children=(inner, *node.children[1:]))
    if node.name in ("hadamard", "convolution"):
        return replace(
            node,
            children=tuple(
                with_references(x, references) if isinstance(x, Name) or is_model(x) else x
                for x in node.children
            ),
        )
    if node.name == "formula":
        bound = {str(x.children[0]) for x in node.children[1:] if isinstance(x, Equation)}
        missing = {use.name: use for use in cited(node.children[0]) if use.name not in bound}
        more = (trees.keyword(name, entry_model(use, references)) for name, use in missing.items())
        return replace(node, children=(*node.children, *more))
    if node.name == "recurrence":
        return recurrences.recurrence(node, references)
    if SETTINGS.get(node.name) != "series":
        raise cited(node)[0].error(f"an OEIS number has no meaning in {node.name[:40]}(...)")
    equations: dict[str, Node] = {}
    node = references.in_series(node, equations)
    if not equations:
        return node
    if isinstance(node, Call) and node.name == "gf" and len(node.children) == 1:
        return generating.model_of_formula(node.children[0], equations)
    return replace(node, children=(*node.children, *equations.values()))


def entry_model(number: Symbol, references: References) -> Call:
    result = references.find(number).result
    found = read_model(Source(result.strict_model or result.model or "", references.library)).tree
    assert isinstance(found, Call)
    return replace(found, at=number.at, children=trees.placed(found, number.at).children)


def _model(line: Line, references: References, offset: int) -> Call:
    values = [clause.node for clause in line.clauses if is_value(clause.node)]
    general = [clause for clause in line.clauses if not is_value(clause.node)]
    if not general:
        raise values[0].error("these are only first terms; give their recurrence, or use 'guess'")
    head = general[-1]
    for node in line.models.values() if is_model(head.node) or not head.has_index else ():
        raise node.error("a model can be given a name only beside a formula for a(n)")
    if is_model(head.node) or (isinstance(head.node, Name) and cited(head.node)):
        extra = [
            *values,
            *(c.node for c in general[:-1]),
            *line.implicit.values(),
            line.first_terms,
        ]
        if stray := next(filter(None, extra), None):
            raise stray.error("put this inside the brackets of the model")
        if head.range:
            raise syntax.FormulaError("a model in brackets takes no range", head.range.at)
        return strict_call(with_references(head.node, references))
    if head.has_index and not head.label.series:
        return _from_recurrence(general, values, line, references, offset)
    if len(general) > 1:
        raise head.node.error("a model is one formula; give this one as a claim")
    if not (head.label.series or head.label.satisfies or isinstance(head.node, Equation)):
        return strict_call(head.node)
    return from_series(head, values, line, references)


def _from_recurrence(
    general: list[Clause], values: list[Node], line: Line, references: References, offset: int
) -> Call:
    unbounded = [c for c in general if c.range is None or c.range.last is None]
    first = unbounded[0].first if unbounded else None
    is_split = len(unbounded) > 1 and not any(clause.range for clause in unbounded)
    if is_split and (joined := formulas.by_classes([clause.node for clause in unbounded])):
        unbounded = [replace(unbounded[0], node=joined[0])]
        first = max(joined[1], len(values)) if joined[1] else None
    if len(unbounded) != 1 or line.implicit:
        stray = [*line.implicit.values(), *(c.node for c in unbounded[1:]), general[0].node][0]
        raise stray.error("a model is one formula for all large n; give others as claims")
    for clause in general:
        if clause.range and clause.range.last is not None:
            values += terms.at_each_index(clause.node, clause.range, offset)
    [clause] = unbounded
    formula = clause.node
    letter = terms.sequence_letter([formula], line.models)
    if not isinstance(formula, Equation) and letter in (None, "C"):
        term = Call(formula.at, (Name(formula.at, (), "n"),), letter := "a")
        formula = Equation(formula.at, (term, formula))
    is_plain = not (values or line.first_terms or clause.range or offset)
    if is_plain and (numbers := cited(formula)) and str(formula) == f"a(n) = {numbers[0].name}(n)":
        return entry_model(numbers[0], references)
    stated = terms.stated_terms(values, [letter or "a"])
    stated += terms.listed_terms(line.first_terms, line.listed_from)
    formula = in_coefficients(terms.with_letter_a(formula, letter, line.models), references)
    if not line.models and recurrences.is_linear(formula, references):
        return recurrences.from_first_terms(formula, stated, first, offset, references)
    sequences = {x: strict_call(with_references(m, references)) for x, m in line.models.items()}
    formula = lifted_coefficients(formula, sequences)
    sequences |= {
        x.name: entry_model(x, references) for x in cited(formula) if x.name not in sequences
    }
    formula = spelled_out.where_needed(formula, sequences, line.models)
    return formulas.from_first_terms(formula, stated, first, offset, sequences)


def in_coefficients(formula: Node, references: References) -> Node:
    """After [x^n], an OEIS number stands for a generating function."""

    def rule(node: Node) -> Node | None:
        if not (isinstance(node, Call) and node.name == "coefficient" and cited(node)):
            return None
        equations: dict[str, Node] = {}
        body = references.in_series(node.children[0], equations)
        if equations:
            raise node.error("this generating function has no formula in radicals")
        return replace(node, children=(body, *node.children[1:]))

    return trees.rewritten(formula, rule)


def lifted_coefficients(formula: Node, sequences: dict[str, Call]) -> Node:
    """A coefficient in several variables becomes a sequence of its own, a constant term."""

    def rule(node: Node) -> Node | None:
        body, powers = node, []
        while isinstance(body, Call) and body.name == "coefficient":
            body, variable, (exponent,) = trees.binding(body)
            powers.append((variable, exponent))
        if len(powers) < 2:
            return None
        name = f"c{len(sequences) + 1}"
        sequences[name] = diagonals.of_coefficient(body, powers)
        return Call(node.at, (Name(node.at, (), "n"),), name)

    return trees.rewritten(formula, rule)


def from_series(head: Clause, values: list[Node], line: Line, references: References) -> Call:
    if not head.label.exponential:
        return _ordinary(head, values, line, references)
    given = [v for v in values if any(getattr(x, "name", "") == "a" for x in v.children)]
    for node in filter(None, [*given, line.first_terms]):
        raise node.error("beside an e.g.f., give first values as A(0) = 1 and A'(0) = 1")
    inner = _ordinary(head, values, line, references)
    return Call(inner.at, inner.children if inner.name == "gf" else (inner,), "egf")


def _ordinary(head: Clause, values: list[Node], line: Line, references: References) -> Call:
    if head.has_index:
        raise head.node.error("a generating function is a formula in x, with no n in it")
    implicit = generating.implicit_definitions(line, references)
    node = references.in_series(head.node, implicit)
    listed = [fmpq(0)] * line.listed_from
    listed += [term.value for term in terms.listed_terms(line.first_terms, 0)]
    start = terms.start_argument(listed, node.at) if line.first_terms else []
    sides = generating.formulas_for_series(node, head.label, implicit)
    names = Names.of(node, *implicit.values())
    if sides is None:
        family = "ode" if _has_derivative(node) else "algebraic"
        own = [name for name in names.unknowns if name in head.label.names or name not in implicit]
        if family == "algebraic" and own and own[0] != names.unknowns[0]:
            order = [Name(node.at, (), x) for x in dict.fromkeys([own[0], *names.unknowns])]
            start.append(trees.keyword("unknowns", syntax.Listing(node.at, tuple(order))))
        is_chain = family == "algebraic" and len(trees.sides(node)) > 2 and not implicit
        equation = replace(node, children=node.children[:2]) if is_chain else node
        given = (*implicit.values(), *values, *line.helper_values, *start)
        call = strict_call(Call(node.at, (equation, *given), family))
        if is_chain:
            explicit.require_satisfied(call, node)
        return call
    own = [x for x in (*head.label.names, *names.unknowns, "A", "F") if x not in line.helpers]
    stated = terms.stated_terms(values, ["a"], [x for x in own if x not in implicit])
    stated += terms.listed_terms(line.first_terms, line.listed_from)
    if implicit and stated and (known := terms.consecutive(stated))[0].index == 0:
        start = terms.start_argument([term.value for term in known], node.at)
    first, *others = (
        generating.model_of_formula(f, implicit, line.helper_values, start) for f in sides
    )
    for other in others:
        explicit.require_same_series(first, other)
    explicit.require_terms(first, stated)
    return first


def _has_derivative(node: Node) -> bool:
    return mentions(node, "diff") or any(isinstance(n, Symbol) and n.primes for n in node.walk())


def other_unknowns(call: Call) -> list[str]:
    """All but the first of an algebraic system."""
    declared = split_arguments(call, ["unknowns"])[1].get("unknowns")
    return list(map(str, declared.children[1:])) if declared and call.name == "algebraic" else []
