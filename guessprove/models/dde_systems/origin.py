"""A solution at t = 0, from its first Taylor coefficients at the points.

Let m be the modulus at t = 0. A vector f(u) is *regular* if E = 0 modulo m^3 there, and dE/dY is
m U for a matrix U that is invertible modulo m. By Hensel's lemma, exactly one solution at t = 0
then agrees with f modulo m^3.

With several points, that solution must be f itself. Every coefficient of F is then one rational
function of u, and the values at different points belong to the same series.
"""

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mpoly

from guessprove.algebra.polynomials.fractions import Fraction, degree_in, univariate
from guessprove.models.dde_systems.form import Form


class Irregular(Exception):
    """The message says which hypothesis fails."""


class Origin:
    """`initial` are fractions in u alone. Raises Irregular.

    A search may begin with a solution whose parts at the points are not yet `joined`.
    """

    def __init__(self, form: Form, initial: Sequence[Fraction], *, joined: bool = True):
        self.form, self.initial = form, initial
        m = form.modulus
        self.values: list[fmpq] = []
        self._tails: list[fmpq_poly] = []
        for function in initial:
            rest = _residue(function, m**3)
            for centre in form.centres:
                self.values.append(rest(centre))
                rest //= fmpq_poly([-centre, 1])
            self._tails.append(rest)
        self._known = 2

        if any(self._value(p, 3) for p in form.equations):
            raise Irregular("it does not solve the equations at t = 0")
        kernel = [[divmod(self._value(p, 2), m) for p in row] for row in form.kernel]
        if any(rest for row in kernel for _, rest in row):
            raise Irregular("the kernel has too few small roots to determine the unknown values")
        self._unit = _multiplication([[unit for unit, _ in row] for row in kernel], m)
        if self._unit.det() == 0:
            raise Irregular("the kernel has more small roots than there are unknown values")
        if joined and len(set(form.centres)) > 1 and not self.is_exact:
            raise Irregular("with several points, the solution at t = 0 must be rational in u")
        if joined and not self.is_exact and not all(map(self._begins, initial, self._own_jets())):
            raise Irregular(
                "it is neither the solution at t = 0, nor its first Taylor coefficients"
            )

    def _own_jets(self) -> list[fmpq_poly]:
        most = max(degree_in(function.numerator) for function in self.initial)
        return self.jets(max(most // self.form.order, 2))

    def _begins(self, function: Fraction, jet: fmpq_poly) -> bool:
        length = degree_in(function.numerator) + 1
        modulus = fmpq_poly([-self.form.centres[0], 1]) ** length
        return degree_in(function.denominator) == 0 and _residue(function, modulus) == jet % modulus

    def tails(self, power: int) -> list[fmpq_poly]:
        """The Y of the solution, modulo m^power. Each round finds one digit in base m."""
        m, order = self.form.modulus, self.form.order
        for known in range(self._known, power):
            errors = [self._value(p, known + 2) // m ** (known + 1) for p in self.form.equations]
            digits = self._unit.solve(fmpq_mat([[e[j]] for e in errors for j in range(order)]))
            changes = [digits.entries()[i : i + order] for i in range(0, digits.nrows(), order)]
            self._tails = [
                tail - m**known * fmpq_poly(change)
                for tail, change in zip(self._tails, changes, strict=True)
            ]
            self._known = known + 1
        return [tail % m**power for tail in self._tails]

    def jets(self, power: int) -> list[fmpq_poly]:
        """The F of the solution, modulo m^(power + 1)."""
        jets, order = self.tails(power), self.form.order
        for i in range(len(jets)):
            for j in reversed(range(order)):
                jets[i] = (
                    jets[i] * fmpq_poly([-self.form.centres[j], 1]) + self.values[i * order + j]
                )
        return jets

    def exact_tails(self, u: Fraction) -> list[Fraction]:
        """The Y of `initial`, as functions of the given variable."""
        tails, order = [function.substitute([u]) for function in self.initial], self.form.order
        for i in range(len(tails)):
            for j, centre in enumerate(self.form.centres):
                tails[i] = (tails[i] - self.values[i * order + j]) / (u - centre)
        return tails

    @cached_property
    def is_exact(self) -> bool:
        return all(self._exactly(p).is_zero() for p in self.form.equations)

    def is_seen_nonzero(self, polynomial: fmpz_mpoly) -> bool:
        """Whether it is nonzero at the solution, near every point."""
        if self.is_exact:
            return not self._exactly(polynomial).is_zero()
        self.tails(8)
        return not self._value(polynomial, 8).is_zero()

    def _exactly(self, polynomial: fmpz_mpoly) -> Fraction:
        u = Fraction.of(self.initial[0].context.gen(0))
        images = [*self.exact_tails(u), *(u * 0 + z for z in self.values), u * 0, u]
        return Fraction.of(_at_zero(polynomial)).substitute(images)

    def _value(self, polynomial: fmpz_mpoly, power: int) -> fmpq_poly:
        """At t = 0 and the tails known so far, modulo m^power."""
        modulus, total = self.form.modulus**power, fmpq_poly()
        images = [*self._tails, *(fmpq_poly([z]) for z in self.values)]
        for (*exponents, _, in_u), c in _at_zero(polynomial).to_dict().items():
            term = fmpq_poly([c]).left_shift(in_u)
            for image, exponent in zip(images, exponents, strict=True):
                term = term * image ** int(exponent) % modulus if exponent else term
            total += term
        return total % modulus


def _at_zero(polynomial: fmpz_mpoly) -> fmpz_mpoly:
    return polynomial.subs({polynomial.context().nvars() - 2: 0})


def _residue(function: Fraction, modulus: fmpq_poly) -> fmpq_poly:
    top, bottom = (fmpq_poly(univariate(p)) for p in (function.numerator, function.denominator))
    common, inverse, _ = bottom.xgcd(modulus)
    if common.degree() > 0:
        raise Irregular("it has a pole at one of the points")
    return top * inverse / common[0] % modulus


def _multiplication(matrix: list[list[fmpq_poly]], modulus: fmpq_poly) -> fmpq_mat:
    """As a linear map of vectors of residues."""
    powers = range(modulus.degree())
    return fmpq_mat(
        [
            [(entry.left_shift(j) % modulus)[i] for entry in row for j in powers]
            for row in matrix
            for i in powers
        ]
    )
