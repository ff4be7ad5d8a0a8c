"""A forecast of the size of terms, where no theorem bounds it. No proof may rest on it."""

from collections.abc import Sequence

from flint import fmpq


def extrapolated_bits(terms: Sequence[fmpq], count: int) -> int:
    """About how many bits a(count) has, from at least four first terms.

    Of the slopes over two stretches the lesser is taken, so that one large term is no trend.
    """
    sizes = [term.p.bit_length() + term.q.bit_length() for term in terms]
    known = len(sizes)
    quarter, half, whole = (max(sizes[: known // parts]) for parts in (4, 2, 1))
    growth = min(4 * (half - quarter), 2 * (whole - half))
    return whole + growth * max(count - known, 0) // known
