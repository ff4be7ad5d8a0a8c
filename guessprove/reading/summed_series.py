"""A generating function with a sum in it: Sum_{k>=0} T(k) u^k v, where T is hypergeometric.

That is v T(0) times a hypergeometric function of u. Early terms are written out, until every
argument of a factorial is positive and no rational factor has a zero or a pole ahead.
"""

from collections.abc import Iterator

from flint import fmpq, fmpq_poly

from guessprove.algebra.polynomials.fractions import univariate
from guessprove.algebra.polynomials.rows import past_roots
from guessprove.algebra.sums.terms import CONTEXT, Term, at, is_integer
from guessprove.evaluation.evaluator import integer
from guessprove.evaluation.pointwise import Pointwise
from guessprove.evaluation.rational import linear_form
from guessprove.evaluation.summands import summands
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import FormulaError, Name, Node, Power
from guessprove.reading.operators import INFINITY

_MOST_WRITTEN = 12
_USAGE = (
    "in a generating function, a sum must be Sum_{k>=0} of factorials, binomials and k-th powers;"
    " give a(n) instead"
)


def without_sums(formula: Node) -> Node:
    return trees.rewritten(formula, lambda node: _summed(node) if trees.is_binder(node) else None)


def _summed(node: Node) -> Node:
    body, k, ends = trees.binding(node)
    if (
        getattr(node, "name", "") != "sum"
        or str(ends[-1]) not in INFINITY
        or any(map(trees.is_binder, body.walk()))
    ):
        raise node.error(_USAGE)
    try:
        return trees.placed(
            parse_formula(
                _text(
                    trees.substituted(body, {k: Name(node.at, (), "n")}),
                    integer(ends[0], "a limit"),
                    k == "n" or "n" not in syntax.names(body),
                )
            ),
            node.at,
        )
    except (FormulaError, ValueError, ZeroDivisionError):
        raise node.error(_USAGE) from None


def _text(body: Node, low: int, is_free: bool) -> str:
    own = [(x, power) for x, power in trees.factors(body) if syntax.names(x) in ([], ["n"])]
    others = [(x, power) for x, power in trees.factors(body) if (x, power) not in own]
    number = parse_formula(trees.product_text(own))
    [term] = summands(number, "k")
    first = max(low, *_regular_from(term))
    if not is_free or low < 0 or first - low > _MOST_WRITTEN:
        raise ValueError
    value, powers = Pointwise({}).function(number), list(map(_as_power, others))

    def written(n: int) -> str:
        return f"({value(n)})" + "".join(
            f"*({x})^({slope * n + shift})" for x, slope, shift in powers
        )

    n, k = CONTEXT.gens()
    ratio = term.quotient((n, k), (n + 1, k)) * at(term.rational, (n + 1, k)) / term.rational
    top, bottom = (
        fmpq_poly(univariate(x))(fmpq_poly([first, 1]))
        for x in (ratio.numerator, ratio.denominator)
    )
    argument = f"({top.leading_coefficient() / bottom.leading_coefficient()})"
    argument += "".join(f"*({x})^({slope})" for x, slope, _ in powers if slope)
    upper, lower = [*_shifts(top), fmpq(1)], _shifts(bottom)
    for common in set(upper) & set(lower):
        upper.remove(common)
        lower.remove(common)
    series = (
        f"hypergeom([{', '.join(map(str, upper))}], [{', '.join(map(str, lower))}], {argument})"
    )
    return " + ".join(map(written, range(low, first + 1))) + f"*{series}"


def _as_power(factor: tuple[Node, int]) -> tuple[Node, fmpq, fmpq]:
    node, power = factor
    if "n" not in syntax.names(node):
        return node, fmpq(0), fmpq(power)
    if not isinstance(node, Power) or "n" in syntax.names(node.children[0]):
        raise ValueError
    slope, shift = linear_form(node.children[1], "an exponent")
    if slope.q != 1:
        raise ValueError
    return node.children[0], slope * power, shift * power


def _regular_from(term: Term) -> Iterator[int]:
    for part in (term, *term.all_divisors()):
        for side in (part.rational.numerator, part.rational.denominator):
            yield past_roots(univariate(side))
        for argument in (x for x, _ in part.gammas() if is_integer(x)):
            shift, slope = (univariate(argument.numerator)[i] for i in (0, 1))
            if slope < 0 or (slope == 0 and shift <= 0):
                raise ValueError
            yield int(-shift // slope) + 1 if slope else 0


def _shifts(polynomial: fmpq_poly) -> list[fmpq]:
    """The a of its factors n + a."""
    found = [-root for root, count in polynomial.roots() for _ in range(count)]
    if len(found) != polynomial.degree():
        raise ValueError
    return found
