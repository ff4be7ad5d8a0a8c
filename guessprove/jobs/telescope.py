"""telescope: a telescoper of a rational function, with its certificate."""

from flint import fmpz_mpoly_ctx

from guessprove import limits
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
from guessprove.routes import systems


def telescope(text: str, variable: str | None, method: str, normalise: bool) -> Telescoper:
    """`variable` may list several, with commas. By default it is y, or else all but t."""
    if method not in ("auto", "system", *TELESCOPERS):
        raise InputError(f"unknown method '{method}'; choose from {', '.join(TELESCOPERS)}, system")
    with syntax.located(text):
        formula = parse_alone(text)
        *variables, parameter = names = _names(formula, variable)
        context = PLANE if len(variables) == 1 else fmpz_mpoly_ctx.get(("x", len(names)))
        meanings = dict(zip(names, map(Fraction.of, context.gens()), strict=True))
        function = Fractions(context, meanings)(formula)
    if len(variables) == 1 and method != "system":
        return _in_one_variable(text, function, variables[0], parameter, method, normalise)
    if normalise or method not in ("auto", "system"):
        raise InputError(
            "in several variables the certificate is a first-order system, which --json gives;"
            " leave out --certificate and --method"
        )
    operator, system = systems.telescoper(function)
    return Telescoper(text, ", ".join(variables), parameter, to_table(operator), (), None, system)


def _names(formula: syntax.Node, variable: str | None) -> list[str]:
    """The variables that are integrated, and then the parameter."""
    names = syntax.names(formula)
    if variable is None:
        variable = ",".join(x for x in names if x != "t") if "t" in names and names[2:] else "y"
    variables = variable.replace(",", " ").split()
    limits.require(len(variables), limits.VARIABLES, "the number of variables")
    if not variables or len(set(variables)) < len(variables):
        raise InputError("list each variable that is integrated once, as in --variable x,y")
    others = [name for name in names if name not in variables]
    if others[1:]:
        absent = [f"the variable {x[:40]} does not occur; " for x in variables if x not in names]
        raise formula.error(
            f"{''.join(absent[:1])}say with --variable which are integrated: all but one of"
            f" {', '.join(names[:12])}"
        )
    return [
        *variables,
        next(x for x in (*others, "t", "x", "t_" + "_".join(variables)) if x not in variables),
    ]


def _in_one_variable(
    text: str, function: Fraction, variable: str, parameter: str, method: str, normalise: bool
) -> Telescoper:
    y = Fraction.of(PLANE.gen(0))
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
