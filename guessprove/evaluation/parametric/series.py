"""A formula in t, parameters and unknown series: its expansion, and exact equations for it."""

from collections.abc import Callable, Mapping, Sequence

from flint import fmpq, fmpz_mpoly

from guessprove.algebra.algebraic.radicals import Surd
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Derivatives
from guessprove.algebra.parametric.ring import GENERATORS, ONE, RING, SYMBOLS, T
from guessprove.algebra.parametric.streams import Stream
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.evaluation.derivatives import derivative
from guessprove.evaluation.evaluator import Evaluator, only_argument
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax
from guessprove.language.syntax import Call, Name, Node, Power


def is_transcendental(node: Node) -> bool:
    """Whether this very node is an exponential, a logarithm, or a power with a parameter."""
    if isinstance(node, Power):
        return bool(syntax.names(node.children[1]))
    return isinstance(node, Call) and node.name in ("exp", "log")


def _exponent(node: Power, parameters: Sequence[str]) -> Fraction:
    return Fractions(RING, ring.named(parameters))(node.children[1])


class Expansions(Evaluator[Stream]):
    """`divisors` are the first coefficients of all that it has divided by."""

    wanted = "a series with parameters"

    def __init__(self, parameters: Sequence[str], unknowns: Mapping[str, Stream]):
        self.parameters, self.unknowns = parameters, unknowns
        self.rational = Fractions(RING, {"t": GENERATORS[T]} | ring.named(parameters))
        self.divisors: list[Fraction] = []

    def __call__(self, node: Node) -> Stream:
        if (found := derivative(node, tuple(self.unknowns))) is None:
            return super().__call__(node)
        series = self.unknowns[found[0]]
        for _ in range(found[1]):
            series = series.derivative()
        return series

    def number(self, value: fmpq) -> Stream:
        return Stream.listed([ONE * value])

    def name(self, node: Name) -> Stream:
        return Stream.of(self.rational(node))

    def raise_to(self, value: Stream, exponent: int, node: Node) -> Stream:
        self.divisors += [value[value.valuation]] if exponent < 0 else []
        return value**exponent

    def root(self, value: Stream, index: int, node: Node) -> Stream:
        try:
            first = ring.as_number(value[value.valuation])
        except ZeroDivisionError:
            first = None
        scale = first and Surd(abs(first), index).rational()
        if not first or not scale or value.valuation % index or (first < 0 and index % 2 == 0):
            raise node.error(
                "with parameters, a radicand must start with a number that has a rational root"
            )
        signed = scale if first > 0 else -scale
        return (
            value.unit_to(ONE / index)
            .mapped(lambda c: c * signed)
            .shifted(value.valuation // index)
        )

    def power(self, node: Power) -> Stream:
        if not is_transcendental(node):
            return super().power(node)
        return self._starting(node.children[0], 1).unit_to(_exponent(node, self.parameters))

    def call(self, node: Call) -> Stream:
        if node.name == "exp":
            return self._starting(only_argument(node), 0).exp()
        if node.name == "log":
            value = self._starting(only_argument(node), 1)
            return (value.derivative() * value**-1).integral()
        return super().call(node)

    def _starting(self, node: Node, constant: int) -> Stream:
        value = self(node)
        if not value.is_power_series or value[0] != ONE * constant:
            raise node.error(f"this must be {constant} at t = 0")
        return value


class InSymbols(Fractions):
    """With a symbol for each radical, exponential, logarithm, and power with a parameter.

    `relations` hold for the radicals. Each `unknown` gives its derivative of any order.
    """

    wanted = "a series with parameters"

    def __init__(
        self,
        parameters: Sequence[str],
        unknowns: Mapping[str, Callable[[int], Fraction]],
        closure: Derivatives,
    ):
        super().__init__(RING, {"t": GENERATORS[T]} | ring.named(parameters))
        self.parameters, self.unknowns, self.closure = parameters, unknowns, closure
        self.relations: list[fmpz_mpoly] = []
        # Whether the symbols have derivatives that are linear in them, as closure needs.
        self.is_linear = True
        self._symbols: dict[tuple[Fraction, object], Fraction] = {}

    def __call__(self, node: Node) -> Fraction:
        found = derivative(node, tuple(self.unknowns))
        return self.unknowns[found[0]](found[1]) if found else super().__call__(node)

    def root(self, value: Fraction, index: int, node: Node) -> Fraction:
        symbol = self._raised(value, ONE / index)
        if (relation := (symbol**index - value).numerator) not in self.relations:
            self.relations.append(relation)
        return symbol

    def power(self, node: Power) -> Fraction:
        if not is_transcendental(node):
            return super().power(node)
        return self._raised(self(node.children[0]), _exponent(node, self.parameters))

    def call(self, node: Call) -> Fraction:
        if not is_transcendental(node):
            return super().call(node)
        value = self(only_argument(node))
        if node.name == "exp":
            return self._symbol(value, "exp", lambda own: own * value.derivative(T))
        return self._symbol(value, "log", lambda _: value.derivative(T) / value)

    def _raised(self, base: Fraction, exponent: Fraction) -> Fraction:
        return self._symbol(base, exponent, lambda own: own * exponent * base.derivative(T) / base)

    def _symbol(
        self, argument: Fraction, function: object, slope: Callable[[Fraction], Fraction]
    ) -> Fraction:
        if (argument, function) not in self._symbols:
            self._symbols[argument, function] = own = GENERATORS[symbol := self.closure.symbol()]
            self.closure.images[symbol] = slope(own)
            self.is_linear &= not ring.involves(argument, (ring.Y, *SYMBOLS))
        return self._symbols[argument, function]
