"""A recurrence from fewer terms than it has coefficients (Kauers and Koutschan, *Guessing with
little data*).

The recurrences of one shape that fit the terms form a lattice. Chance leaves no vector in it much
shorter than the Gaussian heuristic says, but a true recurrence has small coefficients. One is
accepted only with a second witness: it predicts a term that was held back, or it goes on giving
integers, though it divides by ever new primes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from guessprove.algebra.operators import conversions
from guessprove.algebra.operators.recurrences import Recurrence
from guessprove.algebra.polynomials.rows import Rows, clear_denominators, primitive
from guessprove.algebra.series import QQ
from guessprove.finders.guesser.sources import View

MOST_TERMS = 160
# In unknowns^3 * equations, added up over the shapes. This much takes about a second.
USUAL_WORK = 2e7
# Unknowns for each equation. No true recurrence was seen to stand out among more.
_WIDEST = 2.5
_EQUATIONS_AT_ONCE = 4
_MOST_ORDER = 14
# In bits: what the next terms must prove divisible by; or, with a prediction, the least gap.
_LEAST_DIVISIBILITY, _LEAST_GAP = 40, 24
# Where chance alone gives vectors with so few bits, nothing stands out.
_NOISE = 2.0
_CONTINUED = 40


@dataclass(frozen=True)
class Short:
    """Chance gives so short a vector once in 2^`gap` times."""

    rows: Rows
    gap: int
    predicts: bool
    stays_whole: bool

    @property
    def evidence(self) -> str:
        witnesses = ["it predicts the last term"] * self.predicts
        witnesses += [f"its next {_CONTINUED} terms are integers"] * self.stays_whole
        rarity = f"chance gives such small coefficients about once in 2^{self.gap} times"
        return (
            "it was guessed by lattice reduction:"
            f" {'; '.join(witnesses + [rarity] * (self.gap > 1))}"
        )


def short_recurrence(
    terms: Sequence[fmpq], work: float, max_order: int | None, max_degree: int | None
) -> Short | None:
    if not any(terms) or len(terms) > MOST_TERMS:
        return None
    view = View.of(QQ.series(list(terms)))
    inner = list(terms[view.shift :: view.step])
    for order, degree in _shapes(inner, (max_order or len(terms)) // view.step, max_degree):
        work -= ((order + 1) * (degree + 1)) ** 3 * (len(inner) - order)
        if work < 0:
            break
        found = _shortest(inner, order, degree)
        if found and (short := _witnessed(inner, *found, degree)):
            rows = conversions.inflate_recurrence(short.rows, view.step, view.shift)
            return Short(rows, short.gap, short.predicts, short.stays_whole)
    return None


def _shapes(terms: Sequence[fmpq], max_order: int, max_degree: int | None) -> list[tuple[int, int]]:
    """The fewest unknowns first, as long as the terms have the bits to single one out."""
    shapes, count = [], len(terms)
    for order in range(1, min(max_order, _MOST_ORDER, count - 3) + 1):
        equations, bits = count - order, sum(term.height_bits() for term in terms[order:])
        most = min(_WIDEST * equations, equations + bits / _NOISE)
        degrees = range(max((equations - 2) // (order + 1) - 1, 0), int(most) // (order + 1))
        shapes += [(order, d) for d in degrees if max_degree is None or d <= max_degree]
    return sorted(shapes, key=lambda shape: (shape[0] + 1) * (shape[1] + 1))


def _basis(order: int, degree: int) -> Iterator[fmpq_poly]:
    """binomial(n + order/2 + j, j), in which the coefficients are smallest."""
    polynomial = fmpq_poly([1])
    for j in range(degree + 1):
        yield polynomial
        polynomial = polynomial * fmpq_poly([order // 2 + j + 1, 1]) / (j + 1)


def _shortest(terms: Sequence[fmpq], order: int, degree: int) -> tuple[Rows, float] | None:
    """The shortest vector that LLL finds, and by how many bits it is rarer than chance."""
    basis = list(_basis(order, degree))
    columns = []
    for n in range(len(terms) - order):
        window, values = fmpq_poly(list(terms[n : n + order + 1])).numer(), [b(n).p for b in basis]
        columns.append([window[i] * value for i in range(order + 1) for value in values])
    kernel = _kernel(columns)
    if not kernel:
        return None
    size, length = len(kernel), _log(sum(c * c for c in kernel[0])) / 2
    matrix = fmpz_mat(kernel)
    volume = _log((matrix * matrix.transpose()).det()) / 2
    ball = (size / 2 * math.log(math.pi) - math.lgamma(size / 2 + 1)) / math.log(2)
    gap = volume - size * length - ball
    if size == 1:  # Each spare equation is one more coincidence.
        gap = sum(_log(max(map(abs, column))) for column in columns[len(kernel[0]) - 1 :])
    pieces = (kernel[0][i * len(basis) :] for i in range(order + 1))
    rows = clear_denominators(
        [sum(map(fmpq_poly.__mul__, basis, piece), fmpq_poly()) for piece in pieces]
    )
    return rows, gap


def _log(value: fmpz | int) -> float:
    return math.log2(int(value) or 1)


def _kernel(columns: Sequence[Sequence[fmpz]]) -> list[list[fmpz]]:
    """A reduced basis of the integer vectors that are orthogonal to all, a few at a time."""
    size = len(columns[0])
    rows = [[fmpz(i == j) for j in range(size)] for i in range(size)]
    for start in range(0, len(columns), _EQUATIONS_AT_ONCE):
        basis = fmpz_mat(rows)
        values = basis * fmpz_mat(columns[start : start + _EQUATIONS_AT_ONCE]).transpose()
        count = values.ncols()
        # With this weight on the values, the shortest vectors are those that make them 0.
        bits = _bits(values) * count // max(len(rows) - count, 1) + _bits(basis) + len(rows)
        weighted = zip((values * 2**bits).tolist(), rows, strict=True)
        reduced = fmpz_mat([[*value, *row] for value, row in weighted]).lll(False, 0.6)
        if not (rows := [row[count:] for row in reduced.tolist() if not any(row[:count])]):
            return []
    return fmpz_mat(rows).lll().tolist()


def _bits(matrix: fmpz_mat) -> int:
    return max(map(abs, matrix.entries())).bit_length()


def _witnessed(terms: Sequence[fmpq], rows: Rows, gap: float, degree: int) -> Short | None:
    if gap < 0 or not rows[0] or not rows[-1]:
        return None
    recurrence, order = Recurrence(rows, 0), len(rows) - 1
    if recurrence.regular_from + order >= len(terms):
        return None
    stays_whole = _divisibility(recurrence, terms) >= _LEAST_DIVISIBILITY
    earlier = _shortest(terms[:-1], order, degree)
    predicts = earlier is not None and primitive(earlier[0]) == primitive(rows)
    if not (stays_whole or (predicts and gap >= _LEAST_GAP)):
        return None
    is_plain = not Recurrence(primitive(rows), 0).failures(list(terms), len(terms) - order)
    return Short(primitive(rows) if is_plain else rows, int(gap), predicts, stays_whole)


def _divisibility(recurrence: Recurrence, terms: Sequence[fmpq]) -> float:
    """In bits, what the next terms have to be divisible by and are; 0 unless all are integers."""
    more = recurrence.unroll(list(terms), len(terms) + _CONTINUED)
    # A sequence that grows slowly is much like a polynomial, whose terms are integers anyway.
    if any(term.q != 1 for term in more) or max(x.height_bits() for x in more) < len(more) / 2:
        return 0
    bits, rows = 0.0, primitive(recurrence.rows)
    for n in range(len(terms) - recurrence.order, len(more) - recurrence.order):
        summands = fmpz_poly([row(n) * more[n + i].p for i, row in enumerate(rows[:-1])])
        bits += _log(abs(rows[-1](n)) // summands.content().gcd(rows[-1](n)))
    return bits
