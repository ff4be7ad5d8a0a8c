"""From model text to a model. A new family is one more line in FAMILIES."""

import difflib
import math
from collections.abc import Callable
from functools import lru_cache

from flint import fmpq

from guessprove.evaluation.evaluator import has_radical
from guessprove.evaluation.rational import linear_form
from guessprove.language import pasted, syntax
from guessprove.language.parser import parse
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
    if isinstance(node, syntax.Symbol):
        close = difflib.get_close_matches(node.name[:40].lower(), FAMILIES, 1)
        if close:
            raise node.error(f"unknown model '{node.name[:40]}'; did you mean {close[0]}(...)?")
    raise node.error("expected a model: " + ", ".join(f"{name}(...)" for name in FAMILIES))


@lru_cache(maxsize=8)
def read_model(text: str) -> Model:
    """A line such as `G.f.: 1/(1-x). - _Name_, date` is read as gf(...)."""
    with syntax.located(text):
        line, first_term = pasted.take_first_term(pasted.strip(text))
        node = line.definitions.expand(parse(line.text))
        if line.is_series and not (isinstance(node, Call) and node.name in FAMILIES):
            node = pasted.as_model(node, line.definitions, first_term)
        elif first_term is not None:
            raise first_term.error("give first terms inside the model, as start=[...]")
        elif line.definitions.implicit:
            raise line.definitions.implicit[0].error("put this equation inside algebraic(...)")
        return build(node)
