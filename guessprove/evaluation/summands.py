"""The term of a sum over k, as a sum of hypergeometric terms in n and k."""

import itertools
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, constant_term
from guessprove.algebra.sums import terms
from guessprove.algebra.sums.terms import CONTEXT, ONE, Atom, Term
from guessprove.evaluation.evaluator import Evaluator, Numbers, require_size
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import syntax
from guessprove.language.syntax import Call, Factorial, Name, Node, Power

_MAX_TERMS = 64


@dataclass(frozen=True)
class _Terms:
    terms: tuple[Term, ...]

    def __neg__(self) -> "_Terms":
        return _Terms(tuple(-term for term in self.terms))


def summands(formula: Node, index: str) -> list[Term]:
    """None is dropped for being zero, since it may still be undefined somewhere."""
    found: dict[object, Term] = {}
    for term in _Reader(index)(formula).terms:
        key = term.ratios, frozenset((a, term.atoms.count(a)) for a in term.atoms)
        found[key] = _plus(found[key], term) if key in found else term
    return list(found.values())


def _plus(left: Term, right: Term) -> Term:
    divisors = left.divisors + right.divisors
    return replace(left, rational=left.rational + right.rational, divisors=divisors)


class _Reader(Evaluator[_Terms]):
    wanted = "a hypergeometric term"

    def __init__(self, index: str):
        n, k = map(Fraction.of, CONTEXT.gens())
        self.rational = Fractions(CONTEXT, {"n": n, index: k})

    def number(self, value: fmpq) -> _Terms:
        return _Terms((Term(ONE * value),))

    def name(self, node: Name) -> _Terms:
        return _Terms((Term(self.rational(node)),))

    def call(self, node: Call) -> _Terms:
        match node.name, node.children:
            case "binomial", (upper, lower):
                return _atoms(terms.binomial(self._form(upper, whole=False), self._form(lower)))
            case "pochhammer", (first, count):
                return _atoms(terms.pochhammer(self._form(first, whole=False), self._form(count)))
            case "Catalan", (index,):
                return _atoms(terms.catalan(self._form(index)))
        return super().call(node)

    def factorial(self, node: Factorial) -> _Terms:
        argument = self._form(node.children[0])
        if not node.double:
            return _atoms(terms.factorial(argument))
        is_odd = int(constant_term(argument.numerator)) % 2
        half = (argument + is_odd) / 2
        if not half.denominator.is_one():
            raise node.error("the parity of a double factorial changes")
        atom = terms.pochhammer(ONE / 2, half) if is_odd else terms.factorial(half)
        return self.multiply(_atoms(atom), _geometric(fmpq(2), half, node), node)

    def power(self, node: Power) -> _Terms:
        if not syntax.names(node.children[1]):
            return super().power(node)
        base, exponent = Numbers()(node.children[0]), self._form(node.children[1])
        if base:
            return _geometric(base, exponent, node)
        # 0^m is binomial(0, m), and undefined where m! is.
        return _atoms(terms.binomial(ONE * 0, exponent), terms.factorial(exponent))

    def add(self, left: _Terms, right: _Terms, node: Node) -> _Terms:
        return _collected([*left.terms, *right.terms], node)

    def multiply(self, left: _Terms, right: _Terms, node: Node) -> _Terms:
        pairs = list(itertools.product(left.terms, right.terms))
        for a, b in pairs:
            self.rational.multiply(a.rational, b.rational, node)  # It bounds the size.
        return _collected([a * b for a, b in pairs], node)

    def raise_to(self, value: _Terms, exponent: int, node: Node) -> _Terms:
        if not 0 < abs(exponent) <= limits.STEP or (exponent < 0 and len(value.terms) > 1):
            raise node.error("this power or quotient is not a hypergeometric term")
        if len(value.terms) == 1:
            self.rational.raise_to(value.terms[0].rational, exponent, node)
            return _Terms((value.terms[0] ** exponent,))
        if exponent == 1:
            return value
        return self.multiply(self.raise_to(value, exponent - 1, node), value, node)

    def _form(self, node: Node, *, whole: bool = True) -> Fraction:
        return integer_form(self.rational, node, any_shift=not whole)


def _atoms(*atoms: Atom) -> _Terms:
    return _Terms((Term(ONE, atoms=tuple((atom, 1) for atom in atoms)),))


def _geometric(base: fmpq, exponent: Fraction, node: Node) -> _Terms:
    powers = [int(exponent.numerator[e]) for e in ((0, 0), (1, 0), (0, 1))]
    require_size(base.height_bits() * max(map(abs, powers)) * 2**10, node)
    first, in_n, in_k = (base**power for power in powers)
    return _Terms((Term(ONE * first, (in_n, in_k)),))


def _collected(found: list[Term], node: Node) -> _Terms:
    """Only terms with no atoms are added up, since a sum with a pole in it is undefined."""
    plain: dict[tuple[fmpq, fmpq], Term] = {}
    for term in (term for term in found if not term.atoms):
        plain[term.ratios] = _plus(plain[term.ratios], term) if term.ratios in plain else term
    kept = (*plain.values(), *(term for term in found if term.atoms))
    if len(kept) > _MAX_TERMS:
        raise node.error(f"multiplied out, this has more than {_MAX_TERMS} terms")
    return _Terms(kept)
