"""From dde(...) as typed to the strict call of the narrowest family that holds it.

That is one equation of fixed-point form; else a regular system, with the solution at t = 0 that is
meant; else equations that are only iterated.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import Fraction, univariate
from guessprove.algebra.series import QQ
from guessprove.evaluation.evaluator import has_radical, integer
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import (
    Call,
    FormulaError,
    FormulaLimit,
    Listing,
    Name,
    Node,
    Product,
)
from guessprove.models import registry
from guessprove.models.arguments import first_terms, split_arguments
from guessprove.models.dde_systems.form import Definition, Form, centre_of, normal_form
from guessprove.models.dde_systems.model import CatalyticSystem, try_terms, wanted_series
from guessprove.models.dde_systems.newton import Solution
from guessprove.models.dde_systems.origin import Irregular
from guessprove.models.iterated.model import CATALYTIC
from guessprove.notation.equations import polynomial
from guessprove.notation.plain import shortened
from guessprove.reading.families.catalytic import origins
from guessprove.reading.families.catalytic.definitions import with_definitions
from guessprove.reading.families.catalytic.letters import Letters
from guessprove.reading.families.catalytic.radicals import Helpers
from guessprove.reading.letters import SERIES_VARIABLES
from guessprove.reading.terms import listed_terms
from guessprove.reading.vocabulary import FUNCTIONS

_KEYWORDS = ["at", "derivative", "series", "start", "unknowns", "variables", "initial"]
_SHOWN_TERMS = 6
_AT = "say at which point the series is wanted, as in dde(..., at=1)"


@dataclass(frozen=True)
class _Problem:
    """In strict letters."""

    call: Call
    unknowns: list[str]
    variables: list[str]
    equations: list[Node]
    series: Node
    at: Node | None
    # The unknowns that are free of u.
    constant: list[str]

    def written(self, family: str, **more: Node | None) -> Call:
        declared = _names(self.unknowns, self.call) if self.unknowns != ["F"] else None
        named = {"unknowns": declared, "series": self.series, **more}
        keywords = (trees.keyword(key, value) for key, value in named.items() if value)
        return Call(self.call.at, (*self.equations, *keywords), family)


def catalytic(call: Call) -> Call:
    positional, named = split_arguments(call, _KEYWORDS)
    if not positional:
        raise call.error("expected dde(equation) or dde(equation, at=1)")
    limits.require(len(positional), 4 * limits.DDE_ORDER, "the number of equations")
    for key in {"start", "unknowns", "initial"} & named.keys():
        if not isinstance(item := named[key], Listing):
            named[key] = Listing(item.at, (item,))
    problem = _in_strict_letters(call, positional, named)
    if call.name == "iterate" or _is_beyond_theory(problem):
        if "initial" in named:
            raise named["initial"].error("iteration finds the only solution; leave this out")
        strict = _iterated(problem)
    elif "initial" in named:
        strict = problem.written("dde", at=problem.at, initial=named["initial"])
    else:
        strict = _of_fixed_point_form(problem) or _regular(problem, named.get("start"))
    stated = listed_terms(named.get("start"), 0)
    terms = registry.build(strict).terms(max(len(stated), _SHOWN_TERMS)) if stated else []
    if any(term.value != true for term, true in zip(stated, terms, strict=False)):
        raise named["start"].error(f"the solution starts {_listed(terms)}, and not so")
    return strict


def with_parameters(call: Call) -> Call:
    """One equation at one point. The model verifies that it has the fixed-point form."""
    positional, named = split_arguments(call, _KEYWORDS)
    if not positional or {"start", "unknowns", "variables", "initial"} & named.keys():
        raise call.error("with parameters, expected dde(equation, at=1)")
    problem = _in_strict_letters(call, positional, named)
    wanted = problem.series
    is_plain = problem.unknowns == ["F"] and not _is_beyond_theory(problem)
    if not (
        is_plain and isinstance(wanted, Call) and wanted.name.rstrip("u") == "F"
    ) or syntax.names(wanted.children[1]):
        raise call.error(
            "with parameters, dde takes one equation in one catalytic variable, at a rational point"
        )
    order = [trees.keyword("derivative", trees.fraction(fmpq(len(wanted.name) - 1), call.at))]
    at = trees.keyword("at", wanted.children[1])
    if problem.at and str(problem.at) != str(wanted.children[1]):
        raise wanted.error("with parameters, the series is taken at the point of the equation")
    return Call(call.at, (*problem.equations, at, *order * (wanted.name != "F")), "dde")


def remarks(call: Call) -> list[str]:
    model = registry.shared(call)
    if not isinstance(model, CatalyticSystem):
        return []
    definition, found = model.form.definition, []
    if not model.form.starts_linearly:
        found.append(
            "At t = 0 the equation is not linear, and may have other solutions. This is the regular"
            " one that 'initial' gives."
        )
    if "F" in definition.unknowns and getattr(definition.series, "name", "") != "F":
        found.append(f"Below, and in a claim, F is the series {shortened(definition.series)}.")
    return found


def other_names(call: Call) -> set[str]:
    """In a claim these would be taken for the series, or for its variable. The call is as typed.

    Beside series=..., F is that series, and a remark says so.
    """
    positional, named = split_arguments(call, _KEYWORDS)
    wanted = named.get("series")
    equations, defined = with_definitions(positional, [wanted] if wanted else [])
    letters = Letters.of(equations[: len(equations) - bool(wanted)])
    declared = named["unknowns"].children if "unknowns" in named else ()
    first = str(declared[0]) if declared else letters.unknowns[0]
    own = {"F", getattr(wanted, "name", "")} if wanted else {first}
    return {*letters.unknowns, *defined, *letters.catalytic} - own - set(SERIES_VARIABLES)


def _in_strict_letters(call: Call, positional: list[Node], named: dict[str, Node]) -> _Problem:
    wanted = [named["series"]] if "series" in named else []
    formulas, _ = with_definitions(positional, wanted)
    typed = formulas[: len(formulas) - len(wanted)]
    letters = Letters.of(typed)
    if isinstance(declared := named.get("unknowns"), Listing):
        if set(map(str, declared.children)) != set(letters.unknowns):
            raise declared.error(f"the unknown series are {', '.join(letters.unknowns) or 'none'}")
        letters = replace(letters, unknowns=tuple(map(str, declared.children)))
    if len(letters.unknowns) < len(typed):
        shown = ", ".join(letters.unknowns) or "none"
        raise typed[-1].error(f"expected as many equations as unknown series ({shown})")
    _require_own_equations(typed, letters)
    at = letters.strict(named["at"]) if "at" in named else None
    equations = [letters.strict(formula, at) for formula in typed]
    for point in (x for c in _calls(equations) for x in c.children if any(_calls([x]))):
        raise point.error("an unknown series may not stand in the argument of another")
    unknowns, variables = letters.strict_unknowns, list(CATALYTIC[: len(letters.catalytic)])
    if wanted and "derivative" in named:
        raise named["derivative"].error("give either series=... or derivative=...")
    if has_delta := any(_is_delta(node) for e in equations for node in e.walk()):
        at = at or _only_point(equations, unknowns, 1)
        if at is None:
            raise typed[0].error(_AT)
    if wanted:
        series = letters.strict(formulas[-1], at)
        if at and not has_delta and letters.unknowns != ("x",):
            raise named["at"].error("give either series=... or at=...")
    else:
        series = _default_series(equations, unknowns, len(variables), at, named.get("derivative"))
    if "variables" in named and str(named["variables"]) != str(_names(variables, call)):
        raise named["variables"].error(
            "the catalytic variables are read from the equation; leave this out"
        )
    constant = [
        x for name, x in zip(letters.unknowns, unknowns, strict=True) if name in letters.constant
    ]
    return _Problem(
        call, unknowns, variables, equations, series, at if has_delta else None, constant
    )


def _require_own_equations(equations: Sequence[Node], letters: Letters) -> None:
    """C(t) is solved for as C(t, u), which is the same only if its equation has no u."""
    constant = letters.constant & set(letters.unknowns)
    varying = {*letters.catalytic, *letters.unknowns} - constant
    if sum(not varying & set(syntax.names(e)) for e in equations) < len(constant):
        node = next(call for call in _calls(equations) if call.name in constant)
        raise node.error(
            f"{node} needs an equation of its own, with no {letters.catalytic[0]} in it"
        )


def _is_delta(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "Delta"


def _calls(formulas: Sequence[Node]) -> Iterator[Call]:
    """Of the unknowns."""
    return (
        n for f in formulas for n in f.walk() if isinstance(n, Call) and n.name not in FUNCTIONS
    )


def _points(equations: Sequence[Node], unknowns: Sequence[str], position: int) -> list[Node]:
    """The values that one catalytic variable is given, in these unknowns."""
    arguments = (
        c.children[position] for c in _calls(equations) if c.name.rstrip("uvw") in unknowns
    )
    return list({str(x): x for x in arguments if set(syntax.names(x)) <= {"t"}}.values())


def _only_point(equations: Sequence[Node], unknowns: Sequence[str], position: int) -> Node | None:
    points = _points(equations, unknowns[:1], position) or _points(equations, unknowns, position)
    if len(points) > 1:
        first = ", ".join(["t", *[str(points[0])] * (len(next(_calls(equations)).children) - 1)])
        raise points[1].error(
            f"the equation uses the points {points[0]} and {points[1]}; say which series is wanted,"
            f" as in series={unknowns[0]}({first})"
        )
    return points[0] if points else None


def _default_series(
    equations: list[Node], unknowns: list[str], count: int, at: Node | None, derivative: Node | None
) -> Node:
    place, points = equations[0], []
    for position in range(1, count + 1):
        point = at or _only_point(equations, unknowns, position)
        if point is None and _mentions(equations, CATALYTIC[position - 1]):
            raise place.error(
                _AT if count == 1 else "say which series is wanted, as in series=F(t,1,1)"
            )
        points.append(point or trees.fraction(fmpq(0), place.at))
    order = integer(derivative, "derivative") if derivative else 0
    if derivative and not 0 <= order < limits.DDE_ORDER:
        raise derivative.error(f"derivative must be from 0 to {limits.DDE_ORDER - 1}")
    return Call(place.at, (Name(place.at, (), "t"), *points), unknowns[0] + "u" * order)


def _mentions(formulas: Sequence[Node], variable: str) -> bool:
    """Other than as the plain argument of an unknown."""
    plain = sum(str(x) == variable for call in _calls(formulas) for x in call.children)
    return (
        sum(isinstance(n, Name) and n.name == variable for f in formulas for n in f.walk()) > plain
    )


def _is_beyond_theory(problem: _Problem) -> bool:
    return len(problem.variables) > 1 or any(
        str(t) != "t" or ("u" in syntax.names(u) and (str(u) != "u" or call.name.endswith("u")))
        for call in _calls([*problem.equations, problem.series])
        for t, u in [call.children]
    )


def _iterated(problem: _Problem) -> Call:
    def written_out(node: Node) -> Node | None:
        if not _is_delta(node) or problem.at is None or len(node.children) != 1:
            return None
        [inner] = node.children
        if any(map(_is_delta, inner.walk())):
            raise node.error("beside a substitution, write nested divided differences out")
        value = trees.substituted(inner, {"u": problem.at})
        step = syntax.difference(Name(node.at, (), "u"), problem.at)
        return Product(node.at, (syntax.difference(inner, value), step), (False, True))

    equations = [trees.rewritten(equation, written_out) for equation in problem.equations]
    variables = _names(problem.variables, problem.call) if len(problem.variables) > 1 else None
    return replace(problem, equations=equations).written("iterate", variables=variables)


def _of_fixed_point_form(problem: _Problem) -> Call | None:
    wanted = problem.series
    if problem.unknowns != ["F"] or not (
        isinstance(wanted, Call) and wanted.name.rstrip("u") == "F"
    ):
        return None
    point, order = wanted.children[1], len(wanted.name) - 1
    if problem.at and str(problem.at) != str(point):
        return None
    keywords = [trees.keyword("at", point)]
    keywords += [trees.keyword("derivative", trees.fraction(fmpq(order), wanted.at))] * (order > 0)
    call = Call(problem.call.at, (*problem.equations, *keywords), "dde")
    try:
        registry.shared(call)
    except FormulaLimit:
        raise
    except FormulaError:
        return None
    return call


def _regular(problem: _Problem, start: Node | None) -> Call:
    formulas = [*problem.equations, problem.series]
    points = [*filter(None, [problem.at]), *_points(formulas, problem.unknowns, 1)]
    for point in filter(has_radical, points):
        raise point.error("a point must be a rational function of t")
    helpers = Helpers(problem.unknowns, list(map(centre_of, points)) or [fmpq(0)])
    *equations, wanted = map(helpers, formulas)
    whole = [call.name for call in _calls([problem.series]) if str(call.children[1]) == "u"]
    if not _mentions([problem.series], "u") and set(whole) <= set(problem.constant):
        # All that is left of u stands in series that are free of it.
        wanted = trees.substituted(
            wanted, {"u": points[0] if points else trees.fraction(fmpq(0), wanted.at)}
        )
    unknowns = [*problem.unknowns, *helpers.names]
    problem = replace(
        problem, unknowns=unknowns, equations=equations + helpers.equations, series=wanted
    )
    form = normal_form(Definition(unknowns, problem.equations, wanted, problem.at))
    solution = _chosen(_solutions(form, helpers), start, problem.call)
    initial = Listing(
        problem.call.at, tuple(_tree(f, problem.call) for f in solution.origin.initial)
    )
    return problem.written("dde", at=problem.at, initial=initial)


def _solutions(form: Form, helpers: Helpers) -> list[Solution]:
    """The regular ones. Where there is none, the error names the cause."""
    place, found, faults = form.definition.equations[0], [], []
    is_free = False
    for jets in origins.candidates(form):
        if jets is None:
            is_free = True
            continue
        own = zip(helpers.accepts, jets[len(jets) - len(helpers.names) :], strict=True)
        try:
            if all(accepts(_value(jet, a)) for accepts, jet in own for a in helpers.centres):
                solution = Solution(origins.simplest(form, jets))
                try_terms(solution)
                found.append(solution)
        except Irregular as reason:
            faults.append(
                place.error(
                    f"at t = 0 the solution is not regular, so no unique one is proved: {reason}"
                )
            )
        except FormulaError as fault:
            faults.insert(0, fault)
    if found:
        return found
    if faults:
        raise faults[0]
    if is_free or any(True for _ in origins.candidates(form, with_kernel=False)):
        raise place.error(
            "no unique solution is proved: at t = 0 the equation leaves a value of the series free."
            " A factor t may be missing"
        )
    points = " and ".join(dict.fromkeys(map(str, form.centres)))
    raise place.error(
        "no power series solves this: at t = 0 it has no solution that is a series with rational"
        f" coefficients at u = {points}. A factor t may be missing"
    )


def _chosen(solutions: list[Solution], start: Node | None, call: Call) -> Solution:
    if len(solutions) == 1:
        return solutions[0]
    stated = first_terms(start)
    count = max(len(stated), _SHOWN_TERMS)
    terms = [series.coefficients(wanted_series(s, count, QQ), count) for s in solutions]
    fitting = [k for k, own in enumerate(terms) if own[: len(stated)] == stated]
    if len(fitting) == 1:
        return solutions[fitting[0]]
    shown = fitting or range(len(terms))
    choices = [f"start={_listed(terms[k])}" for k in shown]
    if len(set(choices)) < len(choices):
        initials = (solutions[k].origin.initial for k in shown)
        choices = [f"initial=[{', '.join(str(_tree(f, call)) for f in own)}]" for own in initials]
    problem = f"{len(fitting)} solutions fit" if fitting else "no solution has these first terms"
    raise (start or call).error(f"{problem}; choose one with " + " or ".join(choices[:8]))


def _value(jet: Fraction, point: fmpq) -> fmpq:
    return fmpq(univariate(jet.numerator)(point)) / univariate(jet.denominator)(point)


def _listed(terms: Sequence[fmpq]) -> str:
    return f"[{', '.join(map(str, terms))}]"


def _names(names: Sequence[str], place: Node) -> Node:
    return Listing(place.at, tuple(Name(place.at, (), name) for name in names))


def _tree(function: Fraction, place: Node) -> Node:
    top, bottom = map(univariate, (function.numerator, function.denominator))
    if bottom[0] < 0:
        top, bottom = -top, -bottom
    above, below = (polynomial(part, "u", ascending=True) for part in (top, bottom))
    return trees.placed(parse_formula(above if below == "1" else f"({above})/({below})"), place.at)
