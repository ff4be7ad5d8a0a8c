"""A series as a residue, and the two certificates of its differential equation."""

from collections.abc import Iterator, Sequence

from guessprove import limits
from guessprove.algebra.integrals import symmetries
from guessprove.algebra.integrals.integrand import (
    Integrand,
    has_rational_residue,
    rational_residue,
    reordered,
)
from guessprove.algebra.polynomials.fractions import Fraction, factorisation
from guessprove.algebra.polynomials.rows import from_plane, from_table
from guessprove.algebra.residues.hermite import derivative_chain
from guessprove.algebra.residues.reduced_forms import initial_term
from guessprove.jobs.verifier.formulas import Rational, WithCalls
from guessprove.jobs.verifier.script import Outside, Script, operator, table, vector
from guessprove.language import syntax, trees
from guessprove.language.syntax import Node, Power
from guessprove.models.arguments import split_arguments
from guessprove.models.base import Model
from guessprove.models.diagonals.diagonal import Diagonal, pivots, substitution
from guessprove.models.diagonals.powers import has_index
from guessprove.models.diagonals.residue import Residue
from guessprove.models.theory import Integral, Periodic, known_as
from guessprove.models.walks.model import Bridges
from guessprove.notation import equations
from guessprove.results.decoding import Fields

# The text of [f, X, s], that f, and the names of X.
Period = tuple[str, Fraction, list[str]]


def _letters(count: int) -> list[str]:
    return [f"x{i + 1}" for i in range(count)]


def stated(model: Model, pivot: int | None = None) -> Period:
    """As the model states it."""
    if isinstance(model, Bridges):
        steps = vector(([step], weight) for step, weight in model.weights.items())
        function = model.all_walks / model.all_walks.context.gen(0)
        return f"[1/(x1*(1 - t*laurent({steps}, [x1]))), [x1], 1]", function, ["x1"]
    if isinstance(model, Diagonal) and len(model.variables) > 1:
        names, pivot = (
            _letters(len(model.variables)),
            pivots(model.slopes)[-1] if pivot is None else pivot,
        )
        formula = Rational(dict(zip(model.variables, names, strict=True)))(model.call.children[0])
        images, weight = substitution(model.slopes, pivot)
        text = f"diagonal({formula}, {vector(names)}, {vector(model.slopes)}, {pivot + 1})"
        return text, model.function.substitute(images) * weight, names[:pivot] + names[pivot + 1 :]
    if not isinstance(model, Residue):
        raise Outside
    (node, *variables), named = split_arguments(model.call, ["variable"])
    names = _letters(len(variables))
    meanings = dict(zip(map(str, variables), names, strict=True))
    if has_index(node):
        formula = _summed_over_n(node, meanings)
    else:
        formula = Rational(meanings | {str(named.get("variable", "t")): "t"})(node)
    if model.call.name == "constant_term":
        formula = f"({formula})/({'*'.join(names)})"
    return f"[{formula}, {vector(names)}, 1]", model.function, names


def _summed_over_n(node: Node, meanings: dict[str, str]) -> str:
    def power(part: Node, write: WithCalls) -> str | None:
        if not isinstance(part, Power) or any(
            isinstance(x, syntax.Product) and any(x.divides) for x in part.children[1].walk()
        ):
            return None
        return f"({write(part.children[0])})^({write(part.children[1])})"

    for _, summand in trees.signed_terms(node):
        if any(has_index(x) and not isinstance(x, Power) for x, _ in trees.factors(summand)):
            raise Outside
    write = WithCalls(meanings | {"n": "n"}, power)
    return "".join(
        f"{'-+'[sign > 0]}geometric(n -> {write(x)})" for sign, x in trees.signed_terms(node)
    ).lstrip("+")


def _taken(period: Period, position: int) -> Period:
    text, function, names = period
    smallest_first, small = range(len(names), -1, -1), function.denominator**0
    for factor, power in factorisation(function.denominator):
        if initial_term(factor, smallest_first)[0][position]:
            small *= factor**power
    written = equations.multivariate(small, [*names, "t"])
    rest = names[:position] + names[position + 1 :]
    return (
        f"residue_taken({text}, {position + 1}, {written})",
        rational_residue(function, position),
        rest,
    )


def _reductions(period: Period) -> Iterator[Period]:
    _, function, names = period
    if len(names) == 1:
        yield period
    for position in range(len(names) * (len(names) > 1)):
        if has_rational_residue(function, position):
            yield from _reductions(_taken(period, position))


def _given(script: Script, name: str, function: Fraction, stride: int) -> Period:
    script.uncovered(f"that the series of {name} is the residue of the function in the next step")
    names = _letters(function.context.nvars() - 1)
    return (
        f"[{equations.fraction(function, [*names, 't'])}, {vector(names)}, {stride}]",
        function,
        names,
    )


def _candidates(model: Model) -> Iterator[Period]:
    try:
        for pivot in reversed(pivots(model.slopes)) if isinstance(model, Diagonal) else [None]:
            yield stated(model, pivot)
    except Outside:
        return


def by_telescoper(script: Script, name: str, model: Model, proof: Fields) -> str:
    """The text of an operator that annihilates the series."""
    periods = known_as(Periodic, model).periods()
    if periods.rational is None:
        raise Outside
    function, rows = periods.rational.function, from_table(proof.table("telescoper"))
    reduced = (x for period in _candidates(model) for x in _reductions(period))
    own = next((x for x in reduced if reordered(x[1], (0, 1)) == function), None)
    text = (own or _given(script, name, function, periods.stride))[0]
    chain = derivative_chain(function)
    links = [
        [_pair(sum(chain[k].integrated, function * 0)), _pair(chain[k].rest)]
        for k in range(len(rows))
    ]
    return f"by_telescoper({text},\n      {operator(rows, 't')},\n      {vector(links)})"


def _pair(function: Fraction) -> list[str]:
    return [f"plane({table(from_plane(x))})" for x in (function.numerator, function.denominator)]


def by_system(script: Script, name: str, model: Model, proof: Fields) -> str:
    integrands = known_as(Integral, model).integrands()
    function, stride = integrands[(proof.optional("integrand", int) or 0) % len(integrands)]()
    period = next(_candidates(model), None) or _given(script, name, function, stride)
    for (position,) in proof.integer_rows("residues", 1, limits.VARIABLES):
        period = _taken(period, position)
    integrand = Integrand.of(period[1])
    n = integrand.variables + 1
    size = n + len(integrand.factors)
    matrices = (
        "[" + "; ".join(", ".join(map(str, g[i : i + n])) for i in range(0, n * n, n)) + "]"
        for g in proof.integer_rows("symmetries", n * n, limits.SYSTEM_SYMBOLS)
    )
    identities: Sequence[object] = [
        [
            f"{operator(from_table(identity.table('denominator')), 't')}[1]",
            *(operator(from_table(identity.table(key)), "t") for key in ("row", "multipliers")),
        ]
        for identity in proof.objects("identities")
    ]
    arguments = [
        period[0],
        vector(integrand.numerator.items()),
        f"Polrev({vector(integrand.divisor.coeffs())}, t)",
        vector(list(factor.items()) for factor in integrand.factors),
        vector(integrand.powers),
        vector(matrices),
        vector(symmetries.heights(size, n - 1).tolist()),
        vector(proof.integer_rows("basis", size, limits.SYSTEM_DIMENSION)),
        vector(proof.integer_rows("relations", size + 1, limits.SYSTEM_SYMBOLS)),
        vector(identities),
        operator(from_table(proof.table("telescoper")), "t"),
    ]
    return "by_system({})".format(",\n      ".join(arguments))
