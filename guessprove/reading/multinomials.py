"""A sum with a terminating hypergeometric series in its term, as a double sum of binomials.

The series and the binomials are written in factorials, those above the line of forms that are seen
not to be negative. With 1/m! = 0 for m < 0, that is exact. Each factorial above the line then takes
some from below whose arguments add up to nearly its own, and makes a multinomial coefficient.
"""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from flint import fmpq

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.evaluation.evaluator import number
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import trees
from guessprove.language.parser import parse_formula
from guessprove.language.syntax import Call, Factorial, FormulaError, Listing, Node
from guessprove.models.formulas import ranges
from guessprove.notation.equations import fraction

_MOST_FACTORIALS = 16
_MOST_PARTS = 4
_MOST_GAP = 4

# The argument of a factorial above the line, and those that it takes from below.
Group = tuple[Fraction, Sequence[Fraction]]


def as_binomial_sum(node: Node) -> Node:
    """Or the node itself."""
    body, k, (low, *ends) = trees.binding(node)
    series = [x for x in body.walk() if isinstance(x, Call) and x.name == "hypergeom"]
    is_single = getattr(node, "name", "") == "sum" and not any(map(trees.is_binder, body.walk()))
    if is_single and k != "n" and len(series) == 1:
        with suppress(FormulaError):
            names = ["n", k, "i" if k == "j" else "j"]
            rational = Fractions.in_variables(names)
            limits = integer_form(rational, low), ranges.upper_bounds(ends[0], rational)
            term = _Term(node, names, rational, [ranges.Span(1, *limits)])
            for factor, power in trees.factors(body):
                term.multiply(factor, power)
            return trees.placed(parse_formula(term.summed(f"{k}={low}..{ends[0]}")), node.at)
    return node


@dataclass
class _Term:
    """The variables are n, the index of the sum, and that of the series, which ends at `last`."""

    node: Node
    names: list[str]
    rational: Fractions
    spans: list[ranges.Span]
    above: list[Fraction] = field(default_factory=list)
    below: list[Fraction] = field(default_factory=list)
    others: str = ""
    last: Fraction | None = None

    def multiply(self, factor: Node, power: int) -> None:
        if abs(power) > _MOST_PARTS:
            raise factor.error("this power is too high")
        match factor:
            case Call(name="hypergeom", children=(Listing() as upper, Listing() as lower, z)):
                if power != 1:
                    raise factor.error("this is a power of a series")
                self._series(upper.children, lower.children, number(z))
            case Call(name="binomial", children=(top, bottom)) if power > 0:
                m, k = integer_form(self.rational, top), integer_form(self.rational, bottom)
                self._factorials([m] * power, [k, m - k] * power)
            case Factorial(children=(argument,), double=False):
                m = integer_form(self.rational, argument)
                self._factorials([m] * power, [m] * -power)
            case _:
                self.others += f"*({trees.product_text([(factor, power)])})"

    def _holds(self, form: Fraction) -> bool:
        """Whether it is whole, and not negative."""
        return form.denominator.is_one() and ranges.is_nonnegative(form, self.spans, 0, 0)

    def _factorials(self, above: list[Fraction], below: list[Fraction]) -> None:
        self.above += above
        self.below += below
        if not all(map(self._holds, above)) or len(self.above + self.below) > _MOST_FACTORIALS:
            raise self.node.error("a factorial may be undefined")

    def _series(self, upper: Sequence[Node], lower: Sequence[Node], z: fmpq) -> None:
        j = self.rational.meanings[self.names[2]]
        tops, bottoms = ([ranges.linear(x, self.rational) for x in xs] for xs in (upper, lower))
        pairs = itertools.permutations(tops, 2)
        if pair := next((x for x in pairs if (x[1] - x[0] - fmpq(1, 2)).is_zero()), None):
            # (-m/2)_j (1/2 - m/2)_j = m! / (4^j (m - 2j)!)
            tops.remove(pair[0])
            tops.remove(pair[1])
            self.last, z = -pair[0], z / 4
            self._factorials([self.last * 2], [(self.last - j) * 2])
        ending, rising = ([x for x in tops if self._holds(-x) == ends] for ends in (True, False))
        for x in ending:
            self.last, z = self.last or -x, -z
            self._factorials([-x], [-x - j])
        if self.last is None or not all(self._holds(x - 1) for x in rising):
            raise self.node.error("the series is not seen to end")
        self.spans.append(ranges.Span(2, j * 0, [self.last]))
        self._factorials([x + j - 1 for x in rising], [x - 1 for x in rising])
        self._factorials([x - 1 for x in bottoms], [j, *(x + j - 1 for x in bottoms)])
        self.others += f"*({z})^{self.names[2]}" * (z != 1)

    def _groupings(self, above: list[Fraction], below: list[Fraction]) -> Iterator[list[Group]]:
        if not above:
            yield from [[]] * (not below)
            return
        top, *others = above
        for size in range(1, _MOST_PARTS + 1):
            for parts in dict.fromkeys(itertools.combinations(below, size)):
                total = sum(parts, top * 0)
                gap = total - top
                if not gap.numerator.is_constant() or abs(ranges.constant(gap)) > _MOST_GAP:
                    continue
                # A divisor must be free of the indices.
                if self._holds(total) and (ranges.constant(gap) <= 0 or _is_in_n(top)):
                    rest = list(below)
                    for part in parts:
                        rest.remove(part)
                    yield from ([(top, parts), *more] for more in self._groupings(others, rest))

    def summed(self, span: str) -> str:
        def written(form: Fraction) -> str:
            return f"({fraction(form, self.names)})"

        groups = next(self._groupings(sorted(self.above, key=_is_in_n), self.below), None)
        if groups is None or self.last is None:
            raise self.node.error("the factorials do not make up binomials")
        inside, divisors = self.others, ""
        for top, parts in groups:
            total = sum(parts, top * 0)
            gap = int(ranges.constant(total - top))
            inside += "".join(f"*{written(top - i)}" for i in range(-gap))
            divisors += "".join(f"/{written(total - i)}" for i in range(gap))
            for part in parts[:-1]:
                inside += f"*binomial({written(total)}, {written(part)})"
                total -= part
        inner = f"sum({inside[1:] or 1}, {self.names[2]}=0..{written(self.last)})"
        return f"sum({inner}, {span}){divisors}"


def _is_in_n(form: Fraction) -> bool:
    return not form.involves(1) and not form.involves(2)
