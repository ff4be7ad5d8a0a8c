"""The special functions, each as a value: its series, and its differential equation."""

import math
from collections.abc import Callable, Iterator, Sequence

import flint
from flint import fmpq, fmpq_poly, fmpq_series, fmpz_poly

from guessprove.algebra import series
from guessprove.algebra.algebraic.branches import Branch
from guessprove.algebra.algebraic.extension import FunctionField, function_field
from guessprove.algebra.algebraic.radicals import Algebraic, NotASeries
from guessprove.algebra.operators.ore import DIFFERENTIAL
from guessprove.algebra.polynomials import linear
from guessprove.algebra.polynomials.fractions import Fraction, in_context, univariate
from guessprove.algebra.polynomials.rows import PLANE, Rows, from_plane, to_plane, to_table
from guessprove.algebra.series import QQ, Series
from guessprove.evaluation.special.values import ONE, Atom, Value, beyond

_T = Fraction.of(PLANE.gen(1))
_MAX_ANGLE = 12
_COMPOSED = "applies a function to a transcendental series"


def _vanishing(z: Value) -> Value:
    if z.expand(1)[0] != 0:
        raise NotASeries("the argument of a function in it is not 0 at the origin")
    return z


def _composed(ratio: Callable[[int], fmpq], z: Value) -> Callable[[int], Series]:
    """The series in z that starts with 1, where ratio(k) leads from each term to the next."""

    def source(count: int) -> Series:
        inner, terms = z.expand(count), [fmpq(1)]
        for k in range(0 if inner.is_zero() else (count - 1) // series.valuation(inner)):
            terms.append(terms[-1] * ratio(k) if terms[-1] else terms[-1])
        outer = fmpq_poly(terms)
        rows = [fmpz_poly([c]) for c in outer.numer().coeffs()]
        return series.evaluate(rows, inner, count) * fmpq(1, outer.denom())

    return source


def lambert(z: Value) -> Value:
    """The sum of (-k)^(k-1) z^k / k!."""
    source = _composed(lambda k: -(fmpq(k + 2, k + 1) ** k), _vanishing(z))
    return z * Value.of(Atom(source, beyond("has Lambert's function")))


def _in_field(value: Algebraic) -> tuple[FunctionField, Fraction]:
    """For a Laurent series over Q."""
    Algebraic(value.unit, fmpq(0), value.surd).power_series()
    field = function_field(value.unit.rows)
    return field, field.root * _T ** int(value.order)


def _operator(field: FunctionField, rate: Fraction, last: Sequence[Fraction]) -> Rows:
    """For y_0, if y_i' = rate y_(i+1) for each i, where y_r is the sum of last[i] y_i."""

    def vectors() -> Iterator[linear.Vector]:
        zero = _T * 0
        row = [zero + 1, *[zero] * (len(last) - 1)]
        while True:
            spread = (x * PLANE.gen(0) ** (i * field.degree) for i, x in enumerate(row))
            total = sum(spread, zero)
            yield from_plane(total.numerator), univariate(total.denominator, 1)
            moved = (
                a + field.multiply(row[-1], c) for a, c in zip([zero, *row], last, strict=False)
            )
            row = [
                field.derivative(x) + field.multiply(y, rate)
                for x, y in zip(row, moved, strict=True)
            ]

    return linear.first_relation(vectors())


def _with_constant_coefficients(z: Value, last: Sequence[int]) -> Callable[[], Rows]:
    def operator() -> Rows:
        if (slope := z.derivative().algebraic) is None:
            return beyond(_COMPOSED)()
        return _operator(*_in_field(slope), [_T * 0 + c for c in last])

    return operator


def hypergeometric(upper: Sequence[fmpq], lower: Sequence[fmpq], z: Value) -> Value:
    ends = [a for a in upper if a.q == 1 and a <= 0]
    if any(b.q == 1 and b <= 0 and b > max(ends, default=b - 1) for b in lower):
        raise ZeroDivisionError
    if not _vanishing(z).terms:
        return Value.of(ONE)

    def ratio(k: int) -> fmpq:
        top = math.prod((a + k for a in upper), start=fmpq(1))
        return top and top / math.prod(b + k for b in [*lower, fmpq(1)])

    def operator() -> Rows:
        if z.algebraic is None:
            return beyond(_COMPOSED)()
        field, argument = _in_field(z.algebraic)
        # With d = z d/dz, the equation is (left(d) - z right(d)) y = 0.
        left = math.prod((fmpq_poly([b - 1, 1]) for b in lower), start=fmpq_poly([0, 1]))
        right = math.prod((fmpq_poly([a, 1]) for a in upper), start=fmpq_poly([1]))
        *rows, top = (argument * right[i] - left[i] for i in range(max(len(left), len(right))))
        rate = field.multiply(field.derivative(argument), field.inverse(argument))
        return _operator(field, rate, [field.multiply(-x, field.inverse(top)) for x in rows])

    atom = Atom(_composed(ratio, z), operator)
    if (c := z.algebraic) is not None:
        atom.key = (*upper, None, *lower), to_table(c.unit.rows), (*c.unit.first_terms, c.order)
    return Value.of(atom)


def _is_series(z: Value) -> bool:
    return z.scale().order.q == 1 and z.scale().surd.index == 1


def exp(z: Value) -> Value:
    if not _is_series(z):
        return wave(z, 1, 0) + wave(z, 1, 1)
    if not _vanishing(z).terms:
        return Value.of(ONE)
    operator = _with_constant_coefficients(z, [1])
    return Value.of(Atom(lambda count: series.exp(z.expand(count), count), operator, logarithm=z))


def wave(z: Value, sign: int, parity: int) -> Value:
    """The even or the odd solution of y'' = sign y."""
    total = hypergeometric([], [fmpq(1, 2) + parity], z * z * Algebraic.constant(fmpq(sign, 4)))
    total = total * z if parity else total
    if z.algebraic is None and _is_series(z):
        return Value.of(Atom(total.expand, _with_constant_coefficients(z, [sign, 0])))
    return total


def integral(integrand: Value) -> Value:
    """From 0. If the integrand is t^r u, it is t^(r+1) g, where t g' + (r + 1) g = u."""
    scale = integrand.scale()
    unit, order = integrand * scale**-1, scale.order + 1
    if order <= 0 and not unit.expand(int(-order.floor()) + 1).is_zero():
        raise NotASeries("an integral in it diverges at 0")

    def source(count: int) -> Series:
        terms = series.coefficients(unit.expand(count), count)
        return QQ.series([c and c / (n + order) for n, c in enumerate(terms)])

    step = [fmpz_poly([order.p]), fmpz_poly([0, order.q])]
    atom = Atom(source, lambda: DIFFERENTIAL.multiply(unit.operator(), step))
    t = Algebraic(ONE.unit, fmpq(1))
    atom.slope = (unit + Value.of(atom) * Algebraic.constant(-order)) * t**-1
    return Value.of(atom) * (scale * t)


def log(u: Value) -> Value:
    if u.expand(1)[0] != 1:
        raise NotASeries("the argument of a logarithm in it is not 1 at the origin")
    return integral(u.derivative() * power(u, fmpq(-1)))


def arc(z: Value, sign: int, exponent: fmpq) -> Value:
    """The integral of (1 + sign z^2)^exponent dz."""
    inner = Value.of(ONE) + _vanishing(z * z) * Algebraic.constant(sign)
    return integral(z.derivative() * power(inner, exponent))


def of_multiple_angle(z: Value, ratio: fmpq, sign: int, parity: int) -> Value:
    """The `wave` of r times the angle whose sine, or hyperbolic sine, is z.

    It is h or r z h, for a hypergeometric series h in z^2. Let r = p/q, and let c and d be the
    cosines of twice the angle and of r times that. Then T_q(d) = T_p(c), with Chebyshev's T.
    """
    square = z * z * Algebraic.constant(-sign)
    upper = [(parity + ratio) / 2, (parity - ratio) / 2]
    h = hypergeometric(upper, [fmpq(1, 2) + parity], square)
    rows = square.algebraic.power_series().rows if square.algebraic else []
    if len(rows) == 2 and square.terms and ratio and abs(ratio.p) + ratio.q <= _MAX_ANGLE:
        s, y = -Fraction.of(*(in_context(row, PLANE, 1) for row in rows)), Fraction.of(PLANE.gen(0))
        d = -s * y * y * 2 * ratio**2 + 1 if parity else y * y * 2 - 1
        relation = _chebyshev(int(ratio.q), d) - _chebyshev(int(abs(ratio.p)), -s * 2 + 1)
        h = Value.of(Algebraic.of(Branch.select(from_plane(relation.numerator), h.expand)))
    return h * z * Algebraic.constant(ratio) if parity else h


def _chebyshev(degree: int, x: Fraction) -> Fraction:
    before, value = x, x**0
    for _ in range(degree):
        before, value = value, x * value * 2 - before
    return value


def power(base: Value, exponent: fmpq) -> Value:
    def raised(c: Algebraic) -> Algebraic:
        return c.root(int(exponent.q)) ** int(exponent.p)

    if base.algebraic is not None:
        return Value.of(raised(base.algebraic))
    (monomial, c), *others = base.terms.items()
    if not others and all(atom.logarithm for atom, _ in monomial):
        logarithms = (
            a.logarithm * Algebraic.constant(exponent * e) for a, e in monomial if a.logarithm
        )
        return exp(sum(logarithms, Value({}))) * raised(c)
    first, unit = base.as_unit()

    def source(count: int) -> Series:
        root = series.root(unit.expand(count), int(exponent.q), count)
        root = series.inverse(root, count) if exponent < 0 else root
        return series.power(root, int(abs(exponent.p)), count)

    action = "divides by" if exponent.q == 1 else "takes a root of"
    return Value.of(Atom(source, beyond(f"{action} a transcendental series"))) * raised(first)


def reversion(f: Value) -> Value:
    if _vanishing(f).expand(2)[1] == 0:
        raise NotASeries("a series that is reverted must have a term in t")

    def source(count: int) -> Series:
        cap, flint.ctx.cap = flint.ctx.cap, count + 2
        try:
            given = fmpq_series(series.exact(f.expand(count + 2)), prec=count + 2)
            return QQ.series(given.reversion().coeffs()).truncate(count)
        finally:
            flint.ctx.cap = cap

    if f.algebraic is None:
        return Value.of(Atom(source, beyond("reverts a transcendental series")))
    swapped = from_plane(to_plane(f.algebraic.power_series().rows), 1, 0)
    return Value.of(Algebraic.of(Branch.select(swapped, source)))
