"""A formula in the syntax of gp, operation for operation. Every name in it is replaced by ours."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from flint import fmpq

from guessprove.errors import InputError
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.truncated import TooFewTerms, Truncations
from guessprove.jobs.verifier.script import Outside
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Factorial, Name, Node, Number, Power, Product, Sum

_CLOSED_FORMS = {
    ("binomial", 2): "binom({}, {})",
    ("pochhammer", 2): "pochhammer({}, {})",
    ("Catalan", 1): "catalan({})",
}
_PIECEWISE = {
    ("floor", 1): "whole_part({})",
    ("ceiling", 1): "(-whole_part(-({})))",
    ("max", 2): "larger({}, {})",
    ("min", 2): "(-larger(-({}), -({})))",
    ("abs", 1): "larger({0}, -({0}))",
    ("mod", 2): "(({0}) - ({1})*whole_part(({0})/({1})))",
}
_AT_NUMBERS = {
    ("Fibonacci", 1): "fibonacci({})",
    ("Lucas", 1): "(fibonacci(({0}) - 1) + fibonacci(({0}) + 1))",
    ("harmonic", 1): "harmonic_number({})",
}
_ROOTS = {"sqrt": 2, "cbrt": 3}


@dataclass(frozen=True)
class Rational:
    """`names` has the text for each name. Anything else raises Outside."""

    names: Mapping[str, str]

    def __call__(self, node: Node) -> str:
        parts = node.children
        match node:
            case Number():
                return str(node.value)
            case Name() if node.name in self.names and not node.primes:
                return self.names[node.name]
            case Sum():
                signs = [" - " if negated else " + " for negated in node.negated]
                signs[0] = "-" * node.negated[0]
                return "".join(s + self.within(x, Sum) for s, x in zip(signs, parts, strict=True))
            case Product():
                pairs = zip(parts, node.divides, strict=True)
                return "".join(
                    self.divided(x) if over else f"*{self.within(x, Sum, Product)}"
                    for x, over in pairs
                )[1:]
            case Power() if not syntax.names(parts[1]) and _value(parts[1]).q == 1:
                exponent, base = _value(parts[1]), self.within(parts[0], Sum, Product, Power)
                return (
                    f"{base}^{exponent}"
                    if exponent >= 0
                    else f"(1{self.divided(parts[0])})^{-exponent}"
                )
        return self.other(node)

    def within(self, node: Node, *weaker: type[Node]) -> str:
        return f"({self(node)})" if isinstance(node, weaker) else self(node)

    def divided(self, node: Node) -> str:
        return f"/{self.within(node, Sum, Product)}"

    def other(self, node: Node) -> str:
        raise Outside


def _value(node: Node) -> fmpq:
    try:
        return number(node)
    except InputError:
        raise Outside from None


@dataclass(frozen=True)
class WithCalls(Rational):
    """`call` gives the text of a call or of a name with primes, or None."""

    call: Callable[[Node, "WithCalls"], str | None]

    def other(self, node: Node) -> str:
        return self.call(node, self) or super().other(node)


def in_series(node: Node, write: WithCalls) -> str | None:
    """Radicals, and the derivatives of F."""
    parts = node.children
    if isinstance(node, Name) and node.name in write.names:
        return f"derivative({write.names[node.name]}, {node.primes})"
    if isinstance(node, Call) and node.name == "diff" and len(parts) > 1 and str(parts[1]) == "t":
        return f"derivative({write(parts[0])}, {_value(parts[2]) if parts[2:] else 1})"
    if isinstance(node, Call) and node.name in _ROOTS and len(parts) == 1:
        power, index = 1, _ROOTS[node.name]
    elif isinstance(node, Power):
        power, index = int(_value(parts[1]).p), int(_value(parts[1]).q)
    else:
        return None
    if syntax.names(node) in ([], ["t"]):
        _require_rational_root(parts[0], index)
    return f"radical({write(parts[0])}, {index})" + f"^({power})" * (power != 1)


def _require_rational_root(radicand: Node, index: int) -> None:
    try:
        value = Truncations({}, 32)(radicand)
    except (TooFewTerms, InputError):
        raise Outside from None
    first = value[value.order]
    is_power = all(abs(x).root(index) ** index == abs(x) for x in (first.p, first.q))
    if value.order % index or not first or not is_power or (first < 0 and index % 2 == 0):
        raise Outside


@dataclass(frozen=True)
class InTerms(Rational):
    """`sequences` and `sums` have the opening of the call for each; a sum, from some n on.

    Unless the formula `has_germ`, it has values at numbers only.
    """

    sequences: Mapping[str, str] = field(default_factory=dict)
    sums: Mapping[Node, tuple[str, int]] = field(default_factory=dict)

    def divided(self, node: Node) -> str:
        found = ""
        for factor, power in trees.factors(node):
            if isinstance(factor, Factorial) and not factor.double and power > 0:
                found += f"*over_fact({self(factor.children[0])})"
            elif syntax.names(factor):
                found += f"/nonzero({self(factor)})"
            else:
                found += super().divided(factor) if power == 1 else f"/({self(factor)})"
            found += f"^({power})" * (power != 1)
        return found

    def other(self, node: Node) -> str:
        parts = node.children
        if node in self.sums:
            (opening, first), literal = self.sums[node], replace(self, sums={})(node)
            return f"if(positive(n + {1 - first}), {opening}n), {literal})"
        if isinstance(node, Factorial | Power) and not is_whole(parts[-1]):
            raise Outside
        if isinstance(node, Factorial):
            return f"{'double_' * node.double}fact({self(parts[0])})"
        if isinstance(node, Power):
            return f"power({self(parts[0])}, {self(parts[1])})"
        if not isinstance(node, Call):
            raise Outside
        if node.name in ("sum", "product"):
            body, name, (low, high) = trees.binding(node)
            inner = replace(
                self, names={**self.names, name: (index := f"j{len(self.names)}")}, sums={}
            )
            loop = f"{index} = ceil({self(low)}), floor({self(high)}), {inner(body)}"
            return f"{node.name.removesuffix('uct')}({loop})"
        if node.name in self.sequences and len(parts) == 1 and is_whole(parts[0]):
            return f"{self.sequences[node.name]}{self(parts[0])})"
        if node.name == "cases":
            return (
                f"cases({self(parts[0])}, [{', '.join(f'(none -> {self(x)})' for x in parts[1:])}])"
            )
        key = node.name, len(parts)
        if key in _PIECEWISE or (key in _CLOSED_FORMS | _AT_NUMBERS and is_whole(parts[-1])):
            return (_CLOSED_FORMS | _PIECEWISE | _AT_NUMBERS)[key].format(*map(self, parts))
        raise Outside

    def has_germ(self, node: Node) -> bool:
        parts = node.children
        if node in self.sums or not syntax.names(node):
            return True
        if isinstance(node, Product):
            divisors = (x for x, over in zip(parts, node.divides, strict=True) if over)
            return all(map(self.has_germ, parts)) and all(map(self._is_divisor, divisors))
        if isinstance(node, Power) and not syntax.names(parts[1]):
            return self.has_germ(parts[0]) and (_value(parts[1]) > 0 or self._is_divisor(parts[0]))
        if isinstance(node, Power):
            return not syntax.names(parts[0]) and is_linear(parts[1])
        if isinstance(node, Call) and node.name in self.sequences:
            return is_linear(parts[0]) and not any(isinstance(x, Call) for x in parts[0].walk())
        if isinstance(node, Call) and node.name == "cases":
            return is_linear(parts[0]) and all(map(self.has_germ, parts[1:]))
        if isinstance(node, Call) and (node.name, len(parts)) not in _CLOSED_FORMS | _PIECEWISE:
            return False
        return all(map(is_linear if isinstance(node, Call | Factorial) else self.has_germ, parts))

    def _is_divisor(self, node: Node) -> bool:
        """Its zeros are known: it is a product of closed forms and rational functions."""

        def is_known(factor: Node) -> bool:
            if isinstance(factor, Call):
                return (factor.name, len(factor.children)) in _CLOSED_FORMS | _PIECEWISE
            inside = factor.walk() if isinstance(factor, Sum | Product) else ()
            return not any(
                isinstance(x, Call | Factorial)
                or (isinstance(x, Power) and syntax.names(x.children[1]))
                for x in inside
            )

        return all(is_known(factor) for factor, _ in trees.factors(node))


def is_whole(node: Node) -> bool:
    """Whether it is plainly an integer."""
    if isinstance(node, Call) and node.name in ("floor", "ceiling"):
        return True
    return not (isinstance(node, Product) and any(node.divides)) and all(
        map(is_whole, node.children)
    )


def is_linear(node: Node) -> bool:
    """On each residue class, and for large n."""
    parts = node.children
    if not syntax.names(node) or isinstance(node, Name):
        return True
    if isinstance(node, Product):
        moving = [(x, over) for x, over in zip(parts, node.divides, strict=True) if syntax.names(x)]
        return len(moving) == 1 and not moving[0][1] and is_linear(moving[0][0])
    if isinstance(node, Call) and node.name == "mod" and syntax.names(parts[-1]):
        return False
    is_piecewise = isinstance(node, Call) and (node.name, len(parts)) in _PIECEWISE
    return (is_piecewise or isinstance(node, Sum)) and all(map(is_linear, parts))


def period(node: Node) -> int:
    """On the classes of n modulo this, every floor is linear."""
    if isinstance(node, Call) and node.name in ("floor", "ceiling", "mod"):
        divisors = (
            y
            for x in node.walk()
            if isinstance(x, Product)
            for y, over in zip(x.children, x.divides, strict=True)
            if over
        )
        moduli = (x.children[1] for x in node.walk() if isinstance(x, Call) and x.name == "mod")
        return math.prod(abs(int(_value(x).p)) for x in (*divisors, *moduli))
    if isinstance(node, Call) and node.name == "cases":
        return math.lcm(
            (len(node.children) - 1) * period(node.children[0]), *map(period, node.children)
        )
    own = 2 if isinstance(node, Factorial) and node.double else 1
    return own * math.lcm(*map(period, node.children))
