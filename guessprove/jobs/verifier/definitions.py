"""A model in gp: its terms, straight from its definition."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from flint import fmpq

from guessprove.evaluation.recurrences import LinearRecurrence
from guessprove.jobs.verifier import formulas, periods
from guessprove.jobs.verifier.formulas import InTerms, Rational, WithCalls
from guessprove.jobs.verifier.script import Outside, Script, vector
from guessprove.language import syntax
from guessprove.language.syntax import Node
from guessprove.models.arguments import split_arguments
from guessprove.models.base import Model
from guessprove.models.diagonals.diagonal import Diagonal
from guessprove.models.diagonals.residue import Residue
from guessprove.models.explicit.model import InRadicals, Root
from guessprove.models.formulas.model import Formula
from guessprove.models.holonomic.model import ByRecurrence
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.subsequence.model import Subsequence
from guessprove.models.theory import known_as
from guessprove.models.walks.model import Bridges, NonnegativeWalk
from guessprove.results import Equation, Kind

_LEAST_TAKEN = 40


@dataclass
class Sequence:
    """What the script knows of a model so far. `series` is a text for its F, with a relation."""

    name: str
    model: Model
    equations: dict[Kind, Equation] = field(default_factory=dict)
    # With the period on whose classes it has a germ.
    period: int | None = None
    is_defined: bool = False
    series: str | None = None

    def __str__(self) -> str:
        return f'"{self.name}"'

    @property
    def opening(self) -> str:
        return f"term({self}, "


@dataclass
class Sequences:
    script: Script
    by_model: dict[str, Sequence] = field(default_factory=dict)
    # The names of those whose definition the script follows.
    literal: set[str] = field(default_factory=set)
    # Those that are a sum within another formula.
    sums: dict[Node, Sequence] = field(default_factory=dict)

    def named(self, model: Model) -> Sequence:
        if model.text not in self.by_model:
            count = len(self.by_model)
            self.by_model[model.text] = Sequence(f"b{count}" if count else "a", model)
        return self.by_model[model.text]

    def defined(self, model: Model, count: int = 0) -> Sequence:
        """If the script cannot follow the definition, it is given at least `count` terms."""
        sequence = self.named(model)
        if not sequence.is_defined:
            sequence.is_defined = True
            ways = (way for family, way in _WAYS if isinstance(model, family))
            try:
                commands = next(ways, _no_way)(self, sequence)
                self.literal.add(sequence.name)
                statement = f"the definition of {sequence.name}"
            except Outside:
                self.script.uncovered(
                    f"that the first terms of {sequence.name} are those of its model"
                )
                terms = vector(
                    model.terms(min(max(count, _LEAST_TAKEN), max(model.affordable_terms, count)))
                )
                statement, commands = (
                    f"the first terms of {sequence.name}",
                    [f"define({sequence}, N -> {terms}[1..N])"],
                )
            self.script.comment(f"{sequence.name} is {model.text}")
            self.script.step(statement, *commands)
        return sequence

    def writer(self, bound: Mapping[str, Sequence]) -> InTerms:
        openings = {name: sequence.opening for name, sequence in bound.items()}
        sums = {
            x: (one.opening, len(known_as(Formula, one.model).start))
            for x, one in self.sums.items()
        }
        return InTerms({"n": "n"}, openings, sums)

    def period(self, formula: Node, bound: Mapping[str, Sequence]) -> int | None:
        """None unless the formula, and each sequence in it, has a germ."""
        called = {getattr(node, "name", "") for node in formula.walk() if node.children}
        used = [one for name, one in bound.items() if name in called]
        used += [self.sums[node] for node in formula.walk() if node in self.sums]
        if not self.writer(bound).has_germ(formula) or any(one.period is None for one in used):
            return None
        return math.lcm(formulas.period(formula), *(one.period or 1 for one in used))


def _no_way(_: Sequences, __: Sequence) -> list[str]:
    raise Outside


def _period(_: Sequences, sequence: Sequence) -> list[str]:
    return [f"define_period({sequence}, {periods.stated(sequence.model)[0]})"]


def _walks(_: Sequences, sequence: Sequence) -> list[str]:
    model = sequence.model
    if isinstance(model, Quadrant):
        return [f"define_walks({sequence}, {vector(model.weights.items())}, {vector(model.end)})"]
    assert isinstance(model, NonnegativeWalk)
    steps = vector(([step * model.unit], weight) for step, weight in model.weights.items())
    if model.down > 0 and model.up + model.down <= 8 and model.unit == 1 and model.up:
        sequence.series = f"root_of({sequence}, walk_polynomial({steps}, {model.point}))"
    return [f"define_walks({sequence}, {steps}, [{-model.point}])"]


def _radicals(_: Sequences, sequence: Sequence) -> list[str]:
    sequence.series = WithCalls({"t": "t"}, formulas.in_series)(sequence.model.call.children[0])
    return [f"define_series({sequence}, N -> expanded({sequence.series}, N))"]


def _root(_: Sequences, sequence: Sequence) -> list[str]:
    model = sequence.model
    equations, named = split_arguments(model.call, ["unknowns", "start"])
    if len(equations) > 1:
        raise Outside
    unknown = str(named["unknowns"].children[0]) if "unknowns" in named else "F"
    polynomial = f"fraction({Rational({'t': 't', unknown: 'y'})(syntax.residual(equations[0]))})[1]"
    simple = f"square_free({polynomial})"
    sequence.series = f"root_of({sequence}, {simple})"
    start = vector(
        model.terms(max(_LEAST_TAKEN // 2, 4 * len(known_as(Root, model).root.first_terms)))
    )
    return [f"define_series({sequence}, N -> root({simple}, {start}, N))"]


def _subsequence(known: Sequences, sequence: Sequence) -> list[str]:
    model = sequence.model
    assert isinstance(model, Subsequence)
    inner = known.defined(model.inner, model.step * _LEAST_TAKEN // 2 + model.first)
    return [f"define_formula({sequence}, [], n -> {inner.opening}{model.step}*n + {model.first}))"]


def by_formula(known: Sequences, sequence: Sequence) -> list[str]:
    model = sequence.model
    assert isinstance(model, Formula)
    write, formula = known.writer(bound_in(known, sequence)), model.definition.formula
    text = (replace(write, sums={}) if known.sums.get(formula) is sequence else write)(formula)
    return [f"define_formula({sequence}, {vector(model.start)}, n -> {text})"]


def bound_in(known: Sequences, sequence: Sequence) -> dict[str, Sequence]:
    assert isinstance(sequence.model, Formula)
    others = sequence.model.sequences.items()
    return {"a": sequence} | {name: known.defined(model) for name, model in others}


def _rule(_: Sequences, sequence: Sequence) -> list[str]:
    model = sequence.model
    assert isinstance(model, ByRecurrence)
    formula, write = syntax.residual(model.call.children[0]), InTerms({"n": "n"}, {"a": "a("})
    linear = LinearRecurrence(formula)
    low = linear.highest - len(linear.rows) + 1
    start: list[fmpq] = model.start
    command = (
        f"define_rule({sequence}, {vector(start)}, {low}, {linear.highest}, (n, a) ->"
        f" {write(formula)})"
    )
    sequence.period = formulas.period(formula) if write.has_germ(formula) else None
    return [command]


_WAYS: list[
    tuple[type[Model] | tuple[type[Model], ...], Callable[[Sequences, Sequence], list[str]]]
] = [
    ((Diagonal, Residue, Bridges), _period),
    ((NonnegativeWalk, Quadrant), _walks),
    (InRadicals, _radicals),
    (Root, _root),
    (Subsequence, _subsequence),
    (Formula, by_formula),
    (ByRecurrence, _rule),
]
