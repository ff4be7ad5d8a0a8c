"""The term of a sum over k, as a sum of hypergeometric terms in n and k."""

import itertools
from dataclasses import dataclass, replace

from flint import fmpq

from guessprove import limits
from guessprove.algebra.polynomials.fractions import Fraction, constant_term, height_bits
from guessprove.algebra.sums import terms
from guessprove.algebra.sums.terms import CONTEXT, Atom, Term, has_parameter, is_integer
from guessprove.evaluation.evaluator import Evaluator, require_size
from guessprove.evaluation.rational import Fractions, integer_form
from guessprove.language import syntax, trees
from guessprove.language.syntax import Call, Factorial, Name, Node, Power

_MAX_TERMS = 64


@dataclass(frozen=True)
class _Terms:
    terms: tuple[Term, ...]

    def __neg__(self) -> "_Terms":
        return _Terms(tuple(-term for term in self.terms))


def summands(formula: Node, index: str, rational: Fractions | None = None) -> list[Term]:
    """None is dropped for being zero, since it may still be undefined somewhere.

    `rational` reads n, the index, and any parameters.
    """
    n, k = map(Fraction.of, CONTEXT.gens())
    found: dict[object, Term] = {}
    for term in _Reader(rational or Fractions(CONTEXT, {"n": n, index: k}))(formula).terms:
        key = term.ratios, frozenset((a, term.atoms.count(a)) for a in term.atoms)
        found[key] = _plus(found[key], term) if key in found else term
    return list(found.values())


def _plus(left: Term, right: Term) -> Term:
    divisors = left.divisors + right.divisors
    return replace(left, rational=left.rational + right.rational, divisors=divisors)


class _Reader(Evaluator[_Terms]):
    wanted = "a hypergeometric term"

    def __init__(self, rational: Fractions):
        self.rational, self.one = rational, rational.number(fmpq(1))
        self.parameters = {x for x, v in rational.meanings.items() if has_parameter(v.numerator)}

    def number(self, value: fmpq) -> _Terms:
        return _Terms((Term(self.one * value, (self.one, self.one)),))

    def name(self, node: Name) -> _Terms:
        return _Terms((Term(self.rational(node), (self.one, self.one)),))

    def call(self, node: Call) -> _Terms:
        match node.name, node.children:
            case "binomial", (upper, lower):
                return self._atoms(
                    terms.binomial(self._form(upper, whole=False), self._form(lower))
                )
            case "pochhammer", (first, count):
                return self._atoms(
                    terms.pochhammer(self._form(first, whole=False), self._form(count))
                )
            case "Catalan", (index,):
                return self._atoms(terms.catalan(self._form(index)))
        return super().call(node)

    def factorial(self, node: Factorial) -> _Terms:
        argument = self._form(node.children[0])
        if not node.double:
            return self._atoms(terms.factorial(argument))
        is_odd = int(constant_term(argument.numerator)) % 2
        half = (argument + is_odd) / 2
        if not half.denominator.is_one():
            raise node.error("the parity of a double factorial changes")
        atom = terms.pochhammer(self.one / 2, half) if is_odd else terms.factorial(half)
        return self.multiply(self._atoms(atom), self._geometric(self.one * 2, half, node), node)

    def power(self, node: Power) -> _Terms:
        if not syntax.names(node.children[1]):
            return super().power(node)
        if not set(syntax.names(node.children[0])) <= self.parameters:
            raise node.error(
                "a power with an index in its base and its exponent is not hypergeometric"
            )
        base, exponent = self.rational(node.children[0]), self._form(node.children[1])
        if not base.is_zero():
            return self._geometric(base, exponent, node)
        # 0^m is binomial(0, m), and undefined where m! is.
        return self._atoms(terms.binomial(self.one * 0, exponent), terms.factorial(exponent))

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
        form = self.rational(node)
        if not set(syntax.names(node)) & self.parameters:
            return integer_form(self.rational, node, any_shift=not whole)
        slopes = (form.derivative(0), form.derivative(1))
        is_linear = all(is_integer(x) and x.numerator.is_constant() for x in slopes)
        if whole or not is_linear or trees.divides_by_a_name(node):
            raise node.error("a parameter may only shift the first argument, by a polynomial")
        if any(abs(constant_term(slope.numerator)) > limits.STEP for slope in slopes):
            raise node.too_large(f"this is past the limit of {limits.STEP}*n")
        return form

    def _atoms(self, *atoms: Atom) -> _Terms:
        return _Terms((Term(self.one, (self.one, self.one), tuple((atom, 1) for atom in atoms)),))

    def _geometric(self, base: Fraction, exponent: Fraction, node: Node) -> _Terms:
        form = exponent.numerator
        powers = [int(constant_term(x)) for x in (form, form.derivative(0), form.derivative(1))]
        bits = max(height_bits(base.numerator), height_bits(base.denominator))
        require_size(bits * max(map(abs, powers)) * 2**10, node)
        first, in_n, in_k = (self.rational.raise_to(base, power, node) for power in powers)
        return _Terms((Term(first, (in_n, in_k)),))


def _collected(found: list[Term], node: Node) -> _Terms:
    """Only terms with no atoms are added up, since a sum with a pole in it is undefined."""
    plain: dict[tuple[Fraction, Fraction], Term] = {}
    for term in (term for term in found if not term.atoms):
        plain[term.ratios] = _plus(plain[term.ratios], term) if term.ratios in plain else term
    kept = (*plain.values(), *(term for term in found if term.atoms))
    if len(kept) > _MAX_TERMS:
        raise node.error(f"multiplied out, this has more than {_MAX_TERMS} terms")
    return _Terms(kept)
