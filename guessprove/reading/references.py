"""OEIS numbers, which stand for the catalog's entries."""

from dataclasses import dataclass, field

from flint import fmpq

from guessprove.evaluation import atoms
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Name, Node, Number, Symbol
from guessprove.reading.formulas import parse_alone
from guessprove.reading.library import Library, Reference
from guessprove.reading.vocabulary import OEIS_NUMBER
from guessprove.results.numbers import to_text

_SHOWN_TERMS = 6


def cited(node: Node) -> list[Symbol]:
    return [n for n in node.walk() if isinstance(n, Symbol) and OEIS_NUMBER.fullmatch(n.name)]


def all_cited_exist_from(formula: Node) -> int | None:
    """The least n from which no cited term has a negative index, if that depends on n."""
    indices = [atoms.read_index(use) for use in cited(formula) if isinstance(use, Call)]
    return max((-(shift // slope) for slope, shift in indices if slope), default=None)


@dataclass
class References:
    """`notes` says what each number was taken for."""

    library: Library
    notes: dict[str, str] = field(default_factory=dict)
    _found: dict[str, Reference | None] = field(default_factory=dict)
    _unknowns: dict[tuple[str, Node], int] = field(default_factory=dict)

    def find(self, node: Symbol) -> Reference:
        if node.name not in self._found:
            self._found[node.name] = self.library(node.name)
        found = self._found[node.name]
        if found is None:
            raise node.error(
                f"{node.name} is another OEIS entry, which the catalog does not have; give its"
                f" formula, or add it with: guessprove catalog add NAME MODEL --oeis {node.name}"
            )
        terms = ", ".join(map(to_text, found.result.terms[:_SHOWN_TERMS]))
        meaning = f"the catalog's entry {found.name}"
        if found.name == node.name:
            meaning = f"{found.result.strict_model}, by its own entry"
        self.notes[node.name] = f"{node.name} stands for {meaning}: {terms}, ... from n = 0."
        return found

    def in_series(self, formula: Node, equations: dict[str, Node]) -> Node:
        """Each g.f. becomes its formula, or else an unknown whose equation is added."""

        def rule(node: Node) -> Node | None:
            if not (isinstance(node, Symbol) and OEIS_NUMBER.fullmatch(node.name)):
                return None
            argument = trees.rewritten(_argument(node, "x"), rule)
            entry = self.find(node)
            if closed := self._closed_form(entry, "F = ", node.at):
                return trees.substituted(closed, {"t": argument})
            count = self._unknowns.setdefault((node.name, argument), len(self._unknowns) + 1)
            unknown = Name(node.at, (), f"{node.name}_{count}")
            values = {"t": argument, "F": unknown}
            equations[unknown.name] = trees.substituted(_polynomial(entry, node), values)
            return unknown

        return trees.rewritten(formula, rule)

    def in_terms(self, formula: Node, n: int | None = None) -> Node:
        """Each term becomes its formula; or 0, if its index is negative at `n` or for all n."""

        def rule(node: Node) -> Node | None:
            if not (isinstance(node, Symbol) and OEIS_NUMBER.fullmatch(node.name)):
                return None
            closed = self._closed_form(self.find(node), "a(n) = ", node.at)
            if closed is None:
                raise node.error(
                    f"{node.name} has no closed form in the catalog, so it can stand in a claim"
                    " but not in a model"
                )
            argument = _argument(node, "n")
            slope, shift = atoms.read_index(Call(node.at, (argument,), node.name))
            if (slope == 0 or n is not None) and slope * (n or 0) + shift < 0:
                return Number(node.at, (), fmpq(0))
            return trees.substituted(closed, {"n": argument})

        return trees.rewritten(formula, rule)

    @staticmethod
    def _closed_form(entry: Reference, head: str, at: int) -> Node | None:
        for form in entry.result.closed_forms:
            text = form.claim.removesuffix(" for n >= 0")
            if text.startswith(head) and " for " not in text:
                with syntax.located(text):
                    return trees.placed(parse_alone(text, "series").children[1], at)
        return None


def _argument(node: Symbol, usual: str) -> Node:
    if len(node.children) != 1 or node.primes:
        raise node.error(f"write {node.name}({usual}), with one argument")
    return node.children[0]


def _polynomial(entry: Reference, node: Node) -> Node:
    """It must say which series is meant, wherever it is put."""
    equation = entry.result.equation("algebraic")
    if equation is None or equation.status != "proved":
        raise node.error(
            f"the g.f. of {entry.number} is not algebraic, as far as the catalog knows"
        )
    at_origin = [row[0] != 0 for row in equation.coefficients[1:]]
    if not at_origin[0] or any(at_origin[1:]):
        raise node.error(
            f"the equation of {entry.number} does not single out its series; write it in"
            " algebraic(...), with start=[...]"
        )
    text = equation.format()
    with syntax.located(text):
        return trees.placed(parse_alone(text, "series"), node.at)
