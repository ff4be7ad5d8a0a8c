"""From equations at values of the parameters to one equation in them.

A task gives *blocks* of integers at each value, each block only up to a factor. Values vote on
which entries are not zero, so unlucky ones drop out, as primes do. For each block the total degree
rises until the last entry can be a polynomial that clears the denominators of all others.
"""

import itertools
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq, fmpz, fmpz_mpoly, nmod_mat

from guessprove.algebra.modular.lifting import lift_directions
from guessprove.algebra.modular.primes import word_primes
from guessprove.algebra.parametric.ring import PARAMETERS, RING, Point
from guessprove.engine.parallel import Mapper
from guessprove.errors import InputError, NoProof, UnluckyPrime

# The exponents of y and t, after any other labels.
Key = tuple[int, ...]
Block = dict[Key, int]
Task = Callable[[Point], Sequence[Block]]

# No small combination of values with these denominators is an integer.
_DENOMINATORS = (101, 103, 107)
_SPARE = 3


@dataclass(frozen=True)
class Values:
    """Integers are cheaper, but are special wherever a parameter meets an index."""

    count: int
    are_whole: bool

    def __getitem__(self, index: int) -> Point:
        chance = random.Random(index)
        whole = [chance.randrange(3, 60 + index // 4) for _ in range(self.count)]
        if self.count == 1:
            whole = [index + 5]
        pairs = zip(whole, _DENOMINATORS, strict=False)
        return tuple(fmpq(x) if self.are_whole else x + fmpq(1, d) for x, d in pairs)


def interpolate(task: Task, values: Values, most: int) -> list[dict[Key, fmpz_mpoly]]:
    """Raises NoProof if more than `most` values are needed."""
    groups: dict[object, dict[Point, Sequence[Block]]] = defaultdict(dict)
    fits: dict[object, list[_Fit]] = {}
    done, wanted, failures = 0, 2, []
    allowed = 4 if values.are_whole else 2
    with Mapper(partial(_attempt, task, values), "values") as mapper:
        while done < most:
            batch = range(done, done := min(done + max(wanted, mapper.width), most))
            for index, found in zip(batch, mapper.map(batch), strict=True):
                if found is None or isinstance(found, str):
                    failures.append(found or "the values are unlucky")
                else:
                    groups[tuple(map(frozenset, found))][values[index]] = found
            if len(failures) >= allowed + (done - len(failures)):
                raise NoProof(failures[-1])
            if not groups:
                continue
            shape, samples = max(groups.items(), key=lambda group: len(group[1]))
            blocks = list(zip(*samples.values(), strict=True))
            own = fits.setdefault(shape, [_Fit() for _ in blocks])
            wanted = max(f.advance(list(samples), b) for f, b in zip(own, blocks, strict=True))
            if not wanted:
                return [fit.polynomials for fit in own]
            if done + wanted > most + most // 4:
                break
    raise TooManyValues(f"its degree in the parameters needs over {most:,} values")


class TooManyValues(NoProof):
    """A larger budget may do."""


def _attempt(task: Task, values: Values, index: int) -> Sequence[Block] | str:
    try:
        return [{key: c for key, c in block.items() if c} for block in task(values[index])]
    except (NoProof, InputError) as reason:
        return str(reason).partition(", at character")[0]
    except ZeroDivisionError:
        return "the values are unlucky"


class _Fit:
    def __init__(self) -> None:
        self.degree = 0
        self.polynomials: dict[Key, fmpz_mpoly] = {}

    def advance(self, points: list[Point], blocks: Sequence[Block]) -> int:
        """How many more values it needs, as far as can be told."""
        keys, primes = sorted(blocks[0]), word_primes()
        table = [[block[key] for key in keys] for block in blocks]
        while not self.polynomials:
            powers = itertools.product(range(self.degree + 1), repeat=len(points[0]))
            monomials = [e for e in powers if sum(e) <= self.degree]
            if len(points) < len(monomials) + _SPARE:
                return len(monomials) + _SPARE - len(points)
            pairs = [[(int(x.p), int(x.q)) for x in point] for point in points]
            problem, prime = _Problem(pairs, table, monomials), next(primes)
            count, image = problem.solutions(prime)
            if count == 0:
                self.degree += 1
                continue
            lifted = image and lift_directions(problem, (prime, [image]), primes, "interpolation")
            if not lifted:
                return 1 + len(points) // 8
            self.polynomials = _polynomials(keys, monomials, lifted[0][1])
        return 0


@dataclass(frozen=True)
class _Problem:
    points: list[list[tuple[int, int]]]
    table: list[list[int]]
    monomials: list[tuple[int, ...]]

    def __call__(self, prime: int) -> list[tuple[int, list[int]]]:
        if (image := self.solutions(prime)[1]) is None:
            raise UnluckyPrime
        return [image]

    def solutions(self, prime: int) -> tuple[int, tuple[int, list[int]] | None]:
        """How many fit all values but the last; and the only one, if it predicts that too."""
        if any(row[-1] % prime == 0 for row in self.table):
            return 2, None
        residues = [[p * pow(q, -1, prime) % prime for p, q in point] for point in self.points]
        powers = [
            [math.prod(map(pow, point, e, [prime] * len(e))) % prime for e in self.monomials]
            for point in residues
        ]
        inverses = [pow(row[-1], -1, prime) for row in self.table]
        ratios = [[c * x % prime for c in row] for row, x in zip(self.table, inverses, strict=True)]
        kernel = _denominators(powers[:-1], ratios[:-1], prime)
        if len(kernel) != 1:
            return len(kernel), None
        size = len(self.monomials)
        scales = (sum(map(int.__mul__, row, kernel[0])) % prime for row in powers)
        rows = zip(powers, ratios, scales, strict=True)
        echelon, rank = nmod_mat(
            [[*p, *(r * s % prime for r in q)] for p, q, s in rows], prime
        ).rref()
        if rank != size or not echelon[size - 1, size - 1]:
            return 1, None
        entries = [echelon[i, j] for j in range(size, echelon.ncols()) for i in range(size)]
        while not entries[-1]:
            entries.pop()
        return 1, (len(entries), [int(c / entries[-1]) for c in entries])


def _denominators(powers: list[list[int]], ratios: list[list[int]], prime: int) -> list[list[int]]:
    """The polynomials whose product with each ratio has the values of a polynomial."""
    vandermonde, chance = nmod_mat(powers, prime), random.Random(0)
    checks = _kernel(vandermonde.transpose())
    count = min(len(ratios[0]), 3 * len(powers[0]) // len(checks) + _SPARE)
    weights = [[chance.randrange(prime) for _ in range(count)] for _ in ratios[0]]
    mixtures = (nmod_mat(ratios, prime) * nmod_mat(weights, prime)).transpose().tolist()
    conditions = [
        [c * int(r) % prime for c, r in zip(check, mixture, strict=True)]
        for mixture in mixtures
        for check in checks
    ]
    return _kernel(nmod_mat(conditions, prime) * vandermonde)


def _kernel(matrix: nmod_mat) -> list[list[int]]:
    basis, count = matrix.nullspace()
    return [[int(basis[i, j]) for i in range(basis.nrows())] for j in range(count)]


def _polynomials(
    keys: Sequence[Key], monomials: Sequence[tuple[int, ...]], vector: Iterable[fmpz]
) -> dict[Key, fmpz_mpoly]:
    before, after = [0] * PARAMETERS.start, [0] * (len(PARAMETERS) - len(monomials[0]))
    entries = itertools.chain(vector, itertools.repeat(fmpz(0)))
    return {
        key: RING.from_dict({(*before, *e, *after): next(entries) for e in monomials})
        for key in keys
    }
