"""The pieces of a line put together: formulas with their labels and ranges, definitions put in."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from guessprove import limits
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Equation, FormulaError, Listing, Name, Node, Symbol
from guessprove.reading import conventions, formulas, phrases, residues, wordings
from guessprove.reading.clauses import Clause, Range, is_value, listed_from, with_ranges
from guessprove.reading.declarations import with_parameters
from guessprove.reading.definitions import Definition, Definitions, defined_name, mentions
from guessprove.reading.gammas import without_gammas
from guessprove.reading.labels import Label, applied_to_variable, extended, with_variable
from guessprove.reading.letters import SERIES_VARIABLES, Declared, Setting, index_letter
from guessprove.reading.pieces import Piece, cut
from guessprove.reading.prose import refuse_words
from guessprove.reading.series import Names
from guessprove.reading.summed_series import without_sums
from guessprove.reading.tokens import LOOKALIKES, Token, tokenise
from guessprove.reading.vocabulary import NAMED_NUMBERS, OEIS_NUMBER, OEIS_NUMBERS


@dataclass
class Line:
    """`first_terms` is the list after "starting with", and begins at the index `listed_from`.

    `helpers` are the defined names. The `implicit` ones have an equation, and may have values such
    as g(0) = 0. Each of `models` names the sequence of another model, as in "where b = gf(...)".
    """

    clauses: list[Clause]
    implicit: dict[str, Node]
    helper_values: list[Node]
    first_terms: Node | None
    listed_from: int
    helpers: list[str]
    models: dict[str, Node]
    notes: list[str] = field(default_factory=list)
    parameters: tuple[str, ...] = ()


def read_line(
    text: str,
    settings: Mapping[str, Setting],
    offset: int,
    parameters: Mapping[str, str] | None = None,
) -> Line:
    """`settings` has the names of the models. Call it within `syntax.located(text)`.

    `parameters` has the strict name of each, by the one that is typed.
    """
    limits.require(len(text), limits.FORMULA_LENGTH, "the length of the formula")
    return _Assembly(text.translate(LOOKALIKES), settings, offset, parameters or {}).line()


class _Assembly:
    def __init__(
        self, text: str, settings: Mapping[str, Setting], offset: int, parameters: Mapping[str, str]
    ):
        self.text, self.settings, self.offset = text, settings, offset
        self.parameters = parameters
        self.pieces = cut(text)
        written = [piece for piece in self.pieces if piece.kind == "formula"]
        if not written:
            raise FormulaError("the formula is empty", len(text.rstrip()))
        refuse_words(text, self.pieces)
        self.tokens = {
            piece.at: tokenise(text, piece.at, piece.end, self._has_terms(piece))
            for piece in written
        }
        for words, piece in itertools.zip_longest(self.pieces, self.pieces[1:]):
            if words.kind == "model":
                if piece is None or piece.kind != "formula":
                    raise FormulaError("a formula must follow these words", words.end)
                self.tokens[piece.at] = wordings.as_call(words.parts, self.tokens[piece.at])
        self.ranges = [Range.of(piece) for piece in self.pieces if piece.kind == "range"]
        self.ranges = sorted(self.ranges + residues.ranges_in(self.pieces), key=lambda r: r.at)
        self.clauses: list[Clause] = []
        self.definitions: list[Definition] = []
        self.models: dict[str, Node] = {}
        self.first_terms: Node | None = None
        self.notes: list[str] = []
        self.declared = Declared()
        # A letter that is set equal to something is no index.
        self.assigned = {t[0].text for t in self.tokens.values() if t[1:] and t[1].text == "="}

    def _has_terms(self, piece: Piece) -> bool:
        called = re.findall(r"(\w+)\s*[(\[{]", piece.text)
        called += [wordings.family(p.parts) for p in self.pieces if p.kind == "model"]
        return "variables" not in map(self.settings.get, called)

    def line(self) -> Line:
        label, defining, previous = Label(), False, None
        for piece in self.pieces:
            if piece.kind == "label":
                label = extended(label, piece)
                defining &= not (label.series or piece.parts["recurrence"])
            elif piece.kind == "joiner" and piece.text.lower() in ("where", "with"):
                defining = bool(self.clauses)
            elif piece.text in (".", ")"):
                defining = False
            elif piece.kind == "offset" and int(str(piece.parts["offset"])) != self.offset:
                raise piece.error(f"this line needs --offset {piece.parts['offset']}")
            elif piece.kind == "words":
                node = self._in_words(piece)
                self.definitions.append(Definition(str(defined_name(node)), node))
            elif piece.kind == "formula":
                self._add(piece, label, defining, previous)
                label = Label(recurrence=label.recurrence)
            elif piece.parts.get("gloss") and not self._follows_definition(previous):
                raise piece.error("these words may change the formula; put them after a full stop")
            previous = piece
        if label.series or label.satisfies:
            raise FormulaError("a formula must follow this label", len(self.text.rstrip()))
        return self._finished()

    def _add(self, piece: Piece, label: Label, defining: bool, previous: Piece | None) -> None:
        tokens = self.tokens[piece.at]
        is_recurrence = label.recurrence or any(
            r.letter == t.text for r in self.ranges for t in tokens
        )
        is_model = tokens[0].text in self.settings
        helpers = (*self.assigned, *self.declared.series, *label.names, *self.parameters)
        is_recurrence &= not label.series
        index = None if is_model else index_letter(tokens, helpers, is_recurrence)
        if label.names and index is None:
            label = replace(
                label,
                declared=with_variable(
                    label.declared, [t for t in tokens if t.text not in self.parameters]
                ),
            )
            self.declared = Declared(self.declared.series + label.names, label.declared.variable)
        node = formulas.parse(tokens, self._setting(tokens, index), self._around(piece), piece.end)
        if index is None:
            node = applied_to_variable(node, label.declared)
        if previous and previous.kind == "terms":
            if self.first_terms is not None:
                raise node.error("the first terms are given twice")
            self.first_terms = node
        elif self.clauses and self._names_a_sequence(tokens) and tokens[2].text in self.settings:
            self._bind(node)
        elif name := self._defined_by(node, defining, label, index is not None):
            self.definitions.append(Definition(name, node))
        else:
            if index not in (None, "n"):
                node = trees.substituted(node, {str(index): Name(node.at, (), "n")})
                self.ranges = [
                    replace(r, letter="n") if r.letter == index else r for r in self.ranges
                ]
            is_summed = label.series and "n" not in syntax.names(node)
            self.clauses.append(
                Clause(node, label, (index is not None and not is_summed) or is_model)
            )

    def _names_a_sequence(self, tokens: Sequence[Token]) -> bool:
        """As in b = gf(...), or C = A000108."""
        body = tokens[2].text if len(tokens) > 2 and tokens[1].text == "=" else ""
        return body in self.settings or (len(tokens) == 3 and bool(OEIS_NUMBER.fullmatch(body)))

    def _bind(self, node: Node) -> None:
        head, *bodies = trees.sides(node)
        if not isinstance(head, Name) or len(bodies) != 1 or head.name in (*self.models, "a"):
            raise node.error("expected a new name for a model, as in 'where b = gf(1/(1-x))'")
        if not any(mentions(clause.node, head.name) for clause in self.clauses):
            raise node.error(f"{head.name} is defined here, but the formula does not use it")
        self.models[head.name] = bodies[0]

    def _setting(self, tokens: Sequence[Token], index: str | None) -> Setting:
        """A definition is read like the model that it is for, and a(0) = 1 like its recurrence."""
        every = list(self.tokens.values())
        if every[0][0].text in self.settings:
            return self.settings[every[0][0].text]
        constant = not any(
            token.text in {*SERIES_VARIABLES} - {*self.parameters} for token in tokens[1:]
        )
        helpers = (*self.assigned, *self.declared.series, *self.parameters)
        has_index = any(index_letter(other, helpers) for other in every)
        return "terms" if index or (constant and has_index) else "series"

    def _around(self, piece: Piece) -> formulas.Surroundings:
        others = []
        for other in self.pieces:
            tokens = self.tokens.get(other.at, [])
            if other.kind == "words" or self._names_a_sequence(tokens):
                name = re.split(r"[\s(=]", other.text)[0]
                others += [Token("term", name, other.at), _END]
            elif other is not piece:
                others += [*tokens, _END]
        return formulas.Surroundings(
            [_END, *others], self.settings, self.notes, self.declared, self.parameters
        )

    def _defined_by(self, node: Node, defining: bool, label: Label, has_index: bool) -> str | None:
        """The helper that this equation is for, if it is no statement of its own."""
        if not self.clauses or label.series or not isinstance(node, Equation) or is_value(node):
            return None
        earlier = [*(c.node for c in self.clauses), *(d.equation for d in self.definitions)]
        subject = _subject(self.clauses)

        def is_awaited(name: str) -> bool:
            return name not in subject and any(mentions(formula, name) for formula in earlier)

        if label.satisfies:
            return next((x for x in label.names if is_awaited(x) and mentions(node, x)), None)
        name = defined_name(node)
        left = node.children[0]
        is_equation = name is None and not (isinstance(left, Call) and len(left.children) > 1)
        is_for_variable = name in SERIES_VARIABLES and not mentions(node.children[1], name)
        if defining and not has_index and (is_equation or is_for_variable):
            defined = [definition.name for definition in self.definitions]
            unknowns = [x for x in Names.of(*earlier, node).unknowns if mentions(node, x)]
            awaited = [x for x in unknowns if is_awaited(x) and x not in defined]
            if len(awaited) == 1:
                return awaited[0]
        if name is None or name in subject:
            return None
        return name if is_awaited(name) or (defining and not (has_index and name == "a")) else None

    def _follows_definition(self, previous: Piece | None) -> bool:
        last = self.definitions[-1].equation if self.definitions else None
        return bool(previous and last and previous.at <= last.at < previous.end)

    def _in_words(self, piece: Piece) -> Node:
        """c(x) = A000108(x). In a formula for a series, that stands for the g.f."""
        called = " ".join(str(piece.parts["name"] or "").lower().split())
        if called in NAMED_NUMBERS and not any(
            piece.parts[x] for x in ("series", "before", "after")
        ):
            name, n = str(piece.parts["head"]).partition("(")[0], (Name(piece.at, (), "n"),)
            return Equation(
                piece.at, tuple(Call(piece.at, n, f) for f in (name, NAMED_NUMBERS[called]))
            )
        titles = (called, str(piece.parts["called"] or "").lower())
        numbers = {piece.parts["before"], piece.parts["after"], *map(OEIS_NUMBERS.get, titles)}
        numbers -= {None}
        changed = any(x not in OEIS_NUMBERS and phrases.QUALIFIER.search(x) for x in titles)
        if len(numbers) != 1 or changed:
            raise piece.error(
                "it is not clear which sequence these words mean; give its formula, or say"
                " 'the g.f. of A000108' with its OEIS number"
            )
        name, _, argument = str(piece.parts["head"]).rstrip(")").partition("(")
        about_terms = any(
            clause.has_index and mentions(clause.node, "n") for clause in self.clauses
        )
        if bool(piece.parts["series"]) == about_terms:
            raise piece.error("a g.f. belongs in a formula in x, and a term in a formula in n")
        if about_terms and not argument:
            body: Node = Name(piece.at, (), str(numbers.pop()))
            return Equation(piece.at, (Name(piece.at, (), name), body))
        used = [x for clause in self.clauses for x in syntax.names(clause.node)]
        letter = argument or next((x for x in SERIES_VARIABLES if x in used), "x")
        variable = (Name(piece.at, (), letter),)
        head, body = (Call(piece.at, variable, str(f)) for f in (name, numbers.pop()))
        return Equation(piece.at, (head, body))

    def _finished(self) -> Line:
        if not self.clauses:
            raise FormulaError("there is no formula here, only first terms", 0)
        definitions = Definitions.of(self.definitions, [clause.node for clause in self.clauses])
        values = [c for c in self.clauses if _is_value_of(c.node, definitions.names)]
        for value in values:
            if not _is_value_of(value.node, list(definitions.implicit)):
                raise value.node.error(
                    "this helper is given by its formula alone; leave out its value"
                )
        clauses = [
            replace(c, node=definitions.expand(c.node)) for c in self.clauses if c not in values
        ]
        clauses = [replace(c, node=self._made_explicit(c)) for c in clauses]
        clauses = residues.with_conditions(clauses, self.pieces)
        _require_equations(clauses)
        self._refuse_range_of_definition()
        stops = [piece.at for piece in self.pieces if piece.text == "."]
        clauses = with_ranges(clauses, self.ranges + self._implied_range(), stops)
        aside = [p.text.strip("- ") for p in self.pieces if p.kind in ("remark", "signature")]
        notes = [f"Set aside, as no part of the formula: {' | '.join(aside)}"] * bool(aside)
        return Line(
            clauses,
            {name: definitions.expand(node) for name, node in definitions.implicit.items()},
            [definitions.expand(value.node) for value in values],
            self.first_terms,
            self._listed_from(clauses),
            definitions.names,
            self.models,
            notes + list(dict.fromkeys(self.notes))[:3],
            tuple(self.parameters.values()),
        )

    def _made_explicit(self, clause: Clause) -> Node:
        node = clause.node
        setting = self.settings.get(node.name) if isinstance(node, Call) else None
        if (setting or "terms") != "terms" or clause.label.series or not clause.has_index:
            return without_sums(node) if setting is None and clause.label.series else node
        if self.parameters:
            return with_parameters(
                node, lambda plain: conventions.made_explicit(plain, self.parameters.values())
            )
        node = without_gammas(conventions.made_explicit(node))
        self.notes += conventions.note_on_binomials(node)
        return node

    def _refuse_range_of_definition(self) -> None:
        """In "where b(n) = 2^n for n >= 1", the range may say that b(0) is something else."""
        starts = {clause.node.at for clause in self.clauses if clause.has_index}
        for definition in self.definitions:
            equation = definition.equation
            if OEIS_NUMBER.fullmatch(getattr(equation.children[1], "name", "")):
                continue
            place = max(k for k, piece in enumerate(self.pieces) if piece.at <= equation.at)
            beside = []
            for piece in self.pieces[place + 1 :]:
                if piece.text in (".", ";") or any(piece.at <= at < piece.end for at in starts):
                    break
                beside.append(piece)
            before = [piece for piece in self.pieces[:place] if piece.text != ","][-2:]
            if before[0].text.lower() in ("where", "with") or before[-1].text.startswith("where"):
                beside.append(before[-1])
            for piece in beside:
                if piece.kind == "range" and mentions(equation, piece.parts.get("letter")):
                    raise piece.error(
                        f"the definition of {definition.name} cannot have a range; if this is the"
                        " range of the formula, put it before 'where'"
                    )

    def _implied_range(self) -> list[Range]:
        """In "a(n) = 1 for n < 2, a(n) = a(n-1) + a(n-2)", the last formula holds thereafter."""
        general = [clause.node.at for clause in self.clauses if clause.has_index]
        ranged = [k for k, piece in enumerate(self.pieces) if piece.kind == "range"]
        is_implied = (
            0 < len(ranged) == len(general) - 1
            and all(r.last is not None and r.at < general[-1] for r in self.ranges)
            and all(k > 0 and self.pieces[k - 1].kind == "formula" for k in ranged)
        )
        return [Range(general[-1] + 1, "n")] * is_implied if general else []

    def _listed_from(self, clauses: Sequence[Clause]) -> int:
        listed = self.first_terms
        if listed is None:
            return self.offset
        if any(piece.parts.get("from_zero") for piece in self.pieces):
            return 0
        count = len(listed.children) if isinstance(listed, Listing) else 1
        return listed_from(clauses, count, self.offset, listed.at)


_END = Token("end", "", 0)


def _is_value_of(node: Node, names: Sequence[str]) -> bool:
    heads = node.children[:-1]
    return is_value(node) and all(isinstance(h, Call) and h.name in names for h in heads)


def _subject(clauses: Sequence[Clause]) -> set[str]:
    """The names that a later equation says more about, and so does not define."""
    first = next((c for c in clauses if c.has_index), clauses[0])
    if first.label.series and not isinstance(first.node, Equation):
        return {"a", *first.label.names} if first.has_index else set(first.label.names)
    symbols = [n for n in trees.sides(first.node)[0].walk() if isinstance(n, Symbol)]
    if first.has_index:
        calls = [s.name for s in symbols if isinstance(s, Call) and len(s.name) == 1]
        return {"a"} if mentions(first.node, "a") else set(calls[:1])
    is_alone = len(symbols) <= 2 and trees.sides(first.node)[0] in symbols
    return set(first.label.names or [symbols[0].name] * is_alone if symbols else first.label.names)


def _require_equations(clauses: Sequence[Clause]) -> None:
    """A formula with no `=` is whole only beside first terms. Else it may be a stray part."""
    general = [c for c in clauses if syntax.names(c.node) or not isinstance(c.node, Equation)]
    for clause in general if len(general) > 1 else ():
        if not isinstance(clause.node, Equation) and not clause.label.series:
            raise clause.node.error(
                "this has no '=', and may belong to the formula beside it; write it as an equation"
            )
