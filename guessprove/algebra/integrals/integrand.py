"""The normal form of a rational function whose constant term is wanted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from guessprove.algebra.polynomials.fractions import Fraction, degree_in, factorisation, univariate
from guessprove.algebra.residues.reduced_forms import initial_term, laurent_reduced_form
from guessprove.errors import NoProof

Exponent = tuple[int, ...]
Laurent = dict[Exponent, int]


@dataclass(frozen=True)
class Integrand:
    """numerator / (divisor(t) * the product of factors[j]^powers[j]), with divisor(0) nonzero."""

    variables: int
    numerator: Laurent
    divisor: fmpz_poly
    factors: tuple[Laurent, ...]
    powers: tuple[int, ...]

    @staticmethod
    def of(function: Fraction) -> Integrand:
        """Its constant term is the residue of `function`, in Q((x_1))...((x_n))((t))."""
        count = function.context.nvars() - 1
        shift, rest, found = [1] * count + [0], function.denominator, []
        for factor, power in _factors(function):
            start, first = initial_term(factor, range(count, -1, -1))
            if len(factor) == 1 or max(factor.degrees()[:-1], default=0) > 0:
                factor = factor if first > 0 else -factor
                rest /= factor**power
                shift = [s - power * int(e) for s, e in zip(shift, start, strict=True)]
                found += [(_moved(factor, [-e for e in start]), power)] * (len(factor) > 1)
        found.sort(key=lambda item: sorted(item[0].items()))
        factors, powers = zip(*found, strict=True) if found else ((), ())
        numerator = _moved(function.numerator, shift)
        return Integrand(count, numerator, univariate(rest, count), factors, powers)

    @cached_property
    def steps(self) -> list[tuple[int, Exponent, int]]:
        """(j, e, c) for each term c x^e of each factor D_j."""
        return [(j, e, c) for j, factor in enumerate(self.factors) for e, c in factor.items()]


@lru_cache(maxsize=8)
def _factors(function: Fraction) -> list[tuple[fmpz_mpoly, int]]:
    return factorisation(function.denominator)


def _moved(polynomial: fmpz_mpoly, shift: Sequence[int]) -> Laurent:
    return {
        tuple(int(e + s) for e, s in zip(exponents, shift, strict=True)): int(c)
        for exponents, c in sorted(polynomial.to_dict().items())
    }


def has_rational_residue(function: Fraction, position: int) -> bool:
    """In each factor of the denominator, the roots in this variable are all small or all large."""
    smallest_first = range(function.context.nvars() - 1, -1, -1)
    return all(
        initial_term(factor, smallest_first)[0][position] in (0, degree_in(factor, position))
        for factor, _ in _factors(function)
    )


def rational_residue(function: Fraction, position: int) -> Fraction:
    """The residue in one variable. The others keep their order."""
    count = function.context.nvars()
    if not (0 <= position < count - 1 and has_rational_residue(function, position)):
        raise NoProof("this residue is not a rational function")
    order = [position, *(i for i in range(count) if i != position)]
    rational, _ = laurent_reduced_form(
        reordered(function, order), sorted(range(count), key=lambda i: -order[i])
    )
    return reordered(rational, range(1, count))


def reordered(function: Fraction, kept: Sequence[int]) -> Fraction:
    """In new variables, which are the old ones at the positions `kept`."""
    context = fmpz_mpoly_ctx.get(("y", "t") if len(kept) == 2 else ("x", len(kept)))
    images = [context.constant(0)] * function.context.nvars()
    for new, old in enumerate(kept):
        images[old] = context.gen(new)
    return Fraction.of(function.numerator.compose(*images), function.denominator.compose(*images))
