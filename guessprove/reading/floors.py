"""Older texts write [n/2] for a floor. Such brackets are plain only around an integer."""

from flint import fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, FormulaError, Node, Power, Product, Sum


def is_whole(node: Node) -> bool:
    """Whether it divides nowhere, except within a polynomial such as n(n-1)/2."""
    if isinstance(node, Call):
        return node.name not in ("sqrt", "cbrt")
    parts = node.children
    if isinstance(node, Power) and str(parts[0]) == "-1":
        return True
    divides = (isinstance(node, Product) and any(node.divides)) or (
        isinstance(node, Power) and isinstance(parts[1], Sum) and parts[1].negated[0]
    )
    return (not divides and all(map(is_whole, parts))) or _is_integer_valued(node)


def _is_integer_valued(node: Node) -> bool:
    """A polynomial of degree d is so, if it is an integer at 0, 1, ..., d."""
    context = fmpz_mpoly_ctx.get(("x", 1))
    index = dict.fromkeys(syntax.names(node)[:1], Fraction.of(context.gen(0)))
    try:
        value = Fractions(context, index)(node)
    except FormulaError:
        return False
    top, bottom = univariate(value.numerator), univariate(value.denominator)
    return bottom.degree() == 0 and all(top(n) % bottom[0] == 0 for n in range(len(top)))
