"""From residues to integers and rationals, in parallel over primes.

`lift_integers` and `first_nonzero` stop on a proven bound, and may serve a proof.
`lift_directions` stops as soon as the answer looks stable, and serves only to find things.
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Generic, TypeVar

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_poly

from guessprove.algebra.modular.primes import word_primes
from guessprove.engine.parallel import Mapper

Value = TypeVar("Value")
Shape = TypeVar("Shape", bound=Hashable)

# Lattice reduction on k mixtures finds a common denominator from a modulus of 1 + 1/k times its
# size, where reconstructing one fraction at a time needs twice its size.
_PROBES = 8
_MARGIN_BITS = 6
_UNLUCKY_ALLOWED = 6


def combine(images: Sequence[tuple[int, Sequence[int]]]) -> tuple[list[fmpz], fmpz]:
    """The integers of least magnitude with these residues, and the product of the primes."""
    modulus = fmpz(1)
    for prime, _ in images:
        modulus *= prime

    def tree(part: Sequence[tuple[int, Sequence[int]]]) -> tuple[fmpz_poly, fmpz]:
        if len(part) == 1:
            prime, residues = part[0]
            weight = pow(int(modulus // prime % prime), -1, prime)
            return fmpz_poly(list(residues)) * weight, fmpz(prime)
        left, left_modulus = tree(part[: len(part) // 2])
        right, right_modulus = tree(part[len(part) // 2 :])
        return left * right_modulus + right * left_modulus, left_modulus * right_modulus

    total = tree(images)[0]
    length = max(len(residues) for _, residues in images)
    half = modulus // 2
    return [(total[i] + half) % modulus - half for i in range(length)], modulus


def _lucky_images(
    task: Callable[[int], Value], bits: int, primes: Iterator[int], label: str
) -> Iterator[tuple[int, Value]]:
    """Images modulo lucky primes whose product exceeds 2^(bits + 1)."""
    modulus = fmpz(1)

    def enough_more() -> list[int]:
        batch, product = [], modulus
        while product.bit_length() <= bits + 1:
            batch.append(next(primes))
            product *= batch[-1]
        return batch

    batch = enough_more()
    with Mapper(task, label, len(batch)) as mapper:
        while batch:
            for prime, image in zip(batch, mapper.map(batch), strict=True):
                if image is not None:
                    modulus *= prime
                    yield prime, image
            batch = enough_more()


def lift_integers(
    task: Callable[[int], Sequence[int]], bits: int, label: str, primes: Iterator[int]
) -> list[fmpz]:
    """The integers, proved to be at most 2^bits in magnitude, whose residues `task` gives."""
    return combine(list(_lucky_images(task, bits, primes, label)))[0]


def first_nonzero(task: Callable[[int], int], bits: int, label: str) -> int | None:
    """None if some integers, proved to be at most 2^bits in magnitude, are all zero.

    `task` gives the index of one that is nonzero modulo a prime, or -1.
    """
    images = _lucky_images(task, bits, word_primes(), label)
    return next((index for _, index in images if index >= 0), None)


class _Direction(Generic[Shape]):
    """The images of one vector. Primes vote on its shape, so unlucky ones drop out."""

    def __init__(self) -> None:
        self.lifted: tuple[Shape, list[fmpz]] | None = None
        self._images: dict[Shape, list[tuple[int, Sequence[int]]]] = defaultdict(list)
        self._mixtures: dict[Shape, list[tuple[int, Sequence[int]]]] = defaultdict(list)
        self._next_attempt = 1
        self._candidate: tuple[Shape, list[fmpz]] | None = None

    def add(self, prime: int, shape: Shape, residues: Sequence[int]) -> None:
        if self.lifted is not None:
            return
        if self._candidate is not None and self._candidate[0] == shape:
            # Entries of very different sizes can seem reconstructed too early.
            guessed = self._candidate[1]
            if nmod_poly(guessed, prime) == nmod_poly(list(residues), prime) * guessed[-1]:
                self.lifted = self._candidate
                return
            self._candidate = None
        self._images[shape].append((prime, residues))
        self._mixtures[shape].append((prime, _mix(residues, prime)))
        count = len(self._images[shape])
        if count >= self._next_attempt and count == max(map(len, self._images.values())):
            self._next_attempt = count + 1 + count // 16
            if vector := _reconstruct(self._mixtures[shape], self._images[shape]):
                self._candidate = shape, vector


def lift_directions(
    task: Callable[[int], Sequence[tuple[Shape, Sequence[int]]]],
    first: tuple[int, Sequence[tuple[Shape, Sequence[int]]]],
    primes: Iterator[int],
    label: str,
) -> list[tuple[Shape, list[fmpz]]] | None:
    """Integer vectors proportional to the residues that `task` gives, each with its shape.

    The last residue of each vector is 1. `first` is a prime and its images. None if most primes
    have no image, as when the first one showed something that does not exist over Q.
    """
    directions: list[_Direction[Shape]] = [_Direction() for _ in first[1]]
    balance = _UNLUCKY_ALLOWED
    with Mapper(task, label) as mapper:
        for prime, images in itertools.chain([first], _endless(mapper, primes)):
            balance += -1 if images is None else 1
            if balance < 0:
                break
            for direction, image in zip(directions, images or (), strict=False):
                direction.add(prime, *image)
            lifted = [direction.lifted for direction in directions if direction.lifted]
            if len(lifted) == len(directions):
                return lifted
    return None


def _endless(
    mapper: Mapper[int, Value], primes: Iterator[int]
) -> Iterator[tuple[int, Value | None]]:
    while batch := list(itertools.islice(primes, 1 if mapper.width == 1 else 64 * mapper.width)):
        yield from zip(batch, mapper.map(batch), strict=True)


def _mix(residues: Sequence[int], prime: int) -> list[int]:
    """A few combinations of the entries, the same for every prime, that share their denominator."""
    if len(residues) <= _PROBES:
        return list(residues[:-1]) or [0]
    chance = random.Random(len(residues))
    sample = chance.sample(residues, min(len(residues), 32 * _PROBES))
    return [
        sum(r * chance.randrange(1, 8) for r in sample[k::_PROBES]) % prime for k in range(_PROBES)
    ]


def _denominator(values: Sequence[fmpz], modulus: fmpz, weight: fmpz | int = 1) -> fmpz | None:
    """A multiplier that makes all values far smaller than chance would, if there is one.

    They are expected to be `weight` times as large as the multiplier.
    """
    size = len(values)
    lattice = [[fmpz(weight), *values]]
    lattice += [[modulus if j == i + 1 else fmpz(0) for j in range(size + 1)] for i in range(size)]
    shortest = fmpz_mat(lattice).lll().tolist()[0]
    expected = (modulus.bit_length() * size + weight.bit_length() - 1) // (size + 1)
    if shortest[0] and max(c.bit_length() for c in shortest) < expected - _MARGIN_BITS // 2:
        return fmpz(abs(shortest[0])) // weight
    return None


def _reconstruct(
    mixtures: Sequence[tuple[int, Sequence[int]]], images: Sequence[tuple[int, Sequence[int]]]
) -> list[fmpz] | None:
    denominator = _denominator(*combine(mixtures))
    if denominator is None:
        return None
    values, modulus = combine(images)
    half, largest = modulus // 2, modulus.bit_length() - _MARGIN_BITS
    for value in values:
        scaled = (value * denominator + half) % modulus - half
        if scaled.bit_length() > largest:
            missing = _denominator([scaled], modulus, denominator) or _denominator(
                [scaled], modulus
            )
            if missing is None or (denominator := denominator * missing).bit_length() > largest:
                return None
    return [(value * denominator + half) % modulus - half for value in values]
