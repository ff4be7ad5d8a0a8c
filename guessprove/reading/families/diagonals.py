"""Diagonals and residues get their variables declared."""

from guessprove import limits
from guessprove.evaluation.rational import Fractions, linear_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Equation, Name, Node, Power
from guessprove.models.arguments import split_arguments
from guessprove.models.diagonals import powers
from guessprove.reading.conventions import PI
from guessprove.reading.formulas import parse_alone
from guessprove.reading.letters import SERIES_VARIABLES


def diagonal(call: Call) -> Call:
    """In the order in which they occur, with every slope written if one is."""
    if not call.children or isinstance(call.children[0], Equation):
        raise call.error("expected diag(formula) or diag(formula, x=2, y=1)")
    formula, *stated = call.children
    slopes: dict[str, Node | None] = {}
    for argument in stated:
        key, *slope = trees.sides(argument)
        if not isinstance(key, Name) or len(slope) > 1:
            raise argument.error("expected diag(formula) or diag(formula, x=2, y=1)")
        if key.name in slopes:
            raise key.error(f"'{key.name}' is given twice")
        slopes[key.name] = slope[0] if slope else None
    occurring = syntax.names(formula)
    _refuse_constants(formula, [name for name in occurring if name not in slopes])
    if not set(occurring) <= set(slopes):
        for name, argument in zip(slopes, stated, strict=True):
            if name not in occurring:
                raise argument.error(f"'{name[:40]}' does not occur in the formula")
        if bare := [argument for argument in stated if isinstance(argument, Name)]:
            missing = next(name for name in occurring if name not in slopes)
            raise bare[0].error(f"'{missing[:40]}' is not listed; list all variables, or none")
    one = trees.placed(parse_alone("1"), call.at)
    declared = [
        trees.keyword(name, slopes.get(name) or one)
        if any(slopes.values())
        else Name(call.at, (), name)
        for name in dict.fromkeys([*occurring, *slopes])
    ]
    return Call(call.at, (formula, *declared), "diag")


def residue(call: Call) -> Call:
    """The variable of the series becomes t, unless t is integrated."""
    positional, named = split_arguments(call, ["variable"])
    if len(positional) == 1 and not named and powers.has_index(positional[0]):
        positional += _all_variables(positional[0])
    if len(positional) == 1:
        raise call.error(
            "a constant term is of n-th powers, as in (x + 1/x)^(2*n); or else list its variables,"
            f" as in {call.name}(1/(1 - t*(x + 1/x)), x)"
        )
    if named or not positional:
        return call
    formula, *integrated = positional
    taken = list(map(str, integrated))
    free = [name for name in syntax.names(formula) if name not in taken]
    if powers.has_index(formula):
        index = _indices(formula)
        if len(index) > 1 or (index != ["n"] and "n" in free):
            raise formula.error(f"there is more than one index here: {', '.join({*index, 'n'})}")
        formula, free = trees.substituted(formula, dict.fromkeys(index, Name(call.at, (), "n"))), []
    main = next((name for name in SERIES_VARIABLES if name in free), "t")
    if "t" not in taken:
        formula = trees.substituted(formula, {main: Name(formula.at, (), "t")})
        return Call(call.at, (formula, *integrated), call.name)
    main = next(name for name in (main, "z", "x", "t_" + "_".join(taken)) if name not in taken)
    declared = trees.keyword("variable", Name(call.at, (), main))
    return Call(call.at, (formula, *integrated, declared), call.name)


def _all_variables(formula: Node) -> list[Node]:
    """Their order does not matter if each divisor is a monomial times a power series."""
    indices = _indices(formula)
    names = [name for name in syntax.names(formula) if name not in indices]
    _refuse_constants(formula, names)
    limits.require(len(names), limits.VARIABLES, "the number of variables")
    rational = Fractions.in_variables(names)
    plain = trees.substituted(formula, dict.fromkeys(indices, Name(formula.at, (), "n")))
    for base, factor in powers.pairs(plain, rational):
        monomials = (base.denominator * factor.denominator).monoms()
        if tuple(map(min, zip(*monomials, strict=True))) not in monomials:
            raise formula.error(
                "this can be expanded in several ways; list the variables, the largest first, as in"
                f" constant_term(..., {', '.join(names)})"
            )
    return [Name(formula.at, (), name) for name in names]


def of_coefficient(body: Node, exponents: list[tuple[str, Node]]) -> Call:
    """[x^n y^n] f, for a rational f."""
    if "n" not in syntax.names(body):
        forms = [(x, *linear_form(m, "an exponent")) for x, m in exponents]
        if not any(shift for _, _, shift in forms):
            slopes = [trees.keyword(x, trees.fraction(slope, body.at)) for x, slope, _ in forms]
            if extra := [x for x in syntax.names(body) if x not in dict(exponents)]:
                raise body.error(f"the coefficient still depends on {extra[0][:40]}")
            return Call(body.at, (body, *slopes), "diag")
    text = f"({body})" + "".join(f"/{x}^({m})" for x, m in exponents)
    formula = trees.placed(parse_formula(text), body.at)
    variables = _all_variables(formula)
    if set(map(str, variables)) != set(dict(exponents)):
        raise body.error("the coefficient still depends on a variable")
    return residue(Call(body.at, (formula, *variables), "constant_term"))


def _indices(formula: Node) -> list[str]:
    exponents = (node.children[1] for node in formula.walk() if isinstance(node, Power))
    return list(dict.fromkeys(name for exponent in exponents for name in syntax.names(exponent)))


def _refuse_constants(formula: Node, unlisted: list[str]) -> None:
    for name in (name for name in unlisted if name in (*PI, "I", "n")):
        raise formula.error(
            f"{name} may be a number here, and only rational ones are supported; if it is a"
            " variable, list all variables after the formula"
        )
