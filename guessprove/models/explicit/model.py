"""gf(formula) and algebraic(equations): series whose polynomial comes from their definition."""

import itertools
import math
from collections.abc import Sequence

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.radicals import NotASeries
from guessprove.algebra.polynomials.rows import degree
from guessprove.algebra.series import Field, Series
from guessprove.evaluation.derivatives import highest_order
from guessprove.evaluation.exact import Radicals, vanishes
from guessprove.evaluation.truncated import Truncations
from guessprove.language import syntax
from guessprove.language.syntax import Call, FormulaError, Node
from guessprove.models.arguments import (
    declared_names,
    first_terms,
    listed,
    only_formula,
    split_arguments,
)
from guessprove.models.explicit.systems import eliminants
from guessprove.models.theory import (
    Constructible,
    DegreeBound,
)

_MAX_COMBINATIONS = 10_000
_SHOWN_BRANCHES = 8
_TRIAL_TERMS = 24


class ExplicitModel(Constructible):
    root: Branch

    def expand(self, count: int, field: Field) -> Series:
        return self.root.expand(count, field)

    def branch(self) -> Branch:
        return self.root

    def branch_seconds(self) -> float:
        return 0.0

    def degree_bounds(self) -> list[DegreeBound]:
        return [
            DegreeBound(
                "resultants of the definition", degree(self.root.rows), len(self.root.rows) - 1
            )
        ]


class InRadicals(ExplicitModel):
    def __init__(self, call: Call):
        super().__init__(call)
        formula = only_formula(call, call.children, "gf(formula)")
        try:
            self.root = Radicals()(formula).power_series()
        except NotASeries as reason:
            raise not_a_series(formula, reason) from None


def not_a_series(formula: Node, reason: NotASeries) -> FormulaError:
    return formula.error(f"this is not a power series with rational coefficients: {reason}")


class Root(ExplicitModel):
    def __init__(self, call: Call):
        super().__init__(call)
        equations, named = split_arguments(call, ["unknowns", "start"])
        start = first_terms(named.get("start"))
        unknowns = declared_names(listed(named["unknowns"])) if "unknowns" in named else ["F"]
        if not equations or len(equations) != len(unknowns) or "t" in unknowns:
            shown = ", ".join(unknowns[:10]) or "none"
            raise call.error(f"expected as many equations as unknown series ({shown})")
        if any(highest_order(equation, unknowns) for equation in equations):
            raise call.error("the equation has a derivative in it; use ode(...)")
        solutions = _solutions(list(map(syntax.residual, equations)), unknowns, call)
        fitting = [
            root
            for root in solutions
            if series.coefficients(root.expand(len(start)), len(start)) == start
        ]
        if len(fitting) != 1:
            raise _no_single_series(fitting, solutions, named.get("start", call))
        self.root = fitting[0]


def _solutions(residuals: Sequence[Node], unknowns: Sequence[str], call: Call) -> list[Branch]:
    """The first unknown of each solution in power series: roots of eliminants, tried exactly."""
    candidates = [list(Branch.all_roots(rows)) for rows in eliminants(residuals, unknowns)]
    if math.prod(map(len, candidates)) > _MAX_COMBINATIONS:
        raise call.error(f"the system has more than {_MAX_COMBINATIONS:,} candidate solutions")

    def solves(roots: Sequence[Branch]) -> bool:
        named = dict(zip(unknowns, roots, strict=True))
        try:
            # Truncated series rule out nearly all, far more cheaply.
            quick = Truncations({name: root.expand for name, root in named.items()}, _TRIAL_TERMS)
            if any(quick.differs(residual) for residual in residuals):
                return False
            return all(vanishes(residual, named) for residual in residuals)
        except syntax.FormulaLimit:
            raise
        except FormulaError:  # a division by zero, or a root that is no series
            return False

    return [
        first
        for first in candidates[0]
        if any(solves((first, *others)) for others in itertools.product(*candidates[1:]))
    ]


def _no_single_series(fitting: list[Branch], solutions: list[Branch], node: Node) -> FormulaError:
    if not solutions:
        return node.error("no power series with rational coefficients solves this")
    shown = (fitting or solutions)[:_SHOWN_BRANCHES]
    count = max(6, *(len(root.first_terms) for root in shown))
    while len({tuple(root.expand(count).coeffs()) for root in shown}) < len(shown):
        count *= 2
    lines = [
        "[" + ", ".join(map(str, series.coefficients(root.expand(count), count))) + "]"
        for root in shown
    ]
    problem = f"{len(fitting)} series fit" if fitting else "no solution has these first terms"
    return node.error(f"{problem}; choose one with start=" + " or start=".join(lines))
