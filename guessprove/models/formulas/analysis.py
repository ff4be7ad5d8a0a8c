"""Which way to a recurrence a formula has. Any formula has its terms, if they are defined."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.sums.terms import CONTEXT
from guessprove.errors import InputError, NoProof
from guessprove.evaluation import atoms
from guessprove.evaluation.evaluator import integer
from guessprove.evaluation.rational import Fractions, integer_form, polynomial_in
from guessprove.evaluation.recurrences import LinearRecurrence
from guessprove.evaluation.summands import summands
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Name, Node, Power, Product, Sum
from guessprove.models.formulas import classes, convolutions, eventual, periods, ranges
from guessprove.models.formulas.definition import Builder, Definition
from guessprove.models.formulas.model import (
    BinomialSum,
    Combination,
    Formula,
    Implicit,
    Interlaced,
    Summation,
)

# A subclass of Formula, with the values of its attributes.
Form = tuple[type[Formula], dict[str, Any]]

_CHECKED_TERMS = 3


def analysed(call: Call, build: Builder) -> Formula:
    model = Formula(call, build)
    model.terms(len(model.start) + _CHECKED_TERMS)
    definition = model.definition
    try:
        family, attributes = _form(definition)
    except (NoProof, InputError) as reason:
        family = Implicit if definition.is_recursive(definition.formula) else Formula
        attributes = {"obstacle": str(reason).partition(", at character")[0]}
    model = family(call, build)
    vars(model).update(attributes)
    return model


def _form(definition: Definition) -> Form:
    plan = definition.rewritten(*eventual.simplified(definition.formula))
    formula = plan.formula
    if is_plain(formula, plan.is_sequence) or _is_composite(formula, plan):
        return _combination(plan)
    if plan.is_recursive(formula):
        raise NoProof("the recurrence is not linear")
    if (step := classes.modulus(formula, "n")) > 1:
        calls = [
            plan.variant(classes.on_class(formula, "n", step, r), -((r - plan.first) // step))
            for r in range(step)
        ]
        return Interlaced, {"plan": plan, "calls": calls}
    if not trees.is_binder(formula):
        return _combination(plan, lift=False)
    assert isinstance(formula, Call)
    reason = None
    for way in _WAYS[formula.name]:
        try:
            return way(plan)
        except (NoProof, InputError) as failure:
            reason = failure if way is not _as_convolutions else reason or failure
    raise NoProof(str(reason))


def is_plain(formula: Node, is_sequence: Callable[[Node], bool]) -> bool:
    """Whether it is a rational function of n, closed forms, and terms at linear indices."""
    try:
        for atom in atoms.found_in(formula):
            if is_sequence(atom):
                assert isinstance(atom, Call)
                atoms.read_index(atom)
            else:
                atoms.read_closed_form(atom)
    except syntax.FormulaLimit:
        raise
    except syntax.FormulaError:
        return False
    return True


def _is_composite(node: Node, plan: Definition) -> bool:
    """Whether its operands are better taken one at a time."""
    is_operation = isinstance(node, Sum | Product | Power) and not atoms.is_atom(node)
    return is_operation and any(plan.is_sequence(x) or trees.is_binder(x) for x in node.walk())


def _combination(plan: Definition, *, lift: bool = True) -> Form:
    """Every other sequence, and every operand that is not plain, becomes a part."""
    named = replace(plan, sequences={})

    def part(call: Call, index: Node) -> Node:
        nonlocal named
        named, name = named.bind(call)
        return Call(index.at, (index,), name)

    def lifted(node: Node) -> Node | None:
        if plan.is_sequence(node) and isinstance(node, Call) and is_plain(node, plan.is_sequence):
            if node.name not in plan.sequences:
                return node
            if atoms.read_index(node)[0]:
                return part(plan.sequences[node.name], node.children[0])
            index = atoms.read_index(node)[1]
            value = plan.build(plan.sequences[node.name]).term(index) if index >= 0 else 0
            return parse_formula(f"({value})")
        if not lift or (is_plain(node, plan.is_sequence) and not atoms.is_atom(node)):
            return None
        if is_plain(node, plan.is_sequence):
            return node
        if isinstance(node, Product) and _is_composite(node, plan):
            # A divisor that is not plain is turned over, and the reciprocal is the part.
            pairs = list(zip(node.children, node.divides, strict=True))
            if turned := [x for x, over in pairs if over and not is_plain(x, plan.is_sequence)]:
                rest = "".join(
                    f"{'*/'[over]}({x})" for x, over in pairs if not (over and x in turned)
                )
                reciprocal = parse_formula("1" + "".join(f"/({x})" for x in turned))
                if _is_composite(reciprocal, plan):
                    raise NoProof("the formula divides by a sum or by a term of a sequence")
                kept = trees.rewritten(parse_formula(f"1{rest}"), lifted)
                return Product(node.at, (kept, lifted(reciprocal) or reciprocal), (False, False))
        if _is_composite(node, plan):
            return None
        if plan.is_recursive(node):
            raise NoProof("the recurrence is not linear")
        return part(plan.variant(node, plan.first), Name(node.at, (), "n"))

    formula = syntax.difference(parse_formula("a(n)"), trees.rewritten(plan.formula, lifted))
    linear = LinearRecurrence(formula, list(named.sequences))
    if linear.highest or sum(1 for x in formula.walk() if _is_current(x)) > 1:
        raise NoProof("the formula uses a term that is not an earlier one")
    return Combination, {"plan": named, "calls": list(named.sequences.values()), "linear": linear}


def _is_current(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "a" and atoms.read_index(node) == (1, 0)


def _summation(plan: Definition) -> Form:
    body, k, (low, high) = trees.binding(plan.formula)
    n, index = map(Fraction.of, CONTEXT.gens())
    rational = Fractions(CONTEXT, {"n": n, k: index})
    forms = [index - integer_form(rational, low)]
    forms += [end - index for end in ranges.upper_bounds(high, rational)]
    bounds = [form.numerator for form in forms]
    return Summation, {"plan": plan, "summands": summands(body, k), "bounds": bounds}


def _as_convolutions(plan: Definition) -> Form:
    return _form(convolutions.as_convolutions(plan))


def _binomial_sum(plan: Definition) -> Form:
    outside, inside = _factors_in_n(plan.formula)
    if outside:
        return _form(plan.rewritten(parse_formula(f"1{''.join(outside)}*{inside}")))
    periods.require_binomial(inside, plan.first)
    return BinomialSum, {"plan": plan}


def _factors_in_n(node: Node) -> tuple[list[str], Node]:
    """Divisors that depend on n alone are taken out of a nested sum, with no factorials."""
    if isinstance(node, Call) and node.name == "sum":
        outside, body = _factors_in_n(node.children[0])
        return outside, replace(node, children=(body, node.children[1]))
    outside, inside = [], []
    for factor, power in trees.factors(node):
        if power < 0 and syntax.names(factor) == ["n"] and not isinstance(factor, syntax.Factorial):
            outside.append(f"/({factor})^{-power}")
        else:
            more, factor = _factors_in_n(factor) if power == 1 and factor != node else ([], factor)
            outside += more
            inside.append(f"*({factor})^{power}" if power > 0 else f"/({factor})^{-power}")
    return outside, parse_formula("1" + "".join(inside)) if outside else node


def _product(plan: Definition) -> Form:
    """Of linear forms, or of a rational function of k alone."""
    body, k, (low, high) = trees.binding(plan.formula)
    rational = Fractions.in_variables(["n", k])
    count = parse_formula(f"({high}) - ({low}) + 1")
    first = eventual.eventual_sign(polynomial_in("n", count, "a limit"))
    if not first[0]:
        return _form(plan.rewritten(parse_formula("1"), first[1]))
    for end in (low, high):
        integer_form(rational, end)
    if any(map(plan.is_sequence, body.walk())):
        raise NoProof("a product of terms of a sequence has no linear recurrence, as a rule")
    if "n" in syntax.names(body) or syntax.names(low):
        parts = []
        for factor, power in trees.factors(body):
            step = ranges.slope(ranges.linear(factor, rational), 1)
            rising = f"*pochhammer(({trees.substituted(factor, {k: low})})/({step}), {count})"
            parts.append(
                (parse_formula(f"({step or factor})^({count}){rising * bool(step)}"), power)
            )
        return _form(plan.rewritten(parse_formula(trees.product_text(parts)), first[1]))
    factor = trees.substituted(body, {k: parse_formula(f"n + ({integer(low, 'a limit')})")})
    plan, name = plan.bind(f"recurrence(a(n + 1) = ({factor})*a(n), start=[1])")
    try:
        plan.build(plan.sequences[name])
    except InputError:
        raise NoProof("the factors of the product are not a rational function") from None
    return _form(plan.rewritten(parse_formula(f"{name}({count})"), first[1]))


def _coefficient(plan: Definition) -> Form:
    body, x, (index,) = trees.binding(plan.formula)
    if "n" in syntax.names(body):
        body = trees.substituted(body, {x: Name(body.at, (), "x")})
        plan, name = plan.bind(f"constant_term(({body})/x^({index}), x)")
        index = Name(body.at, (), "n")
    else:
        plan, name = plan.bind(f"gf({trees.substituted(body, {x: Name(body.at, (), 't')})})")
    plan.build(plan.sequences[name])
    return _form(plan.rewritten(Call(body.at, (index,), name)))


_WAYS: dict[str, tuple[Callable[[Definition], Form], ...]] = {
    "sum": (_summation, _as_convolutions, _binomial_sum),
    "product": (_product,),
    "coefficient": (_coefficient,),
}
