"""The symmetric system of n catalytic equations: polynomial equations for series in t alone.

Work in the ring R of series in t whose coefficients are Taylor series in u at the points. Let
J = dE/dY. The unknowns are z, a monic n x n matrix polynomial W(u) of degree K, and a vector X(u)
modulo D = det W. The equations, as many as the unknowns, are

    J(X) = 0 modulo W,        E(X) = 0 modulo D W,        both dividing on the left.

If E is linear in Y, take D = 1 and X = 0. A regular solution at t = 0 (`origin.py`) gives a
solution of this system at t = 0, with W = m I.

Theorem. Suppose that the Jacobian of the system is invertible there, so that it has exactly one
solution (z, W, X) in power series that starts so. Then E = 0 has exactly one solution in R that
starts with the regular one, and its values are z.

Proof. Since D I = W adj(W), Taylor's formula gives, for any vector h,

    J(X + D h) = J(X) modulo W,        E(X + D h) = E(X) + D J(X) h modulo D W.

Let Y be a solution. At t = 0, J is m times a unit, so by Weierstrass's preparation theorem J = W U
for one monic W and a unit U. With X = Y mod D, the two formulas say that (z, W, X) solves the
system. Conversely, take the solution of the system. They then say that (D W)^-1 E(X + D h) is a
polynomial in h over R. Its derivative in h is W^-1 J, a unit at t = 0, so by Hensel's lemma it has
exactly one root h that starts with the regular solution.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Generic, TypeVar

from flint import fmpq, fmpz_mpoly, fmpz_poly

from guessprove.algebra.polynomials.dense import C, Polynomials
from guessprove.models.dde_systems.form import Form
from guessprove.models.dde_systems.origin import Origin

Item = TypeVar("Item")
Monomial = tuple[int, ...]
# For each monomial in Y and power of u: the monomials in z, each with a polynomial in t.
Layout = dict[Monomial, list[list[tuple[Monomial, C]]]]


def _groups(form: Form) -> list[range]:
    """Where z, W and X lie among the coordinates."""
    values = form.size * form.order
    kernel = values * (form.size + 1)
    tails = [range(kernel, kernel + form.size * values)] * (not form.is_linear)
    return [range(values), range(values, kernel), *tails]


def at_origin(origin: Origin) -> list[fmpq]:
    form = origin.form
    size, order = form.size, form.order
    kernel = [
        form.modulus[k] * int(i == j)
        for i in range(size)
        for j in range(size)
        for k in range(order)
    ]
    tails = [] if form.is_linear else origin.tails(size)
    return [*origin.values, *kernel, *(tail[k] for tail in tails for k in range(size * order))]


class Symmetric(Generic[C]):
    """The system over one ring, into which `embed` takes the polynomials in t."""

    def __init__(self, form: Form, embed: Callable[[fmpz_poly], C]):
        self.form, self._embed = form, embed
        self._equations = list(map(self._layout, form.equations))
        self._columns = [list(map(self._layout, c)) for c in zip(*form.kernel, strict=True)]

    def residuals(self, coordinates: Sequence[C], ring: Polynomials[C]) -> list[C]:
        parts = (self.identities(i, coordinates, ring) for i in range(self.form.size + 1))
        return [value for part in parts for value in part]

    def identities(self, index: int, coordinates: Sequence[C], ring: Polynomials[C]) -> list[C]:
        """Those of E for the index 0, and else those of one column of J."""
        point = _Point(self.form, coordinates, ring)
        if index:
            return point.left_remainder(point.values(self._columns[index - 1], 1))
        divided = [ring.divide(e, point.determinant) for e in point.values(self._equations, 2)]
        rests = [value for _, rest in divided for value in rest]
        return rests + point.left_remainder([quotient for quotient, _ in divided])

    def in_values(
        self, polynomial: fmpz_mpoly, coordinates: Sequence[C], ring: Polynomials[C]
    ) -> C:
        """A polynomial in z and t alone."""
        point = _Point(self.form, coordinates, ring)
        cells = [cell for row in self._layout(polynomial).values() for cell in row]
        return ring.tidy(sum(map(point.scalar, cells), ring.zero))

    def _layout(self, polynomial: fmpz_mpoly) -> Layout[C]:
        size = self.form.size
        grouped: dict[Monomial, list[dict[Monomial, fmpz_poly]]] = {}
        for (*exponents, in_t, in_u), c in polynomial.to_dict().items():
            row = grouped.setdefault(tuple(map(int, exponents[:size])), [])
            row += [{} for _ in range(len(row), in_u + 1)]
            cell, in_z = row[in_u], tuple(map(int, exponents[size:]))
            cell[in_z] = cell.get(in_z, fmpz_poly()) + fmpz_poly([c]).left_shift(in_t)
        return {
            in_y: [[(in_z, self._embed(c)) for in_z, c in cell.items()] for cell in row]
            for in_y, row in grouped.items()
        }


class _Point(Generic[C]):
    """Monic polynomials are held without their leading 1, as W and D are."""

    def __init__(self, form: Form, coordinates: Sequence[C], ring: Polynomials[C]):
        size, order = form.size, form.order
        self.form, self.ring = form, ring
        self._z, entries, *tails = ([coordinates[i] for i in group] for group in _groups(form))
        self._kernel = _pieces(_pieces(entries, order), size)
        self._tails = _pieces(tails[0], size * order) if tails else [[]] * size
        self._monomials = {(0,) * len(self._z): ring.zero + 1}
        self._determinant: list[C] | None = [] if form.is_linear else None

    @property
    def determinant(self) -> list[C]:
        """By Laplace's expansion along the rows."""
        ring = self.ring

        @cache
        def minor(columns: tuple[int, ...]) -> list[C]:
            i, total = self.form.size - len(columns), [ring.zero + int(not columns)]
            for position, j in enumerate(columns):
                entry = self._kernel[i][j] + [ring.zero + 1] * (i == j)
                term = ring.product(entry, minor(columns[:position] + columns[position + 1 :]))
                total = ring.subtract(total, term) if position % 2 else ring.add(total, term)
            return ring.tidied(total)

        if self._determinant is None:
            self._determinant = minor(tuple(range(self.form.size)))[:-1]
        return self._determinant

    def scalar(self, cell: list[tuple[Monomial, C]]) -> C:
        return sum((self._monomial(in_z) * c for in_z, c in cell), self.ring.zero)

    def values(self, polynomials: Sequence[Layout[C]], power: int) -> list[list[C]]:
        """At Y = X, modulo D^power unless D is 1."""
        ring, modulus = self.ring, self.determinant
        modulus = ring.monic_product(modulus, modulus) if modulus and power == 2 else modulus

        def reduced(polynomial: list[C]) -> list[C]:
            return ring.divide(polynomial, modulus)[1] if modulus else ring.tidied(polynomial)

        @cache
        def monomial(exponents: Monomial) -> list[C]:
            j = next(j for j, e in enumerate(exponents) if e)
            rest = _lowered(exponents, j)
            return (
                reduced(ring.product(monomial(rest), self._tails[j]))
                if any(rest)
                else self._tails[j]
            )

        found = []
        for polynomial in polynomials:
            total: list[C] = []
            for in_y, row in polynomial.items():
                factor = ring.tidied(list(map(self.scalar, row)))
                total = ring.add(
                    total, ring.product(factor, monomial(in_y)) if any(in_y) else factor
                )
            found.append(reduced(total))
        return found

    def left_remainder(self, vector: list[list[C]]) -> list[C]:
        """The coefficients of a vector of polynomials modulo W."""
        ring, order = self.ring, self.form.order
        length = max(order, *map(len, vector))
        rests = [[*entry, *[ring.zero] * (length - len(entry))] for entry in vector]
        for top in reversed(range(order, length)):
            for j, digit in enumerate([ring.tidy(rest[top]) for rest in rests]):
                for rest, row in zip(rests, self._kernel, strict=True):
                    for k, c in enumerate(row[j]):
                        if not (digit.is_zero() or c.is_zero()):
                            rest[top - order + k] -= c * digit
        return [value for rest in rests for value in ring.tidied(rest[:order])]

    def _monomial(self, exponents: Monomial) -> C:
        if exponents not in self._monomials:
            j = next(j for j, e in enumerate(exponents) if e)
            rest = self._monomial(_lowered(exponents, j))
            self._monomials[exponents] = self.ring.tidy(rest * self._z[j])
        return self._monomials[exponents]


def _lowered(exponents: Monomial, index: int) -> Monomial:
    return (*exponents[:index], exponents[index] - 1, *exponents[index + 1 :])


def _pieces(items: list[Item], length: int) -> list[list[Item]]:
    return [items[i : i + length] for i in range(0, len(items), length)]
