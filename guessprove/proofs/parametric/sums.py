"""Single sums with parameters, by the theorem of `proofs/sums.py`.

A Gamma function or a divisor with a parameter in it has no pole or zero, and so no line.
"""

from collections.abc import Sequence

from guessprove.algebra.parametric import ring
from guessprove.algebra.parametric.closure import Recurrence, Shifts
from guessprove.algebra.parametric.ring import GENERATORS, ZERO, K, N
from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.sums import boundaries
from guessprove.errors import NoProof
from guessprove.models.parametric.sequences import Sequential, Summand
from guessprove.proofs.common import require
from guessprove.results.decoding import Fields
from guessprove.results.parametric import from_table


def recurrences(family: Sequential, certificates: Sequence[Fields]) -> list[Recurrence]:
    require(len(certificates) == len(family.summands), "each term of a sum needs one certificate")
    pairs = zip(family.summands, certificates, strict=True)
    return [_recurrence(summand, stated, family) for summand, stated in pairs]


def _recurrence(summand: Summand, stated: Fields, family: Sequential) -> Recurrence:
    telescoper, top, bottom = (
        from_table(stated.polynomials(key, family.parameters), N)
        for key in ("telescoper", "numerator", "denominator")
    )
    require(telescoper[-1] and bottom[-1], "the telescoper or a denominator ends in zero")
    certificate = Fraction.of(ring.joined(top, K), ring.joined(bottom, K))
    require(
        boundaries.telescopes(summand.term, telescoper, certificate), "the term does not telescope"
    )
    try:
        classes = boundaries.remainders(summand.term, summand.bounds, telescoper, certificate)
    except boundaries.UndefinedTerm as fault:
        raise NoProof(f"the sum has an undefined term at n = {fault.n}") from None

    # Each boundary term, continued by zero to the other classes, has a recurrence of two terms.
    shifts, modulus, total = Shifts(), len(classes), ZERO
    for residue, remainder in enumerate(classes):
        shifts.settled = max(shifts.settled, modulus * remainder.settled + residue)
        for ratio in remainder.ratios:
            in_n = ring.replaced(ratio, N, (GENERATORS[N] - residue) / modulus)
            rows = [-in_n.numerator, *[ZERO.numerator] * (modulus - 1), in_n.denominator]
            total += shifts.sequence(Recurrence(rows, shifts.settled))(0)
    return shifts.recurrence(total).after(telescoper)
