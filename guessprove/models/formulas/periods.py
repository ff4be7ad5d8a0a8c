"""The generating function of a nested binomial sum, as a constant term (Bostan, Lairez and Salvy).

For all integers, binomial(m, k) is the constant term of (1 + z)^m / z^k, and that of z^-m / (1 - z)
is 1 if m >= 0 and else 0. So each sum is geometric. With the second for its upper limit it runs to
infinity, and converges since each new variable is smaller than all before it. If it is plain that
its range is never reversed, it may be `finite` instead, with fewer variables but more poles.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass

from flint import fmpq, fmpz_mpoly_ctx

from guessprove import limits
from guessprove.algebra.integrals.integrand import has_rational_residue, rational_residue, reordered
from guessprove.algebra.polynomials.fractions import Fraction, degree_in
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import Evaluator, number
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Factorial, Name, Node, Power, Product, Sum
from guessprove.models.formulas import ranges

_MAX_TERMS = 200


@dataclass(frozen=True)
class _Terms:
    """Each term is a coefficient, polynomial in the indices, times a base to each index."""

    terms: dict[tuple[Fraction, ...], Fraction]

    def __neg__(self) -> _Terms:
        return _Terms({bases: -c for bases, c in self.terms.items()})


def require_binomial(formula: Node, first: int) -> None:
    """Raises FormulaError or NoProof for a sum of another kind."""
    _reader(formula, first, finite=False)(formula)


def _reader(formula: Node, first: int, *, finite: bool) -> _Reader:
    bound = (trees.binding(node)[1] for node in formula.walk() if trees.is_binder(node))
    return _Reader(["n", *dict.fromkeys(bound)], first, finite)


def generating_function(formula: Node, first: int, *, finite: bool) -> Fraction:
    """Of the terms from n = `first` on, in variables that end with t."""
    reader = _reader(formula, first, finite=finite)
    t = Fraction.of(reader.rational.context.gens()[-1])
    terms = reader.multiply(
        reader(formula), reader.raised(t, reader.rational.meanings["n"]), formula
    )
    count, total = len(reader.indices), None
    kept = [*range(count, count + max(reader.used, 1)), t.context.nvars() - 1]
    for term in terms.terms.items():
        [piece] = reader.summed(
            _Terms(dict([term])), 0, t * 0 + first, None, formula
        ).terms.values()
        piece = reordered(piece, kept)
        for position in sorted(reader.auxiliary, reverse=True) if finite else ():
            piece = _without(piece, position)
        total = piece if total is None else reader.rational.add(total, piece, formula)
    assert total is not None
    return reordered(
        total, [i for i in range(len(kept)) if total.involves(i) or i in (0, len(kept) - 1)]
    )


def _without(function: Fraction, position: int) -> Fraction:
    """Its constant term in one variable, if that is rational. The sum of the pieces stays small."""
    variables = list(map(Fraction.of, function.context.gens()))
    integrand = function / variables.pop(position)
    if not (function.involves(position) and has_rational_residue(integrand, position)):
        return function
    return rational_residue(integrand, position).substitute(variables)


class _Reader(Evaluator[_Terms]):
    """The variables are the indices, the z, and t. So far, `used` of the z are taken."""

    wanted = "a binomial sum"

    def __init__(self, indices: list[str], first: int, finite: bool):
        context = fmpz_mpoly_ctx.get(("x", len(indices) + limits.VARIABLES + 1))
        self.variables = list(map(Fraction.of, context.gens()))
        self.rational = Fractions(context, dict(zip(indices, self.variables, strict=False)))
        self.indices, self.first, self.finite, self.used = indices, first, finite, 0
        self.one = self.rational.number(fmpq(1))
        self.spans: list[ranges.Span] = []
        # The z that only say whether a form is negative.
        self.auxiliary: set[int] = set()

    def _plain(self, value: Fraction) -> _Terms:
        return _Terms({(self.one,) * len(self.indices): value})

    def _fresh(self) -> Fraction:
        self.used += 1
        if self.used > limits.VARIABLES:
            raise NoProof(f"as an integral, the sum has more than {limits.VARIABLES} variables")
        return self.variables[len(self.indices) + self.used - 1]

    def raised(self, base: Fraction, form: Fraction) -> _Terms:
        bases = tuple(base ** int(ranges.slope(form, i)) for i in range(len(self.indices)))
        return _Terms({bases: base ** int(ranges.constant(form))})

    def _coefficient(self, form: Fraction, z: Fraction, function: Fraction, node: Node) -> _Terms:
        return self.multiply(self._plain(function), self.raised(z, -form), node)

    def _auxiliary(self) -> Fraction:
        self.auxiliary.add(self.used)
        return self._fresh()

    def _nonnegative(self, node: Node) -> Fraction:
        form = integer_form(self.rational, node)
        if not ranges.is_nonnegative(form, self.spans, 0, self.first):
            raise node.error(f"{str(node)[:40]} may be negative")
        return form

    def number(self, value: fmpq) -> _Terms:
        return self._plain(self.one * value)

    def name(self, node: Name) -> _Terms:
        return self._plain(self.rational(node))

    def call(self, node: Call) -> _Terms:
        match node.name, node.children:
            case "sum", _:
                return self._bound(node)
            case "binomial", (upper, lower):
                z, top = self._fresh(), integer_form(self.rational, upper)
                bottom = self.raised(z, -integer_form(self.rational, lower))
                return self.multiply(self.raised(z + 1, top), bottom, node)
            case "Catalan", (index,):
                z, form = self._fresh(), integer_form(self.rational, index)
                return self._coefficient(-form, (z + 1) ** 2 / z, -z + 1, node)
            case "Fibonacci" | "Lucas", (index,):
                z = self._fresh()
                top = z if node.name == "Fibonacci" else -z + 2
                return self._coefficient(self._nonnegative(index), z, top / (-z * z - z + 1), node)
            case "abs", (inner,):
                z, form = self._auxiliary(), ranges.linear(inner, self.rational)
                counting, whole = z / (-z + 1) ** 2 / form.denominator, form * form.denominator
                above, below = (self._coefficient(m, z, counting, node) for m in (whole, -whole))
                return self.add(above, below, node)
            case "min" | "max", (left, right):
                sign = "-" if node.name == "min" else "+"
                return self(
                    parse_formula(f"(({left}) + ({right}) {sign} abs(({left}) - ({right})))/2")
                )
        return super().call(node)

    def _bound(self, node: Call) -> _Terms:
        body, name, (low, high) = trees.binding(node)
        position, start = self.indices.index(name), integer_form(self.rational, low)
        self.spans.append(ranges.Span(position, start, ranges.upper_bounds(high, self.rational)))
        total = self(body)
        last, *others = ends = self.spans.pop().highs
        is_whole = self.finite and not others and last.denominator.is_one()
        if is_whole and ranges.is_nonnegative(last - start + 1, self.spans, 0, self.first):
            return self.summed(total, position, start, last + 1, node)
        for end in ends:
            z, room = self._auxiliary(), (end - self.variables[position]) * end.denominator
            total = self.multiply(total, self._coefficient(room, z, (-z + 1) ** -1, node), node)
        return self.summed(total, position, start, None, node)

    def summed(
        self, value: _Terms, position: int, start: Fraction, stop: Fraction | None, node: Node
    ) -> _Terms:
        """From `start` up to `stop` or to infinity."""
        total = _Terms({})
        for bases, c in value.terms.items():
            others = _Terms({(*bases[:position], self.one, *bases[position + 1 :]): self.one})
            part = self._tail(c, bases[position], position, start, node)
            if stop is not None:
                part = self.add(part, -self._tail(c, bases[position], position, stop, node), node)
            total = self.add(total, self.multiply(others, part, node), node)
        return total

    def _tail(
        self, c: Fraction, ratio: Fraction, position: int, start: Fraction, node: Node
    ) -> _Terms:
        """T with T(k) - T(k + 1) = c(k) ratio^k, at k = `start`, by Newton's differences of c."""
        origin, at, values = start * int(ratio != self.one), list(self.variables), []
        for j in range(max(degree_in(c.numerator, position), 0) + 1):
            at[position] = origin + j
            values.append(c.substitute(at))
        total, weight = self.one * 0, -start if ratio == self.one else (-ratio + 1) ** -1
        for j in range(len(values)):
            total += values[0] * weight
            weight *= (start - j - 1) / (j + 2) if ratio == self.one else ratio / (-ratio + 1)
            values = [b - a for a, b in itertools.pairwise(values)]
        return self.multiply(self._plain(total), self.raised(ratio, start), node)

    def _sum(self, node: Sum) -> _Terms:
        """Its terms share their variables."""
        total, before, most = _Terms({}), self.used, self.used
        for child, negated in zip(node.children, node.negated, strict=True):
            self.used = before
            value = self(child)
            total, most = self.add(total, -value if negated else value, node), max(most, self.used)
        self.used = most
        return total

    def _product(self, node: Product | Power) -> _Terms:
        """Each copy of a factor has its own variables."""
        factors = [(x, e // abs(e)) for x, e in trees.factors(node) for _ in range(min(abs(e), 99))]
        if len(factors) > 98:
            raise node.error("this product has too many factors")
        total = self.number(fmpq(1))
        for factor, sign in self._with_binomials(self._with_catalans(factors)):
            is_power = isinstance(factor, Power) and syntax.names(factor.children[1])
            if sign > 0:
                value = self(factor)
            elif is_power and number(factor.children[0]):
                value = self(parse_formula(f"(1/({factor.children[0]}))^({factor.children[1]})"))
            elif syntax.names(factor):
                raise factor.error(f"a nested sum divides by {str(factor)[:40]}")
            else:
                value = self.number(number(parse_formula(f"1/({factor})")))
            total = self.multiply(total, value, node)
        return total

    def _with_catalans(self, factors: list[tuple[Node, int]]) -> list[tuple[Node, int]]:
        """binomial(2m, m) / (m + 1) is Catalan(m), if m >= 0."""
        found = list(factors)
        for factor, divisor in itertools.product(factors, repeat=2):
            match factor, divisor:
                case (Call(name="binomial", children=(top, m)), 1), (Sum() as below, -1) if (
                    syntax.names(below)
                ):
                    gaps = (f"({top}) - 2*({m})", f"({below}) - ({m}) - 1")
                    is_free = factor in found and divisor in found
                    if is_free and all(self.rational(parse_formula(x)).is_zero() for x in gaps):
                        self._nonnegative(m)
                        found.remove(divisor)
                        found[found.index(factor)] = Call(m.at, (m,), "Catalan"), 1
        return found

    def _with_binomials(self, factors: list[tuple[Node, int]]) -> list[tuple[Node, int]]:
        """m! / (a! b! c!) is binomial(m, a) binomial(m - a, b), if m = a + b + c >= 0."""
        plain = [(x, e) for x, e in factors if not isinstance(x, Factorial) or x.double]
        tops, bottoms = (
            [x.children[0] for x, e in factors if e == sign and (x, e) not in plain]
            for sign in (1, -1)
        )
        for top in tops:
            form = self._nonnegative(top)
            choices = (
                c for size in range(1, 6) for c in itertools.combinations(bottoms[:12], size)
            )
            for choice in choices:
                if sum((integer_form(self.rational, x) for x in choice), -form).is_zero():
                    break
            else:
                raise top.error("the factorials of a nested sum do not make up binomials")
            for part in choice:
                bottoms.remove(part)
                plain += [(parse_formula(f"binomial({top}, {part})"), 1)] * (part is not choice[-1])
                top = syntax.difference(top, part)
        if bottoms:
            raise bottoms[0].error("the factorials of a nested sum do not make up binomials")
        return plain

    def power(self, node: Power) -> _Terms:
        base, exponent = node.children
        if trees.factors(node) != [(node, 1)]:
            return self._product(node)
        if value := number(base):
            return self.raised(self.one * value, integer_form(self.rational, exponent))
        return self.raised(self._fresh(), self._nonnegative(exponent))

    def add(self, left: _Terms, right: _Terms, node: Node) -> _Terms:
        return self._collected([*left.terms.items(), *right.terms.items()], node)

    def multiply(self, left: _Terms, right: _Terms, node: Node) -> _Terms:
        times = self.rational.multiply
        products = [
            (tuple(times(a, b, node) for a, b in zip(mine, theirs, strict=True)), times(c, d, node))
            for (mine, c), (theirs, d) in itertools.product(left.terms.items(), right.terms.items())
        ]
        return self._collected(products, node)

    def _collected(self, terms: list[tuple[tuple[Fraction, ...], Fraction]], node: Node) -> _Terms:
        found: dict[tuple[Fraction, ...], Fraction] = {}
        for bases, c in terms:
            found[bases] = self.rational.add(found[bases], c, node) if bases in found else c
        if len(found) > _MAX_TERMS:
            raise node.error(f"multiplied out, this has more than {_MAX_TERMS} terms")
        return _Terms(found)
