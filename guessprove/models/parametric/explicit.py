"""gf(formula) and algebraic(equations), and the exact test of a formula in algebraic series."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from flint import fmpz_mpoly

from guessprove.algebra.algebraic.extension import Differential
from guessprove.algebra.parametric import ring, roots
from guessprove.algebra.parametric.closure import Derivatives
from guessprove.algebra.parametric.ring import GENERATORS, PARAMETERS, Rows, T, Y
from guessprove.algebra.parametric.roots import Roots
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import NoProof
from guessprove.evaluation.derivatives import highest_order
from guessprove.evaluation.parametric.series import Expansions, InSymbols, is_transcendental
from guessprove.language import syntax
from guessprove.language.syntax import Call, FormulaError, Node
from guessprove.models.arguments import declared_names, listed, only_formula, split_arguments
from guessprove.models.explicit.systems import eliminate
from guessprove.models.parametric.base import Constructible
from guessprove.notation.parametric import fraction_text

_MAX_COMBINATIONS = 1_000
_TRIAL_TERMS = 6
_SHOWN_BRANCHES = 8


class Formula(Constructible):
    def __init__(self, call: Call, parameters: Sequence[str]):
        super().__init__(call, parameters)
        self.formula = only_formula(call, call.children, "gf(formula)")
        expand = Expansions(parameters, {})
        self.series, self.divisors = expand(self.formula), expand.divisors
        if not self.series.is_power_series:
            raise self.formula.error("this is not a power series: it has a pole at 0")
        self.is_algebraic = not any(map(is_transcendental, self.formula.walk()))

    def eliminant(self) -> fmpz_mpoly:
        return polynomial_of(self.formula, self.parameters, {})

    def operator(self) -> Rows:
        return operator_of(self.formula, self.parameters, {})


def operator_of(formula: Node, parameters: Sequence[str], operators: Mapping[str, Rows]) -> Rows:
    """By closure, from a differential equation for each unknown."""
    closure = Derivatives()
    read = InSymbols(parameters, {x: closure.series(own) for x, own in operators.items()}, closure)
    value = read(formula)
    if not read.is_linear:
        raise NoProof("with parameters, closure takes only functions of rational arguments")
    return ring.primitive(closure.annihilator(value))


def polynomial_of(
    formula: Node, parameters: Sequence[str], polynomials: Mapping[str, fmpz_mpoly]
) -> fmpz_mpoly:
    """By elimination, from the minimal polynomial of each unknown."""
    if any(map(is_transcendental, formula.walk())):
        raise NoProof("the formula is not one in radicals")
    closure = Derivatives()
    symbols = {name: GENERATORS[closure.symbol()] for name in polynomials}
    fields = {name: Differential(polynomial) for name, polynomial in polynomials.items()}

    def derivative(name: str, order: int) -> Fraction:
        return ring.replaced(fields[name].root_derivative(order), Y, symbols[name])

    read = InSymbols(parameters, {name: partial(derivative, name) for name in fields}, closure)
    value = read(formula)
    if len(fields) == 1 and not read.relations:
        [field] = fields.values()
        if field.reduce(ring.put(value.numerator, ring.SYMBOLS[0], GENERATORS[Y])).is_zero():
            return GENERATORS[Y].numerator
    own = [ring.put(polynomial, Y, symbols[x]).numerator for x, polynomial in polynomials.items()]
    found = eliminate(
        [(GENERATORS[Y] - value).numerator, *read.relations, *own], (Y, T, *PARAMETERS)
    )
    if found is None:
        raise NoProof("elimination gives no polynomial for the formula")
    return found


def first_difference(
    formula: Node, parameters: Sequence[str], unknowns: Mapping[str, Roots]
) -> int | None:
    """The first power of t in a formula in these roots; None if it is exactly zero."""
    series = Expansions(parameters, {name: root.series for name, root in unknowns.items()})(formula)
    if (index := series.first_nonzero(_TRIAL_TERMS)) is not None:
        return index
    polynomial = polynomial_of(formula, parameters, {x: r.polynomial for x, r in unknowns.items()})
    return series.first_nonzero(roots.deciding_terms(polynomial))


class Root(Constructible):
    def __init__(self, call: Call, parameters: Sequence[str]):
        super().__init__(call, parameters)
        equations, named = split_arguments(call, ["unknowns", "start"])
        start = self.scalars(named.get("start"))
        self.unknowns = declared_names(listed(named["unknowns"])) if "unknowns" in named else ["F"]
        if len(equations) != len(self.unknowns) or {"t", *parameters} & set(self.unknowns):
            raise call.error(
                "expected as many equations as unknown series, with names of their own"
            )
        if any(highest_order(equation, self.unknowns) for equation in equations):
            raise call.error("the equation has a derivative in it")
        self.residuals = list(map(syntax.residual, equations))
        solutions = self._solutions()
        fitting = [root for root in solutions if root.series.terms(len(start)) == start]
        if len(fitting) != 1:
            raise self._no_single_series(fitting, solutions, named.get("start", call))
        [self.root] = fitting
        self.series = self.root.series
        self.divisors += [Fraction.of(term.denominator) for term in self.root.first]
        self.divisors.append(Fraction.of(self.root.divisor))

    def eliminant(self) -> fmpz_mpoly:
        return self.root.polynomial

    def _solutions(self) -> list[Roots]:
        """The first unknown of each solution: roots of eliminants, tried exactly."""
        closure = Derivatives()
        symbols = [closure.symbol() for _ in self.unknowns]
        meanings: dict[str, Callable[[int], Fraction]] = {
            name: [GENERATORS[symbol]].__getitem__
            for name, symbol in zip(self.unknowns, symbols, strict=True)
        }
        read = InSymbols(self.parameters, meanings, closure)
        system = [read(residual).numerator for residual in self.residuals]
        candidates = []
        for name, symbol in zip(self.unknowns, symbols, strict=True):
            found = eliminate([*system, *read.relations], (symbol, T, *PARAMETERS))
            if found is None or any(map(is_transcendental, self.call.walk())):
                raise self.call.error(
                    f"elimination does not show that the equations determine {name}"
                )
            factors = roots.irreducible_factors(ring.put(found, symbol, GENERATORS[Y]).numerator)
            candidates.append([root for f in factors for root in Roots.starting(f).each()])
        if math.prod(map(len, candidates)) > _MAX_COMBINATIONS:
            raise self.call.error(f"the system has over {_MAX_COMBINATIONS:,} candidate solutions")
        return [
            first
            for first in candidates[0]
            if any(self._solves([first, *rest]) for rest in itertools.product(*candidates[1:]))
        ]

    def _solves(self, chosen: Sequence[Roots]) -> bool:
        named = dict(zip(self.unknowns, chosen, strict=True))
        try:
            return all(first_difference(r, self.parameters, named) is None for r in self.residuals)
        except syntax.FormulaLimit:
            raise
        except FormulaError:  # a division by zero, or a root that is no series
            return False
        except NoProof as reason:
            raise self.call.error(str(reason)) from None

    def _no_single_series(
        self, fitting: list[Roots], solutions: list[Roots], node: Node
    ) -> FormulaError:
        if not solutions:
            return node.error("no power series, rational in the parameters, solves this")
        shown = (fitting or solutions)[:_SHOWN_BRANCHES]
        count = max(2, *(len(root.first) for root in shown))
        while len({tuple(root.series.terms(count)) for root in shown}) < len(shown):
            count += 1
        lists = (
            ", ".join(fraction_text(term, self.parameters) for term in root.series.terms(count))
            for root in shown
        )
        problem = f"{len(fitting)} series fit" if fitting else "no solution has these first terms"
        return node.error(f"{problem}; choose one with start=[" + "] or start=[".join(lists) + "]")
