"""a(n) = any formula, with its first terms, becomes formula(..., start=[...])."""

from collections.abc import Mapping, Sequence

from flint import fmpq, fmpz_poly

from guessprove import limits
from guessprove.evaluation import atoms
from guessprove.evaluation.pointwise import Undefined
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Equation, FormulaError, Node
from guessprove.models import registry
from guessprove.models.formulas.model import Formula
from guessprove.notation.equations import polynomial
from guessprove.reading import terms
from guessprove.reading.definitions import mentions
from guessprove.reading.families import convolutions
from guessprove.reading.residues import cases
from guessprove.reading.terms import FirstTerm

_COMPARED_TERMS = 8


def from_first_terms(
    equation: Node,
    stated: Sequence[FirstTerm],
    first: int | None,
    offset: int,
    sequences: Mapping[str, Call],
) -> Call:
    """The equation holds for n >= `first`. The terms before those that it starts from are 0."""
    sides, known = trees.sides(equation), terms.consecutive(stated)
    formula, shift = _solved(Equation(equation.at, sides[:2]) if sides[1:] else equation)
    begins = known[0].index if known else offset if first is None else first + shift
    needed = begins if first is None else first + shift
    limits.require(max(abs(begins), needed), limits.SINGULAR_INDEX, "the size of the first index")
    if known and begins < 0:
        raise FormulaError("give the first terms of this formula from a(0) on", known[0].at)

    def model(values: Sequence[fmpq], right: Node = formula) -> Call:
        bound = [trees.keyword(x, call) for x, call in sequences.items() if mentions(right, x)]
        return Call(
            equation.at, (right, *terms.start_argument(values, equation.at), *bound), "formula"
        )

    is_recursive = mentions(formula, "a")
    values = [fmpq(0)] * (begins if is_recursive else min(begins, needed))
    if len(values) < begins:
        values = registry.build(model(values)).terms(begins)
    values += [term.value for term in known]
    least = max(needed, begins + max(_reach(formula), 1) * is_recursive)
    if len(values) < least:
        raise equation.error(
            f"the formula does not determine a({len(values)}); give it too, as in"
            f" a({len(values)}) = 1"
        )
    for term in known if first is not None else ():
        if term.index >= needed and _value(model(values[: term.index]), term.index) != term.value:
            raise FormulaError(
                f"a({term.index}) contradicts the formula, within its range", term.at
            )
    for other in sides[2:]:
        moved, count = _shifted(other, -shift), len(values) + _COMPARED_TERMS
        if registry.build(model(values, moved)).terms(count) != registry.build(model(values)).terms(
            count
        ):
            raise other.error("this is not equal to the formula before it; give only one")
    try:
        _value(model(values), len(values))
    except Undefined as fault:
        raise FormulaError(
            f"{fault}. If it starts later, add 'for n >= {len(values) + 1}'", fault.at
        ) from None
    return (is_recursive and convolutions.as_algebraic(model(values))) or model(values)


def _value(call: Call, n: int) -> fmpq:
    return Formula(call, registry.shared).value(n)


def _shifts(formula: Node) -> list[int]:
    """The k of each a(n + k)."""
    found = []
    for node in formula.walk():
        if isinstance(node, Call) and node.name == "a":
            try:
                slope, shift = atoms.read_index(node)
            except FormulaError:
                continue
            found += [shift] * (slope == 1)
    return found


def _reach(formula: Node) -> int:
    return -min(_shifts(formula), default=0)


def _solved(equation: Node) -> tuple[Node, int]:
    """(f, s) such that the equation at n - s says a(n) = f."""
    shift = max(_shifts(equation), default=0)

    def is_last(node: Node) -> bool:
        return isinstance(node, Call) and node.name == "a" and _shifts(node) == [shift]

    sides = trees.sides(equation)
    for last, other in (sides, sides[::-1]) if len(sides) == 2 else ():
        if is_last(last) and not any(map(is_last, other.walk())):
            return _shifted(other, -shift), shift
    leading, rest = list[str](), list[str]()
    for sign, term in trees.signed_terms(syntax.residual(equation)):
        parts = trees.factors(term)
        if own := [part for part in parts if is_last(part[0]) and part[1] == 1]:
            parts.remove(own[0])
        if any(is_last(x) for factor, _ in parts for x in factor.walk()):
            leading = []
            break
        (leading if own else rest).append(
            f" {'+-'[(sign < 0) == bool(own)]} {trees.product_text(parts)}"
        )
    if not leading:
        raise equation.error("a model must give its last term, as in a(n) = formula")
    solved = parse_formula(f"({''.join(rest) or 0})/({''.join(leading)})")
    return _shifted(trees.placed(solved, equation.at), -shift), shift


def _shifted(formula: Node, amount: int) -> Node:
    index = trees.placed(parse_formula(polynomial(fmpz_poly([amount, 1]), "n")), formula.at)
    return trees.substituted(formula, {"n": index}) if amount else formula


def by_classes(equations: Sequence[Node]) -> tuple[Node, int] | None:
    """a(2n) = ... and a(2n+1) = ... as one equation, and the least index that it covers."""
    count, found, least = len(equations), {}, 0
    for equation in equations:
        left, *rest = trees.sides(equation)
        if not (isinstance(left, Call) and len(left.children) == 1 and len(rest) == 1):
            return None
        slope, shift = atoms.read_index(left)
        if slope != count or left.name != getattr(equations[0].children[0], "name", None):
            return None
        index = trees.placed(
            parse_formula(f"(n - ({shift}))/{count}" if shift else f"n/{count}"), left.at
        )
        found[shift % count] = trees.substituted(rest[0], {"n": index})
        least = max(least, shift - count + 1)
    if len(found) < count:
        return None
    head = trees.with_children(left, (syntax.Name(left.at, (), "n"),))
    return Equation(equations[0].at, (head, cases([found[r] for r in range(count)]))), least
