"""Each radical of a catalytic equation becomes one more unknown, with its own equation."""

from collections.abc import Callable
from dataclasses import dataclass, field

from flint import fmpq, fmpq_poly

from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.radicals import NotASeries
from guessprove.algebra.polynomials.rows import to_plane
from guessprove.evaluation.evaluator import has_radical, is_radical, number
from guessprove.evaluation.exact import Radicals
from guessprove.language import syntax, trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Equation, FormulaError, Node, Power, Product
from guessprove.notation.equations import multivariate, polynomial


@dataclass
class Helpers:
    """`accepts` tells of each helper whether a value at t = 0 and a centre is the right one."""

    taken: list[str]
    centres: list[fmpq]
    names: list[str] = field(default_factory=list)
    equations: list[Node] = field(default_factory=list)
    accepts: list[Callable[[fmpq], bool]] = field(default_factory=list)
    _seen: dict[str, Node] = field(default_factory=dict)

    def __call__(self, formula: Node) -> Node:
        return trees.rewritten(formula, self._rule)

    def _rule(self, node: Node) -> Node | None:
        if isinstance(node, Equation) or not has_radical(node):
            return None
        if str(node) not in self._seen:
            found = self._in_one_variable(node) or self._regrouped(node) or self._root(node)
            if found is None:
                return None
            self._seen[str(node)] = found
        return self._seen[str(node)]

    def _in_one_variable(self, node: Node) -> Node | None:
        """As a whole, since its parts may have poles. The helper is the tail of its series."""
        variable = _variable(node)
        if variable is None or (variable == "u" and len(set(self.centres)) != 1):
            return None
        shift = fmpq(0) if variable == "t" else self.centres[0]
        moved = trees.substituted(node, {"u": parse_formula(f"t + ({shift})")})
        try:
            branch: Branch = Radicals()(moved).power_series()
        except (NotASeries, FormulaError):
            return None
        *head, first = branch.first_terms
        x, name = f"({variable} - ({shift}))" if shift else variable, self._fresh()
        helper = f"{name}(t, u)"
        equation = multivariate(to_plane(branch.tail_equation), [helper, x])
        self._add(
            name, Equation(node.at, (_parsed(equation, node), _parsed("0", node))), first.__eq__
        )
        known = fmpq_poly(head)
        before = f"({polynomial(known.numer(), x, ascending=True)})/{known.denom()} + " * bool(
            known
        )
        return _parsed(before + f"{x}^{len(head)}*" * bool(head) + helper, node)

    def _regrouped(self, node: Node) -> Node | None:
        """Of a product, the factors in one variable are taken together."""
        for variable in ("t", "u") if isinstance(node, Product) else ():
            assert isinstance(node, Product)
            parts = list(zip(node.children, node.divides, strict=True))
            own = [part for part in parts if _variable(part[0]) == variable]
            others = [part for part in parts if part not in own]
            if len(own) > 1 and others and any(has_radical(child) for child, _ in own):
                inner = _product([(_parsed("1", node), False), *own], node)
                if found := self._in_one_variable(inner):
                    return self(_product([(found, False), *others], node))
        return None

    def _root(self, node: Node) -> Node | None:
        if not is_radical(node):
            return None
        is_power = isinstance(node, Power)
        exponent = number(node.children[1]) if is_power else fmpq(1, 2 + (str(node)[0] == "c"))
        radicand, name = self(node.children[0]), self._fresh()
        equation = Equation(node.at, (_parsed(f"{name}(t, u)^{exponent.q}", node), radicand))
        self._add(name, equation, lambda value: value > 0 or exponent.q % 2 == 1)
        return _parsed(f"{name}(t, u)" + f"^({exponent.p})" * (exponent.p != 1), node)

    def _fresh(self) -> str:
        used = [*self.taken, *self.names]
        return next(f"R{k}" for k in range(1, len(used) + 2) if f"R{k}" not in used)

    def _add(self, name: str, equation: Node, accepts: Callable[[fmpq], bool]) -> None:
        self.names.append(name)
        self.equations.append(equation)
        self.accepts.append(accepts)


def _variable(node: Node) -> str | None:
    """The only one of a formula that has no unknown in it."""
    names = syntax.names(node)
    has_unknown = any(isinstance(n, Call) and not is_radical(n) for n in node.walk())
    return names[0] if len(names) == 1 and not has_unknown else None


def _product(parts: list[tuple[Node, bool]], place: Node) -> Node:
    return Product(place.at, tuple(x for x, _ in parts), tuple(over for _, over in parts))


def _parsed(text: str, place: Node) -> Node:
    return trees.placed(parse_formula(text), place.at)
