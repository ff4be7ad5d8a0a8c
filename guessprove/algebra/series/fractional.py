"""Series in t whose coefficients are rational functions of other variables, one at a time.

This is the plain, quadratic way to expand the solution of a functional equation. The variables of
an equation are its *atoms*, then t, then the others; those of a coefficient are t and the others.
"""

from collections.abc import Callable, Sequence

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import Fraction, coefficients_in

Monomial = tuple[int, ...]
# Each monomial in the atoms, with a power of t and the polynomial that multiplies them.
Terms = list[tuple[Monomial, int, Fraction]]


class Expansion:
    """Of a fraction in its first variable. Raises ZeroDivisionError if it has a pole at 0."""

    def __init__(self, value: Fraction):
        self._zero = value * 0
        self._top = list(map(Fraction.of, coefficients_in(value.numerator)))
        first, *self._bottom = map(Fraction.of, coefficients_in(value.denominator))
        self._scale = first**-1
        self._known: list[Fraction] = []

    def __getitem__(self, index: int) -> Fraction:
        for n in range(len(self._known), index + 1):
            total = self._top[n] if n < len(self._top) else self._zero
            for factor, earlier in zip(self._bottom, reversed(self._known), strict=False):
                total -= factor * earlier
            self._known.append(total * self._scale)
        return self._known[index]


class Products:
    """The coefficients of polynomials in atoms. `atom(i, n)` is that of t^n in the i-th."""

    def __init__(self, context: fmpz_mpoly_ctx, atom: Callable[[int, int], Fraction]):
        self.context, self._atom = context, atom
        self._zero = Fraction.constant(context, 0)
        self._known: dict[Monomial, list[Fraction]] = {}

    def terms(self, polynomial: fmpz_mpoly) -> Terms:
        atoms = polynomial.context().nvars() - self.context.nvars()
        groups: dict[tuple[Monomial, int], dict[Monomial, object]] = {}
        for exponents, c in polynomial.to_dict().items():
            key = tuple(map(int, exponents[:atoms])), int(exponents[atoms])
            groups.setdefault(key, {})[0, *exponents[atoms + 1 :]] = c
        return [
            (*key, Fraction.of(self.context.from_dict(group)))  # type: ignore[arg-type]
            for key, group in groups.items()
        ]

    def coefficient(self, terms: Terms, n: int) -> Fraction:
        parts = (self._product(e, n - in_t) * c for e, in_t, c in terms if in_t <= n)
        return sum(parts, self._zero)

    def forget(self, n: int) -> None:
        """For when the atoms' coefficients of t^n have changed."""
        for known in self._known.values():
            del known[n:]

    def _product(self, exponents: Monomial, n: int) -> Fraction:
        if not any(exponents):
            return self._zero + int(n == 0)
        known = self._known.setdefault(exponents, [])
        if n >= len(known):
            index = next(i for i, e in enumerate(exponents) if e)
            first = tuple(int(i == index) for i in range(len(exponents)))
            rest = tuple(e - f for e, f in zip(exponents, first, strict=True))
            for m in range(len(known), n + 1):
                parts = (self._product(first, i) * self._product(rest, m - i) for i in range(m + 1))
                known.append(sum(parts, self._zero) if any(rest) else self._atom(index, m))
        return known[n]


def extend(
    products: Products,
    equations: Sequence[fmpz_mpoly],
    unknowns: Sequence[list[Fraction]],
    count: int,
) -> None:
    """Append coefficients to the `unknowns`, which are the first atoms and have their first ones.

    The equations' derivative in any other atom that depends on them must vanish at t = 0.
    """
    terms = list(map(products.terms, equations))
    slopes = [
        [products.coefficient(products.terms(p.derivative(j)), 0) for j in range(len(unknowns))]
        for p in equations
    ]
    for n in range(len(unknowns[0]), count):
        for known in unknowns:
            known.append(known[0] * 0)
        errors = [-products.coefficient(one, n) for one in terms]
        for known, value in zip(unknowns, solved(slopes, errors), strict=True):
            known[n] = value
        products.forget(n)


def solved(matrix: Sequence[Sequence[Fraction]], target: Sequence[Fraction]) -> list[Fraction]:
    """Raises ZeroDivisionError if the matrix is singular."""
    rows = [[*row, value] for row, value in zip(matrix, target, strict=True)]
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row: row[i].is_zero())
        pivot = [entry / rows[i][i] for entry in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]
