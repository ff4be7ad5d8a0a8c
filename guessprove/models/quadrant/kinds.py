"""Which theory serves a set of steps. Nothing is looked up: all is computed from the steps."""

from guessprove.language.syntax import Call
from guessprove.models.quadrant import group
from guessprove.models.quadrant.model import Quadrant
from guessprove.models.quadrant.orbit_sums import OrbitSum
from guessprove.models.quadrant.reduced import Confined, OneWall, on_a_line, points_before
from guessprove.models.theory import Algebraic


class ZeroOrbitSum(Quadrant, Algebraic):
    """`proofs/invariants.py` has its theory."""


def quadrant(call: Call) -> Quadrant:
    plain = Quadrant(call)
    if on_a_line(plain.steps, plain.end):
        return OneWall(call)
    if points_before(plain.steps, plain.end):
        return Confined(call)
    if plain.orbit is None:
        return plain
    return ZeroOrbitSum(call) if group.orbit_sum(plain.orbit).is_zero() else OrbitSum(call)
