"""The definition of a formula in n: its value at one n, with every sum added up term by term."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from flint import fmpq

from guessprove import limits
from guessprove.algebra.algebraic.radicals import Surd
from guessprove.algebra.operators import values
from guessprove.algebra.operators.values import Singular
from guessprove.evaluation import surds
from guessprove.evaluation.evaluator import parameter_hint, require_size
from guessprove.evaluation.special.formulas import coefficient
from guessprove.language import syntax, trees
from guessprove.language.syntax import (
    Call,
    Factorial,
    FormulaError,
    Listing,
    Name,
    Node,
    Power,
    Product,
    Sum,
)

Indices = dict[str, fmpq]
# It gives a number, or else a pole.
Compiled = Callable[[Indices], Any]

_ONE, _ZERO = fmpq(1), fmpq(0)
_COEFFICIENT_STEPS = 500


class Undefined(FormulaError):
    """The formula has no rational value at `n`."""

    n = 0


def _whole(value: fmpq) -> int:
    if value.q != 1:
        raise ArithmeticError(f"{str(value)[:40]} is not an integer")
    return values.within_reach(int(value.p))


def _remainder(value: fmpq, modulus: fmpq) -> fmpq:
    return value - modulus * (value / modulus).floor()


FUNCTIONS: dict[tuple[str, int], Callable[..., fmpq | Singular]] = {
    ("binomial", 2): lambda m, k: values.binomial(m, _whole(k)),
    ("pochhammer", 2): lambda x, m: values.pochhammer(x, _whole(m)),
    ("Catalan", 1): lambda m: values.catalan(_whole(m)),
    ("Fibonacci", 1): lambda m: values.fibonacci(_whole(m)),
    ("Lucas", 1): lambda m: values.lucas(_whole(m)),
    ("harmonic", 1): lambda m: values.harmonic(_whole(m)),
    ("floor", 1): lambda x: fmpq(x.floor()),
    ("ceiling", 1): lambda x: fmpq(x.ceil()),
    ("mod", 2): _remainder,
    ("abs", 1): abs,
    ("min", 2): min,
    ("max", 2): max,
}
RESERVED = {*(name for name, _ in FUNCTIONS), *syntax.BINDERS, "cases", "hypergeom", "sqrt", "cbrt"}


class Pointwise:
    """`sequences` give a term for each index. `steps` counts the work that has been done."""

    def __init__(
        self,
        sequences: Mapping[str, Callable[[int], fmpq]],
        functions: Mapping[tuple[str, int], Callable[..., fmpq | Singular]] = FUNCTIONS,
    ):
        self.sequences, self.functions, self.steps = sequences, functions, 0

    def function(self, formula: Node, variable: str = "n") -> Callable[[int], fmpq]:
        """It raises Undefined."""
        compiled = self.finite(formula, (variable,))
        return lambda n: compiled({variable: fmpq(n)})

    def finite(self, node: Node, scope: tuple[str, ...]) -> Callable[[Indices], fmpq]:
        compiled = self.compiled(node, scope)
        if isinstance(node, Name | syntax.Number | Sum):
            return compiled

        def defined(indices: Indices) -> fmpq:
            if (value := compiled(indices)) is Singular.POLE:
                raise undefined(node, indices, "it has a pole")
            return value  # type: ignore[no-any-return]

        return defined

    def compiled(self, node: Node, scope: tuple[str, ...]) -> Compiled:
        if isinstance(node, syntax.Number):
            return lambda _: node.value
        if isinstance(node, Name):
            if node.name not in scope or node.primes:
                raise node.error(
                    f"unknown name '{str(node)[:40]}' (the variables here: {', '.join(scope)})"
                    + parameter_hint(str(node)[:40])
                )
            return lambda indices: indices[node.name]
        compute = self._operation(node, scope)

        def guarded(indices: Indices) -> Any:
            self.steps += 1
            try:
                return compute(indices)
            except ArithmeticError as fault:
                cause = "it divides by zero" if isinstance(fault, ZeroDivisionError) else str(fault)
                raise undefined(node, indices, cause) from None

        return guarded

    def _operation(self, node: Node, scope: tuple[str, ...]) -> Compiled:
        if surds.is_binet(node):
            return self._binet(node, scope)
        match node:
            case Sum():
                parts = [self.finite(child, scope) for child in node.children]
                signed = list(zip(parts, node.negated, strict=True))
                return lambda at: sum([-f(at) if minus else f(at) for f, minus in signed], _ZERO)
            case Product():
                factors = [self.compiled(child, scope) for child in node.children]
                return lambda at: _product([f(at) for f in factors], node.divides)
            case Power():
                base, exponent = self.compiled(node.children[0], scope), node.children[1]
                power = self.finite(exponent, scope)
                return lambda at: _raised(base(at), power(at), node)
            case Factorial():
                argument = self.finite(node.children[0], scope)
                function = values.double_factorial if node.double else values.factorial
                return lambda at: function(_whole(argument(at)))
            case Call() if node.name in syntax.BINDERS:
                return self._bound(node, scope)
            case Call() if node.name == "hypergeom":
                return self._hypergeometric(node, scope)
            case Call():
                return self._call(node, [self.finite(child, scope) for child in node.children])
        raise node.error("expected a formula, but found a list or an equation")

    def _binet(self, node: Node, scope: tuple[str, ...]) -> Compiled:
        name = next((x for x in reversed(scope) if x in syntax.names(node)), scope[0])
        renamed = {name: Name(node.at, (), "n"), "n": Name(node.at, (), name)}
        form = surds.read_binet(trees.substituted(node, renamed))
        return lambda at: form.value(_whole(at[name]))

    def _call(self, node: Call, arguments: list[Callable[[Indices], fmpq]]) -> Compiled:
        key = node.name, len(arguments)
        if node.name in self.sequences and len(arguments) == 1:
            term = self.sequences[node.name]
            return lambda at: term(index) if (index := _whole(arguments[0](at))) >= 0 else _ZERO
        if node.name == "cases" and len(arguments) > 1:
            index, *cases = arguments
            return lambda at: cases[_whole(_remainder(index(at), fmpq(len(cases))))](at)
        if key in (("sqrt", 1), ("cbrt", 1)):
            return lambda at: _raised(arguments[0](at), fmpq(1, 2 + (key[0] == "cbrt")), node)
        if key not in self.functions:
            raise node.error(
                f"the function '{node.name[:40]}' with these arguments is not supported in a"
                " formula in n"
            )
        function = self.functions[key]
        return lambda at: function(*[argument(at) for argument in arguments])

    def _bound(self, node: Call, scope: tuple[str, ...]) -> Compiled:
        body, name, stated = trees.binding(node)
        if name in scope:
            raise node.error(f"{name} is an index already; use another letter here")
        ends = [self.finite(end, scope) for end in stated]
        if node.name == "coefficient":
            return lambda at: self._coefficient(body, name, _whole(ends[0](at)), at)
        term, free = self.finite(body, (*scope, name)), syntax.names(node)
        known: dict[tuple[fmpq, ...], fmpq] = {}

        def total(indices: Indices) -> fmpq:
            if (key := tuple(indices.get(x, _ZERO) for x in free)) not in known:
                low, high = ends[0](indices).ceil(), ends[1](indices).floor()
                limits.require(int(high - low), limits.TERMS, "the number of terms in a sum")
                found = [term(indices | {name: fmpq(k)}) for k in range(low, high + 1)]
                self.steps += len(found)
                value = sum(found, _ZERO) if node.name == "sum" else math.prod(found, start=_ONE)
                if len(free) == len(scope):
                    return value
                known[key] = value
            return known[key]

        return total

    def _coefficient(self, body: Node, name: str, index: int, indices: Indices) -> fmpq:
        self.steps += _COEFFICIENT_STEPS + index**2
        given = {x: trees.fraction(value, body.at) for x, value in indices.items()}
        formula = trees.substituted(body, given | {name: Name(body.at, (), "t")})
        try:
            return coefficient(trees.rewritten(formula, self._as_number), index)
        except syntax.FormulaLimit:
            raise
        except FormulaError as fault:
            raise ArithmeticError(str(fault)) from None

    def _as_number(self, node: Node) -> Node | None:
        """Within a series, a binomial or the like of the indices is a number."""
        is_function = isinstance(node, Call) and (node.name, len(node.children)) in self.functions
        if (is_function or isinstance(node, Factorial)) and not syntax.names(node):
            return trees.fraction(self.function(node)(0), node.at)
        return None

    def _hypergeometric(self, node: Call, scope: tuple[str, ...]) -> Compiled:
        if [isinstance(child, Listing) for child in node.children] != [True, True, False]:
            raise node.error("expected hypergeom([a, ...], [b, ...], z)")
        upper, lower = ([self.finite(x, scope) for x in c.children] for c in node.children[:2])
        argument = self.finite(node.children[2], scope)

        def total(indices: Indices) -> fmpq:
            tops, bottoms, z = (
                [f(indices) for f in upper],
                [f(indices) for f in lower],
                argument(indices),
            )
            ends = [-_whole(a) for a in tops if a.q == 1 and a <= 0]
            if not ends:
                raise ArithmeticError("the series does not terminate")
            term = value = _ONE
            for k in range(min(ends)):
                term *= (
                    z * math.prod(a + k for a in tops) / math.prod(b + k for b in [*bottoms, _ONE])
                )
                value += term
            self.steps += 8 * min(ends)
            return value

        return total


def _product(factors: list[Any], divides: tuple[bool, ...]) -> fmpq | Singular:
    total, has_pole = _ONE, False
    for factor, divide in zip(factors, divides, strict=True):
        if factor is not Singular.POLE:
            total = total / factor if divide else total * factor
        elif divide:
            total = _ZERO
        else:
            has_pole = True
    if has_pole and not total:
        raise ArithmeticError("it is zero times the factorial of a negative number")
    return Singular.POLE if has_pole else total


def _raised(base: Any, exponent: fmpq, node: Node) -> fmpq | Singular:
    if base is Singular.POLE:
        if not exponent:
            raise ArithmeticError("it has a pole")
        return base if exponent > 0 else _ZERO
    if exponent.q != 1:
        root = Surd(abs(base), _whole(fmpq(exponent.q))).rational()
        if root is None or (base < 0 and exponent.q % 2 == 0):
            raise ArithmeticError("it is not rational")
        base = root if base > 0 else -root
    if abs(base) == 1:
        return _ONE if exponent.p % 2 == 0 else fmpq(base)
    if not base and exponent:
        return _ZERO if exponent > 0 else fmpq(1 / base)
    require_size(int(abs(exponent.p)) * base.height_bits() * 16, node)
    return fmpq(base ** int(exponent.p))


def undefined(node: Node, indices: Indices, cause: str) -> Undefined:
    place, text = ", ".join(f"{name} = {value}" for name, value in indices.items()), str(node)
    shown = text if len(text) < 60 else text[:56] + "..."
    error = Undefined(f"{shown} is undefined at {place}: {cause}", node.at)
    error.n = int(next(iter(indices.values())))
    return error
