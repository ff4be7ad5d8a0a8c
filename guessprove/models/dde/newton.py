"""Newton's iteration on the symmetric system, quasi-linear in the number of terms."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from flint import fmpq, fmpz_mpoly, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.polynomials.dense import C, inverse_modulo, over_series
from guessprove.algebra.polynomials.fractions import degree_in
from guessprove.algebra.series import Field, Series
from guessprove.algebra.series.implicit import solved
from guessprove.models.dde.equation import FixedPointEquation, whole_series
from guessprove.models.dde.system import (
    Layout,
    Point,
    Substitution,
    WholeSubstitution,
    embedded,
    layout,
)

# With so many times as many terms, E is dearer to evaluate than P.
_LONGER = 2


@dataclass(frozen=True)
class _Derivatives(Generic[C]):
    """E, E_Y, E_YY, and the E_z and E_Yz for each z."""

    value: Layout[C]
    kernel: Layout[C]
    curvature: Layout[C]
    value_slopes: list[Layout[C]]
    kernel_slopes: list[Layout[C]]

    @staticmethod
    def of(layouts: list[Layout[C]]) -> "_Derivatives[C]":
        return _Derivatives(layouts[0], layouts[1], layouts[2], layouts[3::2], layouts[4::2])


class Newton:
    def __init__(self, equation: FixedPointEquation):
        self.equation = equation
        # A search asks for more and more terms modulo one prime, so the last state is kept.
        self._field: Field | None = None

    @cached_property
    def _whole(self) -> tuple[fmpz_mpoly, int] | None:
        """P, and the power of v by which it exceeds E, if that is the cheaper form."""
        equation = self.equation
        whole, in_v = equation.in_whole_series(), equation.order + 2
        if len(equation.polynomial) < _LONGER * len(whole):
            return None
        multiple = whole.compose(whole_series(equation.order), *whole.context().gens()[1:])
        return whole, degree_in(multiple, in_v) - degree_in(equation.polynomial, in_v)

    @cached_property
    def _layouts(self) -> list[Layout[fmpz_poly]]:
        value, order = self.equation.polynomial, self.equation.order
        v = value.context().gen(order + 2)

        def slope(polynomial: fmpz_mpoly, index: int) -> fmpz_mpoly:
            if not self._whole:
                return polynomial.derivative(index)
            through_f = polynomial.derivative(0) * v ** (index - 1 if index else order)
            return through_f + polynomial.derivative(index) if index else through_f

        value = self._whole[0] if self._whole else value
        kernel = slope(value, 0)
        slopes = [slope(p, j + 1) for j in range(order) for p in (value, kernel)]
        return list(map(layout, [value, kernel, slope(kernel, 0), *slopes]))

    def _at(self, point: Point[Series], precision: int, field: Field) -> Substitution[Series]:
        ring = over_series(field, precision)
        point = Point.of(ring.tidied(point.coordinates))
        return (
            WholeSubstitution(point, ring, self._whole[1])
            if self._whole
            else Substitution(point, ring)
        )

    def _restart(self, field: Field) -> None:
        field.scalar(fmpq(1, self.equation.lead))
        k, start = self.equation.order, self.equation.start
        self._point = Point.of([field.series([start[j]]) for j in range(2 * k)] + [field.zero] * k)
        self._parts = _Derivatives.of([embedded(table, field.series) for table in self._layouts])
        self._field, self._known = field, 1

    def solve(self, precision: int, field: Field) -> Point[Series]:
        """The solution modulo t^precision."""
        if self._field != field:
            self._restart(field)
        for _, wanted in series.doublings(precision):
            if wanted > self._known:
                self._point, self._known = (
                    self._step(self._point, self._known, wanted, field),
                    wanted,
                )
        return Point.of([c.truncate(precision) for c in self._point.coordinates])

    def taylor(self, precision: int, field: Field) -> list[Series]:
        """Only z modulo t^precision. The last step, half of all the work, then needs far less."""
        known = (precision + 1) // 2
        point = self.solve(known, field)
        if known >= precision:
            return point.taylor
        error = [
            c.right_shift(known)
            for c in self._at(point, precision, field).modulo(self._parts.value, 1)
        ]
        half = self._at(point, precision - known, field)
        change = solved(
            [half.modulo(slope, 1) for slope in self._parts.value_slopes], error, precision - known
        )
        return [z - c.left_shift(known) for z, c in zip(point.taylor, change, strict=True)]

    def _step(self, point: Point[Series], known: int, wanted: int, field: Field) -> Point[Series]:
        """Solve the linearised system by blocks. With E = c W^2 and dE/dY = q W, modulo W:

        first digit of E:    sum E_z dz                       = e0
        second digit of E:   sum E_z' dz  + q dX   - 2c dW    = e1
        dE/dY:               sum E_Yz dz  + E_YY dX - q dW    = e2
        """
        precision = wanted - known
        full, half = self._at(point, wanted, field), self._at(point, precision, field)
        errors = [*full.digits(self._parts.value, 2), full.modulo(self._parts.kernel, 1)]
        e0, e1, e2 = ([c.right_shift(known) for c in error] for error in errors)
        ring, modulus = half.ring, half.point.kernel
        slopes = [half.digits(slope, 2) for slope in self._parts.value_slopes]
        dz = solved([first for first, _ in slopes], e0, precision)
        for change, (_, second), slope in zip(dz, slopes, self._parts.kernel_slopes, strict=True):
            e1 = ring.subtract(e1, ring.product([change], second))
            e2 = ring.subtract(e2, ring.product([change], half.modulo(slope, 1)))
        e1, e2 = ring.tidied(e1), ring.tidied(e2)
        q, curvature = half.digits(self._parts.kernel, 2)[1], half.modulo(self._parts.curvature, 1)
        twice_c = [c * 2 for c in half.digits(self._parts.value, 3)[2]]

        def minor(
            a: list[Series], b: list[Series], c: list[Series], d: list[Series]
        ) -> list[Series]:
            return ring.divide(ring.subtract(ring.product(a, b), ring.product(c, d)), modulus)[1]

        inverse = inverse_modulo(minor(q, q, twice_c, curvature), modulus, precision, field)
        dx = ring.multiply(minor(q, e1, twice_c, e2), inverse, modulus)
        dw = ring.multiply(minor(curvature, e1, q, e2), inverse, modulus)
        changes = zip(point.coordinates, dz + dx + dw, strict=True)
        return Point.of([value - change.left_shift(known) for value, change in changes])
