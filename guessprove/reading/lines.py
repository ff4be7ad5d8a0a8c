"""The pieces of a line put together: formulas with their labels and ranges, definitions put in."""

import bisect
import itertools
import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from guessprove import limits
from guessprove.language import syntax
from guessprove.language.syntax import Call, Equation, FormulaError, Name, Node, Symbol
from guessprove.reading import formulas, phrases, trees, wordings
from guessprove.reading.definitions import Definitions, defined_name, mentions
from guessprove.reading.gammas import without_gammas
from guessprove.reading.letters import SERIES_VARIABLES, Setting, index_letter
from guessprove.reading.pieces import Piece, cut
from guessprove.reading.tokens import LOOKALIKES, Token, tokenise
from guessprove.reading.vocabulary import OEIS_NUMBER, OEIS_NUMBERS, refuse_unsupported


@dataclass(frozen=True)
class Range:
    at: int
    letter: str
    first: int | None
    last: int | None


@dataclass(frozen=True)
class Label:
    """What the words before a formula say: "G.f. A(x) satisfies" has all of the first three."""

    series: bool = False
    satisfies: bool = False
    names: tuple[str, ...] = ()
    recurrence: bool = False


@dataclass(frozen=True)
class Clause:
    """A formula. If it is about terms, its index has become n."""

    node: Node
    label: Label
    has_index: bool
    range: Range | None = None

    @property
    def first(self) -> int | None:
        return self.range.first if self.range else None


@dataclass
class Line:
    """`first_terms` is the list after "starting with", and `helpers` are the defined names.

    Each of `models` is a name for the sequence of another model, as in "where b = gf(...)".
    """

    clauses: list[Clause]
    implicit: list[Node]
    first_terms: Node | None
    helpers: list[str]
    models: dict[str, Node]
    notes: list[str] = field(default_factory=list)


def read_line(text: str, settings: Mapping[str, Setting], offset: int) -> Line:
    """`settings` has the names of the models. Call it within `syntax.located(text)`."""
    limits.require(len(text), limits.FORMULA_LENGTH, "the length of the formula")
    return _Assembly(text.translate(LOOKALIKES), settings, offset).line()


class _Assembly:
    def __init__(self, text: str, settings: Mapping[str, Setting], offset: int):
        self.text, self.settings, self.offset = text, settings, offset
        self.pieces = cut(text)
        written = [piece for piece in self.pieces if piece.kind == "formula"]
        if not written:
            raise FormulaError("the formula is empty", len(text.rstrip()))
        _refuse_words(text, self.pieces)
        self.tokens = {piece.at: tokenise(text, piece.at, piece.end) for piece in written}
        for words, piece in itertools.zip_longest(self.pieces, self.pieces[1:]):
            if words.kind == "model":
                if piece is None or piece.kind != "formula":
                    raise FormulaError("a formula must follow these words", words.end)
                self.tokens[piece.at] = wordings.as_call(words.parts, self.tokens[piece.at])
        self.ranges = [_range(piece) for piece in self.pieces if piece.kind == "range"]
        self.clauses: list[Clause] = []
        self.definitions: list[Node] = []
        self.models: dict[str, Node] = {}
        self.first_terms: Node | None = None
        self.notes: list[str] = []

    def line(self) -> Line:
        label, defining, previous = Label(), False, None
        for piece in self.pieces:
            if piece.kind == "label":
                label, defining = _with(label, piece), False
            elif piece.kind == "joiner" and piece.text.lower() in ("where", "with"):
                defining = bool(self.clauses)
            elif piece.kind == "offset" and int(str(piece.parts["offset"])) != self.offset:
                raise piece.error(f"this line needs --offset {piece.parts['offset']}")
            elif piece.kind == "words":
                self.definitions.append(self._in_words(piece))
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
        index = None if is_model else index_letter(tokens, is_recurrence and not label.series)
        node = formulas.parse(tokens, self._setting(tokens, index), self._around(piece), piece.end)
        if previous and previous.kind == "terms":
            if self.first_terms is not None:
                raise node.error("the first terms are given twice")
            self.first_terms = node
        elif self.clauses and self._names_a_sequence(tokens) and tokens[2].text in self.settings:
            self._bind(node)
        elif self._is_definition(node, defining, label):
            self.definitions.append(node)
        else:
            if index not in (None, "n"):
                node = trees.substituted(node, {str(index): Name(node.at, (), "n")})
                self.ranges = [
                    replace(r, letter="n") if r.letter == index else r for r in self.ranges
                ]
            self.clauses.append(Clause(node, label, index is not None or is_model))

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
        constant = not any(token.text in SERIES_VARIABLES for token in tokens[1:])
        return "terms" if index or (constant and any(map(index_letter, every))) else "series"

    def _around(self, piece: Piece) -> formulas.Surroundings:
        others = []
        for other in self.pieces:
            tokens = self.tokens.get(other.at, [])
            if other.kind == "words" or self._names_a_sequence(tokens):
                name = re.split(r"[\s(=]", other.text)[0]
                others += [Token("term", name, other.at), _END]
            elif other is not piece:
                others += [*tokens, _END]
        return formulas.Surroundings([_END, *others], self.settings, self.notes)

    def _is_definition(self, node: Node, defining: bool, label: Label) -> bool:
        name = defined_name(node)
        if name is None or not self.clauses or label.series or label.satisfies:
            return False
        if name in _subject(self.clauses):
            return False
        return defining or bool(self.definitions) or mentions(self.clauses[0].node, name)

    def _follows_definition(self, previous: Piece | None) -> bool:
        return bool(previous and self.definitions and self.definitions[-1].at == previous.at)

    def _in_words(self, piece: Piece) -> Node:
        """c(x) = A000108(x). In a formula for a series, that stands for the g.f."""
        called = " ".join(str(piece.parts["name"] or "").lower().split())
        numbers = {piece.parts["before"], piece.parts["after"], OEIS_NUMBERS.get(called)} - {None}
        changed = called not in OEIS_NUMBERS and phrases.QUALIFIER.search(called)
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
        clauses = [replace(c, node=definitions.expand(c.node)) for c in self.clauses]
        clauses = [replace(c, node=without_gammas(c.node)) for c in clauses]
        _require_equations(clauses)
        stops = [piece.at for piece in self.pieces if piece.text == "."]
        aside = [p.text.strip("- ") for p in self.pieces if p.kind in ("remark", "signature")]
        notes = [f"Set aside, as no part of the formula: {' | '.join(aside)}"] * bool(aside)
        return Line(
            _with_ranges(clauses, self.ranges, stops),
            list(map(definitions.expand, definitions.implicit)),
            self.first_terms,
            definitions.names,
            self.models,
            notes + list(dict.fromkeys(self.notes))[:3],
        )


_END = Token("end", "", 0)


def _refuse_words(text: str, pieces: Sequence[Piece]) -> None:
    """A formula needs punctuation before it, and none may follow a signature or a sentence."""
    is_open, closed_by, seen = True, None, False
    for piece in pieces:
        if piece.kind == "formula":
            refuse_unsupported(text, piece.at, piece.end)
            if words := re.search(
                r"(?<!\w)[A-Za-z]{2,}(?: [a-z]{2,}\b(?!\s*[(\[^*]))+", piece.text
            ):
                _refuse_prose(piece, words)
            if closed_by is not None:
                raise piece.error(f"more follows the {closed_by}; give one formula at a time")
            if not is_open:
                raise piece.error("put a comma before this, if it is another formula")
            is_open, seen = text[piece.end :].lstrip(" ").startswith("\n"), True
        elif piece.kind in ("joiner", "label", "terms"):
            is_open = True
        elif seen and piece.kind == "signature":
            closed_by = "signature"
        elif piece.kind == "remark" and not (piece.parts or piece.text[0] in "(["):
            closed_by = "remark"


def _refuse_prose(piece: Piece, words: re.Match[str]) -> None:
    """Products such as `xy zt` look like words too, so it takes a vowel."""
    if re.search("[aeio]", words[0]) and any(len(word) > 2 for word in words[0].split()):
        raise FormulaError(
            f"'{words[0][:40]}' is not a formula, and might change what the line says; leave these"
            " words out",
            piece.at + words.start(),
        )


def _with(label: Label, piece: Piece) -> Label:
    parts = piece.parts
    return Label(
        label.series or bool(parts["series"]),
        label.satisfies or bool(parts["satisfies"]),
        label.names + tuple(re.findall(r"(?<!\()[A-Za-z][0-9]?", parts["names"] or "")),
        label.recurrence or bool(parts["recurrence"]),
    )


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


def _range(piece: Piece) -> Range:
    parts = piece.parts
    relation, bound = str(parts["relation"]), int(str(parts["bound"]).replace(" ", ""))
    letter = str(parts["letter"])
    if relation[0] in ">≥":
        if parts["low"]:
            raise piece.error("expected a range such as n >= 2, or 1 <= n <= 9")
        return Range(piece.at, letter, bound + (relation == ">"), None)
    low = int(parts["low"].replace(" ", "")) + (parts["above"] == "<") if parts["low"] else None
    return Range(piece.at, letter, low, bound - (relation == "<"))


def _with_ranges(clauses: list[Clause], ranges: Sequence[Range], stops: list[int]) -> list[Clause]:
    """In each sentence, either every formula in n has its own range next to it, or none has."""
    own: dict[int, Range] = {}
    for sentence, group in itertools.groupby(ranges, lambda r: bisect.bisect(stops, r.at)):
        stated = list(group)
        places = [c.node.at for c in clauses if c.has_index]
        if len(places) > 1:
            places = [at for at in places if bisect.bisect(stops, at) == sentence]
        if strange := next((r for r in stated if r.letter != "n" or not places), None):
            raise FormulaError(
                f"a range of {strange.letter} applies only to a formula for a({strange.letter})",
                strange.at,
            )
        is_range = [at not in places for at in sorted([*places, *(r.at for r in stated)])]
        paired = all(map(operator.ne, is_range[::2], is_range[1::2]))
        if len(stated) != len(places) or not paired or own.keys() & places:
            raise FormulaError(
                "it is not clear which formula the range is for; give each formula one range",
                stated[-1].at,
            )
        own |= zip(places, stated, strict=True)
    return [replace(c, range=own.get(c.node.at)) if c.has_index else c for c in clauses]
