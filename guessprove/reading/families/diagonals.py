"""Diagonals and residues get their variables declared."""

from guessprove import limits
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Equation, Name, Node, Power
from guessprove.models.arguments import split_arguments
from guessprove.models.diagonals import powers
from guessprove.reading import trees
from guessprove.reading.formulas import parse_alone
from guessprove.reading.letters import SERIES_VARIABLES
from guessprove.reading.tokens import INDEX_LETTERS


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
    if named or len(positional) < 2:
        return call
    formula, *integrated = positional
    taken = list(map(str, integrated))
    free = [name for name in syntax.names(formula) if name not in taken]
    if powers.has_index(formula):
        index = [name for name in free if name in INDEX_LETTERS][:1]
        formula, free = trees.substituted(formula, dict.fromkeys(index, Name(call.at, (), "n"))), []
    main = next((name for name in SERIES_VARIABLES if name in free), "t")
    if "t" not in taken:
        formula = trees.substituted(formula, {main: Name(formula.at, (), "t")})
        return Call(call.at, (formula, *integrated), call.name)
    main = next(name for name in (main, "z", "x", "t_") if name not in taken)
    declared = trees.keyword("variable", Name(call.at, (), main))
    return Call(call.at, (formula, *integrated, declared), call.name)


def _all_variables(formula: Node) -> list[Node]:
    """Their order does not matter if each divisor is a monomial times a power series."""
    indices = {
        x for n in formula.walk() if isinstance(n, Power) for x in syntax.names(n.children[1])
    }
    names = [name for name in syntax.names(formula) if name not in indices]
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
