"""An algebraic power series, held exactly: its minimal polynomial, and which root it is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic import annihilators
from guessprove.algebra.polynomials.rows import Rows, degree, primitive, trim
from guessprove.algebra.series import QQ, Field, Series
from guessprove.errors import Rejected

Expander = Callable[[int], Series]


def descend(rows: Rows, term: fmpq) -> Rows:
    """R(t, term + t y), up to a constant factor."""
    top = len(rows) - 1
    if term.q != 1:
        rows = [row * term.q ** (top - i) for i, row in enumerate(rows)]
    shifted = annihilators.taylor_shift(rows, int(term.p))
    return [row.left_shift(i) * term.q**i for i, row in enumerate(shifted)]


def _without_power_of_t(rows: Rows) -> tuple[Rows, int]:
    power = min(series.valuation(row) for row in rows if row)
    return [row.right_shift(power) for row in rows], power


def _at_origin(rows: Rows) -> fmpz_poly:
    return fmpz_poly([row[0] for row in rows])


def slope_at(rows: Rows, terms: Series, precision: int) -> Series:
    """dR/dy at a series."""
    return series.evaluate([i * row for i, row in enumerate(rows)][1:], terms, precision)


def slope_valuation(rows: Rows, expand: Expander, most: int) -> int:
    """The valuation of dR/dy at a series, or `most` if it is at least that."""
    precision = min(4, most)
    while (value := slope_at(rows, expand(precision), precision)).is_zero():
        if precision == most:
            return most
        precision = min(4 * precision, most)
    return series.valuation(value)


def isolating_terms(rows: Rows, expand: Expander) -> list[fmpq]:
    """The fewest first terms that only one root of a square-free polynomial starts with.

    After each term, substitute y = term + t y and divide by t. The roots that still agree are
    those of the result at t = 0, so once the next term is a simple root there, Hensel's lemma
    gives exactly one. Raises Rejected if the terms are not those of a root.
    """
    precision = 16
    while (terms := _isolate_modulo(rows, expand, precision)) is None:
        precision *= 4
    return terms


def _isolate_modulo(rows: Rows, expand: Expander, precision: int) -> list[fmpq] | None:
    """None if the coefficients modulo t^precision run out first."""
    terms: list[fmpq] = []
    known: list[fmpq] = []
    while rows := trim(row.truncate(precision) for row in rows):
        rows, power = _without_power_of_t(rows)
        precision -= power
        if len(terms) == len(known):
            known = series.coefficients(expand(2 * len(terms) + 2), 2 * len(terms) + 2)
        terms.append(known[len(terms)])
        start = fmpq_poly(_at_origin(rows))
        if start(terms[-1]) != 0:
            raise Rejected(f"no root of the polynomial has these first {len(terms)} terms")
        if start.derivative()(terms[-1]) != 0:
            return terms
        rows = descend(rows, terms[-1])
    return None


@dataclass(frozen=True)
class Branch:
    """The root of the irreducible polynomial `rows` whose first terms `source` gives."""

    rows: Rows
    source: Expander = field(repr=False, compare=False)

    @staticmethod
    def select(annihilator: Rows, source: Expander) -> Branch:
        """For a series known to be a root: rule out the other factors, which do not vanish."""
        factors = annihilators.irreducible_factors(annihilator)
        precision = 8
        while len(factors) > 1:
            terms = source(precision)
            factors = [f for f in factors if series.evaluate(f, terms, precision).is_zero()]
            precision *= 2
        if not factors:
            raise Rejected("no factor of the polynomial vanishes at the series")
        return Branch(factors[0], source)

    @staticmethod
    def rational(numerator: fmpz_poly, denominator: fmpz_poly) -> Branch:
        rows = primitive([-numerator, denominator])
        return Branch.starting(rows, [fmpq(-rows[0][0], rows[1][0])])

    @staticmethod
    def starting(rows: Rows, terms: list[fmpq]) -> Branch:
        """Using it raises Rejected unless exactly one root starts with these terms."""
        branch = Branch(rows, lambda _: QQ.series(terms))
        if len(branch.first_terms) > len(terms):
            raise Rejected(f"{len(terms)} terms are too few to single out a root")
        if series.coefficients(branch.expand(len(terms)), len(terms)) != terms:
            raise Rejected("no root of the polynomial starts with these terms")
        return branch

    @staticmethod
    def all_roots(rows: Rows) -> Iterator[Branch]:
        """Every root that is a power series with rational coefficients."""
        for factor in annihilators.irreducible_factors(rows):
            pending: list[tuple[Rows, list[fmpq]]] = [(factor, [])]
            while pending:
                current, terms = pending.pop()
                current = _without_power_of_t(current)[0]
                for term, multiplicity in sorted(fmpq_poly(_at_origin(current)).roots()):
                    if multiplicity == 1:
                        yield Branch.starting(factor, [*terms, term])
                    else:
                        pending.append((descend(current, term), [*terms, term]))

    @cached_property
    def first_terms(self) -> list[fmpq]:
        return isolating_terms(self.rows, self.source)

    @cached_property
    def tail_equation(self) -> Rows:
        """The polynomial of (f - first terms but the last) / t^k, where that is a simple root."""
        rows = _without_power_of_t(self.rows)[0]
        for term in self.first_terms[:-1]:
            rows = _without_power_of_t(descend(rows, term))[0]
        return primitive(rows)

    def is_zero(self) -> bool:
        return self.rows[0].is_zero()

    def valuation(self) -> int:
        """Of a nonzero series: it is at most the degree in t of its polynomial."""
        precision = 4
        while (terms := self.expand(precision)).is_zero():
            assert precision <= degree(self.rows)
            precision *= 4
        return series.valuation(terms)

    def equals(self, other: Branch) -> bool:
        return (
            primitive(self.rows) == primitive(other.rows) and self.first_terms == other.first_terms
        )

    def expand(self, count: int, field: Field = QQ) -> Series:
        """Newton's iteration on the tail."""
        *head, start = self.first_terms
        rows = self.tail_equation
        precision = max(count - len(head), 1)
        if len(rows) == 2:
            tail = series.divide(field.series(-rows[0]), field.series(rows[1]), precision)
        else:
            tail = field.series([start])
            for known, wanted in series.doublings(precision):
                error = series.evaluate(rows, tail, wanted).right_shift(known)
                slope = slope_at(rows, tail, wanted - known)
                tail -= series.divide(error, slope, wanted - known).left_shift(known)
        return (field.series(head) + tail.left_shift(len(head))).truncate(count)

    def __reduce__(self) -> tuple[object, ...]:
        return Branch.starting, (self.rows, self.first_terms)
