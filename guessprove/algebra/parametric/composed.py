"""The polynomial of all sums, or all products, of so many roots of a polynomial in y.

Newton's identities give its power sums from those of the roots (Bostan, Dumont and Salvy,
Algorithm 2). The roots are scaled to be integral, so that nothing is divided but by numbers.
"""

import math

from flint import fmpz_mpoly

from guessprove import limits
from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.ring import GENERATORS, ONE, Y
from guessprove.algebra.parametric.streams import Stream
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.errors import NoProof


def composed(polynomial: fmpz_mpoly, count: int, *, multiplicative: bool) -> fmpz_mpoly:
    leading, *others = map(Fraction.of, reversed(ring.split(polynomial, Y)))
    degree = math.comb(len(others), count)
    if degree > limits.PARAMETRIC_DEGREE:
        raise NoProof(
            f"the polynomial may have degree {degree:,}, past the limit of"
            f" {limits.PARAMETRIC_DEGREE} with parameters"
        )
    reverse = Stream.listed([ONE, *(c * leading**k for k, c in enumerate(others))])
    sums = Stream.listed([ONE * len(others)]) - (reverse.derivative() * reverse**-1).shifted(1)

    def of_multiples(j: int) -> Stream:
        """The j-th power sum of the sequences root^k, or of the series exp(root x)."""
        if multiplicative:
            return Stream(0, lambda k: sums[j * k])
        return Stream(0, lambda k: sums[k] * j**k / math.factorial(k))

    def times(left: Stream, right: Stream) -> Stream:
        return Stream(0, lambda k: left[k] * right[k]) if multiplicative else left * right

    def following(known: list[Stream]) -> Stream:
        parts = [times(e, of_multiples(j)) for j, e in enumerate(reversed(known), 1)]
        return Stream(
            0, lambda k: ring.total(p[k] * (-1) ** j for j, p in enumerate(parts)) / len(parts)
        )

    symmetric = [Stream(0, lambda _: ONE) if multiplicative else Stream.listed([ONE])]
    for _ in range(count):
        symmetric.append(following(symmetric))
    logarithm = Stream(
        1, lambda k: -symmetric[-1][k] * (1 if multiplicative else math.factorial(k)) / k
    )
    monic = ring.joined(ring.cleared(logarithm.exp().terms(degree + 1))[::-1], Y)
    scaled = ring.put(monic, Y, GENERATORS[Y] * leading ** (count if multiplicative else 1))
    return ring.joined(ring.primitive(ring.split(scaled.numerator, Y)), Y)
