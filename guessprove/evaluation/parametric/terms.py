"""A formula in n and parameters: its value at one n, and its place in a closure."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.operators.values import Singular
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Recurrence, Shifts
from guessprove.algebra.parametric.ring import GENERATORS, ONE, RING, ZERO, K, N
from guessprove.algebra.polynomials.fractions import Fraction, constant_term
from guessprove.algebra.sums.terms import Term, is_integer
from guessprove.evaluation import atoms
from guessprove.evaluation.pointwise import Compiled, Indices, Pointwise, undefined
from guessprove.evaluation.rational import Fractions
from guessprove.evaluation.summands import summands
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Name, Node, Power, Product, Sum

_NO_PARAMETER = (
    "a parameter may stand in a base, or in the first argument of binomial or pochhammer, but not"
    " here"
)


class Values:
    """What has no parameter and no sequence in it means what it does over Q."""

    def __init__(
        self, parameters: Sequence[str], sequences: Mapping[str, Callable[[int], Fraction]]
    ):
        self.parameters, self.sequences = ring.named(parameters), sequences
        self.arithmetic = Fractions(RING, self.parameters)

    def function(self, formula: Node) -> Callable[[int], Fraction]:
        """It raises Undefined."""
        compiled = self._finite(formula, ("n",))
        return lambda n: compiled({"n": fmpq(n)})

    def _is_number(self, node: Node) -> bool:
        return not any(
            part.name in (self.sequences if isinstance(part, Call) else self.parameters)
            for part in node.walk()
            if isinstance(part, syntax.Symbol)
        )

    def _number(self, node: Node, scope: tuple[str, ...]) -> Callable[[Indices], fmpq]:
        if not self._is_number(node):
            raise node.error(_NO_PARAMETER)
        return Pointwise({}).finite(node, scope)

    def _whole(self, node: Node, scope: tuple[str, ...]) -> Callable[[Indices], int]:
        number = self._number(node, scope)

        def whole(indices: Indices) -> int:
            if (value := number(indices)).q != 1:
                raise undefined(node, indices, "it is not an integer")
            limits.require(abs(int(value.p)), limits.EXPONENT, "with parameters, an argument")
            return int(value.p)

        return whole

    def _finite(self, node: Node, scope: tuple[str, ...]) -> Callable[[Indices], Fraction]:
        if self._is_number(node):
            number = self._number(node, scope)
            return lambda at: Fraction.constant(RING, number(at))
        compute = self._operation(node, scope)

        def guarded(indices: Indices) -> Fraction:
            try:
                return ring.within_limits(compute(indices))
            except ZeroDivisionError:
                raise undefined(node, indices, "it divides by zero") from None

        return guarded

    def _operation(self, node: Node, scope: tuple[str, ...]) -> Callable[[Indices], Fraction]:
        match node:
            case Name():
                value = self.arithmetic(node)
                return lambda _: value
            case Sum():
                parts = [self._finite(child, scope) for child in node.children]
                signed = list(zip(parts, node.negated, strict=True))
                return lambda at: ring.total(-f(at) if minus else f(at) for f, minus in signed)
            case Product():
                pairs = zip(node.children, node.divides, strict=True)
                factors = [self._factor(child, scope, over) for child, over in pairs]
                return lambda at: math.prod((factor(at) for factor in factors), start=ONE)
            case Power():
                base = self._finite(node.children[0], scope)
                exponent = self._whole(node.children[1], scope)
                return lambda at: self.arithmetic.raise_to(base(at), exponent(at), node)
            case Call(name="sum" | "product"):
                return self._bound(node, scope)
            case Call(name="binomial" | "pochhammer", children=(x, m)):
                function = _binomial if node.name == "binomial" else ring.rising
                first, count = self._finite(x, scope), self._whole(m, scope)
                return lambda at: function(first(at), count(at))
            case Call(children=(argument,)) if node.name in self.sequences:
                term, index = self.sequences[node.name], self._whole(argument, scope)
                return lambda at: term(k) if (k := index(at)) >= 0 else ZERO
        raise node.error(_NO_PARAMETER)

    def _factor(
        self, node: Node, scope: tuple[str, ...], divides: bool
    ) -> Callable[[Indices], Fraction]:
        if not (divides and self._is_number(node)):
            factor = self._finite(node, scope)
            return lambda at: factor(at) ** (-1 if divides else 1)
        divisor: Compiled = Pointwise({}).compiled(node, scope)
        return lambda at: ZERO if (value := divisor(at)) is Singular.POLE else ONE / value

    def _bound(self, node: Call, scope: tuple[str, ...]) -> Callable[[Indices], Fraction]:
        body, name, ends = trees.binding(node)
        if name in (*scope, *self.parameters):
            raise node.error(f"{name} has a meaning already; use another letter here")
        low, high = (self._number(end, scope) for end in ends)
        term = self._finite(body, (*scope, name))

        def total(indices: Indices) -> Fraction:
            first, last = int(low(indices).ceil()), int(high(indices).floor())
            limits.require(last - first, limits.EXPONENT, "with parameters, the length of a sum")
            found = (term(indices | {name: fmpq(k)}) for k in range(first, last + 1))
            return ring.total(found) if node.name == "sum" else math.prod(found, start=ONE)

        return total


def _binomial(top: Fraction, count: int) -> Fraction:
    return ring.rising(top - count + 1, count) / math.factorial(count) if count >= 0 else ZERO


def hypergeometric_terms(formula: Node, index: str, parameters: Sequence[str]) -> list[Term]:
    variables = {"n": GENERATORS[N], index: GENERATORS[K]}
    return summands(formula, index, Fractions(RING, ring.named(parameters) | variables))


class InSymbols(Fractions):
    """The formula for n >= `shifts.settled`. Each term of a sequence, or sum, is a `part`."""

    wanted = "a polynomial in terms and hypergeometric terms"

    def __init__(
        self,
        parameters: Sequence[str],
        shifts: Shifts,
        names: Collection[str],
        part: Callable[[Call], Fraction],
    ):
        super().__init__(RING, {})
        self.parameters, self.shifts, self.names, self.part = parameters, shifts, names, part
        self._symbols: dict[object, Fraction] = {}

    def _is_closed(self, node: Node) -> bool:
        return not any(isinstance(x, Call) and x.name in self.names for x in node.walk())

    def __call__(self, node: Node) -> Fraction:
        if self._is_closed(node):
            return ring.total(map(self._closed, hypergeometric_terms(node, "", self.parameters)))
        if isinstance(node, Call) and node.name in self.names:
            return self.part(node)
        return super().__call__(node)

    def _product(self, node: Product) -> Fraction:
        """The closed factors stay together, since only together they may be defined."""
        pairs = list(zip(node.children, node.divides, strict=True))
        closed: list[tuple[Node, bool]] = [(syntax.Number(node.at, (), fmpq(1)), False)]
        closed += [pair for pair in pairs if self._is_closed(pair[0])]
        children, divides = zip(*closed, strict=True)
        total = self(replace(node, children=children, divides=divides))
        for child, over in (pair for pair in pairs if not self._is_closed(pair[0])):
            total = self.multiply(total, self.raise_to(self(child), 1 - 2 * over, child), child)
        return total

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        base = self.shifts.reciprocal(value) if exponent < 0 else value
        return super().raise_to(base, abs(exponent), node)

    def _closed(self, term: Term) -> Fraction:
        """Past every change of sign, it is always zero, always undefined, or never either."""
        settled = self.shifts.settled
        for divisor in term.all_divisors():
            settled = ring.past_roots(divisor.rational.numerator, settled)
        for argument, _ in (x for part in (term, *term.all_divisors()) for x in part.gammas()):
            if is_integer(argument) and (slope := constant_term(argument.numerator.derivative(N))):
                root = fmpq(-constant_term(argument.numerator), slope)
                settled = max(settled, int(root.floor()) + 2)
        self.shifts.settled = settled
        if not term.atoms and term.ratios[0] == ONE:
            return term.rational
        if (key := (term.ratios, term.atoms)) not in self._symbols:
            n, k = RING.gen(N), RING.gen(K)
            ratio = term.quotient((n, k), (n + 1, k))
            recurrence = Recurrence([-ratio.numerator, ratio.denominator], settled)
            self._symbols[key] = self.shifts.sequence(recurrence)(0)
        return term.rational * self._symbols[key]


def terms_in(
    formula: Node,
    shifts: Shifts,
    recurrence: Callable[[str], Recurrence],
    values: Mapping[str, Callable[[int], Fraction]],
) -> dict[Node, Fraction]:
    """Each term of one of these sequences that the formula has, as a form in symbols."""
    calls = [node for node in formula.walk() if isinstance(node, Call) and node.name in values]
    indices = [(call, *atoms.read_index(call)) for call in calls]
    found: dict[Node, Fraction] = {}
    sequences: dict[tuple[str, int], Callable[[int], Fraction]] = {}
    for call, slope, shift in sorted(indices, key=lambda index: index[2]):
        if not slope:
            found[call] = values[call.name](shift) if shift >= 0 else ZERO
            continue
        if (call.name, slope) not in sequences:
            sequences[call.name, slope] = shifts.sequence(recurrence(call.name), slope, shift)
        found[call] = sequences[call.name, slope](shift)
    return found


def divisors(formula: Node, parameters: Sequence[str], sequences: Collection[str]) -> list[str]:
    """The factors by which it divides, with a parameter or a term of a sequence in them."""
    found: list[Node] = []
    for node in formula.walk():
        if isinstance(node, Product):
            found += [x for x, over in zip(node.children, node.divides, strict=True) if over]
        elif isinstance(node, Power) and "-" in str(node.children[1]):
            found.append(node.children[0])
        elif getattr(node, "name", "") == "pochhammer" and _may_be_negative(node.children[-1]):
            first, count = node.children
            found.append(parse_formula(f"pochhammer(({first}) + ({count}), -({count}))"))
    factors = (factor for node in found for factor, _ in trees.factors(node))
    names = {*parameters, *sequences}
    return [str(x) for x in factors if any(getattr(part, "name", "") in names for part in x.walk())]


def _may_be_negative(count: Node) -> bool:
    """But for a difference of indices, such as n - k."""
    terms = trees.signed_terms(count)
    return any(sign < 0 and (len(terms) == 1 or not syntax.names(x)) for sign, x in terms)
