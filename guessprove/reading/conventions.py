"""What a formula in n leaves to its reader: infinite ranges, constants, and factors of parity."""

import math
from collections.abc import Collection, Iterator

from flint import fmpq

from guessprove.algebra.operators import values
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import InputError
from guessprove.evaluation import surds
from guessprove.evaluation.pointwise import FUNCTIONS, Pointwise
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import (
    Call,
    Factorial,
    FormulaError,
    Name,
    Node,
    Power,
    Product,
    Sum,
)
from guessprove.models.formulas import ranges
from guessprove.notation.equations import multivariate
from guessprove.reading.operators import INFINITY, bound

_CONSTANTS = {"I": "sqrt(-1)", **dict.fromkeys(("phi", "φ", "GoldenRatio"), "(1 + sqrt(5))/2")}
PI = ("Pi", "pi", "π")
# exp(i Pi / d)
_ROOTS_OF_UNITY = {3: "(1 + sqrt(-3))/2", 4: "(sqrt(2) + sqrt(-2))/2", 6: "(sqrt(3) + sqrt(-1))/2"}
_RATIONAL_WAVES = {
    ("cos", 1): "1, -1", ("cos", 2): "1, 0, -1, 0", ("cos", 3): "1, 1/2, -1/2, -1, -1/2, 1/2",
    ("sin", 1): "0, 0", ("sin", 2): "0, 1, 0, -1",
}  # fmt: skip
_COMPARED_TERMS = 10
_CONVENTION = "Here binomial(m, k) is m(m-1)...(m-k+1)/k! for every m, and 0 for k < 0."


def made_explicit(formula: Node, parameters: Collection[str] = ()) -> Node:
    given = {x: _parsed(text, formula) for x, text in _CONSTANTS.items() if x not in parameters}

    def visit(node: Node) -> Node:
        node = trees.with_children(node, tuple(map(visit, node.children)))
        for rule in (_finite, _wave, _square_root, _by_parity, _surds_together):
            node = rule(node) or node
        return node

    return visit(trees.substituted(formula, given))


def _parsed(text: str, node: Node) -> Node:
    return trees.placed(parse_formula(text), node.at)


def _finite(node: Node) -> Node | None:
    """An infinite range ends where a factor is zero for good, by every convention."""
    if not (isinstance(node, Call) and node.name in ("sum", "product")):
        return None
    body, k, (low, high) = trees.binding(node)
    is_open = [bool(set(syntax.names(end)) & set(INFINITY)) for end in (low, high)]
    if not any(is_open):
        return None
    names = list(dict.fromkeys([k, *syntax.names(body)]))
    ends, rational = [low, high], Fractions.in_variables(names)
    for side, direction in enumerate((1, -1)):
        forms = (f for f in _nonnegative(body, rational) if ranges.slope(f, 0) * direction > 0)
        form = next(forms, None) if node.name == "sum" else None
        if is_open[side] and (
            form is None or str(ends[side]).lstrip("-" * (1 - side)) not in INFINITY
        ):
            raise node.error(
                "it is not clear that this ends, since no factor vanishes for all"
                f" {('small', 'large')[side]} {k}; give its limits, as in {k}=0..n"
            )
        if is_open[side] and form:
            end = rational.meanings[k] - form / ranges.slope(form, 0)
            top, bottom = (multivariate(part, names) for part in (end.numerator, end.denominator))
            ends[side] = _parsed(top if bottom == "1" else f"({top})/{bottom}", node)
    return bound(node.name, body, Name(node.at, (), k), *ends)


def _nonnegative(term: Node, rational: Fractions) -> Iterator[Fraction]:
    """Forms that are not negative where the term is not zero, for every n >= 0."""
    for factor, power in trees.factors(term):
        try:
            if isinstance(factor, Factorial) and not factor.double and power < 0:
                yield ranges.linear(factor.children[0], rational)
            elif isinstance(factor, Call) and factor.name == "binomial" and power > 0:
                top, bottom = (ranges.linear(x, rational) for x in factor.children)
                yield bottom
                is_in_n = syntax.names(factor.children[0]) in ([], ["n"])
                if (
                    is_in_n
                    and top.denominator.is_one()
                    and all(c >= 0 for c in top.numerator.coeffs())
                ):
                    yield top - bottom
        except (FormulaError, ValueError):
            continue


def _wave(node: Node) -> Node | None:
    """The sine or cosine of a multiple of Pi."""
    if not (isinstance(node, Call) and node.name in ("sin", "cos") and len(node.children) == 1):
        return None
    names = syntax.names(node)
    if (pi := next((x for x in PI if x in names), None)) is None:
        return None
    rational = Fractions.in_variables(names)
    turns = rational(node.children[0]) / rational.meanings[pi]
    count, whole = (
        int(turns.denominator.leading_coefficient()),
        multivariate(turns.numerator, names),
    )
    is_plain = turns.denominator.is_constant() and not turns.involves(names.index(pi))
    if is_plain and (node.name, count) in _RATIONAL_WAVES:
        return _parsed(f"cases({whole}, {_RATIONAL_WAVES[node.name, count]})", node)
    if not is_plain or count not in _ROOTS_OF_UNITY:
        raise node.error(f"{node.name} is supported at multiples of Pi/4 or of Pi/6 only")
    one, other = (f"({_ROOTS_OF_UNITY[count]})^({sign}({whole}))" for sign in ("", "-"))
    return _parsed(
        f"({one} + {other})/2" if node.name == "cos" else f"({one} - {other})/(2*sqrt(-1))", node
    )


def _square_root(node: Node) -> Node | None:
    if isinstance(node, Power) and not syntax.names(node) and str(node.children[1]) == "1/2":
        return Call(node.at, node.children[:1], "sqrt")
    return None


def _by_parity(node: Node) -> Node | None:
    """Beside a factor 1 + (-1)^m that is zero, binomial(n, m/2) need not have a value."""
    parts = trees.factors(node)
    for place, (factor, power) in enumerate(parts if isinstance(node, Product) else ()):
        if not (isinstance(factor, Sum) and len(factor.children) == 2 and power == 1):
            continue
        one, sign = sorted(factor.children, key=lambda x: str(x) != "1")
        others = parts[:place] + parts[place + 1 :]
        is_parity = str(one) == "1" and isinstance(sign, Power) and str(sign.children[0]) == "-1"
        if is_parity and any(_has_fractional_argument(x) for x, _ in others):
            size = -2 if factor.negated[factor.children.index(one)] else 2
            cases = [f"({size})*{trees.product_text(others)}", "0"]
            cases = cases[:: 1 if factor.negated[0] == factor.negated[1] else -1]
            return _parsed(f"cases({sign.children[1]}, {', '.join(cases)})", node)
    return None


def _has_fractional_argument(node: Node) -> bool:
    arguments = node.children[1:] if isinstance(node, Power) else node.children
    is_function = isinstance(node, Call | Factorial | Power) and not trees.is_binder(node)
    return is_function and any("/" in str(x) and syntax.names(x) for x in arguments)


def _surds_together(node: Node) -> Node | None:
    """Only together are they rational."""
    if not isinstance(node, Sum | Product) or surds.is_binet(node) or not surds.has_surd(node):
        return None
    if isinstance(node, Sum):
        terms = [
            f" {'+-'[minus]} ({x})" for x, minus in zip(node.children, node.negated, strict=True)
        ]
        inside = [text for text, x in zip(terms, node.children, strict=True) if surds.is_binet(x)]
        rest = "".join(text for text in terms if text not in inside)
        return _parsed(f"({''.join(inside)}){rest}", node) if len(inside) > 1 else None
    parts = trees.factors(node)
    own = [
        (x, e)
        for x, e in parts
        if surds.is_binet(x) or (isinstance(x, Power) and not syntax.names(x.children[0]))
    ]
    others = [part for part in parts if part not in own]
    if len(own) < 2 or not others:
        return None
    return _parsed(f"({trees.product_text(own)})*({trees.product_text(others)})", node)


def note_on_binomials(formula: Node) -> list[str]:
    """If a sum has a binomial with a negative top, and that matters among the first terms."""
    others = {
        "if it is 0 for m < 0": lambda m, k: values.binomial(m, int(k)) * (m >= 0 or m.q != 1),
        "as in Maple and Mathematica, where it is not 0 for k <= m < 0": lambda m, k: (
            values.binomial(m, int(m - k if m.q == 1 and k <= m < 0 else k))
        ),
    }
    sums = (x for x in formula.walk() if trees.is_binder(x) and syntax.names(x) == ["n"])
    for node in sums:
        if "binomial" not in str(node):
            continue
        names = {
            x.name
            for x in node.walk()
            if isinstance(x, Call) and (x.name, 1) not in FUNCTIONS and len(x.children) == 1
        }
        unknown = dict.fromkeys(names - {"sqrt", "cbrt"}, lambda n: fmpq(math.factorial(n % 7) + n))
        own = Pointwise(unknown).function(node)
        for words, binomial in others.items():
            other = Pointwise(unknown, FUNCTIONS | {("binomial", 2): binomial}).function(node)
            for n in range(_COMPARED_TERMS - 2 * str(node).count("sum(")):
                try:
                    if own(n) != other(n):
                        return [f"{_CONVENTION} At n = {n} the sum would be another {words}."]
                except InputError:
                    continue
    return []
