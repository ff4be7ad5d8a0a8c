"""Formulas as people write them, to syntax trees. Every token ends up in the tree.

A product with no sign binds like `*`. Whether `f(...)` is one is for `Letters` to say.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq, fmpz

from guessprove import limits
from guessprove.language import syntax
from guessprove.language.syntax import Call, FormulaLimit, Name, Node, Product, Sum
from guessprove.language.trees import fraction
from guessprove.reading import calls
from guessprove.reading.declarations import Parameter
from guessprove.reading.floors import is_whole
from guessprove.reading.letters import (
    SERIES_VARIABLES,
    Declared,
    Letters,
    Setting,
    starts_like_a_factor,
)
from guessprove.reading.operators import INFINITY, OperatorParser, operator_of
from guessprove.reading.tokens import CLOSERS, INDEX_LETTERS, LOOKALIKES, Token, inside, tokenise
from guessprove.reading.vocabulary import ALIASES, CONDITION, FUNCTIONS, refuse_unsupported

_BARS = {"|": ("|", "abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling")}
_MAX_ATTEMPTS = 2_000
_UNCLEAR_MOD = "it is not clear what mod applies to; write mod(x, m)"


@dataclass
class Surroundings:
    """The other tokens of the line, the setting within each model, and what to tell the user."""

    others: Sequence[Token] = ()
    settings: Mapping[str, Setting] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    declared: Declared = field(default_factory=Declared)
    parameters: Mapping[str, str] = field(default_factory=dict)


def parse(tokens: Sequence[Token], setting: Setting, around: Surroundings, end: int) -> Node:
    letters = Letters.of(setting, tokens, around.others, around.declared).with_names(
        around.parameters
    )
    parser = _Parser(tokens, letters, around, end)
    try:
        node = parser.relation()
    except RecursionError:
        raise FormulaLimit("the formula is nested too deeply", parser.next.at) from None
    parser.expect("")
    return node


def parse_alone(text: str, setting: Setting = "variables") -> Node:
    """A formula with no words around it. Call it within `syntax.located(text)`."""
    limits.require(len(text), limits.FORMULA_LENGTH, "the length of the formula")
    text = text.translate(LOOKALIKES)
    refuse_unsupported(text, 0, len(text))
    tokens = tokenise(text, 0, len(text), has_terms=setting != "variables")
    return parse(tokens, setting, Surroundings(), len(text.rstrip()))


class _Parser(OperatorParser):
    def __init__(self, tokens: Sequence[Token], letters: Letters, around: Surroundings, end: int):
        self.ahead = [Token("end", "", end), *reversed(tokens)]
        self.last = self.ahead[0]
        self.letters, self.around = letters, around
        self.depth = self.attempts = 0
        self.sign_on_new_line: Token | None = None

    @property
    def next(self) -> Token:
        return self.ahead[-1]

    def peek(self, count: int) -> list[str]:
        return [token.text for token in self.ahead[: -count - 1 : -1]]

    def take(self) -> Token:
        self.last = self.ahead.pop()
        return self.last

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.next.text in texts else None

    def expect(self, text: str) -> None:
        if self.next.text != text:
            raise self.unexpected()
        self.take()

    def attempt(self, parse: Callable[[], Node | None], *, keep: bool = True) -> Node | None:
        """The tokens are put back unless it finds something that is kept."""
        before = self.ahead[:], self.last, self.depth, len(self.around.notes)
        self.attempts += 1
        if self.attempts > _MAX_ATTEMPTS:
            raise FormulaLimit("the formula has too many sums within sums", self.next.at)
        try:
            found = parse()
        except FormulaLimit:
            raise
        except syntax.FormulaError:
            found = None
        if found is None or not keep:
            self.ahead, self.last, self.depth, notes = before
            del self.around.notes[notes:]
        return found

    def unexpected(self) -> syntax.FormulaError:
        token = self.next
        if token.kind == "end":
            return token.error(f"the formula {'ends too early' if token.at else 'is empty'}")
        if token.text == "..":
            return token.error("an ellipsis leaves the formula open; write it out, or as a sum")
        if token.text in ("<", "<=", ">", ">="):
            return token.error(CONDITION)
        advice = "; put a * or a comma before it" if token.kind == "number" else ""
        return token.error(f"unexpected '{token.text[:20]}'{advice}")

    def relation(self) -> Node:
        sides = [self.sum()]
        if self.depth and self.accept(":"):
            return syntax.Pair(sides[0].at, (sides[0], self.sum()))
        while equals := self.accept("="):
            if not self.depth:
                self.refuse_joined_lines(equals, len(sides))
            sides.append(self.sum())
            if self.depth and self.accept(".."):
                sides[-1] = syntax.Span(sides[-1].at, (sides[-1], self.sum()))
        return syntax.Equation(sides[0].at, tuple(sides)) if len(sides) > 1 else sides[0]

    def refuse_joined_lines(self, equals: Token, sides: int) -> None:
        """A line that starts with a sign and has its own = may be a second equation."""
        sign, self.sign_on_new_line = self.sign_on_new_line, None
        if sign and sides > 1 and "\n" not in equals.gap:
            raise sign.error(
                "put a semicolon before this line if it is another equation, or else join it to"
                " the line above"
            )

    def sum(self) -> Node:
        at, terms, negated = self.next.at, list[Node](), []
        while (sign := self.accept("+", "-")) or not terms:
            if sign and terms and "\n" in sign.gap and not self.depth:
                self.sign_on_new_line = sign
            negated.append(sign is not None and sign.text == "-")
            terms.append(self.product())
        if word := self.accept("mod", "%"):
            modulus = self.factor()
            if (
                negated != [False]
                or self.next.text in ("+", "-", "*", "/")
                or self.implies_product()
            ):
                raise word.error(_UNCLEAR_MOD)
            return Call(at, (terms[0], modulus), "mod")
        return terms[0] if negated == [False] else Sum(at, tuple(terms), tuple(negated))

    def product(self) -> Node:
        factors, divides = [self.factor()], [False]
        while (sign := self.accept("*", "/", "//")) or self.implies_product():
            if sign and sign.text == "//":
                quotient = Product(sign.at, (*factors, self.factor()), (*divides, True))
                factors, divides = [Call(factors[0].at, (quotient,), "floor")], [False]
                continue
            joins_divisor = sign is None and divides[-1]
            divides.append(sign is not None and sign.text == "/")
            factors.append(self.factor())
            if joins_divisor and not isinstance(factors[-1], Call):
                self.note_divisor(*factors[-2:])
        if len(factors) == 1:
            return factors[0]
        return Product(factors[0].at, tuple(factors), tuple(divides))

    def implies_product(self) -> bool:
        token = self.next
        if token.kind == "number":
            implied = self.last.text in (")", "]", "}", "!", "!!")
        else:
            implied = token.kind in ("name", "term") or token.text in (*CLOSERS, "⌊", "⌈")
            implied &= not self.at_differential()
        if implied and "\n" in token.gap and not self.depth:
            raise token.error("put a * before this line if it multiplies, or else a comma")
        if implied and re.fullmatch(r"\w+\(-?[0-9]+\)=", "".join(self.peek(5))):
            raise token.error("put a comma before this if it is a first term, or else a *")
        return implied

    def note_divisor(self, divisor: Node, factor: Node) -> None:
        divisor_text, factor_text = (str(node)[:40] for node in (divisor, factor))
        self.around.notes.append(
            f"Only {divisor_text} divides, and {factor_text} after it multiplies. To divide by"
            " both, put them in one bracket."
        )

    def factor(self) -> Node:
        if sign := self.accept("+", "-"):
            value = self.factor()
            return Sum(sign.at, (value,), (True,)) if sign.text == "-" else value
        base = self.atom()
        while bang := self.accept("!", "!!"):
            base = syntax.Factorial(base.at, (base,), bang.text == "!!")
        closed = self.last.text in (")", "]")
        if not self.accept("^"):
            return base
        if closed and re.match(r"(- )?1 / [0-9]", " ".join(self.peek(4))):
            raise self.next.error("write a fractional exponent in brackets, as in ^(1/2)")
        self.refuse_open_exponent(base)
        if (
            self.letters.setting == "series"
            and str(base) in ("e", "E")
            and isinstance(base, Name)
            and str(base) not in self.letters.applied
        ):
            if (exponent := self.factor()) and syntax.names(exponent):
                return Call(base.at, (exponent,), "exp")
            return syntax.Power(base.at, (base, exponent))
        return syntax.Power(base.at, (base, self.factor()))

    def refuse_open_exponent(self, base: Node) -> None:
        """As in 2^2n or (-1)^-2n. But (n+1)^2n and x^2y are products."""
        position = 3 if self.next.text in ("+", "-") else 2
        if len(self.ahead) < position or self.ahead[1 - position].kind != "number":
            return
        after, names = self.ahead[-position], syntax.names(base)
        if after.kind != "name" or after.gap:
            return
        letter = self.letters.split(after, self.peek(position + 1)[-1])[0].text
        is_constant = not (names or isinstance(base, Parameter)) or (
            self.letters.setting == "terms" and letter not in names
        )
        if is_constant and letter in self.letters.variables:
            raise self.next.error("write 2^(2*n), or 2^2*n, to show where the exponent ends")

    def atom(self) -> Node:
        before, token = self.last.text, self.next
        if token.kind == "decimal":
            return syntax.Decimal.of(self.take().text, token.at)
        if token.kind == "number":
            whole, _, decimals = self.take().text.partition(".")
            return fraction(fmpq(fmpz(whole + decimals), fmpz(10) ** len(decimals)), token.at)
        if token.kind in ("name", "term") or token.text == "mod":
            return self.named()
        if token.text in _BARS:
            closer, name = _BARS[self.take().text]
            inside = self.sum()
            self.expect(closer)
            return Call(token.at, (inside,), name)
        if token.text not in CLOSERS:
            raise self.unexpected()
        if self.letters.setting in ("terms", "catalytic") and (extracted := self.extraction()):
            return extracted
        if self.letters.setting == "catalytic" and re.match(
            r"\[ [a-z] \] [A-Z]", " ".join(self.peek(4))
        ):
            raise token.error("write [u^1] for a coefficient, or round brackets for a product")
        items = self.bracket()
        if len(items) != 1:
            return syntax.Listing(token.at, items)
        if isinstance(items[0], syntax.Equation | syntax.Pair):
            raise token.error("an equation in brackets is no part of a formula")
        # A list of one first term follows "start=", or is all there is after "starting with".
        is_list = not syntax.names(items[0]) and (
            (before == "=" and self.depth > 0) or before == self.next.text == ""
        )
        is_plain = token.text == "(" or is_list or before + token.text == "^{"
        if self.letters.setting == "terms" and not is_plain and not is_whole(items[0]):
            raise token.error("this may be a floor; write floor(...), or use round brackets")
        self.bracketed = items[0]
        return items[0]

    def bracket(self) -> tuple[Node, ...]:
        if self.next.text not in CLOSERS:
            raise self.unexpected()
        closer, items = CLOSERS[self.take().text], list[Node]()
        self.depth += 1
        while self.next.text != closer and (not items or self.accept(",")):
            items.append(self.relation())
        self.expect(closer)
        self.depth -= 1
        return tuple(items)

    def parameters(self) -> tuple[Node, ...]:
        """Of a hypergeometric series. Here a bracket with one item, or none, is a list too."""
        if self.next.text not in CLOSERS:
            raise self.unexpected()
        closer, items = CLOSERS[self.take().text], list[Node]()
        self.depth += 1
        while not items or self.accept(","):
            if self.next.text != ",":
                items.append(self.attempt(self.listed) or self.sum())
            elif not items:
                items.append(syntax.Listing(self.next.at, ()))
        self.expect(closer)
        self.depth -= 1
        return tuple(items)

    def listed(self) -> Node | None:
        if self.next.text not in CLOSERS:
            return None
        opening, items = self.take(), list[Node]()
        while self.next.text != CLOSERS[opening.text]:
            items.append(self.sum())
            if not self.accept(","):
                break
        self.expect(CLOSERS[opening.text])
        return syntax.Listing(opening.at, tuple(items)) if self.next.text == "," else None

    def named(self) -> Node:
        before, token = self.last.text, self.take()
        if token.kind == "term":
            return Call(token.at, self.bracket(), token.text)
        if token.text in self.around.settings and self.next.text in CLOSERS:
            return self.model(token)
        if self.depth and before == "," and self.next.text == "=":
            return Name(token.at, (), token.text)
        if parameter := self.parameter(token):
            return parameter
        if operator_of(token):
            return self.operator(token, before)
        if token.text in INFINITY:
            return Name(token.at, (), "oo")
        if calls.HYPERGEOMETRIC.fullmatch(token.text) or ALIASES.get(token.text) == "hypergeom":
            return calls.strict(
                Call(token.at, self.parameters(), ALIASES.get(token.text, token.text))
            )
        if derivative := self.leibniz(token):
            return derivative
        token = self.first_part(token, before)
        if indexed := self.parameter(token) or self.indexed_variable(token):
            return indexed
        primes = len(self.take().text) if self.next.text.startswith("'") else 0
        if self.next.text in CLOSERS:
            if primes or not self.letters.multiplies(token.text, self.peek(3)[1:]):
                return self.call(token, primes)
        elif token.text in FUNCTIONS:
            raise token.error(f"'{token.text}' needs its argument in brackets")
        elif self.next.text == "^" and (power := self.power_of_function(token, primes)):
            return power
        return Name(token.at, (), token.text, primes)

    def parameter(self, token: Token) -> Node | None:
        """Even if a is one, a(n) is a term."""
        is_term = (token.text, self.letters.setting) == ("a", "terms") and self.next.text in CLOSERS
        if token.text not in self.around.parameters or is_term:
            return None
        return Parameter(token.at, (), self.around.parameters[token.text])

    def first_part(self, token: Token, before: str) -> Token:
        """Of a name that may be several run together. The others are put back."""
        first, *rest = self.letters.split(token, self.next.text)
        ends_in_call = len(rest) == 1 and self.next.text in CLOSERS
        if rest and (before == "/" or (before == "^" and not ends_in_call)):
            role = "divides" if before == "/" else "is the exponent"
            raise token.error(f"it is not clear how much of '{token.text}' {role}; add brackets")
        self.ahead += reversed(rest)
        return first

    def indexed_variable(self, token: Token) -> Node | None:
        """Maple's x[1] is x_1. Neither it nor x(1) is x times 1."""
        setting, (opening, index, closing) = self.letters.setting, (*self.peek(3), "", "")[:3]
        if setting not in ("variables", "catalytic") or opening not in CLOSERS or self.next.gap:
            return None
        is_index = closing == CLOSERS[opening] and (index.isdigit() or index in set(INDEX_LETTERS))
        if token.text[-1] != "_" and not (is_index and self.letters.multiplies(token.text, [])):
            return None
        if setting != "variables" or opening != "[" or not is_index:
            letter = token.text.rstrip("_")[:40]
            raise token.error(
                f"write an indexed variable as {letter}1, and a product as {letter}*(...)"
            )
        self.bracket()
        return Name(token.at, (), f"{token.text.rstrip('_')}_{index}")

    def model(self, token: Token) -> Node:
        outer, own = self.letters, inside(self.ahead[::-1], 0)
        setting = self.around.settings[token.text]
        self.letters = Letters.of(setting, own, self.around.others, Declared()).with_names(
            self.around.parameters
        )
        node = Call(token.at, self.bracket(), token.text)
        self.letters = outer
        return node

    def call(self, token: Token, primes: int) -> Node:
        name, arguments = ALIASES.get(token.text, token.text), self.bracket()
        if name == "C" and len(arguments) == 2 and self.letters.setting == "terms":
            name = "binomial"
        if (name, len(arguments), primes, self.letters.setting) == ("arccos", 1, 0, "series"):
            return calls.by_arcsine(Call(token.at, arguments, name))
        if name == "D" and self.letters.differentiates:
            # Maple's D(y)(x), and D(y)(0).
            inner = arguments[0] if len(arguments) == 1 else None
            if isinstance(inner, Name) and self.peek(3)[::2] == ["(", ")"]:
                return Call(token.at, self.bracket(), inner.name, inner.primes + 1)
            name = "diff"
        return calls.strict(Call(token.at, arguments, name, primes))

    def leibniz(self, token: Token) -> Node | None:
        """dF/dx and dF(x)/dx."""
        if self.letters.setting != "series" or not re.fullmatch("d[A-Za-z]", token.text):
            return None
        found = re.match(r"(\( ([txz]) \) )?/ d([txz]) (?!\^)", " ".join(self.peek(6)) + " ")
        if not found or found[2] not in (None, found[3]):
            return None
        if found[3] in self.around.parameters:
            raise token.error(f"{found[3]} is a parameter, and a derivative in it is not supported")
        for _ in found[0].split():
            self.take()
        return Call(token.at, (Name(token.at, (), found[3]),), token.text[1], 1)

    def power_of_function(self, token: Token, primes: int) -> Node | None:
        """A^2(x) is the square of A(x), while A^2(1 - x) is a product."""
        letters, ahead = self.letters, self.peek(7)
        is_term = letters.setting == "terms" and token.text == "a"
        is_variable = token.text in letters.variables and not is_term
        if letters.setting in ("variables", "words") or is_variable:
            return None
        if re.match(r"\^ \( [0-9]+ \) \( \w \)", " ".join(ahead)) or re.match(
            r"\^ \{ [0-9]+ \} \( \w \)", " ".join(ahead)
        ):
            raise token.error(
                f"this is ambiguous; write {token.text}(x)^k for a power, and"
                f" diff({token.text}, x, k) for a derivative"
            )
        if len(ahead) < 5 or not ahead[1].isdigit() or ahead[2] not in CLOSERS:
            return None
        if letters.setting == "terms":
            raise token.error(f"write {token.text}(n)^k for the power of a term")
        is_argument = ahead[4] == "," or ahead[4] in CLOSERS.values()
        if not is_argument:
            if starts_like_a_factor(ahead[3:]) or ahead[3] == token.text:
                return None
            if letters.setting == "catalytic" and ahead[3] not in SERIES_VARIABLES:
                return None
            raise token.error(
                f"this may be a composition, which is not supported; for a product write"
                f" {token.text}^k*(...)"
            )
        self.take()
        exponent = self.atom()
        return syntax.Power(token.at, (self.call(token, primes), exponent))
