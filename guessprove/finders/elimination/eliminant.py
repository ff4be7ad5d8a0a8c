"""From specialisations to a polynomial over Z: interpolate over points, lift over primes."""

import itertools
import math
import random
import time
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpz_mpoly

from guessprove.algebra.approximants import images
from guessprove.algebra.modular.interpolation import interpolate_fractions
from guessprove.algebra.modular.primes import primes_below
from guessprove.algebra.polynomials.rows import Rows, from_plane, primitive, to_plane
from guessprove.engine.parallel import Mapper
from guessprove.errors import NoProof, UnluckyPrime
from guessprove.finders.elimination import msolve
from guessprove.finders.elimination.methods import METHODS, Modular, Specialisation

# msolve takes primes below 2^31.
_PRIME_LIMIT = 2**31
_MAX_POINTS = 5_000
_FIRST_TRIAL_SECONDS = 1.0


@dataclass(frozen=True)
class Elimination:
    """`wanted` names the z_j of the series, and `fixed` is that or t.

    Under the hypotheses the series is a simple root, so `simple` drops the multiple ones.
    """

    polynomial: fmpz_mpoly
    method: str
    wanted: str
    fixed: str = "t"
    simple: bool = True

    def at_point(self, prime: int, value: int, seconds: float | None = None) -> list[int]:
        """The coefficients of the monic square-free eliminant, without the leading 1."""
        free = self.wanted if self.fixed == "t" else "t"
        at = Specialisation(Modular.of(self.polynomial, prime, seconds), self.fixed, free, value)
        found = METHODS[self.method](at)
        if found.is_zero():
            raise NoProof(
                f"the ideal of the method '{self.method}' does not determine the series"
                " (hypotheses H2 and H3)"
            )
        parts = [
            part for part, power in found.factor_squarefree()[1] if power == 1 or not self.simple
        ]
        found = math.prod(parts, start=found**0)
        return [int(c) for c in found.coeffs()[:-1]]

    def trial_degree(self, seconds: float | None = None) -> int:
        prime = next(primes_below(_PRIME_LIMIT))
        return len(self.at_point(prime, prime // 7, seconds))

    def image(self, expected_points: int, prime: int) -> tuple[int, images.Image]:
        """The eliminant modulo a prime, with the number of points that it took."""
        values = iter(random.Random(prime).sample(range(1, prime), _MAX_POINTS))
        samples: list[tuple[int, list[int]]] = []
        with Mapper(partial(self.at_point, prime), "points") as mapper:
            while batch := list(
                itertools.islice(
                    values, max(expected_points - len(samples), mapper.width, len(samples) // 6)
                )
            ):
                samples += [
                    (p, v) for p, v in zip(batch, mapper.map(batch), strict=True) if v is not None
                ]
                # The degree drops at an unlucky point.
                usual = Counter(len(v) for _, v in samples).most_common(1)[0][0]
                if usual == 0:
                    raise UnluckyPrime
                points, table = zip(*((p, v) for p, v in samples if len(v) == usual), strict=True)
                if rows := interpolate_fractions(points, table, prime):
                    return len(points), images.image_of_rows(rows)
        raise NoProof(f"{_MAX_POINTS:,} points do not determine the eliminant")

    def _later_image(self, expected_points: int, prime: int) -> images.Image:
        return self.image(expected_points, prime)[1]

    def eliminant(self) -> Rows:
        primes = primes_below(_PRIME_LIMIT)
        prime = next(primes)
        try:
            points, first = self.image(3, prime)
        except UnluckyPrime:
            raise NoProof(
                f"the system of the method '{self.method}' has no solution: the kernel is"
                " degenerate (hypothesis H1)"
            ) from None
        rows = images.lift_rows(
            partial(self._later_image, points), (prime, first), primes, "eliminant"
        )
        if rows is None:
            raise NoProof("the eliminant does not lift from the primes")
        return primitive(rows if self.fixed == "t" else from_plane(to_plane(rows), 1, 0))

    def with_quicker_variable(self) -> "Elimination":
        """Time one point of each kind. Each needs about as many points as the other's degree."""
        choices = [self, replace(self, fixed=self.wanted)]
        seconds = _FIRST_TRIAL_SECONDS
        trials: dict[str, tuple[int, float]] = {}
        while not trials:
            for choice in choices:
                start = time.monotonic()
                try:
                    trials[choice.fixed] = choice.trial_degree(seconds), time.monotonic() - start
                except msolve.TooSlow:
                    continue
            seconds *= 3
        usable = [choice for choice in choices if trials.get(choice.fixed, (0,))[0]]
        if len(usable) < 2:
            return usable[0] if usable else self
        (in_z, on_t), (in_t, on_z) = trials["t"], trials[self.wanted]
        return choices[on_z * (in_z + 3) < on_t * (in_t + 3)]

    def bidegree(self) -> tuple[int, int]:
        """Read off one specialisation of each kind, as in the practical variant of Section 8."""
        return replace(self, fixed=self.wanted).trial_degree(), replace(
            self, fixed="t"
        ).trial_degree()
