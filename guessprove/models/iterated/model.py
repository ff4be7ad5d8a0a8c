"""iterate(equations, unknowns=[F], variables=[u, v], series=F(t, 1, 1)).

Every call of an unknown is an atom. At t = 0 the equations must be linear in the whole series, with
no other atom, and determine them. Since t is replaced by multiples of t only, each coefficient then
follows from the earlier ones: there is at most one solution, with coefficients rational in u and v.
"""

import re

from flint import fmpq, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.polynomials.fractions import Fraction, constant_term
from guessprove.algebra.series import QQ, Field, Series, fractional
from guessprove.errors import InputError
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Node
from guessprove.models.arguments import listed, split_arguments
from guessprove.models.base import Model
from guessprove.models.dde.values import unknown_names
from guessprove.notation.plain import shortened

CATALYTIC = ("u", "v", "w")
# For each number of catalytic variables: so many terms take a few seconds.
_AFFORDABLE = (120, 44, 18)


class _Atom:
    """A derivative of one unknown, at some arguments."""

    def __init__(self, node: Call, known: list[Fraction], by: str, variables: Fractions):
        names = list(variables.meanings)
        if len(node.children) != len(names) or not set(by) <= set(names):
            raise node.error(f"expected a call with arguments for {', '.join(names)}")
        self.node, self._known = node, known
        self._by = list(map(names.index, by))
        self._arguments = list(map(variables, node.children))
        self._is_plain = list(map(str, node.children)) == names
        self._pieces: list[fractional.Expansion] = []
        for argument, child in zip(self._arguments, node.children, strict=True):
            if argument.denominator.subs({0: 0}).is_zero():
                raise child.error("this argument has a pole at t = 0")
        if not self._arguments[0].numerator.subs({0: 0}).is_zero():
            raise node.children[0].error("t may be replaced only by a multiple of t")

    def __getitem__(self, n: int) -> Fraction:
        if self._is_plain:
            return self._derivative(n)
        while len(self._pieces) < n:
            self._pieces.append(self._piece(len(self._pieces)))
        # The last coefficient of the unknown may still change, so its piece is not kept.
        return sum((piece[n] for piece in self._pieces[:n]), self._piece(n)[n])

    def _derivative(self, n: int) -> Fraction:
        value = self._known[n]
        for variable in self._by:
            value = value.derivative(variable)
        return value

    def _piece(self, n: int) -> fractional.Expansion:
        try:
            value = self._derivative(n).substitute(self._arguments)
            fractional.Expansion(value)
        except ZeroDivisionError:
            raise InputError(
                f"{shortened(self.node)} has no value: the coefficient of t^{n} has a pole there"
            ) from None
        return fractional.Expansion(value * self._arguments[0] ** n)


class _Reader(Fractions):
    wanted = "a functional equation"

    def __init__(self, atoms: list[str], variables: list[str]):
        names = [*atoms, *variables]
        context = fmpz_mpoly_ctx.get(("x", len(names)))
        gens = list(map(Fraction.of, context.gens()))
        super().__init__(context, dict(zip(variables, gens[len(atoms) :], strict=True)))
        self._atoms = dict(zip(atoms, gens, strict=False))
        self.divisors: list[tuple[Fraction, Node]] = []

    def call(self, node: Call) -> Fraction:
        return self._atoms.get(str(node)) or super().call(node)

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        if exponent < 0 and any(map(value.involves, range(len(self._atoms)))):
            self.divisors.append((value, node))
        return super().raise_to(value, exponent, node)


class Iterated(Model):
    def __init__(self, call: Call):
        super().__init__(call)
        equations, named = split_arguments(call, ["unknowns", "variables", "series"])
        unknowns = unknown_names(named.get("unknowns"))
        variables = ["t", *(map(str, listed(named["variables"])) if "variables" in named else "u")]
        if not 0 < len(unknowns) == len(equations) or "series" not in named:
            raise call.error("expected series=..., and an equation for each unknown")
        if len(variables) < 2 or variables[1:] != list(CATALYTIC[: len(variables) - 1]):
            raise call.error(f"the catalytic variables are the first of {', '.join(CATALYTIC)}")
        self.affordable_terms = _AFFORDABLE[len(variables) - 2]
        self._whole: list[list[Fraction]] = [[] for _ in unknowns]
        calls = _calls(call, unknowns, variables)
        plain = Fractions.in_variables(variables)
        atoms = [_Atom(node, self._whole[i], by, plain) for node, i, by in calls]
        self._products = fractional.Products(plain.context, lambda i, n: atoms[i][n])
        self.obstacle = _obstacle([node for node, _, _ in calls], unknowns, variables)

        reader = _Reader([str(node) for node, _, _ in calls], variables)
        residuals = [reader(syntax.residual(equation)) for equation in equations]
        self._equations = [residual.numerator for residual in residuals]
        self._series = reader(named["series"])
        self._start(residuals, len(calls), equations)
        for divisor, node in reader.divisors:
            if self._products.coefficient(self._products.terms(divisor.numerator), 0).is_zero():
                raise node.error("this divisor is zero at t = 0")
        self._expanded(1)

    def _start(self, residuals: list[Fraction], atoms: int, equations: list[Node]) -> None:
        context, rows = self._products.context, []
        for residual, node in zip(residuals, equations, strict=True):
            top, bottom = (p.subs({atoms: 0}) for p in (residual.numerator, residual.denominator))
            linear = None if bottom.is_zero() else Fraction.of(top, bottom)
            terms = [] if linear is None else self._products.terms(linear.numerator)
            row = {e.index(1) if any(e) else -1: c for e, _, c in terms if sum(e) < 2}
            is_explicit = linear is not None and max(linear.denominator.degrees()[:atoms]) == 0
            if not is_explicit or len(row) < len(terms) or max(row, default=0) >= len(equations):
                raise node.error(
                    f"{self.obstacle}, and iteration does not define its terms: some term with an"
                    " unknown in it needs a factor t"
                )
            rows.append(
                [row.get(j, Fraction.constant(context, 0)) for j in range(-1, len(equations))]
            )
        try:
            first = fractional.solved([row[1:] for row in rows], [-row[0] for row in rows])
        except ZeroDivisionError:
            raise equations[0].error(f"{self.obstacle}, and it has no unique solution") from None
        for known, value in zip(self._whole, first, strict=True):
            known.append(value)

    def whole_terms(self, count: int) -> list[Fraction]:
        """The coefficients of the first unknown."""
        limits.require(count, 4 * self.affordable_terms, "the number of terms by plain iteration")
        fractional.extend(self._products, self._equations, self._whole, count)
        return self._whole[0][:count]

    def _expanded(self, count: int) -> Series:
        self.whole_terms(count)
        sides = []
        for side in (self._series.numerator, self._series.denominator):
            terms = self._products.terms(side)
            values = [self._products.coefficient(terms, n) for n in range(count)]
            if any(
                v.numerator.total_degree() > 0 or v.denominator.total_degree() > 0 for v in values
            ):
                raise InputError(
                    "the series must be made of values, with no catalytic variable left"
                )
            sides.append(
                QQ.series(
                    [fmpq(constant_term(v.numerator), constant_term(v.denominator)) for v in values]
                )
            )
        if count and sides[1][0] == 0:
            raise InputError("the series divides by something that is zero at t = 0")
        return series.divide(sides[0], sides[1], count) if count else QQ.zero

    def expand(self, count: int, field: Field) -> Series:
        return field.series(series.exact(self._expanded(count)))

    def _cheap_by_definition(self) -> int:
        return self.affordable_terms // 2


def _calls(call: Call, unknowns: list[str], variables: list[str]) -> list[tuple[Call, int, str]]:
    """Each distinct call, the whole series first, with its unknown and its derivatives."""
    plain = tuple(syntax.Name(call.at, (), name) for name in variables)
    found: dict[str, tuple[Call, int, str]] = {}
    for node in (*(Call(call.at, plain, name) for name in unknowns), *call.walk()):
        parts = re.fullmatch("(.*?)([uvw]*)", node.name) if isinstance(node, Call) else None
        if isinstance(node, Call) and parts and parts[1] in unknowns:
            found.setdefault(str(node), (node, unknowns.index(parts[1]), parts[2]))
    limits.require(len(found), 10 * limits.VARIABLES, "the number of different calls of unknowns")
    return list(found.values())


def _obstacle(calls: list[Call], unknowns: list[str], variables: list[str]) -> str:
    """Why no theorem says that the series is algebraic."""
    if len(variables) > 2:
        return f"the equation has {'two' if len(variables) == 3 else 'three'} catalytic variables"
    for node in calls:
        if str(node.children[0]) != "t":
            return f"the equation has a substitution in t, in {shortened(node)}"
        if "u" in syntax.names(node.children[1]):
            if str(node.children[1]) != "u":
                return f"the equation has a substitution in u, in {shortened(node)}"
            if node.name not in unknowns:
                return f"the equation has a derivative of the whole series, {shortened(node)}"
    return "the equation is only iterated; dde(...) would prove what it can"
