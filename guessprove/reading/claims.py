"""From a claim as people write it to one in the strict language."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from flint import fmpq

from guessprove import limits
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.special.formulas import is_special
from guessprove.language import syntax, trees
from guessprove.language.claims import Claim, Identity
from guessprove.language.syntax import Call, Equation, Name, Node, Number, Product, Symbol
from guessprove.language.trees import fraction
from guessprove.proofs.claims import decision
from guessprove.proofs.claims.evidence import Evidence
from guessprove.reading import estimates, generating, models, ranges, spelled_out, terms
from guessprove.reading.clauses import Clause, is_value
from guessprove.reading.definitions import mentions
from guessprove.reading.library import Source
from guessprove.reading.lines import Line, read_line
from guessprove.reading.references import References, cited
from guessprove.reading.series import Names
from guessprove.reading.statements import Reading


def read_claim(
    source: Source, offset: int, evidence: Evidence, other_names: Collection[str] = ()
) -> Reading:
    """The `evidence` is about the model, and serves only where the claim divides by a term."""
    limits.require(abs(offset), limits.SINGULAR_INDEX, "the size of the offset")
    references = References(source.library)
    with syntax.located(source.text):
        if estimates.is_estimate(source.text):
            claim, remarks = estimates.read_estimate(source.text)
            return Reading(source.text, claim, tuple(remarks))
        line = read_line(source.text, models.SETTINGS, offset)
        claim = ClaimReader(line, references, offset, other_names).claim()
        sequences = decision.sequences_of(replace(claim, identities=()), evidence)
        ranged = tuple(ranges.completed(i, offset, sequences) for i in claim.identities)
    notes = (*line.notes, *references.notes.values())
    return Reading(source.text, replace(claim, identities=ranged), notes)


@dataclass
class ClaimReader:
    line: Line
    references: References
    offset: int
    other_names: Collection[str]
    strict_call: Callable[[Node], Call] = models.strict_call
    bindings: dict[str, Call] = field(default_factory=dict)
    # The names of the series, and of its sequence, as far as they have been met.
    series: list[str] = field(default_factory=list)
    letter: str | None = None

    def claim(self) -> Claim:
        clauses = self.line.clauses
        general = [clause for clause in clauses if not is_value(clause.node)]
        if len(general) == 1 and general[0].label.exponential and general[0].label.satisfies:
            values = [clause.node for clause in clauses if is_value(clause.node)]
            call = models.from_series(general[0], values, self.line, self.references)
            return Claim((self._same_as(call, 0),), tuple(self.bindings.items()))
        indexed = [c.node for c in clauses if c.has_index and not self._is_model(c.node)]
        for name, node in self.line.models.items():
            self.bindings[name] = self.strict_call(models.with_references(node, self.references))
        self.letter = terms.sequence_letter(indexed, self.bindings)
        # Values come last, when it is known what their letters mean; but each keeps its place.
        order = sorted(range(len(clauses)), key=lambda k: not syntax.names(clauses[k].node))
        found = {k: list(self._identities(clauses[k])) for k in order}
        identities = [identity for k in sorted(found) for identity in found[k]]
        for term in terms.listed_terms(self.line.first_terms, self.line.listed_from):
            value = fraction(term.value, term.at)
            identities.append(Identity(_term(term.index, term.at), value))
        return Claim(tuple(identities), tuple(self.bindings.items()))

    @staticmethod
    def _is_model(node: Node) -> bool:
        return models.is_model(node) or (isinstance(node, Name) and bool(cited(node)))

    def _identities(self, clause: Clause) -> Iterator[Identity]:
        node, stated = clause.node, clause.range
        if self._is_model(node):
            if stated and stated.last is not None:
                raise node.error("two models are compared for all large n, as in 'for n >= 2'")
            call = self.strict_call(models.with_references(node, self.references))
            yield self._same_as(call, clause.first)
        elif clause.has_index:
            yield from self._about_terms(clause)
        elif syntax.names(node) or clause.label.series:
            yield from self._about_series(clause)
        else:
            yield from _chain(trees.rewritten(node, self._value), "a")

    def _same_as(self, call: Call, first: int | None) -> Identity:
        name = next(
            x
            for x in ("b", *(f"b{k}" for k in range(2, 999)))
            if x not in (*self.bindings, *self.line.parameters)
        )
        self.bindings[name] = call
        n = (Name(call.at, (), "n"),)
        first = max(self.offset if first is None else first, 0)
        return Identity(Call(call.at, n, "a"), Call(call.at, n, name), first)

    def _about_terms(self, clause: Clause) -> Iterator[Identity]:
        for definition in generating.needed_by(clause.node, self.line.implicit):
            raise definition.error(
                "a sequence that is defined by a recurrence cannot stand in a claim; give a formula"
            )
        if clause.label.series and not isinstance(clause.node, Equation):
            raise clause.node.error("a generating function is a formula in x, with no n in it")
        self._require_own(self.letter, clause.node)
        node, stated = terms.with_letter_a(clause.node, self.letter, self.bindings), clause.range
        node = models.lifted_coefficients(
            models.in_coefficients(node, self.references), self.bindings
        )
        self._bind(node)
        node = spelled_out.where_needed(node, self.bindings, self.line.models)
        if stated and stated.last is not None:
            for instance in terms.at_each_index(node, stated, self.offset):
                yield from _chain(instance, "a")
        else:
            yield from (replace(i, first=clause.first) for i in _chain(node, "a"))

    def _bind(self, node: Node) -> None:
        for use in cited(node):
            if len(use.children) != 1 or use.primes:
                raise use.error(f"write {use.name}(n), with one index; triangles are not supported")
            if use.name not in self.bindings:
                self.bindings[use.name] = models.entry_model(use, self.references)

    def _about_series(self, clause: Clause) -> Iterator[Identity]:
        if any(other.label.exponential for other in self.line.clauses) and not clause.label.series:
            raise clause.node.error("say whether this is about the e.g.f. too, by its own label")
        implicit = generating.implicit_definitions(self.line, self.references)
        node = self.references.in_series(clause.node, implicit)
        formulas = generating.formulas_for_series(node, clause.label, implicit)
        names = Names.of(node)
        own = [name for name in names.unknowns if name not in implicit]
        if names.variable in self.other_names and names.variable in syntax.names(node):
            raise node.error(
                f"in the model, {names.variable} is not the variable of the series; use t"
            )
        for name in own:
            if name in self.line.models:
                raise node.error(f"{name} is a sequence, so it can stand only in a formula in n")
            self._require_own(name, node)
        usual = [name for name in ("A", "F") if name not in self.line.helpers]
        is_exponential = clause.label.exponential
        self.series += ([*clause.label.names, *own] + usual * clause.label.series) * (
            not is_exponential
        )
        if formulas is not None:
            yield from (self._equal_to(formula, implicit, is_exponential) for formula in formulas)
            return
        if is_exponential:
            raise node.error(
                "write an equation for the e.g.f. alone, as 'E.g.f. A(x) satisfies ...'"
            )
        if generating.needed_by(node, implicit):
            raise node.error("with an implicit definition, write the claim as 'G.f.: formula'")
        if len(own) != 1:
            raise node.error(
                f"a claim must be about a(n), or about one series in {names.variable}, as in"
                f" F = ...; this has {', '.join(own[:10]) or 'neither'}"
                + "; a parameter needs parameters=[...] in the model"
                * (len(own) > 1)
            )
        yield from _chain(names.strict(node), "F")

    def _equal_to(
        self, formula: Node, implicit: Mapping[str, Node], is_exponential: bool
    ) -> Identity:
        call = generating.model_of_formula(formula, implicit, self.line.helper_values)
        if is_exponential:
            return self._same_as(
                Call(call.at, call.children if call.name == "gf" else (call,), "egf"), 0
            )
        if is_special(formula):
            return self._same_as(call, 0)
        if call.name != "gf":
            return self._same_as(call, None)
        return Identity(Name(formula.at, (), "F"), call.children[0])

    def _require_own(self, name: str | None, node: Node) -> None:
        use = next((n for n in node.walk() if isinstance(n, Symbol) and n.name == name), node)
        if name in self.other_names and name != "a":
            raise use.error(
                f"in the model, {name} is not the series itself; use another letter for that, or"
                f" define {name} in the claim too"
            )
        if name == "a" and str(use) in ("a(t)", "a(x)", "a(z)"):
            raise use.error("write A(x) for the series, or a(n) for its terms")

    def _value(self, node: Node) -> Node | None:
        """a(3), u(3), F(0) or F''(0), as a multiple of a term."""
        if isinstance(node, Symbol) and cited(node)[:1] == [node]:
            self._bind(node)
            return node
        if not isinstance(node, Call) or len(node.name) > 2 or node.name in self.bindings:
            return None
        if self.letter is None and not self.series:
            is_series = node.name[0].isupper() or node.name in "fy" or node.primes
            self.series, self.letter = ([node.name], None) if is_series else ([], node.name)
        if node.name == "C" and node.name not in (self.letter, *self.series):
            return replace(node, name="Catalan")
        if node.name not in (self.letter or "a", *self.series):
            raise node.error(f"{node.name} is neither the sequence nor the series of this claim")
        self._require_own(node.name, node)
        if node.name not in self.series and len(node.children) == 1 and not node.primes:
            if number(node.children[0]) < 0:
                raise node.error("a series has no terms at negative n; leave this one out")
            return replace(node, name="a")
        index, scale = terms.as_term(node, self.series)
        parts = (Number(node.at, (), fmpq(scale)), _term(index, node.at))
        return parts[1] if scale == 1 else Product(node.at, parts, (False, False))


def _term(index: int, at: int) -> Node:
    return Call(at, (fraction(fmpq(index), at),), "a")


def _chain(node: Node, subject: str) -> list[Identity]:
    """Each side equals the first one with the `subject` in it. With no `=`, it is 0."""
    sides = trees.sides(node)
    if not mentions(node, subject):
        raise node.error("a claim must be about a(n), or about one series, as in F = ...")
    if len(sides) == 1:
        return [Identity(node, Number(node.at, (), fmpq(0)))]
    pivot = next(k for k, side in enumerate(sides) if mentions(side, subject))
    return [Identity(side, sides[pivot]) for side in sides[:pivot]] + [
        Identity(sides[pivot], side) for side in sides[pivot + 1 :]
    ]
