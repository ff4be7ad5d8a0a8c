"""From strict text to a model. A new family is one more line in FAMILIES."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from flint import fmpq

from guessprove.errors import InputError
from guessprove.evaluation.evaluator import has_radical
from guessprove.evaluation.rational import linear_form
from guessprove.evaluation.special.formulas import is_special
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula, parse_model
from guessprove.language.syntax import Call, Node
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.models.base import Model
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.dde_systems.model import CatalyticSystem
from guessprove.models.diagonals import diagonal
from guessprove.models.diagonals.radical import RadicalDiagonal
from guessprove.models.diagonals.residue import Residue
from guessprove.models.explicit import model as explicit
from guessprove.models.explicit.special import special
from guessprove.models.formulas import analysis
from guessprove.models.formulas.convolutions import Convolution
from guessprove.models.formulas.definition import Builder
from guessprove.models.formulas.model import Formula
from guessprove.models.holonomic import model as holonomic
from guessprove.models.iterated.model import Iterated
from guessprove.models.quadrant.kinds import quadrant
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.walks import model as walks


def _diagonal(call: Call) -> Model:
    function, variables, slopes = diagonal.read_diagonal(call)
    common = math.gcd(*slopes)
    if common <= 1:
        return RadicalDiagonal(call) if has_radical(function) else diagonal.Diagonal(call)
    coprime = [
        syntax.Equation(
            call.at,
            (syntax.Name(call.at, (), name), syntax.Number(call.at, (), fmpq(slope, common))),
        )
        for name, slope in zip(variables, slopes, strict=True)
    ]
    return Subsequence(call, _diagonal(Call(call.at, (function, *coprime), "diag")), common, 0)


def _catalytic(call: Call) -> Model:
    is_general = "initial" in split_arguments(call, ["initial"])[1]
    return CatalyticSystem(call) if is_general else DiscreteDifferential(call)


def _subsequence(call: Call) -> Model:
    if len(call.children) != 2:
        raise call.error("expected subsequence(model, 2*n + 1)")
    step, first = linear_form(call.children[1], "the index")
    if step.q != 1 or first.q != 1:
        raise call.children[1].error("the index must have integer coefficients")
    return Subsequence(call, build(call.children[0]), int(step.p), int(first.p))


def shared(call: Call) -> Model:
    """By its text, so that all who use a model meet the same one."""
    try:
        return strict_model(str(call))
    except InputError:
        return build(call)  # to fail again, at its place in the whole text


def formula(call: Call, build: Builder = shared) -> Formula:
    return analysis.analysed(call, build)


def _series(call: Call) -> Model:
    return special(call) if any(map(is_special, call.children)) else explicit.InRadicals(call)


def _exponential(call: Call) -> Model:
    """Of a formula in t, or of another model."""
    inner = only_formula(call, call.children, "egf(formula)")
    is_model = isinstance(inner, Call) and inner.name in FAMILIES
    return _in_terms("n!*b(n)", call, b=inner if is_model else replace(call, name="gf"))


def _hadamard(call: Call) -> Model:
    if len(call.children) != 2:
        raise call.error("expected hadamard(model, model)")
    return _in_terms("b(n)*c(n)", call, b=call.children[0], c=call.children[1])


def _in_terms(text: str, call: Call, **sequences: Node) -> Model:
    bound = (trees.keyword(name, model) for name, model in sequences.items())
    return formula(Call(call.at, (trees.placed(parse_formula(text), call.at), *bound), "formula"))


def _convolution(call: Call) -> Model:
    return Convolution(call, shared)


FAMILIES: dict[str, Callable[[Call], Model]] = {
    "diag": _diagonal,
    "residue": Residue,
    "constant_term": Residue,
    "bridges": walks.Bridges,
    "excursions": walks.Excursions,
    "meanders": walks.Meanders,
    "quadrant": quadrant,
    "dde": _catalytic,
    "iterate": Iterated,
    "gf": _series,
    "egf": _exponential,
    "algebraic": explicit.Root,
    "recurrence": holonomic.ByRecurrence,
    "ode": holonomic.ByOde,
    "subsequence": _subsequence,
    "formula": formula,
    "convolution": _convolution,
    "hadamard": _hadamard,
}


def build(node: Node) -> Model:
    if isinstance(node, Call) and node.name in FAMILIES:
        return FAMILIES[node.name](node)
    raise node.error("expected a model: " + ", ".join(f"{name}(...)" for name in FAMILIES))


@lru_cache(maxsize=128)
def strict_model(text: str) -> Model:
    with syntax.located(text):
        return build(parse_model(text))
