"""How hard to try."""

import math
from dataclasses import dataclass

from guessprove import limits


@dataclass(frozen=True)
class Budget:
    """Forecasts come from sizes and never from a clock, so a result is the same on any machine."""

    # A route with a longer forecast is described, and not taken.
    seconds: float
    # The most terms for an equation that may well not exist, and for one that theory promises.
    hopeful_terms: int
    promised_terms: int
    # The most coefficients that an equation of lower order may cost.
    unknowns: int


# The equation would only add to an answer that stands without it.
GLANCE = Budget(2, 1_500, 250, 4_000)
# Plain `solve`: whatever is quick.
USUAL = Budget(2, 1_500, limits.TERMS, 4_000)
# A claim rests on the equation, in any form.
NEEDED = Budget(math.inf, 1_500, limits.TERMS, 4_000)
# The equation was asked for by name.
ASKED = Budget(math.inf, 6_000, limits.TERMS, 40_000)
