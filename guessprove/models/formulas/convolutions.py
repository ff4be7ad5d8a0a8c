"""A sum of u(k) v(a n - b k) w(n) is w(n) times a coefficient of the product U(t^b) V(t).

This covers partial sums, convolutions and binomial transforms, of any sequences with recurrences.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import fmpq

from guessprove import limits
from guessprove.algebra import series
from guessprove.algebra.operators import closure, conversions
from guessprove.algebra.polynomials.fractions import Fraction, coefficients_in
from guessprove.algebra.polynomials.rows import Rows
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import integer, number
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Factorial, FormulaError, Node, Power, Product, Sum
from guessprove.models.formulas import ranges
from guessprove.models.formulas.definition import Builder, Definition
from guessprove.models.theory import ByOdes
from guessprove.notation.equations import multivariate

# A product of factors, each to a whole power.
Monomial = list[tuple[Node, int]]
# (a, b) for the functions of a n - b k.
Direction = tuple[int, int]

_IN_N, _IN_K = (1, 0), (0, 1)
_MAX_MONOMIALS = 24
_NO_FORM = "the term is not a product u(k) v(n - k) w(n)"


class Convolution(ByOdes):
    """convolution(U, V, b) is U(t^b) V(t), and b is 1 if it is left out."""

    def __init__(self, call: Call, build: Builder):
        super().__init__(call)
        models, rest = call.children[:2], call.children[2:]
        if len(rest) > 1 or [isinstance(model, Call) for model in models] != [True, True]:
            raise call.error("expected convolution(model, model)")
        self.step = integer(rest[0], "the step") if rest else 1
        if not 0 < self.step <= limits.STEP:
            raise call.error(f"the step must be between 1 and {limits.STEP}")
        self.parts = [build(model) for model in models if isinstance(model, Call)]
        self.build = build

    @cached_property
    def affordable_terms(self) -> int:  # type: ignore[override]
        return min(1_000, *(part.affordable_terms for part in self.parts))

    def _cheap_by_definition(self) -> int:
        return min(100, *(part.cheap_terms for part in self.parts))

    def expand(self, count: int, field: Field) -> Series:
        spread = [fmpq(0)] * count
        spread[:: self.step] = self.parts[0].terms(-(-count // self.step))
        return field.series(
            series.exact(series.multiply(QQ.series(spread), self.parts[1].exact(count), count))
        )

    def closure(self, operators: Sequence[Rows]) -> Rows:
        return closure.product_annihilator(
            conversions.inflate_ode(operators[0], self.step, 0), operators[1]
        )

    def __reduce__(self) -> tuple[object, ...]:
        return self.build, (self.call,)


def as_convolutions(definition: Definition) -> Definition:
    """For a formula that is one sum. Raises NoProof or FormulaError if it has another form."""
    body, k, (low, high) = trees.binding(definition.formula)
    rational = Fractions.in_variables(["n", k])
    start, ends = integer_form(rational, low), ranges.upper_bounds(high, rational)
    if len(ends) != 1:
        raise NoProof(_NO_FORM)
    if ranges.slope(start, 0):
        return _from_a_fixed_start(definition, start, ends[0])
    first = int(ranges.constant(start))
    if (
        not ranges.slope(ends[0], 0)
        and (last := int(ranges.constant(ends[0]).floor())) < first + 40
    ):
        each = ({k: trees.fraction(fmpq(j), body.at)} for j in range(first, last + 1))
        text = " + ".join(["0", *(f"({trees.substituted(body, at)})" for at in each)])
        return definition.rewritten(parse_formula(text))
    if ranges.slope(ends[0], 0) <= 0:
        raise NoProof(_NO_FORM)
    return _Splitter(definition, k, ranges.Span(1, start, ends)).rewritten(body)


def _from_a_fixed_start(definition: Definition, start: Fraction, end: Fraction) -> Definition:
    body, k, (low, high) = trees.binding(definition.formula)
    first, length = definition.first, (end - start + 1) * end.denominator
    if ranges.slope(start, 0) < 0 or not ranges.is_nonnegative(length, [], 0, first):
        raise NoProof(_NO_FORM)
    origin = ranges.constant(start) + ranges.slope(start, 0) * first
    text = f"sum({body}, {k}={origin}..{high}) - sum({body}, {k}={origin}..({low}) - 1)"
    return definition.rewritten(parse_formula(text))


class _Splitter:
    def __init__(self, definition: Definition, k: str, span: ranges.Span):
        self.definition, self.k, self.span = definition, k, span
        self.rational = Fractions.in_variables(["n", k])
        ratio = ranges.slope(span.highs[0], 0)
        self.limit = int(ratio.p), int(ratio.q)

    def rewritten(self, body: Node) -> Definition:
        terms = [text for monomial in self._monomials(body) for text in self._terms(monomial)]
        return self.definition.rewritten(parse_formula(" + ".join(["0", *terms])))

    def _directions(self, node: Node) -> set[Direction]:
        """Of its largest linear parts."""
        names = list(dict.fromkeys(["n", self.k, *syntax.names(node)]))
        try:
            form = ranges.linear(node, Fractions.in_variables(names))
        except FormulaError:
            return set().union(*map(self._directions, node.children))
        a, b = (int(ranges.slope(form * form.denominator, i)) for i in (0, 1))
        common = math.gcd(a, b) * (1 if (a, -b) > (0, 0) else -1)
        return {(a // common, -b // common)} if common else set()

    def _is_polynomial(self, node: Node) -> bool:
        try:
            return not trees.divides_by_a_name(node) and bool(self.rational(node))
        except FormulaError:
            return False

    def _monomials(self, node: Node, power: int = 1) -> list[Monomial]:
        directions = self._directions(node)
        match node:
            case Power(children=(base, exponent)) if syntax.names(exponent) and not syntax.names(
                base
            ):
                if number(base) and len(directions) == 1 and directions - {_IN_N, _IN_K}:
                    in_k = ranges.slope(integer_form(self.rational, exponent), 1)
                    texts = (
                        f"({base})^(({in_k})*{self.k})",
                        f"({base})^({exponent} - ({in_k})*{self.k})",
                    )
                    return [[(parse_formula(text), power) for text in texts]]
            case Product() | Power() if (
                len(factors := trees.factors(node)) > 1 or factors[0][0] != node
            ):
                return self._multiplied([self._monomials(x, e * power) for x, e in factors])
        if len(directions) < 2 or (power > 0 and self._is_polynomial(node)):
            return [[(node, power)]]
        if isinstance(node, Sum) and 0 < power <= _MAX_MONOMIALS:
            minus = [(trees.fraction(fmpq(-1), node.at), 1)]
            signed = zip(node.children, node.negated, strict=True)
            terms = [m + minus * sign for x, sign in signed for m in self._monomials(x)]
            return self._multiplied([terms] * power)
        if isinstance(node, Call) and node.name == "binomial":
            top, bottom = node.children
            integer_form(self.rational, bottom)
            if ranges.is_nonnegative(
                integer_form(self.rational, top), [self.span], 0, self.definition.first
            ):
                parts = f"({top})!", f"({bottom})!", f"(({top}) - ({bottom}))!"
                return [list(zip(map(parse_formula, parts), (power, -power, -power), strict=True))]
        raise NoProof(_NO_FORM)

    @staticmethod
    def _multiplied(sums: list[list[Monomial]]) -> list[Monomial]:
        if math.prod(map(len, sums)) > _MAX_MONOMIALS:
            raise NoProof(f"multiplied out, the term has more than {_MAX_MONOMIALS} parts")
        return [list(itertools.chain(*choice)) for choice in itertools.product(*sums)]

    def _terms(self, monomial: Monomial) -> Iterator[str]:
        groups: dict[Direction, Monomial] = {_IN_N: [], _IN_K: []}
        mixed = self.rational.number(fmpq(1))
        for node, power in monomial:
            directions = self._directions(node) or {_IN_N}
            if power > 0 and self._is_polynomial(node) and directions not in ({_IN_N}, {_IN_K}):
                mixed *= self.rational(node) ** power
            else:
                groups.setdefault(directions.pop(), []).append((node, power))
        w, u = groups.pop(_IN_N), groups.pop(_IN_K)
        if len(groups) > 1 or min(min(groups, default=(1, 1))) <= 0:
            raise NoProof(_NO_FORM)
        (a, b), v = groups.popitem() if groups else (self.limit, [])
        least, first = self._least_argument(a, b, v), int(ranges.constant(self.span.low))
        x = pow(a, -1, b)
        along = {"n": f"({x})*(n + ({least}))", self.k: f"({(a * x - 1) // b})*(n + ({least}))"}
        right = self._model(v, along)
        for degree, factor in enumerate(coefficients_in(mixed.numerator)):
            if not factor.is_zero():
                scale = parse_formula(multivariate(factor, ["n", self.k]))
                left = self._model([*u, (scale, 1)], {"n": "0", self.k: f"n + ({first})"})
                self.definition, name = self.definition.bind(f"convolution({left}, {right}, {b})")
                outside = trees.substituted(_product(w), {self.k: parse_formula("0")})
                index = f"{a}*n - ({b * first + least})"
                yield f"n^{degree}*({outside})*{name}({index})/{mixed.denominator}"

    def _least_argument(self, a: int, b: int, v: Monomial) -> int:
        """The least a n - b k that counts: by the limit, or since v is zero below it."""
        if (a, b) == self.limit:
            return int((-b * ranges.constant(self.span.highs[0])).ceil())
        vanishing = [
            node.children[0]
            for node, power in v
            if (self.definition.is_sequence(node) and power > 0)
            or (isinstance(node, Factorial) and not node.double and power < 0)
        ]
        if len(vanishing) == len(v):
            for form in (integer_form(self.rational, index) for index in vanishing):
                if (multiple := ranges.slope(form, 0) / a) > 0:
                    least = int((-ranges.constant(form) / multiple).ceil())
                    room = self.span.highs[0] - (self.rational.meanings["n"] * a - least) / b
                    if ranges.is_nonnegative(room * room.denominator, [], 0, self.definition.first):
                        return least
        raise NoProof(_NO_FORM)

    def _model(self, monomial: Monomial, values: dict[str, str]) -> Call:
        given = {name: parse_formula(text) for name, text in values.items()}
        return self.definition.variant(trees.substituted(_product(monomial), given))


def _product(monomial: Monomial) -> Node:
    return parse_formula(trees.product_text(monomial))
