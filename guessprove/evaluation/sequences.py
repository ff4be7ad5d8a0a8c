"""Formulas in n, the terms of sequences, and closed forms: rational functions of these atoms."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from guessprove import limits
from guessprove.algebra.operators import closure
from guessprove.algebra.operators.closed_forms import ClosedForm
from guessprove.algebra.operators.closure import Term
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.operators.values import Singular
from guessprove.algebra.polynomials.fractions import Fraction, factorisation, univariate
from guessprove.algebra.polynomials.rows import integer_roots
from guessprove.evaluation import atoms
from guessprove.evaluation.rational import Fractions
from guessprove.language.syntax import Call, Node

Terms = Mapping[str, Sequence[fmpq]]


class Index(NamedTuple):
    """The term sequence(slope * n + shift)."""

    sequence: str
    slope: int
    shift: int

    def value(self, n: int, terms: Terms) -> fmpq:
        """Terms before the index 0 are 0."""
        index = self.slope * n + self.shift
        return terms[self.sequence][index] if index >= 0 else fmpq(0)


class _Reader(Fractions):
    wanted = "a formula in n"

    def __init__(self, positions: dict[str, int], count: int):
        context = fmpz_mpoly_ctx.get(("x", count + 1))
        super().__init__(context, {"n": Fraction.of(context.gen(0))})
        self.positions = positions
        self.divisors: list[tuple[fmpz_mpoly, Node]] = []

    def __call__(self, node: Node) -> Fraction:
        if atoms.is_atom(node):
            return Fraction.of(self.context.gen(self.positions[str(node)]))
        return super().__call__(node)

    def raise_to(self, value: Fraction, exponent: int, node: Node) -> Fraction:
        if exponent < 0 and not value.numerator.is_constant():
            self.divisors.append((value.numerator, node))
        return super().raise_to(value, exponent, node)


class SequenceFormulas:
    """The variables are n, then the terms in `indices`, then `closed`."""

    def __init__(self, formulas: Sequence[Node], sequences: Sequence[str] = ("a",)):
        found = {str(atom): atom for formula in formulas for atom in atoms.found_in(formula)}
        limits.require(
            len(found), limits.CLOSURE_DIMENSION, "the number of different terms and closed forms"
        )
        calls = {
            text: Index(atom.name, *atoms.read_index(atom))
            for text, atom in found.items()
            if isinstance(atom, Call) and atom.name in sequences
        }
        others = [atom for text, atom in found.items() if text not in calls]
        self.closed: list[ClosedForm] = list(map(atoms.read_closed_form, others))
        self.indices = sorted(set(calls.values()))
        self.sequences = sorted({index.sequence for index in self.indices})
        if "a" not in self.sequences:
            raise formulas[0].error("expected a term of the sequence, such as a(n)")
        positions = {text: 1 + self.indices.index(index) for text, index in calls.items()}
        positions |= {str(atom): 1 + len(self.indices) + k for k, atom in enumerate(others)}
        reader = _Reader(positions, len(self.indices) + len(others))
        self.fractions = list(map(reader, formulas))
        self._context = fmpq_mpoly_ctx.get(reader.context.names())
        self._divisors = {
            str(f): (f, node)
            for divisor, node in reader.divisors
            for f, _ in factorisation(divisor)
        }
        self._parts = [self._rational(value) for value in self.fractions]
        self._guards = [
            self._rational(Fraction.of(factor))[0] for factor, _ in self._divisors.values()
        ]

    def _rational(self, value: Fraction) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        top, bottom = (
            self._context.from_dict(p.to_dict()) for p in (value.numerator, value.denominator)
        )
        return top, bottom

    def _role(self, factor: fmpz_mpoly) -> ClosedForm | fmpz_poly | None:
        """A divisor is one closed form, a polynomial in n, or has unknown zeros."""
        used = [i for i, degree in enumerate(factor.degrees()) if degree > 0]
        if used == [0]:
            return univariate(factor)
        if len(factor) == 1 and used[0] > len(self.indices):
            form = self.closed[used[0] - len(self.indices) - 1]
            return None if form.may_vanish else form
        return None

    @property
    def is_conditional(self) -> bool:
        """Whether it may divide by zero at some n that `undefined_indices` does not list."""
        return any(self._role(factor) is None for factor, _ in self._divisors.values())

    @property
    def divides_only_by_terms(self) -> bool:
        """Whether each such divisor is a single term of a sequence."""
        unknown = (f for f, _ in self._divisors.values() if self._role(f) is None)
        return all(len(f) == 1 and not any(f.degrees()[len(self.indices) + 1 :]) for f in unknown)

    @property
    def settled_from(self) -> int:
        """From here on every closed form is defined and follows its recurrence."""
        return max((form.recurrence.regular_from for form in self.closed), default=0)

    def undefined_indices(self, first: int) -> list[int]:
        """The n from `first` on where a closed form is undefined or a known divisor is zero."""
        found: set[int] = set()
        for factor, node in self._divisors.values():
            role = self._role(factor)
            if isinstance(role, fmpz_poly):
                found.update(root for root in integer_roots(role) if root >= first)
            elif role is not None and role.recurrence.order == 0:
                raise node.error("this divides by zero for all large n")
        limits.require(
            self.settled_from - first,
            4 * limits.SINGULAR_INDEX,
            "the range of n before closed forms settle",
        )
        # Any values do for the terms here, as long as no divisor vanishes by accident.
        generic = [fmpq(1, 2**61 + 2 * k + 1) + k for k in range(len(self.indices))]
        found.update(n for n in range(first, self.settled_from) if self._values(n, generic) is None)
        return sorted(found)

    def last_index(self, n: int, sequence: str) -> int:
        return max(i.slope * n + i.shift for i in self.indices if i.sequence == sequence)

    def values(self, n: int, terms: Terms) -> list[fmpq] | None:
        """The value of each formula, or None if one is undefined."""
        return self._values(n, [index.value(n, terms) for index in self.indices])

    def _values(self, n: int, terms: list[fmpq]) -> list[fmpq] | None:
        point = [fmpq(n), *terms, *(form.value(n) for form in self.closed)]
        if Singular.UNDEFINED in point:
            return None
        poles = [i for i, value in enumerate(point) if value is Singular.POLE]
        numbers = [value if isinstance(value, fmpq) else fmpq(0) for value in point]
        guards, parts = self._guards, self._parts
        if any(not any(value.involves(i) for value in self.fractions) for i in poles):
            return None  # It cancelled, as in m!/m!.
        if poles:
            # The reciprocal of such a factorial is 0, so it becomes the variable.
            generators = map(Fraction.of, self.fractions[0].context.gens())
            flipped = [x**-1 if i in poles else x for i, x in enumerate(generators)]
            parts = [self._rational(value.substitute(flipped)) for value in self.fractions]
            guards = [
                self._rational(Fraction.of(f).substitute(flipped))[0]
                for f, _ in self._divisors.values()
            ]
        if any(guard(*numbers) == 0 for guard in [*guards, *(bottom for _, bottom in parts)]):
            return None
        return [top(*numbers) / bottom(*numbers) for top, bottom in parts]

    def annihilator(
        self, value: Fraction, recurrences: Mapping[str, Recurrence], terms: Terms
    ) -> Recurrence:
        """A recurrence for the numerator of `value`, given one for each sequence.

        `terms` reaches every index that does not move with n.
        """
        generators = list(map(Fraction.of, value.context.gens()))
        known = [Term("", Recurrence([fmpz_poly([1])], 0))] * len(self.indices)
        for i, index in enumerate(self.indices):
            if index.slope == 0:
                generators[i + 1] = generators[0] * 0 + index.value(0, terms)
            else:
                known[i] = Term(index.sequence, recurrences[index.sequence], *index[1:])
        polynomial = value.numerator
        if any(index.slope == 0 for index in self.indices):
            polynomial = Fraction.of(polynomial).substitute(generators).numerator
        known += [Term(str(k), form.recurrence) for k, form in enumerate(self.closed)]
        return closure.sequence_annihilator(polynomial, known)

    def numerator_at(self, value: Fraction, n: int, terms: Terms) -> fmpq:
        """For n from `settled_from` on, where it is defined even if the formula is not."""
        point = [
            fmpq(n),
            *(index.value(n, terms) for index in self.indices),
            *(form.value(n) for form in self.closed),
        ]
        return self._rational(value)[0](*point)  # type: ignore[arg-type]
