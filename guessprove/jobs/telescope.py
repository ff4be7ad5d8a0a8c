"""telescope: a telescoper of a rational function, with its certificate."""

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import PLANE, to_plane, to_table
from guessprove.algebra.residues.hermite import derivative_chain
from guessprove.errors import InputError
from guessprove.evaluation.rational import Fractions
from guessprove.finders.telescopers import TELESCOPERS
from guessprove.language import syntax
from guessprove.notation.equations import fraction
from guessprove.proofs import telescoping
from guessprove.reading.formulas import parse_alone
from guessprove.results import Telescoper


def telescope(text: str, variable: str, method: str, normalise: bool) -> Telescoper:
    if method not in ("auto", *TELESCOPERS):
        raise InputError(f"unknown method '{method}'; choose from {', '.join(TELESCOPERS)}")
    with syntax.located(text):
        formula = parse_alone(text)
        names = syntax.names(formula)
        if variable not in names and len(names) > 1:
            raise formula.error(
                f"the variable {variable} does not occur; say with --variable which one"
                " is integrated"
            )
        parameter = next(
            (name for name in names if name != variable), "x" if variable == "t" else "t"
        )
        y, t = map(Fraction.of, PLANE.gens())
        function = Fractions(PLANE, {variable: y, parameter: t})(formula)
    operator = TELESCOPERS.get(method, TELESCOPERS["hermite"])(function)
    telescoping.check(function, operator)
    chain = derivative_chain(function)
    parts = [sum(chain[k].integrated, y * 0) for k in range(len(operator))]
    certificate = None
    if normalise:
        total = current = y * 0
        for row, part in zip(operator, parts, strict=True):
            current = current.derivative(1) + part
            total += current * to_plane([row])
        certificate = fraction(total, (variable, parameter))
    written = tuple(fraction(part, (variable, parameter)) for part in parts)
    return Telescoper(text, variable, parameter, to_table(operator), written, certificate)
