"""From strict text to a model. A new family is one more line in FAMILIES."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import fmpq

from guessprove.evaluation.evaluator import has_radical
from guessprove.evaluation.rational import linear_form
from guessprove.language import syntax
from guessprove.language.parser import parse_model
from guessprove.language.syntax import Call, Node
from guessprove.models.base import Model
from guessprove.models.dde.model import DiscreteDifferential
from guessprove.models.diagonals import diagonal
from guessprove.models.diagonals.radical import RadicalDiagonal
from guessprove.models.diagonals.residue import Residue
from guessprove.models.explicit import model as explicit
from guessprove.models.holonomic import model as holonomic
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.walks import model as walks


def _diagonal(call: Call) -> Model:
    formula, variables, slopes = diagonal.read_diagonal(call)
    common = math.gcd(*slopes)
    if common <= 1:
        return RadicalDiagonal(call) if has_radical(formula) else diagonal.Diagonal(call)
    coprime = [
        syntax.Equation(
            call.at,
            (syntax.Name(call.at, (), name), syntax.Number(call.at, (), fmpq(slope, common))),
        )
        for name, slope in zip(variables, slopes, strict=True)
    ]
    return Subsequence(call, _diagonal(Call(call.at, (formula, *coprime), "diag")), common, 0)


def _subsequence(call: Call) -> Model:
    if len(call.children) != 2:
        raise call.error("expected subsequence(model, 2*n + 1)")
    step, first = linear_form(call.children[1], "the index")
    if step.q != 1 or first.q != 1:
        raise call.children[1].error("the index must have integer coefficients")
    return Subsequence(call, build(call.children[0]), int(step.p), int(first.p))


FAMILIES: dict[str, Callable[[Call], Model]] = {
    "diag": _diagonal,
    "residue": Residue,
    "constant_term": Residue,
    "bridges": walks.Bridges,
    "excursions": walks.Excursions,
    "meanders": walks.Meanders,
    "quadrant": Quadrant,
    "dde": DiscreteDifferential,
    "gf": explicit.Formula,
    "algebraic": explicit.Root,
    "recurrence": holonomic.ByRecurrence,
    "ode": holonomic.ByOde,
    "subsequence": _subsequence,
}


def build(node: Node) -> Model:
    if isinstance(node, Call) and node.name in FAMILIES:
        return FAMILIES[node.name](node)
    raise node.error("expected a model: " + ", ".join(f"{name}(...)" for name in FAMILIES))


@lru_cache(maxsize=8)
def strict_model(text: str) -> Model:
    with syntax.located(text):
        return build(parse_model(text))
