"""Asymptotics for readers, and for other systems."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from flint import fmpq, fmpz

from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, acb
from guessprove.evaluation.constants import Constants
from guessprove.evaluation.evaluator import Evaluator
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Node
from guessprove.notation.styles import STYLES
from guessprove.results import Asymptotics
from guessprove.results.asymptotics import Estimate


@dataclass(frozen=True)
class _Dialect:
    """Templates for `str.format`. `names` are those constants and functions that differ."""

    comment: str
    define: str
    names: dict[str, str] = field(default_factory=dict)
    call: str = "{}({})"
    power: str = "{}^{}"
    number: str = "{}"
    integer: Callable[[fmpz], str] = str
    factorial: str = "factorial({})"
    group: str = "({})"
    times: str = "*"


_LOWER = {"Pi": "pi", "Gamma": "gamma"}
_CAPITALS = {name: name.capitalize() for name in ("sqrt", "exp", "log", "abs")}
_TEX = {"Pi": r"\pi", "Gamma": r"\Gamma", "exp": r"\exp", "log": r"\log", "I": "i"}
_DIALECTS = {
    "sympy": _Dialect(
        "# {}",
        "{} = lambda n: {}",
        _LOWER,
        power="{}**{}",
        number="S({})",
        integer=STYLES["sympy"].integer,
    ),
    "sage": _Dialect("# {}", "{} = lambda n: {}", _LOWER),
    "pari": _Dialect("\\\\ {}", "{}(n) = {};", {"Gamma": "gamma"}),
    "maple": _Dialect("# {}", "{} := n -> {};", {"Gamma": "GAMMA"}),
    "mathematica": _Dialect(
        "(* {} *)", "{}[n_] := {};", _CAPITALS, "{}[{}]", factorial="Factorial[{}]"
    ),
    "latex": _Dialect(
        "% {}",
        "",
        _TEX,
        r"{}\left({}\right)",
        "{{{}}}^{{{}}}",
        factorial="{}!",
        group=r"\left({}\right)",
        times=r"\,",
    ),
}


def heading(estimate: Estimate) -> str:
    return f"Asymptotics of a({estimate.index}), {estimate.status}"


def remarks(estimate: Estimate) -> Iterator[str]:
    if estimate.reason:
        yield f"Not proved: {estimate.reason}."
    if estimate.likely_constant:
        yield f"Conjecture: the first constant is {estimate.likely_constant}."


def justification(found: Asymptotics) -> str:
    """Of the proved estimates."""
    proved = [estimate for estimate in found.estimates if estimate.status == "proved"]
    if not any(estimate.terms for estimate in proved):
        return ""
    words = "By singularity analysis or Stirling's formula, from the proved equations."
    constants = (node for e in proved for t in e.terms for node in _outside_roots(t.constant))
    if any(isinstance(node, syntax.Decimal) for node in constants):
        words += " Each decimal is certified to one unit of its last place."
    return words + " No algebraic series grows so: it is transcendental." * found.transcendental


def _outside_roots(text: str) -> Iterator[Node]:
    node = parse_formula(text)
    return trees.rewritten(
        node, lambda part: syntax.Name(0, (), "r") if _is_root(part) else None
    ).walk()


def _is_root(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "root"


def exported(found: Asymptotics, style: str) -> Iterator[str]:
    if style == "sympy":
        yield "from sympy import I, S, exp, factorial, gamma, log, pi, sqrt"
    for k, estimate in enumerate(found.estimates, 1):
        tree = parse_formula(estimate.formula)
        roots = list({str(node): node for node in tree.walk() if _is_root(node)}.values())
        if style == "oeis":
            yield _for_the_oeis(estimate, roots)
            continue
        dialect = _DIALECTS[style]
        yield dialect.comment.format(heading(estimate))
        for root in roots:
            yield dialect.comment.format(
                f"{root.children[1]} is a root of {root.children[0]}".replace("*", " ")
            )
        formula = _written(tree, dialect)
        if style == "latex":
            relation = r"\sim" if estimate.terms and not estimate.oscillates else r"\approx"
            yield rf"\[ a_{{{estimate.index.replace('*', '')}}} {relation} {formula} \]"
        else:
            yield dialect.define.format("estimate" + str(k) * (len(found.estimates) > 1), formula)


def _for_the_oeis(estimate: Estimate, roots: Sequence[Node]) -> str:
    line, definitions = str(estimate), []
    for k, root in enumerate(roots, 1):
        name = "r" + str(k) * (len(roots) > 1)
        line = line.replace(str(root), name)
        equation, near = map(str, root.children)
        definitions.append(
            f"{name} = {near} is a root of the equation {equation.replace('x', name)} = 0"
        )
    where = ", where " * bool(roots) + " and ".join(definitions)
    return f"{'Conjecture: ' * (estimate.status != 'proved')}{line}{where}."


def _written(node: Node, dialect: _Dialect) -> str:
    def within(child: Node, *weaker: type[Node]) -> str:
        text = _written(child, dialect)
        return dialect.group.format(text) if isinstance(child, weaker) else text

    parts, compound = node.children, (syntax.Sum, syntax.Product, syntax.Power)
    is_tex = dialect is _DIALECTS["latex"]
    match node:
        case syntax.Number():
            return dialect.number.format(dialect.integer(node.value.p))
        case Call() if node.name == "root":
            return dialect.group.format(_written(parts[1], dialect))
        case Call() if node.name == "sqrt" and is_tex:
            return rf"\sqrt{{{within(parts[0])}}}"
        case Call():
            return dialect.call.format(dialect.names.get(node.name, node.name), within(parts[0]))
        case syntax.Sum():
            signs = [
                "-" * node.negated[0],
                *(" - " if minus else " + " for minus in node.negated[1:]),
            ]
            return "".join(
                sign + within(x, syntax.Sum) for sign, x in zip(signs, parts, strict=True)
            )
        case syntax.Product():
            signs = ["", *("/" if over else dialect.times for over in node.divides[1:])]
            return "".join(
                sign + within(x, *compound[:2]) for sign, x in zip(signs, parts, strict=True)
            )
        case syntax.Power():
            return dialect.power.format(
                within(parts[0], *compound), within(parts[1], *compound * (not is_tex))
            )
        case syntax.Factorial():
            return dialect.factorial.format(within(parts[0]))
    return dialect.names.get(str(node), str(node))


def quotients(found: Asymptotics, terms: Sequence[fmpq]) -> list[tuple[float, float]]:
    """a(n) over its estimate, for a picture."""
    points = []
    for estimate in (e for e in found.estimates if e.terms and not e.oscillates):
        tree = parse_formula(estimate.formula)
        for n, index in list(enumerate(range(estimate.residue, len(terms), estimate.modulus)))[2:]:
            with balls.bits(128):
                value = _Floats(n)(tree)
                quotient = complex(acb(terms[index]) / value).real
            points += [(float(index), quotient)] * (math.isfinite(quotient) and abs(quotient) < 10)
    return points


class _Floats(Evaluator[Ball]):
    def __init__(self, n: int):
        self._n = n

    def __call__(self, node: Node) -> Ball:
        return super().__call__(node) if "n" in syntax.names(node) else _constant(node)

    def number(self, value: fmpq) -> Ball:
        return acb(value)

    def name(self, node: syntax.Name) -> Ball:
        return acb(self._n)

    def power(self, node: syntax.Power) -> Ball:
        return self(node.children[0]) ** self(node.children[1])

    def root(self, value: Ball, index: int, node: Node) -> Ball:
        return value ** (acb(1) / index)

    def factorial(self, node: syntax.Factorial) -> Ball:
        return (self(node.children[0]) + 1).gamma()

    def call(self, node: Call) -> Ball:
        return getattr(self(node.children[0]), "exp" if node.name == "exp" else "log")()


@lru_cache(maxsize=256)
def _constant(node: Node) -> Ball:
    return Constants()(node).ball().mid()
