"""Lines such as "a(n) ~ c*d^n/n, where d = 3.45... is the real root of ... and c = sqrt(3)/Pi"."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from guessprove import limits
from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.constants import Constant
from guessprove.algebra.numbers.roots import Root
from guessprove.algebra.polynomials.fractions import univariate
from guessprove.errors import NoProof
from guessprove.evaluation.constants import Constants
from guessprove.evaluation.rational import Fractions
from guessprove.language import syntax, trees
from guessprove.language.claims import Claim, Identity
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Decimal, FormulaError, Name, Node, Product
from guessprove.notation.equations import polynomial
from guessprove.reading import formulas, phrases, residues
from guessprove.reading.pieces import Piece, cut
from guessprove.reading.tokens import CLOSERS, LOOKALIKES, Token, tokenise

_RELATION = re.compile(r"(?<!~)~(?!~)|\bis asymptotic(?:ally equal)? to\b")
_LEFT = re.compile(r"\ba\(")
_LIMIT = re.compile(
    r",?\s*(?:as|for|when) n\s*(?:->|→|tends to)\s*(?:oo|∞|inf(?:inity)?)\b|,?\s*for large n\b"
)
_END = re.compile(
    r"[][(){}]|[,;]|\.(?=\s|$)(?<!\.\.)|\s(?=(?:where|with|and|if|for|as|when|is|otherwise)\b)|-\s*_|\s-\s(?=[A-Z])|~~~"
)
_JOINER = re.compile(r"\s*(?:[,;]\s*)?(?:(?:and|where|with)\b\s*)?")
_AGAIN = re.compile(rf"\.\s*(?:(?:{phrases.SIGNATURE.pattern})\.\s*)?Equivalently,\s*(?=a\()")
_LABEL = re.compile(r"(?i)\basymptotic(?:s|ally)\b")
_DEFINED = re.compile(r"([A-Za-z]\w{0,11})\s*(?:=|(?=is\b))\s*")
_ROOT = re.compile(
    r"\s*is (?:the|a)"
    r" (?P<words>(?:(?:smallest|largest|least|greatest|positive|negative|real|only|unique) )*)"
    r"(?:root|solution|zero) (?:of|to)(?: the)?(?: (?:equation|polynomial|cubic|quartic))?:?\s*"
)
_GLOSS = re.compile(r"\s*is the golden ratio(?: \(?A001622\)?)?|\s*\((?:see )?A[0-9]{6}\)")
_ASIDE = re.compile(r"[Ss]ee|[Cc]f|A[0-9]{6}|(?!Pi |Phi |Log |Exp |Sqrt |Gamma )[A-Z][a-z]+ ")
_APPROXIMATE_PLACES = 3
_CONSTANTS = {"pi": "Pi", "π": "Pi", "E": "e", "gamma": "EulerGamma", "A001622": "phi"}

# (residue, modulus)
Condition = tuple[int, int]


def is_estimate(text: str) -> bool:
    return _RELATION.search(text) is not None


def read_estimate(typed: str) -> tuple[Claim, list[str]]:
    """With the notes. Call it within `syntax.located(typed)`."""
    limits.require(len(typed), limits.FORMULA_LENGTH, "the length of the formula")
    reader = _Reader(typed.translate(LOOKALIKES))
    notes = reader.read()
    return Claim(tuple(reader.identities())), notes


@dataclass
class _Reader:
    text: str
    at: int = 0
    statements: list[tuple[Node, Node, Condition]] = field(default_factory=list)
    definitions: list[tuple[Name, Node, Condition]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def read(self) -> list[str]:
        relation = _RELATION.search(self.text)
        first = _LEFT.search(self.text, 0, relation.start() if relation else 0)
        if first is None:
            raise FormulaError("an asymptotic claim has the form a(n) ~ formula", 0)
        self.at = first.start()
        self._statement()
        end = self.at
        while (self._again() or self._take(_JOINER)) and self._more():
            end = self.at
        # The rest is read as the words around any other formula are.
        before = _LABEL.sub(lambda word: " " * len(word[0]), self.text[: first.start()])
        pieces = cut(before + "0".ljust(end - first.start()) + self.text[end:])
        for piece in pieces:
            is_label = piece.kind == "label" and not (
                piece.parts["series"] or piece.parts["satisfies"]
            )
            is_range = piece.kind == "range" and str(piece.parts["relation"]) in ">=≥"
            is_plain = piece.kind in ("joiner", "remark", "signature") or (
                piece.at == first.start() and piece.text.strip() == "0"
            )
            if not (is_label or is_range or is_plain):
                raise piece.error(
                    "this is no part of an asymptotic formula; give one claim at a time"
                )
        aside = [p.text.strip("- ") for p in pieces if p.kind in ("remark", "signature")]
        return [f"Set aside, as no part of the formula: {' | '.join(aside)}"] * bool(
            aside
        ) + self.notes[:3]

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def _again(self) -> bool:
        """A second form of an estimate might be meant for the same cases only."""
        is_plain = all(
            condition == (0, 1) for _, _, condition in self.statements + self.definitions
        )
        return is_plain and self._take(_AGAIN) is not None

    def _more(self) -> bool:
        """Another statement or definition, or a formula for the other cases of the last one."""
        start, end = self.at, self._end()
        if _LEFT.match(self.text, start) and _RELATION.search(self.text, start, end + 30):
            self._statement()
        elif (found := _DEFINED.match(self.text, start)) and not phrases.RANGE.match(
            self.text, start
        ):
            self.at = found.end()
            name = Name(start, (), found[1])
            self.definitions.append((name, self._value(name), self._condition()))
        elif (
            not self.definitions
            and self.statements[-1][2][1] > 1
            and phrases.RESIDUE.match(self.text[end:].lstrip(", "))
        ):
            self.statements.append((self.statements[-1][0], self._formula(), self._condition()))
        return self.at > start

    def _statement(self) -> None:
        relation = _RELATION.search(self.text, self.at)
        assert relation is not None
        left = self._parsed(self.at, relation.start())
        self.at = relation.end()
        right = self._formula()
        term, *others = trees.factors(left)
        if not (isinstance(term[0], Call) and term[0].name == "a" and term[1] == 1):
            raise left.error("the left side must be a(n), or that over some factors")
        if others:
            factors = trees.placed(parse_formula(trees.product_text(others)), left.at)
            right = Product(right.at, (right, factors), (False, True))
        self._take(_LIMIT)
        self.statements.append((term[0], right, self._condition()))
        self._take(_LIMIT)

    def _end(self) -> int:
        depth = 0
        for mark in _END.finditer(self.text, self.at + 1):
            is_aside = (
                mark[0] in "(["
                and self.text[mark.start() - 1] == " "
                and _ASIDE.match(self.text, mark.end())
            )
            is_sign = mark[0].strip() == "-" and not phrases.SIGNATURE.match(
                self.text, mark.start() + 1
            )
            opened = self.text[self.at] in CLOSERS
            if depth + opened == 0 and not is_sign and (is_aside or mark[0] not in "([{"):
                return mark.start()
            depth += (mark[0] in CLOSERS) - (mark[0] in CLOSERS.values())
        return len(self.text)

    def _formula(self) -> Node:
        start, self.at = self.at, self._end()
        return self._parsed(start, self.at)

    def _parsed(self, start: int, end: int) -> Node:
        tokens: list[Token] = []
        given = tokenise(self.text, start, end, has_terms=False)
        for token, after in itertools.zip_longest(
            given, given[1:], fillvalue=Token("end", "", end)
        ):
            places = len(token.text.partition(".")[2]) if token.kind == "number" else 0
            if places and (places >= _APPROXIMATE_PLACES or after.text == ".."):
                tokens.append(replace(token, kind="decimal"))
            elif token.text != ".." or not tokens or tokens[-1].kind != "decimal":
                is_constant = token.text in _CONSTANTS and after.text not in CLOSERS
                tokens.append(replace(token, text=_CONSTANTS[token.text]) if is_constant else token)
        return formulas.parse(tokens, "terms", formulas.Surroundings(notes=self.notes), end)

    def _condition(self) -> Condition:
        start = self.at + len(self.text[self.at :]) - len(self.text[self.at :].lstrip(", "))
        found = phrases.RESIDUE.match(self.text, start)
        if found is None:
            return 0, 1
        self.at = found.end()
        condition = residues.class_of(Piece("residue", start, found[0], found.groupdict()))
        earlier = (self.definitions or self.statements or [(None, None, (0, 1))])[-1][2]
        if condition is None and earlier[1] != 2:
            raise FormulaError("'otherwise' needs 'if n is even' or 'if n is odd' before it", start)
        return condition or (1 - earlier[0], 2)

    def _value(self, name: Name) -> Node:
        """Of a chain, the formula counts, and its decimals must agree. A-numbers only cite."""
        is_bare = self.text.startswith("is ", self.at)
        sides = [] if is_bare else list(trees.sides(self._formula()))
        sides = [side for side in sides if not re.fullmatch("A[0-9]{6}", str(side))]
        if (gloss := self._take(_GLOSS)) and "golden" in gloss[0]:
            sides.append(Name(gloss.start(), (), "phi"))
        if words := self._take(_ROOT):
            root = _root(name, self._formula(), words["words"].split(), sides)
            sides.insert(0, trees.placed(root, name.at))
        if not sides:
            raise name.error(f"{name} needs a formula, a decimal or an equation")
        chosen = min(
            sides, key=lambda side: _has_decimal(side) and getattr(side, "name", "") != "root"
        )
        for side in sides:
            if side is not chosen and _differ(side, chosen):
                raise side.error(f"this is not the same number as the other formula for {name}")
        return chosen

    def identities(self) -> Iterator[Identity]:
        count = math.lcm(*(condition[1] for _, _, condition in self.definitions))
        used: set[int] = set()
        for left, right, (residue, modulus) in self.statements:
            if max(count, modulus) > 1 and str(left) != "a(n)":
                raise left.error("beside a condition on n, the left side must be a(n)")
            period = math.lcm(count, modulus)
            limits.require(period, limits.STEP, "the number of cases")
            for first in range(residue, period, modulus):
                own = [(name, value) for name, value, (r, m) in self.definitions if first % m == r]
                formula = _expanded(right, own, used)
                index = {
                    "n": trees.placed(
                        parse_formula(f"{period}*n" + f" + {first}" * bool(first)), left.at
                    )
                }
                term, formula = (
                    trees.substituted(x, index if period > 1 else {}) for x in (left, formula)
                )
                yield Identity(term, formula, is_estimate=True)
        for name, _, _ in self.definitions:
            if name.at not in used:
                raise name.error(f"{name} is defined here, but the formula does not use it")


def _expanded(formula: Node, definitions: list[tuple[Name, Node]], used: set[int]) -> Node:
    """Each definition is put in once, after all that need it."""
    pending = list(definitions)
    while pending:
        needs = [set(syntax.names(value)) - {name.name} for name, value in pending]
        free = (k for k, (name, _) in enumerate(pending) if not any(name.name in x for x in needs))
        name, value = pending.pop(next(free, 0))
        if name.name == "n" or any(name.name == other.name for other, _ in pending):
            raise name.error(f"{name} has a meaning already")
        if name.name in syntax.names(formula):
            used.add(name.at)
        formula = trees.substituted(formula, {name.name: value})
        limits.require(
            sum(1 for _ in formula.walk()), limits.FORMULA_LENGTH // 10, "the size of the formula"
        )
    return formula


def _has_decimal(node: Node) -> bool:
    return any(isinstance(part, Decimal) for part in node.walk())


def _differ(left: Node, right: Node) -> bool:
    """A second formula that cannot be compared is one too many."""
    try:
        with balls.bits(128):
            mine, theirs = (Constants()(side).ball() for side in (left, right))
            return bool(abs(mine - theirs) > abs(theirs) * 1e-9 + 10 * mine.rad())
    except (NoProof, FormulaError):
        return not _has_decimal(left)


def _root(name: Name, equation: Node, words: list[str], sides: list[Node]) -> Node:
    """The words must be true of it, and must single it out unless a decimal does."""
    letters = syntax.names(equation)
    if len(letters) != 1:
        raise equation.error(f"the equation for {name} must have one unknown")
    top = univariate(Fractions.in_variables(letters)(syntax.residual(equation)).numerator)
    if not 0 < top.degree() <= limits.NUMBER_DEGREE:
        raise equation.error(f"expected an equation of degree 1 to {limits.NUMBER_DEGREE}")
    roots = sorted((r for r in Root.all_of(top) if r.is_real), key=lambda r: r.ball().real.mid())
    for word, sign in (("positive", 1), ("negative", -1)):
        roots = [r for r in roots if word not in words or Constant.of(r).sign() == sign]
    roots = roots[:1] if {"smallest", "least"} & {*words} else roots
    roots = roots[-1:] if {"largest", "greatest"} & {*words} else roots
    for side in sides[:1] if len(roots) > 1 else ():
        near = Constants()(side).ball().mid()
        roots = [min(roots, key=lambda r: abs(r.ball() - near).mid())]
    if len(roots) != 1:
        raise equation.error(f"this does not single out a real root; give {name} as a decimal too")
    with balls.bits(256):
        figures = roots[0].ball().real.str(40, radius=False)
    decimal = re.sub(r"e\+?(-?[0-9]+)", r"*10^(\1)", figures if "." in figures else f"{figures}.0")
    short = re.sub(r"(?<=\.[0-9]{14})[0-9]+", "", decimal)
    return parse_formula(f"root({polynomial(top, 'x')}, {short})")
