"""The whole search: from an integrand to an operator and its certificate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpz_poly

from guessprove.algebra.integrals.relations import Relations
from guessprove.algebra.integrals.systems import System
from guessprove.algebra.polynomials.rows import Rows, trim
from guessprove.errors import NoProof
from guessprove.finders.systems import images
from guessprove.finders.systems.closure import Closure, closure
from guessprove.finders.systems.operators import least_operator
from guessprove.finders.systems.replay import Trace


@dataclass(frozen=True)
class Identity:
    denominator: fmpz_poly
    row: Rows
    multipliers: Rows


@dataclass(frozen=True)
class Search:
    """A later `attempt` takes other primes, and another value of t."""

    relations: Relations
    residues: Sequence[int] = ()
    attempt: int = 0

    @cached_property
    def closure(self) -> Closure:
        return closure(self.relations, self.attempt)

    @cached_property
    def identities(self) -> list[Identity]:
        trace, used = Trace.of(self.closure), len(self.closure.used)
        lifted = images.lifted(trace, self.attempt)
        if lifted is None:
            raise NoProof("the system does not lift from the primes")
        found = []
        for k, (*outputs, denominator) in enumerate(lifted):
            entries = [fmpz_poly()] * (used + len(self.closure.basis))
            places = trace.outputs[1][trace.outputs[0][k] : trace.outputs[0][k + 1]]
            for place, output in zip(places, outputs, strict=True):
                entries[place] = output
            found.append(Identity(denominator, entries[used:], entries[:used]))
        return found

    @cached_property
    def system(self) -> System:
        series, *slopes = self.identities
        divisor = series.denominator * self.relations.integrand.divisor
        return System((series.row, divisor), [(i.row, i.denominator) for i in slopes])

    @cached_property
    def telescoper(self) -> Rows:
        return least_operator(self.system, self.attempt)

    def certificate(self) -> dict[str, Any]:
        matrices = self.relations.symmetries.matrices
        return {
            "residues": [[position] for position in self.residues],
            "symmetries": [[entry for row in matrix for entry in row] for matrix in matrices],
            "basis": list(map(list, self.closure.basis)),
            "relations": [[*symbol, kind] for symbol, kind in self.closure.used],
            "identities": [
                {
                    "denominator": _text([identity.denominator]),
                    "row": _text(identity.row),
                    "multipliers": _text(identity.multipliers),
                }
                for identity in self.identities
            ],
            "telescoper": _text(self.telescoper),
        }


def _text(rows: Rows) -> list[list[str]]:
    return [list(map(str, row.coeffs())) for row in trim(rows)]
