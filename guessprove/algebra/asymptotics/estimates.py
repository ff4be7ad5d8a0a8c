"""What is known of the growth of a sequence, on each residue class of its index."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from flint import fmpq

from guessprove.algebra.numbers.constants import Constant
from guessprove.algebra.numbers.roots import Root


@dataclass(frozen=True)
class Term:
    """constant * rate^n * n^power * log(n)^log"""

    constant: Constant
    rate: Constant
    power: Constant
    log: int = 0


@dataclass(frozen=True)
class Estimate:
    """a(modulus n + residue) is n!^factorial times the sum of the terms, up to o(the last one).

    With no terms it is 0 at last. It `oscillates` if they have several rates, of one modulus, no
    power of which is the same. With a `doubt`, it is only a conjecture.
    """

    terms: tuple[Term, ...]
    modulus: int = 1
    residue: int = 0
    factorial: fmpq = field(default_factory=fmpq)
    oscillates: bool = False
    doubt: str | None = None
    # The dominant singularities of the series of a(stride n + r), where they were needed.
    points: tuple[Root, ...] = ()
    stride: int = 1

    def within(self, modulus: int, residue: int) -> Estimate:
        """For the whole sequence, if this one is its section."""
        return replace(
            self,
            modulus=self.modulus * modulus,
            residue=self.residue * modulus + residue,
            stride=self.stride * modulus,
        )
