"""A closed form that fits the digits of a real number, by lattice reduction. It is only a guess."""

import itertools

from flint import fmpq, fmpz_mat, fmpz_poly

from guessprove.algebra.numbers import balls
from guessprove.algebra.numbers.balls import Ball, arb
from guessprove.algebra.numbers.constants import PI, Constant, E
from guessprove.algebra.numbers.roots import Root

# A relation must explain so many bits more than it has.
_EVIDENCE_BITS = 28
_MOST_BITS = 400
_POWERS = (1, 2, 4, 3, 6)


def algebraic(value: Ball, degree: int, powers: tuple[int, ...] = _POWERS) -> Constant | None:
    """A number with a power of at most this degree."""
    count = min(int(value.rel_accuracy_bits()), _MOST_BITS) - 4
    for power in powers if count > _EVIDENCE_BITS else ():
        target = abs(value) ** power
        scale = arb(2) ** count / max(arb(1), target.mid()) ** degree
        column = [(target**k * scale).mid().floor().unique_fmpz() for k in range(degree + 1)]
        rows = [[*(int(i == j) for j in range(degree + 1)), c] for i, c in enumerate(column)]
        relation = fmpz_poly(fmpz_mat(rows).lll().tolist()[0][:-1])
        if relation.degree() > 0 and relation.height_bits() * (degree + 1) < count - _EVIDENCE_BITS:
            for root in Root.all_of(relation):
                if root.is_real and not root.is_zero() and root.ball().real.overlaps(target):
                    return Constant.of(root) ** fmpq(1, power) * (1 if value > 0 else -1)
    return None


def closed_form(value: Ball, own: Constant, degree: int) -> Constant | None:
    """`own` is a factor that theory suggests, and `degree` is that of the rate of growth."""
    third, quarter = (Constant.of(fmpq(1, k)).gamma() for k in (3, 4))
    others = [Constant.atom(E, fmpq(k, 4)) for k in (4, -4, 2, -2, 1, -1, 3, -3, 6, -6, 8, -8)]
    others += [g**k for g in (third, quarter) for k in (1, -1, 2, -2, 3, -3)]
    halves = [Constant.atom(PI, fmpq(k, 2)) for k in sorted(range(-7, 4), key=abs)]
    trials = itertools.chain(
        ((pi * own, d) for d in sorted({1, 2, min(degree, 4)}) for pi in halves),
        ((pi * other * own, min(degree, 2)) for other in others for pi in halves[:7]),
    )
    with balls.bits(_MOST_BITS + 64):
        for factor, most in trials:
            if found := algebraic(
                value / factor.ball().real, most, _POWERS[: 5 if most == 1 else 3]
            ):
                product = (found * factor).reduced()
                return product if product.root else None
    return None
