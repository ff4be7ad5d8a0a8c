"""The regular solutions at t = 0: the rational points of a system in their Taylor coefficients."""

from collections import Counter
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from guessprove.algebra.polynomials.fractions import (
    Fraction,
    coefficients_in,
    constant_term,
    degree_in,
    factorisation,
)
from guessprove.models.dde_systems.form import Form
from guessprove.models.dde_systems.model import as_fraction
from guessprove.models.dde_systems.origin import Irregular, Origin
from guessprove.models.explicit.systems import eliminate

# Each variable in turn, as a function of those that were left.
Assignments = list[tuple[int, Fraction]]


def candidates(form: Form, *, with_kernel: bool = True) -> Iterator[list[Fraction] | None]:
    """Each F modulo m^3 that solves the equations at t = 0; None for a family of them.

    Variable 0 is u, and the others are the z and the coefficients of each Y modulo m^2.
    """
    size, order = form.size, form.order
    context = fmpz_mpoly_ctx.get(("c", 1 + 3 * size * order))
    u, *unknown = map(Fraction.of, context.gens())
    values, rest = unknown[: size * order], iter(unknown[size * order :])
    tails = []
    for _ in range(size):
        tails.append(u * 0)
        for centre in form.centres * 2:
            tails[-1] = tails[-1] * (u - centre) + next(rest)
    images = [*tails, *values, u * 0, u]
    conditions = [(p, 3) for p in form.equations]
    conditions += [(p, 1) for row in form.kernel for p in row] * with_kernel
    system = []
    for polynomial, power in conditions:
        at_zero = Fraction.of(polynomial.subs({len(images) - 2: 0})).substitute(images)
        for centre, count in Counter(form.centres).items():
            moved = at_zero.substitute([u + centre, *unknown])
            system += coefficients_in(moved.numerator)[: power * count]
    whole = [f.substitute(images) for f in form.whole]
    seen = []
    for solution in _solutions(system, [], context.nvars() - 1):
        if solution is None:
            yield None
        elif (jets := [_in_u(_assigned(f, solution)) for f in whole]) not in seen:
            seen.append(jets)
            yield list(map(as_fraction, jets))


def _solutions(
    system: Sequence[fmpz_mpoly], done: Assignments, total: int
) -> Iterator[Assignments | None]:
    """Split on the factors of one equation, each of which gives a variable or has no root."""
    system = sorted(
        (p for p in system if not p.is_zero()), key=lambda p: (p.total_degree(), len(p))
    )
    if not system:
        yield done if len(done) == total else None
        return
    for polynomial in _with_eliminants(system):
        factors = [factor for factor, _ in factorisation(polynomial)]
        # An irreducible polynomial in one variable has a rational root only if it is linear.
        factors = [f for f in factors if f.total_degree() == 1 or sum(map(bool, f.degrees())) > 1]
        choices = list(filter(None, map(_solved, factors)))
        if len(choices) == len(factors):
            for choice in choices:
                smaller = [_assigned(Fraction.of(p), [choice]).numerator for p in system]
                yield from _solutions(smaller, [*done, choice], total)
            return
    yield None


def _with_eliminants(system: list[fmpz_mpoly]) -> Iterator[fmpz_mpoly]:
    yield from system
    for count in range(2, len(system) + 1):
        used = {i for p in system[:count] for i, d in enumerate(p.degrees()) if d > 0}
        if len(used) <= count and (found := eliminate(system[:count], {0, min(used)})) is not None:
            yield found


def _solved(factor: fmpz_mpoly) -> tuple[int, Fraction] | None:
    for variable in reversed(range(1, factor.context().nvars())):
        if degree_in(factor, variable) == 1:
            rest, slope = coefficients_in(factor, variable)
            if slope.total_degree() == 0:
                return variable, Fraction.of(-rest, slope)
    return None


def _assigned(value: Fraction, assignments: Assignments) -> Fraction:
    for variable, image in assignments:
        if value.involves(variable):
            total = image * 0
            for part in reversed(coefficients_in(value.numerator, variable)):
                total = total * image + part
            value = total / value.denominator
    return value


def _in_u(value: Fraction) -> fmpq_poly:
    scale = constant_term(value.denominator)
    return fmpq_poly([fmpq(constant_term(c), scale) for c in coefficients_in(value.numerator)])


def simplest(form: Form, jets: list[Fraction]) -> Origin:
    """With the solution at t = 0 itself, where that is rational in u. Raises Irregular."""
    local = Origin(form, jets, joined=False)
    if local.is_exact:
        return local
    power = 4 + 2 * max(degree_in(p, p.context().nvars() - 1) for p in form.equations) // form.order
    try:
        guessed = Origin(
            form, [_pade(jet, form.modulus ** (power + 1)) for jet in local.jets(power)]
        )
        if guessed.is_exact and guessed.jets(2) == local.jets(2):
            return guessed
    except Irregular:
        pass
    return Origin(form, jets)


def _pade(residue: fmpq_poly, modulus: fmpq_poly) -> Fraction:
    before, now = (modulus, fmpq_poly()), (residue, fmpq_poly([1]))
    while 2 * now[0].degree() >= modulus.degree():
        quotient = before[0] // now[0]
        before, now = now, (before[0] - quotient * now[0], before[1] - quotient * now[1])
    return as_fraction(now[0]) / as_fraction(now[1])
