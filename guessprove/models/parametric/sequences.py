"""formula(f, start=[...], b=MODEL) and recurrence(equation, start=[...]), with parameters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpz_mpoly

from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Recurrence, Shifts
from guessprove.algebra.parametric.ring import GENERATORS, ONE, RING, SYMBOLS, ZERO, K, N
from guessprove.algebra.parametric.streams import Stream
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.sums.terms import Term
from guessprove.errors import NoProof
from guessprove.evaluation import atoms
from guessprove.evaluation.parametric.terms import (
    InSymbols,
    Values,
    divisors,
    hypergeometric_terms,
    terms_in,
)
from guessprove.evaluation.pointwise import RESERVED
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Equation, Name, Node
from guessprove.models.arguments import only_formula, split_arguments
from guessprove.models.formulas import ranges
from guessprove.models.parametric.base import Family, excluded_by

Builder = Callable[[Node, Sequence[str]], Family]

_CHECKED_TERMS = 3


@dataclass(frozen=True)
class Summand:
    """A hypergeometric term, over the k at which no bound is negative."""

    call: Call
    term: Term
    bounds: Sequence[fmpz_mpoly]


class Sequential(Family):
    """After `start`, each term a(n + highest) is the one that makes `residual` zero."""

    def __init__(self, call: Call, parameters: Sequence[str], build: Builder):
        super().__init__(call, parameters)
        keys = [str(x.children[0]) for x in call.children[1:] if isinstance(x, Equation)]
        taken = {*RESERVED, *parameters, "a", "n"}
        positional, named = split_arguments(call, [key for key in keys if key not in taken])
        self.formula = only_formula(call, positional, f"{call.name}(..., start=[...])")
        self.start = self.scalars(named.pop("start", None))
        self.parts = {name: build(node, parameters) for name, node in named.items()}
        self._others = {name: part.term for name, part in self.parts.items()}
        self._trial, self._index = ZERO, 0
        self._value = Values(parameters, {"a": self._earlier} | self._others)
        self.series = self._defined = Stream(0, self._term)
        if call.name == "formula":
            own = Call(call.at, (Name(call.at, (), "n"),), "a")
            self.residual, self.highest = syntax.difference(own, self.formula), 0
            self._function = self._value.function(self.formula)
        else:
            self.residual = syntax.residual(self.formula)
            self._function = self._value.function(self.residual)
            self.highest = max(self._shifts.values(), default=0)
            self._require_linear()
        self.terms(len(self.start) + _CHECKED_TERMS)

    @cached_property
    def _shifts(self) -> dict[Node, int]:
        calls = (x for x in self.residual.walk() if isinstance(x, Call) and x.name == "a")
        indices = {call: atoms.read_index(call) for call in calls}
        for call in (call for call, (slope, _) in indices.items() if slope != 1):
            raise call.error("the recurrence must be linear in a(n), a(n-1), ...")
        return {call: shift for call, (_, shift) in indices.items()}

    def _require_linear(self) -> None:
        """In its last term, so that two trials determine that."""

        def degree(node: Node) -> int:
            if node in self._shifts:
                return int(self._shifts[node] == self.highest)
            degrees = list(map(degree, node.children))
            if isinstance(node, syntax.Sum) or not any(degrees):
                return max(degrees, default=0)
            is_factor = (
                isinstance(node, syntax.Product) and not node.divides[degrees.index(max(degrees))]
            )
            return sum(degrees) if is_factor else 2

        if degree(self.residual) != 1:
            raise self.formula.error("the recurrence must be linear in its last term")

    def _earlier(self, index: int) -> Fraction:
        if index < self._index:
            return self._defined[index]
        if index > self._index or self.call.name == "formula":
            raise self.formula.error(f"a({index}) is no earlier term; give more first terms")
        return self._trial

    def _term(self, index: int) -> Fraction:
        self._index = index
        if index < len(self.start):
            return self.start[index]
        if self.call.name == "formula":
            return self._function(index)
        values = []
        for self._trial in (ZERO, ONE):
            values.append(self._function(index - self.highest))
        if values[0] == values[1]:
            raise self.formula.error(
                f"the recurrence does not determine a({index}); give it too, in start=[...]"
            )
        return values[0] / (values[0] - values[1])

    def excluded(self) -> list[str]:
        found = excluded_by(self.divisors, self.parameters) + divisors(
            self.formula, self.parameters, ["a", *self.parts]
        )
        found += [text for part in self.parts.values() for text in part.excluded()]
        return list(dict.fromkeys([*found, *self._leading_factors()]))

    def _leading_factors(self) -> list[str]:
        """Of the coefficient of the last term of a recurrence."""
        if self.call.name == "formula":
            return []

        def at(value: int) -> Node:
            number = syntax.Number(0, (), fmpq(value))
            last = [call for call, shift in self._shifts.items() if shift == self.highest]
            parts = (x for x in trees.signed_terms(self.residual) if set(x[1].walk()) & set(last))
            signs, terms = zip(*parts, strict=True)
            own = syntax.Sum(0, terms, tuple(sign < 0 for sign in signs))
            return trees.rewritten(own, lambda x: number if x in last else None)

        slope = syntax.difference(at(1), at(0))
        try:
            value = Fractions(RING, ring.named(self.parameters) | {"n": GENERATORS[N]})(slope)
        except syntax.FormulaError:
            return [str(slope)] * bool(set(syntax.names(slope)) & set(self.parameters))
        return excluded_by([value], self.parameters)

    @cached_property
    def summands(self) -> list[Summand]:
        n, index = GENERATORS[N], GENERATORS[K]
        found = []
        for call in dict.fromkeys(x for x in self.residual.walk() if trees.is_binder(x)):
            body, k, ends = trees.binding(call)
            assert isinstance(call, Call)
            if call.name != "sum":
                raise NoProof("with parameters, a product is proved only as a Pochhammer symbol")
            rational = Fractions(RING, {"n": n, k: index})
            forms = [index - integer_form(rational, ends[0])]
            forms += [end - index for end in ranges.upper_bounds(ends[1], rational)]
            terms = hypergeometric_terms(body, k, self.parameters)
            found += [Summand(call, term, [form.numerator for form in forms]) for term in terms]
        return found

    def closure(self, of_sums: Sequence[Recurrence], of_parts: Sequence[Recurrence]) -> Recurrence:
        """The residual is L(a) + forcing, so L and then the forcing's annihilator give 0."""
        shifts, known = Shifts(), dict(zip(self.parts, of_parts, strict=True))
        forms = terms_in(self.residual, shifts, known.__getitem__, self._others)
        for summand, recurrence in zip(self.summands, of_sums, strict=True):
            forms[summand.call] = forms.get(summand.call, ZERO) + shifts.sequence(recurrence)(0)
        lowest, highest = min(self._shifts.values()), max(self._shifts.values())
        symbols = {shift: shifts.symbol() for shift in set(self._shifts.values())}
        forms |= {call: GENERATORS[symbols[shift]] for call, shift in self._shifts.items()}
        read = InSymbols(self.parameters, shifts, ("a", "sum", *self.parts), forms.__getitem__)
        polynomial = (value := read(self.residual)).numerator
        if ring.involves(value.denominator, SYMBOLS):
            raise NoProof(
                "with parameters, a formula that divides by a term or a sum is not proved"
            )
        rows = [
            polynomial.derivative(symbols[shift]) if shift in symbols else ZERO.numerator
            for shift in range(lowest, highest + 1)
        ]
        if highest != self.highest or not rows[-1] or any(ring.involves(r, SYMBOLS) for r in rows):
            raise NoProof("the recurrence is not linear, with coefficients rational in n")
        forcing = Fraction.of(polynomial.subs(dict.fromkeys(symbols.values(), 0)))
        shifts.settled = max(shifts.settled, len(self.start) - highest, -lowest)
        whole = shifts.recurrence(forcing).after(rows)
        return Recurrence([ring.shifted(row, -lowest) for row in whole.rows], whole.start + lowest)
