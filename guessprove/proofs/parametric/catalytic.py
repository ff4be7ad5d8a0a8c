"""A catalytic equation with parameters, by the theorem of `proofs/catalytic.py`.

That theorem holds over any field of characteristic 0, here the rational functions of the
parameters. The certificate has the same form too.
"""

import math
from collections.abc import Callable

from flint import fmpz_mpoly

from guessprove.algebra.algebraic.extension import Extension
from guessprove.algebra.algebraic.localised import Localisation, Localised
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import GENERATORS, ONE, T, V, Y
from guessprove.algebra.parametric.roots import Roots, irreducible_factors
from guessprove.algebra.parametric.streams import Stream, evaluated
from guessprove.algebra.polynomials.dense import Polynomials
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import Rejected
from guessprove.models.dde import system
from guessprove.models.parametric.base import Family
from guessprove.models.parametric.catalytic import FixedPoint
from guessprove.proofs.common import details, require
from guessprove.proofs.parametric.common import rows_of
from guessprove.results import Equation
from guessprove.results.decoding import Fields
from guessprove.results.parametric import from_table, values_of


def check(family: Family, equation: Equation) -> None:
    # 1. The equation has the fixed-point form: reading the model has verified it.
    if not isinstance(family, FixedPoint):
        raise Rejected("this proof is for a discrete differential equation")
    proof, order = details(equation), len(family.taylor)

    def polynomial(fields: Fields, key: str) -> fmpz_mpoly:
        return ring.joined(from_table(fields.polynomials(key, family.parameters), T), Y)

    # 2. G is irreducible, and the stated terms single out one of its roots.
    generator = polynomial(proof, "generator")
    require(irreducible_factors(generator) in ([generator], [-generator]), "G is not irreducible")
    root = Roots.starting(
        generator, values_of(proof.functions("generator_terms", family.parameters))
    )
    require(root.count == 1, "the terms do not single out a root of G")

    # 3. There are 3k coordinates A / (d dG/dy), and each is a power series.
    pairs = [
        (polynomial(c, "numerator"), polynomial(c, "denominator"))
        for c in proof.objects("coordinates")
    ]
    require(len(pairs) == 3 * order, "the certificate needs 3k coordinates")
    require(
        all(d and not ring.involves(d, [Y]) for _, d in pairs),
        "a denominator must be a polynomial in t",
    )
    slope, at_root = generator.derivative(Y), {Y: root.series}
    inverse = evaluated(slope, at_root) ** -1
    series = [evaluated(top, at_root) * inverse * Stream.of(ONE / bottom) for top, bottom in pairs]
    whole = proof.choice("form", ("series", "difference")) == "series"
    if whole:
        require(pairs[2 * order][0], "W(0) is zero, so F mod W does not determine X")
        series += _differences(*(series[k * order :][:order] for k in range(3)))
    require(all(one.is_power_series for one in series), "a coordinate has a pole at t = 0")

    # 4. They solve the system exactly, in the function field of G.
    field = Extension(generator)
    local = Localisation(field, Fraction.of(slope))

    def embed(scalar: fmpz_mpoly) -> Localised:
        return Localised(local, Fraction.of(scalar))

    exact = [_simplest(local, Fraction.of(top, bottom)) for top, bottom in pairs]
    ring_of = Polynomials(embed(0 * slope), Localised.reduced)
    at = system.Substitution(system.Point.of(exact), ring_of)
    own = family.in_whole_series() if whole else family.equation
    for part, power in ((own.derivative(Y), 1), (own, 2)):
        values = at.modulo(_layout(part, family, embed), power)
        require(all(value.is_zero() for value in values), "the coordinates do not solve the system")

    # 5. The polynomial vanishes at the wanted coordinate.
    wanted, total = exact[family.derivative] * math.factorial(family.derivative), ring_of.zero
    for row in reversed(rows_of(equation)):
        total = (total * wanted + embed(row)).reduced()
    require(total.is_zero(), "the polynomial does not vanish at the series")


def _simplest(local: Localisation, value: Fraction) -> Localised:
    """Usually one of them is y itself, whose powers are then far cheaper."""
    root = local.extension.reduce(GENERATORS[Y])
    is_root = value == local.extension.multiply(root, local.power(1))
    return Localised(local, root) if is_root else Localised(local, value, 1)


def _differences(taylor: list[Stream], value: list[Stream], monic: list[Stream]) -> list[Stream]:
    """X from U = F mod W: k times, take away the multiple of W that leaves a factor v."""
    kernel = [*monic, Stream.listed([ONE])]
    inverse = kernel[0] ** -1
    for z in taylor:
        ratio = (value[0] - z) * inverse
        value = [
            c - ratio * w for c, w in zip([*value[1:], Stream.listed([])], kernel[1:], strict=True)
        ]
    return value


def _layout(
    polynomial: fmpz_mpoly, family: FixedPoint, embed: Callable[[fmpz_mpoly], Localised]
) -> system.Layout[Localised]:
    return [
        [
            [(powers, embed(c)) for powers, c in ring.monomials(cell, family.taylor).items()]
            for cell in ring.split(row, V)
        ]
        for row in ring.split(polynomial, Y)
    ]
