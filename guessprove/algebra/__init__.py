"""The mathematics that knows no combinatorics. Each folder states its own conventions."""

import copyreg

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly


def _rebuild(names: tuple[str, ...], terms: dict[tuple[int, ...], int]) -> fmpz_mpoly:
    return fmpz_mpoly_ctx.get(names).from_dict(terms)


# Tasks sent to workers hold polynomials, which python-flint does not pickle.
copyreg.pickle(fmpz_poly, lambda p: (fmpz_poly, (p.coeffs(),)))
copyreg.pickle(fmpq_poly, lambda p: (fmpq_poly, (p.numer(), p.denom())))
copyreg.pickle(fmpz_mpoly, lambda p: (_rebuild, (p.context().names(), p.to_dict())))
