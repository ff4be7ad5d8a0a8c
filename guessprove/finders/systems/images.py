"""The outputs of a trace as polynomials in t: modulo each prime, and then over the integers."""

import itertools
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from flint import fmpz_poly, nmod_poly

from guessprove import limits
from guessprove.algebra.modular import arrays, lifting
from guessprove.algebra.modular.arrays import Array, reduce
from guessprove.algebra.modular.interpolation import interpolate_fractions
from guessprove.algebra.modular.primes import small_primes
from guessprove.algebra.polynomials.rows import Rows
from guessprove.engine.parallel import Mapper
from guessprove.errors import NoProof, UnluckyPrime
from guessprove.finders.systems.replay import LANES, Trace

# The number of coefficients of each polynomial, and which of them are not zero; and those.
Image = tuple[tuple[int, bytes], Sequence[int]]

_MIXTURES = 6
_MAX_POINTS = 2_048
_FIRST_PRIMES = 8


def lifted(trace: Trace, attempt: int = 0) -> list[Rows] | None:
    """For each left side, its outputs and then their denominator. None if the trace is unlucky."""
    primes = small_primes(attempt)
    for prime in itertools.islice(primes, _FIRST_PRIMES):
        try:
            task, first = _first_prime(trace, prime)
        except UnluckyPrime:
            continue
        found = lifting.lift_directions(task, (prime, first), primes, "system")
        return None if found is None else [_polynomials(*shape, vector) for shape, vector in found]
    return None


def _points(count: int, prime: int) -> Array:
    """Successive powers, so that more points include the earlier ones."""
    return reduce(np.array([pow(1_234_577, k + 1, prime) for k in range(count)], np.float64), prime)


def _first_prime(trace: Trace, prime: int) -> tuple["_Task", list[Image]]:
    """More and more values of t, until they show the degrees."""
    points, values = _points(_MAX_POINTS, prime), np.empty((len(trace.outputs[1]), 0))
    with Mapper(partial(_batch, trace, points, prime), "values of t") as mapper:
        while (known := values.shape[1]) < _MAX_POINTS:
            if values.size > 2 * limits.COEFFICIENTS:
                break
            batches = list(mapper.map(range(known, min(known * 3 // 2 + 1, _MAX_POINTS), LANES)))
            if any(batch is None for batch in batches):
                raise UnluckyPrime
            values = np.hstack([values, *batches])  # type: ignore[list-item]
            count = values.shape[1]
            if fractions := _mixed_fractions(trace, points[:count], values, prime):
                degree = max(f.degree() for f in fractions)
                fewer = min(degree + degree // (_MIXTURES - 1) + 8, count)
                if _mixed_fractions(trace, points[:fewer], values[:, :fewer], prime) == fractions:
                    count = fewer
                return _Task(trace, count), _images(trace, points, values, fractions, prime)
    raise NoProof(
        f"the certificate has {len(values):,} multipliers of degree above {values.shape[1] // 2:,},"
        f" past the limit of {limits.COEFFICIENTS:,} coefficients"
    )


def _batch(trace: Trace, points: Array, prime: int, start: int) -> Array:
    return trace.values(points[start : start + LANES], prime)


@dataclass(frozen=True)
class _Task:
    trace: Trace
    count: int

    def __call__(self, prime: int) -> list[Image]:
        points = _points(self.count, prime)
        values = self.trace.values(points, prime)
        fractions = _mixed_fractions(self.trace, points, values, prime)
        if fractions is None:
            raise UnluckyPrime
        return _images(self.trace, points, values, fractions, prime)


def _mixed_fractions(
    trace: Trace, points: Array, values: Array, prime: int
) -> list[nmod_poly] | None:
    """The numerators of some random sums of all outputs, and then their common denominator."""
    nodes = arrays.to_integers(points, prime)
    if len(set(nodes)) < len(nodes):
        raise UnluckyPrime
    mixed = _mixed(values, _MIXTURES, prime)
    return interpolate_fractions(nodes, [arrays.to_integers(row, prime) for row in mixed.T], prime)


def _mixed(rows: Array, count: int, prime: int) -> Array:
    weights = np.random.default_rng(prime).integers(prime // 2, size=(count, len(rows)))
    return arrays.matmul(weights.astype(np.float64), rows, prime)


def _images(
    trace: Trace, points: Array, values: Array, fractions: list[nmod_poly], prime: int
) -> list[Image]:
    """Each left side has its own denominator, which may be far smaller than the common one."""
    count, common = max(f.degree() for f in fractions) + 1, fractions[-1]
    points, values = points[:count], values[:, :count]
    inverse = arrays.lagrange(points, prime)
    scale = arrays.evaluate(common, points, prime)
    images = []
    for start, stop in itertools.pairwise(trace.outputs[0]):
        own = values[start:stop]
        mixed = arrays.matmul(reduce(_mixed(own, 1, prime) * scale, prime), inverse, prime)
        denominator = common // common.gcd(nmod_poly(arrays.to_integers(mixed[0], prime), prime))
        cleared = np.vstack([own, np.ones(count)]) * arrays.evaluate(denominator, points, prime)
        table = arrays.matmul(reduce(cleared, prime), inverse, prime)
        residues = (table[table != 0] % prime).astype(np.intc)
        images.append(((count, np.packbits(table != 0).tobytes()), array("i", residues.tobytes())))
    return images  # type: ignore[return-value]


def _polynomials(count: int, mask: bytes, vector: Sequence[object]) -> Rows:
    places = np.flatnonzero(np.unpackbits(np.frombuffer(mask, dtype=np.uint8)))
    table = np.zeros((places[-1] // count + 1) * count, dtype=object)
    table[places] = vector
    return list(map(fmpz_poly, _rows(table.tolist(), count)))


def _rows(entries: list[int], count: int) -> Iterator[list[int]]:
    return (entries[start : start + count] for start in range(0, len(entries), count))
