"""Formulas with no n in them as real or complex constants, and those with n as sums of its powers.

A decimal stands for any number within one unit of its last place. root(p, d) is the root of the
polynomial p in x that is nearest to d.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq, fmpz_poly

from guessprove import limits
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import acb, arb
from guessprove.algebra.numbers.constants import PI, Constant, E, sine
from guessprove.algebra.numbers.roots import Root
from guessprove.errors import NoProof
from guessprove.evaluation.evaluator import Evaluator, only_argument
from guessprove.evaluation.rational import polynomial_in
from guessprove.language import syntax
from guessprove.language.syntax import Call, Decimal, Factorial, Name, Node, Power

# The nonzero coefficient of each power of n.
Sums = dict[fmpq, Constant]

_ZERO, _HALF = Constant.of(0), fmpq(1, 2)
_NAMED: dict[str, Callable[[], Constant]] = {
    "Pi": lambda: Constant.atom(PI),
    "e": lambda: Constant.atom(E),
    "phi": lambda: (Constant.of(5) ** _HALF + 1) / 2,
    "I": lambda: Constant.of(Root.select(fmpz_poly([1, 0, 1]), lambda: acb(0, 1))),
    "EulerGamma": lambda: Constant.near(arb.const_euler),
}
# Those that are only evaluated, by the name of FLINT's method.
_NUMERIC = {name: name for name in ("tan", "sinh", "cosh", "tanh", "erf", "zeta")} | {
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "arcsinh": "asinh",
    "arctanh": "atanh",
    "LambertW": "lambertw",
}
_BESSEL = {"BesselI": "bessel_i", "BesselJ": "bessel_j"}
_PERIODIC = ("floor", "ceiling", "mod", "sin", "cos")


class Split(Exception):
    """The formula has one form on each class of n modulo `args[0]`."""


def _sine(angle: Constant, shift: fmpq) -> Constant:
    turns = (angle / Constant.atom(PI)).rational
    if turns is None:
        return Constant.near(lambda: (angle.ball() + arb.pi() * arb(shift)).sin())
    return sine(turns + shift)


def _rational(value: Constant) -> fmpq:
    if value.rational is None:
        raise NoProof("a floor or a remainder of an irrational number is not supported")
    return value.rational


_EXACT: dict[str, Callable[[Constant], Constant]] = {
    "exp": Constant.exp,
    "log": Constant.log,
    "Gamma": Constant.gamma,
    "factorial": lambda x: (x + 1).gamma(),
    "abs": lambda x: x * x.sign(),
    "sin": lambda x: _sine(x, fmpq(0)),
    "cos": lambda x: _sine(x, _HALF),
    "floor": lambda x: Constant.of(_rational(x).floor()),
    "ceiling": lambda x: Constant.of(_rational(x).ceil()),
}


class Constants(Evaluator[Constant]):
    wanted = "an asymptotic formula"

    @staticmethod
    def knows(function: str) -> bool:
        return function in (*_EXACT, *_NUMERIC, *_BESSEL, "mod")

    def __call__(self, node: Node) -> Constant:
        if not isinstance(node, Decimal):
            return super().__call__(node)
        value, unit = node.value, fmpq(1, 10) ** node.places
        return Constant.near(lambda: arb(value) + arb(0, arb(unit).upper()))

    def number(self, value: fmpq) -> Constant:
        return Constant.of(value)

    def name(self, node: Name) -> Constant:
        if str(node) not in _NAMED:
            raise node.error(
                f"'{str(node)[:40]}' is not defined; add 'where {node.name[:40]} = ...'"
            )
        return _NAMED[node.name]()

    def root(self, value: Constant, index: int, node: Node) -> Constant:
        is_negative = index % 2 and value.sign() < 0
        return -((-value) ** fmpq(1, index)) if is_negative else value ** fmpq(1, index)

    def power(self, node: Power) -> Constant:
        base, exponent = map(self, node.children)
        if abs(complex(exponent.ball())) > limits.EXPONENT:
            raise node.too_large(f"the exponent is past the limit of {limits.EXPONENT:,}")
        try:
            return exponent.exp() if str(node.children[0]) == "e" else base**exponent
        except ZeroDivisionError:
            raise node.error("division by zero") from None

    def factorial(self, node: Factorial) -> Constant:
        return (
            super().factorial(node)
            if node.double
            else self.applied("factorial", [self(node.children[0])], node)
        )

    def call(self, node: Call) -> Constant:
        if node.name == "root" and len(node.children) == 2:
            return Constant.of(self._nearest_root(*node.children))
        if not self.knows(node.name):
            return super().call(node)
        return self.applied(node.name, list(map(self, node.children)), node)

    @staticmethod
    def applied(name: str, values: list[Constant], node: Node) -> Constant:
        if len(values) != 1 + (name in (*_BESSEL, "mod")):
            raise node.error(f"{name} has another number of arguments")
        try:
            if name == "mod":
                top, bottom = map(_rational, values)
                return Constant.of(top - bottom * (top / bottom).floor())
            if name in _EXACT:
                return _EXACT[name](values[0])
        except ZeroDivisionError:
            raise node.error("this is undefined") from None
        method = (_NUMERIC | _BESSEL)[name]
        return Constant.near(
            lambda: getattr(values[-1].ball(), method)(*(v.ball() for v in values[:-1]))
        )

    def _nearest_root(self, formula: Node, near: Node) -> Root:
        polynomial = polynomial_in("x", formula, "this").numer()
        if not 0 < polynomial.degree() <= limits.NUMBER_DEGREE:
            raise formula.error(f"expected a polynomial of degree 1 to {limits.NUMBER_DEGREE}")
        with balls.bits(1024):
            centre = self(near).ball().mid()
            gaps = [(abs(root.ball() - centre), root) for root in Root.all_of(polynomial)]
            (least, nearest), *others = sorted(gaps, key=lambda pair: pair[0].mid())
            if not all(least * 2 < gap for gap, _ in others):
                raise near.error("no one root of the polynomial is clearly the nearest to this")
        return nearest


class _NoSum(Exception):
    pass


def linear(terms: Sums) -> tuple[Constant, Constant]:
    if not set(terms) <= {0, 1}:
        raise NoProof("an exponent or an argument in the formula is not linear in n")
    return terms.get(fmpq(1), _ZERO), terms.get(fmpq(0), _ZERO)


class PowerSums:
    """Exactly, with modulus * n + residue in the place of n."""

    def __init__(self, modulus: int, residue: int):
        self._n = _tidy({fmpq(1): Constant.of(modulus), fmpq(0): Constant.of(residue)})

    def attempt(self, node: Node) -> Sums | None:
        try:
            return self._value(node)
        except _NoSum:
            return None

    def _value(self, node: Node) -> Sums:
        if "n" not in syntax.names(node):
            return _tidy({fmpq(0): Constants()(node)})
        if isinstance(node, Name) and not node.primes:
            return self._n
        total: Sums = {} if isinstance(node, syntax.Sum) else {fmpq(0): Constant.of(1)}
        if isinstance(node, syntax.Sum):
            for child, negated in zip(node.children, node.negated, strict=True):
                for b, c in self._value(child).items():
                    total[b] = total.get(b, _ZERO) + (-c if negated else c)
        elif isinstance(node, syntax.Product):
            for child, divides in zip(node.children, node.divides, strict=True):
                factor = self._value(child)
                total = _product(total, _raised(factor, fmpq(-1), child) if divides else factor)
        elif isinstance(node, Power):
            return self._power(node)
        elif isinstance(node, Call) and node.name in ("sqrt", "cbrt"):
            return _raised(
                self._value(only_argument(node)), fmpq(1, 2 + (node.name == "cbrt")), node
            )
        elif isinstance(node, Call) and node.name in _PERIODIC:
            return self._periodic(node)
        else:
            raise _NoSum
        return _tidy(total)

    def _power(self, node: Power) -> Sums:
        base, exponent = map(self._value, node.children)
        if set(base) == {0} and base[fmpq(0)].rational == -1:
            slope, shift = map(_rational, linear(exponent))
            _require_whole(slope / 2)
            return {fmpq(0): Constant.of(-1) ** shift}
        power = exponent.get(fmpq(0), _ZERO).rational
        if not set(exponent) <= {0} or power is None:
            raise _NoSum
        return _raised(base, power, node)

    def _periodic(self, node: Call) -> Sums:
        first, *others = node.children or [node]
        if not node.children or any("n" in syntax.names(other) for other in others):
            raise _NoSum
        slope, shift = linear(self._value(first))
        values = [shift, *map(Constants(), others)]
        value = Constants.applied(node.name, values, node)
        period = values[-1] if node.name == "mod" else Constant.atom(PI) * 2
        if node.name in ("floor", "ceiling"):
            _require_whole(_rational(slope))
            return _tidy({fmpq(1): slope, fmpq(0): value})
        if (turns := (slope / period).rational) is None:
            raise _NoSum
        _require_whole(turns)
        return _tidy({fmpq(0): value})


def _require_whole(slope: fmpq) -> None:
    if slope.q != 1:
        raise Split(int(slope.q))


def _tidy(terms: Sums) -> Sums:
    return {b: c for b, c in terms.items() if not c.is_zero()}


def _product(left: Sums, right: Sums) -> Sums:
    total: Sums = {}
    if len(left) * len(right) > limits.STEP:
        raise _NoSum
    for a, c in left.items():
        for b, d in right.items():
            total[a + b] = total.get(a + b, _ZERO) + c * d
    return _tidy(total)


def _raised(base: Sums, power: fmpq, node: Node) -> Sums:
    if not base and power <= 0:
        raise node.error("division by zero")
    if len(base) > 1 and power.q == 1 and 1 < power < 8:
        return _product(base, _raised(base, power - 1, node))
    if len(base) > 1 and power != 1:
        raise _NoSum
    return {b * power: c**power for b, c in base.items()}
