"""Formulas, algebraic equations and differential equations, in any letters."""

from collections.abc import Sequence

from flint import fmpq

from guessprove.evaluation.evaluator import parameter_hint
from guessprove.evaluation.exact import vanishes
from guessprove.language import syntax, trees
from guessprove.language.syntax import (
    Call,
    Equation,
    FormulaError,
    Listing,
    Name,
    Node,
    Power,
    Product,
    Sum,
)
from guessprove.language.trees import fraction
from guessprove.models import registry
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.models.theory import Constructible, known_as
from guessprove.reading import terms
from guessprove.reading.clauses import is_value
from guessprove.reading.series import Names
from guessprove.reading.terms import FirstTerm


def formula(call: Call) -> Call:
    """gf(A(x) = ...) is allowed too, and a lone letter is the variable."""
    value = only_formula(call, call.children, "gf(formula)")
    if isinstance(value, Equation):
        if not Names.of(value).is_series(value.children[0]):
            raise value.error(
                "expected a formula, or F = formula; for an equation use algebraic(...)"
            )
        value = syntax.residual(value).children[1]
    names, bare = Names.of(value), syntax.names(value)
    if len(bare) == 1 and len(bare[0]) <= 2:
        names = Names(bare[0], tuple(name for name in names.unknowns if name != bare[0]))
    for node in value.walk():
        if isinstance(node, syntax.Symbol) and node.name in names.unknowns:
            raise undefined(node, names.variable)
    return Call(call.at, (names.strict(value),), "gf")


def undefined(node: syntax.Symbol, variable: str) -> FormulaError:
    name = node.name[:40]
    return node.error(
        f"'{name}' is not defined; add 'where {name}({variable}) = ...', or write an equation for"
        " it with 'satisfies' or algebraic(...)" + parameter_hint(name) * isinstance(node, Name)
    )


def algebraic(call: Call) -> Call:
    positional, named = split_arguments(call, ["start", "unknowns"])
    equations = [node for node in positional if not is_value(node)]
    names = Names.of(*equations)
    if "unknowns" in named:
        listed = named["unknowns"]
        declared = tuple(map(str, listed.children if isinstance(listed, Listing) else [listed]))
        if set(declared) != set(names.unknowns):
            raise listed.error(f"the unknown series are {', '.join(names.unknowns[:10]) or 'none'}")
        names = Names(names.variable, declared)
    if not equations or len(equations) != len(names.unknowns):
        listed_names = ", ".join(names.unknowns[:10]) or "none"
        raise call.error(
            f"expected as many equations as unknown series ({listed_names})"
            + "; a parameter needs parameters=[...]" * (len(names.unknowns) > len(equations))
        )
    arguments = list(map(names.strict, equations))
    unknowns, values = names.strict_unknowns, _one_by_one(list(filter(is_value, positional)))
    for name, strict in zip(names.unknowns[1:], names.strict_unknowns[1:], strict=True):
        if own := [value for value in values if getattr(value.children[0], "name", "") == name]:
            values = [value for value in values if value not in own]
            rest = next(f"R{k}" for k in range(1, len(unknowns) + 2) if f"R{k}" not in unknowns)
            known = _from_zero(terms.stated_terms(own, [], [name]))
            arguments.append(_beginning_with(strict, known, rest))
            unknowns.append(rest)
    if len(equations) > 1:
        listing = Listing(call.at, tuple(Name(call.at, (), name) for name in unknowns))
        arguments.append(trees.keyword("unknowns", listing))
    return Call(call.at, (*arguments, *_start(values, named, names)), "algebraic")


def _one_by_one(values: Sequence[Node]) -> list[Node]:
    """A(0) = B(0) = 1 is two values."""
    return [
        Equation(head.at, (head, value.children[-1]))
        for value in values
        for head in value.children[:-1]
    ]


def _beginning_with(name: str, known: Sequence[FirstTerm], rest: str) -> Node:
    """`start` is for the first unknown only. For another, B(0) = 1 is said as B = 1 + t*R."""
    at = known[0].at
    t = Name(at, (), "t")
    parts = [fraction(term.value, at) for term in known] + [Name(at, (), rest)]
    for k in range(1, len(parts)):
        power = t if k == 1 else Power(at, (t, fraction(fmpq(k), at)))
        parts[k] = Product(at, (power, parts[k]), (False, False))
    return Equation(at, (Name(at, (), name), Sum(at, tuple(parts), (False,) * len(parts))))


def differential(call: Call) -> Call:
    positional, named = split_arguments(call, ["start"])
    equations = [node for node in positional if not is_value(node)]
    equation = only_formula(call, equations, "ode(equation, start=[...])")
    names = Names.of(equation)
    if len(names.unknowns) != 1:
        found = ", ".join(names.unknowns[:10]) or "none"
        raise equation.error(f"expected one unknown series, but found {found}")
    return Call(call.at, (names.strict(equation), *_start(positional, named, names)), "ode")


def _start(positional: Sequence[Node], named: dict[str, Node], names: Names) -> list[Node]:
    values = list(filter(is_value, positional))
    stated = terms.stated_terms(values, ["a"], names.unknowns[:1])
    known = _from_zero(stated + terms.listed_terms(named.get("start"), 0))
    return terms.start_argument([term.value for term in known], known[0].at if known else 0)


def _from_zero(stated: Sequence[FirstTerm]) -> list[FirstTerm]:
    known = terms.consecutive(stated)
    if known and known[0].index != 0:
        raise FormulaError("give the terms from a(0) on, or F(0), F'(0), ...", known[0].at)
    return known


def require_same_series(first: Call, other: Call) -> None:
    """Of a chain of formulas the first is the model, so the others must add nothing."""
    left, right = map(registry.build, (first, other))
    if isinstance(left, Constructible) and isinstance(right, Constructible):
        is_same = left.branch().equals(right.branch())
    else:
        is_same = left.terms(left.cheap_terms // 8) == right.terms(left.cheap_terms // 8)
    if not is_same:
        raise other.children[0].error("this is not equal to the formula before it; give only one")


def require_satisfied(call: Call, equation: Node) -> None:
    """Of a chain of equations the first is the model, whose series must solve the others."""
    root = known_as(Constructible, registry.build(call)).branch()
    names = Names.of(equation)
    first, _, *others = names.strict(equation).children
    for side in others:
        if not vanishes(syntax.difference(first, side), {"F": root}):
            raise side.error("this is not equal to the formula before it; give only one")


def require_terms(call: Call, stated: Sequence[FirstTerm]) -> None:
    model = registry.build(call) if stated else None
    for term in stated:
        true = model.terms(term.index + 1)[-1] if model and term.index >= 0 else 0
        if true != term.value:
            raise FormulaError(
                f"the formula gives a({term.index}) = {true}; to change that term, add a multiple"
                f" of x^{term.index} to it",
                term.at,
            )
