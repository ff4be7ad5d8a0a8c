"""Reading a discrete differential equation in any of its three forms."""

import math
import re
from dataclasses import dataclass, replace

from flint import fmpq, fmpz_mpoly

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, degree_in
from guessprove.evaluation.evaluator import number, only_argument
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Equation, Name, Node, Sum, Symbol
from guessprove.language.tokens import SERIES_VARIABLES
from guessprove.models.dde.equation import FixedPointEquation, context, whole_series
from guessprove.notation.plain import shortened

_DIFFERENCE = ("Delta", "Δ")


@dataclass(frozen=True)
class _Letters:
    series: str
    main: str
    catalytic: str

    @staticmethod
    def of(formula: Node) -> "_Letters":
        bare = syntax.names(formula)
        calls = [n for n in formula.walk() if isinstance(n, Call) and len(n.children) == 2]
        for call in calls:
            if all(isinstance(child, Name) for child in call.children):
                return _Letters(call.name, *map(str, call.children))
        others = [name for name in bare if not re.fullmatch("[txzu]|z[0-9]+", name)]
        if not others:
            return _Letters("x", "t", "u")
        return _Letters(others[0], next((v for v in SERIES_VARIABLES if v in bare), "t"), "u")

    def taylor_index(self, node: Node) -> int | None:
        """j, if the node is the j-th derivative of the series at a point."""
        if isinstance(node, Name) and self.series == "x" and re.fullmatch("z[0-9]{1,3}", node.name):
            return int(node.name[1:])
        if not isinstance(node, Call):
            return None
        found = re.fullmatch(
            f"{re.escape(self.series)}_?(({re.escape(self.catalytic)})*)", node.name
        )
        if not found:
            return None
        if len(node.children) != 2 or str(node.children[0]) != self.main:
            raise node.error(f"expected {node.name}({self.main}, ...)")
        index = len(found[1]) // len(self.catalytic) + node.primes
        if str(node.children[1]) != self.catalytic:
            return index
        if index:
            raise node.error(
                f"a derivative is supported only at the point, as in {node.name}({self.main}, 1)"
            )
        return None


class _Reader(Fractions):
    wanted = "a discrete differential equation"

    def __init__(self, letters: _Letters, point: fmpq, order: int):
        *_, t, v = map(Fraction.of, context(order).gens())
        whole = Fraction.of(whole_series(order))
        super().__init__(
            context(order), {letters.series: whole, letters.main: t, letters.catalytic: v + point}
        )
        self.letters = letters
        self.v = v
        self.divisors: list[tuple[fmpz_mpoly, Node]] = []

    def __call__(self, node: Node) -> Fraction:
        index = self.letters.taylor_index(node)
        if index is None:
            return super().__call__(node)
        return Fraction.of(self.context.gen(index + 1)) * math.factorial(index)

    def call(self, node: Call) -> Fraction:
        if node.name == self.letters.series:
            return self.meanings[node.name]
        if node.name not in _DIFFERENCE:
            return super().call(node)
        value = self(only_argument(node))
        top, bottom = (part.subs({"v": 0}) for part in (value.numerator, value.denominator))
        if bottom.is_zero() or degree_in(top) > 0 or degree_in(bottom) > 0:
            raise node.error("the argument of this divided difference has a pole at the point")
        self.divisors.append((bottom, node))
        return self.add(value, -Fraction.of(top, bottom), node) / self.v

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        if exponent < 0:
            self.divisors.append((value.numerator, node))
        return super().raise_to(value, exponent, node)


def _with_main_variable(formula: Node) -> Node:
    """Papers often leave t out, and write F(u) and F(1) for F(t,u) and F(t,1)."""
    calls = [n for n in formula.walk() if isinstance(n, Call) and n.name not in _DIFFERENCE]
    whole = [c for c in calls if len(c.name) == 1 and any(isinstance(x, Name) for x in c.children)]
    if not whole or any(len(call.children) != 1 for call in calls):
        return formula
    series, catalytic = whole[0].name, str(whole[0].children[0])
    others = [v for v in SERIES_VARIABLES if v != catalytic and v in syntax.names(formula)]
    if len(others) != 1 or catalytic == "t":
        return formula

    def completed(node: Node) -> Node:
        if isinstance(node, Call) and node.name.startswith(series) and node.name not in _DIFFERENCE:
            return replace(node, children=(Name(node.at, (), others[0]), *node.children))
        return replace(node, children=tuple(map(completed, node.children)))

    return completed(formula)


def read_equation(formula: Node, at: Node | None) -> FixedPointEquation:
    formula = _with_main_variable(formula)
    letters = _Letters.of(formula)
    point = _read_point(formula, at, letters)
    order = max(_order(formula, letters), 1)
    if order > limits.DDE_ORDER:
        raise formula.too_large(f"the order is {order}, past the limit of {limits.DDE_ORDER}")
    reader = _Reader(letters, point, order)
    value = reader(syntax.residual(formula))
    equation = FixedPointEquation(_without_scalars(value.numerator), point)
    if not equation.has_fixed_point_form():
        raise _diagnosis(formula, reader, value, point)
    for divisor, node in reader.divisors:
        if _vanishes_at_start(_without_scalars(divisor), equation):
            raise node.error(f"this divisor is zero at {letters.main} = 0")
    return equation.lowered()


def _read_point(formula: Node, at: Node | None, letters: _Letters) -> fmpq:
    uses = [node for node in formula.walk() if letters.taylor_index(node) is not None]
    given = [*([at] if at else []), *(node.children[1] for node in uses if node.children)]
    if not given:
        if _order(formula, letters) or letters.catalytic in syntax.names(formula):
            raise formula.error("say at which point the series is wanted, as in dde(..., at=1)")
        return fmpq(0)
    point = number(given[0])
    for node in given:
        if number(node) != point:
            raise node.error(
                f"the equation uses two points, {point} and {node}, and may use only one"
            )
    return point


def _order(node: Node, letters: _Letters) -> int:
    """How many Taylor coefficients can occur."""
    index = letters.taylor_index(node)
    if index is not None:
        return index + 1
    inner = max((_order(child, letters) for child in node.children), default=0)
    return inner + (isinstance(node, Symbol) and node.name in _DIFFERENCE)


def _without_scalars(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    """Without the factors in t and v alone, which clearing denominators leaves."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for exponents, c in polynomial.to_dict().items():
        groups.setdefault(exponents[:-2], {})[(0,) * (len(exponents) - 2) + exponents[-2:]] = c
    common = 0 * polynomial
    for group in groups.values():
        common = common.gcd(polynomial.context().from_dict(group))  # type: ignore[arg-type]
    return polynomial / common if groups else polynomial


def _vanishes_at_start(divisor: fmpz_mpoly, equation: FixedPointEquation) -> bool:
    start, order = equation.start, equation.order
    *_, t, v = map(Fraction.of, context(order).gens())
    tail = sum((v**j * c for j, c in enumerate(start.coeffs()[order:])), v * 0)
    images = [tail, *(v * 0 + start[j] for j in range(order)), t * 0, v]
    return Fraction.of(divisor).substitute(images).is_zero()


def _diagnosis(formula: Node, reader: _Reader, value: Fraction, point: fmpq) -> syntax.FormulaError:
    """Name the first term that spoils the form F = f(u) + t * (a polynomial)."""
    letters = reader.letters
    t, u = letters.main, letters.catalytic
    sides = formula.children if isinstance(formula, Equation) else (formula,)
    terms = [
        term for side in sides for term in (side.children if isinstance(side, Sum) else (side,))
    ]
    values = list(map(reader, terms))
    whole = reader.meanings[letters.series]
    suspect = None
    unknowns = range(reader.context.nvars() - 2)
    for term, part in zip(terms, values, strict=True):
        if part.denominator.gcd(value.denominator).degrees()[-1] > 0:
            return term.error(
                f"the term {shortened(term)} is not a polynomial in {u}: its numerator does not"
                f" vanish with its denominator, as that of a divided difference at {u} ="
                f" {point} does"
            )
    for term, part in zip(terms, values, strict=True):
        at_origin = Fraction.of(part.numerator.subs({"t": 0}))
        slope = at_origin.derivative(0) / whole.derivative(0)
        if any(map(slope.involves, unknowns)) or any(
            map((at_origin - slope * whole).involves, unknowns)
        ):
            return term.error(
                f"the term {shortened(term)} needs a factor {t}, or the solution need not be unique"
            )
        if slope.involves(len(unknowns) + 1):
            suspect = term
    if suspect is not None:
        return suspect.error(
            f"at {t} = 0 the term {shortened(suspect)} is not a constant times"
            f" {letters.series}; divided"
            f" by its factor, the other terms are not polynomials in {u}"
        )
    return formula.error(
        f"the equation does not have the form {letters.series} = f({u}) + {t}*(...)"
    )
