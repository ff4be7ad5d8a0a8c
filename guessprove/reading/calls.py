"""Functions that other systems write with other arguments."""

import re
from dataclasses import replace

from flint import fmpq

from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Listing, Name, Node, Product, Sum
from guessprove.reading.operators import coefficient

_RECIPROCALS = {
    "sec": "cos",
    "csc": "sin",
    "cot": "tan",
    "sech": "cosh",
    "csch": "sinh",
    "coth": "tanh",
}
_FACTORIALS = {"factorial": False, "factorial2": True}
# As in BesselI_0, with the order.
_BESSEL = re.compile(r"Bessel_?([IJ])_?([0-9])")
# As in 2F1, with the numbers of parameters.
HYPERGEOMETRIC = re.compile(r"(?:[Hh]ypergeometric|hypergeom|hyp)?([0-9])[Ff]([0-9])")


def strict(call: Call) -> Node:
    at, one = call.at, trees.fraction(fmpq(1), call.at)
    if call.primes:
        return call
    if counts := HYPERGEOMETRIC.fullmatch(call.name):
        return _hypergeometric(call, int(counts[1]), int(counts[2]))
    match call.name, call.children:
        case name, (_,) if name in _FACTORIALS:
            return syntax.Factorial(at, call.children, _FACTORIALS[name])
        case name, (_,) if name in _RECIPROCALS:
            return Product(at, (one, replace(call, name=_RECIPROCALS[name])), (False, True))
        case name, (x,) if found := _BESSEL.fullmatch(name):
            return Call(at, (trees.fraction(fmpq(int(found[2])), at), x), f"Bessel{found[1]}")
        case "round", (x,):
            half = trees.fraction(fmpq(1, 2), at)
            return Call(at, (Sum(at, (x, half), (False, False)),), "floor")
        case "min" | "max", (first, second, third, *rest):
            return strict(
                replace(call, children=(replace(call, children=(first, second)), third, *rest))
            )
        case "coeff", (body, Name() as variable, exponent):
            return coefficient(body, variable, exponent)
        case "SeriesCoefficient", (body, Listing(children=(Name() as x, point, m))) if (
            str(point) == "0"
        ):
            return coefficient(body, x, m)
    return call


def by_arcsine(arccos: Call) -> Node:
    """In a series, the argument starts with 1."""
    formula = trees.placed(parse_formula("2*arcsin(sqrt((1 - x)/2))"), arccos.at)
    return trees.substituted(formula, {"x": arccos.children[0]})


def _hypergeometric(call: Call, upper: int, lower: int) -> Node:
    *parameters, argument = call.children or (call,)
    flat = [
        x for part in parameters for x in (part.children if isinstance(part, Listing) else [part])
    ]
    if len(flat) != upper + lower:
        raise call.error(f"{call.name} takes {upper} + {lower} parameters, and then its argument")
    lists = (Listing(call.at, tuple(part)) for part in (flat[:upper], flat[upper:]))
    return Call(call.at, (*lists, argument), "hypergeom")
